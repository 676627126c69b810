//! A mesh with no angle above 170 degrees, by Miller, Phillips and Sheehy, "Size competitive meshing without large
//! angles" (2007).
//!
//! The *overlay* is a quality mesh of the input's points alone, so a narrow gap between two segments costs nothing. The
//! segments are *stitched* in where they cross its edges. The paper then triangulates each face that is left, and
//! proves the bound for that. Edge insertion finds the best of all triangulations of the same points, so it needs no
//! faces.

use super::minmax::{bluntness, minimise_above};
use crate::domain::Domain;
use crate::error::{ErrorKind, Result, refuse};
use crate::geometry::elementary::{cosine, sine};
use crate::geometry::frame::{Frame, shortest_edge};
use crate::geometry::predicates::orientation;
use crate::geometry::triangle::Shape;
use crate::geometry::vector::{
    Point2, advance, cross, distance, distance_squared, larger, lerp, magnitude, perpendicular, smaller,
    spatial, sub,
};
use crate::kernel::Cell;
use crate::mesh::{Bound, Cause, Unmet};
use crate::options::{Method, Settings};
use crate::planar::{self, Criteria, Planar, Side, Triangulation, Vertex};
use crate::size::{Cones, SIZES, SizeField, Sizing};
use crate::{memory, watch};

/// In degrees. It is a little under 170, so that the bound holds however an angle is computed.
const LARGEST_ANGLE: f64 = 169.999;
/// An edge of the overlay stays if it crosses a wall at more than this angle, which is its own smallest.
const STEEP: f64 = 29.9;
/// The overlay's sizes grow by this much with the distance from the domain.
const GROWTH: f64 = 0.3;
/// A new point of the overlay moves onto a wall that cuts off less than this share of an edge at it.
const HAIR: f64 = 1e-9;
/// The most meshes that are made, each so much finer than the last, to meet the bounds on area.
const ATTEMPTS: (usize, f64) = (6, 0.85);
/// The most times that the walls on curves are halved, if an angle is left too large.
const HALVINGS: usize = 2;
/// The most times that the angles are lowered, if walls have to be split in between.
const ROUNDS: usize = 16;

/// Adds the points and edges of the method to a constrained Delaunay triangulation, and returns the cells that miss a
/// bound.
pub(crate) fn stitch(planar: &mut Planar, criteria: &Criteria, settings: &Settings) -> Result<Vec<Unmet>> {
    criteria.check_budget(&planar.cdt, settings.max_points)?;
    let mut start = std::mem::take(&mut planar.cdt);
    let mut unmet = stitch_to_areas(planar, &start, criteria, settings)?;
    // The proof is for straight walls. Halves of those on curves bulge a quarter as far.
    for _ in 0..HALVINGS {
        if unmet.iter().all(|miss| miss.bound != Bound::MaxAngle) || !halve_bends(&mut start)? {
            break;
        }
        let earlier = std::mem::take(&mut planar.cdt);
        match stitch_to_areas(planar, &start, criteria, settings) {
            Ok(fewer) if fewer.len() < unmet.len() => unmet = fewer,
            Err(error) if error.kind() != ErrorKind::Limit => return Err(error),
            _ => planar.cdt = earlier,
        }
    }
    Ok(unmet)
}

/// False if no wall on a curve can be split.
fn halve_bends(cdt: &mut Triangulation) -> Result<bool> {
    let count = cdt.subsegments.len();
    for at in 0..count {
        watch::tick(16 * at)?;
        let wall = cdt.subsegments[at];
        if wall.is_alive() && wall.origin.is_bent {
            let [a, b] = cdt.positions(wall.ends);
            cdt.split_wall(at, lerp(a, b, 0.5))?;
        }
    }
    Ok(cdt.subsegments.len() > count)
}

