//! The Delaunay or regular triangulation of a point set.

use super::insert::Cavity;
use super::refill::Glue;
use super::store::{Triangulation, face_of, reversed};
use crate::crew::Crew;
use crate::error::{Result, refuse};
use crate::geometry::hilbert;
use crate::geometry::predicates::{are_collinear, orientation_3d};
use crate::geometry::random::Random;
use crate::kernel::{Cell, Claim, Owner, Vertex, Worker, insert_in_rounds};
use crate::memory;
use crate::options::Settings;

/// The points that are worth a block.
const GRAIN: usize = 1500;

struct Inserter<'a> {
    crew: &'a Crew,
    mesh: Triangulation,
    cavity: Cavity,
    random: Random,
    /// Where the next walk starts.
    last: Cell,
    repeats: Vec<[Vertex; 2]>,
    /// Whether a fork has found no cell of its own to start from.
    is_lost: bool,
}

impl<'a> Inserter<'a> {
    fn new(crew: &'a Crew, mesh: Triangulation, cavity: Cavity, last: Cell) -> Self {
        Self { crew, mesh, cavity, random: Random::default(), last, repeats: Vec::new(), is_lost: false }
    }

    fn insert(&mut self, vertex: Vertex) -> Result<()> {
        let (point, mesh) = (self.mesh.point(vertex), &mut self.mesh);
        let home = self.cavity.width.compile(
            #[inline(always)]
            || mesh.walk_to(point, self.last, &mut self.random),
        );
        let weight = |vertex: Vertex| mesh.weights.get(vertex.index());
        let is_same = |other: &Vertex| {
            mesh.points.get(other.index()) == Some(&point) && weight(*other) == weight(vertex)
        };
        if let Some(kept) = mesh.vertices(home).into_iter().find(is_same) {
            memory::push(&mut self.repeats, [vertex, kept])?;
        } else if mesh.weights.is_empty() || mesh.conflicts(home, vertex) {
            mesh.dig(&mut self.cavity, home, vertex)?;
            mesh.fill(&mut self.cavity, vertex)?;
            self.last = self.cavity.cells()[0];
            return Ok(());
        } else {
            mesh.require(home)?;
        }
        self.last = if mesh.owns(home) { home } else { self.last };
        Ok(())
    }
}

impl Worker<3> for Inserter<'_> {
    type Mesh = Triangulation;

    fn mesh(&self) -> &Triangulation {
        &self.mesh
    }

    fn make_room(&mut self, forks: usize, points: usize) -> Result<bool> {
        let has_room = self.mesh.make_room(self.crew, forks, points)?;
        self.cavity.make_room(&self.mesh).map(|()| has_room)
    }

    fn fork(&mut self, claim: &Claim<3>) -> Result<Self> {
        self.last = self.mesh.locate(claim.centre, self.last, &mut self.random);
        let mesh = self.mesh.fork(claim)?;
        Ok(Self {
            is_lost: !mesh.owns(self.last),
            ..Self::new(self.crew, mesh, self.cavity.fork(claim), self.last)
        })
    }

    fn is_stuck(&self) -> bool {
        self.is_lost
    }

    fn merge(&mut self, fork: Self) -> Result<()> {
        // The cell of a fork that was lost may have gone to another.
        self.last = if fork.is_lost { self.last } else { fork.last };
        memory::append(&mut self.repeats, &fork.repeats)?;
        self.mesh.merge(fork.mesh)
    }
}

impl Triangulation {
    /// Inserts vertices that follow a Hilbert curve, in biased randomised rounds; those that are
    /// `first` go before all others. The result has ghost cells. It returns each vertex that has
    /// the place and weight of an earlier one, with that one.
    pub(crate) fn insert_all(
        &mut self,
        first: &[Vertex],
        mut order: Vec<Vertex>,
        settings: &Settings,
    ) -> Result<Vec<[Vertex; 2]>> {
        hilbert::into_rounds(&mut order)?;
        let ordered = order.len();
        memory::reserve(&mut order, first.len())?;
        order.splice(..0, first.iter().copied());
        // Points that fill a volume evenly have 6.77 cells each.
        memory::reserve(&mut self.cells, 7 * order.len())?;
        let last = self.start(&mut order)?;
        let mut inserter = Inserter::new(settings.crew, std::mem::take(self), Cavity::default(), last);
        insert_in_rounds(&mut inserter, &order, [4, ordered], (settings, GRAIN), Inserter::insert)?;
        *self = inserter.mesh;
        Ok(inserter.repeats)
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::predicates::Width;

    #[test]
    fn the_lanes_of_any_processor_give_the_same_cells() {
        let mut random = Random::default();
        // Few distinct coordinates make many ties, which are where the filters may differ.
        let points =
            Vec::from_iter((0..3000).map(|at| {
                [0; 3].map(|_| 0.1 * random.below([9, 9999][at % 2]) as f64 / [9.0, 9999.0][at % 2])
            }));
        let [narrow, wide] = [Width::NARROW, Width::default()].map(|width| {
            let (mut mesh, mut cavity, crew) = (Triangulation::default(), Cavity::default(), Crew::alone());
            let mut order = Vec::from_iter((0..points.len() as u32).map(Vertex));
            (mesh.points, cavity.width) = (points.clone().into(), width);
            let last = mesh.start(&mut order).unwrap();
            let mut inserter = Inserter::new(&crew, mesh, cavity, last);
            order[4..].iter().for_each(|&vertex| inserter.insert(vertex).unwrap());
            inserter.mesh.cells.take()
        });
        assert!(narrow.len() > 10_000 && narrow == wide);
    }
}
