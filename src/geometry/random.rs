//! The fixed pseudo-random sequence behind randomised algorithms, which keeps them deterministic.

/// A linear congruential generator, with the multiplier of Knuth's MMIX.
#[derive(Clone, Debug, Default)]
pub(crate) struct Random(u64);

impl Random {
    /// Another sequence, which starts from the next number of this.
    pub(crate) fn fork(&mut self) -> Self {
        Self(self.below(1 << 31) as u64)
    }

    /// A number below `count`, which is less than 2³².
    #[inline]
    pub(crate) fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (((self.0 >> 32) * count as u64) >> 32) as usize
    }
}
