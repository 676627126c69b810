//! Surfaces whose angles are all from 30 to 90 degrees (Li, "Nonobtuse meshes with guaranteed angle bounds", 2006).
//!
//! Marching cubes on the midpoints of the edges give such a mesh, and no later change is kept unless it still is one.

mod audit;
mod cases;
mod clearance;
mod cover;
mod cubes;
mod decimate;
mod fit;
mod grid;
mod lines;
mod net;
mod output;
mod reference;
mod region;
mod thin;
mod trials;
mod valences;
mod witnesses;

use self::audit::{Skin, Stray, mismatches, unmet};
use self::fit::Fitter;
use self::grid::{Cuts, Grid, crossings};
use self::net::Net;
use self::reference::Reference;
use self::witnesses::{Witness, witnesses};
use crate::domain::Domain;
use crate::error::{Result, refuse};
use crate::geometry::complex::Kind;
use crate::geometry::tetrahedron::face_area;
use crate::geometry::vector::{Point3, magnitude, sub};
use crate::mesh::{Brief, Mesh};
use crate::options::Settings;
use crate::watch;

/// The cells along the longest side of the box, unless there is a size.
const CELLS: f64 = 100.0;
/// Without a size, a grid that misses `distance` is followed by up to so many finer ones.
const FINER_GRIDS: usize = 2;
/// A cell has about so many quanta to its side where the coordinates have the bits, and never fewer than the second.
const QUANTA: [f64; 2] = [1048576.0, 256.0];
/// The grid moves by these shares of a cell in turn, until its mesh has the topology of the surface.
const SHIFTS: [Point3; 6] = [
    [0.0; 3],
    [0.31, 0.17, 0.43],
    [0.62, 0.81, 0.23],
    [0.13, 0.59, 0.71],
    [0.84, 0.37, 0.89],
    [0.41, 0.93, 0.57],
];
/// The stiffness of each round of the fit, for `improve` at 1 and 2. The angles first get their slack.
const ROUNDS: [&[f64]; 2] =
    [&[10.0, 40.0, 120.0, 300.0], &[10.0, 30.0, 60.0, 120.0, 120.0, 200.0, 300.0, 400.0]];
/// Decimation checks `distance` at samples, against these shares of it in turn until the whole mesh passes.
const SHARES_OF_DISTANCE: [f64; 3] = [0.9, 0.75, 0.5];
/// How often a mesh is drawn in where it misses `distance`.
const MENDINGS: usize = 3;

/// A mesh of the triangles and facets of a domain that has passed [`check`].
pub(crate) fn remesh(domain: &Domain, settings: &Settings) -> Result<Mesh> {
    let reference = &Reference::of(domain, settings)?;
    let (inward, [low, high]) = (reference.soup.frame.inward, reference.bounds);
    let mut size =
        if settings.size.is_finite() { settings.size * inward } else { magnitude(sub(high, low)) / CELLS };
    let mut job = Job::new(reference, settings, size)?;
    let (mut net, mut mismatches) = job.march()?;
    let mut strays = job.fit(&mut net)?;
    for _ in 0..if settings.size.is_finite() { 0 } else { FINER_GRIDS } {
        let worst = strays.iter().map(|stray| stray.1).fold(0.0, f64::max);
        // At best, the error falls with the square of the size.
        let is_hopeful = |limit: &f64| worst > 0.0 && worst < limit * f64::from(1 << (2 * FINER_GRIDS));
        let Some(limit) = job.limit.filter(|limit| is_hopeful(limit) && !watch::must_stop()) else { break };
        size *= (0.7 * limit / worst).clamp(0.5, 0.7);
        match Job::new(reference, settings, size).and_then(|finer| Ok((finer.march()?, finer))) {
            Ok(finer) => ((net, mismatches), job) = finer,
            Err(error) if error.kind() == crate::ErrorKind::Limit => break,
            Err(error) => return Err(error),
        }
        strays = job.fit(&mut net)?;
    }
    job.decimate(&mut net, &mut strays)?;
    let misses_target = settings.target_points.is_some_and(|target| net.count > target);
    let unmet = unmet(&net, reference, &strays, &mismatches, misses_target)?;
    watch::report("output", 0.0)?;
    output::mesh_of(&net, reference, domain, unmet)
}

