//! How long a call can take to stop once its caller wants it to, for meshes of about a million cells.
//!
//! That is at most the longest silence between two calls of the progress callback, and then the time from a
//! cancellation to the return. The run fails if any job's sum is over 100 ms.

mod shapes;

use std::f64::consts::TAU;
use std::ops::ControlFlow;
use std::process::ExitCode;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use circum::{Curve, Domain, Mesh, Options, Result, Shape, Size};
use circum::{approximate_surface, approximate_volume, generate, triangulate};
use shapes::{cloud, options, torus};

const LIMIT: Duration = Duration::from_millis(100);
/// A job is run again, up to so often, while it seems too slow: the machine itself may have paused.
const TRIES: usize = 3;

type Call = Box<dyn FnMut(&Options) -> Result<()>>;
/// Prepares its input, and returns the call that is timed.
type Job = fn() -> (Call, Options);

fn graded(text: &str, size: f64) -> Options {
    options(text).add_size(Size::from_fn(move |point| size * (1.0 + point[0].abs()))).clone()
}

/// A wavy polygon, with an attribute.
fn polygon(count: u32) -> Domain {
    let (mut domain, angles) =
        (Domain::new(2).unwrap(), (0..count).map(|at| TAU * f64::from(at) / f64::from(count)));
    let points =
        angles.clone().map(|angle| [angle.cos(), angle.sin()].map(|x| x * (1.0 + 0.2 * (7.0 * angle).sin())));
    domain.add_points(&Vec::from_iter(points.flatten()), None).unwrap();
    domain.add_segments(&Vec::from_iter((0..count).flat_map(|at| [at, (at + 1) % count])), None).unwrap();
    domain.set_attributes(1, &Vec::from_iter(angles)).unwrap();
    domain
}

/// A ball of three materials.
fn image(side: usize) -> Domain {
    let label = |at: usize| {
        let [x, y, z] =
            [at % side, at / side % side, at / side / side].map(|step| 2.2 * step as f64 / side as f64 - 1.1);
        if x * x + y * y + z * z > 1.0 { 0 } else { 1 + i32::from(x > z) + i32::from(x > z && y > 0.2) }
    };
    let labels = Vec::from_iter((0..side.pow(3)).map(label));
    let (mut domain, spacing) = (Domain::new(3).unwrap(), [2.2 / side as f64; 3]);
    domain.add_shape(&Shape::from_voxels([side; 3], [-1.1; 3], spacing, &labels).unwrap(), &[]).unwrap();
    domain
}

fn from(domain: Domain, job: fn(&Domain, &Options) -> Result<Mesh>) -> Call {
    Box::new(move |options| job(&domain, options).map(drop))
}

fn checking(domain: Domain) -> Call {
    Box::new(move |options| domain.check(options).map(drop))
}

fn in_place(domain: &Domain, text: &str, job: fn(&mut Mesh, &Options) -> Result<()>) -> Call {
    let mut mesh = generate(domain, &options(text)).unwrap();
    Box::new(move |options| job(&mut mesh, options))
}

