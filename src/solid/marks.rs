//! Sets of cells, subfacets or vertices, as arrays over their slots. Forks share such an array, as each
//! touches only the slots that are its own or next to those.

use crate::error::Result;
use crate::kernel::{Claim, Shared};
use crate::memory;

/// A set that empties in constant time.
#[derive(Debug, Default)]
pub(crate) struct Marks {
    stamps: Shared<u32>,
    cleared: u32,
}

impl Marks {
    /// Makes room for the numbers below `count`.
    #[inline]
    pub(crate) fn fit(&mut self, count: usize) -> Result<()> {
        self.stamps.grow_to(count, 0)
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.cleared += 1;
        if self.cleared == u32::MAX {
            self.reset();
        }
    }

    #[cold]
    fn reset(&mut self) {
        self.stamps.fill(0);
        self.cleared = 0;
    }

    /// False if the number was in the set.
    #[inline]
    pub(crate) fn insert(&mut self, number: usize) -> bool {
        std::mem::replace(&mut self.stamps[number], self.cleared + 1) <= self.cleared
    }

    #[inline]
    pub(crate) fn remove(&mut self, number: usize) {
        self.stamps[number] = self.cleared;
    }

    #[inline]
    pub(crate) fn contains(&self, number: usize) -> bool {
        self.stamps.get(number).is_some_and(|&stamp| stamp > self.cleared)
    }

    /// Like [`fit`](Self::fit), and it leaves the forks enough stamps.
    pub(crate) fn make_room(&mut self, count: usize) -> Result<()> {
        if self.cleared > u32::MAX / 2 {
            self.reset();
        }
        self.fit(count)
    }

    pub(crate) fn fork(&mut self, claim: &Claim<3>) -> Self {
        Self { stamps: self.stamps.view(claim), cleared: self.cleared }
    }

    pub(crate) fn merge(&mut self, fork: Self) {
        self.cleared = self.cleared.max(fork.cleared);
    }
}

/// Slots that were written since they were last judged, each once.
#[derive(Debug, Default)]
pub(crate) struct Fresh {
    slots: Vec<u32>,
    is_listed: Shared<bool>,
}

impl Fresh {
    #[inline]
    pub(crate) fn add(&mut self, slot: usize) -> Result<()> {
        if slot >= self.is_listed.len() {
            self.make_room(slot + 4096)?;
        }
        // Whether it is new is as good as random, so nothing branches on that.
        let count = self.slots.len() + usize::from(!std::mem::replace(&mut self.is_listed[slot], true));
        memory::push(&mut self.slots, slot as u32)?;
        self.slots.truncate(count);
        Ok(())
    }

    /// Lists all slots below a count, in order.
    pub(crate) fn add_all(&mut self, count: usize) -> Result<()> {
        self.make_room(count)?;
        self.is_listed.as_mut_slice()[..count].fill(true);
        memory::collect(0..count as u32).map(|slots| self.slots = slots)
    }

    pub(crate) fn take(&mut self) -> Vec<u32> {
        if 16 * self.slots.len() > self.is_listed.len() {
            self.is_listed.fill(false);
        } else {
            self.slots.iter().for_each(|&slot| self.is_listed[slot as usize] = false);
        }
        std::mem::take(&mut self.slots)
    }

    pub(crate) fn make_room(&mut self, count: usize) -> Result<()> {
        self.is_listed.grow_to(count, false)
    }

    pub(crate) fn fork(&mut self, claim: &Claim<3>) -> Self {
        Self { slots: Vec::new(), is_listed: self.is_listed.view(claim) }
    }

    pub(crate) fn merge(&mut self, fork: Self) -> Result<()> {
        memory::append(&mut self.slots, &fork.slots)
    }
}
