//! Improvement in blocks. A fork leaves for later whatever changes the pieces of a segment or a curved wall.

use super::Improver;
use crate::error::Result;
use crate::kernel::{Claim, Worker};
use crate::solid::Triangulation;

/// A fork may spend this many times its share of the trials.
const GENEROSITY: f64 = 1.5;

impl Worker<3> for Improver<'_> {
    const IS_OPTIONAL: bool = true;

    type Mesh = Triangulation;

    fn mesh(&self) -> &Triangulation {
        &self.body.mesh
    }

    fn make_room(&mut self, forks: usize, points: usize) -> Result<bool> {
        if !self.body.make_room((self.settings.crew, &mut self.patch), [forks, points], self.most_vertices)? {
            return Ok(false);
        }
        let (cells, vertices) = (self.body.mesh.cells.len(), self.body.mesh.points.len());
        self.qualities.grow_to(cells, f32::INFINITY)?;
        self.fresh.make_room(cells)?;
        self.seen.make_room(cells)?;
        self.moved.make_room(vertices)?;
        self.failures.grow_to(vertices, 0).map(|()| true)
    }

    fn fork(&mut self, claim: &Claim<3>) -> Result<Self> {
        let trials =
            ((GENEROSITY * claim.share * self.trials_left as f64).ceil() as usize).min(self.trials_left);
        Ok(Self {
            body: self.body.fork(claim)?,
            qualities: self.qualities.view(claim),
            history: None,
            fresh: self.fresh.fork(claim),
            moved: self.moved.fork(claim),
            most_vertices: usize::MAX,
            failures: self.failures.view(claim),
            climbs: self.climbs.view(claim),
            trials_left: trials,
            trials_granted: trials,
            patch: self.patch.fork(claim),
            star: Default::default(),
            seen: self.seen.fork(claim),
            spare_marks: Default::default(),
            random: self.random.fork(),
            ..*self
        })
    }

    fn recover(&mut self) -> Result<()> {
        for (cell, before) in self.history.take().into_iter().flatten().rev() {
            self.qualities[cell.index()] = before;
        }
        self.body.recover()
    }

    fn merge(&mut self, fork: Self) -> Result<()> {
        self.trials_left = self.trials_left.saturating_sub(fork.trials_granted - fork.trials_left);
        self.patch.merge(fork.patch);
        self.seen.merge(fork.seen);
        self.fresh.merge(fork.fresh)?;
        self.moved.merge(fork.moved)?;
        self.body.merge(fork.body)
    }
}
