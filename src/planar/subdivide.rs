//! Splitting many cells into four at once, at the midpoints of their sides.

use super::store::{Cell, Link, Record, Side, Triangulation, Vertex};
use crate::crew::{CHUNK, Crew};
use crate::error::Result;
use crate::geometry::predicates::orientation;
use crate::geometry::vector::{Point2, lerp};
use crate::memory;
use crate::mesh::NONE;

/// The cells as they were, and the slots of what comes of those that are split, the parents.
///
/// A parent keeps its slot for its middle child. That of rank `n` has the child at its corner `i` in the slot
/// `first_child + 3 * n + i`, with that corner first. The midpoint of a side is made by the parent of lower rank.
struct Brood<'a> {
    cells: &'a [Record],
    points: &'a [Point2],
    /// For each slot, or [`NONE`].
    ranks: &'a [u32],
    /// For each parent, the first midpoint that it makes, and a bit for each side that it makes one on.
    middles: &'a [(u32, u8)],
    first_child: u32,
}

impl Brood<'_> {
    #[inline]
    fn behind(&self, side: Side) -> Side {
        Side(self.cells[side.cell().index()][3 + side.index()])
    }

    #[inline]
    fn rank(&self, side: Side) -> u32 {
        self.ranks[side.cell().index()]
    }

    #[inline]
    fn middle(&self, side: Side) -> Vertex {
        let side = if self.rank(side) < self.rank(self.behind(side)) { side } else { self.behind(side) };
        let (first, bits) = self.middles[self.rank(side) as usize];
        let earlier = bits & ((1 << side.index()) - 1);
        Vertex(first + u32::from((earlier & 1) + (earlier >> 1)))
    }

    /// The children's sides on the first and the second half of a parent's side.
    #[inline]
    fn halves(&self, side: Side) -> [Side; 2] {
        let child = |corner: Side| Cell(self.first_child + 3 * self.rank(side) + corner.index() as u32);
        [child(side.next()).side(2), child(side.previous()).side(1)]
    }

    /// Writes the children and the midpoints of some parents. It returns their sides that have no parent behind
    /// them, each with its midpoint and its halves, which are not yet joined to anything.
    fn rear(
        &self,
        parents: &[Cell],
        children: &mut [Record],
        points: &mut [Point2],
    ) -> Result<Vec<(Side, Vertex, [Side; 2])>> {
        let (mut rim, mut points) = (Vec::new(), points.iter_mut());
        for (&parent, children) in parents.iter().zip(children.as_chunks_mut::<3>().0) {
            let (record, mut middles, mut links) = (self.cells[parent.index()], [0; 3], [[0; 2]; 3]);
            for (at, side) in parent.sides().into_iter().enumerate() {
                let behind = self.behind(side);
                middles[at] = self.middle(side).0;
                if let Some(point) = (self.rank(side) < self.rank(behind)).then(|| points.next()).flatten() {
                    *point = midpoint([record[(at + 1) % 3], record[(at + 2) % 3]], |end| {
                        self.points[end as usize]
                    });
                }
                if self.rank(behind) == NONE {
                    memory::push(&mut rim, (side, Vertex(middles[at]), self.halves(side)))?;
                } else {
                    links[at] = [self.halves(behind)[1].0, self.halves(behind)[0].0];
                }
            }
            for (at, child) in children.iter_mut().enumerate() {
                let (next, previous) = ((at + 1) % 3, (at + 2) % 3);
                *child = [
                    record[at],
                    middles[previous],
                    middles[next],
                    parent.side(at).0,
                    links[next][1],
                    links[previous][0],
                    record[6],
                ];
            }
        }
        Ok(rim)
    }
}

/// The same from either end.
#[inline]
fn midpoint([a, b]: [u32; 2], point: impl Fn(u32) -> Point2) -> Point2 {
    lerp(point(a.min(b)), point(a.max(b)), 0.5)
}

