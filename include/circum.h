/* Circum: a mesh generator for solvers.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 * Generated from src/ffi by `make bindings`; do not edit.
 *
 * Status     A negative status means that nothing was changed, and circum_last_error() says why.
 *            Circum never exits, aborts or prints.
 * Handles    A call that makes a handle takes its address last, and sets it to null on failure.
 *            No handle borrows from another, so any can be destroyed first. Destroying null does
 *            nothing. Null options mean the defaults.
 * Inputs     Arrays are copied. `count` is in items, such as points, whose scalars are interleaved.
 *            Null `markers` mean 0, and an empty array may be null. Strings are terminated UTF-8;
 *            on Unix a path may be any bytes.
 * Outputs    The `copy` calls fill the caller's buffer. `capacity` is in scalars; if it is too small,
 *            they write nothing and return CIRCUM_ERROR_CAPACITY.
 * Text       Text is copied with its terminator, which `capacity` must allow for. `length`, unless
 *            null, gets the number of bytes before the terminator. To get only that, pass a null
 *            `text` and a capacity of 0.
 * Indices    They start from `index_base`, which is 0 or 1, and "none" is index_base - 1. Calls whose
 *            names end in _64 take or give 64-bit indices.
 * Threads    Different handles can be used from different threads at once, and a handle can be shared
 *            by calls that take it as const.
 * Callbacks  They run on the calling thread, in the caller's floating-point environment. They may call
 *            Circum, but not to change or destroy the domain or mesh of the running call. They must
 *            return: no exception or longjmp may leave them.
 */

#ifndef CIRCUM_H
#define CIRCUM_H

#include <stdint.h>

/* The version of this header; circum_version() gives that of the library. */
#define CIRCUM_VERSION_MAJOR 0
#define CIRCUM_VERSION_MINOR 1
#define CIRCUM_VERSION_PATCH 0

/**
 * Kind: points.
 */
#define CIRCUM_POINTS 0

/**
 * Kind: segments, with two nodes.
 */
#define CIRCUM_SEGMENTS 1

/**
 * Kind: triangles, with three nodes.
 */
#define CIRCUM_TRIANGLES 2

/**
 * Kind: tetrahedra, with four nodes.
 */
#define CIRCUM_TETRAHEDRA 3

/**
 * Kind: quadrilaterals, with four nodes in the order of their border.
 */
#define CIRCUM_QUADRILATERALS 4

/**
 * Kind: hexahedra, with eight nodes: a face, counter-clockwise from inside, and the node over each of its own.
 */
#define CIRCUM_HEXAHEDRA 5

/**
 * Kind: prisms, with six nodes: a triangle, counter-clockwise from inside, and the node over each of its own.
 */
#define CIRCUM_PRISMS 6

/**
 * Kind: pyramids, with five nodes: the base, counter-clockwise from inside, and the apex.
 */
#define CIRCUM_PYRAMIDS 7

/**
 * Basis: each element passes through its nodes.
 */
#define CIRCUM_BASIS_LAGRANGE 0

/**
 * Basis: the nodes are the control points of rational Bezier elements, and have weights.
 */
#define CIRCUM_BASIS_BEZIER 1

/**
 * Material of a layer: it displaces dielectrics, its surface has its marker, and it forms nets.
 */
#define CIRCUM_MATERIAL_CONDUCTOR 0

/**
 * Material of a layer: it has a marker in its cells only.
 */
#define CIRCUM_MATERIAL_DIELECTRIC 1

/**
 * Measure: a cell's smallest angle or dihedral angle, in degrees.
 */
#define CIRCUM_MEASURE_MIN_ANGLE 0

/**
 * Measure: a cell's largest angle or dihedral angle, in degrees.
 */
#define CIRCUM_MEASURE_MAX_ANGLE 1

/**
 * Measure: the area-length or volume-length ratio, which is 1 for a regular cell and 0 for a flat one.
 */
#define CIRCUM_MEASURE_SHAPE 2

/**
 * Measure: the area of a triangle or a quadrilateral.
 */
#define CIRCUM_MEASURE_AREA 3

/**
 * Measure: a solid cell's volume.
 */
#define CIRCUM_MEASURE_VOLUME 4

/**
 * Measure: the inradius over the circumradius, times the dimension, which is 1 for a regular cell.
 */
#define CIRCUM_MEASURE_RADIUS_RATIO 5

/**
 * Measure: the circumradius over the shortest edge.
 */
#define CIRCUM_MEASURE_RADIUS_EDGE 6

/**
 * Measure: a tetrahedron's smallest solid angle, in steradians.
 */
#define CIRCUM_MEASURE_MIN_SOLID_ANGLE 7

/**
 * Measure: the bound of `circum_mesh_copy_scaled_jacobians`. The other measures see only the corners.
 */
#define CIRCUM_MEASURE_SCALED_JACOBIAN 8

/**
 * Class of a bad tetrahedron: flat, with its corners around a quadrilateral.
 */
#define CIRCUM_CLASS_SLIVER 0

/**
 * Class of a bad tetrahedron: its corners lie near one line.
 */
#define CIRCUM_CLASS_NEEDLE 1

/**
 * Class of a bad tetrahedron: flat, with a short edge.
 */
#define CIRCUM_CLASS_WEDGE 2

/**
 * Class of a bad tetrahedron: flat, with one corner over the inside of the largest face.
 */
#define CIRCUM_CLASS_CAP 3

/**
 * Bound: `min_angle`, in the plane or on a sampled surface.
 */
#define CIRCUM_BOUND_ANGLE 0

/**
 * Bound: no edge is longer than 1.7 times the size at its midpoint.
 */
#define CIRCUM_BOUND_SIZE 1

/**
 * Bound: `max_area`, or the limit of a planar region, a planar cell or a facet. In three dimensions,
 * the cell is a tetrahedron beside the constrained triangle that is too large.
 */
#define CIRCUM_BOUND_AREA 2

/**
 * Bound: `max_volume`, or the limit of a region or a cell.
 */
#define CIRCUM_BOUND_VOLUME 3

/**
 * Bound: `radius_edge`. Improvement trades this ratio for better angles, so unless `improve` is 0, it
 * is listed only where refinement gave up.
 */
#define CIRCUM_BOUND_RADIUS_EDGE 4

/**
 * Bound: `distance`. In a mesh of tetrahedra, the cell is one behind the triangle that is too far.
 */
#define CIRCUM_BOUND_DISTANCE 5

/**
 * Bound: the sampled surface lacks the input's topology, or one of its creases.
 */
#define CIRCUM_BOUND_TOPOLOGY 6

/**
 * Bound: a positive Jacobian. The cell was made straighter to have one, so its nodes are off the geometry.
 */
#define CIRCUM_BOUND_JACOBIAN 7

/**
 * Bound: the largest angle that `method=overlay_stitch` promises.
 */
#define CIRCUM_BOUND_MAX_ANGLE 8

/**
 * Bound: under `method=force`, a point of the cell has not come to rest.
 */
#define CIRCUM_BOUND_EQUILIBRIUM 9

/**
 * Bound: decimation stopped above `target_points`. The smallest triangle stands for the mesh.
 */
#define CIRCUM_BOUND_TARGET_POINTS 10

/**
 * Cause: two constraints meet at a small angle.
 */
#define CIRCUM_CAUSE_SHARP_CORNER 0

/**
 * Cause: meeting the bound would split a constraint, and `preserve_boundary` forbids that.
 */
#define CIRCUM_CAUSE_PRESERVED_BOUNDARY 1

/**
 * Cause: the cell is too small to split in double precision.
 */
#define CIRCUM_CAUSE_PRECISION 2

/**
 * Cause: meeting the bound would take more than `max_points`.
 */
#define CIRCUM_CAUSE_MAX_POINTS 3

/**
 * Cause: refinement did not converge, as for too high a `min_angle` or too low a `radius_edge`.
 */
#define CIRCUM_CAUSE_UNREACHABLE 4

/**
 * Cause: two constraints run side by side, too near for well-shaped cells to fill the gap.
 */
#define CIRCUM_CAUSE_NARROW_GAP 5

/**
 * Cause: the input's surface passes through itself.
 */
#define CIRCUM_CAUSE_SELF_INTERSECTION 6

/**
 * Cause: meeting the bound would put a point too near the triangles of a sampled surface.
 */
#define CIRCUM_CAUSE_SAMPLED_SURFACE 7

/**
 * Cause: `time_limit` stopped the work.
 */
#define CIRCUM_CAUSE_TIME_LIMIT 8

/**
 * Cause: the mesh that the call was given missed the bound here, and the call was not to mend that.
 */
#define CIRCUM_CAUSE_INHERITED 9

/**
 * Cause: `max_iterations` stopped the work.
 */
#define CIRCUM_CAUSE_MAX_ITERATIONS 10

/**
 * Cause: the grid of `method=nonobtuse` is too coarse for the surface here.
 */
#define CIRCUM_CAUSE_COARSE_GRID 11

/**
 * Source: a domain's points.
 */
#define CIRCUM_SOURCE_POINT 0

/**
 * Source: a domain's segments.
 */
#define CIRCUM_SOURCE_SEGMENT 1

/**
 * Source: a domain's triangles.
 */
#define CIRCUM_SOURCE_TRIANGLE 2

/**
 * Source: a domain's polygonal facets.
 */
#define CIRCUM_SOURCE_FACET 3

/**
 * Source: a domain's curves.
 */
#define CIRCUM_SOURCE_CURVE 4

/**
 * Source: a domain's hole seeds.
 */
#define CIRCUM_SOURCE_HOLE 5

/**
 * Source: a domain's region seeds.
 */
#define CIRCUM_SOURCE_REGION 6

/**
 * Severity: meshing deals with the defect by itself.
 */
#define CIRCUM_SEVERITY_MENDED 0

/**
 * Severity: the domain is meshed as it is, which may not be what was meant, or may take tiny or poor cells.
 */
#define CIRCUM_SEVERITY_SUSPECT 1

/**
 * Severity: meshing is refused.
 */
#define CIRCUM_SEVERITY_FATAL 2

/**
 * Defect: in space, two items meet other than in shared points and edges, or the sides of one facet cross.
 */
#define CIRCUM_DEFECT_INTERSECTION 0

/**
 * Defect: in space, some connected edges have one facet each: the rim of a hole in a surface, or of a
 * crack. The size is their length.
 */
#define CIRCUM_DEFECT_OPENING 1

/**
 * Defect: in the plane, only one segment or curve ends at a point.
 */
#define CIRCUM_DEFECT_OPEN_END 2

/**
 * Defect: two things come within `tolerance` of each other, and are farther apart all around. The size is
 * their distance.
 */
#define CIRCUM_DEFECT_GAP 3

/**
 * Defect: in the plane, an open end is within `tolerance` of the junction that it has passed. The size is
 * the length between them.
 */
#define CIRCUM_DEFECT_OVERSHOOT 4

/**
 * Defect: a whole enclosed part is thinner than `tolerance`, as where neighbours overlap or stand apart.
 * The size is its mean width.
 */
#define CIRCUM_DEFECT_THIN_PART 5

/**
 * Defect: two constraints run side by side, within `tolerance` of each other. The size is the least
 * thickness.
 */
#define CIRCUM_DEFECT_THIN_LAYER 6

/**
 * Defect: the ends of an edge are within `tolerance` of each other, or those of each of some connected
 * ones. The size is the least length.
 */
#define CIRCUM_DEFECT_SHORT_EDGE 7

/**
 * Defect: segments or curves in the plane, or facets in space, meet at under 10 degrees with the mesh
 * between them. The size is the angle.
 */
#define CIRCUM_DEFECT_SHARP_ANGLE 8

/**
 * Defect: some connected edges have three or more facets each, as they should where materials meet. The
 * size is their length.
 */
#define CIRCUM_DEFECT_NON_MANIFOLD_EDGE 9

/**
 * Defect: surfaces touch in just a point.
 */
#define CIRCUM_DEFECT_PINCHED_POINT 10

/**
 * Defect: some connected constraints, or a point, lie outside the mesh and are left out.
 */
#define CIRCUM_DEFECT_STRAY_ITEM 11

/**
 * Defect: a seed lies outside all that would be meshed without seeds.
 */
#define CIRCUM_DEFECT_STRAY_SEED 12

/**
 * Defect: a region seed shares its part with a hole seed, or with a later one of another marker.
 */
#define CIRCUM_DEFECT_SEED_CONFLICT 13

/**
 * Defect: a seed lies on a constraint, so it may count for either side.
 */
#define CIRCUM_DEFECT_AMBIGUOUS_SEED 14

/**
 * Defect: in the plane, two segments or curves cross.
 */
#define CIRCUM_DEFECT_CROSSING 15

/**
 * Defect: in the plane, two segments or curves share a stretch.
 */
#define CIRCUM_DEFECT_OVERLAP 16

/**
 * Defect: a point or an end lies inside an item that does not list it.
 */
#define CIRCUM_DEFECT_JUNCTION 17

/**
 * Defect: in space, a point on an open edge is within `weld` of an earlier one. The size is their
 * distance.
 */
