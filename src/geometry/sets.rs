//! Disjoint sets of numbers.

use crate::error::Result;
use crate::memory;

/// Each set is known by its lowest number.
pub(crate) struct Sets(Vec<u32>);

impl Sets {
    pub(crate) fn new(count: usize) -> Result<Self> {
        Ok(Self(memory::collect(0..count as u32)?))
    }

    pub(crate) fn find(&mut self, mut item: u32) -> u32 {
        while self.0[item as usize] != item {
            self.0[item as usize] = self.0[self.0[item as usize] as usize];
            item = self.0[item as usize];
        }
        item
    }

    pub(crate) fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b) as usize] = a.min(b);
    }

    /// The lowest number of each set.
    pub(crate) fn leaders(&self) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(|&item| self.0[item] as usize == item)
    }
}
