//! The enumerations of the Rust API as numbers. A number, once released, keeps its meaning.

use super::status::{Outcome, fail};
use crate::{
    Basis, Bound, Cause, CellClass, DefectKind, Kind, Material, Measure, Numbering, Severity, Source,
    Transfer,
};

/// Kind: points.
pub const CIRCUM_POINTS: i32 = 0;
/// Kind: segments, with two nodes.
pub const CIRCUM_SEGMENTS: i32 = 1;
/// Kind: triangles, with three nodes.
pub const CIRCUM_TRIANGLES: i32 = 2;
/// Kind: tetrahedra, with four nodes.
pub const CIRCUM_TETRAHEDRA: i32 = 3;
/// Kind: quadrilaterals, with four nodes in the order of their border.
pub const CIRCUM_QUADRILATERALS: i32 = 4;
/// Kind: hexahedra, with eight nodes: a face, counter-clockwise from inside, and the node over each of its own.
pub const CIRCUM_HEXAHEDRA: i32 = 5;
/// Kind: prisms, with six nodes: a triangle, counter-clockwise from inside, and the node over each of its own.
pub const CIRCUM_PRISMS: i32 = 6;
/// Kind: pyramids, with five nodes: the base, counter-clockwise from inside, and the apex.
pub const CIRCUM_PYRAMIDS: i32 = 7;

/// Basis: each element passes through its nodes.
pub const CIRCUM_BASIS_LAGRANGE: i32 = 0;
/// Basis: the nodes are the control points of rational Bezier elements, and have weights.
pub const CIRCUM_BASIS_BEZIER: i32 = 1;

/// Material of a layer: it displaces dielectrics, its surface has its marker, and it forms nets.
pub const CIRCUM_MATERIAL_CONDUCTOR: i32 = 0;
/// Material of a layer: it has a marker in its cells only.
pub const CIRCUM_MATERIAL_DIELECTRIC: i32 = 1;

/// Measure: a cell's smallest angle or dihedral angle, in degrees.
pub const CIRCUM_MEASURE_MIN_ANGLE: i32 = 0;
/// Measure: a cell's largest angle or dihedral angle, in degrees.
pub const CIRCUM_MEASURE_MAX_ANGLE: i32 = 1;
/// Measure: the area-length or volume-length ratio, which is 1 for a regular cell and 0 for a flat one.
pub const CIRCUM_MEASURE_SHAPE: i32 = 2;
/// Measure: the area of a triangle or a quadrilateral.
pub const CIRCUM_MEASURE_AREA: i32 = 3;
/// Measure: a solid cell's volume.
pub const CIRCUM_MEASURE_VOLUME: i32 = 4;
/// Measure: the inradius over the circumradius, times the dimension, which is 1 for a regular cell.
pub const CIRCUM_MEASURE_RADIUS_RATIO: i32 = 5;
/// Measure: the circumradius over the shortest edge.
pub const CIRCUM_MEASURE_RADIUS_EDGE: i32 = 6;
/// Measure: a tetrahedron's smallest solid angle, in steradians.
pub const CIRCUM_MEASURE_MIN_SOLID_ANGLE: i32 = 7;
/// Measure: the bound of `circum_mesh_copy_scaled_jacobians`. The other measures see only the corners.
pub const CIRCUM_MEASURE_SCALED_JACOBIAN: i32 = 8;

/// Class of a bad tetrahedron: flat, with its corners around a quadrilateral.
pub const CIRCUM_CLASS_SLIVER: i32 = 0;
/// Class of a bad tetrahedron: its corners lie near one line.
pub const CIRCUM_CLASS_NEEDLE: i32 = 1;
/// Class of a bad tetrahedron: flat, with a short edge.
pub const CIRCUM_CLASS_WEDGE: i32 = 2;
/// Class of a bad tetrahedron: flat, with one corner over the inside of the largest face.
pub const CIRCUM_CLASS_CAP: i32 = 3;

