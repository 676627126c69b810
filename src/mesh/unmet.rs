//! The bounds that a cell can miss, and why.

/// A bound that a cell can miss.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Bound {
    /// `min_angle`.
    Angle = 0,
    /// An edge is longer than 1.7 times the size at its midpoint.
    Size = 1,
    /// `max_area`, or the limit of a region, a cell or a facet. In three dimensions, the cell is the
    /// tetrahedron behind the constrained triangle that is too large.
    Area = 2,
    /// `max_volume`, or the limit of a region or a cell.
    Volume = 3,
    /// `radius_edge`.
    RadiusEdge = 4,
    /// `distance`. In a mesh of tetrahedra, the cell is one behind the triangle that is too far.
    Distance = 5,
    /// The sampled surface lacks the input's topology here, or one of its creases.
    Topology = 6,
    /// A positive Jacobian. The cell was made straighter to have one, so its nodes are off the curve or surface.
    Jacobian = 7,
    /// The largest angle that `method=overlay_stitch` promises.
    MaxAngle = 8,
    /// Under `method=force`, a point of the cell has not come to rest.
    Equilibrium = 9,
    /// Decimation stopped above `target_points`. The smallest triangle stands for the mesh.
    TargetPoints = 10,
}

/// Why a cell misses a bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// Two constraints meet at a small angle.
    SharpCorner = 0,
    /// Meeting the bound would split a constraint, and `preserve_boundary` forbids that.
    PreservedBoundary = 1,
    /// The cell is too small to split in double precision.
    Precision = 2,
    /// Meeting the bound would take more than `max_points`.
    MaxPoints = 3,
    /// Refinement did not converge, as for too high a `min_angle` or too low a `radius_edge`.
    Unreachable = 4,
    /// Two constraints run side by side, too near for well-shaped cells to fill the gap.
    NarrowGap = 5,
    /// The input's surface passes through itself.
    SelfIntersection = 6,
    /// Meeting the bound would put a point too near the triangles of a sampled surface.
    SampledSurface = 7,
    /// `time_limit` stopped the work.
    TimeLimit = 8,
    /// The mesh that the call was given missed the bound here, and the call was not to mend that.
    Inherited = 9,
    /// `max_iterations` stopped the work.
    MaxIterations = 10,
    /// The grid of `method=nonobtuse` is too coarse for the surface here.
    CoarseGrid = 11,
}

impl Bound {
    /// By number.
    pub(crate) const ALL: [Self; 11] = [
        Self::Angle,
        Self::Size,
        Self::Area,
        Self::Volume,
        Self::RadiusEdge,
        Self::Distance,
        Self::Topology,
        Self::Jacobian,
        Self::MaxAngle,
        Self::Equilibrium,
        Self::TargetPoints,
    ];

    /// The name in reports, such as `radius_edge`.
    pub fn name(self) -> &'static str {
        [
            "angle",
            "size",
            "area",
            "volume",
            "radius_edge",
            "distance",
            "topology",
            "jacobian",
            "max_angle",
            "equilibrium",
            "target_points",
        ][self as usize]
    }
}

impl Cause {
    /// By number.
    pub(crate) const ALL: [Self; 12] = [
        Self::SharpCorner,
        Self::PreservedBoundary,
        Self::Precision,
        Self::MaxPoints,
        Self::Unreachable,
        Self::NarrowGap,
        Self::SelfIntersection,
        Self::SampledSurface,
        Self::TimeLimit,
        Self::Inherited,
        Self::MaxIterations,
        Self::CoarseGrid,
    ];

    /// The name in reports, such as `sharp_corner`.
    pub fn name(self) -> &'static str {
        [
            "sharp_corner",
            "preserved_boundary",
            "precision",
            "max_points",
            "unreachable",
            "narrow_gap",
            "self_intersection",
            "sampled_surface",
            "time_limit",
            "inherited",
            "max_iterations",
            "coarse_grid",
        ][self as usize]
    }

    /// Whether the input itself forces the cell, which leaves the mesh complete.
    pub fn is_forced(self) -> bool {
        matches!(
            self,
            Self::SharpCorner
                | Self::PreservedBoundary
                | Self::NarrowGap
                | Self::SampledSurface
                | Self::Inherited
        )
    }

    pub(super) fn explanation(self, bound: Bound) -> &'static str {
        match self {
            Self::SharpCorner => "forced by sharp corners of the input",
            Self::PreservedBoundary => "forced by preserve_boundary",
            Self::NarrowGap => "forced by narrow gaps of the input",
            Self::SelfIntersection => "where the input passes through itself",
            Self::SampledSurface => "forced by the triangles of the surface",
            Self::Inherited => "as in the mesh that was given",
            Self::Precision => "at the limit of precision",
            Self::MaxPoints => "for want of points; raise max_points",
            Self::TimeLimit => "for want of time; raise time_limit",
            Self::MaxIterations => "for want of steps; raise max_iterations",
            Self::CoarseGrid => "as the grid is too coarse there; ask for a smaller size",
            Self::Unreachable => match bound {
                Bound::TargetPoints => {
                    "as no more edges can collapse; raise target_points, or distance if it is set"
                }
                Bound::MaxAngle | Bound::Equilibrium => "as the method did not converge; try another",
                Bound::Angle => "as refinement did not converge; lower min_angle",
                Bound::RadiusEdge => "as refinement did not converge; raise radius_edge",
                Bound::Size => "as refinement did not converge; ask for larger sizes",
                Bound::Area => "as refinement did not converge; allow larger areas",
                Bound::Volume => "as refinement did not converge; allow larger volumes",
                Bound::Jacobian => {
                    "even after untangling, and so stray from the geometry; ask for smaller sizes there"
                }
                Bound::Distance | Bound::Topology => {
                    "as refinement did not converge at a sharp edge or a thin part; lower feature_angle, or give the creases"
                }
            },
        }
    }
}

/// A cell that misses a bound. A cell that misses several is listed once for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unmet {
    /// The index of the cell, from 0.
    pub cell: u32,
    /// The bound that it misses.
    pub bound: Bound,
    /// Why.
    pub cause: Cause,
}
