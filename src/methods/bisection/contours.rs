//! Nodes along the cuts, and on the shrunken contours of each convex part.

use rustc_hash::FxHashMap;

use super::parts::Parts;
use crate::error::Result;
use crate::geometry::sets::Sets;
use crate::geometry::vector::{
    Point2, advance, cross, distance, distance_squared, dot, larger, lerp, norm, smaller, sub,
};
use crate::mesh::NONE;
use crate::planar::{Criteria, Side, Triangulation};
use crate::{memory, sorting, watch};

/// In spacings, how far each contour is from the last. The thesis has 1, which gives too few cells.
const ROW: f64 = 0.866;
/// In spacings, how far a node keeps from all before it. That also trims the sharp corners and the short edges of a
/// contour.
const CLEARANCE: f64 = 0.7;
/// A contour has a node where the cosine of its turn is below this.
const CORNER: f64 = 0.8;

/// The nodes for a domain whose walls are divided. A few may be just outside it.
pub(super) fn sow(cdt: &Triangulation, parts: &Parts, criteria: &Criteria) -> Result<Vec<Point2>> {
    let mut field = Field { criteria, points: Vec::new(), next: Vec::new(), squares: FxHashMap::default() };
    let mut is_added = memory::filled(cdt.points.len(), false)?;
    for side in cdt.subsegments.iter().flat_map(|wall| wall.live_sides()) {
        let [a, b] = cdt.positions(cdt.ends(side));
        is_added[cdt.ends(side)[0].index()] = true;
        [a, lerp(a, b, 0.5)].into_iter().try_for_each(|point| field.add(cdt.region(side.cell()), point))?;
    }
    for cell in cdt.live_cells() {
        for vertex in cdt.vertices(cell) {
            if !std::mem::replace(&mut is_added[vertex.index()], true) {
                field.add(cdt.region(cell), cdt.point(vertex))?;
            }
        }
    }
    let (first, sketch) = (field.points.len(), &parts.cdt);
    for cut in parts.cuts() {
        field.sow_along(sketch.region(cut.cell()), &sketch.positions(sketch.ends(cut)))?;
    }
    let borders = borders(sketch)?;
    for (done, part) in borders.chunk_by(|a, b| a.0 == b.0).enumerate() {
        watch::step("contours", 64 * done, 16 * borders.len())?;
        let lines = memory::collect(part.iter().map(|&(_, side)| sketch.positions(sketch.ends(side))))?;
        field.sow_part(sketch.region(part[0].1.cell()), &lines)?;
    }
    field.points.drain(..first);
    Ok(field.points)
}

/// The sides along the walls, sorted by their parts.
fn borders(cdt: &Triangulation) -> Result<Vec<(u32, Side)>> {
    let mut sets = Sets::new(cdt.slots().len())?;
    watch::for_each(cdt.live_cells().flat_map(|cell| cell.sides()), |side| {
        cdt.link(side).open().into_iter().for_each(|behind| sets.join(side.cell().0, behind.cell().0))
    })?;
    let sides = cdt.subsegments.iter().flat_map(|wall| wall.live_sides());
    let mut borders = memory::collect(sides.map(|side| (sets.find(side.cell().0), side)))?;
    sorting::sort_by_key(&mut borders, |&(part, side)| (part, side.0))?;
    Ok(borders)
}

/// The part of a convex polygon that is at least `depth` to the left of some lines.
fn shrunk(polygon: &[Point2], lines: &[[Point2; 2]], depth: f64) -> Result<Vec<Point2>> {
    let (mut polygon, mut clipped) = (memory::copied(polygon)?, Vec::new());
    for (step, &[a, b]) in lines.iter().enumerate() {
        watch::tick(16 * step)?;
        let (along, length) = (sub(b, a), distance(a, b));
        let height = |point: Point2| cross(along, sub(point, a)) / length - depth;
        // Walls in a line would each add a corner.
        if polygon.iter().all(|&point| height(point) >= -1e-6 * depth) {
            continue;
        }
        clipped.clear();
        for (at, &to) in polygon.iter().enumerate() {
            let from = polygon[(at + polygon.len() - 1) % polygon.len()];
            let [before, after] = [from, to].map(height);
            if (before > 0.0) != (after > 0.0) {
                memory::push(&mut clipped, lerp(from, to, before / (before - after)))?;
            }
            if after > 0.0 {
                memory::push(&mut clipped, to)?;
            }
        }
        std::mem::swap(&mut polygon, &mut clipped);
    }
    polygon.dedup_by(|a, b| distance(*a, *b) < 1e-3 * depth);
    Ok(polygon)
}