#define CIRCUM_DEFECT_WELDED_POINT 18

/**
 * Defect: a point has the place of an earlier one.
 */
#define CIRCUM_DEFECT_REPEATED_POINT 19

/**
 * Defect: a segment, a triangle or a facet has the corners of another.
 */
#define CIRCUM_DEFECT_REPEATED_ITEM 20

/**
 * Defect: an item has no length, or no area.
 */
#define CIRCUM_DEFECT_DEGENERATE_ITEM 21

/**
 * Defect: some connected facets face against the rest of their surface, or the surface has only one side.
 */
#define CIRCUM_DEFECT_FLIPPED_PATCH 22

/**
 * Transfer: values at points, linear on each cell. The banks of a slit keep their own.
 */
#define CIRCUM_TRANSFER_POINTS 0

/**
 * Transfer: values of cells. A cell takes those of the cell under its centroid.
 */
#define CIRCUM_TRANSFER_CELLS 1

/**
 * Transfer: values of cells in the plane. A cell takes their mean over the part of it that the source
 * covers, so the integral is kept where both meshes cover the same area.
 */
#define CIRCUM_TRANSFER_CELLS_CONSERVATIVE 2

/**
 * Numbering: reverse Cuthill-McKee, for a small bandwidth and profile.
 */
#define CIRCUM_NUMBERING_REVERSE_CUTHILL_MCKEE 0

/**
 * Numbering: along a Hilbert curve, for the cache and for cutting into compact parts.
 */
#define CIRCUM_NUMBERING_HILBERT 1

/**
 * Colouring: by the marker of each cell.
 */
#define CIRCUM_COLOUR_REGION 0

/**
 * Colouring: by the quality of each cell.
 */
#define CIRCUM_COLOUR_QUALITY 1

/**
 * Colouring: by one given value for each point.
 */
#define CIRCUM_COLOUR_POINT_FIELD 2

/**
 * Colouring: by one given value for each cell.
 */
#define CIRCUM_COLOUR_CELL_FIELD 3

/**
 * Colouring: by the kind of each cell.
 */
#define CIRCUM_COLOUR_KIND 4

/**
 * Cut: a picture leaves out the nearer half of a mesh, or of a domain that has seeds.
 */
#define CIRCUM_CUT_AUTOMATIC 0

/**
 * Cut: a picture leaves out nothing.
 */
#define CIRCUM_CUT_NONE 1

/**
 * Cut: a picture leaves out the viewer's side of the plane a x + b y + c z = d, given as a, b, c, d.
 */
#define CIRCUM_CUT_PLANE 2

/**
 * Reference field: the option's name, such as "min_angle".
 */
#define CIRCUM_REFERENCE_NAME 0

/**
 * Reference field: what the option does, in one line.
 */
#define CIRCUM_REFERENCE_HELP 1

/**
 * Reference field: the default; empty if the option is off until it is set.
 */
#define CIRCUM_REFERENCE_DEFAULT 2

/**
 * Reference field: the values that the option takes, in words.
 */
#define CIRCUM_REFERENCE_RANGE 3

/**
 * Reference field: the words that the option takes, between spaces; empty if it takes a number.
 */
#define CIRCUM_REFERENCE_CHOICES 4

/**
 * What an edit did to a mesh. To bring a copy of the mesh's arrays up to date, give it the new counts
 * of `circum_mesh_count`, and then write the changed items.
 */
typedef struct circum_changes circum_changes;

/**
 * A parametric curve in the plane, which can bound a domain as segments do.
 */
typedef struct circum_curve circum_curve;

/**
 * The intersections and open edges of a domain in three dimensions.
 */
typedef struct circum_defects circum_defects;

/**
 * What to mesh: points, the constraints between them, and seeds that mark holes and regions.
 * A domain with no constraints is a point set, meshed to its convex hull.
 */
typedef struct circum_domain circum_domain;

/**
 * One of several processes or threads, its ranks, that make a mesh together. Each gets a part of it.
 */
typedef struct circum_group circum_group;

/**
 * Polygons in layers, as on a chip or a circuit board, and the box around them. Where layers overlap, a
 * conductor displaces a dielectric. Of two of one material, polygons displace a blanket, and otherwise the
 * later layer counts. Layers with the same marker are one body.
 */
typedef struct circum_layout circum_layout;

/**
 * Points, cells and constraints, each with a marker. Triangles in the plane are counter-clockwise,
 * tetrahedra have det(b-a, c-a, d-a) > 0, and side i of a cell is opposite its node i. A boundary
 * segment in the plane has the mesh on its left, and a boundary triangle in space points outwards.
 */
typedef struct circum_mesh circum_mesh;

/**
 * How to mesh: named options, sizes and a progress callback.
 */
typedef struct circum_options circum_options;

/**
 * A surface in space with the parameters u and v. It faces the way of the cross product of its derivatives
 * by u and by v. Its sides may meet each other, or shrink to a point.
 */
typedef struct circum_patch circum_patch;

/**
 * A solid of one or several materials, for `circum_approximate_surface` and
 * `circum_approximate_volume`. Each point has a label, which is 0 outside.
 */
typedef struct circum_shape circum_shape;

/**
 * A target edge length that may vary over the domain. Every size is positive; infinity asks for
 * nothing at that place.
 */
typedef struct circum_size circum_size;

/**
 * The circumcentric dual of a mesh. It is the Voronoi diagram of the points wherever the mesh is
 * Delaunay.
 */
typedef struct circum_voronoi circum_voronoi;

/**
 * How a call ended: `CIRCUM_OK`, `CIRCUM_INCOMPLETE` or a negative `CIRCUM_ERROR_` constant.
 * After a negative status nothing was changed, and `circum_last_error` says why.
 */
typedef int32_t circum_status;

/**
 * Writes a value for each of `count` points, which have 3 coordinates each, or 2 in the plane, and lie in
 * the shape's box. The value is negative inside the shape, and need not be a distance. It returns 0, or anything else
 * to stop the call with `CIRCUM_ERROR_CALLBACK`.
 */
typedef int32_t (*circum_level_fn)(void *user, int64_t count, const double *points, double *values);

/**
 * Frees a callback's `user` data. It is called exactly once: when the last handle that holds the
 * callback lets go of it, or at once if the call that was given the callback fails.
 */
typedef void (*circum_release_fn)(void *user);

/**
 * Like `circum_level_fn`, but it writes the label of each point's material, or 0 for the outside.
 */
typedef int32_t (*circum_label_fn)(void *user, int64_t count, const double *points, int32_t *labels);

/**
 * Writes a point of 2 coordinates for each of `count` parameters, which lie in the curve's range. It
 * returns 0, or anything else to stop the call with `CIRCUM_ERROR_CALLBACK`.
 */
typedef int32_t (*circum_curve_fn)(void *user, int64_t count, const double *parameters, double *points);

/**
 * Like `circum_curve_fn`, but it writes a point of 3 coordinates for each of `count` pairs of u and v.
 */
typedef int32_t (*circum_patch_fn)(void *user, int64_t count, const double *parameters, double *points);

/**
 * Writes a size for each of `count` points, whose coordinates are interleaved. It returns 0, or
 * anything else to stop the call with `CIRCUM_ERROR_CALLBACK`.
 */
typedef int32_t (*circum_size_fn)(void *user,
                                  int32_t dimension,
                                  int64_t count,
                                  const double *points,
                                  double *sizes);

/**
 * Hears the name of the running stage, which lasts until the callback returns, and an estimate
 * from 0 to 1 of the share of that stage that is done. It returns 0, or anything else to stop the
 * call with `CIRCUM_ERROR_CANCELLED`.
 */
typedef int32_t (*circum_progress_fn)(void *user, const char *stage, double share);

/**
 * Passes bytes between all the ranks of a group, as `MPI_Alltoallv` does with `MPI_BYTE`. Each array of counts or
 * offsets has one entry for each rank. It returns 0, or anything else to stop the call with `CIRCUM_ERROR_CALLBACK`;
 * the other ranks then hear of nothing.
 */
typedef int32_t (*circum_exchange_fn)(void *user,
                                      const void *sent,
                                      const int32_t *sent_counts,
                                      const int32_t *sent_offsets,
                                      void *received,
                                      const int32_t *received_counts,
                                      const int32_t *received_offsets);

/**
 * Divides a graph of `count` nodes into `part_count` parts of equal weight at a low cost, and writes the part of each
 * node, from 0. The arrays are those that METIS takes: the neighbours of node i, from 0, and the costs of cutting
 * there, run from `offsets[i]` to before `offsets[i + 1]`. Parts with near numbers should lie together. It returns 0,
 * or anything else to stop the call with `CIRCUM_ERROR_CALLBACK`.
 */
typedef int32_t (*circum_partition_fn)(void *user,
                                       int32_t count,
                                       const int32_t *weights,
                                       const int32_t *offsets,
                                       const int32_t *neighbours,
                                       const int32_t *costs,
                                       int32_t part_count,
                                       int32_t *parts);

/**
 * Status: the request is met.
 */
#define CIRCUM_OK 0

/**
 * Status: the mesh is valid, but a budget or the limit of precision stopped the work.
 */
#define CIRCUM_INCOMPLETE 1

/**
 * Status: an argument is malformed, such as a null pointer, an index out of range or a NaN.
 */
#define CIRCUM_ERROR_ARGUMENT -1

/**
 * Status: an option is unknown or out of range, or the call cannot honour it.
 */
#define CIRCUM_ERROR_OPTION -2

/**
 * Status: the geometry cannot be meshed, or the given mesh is not valid.
 */
#define CIRCUM_ERROR_GEOMETRY -3

/**
 * Status: the request clearly exceeds `max_points`, or the range of 32-bit indices.
 */
#define CIRCUM_ERROR_LIMIT -4

/**
 * Status: an allocation failed.
 */
#define CIRCUM_ERROR_MEMORY -5

/**
 * Status: a size callback failed, or gave a size that is not positive.
 */
#define CIRCUM_ERROR_CALLBACK -6

/**
 * Status: the progress callback asked to stop.
 */
#define CIRCUM_ERROR_CANCELLED -7

/**
 * Status: a file could not be opened, read or written.
 */
#define CIRCUM_ERROR_IO -8

/**
 * Status: a file's content is malformed, or its format is unknown.
 */
#define CIRCUM_ERROR_FORMAT -9

/**
 * Status: the request is well formed, but Circum does not do it.
 */
#define CIRCUM_ERROR_UNSUPPORTED -10

/**
 * Status: a fault in Circum itself.
 */
#define CIRCUM_ERROR_INTERNAL -11

/**
 * Status: an output buffer is too short. The message gives the capacity that is needed.
 */
#define CIRCUM_ERROR_CAPACITY -12

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The version of the library that is linked, as "major.minor.patch". The text is static.
 */
const char *circum_version(void);

/**
 * Why this thread's last failed call failed: the cause, the offending index or file line, and the
 * remedy. It is empty before any failure, and never null. The text belongs to the thread: it lasts
 * until the thread ends, and its next failure overwrites it.
 */
const char *circum_last_error(void);

/**
 * Makes an empty domain in 2 or 3 dimensions. Its items are numbered from `index_base`, which is 0
 * or 1, in the `add` calls and in messages; its meshes inherit that.
 */
circum_status circum_domain_create(int32_t dimension, int32_t index_base, circum_domain **out);

/**
 * Reads a domain, in the format that the file's extension names. Its index base is 0, however the
 * file is numbered. A labelled image gives a domain of one shape.
 */
circum_status circum_domain_read(const char *path, circum_domain **out);

/**
 * Makes an independent copy of a domain.
 */
circum_status circum_domain_clone(const circum_domain *domain, circum_domain **out);

/**
 * Frees a domain.
 */
void circum_domain_destroy(circum_domain *domain);

/**
 * Writes a domain, in the format that the file's extension names.
 */
circum_status circum_domain_write(const circum_domain *domain, const char *path);

/**
 * Writes a domain in a named format, whatever the extension.
 */
circum_status circum_domain_write_as(const circum_domain *domain, const char *path, const char *format);

/**
 * Numbers items from 0 or 1 in later `add` calls, in messages and in Triangle's and TetGen's files.
 */
circum_status circum_domain_set_index_base(circum_domain *domain, int32_t index_base);

/**
 * Appends `count` points.
 */
circum_status circum_domain_add_points(circum_domain *domain,
                                       int64_t count,
                                       const double *coordinates,
                                       const int32_t *markers);

/**
 * Appends `count` segments, each a pair of points that were added before. Segments may cross,
 * overlap and repeat.
 */
circum_status circum_domain_add_segments(circum_domain *domain,
                                         int64_t count,
                                         const int32_t *ends,
                                         const int32_t *markers);

/**
 * `circum_domain_add_segments` with 64-bit indices.
 */
circum_status circum_domain_add_segments_64(circum_domain *domain,
                                            int64_t count,
                                            const int64_t *ends,
                                            const int32_t *markers);

/**
 * Appends `count` triangular facets to a domain in three dimensions.
 */
