//! Smoothing in blocks.

use super::Improver;
use crate::error::Result;
use crate::kernel::{Claim, Worker};
use crate::planar::{Star, Triangulation};

impl Worker<2> for Improver<'_> {
    const IS_OPTIONAL: bool = true;

    type Mesh = Triangulation;

    fn mesh(&self) -> &Triangulation {
        &self.cdt
    }

    fn make_room(&mut self, _forks: usize, _points: usize) -> Result<bool> {
        Ok(true)
    }

    fn fork(&mut self, claim: &Claim<2>) -> Result<Self> {
        let (cdt, unsettled) = (self.cdt.fork(claim, 0)?, self.unsettled.view(claim));
        Ok(Self { cdt, unsettled, star: Star::default(), batch: self.batch.fork(claim), ..*self })
    }

    fn merge(&mut self, fork: Self) -> Result<()> {
        self.batch.merge(fork.batch)
    }
}
