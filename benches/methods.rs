//! What each method costs and makes, for about a hundred thousand and a million cells.
//!
//! An argument chooses the methods whose names have it. `pictures` draws those of the manual instead.

mod shapes;

use std::f64::consts::TAU;
use std::time::Instant;

use circum::{Colouring, Domain, Kind, Mesh, Options, Result, approximate_surface, generate, triangulate};
use shapes::{cloud, options, torus};

/// The areas of [`bracket`] and of [`torus`].
const AREAS: [f64; 2] = [3.3, 15.9];
const THICKNESS: f64 = 0.8;

/// A plate with a round end, a hole, a notch and two seams that run close together.
fn bracket() -> Result<Domain> {
    let arc = |radius: f64, from: u32, to: u32, steps: f64| {
        let angles = (from..=to).map(move |step| TAU * f64::from(step) / steps);
        angles.map(move |angle| [radius * angle.cos(), radius * angle.sin()])
    };
    let corners = [[2.0, -0.7], [2.0, -0.2], [1.5, 0.0], [2.0, 0.2], [2.0, 0.7]];
    let rings = [Vec::from_iter(arc(0.7, 6, 18, 24.0).chain(corners)), Vec::from_iter(arc(0.3, 0, 11, 12.0))];
    let mut domain = Domain::new(2)?;
    for ring in rings {
        let (first, count) = (domain.count(Kind::Points) as u32, ring.len() as u32);
        domain.add_points(ring.as_flattened(), None)?;
        domain.add_segments(
            &Vec::from_iter((0..count).flat_map(|at| [first + at, first + (at + 1) % count])),
            None,
        )?;
    }
    let first = domain.count(Kind::Points) as u32;
    domain.add_points(&[0.8, -0.4, 1.1, 0.4, 0.85, -0.4, 1.15, 0.4], None)?;
    domain.add_segments(&[first, first + 1, first + 2, first + 3], None)?;
    domain.add_holes(&[0.0, 0.0])?;
    Ok(domain)
}

/// The edge of so many equilateral triangles with an area.
fn size(area: f64, cells: f64) -> f64 {
    (4.0 * area / cells / 3f64.sqrt()).sqrt()
}

/// Prepares the input for about so many cells, and returns the call that is timed.
type Job = fn(f64) -> Result<Call>;
type Call = Box<dyn FnOnce() -> Result<Mesh>>;

fn from(domain: Domain, job: fn(&Domain, &Options) -> Result<Mesh>, text: String) -> Result<Call> {
    Ok(Box::new(move || job(&domain, &options(&text))))
}

fn planar(method: &str, cells: f64) -> Result<Call> {
    from(bracket()?, generate, format!("method={method} size={}", size(AREAS[0], cells)))
}

fn surface(text: String) -> Result<Call> {
    from(torus(100), approximate_surface, text)
}

fn recombined(first: Call, text: &'static str) -> Result<Call> {
    let mut mesh = first()?;
    Ok(Box::new(move || mesh.recombine(&options(text)).map(|()| mesh)))
}

/// Each with the cells for its picture.
const JOBS: [(&str, f64, Job); 12] = [
    ("frontal", 400.0, |cells| planar("frontal", cells)),
    ("overlay_stitch", 20.0, |cells| planar("overlay_stitch", cells)),
    ("minmax_angle", 0.0, |cells| {
        let domain = if cells > 0.0 { cloud(2, cells as usize / 2) } else { bracket()? };
        from(domain, triangulate, "method=minmax_angle".into())
    }),
    ("force", 400.0, |cells| planar("force", cells)),
    ("bisection", 500.0, |cells| {
        from(bracket()?, generate, format!("method=bisection target_cells={cells}"))
    }),
    ("quad_dominant", 400.0, |cells| recombined(planar("frontal", cells)?, "")),
    ("all_quads", 150.0, |cells| recombined(planar("frontal", cells)?, "all_quads=1")),
    ("sampled", 1500.0, |cells| surface(format!("size={} distance=0.05", size(AREAS[1], cells)))),
    ("nonobtuse", 1500.0, |cells| {
        surface(format!("method=nonobtuse size={}", (3.0 * AREAS[1] / cells).sqrt()))
    }),
    ("voronoi", 1500.0, |cells| surface(format!("method=voronoi target_points={}", cells / 2.0))),
    ("tetrahedra", 20000.0, tetrahedra),
    ("hex_dominant", 20000.0, |cells| recombined(tetrahedra(cells)?, "")),
];

/// The bracket without its seams, as a solid.
fn tetrahedra(cells: f64) -> Result<Call> {
    let (plate, mut solid, sizes) = (bracket()?, Domain::new(3)?, [18, 12]);
    let count: u32 = sizes.iter().sum();
    for (level, z) in [(0, 0.0), (count, THICKNESS)] {
        let points = plate.points().chunks(2).take(count as usize).flat_map(|point| [point[0], point[1], z]);
        solid.add_points(&Vec::from_iter(points), None)?;
        solid.add_facet(&sizes, &Vec::from_iter(level..level + count), &[0.0, 0.0, z], 0)?;
    }
    for ends in plate.elements(Kind::Segments).chunks(2).take(count as usize) {
        solid.add_polygons(&[4], &[ends[0], ends[1], ends[1] + count, ends[0] + count], None)?;
    }
    from(solid, generate, format!("size={}", (8.5 * AREAS[0] * THICKNESS / cells).cbrt()))
}

fn measure(name: &str, job: Job) -> Result<()> {
    let time = |cells: f64| -> Result<(f64, Mesh)> {
        let (call, start) = (job(cells)?, Instant::now());
        call().map(|mesh| (start.elapsed().as_secs_f64(), mesh))
    };
    let ((small, _), (large, mesh)) = (time(1e5)?, time(1e6)?);
    println!("{name}: {small:.2} s, and {large:.2} s for\n{}\n", mesh.report()?);
    Ok(())
}

fn main() -> Result<()> {
    let only = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    for (name, cells, job) in JOBS {
        if only == "pictures" {
            let colouring = if name.ends_with("dominant") { Colouring::Kind } else { Colouring::Region };
            job(cells)?()?.draw(format!("docs/methods/{name}.svg"), colouring)?;
        } else if name.contains(&only) {
            measure(name, job)?;
        }
    }
    Ok(())
}