/// Gives `planar` the mesh of `start`, with an overlay that is fine enough for the bounds on area.
fn stitch_to_areas(
    planar: &mut Planar,
    start: &Triangulation,
    criteria: &Criteria,
    settings: &Settings,
) -> Result<Vec<Unmet>> {
    let mut scale = 1.0;
    let mut unmet = Vec::new();
    for _ in 0..ATTEMPTS.0 {
        let overlay = Overlay::over(start, criteria, scale, settings)?;
        let (stitches, inner) = overlay.stitches(start, settings.max_points)?;
        drop(overlay);
        planar.cdt = start.try_clone()?;
        divide_walls(&mut planar.cdt, &stitches)?;
        planar.cdt.add_points(&inner, settings)?;
        // Deep in a sharp corner, two walls can be within rounding of each other.
        planar.snap()?;
        let cause = complete(&mut planar.cdt, settings.max_points)?;
        unmet = audit(&planar.cdt, criteria, cause)?;
        if unmet.iter().all(|miss| miss.bound != Bound::Area) {
            break;
        }
        scale *= ATTEMPTS.1;
    }
    Ok(unmet)
}

/// A place at which a wall is split.
#[derive(Clone, Copy)]
struct Stitch {
    wall: u32,
    point: Point2,
}

/// The sizes that depend on the place, in the domain's kernel units. Curved cells that came out poor ask for them.
struct DomainSizes<'a>(&'a Criteria<'a>);

impl SizeField for DomainSizes<'_> {
    fn varies(&self) -> bool {
        self.0.varies()
    }

    fn is_concurrent(&self) -> bool {
        false
    }

    fn lower(&self, _: usize, points: &[f64], sizes: &mut [f64]) -> Result<()> {
        let own = self.0.sizes_at(points.as_chunks().0)?;
        sizes.iter_mut().zip(own).for_each(|(size, own)| *size = smaller(*size, own));
        Ok(())
    }
}

struct Overlay {
    mesh: Triangulation,
    /// Between the domain's kernel units and the overlay's.
    frame: Frame,
    /// The overlay's vertex for each of the domain's.
    vertices: Vec<Vertex>,
}

impl Overlay {
    fn over(cdt: &Triangulation, criteria: &Criteria, scale: f64, settings: &Settings) -> Result<Self> {
        let is_used = cdt.used_vertices(settings.crew)?;
        let used = || cdt.points.iter().zip(&is_used).filter(|pair| *pair.1).map(|pair| *pair.0);
        let [low, high] = [smaller, larger]
            .map(|pick| used().reduce(|a, b| [pick(a[0], b[0]), pick(a[1], b[1])]).unwrap_or_default());
        let (centre, reach) =
            (lerp(low, high, 0.5), 1.5 * magnitude(sub(high, low)) + 64.0 * shortest_edge(high));
        let square =
            [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|way| advance(centre, reach, way));
        let mut domain = Domain::new(2)?;
        domain.add_points(memory::collect(used().chain(square))?.as_flattened(), None)?;

        let settings = &Settings {
            method: Method::Frontal,
            size: f64::INFINITY,
            max_area: f64::INFINITY,
            sizes: &[],
            fill: None,
            ..*settings
        };
        let mut sizing = Sizing::bind(settings, &domain.complex, &[], None)?;
        sizing.add(DomainSizes(criteria));
        let size = |cell: Cell| criteria.regions[cdt.region(cell)].target;
        let sized = cdt.live_cells().filter(|&cell| size(cell) < SIZES.1);
        let sources = memory::collect(
            sized.map(|cell| (cdt.corners(cell).map(|at| spatial(&at)), scale * size(cell))),
        )?;
        if !sources.is_empty() {
            sizing.add(Cones::new(sources, GROWTH)?);
        }
        let planar = watch::muted(|| Planar::from_domain(&domain, settings))?;
        let mut own = planar.input_vertices()?.into_iter();
        let vertices =
            is_used.iter().map(|&is_used| is_used.then(|| own.next()).flatten().unwrap_or_default());
        let (vertices, frame, mut mesh) = (memory::collect(vertices)?, planar.frame, planar.cdt);
        let criteria = Criteria::new(&mesh, frame, settings, &sizing, 1.0)?;
        if planar::refine(&mut mesh, &criteria, settings)?.shortfall == Some(Cause::MaxPoints) {
            return too_many_points(settings.max_points);
        }
        mesh.start_anchors()?;
        Ok(Self { mesh, frame, vertices })
    }