const JOBS: [(&str, Job); 32] = [
    ("2D Delaunay", || (from(cloud(2, 500_100), triangulate), options(""))),
    ("2D polygon", || (from(polygon(1_000_002), triangulate), options(""))),
    ("2D generate, one size", || (from(polygon(200), generate), options("size=0.0027 threads=2"))),
    ("2D generate, graded", || (from(polygon(40_000), generate), graded("resolution=1 grading=6", 0.004))),
    ("2D generate, curves and order 2", || {
        let mut disc = Domain::new(2).unwrap();
        disc.add_curve(&Curve::circular_arc([0.0; 2], 1.0, [0.0, 360.0]).unwrap(), 1).unwrap();
        (from(disc, generate), options("size=0.0027 order=2"))
    }),
    ("2D refine", || (in_place(&polygon(200), "size=0.0027", Mesh::refine), graded("", 0.0025))),
    ("2D improve", || {
        (in_place(&polygon(200), "size=0.0027 method=ruppert improve=0", Mesh::improve), options(""))
    }),
    ("2D adapt", || (in_place(&polygon(200), "size=0.0027", Mesh::adapt), graded("", 0.0025))),
    ("2D simplify", || (in_place(&polygon(200), "size=0.0027", Mesh::simplify), options("size=0.004"))),
    ("2D edit, the first and a large one", || {
        let hole = |mesh: &mut Mesh, options: &Options| {
            mesh.insert_hole(&[-0.6, -0.3, 0.6, -0.3, 0.0, 0.6], 1, options).map(drop)
        };
        (in_place(&polygon(200), "size=0.0027", hole), options(""))
    }),
    ("2D check", || (checking(polygon(1_000_002)), options(""))),
    ("3D check", || (checking(torus(215)), options(""))),
    ("3D Delaunay", || (from(cloud(3, 150_000), triangulate), options(""))),
    ("3D recovery", || (from(torus(215), triangulate), options(""))),
    ("3D recovery, preserving", || (from(torus(215), triangulate), options("preserve_boundary=1"))),
    ("2D repair", || (from(polygon(1_000_002), triangulate), options("repair=1 tolerance=1e-5"))),
    ("3D repair", || {
        let (mut both, mut other) = (torus(150), torus(150).points().to_vec());
        other
            .chunks_mut(3)
            .for_each(|point| (point[0], point[1], point[2]) = (point[0] + 0.5, point[2], -point[1]));
        let nodes = Vec::from_iter(
            both.elements(circum::Kind::Triangles).iter().map(|node| node + other.len() as u32 / 3),
        );
        both.add_points(&other, None).unwrap();
        both.add_triangles(&nodes, None).unwrap();
        (from(both, triangulate), options("repair=1"))
    }),
    ("3D generate", || (from(torus(30), generate), graded("grading=4 threads=2", 0.0165))),
    ("3D refine", || (in_place(&torus(30), "size=0.028 improve=0", Mesh::refine), options("size=0.028"))),
    ("3D improve", || (in_place(&torus(30), "size=0.028 improve=0", Mesh::improve), options(""))),
    ("3D adapt", || (in_place(&torus(30), "size=0.028 improve=0", Mesh::adapt), graded("", 0.022))),
    ("Surface of triangles", || (from(torus(300), approximate_surface), options("size=0.006"))),
    ("Method overlay_stitch", || {
        (from(polygon(200), generate), options("method=overlay_stitch size=0.0027"))
    }),
    ("Method minmax_angle", || (from(cloud(2, 500_100), triangulate), options("method=minmax_angle"))),
    ("Method force", || (from(polygon(200), generate), options("method=force size=0.0027"))),
    ("Method bisection", || (from(polygon(200), generate), options("method=bisection target_cells=1e6"))),
    ("Method nonobtuse", || (from(torus(100), approximate_surface), options("method=nonobtuse size=0.0065"))),
    ("Method voronoi", || {
        (from(torus(100), approximate_surface), options("method=voronoi target_points=5e5 max_iterations=3"))
    }),
    ("Method of pairs", || (in_place(&polygon(200), "size=0.0027", Mesh::recombine), options(""))),
    ("Method of quadrilaterals", || {
        (in_place(&polygon(200), "size=0.0038", Mesh::recombine), options("all_quads=1"))
    }),
    ("Method of hexahedra", || (in_place(&torus(30), "size=0.028 improve=0", Mesh::recombine), options(""))),
    ("Volume of an image", || (from(image(250), approximate_volume), options("size=0.031 distance=0.01"))),
];

/// What the callback has heard.
struct Log {
    last: (Instant, String),
    longest: (Duration, String),
}

impl Log {
    fn note(&mut self, stage: &str) {
        self.longest =
            (self.last.0.elapsed(), std::mem::take(&mut self.last.1)).max(std::mem::take(&mut self.longest));
        self.last = (Instant::now(), stage.to_owned());
    }
}

/// The longest silence with its stage, and the time to return from the last report.
fn measure(call: &mut Call, options: &Options) -> (Duration, String, Duration) {
    let log = Log { last: (Instant::now(), "input".into()), longest: Default::default() };
    let (log, mut options) = (Arc::new(Mutex::new(log)), options.clone());
    let own = log.clone();
    options.set_progress(move |stage, share| {
        own.lock().unwrap().note(stage);
        if stage == "output" && share == 1.0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    call(&options).unwrap_err();
    let log = log.lock().unwrap();
    (log.longest.0, log.longest.1.clone(), log.last.0.elapsed())
}

fn main() -> ExitCode {
    let only = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    let mut status = ExitCode::SUCCESS;
    println!("| Job | Longest silence, ms | In the stage | Return, ms |\n|---|---|---|---|");
    for (name, job) in JOBS.into_iter().filter(|(name, _)| name.contains(&only)) {
        let (mut call, options) = job();
        let mut best = (Duration::MAX / 2, String::new(), Duration::ZERO);
        for _ in 0..TRIES {
            if best.0 + best.2 > LIMIT {
                best = std::cmp::min_by_key(best, measure(&mut call, &options), |run| run.0 + run.2);
            }
        }
        println!("| {name} | {} | {} | {} |", best.0.as_millis(), best.1, best.2.as_millis());
        status = if best.0 + best.2 > LIMIT { ExitCode::FAILURE } else { status };
    }
    status
}
