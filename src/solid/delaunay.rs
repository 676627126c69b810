//! The Delaunay or regular triangulation of a point set.

use super::insert::Cavity;
use super::refill::Glue;
use super::store::{Triangulation, face_of, reversed};
use crate::error::{Result, refuse};
use crate::geometry::hilbert;
use crate::geometry::predicates::{are_collinear, orientation_3d};
use crate::geometry::random::Random;
use crate::kernel::{Cell, Vertex};
use crate::memory;
use crate::options::Monitor;

impl Triangulation {
    /// Inserts vertices that follow a Hilbert curve, in biased randomised rounds; those that are
    /// `first` go before all others. The result has ghost cells. `repeat` hears of a vertex with
    /// the place and weight of an earlier one, and of that one.
    pub(crate) fn insert_all(
        &mut self,
        first: &[Vertex],
        mut order: Vec<Vertex>,
        monitor: Monitor,
        mut repeat: impl FnMut(Vertex, Vertex) -> Result<()>,
    ) -> Result<()> {
        hilbert::into_rounds(&mut order)?;
        memory::reserve(&mut order, first.len())?;
        order.splice(..0, first.iter().copied());
        // Points that fill a volume evenly have 6.77 cells each.
        memory::reserve(&mut self.cells, 7 * order.len())?;
        let mut last = self.start(&mut order)?;
        let (mut cavity, mut random) = (Cavity::default(), Random::default());
        for (step, &vertex) in order[4..].iter().enumerate() {
            monitor.step("triangulation", step, order.len())?;
            let point = self.point(vertex);
            last = self.locate(point, last, &mut random);
            let weight = |vertex: Vertex| self.weights.get(vertex.index());
            let is_same = |other: &Vertex| {
                self.points.get(other.index()) == Some(&point) && weight(*other) == weight(vertex)
            };
            if let Some(kept) = self.vertices(last).into_iter().find(is_same) {
                repeat(vertex, kept)?;
            } else if self.weights.is_empty() || self.conflicts(last, vertex) {
                self.dig(&mut cavity, last, vertex)?;
                self.fill(&mut cavity, vertex)?;
                last = cavity.cells()[0];
            }
        }
        Ok(())
    }

    /// Moves four vertices that span space to the front of `order`, and makes their cell and its
    /// four ghosts.
    fn start(&mut self, order: &mut [Vertex]) -> Result<Cell> {
        for count in 1..4 {
            let at = |position: usize| self.point(order[position]);
            let widens = |&next: &usize| match count {
                1 => at(next) != at(0),
                2 => !are_collinear(at(0), at(1), at(next)),
                _ => orientation_3d(at(0), at(1), at(2), at(next)) != 0.0,
            };
            let Some(next) = (count..order.len()).find(widens) else {
                refuse!(
                    Geometry,
                    "the {} points are coplanar, so they enclose no volume; a mesh needs four that are not",
                    order.len()
                );
            };
            order.swap(count, next);
        }
        let [a, b, c, d] = self.positions([order[0], order[1], order[2], order[3]]);
        if orientation_3d(a, b, c, d) < 0.0 {
            order.swap(0, 1);
        }
        let vertices = [order[0], order[1], order[2], order[3]];
        let ghost = |opposite: usize| {
            let [a, b, c] = reversed(face_of(vertices, opposite));
            [Vertex::GHOST, a, b, c]
        };
        self.replace(&[], &[], &[vertices, ghost(0), ghost(1), ghost(2), ghost(3)], &mut Glue::default())?;
        Ok(Cell(0))
    }
}