/// Bound: `min_angle`, in the plane or on a sampled surface.
pub const CIRCUM_BOUND_ANGLE: i32 = 0;
/// Bound: no edge is longer than 1.7 times the size at its midpoint.
pub const CIRCUM_BOUND_SIZE: i32 = 1;
/// Bound: `max_area`, or the limit of a planar region, a planar cell or a facet. In three dimensions,
/// the cell is a tetrahedron beside the constrained triangle that is too large.
pub const CIRCUM_BOUND_AREA: i32 = 2;
/// Bound: `max_volume`, or the limit of a region or a cell.
pub const CIRCUM_BOUND_VOLUME: i32 = 3;
/// Bound: `radius_edge`. Improvement trades this ratio for better angles, so unless `improve` is 0, it
/// is listed only where refinement gave up.
pub const CIRCUM_BOUND_RADIUS_EDGE: i32 = 4;
/// Bound: `distance`. In a mesh of tetrahedra, the cell is one behind the triangle that is too far.
pub const CIRCUM_BOUND_DISTANCE: i32 = 5;
/// Bound: the sampled surface lacks the input's topology, or one of its creases.
pub const CIRCUM_BOUND_TOPOLOGY: i32 = 6;
/// Bound: a positive Jacobian. The cell was made straighter to have one, so its nodes are off the geometry.
pub const CIRCUM_BOUND_JACOBIAN: i32 = 7;
/// Bound: the largest angle that `method=overlay_stitch` promises.
pub const CIRCUM_BOUND_MAX_ANGLE: i32 = 8;
/// Bound: under `method=force`, a point of the cell has not come to rest.
pub const CIRCUM_BOUND_EQUILIBRIUM: i32 = 9;
/// Bound: decimation stopped above `target_points`. The smallest triangle stands for the mesh.
pub const CIRCUM_BOUND_TARGET_POINTS: i32 = 10;

/// Cause: two constraints meet at a small angle.
pub const CIRCUM_CAUSE_SHARP_CORNER: i32 = 0;
/// Cause: meeting the bound would split a constraint, and `preserve_boundary` forbids that.
pub const CIRCUM_CAUSE_PRESERVED_BOUNDARY: i32 = 1;
/// Cause: the cell is too small to split in double precision.
pub const CIRCUM_CAUSE_PRECISION: i32 = 2;
/// Cause: meeting the bound would take more than `max_points`.
pub const CIRCUM_CAUSE_MAX_POINTS: i32 = 3;
/// Cause: refinement did not converge, as for too high a `min_angle` or too low a `radius_edge`.
pub const CIRCUM_CAUSE_UNREACHABLE: i32 = 4;
/// Cause: two constraints run side by side, too near for well-shaped cells to fill the gap.
pub const CIRCUM_CAUSE_NARROW_GAP: i32 = 5;
/// Cause: the input's surface passes through itself.
pub const CIRCUM_CAUSE_SELF_INTERSECTION: i32 = 6;
/// Cause: meeting the bound would put a point too near the triangles of a sampled surface.
pub const CIRCUM_CAUSE_SAMPLED_SURFACE: i32 = 7;
/// Cause: `time_limit` stopped the work.
pub const CIRCUM_CAUSE_TIME_LIMIT: i32 = 8;
/// Cause: the mesh that the call was given missed the bound here, and the call was not to mend that.
pub const CIRCUM_CAUSE_INHERITED: i32 = 9;
/// Cause: `max_iterations` stopped the work.
pub const CIRCUM_CAUSE_MAX_ITERATIONS: i32 = 10;
/// Cause: the grid of `method=nonobtuse` is too coarse for the surface here.
pub const CIRCUM_CAUSE_COARSE_GRID: i32 = 11;

