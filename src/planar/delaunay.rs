//! The Delaunay triangulation of a point set.

use super::insert::Cavity;
use super::store::{Cell, Region, Triangulation, Vertex};
use crate::crew::Crew;
use crate::error::{Result, refuse};
use crate::geometry::frame::Frame;
use crate::geometry::hilbert;
use crate::geometry::predicates::orientation;
use crate::geometry::vector::Point2;
use crate::kernel::{Claim, Numbering, Owner, Worker, insert_in_rounds};
use crate::memory;
use crate::options::Settings;

/// The points that are worth a block.
const GRAIN: usize = 4096;

struct Inserter<'a> {
    crew: &'a Crew,
    cdt: Triangulation,
    cavity: Cavity,
    /// Where the next walk starts.
    last: Cell,
    /// Each vertex that is at the place of an earlier one, with that one.
    repeats: Vec<[Vertex; 2]>,
    /// Whether a fork has found no cell of its own to start from.
    is_lost: bool,
}

impl<'a> Inserter<'a> {
    fn new(crew: &'a Crew, cdt: Triangulation, last: Cell) -> Self {
        Self { crew, cdt, cavity: Cavity::default(), last, repeats: Vec::new(), is_lost: false }
    }

    fn insert(&mut self, vertex: Vertex) -> Result<()> {
        self.cavity.width.compile(
            #[inline(always)]
            || self.insert_inline(vertex),
        )
    }

    #[inline(always)]
    fn insert_inline(&mut self, vertex: Vertex) -> Result<()> {
        let (point, cdt) = (self.cdt.point(vertex), &mut self.cdt);
        let Some(home) = cdt.locate_within(point, self.last) else { return cdt.require_whole() };
        self.last = home;
        if let Some(kept) = cdt.vertex_at(home, point) {
            return memory::push(&mut self.repeats, [vertex, kept]);
        }
        cdt.dig_inline(&mut self.cavity, home, point)?;
        cdt.fill_inline(&mut self.cavity, vertex)
    }
}

impl Worker<2> for Inserter<'_> {
    type Mesh = Triangulation;

    fn mesh(&self) -> &Triangulation {
        &self.cdt
    }

    fn make_room(&mut self, _forks: usize, points: usize) -> Result<bool> {
        self.cdt.make_room(self.crew, points)
    }

    fn fork(&mut self, claim: &Claim<2>) -> Result<Self> {
        self.last = self.cdt.locate(claim.centre, self.last);
        let cdt = self.cdt.fork(claim, claim.points)?;
        Ok(Self { is_lost: !cdt.owns(self.last), ..Self::new(self.crew, cdt, self.last) })
    }

    fn is_stuck(&self) -> bool {
        self.is_lost
    }

    fn merge(&mut self, fork: Self) -> Result<()> {
        memory::append(&mut self.repeats, &fork.repeats)?;
        self.cdt.merge(fork.cdt)
    }
}

impl Triangulation {
    /// Triangulates points by insertion in biased randomised rounds. The result has ghost cells.
    pub(super) fn from_points(
        points: &[Point2],
        frame: Frame,
        settings: &Settings,
    ) -> Result<(Self, Numbering)> {
        let crew = settings.crew;
        let mut numbering =
            Numbering { inputs: hilbert::curve_order_with(points, crew)?, ..Numbering::default() };
        let mut cdt = Self::default();
        // Some room to spare saves moving the arrays for the last few slots.
        cdt.reserve(points.len() + points.len() / 32)?;
        let place = |at: usize| points[numbering.inputs[at] as usize].map(|x| x * frame.inward);
        crew.extend(&mut cdt.points, points.len(), place)?;
        cdt.regions.push(Region::PLAIN);
        let mut order = memory::collect((0..points.len() as u32).map(Vertex))?;
        hilbert::into_rounds(&mut order)?;
        let last = cdt.start(&mut order)?;
        let mut inserter = Inserter::new(crew, cdt, last);
        insert_in_rounds(&mut inserter, &order, [3, order.len()], (settings, GRAIN), Inserter::insert)?;
        inserter.repeats.into_iter().try_for_each(|[repeat, kept]| numbering.merge(repeat, kept))?;
        Ok((inserter.cdt, numbering))
    }

    /// Moves three points that span the plane to the front of `order`, and makes their cell and
    /// its three ghosts.
    fn start(&mut self, order: &mut [Vertex]) -> Result<Cell> {
        let point = |at: usize| self.point(order[at]);
        let second = (1..order.len()).find(|&at| point(at) != point(0));
        let turn = |second: usize, at: usize| orientation(point(0), point(second), point(at));
        let found = second
            .and_then(|second| Some((second, (second..order.len()).find(|&at| turn(second, at) != 0.0)?)));
        let Some((second, third)) = found else {
            refuse!(
                Geometry,
                "the {} points are collinear, so they enclose no area; a mesh needs three that are not",
                order.len()
            );
        };
        let clockwise = turn(second, third) < 0.0;
        order.swap(1, second);
        order.swap(2, third);
        if clockwise {
            order.swap(1, 2);
        }
        let vertices = [0, 1, 2].map(|at| order[at]);
        let (cell, ghosts) = (self.new_cell()?, [self.new_cell()?, self.new_cell()?, self.new_cell()?]);
        self.write(cell, vertices, ghosts.map(|ghost| ghost.side(0).into()), 0);
        for (at, &ghost) in ghosts.iter().enumerate() {
            let (next, previous) = ((at + 1) % 3, (at + 2) % 3);
            let links = [cell.side(at), ghosts[previous].side(2), ghosts[next].side(1)];
            self.write(ghost, [Vertex::GHOST, vertices[previous], vertices[next]], links.map(Into::into), 0);
        }
        Ok(cell)
    }
}
