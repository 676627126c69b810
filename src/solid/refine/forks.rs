//! Refinement in blocks. A fork splits cells and subfacets, and leaves the pieces of segments for later.

use super::Outcome;
use super::queue::arrange_in_space;
use super::refiner::Refiner;
use crate::error::Result;
use crate::kernel::{Claim, Item, Round, Worker};
use crate::memory;
use crate::solid::store::Triangulation;
use crate::watch;

/// The cells or subfacets that are worth a block.
const GRAIN: usize = 160;

impl Refiner<'_> {
    /// Takes a step for each item, in spatial order. About a share of them get a point.
    pub(super) fn run_round<T: Item<Triangulation, 3>>(
        &mut self,
        (stage, points_per_item): (&'static str, f64),
        items: Vec<T>,
        step: &(dyn Fn(&mut Self, T) -> Result<()> + Sync),
    ) -> Result<()> {
        let (settings, share) = (self.settings, self.body.vertex_count() as f64 / self.expected as f64);
        let report = &|_| watch::report(stage, share);
        Round { crew: settings.crew, grain: GRAIN, points_per_item, arrange: &arrange_in_space, step, report }
            .run(self, items)
    }
}

impl Worker<3> for Refiner<'_> {
    type Mesh = Triangulation;

    fn mesh(&self) -> &Triangulation {
        &self.body.mesh
    }

    fn make_room(&mut self, forks: usize, points: usize) -> Result<bool> {
        if self.check_budgets().is_some()
            || self.is_spent()
            || !self.body.make_room(
                (self.settings.crew, &mut self.patch),
                [forks, points],
                self.most_vertices,
            )?
        {
            return Ok(false);
        }
        self.granted = [self.work_left, self.flips_left];
        self.fresh_cells.make_room(self.body.mesh.cells.len())?;
        self.fresh_walls.make_room(self.body.mesh.subfacets.len()).map(|()| true)
    }

    fn fork(&mut self, claim: &Claim<3>) -> Result<Self> {
        Ok(Self {
            body: self.body.fork(claim)?,
            patch: self.patch.fork(claim),
            random: self.random.fork(),
            crowded_pieces: Vec::new(),
            fresh_cells: self.fresh_cells.fork(claim),
            fresh_walls: self.fresh_walls.fork(claim),
            most_vertices: usize::MAX,
            outcome: Outcome::default(),
            ..*self
        })
    }

    fn recover(&mut self) -> Result<()> {
        self.body.recover()
    }

    fn is_stuck(&self) -> bool {
        !self.body.suspects.is_empty()
    }

    fn merge(&mut self, fork: Self) -> Result<()> {
        let [work, flips] = self.granted;
        self.work_left = self.work_left.saturating_sub(work - fork.work_left);
        self.flips_left = (self.flips_left + fork.flips_left).saturating_sub(flips);
        memory::append(&mut self.crowded_pieces, &fork.crowded_pieces)?;
        memory::append(&mut self.body.suspects, &fork.body.suspects)?;
        self.patch.merge(fork.patch);
        self.fresh_cells.merge(fork.fresh_cells)?;
        self.fresh_walls.merge(fork.fresh_walls)?;
        self.outcome.merge(fork.outcome)?;
        self.body.merge(fork.body)
    }

    fn settle(&mut self) -> Result<()> {
        self.legalise()?;
        self.relieve_pieces()
    }
}
