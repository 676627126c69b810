//! New numbers for the points and the cells, which suit a solver.

use std::borrow::Cow;

use super::finder::curve_order;
use super::{Graph, Mesh, NONE, Unmet};
use crate::error::Result;
use crate::geometry::complex::rows;
use crate::memory;
use crate::sorting;
use crate::watch;

/// The search for a far point mostly ends after two or three sweeps; this keeps its time linear.
const MOST_SWEEPS: usize = 8;

/// An order of points and cells, for [`Mesh::renumber`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Numbering {
    /// Reverse Cuthill-McKee, for a small bandwidth and profile. Cells follow their lowest node.
    ReverseCuthillMcKee = 0,
    /// Points and centroids along a Hilbert curve, for the cache and for cutting into compact parts.
    Hilbert = 1,
}

/// What [`Mesh::renumber`] did. An array of the caller's follows it by `new[i] = old[old_points[i]]`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Renumbering {
    /// For each point, the index that it had before, from 0.
    pub old_points: Vec<u32>,
    /// For each cell, the index that it had before, from 0.
    pub old_cells: Vec<u32>,
}

impl Mesh {
    /// Puts the points and the cells in a new order. Points in no cell come last, in their old order.
    ///
    /// Markers, attributes, nodes, limits, the point map and the report follow. Constraints keep their order, and
    /// each element the order of its nodes. The cells of a mixed mesh stay in the order of their kinds.
    pub fn renumber(&mut self, numbering: Numbering) -> Result<Renumbering> {
        self.refuse_part()?;
        let is_used = self.used_points()?;
        let mut old_points = match numbering {
            Numbering::ReverseCuthillMcKee => reverse_cuthill_mckee(&Graph::of(self)?, &is_used)?,
            Numbering::Hilbert => {
                // A stray point far away must not bend the curve.
                let used =
                    memory::collect((0..is_used.len() as u32).filter(|&point| is_used[point as usize]))?;
                let places = rows(self.points(), self.dimension(), &used)?;
                rows(&used, 1, &curve_order(self.dimension(), &places)?)?
            }
        };
        let unused = memory::collect((0..is_used.len() as u32).filter(|&point| !is_used[point as usize]))?;
        memory::append(&mut old_points, &unused)?;
        let mut old_cells = match numbering {
            Numbering::ReverseCuthillMcKee => self.cells_by_nodes(&inverse(&old_points)?)?,
            Numbering::Hilbert => curve_order(self.dimension(), &self.centroids()?)?,
        };
        if self.is_mixed() {
            sorting::sort_stably(&mut old_cells, |&cell| self.cell(cell as usize).0)?;
        }
        self.permute(&old_points, &old_cells)?;
        Ok(Renumbering { old_points, old_cells })
    }

    /// The cells, by the lowest and then the highest of the new numbers of their nodes.
    fn cells_by_nodes(&self, new_points: &[u32]) -> Result<Vec<u32>> {
        let mut keys = memory::collect((0..self.cell_count()).map(|cell| {
            let numbers = self.cell_nodes(cell).iter().map(|&node| new_points[node as usize]);
            (numbers.clone().min(), numbers.max(), cell as u32)
        }))?;
        sorting::sort(&mut keys)?;
        memory::collect(keys.iter().map(|key| key.2))
    }