/// Source: a domain's points.
pub const CIRCUM_SOURCE_POINT: i32 = 0;
/// Source: a domain's segments.
pub const CIRCUM_SOURCE_SEGMENT: i32 = 1;
/// Source: a domain's triangles.
pub const CIRCUM_SOURCE_TRIANGLE: i32 = 2;
/// Source: a domain's polygonal facets.
pub const CIRCUM_SOURCE_FACET: i32 = 3;
/// Source: a domain's curves.
pub const CIRCUM_SOURCE_CURVE: i32 = 4;
/// Source: a domain's hole seeds.
pub const CIRCUM_SOURCE_HOLE: i32 = 5;
/// Source: a domain's region seeds.
pub const CIRCUM_SOURCE_REGION: i32 = 6;

/// Severity: meshing deals with the defect by itself.
pub const CIRCUM_SEVERITY_MENDED: i32 = 0;
/// Severity: the domain is meshed as it is, which may not be what was meant, or may take tiny or poor cells.
pub const CIRCUM_SEVERITY_SUSPECT: i32 = 1;
/// Severity: meshing is refused.
pub const CIRCUM_SEVERITY_FATAL: i32 = 2;

/// Defect: in space, two items meet other than in shared points and edges, or the sides of one facet cross.
pub const CIRCUM_DEFECT_INTERSECTION: i32 = 0;
/// Defect: in space, some connected edges have one facet each: the rim of a hole in a surface, or of a
/// crack. The size is their length.
pub const CIRCUM_DEFECT_OPENING: i32 = 1;
/// Defect: in the plane, only one segment or curve ends at a point.
pub const CIRCUM_DEFECT_OPEN_END: i32 = 2;
/// Defect: two things come within `tolerance` of each other, and are farther apart all around. The size is
/// their distance.
pub const CIRCUM_DEFECT_GAP: i32 = 3;
/// Defect: in the plane, an open end is within `tolerance` of the junction that it has passed. The size is
/// the length between them.
pub const CIRCUM_DEFECT_OVERSHOOT: i32 = 4;
/// Defect: a whole enclosed part is thinner than `tolerance`, as where neighbours overlap or stand apart.
/// The size is its mean width.
pub const CIRCUM_DEFECT_THIN_PART: i32 = 5;
/// Defect: two constraints run side by side, within `tolerance` of each other. The size is the least
/// thickness.
pub const CIRCUM_DEFECT_THIN_LAYER: i32 = 6;
/// Defect: the ends of an edge are within `tolerance` of each other, or those of each of some connected
/// ones. The size is the least length.
pub const CIRCUM_DEFECT_SHORT_EDGE: i32 = 7;
/// Defect: segments or curves in the plane, or facets in space, meet at under 10 degrees with the mesh
/// between them. The size is the angle.
pub const CIRCUM_DEFECT_SHARP_ANGLE: i32 = 8;
/// Defect: some connected edges have three or more facets each, as they should where materials meet. The
/// size is their length.
pub const CIRCUM_DEFECT_NON_MANIFOLD_EDGE: i32 = 9;
/// Defect: surfaces touch in just a point.
pub const CIRCUM_DEFECT_PINCHED_POINT: i32 = 10;
/// Defect: some connected constraints, or a point, lie outside the mesh and are left out.
pub const CIRCUM_DEFECT_STRAY_ITEM: i32 = 11;
/// Defect: a seed lies outside all that would be meshed without seeds.
pub const CIRCUM_DEFECT_STRAY_SEED: i32 = 12;
/// Defect: a region seed shares its part with a hole seed, or with a later one of another marker.
pub const CIRCUM_DEFECT_SEED_CONFLICT: i32 = 13;
/// Defect: a seed lies on a constraint, so it may count for either side.
pub const CIRCUM_DEFECT_AMBIGUOUS_SEED: i32 = 14;
/// Defect: in the plane, two segments or curves cross.
pub const CIRCUM_DEFECT_CROSSING: i32 = 15;
/// Defect: in the plane, two segments or curves share a stretch.
pub const CIRCUM_DEFECT_OVERLAP: i32 = 16;
/// Defect: a point or an end lies inside an item that does not list it.
pub const CIRCUM_DEFECT_JUNCTION: i32 = 17;
/// Defect: in space, a point on an open edge is within `weld` of an earlier one. The size is their
/// distance.
pub const CIRCUM_DEFECT_WELDED_POINT: i32 = 18;
/// Defect: a point has the place of an earlier one.
pub const CIRCUM_DEFECT_REPEATED_POINT: i32 = 19;
/// Defect: a segment, a triangle or a facet has the corners of another.
pub const CIRCUM_DEFECT_REPEATED_ITEM: i32 = 20;
/// Defect: an item has no length, or no area.
pub const CIRCUM_DEFECT_DEGENERATE_ITEM: i32 = 21;
/// Defect: some connected facets face against the rest of their surface, or the surface has only one side.
pub const CIRCUM_DEFECT_FLIPPED_PATCH: i32 = 22;