circum_status circum_domain_add_triangles(circum_domain *domain,
                                          int64_t count,
                                          const int32_t *corners,
                                          const int32_t *markers);

/**
 * `circum_domain_add_triangles` with 64-bit indices.
 */
circum_status circum_domain_add_triangles_64(circum_domain *domain,
                                             int64_t count,
                                             const int64_t *corners,
                                             const int32_t *markers);

/**
 * Appends a shape to a domain in three dimensions, for sampling. At each point, the earliest shape
 * whose label is not 0 gives the material. If that is one of the shape's `count` labels in `cuts`, the
 * point is outside: such a material cuts itself out of all later shapes.
 */
circum_status circum_domain_add_shape(circum_domain *domain,
                                      const circum_shape *shape,
                                      int64_t count,
                                      const int32_t *cuts);

/**
 * Makes corners of `count` points that were added before. Sampling keeps them as vertices.
 */
circum_status circum_domain_add_corners(circum_domain *domain, int64_t count, const int32_t *points);

/**
 * `circum_domain_add_corners` with 64-bit indices.
 */
circum_status circum_domain_add_corners_64(circum_domain *domain, int64_t count, const int64_t *points);

/**
 * Appends `count` hole seeds. The part of the domain that holds one, up to the constraints around
 * it, is left empty.
 */
circum_status circum_domain_add_holes(circum_domain *domain, int64_t count, const double *seeds);

/**
 * Appends `count` region seeds. The cells of the part that holds a seed get its marker; where a
 * part holds several, the last one applies.
 */
circum_status circum_domain_add_regions(circum_domain *domain,
                                        int64_t count,
                                        const double *seeds,
                                        const int32_t *markers);

/**
 * Bounds the area or volume of the cells in each region: one limit for each of the `count` seeds
 * added so far. Zero, a negative value or infinity means no bound.
 */
circum_status circum_domain_set_region_limits(circum_domain *domain, int64_t count, const double *limits);

/**
 * Gives each of the `count` points added so far a weight, which is a squared length. For a point set
 * in three dimensions, `circum_triangulate` then makes the regular triangulation, in which a point
 * that heavier ones hide is in no cell. Points that are added later have the weight 0.
 */
circum_status circum_domain_set_weights(circum_domain *domain, int64_t count, const double *weights);

/**
 * Gives each of the `count` points added so far `per_point` interleaved attributes, which meshing
 * interpolates linearly at new points. Points that are added later get zeros.
 */
circum_status circum_domain_set_attributes(circum_domain *domain,
                                           int64_t count,
                                           int32_t per_point,
                                           const double *attributes);

/**
 * Names a marker; a region's marker has the kind of the cells. Names pass to the mesh, and into
 * the file formats that have them.
 */
circum_status circum_domain_set_marker_name(circum_domain *domain,
                                            int32_t kind,
                                            int32_t marker,
                                            const char *name);

/**
 * The number of coordinates of a point.
 */
circum_status circum_domain_dimension(const circum_domain *domain, int32_t *out);

/**
 * The number of a domain's points, segments or triangles.
 */
circum_status circum_domain_count(const circum_domain *domain, int32_t kind, int64_t *out);

/**
 * Copies the coordinates: dimension scalars for each point.
 */
circum_status circum_domain_copy_points(const circum_domain *domain, double *coordinates, int64_t capacity);

/**
 * Copies the nodes of the elements of a kind other than `CIRCUM_POINTS`: kind + 1 scalars for
 * each.
 */
circum_status circum_domain_copy_elements(const circum_domain *domain,
                                          int32_t kind,
                                          int32_t index_base,
                                          int32_t *nodes,
                                          int64_t capacity);

/**
 * `circum_domain_copy_elements` with 64-bit indices.
 */
circum_status circum_domain_copy_elements_64(const circum_domain *domain,
                                             int32_t kind,
                                             int32_t index_base,
                                             int64_t *nodes,
                                             int64_t capacity);

/**
 * Copies one marker for each item of a kind.
 */
circum_status circum_domain_copy_markers(const circum_domain *domain,
                                         int32_t kind,
                                         int32_t *markers,
                                         int64_t capacity);

/**
 * Copies one weight for each point; 0 where none was set.
 */
circum_status circum_domain_copy_weights(const circum_domain *domain, double *weights, int64_t capacity);

/**
 * The number of attributes of each point.
 */
circum_status circum_domain_count_attributes(const circum_domain *domain, int64_t *out);

/**
 * Copies the attributes of the points, interleaved.
 */
circum_status circum_domain_copy_attributes(const circum_domain *domain,
                                            double *attributes,
                                            int64_t capacity);

/**
 * The number of markers of a kind that have a name.
 */
circum_status circum_domain_count_named_markers(const circum_domain *domain, int32_t kind, int64_t *out);

/**
 * Copies the markers of a kind that have a name, in rising order.
 */
circum_status circum_domain_copy_named_markers(const circum_domain *domain,
                                               int32_t kind,
                                               int32_t *markers,
                                               int64_t capacity);

/**
 * Copies the name of a marker; it is empty if the marker has none.
 */
circum_status circum_domain_copy_marker_name(const circum_domain *domain,
                                             int32_t kind,
                                             int32_t marker,
                                             char *text,
                                             int64_t capacity,
                                             int64_t *length);

/**
 * The number of shapes.
 */
circum_status circum_domain_count_shapes(const circum_domain *domain, int64_t *out);

/**
 * The number of corners that were given to `circum_domain_add_corners`.
 */
circum_status circum_domain_count_corners(const circum_domain *domain, int64_t *out);

/**
 * Copies the point of each corner.
 */
circum_status circum_domain_copy_corners(const circum_domain *domain,
                                         int32_t index_base,
                                         int32_t *points,
                                         int64_t capacity);

/**
 * `circum_domain_copy_corners` with 64-bit indices.
 */
circum_status circum_domain_copy_corners_64(const circum_domain *domain,
                                            int32_t index_base,
                                            int64_t *points,
                                            int64_t capacity);

/**
 * The number of hole seeds.
 */
circum_status circum_domain_count_holes(const circum_domain *domain, int64_t *out);

/**
 * Copies the hole seeds: dimension scalars for each.
 */
circum_status circum_domain_copy_holes(const circum_domain *domain, double *seeds, int64_t capacity);

/**
 * The number of region seeds.
 */
circum_status circum_domain_count_regions(const circum_domain *domain, int64_t *out);

/**
 * Copies the region seeds: dimension scalars for each.
 */
circum_status circum_domain_copy_region_seeds(const circum_domain *domain, double *seeds, int64_t capacity);

/**
 * Copies one marker for each region seed.
 */
circum_status circum_domain_copy_region_markers(const circum_domain *domain,
                                                int32_t *markers,
                                                int64_t capacity);

/**
 * Copies one limit for each region seed; infinity where there is none.
 */
circum_status circum_domain_copy_region_limits(const circum_domain *domain, double *limits, int64_t capacity);

/**
 * Appends `count` facets, each of one polygon, to a domain in three dimensions. `sizes` has the
 * number of nodes of each, and `nodes` the `node_count` nodes of one polygon after another.
 */
circum_status circum_domain_add_polygons(circum_domain *domain,
                                         int64_t count,
                                         const int32_t *sizes,
                                         int64_t node_count,
                                         const int32_t *nodes,
                                         const int32_t *markers);

/**
 * `circum_domain_add_polygons` with 64-bit indices.
 */
circum_status circum_domain_add_polygons_64(circum_domain *domain,
                                            int64_t count,
                                            const int32_t *sizes,
                                            int64_t node_count,
                                            const int64_t *nodes,
                                            const int32_t *markers);

/**
 * Appends one facet to a domain in three dimensions: the area that `count` polygons in one plane
 * enclose, less the parts that hold one of the `hole_count` seeds in `holes`. The polygons are laid
 * out as for `circum_domain_add_polygons`; one of a single node is a point in the facet, and one of
 * two a segment.
 */
circum_status circum_domain_add_facet(circum_domain *domain,
                                      int64_t count,
                                      const int32_t *sizes,
                                      int64_t node_count,
                                      const int32_t *nodes,
                                      int64_t hole_count,
                                      const double *holes,
                                      int32_t marker);

/**
 * `circum_domain_add_facet` with 64-bit indices.
 */
circum_status circum_domain_add_facet_64(circum_domain *domain,
                                         int64_t count,
                                         const int32_t *sizes,
                                         int64_t node_count,
                                         const int64_t *nodes,
                                         int64_t hole_count,
                                         const double *holes,
                                         int32_t marker);

/**
 * Bounds the area of the triangles on all facets that have this marker, whether they were added as
 * triangles or as polygons. Zero, a negative value or infinity means no bound. `circum_generate` meets
 * it; the mesh does not keep it for `circum_refine`.
 */
circum_status circum_domain_set_facet_limit(circum_domain *domain, int32_t marker, double limit);

/**
 * The bound from `circum_domain_set_facet_limit` for a marker; infinity if there is none.
 */
circum_status circum_domain_facet_limit(const circum_domain *domain, int32_t marker, double *out);

/**
 * The number of polygonal facets. Those of `circum_domain_add_triangles` are counted apart, as
 * `CIRCUM_TRIANGLES`.
 */
circum_status circum_domain_count_facets(const circum_domain *domain, int64_t *out);

/**
 * The marker of the facet at a position, from 0.
 */
circum_status circum_domain_facet_marker(const circum_domain *domain, int64_t position, int32_t *out);

/**
 * The number of polygons of the facet at a position, from 0.
 */
circum_status circum_domain_count_facet_polygons(const circum_domain *domain, int64_t position, int64_t *out);

/**
 * Copies the number of nodes of each polygon of the facet at a position, from 0.
 */
circum_status circum_domain_copy_facet_sizes(const circum_domain *domain,
                                             int64_t position,
                                             int32_t *sizes,
                                             int64_t capacity);

/**
 * The number of nodes of all the polygons of the facet at a position, from 0.
 */
circum_status circum_domain_count_facet_nodes(const circum_domain *domain, int64_t position, int64_t *out);

/**
 * Copies the nodes of one polygon after another, of the facet at a position, from 0.
 */
circum_status circum_domain_copy_facet_nodes(const circum_domain *domain,
                                             int64_t position,
                                             int32_t index_base,
                                             int32_t *nodes,
                                             int64_t capacity);

/**
 * `circum_domain_copy_facet_nodes` with 64-bit indices.
 */
circum_status circum_domain_copy_facet_nodes_64(const circum_domain *domain,
                                                int64_t position,
                                                int32_t index_base,
                                                int64_t *nodes,
                                                int64_t capacity);

/**
 * The number of hole seeds of the facet at a position, from 0.
 */
circum_status circum_domain_count_facet_holes(const circum_domain *domain, int64_t position, int64_t *out);

/**
 * Copies the hole seeds of the facet at a position, from 0: three scalars for each.
 */
circum_status circum_domain_copy_facet_holes(const circum_domain *domain,
                                             int64_t position,
                                             double *seeds,
                                             int64_t capacity);

/**
 * The part of a box in which a callback's value is negative. `low` and `high` are the corners of the
 * box, with 3 coordinates each, and `label` is not 0. `release` may be null; `user` must then last as
 * long as the shape, its clones and any domain that they were added to.
 */
circum_status circum_shape_level_set(const double *low,
                                     const double *high,
                                     int32_t label,
                                     circum_level_fn callback,
                                     void *user,
                                     circum_release_fn release,
                                     circum_shape **out);

/**
 * The same in the plane, for `circum_generate`: `low`, `high` and the callback's points have 2 coordinates each.
 * A mesh keeps the callback and calls it when it is changed, so `user` must last as long as that too.
 */
circum_status circum_shape_planar_level_set(const double *low,
                                            const double *high,
                                            int32_t label,
                                            circum_level_fn callback,
                                            void *user,
                                            circum_release_fn release,
                                            circum_shape **out);

/**
 * The materials that a callback names in a box. The other arguments are as for
 * `circum_shape_level_set`.
 */
circum_status circum_shape_from_labels(const double *low,
                                       const double *high,
                                       circum_label_fn callback,
                                       void *user,
                                       circum_release_fn release,
                                       circum_shape **out);

/**
 * The materials of an image: one label for each voxel, with x varying fastest. `origin` is the centre
 * of the first voxel; it, `spacing` and `counts` have 3 entries each.
 */
circum_status circum_shape_from_voxels(const double *origin,
                                       const double *spacing,
                                       const int64_t *counts,
                                       const int32_t *labels,
                                       circum_shape **out);

/**
 * The part of a grey image that is above a level. It has one finite value for each voxel, laid out as
 * for `circum_shape_from_voxels`.
 */
circum_status circum_shape_from_grey_voxels(const double *origin,
                                            const double *spacing,
                                            const int64_t *counts,
                                            const double *values,
                                            double level,
                                            int32_t label,
                                            circum_shape **out);

/**
 * What the closed surfaces of a domain enclose, by the even-odd rule. The domain is copied.
 */
circum_status circum_shape_from_surface(const circum_domain *domain, int32_t label, circum_shape **out);

