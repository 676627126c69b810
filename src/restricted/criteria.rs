//! The bounds on a sampled surface, in kernel units.

use rustc_hash::FxHashMap;

use super::oracle::{Oracle, Patch};
use crate::error::Result;
use crate::geometry::frame::Frame;
use crate::geometry::vector::{Point3, distance_squared, dot, larger, normal, smaller};
use crate::size::{SizeField, Sizing, sizes_at};

/// The longest edge that sampling and improvement leave, in sizes; a margin below what is promised.
pub(super) const LONGEST_WORKING_EDGE: f64 = 1.55;
/// Under a bound on area, the aim is this share of it.
const AREA_SHARE: f64 = 0.72;

pub(crate) struct Criteria<'a> {
    pub(crate) frame: Frame,
    pub(crate) sizing: Sizing<'a>,
    /// The size where nothing asks for one.
    pub(super) coarsest: f64,
    /// Sizes that the regions next to some patches ask for.
    pub(super) by_patch: FxHashMap<Patch, f64>,
    /// For each marker that has one, a bound on area in the caller's units; and the bound for all.
    pub(super) area_limits: (&'a [(i32, f64)], f64),
    pub(super) distance: f64,
    /// The squared sine of `min_angle`.
    pub(crate) sine_squared: f64,
}

/// The bounds that hold throughout a patch.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// The edge length to aim at.
    pub(crate) size: f64,
    /// Twice the largest area.
    pub(crate) content: f64,
}

impl Criteria<'_> {
    pub(crate) fn limits(&self, oracle: &dyn Oracle, patch: Patch) -> Limits {
        let (marker, (by_marker, everywhere), inward) =
            (oracle.marker(patch), self.area_limits, self.frame.inward);
        let own = by_marker
            .binary_search_by_key(&marker, |limit| limit.0)
            .map_or(f64::INFINITY, |at| by_marker[at].1);
        let content = 2.0 * (1.0 - 1e-10) * own.min(everywhere) * inward * inward;
        let regions = oracle.sides(patch).into_iter().flatten().filter(|&label| label != 0);
        let asked = regions
            .map(|label| self.sizing.in_region(label))
            .fold(self.sizing.on_constraint(marker), f64::min);
        let size = (asked * inward).min((AREA_SHARE * content / 0.75f64.sqrt()).sqrt()).min(self.coarsest);
        Limits { size: self.by_patch.get(&patch).map_or(size, |&other| size.min(other)), content }
    }

    /// The sizes that depend on the place.
    pub(crate) fn sizes_at(&self, points: &[Point3]) -> Result<Vec<f64>> {
        sizes_at(&self.sizing, points, self.frame, self.frame.inward)
    }
}

/// The measures of a triangle in space.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Form {
    /// The squared length of the edge from each corner to the next.
    pub(crate) squares: [f64; 3],
    /// As long as twice the area.
    pub(crate) normal: Point3,
}

impl Form {
    #[inline]
    pub(crate) fn of(corners @ [a, b, c]: [Point3; 3]) -> Self {
        Self {
            squares: [distance_squared(a, b), distance_squared(b, c), distance_squared(c, a)],
            normal: normal(corners),
        }
    }

    #[inline]
    pub(crate) fn shortest_squared(&self) -> f64 {
        self.squares.into_iter().fold(f64::INFINITY, smaller)
    }

    #[inline]
    pub(crate) fn longest_squared(&self) -> f64 {
        self.squares.into_iter().fold(0.0, larger)
    }

    /// The corner at which the shortest edge starts.
    pub(crate) fn shortest_edge(&self) -> usize {
        (1..3).fold(0, |best, at| if self.squares[at] < self.squares[best] { at } else { best })
    }

    /// The squared circumradius.
    #[inline]
    pub(crate) fn radius_squared(&self) -> f64 {
        self.squares[0] * self.squares[1] / (4.0 * dot(self.normal, self.normal)) * self.squares[2]
    }

    /// The squared sine of the smallest angle.
    #[inline]
    pub(crate) fn sine_squared(&self) -> f64 {
        larger(0.25 * self.shortest_squared() / self.radius_squared(), 0.0)
    }

    /// The area-length ratio.
    #[inline]
    pub(crate) fn shape(&self) -> f64 {
        12f64.sqrt() * dot(self.normal, self.normal).sqrt() / self.squares.iter().sum::<f64>()
    }

    /// Whether it breaks a hard bound, where the size is this.
    #[inline]
    pub(crate) fn breaks(&self, size: f64, content: f64) -> bool {
        self.longest_squared() > (LONGEST_WORKING_EDGE * size).powi(2)
            || dot(self.normal, self.normal) > content * content
    }
}