/// Transfer: values at points, linear on each cell. The banks of a slit keep their own.
pub const CIRCUM_TRANSFER_POINTS: i32 = 0;
/// Transfer: values of cells. A cell takes those of the cell under its centroid.
pub const CIRCUM_TRANSFER_CELLS: i32 = 1;
/// Transfer: values of cells in the plane. A cell takes their mean over the part of it that the source
/// covers, so the integral is kept where both meshes cover the same area.
pub const CIRCUM_TRANSFER_CELLS_CONSERVATIVE: i32 = 2;

/// Numbering: reverse Cuthill-McKee, for a small bandwidth and profile.
pub const CIRCUM_NUMBERING_REVERSE_CUTHILL_MCKEE: i32 = 0;
/// Numbering: along a Hilbert curve, for the cache and for cutting into compact parts.
pub const CIRCUM_NUMBERING_HILBERT: i32 = 1;

/// Colouring: by the marker of each cell.
pub const CIRCUM_COLOUR_REGION: i32 = 0;
/// Colouring: by the quality of each cell.
pub const CIRCUM_COLOUR_QUALITY: i32 = 1;
/// Colouring: by one given value for each point.
pub const CIRCUM_COLOUR_POINT_FIELD: i32 = 2;
/// Colouring: by one given value for each cell.
pub const CIRCUM_COLOUR_CELL_FIELD: i32 = 3;
/// Colouring: by the kind of each cell.
pub const CIRCUM_COLOUR_KIND: i32 = 4;

/// Cut: a picture leaves out the nearer half of a mesh, or of a domain that has seeds.
pub const CIRCUM_CUT_AUTOMATIC: i32 = 0;
/// Cut: a picture leaves out nothing.
pub const CIRCUM_CUT_NONE: i32 = 1;
/// Cut: a picture leaves out the viewer's side of the plane a x + b y + c z = d, given as a, b, c, d.
pub const CIRCUM_CUT_PLANE: i32 = 2;

/// Reference field: the option's name, such as "min_angle".
pub const CIRCUM_REFERENCE_NAME: i32 = 0;
/// Reference field: what the option does, in one line.
pub const CIRCUM_REFERENCE_HELP: i32 = 1;
/// Reference field: the default; empty if the option is off until it is set.
pub const CIRCUM_REFERENCE_DEFAULT: i32 = 2;
/// Reference field: the values that the option takes, in words.
pub const CIRCUM_REFERENCE_RANGE: i32 = 3;
/// Reference field: the words that the option takes, between spaces; empty if it takes a number.
pub const CIRCUM_REFERENCE_CHOICES: i32 = 4;

/// An enumeration that crosses the ABI.
pub(super) trait Coded: Sized {
    fn code(self) -> i32;
    fn decode(code: i32) -> Outcome<Self>;
}