/**
 * Reads a labelled image, or a closed surface with the label 1, in the format that the file's
 * extension names.
 */
circum_status circum_shape_read(const char *path, circum_shape **out);

/**
 * Reads a grey image, and takes the part of it that is above a level.
 */
circum_status circum_shape_read_grey(const char *path, double level, int32_t label, circum_shape **out);

/**
 * Makes another handle for a shape. A shape never changes, so both share its voxels or its callback.
 */
circum_status circum_shape_clone(const circum_shape *shape, circum_shape **out);

/**
 * Frees a shape. Domains that it was added to keep working.
 */
void circum_shape_destroy(circum_shape *shape);

/**
 * The arc of a circle from one of 2 `angles` to the other, in degrees counter-clockwise from the x axis.
 * The angle is the parameter. It may rise or fall, by up to 360.
 */
circum_status circum_curve_circular_arc(const double *centre,
                                        double radius,
                                        const double *angles,
                                        circum_curve **out);

/**
 * The arc (a cos t, b sin t) with the `radii` a and b, turned counter-clockwise by `rotation` and moved
 * to `centre`. The parameter t goes from one of 2 `angles` to the other. All angles are in degrees.
 */
circum_status circum_curve_elliptic_arc(const double *centre,
                                        const double *radii,
                                        double rotation,
                                        const double *angles,
                                        circum_curve **out);

/**
 * The Bezier curve of `count` control points, with a parameter from 0 to 1. With a positive weight for
 * each it is rational; null `weights` mean 1.
 */
circum_status circum_curve_bezier(int64_t count,
                                  const double *controls,
                                  const double *weights,
                                  circum_curve **out);

/**
 * The cubic spline through `count` points, with a parameter from 0 to 1. If `is_closed` is 1, it returns
 * smoothly to the first point; if 0, it has no curvature at its ends.
 */
circum_status circum_curve_spline(int64_t count, const double *points, int32_t is_closed, circum_curve **out);

/**
 * A NURBS curve with `count` control points, and `count + degree + 1` knots. Null `weights` mean 1. Its
 * parameter runs over the knots, without the first and the last `degree` of them.
 */
circum_status circum_curve_nurbs(int32_t degree,
                                 int64_t knot_count,
                                 const double *knots,
                                 int64_t count,
                                 const double *controls,
                                 const double *weights,
                                 circum_curve **out);

/**
 * The curve that a callback gives over a `range` of 2 rising parameters.
 *
 * A mesh keeps the curves of its domain, and calls them again when it is changed, as by `circum_refine`,
 * `circum_adapt` or `circum_elevate`. `release` may be null; `user` must then last as long as the curve,
 * any domain or patch that holds it, any mesh of such a domain, and the clones of all these.
 */
circum_status circum_curve_from_callback(const double *range,
                                         circum_curve_fn callback,
                                         void *user,
                                         circum_release_fn release,
                                         circum_curve **out);

/**
 * Makes another handle for a curve. A curve never changes, so both share its data or its callback.
 */
circum_status circum_curve_clone(const circum_curve *curve, circum_curve **out);

/**
 * Frees a curve. Domains that it was added to, and their meshes, keep working.
 */
void circum_curve_destroy(circum_curve *curve);

/**
 * Copies 2 scalars: the parameters of the curve's start and of its end.
 */
circum_status circum_curve_copy_range(const circum_curve *curve, double *range, int64_t capacity);

/**
 * Writes 2 coordinates for each of `count` parameters, which must be within the curve's range.
 */
circum_status circum_curve_evaluate(const circum_curve *curve,
                                    int64_t count,
                                    const double *parameters,
                                    double *points,
                                    int64_t capacity);

/**
 * Appends a curve to a planar domain. It bounds the domain as segments do, and may cross or touch them
 * and other curves. Its ends join the points and the other ends that are within `weld`.
 */
circum_status circum_domain_add_curve(circum_domain *domain, const circum_curve *curve, int32_t marker);

/**
 * The number of a domain's curves.
 */
circum_status circum_domain_count_curves(const circum_domain *domain, int64_t *out);

/**
 * Makes a handle for the curve at a position, from 0, which the caller must destroy.
 */
circum_status circum_domain_curve(const circum_domain *domain, int64_t position, circum_curve **out);

/**
 * Copies one marker for each curve.
 */
circum_status circum_domain_copy_curve_markers(const circum_domain *domain,
                                               int32_t *markers,
                                               int64_t capacity);

/**
 * A NURBS surface, with a degree and knots for each parameter as in `circum_curve_nurbs`. Its `count`
 * control points have 3 coordinates each, and go along u first, as their weights do. Null `weights` mean 1.
 */
circum_status circum_patch_nurbs(int32_t u_degree,
                                 int64_t u_knot_count,
                                 const double *u_knots,
                                 int32_t v_degree,
                                 int64_t v_knot_count,
                                 const double *v_knots,
                                 int64_t count,
                                 const double *controls,
                                 const double *weights,
                                 circum_patch **out);

/**
 * The surface that a callback gives. `ranges` has 4 entries: the lowest and the highest u, and then those
 * of v. `release` may be null; `user` must then last as long as the patch, its clones, the patches that
 * are trimmed from it, and any domain that they were added to.
 */
circum_status circum_patch_from_callback(const double *ranges,
                                         circum_patch_fn callback,
                                         void *user,
                                         circum_release_fn release,
                                         circum_patch **out);

/**
 * Makes a patch of the part of a surface whose parameters lie in a planar domain, which is copied and
 * replaces any earlier one. The segments and curves of that domain become curves of the patch, with
 * their markers.
 */
circum_status circum_patch_trimmed(const circum_patch *patch,
                                   const circum_domain *domain,
                                   circum_patch **out);

/**
 * Makes another handle for a patch. A patch never changes, so both share its data or its callback.
 */
circum_status circum_patch_clone(const circum_patch *patch, circum_patch **out);

/**
 * Frees a patch. Domains that it was added to keep working.
 */
void circum_patch_destroy(circum_patch *patch);

/**
 * Copies 4 scalars: the lowest and the highest u, and then those of v.
 */
circum_status circum_patch_copy_ranges(const circum_patch *patch, double *ranges, int64_t capacity);

/**
 * Writes 3 coordinates for each of `count` pairs of u and v, which must be within the patch's ranges.
 */
circum_status circum_patch_evaluate(const circum_patch *patch,
                                    int64_t count,
                                    const double *parameters,
                                    double *points,
                                    int64_t capacity);

/**
 * Appends a patch to a domain in three dimensions, for `circum_approximate_surface` and
 * `circum_approximate_volume`. Patches share the curves along which their borders are within `weld` of
 * each other, however many they are and whichever way they face.
 */
circum_status circum_domain_add_patch(circum_domain *domain, const circum_patch *patch, int32_t marker);

/**
 * The number of a domain's patches.
 */
circum_status circum_domain_count_patches(const circum_domain *domain, int64_t *out);

/**
 * Makes a layout with no layers.
 */
circum_status circum_layout_create(circum_layout **out);

/**
 * Reads a GDSII file, which may be in gzip, and flattens a cell. A null or empty `cell` means the only top cell with
 * shapes in the stack's layers. `stack` is the path of a text file with a row of
 * `name layer datatype z_bottom thickness marker` for each layer. Lengths are in the GDSII file's user units.
 */
circum_status circum_layout_read(const char *path,
                                 const char *stack,
                                 const char *cell,
                                 circum_layout **out);

/**
 * Makes an independent copy of a layout.
 */
circum_status circum_layout_clone(const circum_layout *layout, circum_layout **out);

/**
 * Frees a layout.
 */
void circum_layout_destroy(circum_layout *layout);

/**
 * Appends a layer: the union of `count` polygons, from `z_bottom` up. `sizes` has the number of points of
 * each, and `coordinates` the x and y of all `point_count`. A polygon may run either way and cross itself,
 * and holds all that it winds around. The name, unless it is empty, becomes that of the marker.
 */
circum_status circum_layout_add_layer(circum_layout *layout,
                                      const char *name,
                                      int32_t material,
                                      double z_bottom,
                                      double thickness,
                                      int32_t marker,
                                      int64_t count,
                                      const int32_t *sizes,
                                      int64_t point_count,
                                      const double *coordinates);

/**
 * Appends a layer that reaches the sides of the box, such as an oxide or a ground plane.
 */
circum_status circum_layout_add_blanket(circum_layout *layout,
                                        const char *name,
                                        int32_t material,
                                        double z_bottom,
                                        double thickness,
                                        int32_t marker);

/**
 * Names and marks the dielectric that is wherever no layer is. By default it is "background", with the
 * marker 0.
 */
circum_status circum_layout_set_background(circum_layout *layout, const char *name, int32_t marker);

/**
 * Puts the low and the high faces of the box this far from the layers, in place of any box that was set.
 * Each array has 3 entries. By default, a margin is a tenth of the polygons' longer side, or their height if
 * that is more. It is 0 above or below where a blanket reaches beyond them.
 */
circum_status circum_layout_set_margins(circum_layout *layout, const double *low, const double *high);

/**
 * Sets the corners of the box, of 3 coordinates each, in place of any margins. What lies outside is cut off.
 */
circum_status circum_layout_set_box(circum_layout *layout, const double *low, const double *high);

/**
 * Closes the gaps and notches within each layer that are narrower than this length, and moves its outline
 * by about as much. The default is 0.
 */
circum_status circum_layout_set_tolerance(circum_layout *layout, double tolerance);

/**
 * With 1, conductors that touch, if only in a point, become one body with a marker of its own. Those markers
 * follow the box's, and are named "net_1", "net_2" and so on, by their least x, then y, then z.
 */
circum_status circum_layout_set_nets(circum_layout *layout, int32_t has_nets);

/**
 * Makes the domain of the box with all that is in it. Its index base is 0. A facet between a conductor and
 * a dielectric has the conductor's marker. The faces of the box have the six markers above all those of the
 * layout, named "x_min", "x_max", "y_min", "y_max", "z_min" and "z_max". Other facets have the marker 0.
 */
circum_status circum_layout_extrude(const circum_layout *layout, circum_domain **out);

/**
 * Lists the defects of a domain with their places, and measures how hard it is to mesh. The options
 * are those of `circum_triangulate` that decide what is meshed, and `tolerance`: the width under which
 * gaps, layers and edges are listed. Defects are its result, not a failure: the status is `CIRCUM_OK`
 * with or without them.
 */
circum_status circum_domain_check(const circum_domain *domain,
                                  const circum_options *options,
                                  circum_defects **out);

/**
 * Makes an independent copy of the defects.
 */
circum_status circum_defects_clone(const circum_defects *defects, circum_defects **out);

/**
 * Frees the defects.
 */
void circum_defects_destroy(circum_defects *defects);

/**
 * The dimension of the domain that was checked: 2 or 3.
 */
circum_status circum_defects_dimension(const circum_defects *defects, int32_t *out);

/**
 * The number of defects. The most severe come first, then they go by kind, and of one kind the worst
 * come first.
 */
circum_status circum_defects_count(const circum_defects *defects, int64_t *out);

/**
 * Copies a `CIRCUM_DEFECT_` constant for each defect.
 */
circum_status circum_defects_copy_kinds(const circum_defects *defects, int32_t *kinds, int64_t capacity);

/**
 * Copies a `CIRCUM_SEVERITY_` constant for each defect.
 */
circum_status circum_defects_copy_severities(const circum_defects *defects,
                                             int32_t *severities,
                                             int64_t capacity);

/**
 * Copies a point of each defect: dimension scalars for each.
 */
circum_status circum_defects_copy_places(const circum_defects *defects,
                                         double *coordinates,
                                         int64_t capacity);

/**
 * Copies the size of each defect: a length or an angle, as its kind says, and otherwise 0.
 */
circum_status circum_defects_copy_sizes(const circum_defects *defects, double *sizes, int64_t capacity);

/**
 * The number of items of all defects together.
 */
circum_status circum_defects_count_items(const circum_defects *defects, int64_t *out);

/**
 * Copies the number of items of each defect, which is at least 1.
 */
circum_status circum_defects_copy_item_counts(const circum_defects *defects,
                                              int32_t *counts,
                                              int64_t capacity);

/**
 * Copies the items of one defect after another, as indices into the lists that
 * `circum_defects_copy_item_sources` names.
 */
circum_status circum_defects_copy_items(const circum_defects *defects,
                                        int32_t index_base,
                                        int32_t *items,
                                        int64_t capacity);

/**
 * `circum_defects_copy_items` with 64-bit indices.
 */
circum_status circum_defects_copy_items_64(const circum_defects *defects,
                                           int32_t index_base,
                                           int64_t *items,
                                           int64_t capacity);

/**
 * Copies a `CIRCUM_SOURCE_` constant for each of those items: the list that it is in.
 */
circum_status circum_defects_copy_item_sources(const circum_defects *defects,
                                               int32_t *sources,
                                               int64_t capacity);

/**
 * Copies the reason why the domain cannot be meshed with the options of the check. It is empty if the
 * domain can be, which the figure "valid" also tells.
 */