/// Points in a grid for each region.
struct Field<'a> {
    criteria: &'a Criteria<'a>,
    points: Vec<Point2>,
    /// For each, the one before it in its square.
    next: Vec<u32>,
    /// The last point in each square.
    squares: FxHashMap<(u32, [i64; 2]), u32>,
}

impl Field<'_> {
    fn spacing(&self, region: usize) -> f64 {
        self.criteria.regions[region].target
    }

    fn square(&self, region: usize, point: Point2) -> (u32, [i64; 2]) {
        (region as u32, point.map(|x| (x / (2.0 * CLEARANCE * self.spacing(region))).floor() as i64))
    }

    fn add(&mut self, region: usize, point: Point2) -> Result<()> {
        watch::tick(self.points.len())?;
        memory::reserve_entries(&mut self.squares, 1)?;
        let before = self.squares.insert(self.square(region, point), self.points.len() as u32);
        memory::push(&mut self.next, before.unwrap_or(NONE))?;
        memory::push(&mut self.points, point)
    }

    fn offer(&mut self, region: usize, point: Point2) -> Result<()> {
        let radius = CLEARANCE * self.spacing(region);
        for way in [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]] {
            let mut other =
                self.squares.get(&self.square(region, advance(point, radius, way))).copied().unwrap_or(NONE);
            while other != NONE {
                if distance_squared(self.points[other as usize], point) < radius * radius {
                    return Ok(());
                }
                other = self.next[other as usize];
            }
        }
        self.add(region, point)
    }

    /// Offers nodes at even steps along a polyline, with its ends.
    fn sow_along(&mut self, region: usize, path: &[Point2]) -> Result<()> {
        let length: f64 = path.windows(2).map(|pair| distance(pair[0], pair[1])).sum();
        let steps = (length / self.spacing(region)).round();
        if steps == 0.0 {
            return self.offer(region, lerp(path[0], path[path.len() - 1], 0.5));
        }
        let mut ahead = 0.0;
        for pair in path.windows(2) {
            let own = distance(pair[0], pair[1]);
            while ahead < own {
                self.offer(region, lerp(pair[0], pair[1], ahead / own))?;
                ahead += length / steps;
            }
            ahead -= own;
        }
        self.offer(region, path[path.len() - 1])
    }

    fn sow_part(&mut self, region: usize, lines: &[[Point2; 2]]) -> Result<()> {
        let spacing = self.spacing(region);
        let [low, high] = [smaller, larger].map(|pick| {
            lines.iter().fold(lines[0][0], |most, [a, _]| [pick(most[0], a[0]), pick(most[1], a[1])])
        });
        let mut outer = memory::copied(&[low, [high[0], low[1]], high, [low[0], high[1]]])?;
        for row in 0.. {
            let depth = f64::from(row) * ROW * spacing;
            let contour = shrunk(&outer, lines, depth + ROW * spacing)?;
            if contour.is_empty() {
                // What is left may still be wide enough for a node, or a row of them.
                return self.sow_contour(region, &shrunk(&outer, lines, depth + 1.01 * CLEARANCE * spacing)?);
            }
            self.sow_contour(region, &contour)?;
            outer = contour;
        }
        Ok(())
    }

    /// Divides each run between two corners of a convex polygon.
    fn sow_contour(&mut self, region: usize, polygon: &[Point2]) -> Result<()> {
        let count = polygon.len();
        let is_corner = |at: usize| {
            let [a, b, c] = [count - 1, 0, 1].map(|step| polygon[(at + step) % count]);
            dot(sub(b, a), sub(c, b)) <= CORNER * norm(sub(b, a)) * norm(sub(c, b))
        };
        let (first, mut run) = ((0..count).find(|&at| is_corner(at)).unwrap_or(0), Vec::new());
        for at in (first..=first + count).filter(|_| count > 0) {
            memory::push(&mut run, polygon[at % count])?;
            if at > first && (is_corner(at) || at == first + count) {
                self.sow_along(region, &run)?;
                run.drain(..run.len() - 1);
            }
        }
        Ok(())
    }
}
