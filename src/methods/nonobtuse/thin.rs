//! Keeping the parts and the gaps that slip between the nodes of the grid.
//!
//! Li (2006) lays both sides of such a part on the same midpoints. Here the nearest nodes change sides instead, so
//! that the part is one cell thick until it is fitted, and the mesh never touches itself.

use rustc_hash::FxHashMap;

use super::grid::{Crossing, Cut, Cuts, Edge, Grid, Node, shifted};
use super::lines::others;
use super::reference::Reference;
use super::witnesses::Witness;
use crate::error::Result;
use crate::geometry::vector::dot;
use crate::mesh::NONE;
use crate::{memory, sorting, watch};

/// Two triangles on one edge are the walls of a thin part if their cosine is below this. Otherwise the edge only
/// grazes a bump or a crease.
const OPPOSED: f64 = -0.3;
/// A wire is joined to its body by up to so many further nodes.
const JOINT: usize = 2;
/// Within so many cells of a border, what the grid misses is left to the fitting.
const BORDER: f64 = 2.0;

/// The edges at a node, each with its other end, and with 1 if it starts at the node or else -1.
fn spokes(node: Node) -> impl Iterator<Item = (Edge, Node, i32)> {
    (0..3).flat_map(move |axis| {
        let [before, after] = [-1, 1].map(|step| shifted(node, axis, step));
        [((node, axis), after, 1), ((before, axis), before, -1)]
    })
}

/// The edges of the eight cubes at a node, its own first.
fn edges_around(node: Node) -> impl Iterator<Item = Edge> {
    [0, 1, -1].into_iter().flat_map(|first| [0, 1, -1].map(|second| [first, second])).flat_map(move |steps| {
        spokes(node).map(move |((start, axis), ..)| {
            let [u, v] = others(axis);
            (shifted(shifted(start, u, steps[0]), v, steps[1]), axis)
        })
    })
}

impl Cuts {
    fn turn(&mut self, node: Node, inwards: i32, triangle: u32) -> Result<()> {
        memory::reserve_entries(&mut self.turned, 1)?;
        self.turned.insert(node, inwards);
        spokes(node).try_for_each(|(edge, _, sign)| self.add(edge, Cut { way: sign * inwards, triangle }))
    }

    /// Turns an end of each edge that passes right through a sheet or a slit.
    pub(super) fn keep_sheets(&mut self, reference: &Reference, crossings: &[Crossing]) -> Result<()> {
        let facing = |crossing: Crossing| reference.normals[crossing.triangle as usize];
        let runs = crossings.chunk_by(|a, b| a.edge == b.edge).map(|run| [run[0], run[1 % run.len()]]);
        let mut pairs = memory::collect(runs.filter(|&[first, second]| {
            first.way != second.way
                && self.way(first.edge) == 0
                && dot(facing(first), facing(second)) < OPPOSED
        }))?;
        let depth = |[first, second]: &[Crossing; 2]| {
            (first.share + second.share).min(2.0 - first.share - second.share)
        };
        sorting::sort_by_key(&mut pairs, |pair| (pair[0].way, depth(pair).to_bits(), pair[0].edge))?;
        for (step, [first, second]) in pairs.into_iter().enumerate() {
            watch::tick(step)?;
            let (start, axis) = first.edge;
            // Each end, with the edge beyond it. If that is cut, the end is all there is of another thin part.
            let mut ends =
                [(start, shifted(start, axis, -1)), (shifted(start, axis, 1), shifted(start, axis, 1))];
            ends.rotate_left(usize::from(first.share + second.share > 1.0));
            if ends.iter().all(|end| !self.turned.contains_key(&end.0))
                && let Some(&(end, _)) = ends.iter().find(|end| self.way((end.1, axis)) == 0)
            {
                self.turn(end, -first.way, first.triangle)?;
            }
        }
        Ok(())
    }

    fn touches(&self, node: Node) -> bool {
        spokes(node).any(|(edge, ..)| self.way(edge) != 0)
    }

    /// Turns the nodes along wires, pores and specks, which pass through no edge at all.
    pub(super) fn keep_wires(
        &mut self,
        reference: &Reference,
        grid: &Grid,
        witnesses: &[Witness],
    ) -> Result<()> {
        let mut nearest = FxHashMap::default();
        for (step, &Witness { point, triangle }) in witnesses.iter().enumerate() {
            watch::tick(step)?;
            if reference.borders.nearest(point, BORDER * grid.spacing).is_none() {
                memory::reserve_entries(&mut nearest, 1)?;
                nearest.entry(grid.cells(point).map(|x| x.round() as i32)).or_insert(triangle);
            }
        }
        let mut chosen = Vec::new();
        for (step, (&node, &triangle)) in nearest.iter().enumerate() {
            watch::tick(step)?;
            if edges_around(node).all(|edge| self.way(edge) == 0) {
                memory::push(&mut chosen, (node, triangle))?;
            }
        }
        sorting::sort(&mut chosen)?;
        chosen.iter().for_each(|(node, _)| _ = nearest.remove(node));
        let mut done = 0;
        for _ in 0..JOINT {
            for at in std::mem::replace(&mut done, chosen.len())..chosen.len() {
                for (_, next, _) in spokes(chosen[at].0) {
                    if !self.touches(chosen[at].0)
                        && let Some(triangle) = nearest.remove(&next)
                    {
                        memory::push(&mut chosen, (next, triangle))?;
                    }
                }
            }
        }
        for (step, (node, triangle)) in chosen.into_iter().enumerate() {
            watch::tick(16 * step)?;
            if !self.turned.contains_key(&node) {
                let is_inside = reference.winding(grid.point(node), NONE)? != 0;
                self.turn(node, if is_inside { -1 } else { 1 }, triangle)?;
            }
        }
        Ok(())
    }
}