impl Triangulation {
    /// Whether a cell has no wall, and each neighbour that is not `is_ideal` can take the rounded midpoint of
    /// their side.
    #[inline]
    pub(super) fn can_subdivide(&self, cell: Cell, is_ideal: &[bool]) -> bool {
        let takes = |behind: Side| {
            let ([a, b], far) = (self.positions(self.ends(behind)), self.point(self.apex(behind)));
            let middle = midpoint(self.ends(behind).map(|end| end.0), |end| self.point(Vertex(end)));
            orientation(far, a, middle) > 0.0 && orientation(far, middle, b) > 0.0
        };
        cell.sides().into_iter().all(|side| {
            self.link(side).open().is_some_and(|behind| is_ideal[behind.cell().index()] || takes(behind))
        })
    }

    /// Splits well-shaped cells, listed in rising order, into four. A neighbour that is not listed
    /// is split in two, and the result is flipped to be Delaunay if the cells' children are.
    pub(super) fn subdivide(&mut self, parents: &[Cell], crew: &Crew) -> Result<()> {
        let mut ranks = crew.tabulate(self.cells.len(), |_| NONE)?;
        parents.iter().zip(0..).for_each(|(parent, rank)| ranks[parent.index()] = rank);
        let mut middles = crew.tabulate(parents.len(), |rank| {
            let makes = |side: Side| {
                u8::from(rank < ranks[Side(self.link(side).0).cell().index()] as usize) << side.index()
            };
            (0, parents[rank].sides().into_iter().map(makes).sum::<u8>())
        })?;
        let first_point = self.points.len();
        let end = middles.iter_mut().fold(first_point as u32, |start, (first, bits)| {
            *first = start;
            start + u32::from((*bits & 1) + (*bits >> 1 & 1) + (*bits >> 2))
        });
        let first_child = self.append_cells(3 * parents.len(), crew)?;
        self.points.grow_with(crew, end as usize, [0.0; 2])?;
        let (cells, children) = self.cells.split_at_mut(first_child as usize);
        let (points, mut unmade) = self.points.split_at_mut(first_point);
        let (brood, chunk) =
            (Brood { cells, points, ranks: &ranks, middles: &middles, first_child }, CHUNK / 4);
        let tasks =
            parents.chunks(chunk).zip(children.chunks_mut(3 * chunk)).zip((0..).step_by(chunk)).filter_map(
                |((parents, children), rank)| {
                    let count = middles.get(rank + chunk).map_or(end, |next| next.0) - middles[rank].0;
                    Some((parents, children, unmade.split_off_mut(..count as usize)?))
                },
            );
        let rim = crew.map(tasks, |(parents, children, points)| brood.rear(parents, children, points))?;

        // The parents still stand, so their links follow a neighbour that is split twice.
        let mut suspects = Vec::new();
        for &(side, middle, halves) in rim.iter().flatten() {
            let cells = self.bisect(Side(self.link(side).0), middle, [halves[1].into(), halves[0].into()])?;
            memory::append(&mut suspects, cells.map(Cell::sides).as_flattened())?;
        }
        let (cells, children) = self.cells.split_at_mut(first_child as usize);
        crew.map(cells.chunks_mut(CHUNK).zip(ranks.chunks(CHUNK)), |(cells, ranks)| {
            for (cell, &rank) in cells.iter_mut().zip(ranks).filter(|(_, rank)| **rank != NONE) {
                let [a, b, c] = children.as_chunks::<3>().0[rank as usize];
                let link = |at: u32| Cell(first_child + 3 * rank + at).side(0).0;
                *cell = [b[1], c[1], a[1], link(0), link(1), link(2), cell[6]];
            }
            Ok(())
        })?;
        let mut suspects =
            crew.select(suspects.len(), |at| self.illegal(suspects[at]).map(|_| suspects[at]))?;
        self.legalise(&mut suspects, |_| Ok(()))
    }

    /// Splits the cell of a side in two at a vertex on that side, whose halves get these links.
    fn bisect(&mut self, side: Side, middle: Vertex, [first, second]: [Link; 2]) -> Result<[Cell; 2]> {
        let ([a, b], apex, region) = (self.ends(side), self.apex(side), self.region(side.cell()));
        let (before, after) = (self.link(side.previous()), self.link(side.next()));
        let cells = [side.cell(), self.new_cell()?];
        self.place(cells[0], [apex, a, middle], [first, cells[1].side(2).into(), before], region);
        self.place(cells[1], [apex, middle, b], [second, after, cells[0].side(1).into()], region);
        Ok(cells)
    }
}