    /// The edges that a wall with these ends crosses, in order.
    fn crossed(&self, ends: [Vertex; 2]) -> impl Iterator<Item = Side> {
        let [from, to] = ends.map(|end| self.vertices[end.index()]);
        let sides =
            self.mesh.anchor(from).into_iter().flat_map(move |at| self.mesh.ray(at, self.mesh.point(to)));
        sides.take_while(move |&side| self.mesh.ends(side)[1] != to)
    }

    /// The same number for both sides of an edge.
    fn edge(&self, side: Side) -> usize {
        self.mesh.twin(side).map_or(side.0, |twin| twin.0.min(side.0)) as usize
    }

    /// The stitches in their order along each wall, and the overlay's own points.
    fn stitches(&self, cdt: &Triangulation, max_points: usize) -> Result<(Vec<Stitch>, Vec<Point2>)> {
        let (mesh, steep) = (&self.mesh, sine(STEEP).powi(2));
        let walls = || (0..).zip(cdt.subsegments.iter()).filter(|(_, wall)| wall.is_alive());
        let line = |ends: [Vertex; 2]| mesh.positions(ends.map(|end| self.vertices[end.index()]));
        let (mut is_kept, mut count) = (memory::filled(4 * mesh.slots().len(), false)?, 0);
        for (_, wall) in walls() {
            let [a, b] = line(wall.ends);
            for side in self.crossed(wall.ends) {
                let [p, q] = mesh.positions(mesh.ends(side));
                let is_steep = cross(sub(b, a), sub(q, p)).powi(2)
                    > steep * distance_squared(a, b) * distance_squared(p, q);
                is_kept[self.edge(side)] |= is_steep;
                count += usize::from(is_steep);
                watch::step("stitches", count, max_points)?;
            }
            if count > max_points {
                return too_many_points(max_points);
            }
        }

        let outward = |point: Point2| point.map(|x| x * self.frame.outward);
        let (mut stitches, mut is_inner) = (Vec::<Stitch>::new(), memory::filled(mesh.points.len(), true)?);
        for (number, wall) in walls() {
            let [a, b] = line(wall.ends);
            for side in self.crossed(wall.ends) {
                let (ends, places) = (mesh.ends(side), mesh.positions(mesh.ends(side)));
                // Seen from the nearer end, the heights are as exact as the coordinates.
                let [a, b] = if distance(places[0], a) < distance(places[0], b) { [a, b] } else { [b, a] };
                let heights = places.map(|place| orientation(b, place, a).abs());
                let near = usize::from(heights[1] < heights[0]);
                let share = heights[near] / larger(heights[0] + heights[1], f64::MIN_POSITIVE);
                let mut point = lerp(places[near], places[1 - near], share);
                let is_close = share < HAIR || distance(point, places[near]) < shortest_edge(point);
                if is_close && !mesh.is_fixed(ends[near]) {
                    (point, is_inner[ends[near].index()]) = (places[near], false);
                } else if !is_kept[self.edge(side)] {
                    continue;
                }
                let stitch = Stitch { wall: number, point: outward(point) };
                if stitches.last().is_none_or(|last| (last.wall, last.point) != (number, stitch.point)) {
                    memory::push(&mut stitches, stitch)?;
                }
            }
        }
        let own = (0..mesh.points.len() as u32).map(Vertex).filter(|&vertex| {
            is_inner[vertex.index()] && !mesh.is_fixed(vertex) && mesh.anchor(vertex).is_some()
        });
        let inner = memory::collect(own.map(|vertex| outward(mesh.point(vertex))))?;
        if cdt.points.len() + stitches.len() + inner.len() > max_points {
            return too_many_points(max_points);
        }
        Ok((stitches, inner))
    }
}

