//! Sorting of arrays that grow with the input, in steps between which a call can be cancelled.

use std::cmp::Ordering;

use crate::error::Result;
use crate::{memory, watch};

/// The most items that are sorted in one step.
const STEP: usize = 1 << 16;

/// Equal items end up in any order, though the same on every run.
pub(crate) fn sort_by<T>(items: &mut [T], order: impl Fn(&T, &T) -> Ordering + Copy) -> Result<()> {
    if items.len() <= STEP {
        items.sort_unstable_by(order);
    } else if !items.is_sorted_by(|a, b| order(a, b).is_le()) {
        let (low, _, high) = items.select_nth_unstable_by(items.len() / 2, order);
        for half in [low, high] {
            watch::beat()?;
            sort_by(half, order)?;
        }
    }
    Ok(())
}

pub(crate) fn sort<T: Ord>(items: &mut [T]) -> Result<()> {
    sort_by(items, T::cmp)
}

pub(crate) fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) -> Result<()> {
    sort_by(items, |a, b| key(a).cmp(&key(b)))
}

/// Items with equal keys keep their order.
pub(crate) fn sort_stably<T: Copy, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) -> Result<()> {
    let mut ranked = memory::collect(items.iter().copied().enumerate())?;
    sort_by_key(&mut ranked, |(rank, item)| (key(item), *rank))?;
    items.iter_mut().zip(ranked).for_each(|(slot, (_, item))| *slot = item);
    Ok(())
}

#[test]
fn long_arrays_are_sorted_as_short_ones_are() {
    let mut items = Vec::from_iter((0..3 * STEP).map(|at| (at * 7919 % 1000, at)));
    let mut expected = items.clone();
    expected.sort_unstable();
    sort_stably(&mut items, |item| item.0).unwrap();
    assert!(items == expected);
}