circum_status circum_defects_copy_refusal(const circum_defects *defects,
                                          char *text,
                                          int64_t capacity,
                                          int64_t *length);

/**
 * Copies the figures and the defects as a few lines for people, with no final newline. The wording may
 * change.
 */
circum_status circum_defects_copy_summary(const circum_defects *defects,
                                          char *text,
                                          int64_t capacity,
                                          int64_t *length);

/**
 * A figure of the check, such as "valid" or "min_feature". The least of nothing is infinite. An unknown
 * name is refused with the nearest known one.
 */
circum_status circum_defects_figure(const circum_defects *defects, const char *name, double *out);

/**
 * Copies the point at which a figure has its value: dimension scalars. They are NaN unless the figure
 * is a finite least value.
 */
circum_status circum_defects_copy_figure_place(const circum_defects *defects,
                                               const char *name,
                                               double *coordinates,
                                               int64_t capacity);

/**
 * The number of figures of a check.
 */
circum_status circum_defects_count_figures(const circum_defects *defects, int64_t *out);

/**
 * Copies the name of the figure at a position, from 0.
 */
circum_status circum_defects_copy_figure_name(const circum_defects *defects,
                                              int64_t position,
                                              char *text,
                                              int64_t capacity,
                                              int64_t *length);

/**
 * Writes the defects for a viewer, in the format that the file's extension names. An SVG picture shows
 * them on the domain that was checked.
 */
circum_status circum_defects_write(const circum_defects *defects,
                                   const circum_domain *domain,
                                   const char *path);

/**
 * Copies the name that reports give a kind of defect, such as "open_end".
 */
circum_status circum_defect_copy_name(int32_t defect_kind, char *text, int64_t capacity, int64_t *length);

/**
 * Copies the name that reports give a severity, such as "fatal".
 */
circum_status circum_severity_copy_name(int32_t severity, char *text, int64_t capacity, int64_t *length);

/**
 * Copies the name that messages give a source, such as "facet".
 */
circum_status circum_source_copy_name(int32_t source, char *text, int64_t capacity, int64_t *length);

/**
 * The same edge length everywhere, like the option `size`.
 */
circum_status circum_size_constant(double length, circum_size **out);

/**
 * A size that a callback gives, for batches of points in the domain. `user` is passed to it, and
 * must last as long as the size or any options that it was added to.
 */
circum_status circum_size_from_callback(circum_size_fn callback, void *user, circum_size **out);

/**
 * `circum_size_from_callback` for data that Circum is to own. `release` may be null.
 */
circum_status circum_size_from_closure(circum_size_fn callback,
                                       void *user,
                                       circum_release_fn release,
                                       circum_size **out);

/**
 * One finite length for each point of the domain, or of the mesh that is refined, interpolated
 * linearly between them.
 */
circum_status circum_size_at_points(int64_t count, const double *lengths, circum_size **out);

/**
 * One finite length for each of the `count` points of any mesh, interpolated linearly on its cells.
 * Outside the mesh, the length at its nearest point applies. The size keeps a copy of the mesh.
 */
circum_status circum_size_on_mesh_points(const circum_mesh *mesh,
                                         int64_t count,
                                         const double *lengths,
                                         circum_size **out);

/**
 * One finite length for each of the `count` cells of any mesh. Each point takes the smallest of its
 * cells, and is lowered until lengths grow by at most 0.4 of each edge; the rest is as for
 * `circum_size_on_mesh_points`.
 */
circum_status circum_size_on_mesh_cells(const circum_mesh *mesh,
                                        int64_t count,
                                        const double *lengths,
                                        circum_size **out);

/**
 * A length for the cells whose region has this marker, and for the constraints around them.
 */
circum_status circum_size_in_region(int32_t marker, double length, circum_size **out);

/**
 * A length for the constraints that have this marker.
 */
circum_status circum_size_on_marker(int32_t marker, double length, circum_size **out);

/**
 * length + growth * distance, with the distance to the nearest point or constraint that has this
 * marker.
 */
circum_status circum_size_near_marker(int32_t marker, double length, double growth, circum_size **out);

/**
 * Finite lengths at the nodes of a regular grid, with x varying fastest, interpolated
 * multilinearly. Outside the grid, the nearest value applies. `origin`, `spacing` and `counts`
 * have one entry for each axis.
 */
circum_status circum_size_on_grid(int32_t dimension,
                                  const double *origin,
                                  const double *spacing,
                                  const int64_t *counts,
                                  const double *lengths,
                                  circum_size **out);

/**
 * Reads a size, in the format that the file's extension names: one length for each point from .txt,
 * .mtr or .sol, or a grid from .vtk or .asc.
 */
circum_status circum_size_read(const char *path, circum_size **out);

/**
 * Frees a size. Options that it was added to keep working.
 */
void circum_size_destroy(circum_size *size);

/**
 * Makes options with every value at its default.
 */
circum_status circum_options_create(circum_options **out);

/**
 * Makes a copy of options, which shares their callbacks.
 */
circum_status circum_options_clone(const circum_options *options, circum_options **out);

/**
 * Frees options.
 */
void circum_options_destroy(circum_options *options);

/**
 * Sets an option that takes a number. An unknown name is refused with the nearest known one.
 */
circum_status circum_options_set_number(circum_options *options, const char *name, double value);

/**
 * Sets an option that takes a word, or a number written as text with a decimal point.
 */
circum_status circum_options_set_text(circum_options *options, const char *name, const char *value);

/**
 * Adds a size. The smallest of all sizes applies at each point.
 */
circum_status circum_options_add_size(circum_options *options, const circum_size *size);

/**
 * Sets the callback that hears of progress and can cancel; null removes it. `user` is passed to
 * it. If `release` is null, `user` must last as long as the options and their clones.
 */
circum_status circum_options_set_progress(circum_options *options,
                                          circum_progress_fn callback,
                                          void *user,
                                          circum_release_fn release);

/**
 * The number of options that there are.
 */
circum_status circum_reference_count(int64_t *out);

/**
 * Copies a `CIRCUM_REFERENCE_` field of the option at a position, from 0.
 */
circum_status circum_reference_copy_text(int64_t position,
                                         int32_t field,
                                         char *text,
                                         int64_t capacity,
                                         int64_t *length);

/**
 * 1 if the option at a position, from 0, takes only the values 0 and 1; otherwise 0.
 */
circum_status circum_reference_is_switch(int64_t position, int32_t *out);

/**
 * Makes the Delaunay triangulation of a point set, or the constrained one of a domain, with no
 * refinement. Input points keep their indices and coordinates.
 */
circum_status circum_triangulate(const circum_domain *domain,
                                 const circum_options *options,
                                 circum_mesh **out);

/**
 * Makes a quality mesh of triangles or tetrahedra that conforms to the domain. Input points keep
 * their indices and coordinates, and new ones follow. With `CIRCUM_INCOMPLETE` there is a mesh too.
 */
circum_status circum_generate(const circum_domain *domain, const circum_options *options, circum_mesh **out);

/**
 * Samples the surfaces of a domain anew, to within `distance` both ways: triangles in space, with no
 * tetrahedra. With `CIRCUM_INCOMPLETE` there is a mesh too.
 */
circum_status circum_approximate_surface(const circum_domain *domain,
                                         const circum_options *options,
                                         circum_mesh **out);

/**
 * Samples a domain as `circum_approximate_surface` does, and fills it with tetrahedra that conform at
 * the interfaces of its materials.
 */
circum_status circum_approximate_volume(const circum_domain *domain,
                                        const circum_options *options,
                                        circum_mesh **out);

/**
 * Refines a mesh of triangles or tetrahedra further, in place. Its points keep their indices and
 * coordinates. Callbacks may read the mesh, which stays as it was until the call succeeds, but must
 * not change or destroy it.
 */
circum_status circum_refine(circum_mesh *mesh, const circum_options *options);

/**
 * Improves the shapes of the cells in place, for a mesh from any source. Points keep their indices.
 * Inner ones move, and those inside a straight run of segments or a flat facet slide along it unless
 * `preserve_boundary` is set. The geometry, the markers and the grading are kept. In three dimensions,
 * points may be appended, or with `drop_unused` removed, and the numbers of cells and constraints may
 * change, so count them again. The rules for callbacks are those of `circum_refine`.
 */
circum_status circum_improve(circum_mesh *mesh, const circum_options *options);

/**
 * Refines and coarsens a mesh of triangles or tetrahedra in place, to the sizes and bounds of the options.
 * The geometry, the markers and the parts that already fit stay as they are. The points that stay come
 * first, in their order, and `circum_mesh_copy_point_map` gives their new indices. The others are new, with
 * attributes that are interpolated on the old mesh. The rules for callbacks are those of `circum_refine`.
 */
circum_status circum_adapt(circum_mesh *mesh, const circum_options *options);

/**
 * Merges the points of a planar mesh from any source in place, as far as `min_angle` and the sizes allow.
 * An angle that is below the bound gets no smaller, and the geometry and the markers are kept. The points
 * are numbered as by `circum_adapt`, and the rules for callbacks are those of `circum_refine`.
 */
circum_status circum_simplify(circum_mesh *mesh, const circum_options *options);

/**
 * Gives a mesh the `order` and the `basis` of the options, in place. Its points and its cells stay as they
 * are. The new nodes lie on the curves of the domain that the mesh was made of, if it has any. An order of
 * 1 takes the nodes away. The rules for callbacks are those of `circum_refine`.
 */
circum_status circum_elevate(circum_mesh *mesh, const circum_options *options);

/**
 * Joins triangles into quadrilaterals, or tetrahedra into hexahedra, prisms and pyramids, in place. The mesh
 * must be valid, of order 1, and of simplices alone. The result is mixed: it can be examined, renumbered,
 * written and drawn, but not remeshed or searched. The rules for callbacks are those of `circum_refine`.
 */
circum_status circum_recombine(circum_mesh *mesh, const circum_options *options);

/**
 * Makes an empty mesh in 2 or 3 dimensions, to be filled from the caller's arrays. Its items are
 * numbered from `index_base`, which is 0 or 1, in `circum_mesh_add_elements` and in messages.
 */
circum_status circum_mesh_create(int32_t dimension, int32_t index_base, circum_mesh **out);

/**
 * Reads a mesh, in the format that the file's extension names. Its index base is 0, however the
 * file is numbered.
 */
circum_status circum_mesh_read(const char *path, circum_mesh **out);

/**
 * Makes an independent copy of a mesh, with its report.
 */
circum_status circum_mesh_clone(const circum_mesh *mesh, circum_mesh **out);

/**
 * Frees a mesh.
 */
void circum_mesh_destroy(circum_mesh *mesh);

/**
 * Writes a mesh, in the format that the file's extension names.
 */
circum_status circum_mesh_write(const circum_mesh *mesh, const char *path);

/**
 * Writes a mesh in a named format, such as "msh22", whatever the extension.
 */
circum_status circum_mesh_write_as(const circum_mesh *mesh, const char *path, const char *format);

/**
 * Numbers items from 0 or 1 in later `add` calls, in messages and in Triangle's and TetGen's files.
 */
circum_status circum_mesh_set_index_base(circum_mesh *mesh, int32_t index_base);

/**
 * Appends `count` points.
 */
circum_status circum_mesh_add_points(circum_mesh *mesh,
                                     int64_t count,
                                     const double *coordinates,
                                     const int32_t *markers);

/**
 * Appends `count` cells or constraints, on points that were added before. Only the indices are
 * checked here; `circum_mesh_validate` checks the geometry.
 */
circum_status circum_mesh_add_elements(circum_mesh *mesh,
                                       int32_t kind,
                                       int64_t count,
                                       const int32_t *nodes,
                                       const int32_t *markers);

/**
 * `circum_mesh_add_elements` with 64-bit indices.
 */
circum_status circum_mesh_add_elements_64(circum_mesh *mesh,
                                          int32_t kind,
                                          int64_t count,
                                          const int64_t *nodes,
                                          const int32_t *markers);

/**
 * Gives each of the `count` points added so far `per_point` interleaved attributes, which meshing
 * interpolates linearly at new points. Points that are added later get zeros.
 */
circum_status circum_mesh_set_attributes(circum_mesh *mesh,
                                         int64_t count,
                                         int32_t per_point,
                                         const double *attributes);

/**
 * Names a marker, for the file formats that have names.
 */
circum_status circum_mesh_set_marker_name(circum_mesh *mesh, int32_t kind, int32_t marker, const char *name);

/**
 * Bounds the area or volume of the cells that the next `circum_refine` leaves in the place of each
 * of the `count` cells. Zero, a negative value or infinity means no bound.
 */
circum_status circum_mesh_set_cell_limits(circum_mesh *mesh, int64_t count, const double *limits);

/**
 * The number of coordinates of a point.
 */
circum_status circum_mesh_dimension(const circum_mesh *mesh, int32_t *out);

/**
 * The number of items of a kind. Below the dimension of the cells, a kind means the constrained
 * elements. A kind that the mesh lacks has count 0.
 */