/// An overlay that is cut short would guarantee nothing.
fn too_many_points<T>(max_points: usize) -> Result<T> {
    refuse!(Limit, "method=overlay_stitch needs more than max_points = {max_points} for this input; raise it")
}

/// Splits all walls at their middle stitches, then all halves, and so on, which keeps the cavities small.
fn divide_walls(cdt: &mut Triangulation, stitches: &[Stitch]) -> Result<()> {
    let mut runs =
        memory::collect(stitches.chunk_by(|a, b| a.wall == b.wall).map(|run| (run[0].wall as usize, run)))?;
    let mut done = 0;
    while !runs.is_empty() {
        for (wall, run) in std::mem::take(&mut runs) {
            watch::step("stitches", done, stitches.len())?;
            let middle = run.len() / 2;
            let second = cdt.split_wall(wall, run[middle].point)?.unwrap_or(wall);
            for half in [(wall, &run[..middle]), (second, &run[middle + 1..])] {
                memory::append(&mut runs, &[half][..usize::from(!half.1.is_empty())])?;
            }
            done += 1;
        }
    }
    Ok(())
}

fn is_too_blunt(cdt: &Triangulation, cell: Cell) -> bool {
    bluntness(cdt.corners(cell)).0 > -cosine(LARGEST_ANGLE) / sine(LARGEST_ANGLE)
}

/// Lowers the obtuse angles, and returns why any are still too large.
///
/// The proof takes exact points on straight walls. Where rounding or a curve leaves an angle that no edge can split,
/// the wall that it faces is split at the foot of its apex.
fn complete(cdt: &mut Triangulation, max_points: usize) -> Result<Cause> {
    let (budget, mut cause) = (max_points.min(4 * cdt.points.len() + 1000), Cause::Precision);
    let mut rounds = ROUNDS;
    loop {
        // By rounding or on a curve, a point may lie beyond the cell at its wall. It waits until the mesh is Delaunay again.
        let mut waiting = Vec::new();
        let is_done = minimise_above(cdt, 0.0, &mut |cdt, corner, cells| {
            if !is_too_blunt(cdt, corner.cell()) {
                return Ok(());
            }
            if cdt.points.len() + waiting.len() >= budget {
                cause = if budget == max_points { Cause::MaxPoints } else { Cause::Unreachable };
                return Ok(());
            }
            let (apex, [right, left]) = (cdt.point(cdt.apex(corner)), cdt.positions(cdt.ends(corner)));
            let last = cdt.ray(corner, advance(apex, 1.0, perpendicular(sub(right, left)))).last();
            let Some(wall) = last.and_then(|side| cdt.link(side).wall()) else { return Ok(()) };
            if !cdt.split_wall_in_place(wall.index, apex, cells)? {
                memory::push(&mut waiting, (wall.index, apex))?;
            }
            Ok(())
        })?;
        rounds -= 1;
        if !is_done || waiting.is_empty() || rounds == 0 {
            return Ok(if is_done { cause } else { Cause::Unreachable });
        }
        cdt.legalise_all()?;
        let count = cdt.points.len();
        for (step, (wall, apex)) in waiting.into_iter().enumerate() {
            watch::tick(16 * step)?;
            cdt.split_wall(wall, apex)?;
        }
        rounds = if cdt.points.len() == count { 1 } else { rounds };
    }
}

fn audit(cdt: &Triangulation, criteria: &Criteria, cause: Cause) -> Result<Vec<Unmet>> {
    let mut unmet = Vec::new();
    for cell in cdt.live_cells() {
        watch::tick(cell.index())?;
        if Shape::of(cdt.corners(cell)).twice_area > criteria.regions[cdt.region(cell)].twice_area {
            memory::push(&mut unmet, Unmet { cell: cell.0, bound: Bound::Area, cause: Cause::Unreachable })?;
        }
        if is_too_blunt(cdt, cell) {
            memory::push(&mut unmet, Unmet { cell: cell.0, bound: Bound::MaxAngle, cause })?;
        }
    }
    Ok(unmet)
}