/// The match in `code` is exhaustive, so a new variant does not compile until it has a constant.
macro_rules! coded {
    ($type:ident, $argument:literal, $($variant:ident = $constant:ident),*) => {
        impl Coded for $type {
            fn code(self) -> i32 {
                match self {
                    $(Self::$variant => $constant),*
                }
            }

            fn decode(code: i32) -> Outcome<Self> {
                match code {
                    $($constant => Ok(Self::$variant),)*
                    _ => {
                        let known = [$(stringify!($constant)),*].join(", ");
                        fail!(CIRCUM_ERROR_ARGUMENT, "{} is {code}; it must be one of {known}", $argument)
                    }
                }
            }
        }
    };
}

coded! {
    Kind, "kind",
    Points = CIRCUM_POINTS,
    Segments = CIRCUM_SEGMENTS,
    Triangles = CIRCUM_TRIANGLES,
    Tetrahedra = CIRCUM_TETRAHEDRA,
    Quadrilaterals = CIRCUM_QUADRILATERALS,
    Hexahedra = CIRCUM_HEXAHEDRA,
    Prisms = CIRCUM_PRISMS,
    Pyramids = CIRCUM_PYRAMIDS
}

coded! {
    Basis, "basis",
    Lagrange = CIRCUM_BASIS_LAGRANGE,
    Bezier = CIRCUM_BASIS_BEZIER
}

coded! {
    Material, "material",
    Conductor = CIRCUM_MATERIAL_CONDUCTOR,
    Dielectric = CIRCUM_MATERIAL_DIELECTRIC
}

coded! {
    Measure, "measure",
    MinAngle = CIRCUM_MEASURE_MIN_ANGLE,
    MaxAngle = CIRCUM_MEASURE_MAX_ANGLE,
    Shape = CIRCUM_MEASURE_SHAPE,
    Area = CIRCUM_MEASURE_AREA,
    Volume = CIRCUM_MEASURE_VOLUME,
    RadiusRatio = CIRCUM_MEASURE_RADIUS_RATIO,
    RadiusEdge = CIRCUM_MEASURE_RADIUS_EDGE,
    MinSolidAngle = CIRCUM_MEASURE_MIN_SOLID_ANGLE,
    ScaledJacobian = CIRCUM_MEASURE_SCALED_JACOBIAN
}

coded! {
    CellClass, "cell_class",
    Sliver = CIRCUM_CLASS_SLIVER,
    Needle = CIRCUM_CLASS_NEEDLE,
    Wedge = CIRCUM_CLASS_WEDGE,
    Cap = CIRCUM_CLASS_CAP
}

coded! {
    Bound, "bound",
    Angle = CIRCUM_BOUND_ANGLE,
    Size = CIRCUM_BOUND_SIZE,
    Area = CIRCUM_BOUND_AREA,
    Volume = CIRCUM_BOUND_VOLUME,
    RadiusEdge = CIRCUM_BOUND_RADIUS_EDGE,
    Distance = CIRCUM_BOUND_DISTANCE,
    Topology = CIRCUM_BOUND_TOPOLOGY,
    Jacobian = CIRCUM_BOUND_JACOBIAN,
    MaxAngle = CIRCUM_BOUND_MAX_ANGLE,
    Equilibrium = CIRCUM_BOUND_EQUILIBRIUM,
    TargetPoints = CIRCUM_BOUND_TARGET_POINTS
}

coded! {
    Cause, "cause",
    SharpCorner = CIRCUM_CAUSE_SHARP_CORNER,
    PreservedBoundary = CIRCUM_CAUSE_PRESERVED_BOUNDARY,
    Precision = CIRCUM_CAUSE_PRECISION,
    MaxPoints = CIRCUM_CAUSE_MAX_POINTS,
    Unreachable = CIRCUM_CAUSE_UNREACHABLE,
    NarrowGap = CIRCUM_CAUSE_NARROW_GAP,
    SelfIntersection = CIRCUM_CAUSE_SELF_INTERSECTION,
    SampledSurface = CIRCUM_CAUSE_SAMPLED_SURFACE,
    TimeLimit = CIRCUM_CAUSE_TIME_LIMIT,
    Inherited = CIRCUM_CAUSE_INHERITED,
    MaxIterations = CIRCUM_CAUSE_MAX_ITERATIONS,
    CoarseGrid = CIRCUM_CAUSE_COARSE_GRID
}