circum_status circum_mesh_count(const circum_mesh *mesh, int32_t kind, int64_t *out);

/**
 * Copies the coordinates: dimension scalars for each point.
 */
circum_status circum_mesh_copy_points(const circum_mesh *mesh, double *coordinates, int64_t capacity);

/**
 * Copies the nodes of the elements of a kind other than `CIRCUM_POINTS`: for each, as many
 * scalars as the kind has nodes.
 */
circum_status circum_mesh_copy_elements(const circum_mesh *mesh,
                                        int32_t kind,
                                        int32_t index_base,
                                        int32_t *nodes,
                                        int64_t capacity);

/**
 * `circum_mesh_copy_elements` with 64-bit indices.
 */
circum_status circum_mesh_copy_elements_64(const circum_mesh *mesh,
                                           int32_t kind,
                                           int32_t index_base,
                                           int64_t *nodes,
                                           int64_t capacity);

/**
 * Copies one marker for each item of a kind.
 */
circum_status circum_mesh_copy_markers(const circum_mesh *mesh,
                                       int32_t kind,
                                       int32_t *markers,
                                       int64_t capacity);

/**
 * The number of attributes of each point.
 */
circum_status circum_mesh_count_attributes(const circum_mesh *mesh, int64_t *out);

/**
 * Copies the attributes of the points, interleaved.
 */
circum_status circum_mesh_copy_attributes(const circum_mesh *mesh, double *attributes, int64_t capacity);

/**
 * The number of markers of a kind that have a name.
 */
circum_status circum_mesh_count_named_markers(const circum_mesh *mesh, int32_t kind, int64_t *out);

/**
 * Copies the markers of a kind that have a name, in rising order.
 */
circum_status circum_mesh_copy_named_markers(const circum_mesh *mesh,
                                             int32_t kind,
                                             int32_t *markers,
                                             int64_t capacity);

/**
 * Copies the name of a marker; it is empty if the marker has none.
 */
circum_status circum_mesh_copy_marker_name(const circum_mesh *mesh,
                                           int32_t kind,
                                           int32_t marker,
                                           char *text,
                                           int64_t capacity,
                                           int64_t *length);

/**
 * The kind of the cells: `CIRCUM_TRIANGLES` in the plane and on a surface, and `CIRCUM_TETRAHEDRA` in
 * a solid. So it is for a mixed mesh, whose cells also have the other kinds of that dimension.
 */
circum_status circum_mesh_cell_kind(const circum_mesh *mesh, int32_t *out);

/**
 * The number of cells of all kinds. They are numbered through the kinds, in the order of those: triangles
 * and quadrilaterals; or tetrahedra, hexahedra, prisms and pyramids.
 */
circum_status circum_mesh_count_cells(const circum_mesh *mesh, int64_t *out);

/**
 * Copies one limit for each cell, as given to `circum_mesh_set_cell_limits`; infinity where there
 * is none.
 */
circum_status circum_mesh_copy_cell_limits(const circum_mesh *mesh, double *limits, int64_t capacity);

/**
 * The number of input points of the call that made the mesh; 0 for a mesh from a file or from
 * arrays, and after an edit.
 */
circum_status circum_mesh_count_point_map(const circum_mesh *mesh, int64_t *out);

/**
 * Copies, for each input point, the point that stands for it: a repeated point maps to its first
 * copy, and a point outside the mesh to none.
 */
circum_status circum_mesh_copy_point_map(const circum_mesh *mesh,
                                         int32_t index_base,
                                         int32_t *points,
                                         int64_t capacity);

/**
 * `circum_mesh_copy_point_map` with 64-bit indices.
 */
circum_status circum_mesh_copy_point_map_64(const circum_mesh *mesh,
                                            int32_t index_base,
                                            int64_t *points,
                                            int64_t capacity);

/**
 * The number of interfaces between the materials of a mesh that was sampled from shapes; 0 for any
 * other mesh.
 */
circum_status circum_mesh_count_interfaces(const circum_mesh *mesh, int64_t *out);

/**
 * Copies 3 scalars for each interface: the marker of its triangles, the label behind them, and the
 * label in front of them. The label 0 is the outside.
 */
circum_status circum_mesh_copy_interfaces(const circum_mesh *mesh, int32_t *interfaces, int64_t capacity);

/**
 * The degree of the elements: 1 for straight ones with no nodes but their corners. At any order, the points
 * of a mesh and `circum_mesh_copy_elements` are the corners alone.
 */
circum_status circum_mesh_order(const circum_mesh *mesh, int32_t *out);

/**
 * What the nodes stand for: a `CIRCUM_BASIS_` constant.
 */
circum_status circum_mesh_basis(const circum_mesh *mesh, int32_t *out);

/**
 * The number of nodes. The first ones are the points, and at order 1 there are no others.
 */
circum_status circum_mesh_count_nodes(const circum_mesh *mesh, int64_t *out);

/**
 * Copies the coordinates: dimension scalars for each node.
 */
circum_status circum_mesh_copy_nodes(const circum_mesh *mesh, double *coordinates, int64_t capacity);

/**
 * Copies one weight for each node; they are all 1 unless the basis is `CIRCUM_BASIS_BEZIER`.
 */
circum_status circum_mesh_copy_weights(const circum_mesh *mesh, double *weights, int64_t capacity);

/**
 * The number of nodes of each element of a kind other than `CIRCUM_POINTS`.
 */
circum_status circum_mesh_nodes_per_element(const circum_mesh *mesh, int32_t kind, int32_t *out);

/**
 * Copies all the nodes of the elements of a kind: `circum_mesh_nodes_per_element` scalars for each. They are
 * in Gmsh's order, which starts with the corners.
 */
circum_status circum_mesh_copy_element_nodes(const circum_mesh *mesh,
                                             int32_t kind,
                                             int32_t index_base,
                                             int32_t *nodes,
                                             int64_t capacity);

/**
 * `circum_mesh_copy_element_nodes` with 64-bit indices.
 */
circum_status circum_mesh_copy_element_nodes_64(const circum_mesh *mesh,
                                                int32_t kind,
                                                int32_t index_base,
                                                int64_t *nodes,
                                                int64_t capacity);

/**
 * Copies where the nodes lie in an element of a kind: for each of `circum_mesh_nodes_per_element` nodes, its
 * barycentric coordinates times the order, one for each corner.
 */
circum_status circum_mesh_copy_reference_nodes(const circum_mesh *mesh,
                                               int32_t kind,
                                               int32_t *coordinates,
                                               int64_t capacity);

/**
 * Copies, for each cell, a lower bound on its least Jacobian over its greatest. It is 1 for a straight cell,
 * and a positive one proves the cell valid. A cell that is no simplex has the least determinant of the unit
 * edges at a corner, over that of the regular cell.
 */
circum_status circum_mesh_copy_scaled_jacobians(const circum_mesh *mesh, double *values, int64_t capacity);

/**
 * Copies, for each point, the index of the domain's curve that it lies on, or none. Where curves meet, it
 * is on the first of them.
 */
circum_status circum_mesh_copy_point_curves(const circum_mesh *mesh,
                                            int32_t index_base,
                                            int32_t *curves,
                                            int64_t capacity);

/**
 * `circum_mesh_copy_point_curves` with 64-bit indices.
 */
circum_status circum_mesh_copy_point_curves_64(const circum_mesh *mesh,
                                               int32_t index_base,
                                               int64_t *curves,
                                               int64_t capacity);

/**
 * Copies, for each point, its parameter on that curve; 0 if it is on none.
 */
circum_status circum_mesh_copy_point_parameters(const circum_mesh *mesh,
                                                double *parameters,
                                                int64_t capacity);

/**
 * Copies, for each segment, the index of the domain's curve that it stands for a stretch of, or none.
 */
circum_status circum_mesh_copy_segment_curves(const circum_mesh *mesh,
                                              int32_t index_base,
                                              int32_t *curves,
                                              int64_t capacity);

/**
 * `circum_mesh_copy_segment_curves` with 64-bit indices.
 */
circum_status circum_mesh_copy_segment_curves_64(const circum_mesh *mesh,
                                                 int32_t index_base,
                                                 int64_t *curves,
                                                 int64_t capacity);

/**
 * Copies 2 scalars for each segment: the parameters of its ends on that curve; 0 if it is on none.
 */
circum_status circum_mesh_copy_segment_parameters(const circum_mesh *mesh,
                                                  double *parameters,
                                                  int64_t capacity);

/**
 * The number of edges, constrained or not.
 */
circum_status circum_mesh_count_edges(const circum_mesh *mesh, int64_t *out);

/**
 * Copies the two ends of every edge. In the plane, an edge of the boundary has the mesh on its left.
 * In three dimensions, each has its lower end first, and they are sorted.
 */
circum_status circum_mesh_copy_edges(const circum_mesh *mesh,
                                     int32_t index_base,
                                     int32_t *ends,
                                     int64_t capacity);

/**
 * `circum_mesh_copy_edges` with 64-bit indices.
 */
circum_status circum_mesh_copy_edges_64(const circum_mesh *mesh,
                                        int32_t index_base,
                                        int64_t *ends,
                                        int64_t capacity);

/**
 * Copies one marker for each edge: that of the segment on it, or 0.
 */
circum_status circum_mesh_copy_edge_markers(const circum_mesh *mesh, int32_t *markers, int64_t capacity);

/**
 * The number of faces of the tetrahedra, constrained or not; 0 in the plane. A mixed solid is refused.
 */
circum_status circum_mesh_count_faces(const circum_mesh *mesh, int64_t *out);

/**
 * Copies the three corners of every face. A face points out of the first cell that has it, so one on
 * the boundary points outwards.
 */
circum_status circum_mesh_copy_faces(const circum_mesh *mesh,
                                     int32_t index_base,
                                     int32_t *corners,
                                     int64_t capacity);

/**
 * `circum_mesh_copy_faces` with 64-bit indices.
 */
circum_status circum_mesh_copy_faces_64(const circum_mesh *mesh,
                                        int32_t index_base,
                                        int64_t *corners,
                                        int64_t capacity);

/**
 * Copies one marker for each face: that of the constrained triangle on it, or 0.
 */
circum_status circum_mesh_copy_face_markers(const circum_mesh *mesh, int32_t *markers, int64_t capacity);

/**
 * The most sides that a cell of the mesh has: 3 for triangles and 4 for tetrahedra, and up to 6 in a mixed
 * mesh.
 */
circum_status circum_mesh_sides_per_cell(const circum_mesh *mesh, int32_t *out);

/**
 * Copies the cell behind each side of each cell, or none at the boundary: `circum_mesh_sides_per_cell`
 * scalars for each, with none beyond the cell's own sides. Of two cells behind one face, the lower is given.
 */
circum_status circum_mesh_copy_neighbours(const circum_mesh *mesh,
                                          int32_t index_base,
                                          int32_t *cells,
                                          int64_t capacity);

/**
 * `circum_mesh_copy_neighbours` with 64-bit indices.
 */
circum_status circum_mesh_copy_neighbours_64(const circum_mesh *mesh,
                                             int32_t index_base,
                                             int64_t *cells,
                                             int64_t capacity);

/**
 * Copies two scalars for each constraint into each array. `cells` gets the cells on the left and the
 * right of each segment in the plane, or behind and in front of each triangle and then each quadrilateral
 * of a solid. `sides` gets which side of those cells it is, from `index_base`. Both get none where there is
 * no cell.
 */
circum_status circum_mesh_copy_constraint_cells(const circum_mesh *mesh,
                                                int32_t index_base,
                                                int32_t *cells,
                                                int32_t *sides,
                                                int64_t capacity);

/**
 * `circum_mesh_copy_constraint_cells` with 64-bit indices.
 */
circum_status circum_mesh_copy_constraint_cells_64(const circum_mesh *mesh,
                                                   int32_t index_base,
                                                   int64_t *cells,
                                                   int64_t *sides,
                                                   int64_t capacity);

/**
 * The number of places where a quadrilateral face meets two triangular ones. A mesh that has any is valid,
 * but not conforming.
 */
circum_status circum_mesh_count_nonconforming_contacts(const circum_mesh *mesh, int64_t *out);

/**
 * Copies three scalars for each of those places into each array. `cells` gets the cell that has the
 * quadrilateral, and then those that have the triangles. `sides` gets which side of those cells it is, from
 * `index_base`.
 */
circum_status circum_mesh_copy_nonconforming_contacts(const circum_mesh *mesh,
                                                      int32_t index_base,
                                                      int32_t *cells,
                                                      int32_t *sides,
                                                      int64_t capacity);

/**
 * `circum_mesh_copy_nonconforming_contacts` with 64-bit indices.
 */
circum_status circum_mesh_copy_nonconforming_contacts_64(const circum_mesh *mesh,
                                                         int32_t index_base,
                                                         int64_t *cells,
                                                         int64_t *sides,
                                                         int64_t capacity);

/**
 * Makes the dual of a mesh.
 */
circum_status circum_voronoi_create(const circum_mesh *mesh, circum_voronoi **out);