/// Refuses what the method cannot honour.
pub(crate) fn check(domain: &Domain, settings: &Settings) -> Result<()> {
    if domain.count(Kind::Triangles) + domain.facet_count() + domain.shape_count() + domain.patch_count() == 0
    {
        refuse!(
            Geometry,
            "the domain has no triangles, facets, patches or shapes, so there is no surface to remesh"
        );
    }
    let asked = [
        ("corners", !domain.corners().is_empty()),
        ("weights", domain.weights().iter().any(|&weight| weight != 0.0)),
        ("limits on the areas of facets", domain.facet_limits.iter().any(|limit| limit.1.is_finite())),
    ];
    if let Some((name, _)) = asked.into_iter().find(|own| own.1) {
        refuse!(Unsupported, "method=nonobtuse cannot honour the domain's {name}; remove them");
    }
    if settings.probe_spacing.is_some() && domain.shape_count() == 0 {
        refuse!(Option, "option probe_spacing cannot be honoured: it is for shapes, and the domain has none");
    }
    if settings.improve == 0 && settings.target_points.is_some() {
        refuse!(
            Option,
            "option target_points cannot be honoured: improve=0 leaves the mesh of the grid as it is"
        );
    }
    Ok(())
}

/// The stages on a grid of one size.
struct Job<'a> {
    reference: &'a Reference,
    settings: &'a Settings<'a>,
    witnesses: Vec<Witness>,
    size: f64,
    quantum: f64,
    /// The option `distance`, in kernel units.
    limit: Option<f64>,
}

impl<'a> Job<'a> {
    fn new(reference: &'a Reference, settings: &'a Settings<'a>, size: f64) -> Result<Self> {
        let (frame, [low, high]) = (reference.soup.frame, reference.bounds);
        let (extent, given) = (magnitude(sub(high, low)), Brief(size * frame.outward, 4));
        if size > extent {
            let extent = Brief(extent * frame.outward, 4);
            refuse!(
                Option,
                "size {given} leaves nothing of a surface that is {extent} across; ask for a smaller one"
            );
        }
        // A plane cuts at least one edge for each square of the size, and a line passes one cube for each length.
        let cells = reference.corners.iter().map(|&corners @ [a, b, c]| {
            [face_area(corners) / (size * size), magnitude(sub(a, b)).max(magnitude(sub(a, c))) / size]
        });
        let needed = cells.fold([0.0; 2], |[sum, most]: [f64; 2], own| [sum + own[0], most.max(own[1])]);
        if needed[0].max(needed[1]) > 2.0 * settings.max_points as f64 || extent / size > f64::from(1 << 30) {
            return refuse_size(given, needed[0].max(needed[1]), settings);
        }
        let power_of_two = |x: f64| f64::from_bits(x.to_bits() & (0x7ff << 52));
        let finest = power_of_two(magnitude(low).max(magnitude(high)) + 8.0 * size) * 2.0 * f64::EPSILON;
        if size < QUANTA[1] * finest {
            refuse!(
                Limit,
                "size {given} is lost in the rounding of coordinates so far from the origin; \
                 move the surface there, or ask for a larger size"
            );
        }
        Ok(Self {
            reference,
            settings,
            witnesses: witnesses(reference, size)?,
            size,
            quantum: power_of_two(size / QUANTA[0]).max(finest),
            limit: settings.distance.map(|distance| distance * frame.inward),
        })
    }

    /// The mesh of the grid whose topology is nearest to that of the surface, and its [`mismatches`].
    fn march(&self) -> Result<(Net, Vec<u64>)> {
        let (reference, mut best) = (self.reference, None::<(u64, Net, Vec<u64>)>);
        for shift in SHIFTS {
            watch::report("cubes", 0.0)?;
            let grid = Grid::around(reference.bounds, self.size, self.quantum, shift);
            let crossings = crossings(reference, &grid)?;
            let mut cuts = Cuts::of(&crossings)?;
            cuts.keep_sheets(reference, &crossings)?;
            cuts.keep_wires(reference, &grid, &self.witnesses)?;
            let net = cubes::march(reference, &grid, &cuts)?;
            let mismatches = mismatches(&net, reference)?;
            let sum = mismatches.iter().sum();
            if net.count > 0 && best.as_ref().is_none_or(|best| sum < best.0) {
                best = Some((sum, net, mismatches));
            }
            if best.as_ref().is_some_and(|best| best.0 == 0 || watch::must_stop()) {
                break;
            }
        }
        let given = Brief(self.size * reference.soup.frame.outward, 4);
        match best {
            None => refuse!(
                Option,
                "size {given} leaves nothing of the surface, which is narrower than the cells; ask for a smaller one"
            ),
            Some((_, net, _)) if net.count > self.settings.max_points => {
                refuse_size(given, net.count as f64, self.settings)
            }
            Some((_, net, mismatches)) => Ok((net, mismatches)),
        }
    }