    fn permute(&mut self, old_points: &[u32], old_cells: &[u32]) -> Result<()> {
        let (kind, new_cells) = (self.cell_kind(), inverse(old_cells)?);
        let (mut elements, mut first) = (Vec::new(), 0);
        for &kind in self.cell_kinds() {
            let own = &old_cells[first..][..self.count(kind)];
            let order: Cow<_> = match first {
                0 => own.into(),
                _ => memory::collect(own.iter().map(|&cell| cell - first as u32))?.into(),
            };
            let nodes = rows(self.elements(kind), kind.node_count(), &order)?;
            elements.push((kind, nodes, rows(self.markers(kind), 1, &order)?));
            first += own.len();
        }
        let limits = rows(&self.cell_limits, usize::from(!self.cell_limits.is_empty()), old_cells)?;
        let moved = |unmet: &Unmet| Unmet { cell: new_cells[unmet.cell as usize], ..*unmet };
        let mut unmet = memory::collect(self.history.unmet.iter().map(moved))?;
        sorting::sort_stably(&mut unmet, |unmet| unmet.cell)?;
        let higher =
            self.higher_nodes().map(|nodes| nodes.permuted(old_points, kind, old_cells)).transpose()?;

        // This is the first change, and the last step that can fail.
        let new_points = self.complex.reorder_points(old_points)?;
        let nodes = elements.iter_mut().flat_map(|(_, nodes, _)| nodes);
        let points = nodes.chain(&mut self.history.point_map).chain(&mut self.history.pinned);
        points.filter(|point| **point != NONE).for_each(|point| *point = new_points[*point as usize]);
        for (kind, nodes, markers) in elements {
            (self.complex.nodes[kind as usize], self.complex.markers[kind as usize]) = (nodes, markers);
        }
        (self.cell_limits, self.history.unmet) = (limits, unmet);
        self.set_nodes(higher);
        self.forget_derived();
        Ok(())
    }
}

fn inverse(order: &[u32]) -> Result<Vec<u32>> {
    let mut places = memory::filled(order.len(), 0)?;
    order.iter().zip(0..).for_each(|(&item, place)| places[item as usize] = place);
    Ok(places)
}

/// The points in use, one component after another. Each starts from a pseudo-peripheral point, as in George
/// and Liu, "An implementation of a pseudoperipheral node finder" (1979).
fn reverse_cuthill_mckee(graph: &Graph, is_used: &[bool]) -> Result<Vec<u32>> {
    let mut sweeper = Sweeper {
        graph,
        is_reached: memory::filled(is_used.len(), false)?,
        order: memory::with_capacity(is_used.len())?,
    };
    for point in (0..is_used.len()).filter(|&point| is_used[point]) {
        if sweeper.is_reached[point] {
            continue;
        }
        let first = sweeper.order.len();
        let (mut depth, mut far) = sweeper.sweep(point as u32)?;
        for _ in 1..MOST_SWEEPS {
            sweeper.order.drain(first..).for_each(|point| sweeper.is_reached[point as usize] = false);
            let before = depth;
            (depth, far) = sweeper.sweep(far)?;
            if depth <= before {
                break;
            }
        }
        sweeper.order[first..].reverse();
    }
    Ok(sweeper.order)
}

struct Sweeper<'a> {
    graph: &'a Graph,
    is_reached: Vec<bool>,
    /// It has room for all points.
    order: Vec<u32>,
}

impl Sweeper<'_> {
    /// Appends a component in the order of Cuthill and McKee: breadth first, and those with few neighbours
    /// first. The result is the number of levels, and the point of the last with the fewest neighbours.
    fn sweep(&mut self, start: u32) -> Result<(usize, u32)> {
        let rank = |&point: &u32| (self.graph.neighbours(point).len(), point);
        let (mut level, mut depth) = (self.order.len()..self.order.len() + 1, 1);
        self.is_reached[start as usize] = true;
        self.order.push(start);
        loop {
            for at in level.clone() {
                watch::tick(at)?;
                let first = self.order.len();
                for &neighbour in self.graph.neighbours(self.order[at]) {
                    if !std::mem::replace(&mut self.is_reached[neighbour as usize], true) {
                        self.order.push(neighbour);
                    }
                }
                sorting::sort_by_key(&mut self.order[first..], rank)?;
            }
            if self.order.len() == level.end {
                return Ok((depth, self.order[level].iter().copied().min_by_key(rank).unwrap_or(start)));
            }
            (level, depth) = (level.end..self.order.len(), depth + 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Kind;

    #[test]
    fn pinned_points_keep_their_places() {
        let mut mesh = Mesh::new(2).unwrap();
        mesh.add_points(&[9.0, 9.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0], None).unwrap();
        mesh.add_elements(Kind::Triangles, &[1, 2, 3], None).unwrap();
        mesh.history.pinned = vec![3, 1];
        mesh.renumber(Numbering::Hilbert).unwrap();
        assert_eq!(rows(mesh.points(), 2, &mesh.history.pinned).unwrap(), [0.0, 1.0, 0.0, 0.0]);
    }
}