/**
 * Frees a dual.
 */
void circum_voronoi_destroy(circum_voronoi *voronoi);

/**
 * The number of dual points: one for each cell of the mesh.
 */
circum_status circum_voronoi_count_points(const circum_voronoi *voronoi, int64_t *out);

/**
 * Copies the circumcentre of each cell: dimension scalars for each.
 */
circum_status circum_voronoi_copy_points(const circum_voronoi *voronoi,
                                         double *coordinates,
                                         int64_t capacity);

/**
 * The number of dual edges: one for each edge of a planar mesh or face of a solid one, in the same
 * order.
 */
circum_status circum_voronoi_count_edges(const circum_voronoi *voronoi, int64_t *out);

/**
 * Copies the two ends of each dual edge: the dual points on the left and the right of the mesh's
 * edge, or behind and in front of its face. The second is none at the boundary, where the dual edge
 * is a ray.
 */
circum_status circum_voronoi_copy_edges(const circum_voronoi *voronoi,
                                        int32_t index_base,
                                        int32_t *ends,
                                        int64_t capacity);

/**
 * `circum_voronoi_copy_edges` with 64-bit indices.
 */
circum_status circum_voronoi_copy_edges_64(const circum_voronoi *voronoi,
                                           int32_t index_base,
                                           int64_t *ends,
                                           int64_t capacity);

/**
 * Copies the unit direction of each dual edge, from its first end to its second: dimension scalars
 * for each. Rays leave the mesh along it.
 */
circum_status circum_voronoi_copy_directions(const circum_voronoi *voronoi,
                                             double *directions,
                                             int64_t capacity);

/**
 * The number of dual polygons: one for each edge of a solid mesh, in the same order; 0 in the plane.
 */
circum_status circum_voronoi_count_faces(const circum_voronoi *voronoi, int64_t *out);

/**
 * Copies the number of nodes of each dual polygon, its gaps included.
 */
circum_status circum_voronoi_copy_face_sizes(const circum_voronoi *voronoi, int32_t *sizes, int64_t capacity);

/**
 * The sum of the sizes of the dual polygons.
 */
circum_status circum_voronoi_count_face_nodes(const circum_voronoi *voronoi, int64_t *out);

/**
 * Copies the dual points of one polygon after another, in the right-handed sense about the mesh's
 * edge. At the boundary a polygon is unbounded, and none stands for the gap between its rays, after
 * the last point. Where parts of the mesh touch along the edge, each has a gap.
 */
circum_status circum_voronoi_copy_face_nodes(const circum_voronoi *voronoi,
                                             int32_t index_base,
                                             int32_t *nodes,
                                             int64_t capacity);

/**
 * `circum_voronoi_copy_face_nodes` with 64-bit indices.
 */
circum_status circum_voronoi_copy_face_nodes_64(const circum_voronoi *voronoi,
                                                int32_t index_base,
                                                int64_t *nodes,
                                                int64_t capacity);

/**
 * Has the next `circum_refine` or `circum_adapt` leave, in the place of each of `count` cells, cells of at
 * most `share` of its area or volume. `share` is above 0 and below 1. The cells are numbered from the
 * mesh's own index base, and may repeat. This lowers the limits of `circum_mesh_set_cell_limits`.
 */
circum_status circum_mesh_mark_cells(circum_mesh *mesh, int64_t count, const int32_t *cells, double share);

/**
 * `circum_mesh_mark_cells` with 64-bit indices.
 */
circum_status circum_mesh_mark_cells_64(circum_mesh *mesh, int64_t count, const int64_t *cells, double share);

/**
 * Finds `count` points, in any order, in a planar or a solid mesh. For each, `cells` gets the lowest
 * cell that holds it, and `outside` gets 0; or else they get the nearest cell and 1. Both have room for
 * `point_capacity` scalars. `weights` gets the barycentric coordinates of the point, or of the nearest
 * one in the mesh: one for each node of the cell.
 */
circum_status circum_mesh_locate(const circum_mesh *mesh,
                                 int64_t count,
                                 const double *coordinates,
                                 int32_t index_base,
                                 int32_t *cells,
                                 int32_t *outside,
                                 int64_t point_capacity,
                                 double *weights,
                                 int64_t weight_capacity);

/**
 * `circum_mesh_locate` with 64-bit indices.
 */
circum_status circum_mesh_locate_64(const circum_mesh *mesh,
                                    int64_t count,
                                    const double *coordinates,
                                    int32_t index_base,
                                    int64_t *cells,
                                    int32_t *outside,
                                    int64_t point_capacity,
                                    double *weights,
                                    int64_t weight_capacity);

/**
 * Carries a field from `mesh` to `target`, by a `CIRCUM_TRANSFER_` method. `values` has `components`
 * interleaved scalars for each of the `count` points or cells of `mesh`, and `results` gets as many for
 * each of the target's. Outside `mesh`, the nearest values apply.
 */
circum_status circum_mesh_transfer(const circum_mesh *mesh,
                                   const circum_mesh *target,
                                   int32_t method,
                                   int64_t count,
                                   int32_t components,
                                   const double *values,
                                   double *results,
                                   int64_t capacity);

/**
 * Puts the points and the cells in a `CIRCUM_NUMBERING_` order; points in no cell come last. All that
 * the mesh holds follows. For each point and cell in the new order, `old_points` and `old_cells` get
 * the index that it had before. Either may be null.
 */
circum_status circum_mesh_renumber(circum_mesh *mesh,
                                   int32_t numbering,
                                   int32_t index_base,
                                   int32_t *old_points,
                                   int64_t point_capacity,
                                   int32_t *old_cells,
                                   int64_t cell_capacity);

/**
 * `circum_mesh_renumber` with 64-bit indices.
 */
circum_status circum_mesh_renumber_64(circum_mesh *mesh,
                                      int32_t numbering,
                                      int32_t index_base,
                                      int64_t *old_points,
                                      int64_t point_capacity,
                                      int64_t *old_cells,
                                      int64_t cell_capacity);

/**
 * Inserts `count` points, each in the mesh or on its boundary. Where the mesh has a point already, that
 * one serves.
 *
 * This and the other edits take a planar mesh. Each changes the geometry, and restores the bounds of the
 * options around the change; without a size, it keeps the sizes that the mesh had. Points keep their
 * indices, which the arguments count from the mesh's own index base. `changes` gets a new handle, unless
 * it is null. The status is `CIRCUM_INCOMPLETE` if the mesh is then incomplete anywhere. The rules for
 * callbacks are those of `circum_refine`.
 */
circum_status circum_mesh_insert_points(circum_mesh *mesh,
                                        int64_t count,
                                        const double *coordinates,
                                        const int32_t *markers,
                                        const circum_options *options,
                                        circum_changes **changes);

/**
 * An edit that inserts segments with a marker, from each of `count` points to the next. They may cross
 * other constraints, but not leave the mesh.
 */
circum_status circum_mesh_insert_polyline(circum_mesh *mesh,
                                          int64_t count,
                                          const double *coordinates,
                                          int32_t marker,
                                          const circum_options *options,
                                          circum_changes **changes);

/**
 * An edit that cuts out a polygon of `count` corners, with all that lies in it, and gives its border a
 * marker. It may reach over the boundary and over other holes.
 */
circum_status circum_mesh_insert_hole(circum_mesh *mesh,
                                      int64_t count,
                                      const double *coordinates,
                                      int32_t marker,
                                      const circum_options *options,
                                      circum_changes **changes);

/**
 * An edit that moves `count` points to new coordinates. The straight runs of constraints that end at them
 * follow, so it also moves polylines, holes, the borders of regions and the boundary.
 */
circum_status circum_mesh_move_points(circum_mesh *mesh,
                                      int64_t count,
                                      const int32_t *points,
                                      const double *coordinates,
                                      const circum_options *options,
                                      circum_changes **changes);

/**
 * `circum_mesh_move_points` with 64-bit indices.
 */
circum_status circum_mesh_move_points_64(circum_mesh *mesh,
                                         int64_t count,
                                         const int64_t *points,
                                         const double *coordinates,
                                         const circum_options *options,
                                         circum_changes **changes);

/**
 * An edit that removes `count` points. Where one joins two straight runs of constraints with the same
 * marker, a single run takes their place.
 */
circum_status circum_mesh_remove_points(circum_mesh *mesh,
                                        int64_t count,
                                        const int32_t *points,
                                        const circum_options *options,
                                        circum_changes **changes);

/**
 * `circum_mesh_remove_points` with 64-bit indices.
 */
circum_status circum_mesh_remove_points_64(circum_mesh *mesh,
                                           int64_t count,
                                           const int64_t *points,
                                           const circum_options *options,
                                           circum_changes **changes);

/**
 * An edit that removes the straight run of segments from each of `count` points to the next, and those of
 * the points that no other constraint needs. The segments must have the same region on both sides.
 */
circum_status circum_mesh_remove_polyline(circum_mesh *mesh,
                                          int64_t count,
                                          const int32_t *points,
                                          const circum_options *options,
                                          circum_changes **changes);

/**
 * `circum_mesh_remove_polyline` with 64-bit indices.
 */
circum_status circum_mesh_remove_polyline_64(circum_mesh *mesh,
                                             int64_t count,
                                             const int64_t *points,
                                             const circum_options *options,
                                             circum_changes **changes);

/**
 * An edit that fills the hole whose border passes through a point, and removes that border. The hole must
 * lie in one region, and hold no island.
 */
circum_status circum_mesh_remove_hole(circum_mesh *mesh,
                                      int64_t point,
                                      const circum_options *options,
                                      circum_changes **changes);

/**
 * Makes another handle to the same changes.
 */
circum_status circum_changes_clone(const circum_changes *changes, circum_changes **out);

/**
 * Frees the changes.
 */
void circum_changes_destroy(circum_changes *changes);

/**
 * The number of points that the edit was given the coordinates of.
 */
circum_status circum_changes_count_indices(const circum_changes *changes, int64_t *out);

/**
 * Copies, for each point that the edit was given the coordinates of, its index in the mesh. It is none for
 * a corner of a hole that lies outside the mesh.
 */
circum_status circum_changes_copy_indices(const circum_changes *changes,
                                          int32_t index_base,
                                          int32_t *points,
                                          int64_t capacity);

/**
 * `circum_changes_copy_indices` with 64-bit indices.
 */
circum_status circum_changes_copy_indices_64(const circum_changes *changes,
                                             int32_t index_base,
                                             int64_t *points,
                                             int64_t capacity);

/**
 * The number of items of a kind that are new, or have a new place, shape, marker or index.
 */
circum_status circum_changes_count_changed(const circum_changes *changes, int32_t kind, int64_t *out);

/**
 * Copies the indices of the changed items of a kind, in rising order.
 */
circum_status circum_changes_copy_changed(const circum_changes *changes,
                                          int32_t kind,
                                          int32_t index_base,
                                          int32_t *items,
                                          int64_t capacity);

/**
 * `circum_changes_copy_changed` with 64-bit indices.
 */
circum_status circum_changes_copy_changed_64(const circum_changes *changes,
                                             int32_t kind,
                                             int32_t index_base,
                                             int64_t *items,
                                             int64_t capacity);

/**
 * Copies, for each changed item of a kind, the index that it had before, or none if it is new. An element
 * is the same item as long as it has the same nodes and marker.
 */
circum_status circum_changes_copy_sources(const circum_changes *changes,
                                          int32_t kind,
                                          int32_t index_base,
                                          int32_t *items,
                                          int64_t capacity);

/**
 * `circum_changes_copy_sources` with 64-bit indices.
 */
circum_status circum_changes_copy_sources_64(const circum_changes *changes,
                                             int32_t kind,
                                             int32_t index_base,
                                             int64_t *items,
                                             int64_t capacity);

/**
 * The number of items of a kind that are gone.
 */
circum_status circum_changes_count_removed(const circum_changes *changes, int32_t kind, int64_t *out);

/**
 * Copies the former indices of the items of a kind that are gone, in rising order. A changed item may have
 * one of them now. A point that is gone stays as an entry in no cell, until a new one takes its index.
 */
circum_status circum_changes_copy_removed(const circum_changes *changes,
                                          int32_t kind,
                                          int32_t index_base,
                                          int32_t *items,
                                          int64_t capacity);

/**
 * `circum_changes_copy_removed` with 64-bit indices.
 */
circum_status circum_changes_copy_removed_64(const circum_changes *changes,
                                             int32_t kind,
                                             int32_t index_base,
                                             int64_t *items,
                                             int64_t capacity);

/**
 * Copies the coordinates of the changed points: 2 scalars for each.
 */
circum_status circum_changes_copy_points(const circum_changes *changes,
                                         double *coordinates,
                                         int64_t capacity);

/**
 * The number of attributes of each point.
 */
circum_status circum_changes_count_attributes(const circum_changes *changes, int64_t *out);

/**
 * Copies the attributes of the changed points, interleaved.
 */
circum_status circum_changes_copy_attributes(const circum_changes *changes,
                                             double *attributes,
                                             int64_t capacity);

