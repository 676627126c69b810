//! The cells or subfacets that wait for refinement, in rounds that depend only on the mesh.

use std::collections::BTreeMap;

use crate::error::Result;
use crate::geometry::box_tree::Bounds;
use crate::geometry::vector::{Point3, magnitude, sub};
use crate::memory;

/// Slots that were written since they were last judged, each once.
#[derive(Debug, Default)]
pub(crate) struct Fresh {
    slots: Vec<u32>,
    is_listed: Vec<bool>,
}

impl Fresh {
    #[inline]
    pub(crate) fn add(&mut self, slot: usize) -> Result<()> {
        if slot >= self.is_listed.len() {
            let additional = slot + 4096 - self.is_listed.len();
            memory::reserve(&mut self.is_listed, additional)?;
            self.is_listed.resize(slot + 4096, false);
        }
        if std::mem::replace(&mut self.is_listed[slot], true) {
            Ok(())
        } else {
            memory::push(&mut self.slots, slot as u32)
        }
    }

    pub(crate) fn take(&mut self) -> Vec<u32> {
        self.slots.iter().for_each(|&slot| self.is_listed[slot as usize] = false);
        std::mem::take(&mut self.slots)
    }
}

/// Slots in buckets by a squared length, a factor of two to each.
#[derive(Debug, Default)]
pub(crate) struct Queue {
    buckets: BTreeMap<u16, Vec<u32>>,
}

impl Queue {
    #[inline]
    pub(crate) fn bucket(length_squared: f64) -> u16 {
        (length_squared.to_bits() >> 52) as u16
    }

    pub(crate) fn push(&mut self, bucket: u16, slot: u32) -> Result<()> {
        memory::push(self.buckets.entry(bucket).or_default(), slot)
    }

    /// The last slot of the lowest bucket.
    pub(crate) fn pop(&mut self) -> Option<u32> {
        let mut lowest = self.buckets.first_entry()?;
        if lowest.get().len() == 1 { lowest.remove().pop() } else { lowest.get_mut().pop() }
    }

    /// The lowest bucket.
    pub(crate) fn pop_round(&mut self) -> Option<(u16, Vec<u32>)> {
        self.buckets.pop_first()
    }
}

/// Orders slots along a Morton curve through their places, and drops repeats.
pub(crate) fn order_in_space(slots: &mut Vec<u32>, place: impl Fn(u32) -> Point3) -> Result<()> {
    let [low, high] = Bounds::of(slots.iter().map(|&slot| place(slot)), 0.0).corners();
    let scale = 1023.0 / magnitude(sub(high, low)).max(f64::MIN_POSITIVE * 1024.0);
    let spread = |x: f64| {
        let masks = [(16, 0x0300_00ff), (8, 0x0300_f00f), (4, 0x030c_30c3), (2, 0x0924_9249)];
        masks.into_iter().fold((x * scale) as u64, |bits, (shift, mask)| (bits | bits << shift) & mask)
    };
    let mut keys = memory::collect(slots.iter().map(|&slot| {
        let [x, y, z] = sub(place(slot), low).map(spread);
        (x | y << 1 | z << 2) << 32 | u64::from(slot)
    }))?;
    keys.sort_unstable();
    keys.dedup();
    slots.clear();
    slots.extend(keys.into_iter().map(|key| key as u32));
    Ok(())
}
