//! The grid of cubes, and those of its edges that the surface cuts. Nothing else of it is stored.

use std::array::from_fn;

use rustc_hash::FxHashMap;

use super::lines::{others, passage, side};
use super::reference::Reference;
use crate::error::Result;
use crate::geometry::vector::{Point3, dot, sub};
use crate::{memory, sorting, watch};

/// A corner of the cubes. It also names the cube of which it is the lowest corner.
pub(super) type Node = [i32; 3];
/// The edge from a node along an axis.
pub(super) type Edge = (Node, usize);

pub(super) fn shifted(mut node: Node, axis: usize, steps: i32) -> Node {
    node[axis] += steps;
    node
}

/// Every coordinate of the grid and of the mesh is a multiple of a power of two, the *quantum*. So differences and
/// their products are exact, and a right angle is not rounded to an obtuse one.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    origin: Point3,
    pub(super) spacing: f64,
    pub(super) quantum: f64,
}

impl Grid {
    /// A grid around a box, whose sides are about half way between nodes, unless it is moved by shares of a cell.
    pub(super) fn around([low, high]: [Point3; 2], size: f64, quantum: f64, shift: Point3) -> Self {
        let spacing = (size / (8.0 * quantum)).round() * 8.0 * quantum;
        let origin = from_fn(|axis| {
            let extent = high[axis] - low[axis];
            let origin =
                low[axis] + 0.5 * extent - (0.5 * (extent / spacing).round() + 0.5 + shift[axis]) * spacing;
            (origin / quantum).round() * quantum
        });
        Self { origin, spacing, quantum }
    }

    /// A point that is some eighths of a cell from a node.
    pub(super) fn place(&self, node: Node, eighths: [i32; 3]) -> Point3 {
        from_fn(|axis| {
            self.origin[axis] + (f64::from(node[axis]) + f64::from(eighths[axis]) / 8.0) * self.spacing
        })
    }

    pub(super) fn point(&self, node: Node) -> Point3 {
        self.place(node, [0; 3])
    }

    /// A point in cells from the origin.
    pub(super) fn cells(&self, point: Point3) -> Point3 {
        sub(point, self.origin).map(|x| x / self.spacing)
    }
}

/// Where a triangle passes through an edge.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    pub(super) edge: Edge,
    /// Of the way along the edge.
    pub(super) share: f64,
    /// 1 if the edge leaves by the front of the triangle, and otherwise -1.
    pub(super) way: i32,
    pub(super) triangle: u32,
}

/// The sum of the ways in which the surface passes through an edge, and one of the triangles that do. Where it is
/// 1, the edge leads from the inside to the outside.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub(super) way: i32,
    pub(super) triangle: u32,
}

pub(super) struct Cuts {
    pub(super) edges: FxHashMap<Edge, Cut>,
    /// The nodes that have changed sides to keep a thin part, with 1 for those that are now inside and otherwise -1.
    pub(super) turned: FxHashMap<Node, i32>,
}

impl Cuts {
    pub(super) fn of(crossings: &[Crossing]) -> Result<Self> {
        let mut cuts = Self { edges: FxHashMap::default(), turned: FxHashMap::default() };
        memory::reserve_entries(&mut cuts.edges, crossings.len())?;
        for (step, &Crossing { edge, way, triangle, .. }) in crossings.iter().enumerate() {
            watch::tick(step)?;
            cuts.add(edge, Cut { way, triangle })?;
        }
        Ok(cuts)
    }

    pub(super) fn add(&mut self, edge: Edge, cut: Cut) -> Result<()> {
        memory::reserve_entries(&mut self.edges, 1)?;
        self.edges.entry(edge).and_modify(|sum| sum.way += cut.way).or_insert(cut);
        Ok(())
    }

    pub(super) fn way(&self, edge: Edge) -> i32 {
        self.edges.get(&edge).map_or(0, |cut| cut.way)
    }
}

/// The crossings, in order along each line. Of those of closed components, only the ones count that lead into or out
/// of the union of the solids.
pub(super) fn crossings(reference: &Reference, grid: &Grid) -> Result<Vec<Crossing>> {
    let mut crossings = Vec::new();
    for triangle in 0..reference.corners.len() {
        watch::tick(triangle)?;
        (0..3).try_for_each(|axis| scan(reference, grid, triangle, axis, &mut crossings))?;
    }
    let line =
        |&Crossing { edge: (node, axis), .. }: &Crossing| (axis, others(axis).map(|other| node[other]));
    let along =
        |crossing: &Crossing| (crossing.edge.0[crossing.edge.1], crossing.share.to_bits(), crossing.triangle);
    sorting::sort_by_key(&mut crossings, |crossing| (line(crossing), along(crossing)))?;
    // It is back at 0 by the end of each line.
    let mut winding = 0;
    crossings.retain_mut(|crossing| {
        if reference.component(crossing.triangle).is_open {
            return true;
        }
        let was_inside = winding != 0;
        winding -= crossing.way;
        crossing.way = i32::from(was_inside) - i32::from(winding != 0);
        crossing.way != 0
    });
    Ok(crossings)
}

/// Finds the lines along an axis that pass through a triangle, a row at a time.
fn scan(reference: &Reference, grid: &Grid, at: usize, axis: usize, found: &mut Vec<Crossing>) -> Result<()> {
    // It covers the rounding of `cells`.
    const MARGIN: f64 = 1e-3;
    let (corners, [u, v]) = (reference.corners[at], others(axis));
    let cells @ [a, b, c] = corners.map(|corner| grid.cells(corner));
    let widen = |[low, high]: [f64; 2], x: f64| [low.min(x), high.max(x)];
    let range = |axis: usize| cells.iter().map(|cell| cell[axis]).fold([f64::MAX, f64::MIN], widen);
    let within = |[low, high]: [f64; 2]| (low - MARGIN).ceil() as i32..=(high + MARGIN).floor() as i32;
    for (step, row) in within(range(v)).enumerate() {
        watch::tick(16 * step)?;
        let mut span = [f64::MAX, f64::MIN];
        for [from, to] in [[a, b], [b, c], [c, a]] {
            let [start, end] = [from, to].map(|end| end[v] - f64::from(row));
            if start.min(end) <= MARGIN && start.max(end) >= -MARGIN {
                let share =
                    |level: f64| if start == end { level.signum() } else { (level - start) / (end - start) };
                let ends =
                    [-MARGIN, MARGIN].map(|level| from[u] + share(level).clamp(0.0, 1.0) * (to[u] - from[u]));
                span = ends.into_iter().fold(span, widen);
            }
        }
        for column in within(span) {
            let mut node = shifted(shifted([0; 3], u, column), v, row);
            let way = passage(corners, axis, grid.point(node));
            if way == 0 {
                continue;
            }
            let (facing, [low, high]) = (reference.normals[at], range(axis));
            let level = (dot(facing, sub(a, node.map(f64::from))) / facing[axis]).max(low).min(high);
            node[axis] = level.floor() as i32;
            while side(corners, grid.point(node)) == way {
                node[axis] -= 1;
            }
            while side(corners, grid.point(shifted(node, axis, 1))) != way {
                node[axis] += 1;
            }
            let share = (level - f64::from(node[axis])).clamp(f64::MIN_POSITIVE, 1.0);
            memory::push(found, Crossing { edge: (node, axis), share, way, triangle: at as u32 })?;
        }
    }
    Ok(())
}
