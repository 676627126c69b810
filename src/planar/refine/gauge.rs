//! Judging one cell: whether it is bad, and how soon its turn comes.

use crate::geometry::triangle::Shape;
use crate::geometry::vector::smaller;
use crate::planar::criteria::Limits;

/// A cell is large if its circumradius is over this many sizes (Engwirda's 4/3 over √3)...
const LARGEST_RADIUS: f64 = 0.77;
/// ...and its longest edge is over this many, which spares small flat cells.
const LARGEST_EDGE: f64 = 1.33;
/// A side belongs to the front if its squared length is within this factor of the target's.
const FRONT: f64 = 2.0;
/// How far a side's squared length may be from the target's, relatively, to go first or second on
/// the front: where the size is constant, and where it varies.
const EXACT_FITS: [f64; 2] = [1e-3, 1e-3];
const LOOSE_FITS: [f64; 2] = [0.1, 0.3];

/// Why a cell is refined, in rising order of force.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Need {
    Angle,
    Size,
    Area,
}

/// The bounds at one place, in the form in which cells are compared with them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gauge {
    twice_area: f64,
    size_squared: f64,
    target_squared: f64,
    sine_squared: f64,
    fits: [f64; 2],
}

impl Gauge {
    /// The gauge of a region.
    #[inline(always)]
    pub(super) fn new(limits: &Limits, sine_squared: f64) -> Self {
        let (size_squared, target_squared) = (limits.size * limits.size, limits.target * limits.target);
        Self { twice_area: limits.twice_area, size_squared, target_squared, sine_squared, fits: EXACT_FITS }
    }

    /// The gauge where a size that varies has these values in a cell, and on its shortest side.
    #[inline(always)]
    pub(super) fn within(self, in_cell: f64, on_base: f64) -> Self {
        Self {
            size_squared: smaller(self.size_squared, in_cell * in_cell),
            target_squared: smaller(self.target_squared, on_base * on_base),
            fits: if on_base * on_base < self.target_squared { LOOSE_FITS } else { self.fits },
            ..self
        }
    }

    /// What a cell needs, if it is bad.
    #[inline(always)]
    pub(super) fn need(&self, shape: &Shape) -> Option<Need> {
        if shape.twice_area > self.twice_area {
            Some(Need::Area)
        } else if self.is_large(shape) {
            Some(Need::Size)
        } else {
            shape.is_skinny(self.sine_squared).then_some(Need::Angle)
        }
    }

    /// Whether a cell has a need. Each is as good as random, so nothing here branches.
    #[inline(always)]
    pub(super) fn is_bad(&self, shape: &Shape) -> bool {
        (shape.twice_area > self.twice_area) | self.is_large(shape) | shape.is_skinny(self.sine_squared)
    }

    #[inline(always)]
    fn is_large(&self, shape: &Shape) -> bool {
        let ([a, b, c], long) = (shape.sides_squared, LARGEST_EDGE * LARGEST_EDGE * self.size_squared);
        ((a > long) | (b > long) | (c > long))
            & (a * b * c > (2.0 * LARGEST_RADIUS).powi(2) * self.size_squared * shape.twice_area.powi(2))
    }

    /// Whether a cell has a side that is short enough for the front to advance from.
    #[inline(always)]
    pub(super) fn is_on_front(&self, shape: &Shape) -> bool {
        shape.shortest_squared() <= FRONT * self.target_squared
    }

    /// The place in the queue of a cell whose shortest side is a wall: ahead of the front.
    pub(super) fn rank_on_wall(&self, shape: &Shape) -> f64 {
        smaller(shape.shortest_squared(), 0.35 * self.target_squared)
    }

    /// The place in the queue of a cell on the front, as a squared length.
    ///
    /// Short sides go first, and then those that fit the target best. An ideal cell has ideal
    /// sides, so a lattice grows from it until it meets another, and only then are the seams closed.
    #[inline(always)]
    pub(super) fn rank_on_front(&self, shape: &Shape) -> f64 {
        let misfit = (shape.shortest_squared() - self.target_squared).abs();
        let [close, fair] =
            [misfit < self.fits[0] * self.target_squared, misfit < self.fits[1] * self.target_squared];
        let share = [1.0, 0.7, 1.0 / FRONT][usize::from(close) + usize::from(fair)];
        if FRONT * shape.shortest_squared() < self.target_squared {
            shape.shortest_squared()
        } else {
            share * self.target_squared
        }
    }
}
