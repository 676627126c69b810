//! The cells or subfacets that wait for refinement, in rounds that depend only on the mesh.

use std::collections::BTreeMap;

use crate::error::Result;
use crate::geometry::box_tree::Bounds;
use crate::geometry::hilbert;
use crate::geometry::vector::{Point3, magnitude, sub};
use crate::kernel::Item;
use crate::memory;
use crate::solid::store::Triangulation;
use crate::sorting;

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

    /// Adds slots with their buckets.
    pub(super) fn extend(&mut self, slots: &[(u16, u32)]) -> Result<()> {
        for run in slots.chunk_by(|a, b| a.0 == b.0) {
            let bucket = self.buckets.entry(run[0].0).or_default();
            memory::reserve(bucket, run.len())?;
            bucket.extend(run.iter().map(|slot| slot.1));
        }
        Ok(())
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
    sorting::sort(&mut keys)?;
    keys.dedup();
    slots.clear();
    slots.extend(keys.into_iter().map(|key| key as u32));
    Ok(())
}

/// Orders the items of a block likewise, and drops those that are gone.
pub(crate) fn arrange_in_space<T: Item<Triangulation, 3>>(
    mesh: &Triangulation,
    items: &mut Vec<T>,
) -> Result<()> {
    let placed = memory::collect(items.iter().filter_map(|&item| Some((item.place(mesh)?, item))))?;
    let order = hilbert::curve_order(&memory::collect(placed.iter().map(|entry| entry.0))?)?;
    items.clear();
    items.extend(order.into_iter().map(|at| placed[at as usize].1));
    Ok(())
}