    /// Does some work on a mesh. Should the quick tests let it pass through itself, the work is done again with all.
    fn rework(&self, net: &Net, work: &dyn Fn(&mut Fitter) -> Result<()>) -> Result<Net> {
        let run = |is_strict: bool| {
            let mut fitter = Fitter::new(self.reference, &self.witnesses, net.try_clone()?, is_strict)?;
            work(&mut fitter).map(|()| fitter)
        };
        let quick = run(false)?;
        Ok(if quick.is_tangled()? { run(true)?.net } else { quick.net })
    }

    fn strays(&self, net: &Net) -> Result<Vec<Stray>> {
        self.limit.map_or(Ok(Vec::new()), |limit| Skin::of(net)?.strays(self.reference, limit, self.size))
    }

    /// Draws a mesh in where it misses `distance`, for as long as that helps, and returns where it still does.
    fn draw_in(&self, net: &mut Net) -> Result<Vec<Stray>> {
        let mut strays = self.strays(net)?;
        for _ in 0..MENDINGS {
            let Some(limit) = self.limit.filter(|_| !strays.is_empty() && !watch::must_stop()) else { break };
            let mended = self.rework(net, &|fitter| fitter.draw_in(&strays, limit))?;
            let left = self.strays(&mended)?;
            if left.len() >= strays.len() {
                break;
            }
            (*net, strays) = (mended, left);
        }
        Ok(strays)
    }

    /// Repairs and fits a mesh, and returns where it still misses `distance`.
    fn fit(&self, net: &mut Net) -> Result<Vec<Stray>> {
        let Settings { improve: effort @ 1.., max_points, .. } = *self.settings else {
            return self.strays(net);
        };
        *net = self.rework(net, &|fitter| {
            let rounds = ROUNDS[effort - 1];
            for (round, &stiffness) in rounds.iter().enumerate().take_while(|_| !watch::must_stop()) {
                watch::report("fitting", round as f64 / rounds.len() as f64)?;
                if round > 0 {
                    fitter.survey()?;
                }
                fitter.set_stiffness(stiffness);
                if round == 0 {
                    fitter.straighten_borders()?;
                }
                fitter.sweep(2 * effort)?;
                if round < effort {
                    fitter.even_out()?;
                }
                fitter.repair(4 * effort, round > 1, max_points)?;
                fitter.sweep(2 * effort)?;
            }
            Ok(())
        })?;
        self.draw_in(net)
    }

    /// Decimates a mesh, if that is asked for, but not so that it misses a `distance` which it has met.
    fn decimate(&self, net: &mut Net, strays: &mut Vec<Stray>) -> Result<()> {
        let Settings { improve: effort @ 1.., target_points, .. } = *self.settings else { return Ok(()) };
        let Some(target) = target_points.or(self.limit.map(|_| 0)).filter(|&target| net.count > target)
        else {
            return Ok(());
        };
        for share in SHARES_OF_DISTANCE.into_iter().take_while(|_| !watch::must_stop()) {
            let mut coarse = self.rework(net, &|fitter| {
                fitter.cover.limit = self.limit.map(|limit| share * limit);
                fitter.decimate(target, effort)
            })?;
            let left = self.draw_in(&mut coarse)?;
            if left.is_empty() || !strays.is_empty() {
                (*net, *strays) = (coarse, left);
                break;
            }
        }
        Ok(())
    }
}

fn refuse_size<T>(size: Brief, needed: f64, settings: &Settings) -> Result<T> {
    refuse!(
        Limit,
        "a grid of size {size} needs about {needed:.1e} points, more than max_points = {}; \
         ask for a larger size, or raise max_points",
        settings.max_points
    )
}
