//! The fields that need no search: constants, callbacks, grids and values at points.

use std::collections::BTreeMap;

use super::SizeField;
use crate::error::{Result, refuse};
use crate::memory;
use crate::mesh::{AnyLocator, Background};
use crate::options::{Grid, SizeFn};
use crate::watch;

/// Constants: one for everywhere, and others by marker.
#[derive(Default)]
pub(super) struct ByMarker {
    pub(super) everywhere: f64,
    pub(super) regions: BTreeMap<i32, f64>,
    pub(super) constraints: BTreeMap<i32, f64>,
}

impl SizeField for ByMarker {
    fn varies(&self) -> bool {
        false
    }

    fn in_region(&self, marker: i32) -> f64 {
        self.regions.get(&marker).map_or(self.everywhere, |size| size.min(self.everywhere))
    }

    fn on_constraint(&self, marker: i32) -> f64 {
        self.constraints.get(&marker).map_or(self.everywhere, |size| size.min(self.everywhere))
    }
}

/// The caller's function, with its answers checked, and whether it is thread-safe.
pub(super) struct Callback<'a>(pub(super) &'a SizeFn, pub(super) bool);

impl SizeField for Callback<'_> {
    fn is_concurrent(&self) -> bool {
        self.1
    }

    fn lower(&self, dimension: usize, points: &[f64], sizes: &mut [f64]) -> Result<()> {
        let mut answers = memory::filled(sizes.len(), f64::NAN)?;
        (self.0)(dimension, points, &mut answers)?;
        for ((size, answer), point) in sizes.iter_mut().zip(answers).zip(points.chunks_exact(dimension)) {
            if answer.is_nan() || answer <= 0.0 {
                refuse!(
                    Callback,
                    "the size function gave {answer} at {point:?}; it must give a positive size for every point"
                );
            }
            *size = size.min(answer);
        }
        Ok(())
    }
}

impl SizeField for &Grid {
    fn lower(&self, dimension: usize, points: &[f64], sizes: &mut [f64]) -> Result<()> {
        for (size, point) in sizes.iter_mut().zip(points.chunks_exact(dimension)) {
            // The nodes around the point and their weights, doubled axis by axis.
            let (mut nodes, mut stride) = ([(0, 1.0); 8], 1);
            for (axis, x) in point.iter().enumerate() {
                let last = self.counts[axis] - 1;
                let position = ((x - self.origin[axis]) / self.spacing[axis]).clamp(0.0, last as f64);
                let (low, fraction) = (position as usize, position.fract());
                for at in 0..1 << axis {
                    let (node, weight) = nodes[at];
                    nodes[at] = (node + stride * low, weight * (1.0 - fraction));
                    nodes[at + (1 << axis)] = (node + stride * last.min(low + 1), weight * fraction);
                }
                stride *= last + 1;
            }
            *size = size
                .min(nodes[..1 << dimension].iter().map(|&(node, weight)| weight * self.values[node]).sum());
        }
        Ok(())
    }
}

/// Values at the input's points, linear on each cell of its triangulation.
pub(super) struct AtPoints<'a> {
    background: &'a Background<'a>,
    locator: AnyLocator<'a>,
    sizes: &'a [f64],
}

impl<'a> AtPoints<'a> {
    pub(super) fn new(background: &'a Background<'a>, sizes: &'a [f64]) -> Result<Self> {
        Ok(Self { background, locator: AnyLocator::new(&background.mesh)?, sizes })
    }
}

impl SizeField for AtPoints<'_> {
    /// On a side, the last bit of an answer depends on the cell that the walk came from.
    fn is_concurrent(&self) -> bool {
        false
    }

    fn lower(&self, dimension: usize, points: &[f64], sizes: &mut [f64]) -> Result<()> {
        for (step, (size, point)) in sizes.iter_mut().zip(points.chunks_exact(dimension)).enumerate() {
            watch::tick(16 * step)?;
            *size =
                size.min(self.background.interpolate(self.locator.locate(point)?, |input| self.sizes[input]));
        }
        Ok(())
    }
}
