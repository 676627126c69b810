//! What a locator remembers between its answers.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

use crate::crew;
use crate::error::Result;
use crate::geometry::box_tree::{Bounds, BoxTree};
use crate::geometry::vector::Point3;

/// The steps that any walk may take.
const PATIENCE: usize = 32;

/// The gap to a cell that does not hold a point, if the distance rounds to 0: the cell that does must win.
pub(super) const LEAST_GAP: f64 = f64::MIN_POSITIVE;

/// Where the last walk of a thread ended, and the further steps that its next may take. Those follow the cost
/// of the tree, whose boxes overlap widely where the cells are long and thin.
#[derive(Default)]
#[repr(align(64))]
struct Hint(AtomicUsize, AtomicUsize);

#[derive(Default)]
pub(super) struct Trail {
    tree: OnceLock<BoxTree>,
    planting: Mutex<()>,
    hints: Box<[Hint; 32]>,
}

impl Trail {
    fn hint(&self) -> &Hint {
        &self.hints[crew::seat() % self.hints.len()]
    }

    /// The cell where a walk starts, and how many steps it may take.
    pub(super) fn start(&self) -> (usize, usize) {
        (self.hint().0.load(Relaxed), PATIENCE + self.hint().1.load(Relaxed))
    }

    pub(super) fn remember(&self, cell: usize) {
        self.hint().0.store(cell, Relaxed);
    }

    /// The cell with the least `gap` to a point, by a tree of the cells' `bounds` that is made at first need.
    pub(super) fn search(
        &self,
        point: Point3,
        bounds: impl Iterator<Item = Bounds>,
        gap: impl Fn(usize) -> f64,
    ) -> Result<usize> {
        let tree = match self.tree.get().ok_or_else(|| self.planting.lock()) {
            Ok(tree) => tree,
            Err(_lock) => match self.tree.get() {
                Some(tree) => tree,
                None => BoxTree::new(bounds).map(|tree| self.tree.get_or_init(|| tree))?,
            },
        };
        let (mut best, mut visits) = ((f64::INFINITY, 0), 0);
        tree.search(point, f64::INFINITY, |cell| {
            let gap = gap(cell);
            (best, visits) = (if gap < best.0 { (gap, cell) } else { best }, visits + 1);
            gap
        });
        self.hint().1.store(4 * visits, Relaxed);
        Ok(best.1)
    }
}
