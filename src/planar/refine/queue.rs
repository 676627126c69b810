//! The queue of bad cells: buckets by length, which are taken whole, as rounds.

use crate::error::Result;
use crate::memory;
use crate::planar::store::{Cell, Triangulation, Vertex};

/// A cell as it was when it was queued.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) cell: Cell,
    /// Insertion writes its new vertex first, so this changes whenever it reuses the slot.
    pub(super) first: Vertex,
}

impl Entry {
    #[inline]
    pub(super) fn is_current(self, cdt: &Triangulation) -> bool {
        cdt.vertices(self.cell)[0] == self.first
    }
}

/// The bits of a squared length's fraction that choose its bucket.
const FRACTION_BITS: u32 = 2;
/// Squared lengths from 2⁻²¹⁰ to 2⁷⁰ have buckets of their own.
const FIRST_KEY: usize = (1023 - 210) << FRACTION_BITS;
const BUCKETS: usize = 280 << FRACTION_BITS;

/// Where a cell waits: in a bucket, or for the front.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rank(u16);

impl Rank {
    pub(super) const WAITING: Self = Self(u16::MAX);

    #[inline(always)]
    pub(super) fn of(length_squared: f64) -> Self {
        let key = (length_squared.to_bits() >> (52 - FRACTION_BITS)) as usize;
        Self(key.saturating_sub(FIRST_KEY).min(BUCKETS - 1) as u16)
    }
}

/// By default, it is that of a fork, which has no buckets.
#[derive(Debug, Default)]
pub(super) struct Queue {
    buckets: Vec<Vec<Entry>>,
    /// No bucket below this one has an entry.
    lowest: usize,
    /// Large cells with no short side. The front reaches nearly all of them; the rest are taken
    /// one at a time, to start a front where there is none.
    waiting: Vec<Entry>,
    /// What a fork will hand over.
    unsorted: Vec<(Entry, Rank)>,
}

impl Queue {
    pub(super) fn new() -> Result<Self> {
        Ok(Self { buckets: memory::filled(BUCKETS, Vec::new())?, lowest: BUCKETS, ..Self::default() })
    }

    #[inline(always)]
    pub(super) fn push(&mut self, entry: Entry, rank: Rank) -> Result<()> {
        let bucket = usize::from(rank.0);
        self.lowest = self.lowest.min(bucket);
        if self.buckets.is_empty() {
            return memory::push(&mut self.unsorted, (entry, rank));
        }
        memory::push(self.buckets.get_mut(bucket).unwrap_or(&mut self.waiting), entry)
    }

    pub(super) fn merge(&mut self, fork: Self) -> Result<()> {
        fork.unsorted.into_iter().try_for_each(|(entry, rank)| self.push(entry, rank))
    }

    /// The next round: the entries of the lowest bucket, stale ones included. None at the end.
    pub(super) fn take_round(&mut self) -> Option<Vec<Entry>> {
        while let Some(bucket) = self.buckets.get_mut(self.lowest) {
            if !bucket.is_empty() {
                return Some(std::mem::take(bucket));
            }
            self.lowest += 1;
        }
        self.waiting.pop().map(|entry| vec![entry])
    }
}