coded! {
    Source, "source",
    Point = CIRCUM_SOURCE_POINT,
    Segment = CIRCUM_SOURCE_SEGMENT,
    Triangle = CIRCUM_SOURCE_TRIANGLE,
    Facet = CIRCUM_SOURCE_FACET,
    Curve = CIRCUM_SOURCE_CURVE,
    Hole = CIRCUM_SOURCE_HOLE,
    Region = CIRCUM_SOURCE_REGION
}

coded! {
    Severity, "severity",
    Mended = CIRCUM_SEVERITY_MENDED,
    Suspect = CIRCUM_SEVERITY_SUSPECT,
    Fatal = CIRCUM_SEVERITY_FATAL
}

coded! {
    DefectKind, "defect_kind",
    Intersection = CIRCUM_DEFECT_INTERSECTION,
    Opening = CIRCUM_DEFECT_OPENING,
    OpenEnd = CIRCUM_DEFECT_OPEN_END,
    Gap = CIRCUM_DEFECT_GAP,
    Overshoot = CIRCUM_DEFECT_OVERSHOOT,
    ThinPart = CIRCUM_DEFECT_THIN_PART,
    ThinLayer = CIRCUM_DEFECT_THIN_LAYER,
    ShortEdge = CIRCUM_DEFECT_SHORT_EDGE,
    SharpAngle = CIRCUM_DEFECT_SHARP_ANGLE,
    NonManifoldEdge = CIRCUM_DEFECT_NON_MANIFOLD_EDGE,
    PinchedPoint = CIRCUM_DEFECT_PINCHED_POINT,
    StrayItem = CIRCUM_DEFECT_STRAY_ITEM,
    StraySeed = CIRCUM_DEFECT_STRAY_SEED,
    SeedConflict = CIRCUM_DEFECT_SEED_CONFLICT,
    AmbiguousSeed = CIRCUM_DEFECT_AMBIGUOUS_SEED,
    Crossing = CIRCUM_DEFECT_CROSSING,
    Overlap = CIRCUM_DEFECT_OVERLAP,
    Junction = CIRCUM_DEFECT_JUNCTION,
    WeldedPoint = CIRCUM_DEFECT_WELDED_POINT,
    RepeatedPoint = CIRCUM_DEFECT_REPEATED_POINT,
    RepeatedItem = CIRCUM_DEFECT_REPEATED_ITEM,
    DegenerateItem = CIRCUM_DEFECT_DEGENERATE_ITEM,
    FlippedPatch = CIRCUM_DEFECT_FLIPPED_PATCH
}

coded! {
    Transfer, "method",
    Points = CIRCUM_TRANSFER_POINTS,
    Cells = CIRCUM_TRANSFER_CELLS,
    CellsConservative = CIRCUM_TRANSFER_CELLS_CONSERVATIVE
}

coded! {
    Numbering, "numbering",
    ReverseCuthillMcKee = CIRCUM_NUMBERING_REVERSE_CUTHILL_MCKEE,
    Hilbert = CIRCUM_NUMBERING_HILBERT
}

/// A kind whose items have nodes.
pub(super) fn element_kind(code: i32) -> Outcome<Kind> {
    if code == CIRCUM_POINTS {
        fail!(
            CIRCUM_ERROR_ARGUMENT,
            "kind is CIRCUM_POINTS, but points have no nodes; use the call for points"
        );
    }
    Kind::decode(code)
}

/// The named markers of one kind.
pub(super) fn named_markers<'a>(
    names: impl Iterator<Item = (Kind, i32, &'a str)>,
    kind: i32,
) -> Outcome<Vec<i32>> {
    let kind = Kind::decode(kind)?.simplex();
    Ok(crate::memory::collect(names.filter(|name| name.0 == kind).map(|name| name.1))?)
}
