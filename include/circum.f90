! Circum for Fortran 2008: a layer over circum.h, which documents each call in full.
! SPDX-License-Identifier: MIT OR Apache-2.0
!
! Indices start from 1, and 0 means none. An array has one column for each item. Results are
! allocatable, and their kind selects 32- or 64-bit indices. Trailing blanks in strings are ignored.
!
! A call that can fail takes the optional arguments `stat` and `errmsg`, as ALLOCATE does. `stat` gets
! CIRCUM_OK, CIRCUM_INCOMPLETE or a negative CIRCUM_ERROR_ constant. Without `stat`, an error prints its
! message and stops the program.
!
! Call `destroy` on each object. Assignment copies an object, and making one anew frees what it held.
module circum
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit
  implicit none
  private

  public :: circum_check, circum_triangulate, circum_generate, circum_refine, circum_improve, circum_recombine
  public :: circum_adapt, circum_simplify, circum_elevate, circum_approximate_surface, circum_approximate_volume
  public :: circum_version, circum_bound_name, circum_cause_name, circum_cause_is_forced, circum_source_name
  public :: circum_class_name, circum_option_reference, circum_formats, circum_check_output
  public :: circum_check_output_order, circum_defect_name, circum_severity_name
  public :: circum_size_function, circum_size_batch, circum_progress
  public :: circum_level_function, circum_level_batch, circum_label_function, circum_label_batch
  public :: circum_curve_function, circum_curve_batch, circum_patch_function, circum_patch_batch

  ! BEGIN GENERATED from circum.h by `make bindings`; do not edit.
  integer, parameter, public :: CIRCUM_POINTS = 0
  integer, parameter, public :: CIRCUM_SEGMENTS = 1
  integer, parameter, public :: CIRCUM_TRIANGLES = 2
  integer, parameter, public :: CIRCUM_TETRAHEDRA = 3
  integer, parameter, public :: CIRCUM_QUADRILATERALS = 4
  integer, parameter, public :: CIRCUM_HEXAHEDRA = 5
  integer, parameter, public :: CIRCUM_PRISMS = 6
  integer, parameter, public :: CIRCUM_PYRAMIDS = 7
  integer, parameter, public :: CIRCUM_BASIS_LAGRANGE = 0
  integer, parameter, public :: CIRCUM_BASIS_BEZIER = 1
  integer, parameter, public :: CIRCUM_MATERIAL_CONDUCTOR = 0
  integer, parameter, public :: CIRCUM_MATERIAL_DIELECTRIC = 1
  integer, parameter, public :: CIRCUM_MEASURE_MIN_ANGLE = 0
  integer, parameter, public :: CIRCUM_MEASURE_MAX_ANGLE = 1
  integer, parameter, public :: CIRCUM_MEASURE_SHAPE = 2
  integer, parameter, public :: CIRCUM_MEASURE_AREA = 3
  integer, parameter, public :: CIRCUM_MEASURE_VOLUME = 4
  integer, parameter, public :: CIRCUM_MEASURE_RADIUS_RATIO = 5
  integer, parameter, public :: CIRCUM_MEASURE_RADIUS_EDGE = 6
  integer, parameter, public :: CIRCUM_MEASURE_MIN_SOLID_ANGLE = 7
  integer, parameter, public :: CIRCUM_MEASURE_SCALED_JACOBIAN = 8
  integer, parameter, public :: CIRCUM_CLASS_SLIVER = 0
  integer, parameter, public :: CIRCUM_CLASS_NEEDLE = 1
  integer, parameter, public :: CIRCUM_CLASS_WEDGE = 2
  integer, parameter, public :: CIRCUM_CLASS_CAP = 3
  integer, parameter, public :: CIRCUM_BOUND_ANGLE = 0
  integer, parameter, public :: CIRCUM_BOUND_SIZE = 1
  integer, parameter, public :: CIRCUM_BOUND_AREA = 2
  integer, parameter, public :: CIRCUM_BOUND_VOLUME = 3
  integer, parameter, public :: CIRCUM_BOUND_RADIUS_EDGE = 4
  integer, parameter, public :: CIRCUM_BOUND_DISTANCE = 5
  integer, parameter, public :: CIRCUM_BOUND_TOPOLOGY = 6
  integer, parameter, public :: CIRCUM_BOUND_JACOBIAN = 7
  integer, parameter, public :: CIRCUM_BOUND_MAX_ANGLE = 8
  integer, parameter, public :: CIRCUM_BOUND_EQUILIBRIUM = 9
  integer, parameter, public :: CIRCUM_BOUND_TARGET_POINTS = 10
  integer, parameter, public :: CIRCUM_CAUSE_SHARP_CORNER = 0
  integer, parameter, public :: CIRCUM_CAUSE_PRESERVED_BOUNDARY = 1
  integer, parameter, public :: CIRCUM_CAUSE_PRECISION = 2
  integer, parameter, public :: CIRCUM_CAUSE_MAX_POINTS = 3
  integer, parameter, public :: CIRCUM_CAUSE_UNREACHABLE = 4
  integer, parameter, public :: CIRCUM_CAUSE_NARROW_GAP = 5
  integer, parameter, public :: CIRCUM_CAUSE_SELF_INTERSECTION = 6
  integer, parameter, public :: CIRCUM_CAUSE_SAMPLED_SURFACE = 7
  integer, parameter, public :: CIRCUM_CAUSE_TIME_LIMIT = 8
  integer, parameter, public :: CIRCUM_CAUSE_INHERITED = 9
  integer, parameter, public :: CIRCUM_CAUSE_MAX_ITERATIONS = 10
  integer, parameter, public :: CIRCUM_CAUSE_COARSE_GRID = 11
  integer, parameter, public :: CIRCUM_SOURCE_POINT = 0
  integer, parameter, public :: CIRCUM_SOURCE_SEGMENT = 1
  integer, parameter, public :: CIRCUM_SOURCE_TRIANGLE = 2
  integer, parameter, public :: CIRCUM_SOURCE_FACET = 3
  integer, parameter, public :: CIRCUM_SOURCE_CURVE = 4
  integer, parameter, public :: CIRCUM_SOURCE_HOLE = 5
  integer, parameter, public :: CIRCUM_SOURCE_REGION = 6
  integer, parameter, public :: CIRCUM_SEVERITY_MENDED = 0
  integer, parameter, public :: CIRCUM_SEVERITY_SUSPECT = 1
  integer, parameter, public :: CIRCUM_SEVERITY_FATAL = 2
  integer, parameter, public :: CIRCUM_DEFECT_INTERSECTION = 0
  integer, parameter, public :: CIRCUM_DEFECT_OPENING = 1
  integer, parameter, public :: CIRCUM_DEFECT_OPEN_END = 2
  integer, parameter, public :: CIRCUM_DEFECT_GAP = 3
  integer, parameter, public :: CIRCUM_DEFECT_OVERSHOOT = 4
  integer, parameter, public :: CIRCUM_DEFECT_THIN_PART = 5
  integer, parameter, public :: CIRCUM_DEFECT_THIN_LAYER = 6
  integer, parameter, public :: CIRCUM_DEFECT_SHORT_EDGE = 7
  integer, parameter, public :: CIRCUM_DEFECT_SHARP_ANGLE = 8
  integer, parameter, public :: CIRCUM_DEFECT_NON_MANIFOLD_EDGE = 9
  integer, parameter, public :: CIRCUM_DEFECT_PINCHED_POINT = 10
  integer, parameter, public :: CIRCUM_DEFECT_STRAY_ITEM = 11
  integer, parameter, public :: CIRCUM_DEFECT_STRAY_SEED = 12
  integer, parameter, public :: CIRCUM_DEFECT_SEED_CONFLICT = 13
  integer, parameter, public :: CIRCUM_DEFECT_AMBIGUOUS_SEED = 14
  integer, parameter, public :: CIRCUM_DEFECT_CROSSING = 15
  integer, parameter, public :: CIRCUM_DEFECT_OVERLAP = 16
  integer, parameter, public :: CIRCUM_DEFECT_JUNCTION = 17
  integer, parameter, public :: CIRCUM_DEFECT_WELDED_POINT = 18
  integer, parameter, public :: CIRCUM_DEFECT_REPEATED_POINT = 19
  integer, parameter, public :: CIRCUM_DEFECT_REPEATED_ITEM = 20
  integer, parameter, public :: CIRCUM_DEFECT_DEGENERATE_ITEM = 21
  integer, parameter, public :: CIRCUM_DEFECT_FLIPPED_PATCH = 22
  integer, parameter, public :: CIRCUM_TRANSFER_POINTS = 0
  integer, parameter, public :: CIRCUM_TRANSFER_CELLS = 1
  integer, parameter, public :: CIRCUM_TRANSFER_CELLS_CONSERVATIVE = 2
  integer, parameter, public :: CIRCUM_NUMBERING_REVERSE_CUTHILL_MCKEE = 0
  integer, parameter, public :: CIRCUM_NUMBERING_HILBERT = 1
  integer, parameter, public :: CIRCUM_COLOUR_REGION = 0
  integer, parameter, public :: CIRCUM_COLOUR_QUALITY = 1
  integer, parameter, public :: CIRCUM_COLOUR_POINT_FIELD = 2
  integer, parameter, public :: CIRCUM_COLOUR_CELL_FIELD = 3
  integer, parameter, public :: CIRCUM_COLOUR_KIND = 4
  integer, parameter, public :: CIRCUM_CUT_AUTOMATIC = 0
  integer, parameter, public :: CIRCUM_CUT_NONE = 1
  integer, parameter, public :: CIRCUM_CUT_PLANE = 2
  integer, parameter, public :: CIRCUM_REFERENCE_NAME = 0
  integer, parameter, public :: CIRCUM_REFERENCE_HELP = 1
  integer, parameter, public :: CIRCUM_REFERENCE_DEFAULT = 2
  integer, parameter, public :: CIRCUM_REFERENCE_RANGE = 3
  integer, parameter, public :: CIRCUM_REFERENCE_CHOICES = 4
  integer, parameter, public :: CIRCUM_OK = 0
  integer, parameter, public :: CIRCUM_INCOMPLETE = 1
  integer, parameter, public :: CIRCUM_ERROR_ARGUMENT = -1
  integer, parameter, public :: CIRCUM_ERROR_OPTION = -2
  integer, parameter, public :: CIRCUM_ERROR_GEOMETRY = -3
  integer, parameter, public :: CIRCUM_ERROR_LIMIT = -4
  integer, parameter, public :: CIRCUM_ERROR_MEMORY = -5
  integer, parameter, public :: CIRCUM_ERROR_CALLBACK = -6
  integer, parameter, public :: CIRCUM_ERROR_CANCELLED = -7
  integer, parameter, public :: CIRCUM_ERROR_IO = -8
  integer, parameter, public :: CIRCUM_ERROR_FORMAT = -9
  integer, parameter, public :: CIRCUM_ERROR_UNSUPPORTED = -10
  integer, parameter, public :: CIRCUM_ERROR_INTERNAL = -11
  integer, parameter, public :: CIRCUM_ERROR_CAPACITY = -12

  interface
    type(c_ptr) function c_version() &
        bind(c, name='circum_version')
      import
    end function
    type(c_ptr) function c_last_error() &
        bind(c, name='circum_last_error')
      import
    end function
    integer(c_int32_t) function c_domain_create(dimension, index_base, out) &
        bind(c, name='circum_domain_create')
      import
      integer(c_int32_t), value :: dimension
      integer(c_int32_t), value :: index_base
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_domain_read(path, out) &
        bind(c, name='circum_domain_read')
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_domain_clone(domain, out) &
        bind(c, name='circum_domain_clone')
      import
      type(c_ptr), value :: domain
      type(c_ptr), intent(out) :: out
    end function
    subroutine c_domain_destroy(domain) &
        bind(c, name='circum_domain_destroy')
      import
      type(c_ptr), value :: domain
    end subroutine
    integer(c_int32_t) function c_domain_write(domain, path) &
        bind(c, name='circum_domain_write')
      import
      type(c_ptr), value :: domain
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int32_t) function c_domain_write_as(domain, path, format) &
        bind(c, name='circum_domain_write_as')
      import
      type(c_ptr), value :: domain
      character(kind=c_char), intent(in) :: path(*)
      character(kind=c_char), intent(in) :: format(*)
    end function
    integer(c_int32_t) function c_domain_set_index_base(domain, index_base) &
        bind(c, name='circum_domain_set_index_base')
      import
      type(c_ptr), value :: domain
      integer(c_int32_t), value :: index_base
    end function
    integer(c_int32_t) function c_domain_add_points(domain, count, coordinates, markers) &
        bind(c, name='circum_domain_add_points')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: coordinates(*)
      type(c_ptr), value :: markers
    end function
    integer(c_int32_t) function c_domain_add_segments(domain, count, ends, markers) &
        bind(c, name='circum_domain_add_segments')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: count
      integer(c_int32_t), intent(in) :: ends(*)
      type(c_ptr), value :: markers
    end function
    integer(c_int32_t) function c_domain_add_segments_64(domain, count, ends, markers) &
        bind(c, name='circum_domain_add_segments_64')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: ends(*)
      type(c_ptr), value :: markers
    end function
    integer(c_int32_t) function c_domain_add_triangles(domain, count, corners, markers) &
        bind(c, name='circum_domain_add_triangles')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: count
      integer(c_int32_t), intent(in) :: corners(*)
      type(c_ptr), value :: markers
    end function
    integer(c_int32_t) function c_domain_add_triangles_64(domain, count, corners, markers) &
        bind(c, name='circum_domain_add_triangles_64')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: corners(*)
      type(c_ptr), value :: markers
    end function
    integer(c_int32_t) function c_domain_add_shape(domain, shape, count, cuts) &
        bind(c, name='circum_domain_add_shape')
      import
      type(c_ptr), value :: domain
      type(c_ptr), value :: shape
      integer(c_int64_t), value :: count
      integer(c_int32_t), intent(in) :: cuts(*)
    end function
    integer(c_int32_t) function c_domain_add_corners(domain, count, points) &
        bind(c, name='circum_domain_add_corners')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: count
      integer(c_int32_t), intent(in) :: points(*)
    end function
    integer(c_int32_t) function c_domain_add_corners_64(domain, count, points) &
        bind(c, name='circum_domain_add_corners_64')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: points(*)
    end function
    integer(c_int32_t) function c_domain_add_holes(domain, count, seeds) &
        bind(c, name='circum_domain_add_holes')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: seeds(*)
    end function
    integer(c_int32_t) function c_domain_add_regions(domain, count, seeds, markers) &
        bind(c, name='circum_domain_add_regions')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: seeds(*)
      type(c_ptr), value :: markers
    end function
    integer(c_int32_t) function c_domain_set_region_limits(domain, count, limits) &
        bind(c, name='circum_domain_set_region_limits')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: limits(*)
    end function
    integer(c_int32_t) function c_domain_set_weights(domain, count, weights) &
        bind(c, name='circum_domain_set_weights')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: weights(*)
    end function
    integer(c_int32_t) function c_domain_set_attributes(domain, count, per_point, attributes) &
        bind(c, name='circum_domain_set_attributes')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: count
      integer(c_int32_t), value :: per_point
      real(c_double), intent(in) :: attributes(*)
    end function
    integer(c_int32_t) function c_domain_set_marker_name(domain, kind, marker, name) &
        bind(c, name='circum_domain_set_marker_name')
      import
      type(c_ptr), value :: domain
      integer(c_int32_t), value :: kind
      integer(c_int32_t), value :: marker
      character(kind=c_char), intent(in) :: name(*)
    end function
    integer(c_int32_t) function c_domain_dimension(domain, out) &
        bind(c, name='circum_domain_dimension')
      import
      type(c_ptr), value :: domain
      integer(c_int32_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_domain_count(domain, kind, out) &
        bind(c, name='circum_domain_count')
      import
      type(c_ptr), value :: domain
      integer(c_int32_t), value :: kind
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_domain_copy_points(domain, coordinates, capacity) &
        bind(c, name='circum_domain_copy_points')
      import
      type(c_ptr), value :: domain
      real(c_double), intent(inout) :: coordinates(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_domain_copy_elements(domain, kind, index_base, nodes, capacity) &
        bind(c, name='circum_domain_copy_elements')
      import
      type(c_ptr), value :: domain
      integer(c_int32_t), value :: kind
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: nodes(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_domain_copy_elements_64(domain, kind, index_base, nodes, capacity) &
        bind(c, name='circum_domain_copy_elements_64')
      import
      type(c_ptr), value :: domain
      integer(c_int32_t), value :: kind
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: nodes(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_domain_copy_markers(domain, kind, markers, capacity) &
        bind(c, name='circum_domain_copy_markers')
      import
      type(c_ptr), value :: domain
      integer(c_int32_t), value :: kind
      integer(c_int32_t), intent(inout) :: markers(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_domain_copy_weights(domain, weights, capacity) &
        bind(c, name='circum_domain_copy_weights')
      import
      type(c_ptr), value :: domain
      real(c_double), intent(inout) :: weights(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_domain_count_attributes(domain, out) &
        bind(c, name='circum_domain_count_attributes')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_domain_copy_attributes(domain, attributes, capacity) &
        bind(c, name='circum_domain_copy_attributes')
      import
      type(c_ptr), value :: domain
      real(c_double), intent(inout) :: attributes(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_domain_count_named_markers(domain, kind, out) &
        bind(c, name='circum_domain_count_named_markers')
      import
      type(c_ptr), value :: domain
      integer(c_int32_t), value :: kind
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_domain_copy_named_markers(domain, kind, markers, capacity) &
        bind(c, name='circum_domain_copy_named_markers')
      import
      type(c_ptr), value :: domain
      integer(c_int32_t), value :: kind
      integer(c_int32_t), intent(inout) :: markers(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_domain_copy_marker_name(domain, kind, marker, text, capacity, length) &
        bind(c, name='circum_domain_copy_marker_name')
      import
      type(c_ptr), value :: domain
      integer(c_int32_t), value :: kind
      integer(c_int32_t), value :: marker
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout) :: length
    end function
    integer(c_int32_t) function c_domain_count_shapes(domain, out) &
        bind(c, name='circum_domain_count_shapes')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_domain_count_corners(domain, out) &
        bind(c, name='circum_domain_count_corners')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_domain_copy_corners(domain, index_base, points, capacity) &
        bind(c, name='circum_domain_copy_corners')
      import
      type(c_ptr), value :: domain
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: points(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_domain_copy_corners_64(domain, index_base, points, capacity) &
        bind(c, name='circum_domain_copy_corners_64')
      import
      type(c_ptr), value :: domain
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: points(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_domain_count_holes(domain, out) &
        bind(c, name='circum_domain_count_holes')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_domain_copy_holes(domain, seeds, capacity) &
        bind(c, name='circum_domain_copy_holes')
      import
      type(c_ptr), value :: domain
      real(c_double), intent(inout) :: seeds(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_domain_count_regions(domain, out) &
        bind(c, name='circum_domain_count_regions')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_domain_copy_region_seeds(domain, seeds, capacity) &
        bind(c, name='circum_domain_copy_region_seeds')
      import
      type(c_ptr), value :: domain
      real(c_double), intent(inout) :: seeds(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_domain_copy_region_markers(domain, markers, capacity) &
        bind(c, name='circum_domain_copy_region_markers')
      import
      type(c_ptr), value :: domain
      integer(c_int32_t), intent(inout) :: markers(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_domain_copy_region_limits(domain, limits, capacity) &
        bind(c, name='circum_domain_copy_region_limits')
      import
      type(c_ptr), value :: domain
      real(c_double), intent(inout) :: limits(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_domain_add_polygons(domain, count, sizes, node_count, nodes, markers) &
        bind(c, name='circum_domain_add_polygons')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: count
      integer(c_int32_t), intent(in) :: sizes(*)
      integer(c_int64_t), value :: node_count
      integer(c_int32_t), intent(in) :: nodes(*)
      type(c_ptr), value :: markers
    end function
    integer(c_int32_t) function c_domain_add_polygons_64(domain, count, sizes, node_count, nodes, markers) &
        bind(c, name='circum_domain_add_polygons_64')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: count
      integer(c_int32_t), intent(in) :: sizes(*)
      integer(c_int64_t), value :: node_count
      integer(c_int64_t), intent(in) :: nodes(*)
      type(c_ptr), value :: markers
    end function
    integer(c_int32_t) function c_domain_add_facet(domain, count, sizes, node_count, nodes, hole_count, holes, marker) &
        bind(c, name='circum_domain_add_facet')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: count
      integer(c_int32_t), intent(in) :: sizes(*)
      integer(c_int64_t), value :: node_count
      integer(c_int32_t), intent(in) :: nodes(*)
      integer(c_int64_t), value :: hole_count
      real(c_double), intent(in) :: holes(*)
      integer(c_int32_t), value :: marker
    end function
    integer(c_int32_t) function c_domain_add_facet_64(domain, count, sizes, node_count, nodes, hole_count, holes, marker) &
        bind(c, name='circum_domain_add_facet_64')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: count
      integer(c_int32_t), intent(in) :: sizes(*)
      integer(c_int64_t), value :: node_count
      integer(c_int64_t), intent(in) :: nodes(*)
      integer(c_int64_t), value :: hole_count
      real(c_double), intent(in) :: holes(*)
      integer(c_int32_t), value :: marker
    end function
    integer(c_int32_t) function c_domain_set_facet_limit(domain, marker, limit) &
        bind(c, name='circum_domain_set_facet_limit')
      import
      type(c_ptr), value :: domain
      integer(c_int32_t), value :: marker
      real(c_double), value :: limit
    end function
    integer(c_int32_t) function c_domain_facet_limit(domain, marker, out) &
        bind(c, name='circum_domain_facet_limit')
      import
      type(c_ptr), value :: domain
      integer(c_int32_t), value :: marker
      real(c_double), intent(inout) :: out
    end function
    integer(c_int32_t) function c_domain_count_facets(domain, out) &
        bind(c, name='circum_domain_count_facets')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_domain_facet_marker(domain, position, out) &
        bind(c, name='circum_domain_facet_marker')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: position
      integer(c_int32_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_domain_count_facet_polygons(domain, position, out) &
        bind(c, name='circum_domain_count_facet_polygons')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: position
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_domain_copy_facet_sizes(domain, position, sizes, capacity) &
        bind(c, name='circum_domain_copy_facet_sizes')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: position
      integer(c_int32_t), intent(inout) :: sizes(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_domain_count_facet_nodes(domain, position, out) &
        bind(c, name='circum_domain_count_facet_nodes')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: position
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_domain_copy_facet_nodes(domain, position, index_base, nodes, capacity) &
        bind(c, name='circum_domain_copy_facet_nodes')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: position
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: nodes(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_domain_copy_facet_nodes_64(domain, position, index_base, nodes, capacity) &
        bind(c, name='circum_domain_copy_facet_nodes_64')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: position
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: nodes(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_domain_count_facet_holes(domain, position, out) &
        bind(c, name='circum_domain_count_facet_holes')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: position
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_domain_copy_facet_holes(domain, position, seeds, capacity) &
        bind(c, name='circum_domain_copy_facet_holes')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: position
      real(c_double), intent(inout) :: seeds(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_shape_level_set(low, high, label, callback, user, release, out) &
        bind(c, name='circum_shape_level_set')
      import
      real(c_double), intent(in) :: low(*)
      real(c_double), intent(in) :: high(*)
      integer(c_int32_t), value :: label
      type(c_funptr), value :: callback
      type(c_ptr), value :: user
      type(c_funptr), value :: release
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_shape_planar_level_set(low, high, label, callback, user, release, out) &
        bind(c, name='circum_shape_planar_level_set')
      import
      real(c_double), intent(in) :: low(*)
      real(c_double), intent(in) :: high(*)
      integer(c_int32_t), value :: label
      type(c_funptr), value :: callback
      type(c_ptr), value :: user
      type(c_funptr), value :: release
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_shape_from_labels(low, high, callback, user, release, out) &
        bind(c, name='circum_shape_from_labels')
      import
      real(c_double), intent(in) :: low(*)
      real(c_double), intent(in) :: high(*)
      type(c_funptr), value :: callback
      type(c_ptr), value :: user
      type(c_funptr), value :: release
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_shape_from_voxels(origin, spacing, counts, labels, out) &
        bind(c, name='circum_shape_from_voxels')
      import
      real(c_double), intent(in) :: origin(*)
      real(c_double), intent(in) :: spacing(*)
      integer(c_int64_t), intent(in) :: counts(*)
      integer(c_int32_t), intent(in) :: labels(*)
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_shape_from_grey_voxels(origin, spacing, counts, values, level, label, out) &
        bind(c, name='circum_shape_from_grey_voxels')
      import
      real(c_double), intent(in) :: origin(*)
      real(c_double), intent(in) :: spacing(*)
      integer(c_int64_t), intent(in) :: counts(*)
      real(c_double), intent(in) :: values(*)
      real(c_double), value :: level
      integer(c_int32_t), value :: label
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_shape_from_surface(domain, label, out) &
        bind(c, name='circum_shape_from_surface')
      import
      type(c_ptr), value :: domain
      integer(c_int32_t), value :: label
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_shape_read(path, out) &
        bind(c, name='circum_shape_read')
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_shape_read_grey(path, level, label, out) &
        bind(c, name='circum_shape_read_grey')
      import
      character(kind=c_char), intent(in) :: path(*)
      real(c_double), value :: level
      integer(c_int32_t), value :: label
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_shape_clone(shape, out) &
        bind(c, name='circum_shape_clone')
      import
      type(c_ptr), value :: shape
      type(c_ptr), intent(out) :: out
    end function
    subroutine c_shape_destroy(shape) &
        bind(c, name='circum_shape_destroy')
      import
      type(c_ptr), value :: shape
    end subroutine
    integer(c_int32_t) function c_curve_circular_arc(centre, radius, angles, out) &
        bind(c, name='circum_curve_circular_arc')
      import
      real(c_double), intent(in) :: centre(*)
      real(c_double), value :: radius
      real(c_double), intent(in) :: angles(*)
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_curve_elliptic_arc(centre, radii, rotation, angles, out) &
        bind(c, name='circum_curve_elliptic_arc')
      import
      real(c_double), intent(in) :: centre(*)
      real(c_double), intent(in) :: radii(*)
      real(c_double), value :: rotation
      real(c_double), intent(in) :: angles(*)
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_curve_bezier(count, controls, weights, out) &
        bind(c, name='circum_curve_bezier')
      import
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: controls(*)
      real(c_double), intent(in) :: weights(*)
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_curve_spline(count, points, is_closed, out) &
        bind(c, name='circum_curve_spline')
      import
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: points(*)
      integer(c_int32_t), value :: is_closed
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_curve_nurbs(degree, knot_count, knots, count, controls, weights, out) &
        bind(c, name='circum_curve_nurbs')
      import
      integer(c_int32_t), value :: degree
      integer(c_int64_t), value :: knot_count
      real(c_double), intent(in) :: knots(*)
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: controls(*)
      real(c_double), intent(in) :: weights(*)
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_curve_from_callback(range, callback, user, release, out) &
        bind(c, name='circum_curve_from_callback')
      import
      real(c_double), intent(in) :: range(*)
      type(c_funptr), value :: callback
      type(c_ptr), value :: user
      type(c_funptr), value :: release
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_curve_clone(curve, out) &
        bind(c, name='circum_curve_clone')
      import
      type(c_ptr), value :: curve
      type(c_ptr), intent(out) :: out
    end function
    subroutine c_curve_destroy(curve) &
        bind(c, name='circum_curve_destroy')
      import
      type(c_ptr), value :: curve
    end subroutine
    integer(c_int32_t) function c_curve_copy_range(curve, range, capacity) &
        bind(c, name='circum_curve_copy_range')
      import
      type(c_ptr), value :: curve
      real(c_double), intent(inout) :: range(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_curve_evaluate(curve, count, parameters, points, capacity) &
        bind(c, name='circum_curve_evaluate')
      import
      type(c_ptr), value :: curve
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: parameters(*)
      real(c_double), intent(inout) :: points(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_domain_add_curve(domain, curve, marker) &
        bind(c, name='circum_domain_add_curve')
      import
      type(c_ptr), value :: domain
      type(c_ptr), value :: curve
      integer(c_int32_t), value :: marker
    end function
    integer(c_int32_t) function c_domain_count_curves(domain, out) &
        bind(c, name='circum_domain_count_curves')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_domain_curve(domain, position, out) &
        bind(c, name='circum_domain_curve')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: position
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_domain_copy_curve_markers(domain, markers, capacity) &
        bind(c, name='circum_domain_copy_curve_markers')
      import
      type(c_ptr), value :: domain
      integer(c_int32_t), intent(inout) :: markers(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_patch_nurbs( &
        u_degree, u_knot_count, u_knots, v_degree, v_knot_count, v_knots, count, controls, weights, out) &
        bind(c, name='circum_patch_nurbs')
      import
      integer(c_int32_t), value :: u_degree
      integer(c_int64_t), value :: u_knot_count
      real(c_double), intent(in) :: u_knots(*)
      integer(c_int32_t), value :: v_degree
      integer(c_int64_t), value :: v_knot_count
      real(c_double), intent(in) :: v_knots(*)
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: controls(*)
      real(c_double), intent(in) :: weights(*)
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_patch_from_callback(ranges, callback, user, release, out) &
        bind(c, name='circum_patch_from_callback')
      import
      real(c_double), intent(in) :: ranges(*)
      type(c_funptr), value :: callback
      type(c_ptr), value :: user
      type(c_funptr), value :: release
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_patch_trimmed(patch, domain, out) &
        bind(c, name='circum_patch_trimmed')
      import
      type(c_ptr), value :: patch
      type(c_ptr), value :: domain
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_patch_clone(patch, out) &
        bind(c, name='circum_patch_clone')
      import
      type(c_ptr), value :: patch
      type(c_ptr), intent(out) :: out
    end function
    subroutine c_patch_destroy(patch) &
        bind(c, name='circum_patch_destroy')
      import
      type(c_ptr), value :: patch
    end subroutine
    integer(c_int32_t) function c_patch_copy_ranges(patch, ranges, capacity) &
        bind(c, name='circum_patch_copy_ranges')
      import
      type(c_ptr), value :: patch
      real(c_double), intent(inout) :: ranges(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_patch_evaluate(patch, count, parameters, points, capacity) &
        bind(c, name='circum_patch_evaluate')
      import
      type(c_ptr), value :: patch
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: parameters(*)
      real(c_double), intent(inout) :: points(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_domain_add_patch(domain, patch, marker) &
        bind(c, name='circum_domain_add_patch')
      import
      type(c_ptr), value :: domain
      type(c_ptr), value :: patch
      integer(c_int32_t), value :: marker
    end function
    integer(c_int32_t) function c_domain_count_patches(domain, out) &
        bind(c, name='circum_domain_count_patches')
      import
      type(c_ptr), value :: domain
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_layout_create(out) &
        bind(c, name='circum_layout_create')
      import
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_layout_read(path, stack, cell, out) &
        bind(c, name='circum_layout_read')
      import
      character(kind=c_char), intent(in) :: path(*)
      character(kind=c_char), intent(in) :: stack(*)
      character(kind=c_char), intent(in) :: cell(*)
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_layout_clone(layout, out) &
        bind(c, name='circum_layout_clone')
      import
      type(c_ptr), value :: layout
      type(c_ptr), intent(out) :: out
    end function
    subroutine c_layout_destroy(layout) &
        bind(c, name='circum_layout_destroy')
      import
      type(c_ptr), value :: layout
    end subroutine
    integer(c_int32_t) function c_layout_add_layer( &
        layout, name, material, z_bottom, thickness, marker, count, sizes, point_count, coordinates) &
        bind(c, name='circum_layout_add_layer')
      import
      type(c_ptr), value :: layout
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int32_t), value :: material
      real(c_double), value :: z_bottom
      real(c_double), value :: thickness
      integer(c_int32_t), value :: marker
      integer(c_int64_t), value :: count
      integer(c_int32_t), intent(in) :: sizes(*)
      integer(c_int64_t), value :: point_count
      real(c_double), intent(in) :: coordinates(*)
    end function
    integer(c_int32_t) function c_layout_add_blanket(layout, name, material, z_bottom, thickness, marker) &
        bind(c, name='circum_layout_add_blanket')
      import
      type(c_ptr), value :: layout
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int32_t), value :: material
      real(c_double), value :: z_bottom
      real(c_double), value :: thickness
      integer(c_int32_t), value :: marker
    end function
    integer(c_int32_t) function c_layout_set_background(layout, name, marker) &
        bind(c, name='circum_layout_set_background')
      import
      type(c_ptr), value :: layout
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int32_t), value :: marker
    end function
    integer(c_int32_t) function c_layout_set_margins(layout, low, high) &
        bind(c, name='circum_layout_set_margins')
      import
      type(c_ptr), value :: layout
      real(c_double), intent(in) :: low(*)
      real(c_double), intent(in) :: high(*)
    end function
    integer(c_int32_t) function c_layout_set_box(layout, low, high) &
        bind(c, name='circum_layout_set_box')
      import
      type(c_ptr), value :: layout
      real(c_double), intent(in) :: low(*)
      real(c_double), intent(in) :: high(*)
    end function
    integer(c_int32_t) function c_layout_set_tolerance(layout, tolerance) &
        bind(c, name='circum_layout_set_tolerance')
      import
      type(c_ptr), value :: layout
      real(c_double), value :: tolerance
    end function
    integer(c_int32_t) function c_layout_set_nets(layout, has_nets) &
        bind(c, name='circum_layout_set_nets')
      import
      type(c_ptr), value :: layout
      integer(c_int32_t), value :: has_nets
    end function
    integer(c_int32_t) function c_layout_extrude(layout, out) &
        bind(c, name='circum_layout_extrude')
      import
      type(c_ptr), value :: layout
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_domain_check(domain, options, out) &
        bind(c, name='circum_domain_check')
      import
      type(c_ptr), value :: domain
      type(c_ptr), value :: options
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_defects_clone(defects, out) &
        bind(c, name='circum_defects_clone')
      import
      type(c_ptr), value :: defects
      type(c_ptr), intent(out) :: out
    end function
    subroutine c_defects_destroy(defects) &
        bind(c, name='circum_defects_destroy')
      import
      type(c_ptr), value :: defects
    end subroutine
    integer(c_int32_t) function c_defects_dimension(defects, out) &
        bind(c, name='circum_defects_dimension')
      import
      type(c_ptr), value :: defects
      integer(c_int32_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_defects_count(defects, out) &
        bind(c, name='circum_defects_count')
      import
      type(c_ptr), value :: defects
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_defects_copy_kinds(defects, kinds, capacity) &
        bind(c, name='circum_defects_copy_kinds')
      import
      type(c_ptr), value :: defects
      integer(c_int32_t), intent(inout) :: kinds(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_defects_copy_severities(defects, severities, capacity) &
        bind(c, name='circum_defects_copy_severities')
      import
      type(c_ptr), value :: defects
      integer(c_int32_t), intent(inout) :: severities(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_defects_copy_places(defects, coordinates, capacity) &
        bind(c, name='circum_defects_copy_places')
      import
      type(c_ptr), value :: defects
      real(c_double), intent(inout) :: coordinates(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_defects_copy_sizes(defects, sizes, capacity) &
        bind(c, name='circum_defects_copy_sizes')
      import
      type(c_ptr), value :: defects
      real(c_double), intent(inout) :: sizes(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_defects_count_items(defects, out) &
        bind(c, name='circum_defects_count_items')
      import
      type(c_ptr), value :: defects
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_defects_copy_item_counts(defects, counts, capacity) &
        bind(c, name='circum_defects_copy_item_counts')
      import
      type(c_ptr), value :: defects
      integer(c_int32_t), intent(inout) :: counts(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_defects_copy_items(defects, index_base, items, capacity) &
        bind(c, name='circum_defects_copy_items')
      import
      type(c_ptr), value :: defects
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: items(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_defects_copy_items_64(defects, index_base, items, capacity) &
        bind(c, name='circum_defects_copy_items_64')
      import
      type(c_ptr), value :: defects
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: items(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_defects_copy_item_sources(defects, sources, capacity) &
        bind(c, name='circum_defects_copy_item_sources')
      import
      type(c_ptr), value :: defects
      integer(c_int32_t), intent(inout) :: sources(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_defects_copy_refusal(defects, text, capacity, length) &
        bind(c, name='circum_defects_copy_refusal')
      import
      type(c_ptr), value :: defects
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout) :: length
    end function
    integer(c_int32_t) function c_defects_copy_summary(defects, text, capacity, length) &
        bind(c, name='circum_defects_copy_summary')
      import
      type(c_ptr), value :: defects
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout) :: length
    end function
    integer(c_int32_t) function c_defects_figure(defects, name, out) &
        bind(c, name='circum_defects_figure')
      import
      type(c_ptr), value :: defects
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(inout) :: out
    end function
    integer(c_int32_t) function c_defects_copy_figure_place(defects, name, coordinates, capacity) &
        bind(c, name='circum_defects_copy_figure_place')
      import
      type(c_ptr), value :: defects
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(inout) :: coordinates(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_defects_count_figures(defects, out) &
        bind(c, name='circum_defects_count_figures')
      import
      type(c_ptr), value :: defects
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_defects_copy_figure_name(defects, position, text, capacity, length) &
        bind(c, name='circum_defects_copy_figure_name')
      import
      type(c_ptr), value :: defects
      integer(c_int64_t), value :: position
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout) :: length
    end function
    integer(c_int32_t) function c_defects_write(defects, domain, path) &
        bind(c, name='circum_defects_write')
      import
      type(c_ptr), value :: defects
      type(c_ptr), value :: domain
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int32_t) function c_defect_copy_name(defect_kind, text, capacity, length) &
        bind(c, name='circum_defect_copy_name')
      import
      integer(c_int32_t), value :: defect_kind
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout) :: length
    end function
    integer(c_int32_t) function c_severity_copy_name(severity, text, capacity, length) &
        bind(c, name='circum_severity_copy_name')
      import
      integer(c_int32_t), value :: severity
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout) :: length
    end function
    integer(c_int32_t) function c_source_copy_name(source, text, capacity, length) &
        bind(c, name='circum_source_copy_name')
      import
      integer(c_int32_t), value :: source
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout) :: length
    end function
    integer(c_int32_t) function c_size_constant(length, out) &
        bind(c, name='circum_size_constant')
      import
      real(c_double), value :: length
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_size_from_callback(callback, user, out) &
        bind(c, name='circum_size_from_callback')
      import
      type(c_funptr), value :: callback
      type(c_ptr), value :: user
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_size_from_closure(callback, user, release, out) &
        bind(c, name='circum_size_from_closure')
      import
      type(c_funptr), value :: callback
      type(c_ptr), value :: user
      type(c_funptr), value :: release
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_size_at_points(count, lengths, out) &
        bind(c, name='circum_size_at_points')
      import
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: lengths(*)
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_size_on_mesh_points(mesh, count, lengths, out) &
        bind(c, name='circum_size_on_mesh_points')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: lengths(*)
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_size_on_mesh_cells(mesh, count, lengths, out) &
        bind(c, name='circum_size_on_mesh_cells')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: lengths(*)
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_size_in_region(marker, length, out) &
        bind(c, name='circum_size_in_region')
      import
      integer(c_int32_t), value :: marker
      real(c_double), value :: length
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_size_on_marker(marker, length, out) &
        bind(c, name='circum_size_on_marker')
      import
      integer(c_int32_t), value :: marker
      real(c_double), value :: length
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_size_near_marker(marker, length, growth, out) &
        bind(c, name='circum_size_near_marker')
      import
      integer(c_int32_t), value :: marker
      real(c_double), value :: length
      real(c_double), value :: growth
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_size_on_grid(dimension, origin, spacing, counts, lengths, out) &
        bind(c, name='circum_size_on_grid')
      import
      integer(c_int32_t), value :: dimension
      real(c_double), intent(in) :: origin(*)
      real(c_double), intent(in) :: spacing(*)
      integer(c_int64_t), intent(in) :: counts(*)
      real(c_double), intent(in) :: lengths(*)
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_size_read(path, out) &
        bind(c, name='circum_size_read')
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), intent(out) :: out
    end function
    subroutine c_size_destroy(size) &
        bind(c, name='circum_size_destroy')
      import
      type(c_ptr), value :: size
    end subroutine
    integer(c_int32_t) function c_options_create(out) &
        bind(c, name='circum_options_create')
      import
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_options_clone(options, out) &
        bind(c, name='circum_options_clone')
      import
      type(c_ptr), value :: options
      type(c_ptr), intent(out) :: out
    end function
    subroutine c_options_destroy(options) &
        bind(c, name='circum_options_destroy')
      import
      type(c_ptr), value :: options
    end subroutine
    integer(c_int32_t) function c_options_set_number(options, name, value) &
        bind(c, name='circum_options_set_number')
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: value
    end function
    integer(c_int32_t) function c_options_set_text(options, name, value) &
        bind(c, name='circum_options_set_text')
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(in) :: value(*)
    end function
    integer(c_int32_t) function c_options_add_size(options, size) &
        bind(c, name='circum_options_add_size')
      import
      type(c_ptr), value :: options
      type(c_ptr), value :: size
    end function
    integer(c_int32_t) function c_options_set_progress(options, callback, user, release) &
        bind(c, name='circum_options_set_progress')
      import
      type(c_ptr), value :: options
      type(c_funptr), value :: callback
      type(c_ptr), value :: user
      type(c_funptr), value :: release
    end function
    integer(c_int32_t) function c_reference_count(out) &
        bind(c, name='circum_reference_count')
      import
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_reference_copy_text(position, field, text, capacity, length) &
        bind(c, name='circum_reference_copy_text')
      import
      integer(c_int64_t), value :: position
      integer(c_int32_t), value :: field
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout) :: length
    end function
    integer(c_int32_t) function c_reference_is_switch(position, out) &
        bind(c, name='circum_reference_is_switch')
      import
      integer(c_int64_t), value :: position
      integer(c_int32_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_triangulate(domain, options, out) &
        bind(c, name='circum_triangulate')
      import
      type(c_ptr), value :: domain
      type(c_ptr), value :: options
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_generate(domain, options, out) &
        bind(c, name='circum_generate')
      import
      type(c_ptr), value :: domain
      type(c_ptr), value :: options
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_approximate_surface(domain, options, out) &
        bind(c, name='circum_approximate_surface')
      import
      type(c_ptr), value :: domain
      type(c_ptr), value :: options
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_approximate_volume(domain, options, out) &
        bind(c, name='circum_approximate_volume')
      import
      type(c_ptr), value :: domain
      type(c_ptr), value :: options
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_refine(mesh, options) &
        bind(c, name='circum_refine')
      import
      type(c_ptr), value :: mesh
      type(c_ptr), value :: options
    end function
    integer(c_int32_t) function c_improve(mesh, options) &
        bind(c, name='circum_improve')
      import
      type(c_ptr), value :: mesh
      type(c_ptr), value :: options
    end function
    integer(c_int32_t) function c_adapt(mesh, options) &
        bind(c, name='circum_adapt')
      import
      type(c_ptr), value :: mesh
      type(c_ptr), value :: options
    end function
    integer(c_int32_t) function c_simplify(mesh, options) &
        bind(c, name='circum_simplify')
      import
      type(c_ptr), value :: mesh
      type(c_ptr), value :: options
    end function
    integer(c_int32_t) function c_elevate(mesh, options) &
        bind(c, name='circum_elevate')
      import
      type(c_ptr), value :: mesh
      type(c_ptr), value :: options
    end function
    integer(c_int32_t) function c_recombine(mesh, options) &
        bind(c, name='circum_recombine')
      import
      type(c_ptr), value :: mesh
      type(c_ptr), value :: options
    end function
    integer(c_int32_t) function c_mesh_create(dimension, index_base, out) &
        bind(c, name='circum_mesh_create')
      import
      integer(c_int32_t), value :: dimension
      integer(c_int32_t), value :: index_base
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_mesh_read(path, out) &
        bind(c, name='circum_mesh_read')
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_mesh_clone(mesh, out) &
        bind(c, name='circum_mesh_clone')
      import
      type(c_ptr), value :: mesh
      type(c_ptr), intent(out) :: out
    end function
    subroutine c_mesh_destroy(mesh) &
        bind(c, name='circum_mesh_destroy')
      import
      type(c_ptr), value :: mesh
    end subroutine
    integer(c_int32_t) function c_mesh_write(mesh, path) &
        bind(c, name='circum_mesh_write')
      import
      type(c_ptr), value :: mesh
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int32_t) function c_mesh_write_as(mesh, path, format) &
        bind(c, name='circum_mesh_write_as')
      import
      type(c_ptr), value :: mesh
      character(kind=c_char), intent(in) :: path(*)
      character(kind=c_char), intent(in) :: format(*)
    end function
    integer(c_int32_t) function c_mesh_set_index_base(mesh, index_base) &
        bind(c, name='circum_mesh_set_index_base')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: index_base
    end function
    integer(c_int32_t) function c_mesh_add_points(mesh, count, coordinates, markers) &
        bind(c, name='circum_mesh_add_points')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: coordinates(*)
      type(c_ptr), value :: markers
    end function
    integer(c_int32_t) function c_mesh_add_elements(mesh, kind, count, nodes, markers) &
        bind(c, name='circum_mesh_add_elements')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: kind
      integer(c_int64_t), value :: count
      integer(c_int32_t), intent(in) :: nodes(*)
      type(c_ptr), value :: markers
    end function
    integer(c_int32_t) function c_mesh_add_elements_64(mesh, kind, count, nodes, markers) &
        bind(c, name='circum_mesh_add_elements_64')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: kind
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: nodes(*)
      type(c_ptr), value :: markers
    end function
    integer(c_int32_t) function c_mesh_set_attributes(mesh, count, per_point, attributes) &
        bind(c, name='circum_mesh_set_attributes')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      integer(c_int32_t), value :: per_point
      real(c_double), intent(in) :: attributes(*)
    end function
    integer(c_int32_t) function c_mesh_set_marker_name(mesh, kind, marker, name) &
        bind(c, name='circum_mesh_set_marker_name')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: kind
      integer(c_int32_t), value :: marker
      character(kind=c_char), intent(in) :: name(*)
    end function
    integer(c_int32_t) function c_mesh_set_cell_limits(mesh, count, limits) &
        bind(c, name='circum_mesh_set_cell_limits')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: limits(*)
    end function
    integer(c_int32_t) function c_mesh_dimension(mesh, out) &
        bind(c, name='circum_mesh_dimension')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_count(mesh, kind, out) &
        bind(c, name='circum_mesh_count')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: kind
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_copy_points(mesh, coordinates, capacity) &
        bind(c, name='circum_mesh_copy_points')
      import
      type(c_ptr), value :: mesh
      real(c_double), intent(inout) :: coordinates(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_elements(mesh, kind, index_base, nodes, capacity) &
        bind(c, name='circum_mesh_copy_elements')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: kind
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: nodes(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_elements_64(mesh, kind, index_base, nodes, capacity) &
        bind(c, name='circum_mesh_copy_elements_64')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: kind
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: nodes(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_markers(mesh, kind, markers, capacity) &
        bind(c, name='circum_mesh_copy_markers')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: kind
      integer(c_int32_t), intent(inout) :: markers(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_count_attributes(mesh, out) &
        bind(c, name='circum_mesh_count_attributes')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_copy_attributes(mesh, attributes, capacity) &
        bind(c, name='circum_mesh_copy_attributes')
      import
      type(c_ptr), value :: mesh
      real(c_double), intent(inout) :: attributes(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_count_named_markers(mesh, kind, out) &
        bind(c, name='circum_mesh_count_named_markers')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: kind
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_copy_named_markers(mesh, kind, markers, capacity) &
        bind(c, name='circum_mesh_copy_named_markers')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: kind
      integer(c_int32_t), intent(inout) :: markers(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_marker_name(mesh, kind, marker, text, capacity, length) &
        bind(c, name='circum_mesh_copy_marker_name')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: kind
      integer(c_int32_t), value :: marker
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout) :: length
    end function
    integer(c_int32_t) function c_mesh_cell_kind(mesh, out) &
        bind(c, name='circum_mesh_cell_kind')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_count_cells(mesh, out) &
        bind(c, name='circum_mesh_count_cells')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_copy_cell_limits(mesh, limits, capacity) &
        bind(c, name='circum_mesh_copy_cell_limits')
      import
      type(c_ptr), value :: mesh
      real(c_double), intent(inout) :: limits(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_count_point_map(mesh, out) &
        bind(c, name='circum_mesh_count_point_map')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_copy_point_map(mesh, index_base, points, capacity) &
        bind(c, name='circum_mesh_copy_point_map')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: points(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_point_map_64(mesh, index_base, points, capacity) &
        bind(c, name='circum_mesh_copy_point_map_64')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: points(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_count_interfaces(mesh, out) &
        bind(c, name='circum_mesh_count_interfaces')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_copy_interfaces(mesh, interfaces, capacity) &
        bind(c, name='circum_mesh_copy_interfaces')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), intent(inout) :: interfaces(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_order(mesh, out) &
        bind(c, name='circum_mesh_order')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_basis(mesh, out) &
        bind(c, name='circum_mesh_basis')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_count_nodes(mesh, out) &
        bind(c, name='circum_mesh_count_nodes')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_copy_nodes(mesh, coordinates, capacity) &
        bind(c, name='circum_mesh_copy_nodes')
      import
      type(c_ptr), value :: mesh
      real(c_double), intent(inout) :: coordinates(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_weights(mesh, weights, capacity) &
        bind(c, name='circum_mesh_copy_weights')
      import
      type(c_ptr), value :: mesh
      real(c_double), intent(inout) :: weights(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_nodes_per_element(mesh, kind, out) &
        bind(c, name='circum_mesh_nodes_per_element')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: kind
      integer(c_int32_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_copy_element_nodes(mesh, kind, index_base, nodes, capacity) &
        bind(c, name='circum_mesh_copy_element_nodes')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: kind
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: nodes(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_element_nodes_64(mesh, kind, index_base, nodes, capacity) &
        bind(c, name='circum_mesh_copy_element_nodes_64')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: kind
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: nodes(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_reference_nodes(mesh, kind, coordinates, capacity) &
        bind(c, name='circum_mesh_copy_reference_nodes')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: kind
      integer(c_int32_t), intent(inout) :: coordinates(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_scaled_jacobians(mesh, values, capacity) &
        bind(c, name='circum_mesh_copy_scaled_jacobians')
      import
      type(c_ptr), value :: mesh
      real(c_double), intent(inout) :: values(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_point_curves(mesh, index_base, curves, capacity) &
        bind(c, name='circum_mesh_copy_point_curves')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: curves(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_point_curves_64(mesh, index_base, curves, capacity) &
        bind(c, name='circum_mesh_copy_point_curves_64')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: curves(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_point_parameters(mesh, parameters, capacity) &
        bind(c, name='circum_mesh_copy_point_parameters')
      import
      type(c_ptr), value :: mesh
      real(c_double), intent(inout) :: parameters(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_segment_curves(mesh, index_base, curves, capacity) &
        bind(c, name='circum_mesh_copy_segment_curves')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: curves(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_segment_curves_64(mesh, index_base, curves, capacity) &
        bind(c, name='circum_mesh_copy_segment_curves_64')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: curves(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_segment_parameters(mesh, parameters, capacity) &
        bind(c, name='circum_mesh_copy_segment_parameters')
      import
      type(c_ptr), value :: mesh
      real(c_double), intent(inout) :: parameters(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_count_edges(mesh, out) &
        bind(c, name='circum_mesh_count_edges')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_copy_edges(mesh, index_base, ends, capacity) &
        bind(c, name='circum_mesh_copy_edges')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: ends(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_edges_64(mesh, index_base, ends, capacity) &
        bind(c, name='circum_mesh_copy_edges_64')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: ends(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_edge_markers(mesh, markers, capacity) &
        bind(c, name='circum_mesh_copy_edge_markers')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), intent(inout) :: markers(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_count_faces(mesh, out) &
        bind(c, name='circum_mesh_count_faces')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_copy_faces(mesh, index_base, corners, capacity) &
        bind(c, name='circum_mesh_copy_faces')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: corners(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_faces_64(mesh, index_base, corners, capacity) &
        bind(c, name='circum_mesh_copy_faces_64')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: corners(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_face_markers(mesh, markers, capacity) &
        bind(c, name='circum_mesh_copy_face_markers')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), intent(inout) :: markers(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_sides_per_cell(mesh, out) &
        bind(c, name='circum_mesh_sides_per_cell')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_copy_neighbours(mesh, index_base, cells, capacity) &
        bind(c, name='circum_mesh_copy_neighbours')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: cells(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_neighbours_64(mesh, index_base, cells, capacity) &
        bind(c, name='circum_mesh_copy_neighbours_64')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: cells(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_constraint_cells(mesh, index_base, cells, sides, capacity) &
        bind(c, name='circum_mesh_copy_constraint_cells')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: cells(*)
      integer(c_int32_t), intent(inout) :: sides(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_constraint_cells_64(mesh, index_base, cells, sides, capacity) &
        bind(c, name='circum_mesh_copy_constraint_cells_64')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: cells(*)
      integer(c_int64_t), intent(inout) :: sides(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_count_nonconforming_contacts(mesh, out) &
        bind(c, name='circum_mesh_count_nonconforming_contacts')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_copy_nonconforming_contacts(mesh, index_base, cells, sides, capacity) &
        bind(c, name='circum_mesh_copy_nonconforming_contacts')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: cells(*)
      integer(c_int32_t), intent(inout) :: sides(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_nonconforming_contacts_64(mesh, index_base, cells, sides, capacity) &
        bind(c, name='circum_mesh_copy_nonconforming_contacts_64')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: cells(*)
      integer(c_int64_t), intent(inout) :: sides(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_voronoi_create(mesh, out) &
        bind(c, name='circum_voronoi_create')
      import
      type(c_ptr), value :: mesh
      type(c_ptr), intent(out) :: out
    end function
    subroutine c_voronoi_destroy(voronoi) &
        bind(c, name='circum_voronoi_destroy')
      import
      type(c_ptr), value :: voronoi
    end subroutine
    integer(c_int32_t) function c_voronoi_count_points(voronoi, out) &
        bind(c, name='circum_voronoi_count_points')
      import
      type(c_ptr), value :: voronoi
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_voronoi_copy_points(voronoi, coordinates, capacity) &
        bind(c, name='circum_voronoi_copy_points')
      import
      type(c_ptr), value :: voronoi
      real(c_double), intent(inout) :: coordinates(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_voronoi_count_edges(voronoi, out) &
        bind(c, name='circum_voronoi_count_edges')
      import
      type(c_ptr), value :: voronoi
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_voronoi_copy_edges(voronoi, index_base, ends, capacity) &
        bind(c, name='circum_voronoi_copy_edges')
      import
      type(c_ptr), value :: voronoi
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: ends(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_voronoi_copy_edges_64(voronoi, index_base, ends, capacity) &
        bind(c, name='circum_voronoi_copy_edges_64')
      import
      type(c_ptr), value :: voronoi
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: ends(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_voronoi_copy_directions(voronoi, directions, capacity) &
        bind(c, name='circum_voronoi_copy_directions')
      import
      type(c_ptr), value :: voronoi
      real(c_double), intent(inout) :: directions(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_voronoi_count_faces(voronoi, out) &
        bind(c, name='circum_voronoi_count_faces')
      import
      type(c_ptr), value :: voronoi
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_voronoi_copy_face_sizes(voronoi, sizes, capacity) &
        bind(c, name='circum_voronoi_copy_face_sizes')
      import
      type(c_ptr), value :: voronoi
      integer(c_int32_t), intent(inout) :: sizes(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_voronoi_count_face_nodes(voronoi, out) &
        bind(c, name='circum_voronoi_count_face_nodes')
      import
      type(c_ptr), value :: voronoi
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_voronoi_copy_face_nodes(voronoi, index_base, nodes, capacity) &
        bind(c, name='circum_voronoi_copy_face_nodes')
      import
      type(c_ptr), value :: voronoi
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: nodes(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_voronoi_copy_face_nodes_64(voronoi, index_base, nodes, capacity) &
        bind(c, name='circum_voronoi_copy_face_nodes_64')
      import
      type(c_ptr), value :: voronoi
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: nodes(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_mark_cells(mesh, count, cells, share) &
        bind(c, name='circum_mesh_mark_cells')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      integer(c_int32_t), intent(in) :: cells(*)
      real(c_double), value :: share
    end function
    integer(c_int32_t) function c_mesh_mark_cells_64(mesh, count, cells, share) &
        bind(c, name='circum_mesh_mark_cells_64')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: cells(*)
      real(c_double), value :: share
    end function
    integer(c_int32_t) function c_mesh_locate( &
        mesh, count, coordinates, index_base, cells, outside, point_capacity, weights, weight_capacity) &
        bind(c, name='circum_mesh_locate')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: coordinates(*)
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: cells(*)
      integer(c_int32_t), intent(inout) :: outside(*)
      integer(c_int64_t), value :: point_capacity
      real(c_double), intent(inout) :: weights(*)
      integer(c_int64_t), value :: weight_capacity
    end function
    integer(c_int32_t) function c_mesh_locate_64( &
        mesh, count, coordinates, index_base, cells, outside, point_capacity, weights, weight_capacity) &
        bind(c, name='circum_mesh_locate_64')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: coordinates(*)
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: cells(*)
      integer(c_int32_t), intent(inout) :: outside(*)
      integer(c_int64_t), value :: point_capacity
      real(c_double), intent(inout) :: weights(*)
      integer(c_int64_t), value :: weight_capacity
    end function
    integer(c_int32_t) function c_mesh_transfer(mesh, target, method, count, components, values, results, capacity) &
        bind(c, name='circum_mesh_transfer')
      import
      type(c_ptr), value :: mesh
      type(c_ptr), value :: target
      integer(c_int32_t), value :: method
      integer(c_int64_t), value :: count
      integer(c_int32_t), value :: components
      real(c_double), intent(in) :: values(*)
      real(c_double), intent(inout) :: results(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_renumber(mesh, numbering, index_base, old_points, point_capacity, old_cells, cell_capacity) &
        bind(c, name='circum_mesh_renumber')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: numbering
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: old_points(*)
      integer(c_int64_t), value :: point_capacity
      integer(c_int32_t), intent(inout) :: old_cells(*)
      integer(c_int64_t), value :: cell_capacity
    end function
    integer(c_int32_t) function c_mesh_renumber_64( &
        mesh, numbering, index_base, old_points, point_capacity, old_cells, cell_capacity) &
        bind(c, name='circum_mesh_renumber_64')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: numbering
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: old_points(*)
      integer(c_int64_t), value :: point_capacity
      integer(c_int64_t), intent(inout) :: old_cells(*)
      integer(c_int64_t), value :: cell_capacity
    end function
    integer(c_int32_t) function c_mesh_insert_points(mesh, count, coordinates, markers, options, changes) &
        bind(c, name='circum_mesh_insert_points')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: coordinates(*)
      type(c_ptr), value :: markers
      type(c_ptr), value :: options
      type(c_ptr), intent(out) :: changes
    end function
    integer(c_int32_t) function c_mesh_insert_polyline(mesh, count, coordinates, marker, options, changes) &
        bind(c, name='circum_mesh_insert_polyline')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: coordinates(*)
      integer(c_int32_t), value :: marker
      type(c_ptr), value :: options
      type(c_ptr), intent(out) :: changes
    end function
    integer(c_int32_t) function c_mesh_insert_hole(mesh, count, coordinates, marker, options, changes) &
        bind(c, name='circum_mesh_insert_hole')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: coordinates(*)
      integer(c_int32_t), value :: marker
      type(c_ptr), value :: options
      type(c_ptr), intent(out) :: changes
    end function
    integer(c_int32_t) function c_mesh_move_points(mesh, count, points, coordinates, options, changes) &
        bind(c, name='circum_mesh_move_points')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      integer(c_int32_t), intent(in) :: points(*)
      real(c_double), intent(in) :: coordinates(*)
      type(c_ptr), value :: options
      type(c_ptr), intent(out) :: changes
    end function
    integer(c_int32_t) function c_mesh_move_points_64(mesh, count, points, coordinates, options, changes) &
        bind(c, name='circum_mesh_move_points_64')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: points(*)
      real(c_double), intent(in) :: coordinates(*)
      type(c_ptr), value :: options
      type(c_ptr), intent(out) :: changes
    end function
    integer(c_int32_t) function c_mesh_remove_points(mesh, count, points, options, changes) &
        bind(c, name='circum_mesh_remove_points')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      integer(c_int32_t), intent(in) :: points(*)
      type(c_ptr), value :: options
      type(c_ptr), intent(out) :: changes
    end function
    integer(c_int32_t) function c_mesh_remove_points_64(mesh, count, points, options, changes) &
        bind(c, name='circum_mesh_remove_points_64')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: points(*)
      type(c_ptr), value :: options
      type(c_ptr), intent(out) :: changes
    end function
    integer(c_int32_t) function c_mesh_remove_polyline(mesh, count, points, options, changes) &
        bind(c, name='circum_mesh_remove_polyline')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      integer(c_int32_t), intent(in) :: points(*)
      type(c_ptr), value :: options
      type(c_ptr), intent(out) :: changes
    end function
    integer(c_int32_t) function c_mesh_remove_polyline_64(mesh, count, points, options, changes) &
        bind(c, name='circum_mesh_remove_polyline_64')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: points(*)
      type(c_ptr), value :: options
      type(c_ptr), intent(out) :: changes
    end function
    integer(c_int32_t) function c_mesh_remove_hole(mesh, point, options, changes) &
        bind(c, name='circum_mesh_remove_hole')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: point
      type(c_ptr), value :: options
      type(c_ptr), intent(out) :: changes
    end function
    integer(c_int32_t) function c_changes_clone(changes, out) &
        bind(c, name='circum_changes_clone')
      import
      type(c_ptr), value :: changes
      type(c_ptr), intent(out) :: out
    end function
    subroutine c_changes_destroy(changes) &
        bind(c, name='circum_changes_destroy')
      import
      type(c_ptr), value :: changes
    end subroutine
    integer(c_int32_t) function c_changes_count_indices(changes, out) &
        bind(c, name='circum_changes_count_indices')
      import
      type(c_ptr), value :: changes
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_changes_copy_indices(changes, index_base, points, capacity) &
        bind(c, name='circum_changes_copy_indices')
      import
      type(c_ptr), value :: changes
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: points(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_changes_copy_indices_64(changes, index_base, points, capacity) &
        bind(c, name='circum_changes_copy_indices_64')
      import
      type(c_ptr), value :: changes
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: points(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_changes_count_changed(changes, kind, out) &
        bind(c, name='circum_changes_count_changed')
      import
      type(c_ptr), value :: changes
      integer(c_int32_t), value :: kind
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_changes_copy_changed(changes, kind, index_base, items, capacity) &
        bind(c, name='circum_changes_copy_changed')
      import
      type(c_ptr), value :: changes
      integer(c_int32_t), value :: kind
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: items(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_changes_copy_changed_64(changes, kind, index_base, items, capacity) &
        bind(c, name='circum_changes_copy_changed_64')
      import
      type(c_ptr), value :: changes
      integer(c_int32_t), value :: kind
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: items(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_changes_copy_sources(changes, kind, index_base, items, capacity) &
        bind(c, name='circum_changes_copy_sources')
      import
      type(c_ptr), value :: changes
      integer(c_int32_t), value :: kind
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: items(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_changes_copy_sources_64(changes, kind, index_base, items, capacity) &
        bind(c, name='circum_changes_copy_sources_64')
      import
      type(c_ptr), value :: changes
      integer(c_int32_t), value :: kind
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: items(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_changes_count_removed(changes, kind, out) &
        bind(c, name='circum_changes_count_removed')
      import
      type(c_ptr), value :: changes
      integer(c_int32_t), value :: kind
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_changes_copy_removed(changes, kind, index_base, items, capacity) &
        bind(c, name='circum_changes_copy_removed')
      import
      type(c_ptr), value :: changes
      integer(c_int32_t), value :: kind
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: items(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_changes_copy_removed_64(changes, kind, index_base, items, capacity) &
        bind(c, name='circum_changes_copy_removed_64')
      import
      type(c_ptr), value :: changes
      integer(c_int32_t), value :: kind
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: items(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_changes_copy_points(changes, coordinates, capacity) &
        bind(c, name='circum_changes_copy_points')
      import
      type(c_ptr), value :: changes
      real(c_double), intent(inout) :: coordinates(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_changes_count_attributes(changes, out) &
        bind(c, name='circum_changes_count_attributes')
      import
      type(c_ptr), value :: changes
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_changes_copy_attributes(changes, attributes, capacity) &
        bind(c, name='circum_changes_copy_attributes')
      import
      type(c_ptr), value :: changes
      real(c_double), intent(inout) :: attributes(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_changes_copy_elements(changes, kind, index_base, nodes, capacity) &
        bind(c, name='circum_changes_copy_elements')
      import
      type(c_ptr), value :: changes
      integer(c_int32_t), value :: kind
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: nodes(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_changes_copy_elements_64(changes, kind, index_base, nodes, capacity) &
        bind(c, name='circum_changes_copy_elements_64')
      import
      type(c_ptr), value :: changes
      integer(c_int32_t), value :: kind
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: nodes(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_changes_copy_markers(changes, kind, markers, capacity) &
        bind(c, name='circum_changes_copy_markers')
      import
      type(c_ptr), value :: changes
      integer(c_int32_t), value :: kind
      integer(c_int32_t), intent(inout) :: markers(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_group_create(rank, rank_count, exchange, partition, user, release, out) &
        bind(c, name='circum_group_create')
      import
      integer(c_int32_t), value :: rank
      integer(c_int32_t), value :: rank_count
      type(c_funptr), value :: exchange
      type(c_funptr), value :: partition
      type(c_ptr), value :: user
      type(c_funptr), value :: release
      type(c_ptr), intent(out) :: out
    end function
    subroutine c_group_destroy(group) &
        bind(c, name='circum_group_destroy')
      import
      type(c_ptr), value :: group
    end subroutine
    integer(c_int32_t) function c_group_generate(group, domain, options, out) &
        bind(c, name='circum_group_generate')
      import
      type(c_ptr), value :: group
      type(c_ptr), value :: domain
      type(c_ptr), value :: options
      type(c_ptr), intent(out) :: out
    end function
    integer(c_int32_t) function c_group_write(group, mesh, path) &
        bind(c, name='circum_group_write')
      import
      type(c_ptr), value :: group
      type(c_ptr), value :: mesh
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int32_t) function c_mesh_rank(mesh, out) &
        bind(c, name='circum_mesh_rank')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_count_ranks(mesh, out) &
        bind(c, name='circum_mesh_count_ranks')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_count_global(mesh, kind, out) &
        bind(c, name='circum_mesh_count_global')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: kind
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_count_owned(mesh, kind, out) &
        bind(c, name='circum_mesh_count_owned')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: kind
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_copy_global_numbers(mesh, kind, index_base, numbers, capacity) &
        bind(c, name='circum_mesh_copy_global_numbers')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: kind
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: numbers(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_owners(mesh, kind, ranks, capacity) &
        bind(c, name='circum_mesh_copy_owners')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: kind
      integer(c_int32_t), intent(inout) :: ranks(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_count_shared_points(mesh, out) &
        bind(c, name='circum_mesh_count_shared_points')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_copy_shared_points(mesh, index_base, ranks, points, capacity) &
        bind(c, name='circum_mesh_copy_shared_points')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: ranks(*)
      integer(c_int32_t), intent(inout) :: points(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_validate(mesh) &
        bind(c, name='circum_mesh_validate')
      import
      type(c_ptr), value :: mesh
    end function
    integer(c_int32_t) function c_mesh_is_complete(mesh, out) &
        bind(c, name='circum_mesh_is_complete')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_copy_measure(mesh, measure, values, capacity) &
        bind(c, name='circum_mesh_copy_measure')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: measure
      real(c_double), intent(inout) :: values(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_summary(mesh, text, capacity, length) &
        bind(c, name='circum_mesh_copy_summary')
      import
      type(c_ptr), value :: mesh
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout) :: length
    end function
    integer(c_int32_t) function c_mesh_figure(mesh, name, out) &
        bind(c, name='circum_mesh_figure')
      import
      type(c_ptr), value :: mesh
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_count_figures(mesh, out) &
        bind(c, name='circum_mesh_count_figures')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_copy_figure_name(mesh, position, text, capacity, length) &
        bind(c, name='circum_mesh_copy_figure_name')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: position
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout) :: length
    end function
    integer(c_int32_t) function c_mesh_count_unmet(mesh, out) &
        bind(c, name='circum_mesh_count_unmet')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_copy_unmet_cells(mesh, index_base, cells, capacity) &
        bind(c, name='circum_mesh_copy_unmet_cells')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: cells(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_unmet_cells_64(mesh, index_base, cells, capacity) &
        bind(c, name='circum_mesh_copy_unmet_cells_64')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: cells(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_unmet_bounds(mesh, bounds, capacity) &
        bind(c, name='circum_mesh_copy_unmet_bounds')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), intent(inout) :: bounds(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_unmet_causes(mesh, causes, capacity) &
        bind(c, name='circum_mesh_copy_unmet_causes')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), intent(inout) :: causes(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_unmet_places(mesh, coordinates, capacity) &
        bind(c, name='circum_mesh_copy_unmet_places')
      import
      type(c_ptr), value :: mesh
      real(c_double), intent(inout) :: coordinates(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_bound_copy_name(bound, text, capacity, length) &
        bind(c, name='circum_bound_copy_name')
      import
      integer(c_int32_t), value :: bound
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout) :: length
    end function
    integer(c_int32_t) function c_cause_copy_name(cause, text, capacity, length) &
        bind(c, name='circum_cause_copy_name')
      import
      integer(c_int32_t), value :: cause
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout) :: length
    end function
    integer(c_int32_t) function c_cause_is_forced(cause, out) &
        bind(c, name='circum_cause_is_forced')
      import
      integer(c_int32_t), value :: cause
      integer(c_int32_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_copy_histogram(mesh, measure, count, edges, counts, capacity) &
        bind(c, name='circum_mesh_copy_histogram')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: measure
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: edges(*)
      integer(c_int64_t), intent(inout) :: counts(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_worst_cells(mesh, measure, count, index_base, cells, capacity) &
        bind(c, name='circum_mesh_copy_worst_cells')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: measure
      integer(c_int64_t), value :: count
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: cells(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_worst_cells_64(mesh, measure, count, index_base, cells, capacity) &
        bind(c, name='circum_mesh_copy_worst_cells_64')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: measure
      integer(c_int64_t), value :: count
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: cells(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_worst_values(mesh, measure, count, values, capacity) &
        bind(c, name='circum_mesh_copy_worst_values')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: measure
      integer(c_int64_t), value :: count
      real(c_double), intent(inout) :: values(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_worst_places(mesh, measure, count, coordinates, capacity) &
        bind(c, name='circum_mesh_copy_worst_places')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: measure
      integer(c_int64_t), value :: count
      real(c_double), intent(inout) :: coordinates(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_count_bad_cells(mesh, out) &
        bind(c, name='circum_mesh_count_bad_cells')
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_mesh_copy_bad_cells(mesh, index_base, cells, capacity) &
        bind(c, name='circum_mesh_copy_bad_cells')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: index_base
      integer(c_int32_t), intent(inout) :: cells(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_bad_cells_64(mesh, index_base, cells, capacity) &
        bind(c, name='circum_mesh_copy_bad_cells_64')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: index_base
      integer(c_int64_t), intent(inout) :: cells(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_bad_classes(mesh, classes, capacity) &
        bind(c, name='circum_mesh_copy_bad_classes')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), intent(inout) :: classes(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_bad_forced(mesh, forced, capacity) &
        bind(c, name='circum_mesh_copy_bad_forced')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), intent(inout) :: forced(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_mesh_copy_bad_places(mesh, coordinates, capacity) &
        bind(c, name='circum_mesh_copy_bad_places')
      import
      type(c_ptr), value :: mesh
      real(c_double), intent(inout) :: coordinates(*)
      integer(c_int64_t), value :: capacity
    end function
    integer(c_int32_t) function c_class_copy_name(cell_class, text, capacity, length) &
        bind(c, name='circum_class_copy_name')
      import
      integer(c_int32_t), value :: cell_class
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout) :: length
    end function
    integer(c_int32_t) function c_format_count(out) &
        bind(c, name='circum_format_count')
      import
      integer(c_int64_t), intent(inout) :: out
    end function
    integer(c_int32_t) function c_format_copy_name(position, text, capacity, length) &
        bind(c, name='circum_format_copy_name')
      import
      integer(c_int64_t), value :: position
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout) :: length
    end function
    integer(c_int32_t) function c_format_check_output(path, format, text, capacity, length) &
        bind(c, name='circum_format_check_output')
      import
      character(kind=c_char), intent(in) :: path(*)
      character(kind=c_char), intent(in) :: format(*)
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout) :: length
    end function
    integer(c_int32_t) function c_format_check_output_order(path, format, order) &
        bind(c, name='circum_format_check_output_order')
      import
      character(kind=c_char), intent(in) :: path(*)
      character(kind=c_char), intent(in) :: format(*)
      integer(c_int32_t), value :: order
    end function
    integer(c_int32_t) function c_mesh_draw(mesh, path, colouring, count, values) &
        bind(c, name='circum_mesh_draw')
      import
      type(c_ptr), value :: mesh
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int32_t), value :: colouring
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: values(*)
    end function
    integer(c_int32_t) function c_mesh_draw_view(mesh, path, colouring, count, values, eye, cut, plane) &
        bind(c, name='circum_mesh_draw_view')
      import
      type(c_ptr), value :: mesh
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int32_t), value :: colouring
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: values(*)
      type(c_ptr), value :: eye
      integer(c_int32_t), value :: cut
      type(c_ptr), value :: plane
    end function
    integer(c_int32_t) function c_domain_draw_view(domain, path, eye, cut, plane) &
        bind(c, name='circum_domain_draw_view')
      import
      type(c_ptr), value :: domain
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), value :: eye
      integer(c_int32_t), value :: cut
      type(c_ptr), value :: plane
    end function
  end interface
  ! END GENERATED

  !> An item of a list of strings.
  type, public :: circum_text
    character(:), allocatable :: text
  end type

  !> The description of an option. `default` is empty if the option is off until it is set, and
  !> `choices` holds the words that it takes, between blanks.
  type, public :: circum_option_info
    character(:), allocatable :: name, help, default, range, choices
    logical :: is_switch = .false.
  end type

  ! There are no final procedures: the language makes shallow copies, in array constructors and sourced
  ! allocation, that would then be freed twice.
  type, abstract :: owner
    !> The handle, for passing to C.
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: destroy
  end type

  ! What domains and meshes share: points and elements, with markers, attributes and names.
  type, abstract, extends(owner) :: marked_complex
  contains
    procedure :: create => complex_create
    procedure :: read => complex_read
    procedure :: write => complex_write
    procedure :: add_points, set_attributes, set_marker_name
    procedure :: dimension => complex_dimension
    procedure :: count => complex_count
    procedure :: get_points, get_markers, get_attributes, get_named_markers, get_marker_name
    procedure, private :: get_elements_32, get_elements_64
    generic :: get_elements => get_elements_32, get_elements_64
  end type

  !> What to mesh: points, the constraints between them, and seeds that mark holes and regions.
  type, public, extends(marked_complex) :: circum_domain
  contains
    procedure :: clone => domain_clone
    procedure :: add_holes, add_regions, set_region_limits, get_holes, get_regions
    procedure :: draw_view => domain_draw_view
    procedure :: set_weights, get_weights, facet_count, set_facet_limit, facet_limit
    procedure :: add_shape, shape_count
    procedure :: add_curve, curve_count, get_curve, get_curve_markers, add_patch, patch_count
    procedure, private :: domain_assign, add_segments_32, add_segments_64, add_triangles_32, add_triangles_64
    procedure, private :: add_polygons_32, add_polygons_64, add_facet_32, add_facet_64
    procedure, private :: get_facet_32, get_facet_64
    procedure, private :: add_corners_32, add_corners_64, get_corners_32, get_corners_64
    generic :: assignment(=) => domain_assign
    generic :: add_segments => add_segments_32, add_segments_64
    generic :: add_triangles => add_triangles_32, add_triangles_64
    generic :: add_polygons => add_polygons_32, add_polygons_64
    generic :: add_facet => add_facet_32, add_facet_64
    generic :: get_facet => get_facet_32, get_facet_64
    generic :: add_corners => add_corners_32, add_corners_64
    generic :: get_corners => get_corners_32, get_corners_64
  end type

  !> A solid of one or several materials, for sampling. Each point has a label, which is 0 outside.
  type, public, extends(owner) :: circum_shape
  contains
    procedure :: clone => shape_clone
    procedure :: read => shape_read
    procedure :: read_grey, level_set_batch, from_labels_batch, from_voxels, from_grey_voxels, from_surface
    procedure, private :: shape_assign, level_set_function, level_set_field
    procedure, private :: from_labels_function, from_labels_field
    generic :: assignment(=) => shape_assign
    generic :: level_set => level_set_function, level_set_field
    generic :: from_labels => from_labels_function, from_labels_field
  end type

  !> A parametric curve in the plane. Angles are in degrees, counter-clockwise from the x axis.
  type, public, extends(owner) :: circum_curve
  contains
    procedure :: clone => curve_clone
    procedure :: circular_arc, elliptic_arc, bezier, spline, get_range
    procedure :: nurbs => curve_nurbs
    procedure :: from_function => curve_from_function
    procedure :: from_batch => curve_from_batch
    procedure :: from_field => curve_from_field
    procedure :: evaluate => curve_evaluate
    procedure, private :: curve_assign
    generic :: assignment(=) => curve_assign
  end type

  !> A surface in space with the parameters u and v, for sampling.
  type, public, extends(owner) :: circum_patch
  contains
    procedure :: clone => patch_clone
    procedure :: nurbs => patch_nurbs
    procedure :: from_function => patch_from_function
    procedure :: from_batch => patch_from_batch
    procedure :: from_field => patch_from_field
    procedure :: trim => patch_trim
    procedure :: evaluate => patch_evaluate
    procedure :: get_ranges
    procedure, private :: patch_assign
    generic :: assignment(=) => patch_assign
  end type

  !> Polygons in layers, as on a chip or a circuit board, and the box around them.
  type, public, extends(owner) :: circum_layout
  contains
    procedure :: create => layout_create
    procedure :: read => layout_read
    procedure :: clone => layout_clone
    procedure :: add_layer, add_blanket, set_background, set_margins, set_box, set_nets, extrude
    procedure :: set_tolerance => layout_set_tolerance
    procedure, private :: layout_assign
    generic :: assignment(=) => layout_assign
  end type

  !> A mesh. Triangles in the plane are counter-clockwise, tetrahedra have det(b-a, c-a, d-a) > 0, and
  !> side i of either is opposite its node i.
  type, public, extends(marked_complex) :: circum_mesh
  contains
    procedure :: clone => mesh_clone
    procedure :: cell_kind, edge_count, set_cell_limits, get_cell_limits, get_edge_markers
    procedure :: cell_count => mesh_cell_count
    procedure :: sides_per_cell
    procedure :: draw_view => mesh_draw_view
    procedure :: face_count, get_face_markers, get_interfaces
    procedure :: insert_points, insert_polyline, insert_hole
    procedure :: rank => mesh_rank
    procedure :: rank_count => mesh_rank_count
    procedure :: global_count, owned_count, get_global_numbers, get_owners, get_shared_points
    procedure :: validate, is_complete, get_measure, get_summary, figure, get_figures, draw, get_histogram
    procedure :: order => mesh_order
    procedure :: basis => mesh_basis
    procedure :: node_count => mesh_node_count
    procedure :: get_weights => mesh_get_weights
    procedure :: get_nodes, nodes_per_element, get_reference_nodes, get_scaled_jacobians
    procedure, private :: get_element_nodes_32, get_element_nodes_64
    procedure, private :: get_point_curves_32, get_point_curves_64, get_segment_curves_32, get_segment_curves_64
    procedure, private :: mesh_assign, add_elements_32, add_elements_64
    procedure, private :: get_point_map_32, get_point_map_64, get_edges_32, get_edges_64
    procedure, private :: get_neighbours_32, get_neighbours_64, get_voronoi_32, get_voronoi_64
    procedure, private :: get_constraint_cells_32, get_constraint_cells_64, get_unmet_32, get_unmet_64
    procedure, private :: get_faces_32, get_faces_64, get_voronoi_faces_32, get_voronoi_faces_64
    procedure, private :: get_worst_cells_32, get_worst_cells_64, get_bad_cells_32, get_bad_cells_64
    procedure, private :: mark_cells_32, mark_cells_64, locate_32, locate_64, transfer_scalars, transfer_columns
    procedure, private :: renumber_only, renumber_32, renumber_64
    procedure, private :: move_points_32, move_points_64, remove_points_32, remove_points_64
    procedure, private :: remove_polyline_32, remove_polyline_64, remove_hole_32, remove_hole_64
    procedure, private :: get_nonconforming_contacts_32, get_nonconforming_contacts_64
    generic :: assignment(=) => mesh_assign
    generic :: add_elements => add_elements_32, add_elements_64
    generic :: get_element_nodes => get_element_nodes_32, get_element_nodes_64
    generic :: get_point_curves => get_point_curves_32, get_point_curves_64
    generic :: get_segment_curves => get_segment_curves_32, get_segment_curves_64
    generic :: get_point_map => get_point_map_32, get_point_map_64
    generic :: get_edges => get_edges_32, get_edges_64
    generic :: get_faces => get_faces_32, get_faces_64
    generic :: get_neighbours => get_neighbours_32, get_neighbours_64
    generic :: get_constraint_cells => get_constraint_cells_32, get_constraint_cells_64
    generic :: get_nonconforming_contacts => get_nonconforming_contacts_32, get_nonconforming_contacts_64
    generic :: get_voronoi => get_voronoi_32, get_voronoi_64
    generic :: get_voronoi_faces => get_voronoi_faces_32, get_voronoi_faces_64
    generic :: get_unmet => get_unmet_32, get_unmet_64
    generic :: get_worst_cells => get_worst_cells_32, get_worst_cells_64
    generic :: get_bad_cells => get_bad_cells_32, get_bad_cells_64
    generic :: mark_cells => mark_cells_32, mark_cells_64
    generic :: locate => locate_32, locate_64
    generic :: transfer => transfer_scalars, transfer_columns
    generic :: renumber => renumber_only, renumber_32, renumber_64
    generic :: move_points => move_points_32, move_points_64
    generic :: remove_points => remove_points_32, remove_points_64
    generic :: remove_polyline => remove_polyline_32, remove_polyline_64
    generic :: remove_hole => remove_hole_32, remove_hole_64
  end type

  !> What an edit did to a mesh. To bring a copy of the mesh's arrays up to date, give it the mesh's new
  !> counts, and then write the changed items.
  type, public, extends(owner) :: circum_changes
  contains
    procedure :: clone => changes_clone
    procedure :: changed_count, removed_count
    procedure :: get_points => changes_get_points
    procedure :: get_attributes => changes_get_attributes
    procedure :: get_markers => changes_get_markers
    procedure, private :: changes_assign, get_indices_32, get_indices_64, get_changed_32, get_changed_64
    procedure, private :: get_sources_32, get_sources_64, get_removed_32, get_removed_64
    procedure, private :: changes_get_elements_32, changes_get_elements_64
    generic :: assignment(=) => changes_assign
    generic :: get_indices => get_indices_32, get_indices_64
    generic :: get_changed => get_changed_32, get_changed_64
    generic :: get_sources => get_sources_32, get_sources_64
    generic :: get_removed => get_removed_32, get_removed_64
    generic :: get_elements => changes_get_elements_32, changes_get_elements_64
  end type

  !> One of several processes or threads that make a mesh together; the module circum_mpi has this for MPI. Ranks count
  !> from 0, and the calls are collective.
  type, public, extends(owner) :: circum_group
  contains
    procedure :: create => group_create
    procedure :: generate => group_generate
    procedure :: write => group_write
  end type

  !> The defects of a domain, and figures of how hard it is to mesh. See circum_check.
  type, public, extends(owner) :: circum_defects
  contains
    procedure :: clone => defects_clone
    procedure :: write => defects_write
    procedure :: dimension => defects_dimension
    procedure :: count => defects_count
    procedure :: get => defects_get
    procedure :: get_refusal
    procedure :: get_summary => defects_get_summary
    procedure :: figure => defects_figure
    procedure :: get_figures => defects_get_figures
    procedure :: get_figure_place
    procedure, private :: defects_assign, get_items_32, get_items_64
    generic :: assignment(=) => defects_assign
    generic :: get_items => get_items_32, get_items_64
  end type

  !> How to mesh. A new variable holds the defaults. The smallest of all its sizes applies at each point.
  type, public, extends(owner) :: circum_options
  contains
    procedure :: clone => options_clone
    procedure :: add_size_constant, add_size_at_points, add_size_in_region, add_size_on_marker
    procedure :: add_size_near_marker, add_size_function, add_size_batch, add_size_field, add_size_callback
    procedure :: add_size_on_mesh_points, add_size_on_mesh_cells
    procedure :: add_size_from_file, set_progress, clear_progress
    procedure, private :: options_assign, set_double, set_single, set_integer, set_logical, set_text
    procedure, private :: add_size_on_grid_2d, add_size_on_grid_3d
    generic :: assignment(=) => options_assign
    generic :: set => set_double, set_single, set_integer, set_logical, set_text
    generic :: add_size_on_grid => add_size_on_grid_2d, add_size_on_grid_3d
  end type

  !> Extend this for a size that carries its own data.
  type, public, abstract :: circum_size_field
  contains
    procedure(evaluate_field), deferred :: evaluate
  end type

  !> Extend this for a level set that carries its own data.
  type, public, abstract :: circum_level_field
  contains
    procedure(evaluate_levels), deferred :: evaluate
  end type

  !> Extend this for labels that carry their own data.
  type, public, abstract :: circum_label_field
  contains
    procedure(evaluate_labels), deferred :: evaluate
  end type

  !> Extend this for a curve that carries its own data.
  type, public, abstract :: circum_curve_field
  contains
    procedure(evaluate_curve), deferred :: evaluate
  end type

  !> Extend this for a patch that carries its own data.
  type, public, abstract :: circum_patch_field
  contains
    procedure(evaluate_patch), deferred :: evaluate
  end type

  ! A size that is not positive stops the call with CIRCUM_ERROR_CALLBACK.
  abstract interface
    function circum_size_function(point) result(length)
      import :: c_double
      real(c_double), intent(in) :: point(:)
      real(c_double) :: length
    end function

    subroutine circum_size_batch(points, sizes)
      import :: c_double
      real(c_double), intent(in) :: points(:, :)
      real(c_double), intent(out) :: sizes(:)
    end subroutine

    subroutine evaluate_field(self, points, sizes)
      import :: c_double, circum_size_field
      class(circum_size_field), intent(in) :: self
      real(c_double), intent(in) :: points(:, :)
      real(c_double), intent(out) :: sizes(:)
    end subroutine

    !> `share` is how much of the stage is done, from 0 to 1. `cancel` is false on entry.
    subroutine circum_progress(stage, share, cancel)
      import :: c_double
      character(*), intent(in) :: stage
      real(c_double), intent(in) :: share
      logical, intent(inout) :: cancel
    end subroutine
  end interface

  ! A level is negative inside the shape; a NaN stops the call with CIRCUM_ERROR_CALLBACK. A label is 0
  ! outside. Each point has 3 coordinates.
  abstract interface
    function circum_level_function(point) result(level)
      import :: c_double
      real(c_double), intent(in) :: point(:)
      real(c_double) :: level
    end function

    subroutine circum_level_batch(points, levels)
      import :: c_double
      real(c_double), intent(in) :: points(:, :)
      real(c_double), intent(out) :: levels(:)
    end subroutine

    subroutine evaluate_levels(self, points, levels)
      import :: c_double, circum_level_field
      class(circum_level_field), intent(in) :: self
      real(c_double), intent(in) :: points(:, :)
      real(c_double), intent(out) :: levels(:)
    end subroutine

    function circum_label_function(point) result(label)
      import :: c_double, c_int32_t
      real(c_double), intent(in) :: point(:)
      integer(c_int32_t) :: label
    end function

    subroutine circum_label_batch(points, labels)
      import :: c_double, c_int32_t
      real(c_double), intent(in) :: points(:, :)
      integer(c_int32_t), intent(out) :: labels(:)
    end subroutine

    subroutine evaluate_labels(self, points, labels)
      import :: c_double, c_int32_t, circum_label_field
      class(circum_label_field), intent(in) :: self
      real(c_double), intent(in) :: points(:, :)
      integer(c_int32_t), intent(out) :: labels(:)
    end subroutine
  end interface

  ! A point of a curve has 2 coordinates, and one of a patch 3. One that is not finite stops the call with
  ! CIRCUM_ERROR_CALLBACK. The parameters of a patch are columns of u and v.
  abstract interface
    function circum_curve_function(t) result(point)
      import :: c_double
      real(c_double), intent(in) :: t
      real(c_double) :: point(2)
    end function

    subroutine circum_curve_batch(parameters, points)
      import :: c_double
      real(c_double), intent(in) :: parameters(:)
      real(c_double), intent(out) :: points(:, :)
    end subroutine

    subroutine evaluate_curve(self, parameters, points)
      import :: c_double, circum_curve_field
      class(circum_curve_field), intent(in) :: self
      real(c_double), intent(in) :: parameters(:)
      real(c_double), intent(out) :: points(:, :)
    end subroutine

    function circum_patch_function(u, v) result(point)
      import :: c_double
      real(c_double), intent(in) :: u, v
      real(c_double) :: point(3)
    end function

    subroutine circum_patch_batch(parameters, points)
      import :: c_double
      real(c_double), intent(in) :: parameters(:, :)
      real(c_double), intent(out) :: points(:, :)
    end subroutine

    subroutine evaluate_patch(self, parameters, points)
      import :: c_double, circum_patch_field
      class(circum_patch_field), intent(in) :: self
      real(c_double), intent(in) :: parameters(:, :)
      real(c_double), intent(out) :: points(:, :)
    end subroutine
  end interface

  ! The `user` data of a callback; one component is set. The library frees it through release_closure.
  type :: closure
    integer :: axes = 3  ! Of the points of a level set.
    procedure(circum_size_function), pointer, nopass :: per_point => null()
    procedure(circum_size_batch), pointer, nopass :: batch => null()
    procedure(circum_progress), pointer, nopass :: progress => null()
    procedure(circum_level_function), pointer, nopass :: level => null()
    procedure(circum_level_batch), pointer, nopass :: levels => null()
    procedure(circum_label_function), pointer, nopass :: label => null()
    procedure(circum_label_batch), pointer, nopass :: labels => null()
    procedure(circum_curve_function), pointer, nopass :: curve_point => null()
    procedure(circum_curve_batch), pointer, nopass :: curve_points => null()
    procedure(circum_patch_function), pointer, nopass :: patch_point => null()
    procedure(circum_patch_batch), pointer, nopass :: patch_points => null()
    class(circum_size_field), allocatable :: field
    class(circum_level_field), allocatable :: level_field
    class(circum_label_field), allocatable :: label_field
    class(circum_curve_field), allocatable :: curve_field
    class(circum_patch_field), allocatable :: patch_field
  end type

  ! The status of a procedure that makes several calls. Each runs only while `ok` holds, and `finish`
  ! hands the result to the caller. `message` is set for faults that this module finds itself.
  type :: outcome
    integer(c_int32_t) :: status = CIRCUM_OK
    character(160) :: message = ''
  end type

  ! The arguments of the C ABI for a picture in three dimensions.
  type :: view
    type(c_ptr) :: eye = c_null_ptr, plane = c_null_ptr
    integer(c_int32_t) :: cut = CIRCUM_CUT_AUTOMATIC
  end type

  interface
    pure function c_strlen(text) bind(c, name='strlen')
      import :: c_ptr, c_size_t
      type(c_ptr), value :: text
      integer(c_size_t) :: c_strlen
    end function
  end interface

  interface make
    module procedure make_reals, make_real_columns, make_32, make_columns_32, make_64, make_columns_64
  end interface

  integer(c_int32_t), parameter :: base = 1

contains

  ! ---- Meshing. These are recursive because a callback may call them again.

  !> The defects of a domain, and how hard it is to mesh. Having defects is not an error.
  recursive subroutine circum_check(domain, defects, options, stat, errmsg)
    type(circum_domain), intent(in) :: domain
    type(circum_defects), intent(inout) :: defects
    type(circum_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    status = c_domain_check(domain%handle, handle_of(options), made)
    call adopt(defects, made, status, stat, errmsg)
  end subroutine

  !> The (constrained) Delaunay triangulation, with no refinement.
  recursive subroutine circum_triangulate(domain, mesh, options, stat, errmsg)
    type(circum_domain), intent(in) :: domain
    type(circum_mesh), intent(inout) :: mesh
    type(circum_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    status = c_triangulate(domain%handle, handle_of(options), made)
    call adopt(mesh, made, status, stat, errmsg)
  end subroutine

  !> A quality mesh of triangles or tetrahedra that conforms to the domain. There is one with
  !> CIRCUM_INCOMPLETE too.
  recursive subroutine circum_generate(domain, mesh, options, stat, errmsg)
    type(circum_domain), intent(in) :: domain
    type(circum_mesh), intent(inout) :: mesh
    type(circum_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    status = c_generate(domain%handle, handle_of(options), made)
    call adopt(mesh, made, status, stat, errmsg)
  end subroutine

  !> A new sampling of the domain's surfaces or shapes: triangles in space, with no tetrahedra.
  recursive subroutine circum_approximate_surface(domain, mesh, options, stat, errmsg)
    type(circum_domain), intent(in) :: domain
    type(circum_mesh), intent(inout) :: mesh
    type(circum_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    status = c_approximate_surface(domain%handle, handle_of(options), made)
    call adopt(mesh, made, status, stat, errmsg)
  end subroutine

  !> The same, filled with tetrahedra that conform at the interfaces of the materials.
  recursive subroutine circum_approximate_volume(domain, mesh, options, stat, errmsg)
    type(circum_domain), intent(in) :: domain
    type(circum_mesh), intent(inout) :: mesh
    type(circum_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    status = c_approximate_volume(domain%handle, handle_of(options), made)
    call adopt(mesh, made, status, stat, errmsg)
  end subroutine

  !> Refines further, in place. Callbacks may read the mesh, which changes only on success.
  recursive subroutine circum_refine(mesh, options, stat, errmsg)
    type(circum_mesh), intent(inout) :: mesh
    type(circum_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_refine(mesh%handle, handle_of(options)), stat, errmsg)
  end subroutine

  !> Improves the shapes of the cells in place, and keeps the geometry, the markers and the grading.
  !> In three dimensions, the numbers of points, cells and constraints may change.
  recursive subroutine circum_improve(mesh, options, stat, errmsg)
    type(circum_mesh), intent(inout) :: mesh
    type(circum_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_improve(mesh%handle, handle_of(options)), stat, errmsg)
  end subroutine

  !> Refines and coarsens in place. The point map then has the new indices of the points that stay.
  recursive subroutine circum_adapt(mesh, options, stat, errmsg)
    type(circum_mesh), intent(inout) :: mesh
    type(circum_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_adapt(mesh%handle, handle_of(options)), stat, errmsg)
  end subroutine

  !> Merges the points of a planar mesh in place, as far as min_angle and the sizes allow.
  recursive subroutine circum_simplify(mesh, options, stat, errmsg)
    type(circum_mesh), intent(inout) :: mesh
    type(circum_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_simplify(mesh%handle, handle_of(options)), stat, errmsg)
  end subroutine

  !> Gives the mesh the order and the basis of the options, in place. Its points and cells stay as they are.
  recursive subroutine circum_elevate(mesh, options, stat, errmsg)
    type(circum_mesh), intent(inout) :: mesh
    type(circum_options), intent(in) :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_elevate(mesh%handle, options%handle), stat, errmsg)
  end subroutine

  !> Joins triangles into quadrilaterals, or tetrahedra into hexahedra, prisms and pyramids, in place.
  recursive subroutine circum_recombine(mesh, options, stat, errmsg)
    type(circum_mesh), intent(inout) :: mesh
    type(circum_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_recombine(mesh%handle, handle_of(options)), stat, errmsg)
  end subroutine

  ! ---- Ownership

  !> Frees the object, which can then be made anew. Doing so twice is harmless.
  impure elemental subroutine destroy(self)
    class(owner), intent(inout) :: self
    if (.not. c_associated(self%handle)) return
    select type (self)
    class is (circum_domain)
      call c_domain_destroy(self%handle)
    class is (circum_mesh)
      call c_mesh_destroy(self%handle)
    class is (circum_shape)
      call c_shape_destroy(self%handle)
    class is (circum_curve)
      call c_curve_destroy(self%handle)
    class is (circum_patch)
      call c_patch_destroy(self%handle)
    class is (circum_layout)
      call c_layout_destroy(self%handle)
    class is (circum_options)
      call c_options_destroy(self%handle)
    class is (circum_defects)
      call c_defects_destroy(self%handle)
    class is (circum_changes)
      call c_changes_destroy(self%handle)
    class is (circum_group)
      call c_group_destroy(self%handle)
    end select
    self%handle = c_null_ptr
  end subroutine

  subroutine adopt(self, made, status, stat, errmsg)
    class(owner), intent(inout) :: self
    type(c_ptr), intent(in) :: made
    integer(c_int32_t), intent(in) :: status
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (status >= 0) then
      call self%destroy()
      self%handle = made
    end if
    call report(status, stat, errmsg)
  end subroutine

  !> `self = source`, with a status.
  subroutine domain_clone(self, source, stat, errmsg)
    class(circum_domain), intent(inout) :: self
    type(circum_domain), intent(in) :: source
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    made = c_null_ptr
    status = CIRCUM_OK
    if (c_associated(source%handle)) status = c_domain_clone(source%handle, made)
    call adopt(self, made, status, stat, errmsg)
  end subroutine

  impure elemental subroutine domain_assign(self, source)
    class(circum_domain), intent(inout) :: self
    type(circum_domain), intent(in) :: source
    call self%clone(source)
  end subroutine

  !> `self = source`, with a status.
  subroutine mesh_clone(self, source, stat, errmsg)
    class(circum_mesh), intent(inout) :: self
    type(circum_mesh), intent(in) :: source
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    made = c_null_ptr
    status = CIRCUM_OK
    if (c_associated(source%handle)) status = c_mesh_clone(source%handle, made)
    call adopt(self, made, status, stat, errmsg)
  end subroutine

  impure elemental subroutine mesh_assign(self, source)
    class(circum_mesh), intent(inout) :: self
    type(circum_mesh), intent(in) :: source
    call self%clone(source)
  end subroutine

  !> `self = source`, with a status.
  subroutine options_clone(self, source, stat, errmsg)
    class(circum_options), intent(inout) :: self
    type(circum_options), intent(in) :: source
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    made = c_null_ptr
    status = CIRCUM_OK
    if (c_associated(source%handle)) status = c_options_clone(source%handle, made)
    call adopt(self, made, status, stat, errmsg)
  end subroutine

  impure elemental subroutine options_assign(self, source)
    class(circum_options), intent(inout) :: self
    type(circum_options), intent(in) :: source
    call self%clone(source)
  end subroutine

  !> `self = source`, with a status.
  subroutine defects_clone(self, source, stat, errmsg)
    class(circum_defects), intent(inout) :: self
    type(circum_defects), intent(in) :: source
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    made = c_null_ptr
    status = CIRCUM_OK
    if (c_associated(source%handle)) status = c_defects_clone(source%handle, made)
    call adopt(self, made, status, stat, errmsg)
  end subroutine

  impure elemental subroutine defects_assign(self, source)
    class(circum_defects), intent(inout) :: self
    type(circum_defects), intent(in) :: source
    call self%clone(source)
  end subroutine

  !> `self = source`, with a status.
  subroutine changes_clone(self, source, stat, errmsg)
    class(circum_changes), intent(inout) :: self
    type(circum_changes), intent(in) :: source
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    made = c_null_ptr
    status = CIRCUM_OK
    if (c_associated(source%handle)) status = c_changes_clone(source%handle, made)
    call adopt(self, made, status, stat, errmsg)
  end subroutine

  impure elemental subroutine changes_assign(self, source)
    class(circum_changes), intent(inout) :: self
    type(circum_changes), intent(in) :: source
    call self%clone(source)
  end subroutine

  !> `self = source`, with a status. Both share the voxels or the function.
  subroutine shape_clone(self, source, stat, errmsg)
    class(circum_shape), intent(inout) :: self
    type(circum_shape), intent(in) :: source
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    made = c_null_ptr
    status = CIRCUM_OK
    if (c_associated(source%handle)) status = c_shape_clone(source%handle, made)
    call adopt(self, made, status, stat, errmsg)
  end subroutine

  impure elemental subroutine shape_assign(self, source)
    class(circum_shape), intent(inout) :: self
    type(circum_shape), intent(in) :: source
    call self%clone(source)
  end subroutine

  !> `self = source`, with a status. Both share the data or the function.
  subroutine curve_clone(self, source, stat, errmsg)
    class(circum_curve), intent(inout) :: self
    type(circum_curve), intent(in) :: source
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    made = c_null_ptr
    status = CIRCUM_OK
    if (c_associated(source%handle)) status = c_curve_clone(source%handle, made)
    call adopt(self, made, status, stat, errmsg)
  end subroutine

  impure elemental subroutine curve_assign(self, source)
    class(circum_curve), intent(inout) :: self
    type(circum_curve), intent(in) :: source
    call self%clone(source)
  end subroutine

  !> `self = source`, with a status. Both share the data or the function.
  subroutine patch_clone(self, source, stat, errmsg)
    class(circum_patch), intent(inout) :: self
    type(circum_patch), intent(in) :: source
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    made = c_null_ptr
    status = CIRCUM_OK
    if (c_associated(source%handle)) status = c_patch_clone(source%handle, made)
    call adopt(self, made, status, stat, errmsg)
  end subroutine

  impure elemental subroutine patch_assign(self, source)
    class(circum_patch), intent(inout) :: self
    type(circum_patch), intent(in) :: source
    call self%clone(source)
  end subroutine

  !> `self = source`, with a status.
  subroutine layout_clone(self, source, stat, errmsg)
    class(circum_layout), intent(inout) :: self
    type(circum_layout), intent(in) :: source
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    made = c_null_ptr
    status = CIRCUM_OK
    if (c_associated(source%handle)) status = c_layout_clone(source%handle, made)
    call adopt(self, made, status, stat, errmsg)
  end subroutine

  impure elemental subroutine layout_assign(self, source)
    class(circum_layout), intent(inout) :: self
    type(circum_layout), intent(in) :: source
    call self%clone(source)
  end subroutine

  ! ---- Domains and meshes alike

  !> Makes an empty object in 2 or 3 dimensions.
  subroutine complex_create(self, dimension, stat, errmsg)
    class(marked_complex), intent(inout) :: self
    integer, intent(in) :: dimension
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    if (is_mesh(self)) then
      status = c_mesh_create(i32(dimension), base, made)
    else
      status = c_domain_create(i32(dimension), base, made)
    end if
    call adopt(self, made, status, stat, errmsg)
  end subroutine

  !> Reads a file, in the format that its extension names.
  subroutine complex_read(self, path, stat, errmsg)
    class(marked_complex), intent(inout) :: self
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    if (is_mesh(self)) then
      status = c_mesh_read(terminated(path), made)
      if (status >= 0) status = c_mesh_set_index_base(made, base)
    else
      status = c_domain_read(terminated(path), made)
      if (status >= 0) status = c_domain_set_index_base(made, base)
    end if
    call adopt(self, made, status, stat, errmsg)
  end subroutine

  !> Writes a file, in the named format or else in that of its extension.
  recursive subroutine complex_write(self, path, format, stat, errmsg)
    class(marked_complex), intent(in) :: self
    character(*), intent(in) :: path
    character(*), intent(in), optional :: format
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: status
    if (present(format)) then
      if (is_mesh(self)) then
        status = c_mesh_write_as(self%handle, terminated(path), terminated(format))
      else
        status = c_domain_write_as(self%handle, terminated(path), terminated(format))
      end if
    else
      if (is_mesh(self)) then
        status = c_mesh_write(self%handle, terminated(path))
      else
        status = c_domain_write(self%handle, terminated(path))
      end if
    end if
    call report(status, stat, errmsg)
  end subroutine

  !> Appends points(dimension, n).
  subroutine add_points(self, points, markers, stat, errmsg)
    class(marked_complex), intent(inout) :: self
    real(c_double), intent(in) :: points(:, :)
    integer(c_int32_t), intent(in), optional, contiguous, target :: markers(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    integer :: rows
    rows = width(job, self)
    n = columns(job, shape(points, c_int64_t), rows, markers)
    if (ok(job) .and. is_mesh(self)) then
      job%status = c_mesh_add_points(self%handle, n, points, address_of(markers))
    else if (ok(job)) then
      job%status = c_domain_add_points(self%handle, n, points, address_of(markers))
    end if
    call finish(job, stat, errmsg)
  end subroutine

  !> Gives the n points added so far attributes(per_point, n), which meshing interpolates.
  subroutine set_attributes(self, attributes, stat, errmsg)
    class(marked_complex), intent(inout) :: self
    real(c_double), intent(in) :: attributes(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: status
    if (is_mesh(self)) then
      status = c_mesh_set_attributes(self%handle, size(attributes, 2, c_int64_t), i32(size(attributes, &
        1)), attributes)
    else
      status = c_domain_set_attributes(self%handle, size(attributes, 2, c_int64_t), i32(size(attributes, &
        1)), attributes)
    end if
    call report(status, stat, errmsg)
  end subroutine

  subroutine set_marker_name(self, kind, marker, name, stat, errmsg)
    class(marked_complex), intent(inout) :: self
    integer, intent(in) :: kind, marker
    character(*), intent(in) :: name
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: status
    if (is_mesh(self)) then
      status = c_mesh_set_marker_name(self%handle, i32(kind), i32(marker), terminated(name))
    else
      status = c_domain_set_marker_name(self%handle, i32(kind), i32(marker), terminated(name))
    end if
    call report(status, stat, errmsg)
  end subroutine

  integer function complex_dimension(self, stat, errmsg)
    class(marked_complex), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    complex_dimension = width(job, self)
    call finish(job, stat, errmsg)
  end function

  !> The number of items of a kind, such as CIRCUM_POINTS.
  integer function complex_count(self, kind, stat, errmsg)
    class(marked_complex), intent(in) :: self
    integer, intent(in) :: kind
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    complex_count = int(items(job, self, kind))
    call finish(job, stat, errmsg)
  end function

  !> points(dimension, n).
  subroutine get_points(self, points, stat, errmsg)
    class(marked_complex), intent(in) :: self
    real(c_double), allocatable, intent(out) :: points(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    integer :: rows
    rows = width(job, self)
    n = items(job, self, CIRCUM_POINTS)
    call make(job, points, rows, n)
    if (ok(job) .and. is_mesh(self)) then
      job%status = c_mesh_copy_points(self%handle, points, rows * n)
    else if (ok(job)) then
      job%status = c_domain_copy_points(self%handle, points, rows * n)
    end if
    call finish(job, stat, errmsg)
  end subroutine

  !> nodes(corners, n).
  subroutine get_elements_32(self, kind, nodes, stat, errmsg)
    class(marked_complex), intent(in) :: self
    integer, intent(in) :: kind
    integer(c_int32_t), allocatable, intent(out) :: nodes(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = items(job, self, kind)
    call make(job, nodes, corners_of(kind), n)
    if (ok(job) .and. is_mesh(self)) then
      job%status = c_mesh_copy_elements(self%handle, i32(kind), base, nodes, corners_of(kind) * n)
    else if (ok(job)) then
      job%status = c_domain_copy_elements(self%handle, i32(kind), base, nodes, corners_of(kind) * n)
    end if
    call finish(job, stat, errmsg)
  end subroutine

  subroutine get_elements_64(self, kind, nodes, stat, errmsg)
    class(marked_complex), intent(in) :: self
    integer, intent(in) :: kind
    integer(c_int64_t), allocatable, intent(out) :: nodes(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = items(job, self, kind)
    call make(job, nodes, corners_of(kind), n)
    if (ok(job) .and. is_mesh(self)) then
      job%status = c_mesh_copy_elements_64(self%handle, i32(kind), base, nodes, corners_of(kind) * n)
    else if (ok(job)) then
      job%status = c_domain_copy_elements_64(self%handle, i32(kind), base, nodes, corners_of(kind) * n)
    end if
    call finish(job, stat, errmsg)
  end subroutine

  !> One marker for each item of a kind.
  subroutine get_markers(self, kind, markers, stat, errmsg)
    class(marked_complex), intent(in) :: self
    integer, intent(in) :: kind
    integer(c_int32_t), allocatable, intent(out) :: markers(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = items(job, self, kind)
    call make(job, markers, n)
    if (ok(job) .and. is_mesh(self)) then
      job%status = c_mesh_copy_markers(self%handle, i32(kind), markers, n)
    else if (ok(job)) then
      job%status = c_domain_copy_markers(self%handle, i32(kind), markers, n)
    end if
    call finish(job, stat, errmsg)
  end subroutine

  !> attributes(per_point, n).
  subroutine get_attributes(self, attributes, stat, errmsg)
    class(marked_complex), intent(in) :: self
    real(c_double), allocatable, intent(out) :: attributes(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: rows, n
    rows = 0
    if (is_mesh(self)) then
      job%status = c_mesh_count_attributes(self%handle, rows)
    else
      job%status = c_domain_count_attributes(self%handle, rows)
    end if
    n = items(job, self, CIRCUM_POINTS)
    call make(job, attributes, int(rows), n)
    if (ok(job) .and. is_mesh(self)) then
      job%status = c_mesh_copy_attributes(self%handle, attributes, rows * n)
    else if (ok(job)) then
      job%status = c_domain_copy_attributes(self%handle, attributes, rows * n)
    end if
    call finish(job, stat, errmsg)
  end subroutine

  !> The markers of a kind that have a name.
  subroutine get_named_markers(self, kind, markers, stat, errmsg)
    class(marked_complex), intent(in) :: self
    integer, intent(in) :: kind
    integer(c_int32_t), allocatable, intent(out) :: markers(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    if (is_mesh(self)) then
      job%status = c_mesh_count_named_markers(self%handle, i32(kind), n)
    else
      job%status = c_domain_count_named_markers(self%handle, i32(kind), n)
    end if
    call make(job, markers, n)
    if (ok(job) .and. is_mesh(self)) then
      job%status = c_mesh_copy_named_markers(self%handle, i32(kind), markers, n)
    else if (ok(job)) then
      job%status = c_domain_copy_named_markers(self%handle, i32(kind), markers, n)
    end if
    call finish(job, stat, errmsg)
  end subroutine

  !> Empty if the marker has no name.
  subroutine get_marker_name(self, kind, marker, name, stat, errmsg)
    class(marked_complex), intent(in) :: self
    integer, intent(in) :: kind, marker
    character(:), allocatable, intent(out) :: name
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    do while (needs_text(job, name, n))
      if (is_mesh(self)) then
        job%status = c_mesh_copy_marker_name(self%handle, i32(kind), i32(marker), name, len(name, &
          c_int64_t), n)
      else
        job%status = c_domain_copy_marker_name(self%handle, i32(kind), i32(marker), name, len(name, &
          c_int64_t), n)
      end if
    end do
    call finish(job, stat, errmsg)
  end subroutine

  ! ---- Domains

  !> Appends the segments ends(2, n).
  subroutine add_segments_32(self, ends, markers, stat, errmsg)
    class(circum_domain), intent(inout) :: self
    integer(c_int32_t), intent(in) :: ends(:, :)
    integer(c_int32_t), intent(in), optional, contiguous, target :: markers(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = columns(job, shape(ends, c_int64_t), 2, markers)
    if (ok(job)) job%status = c_domain_add_segments(self%handle, n, ends, address_of(markers))
    call finish(job, stat, errmsg)
  end subroutine

  subroutine add_segments_64(self, ends, markers, stat, errmsg)
    class(circum_domain), intent(inout) :: self
    integer(c_int64_t), intent(in) :: ends(:, :)
    integer(c_int32_t), intent(in), optional, contiguous, target :: markers(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = columns(job, shape(ends, c_int64_t), 2, markers)
    if (ok(job)) job%status = c_domain_add_segments_64(self%handle, n, ends, address_of(markers))
    call finish(job, stat, errmsg)
  end subroutine

  !> Appends the facets corners(3, n) to a domain in three dimensions.
  subroutine add_triangles_32(self, corners, markers, stat, errmsg)
    class(circum_domain), intent(inout) :: self
    integer(c_int32_t), intent(in) :: corners(:, :)
    integer(c_int32_t), intent(in), optional, contiguous, target :: markers(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = columns(job, shape(corners, c_int64_t), 3, markers)
    if (ok(job)) job%status = c_domain_add_triangles(self%handle, n, corners, address_of(markers))
    call finish(job, stat, errmsg)
  end subroutine

  subroutine add_triangles_64(self, corners, markers, stat, errmsg)
    class(circum_domain), intent(inout) :: self
    integer(c_int64_t), intent(in) :: corners(:, :)
    integer(c_int32_t), intent(in), optional, contiguous, target :: markers(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = columns(job, shape(corners, c_int64_t), 3, markers)
    if (ok(job)) job%status = c_domain_add_triangles_64(self%handle, n, corners, address_of(markers))
    call finish(job, stat, errmsg)
  end subroutine

  !> Appends facets of one polygon each: sizes(i) nodes for polygon i, one polygon after another.
  subroutine add_polygons_32(self, sizes, nodes, markers, stat, errmsg)
    class(circum_domain), intent(inout) :: self
    integer(c_int32_t), intent(in) :: sizes(:)
    integer(c_int32_t), intent(in) :: nodes(:)
    integer(c_int32_t), intent(in), optional, contiguous, target :: markers(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = columns(job, [1_c_int64_t, size(sizes, 1, c_int64_t)], 1, markers)
    if (ok(job)) job%status = c_domain_add_polygons(self%handle, n, sizes, size(nodes, 1, c_int64_t), &
      nodes, address_of(markers))
    call finish(job, stat, errmsg)
  end subroutine

  subroutine add_polygons_64(self, sizes, nodes, markers, stat, errmsg)
    class(circum_domain), intent(inout) :: self
    integer(c_int32_t), intent(in) :: sizes(:)
    integer(c_int64_t), intent(in) :: nodes(:)
    integer(c_int32_t), intent(in), optional, contiguous, target :: markers(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = columns(job, [1_c_int64_t, size(sizes, 1, c_int64_t)], 1, markers)
    if (ok(job)) job%status = c_domain_add_polygons_64(self%handle, n, sizes, size(nodes, 1, c_int64_t), &
      nodes, address_of(markers))
    call finish(job, stat, errmsg)
  end subroutine

  !> Appends one facet: what some polygons in one plane enclose, less the parts that hold one of the seeds
  !> holes(3, n). A polygon of one node is a point in the facet, and one of two a segment.
  subroutine add_facet_32(self, sizes, nodes, holes, marker, stat, errmsg)
    class(circum_domain), intent(inout) :: self
    integer(c_int32_t), intent(in) :: sizes(:)
    integer(c_int32_t), intent(in) :: nodes(:)
    real(c_double), intent(in), optional :: holes(:, :)
    integer, intent(in), optional :: marker
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    real(c_double), allocatable :: seeds(:, :)
    integer(c_int32_t) :: code
    call start_facet(job, holes, marker, seeds, code)
    if (ok(job)) job%status = c_domain_add_facet(self%handle, size(sizes, 1, c_int64_t), sizes, &
      size(nodes, 1, c_int64_t), nodes, size(seeds, 2, c_int64_t), seeds, code)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine add_facet_64(self, sizes, nodes, holes, marker, stat, errmsg)
    class(circum_domain), intent(inout) :: self
    integer(c_int32_t), intent(in) :: sizes(:)
    integer(c_int64_t), intent(in) :: nodes(:)
    real(c_double), intent(in), optional :: holes(:, :)
    integer, intent(in), optional :: marker
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    real(c_double), allocatable :: seeds(:, :)
    integer(c_int32_t) :: code
    call start_facet(job, holes, marker, seeds, code)
    if (ok(job)) job%status = c_domain_add_facet_64(self%handle, size(sizes, 1, c_int64_t), sizes, &
      size(nodes, 1, c_int64_t), nodes, size(seeds, 2, c_int64_t), seeds, code)
    call finish(job, stat, errmsg)
  end subroutine

  ! The optional arguments of add_facet, or their defaults.
  subroutine start_facet(job, holes, marker, seeds, code)
    type(outcome), intent(inout) :: job
    real(c_double), intent(in), optional :: holes(:, :)
    integer, intent(in), optional :: marker
    real(c_double), allocatable, intent(out) :: seeds(:, :)
    integer(c_int32_t), intent(out) :: code
    integer(c_int64_t) :: n
    n = 0
    code = 0
    if (present(marker)) code = i32(marker)
    if (present(holes)) n = columns(job, shape(holes, c_int64_t), 3)
    call make(job, seeds, 3, n)
    if (ok(job) .and. present(holes)) seeds(:, :) = holes
  end subroutine

  !> The number of polygonal facets; triangles are counted apart.
  integer function facet_count(self, stat, errmsg)
    class(circum_domain), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: n
    n = 0
    call report(c_domain_count_facets(self%handle, n), stat, errmsg)
    facet_count = int(n)
  end function

  !> The polygonal facet with this number, as add_facet takes it.
  subroutine get_facet_32(self, facet, sizes, nodes, holes, marker, stat, errmsg)
    class(circum_domain), intent(in) :: self
    integer, intent(in) :: facet
    integer(c_int32_t), allocatable, intent(out) :: sizes(:)
    integer(c_int32_t), allocatable, intent(out) :: nodes(:)
    real(c_double), allocatable, intent(out) :: holes(:, :)
    integer, intent(out) :: marker
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    call read_facet(job, self, facet, n, sizes, holes, marker)
    call make(job, nodes, n)
    if (ok(job)) job%status = c_domain_copy_facet_nodes(self%handle, facet - 1_c_int64_t, base, nodes, n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine get_facet_64(self, facet, sizes, nodes, holes, marker, stat, errmsg)
    class(circum_domain), intent(in) :: self
    integer, intent(in) :: facet
    integer(c_int32_t), allocatable, intent(out) :: sizes(:)
    integer(c_int64_t), allocatable, intent(out) :: nodes(:)
    real(c_double), allocatable, intent(out) :: holes(:, :)
    integer, intent(out) :: marker
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    call read_facet(job, self, facet, n, sizes, holes, marker)
    call make(job, nodes, n)
    if (ok(job)) job%status = c_domain_copy_facet_nodes_64(self%handle, facet - 1_c_int64_t, base, nodes, n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine read_facet(job, domain, facet, nodes, sizes, holes, marker)
    type(outcome), intent(inout) :: job
    class(circum_domain), intent(in) :: domain
    integer, intent(in) :: facet
    integer(c_int64_t), intent(out) :: nodes
    integer(c_int32_t), allocatable, intent(out) :: sizes(:)
    real(c_double), allocatable, intent(out) :: holes(:, :)
    integer, intent(out) :: marker
    integer(c_int64_t) :: at, facets, polygons, seeds
    integer(c_int32_t) :: code
    at = facet - 1_c_int64_t
    code = 0
    facets = 0
    job%status = c_domain_count_facets(domain%handle, facets)
    if (ok(job) .and. (at < 0 .or. at >= facets)) then
      job%status = CIRCUM_ERROR_ARGUMENT
      write (job%message, '(2(a, i0))') 'there is no facet ', facet, '; they are numbered from 1 to ', facets
    end if
    if (ok(job)) job%status = c_domain_facet_marker(domain%handle, at, code)
    if (ok(job)) job%status = c_domain_count_facet_polygons(domain%handle, at, polygons)
    if (ok(job)) job%status = c_domain_count_facet_nodes(domain%handle, at, nodes)
    if (ok(job)) job%status = c_domain_count_facet_holes(domain%handle, at, seeds)
    call make(job, sizes, polygons)
    call make(job, holes, 3, seeds)
    if (ok(job)) job%status = c_domain_copy_facet_sizes(domain%handle, at, sizes, polygons)
    if (ok(job)) job%status = c_domain_copy_facet_holes(domain%handle, at, holes, 3 * seeds)
    marker = int(code)
  end subroutine

  !> Appends a shape, for sampling. The earliest shape whose label is not 0 gives a point its material. If
  !> that is one of its `cuts`, the point is outside, whatever the later shapes say.
  subroutine add_shape(self, shape, cuts, stat, errmsg)
    class(circum_domain), intent(inout) :: self
    type(circum_shape), intent(in) :: shape
    integer(c_int32_t), intent(in), optional :: cuts(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: status
    if (present(cuts)) then
      status = c_domain_add_shape(self%handle, shape%handle, size(cuts, 1, c_int64_t), cuts)
    else
      status = c_domain_add_shape(self%handle, shape%handle, 0_c_int64_t, [integer(c_int32_t) ::])
    end if
    call report(status, stat, errmsg)
  end subroutine

  integer function shape_count(self, stat, errmsg)
    class(circum_domain), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: n
    n = 0
    call report(c_domain_count_shapes(self%handle, n), stat, errmsg)
    shape_count = int(n)
  end function

  !> Makes corners of some points, which sampling keeps as vertices.
  subroutine add_corners_32(self, points, stat, errmsg)
    class(circum_domain), intent(inout) :: self
    integer(c_int32_t), intent(in) :: points(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_domain_add_corners(self%handle, size(points, 1, c_int64_t), points), stat, errmsg)
  end subroutine

  subroutine add_corners_64(self, points, stat, errmsg)
    class(circum_domain), intent(inout) :: self
    integer(c_int64_t), intent(in) :: points(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_domain_add_corners_64(self%handle, size(points, 1, c_int64_t), points), stat, errmsg)
  end subroutine

  subroutine get_corners_32(self, points, stat, errmsg)
    class(circum_domain), intent(in) :: self
    integer(c_int32_t), allocatable, intent(out) :: points(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_domain_count_corners(self%handle, n)
    call make(job, points, n)
    if (ok(job)) job%status = c_domain_copy_corners(self%handle, base, points, n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine get_corners_64(self, points, stat, errmsg)
    class(circum_domain), intent(in) :: self
    integer(c_int64_t), allocatable, intent(out) :: points(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_domain_count_corners(self%handle, n)
    call make(job, points, n)
    if (ok(job)) job%status = c_domain_copy_corners_64(self%handle, base, points, n)
    call finish(job, stat, errmsg)
  end subroutine

  !> One squared length for each point of a point set in three dimensions, for a regular triangulation.
  subroutine set_weights(self, weights, stat, errmsg)
    class(circum_domain), intent(inout) :: self
    real(c_double), intent(in) :: weights(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_domain_set_weights(self%handle, size(weights, 1, c_int64_t), weights), stat, errmsg)
  end subroutine

  !> One for each point; 0 where none was set.
  subroutine get_weights(self, weights, stat, errmsg)
    class(circum_domain), intent(in) :: self
    real(c_double), allocatable, intent(out) :: weights(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = items(job, self, CIRCUM_POINTS)
    call make(job, weights, n)
    if (ok(job)) job%status = c_domain_copy_weights(self%handle, weights, n)
    call finish(job, stat, errmsg)
  end subroutine

  !> Appends seeds(dimension, n). The part of the domain that holds one is left empty.
  subroutine add_holes(self, seeds, stat, errmsg)
    class(circum_domain), intent(inout) :: self
    real(c_double), intent(in) :: seeds(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    integer :: rows
    rows = width(job, self)
    n = columns(job, shape(seeds, c_int64_t), rows)
    if (ok(job)) job%status = c_domain_add_holes(self%handle, n, seeds)
    call finish(job, stat, errmsg)
  end subroutine

  !> Appends seeds(dimension, n). The cells of the part that holds one get its marker.
  subroutine add_regions(self, seeds, markers, stat, errmsg)
    class(circum_domain), intent(inout) :: self
    real(c_double), intent(in) :: seeds(:, :)
    integer(c_int32_t), intent(in), optional, contiguous, target :: markers(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    integer :: rows
    rows = width(job, self)
    n = columns(job, shape(seeds, c_int64_t), rows, markers)
    if (ok(job)) job%status = c_domain_add_regions(self%handle, n, seeds, address_of(markers))
    call finish(job, stat, errmsg)
  end subroutine

  !> Bounds the area or volume of the cells, for each region seed. Zero means no bound.
  subroutine set_region_limits(self, limits, stat, errmsg)
    class(circum_domain), intent(inout) :: self
    real(c_double), intent(in) :: limits(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_domain_set_region_limits(self%handle, size(limits, 1, c_int64_t), limits), stat, errmsg)
  end subroutine

  !> Bounds the area of the triangles on the facets that have a marker. Zero means no bound.
  subroutine set_facet_limit(self, marker, limit, stat, errmsg)
    class(circum_domain), intent(inout) :: self
    integer, intent(in) :: marker
    real(c_double), intent(in) :: limit
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_domain_set_facet_limit(self%handle, i32(marker), limit), stat, errmsg)
  end subroutine

  !> Infinity if the marker has none.
  real(c_double) function facet_limit(self, marker, stat, errmsg)
    class(circum_domain), intent(in) :: self
    integer, intent(in) :: marker
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    facet_limit = 0
    call report(c_domain_facet_limit(self%handle, i32(marker), facet_limit), stat, errmsg)
  end function

  subroutine get_holes(self, seeds, stat, errmsg)
    class(circum_domain), intent(in) :: self
    real(c_double), allocatable, intent(out) :: seeds(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    integer :: rows
    job%status = c_domain_count_holes(self%handle, n)
    rows = width(job, self)
    call make(job, seeds, rows, n)
    if (ok(job)) job%status = c_domain_copy_holes(self%handle, seeds, rows * n)
    call finish(job, stat, errmsg)
  end subroutine

  !> The limit of a region that has none is infinity.
  subroutine get_regions(self, seeds, markers, limits, stat, errmsg)
    class(circum_domain), intent(in) :: self
    real(c_double), allocatable, intent(out) :: seeds(:, :), limits(:)
    integer(c_int32_t), allocatable, intent(out) :: markers(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    integer :: rows
    job%status = c_domain_count_regions(self%handle, n)
    rows = width(job, self)
    call make(job, seeds, rows, n)
    call make(job, markers, n)
    call make(job, limits, n)
    if (ok(job)) job%status = c_domain_copy_region_seeds(self%handle, seeds, rows * n)
    if (ok(job)) job%status = c_domain_copy_region_markers(self%handle, markers, n)
    if (ok(job)) job%status = c_domain_copy_region_limits(self%handle, limits, n)
    call finish(job, stat, errmsg)
  end subroutine

  ! ---- Shapes

  !> The part of the box from `low` to `high` in which a function is negative. With 2 entries in each, it is a shape in
  !> the plane, for `circum_generate`.
  subroutine level_set_function(self, low, high, label, level, stat, errmsg)
    class(circum_shape), intent(inout) :: self
    real(c_double), intent(in) :: low(:), high(:)
    integer, intent(in) :: label
    procedure(circum_level_function) :: level
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(closure), pointer :: user
    type(outcome) :: job
    allocate (user)
    user%level => level
    call adopt_closure(job, self, low, high, user, stat, errmsg, label)
  end subroutine

  !> Levels for many points at once.
  subroutine level_set_batch(self, low, high, label, levels, stat, errmsg)
    class(circum_shape), intent(inout) :: self
    real(c_double), intent(in) :: low(:), high(:)
    integer, intent(in) :: label
    procedure(circum_level_batch) :: levels
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(closure), pointer :: user
    type(outcome) :: job
    allocate (user)
    user%levels => levels
    call adopt_closure(job, self, low, high, user, stat, errmsg, label)
  end subroutine

  !> The shape keeps a copy of the field.
  subroutine level_set_field(self, low, high, label, field, stat, errmsg)
    class(circum_shape), intent(inout) :: self
    real(c_double), intent(in) :: low(:), high(:)
    integer, intent(in) :: label
    class(circum_level_field), intent(in) :: field
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(closure), pointer :: user
    type(outcome) :: job
    integer :: failed
    allocate (user)
    allocate (user%level_field, source=field, stat=failed)
    call check_allocation(job, failed)
    call adopt_closure(job, self, low, high, user, stat, errmsg, label)
  end subroutine

  !> The materials that a function names, in the box from `low` to `high`.
  subroutine from_labels_function(self, low, high, label, stat, errmsg)
    class(circum_shape), intent(inout) :: self
    real(c_double), intent(in) :: low(:), high(:)
    procedure(circum_label_function) :: label
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(closure), pointer :: user
    type(outcome) :: job
    allocate (user)
    user%label => label
    call adopt_closure(job, self, low, high, user, stat, errmsg)
  end subroutine

  !> Labels for many points at once.
  subroutine from_labels_batch(self, low, high, labels, stat, errmsg)
    class(circum_shape), intent(inout) :: self
    real(c_double), intent(in) :: low(:), high(:)
    procedure(circum_label_batch) :: labels
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(closure), pointer :: user
    type(outcome) :: job
    allocate (user)
    user%labels => labels
    call adopt_closure(job, self, low, high, user, stat, errmsg)
  end subroutine

  !> The shape keeps a copy of the field.
  subroutine from_labels_field(self, low, high, field, stat, errmsg)
    class(circum_shape), intent(inout) :: self
    real(c_double), intent(in) :: low(:), high(:)
    class(circum_label_field), intent(in) :: field
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(closure), pointer :: user
    type(outcome) :: job
    integer :: failed
    allocate (user)
    allocate (user%label_field, source=field, stat=failed)
    call check_allocation(job, failed)
    call adopt_closure(job, self, low, high, user, stat, errmsg)
  end subroutine

  !> labels(i, j, k) is that of the voxel whose centre is origin + spacing * [i - 1, j - 1, k - 1].
  subroutine from_voxels(self, origin, spacing, labels, stat, errmsg)
    class(circum_shape), intent(inout) :: self
    real(c_double), intent(in) :: origin(:), spacing(:)
    integer(c_int32_t), intent(in) :: labels(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    type(c_ptr) :: made
    call check_triples(job, 'origin and spacing', origin, spacing)
    if (ok(job)) job%status = c_shape_from_voxels(origin, spacing, shape(labels, c_int64_t), labels, made)
    if (ok(job)) call adopt(self, made, job%status)
    call finish(job, stat, errmsg)
  end subroutine

  !> The part of a grey image that is above a level. The voxels are placed as in from_voxels.
  subroutine from_grey_voxels(self, origin, spacing, values, level, label, stat, errmsg)
    class(circum_shape), intent(inout) :: self
    real(c_double), intent(in) :: origin(:), spacing(:), values(:, :, :), level
    integer, intent(in) :: label
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    type(c_ptr) :: made
    call check_triples(job, 'origin and spacing', origin, spacing)
    if (ok(job)) job%status = c_shape_from_grey_voxels(origin, spacing, shape(values, c_int64_t), values, &
      level, i32(label), made)
    if (ok(job)) call adopt(self, made, job%status)
    call finish(job, stat, errmsg)
  end subroutine

  !> What the closed surfaces of a domain enclose, by the even-odd rule. The domain is copied.
  subroutine from_surface(self, surface, label, stat, errmsg)
    class(circum_shape), intent(inout) :: self
    type(circum_domain), intent(in) :: surface
    integer, intent(in) :: label
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    status = c_shape_from_surface(surface%handle, i32(label), made)
    call adopt(self, made, status, stat, errmsg)
  end subroutine

  !> Reads a labelled image, or a closed surface with the label 1.
  subroutine shape_read(self, path, stat, errmsg)
    class(circum_shape), intent(inout) :: self
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    status = c_shape_read(terminated(path), made)
    call adopt(self, made, status, stat, errmsg)
  end subroutine

  !> Reads a grey image, and takes the part of it that is above a level.
  subroutine read_grey(self, path, level, label, stat, errmsg)
    class(circum_shape), intent(inout) :: self
    character(*), intent(in) :: path
    real(c_double), intent(in) :: level
    integer, intent(in) :: label
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    status = c_shape_read_grey(terminated(path), level, i32(label), made)
    call adopt(self, made, status, stat, errmsg)
  end subroutine

  ! Makes a level set if there is a label, and otherwise a shape of labels. Either way, it takes over `user`.
  subroutine adopt_closure(job, self, low, high, user, stat, errmsg, label)
    type(outcome), intent(inout) :: job
    class(circum_shape), intent(inout) :: self
    real(c_double), intent(in) :: low(:), high(:)
    type(closure), pointer, intent(inout) :: user
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer, intent(in), optional :: label
    type(c_ptr) :: made
    logical :: is_planar
    is_planar = present(label) .and. size(low) == 2 .and. size(high) == 2
    if (.not. is_planar) call check_triples(job, 'low and high', low, high)
    if (.not. ok(job)) then
      deallocate (user)
    else if (is_planar) then
      user%axes = 2
      job%status = c_shape_planar_level_set(low, high, i32(label), c_funloc(call_levels), c_loc(user), &
        c_funloc(release_closure), made)
    else if (present(label)) then
      job%status = c_shape_level_set(low, high, i32(label), c_funloc(call_levels), c_loc(user), &
        c_funloc(release_closure), made)
    else
      job%status = c_shape_from_labels(low, high, c_funloc(call_labels), c_loc(user), &
        c_funloc(release_closure), made)
    end if
    if (ok(job)) call adopt(self, made, job%status)
    call finish(job, stat, errmsg)
  end subroutine

  ! ---- Curves

  !> The arc from angles(1) to angles(2). The angle is the parameter. It may rise or fall, by up to 360.
  subroutine circular_arc(self, centre, radius, angles, stat, errmsg)
    class(circum_curve), intent(inout) :: self
    real(c_double), intent(in) :: centre(:), radius, angles(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    type(c_ptr) :: made
    call check_pair(job, 'centre', centre)
    call check_pair(job, 'angles', angles)
    if (ok(job)) job%status = c_curve_circular_arc(centre, radius, angles, made)
    if (ok(job)) call adopt(self, made, job%status)
    call finish(job, stat, errmsg)
  end subroutine

  !> The arc [radii(1) cos t, radii(2) sin t], turned by `rotation` and moved to `centre`.
  subroutine elliptic_arc(self, centre, radii, rotation, angles, stat, errmsg)
    class(circum_curve), intent(inout) :: self
    real(c_double), intent(in) :: centre(:), radii(:), rotation, angles(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    type(c_ptr) :: made
    call check_pair(job, 'centre', centre)
    call check_pair(job, 'radii', radii)
    call check_pair(job, 'angles', angles)
    if (ok(job)) job%status = c_curve_elliptic_arc(centre, radii, rotation, angles, made)
    if (ok(job)) call adopt(self, made, job%status)
    call finish(job, stat, errmsg)
  end subroutine

  !> Its parameter goes from 0 to 1. With a weight for each control point, it is rational.
  subroutine bezier(self, controls, weights, stat, errmsg)
    class(circum_curve), intent(inout) :: self
    real(c_double), intent(in) :: controls(:, :)
    real(c_double), intent(in), optional :: weights(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    type(c_ptr) :: made
    real(c_double), allocatable :: all_weights(:)
    integer(c_int64_t) :: n
    n = columns(job, shape(controls, c_int64_t), 2)
    call weigh(job, all_weights, n, weights)
    if (ok(job)) job%status = c_curve_bezier(n, controls, all_weights, made)
    if (ok(job)) call adopt(self, made, job%status)
    call finish(job, stat, errmsg)
  end subroutine

  !> The cubic spline through some points, with a parameter from 0 to 1. It is open by default.
  subroutine spline(self, points, is_closed, stat, errmsg)
    class(circum_curve), intent(inout) :: self
    real(c_double), intent(in) :: points(:, :)
    logical, intent(in), optional :: is_closed
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    type(c_ptr) :: made
    integer(c_int64_t) :: n
    integer(c_int32_t) :: flag
    flag = 0
    if (present(is_closed)) flag = i32(merge(1, 0, is_closed))
    n = columns(job, shape(points, c_int64_t), 2)
    if (ok(job)) job%status = c_curve_spline(n, points, flag, made)
    if (ok(job)) call adopt(self, made, job%status)
    call finish(job, stat, errmsg)
  end subroutine

  !> There are degree + 1 more knots than control points. No weights means 1.
  subroutine curve_nurbs(self, degree, knots, controls, weights, stat, errmsg)
    class(circum_curve), intent(inout) :: self
    integer, intent(in) :: degree
    real(c_double), intent(in) :: knots(:), controls(:, :)
    real(c_double), intent(in), optional :: weights(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    type(c_ptr) :: made
    real(c_double), allocatable :: all_weights(:)
    integer(c_int64_t) :: n
    n = columns(job, shape(controls, c_int64_t), 2)
    call weigh(job, all_weights, n, weights)
    if (ok(job)) job%status = c_curve_nurbs(i32(degree), size(knots, 1, c_int64_t), knots, n, controls, &
      all_weights, made)
    if (ok(job)) call adopt(self, made, job%status)
    call finish(job, stat, errmsg)
  end subroutine

  !> A function of the parameter, over a rising range. A mesh keeps its curves and calls them when it is
  !> changed, so the procedure must last as long; an internal one does not outlive its host.
  subroutine curve_from_function(self, range, point, stat, errmsg)
    class(circum_curve), intent(inout) :: self
    real(c_double), intent(in) :: range(:)
    procedure(circum_curve_function) :: point
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(closure), pointer :: user
    type(outcome) :: job
    allocate (user)
    user%curve_point => point
    call adopt_curve_closure(job, self, range, user, stat, errmsg)
  end subroutine

  !> The points of many parameters at once.
  subroutine curve_from_batch(self, range, points, stat, errmsg)
    class(circum_curve), intent(inout) :: self
    real(c_double), intent(in) :: range(:)
    procedure(circum_curve_batch) :: points
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(closure), pointer :: user
    type(outcome) :: job
    allocate (user)
    user%curve_points => points
    call adopt_curve_closure(job, self, range, user, stat, errmsg)
  end subroutine

  !> The curve keeps a copy of the field, until the last domain or mesh that holds it is destroyed too.
  subroutine curve_from_field(self, range, field, stat, errmsg)
    class(circum_curve), intent(inout) :: self
    real(c_double), intent(in) :: range(:)
    class(circum_curve_field), intent(in) :: field
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(closure), pointer :: user
    type(outcome) :: job
    integer :: failed
    allocate (user)
    allocate (user%curve_field, source=field, stat=failed)
    call check_allocation(job, failed)
    call adopt_curve_closure(job, self, range, user, stat, errmsg)
  end subroutine

  subroutine adopt_curve_closure(job, self, range, user, stat, errmsg)
    type(outcome), intent(inout) :: job
    class(circum_curve), intent(inout) :: self
    real(c_double), intent(in) :: range(:)
    type(closure), pointer, intent(inout) :: user
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    call check_pair(job, 'range', range)
    if (ok(job)) then
      job%status = c_curve_from_callback(range, c_funloc(call_curve), c_loc(user), &
        c_funloc(release_closure), made)
    else
      deallocate (user)
    end if
    if (ok(job)) call adopt(self, made, job%status)
    call finish(job, stat, errmsg)
  end subroutine

  !> The parameters of its start and its end.
  subroutine get_range(self, range, stat, errmsg)
    class(circum_curve), intent(in) :: self
    real(c_double), allocatable, intent(out) :: range(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    call make(job, range, 2_c_int64_t)
    if (ok(job)) job%status = c_curve_copy_range(self%handle, range, 2_c_int64_t)
    call finish(job, stat, errmsg)
  end subroutine

  !> The points at some parameters within its range.
  recursive subroutine curve_evaluate(self, parameters, points, stat, errmsg)
    class(circum_curve), intent(in) :: self
    real(c_double), intent(in) :: parameters(:)
    real(c_double), allocatable, intent(out) :: points(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = size(parameters, 1, c_int64_t)
    call make(job, points, 2, n)
    if (ok(job)) job%status = c_curve_evaluate(self%handle, n, parameters, points, 2 * n)
    call finish(job, stat, errmsg)
  end subroutine

  !> Appends a curve to a planar domain. It bounds the domain as segments do, and may cross them.
  subroutine add_curve(self, curve, marker, stat, errmsg)
    class(circum_domain), intent(inout) :: self
    type(circum_curve), intent(in) :: curve
    integer, intent(in), optional :: marker
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: given
    given = 0
    if (present(marker)) given = i32(marker)
    call report(c_domain_add_curve(self%handle, curve%handle, given), stat, errmsg)
  end subroutine

  integer function curve_count(self, stat, errmsg)
    class(circum_domain), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: n
    n = 0
    call report(c_domain_count_curves(self%handle, n), stat, errmsg)
    curve_count = int(n)
  end function

  !> The curve with an index, from 1.
  subroutine get_curve(self, index, curve, stat, errmsg)
    class(circum_domain), intent(in) :: self
    integer, intent(in) :: index
    type(circum_curve), intent(inout) :: curve
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    type(c_ptr) :: made
    integer(c_int64_t) :: n
    job%status = c_domain_count_curves(self%handle, n)
    if (ok(job)) then
      if (index < 1 .or. index > n) then
        job%status = CIRCUM_ERROR_ARGUMENT
        write (job%message, '(2(a, i0), a)') 'there is no curve ', index, '; the domain has ', n, &
          ', numbered from 1'
      end if
    end if
    if (ok(job)) job%status = c_domain_curve(self%handle, int(index - 1, c_int64_t), made)
    if (ok(job)) call adopt(curve, made, job%status)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine get_curve_markers(self, markers, stat, errmsg)
    class(circum_domain), intent(in) :: self
    integer(c_int32_t), allocatable, intent(out) :: markers(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_domain_count_curves(self%handle, n)
    call make(job, markers, n)
    if (ok(job)) job%status = c_domain_copy_curve_markers(self%handle, markers, n)
    call finish(job, stat, errmsg)
  end subroutine

  ! ---- Patches

  !> controls(:, i, j) is control point i along u and j along v, with the weight weights(i, j), or 1.
  subroutine patch_nurbs(self, u_degree, u_knots, v_degree, v_knots, controls, weights, stat, errmsg)
    class(circum_patch), intent(inout) :: self
    integer, intent(in) :: u_degree, v_degree
    real(c_double), intent(in) :: u_knots(:), v_knots(:), controls(:, :, :)
    real(c_double), intent(in), optional :: weights(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    type(c_ptr) :: made
    real(c_double), allocatable :: all_weights(:)
    integer(c_int64_t) :: extents(3), knots(2), n
    extents = shape(controls, c_int64_t)
    knots = [size(u_knots, 1, c_int64_t), size(v_knots, 1, c_int64_t)]
    n = extents(2) * extents(3)
    if (any(extents /= [3_c_int64_t, knots - [u_degree, v_degree] - 1])) then
      job%status = CIRCUM_ERROR_ARGUMENT
      write (job%message, '(5(a, i0), a)') 'controls has the shape (', extents(1), ', ', extents(2), ', ', &
        extents(3), '), but the knots and the degrees ask for (3, ', knots(1) - u_degree - 1, ', ', &
        knots(2) - v_degree - 1, ')'
    end if
    call weigh(job, all_weights, n)
    if (ok(job) .and. present(weights)) then
      if (any(shape(weights, c_int64_t) /= extents(2:))) then
        job = outcome(CIRCUM_ERROR_ARGUMENT, 'weights must have one entry (i, j) for each controls(:, i, j)')
      else
        all_weights(:) = reshape(weights, [n])
      end if
    end if
    if (ok(job)) job%status = c_patch_nurbs(i32(u_degree), knots(1), u_knots, i32(v_degree), knots(2), v_knots, &
      n, controls, all_weights, made)
    if (ok(job)) call adopt(self, made, job%status)
    call finish(job, stat, errmsg)
  end subroutine

  !> A function of u and v, over a rising range of each.
  subroutine patch_from_function(self, u_range, v_range, point, stat, errmsg)
    class(circum_patch), intent(inout) :: self
    real(c_double), intent(in) :: u_range(:), v_range(:)
    procedure(circum_patch_function) :: point
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(closure), pointer :: user
    type(outcome) :: job
    allocate (user)
    user%patch_point => point
    call adopt_patch_closure(job, self, u_range, v_range, user, stat, errmsg)
  end subroutine

  !> The points of many parameters at once.
  subroutine patch_from_batch(self, u_range, v_range, points, stat, errmsg)
    class(circum_patch), intent(inout) :: self
    real(c_double), intent(in) :: u_range(:), v_range(:)
    procedure(circum_patch_batch) :: points
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(closure), pointer :: user
    type(outcome) :: job
    allocate (user)
    user%patch_points => points
    call adopt_patch_closure(job, self, u_range, v_range, user, stat, errmsg)
  end subroutine

  !> The patch keeps a copy of the field.
  subroutine patch_from_field(self, u_range, v_range, field, stat, errmsg)
    class(circum_patch), intent(inout) :: self
    real(c_double), intent(in) :: u_range(:), v_range(:)
    class(circum_patch_field), intent(in) :: field
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(closure), pointer :: user
    type(outcome) :: job
    integer :: failed
    allocate (user)
    allocate (user%patch_field, source=field, stat=failed)
    call check_allocation(job, failed)
    call adopt_patch_closure(job, self, u_range, v_range, user, stat, errmsg)
  end subroutine

  subroutine adopt_patch_closure(job, self, u_range, v_range, user, stat, errmsg)
    type(outcome), intent(inout) :: job
    class(circum_patch), intent(inout) :: self
    real(c_double), intent(in) :: u_range(:), v_range(:)
    type(closure), pointer, intent(inout) :: user
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    call check_pair(job, 'u_range', u_range)
    call check_pair(job, 'v_range', v_range)
    if (ok(job)) then
      job%status = c_patch_from_callback([u_range, v_range], c_funloc(call_patch), c_loc(user), &
        c_funloc(release_closure), made)
    else
      deallocate (user)
    end if
    if (ok(job)) call adopt(self, made, job%status)
    call finish(job, stat, errmsg)
  end subroutine

  !> Keeps the part of the surface whose parameters lie in a planar domain, which is copied and replaces any
  !> earlier one. Copies of the patch, also those in domains, stay as they are.
  subroutine patch_trim(self, parameters, stat, errmsg)
    class(circum_patch), intent(inout) :: self
    type(circum_domain), intent(in) :: parameters
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    status = c_patch_trimmed(self%handle, parameters%handle, made)
    call adopt(self, made, status, stat, errmsg)
  end subroutine

  !> The range of u is the first column, and that of v the second.
  subroutine get_ranges(self, ranges, stat, errmsg)
    class(circum_patch), intent(in) :: self
    real(c_double), allocatable, intent(out) :: ranges(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    call make(job, ranges, 2, 2_c_int64_t)
    if (ok(job)) job%status = c_patch_copy_ranges(self%handle, ranges, 4_c_int64_t)
    call finish(job, stat, errmsg)
  end subroutine

  !> The points at some columns of u and v within their ranges.
  recursive subroutine patch_evaluate(self, parameters, points, stat, errmsg)
    class(circum_patch), intent(in) :: self
    real(c_double), intent(in) :: parameters(:, :)
    real(c_double), allocatable, intent(out) :: points(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = columns(job, shape(parameters, c_int64_t), 2)
    call make(job, points, 3, n)
    if (ok(job)) job%status = c_patch_evaluate(self%handle, n, parameters, points, 3 * n)
    call finish(job, stat, errmsg)
  end subroutine

  !> Appends a patch, for sampling. Patches share the curves along which their borders meet.
  subroutine add_patch(self, patch, marker, stat, errmsg)
    class(circum_domain), intent(inout) :: self
    type(circum_patch), intent(in) :: patch
    integer, intent(in), optional :: marker
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: given
    given = 0
    if (present(marker)) given = i32(marker)
    call report(c_domain_add_patch(self%handle, patch%handle, given), stat, errmsg)
  end subroutine

  integer function patch_count(self, stat, errmsg)
    class(circum_domain), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: n
    n = 0
    call report(c_domain_count_patches(self%handle, n), stat, errmsg)
    patch_count = int(n)
  end function

  ! ---- Layouts

  subroutine layout_create(self, stat, errmsg)
    class(circum_layout), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    status = c_layout_create(made)
    call adopt(self, made, status, stat, errmsg)
  end subroutine

  !> A GDSII file, with the heights of a stack file. No cell means the only top cell.
  subroutine layout_read(self, path, stack, cell, stat, errmsg)
    class(circum_layout), intent(inout) :: self
    character(*), intent(in) :: path, stack
    character(*), intent(in), optional :: cell
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    character(:), allocatable :: wanted
    wanted = ''
    if (present(cell)) wanted = cell
    status = c_layout_read(terminated(path), terminated(stack), terminated(wanted), made)
    call adopt(self, made, status, stat, errmsg)
  end subroutine

  !> Appends the union of some polygons. `sizes` has the number of columns of points(2, n) that each takes.
  subroutine add_layer(self, name, material, z_bottom, thickness, marker, sizes, points, stat, errmsg)
    class(circum_layout), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(in) :: material, marker
    real(c_double), intent(in) :: z_bottom, thickness
    integer(c_int32_t), intent(in) :: sizes(:)
    real(c_double), intent(in) :: points(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = columns(job, shape(points, c_int64_t), 2)
    if (ok(job)) job%status = c_layout_add_layer(self%handle, terminated(name), i32(material), z_bottom, &
      thickness, i32(marker), size(sizes, 1, c_int64_t), sizes, n, points)
    call finish(job, stat, errmsg)
  end subroutine

  !> Appends a layer that reaches the sides of the box.
  subroutine add_blanket(self, name, material, z_bottom, thickness, marker, stat, errmsg)
    class(circum_layout), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(in) :: material, marker
    real(c_double), intent(in) :: z_bottom, thickness
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_layout_add_blanket(self%handle, terminated(name), i32(material), z_bottom, thickness, &
      i32(marker)), stat, errmsg)
  end subroutine

  !> The dielectric that is wherever no layer is.
  subroutine set_background(self, name, marker, stat, errmsg)
    class(circum_layout), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(in) :: marker
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_layout_set_background(self%handle, terminated(name), i32(marker)), stat, errmsg)
  end subroutine

  !> The distances of the low and the high faces of the box from the layers.
  subroutine set_margins(self, low, high, stat, errmsg)
    class(circum_layout), intent(inout) :: self
    real(c_double), intent(in) :: low(:), high(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    call check_triples(job, 'low and high', low, high)
    if (ok(job)) job%status = c_layout_set_margins(self%handle, low, high)
    call finish(job, stat, errmsg)
  end subroutine

  !> The corners of the box. What lies outside it is cut off.
  subroutine set_box(self, low, high, stat, errmsg)
    class(circum_layout), intent(inout) :: self
    real(c_double), intent(in) :: low(:), high(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    call check_triples(job, 'low and high', low, high)
    if (ok(job)) job%status = c_layout_set_box(self%handle, low, high)
    call finish(job, stat, errmsg)
  end subroutine

  !> Closes the gaps within each layer that are narrower than this.
  subroutine layout_set_tolerance(self, tolerance, stat, errmsg)
    class(circum_layout), intent(inout) :: self
    real(c_double), intent(in) :: tolerance
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_layout_set_tolerance(self%handle, tolerance), stat, errmsg)
  end subroutine

  !> Whether conductors that touch become one body with a marker of its own.
  subroutine set_nets(self, has_nets, stat, errmsg)
    class(circum_layout), intent(inout) :: self
    logical, intent(in) :: has_nets
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_layout_set_nets(self%handle, merge(1_c_int32_t, 0_c_int32_t, has_nets)), stat, errmsg)
  end subroutine

  !> The box with all that is in it.
  subroutine extrude(self, domain, stat, errmsg)
    class(circum_layout), intent(in) :: self
    type(circum_domain), intent(inout) :: domain
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    status = c_layout_extrude(self%handle, made)
    if (status >= 0) status = c_domain_set_index_base(made, base)
    call adopt(domain, made, status, stat, errmsg)
  end subroutine

  ! ---- Defects

  !> That of the domain that was checked.
  integer function defects_dimension(self, stat, errmsg)
    class(circum_defects), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: rows
    rows = 0
    call report(c_defects_dimension(self%handle, rows), stat, errmsg)
    defects_dimension = int(rows)
  end function

  integer function defects_count(self, stat, errmsg)
    class(circum_defects), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: n
    n = 0
    call report(c_defects_count(self%handle, n), stat, errmsg)
    defects_count = int(n)
  end function

  !> For each defect, the most severe first: a CIRCUM_DEFECT_ and a CIRCUM_SEVERITY_ constant, a point of
  !> it, and its length or angle.
  subroutine defects_get(self, kinds, severities, places, sizes, stat, errmsg)
    class(circum_defects), intent(in) :: self
    integer(c_int32_t), allocatable, intent(out) :: kinds(:), severities(:)
    real(c_double), allocatable, intent(out) :: places(:, :), sizes(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    integer(c_int32_t) :: rows
    n = 0
    rows = 0
    job%status = c_defects_count(self%handle, n)
    if (ok(job)) job%status = c_defects_dimension(self%handle, rows)
    call make(job, kinds, n)
    call make(job, severities, n)
    call make(job, places, int(rows), n)
    call make(job, sizes, n)
    if (ok(job)) job%status = c_defects_copy_kinds(self%handle, kinds, n)
    if (ok(job)) job%status = c_defects_copy_severities(self%handle, severities, n)
    if (ok(job)) job%status = c_defects_copy_places(self%handle, places, rows * n)
    if (ok(job)) job%status = c_defects_copy_sizes(self%handle, sizes, n)
    call finish(job, stat, errmsg)
  end subroutine

  !> Defect j has counts(j) of the items, which are in the lists that the CIRCUM_SOURCE_ constants name.
  subroutine get_items_32(self, counts, items, sources, stat, errmsg)
    class(circum_defects), intent(in) :: self
    integer(c_int32_t), allocatable, intent(out) :: counts(:)
    integer(c_int32_t), allocatable, intent(out) :: items(:)
    integer(c_int32_t), allocatable, intent(out) :: sources(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    call start_items(job, self, n, counts, sources)
    call make(job, items, n)
    if (ok(job)) job%status = c_defects_copy_items(self%handle, base, items, n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine get_items_64(self, counts, items, sources, stat, errmsg)
    class(circum_defects), intent(in) :: self
    integer(c_int32_t), allocatable, intent(out) :: counts(:)
    integer(c_int64_t), allocatable, intent(out) :: items(:)
    integer(c_int32_t), allocatable, intent(out) :: sources(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    call start_items(job, self, n, counts, sources)
    call make(job, items, n)
    if (ok(job)) job%status = c_defects_copy_items_64(self%handle, base, items, n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine start_items(job, defects, n, counts, sources)
    type(outcome), intent(inout) :: job
    class(circum_defects), intent(in) :: defects
    integer(c_int64_t), intent(out) :: n
    integer(c_int32_t), allocatable, intent(out) :: counts(:), sources(:)
    n = 0
    job%status = c_defects_count(defects%handle, n)
    call make(job, counts, n)
    if (ok(job)) job%status = c_defects_copy_item_counts(defects%handle, counts, n)
    if (ok(job)) job%status = c_defects_count_items(defects%handle, n)
    call make(job, sources, n)
    if (ok(job)) job%status = c_defects_copy_item_sources(defects%handle, sources, n)
  end subroutine

  !> Why the domain cannot be meshed with the options of the check; empty if it can.
  subroutine get_refusal(self, refusal, stat, errmsg)
    class(circum_defects), intent(in) :: self
    character(:), allocatable, intent(out) :: refusal
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    do while (needs_text(job, refusal, n))
      job%status = c_defects_copy_refusal(self%handle, refusal, len(refusal, c_int64_t), n)
    end do
    call finish(job, stat, errmsg)
  end subroutine

  !> The figures and the defects, as a few lines for people.
  subroutine defects_get_summary(self, summary, stat, errmsg)
    class(circum_defects), intent(in) :: self
    character(:), allocatable, intent(out) :: summary
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    do while (needs_text(job, summary, n))
      job%status = c_defects_copy_summary(self%handle, summary, len(summary, c_int64_t), n)
    end do
    call finish(job, stat, errmsg)
  end subroutine

  !> A figure of the check, such as 'min_feature'.
  real(c_double) function defects_figure(self, name, stat, errmsg)
    class(circum_defects), intent(in) :: self
    character(*), intent(in) :: name
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    defects_figure = 0
    call report(c_defects_figure(self%handle, terminated(name), defects_figure), stat, errmsg)
  end function

  !> Every figure of the check.
  subroutine defects_get_figures(self, names, values, stat, errmsg)
    class(circum_defects), intent(in) :: self
    type(circum_text), allocatable, intent(out) :: names(:)
    real(c_double), allocatable, intent(out) :: values(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: figures, i, n
    figures = 0
    job%status = c_defects_count_figures(self%handle, figures)
    allocate (names(figures), values(figures))
    do i = 1, figures
      do while (needs_text(job, names(i)%text, n))
        job%status = c_defects_copy_figure_name(self%handle, i - 1, names(i)%text, len(names(i)%text, &
          c_int64_t), n)
      end do
      if (ok(job)) job%status = c_defects_figure(self%handle, terminated(names(i)%text), values(i))
    end do
    call finish(job, stat, errmsg)
  end subroutine

  !> Where a figure has its value. The coordinates are NaN unless it is a finite least one.
  subroutine get_figure_place(self, name, place, stat, errmsg)
    class(circum_defects), intent(in) :: self
    character(*), intent(in) :: name
    real(c_double), allocatable, intent(out) :: place(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    integer(c_int32_t) :: rows
    rows = 0
    job%status = c_defects_dimension(self%handle, rows)
    n = rows
    call make(job, place, n)
    if (ok(job)) job%status = c_defects_copy_figure_place(self%handle, terminated(name), place, n)
    call finish(job, stat, errmsg)
  end subroutine

  !> Writes the defects for a viewer. An SVG picture shows them on the domain that was checked.
  subroutine defects_write(self, domain, path, stat, errmsg)
    class(circum_defects), intent(in) :: self
    type(circum_domain), intent(in) :: domain
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_defects_write(self%handle, domain%handle, terminated(path)), stat, errmsg)
  end subroutine

  ! ---- Meshes

  !> Appends the cells or constraints nodes(corners, n).
  subroutine add_elements_32(self, kind, nodes, markers, stat, errmsg)
    class(circum_mesh), intent(inout) :: self
    integer, intent(in) :: kind
    integer(c_int32_t), intent(in) :: nodes(:, :)
    integer(c_int32_t), intent(in), optional, contiguous, target :: markers(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = columns(job, shape(nodes, c_int64_t), corners_of(kind), markers)
    if (ok(job)) job%status = c_mesh_add_elements(self%handle, i32(kind), n, nodes, address_of(markers))
    call finish(job, stat, errmsg)
  end subroutine

  subroutine add_elements_64(self, kind, nodes, markers, stat, errmsg)
    class(circum_mesh), intent(inout) :: self
    integer, intent(in) :: kind
    integer(c_int64_t), intent(in) :: nodes(:, :)
    integer(c_int32_t), intent(in), optional, contiguous, target :: markers(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = columns(job, shape(nodes, c_int64_t), corners_of(kind), markers)
    if (ok(job)) job%status = c_mesh_add_elements_64(self%handle, i32(kind), n, nodes, address_of(markers))
    call finish(job, stat, errmsg)
  end subroutine

  !> CIRCUM_TRIANGLES in the plane and on a surface, and CIRCUM_TETRAHEDRA in a solid, whatever other kinds of that
  !> dimension the cells have.
  integer function cell_kind(self, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    cell_kind = kind_of_cells(job, self)
    call finish(job, stat, errmsg)
  end function

  !> Of all kinds. The cells are numbered through those, in their order.
  integer function mesh_cell_count(self, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    mesh_cell_count = int(cell_count(job, self))
    call finish(job, stat, errmsg)
  end function

  !> The most sides that a cell of the mesh has.
  integer function sides_per_cell(self, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    sides_per_cell = most_sides(job, self)
    call finish(job, stat, errmsg)
  end function

  !> Bounds the area or volume of what the next circum_refine leaves in the place of each cell. Zero means
  !> no bound.
  subroutine set_cell_limits(self, limits, stat, errmsg)
    class(circum_mesh), intent(inout) :: self
    real(c_double), intent(in) :: limits(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_mesh_set_cell_limits(self%handle, size(limits, 1, c_int64_t), limits), stat, errmsg)
  end subroutine

  !> The limit of a cell that has none is infinity.
  subroutine get_cell_limits(self, limits, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    real(c_double), allocatable, intent(out) :: limits(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = cell_count(job, self)
    call make(job, limits, n)
    if (ok(job)) job%status = c_mesh_copy_cell_limits(self%handle, limits, n)
    call finish(job, stat, errmsg)
  end subroutine

  !> For each input point, the point that stands for it.
  subroutine get_point_map_32(self, points, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int32_t), allocatable, intent(out) :: points(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_mesh_count_point_map(self%handle, n)
    call make(job, points, n)
    if (ok(job)) job%status = c_mesh_copy_point_map(self%handle, base, points, n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine get_point_map_64(self, points, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int64_t), allocatable, intent(out) :: points(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_mesh_count_point_map(self%handle, n)
    call make(job, points, n)
    if (ok(job)) job%status = c_mesh_copy_point_map_64(self%handle, base, points, n)
    call finish(job, stat, errmsg)
  end subroutine

  !> interfaces(:, j) are the marker of some triangles, the label behind them and the label in front of
  !> them; 0 is the outside. There are none unless the mesh was sampled from shapes.
  subroutine get_interfaces(self, interfaces, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int32_t), allocatable, intent(out) :: interfaces(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_mesh_count_interfaces(self%handle, n)
    call make(job, interfaces, 3, n)
    if (ok(job)) job%status = c_mesh_copy_interfaces(self%handle, interfaces, 3 * n)
    call finish(job, stat, errmsg)
  end subroutine

  integer function edge_count(self, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: n
    n = 0
    call report(c_mesh_count_edges(self%handle, n), stat, errmsg)
    edge_count = int(n)
  end function

  !> ends(2, n), for every edge.
  subroutine get_edges_32(self, ends, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int32_t), allocatable, intent(out) :: ends(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_mesh_count_edges(self%handle, n)
    call make(job, ends, 2, n)
    if (ok(job)) job%status = c_mesh_copy_edges(self%handle, base, ends, 2 * n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine get_edges_64(self, ends, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int64_t), allocatable, intent(out) :: ends(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_mesh_count_edges(self%handle, n)
    call make(job, ends, 2, n)
    if (ok(job)) job%status = c_mesh_copy_edges_64(self%handle, base, ends, 2 * n)
    call finish(job, stat, errmsg)
  end subroutine

  !> For each edge, the marker of the segment on it, or 0.
  subroutine get_edge_markers(self, markers, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int32_t), allocatable, intent(out) :: markers(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_mesh_count_edges(self%handle, n)
    call make(job, markers, n)
    if (ok(job)) job%status = c_mesh_copy_edge_markers(self%handle, markers, n)
    call finish(job, stat, errmsg)
  end subroutine

  !> The number of faces of the tetrahedra; 0 in the plane.
  integer function face_count(self, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: n
    n = 0
    call report(c_mesh_count_faces(self%handle, n), stat, errmsg)
    face_count = int(n)
  end function

  !> corners(3, n), for every face. Those on the boundary point outwards.
  subroutine get_faces_32(self, corners, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int32_t), allocatable, intent(out) :: corners(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_mesh_count_faces(self%handle, n)
    call make(job, corners, 3, n)
    if (ok(job)) job%status = c_mesh_copy_faces(self%handle, base, corners, 3 * n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine get_faces_64(self, corners, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int64_t), allocatable, intent(out) :: corners(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_mesh_count_faces(self%handle, n)
    call make(job, corners, 3, n)
    if (ok(job)) job%status = c_mesh_copy_faces_64(self%handle, base, corners, 3 * n)
    call finish(job, stat, errmsg)
  end subroutine

  !> For each face, the marker of the constrained triangle on it, or 0.
  subroutine get_face_markers(self, markers, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int32_t), allocatable, intent(out) :: markers(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_mesh_count_faces(self%handle, n)
    call make(job, markers, n)
    if (ok(job)) job%status = c_mesh_copy_face_markers(self%handle, markers, n)
    call finish(job, stat, errmsg)
  end subroutine

  !> cells(i, j) is the cell behind side i of cell j. It is 0 at the boundary, and beyond the cell's own sides.
  subroutine get_neighbours_32(self, cells, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int32_t), allocatable, intent(out) :: cells(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    integer :: rows
    rows = most_sides(job, self)
    n = cell_count(job, self)
    call make(job, cells, rows, n)
    if (ok(job)) job%status = c_mesh_copy_neighbours(self%handle, base, cells, rows * n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine get_neighbours_64(self, cells, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int64_t), allocatable, intent(out) :: cells(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    integer :: rows
    rows = most_sides(job, self)
    n = cell_count(job, self)
    call make(job, cells, rows, n)
    if (ok(job)) job%status = c_mesh_copy_neighbours_64(self%handle, base, cells, rows * n)
    call finish(job, stat, errmsg)
  end subroutine

  !> cells(:, j) are on the left and the right of segment j in the plane, or behind and in front of
  !> triangle j in space, where the quadrilaterals follow. It is their sides(:, j).
  subroutine get_constraint_cells_32(self, cells, sides, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int32_t), allocatable, intent(out) :: cells(:, :), sides(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = constraint_count(job, self)
    call make(job, cells, 2, n)
    call make(job, sides, 2, n)
    if (ok(job)) job%status = c_mesh_copy_constraint_cells(self%handle, base, cells, sides, 2 * n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine get_constraint_cells_64(self, cells, sides, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int64_t), allocatable, intent(out) :: cells(:, :), sides(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = constraint_count(job, self)
    call make(job, cells, 2, n)
    call make(job, sides, 2, n)
    if (ok(job)) job%status = c_mesh_copy_constraint_cells_64(self%handle, base, cells, sides, 2 * n)
    call finish(job, stat, errmsg)
  end subroutine

  !> cells(1, j) has a quadrilateral face that meets two triangular ones, of cells(2:3, j). Those are their sides(:, j).
  subroutine get_nonconforming_contacts_32(self, cells, sides, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int32_t), allocatable, intent(out) :: cells(:, :), sides(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_mesh_count_nonconforming_contacts(self%handle, n)
    call make(job, cells, 3, n)
    call make(job, sides, 3, n)
    if (ok(job)) job%status = c_mesh_copy_nonconforming_contacts(self%handle, base, cells, sides, 3 * n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine get_nonconforming_contacts_64(self, cells, sides, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int64_t), allocatable, intent(out) :: cells(:, :), sides(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_mesh_count_nonconforming_contacts(self%handle, n)
    call make(job, cells, 3, n)
    call make(job, sides, 3, n)
    if (ok(job)) job%status = c_mesh_copy_nonconforming_contacts_64(self%handle, base, cells, sides, 3 * n)
    call finish(job, stat, errmsg)
  end subroutine

  !> The circumcentre of each cell, and a dual edge with its unit direction for each edge of a planar mesh
  !> or face of a solid one. The second end of a ray is 0.
  subroutine get_voronoi_32(self, points, ends, directions, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    real(c_double), allocatable, intent(out) :: points(:, :), directions(:, :)
    integer(c_int32_t), allocatable, intent(out) :: ends(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    type(c_ptr) :: dual
    integer(c_int64_t) :: n
    call start_voronoi(job, self, dual, n, points, directions)
    call make(job, ends, 2, n)
    if (ok(job)) job%status = c_voronoi_copy_edges(dual, base, ends, 2 * n)
    call c_voronoi_destroy(dual)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine get_voronoi_64(self, points, ends, directions, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    real(c_double), allocatable, intent(out) :: points(:, :), directions(:, :)
    integer(c_int64_t), allocatable, intent(out) :: ends(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    type(c_ptr) :: dual
    integer(c_int64_t) :: n
    call start_voronoi(job, self, dual, n, points, directions)
    call make(job, ends, 2, n)
    if (ok(job)) job%status = c_voronoi_copy_edges_64(dual, base, ends, 2 * n)
    call c_voronoi_destroy(dual)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine start_voronoi(job, mesh, dual, edges, points, directions)
    type(outcome), intent(inout) :: job
    class(circum_mesh), intent(in) :: mesh
    type(c_ptr), intent(out) :: dual
    integer(c_int64_t), intent(out) :: edges
    real(c_double), allocatable, intent(out) :: points(:, :), directions(:, :)
    integer(c_int64_t) :: n
    integer :: rows
    job%status = c_voronoi_create(mesh%handle, dual)
    rows = width(job, mesh)
    if (ok(job)) job%status = c_voronoi_count_points(dual, n)
    if (ok(job)) job%status = c_voronoi_count_edges(dual, edges)
    call make(job, points, rows, n)
    call make(job, directions, rows, edges)
    if (ok(job)) job%status = c_voronoi_copy_points(dual, points, rows * n)
    if (ok(job)) job%status = c_voronoi_copy_directions(dual, directions, rows * edges)
  end subroutine

  !> The polygon dual to each edge of a solid mesh: sizes(i) dual points for edge i, one polygon after
  !> another. One that is unbounded ends with 0.
  subroutine get_voronoi_faces_32(self, sizes, nodes, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int32_t), allocatable, intent(out) :: sizes(:)
    integer(c_int32_t), allocatable, intent(out) :: nodes(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    type(c_ptr) :: dual
    integer(c_int64_t) :: n
    call start_voronoi_faces(job, self, dual, n, sizes)
    call make(job, nodes, n)
    if (ok(job)) job%status = c_voronoi_copy_face_nodes(dual, base, nodes, n)
    call c_voronoi_destroy(dual)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine get_voronoi_faces_64(self, sizes, nodes, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int32_t), allocatable, intent(out) :: sizes(:)
    integer(c_int64_t), allocatable, intent(out) :: nodes(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    type(c_ptr) :: dual
    integer(c_int64_t) :: n
    call start_voronoi_faces(job, self, dual, n, sizes)
    call make(job, nodes, n)
    if (ok(job)) job%status = c_voronoi_copy_face_nodes_64(dual, base, nodes, n)
    call c_voronoi_destroy(dual)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine start_voronoi_faces(job, mesh, dual, nodes, sizes)
    type(outcome), intent(inout) :: job
    class(circum_mesh), intent(in) :: mesh
    type(c_ptr), intent(out) :: dual
    integer(c_int64_t), intent(out) :: nodes
    integer(c_int32_t), allocatable, intent(out) :: sizes(:)
    integer(c_int64_t) :: n
    job%status = c_voronoi_create(mesh%handle, dual)
    if (ok(job)) job%status = c_voronoi_count_faces(dual, n)
    if (ok(job)) job%status = c_voronoi_count_face_nodes(dual, nodes)
    call make(job, sizes, n)
    if (ok(job)) job%status = c_voronoi_copy_face_sizes(dual, sizes, n)
  end subroutine

  !> Fails with CIRCUM_ERROR_GEOMETRY at the first fault, such as an inverted cell.
  subroutine validate(self, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_mesh_validate(self%handle), stat, errmsg)
  end subroutine

  !> False if a budget or the limit of precision stopped the work. The mesh is valid either way.
  logical function is_complete(self, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: answer
    answer = 0
    call report(c_mesh_is_complete(self%handle, answer), stat, errmsg)
    is_complete = answer /= 0
  end function

  !> A measure of every cell, such as CIRCUM_MEASURE_AREA.
  subroutine get_measure(self, measure, values, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer, intent(in) :: measure
    real(c_double), allocatable, intent(out) :: values(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = cell_count(job, self)
    call make(job, values, n)
    if (ok(job)) job%status = c_mesh_copy_measure(self%handle, i32(measure), values, n)
    call finish(job, stat, errmsg)
  end subroutine

  !> The number of cells in each bin between rising edges. The outer bins also take what lies beyond.
  subroutine get_histogram(self, measure, edges, counts, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer, intent(in) :: measure
    real(c_double), intent(in) :: edges(:)
    integer(c_int32_t), allocatable, intent(out) :: counts(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t), allocatable :: wide(:)
    integer(c_int64_t) :: n
    n = size(edges, 1, c_int64_t)
    call make(job, wide, max(n - 1, 0_c_int64_t))
    call make(job, counts, max(n - 1, 0_c_int64_t))
    if (ok(job)) job%status = c_mesh_copy_histogram(self%handle, i32(measure), n, edges, wide, n - 1)
    if (ok(job)) counts(:) = int(wide, c_int32_t)
    call finish(job, stat, errmsg)
  end subroutine

  !> At most `count` cells, the worst by a measure first, with their values and their centroids.
  subroutine get_worst_cells_32(self, measure, count, cells, values, places, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer, intent(in) :: measure, count
    integer(c_int32_t), allocatable, intent(out) :: cells(:)
    real(c_double), allocatable, intent(out) :: values(:), places(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    call start_worst_cells(job, self, i32(measure), count, n, values, places)
    call make(job, cells, n)
    if (ok(job)) job%status = c_mesh_copy_worst_cells(self%handle, i32(measure), n, base, cells, n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine get_worst_cells_64(self, measure, count, cells, values, places, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer, intent(in) :: measure, count
    integer(c_int64_t), allocatable, intent(out) :: cells(:)
    real(c_double), allocatable, intent(out) :: values(:), places(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    call start_worst_cells(job, self, i32(measure), count, n, values, places)
    call make(job, cells, n)
    if (ok(job)) job%status = c_mesh_copy_worst_cells_64(self%handle, i32(measure), n, base, cells, n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine start_worst_cells(job, mesh, measure, count, n, values, places)
    type(outcome), intent(inout) :: job
    class(circum_mesh), intent(in) :: mesh
    integer(c_int32_t), intent(in) :: measure
    integer, intent(in) :: count
    integer(c_int64_t), intent(out) :: n
    real(c_double), allocatable, intent(out) :: values(:), places(:, :)
    integer :: rows
    n = cell_count(job, mesh)
    n = min(n, int(count, c_int64_t))
    rows = width(job, mesh)
    call make(job, values, n)
    call make(job, places, rows, n)
    if (ok(job)) job%status = c_mesh_copy_worst_values(mesh%handle, measure, n, values, n)
    if (ok(job)) job%status = c_mesh_copy_worst_places(mesh%handle, measure, n, places, rows * n)
  end subroutine

  !> For each bad tetrahedron: the cell, a CIRCUM_CLASS_ constant, whether the input forces it, and its
  !> centroid.
  subroutine get_bad_cells_32(self, cells, classes, forced, places, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int32_t), allocatable, intent(out) :: cells(:)
    integer(c_int32_t), allocatable, intent(out) :: classes(:)
    logical, allocatable, intent(out) :: forced(:)
    real(c_double), allocatable, intent(out) :: places(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    call start_bad_cells(job, self, n, classes, forced, places)
    call make(job, cells, n)
    if (ok(job)) job%status = c_mesh_copy_bad_cells(self%handle, base, cells, n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine get_bad_cells_64(self, cells, classes, forced, places, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int64_t), allocatable, intent(out) :: cells(:)
    integer(c_int32_t), allocatable, intent(out) :: classes(:)
    logical, allocatable, intent(out) :: forced(:)
    real(c_double), allocatable, intent(out) :: places(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    call start_bad_cells(job, self, n, classes, forced, places)
    call make(job, cells, n)
    if (ok(job)) job%status = c_mesh_copy_bad_cells_64(self%handle, base, cells, n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine start_bad_cells(job, mesh, n, classes, forced, places)
    type(outcome), intent(inout) :: job
    class(circum_mesh), intent(in) :: mesh
    integer(c_int64_t), intent(out) :: n
    integer(c_int32_t), allocatable, intent(out) :: classes(:)
    logical, allocatable, intent(out) :: forced(:)
    real(c_double), allocatable, intent(out) :: places(:, :)
    integer(c_int32_t), allocatable :: flags(:)
    integer :: failed
    failed = 0
    job%status = c_mesh_count_bad_cells(mesh%handle, n)
    if (ok(job)) allocate (forced(n), stat=failed)
    call check_allocation(job, failed)
    call make(job, flags, n)
    call make(job, classes, n)
    call make(job, places, 3, n)
    if (ok(job)) job%status = c_mesh_copy_bad_forced(mesh%handle, flags, n)
    if (ok(job)) forced(:) = flags /= 0
    if (ok(job)) job%status = c_mesh_copy_bad_classes(mesh%handle, classes, n)
    if (ok(job)) job%status = c_mesh_copy_bad_places(mesh%handle, places, 3 * n)
  end subroutine

  !> The report, as a few lines for people.
  subroutine get_summary(self, summary, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    character(:), allocatable, intent(out) :: summary
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    do while (needs_text(job, summary, n))
      job%status = c_mesh_copy_summary(self%handle, summary, len(summary, c_int64_t), n)
    end do
    call finish(job, stat, errmsg)
  end subroutine

  !> A figure of the report, such as 'min_angle'.
  real(c_double) function figure(self, name, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    character(*), intent(in) :: name
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    figure = 0
    call report(c_mesh_figure(self%handle, terminated(name), figure), stat, errmsg)
  end function

  !> Every figure of the report.
  subroutine get_figures(self, names, values, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    type(circum_text), allocatable, intent(out) :: names(:)
    real(c_double), allocatable, intent(out) :: values(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: figures, i, n
    figures = 0
    job%status = c_mesh_count_figures(self%handle, figures)
    allocate (names(figures), values(figures))
    do i = 1, figures
      do while (needs_text(job, names(i)%text, n))
        job%status = c_mesh_copy_figure_name(self%handle, i - 1, names(i)%text, len(names(i)%text, &
          c_int64_t), n)
      end do
      if (ok(job)) job%status = c_mesh_figure(self%handle, terminated(names(i)%text), values(i))
    end do
    call finish(job, stat, errmsg)
  end subroutine

  !> For each bound that the mesh misses: the cell, a CIRCUM_BOUND_ and a CIRCUM_CAUSE_ constant, and
  !> the centroid of the cell.
  subroutine get_unmet_32(self, cells, bounds, causes, places, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int32_t), allocatable, intent(out) :: cells(:)
    integer(c_int32_t), allocatable, intent(out) :: bounds(:), causes(:)
    real(c_double), allocatable, intent(out) :: places(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    call start_unmet(job, self, n, bounds, causes, places)
    call make(job, cells, n)
    if (ok(job)) job%status = c_mesh_copy_unmet_cells(self%handle, base, cells, n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine get_unmet_64(self, cells, bounds, causes, places, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int64_t), allocatable, intent(out) :: cells(:)
    integer(c_int32_t), allocatable, intent(out) :: bounds(:), causes(:)
    real(c_double), allocatable, intent(out) :: places(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    call start_unmet(job, self, n, bounds, causes, places)
    call make(job, cells, n)
    if (ok(job)) job%status = c_mesh_copy_unmet_cells_64(self%handle, base, cells, n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine start_unmet(job, mesh, n, bounds, causes, places)
    type(outcome), intent(inout) :: job
    class(circum_mesh), intent(in) :: mesh
    integer(c_int64_t), intent(out) :: n
    integer(c_int32_t), allocatable, intent(out) :: bounds(:), causes(:)
    real(c_double), allocatable, intent(out) :: places(:, :)
    integer :: rows
    job%status = c_mesh_count_unmet(mesh%handle, n)
    rows = width(job, mesh)
    call make(job, bounds, n)
    call make(job, causes, n)
    call make(job, places, rows, n)
    if (ok(job)) job%status = c_mesh_copy_unmet_bounds(mesh%handle, bounds, n)
    if (ok(job)) job%status = c_mesh_copy_unmet_causes(mesh%handle, causes, n)
    if (ok(job)) job%status = c_mesh_copy_unmet_places(mesh%handle, places, rows * n)
  end subroutine

  !> Writes an SVG picture, by default with CIRCUM_COLOUR_REGION. A field has a value for each point or cell.
  recursive subroutine draw(self, path, colouring, field, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    character(*), intent(in) :: path
    integer, intent(in), optional :: colouring
    real(c_double), intent(in), optional :: field(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: status, code
    code = CIRCUM_COLOUR_REGION
    if (present(colouring)) code = i32(colouring)
    if (present(field)) then
      status = c_mesh_draw(self%handle, terminated(path), code, size(field, 1, c_int64_t), field)
    else
      status = c_mesh_draw(self%handle, terminated(path), code, 0_c_int64_t, [0.0_c_double])
    end if
    call report(status, stat, errmsg)
  end subroutine

  !> `draw` in three dimensions. `eye` is the direction towards the viewer, and `cut` a CIRCUM_CUT_
  !> constant. A `plane` (a, b, c, d) leaves out the viewer's side of a x + b y + c z = d.
  recursive subroutine mesh_draw_view(self, path, eye, cut, plane, colouring, field, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    character(*), intent(in) :: path
    real(c_double), intent(in), optional, target :: eye(3), plane(4)
    integer, intent(in), optional :: cut, colouring
    real(c_double), intent(in), optional :: field(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(view) :: seen
    integer(c_int32_t) :: status, code
    seen = view_of(eye, cut, plane)
    code = CIRCUM_COLOUR_REGION
    if (present(colouring)) code = i32(colouring)
    if (present(field)) then
      status = c_mesh_draw_view(self%handle, terminated(path), code, size(field, 1, c_int64_t), field, &
        seen%eye, seen%cut, seen%plane)
    else
      status = c_mesh_draw_view(self%handle, terminated(path), code, 0_c_int64_t, [0.0_c_double], &
        seen%eye, seen%cut, seen%plane)
    end if
    call report(status, stat, errmsg)
  end subroutine

  !> Writes an SVG picture of a domain, with a view as for a mesh.
  recursive subroutine domain_draw_view(self, path, eye, cut, plane, stat, errmsg)
    class(circum_domain), intent(in) :: self
    character(*), intent(in) :: path
    real(c_double), intent(in), optional, target :: eye(3), plane(4)
    integer, intent(in), optional :: cut
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(view) :: seen
    seen = view_of(eye, cut, plane)
    call report(c_domain_draw_view(self%handle, terminated(path), seen%eye, seen%cut, seen%plane), stat, errmsg)
  end subroutine

  ! ---- Elements of any order. The points of a mesh and get_elements are the corners alone.

  !> The degree of the elements.
  integer function mesh_order(self, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: n
    n = 0
    call report(c_mesh_order(self%handle, n), stat, errmsg)
    mesh_order = int(n)
  end function

  !> A CIRCUM_BASIS_ constant.
  integer function mesh_basis(self, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: n
    n = 0
    call report(c_mesh_basis(self%handle, n), stat, errmsg)
    mesh_basis = int(n)
  end function

  integer function mesh_node_count(self, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: n
    n = 0
    call report(c_mesh_count_nodes(self%handle, n), stat, errmsg)
    mesh_node_count = int(n)
  end function

  integer function nodes_per_element(self, kind, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer, intent(in) :: kind
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: n
    n = 0
    call report(c_mesh_nodes_per_element(self%handle, i32(kind), n), stat, errmsg)
    nodes_per_element = int(n)
  end function

  !> The coordinates of all nodes. The first ones are the points.
  subroutine get_nodes(self, nodes, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    real(c_double), allocatable, intent(out) :: nodes(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    integer :: rows
    rows = width(job, self)
    if (ok(job)) job%status = c_mesh_count_nodes(self%handle, n)
    call make(job, nodes, rows, n)
    if (ok(job)) job%status = c_mesh_copy_nodes(self%handle, nodes, rows * n)
    call finish(job, stat, errmsg)
  end subroutine

  !> One for each node; they are all 1 unless the basis is CIRCUM_BASIS_BEZIER.
  subroutine mesh_get_weights(self, weights, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    real(c_double), allocatable, intent(out) :: weights(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_mesh_count_nodes(self%handle, n)
    call make(job, weights, n)
    if (ok(job)) job%status = c_mesh_copy_weights(self%handle, weights, n)
    call finish(job, stat, errmsg)
  end subroutine

  !> All the nodes of each element in Gmsh's order, which starts with its corners.
  subroutine get_element_nodes_32(self, kind, nodes, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer, intent(in) :: kind
    integer(c_int32_t), allocatable, intent(out) :: nodes(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    integer :: rows
    rows = element_width(job, self, kind)
    n = items(job, self, kind)
    call make(job, nodes, rows, n)
    if (ok(job)) job%status = c_mesh_copy_element_nodes(self%handle, i32(kind), base, nodes, rows * n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine get_element_nodes_64(self, kind, nodes, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer, intent(in) :: kind
    integer(c_int64_t), allocatable, intent(out) :: nodes(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    integer :: rows
    rows = element_width(job, self, kind)
    n = items(job, self, kind)
    call make(job, nodes, rows, n)
    if (ok(job)) job%status = c_mesh_copy_element_nodes_64(self%handle, i32(kind), base, nodes, rows * n)
    call finish(job, stat, errmsg)
  end subroutine

  !> A column for each node of an element: its barycentric coordinates times the order.
  subroutine get_reference_nodes(self, kind, coordinates, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer, intent(in) :: kind
    integer(c_int32_t), allocatable, intent(out) :: coordinates(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = element_width(job, self, kind)
    call make(job, coordinates, corners_of(kind), n)
    if (ok(job)) job%status = c_mesh_copy_reference_nodes(self%handle, i32(kind), coordinates, corners_of(kind) * n)
    call finish(job, stat, errmsg)
  end subroutine

  !> For each cell, a lower bound on its least Jacobian over its greatest. A positive one proves it valid.
  subroutine get_scaled_jacobians(self, values, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    real(c_double), allocatable, intent(out) :: values(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = cell_count(job, self)
    call make(job, values, n)
    if (ok(job)) job%status = c_mesh_copy_scaled_jacobians(self%handle, values, n)
    call finish(job, stat, errmsg)
  end subroutine

  !> For each point, the index of the domain's curve that it lies on and its parameter there, or 0 and 0.
  !> Where curves meet, it is on the first of them.
  subroutine get_point_curves_32(self, curves, parameters, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int32_t), allocatable, intent(out) :: curves(:)
    real(c_double), allocatable, intent(out) :: parameters(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = items(job, self, CIRCUM_POINTS)
    call make(job, curves, n)
    call make(job, parameters, n)
    if (ok(job)) job%status = c_mesh_copy_point_curves(self%handle, base, curves, n)
    if (ok(job)) job%status = c_mesh_copy_point_parameters(self%handle, parameters, n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine get_point_curves_64(self, curves, parameters, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int64_t), allocatable, intent(out) :: curves(:)
    real(c_double), allocatable, intent(out) :: parameters(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = items(job, self, CIRCUM_POINTS)
    call make(job, curves, n)
    call make(job, parameters, n)
    if (ok(job)) job%status = c_mesh_copy_point_curves_64(self%handle, base, curves, n)
    if (ok(job)) job%status = c_mesh_copy_point_parameters(self%handle, parameters, n)
    call finish(job, stat, errmsg)
  end subroutine

  !> The same for each segment, with a column of parameters for its two ends.
  subroutine get_segment_curves_32(self, curves, parameters, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int32_t), allocatable, intent(out) :: curves(:)
    real(c_double), allocatable, intent(out) :: parameters(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = items(job, self, CIRCUM_SEGMENTS)
    call make(job, curves, n)
    call make(job, parameters, 2, n)
    if (ok(job)) job%status = c_mesh_copy_segment_curves(self%handle, base, curves, n)
    if (ok(job)) job%status = c_mesh_copy_segment_parameters(self%handle, parameters, 2 * n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine get_segment_curves_64(self, curves, parameters, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int64_t), allocatable, intent(out) :: curves(:)
    real(c_double), allocatable, intent(out) :: parameters(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = items(job, self, CIRCUM_SEGMENTS)
    call make(job, curves, n)
    call make(job, parameters, 2, n)
    if (ok(job)) job%status = c_mesh_copy_segment_curves_64(self%handle, base, curves, n)
    if (ok(job)) job%status = c_mesh_copy_segment_parameters(self%handle, parameters, 2 * n)
    call finish(job, stat, errmsg)
  end subroutine

  ! ---- Between two solutions

  !> Has the next circum_refine leave cells of at most `share` of the area or volume of each of these in
  !> its place.
  subroutine mark_cells_32(self, cells, share, stat, errmsg)
    class(circum_mesh), intent(inout) :: self
    integer(c_int32_t), intent(in) :: cells(:)
    real(c_double), intent(in) :: share
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_mesh_mark_cells(self%handle, size(cells, 1, c_int64_t), cells, share), stat, errmsg)
  end subroutine

  subroutine mark_cells_64(self, cells, share, stat, errmsg)
    class(circum_mesh), intent(inout) :: self
    integer(c_int64_t), intent(in) :: cells(:)
    real(c_double), intent(in) :: share
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_mesh_mark_cells_64(self%handle, size(cells, 1, c_int64_t), cells, share), stat, errmsg)
  end subroutine

  !> points(:, j) is in cells(j), with weights(:, j) for its nodes. If it is outside(j), those are for the
  !> nearest point of the mesh.
  subroutine locate_32(self, points, cells, weights, outside, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    real(c_double), intent(in) :: points(:, :)
    integer(c_int32_t), allocatable, intent(out) :: cells(:)
    real(c_double), allocatable, intent(out) :: weights(:, :)
    logical, allocatable, intent(out), optional :: outside(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int32_t), allocatable :: flags(:)
    integer(c_int64_t) :: n
    integer :: rows
    rows = width(job, self)
    n = columns(job, shape(points, c_int64_t), rows)
    call make(job, cells, n)
    call make(job, flags, n)
    call make(job, weights, rows + 1, n)
    if (ok(job)) job%status = c_mesh_locate(self%handle, n, points, base, cells, flags, n, weights, &
      (rows + 1) * n)
    if (present(outside)) call make_logicals(job, outside, flags)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine locate_64(self, points, cells, weights, outside, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    real(c_double), intent(in) :: points(:, :)
    integer(c_int64_t), allocatable, intent(out) :: cells(:)
    real(c_double), allocatable, intent(out) :: weights(:, :)
    logical, allocatable, intent(out), optional :: outside(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int32_t), allocatable :: flags(:)
    integer(c_int64_t) :: n
    integer :: rows
    rows = width(job, self)
    n = columns(job, shape(points, c_int64_t), rows)
    call make(job, cells, n)
    call make(job, flags, n)
    call make(job, weights, rows + 1, n)
    if (ok(job)) job%status = c_mesh_locate_64(self%handle, n, points, base, cells, flags, n, weights, &
      (rows + 1) * n)
    if (present(outside)) call make_logicals(job, outside, flags)
    call finish(job, stat, errmsg)
  end subroutine

  !> Carries values(components, n) of the points or the cells to another mesh, by a CIRCUM_TRANSFER_ method.
  subroutine transfer_columns(self, target, method, values, results, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    type(circum_mesh), intent(in) :: target
    integer, intent(in) :: method
    real(c_double), intent(in) :: values(:, :)
    real(c_double), allocatable, intent(out) :: results(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = carriers(job, target, method)
    call make(job, results, size(values, 1), n)
    if (ok(job)) job%status = c_mesh_transfer(self%handle, target%handle, i32(method), &
      size(values, 2, c_int64_t), i32(size(values, 1)), values, results, size(values, 1) * n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine transfer_scalars(self, target, method, values, results, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    type(circum_mesh), intent(in) :: target
    integer, intent(in) :: method
    real(c_double), intent(in) :: values(:)
    real(c_double), allocatable, intent(out) :: results(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = carriers(job, target, method)
    call make(job, results, n)
    if (ok(job)) job%status = c_mesh_transfer(self%handle, target%handle, i32(method), &
      size(values, 1, c_int64_t), i32(1), values, results, n)
    call finish(job, stat, errmsg)
  end subroutine

  ! The number of items of a mesh that a method of transfer gives values to.
  integer(c_int64_t) function carriers(job, mesh, method)
    type(outcome), intent(inout) :: job
    type(circum_mesh), intent(in) :: mesh
    integer, intent(in) :: method
    if (method == CIRCUM_TRANSFER_POINTS) then
      carriers = items(job, mesh, CIRCUM_POINTS)
    else
      carriers = cell_count(job, mesh)
    end if
  end function

  !> Puts the points and the cells in a CIRCUM_NUMBERING_ order. All that the mesh holds follows.
  subroutine renumber_only(self, numbering, stat, errmsg)
    class(circum_mesh), intent(inout) :: self
    integer, intent(in) :: numbering
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t), allocatable :: old_points(:), old_cells(:)
    call renumber_32(self, numbering, old_points, old_cells, stat, errmsg)
  end subroutine

  !> The same, with the index that each had before. An array of the caller's follows by u = u(old_points).
  subroutine renumber_32(self, numbering, old_points, old_cells, stat, errmsg)
    class(circum_mesh), intent(inout) :: self
    integer, intent(in) :: numbering
    integer(c_int32_t), allocatable, intent(out) :: old_points(:), old_cells(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n, m
    n = items(job, self, CIRCUM_POINTS)
    m = cell_count(job, self)
    call make(job, old_points, n)
    call make(job, old_cells, m)
    if (ok(job)) job%status = c_mesh_renumber(self%handle, i32(numbering), base, old_points, n, old_cells, m)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine renumber_64(self, numbering, old_points, old_cells, stat, errmsg)
    class(circum_mesh), intent(inout) :: self
    integer, intent(in) :: numbering
    integer(c_int64_t), allocatable, intent(out) :: old_points(:), old_cells(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n, m
    n = items(job, self, CIRCUM_POINTS)
    m = cell_count(job, self)
    call make(job, old_points, n)
    call make(job, old_cells, m)
    if (ok(job)) job%status = c_mesh_renumber_64(self%handle, i32(numbering), base, old_points, n, old_cells, m)
    call finish(job, stat, errmsg)
  end subroutine

  ! ---- Local edits of a planar mesh. Each restores the bounds of the options around its change; without a
  ! size, it keeps the sizes that the mesh had. They are recursive because a callback may call them again.

  !> Inserts points(2, n). Where the mesh has a point already, that one serves.
  recursive subroutine insert_points(self, points, markers, options, changes, stat, errmsg)
    class(circum_mesh), intent(inout) :: self
    real(c_double), intent(in) :: points(:, :)
    integer(c_int32_t), intent(in), optional, contiguous, target :: markers(:)
    type(circum_options), intent(in), optional :: options
    type(circum_changes), intent(inout), optional :: changes
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    type(c_ptr) :: made
    integer(c_int64_t) :: n
    integer :: rows
    rows = width(job, self)
    n = columns(job, shape(points, c_int64_t), rows, markers)
    if (ok(job)) job%status = c_mesh_insert_points(self%handle, n, points, address_of(markers), &
      handle_of(options), made)
    call finish_edit(job, made, changes, stat, errmsg)
  end subroutine

  !> Inserts segments from each of points(2, n) to the next. They may cross other constraints.
  recursive subroutine insert_polyline(self, points, marker, options, changes, stat, errmsg)
    class(circum_mesh), intent(inout) :: self
    real(c_double), intent(in) :: points(:, :)
    integer, intent(in) :: marker
    type(circum_options), intent(in), optional :: options
    type(circum_changes), intent(inout), optional :: changes
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    type(c_ptr) :: made
    integer(c_int64_t) :: n
    integer :: rows
    rows = width(job, self)
    n = columns(job, shape(points, c_int64_t), rows)
    if (ok(job)) job%status = c_mesh_insert_polyline(self%handle, n, points, i32(marker), &
      handle_of(options), made)
    call finish_edit(job, made, changes, stat, errmsg)
  end subroutine

  !> Cuts out the polygon points(2, n), with all that lies in it.
  recursive subroutine insert_hole(self, points, marker, options, changes, stat, errmsg)
    class(circum_mesh), intent(inout) :: self
    real(c_double), intent(in) :: points(:, :)
    integer, intent(in) :: marker
    type(circum_options), intent(in), optional :: options
    type(circum_changes), intent(inout), optional :: changes
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    type(c_ptr) :: made
    integer(c_int64_t) :: n
    integer :: rows
    rows = width(job, self)
    n = columns(job, shape(points, c_int64_t), rows)
    if (ok(job)) job%status = c_mesh_insert_hole(self%handle, n, points, i32(marker), &
      handle_of(options), made)
    call finish_edit(job, made, changes, stat, errmsg)
  end subroutine

  !> Moves each of nodes(n) to points(2, n). The straight runs of constraints that end at them follow.
  recursive subroutine move_points_32(self, nodes, points, options, changes, stat, errmsg)
    class(circum_mesh), intent(inout) :: self
    integer(c_int32_t), intent(in) :: nodes(:)
    real(c_double), intent(in) :: points(:, :)
    type(circum_options), intent(in), optional :: options
    type(circum_changes), intent(inout), optional :: changes
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    type(c_ptr) :: made
    integer(c_int64_t) :: n
    n = size(nodes, 1, c_int64_t)
    call check_places(job, self, n, shape(points, c_int64_t))
    if (ok(job)) job%status = c_mesh_move_points(self%handle, n, nodes, points, handle_of(options), made)
    call finish_edit(job, made, changes, stat, errmsg)
  end subroutine

  recursive subroutine move_points_64(self, nodes, points, options, changes, stat, errmsg)
    class(circum_mesh), intent(inout) :: self
    integer(c_int64_t), intent(in) :: nodes(:)
    real(c_double), intent(in) :: points(:, :)
    type(circum_options), intent(in), optional :: options
    type(circum_changes), intent(inout), optional :: changes
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    type(c_ptr) :: made
    integer(c_int64_t) :: n
    n = size(nodes, 1, c_int64_t)
    call check_places(job, self, n, shape(points, c_int64_t))
    if (ok(job)) job%status = c_mesh_move_points_64(self%handle, n, nodes, points, handle_of(options), made)
    call finish_edit(job, made, changes, stat, errmsg)
  end subroutine

  !> Where a point joins two straight runs of constraints with the same marker, one takes their place.
  recursive subroutine remove_points_32(self, nodes, options, changes, stat, errmsg)
    class(circum_mesh), intent(inout) :: self
    integer(c_int32_t), intent(in) :: nodes(:)
    type(circum_options), intent(in), optional :: options
    type(circum_changes), intent(inout), optional :: changes
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    type(c_ptr) :: made
    job%status = c_mesh_remove_points(self%handle, size(nodes, 1, c_int64_t), nodes, &
      handle_of(options), made)
    call finish_edit(job, made, changes, stat, errmsg)
  end subroutine

  recursive subroutine remove_points_64(self, nodes, options, changes, stat, errmsg)
    class(circum_mesh), intent(inout) :: self
    integer(c_int64_t), intent(in) :: nodes(:)
    type(circum_options), intent(in), optional :: options
    type(circum_changes), intent(inout), optional :: changes
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    type(c_ptr) :: made
    job%status = c_mesh_remove_points_64(self%handle, size(nodes, 1, c_int64_t), nodes, &
      handle_of(options), made)
    call finish_edit(job, made, changes, stat, errmsg)
  end subroutine

  !> Removes the straight run of segments from each point to the next.
  recursive subroutine remove_polyline_32(self, nodes, options, changes, stat, errmsg)
    class(circum_mesh), intent(inout) :: self
    integer(c_int32_t), intent(in) :: nodes(:)
    type(circum_options), intent(in), optional :: options
    type(circum_changes), intent(inout), optional :: changes
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    type(c_ptr) :: made
    job%status = c_mesh_remove_polyline(self%handle, size(nodes, 1, c_int64_t), nodes, &
      handle_of(options), made)
    call finish_edit(job, made, changes, stat, errmsg)
  end subroutine

  recursive subroutine remove_polyline_64(self, nodes, options, changes, stat, errmsg)
    class(circum_mesh), intent(inout) :: self
    integer(c_int64_t), intent(in) :: nodes(:)
    type(circum_options), intent(in), optional :: options
    type(circum_changes), intent(inout), optional :: changes
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    type(c_ptr) :: made
    job%status = c_mesh_remove_polyline_64(self%handle, size(nodes, 1, c_int64_t), nodes, &
      handle_of(options), made)
    call finish_edit(job, made, changes, stat, errmsg)
  end subroutine

  !> Fills the hole whose border passes through a point.
  recursive subroutine remove_hole_32(self, node, options, changes, stat, errmsg)
    class(circum_mesh), intent(inout) :: self
    integer(c_int32_t), intent(in) :: node
    type(circum_options), intent(in), optional :: options
    type(circum_changes), intent(inout), optional :: changes
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call remove_hole_64(self, int(node, c_int64_t), options, changes, stat, errmsg)
  end subroutine

  recursive subroutine remove_hole_64(self, node, options, changes, stat, errmsg)
    class(circum_mesh), intent(inout) :: self
    integer(c_int64_t), intent(in) :: node
    type(circum_options), intent(in), optional :: options
    type(circum_changes), intent(inout), optional :: changes
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    type(c_ptr) :: made
    job%status = c_mesh_remove_hole(self%handle, node, handle_of(options), made)
    call finish_edit(job, made, changes, stat, errmsg)
  end subroutine

  ! The C ABI cannot see whether there is a place for each of n points.
  subroutine check_places(job, mesh, n, extents)
    type(outcome), intent(inout) :: job
    class(circum_mesh), intent(in) :: mesh
    integer(c_int64_t), intent(in) :: n, extents(2)
    integer(c_int64_t) :: places
    integer :: rows
    rows = width(job, mesh)
    places = columns(job, extents, rows)
    if (.not. ok(job) .or. places == n) return
    write (job%message, '(2(a, i0), a)') 'there are ', places, ' places for ', n, ' points; give one for each'
    job%status = CIRCUM_ERROR_ARGUMENT
  end subroutine

  ! `made` is defined only if the job has not failed.
  subroutine finish_edit(job, made, changes, stat, errmsg)
    type(outcome), intent(in) :: job
    type(c_ptr), intent(in) :: made
    type(circum_changes), intent(inout), optional :: changes
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (ok(job) .and. present(changes)) then
      call changes%destroy()
      changes%handle = made
    else if (ok(job)) then
      call c_changes_destroy(made)
    end if
    call finish(job, stat, errmsg)
  end subroutine

  ! ---- Changes

  !> For each point that the edit was given the coordinates of, its index; 0 for a corner of a hole that
  !> lies outside the mesh.
  subroutine get_indices_32(self, indices, stat, errmsg)
    class(circum_changes), intent(in) :: self
    integer(c_int32_t), allocatable, intent(out) :: indices(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_changes_count_indices(self%handle, n)
    call make(job, indices, n)
    if (ok(job)) job%status = c_changes_copy_indices(self%handle, base, indices, n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine get_indices_64(self, indices, stat, errmsg)
    class(circum_changes), intent(in) :: self
    integer(c_int64_t), allocatable, intent(out) :: indices(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_changes_count_indices(self%handle, n)
    call make(job, indices, n)
    if (ok(job)) job%status = c_changes_copy_indices_64(self%handle, base, indices, n)
    call finish(job, stat, errmsg)
  end subroutine

  !> The number of items of a kind that are new, or have a new place, shape, marker or index.
  integer function changed_count(self, kind, stat, errmsg)
    class(circum_changes), intent(in) :: self
    integer, intent(in) :: kind
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: n
    n = 0
    call report(c_changes_count_changed(self%handle, i32(kind), n), stat, errmsg)
    changed_count = int(n)
  end function

  !> Their indices, in rising order.
  subroutine get_changed_32(self, kind, changed, stat, errmsg)
    class(circum_changes), intent(in) :: self
    integer, intent(in) :: kind
    integer(c_int32_t), allocatable, intent(out) :: changed(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_changes_count_changed(self%handle, i32(kind), n)
    call make(job, changed, n)
    if (ok(job)) job%status = c_changes_copy_changed(self%handle, i32(kind), base, changed, n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine get_changed_64(self, kind, changed, stat, errmsg)
    class(circum_changes), intent(in) :: self
    integer, intent(in) :: kind
    integer(c_int64_t), allocatable, intent(out) :: changed(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_changes_count_changed(self%handle, i32(kind), n)
    call make(job, changed, n)
    if (ok(job)) job%status = c_changes_copy_changed_64(self%handle, i32(kind), base, changed, n)
    call finish(job, stat, errmsg)
  end subroutine

  !> For each changed item, the index that it had before, or 0 if it is new.
  subroutine get_sources_32(self, kind, sources, stat, errmsg)
    class(circum_changes), intent(in) :: self
    integer, intent(in) :: kind
    integer(c_int32_t), allocatable, intent(out) :: sources(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_changes_count_changed(self%handle, i32(kind), n)
    call make(job, sources, n)
    if (ok(job)) job%status = c_changes_copy_sources(self%handle, i32(kind), base, sources, n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine get_sources_64(self, kind, sources, stat, errmsg)
    class(circum_changes), intent(in) :: self
    integer, intent(in) :: kind
    integer(c_int64_t), allocatable, intent(out) :: sources(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_changes_count_changed(self%handle, i32(kind), n)
    call make(job, sources, n)
    if (ok(job)) job%status = c_changes_copy_sources_64(self%handle, i32(kind), base, sources, n)
    call finish(job, stat, errmsg)
  end subroutine

  !> The number of items of a kind that are gone.
  integer function removed_count(self, kind, stat, errmsg)
    class(circum_changes), intent(in) :: self
    integer, intent(in) :: kind
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: n
    n = 0
    call report(c_changes_count_removed(self%handle, i32(kind), n), stat, errmsg)
    removed_count = int(n)
  end function

  !> Their former indices, in rising order. A changed item may have one of them now.
  subroutine get_removed_32(self, kind, removed, stat, errmsg)
    class(circum_changes), intent(in) :: self
    integer, intent(in) :: kind
    integer(c_int32_t), allocatable, intent(out) :: removed(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_changes_count_removed(self%handle, i32(kind), n)
    call make(job, removed, n)
    if (ok(job)) job%status = c_changes_copy_removed(self%handle, i32(kind), base, removed, n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine get_removed_64(self, kind, removed, stat, errmsg)
    class(circum_changes), intent(in) :: self
    integer, intent(in) :: kind
    integer(c_int64_t), allocatable, intent(out) :: removed(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_changes_count_removed(self%handle, i32(kind), n)
    call make(job, removed, n)
    if (ok(job)) job%status = c_changes_copy_removed_64(self%handle, i32(kind), base, removed, n)
    call finish(job, stat, errmsg)
  end subroutine

  !> points(2, n), for the changed points.
  subroutine changes_get_points(self, points, stat, errmsg)
    class(circum_changes), intent(in) :: self
    real(c_double), allocatable, intent(out) :: points(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_changes_count_changed(self%handle, i32(CIRCUM_POINTS), n)
    call make(job, points, 2, n)
    if (ok(job)) job%status = c_changes_copy_points(self%handle, points, 2 * n)
    call finish(job, stat, errmsg)
  end subroutine

  !> attributes(per_point, n), for the changed points.
  subroutine changes_get_attributes(self, attributes, stat, errmsg)
    class(circum_changes), intent(in) :: self
    real(c_double), allocatable, intent(out) :: attributes(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n, rows
    rows = 0
    job%status = c_changes_count_changed(self%handle, i32(CIRCUM_POINTS), n)
    if (ok(job)) job%status = c_changes_count_attributes(self%handle, rows)
    call make(job, attributes, int(rows), n)
    if (ok(job)) job%status = c_changes_copy_attributes(self%handle, attributes, rows * n)
    call finish(job, stat, errmsg)
  end subroutine

  !> nodes(corners, n), for the changed elements.
  subroutine changes_get_elements_32(self, kind, nodes, stat, errmsg)
    class(circum_changes), intent(in) :: self
    integer, intent(in) :: kind
    integer(c_int32_t), allocatable, intent(out) :: nodes(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_changes_count_changed(self%handle, i32(kind), n)
    call make(job, nodes, corners_of(kind), n)
    if (ok(job)) job%status = c_changes_copy_elements(self%handle, i32(kind), base, nodes, corners_of(kind) * n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine changes_get_elements_64(self, kind, nodes, stat, errmsg)
    class(circum_changes), intent(in) :: self
    integer, intent(in) :: kind
    integer(c_int64_t), allocatable, intent(out) :: nodes(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_changes_count_changed(self%handle, i32(kind), n)
    call make(job, nodes, corners_of(kind), n)
    if (ok(job)) job%status = c_changes_copy_elements_64(self%handle, i32(kind), base, nodes, corners_of(kind) * n)
    call finish(job, stat, errmsg)
  end subroutine

  !> One marker for each changed item of a kind.
  subroutine changes_get_markers(self, kind, markers, stat, errmsg)
    class(circum_changes), intent(in) :: self
    integer, intent(in) :: kind
    integer(c_int32_t), allocatable, intent(out) :: markers(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_changes_count_changed(self%handle, i32(kind), n)
    call make(job, markers, n)
    if (ok(job)) job%status = c_changes_copy_markers(self%handle, i32(kind), markers, n)
    call finish(job, stat, errmsg)
  end subroutine

  ! ---- A mesh in parts

  !> `exchange` and `partition` are as circum.h has them; the second may be null. `user` must last as long as the group.
  subroutine group_create(self, rank, rank_count, exchange, partition, user, stat, errmsg)
    class(circum_group), intent(inout) :: self
    integer, intent(in) :: rank, rank_count
    type(c_funptr), intent(in) :: exchange, partition
    type(c_ptr), intent(in) :: user
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    status = c_group_create(i32(rank), i32(rank_count), exchange, partition, user, c_null_funptr, made)
    call adopt(self, made, status, stat, errmsg)
  end subroutine

  !> This rank's part of a quality mesh. Every rank gives the same domain and options.
  recursive subroutine group_generate(self, domain, mesh, options, stat, errmsg)
    class(circum_group), intent(in) :: self
    type(circum_domain), intent(in) :: domain
    type(circum_mesh), intent(inout) :: mesh
    type(circum_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    status = c_group_generate(self%handle, domain%handle, handle_of(options), made)
    call adopt(mesh, made, status, stat, errmsg)
  end subroutine

  !> Writes the parts of a mesh as one .pvtu file and, beside it, a .vtu file for each rank.
  subroutine group_write(self, mesh, path, stat, errmsg)
    class(circum_group), intent(in) :: self
    type(circum_mesh), intent(in) :: mesh
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(c_group_write(self%handle, mesh%handle, terminated(path)), stat, errmsg)
  end subroutine

  integer function mesh_rank(self, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: n
    n = 0
    call report(c_mesh_rank(self%handle, n), stat, errmsg)
    mesh_rank = int(n)
  end function

  integer function mesh_rank_count(self, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: n
    n = 0
    call report(c_mesh_count_ranks(self%handle, n), stat, errmsg)
    mesh_rank_count = int(n)
  end function

  !> The number of items of a kind in the whole mesh.
  integer(c_int64_t) function global_count(self, kind, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer, intent(in) :: kind
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    global_count = 0
    call report(c_mesh_count_global(self%handle, i32(kind), global_count), stat, errmsg)
  end function

  !> The number of items of a kind that this part owns. They come first.
  integer function owned_count(self, kind, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer, intent(in) :: kind
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: n
    n = 0
    call report(c_mesh_count_owned(self%handle, i32(kind), n), stat, errmsg)
    owned_count = int(n)
  end function

  subroutine get_global_numbers(self, kind, numbers, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer, intent(in) :: kind
    integer(c_int64_t), allocatable, intent(out) :: numbers(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = items(job, self, kind)
    call make(job, numbers, n)
    if (ok(job)) job%status = c_mesh_copy_global_numbers(self%handle, i32(kind), base, numbers, n)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine get_owners(self, kind, ranks, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer, intent(in) :: kind
    integer(c_int32_t), allocatable, intent(out) :: ranks(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    n = items(job, self, kind)
    call make(job, ranks, n)
    if (ok(job)) job%status = c_mesh_copy_owners(self%handle, i32(kind), ranks, n)
    call finish(job, stat, errmsg)
  end subroutine

  !> Each other rank with each point of this part that it has too, in an order that both have alike.
  subroutine get_shared_points(self, ranks, points, stat, errmsg)
    class(circum_mesh), intent(in) :: self
    integer(c_int32_t), allocatable, intent(out) :: ranks(:), points(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: n
    job%status = c_mesh_count_shared_points(self%handle, n)
    call make(job, ranks, n)
    call make(job, points, n)
    if (ok(job)) job%status = c_mesh_copy_shared_points(self%handle, base, ranks, points, n)
    call finish(job, stat, errmsg)
  end subroutine

  ! ---- Options

  subroutine set_double(self, name, value, stat, errmsg)
    class(circum_options), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    call prepare(job, self)
    if (ok(job)) job%status = c_options_set_number(self%handle, terminated(name), value)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine set_single(self, name, value, stat, errmsg)
    class(circum_options), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_float), intent(in) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call set_double(self, name, real(value, c_double), stat, errmsg)
  end subroutine

  subroutine set_integer(self, name, value, stat, errmsg)
    class(circum_options), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(in) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call set_double(self, name, real(value, c_double), stat, errmsg)
  end subroutine

  subroutine set_logical(self, name, value, stat, errmsg)
    class(circum_options), intent(inout) :: self
    character(*), intent(in) :: name
    logical, intent(in) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call set_double(self, name, merge(1.0_c_double, 0.0_c_double, value), stat, errmsg)
  end subroutine

  subroutine set_text(self, name, value, stat, errmsg)
    class(circum_options), intent(inout) :: self
    character(*), intent(in) :: name, value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    call prepare(job, self)
    if (ok(job)) job%status = c_options_set_text(self%handle, terminated(name), terminated(value))
    call finish(job, stat, errmsg)
  end subroutine

  !> The same length everywhere.
  subroutine add_size_constant(self, length, stat, errmsg)
    class(circum_options), intent(inout) :: self
    real(c_double), intent(in) :: length
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    status = c_size_constant(length, made)
    call add_size(self, made, status, stat, errmsg)
  end subroutine

  !> One length for each point of the domain, or of the mesh that is refined.
  subroutine add_size_at_points(self, lengths, stat, errmsg)
    class(circum_options), intent(inout) :: self
    real(c_double), intent(in) :: lengths(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    status = c_size_at_points(size(lengths, 1, c_int64_t), lengths, made)
    call add_size(self, made, status, stat, errmsg)
  end subroutine

  !> A length for the cells whose region has this marker.
  subroutine add_size_in_region(self, marker, length, stat, errmsg)
    class(circum_options), intent(inout) :: self
    integer, intent(in) :: marker
    real(c_double), intent(in) :: length
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    status = c_size_in_region(i32(marker), length, made)
    call add_size(self, made, status, stat, errmsg)
  end subroutine

  !> A length for the constraints that have this marker.
  subroutine add_size_on_marker(self, marker, length, stat, errmsg)
    class(circum_options), intent(inout) :: self
    integer, intent(in) :: marker
    real(c_double), intent(in) :: length
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    status = c_size_on_marker(i32(marker), length, made)
    call add_size(self, made, status, stat, errmsg)
  end subroutine

  !> length + growth * the distance from the points and constraints that have this marker.
  subroutine add_size_near_marker(self, marker, length, growth, stat, errmsg)
    class(circum_options), intent(inout) :: self
    integer, intent(in) :: marker
    real(c_double), intent(in) :: length, growth
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    status = c_size_near_marker(i32(marker), length, growth, made)
    call add_size(self, made, status, stat, errmsg)
  end subroutine

  !> One length for each point of any mesh, which is copied. Outside it, the nearest length applies.
  subroutine add_size_on_mesh_points(self, mesh, lengths, stat, errmsg)
    class(circum_options), intent(inout) :: self
    type(circum_mesh), intent(in) :: mesh
    real(c_double), intent(in) :: lengths(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    status = c_size_on_mesh_points(mesh%handle, size(lengths, 1, c_int64_t), lengths, made)
    call add_size(self, made, status, stat, errmsg)
  end subroutine

  !> One length for each cell of any mesh. The size has no jumps, and is nowhere above that of the cell.
  subroutine add_size_on_mesh_cells(self, mesh, lengths, stat, errmsg)
    class(circum_options), intent(inout) :: self
    type(circum_mesh), intent(in) :: mesh
    real(c_double), intent(in) :: lengths(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    status = c_size_on_mesh_cells(mesh%handle, size(lengths, 1, c_int64_t), lengths, made)
    call add_size(self, made, status, stat, errmsg)
  end subroutine

  !> Lengths at points or on a grid, in the format that the file's extension names.
  subroutine add_size_from_file(self, path, stat, errmsg)
    class(circum_options), intent(inout) :: self
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    status = c_size_read(terminated(path), made)
    call add_size(self, made, status, stat, errmsg)
  end subroutine

  !> A circum_size_fn of the C ABI. `user` must outlive the options and their copies.
  subroutine add_size_callback(self, callback, user, stat, errmsg)
    class(circum_options), intent(inout) :: self
    type(c_funptr), intent(in) :: callback
    type(c_ptr), intent(in) :: user
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    status = c_size_from_callback(callback, user, made)
    call add_size(self, made, status, stat, errmsg)
  end subroutine

  !> lengths(i, j) applies at origin + spacing * [i - 1, j - 1], and is interpolated in between.
  subroutine add_size_on_grid_2d(self, origin, spacing, lengths, stat, errmsg)
    class(circum_options), intent(inout) :: self
    real(c_double), intent(in) :: origin(:), spacing(:), lengths(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call add_grid(self, origin, spacing, shape(lengths, c_int64_t), lengths, stat, errmsg)
  end subroutine

  !> The same in three dimensions, with lengths(i, j, k).
  subroutine add_size_on_grid_3d(self, origin, spacing, lengths, stat, errmsg)
    class(circum_options), intent(inout) :: self
    real(c_double), intent(in) :: origin(:), spacing(:), lengths(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call add_grid(self, origin, spacing, shape(lengths, c_int64_t), lengths, stat, errmsg)
  end subroutine

  !> A length for each point that the function is asked about.
  subroutine add_size_function(self, length, stat, errmsg)
    class(circum_options), intent(inout) :: self
    procedure(circum_size_function) :: length
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(closure), pointer :: user
    allocate (user)
    user%per_point => length
    call add_closure(self, user, stat, errmsg)
  end subroutine

  !> Lengths for many points at once.
  subroutine add_size_batch(self, lengths, stat, errmsg)
    class(circum_options), intent(inout) :: self
    procedure(circum_size_batch) :: lengths
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(closure), pointer :: user
    allocate (user)
    user%batch => lengths
    call add_closure(self, user, stat, errmsg)
  end subroutine

  !> The options keep a copy of the field.
  subroutine add_size_field(self, field, stat, errmsg)
    class(circum_options), intent(inout) :: self
    class(circum_size_field), intent(in) :: field
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(closure), pointer :: user
    type(outcome) :: job
    integer :: failed
    allocate (user)
    allocate (user%field, source=field, stat=failed)
    call check_allocation(job, failed)
    if (ok(job)) then
      call add_closure(self, user, stat, errmsg)
    else
      deallocate (user)
      call finish(job, stat, errmsg)
    end if
  end subroutine

  subroutine set_progress(self, progress, stat, errmsg)
    class(circum_options), intent(inout) :: self
    procedure(circum_progress) :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(closure), pointer :: user
    type(outcome) :: job
    call prepare(job, self)
    if (ok(job)) then
      allocate (user)
      user%progress => progress
      job%status = c_options_set_progress(self%handle, c_funloc(call_progress), c_loc(user), &
        c_funloc(release_closure))
    end if
    call finish(job, stat, errmsg)
  end subroutine

  subroutine clear_progress(self, stat, errmsg)
    class(circum_options), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    call prepare(job, self)
    if (ok(job)) job%status = c_options_set_progress(self%handle, c_null_funptr, c_null_ptr, c_null_funptr)
    call finish(job, stat, errmsg)
  end subroutine

  ! Options get their handle when they are first changed.
  subroutine prepare(job, options)
    type(outcome), intent(inout) :: job
    class(circum_options), intent(inout) :: options
    if (ok(job) .and. .not. c_associated(options%handle)) job%status = c_options_create(options%handle)
  end subroutine

  ! Adds a size that was just made, with the status of making it.
  subroutine add_size(options, made, status, stat, errmsg)
    class(circum_options), intent(inout) :: options
    type(c_ptr), intent(in) :: made
    integer(c_int32_t), intent(in) :: status
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    job%status = status
    call prepare(job, options)
    if (ok(job)) job%status = c_options_add_size(options%handle, made)
    call c_size_destroy(made)
    call finish(job, stat, errmsg)
  end subroutine

  subroutine add_grid(options, origin, spacing, counts, lengths, stat, errmsg)
    class(circum_options), intent(inout) :: options
    real(c_double), intent(in) :: origin(:), spacing(:), lengths(*)
    integer(c_int64_t), intent(in) :: counts(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    if (size(origin) /= size(counts) .or. size(spacing) /= size(counts)) then
      call finish(outcome(CIRCUM_ERROR_ARGUMENT, &
        'a size grid needs an origin and a spacing for each axis'), stat, errmsg)
      return
    end if
    status = c_size_on_grid(i32(size(counts)), origin, spacing, counts, lengths, made)
    call add_size(options, made, status, stat, errmsg)
  end subroutine

  subroutine add_closure(options, user, stat, errmsg)
    class(circum_options), intent(inout) :: options
    type(closure), pointer, intent(in) :: user
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int32_t) :: status
    status = c_size_from_closure(c_funloc(call_size), c_loc(user), c_funloc(release_closure), made)
    call add_size(options, made, status, stat, errmsg)
  end subroutine

  ! ---- What the library calls. An empty binding name keeps each out of the program's global names.

  recursive function call_size(address, dimension, count, points, sizes) bind(c, name='') result(answer)
    type(c_ptr), value :: address
    integer(c_int32_t), value :: dimension
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: points(dimension, count)
    real(c_double), intent(inout) :: sizes(count)
    integer(c_int32_t) :: answer
    type(closure), pointer :: user
    integer(c_int64_t) :: i
    call c_f_pointer(address, user)
    if (associated(user%per_point)) then
      do i = 1, count
        sizes(i) = user%per_point(points(:, i))
      end do
    else if (associated(user%batch)) then
      call user%batch(points, sizes)
    else
      call user%field%evaluate(points, sizes)
    end if
    answer = 0
  end function

  recursive function call_levels(address, count, coordinates, levels) bind(c, name='') result(answer)
    type(c_ptr), value :: address, coordinates
    integer(c_int64_t), value :: count
    real(c_double), intent(inout) :: levels(count)
    integer(c_int32_t) :: answer
    type(closure), pointer :: user
    real(c_double), pointer, contiguous :: points(:, :)
    integer(c_int64_t) :: i
    call c_f_pointer(address, user)
    call c_f_pointer(coordinates, points, [int(user%axes, c_int64_t), count])
    if (associated(user%level)) then
      do i = 1, count
        levels(i) = user%level(points(:, i))
      end do
    else if (associated(user%levels)) then
      call user%levels(points, levels)
    else
      call user%level_field%evaluate(points, levels)
    end if
    answer = 0
  end function

  recursive function call_labels(address, count, points, labels) bind(c, name='') result(answer)
    type(c_ptr), value :: address
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: points(3, count)
    integer(c_int32_t), intent(inout) :: labels(count)
    integer(c_int32_t) :: answer
    type(closure), pointer :: user
    integer(c_int64_t) :: i
    call c_f_pointer(address, user)
    if (associated(user%label)) then
      do i = 1, count
        labels(i) = user%label(points(:, i))
      end do
    else if (associated(user%labels)) then
      call user%labels(points, labels)
    else
      call user%label_field%evaluate(points, labels)
    end if
    answer = 0
  end function

  recursive function call_curve(address, count, parameters, points) bind(c, name='') result(answer)
    type(c_ptr), value :: address
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: parameters(count)
    real(c_double), intent(inout) :: points(2, count)
    integer(c_int32_t) :: answer
    type(closure), pointer :: user
    integer(c_int64_t) :: i
    call c_f_pointer(address, user)
    if (associated(user%curve_point)) then
      do i = 1, count
        points(:, i) = user%curve_point(parameters(i))
      end do
    else if (associated(user%curve_points)) then
      call user%curve_points(parameters, points)
    else
      call user%curve_field%evaluate(parameters, points)
    end if
    answer = 0
  end function

  recursive function call_patch(address, count, parameters, points) bind(c, name='') result(answer)
    type(c_ptr), value :: address
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: parameters(2, count)
    real(c_double), intent(inout) :: points(3, count)
    integer(c_int32_t) :: answer
    type(closure), pointer :: user
    integer(c_int64_t) :: i
    call c_f_pointer(address, user)
    if (associated(user%patch_point)) then
      do i = 1, count
        points(:, i) = user%patch_point(parameters(1, i), parameters(2, i))
      end do
    else if (associated(user%patch_points)) then
      call user%patch_points(parameters, points)
    else
      call user%patch_field%evaluate(parameters, points)
    end if
    answer = 0
  end function

  recursive function call_progress(address, stage, share) bind(c, name='') result(answer)
    type(c_ptr), value :: address, stage
    real(c_double), value :: share
    integer(c_int32_t) :: answer
    type(closure), pointer :: user
    character(:), allocatable :: name
    logical :: cancel
    call c_f_pointer(address, user)
    call copy_string(stage, name)
    cancel = .false.
    call user%progress(name, share, cancel)
    answer = merge(1_c_int32_t, 0_c_int32_t, cancel)
  end function

  recursive subroutine release_closure(address) bind(c, name='')
    type(c_ptr), value :: address
    type(closure), pointer :: user
    call c_f_pointer(address, user)
    deallocate (user)
  end subroutine

  ! ---- About the library

  !> The version of the library that is linked.
  function circum_version() result(version)
    character(:), allocatable :: version
    call copy_string(c_version(), version)
  end function

  !> The name that reports give a CIRCUM_BOUND_ constant.
  function circum_bound_name(bound, stat, errmsg) result(name)
    integer, intent(in) :: bound
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: name
    type(outcome) :: job
    integer(c_int64_t) :: n
    do while (needs_text(job, name, n))
      job%status = c_bound_copy_name(i32(bound), name, len(name, c_int64_t), n)
    end do
    call finish(job, stat, errmsg)
  end function

  !> The name that reports give a CIRCUM_CAUSE_ constant.
  function circum_cause_name(cause, stat, errmsg) result(name)
    integer, intent(in) :: cause
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: name
    type(outcome) :: job
    integer(c_int64_t) :: n
    do while (needs_text(job, name, n))
      job%status = c_cause_copy_name(i32(cause), name, len(name, c_int64_t), n)
    end do
    call finish(job, stat, errmsg)
  end function

  !> The name that reports give a CIRCUM_CLASS_ constant.
  function circum_class_name(cell_class, stat, errmsg) result(name)
    integer, intent(in) :: cell_class
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: name
    type(outcome) :: job
    integer(c_int64_t) :: n
    do while (needs_text(job, name, n))
      job%status = c_class_copy_name(i32(cell_class), name, len(name, c_int64_t), n)
    end do
    call finish(job, stat, errmsg)
  end function

  !> The name that reports give a CIRCUM_DEFECT_ constant.
  function circum_defect_name(defect_kind, stat, errmsg) result(name)
    integer, intent(in) :: defect_kind
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: name
    type(outcome) :: job
    integer(c_int64_t) :: n
    do while (needs_text(job, name, n))
      job%status = c_defect_copy_name(i32(defect_kind), name, len(name, c_int64_t), n)
    end do
    call finish(job, stat, errmsg)
  end function

  !> The name that reports give a CIRCUM_SEVERITY_ constant.
  function circum_severity_name(severity, stat, errmsg) result(name)
    integer, intent(in) :: severity
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: name
    type(outcome) :: job
    integer(c_int64_t) :: n
    do while (needs_text(job, name, n))
      job%status = c_severity_copy_name(i32(severity), name, len(name, c_int64_t), n)
    end do
    call finish(job, stat, errmsg)
  end function

  !> The name that messages give a CIRCUM_SOURCE_ constant.
  function circum_source_name(source, stat, errmsg) result(name)
    integer, intent(in) :: source
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: name
    type(outcome) :: job
    integer(c_int64_t) :: n
    do while (needs_text(job, name, n))
      job%status = c_source_copy_name(i32(source), name, len(name, c_int64_t), n)
    end do
    call finish(job, stat, errmsg)
  end function

  !> Whether the cause lies in the input itself, which leaves a mesh complete.
  logical function circum_cause_is_forced(cause, stat, errmsg)
    integer, intent(in) :: cause
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: answer
    answer = 0
    call report(c_cause_is_forced(i32(cause), answer), stat, errmsg)
    circum_cause_is_forced = answer /= 0
  end function

  !> Every option.
  subroutine circum_option_reference(options, stat, errmsg)
    type(circum_option_info), allocatable, intent(out) :: options(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: number, i
    integer(c_int32_t) :: answer
    number = 0
    job%status = c_reference_count(number)
    allocate (options(number))
    do i = 1, number
      call copy_field(CIRCUM_REFERENCE_NAME, options(i)%name)
      call copy_field(CIRCUM_REFERENCE_HELP, options(i)%help)
      call copy_field(CIRCUM_REFERENCE_DEFAULT, options(i)%default)
      call copy_field(CIRCUM_REFERENCE_RANGE, options(i)%range)
      call copy_field(CIRCUM_REFERENCE_CHOICES, options(i)%choices)
      if (ok(job)) job%status = c_reference_is_switch(i - 1, answer)
      if (ok(job)) options(i)%is_switch = answer /= 0
    end do
    call finish(job, stat, errmsg)
  contains
    subroutine copy_field(field, text)
      integer, intent(in) :: field
      character(:), allocatable, intent(out) :: text
      integer(c_int64_t) :: n
      do while (needs_text(job, text, n))
        job%status = c_reference_copy_text(i - 1, i32(field), text, len(text, c_int64_t), n)
      end do
    end subroutine
  end subroutine

  !> The names of the formats that a mesh can be written in.
  subroutine circum_formats(names, stat, errmsg)
    type(circum_text), allocatable, intent(out) :: names(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    integer(c_int64_t) :: number, i, n
    number = 0
    job%status = c_format_count(number)
    allocate (names(number))
    do i = 1, number
      do while (needs_text(job, names(i)%text, n))
        job%status = c_format_copy_name(i - 1, names(i)%text, len(names(i)%text, c_int64_t), n)
      end do
    end do
    call finish(job, stat, errmsg)
  end subroutine

  !> Fails if writing a mesh there would be refused. `chosen` gets the name of the format.
  subroutine circum_check_output(path, format, chosen, stat, errmsg)
    character(*), intent(in) :: path
    character(*), intent(in), optional :: format
    character(:), allocatable, intent(out), optional :: chosen
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: job
    character(:), allocatable :: wanted, name
    integer(c_int64_t) :: n
    wanted = ''
    if (present(format)) wanted = format
    do while (needs_text(job, name, n))
      job%status = c_format_check_output(terminated(path), terminated(wanted), name, len(name, c_int64_t), n)
    end do
    if (present(chosen)) chosen = name
    call finish(job, stat, errmsg)
  end subroutine

  !> Fails if that format cannot hold elements of an order.
  subroutine circum_check_output_order(path, order, format, stat, errmsg)
    character(*), intent(in) :: path
    integer, intent(in) :: order
    character(*), intent(in), optional :: format
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: wanted
    wanted = ''
    if (present(format)) wanted = format
    call report(c_format_check_output_order(terminated(path), terminated(wanted), i32(order)), stat, errmsg)
  end subroutine

  ! ---- Statuses

  pure logical function ok(job)
    type(outcome), intent(in) :: job
    ok = job%status >= 0
  end function

  subroutine finish(job, stat, errmsg)
    type(outcome), intent(in) :: job
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: message
    if (present(stat)) stat = int(job%status)
    if (ok(job)) return
    message = trim(job%message)
    if (message == '') call copy_string(c_last_error(), message)
    if (present(errmsg)) errmsg = message
    if (present(stat)) return
    write (error_unit, '(2a)') 'circum: ', message
    flush (error_unit)
    error stop 1
  end subroutine

  ! `finish`, for a procedure that makes one call.
  subroutine report(status, stat, errmsg)
    integer(c_int32_t), intent(in) :: status
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (present(stat)) stat = int(status)
    if (status < 0) call finish(outcome(status), stat, errmsg)
  end subroutine

  ! ---- Arguments

  pure integer(c_int32_t) function i32(value)
    integer, intent(in) :: value
    i32 = int(value, c_int32_t)
  end function

  pure function terminated(text)
    character(*), intent(in) :: text
    character(len_trim(text) + 1, c_char) :: terminated
    terminated = trim(text)//c_null_char
  end function

  type(c_ptr) function handle_of(options)
    type(circum_options), intent(in), optional :: options
    handle_of = c_null_ptr
    if (present(options)) handle_of = options%handle
  end function

  ! The caller's own argument must be a contiguous target too, or this is the address of a passing copy.
  type(c_ptr) function address_of(markers)
    integer(c_int32_t), intent(in), optional, target :: markers(:)
    address_of = c_null_ptr
    if (.not. present(markers)) return
    if (size(markers) > 0) address_of = c_loc(markers(1))
  end function

  ! As with address_of, the caller's own arrays must be targets.
  type(view) function view_of(eye, cut, plane)
    real(c_double), intent(in), optional, target :: eye(3), plane(4)
    integer, intent(in), optional :: cut
    view_of = view()
    if (present(eye)) view_of%eye = c_loc(eye)
    if (present(plane)) view_of%plane = c_loc(plane)
    if (present(plane)) view_of%cut = CIRCUM_CUT_PLANE
    if (present(cut)) view_of%cut = i32(cut)
  end function

  ! The number of items in an array that must have so many rows. The C ABI cannot see its shape.
  integer(c_int64_t) function columns(job, extents, rows, markers)
    type(outcome), intent(inout) :: job
    integer(c_int64_t), intent(in) :: extents(2)
    integer, intent(in) :: rows
    integer(c_int32_t), intent(in), optional :: markers(:)
    columns = extents(2)
    if (.not. ok(job)) return
    if (extents(1) /= rows) then
      write (job%message, '(3(a, i0), a)') 'the array has the shape (', extents(1), ', ', extents(2), &
        '), but each item is a column of ', rows, ' rows'
    else if (present(markers)) then
      if (size(markers, 1, c_int64_t) /= columns) write (job%message, '(2(a, i0), a)') &
        'there are ', size(markers), ' markers for ', columns, ' items; give one for each'
    end if
    if (job%message /= '') job%status = CIRCUM_ERROR_ARGUMENT
  end function

  ! The C ABI reads 3 entries of each array, and cannot see how many there are.
  subroutine check_triples(job, names, first, second)
    type(outcome), intent(inout) :: job
    character(*), intent(in) :: names
    real(c_double), intent(in) :: first(:), second(:)
    if (size(first) /= 3 .or. size(second) /= 3) then
      job = outcome(CIRCUM_ERROR_ARGUMENT, names//' must each have 3 entries, one for each axis')
    end if
  end subroutine

  subroutine check_pair(job, name, array)
    type(outcome), intent(inout) :: job
    character(*), intent(in) :: name
    real(c_double), intent(in) :: array(:)
    if (ok(job) .and. size(array) /= 2) job = outcome(CIRCUM_ERROR_ARGUMENT, name//' must have 2 entries')
  end subroutine

  ! A weight for each of n control points: those that are given, or 1.
  subroutine weigh(job, weights, n, given)
    type(outcome), intent(inout) :: job
    real(c_double), allocatable, intent(out) :: weights(:)
    integer(c_int64_t), intent(in) :: n
    real(c_double), intent(in), optional :: given(:)
    call make(job, weights, n)
    if (.not. ok(job)) return
    if (.not. present(given)) then
      weights(:) = 1
    else if (size(given, 1, c_int64_t) == n) then
      weights(:) = given
    else
      job%status = CIRCUM_ERROR_ARGUMENT
      write (job%message, '(2(a, i0), a)') 'there are ', size(given), ' weights for ', n, &
        ' control points; give one for each'
    end if
  end subroutine

  ! ---- Results

  pure logical function is_mesh(self)
    class(marked_complex), intent(in) :: self
    select type (self)
    class is (circum_mesh)
      is_mesh = .true.
    class default
      is_mesh = .false.
    end select
  end function

  integer function width(job, self)
    type(outcome), intent(inout) :: job
    class(marked_complex), intent(in) :: self
    integer(c_int32_t) :: answer
    answer = 0
    if (ok(job) .and. is_mesh(self)) then
      job%status = c_mesh_dimension(self%handle, answer)
    else if (ok(job)) then
      job%status = c_domain_dimension(self%handle, answer)
    end if
    width = int(answer)
  end function

  integer(c_int64_t) function items(job, self, kind)
    type(outcome), intent(inout) :: job
    class(marked_complex), intent(in) :: self
    integer, intent(in) :: kind
    items = 0
    if (ok(job) .and. is_mesh(self)) then
      job%status = c_mesh_count(self%handle, i32(kind), items)
    else if (ok(job)) then
      job%status = c_domain_count(self%handle, i32(kind), items)
    end if
  end function

  integer function element_width(job, mesh, kind)
    type(outcome), intent(inout) :: job
    class(circum_mesh), intent(in) :: mesh
    integer, intent(in) :: kind
    integer(c_int32_t) :: answer
    answer = 0
    if (ok(job)) job%status = c_mesh_nodes_per_element(mesh%handle, i32(kind), answer)
    element_width = int(answer)
  end function

  integer function kind_of_cells(job, mesh)
    type(outcome), intent(inout) :: job
    class(circum_mesh), intent(in) :: mesh
    integer(c_int32_t) :: answer
    answer = 0
    if (ok(job)) job%status = c_mesh_cell_kind(mesh%handle, answer)
    kind_of_cells = int(answer)
  end function

  integer(c_int64_t) function cell_count(job, mesh)
    type(outcome), intent(inout) :: job
    class(circum_mesh), intent(in) :: mesh
    cell_count = 0
    if (ok(job)) job%status = c_mesh_count_cells(mesh%handle, cell_count)
  end function

  ! Of those between cells.
  integer(c_int64_t) function constraint_count(job, mesh)
    type(outcome), intent(inout) :: job
    class(circum_mesh), intent(in) :: mesh
    integer :: kind
    kind = kind_of_cells(job, mesh) - 1
    constraint_count = items(job, mesh, kind)
    if (kind == CIRCUM_TRIANGLES) constraint_count = constraint_count + items(job, mesh, CIRCUM_QUADRILATERALS)
  end function

  integer function most_sides(job, mesh)
    type(outcome), intent(inout) :: job
    class(circum_mesh), intent(in) :: mesh
    integer(c_int32_t) :: answer
    answer = 0
    if (ok(job)) job%status = c_mesh_sides_per_cell(mesh%handle, answer)
    most_sides = int(answer)
  end function

  ! The library refuses a kind that is out of range.
  pure integer function corners_of(kind)
    integer, intent(in) :: kind
    integer, parameter :: counts(CIRCUM_POINTS:CIRCUM_PYRAMIDS) = [1, 2, 3, 4, 4, 8, 6, 5]
    corners_of = counts(max(CIRCUM_POINTS, min(kind, CIRCUM_PYRAMIDS)))
  end function

  ! Drives a loop round a call that copies text. It offers `text`, unallocated at first, as a buffer that
  ! doubles until the call succeeds, and then cuts it to `length`.
  logical function needs_text(job, text, length)
    type(outcome), intent(inout) :: job
    character(:), allocatable, intent(inout) :: text
    integer(c_int64_t), intent(inout) :: length
    needs_text = .true.
    if (.not. allocated(text)) then
      needs_text = ok(job)
      allocate (text, source=repeat(' ', merge(64, 0, needs_text)))
    else if (job%status == CIRCUM_ERROR_CAPACITY) then
      text = text//text
    else
      needs_text = .false.
      if (ok(job)) text = text(:length)
      if (.not. ok(job)) text = ''
    end if
  end function

  subroutine copy_string(address, text)
    type(c_ptr), intent(in) :: address
    character(:), allocatable, intent(out) :: text
    character(kind=c_char), pointer :: letters(:)
    integer :: i
    call c_f_pointer(address, letters, [c_strlen(address)])
    allocate (character(size(letters)) :: text)
    do i = 1, size(letters)
      text(i:i) = letters(i)
    end do
  end subroutine

  subroutine check_allocation(job, failed)
    type(outcome), intent(inout) :: job
    integer, intent(in) :: failed
    if (failed /= 0) job = outcome(CIRCUM_ERROR_MEMORY, 'out of memory for a Fortran array; free some memory')
  end subroutine

  ! `flags` is allocated only if the job has not failed.
  subroutine make_logicals(job, array, flags)
    type(outcome), intent(inout) :: job
    logical, allocatable, intent(out) :: array(:)
    integer(c_int32_t), allocatable, intent(in) :: flags(:)
    integer :: failed
    if (.not. ok(job)) return
    allocate (array(size(flags, 1, c_int64_t)), stat=failed)
    call check_allocation(job, failed)
    if (ok(job)) array(:) = flags /= 0
  end subroutine

  subroutine make_reals(job, array, n)
    type(outcome), intent(inout) :: job
    real(c_double), allocatable, intent(out) :: array(:)
    integer(c_int64_t), intent(in) :: n
    integer :: failed
    failed = 0
    if (ok(job)) allocate (array(n), stat=failed)
    call check_allocation(job, failed)
  end subroutine

  subroutine make_real_columns(job, array, rows, n)
    type(outcome), intent(inout) :: job
    real(c_double), allocatable, intent(out) :: array(:, :)
    integer, intent(in) :: rows
    integer(c_int64_t), intent(in) :: n
    integer :: failed
    failed = 0
    if (ok(job)) allocate (array(rows, n), stat=failed)
    call check_allocation(job, failed)
  end subroutine

  subroutine make_32(job, array, n)
    type(outcome), intent(inout) :: job
    integer(c_int32_t), allocatable, intent(out) :: array(:)
    integer(c_int64_t), intent(in) :: n
    integer :: failed
    failed = 0
    if (ok(job)) allocate (array(n), stat=failed)
    call check_allocation(job, failed)
  end subroutine

  subroutine make_columns_32(job, array, rows, n)
    type(outcome), intent(inout) :: job
    integer(c_int32_t), allocatable, intent(out) :: array(:, :)
    integer, intent(in) :: rows
    integer(c_int64_t), intent(in) :: n
    integer :: failed
    failed = 0
    if (ok(job)) allocate (array(rows, n), stat=failed)
    call check_allocation(job, failed)
  end subroutine

  subroutine make_64(job, array, n)
    type(outcome), intent(inout) :: job
    integer(c_int64_t), allocatable, intent(out) :: array(:)
    integer(c_int64_t), intent(in) :: n
    integer :: failed
    failed = 0
    if (ok(job)) allocate (array(n), stat=failed)
    call check_allocation(job, failed)
  end subroutine

  subroutine make_columns_64(job, array, rows, n)
    type(outcome), intent(inout) :: job
    integer(c_int64_t), allocatable, intent(out) :: array(:, :)
    integer, intent(in) :: rows
    integer(c_int64_t), intent(in) :: n
    integer :: failed
    failed = 0
    if (ok(job)) allocate (array(rows, n), stat=failed)
    call check_allocation(job, failed)
  end subroutine

end module circum