/**
 * Copies the nodes of the changed elements of a kind other than `CIRCUM_POINTS`: kind + 1 scalars for
 * each.
 */
circum_status circum_changes_copy_elements(const circum_changes *changes,
                                           int32_t kind,
                                           int32_t index_base,
                                           int32_t *nodes,
                                           int64_t capacity);

/**
 * `circum_changes_copy_elements` with 64-bit indices.
 */
circum_status circum_changes_copy_elements_64(const circum_changes *changes,
                                              int32_t kind,
                                              int32_t index_base,
                                              int64_t *nodes,
                                              int64_t capacity);

/**
 * Copies one marker for each changed item of a kind.
 */
circum_status circum_changes_copy_markers(const circum_changes *changes,
                                          int32_t kind,
                                          int32_t *markers,
                                          int64_t capacity);

/**
 * Makes rank number `rank`, from 0, of a group of `rank_count`. circum_mpi.h does this for an MPI communicator. Only
 * rank 0 calls `partition`; if that is null, the mesh is bisected along the axes. `release` may be null; `user` must then
 * last as long as the group.
 */
circum_status circum_group_create(int32_t rank,
                                  int32_t rank_count,
                                  circum_exchange_fn exchange,
                                  circum_partition_fn partition,
                                  void *user,
                                  circum_release_fn release,
                                  circum_group **out);

/**
 * Frees a group. The meshes that it made keep working.
 */
void circum_group_destroy(circum_group *group);

/**
 * Makes this rank's part of a quality mesh, as `circum_generate` would make it whole. Every rank of the group calls
 * this with the same domain and options, and all get the same status. A part has only the points that its cells use,
 * and calls that would change it are refused.
 */
circum_status circum_group_generate(const circum_group *group,
                                    const circum_domain *domain,
                                    const circum_options *options,
                                    circum_mesh **out);

/**
 * Writes the parts of a mesh as one .pvtu file and, beside it, a .vtu file for each rank. Every rank calls this with its
 * part and the same path, and all get the same status. `circum_mesh_read` joins the parts again.
 */
circum_status circum_group_write(const circum_group *group,
                                 const circum_mesh *mesh,
                                 const char *path);

/**
 * The rank whose part a mesh is, from 0. A mesh that no group of several ranks made is the only part of itself.
 */
circum_status circum_mesh_rank(const circum_mesh *mesh,
                               int32_t *out);

/**
 * The number of parts of the whole mesh.
 */
circum_status circum_mesh_count_ranks(const circum_mesh *mesh, int64_t *out);

/**
 * The number of items of a kind in the whole mesh.
 */
circum_status circum_mesh_count_global(const circum_mesh *mesh, int32_t kind, int64_t *out);

/**
 * The number of items of a kind that this part owns: those that no lower rank has. They come first, and their global
 * numbers follow on from those of the rank before.
 */
circum_status circum_mesh_count_owned(const circum_mesh *mesh,
                                      int32_t kind,
                                      int64_t *out);

/**
 * Copies the number that each item of a kind has in the whole mesh.
 */
circum_status circum_mesh_copy_global_numbers(const circum_mesh *mesh,
                                              int32_t kind,
                                              int32_t index_base,
                                              int64_t *numbers,
                                              int64_t capacity);

/**
 * Copies the rank, from 0, that owns each item of a kind.
 */
circum_status circum_mesh_copy_owners(const circum_mesh *mesh,
                                      int32_t kind,
                                      int32_t *ranks,
                                      int64_t capacity);

/**
 * The number of pairs of another rank and a point of this part that it has too.
 */
circum_status circum_mesh_count_shared_points(const circum_mesh *mesh, int64_t *out);

/**
 * Copies those pairs: the rank, from 0, into one array, and the point into the other. They are in the order of the
 * ranks and then of the global numbers, so two ranks list their common points alike.
 */
circum_status circum_mesh_copy_shared_points(const circum_mesh *mesh,
                                             int32_t index_base,
                                             int32_t *ranks,
                                             int32_t *points,
                                             int64_t capacity);

/**
 * Checks, in exact arithmetic, that there are cells, that each is positively oriented, that they
 * meet in pairs, and that every constraint is an edge or a face of one. A fault gives
 * `CIRCUM_ERROR_GEOMETRY`, and the message names its place.
 */
circum_status circum_mesh_validate(const circum_mesh *mesh);

/**
 * 0 if the call that made the mesh returned `CIRCUM_INCOMPLETE`; otherwise 1.
 */
circum_status circum_mesh_is_complete(const circum_mesh *mesh, int32_t *out);

/**
 * Copies a `CIRCUM_MEASURE_` measure of every cell. The area of tetrahedra is refused, and so are the
 * volume and the solid angle of triangles.
 */
circum_status circum_mesh_copy_measure(const circum_mesh *mesh,
                                       int32_t measure,
                                       double *values,
                                       int64_t capacity);

/**
 * Copies the report as a few lines for people, with no final newline. The wording may change.
 */
circum_status circum_mesh_copy_summary(const circum_mesh *mesh,
                                       char *text,
                                       int64_t capacity,
                                       int64_t *length);

/**
 * A figure of the report, such as "min_angle" or "crossings". An unknown name is refused with the
 * nearest known one.
 */
circum_status circum_mesh_figure(const circum_mesh *mesh, const char *name, double *out);

/**
 * The number of figures in the report.
 */
circum_status circum_mesh_count_figures(const circum_mesh *mesh, int64_t *out);

/**
 * Copies the name of the figure at a position, from 0.
 */
circum_status circum_mesh_copy_figure_name(const circum_mesh *mesh,
                                           int64_t position,
                                           char *text,
                                           int64_t capacity,
                                           int64_t *length);

/**
 * The number of unmet bounds. A cell that misses several counts once for each.
 */
circum_status circum_mesh_count_unmet(const circum_mesh *mesh, int64_t *out);

/**
 * Copies the cell of each unmet bound, in rising order.
 */
circum_status circum_mesh_copy_unmet_cells(const circum_mesh *mesh,
                                           int32_t index_base,
                                           int32_t *cells,
                                           int64_t capacity);

/**
 * `circum_mesh_copy_unmet_cells` with 64-bit indices.
 */
circum_status circum_mesh_copy_unmet_cells_64(const circum_mesh *mesh,
                                              int32_t index_base,
                                              int64_t *cells,
                                              int64_t capacity);

/**
 * Copies a `CIRCUM_BOUND_` constant for each unmet bound.
 */
circum_status circum_mesh_copy_unmet_bounds(const circum_mesh *mesh, int32_t *bounds, int64_t capacity);

/**
 * Copies a `CIRCUM_CAUSE_` constant for each unmet bound.
 */
circum_status circum_mesh_copy_unmet_causes(const circum_mesh *mesh, int32_t *causes, int64_t capacity);

/**
 * Copies the centroid of the cell of each unmet bound: dimension scalars for each.
 */
circum_status circum_mesh_copy_unmet_places(const circum_mesh *mesh, double *coordinates, int64_t capacity);

/**
 * Copies the name that reports give a bound, such as "angle".
 */
circum_status circum_bound_copy_name(int32_t bound, char *text, int64_t capacity, int64_t *length);

/**
 * Copies the name that reports give a cause, such as "sharp_corner".
 */
circum_status circum_cause_copy_name(int32_t cause, char *text, int64_t capacity, int64_t *length);

/**
 * 1 if the cause lies in the input itself, which leaves a mesh complete; otherwise 0.
 */
circum_status circum_cause_is_forced(int32_t cause, int32_t *out);

/**
 * Copies the number of cells in each bin of a `CIRCUM_MEASURE_` measure. The `count` rising `edges`
 * bound `count - 1` bins. A value on an edge is in the bin above it, and the first and the last bin
 * also take the values beyond them.
 */
circum_status circum_mesh_copy_histogram(const circum_mesh *mesh,
                                         int32_t measure,
                                         int64_t count,
                                         const double *edges,
                                         int64_t *counts,
                                         int64_t capacity);

/**
 * Copies the `count` worst cells by a `CIRCUM_MEASURE_` measure, or all if there are fewer. The worst
 * comes first: the highest for the largest angle and the radius-edge ratio, and otherwise the lowest.
 */
circum_status circum_mesh_copy_worst_cells(const circum_mesh *mesh,
                                           int32_t measure,
                                           int64_t count,
                                           int32_t index_base,
                                           int32_t *cells,
                                           int64_t capacity);

/**
 * `circum_mesh_copy_worst_cells` with 64-bit indices.
 */
circum_status circum_mesh_copy_worst_cells_64(const circum_mesh *mesh,
                                              int32_t measure,
                                              int64_t count,
                                              int32_t index_base,
                                              int64_t *cells,
                                              int64_t capacity);

/**
 * Copies the measure of each cell that `circum_mesh_copy_worst_cells` gives.
 */
circum_status circum_mesh_copy_worst_values(const circum_mesh *mesh,
                                            int32_t measure,
                                            int64_t count,
                                            double *values,
                                            int64_t capacity);

/**
 * Copies the centroid of each cell that `circum_mesh_copy_worst_cells` gives: dimension scalars for
 * each.
 */
circum_status circum_mesh_copy_worst_places(const circum_mesh *mesh,
                                            int32_t measure,
                                            int64_t count,
                                            double *coordinates,
                                            int64_t capacity);

/**
 * The number of bad tetrahedra: those with a dihedral angle under 10 or over 165 degrees, or a
 * volume-length ratio under 0.1. It is 0 for a planar mesh.
 */
circum_status circum_mesh_count_bad_cells(const circum_mesh *mesh, int64_t *out);

/**
 * Copies the bad tetrahedra, in rising order.
 */
circum_status circum_mesh_copy_bad_cells(const circum_mesh *mesh,
                                         int32_t index_base,
                                         int32_t *cells,
                                         int64_t capacity);

/**
 * `circum_mesh_copy_bad_cells` with 64-bit indices.
 */
circum_status circum_mesh_copy_bad_cells_64(const circum_mesh *mesh,
                                            int32_t index_base,
                                            int64_t *cells,
                                            int64_t capacity);

/**
 * Copies a `CIRCUM_CLASS_` constant for each bad tetrahedron.
 */
circum_status circum_mesh_copy_bad_classes(const circum_mesh *mesh, int32_t *classes, int64_t capacity);

/**
 * Copies, for each bad tetrahedron, 1 if the input forces it and otherwise 0. It does if the cell
 * misses a bound for a forced cause, or has a node on a wedge of the constraints under 10 degrees or
 * at a corner under 4.
 */
circum_status circum_mesh_copy_bad_forced(const circum_mesh *mesh, int32_t *forced, int64_t capacity);

/**
 * Copies the centroid of each bad tetrahedron: three scalars for each.
 */
circum_status circum_mesh_copy_bad_places(const circum_mesh *mesh, double *coordinates, int64_t capacity);

/**
 * Copies the name that reports give a `CIRCUM_CLASS_` constant, such as "sliver".
 */
circum_status circum_class_copy_name(int32_t cell_class, char *text, int64_t capacity, int64_t *length);

/**
 * The number of formats that `circum_mesh_write_as` takes.
 */
circum_status circum_format_count(int64_t *out);

/**
 * Copies the name of the format at a position, from 0.
 */
circum_status circum_format_copy_name(int64_t position, char *text, int64_t capacity, int64_t *length);

/**
 * Refuses a path or a format that writing a mesh would refuse, and changes nothing; call it before
 * a long run. It copies the name of the format, which is that of the extension if `format` is null
 * or empty.
 */
circum_status circum_format_check_output(const char *path,
                                         const char *format,
                                         char *text,
                                         int64_t capacity,
                                         int64_t *length);

/**
 * Refuses a format that cannot hold elements of an order, as writing would. The format is chosen as in
 * `circum_format_check_output`.
 */
circum_status circum_format_check_output_order(const char *path, const char *format, int32_t order);

/**
 * Writes an SVG picture with a `CIRCUM_COLOUR_` colouring. A field has `count` values, one for
 * each point or cell; for the other colourings `count` is 0. A solid mesh is cut open.
 */
circum_status circum_mesh_draw(const circum_mesh *mesh,
                               const char *path,
                               int32_t colouring,
                               int64_t count,
                               const double *values);

/**
 * `circum_mesh_draw` in three dimensions, with a chosen view. `eye` has three scalars, the direction
 * towards the viewer, or is null for the default. `cut` is a `CIRCUM_CUT_` constant. `plane` has the
 * four scalars of `CIRCUM_CUT_PLANE`, and is null for the other cuts.
 */
circum_status circum_mesh_draw_view(const circum_mesh *mesh,
                                    const char *path,
                                    int32_t colouring,
                                    int64_t count,
                                    const double *values,
                                    const double *eye,
                                    int32_t cut,
                                    const double *plane);

/**
 * Writes an SVG picture of a domain, with a view as in `circum_mesh_draw_view`.
 */
circum_status circum_domain_draw_view(const circum_domain *domain,
                                      const char *path,
                                      const double *eye,
                                      int32_t cut,
                                      const double *plane);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* CIRCUM_H */
