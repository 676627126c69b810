! Every procedure of the module, on input whose answer is known. A run that passes prints nothing.
module calls
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit, int64
  use circum
  implicit none

  integer, parameter :: dp = c_double
  real(dp), parameter :: pi = acos(-1.0_dp), corner(3) = 1.5_dp
  integer :: reports = 0

  type, extends(circum_size_field) :: ramp
    real(dp), allocatable :: ends(:)
  contains
    procedure :: evaluate => evaluate_ramp
  end type

  type, extends(circum_level_field) :: sphere
    real(dp) :: radius
  contains
    procedure :: evaluate => evaluate_sphere
  end type

  ! The label of a point is the number of these radii that reach past it.
  type, extends(circum_label_field) :: onion
    real(dp), allocatable :: radii(:)
  contains
    procedure :: evaluate => evaluate_onion
  end type

contains

  subroutine check(holds, claim)
    logical, intent(in) :: holds
    character(*), intent(in) :: claim
    if (holds) return
    write (error_unit, '(2a)') 'failed: ', claim
    error stop 2
  end subroutine

  logical function same(found, expected)
    real(dp), intent(in) :: found(:)
    integer, intent(in) :: expected(:)
    same = size(found) == size(expected)
    if (same) same = all(abs(found - expected) < 1e-9_dp)
  end function

  ! Columns of whole numbers, as coordinates.
  function table(rows, values)
    integer, intent(in) :: rows, values(:)
    real(dp) :: table(rows, size(values) / rows)
    table = reshape(values, shape(table))
  end function

  ! As region 7, with the markers 1 to 4 on its sides, from the bottom.
  subroutine make_rectangle(domain, width)
    type(circum_domain), intent(inout) :: domain
    integer, intent(in) :: width
    call domain%create(2)
    call domain%add_points(table(2, [0, 0, width, 0, width, 1, 0, 1]))
    call domain%add_segments(reshape([1, 2, 2, 3, 3, 4, 4, 1], [2, 4]), [1, 2, 3, 4])
    call domain%add_regions(table(2, [2, 1]) / 4, [7])
  end subroutine

  ! The unit square, with its bottom side and its diagonal constrained.
  subroutine make_two_triangles(mesh)
    type(circum_mesh), intent(inout) :: mesh
    call mesh%create(2)
    call mesh%add_points(table(2, [0, 0, 1, 0, 1, 1, 0, 1]))
    call mesh%add_elements(CIRCUM_TRIANGLES, reshape([1, 2, 3, 1, 3, 4], [3, 2]), [3, 4])
    call mesh%add_elements(CIRCUM_SEGMENTS, reshape([integer(int64) :: 1, 2, 1, 3], [2, 2]), [5, 9])
    call mesh%set_attributes(table(1, [0, 10, 10, 0]))
    call mesh%set_marker_name(CIRCUM_SEGMENTS, 9, repeat('diagonal', 12)//'   ')
    call mesh%validate()
  end subroutine

  subroutine a_domain_reads_back()
    type(circum_domain) :: original, domain
    real(dp), allocatable :: reals(:, :), limits(:)
    integer, allocatable :: narrow(:, :), markers(:)
    integer(int64), allocatable :: wide(:, :)
    character(:), allocatable :: name
    allocate (reals(4, 3), source=table(4, [0, 0, 0, -1, 1, 0, 0, -1, 0, 1, 2, -1]))
    allocate (markers(5), source=[4, -1, 5, -1, 6])
    call original%create(3)
    call original%add_points(reals(:3, :), markers(::2))
    call original%add_points(reals(:3, :0), markers(:0))
    call original%add_segments(reshape([1, 2], [2, 1]))
    call original%add_segments(reshape([2_int64, 3_int64], [2, 1]), [-3])
    call original%add_triangles(reshape([1, 2, 3], [3, 1]), [8])
    call original%add_triangles(reshape([3_int64, 2_int64, 1_int64], [3, 1]))
    call original%add_holes(table(3, [7, 8, 9]))
    call original%add_regions(table(3, [1, 2, 3, 4, 5, 6]), [10, 20])
    call original%set_region_limits([2.0_dp, 0.0_dp])
    call original%set_attributes(table(2, [1, 2, 3, 4, 5, 6]))
    call original%set_marker_name(CIRCUM_TRIANGLES, 8, 'wall')
    domain = original
    call original%destroy()

    call check(all([domain%dimension(), domain%count(CIRCUM_SEGMENTS)] == [3, 2]), 'domain counts')
    call domain%get_points(reals)
    call check(same([reals], [0, 0, 0, 1, 0, 0, 0, 1, 2]) .and. size(reals, 1) == 3, 'strided points')
    call domain%get_markers(CIRCUM_POINTS, markers)
    call check(all(markers == [4, 5, 6]), 'strided markers')
    call domain%get_elements(CIRCUM_SEGMENTS, narrow)
    call domain%get_elements(CIRCUM_TRIANGLES, wide)
    call check(all([narrow] == [1, 2, 2, 3]) .and. all([wide] == [1, 2, 3, 3, 2, 1]), 'constraints')
    call domain%get_attributes(reals)
    call check(same(reals(2, :), [2, 4, 6]), 'domain attributes')
    call domain%get_named_markers(CIRCUM_TRIANGLES, markers)
    call domain%get_marker_name(CIRCUM_TRIANGLES, markers(1), name)
    call check(name == 'wall' .and. len(name) == 4, 'domain names')
    call domain%get_holes(reals)
    call check(same([reals], [7, 8, 9]), 'holes')
    call domain%get_regions(reals, markers, limits)
    call check(same(reals(:, 2), [4, 5, 6]) .and. all(markers == [10, 20]), 'regions')
    call check(same(limits(:1), [2]) .and. limits(2) > huge(limits), 'region limits')
    call domain%destroy()
  end subroutine

  subroutine a_mesh_reads_back()
    type(circum_mesh) :: mesh
    type(circum_text), allocatable :: names(:)
    real(dp), allocatable :: reals(:, :), directions(:, :), values(:)
    integer, allocatable :: narrow(:, :), sides(:, :), markers(:)
    integer(int64), allocatable :: wide(:, :), wide_sides(:, :)
    character(:), allocatable :: text
    call make_two_triangles(mesh)
    call check(all([mesh%cell_kind(), mesh%edge_count()] == [CIRCUM_TRIANGLES, 5]), 'mesh counts')
    call mesh%get_points(reals)
    call check(same([reals], [0, 0, 1, 0, 1, 1, 0, 1]), 'points')
    call mesh%get_attributes(reals)
    call check(same([reals], [0, 10, 10, 0]), 'attributes')
    call mesh%get_elements(CIRCUM_TRIANGLES, narrow)
    call mesh%get_elements(CIRCUM_SEGMENTS, wide)
    call check(all(narrow(:, 2) == [1, 3, 4]) .and. all([wide] == [1, 2, 1, 3]), 'elements')
    call mesh%get_named_markers(CIRCUM_SEGMENTS, markers)
    call mesh%get_marker_name(CIRCUM_SEGMENTS, markers(1), text)
    call check(text == repeat('diagonal', 12) .and. len(text) == 96, 'a long name')

    call mesh%get_edges(narrow)
    call mesh%get_edges(wide)
    call check(all([narrow] == [2, 3, 3, 1, 1, 2, 3, 4, 4, 1]) .and. all(wide == narrow), 'edges')
    call mesh%get_edge_markers(markers)
    call check(all(markers == [0, 9, 5, 0, 0]), 'edge markers')
    call mesh%get_neighbours(narrow)
    call mesh%get_neighbours(wide)
    call check(all([narrow] == [0, 2, 0, 0, 0, 1]) .and. all(wide == narrow), 'neighbours')
    call mesh%get_constraint_cells(narrow, sides)
    call mesh%get_constraint_cells(wide, wide_sides)
    call check(all([narrow] == [1, 0, 2, 1]) .and. all(wide == narrow), 'constraint cells')
    call check(all([sides] == [3, 0, 3, 2]) .and. all(wide_sides == sides), 'constraint sides')
    call mesh%get_voronoi(reals, narrow, directions)
    call mesh%get_voronoi(reals, wide, directions)
    call check(all([narrow] == [1, 0, 1, 2, 1, 0, 2, 0, 2, 0]) .and. all(wide == narrow), 'dual edges')
    call check(same([2 * reals, directions(:, 1)], [1, 1, 1, 1, 1, 0]), 'dual points')

    call mesh%get_measure(CIRCUM_MEASURE_MAX_ANGLE, values)
    call check(same([values, mesh%figure('min_angle')], [90, 90, 45]), 'angles')
    call mesh%get_summary(text)
    call check(index(text, '2 triangles') > 0 .and. index(text, c_null_char) == 0, 'summary')
    call mesh%get_figures(names, values)
    call check(names(1)%text == 'points' .and. same(values(:1), [4]), 'figures')
    call mesh%destroy()
  end subroutine

  subroutine facets_and_weights_read_back()
    type(circum_domain) :: original, domain
    real(dp), allocatable :: holes(:, :), weights(:)
    integer, allocatable :: sizes(:), nodes(:)
    integer(int64), allocatable :: wide(:)
    character(200) :: errmsg
    integer :: marker, stat
    call original%create(3)
    call original%add_points(table(3, [0, 0, 0, 4, 0, 0, 0, 4, 0]))
    call original%set_weights([1.0_dp, 2.0_dp, -3.0_dp])
    call original%add_points(table(3, [1, 1, 0]))
    call original%add_polygons([3, 2], [1, 2, 3, 4, 1])
    call original%add_polygons([3], [integer(int64) :: 4, 2, 3], [6])
    call original%add_facet([3, 1], [3, 2, 1, 4])
    call original%add_facet([1], [2_int64], table(3, [7, 8, 9]), 8)
    call original%add_polygons([3], [1, 2, 3], [5, 6], stat, errmsg)
    call check(stat == CIRCUM_ERROR_ARGUMENT .and. index(errmsg, '2 markers') > 0, 'markers of polygons')
    call original%add_facet([3], [1, 2, 3], table(2, [1, 1]), stat=stat, errmsg=errmsg)
    call check(stat == CIRCUM_ERROR_ARGUMENT .and. index(errmsg, 'shape (2, 1)') > 0, 'shape of holes')
    domain = original
    call original%destroy()

    call domain%get_weights(weights)
    call domain%set_facet_limit(6, 2.0_dp)
    call check(same([domain%facet_limit(6)], [2]), 'the limit of a facet')
    call check(domain%facet_limit(7) > huge(1.0_dp), 'no limit of a facet')
    call check(domain%facet_count() == 5, 'facet count')
    call check(same(weights, [1, 2, -3, 0]), 'weights')
    call domain%get_facet(4, sizes, nodes, holes, marker)
    call check(all([sizes, nodes, size(holes), marker] == [3, 1, 3, 2, 1, 4, 0, 0]), 'a facet')
    call domain%get_facet(3, sizes, wide, holes, marker)
    call check(all(wide == [4, 2, 3]) .and. marker == 6, 'a polygon')
    call domain%get_facet(5, sizes, nodes, holes, marker)
    call check(same([holes], [7, 8, 9]) .and. marker == 8, 'the holes of a facet')
    call domain%get_facet(6, sizes, nodes, holes, marker, stat, errmsg)
    call check(stat == CIRCUM_ERROR_ARGUMENT .and. index(errmsg, 'no facet 6') > 0, 'an absent facet')
    call domain%destroy()
  end subroutine

  ! Two tetrahedra, above and below a constrained triangle in the plane z = 0.
  subroutine a_solid_mesh_reads_back()
    type(circum_mesh) :: mesh
    real(dp), allocatable :: centres(:, :), directions(:, :), volumes(:)
    integer, allocatable :: narrow(:, :), sides(:, :), markers(:), sizes(:), nodes(:)
    integer(int64), allocatable :: wide(:, :), wide_nodes(:)
    real(dp), parameter :: eye(3) = [1, 2, 1]
    call mesh%create(3)
    call mesh%add_points(table(3, [0, 0, 0, 2, 0, 0, 0, 2, 0, 0, 0, 6, 0, 0, -12]))
    call mesh%add_elements(CIRCUM_TETRAHEDRA, reshape([1, 2, 3, 4, 1, 3, 2, 5], [4, 2]))
    call mesh%add_elements(CIRCUM_TRIANGLES, reshape([1, 2, 3, 2, 3, 4], [3, 2]), [5, 6])
    call mesh%validate()
    call check(all([mesh%cell_kind(), mesh%face_count()] == [CIRCUM_TETRAHEDRA, 7]), 'solid counts')
    call mesh%get_faces(narrow)
    call mesh%get_faces(wide)
    call check(all([narrow] == [2, 3, 4, 1, 4, 3, 1, 2, 4, 1, 3, 2, 3, 2, 5, 1, 5, 2, 1, 3, 5]), 'faces')
    call mesh%get_face_markers(markers)
    call check(all(wide == narrow) .and. all(markers == [6, 0, 0, 5, 0, 0, 0]), 'face markers')
    call mesh%get_neighbours(narrow)
    call check(all(narrow(4, :) == [2, 1]) .and. all(narrow(:3, :) == 0), 'solid neighbours')
    call mesh%get_constraint_cells(narrow, sides)
    call check(all([narrow, sides] == [2, 1, 1, 0, 4, 4, 1, 0]), 'cells at triangles')
    call mesh%get_measure(CIRCUM_MEASURE_VOLUME, volumes)
    call check(same(volumes, [4, 8]), 'volumes')
    call mesh%get_voronoi(centres, narrow, directions)
    call check(same([centres, directions(:, 4)], [1, 1, 3, 1, 1, -6, 0, 0, -1]), 'solid dual')
    call mesh%get_voronoi_faces(sizes, nodes)
    call mesh%get_voronoi_faces(sizes, wide_nodes)
    call check(all(sizes == [3, 3, 2, 2, 3, 2, 2, 2, 2]), 'sizes of dual faces')
    call check(all(nodes(:6) == [2, 1, 0, 1, 2, 0]) .and. all(wide_nodes == nodes), 'dual faces')
    call mesh%draw_view('whole.svg', eye, CIRCUM_CUT_NONE)
    call mesh%draw_view('missed.svg', eye, plane=[real(dp) :: 0, 0, 1, 99])
    call mesh%draw_view('halved.svg', eye, plane=[real(dp) :: 0, 0, 1, 0])
    call mesh%draw_view('field.svg', eye, CIRCUM_CUT_NONE, colouring=CIRCUM_COLOUR_CELL_FIELD, field=volumes)
    call check(bytes('missed.svg') == bytes('whole.svg'), 'a cut that misses')
    call check(all([bytes('halved.svg'), bytes('field.svg')] /= bytes('whole.svg')), 'a cut, and a field')
    call mesh%destroy()
  end subroutine

  ! A square as four triangles about a point that is off its centre.
  subroutine a_given_mesh_is_ranked_and_improved()
    type(circum_mesh) :: mesh
    real(dp), allocatable :: values(:), places(:, :)
    integer, allocatable :: narrow(:)
    integer(int64), allocatable :: wide(:)
    integer :: stat
    call mesh%create(2)
    call mesh%add_points(table(2, [0, 0, 24, 0, 24, 24, 0, 24, 18, 15]))
    call mesh%add_elements(CIRCUM_TRIANGLES, reshape([1, 2, 5, 2, 3, 5, 3, 4, 5, 4, 1, 5], [3, 4]))
    call mesh%get_histogram(CIRCUM_MEASURE_AREA, [real(dp) :: 0, 200, 400], narrow)
    call check(all(narrow == [3, 1]), 'histogram')
    call mesh%get_worst_cells(CIRCUM_MEASURE_AREA, 2, narrow, values, places)
    call check(all(narrow == [2, 3]) .and. same([values, places], [72, 108, 22, 13, 14, 21]), 'worst cells')
    call mesh%get_worst_cells(CIRCUM_MEASURE_AREA, 9, wide, values, places)
    call check(all(wide == [2, 3, 1, 4]), 'all cells, the worst first')
    call mesh%get_worst_cells(CIRCUM_MEASURE_AREA, -1, wide, values, places, stat)
    call check(stat == CIRCUM_ERROR_ARGUMENT, 'a negative count')
    call circum_improve(mesh)
    call check(mesh%figure('min_angle') > 40, 'improvement')
    call mesh%destroy()
  end subroutine

  ! A good tetrahedron, on a flat one that is forced once the face between them is constrained.
  subroutine bad_cells_are_classed()
    type(circum_mesh) :: mesh
    real(dp), allocatable :: places(:, :)
    integer, allocatable :: narrow(:), classes(:)
    integer(int64), allocatable :: wide(:)
    logical, allocatable :: forced(:)
    call mesh%create(3)
    call mesh%add_points(table(3, [0, 0, 0, 96, 0, 0, 0, 96, 0, 0, 0, 96, 0, 0, -4]))
    call mesh%add_elements(CIRCUM_TETRAHEDRA, reshape([1, 2, 3, 4, 1, 3, 2, 5], [4, 2]))
    call mesh%get_bad_cells(narrow, classes, forced, places)
    call check(all([narrow, classes] == [2, CIRCUM_CLASS_WEDGE]) .and. .not. forced(1), 'bad cells')
    call check(circum_class_name(classes(1)) == 'wedge', 'the name of a class')
    call mesh%add_elements(CIRCUM_TRIANGLES, reshape([1, 2, 3], [3, 1]))
    call mesh%get_bad_cells(wide, classes, forced, places)
    call check(all(wide == [2]) .and. forced(1) .and. same([places], [24, 24, -1]), 'a forced cell')
    call mesh%destroy()
  end subroutine

  integer function bytes(path)
    character(*), intent(in) :: path
    inquire (file=path, size=bytes)
  end function

  logical function mentions(path, words)
    character(*), intent(in) :: path, words
    character(200) :: start
    integer :: unit
    open (newunit=unit, file=path, access='stream', action='read')
    read (unit) start(:100)
    close (unit)
    mentions = index(start(:100), words) > 0
  end function

  subroutine files_round_trip()
    type(circum_domain) :: domain
    type(circum_mesh) :: mesh
    type(circum_text), allocatable :: names(:)
    character(40) :: padded = 'domain.poly'
    character(:), allocatable :: chosen
    integer, allocatable :: nodes(:, :)
    integer :: i
    call make_rectangle(domain, 1)
    call domain%write('domain.msh', 'msh22')
    call domain%write(padded)
    call domain%read(padded)
    call domain%add_segments(reshape([1, 4], [2, 1]))
    call domain%get_elements(CIRCUM_SEGMENTS, nodes)
    call check(all(nodes(:, 5) == [1, 4]), 'a domain from a file counts from 1')
    call make_two_triangles(mesh)
    call mesh%write('mesh.msh', format='msh22')
    call check(all([mentions('domain.msh', '2.2 '), mentions('mesh.msh', '2.2 ')]), 'named formats')
    call mesh%write('mesh.vtu')
    call mesh%read('mesh.vtu')
    call mesh%add_elements(CIRCUM_SEGMENTS, reshape([3, 4], [2, 1]))
    call mesh%get_elements(CIRCUM_SEGMENTS, nodes)
    call check(all([nodes] == [1, 2, 1, 3, 3, 4]), 'a mesh from a file counts from 1')
    call mesh%draw('regions.svg')
    call mesh%draw('field.svg', CIRCUM_COLOUR_CELL_FIELD, [1.0_dp, 2.0_dp])
    call check(all([mentions('regions.svg', '<svg'), mentions('field.svg', '<svg')]), 'pictures')
    call circum_check_output('later.vtu', chosen=chosen)
    call circum_formats(names)
    call check(chosen == 'vtu' .and. any([(names(i)%text == chosen, i=1, size(names))]), 'formats')
    call mesh%destroy()
    call domain%destroy()
  end subroutine

  ! A tetrahedron is meshed, until a facet pierces its base.
  subroutine defects_are_listed()
    type(circum_domain) :: domain
    type(circum_defects) :: original, defects
    type(circum_mesh) :: mesh
    integer, allocatable :: kinds(:), severities(:), counts(:), narrow(:), sources(:)
    integer(int64), allocatable :: wide(:)
    real(dp), allocatable :: places(:, :), values(:)
    type(circum_text), allocatable :: names(:)
    character(:), allocatable :: text
    character(400) :: errmsg
    integer :: stat
    call domain%create(3)
    call domain%add_points(table(3, [0, 0, 0, 8, 0, 0, 0, 8, 0, 0, 0, 8]))
    call domain%add_triangles(reshape([1, 2, 4, 1, 3, 2, 1, 4, 3, 2, 3, 4], [3, 4]))
    call circum_check(domain, defects)
    call check(all([defects%count(), defects%dimension()] == [0, 3]), 'no defects')
    call check(abs(defects%figure('min_edge') - 8) < 1e-9_dp, 'a figure of a check')
    call defects%get_figure_place('min_feature', values)
    call check(size(values) == 3 .and. all(abs(3 * values - 4) < 1e-9_dp), 'its place')
    call defects%get_figures(names, values)
    call check(names(1)%text == 'valid' .and. values(1) > 0, 'all its figures')
    call circum_triangulate(domain, mesh)
    call check(mesh%count(CIRCUM_TETRAHEDRA) == 1, 'one tetrahedron')

    call domain%add_points(table(3, [1, 1, 1, 2, 1, -1, 1, 2, -1]))
    call domain%add_polygons([3], [5, 6, 7])
    call circum_triangulate(domain, mesh, stat=stat, errmsg=errmsg)
    call check(stat == CIRCUM_ERROR_GEOMETRY .and. index(errmsg, 'facet 1') > 0, 'an intersection is refused')
    call circum_check(domain, original)
    defects = original
    call original%destroy()
    call defects%get(kinds, severities, places, values)
    call check(all(kinds == [CIRCUM_DEFECT_INTERSECTION, CIRCUM_DEFECT_OPENING]), 'kinds')
    call check(all(shape(places) == [3, 2]) .and. values(2) > 5.8_dp, 'places and sizes')
    call check(circum_defect_name(kinds(2)) == 'opening', 'the name of a kind')
    call check(circum_severity_name(severities(1)) == 'fatal', 'the name of a severity')
    call defects%get_items(counts, narrow, sources)
    call defects%get_items(counts, wide, sources)
    call check(all(counts == [2, 1]) .and. all(narrow == [2, 1, 1]) .and. all(wide == narrow), 'items')
    call check(circum_source_name(sources(2)) == 'facet', 'source')
    call defects%get_refusal(text)
    call check(index(text, 'intersects facet 1') > 0, 'refusal')
    call defects%get_summary(text)
    call check(index(text, '1 intersection') > 0, 'the summary of a check')
    call defects%write(domain, 'defects.vtu')
    call check(mentions('defects.vtu', '<VTKFile'), 'a file of defects')
    call domain%draw_view('above.svg')
    call domain%draw_view('below.svg', eye=[real(dp) :: 1, 2, -3])
    call check(all([mentions('below.svg', '<svg'), bytes('below.svg') /= bytes('above.svg')]), 'views')
    call defects%destroy()
    call mesh%destroy()
    call domain%destroy()
  end subroutine

  real(dp) function rising(point)
    real(dp), intent(in) :: point(:)
    rising = 0.1_dp + 0.4_dp * point(2)
  end function

  subroutine rising_batch(points, sizes)
    real(dp), intent(in) :: points(:, :)
    real(dp), intent(out) :: sizes(:)
    sizes = 0.1_dp + 0.4_dp * points(2, :)
  end subroutine

  subroutine evaluate_ramp(self, points, sizes)
    class(ramp), intent(in) :: self
    real(dp), intent(in) :: points(:, :)
    real(dp), intent(out) :: sizes(:)
    sizes = self%ends(1) + (self%ends(2) - self%ends(1)) * points(2, :)
  end subroutine

  integer(c_int32_t) function rising_from_c(user, dimension, count, points, sizes) bind(c)
    type(c_ptr), value :: user
    integer(c_int32_t), value :: dimension
    integer(c_int64_t), value :: count
    real(dp), intent(in) :: points(dimension, count)
    real(dp), intent(out) :: sizes(count)
    call rising_batch(points, sizes)
    rising_from_c = merge(1, 0, c_associated(user))
  end function

  ! Each asks for edges of 0.1 on the bottom side.
  subroutine every_size_is_honoured()
    type(circum_domain) :: domain
    type(circum_options) :: options(11)
    type(circum_mesh) :: mesh
    type(ramp) :: field
    integer, allocatable :: markers(:)
    integer :: i, unit
    call options(1)%add_size_constant(0.1_dp)
    call options(2)%add_size_at_points([0.1_dp, 0.1_dp, 0.5_dp, 0.5_dp])
    call options(3)%add_size_in_region(7, 0.1_dp)
    call options(4)%add_size_on_marker(1, 0.1_dp)
    call options(5)%add_size_near_marker(1, 0.1_dp, 0.3_dp)
    call options(6)%add_size_on_grid([0.0_dp, 0.0_dp], [0.5_dp, 1.0_dp], table(3, [1, 1, 1, 5, 5, 5]) / 10)
    call options(7)%add_size_function(rising)
    call options(8)%add_size_batch(rising_batch)
    call options(9)%add_size_callback(c_funloc(rising_from_c), c_null_ptr)
    field%ends = [0.1_dp, 0.5_dp]
    call options(10)%add_size_field(field)
    deallocate (field%ends)
    open (newunit=unit, file='sizes.txt', action='write')
    write (unit, '(f3.1)') 0.1, 0.1, 0.5, 0.5
    close (unit)
    call options(11)%add_size_from_file('sizes.txt')
    call make_rectangle(domain, 1)
    do i = 1, size(options)
      call circum_generate(domain, mesh, options(i))
      call mesh%get_markers(CIRCUM_SEGMENTS, markers)
      call check(count(markers == 1) >= 8 .and. count(markers == 1) <= 16, 'size '//achar(iachar('@') + i))
    end do
    call options%destroy()
    call mesh%destroy()
    call domain%destroy()
  end subroutine

  ! Also meshes, from inside the running call.
  subroutine cancel_second_report(stage, share, cancel)
    character(*), intent(in) :: stage
    real(dp), intent(in) :: share
    logical, intent(inout) :: cancel
    type(circum_domain) :: domain
    type(circum_options) :: options
    type(circum_mesh) :: mesh
    call check(len(stage) > 0 .and. share >= 0 .and. share <= 1 .and. .not. cancel, 'progress arguments')
    call make_rectangle(domain, 1)
    call options%add_size_function(rising)
    call circum_generate(domain, mesh, options)
    call check(mesh%count(CIRCUM_POINTS) > 10, 'a call from a callback')
    call mesh%destroy()
    call options%destroy()
    call domain%destroy()
    reports = reports + 1
    cancel = reports == 2
  end subroutine

  subroutine meshing_follows_the_options()
    type(circum_domain) :: domain
    type(circum_options) :: original, options
    type(circum_mesh) :: mesh, coarse
    integer, allocatable :: map(:)
    integer(int64), allocatable :: wide_map(:)
    real(dp), allocatable :: limits(:)
    integer :: stat
    call domain%create(2)
    call domain%add_points(table(2, [0, 0, 1, 0, 0, 1, 1, 0]))
    call circum_triangulate(domain, mesh, options)
    call mesh%get_point_map(map)
    call mesh%get_point_map(wide_map)
    call check(all(map == [1, 2, 3, 2]) .and. all(wide_map == map), 'point map')

    call original%set('max_area', 0.02_dp)
    call original%set('min_angle', 25.0)
    call original%set('improve', 0)
    call original%set('drop_unused', .true.)
    call original%set('method', 'ruppert  ')
    call original%set_progress(cancel_second_report)
    options = original
    call original%destroy()
    call circum_generate(domain, mesh, options, stat)
    call check(all([stat, reports, mesh%count(CIRCUM_POINTS)] == [CIRCUM_ERROR_CANCELLED, 2, 4]), 'cancelling')
    call options%clear_progress()
    call circum_generate(domain, mesh, options, stat)
    call check(mesh%figure('max_area') <= 0.02_dp, 'max_area')
    call check(same([mesh%figure('unused_points')], [0]) .and. stat == CIRCUM_OK .and. reports == 2, 'options')

    call make_two_triangles(coarse)
    mesh = coarse
    call mesh%set_cell_limits([0.05_dp, 0.0_dp])
    call mesh%get_cell_limits(limits)
    call check(same(20 * limits(:1), [1]) .and. limits(2) > huge(limits), 'cell limits')
    call circum_refine(mesh)
    call check(mesh%count(CIRCUM_TRIANGLES) > 10, 'refine')
    call check(coarse%count(CIRCUM_TRIANGLES) == 2, 'assignment copies')
    call coarse%destroy()
    call mesh%destroy()
    call options%destroy()
    call domain%destroy()
  end subroutine

  subroutine an_incomplete_mesh_is_returned()
    type(circum_domain) :: domain
    type(circum_options) :: options
    type(circum_mesh) :: mesh
    integer, allocatable :: cells(:), bounds(:), causes(:)
    integer(int64), allocatable :: wide(:)
    real(dp), allocatable :: places(:, :)
    integer :: stat
    call make_rectangle(domain, 100)
    call options%set('max_points', 4)
    call circum_generate(domain, mesh, options)
    call check(.not. mesh%is_complete(), 'incomplete without stat')
    call circum_refine(mesh, options, stat)
    call check(stat == CIRCUM_INCOMPLETE, 'incomplete with stat')
    call mesh%get_unmet(cells, bounds, causes, places)
    call mesh%get_unmet(wide, bounds, causes, places)
    call check(all(cells == [1, 2]) .and. all(wide == cells) .and. same(sum(places, 2), [100, 1]), 'unmet')
    call check(circum_bound_name(bounds(1)) == 'angle', 'bound')
    call check(circum_cause_name(causes(1)) == 'max_points', 'cause')
    call check(.not. circum_cause_is_forced(causes(1)), 'not forced')
    call check(circum_cause_is_forced(CIRCUM_CAUSE_SHARP_CORNER), 'forced')
    call options%set('max_points', 1000)
    call options%set('time_limit', 1d-9)
    call circum_generate(domain, mesh, options, stat)
    call mesh%get_unmet(cells, bounds, causes, places)
    call check(stat == CIRCUM_INCOMPLETE .and. any(causes == CIRCUM_CAUSE_TIME_LIMIT), 'time limit')
    call mesh%destroy()
    call options%destroy()
    call domain%destroy()
  end subroutine

  ! On the unit square, as region 7. Its bottom has the marker 1, its top 2 and its sides 3.
  subroutine make_box(domain, height)
    type(circum_domain), intent(inout) :: domain
    real(dp), intent(in) :: height
    real(dp) :: corners(3, 4)
    corners = table(3, [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0])
    call domain%create(3)
    call domain%add_points(corners)
    corners(3, :) = height
    call domain%add_points(corners)
    call domain%add_polygons([4, 4], [1, 4, 3, 2, 5, 6, 7, 8], [1, 2])
    call domain%add_polygons([4, 4, 4, 4], [1, 2, 6, 5, 2, 3, 7, 6, 3, 4, 8, 7, 4, 1, 5, 8], [3, 3, 3, 3])
    call domain%add_regions(reshape([0.5_dp, 0.25_dp, height / 2], [3, 1]), [7])
  end subroutine

  subroutine check_cube(mesh, claim)
    type(circum_mesh), intent(in) :: mesh
    character(*), intent(in) :: claim
    integer, allocatable :: markers(:)
    call mesh%validate()
    call mesh%get_markers(CIRCUM_TETRAHEDRA, markers)
    call check(mesh%is_complete(), claim//' is complete')
    call check(same([mesh%figure('total_volume')], [1]) .and. all(markers == 7), claim//' fills the cube')
  end subroutine

  real(dp) function rising_with_z(point)
    real(dp), intent(in) :: point(:)
    call check(size(point) == 3, 'a point in space')
    rising_with_z = 0.15_dp + 0.45_dp * point(3)
  end function

  ! Each asks for edges of 0.15 on the bottom, and of 0.6 on the top.
  subroutine a_solid_follows_its_sizes()
    type(circum_domain) :: domain
    type(circum_options) :: options(2)
    type(circum_mesh) :: mesh
    integer, allocatable :: markers(:)
    real(dp) :: lengths(2, 2, 2)
    integer :: i
    lengths(:, :, 1) = 0.15_dp
    lengths(:, :, 2) = 0.6_dp
    call options(1)%add_size_function(rising_with_z)
    call options(2)%add_size_on_grid([real(dp) :: 0, 0, 0], [real(dp) :: 1, 1, 1], lengths)
    call make_box(domain, 1.0_dp)
    do i = 1, size(options)
      call circum_generate(domain, mesh, options(i))
      call check_cube(mesh, 'a graded mesh')
      call mesh%get_markers(CIRCUM_TRIANGLES, markers)
      call check(count(markers == 1) > 3 * count(markers == 2), 'a finer bottom')
      call check(mesh%figure('min_angle') > 15, 'no slivers')
    end do
    call options%destroy()
    call mesh%destroy()
    call domain%destroy()
  end subroutine

  subroutine a_solid_is_refined_and_improved()
    type(circum_domain) :: domain
    type(circum_options) :: options
    type(circum_mesh) :: mesh
    real(dp) :: worst
    call make_box(domain, 1.0_dp)
    call circum_triangulate(domain, mesh)
    call options%set('max_volume', 0.005_dp)
    call options%set('improve', 0)
    call circum_refine(mesh, options)
    call check_cube(mesh, 'a refined mesh')
    call check(mesh%figure('max_volume') <= 0.005_dp, 'max_volume')

    worst = mesh%figure('min_shape')
    call options%destroy()
    call options%set('quality', 'volume_length')
    call circum_improve(mesh, options)
    call check_cube(mesh, 'an improved mesh')
    call check(mesh%figure('min_shape') > worst, 'a better worst cell')
    call options%destroy()
    call mesh%destroy()
    call domain%destroy()
  end subroutine

  subroutine a_foil_is_complete_with_a_narrow_gap()
    type(circum_domain) :: domain
    type(circum_mesh) :: mesh
    integer, allocatable :: cells(:), bounds(:), causes(:)
    real(dp), allocatable :: places(:, :)
    type(circum_options) :: options
    integer :: stat
    call make_box(domain, 1e-6_dp)
    call options%set('improve', 0)
    call circum_generate(domain, mesh, options, stat)
    call options%destroy()
    call mesh%get_unmet(cells, bounds, causes, places)
    call check(stat == CIRCUM_OK .and. size(cells) > 0 .and. size(places, 1) == 3, 'a foil')
    call check(all(bounds == CIRCUM_BOUND_RADIUS_EDGE .and. causes == CIRCUM_CAUSE_NARROW_GAP), 'its gap')
    call check(circum_cause_name(causes(1)) == 'narrow_gap', 'the name of a gap')
    call check(circum_cause_is_forced(causes(1)), 'a gap is forced')
    call mesh%destroy()
    call domain%destroy()
  end subroutine

  subroutine errors_reach_stat_and_errmsg()
    type(circum_domain) :: domain
    type(circum_options) :: options
    type(circum_mesh) :: mesh
    real(dp), allocatable :: points(:, :), directions(:, :)
    integer, allocatable :: ends(:, :)
    character(:), allocatable :: text
    character(200) :: errmsg
    integer :: stat
    call mesh%get_points(points, stat, errmsg)
    call refused(CIRCUM_ERROR_ARGUMENT, '`mesh` is null')
    call mesh%get_voronoi(points, ends, directions, stat, errmsg)
    call refused(CIRCUM_ERROR_ARGUMENT, '`mesh` is null')
    call mesh%get_summary(text, stat, errmsg)
    call refused(CIRCUM_ERROR_ARGUMENT, '`mesh` is null')
    call check(.not. allocated(points) .and. len(text) == 0, 'no results')
    call make_rectangle(domain, 1)
    call domain%add_points(table(3, [1, 2, 3, 4, 5, 6]), stat=stat, errmsg=errmsg)
    call refused(CIRCUM_ERROR_ARGUMENT, 'shape (3, 2)')
    call domain%add_segments(reshape([1, 3], [2, 1]), [1, 2], stat, errmsg)
    call refused(CIRCUM_ERROR_ARGUMENT, '2 markers for 1 items')
    call domain%add_segments(reshape([0, 3], [2, 1]), stat=stat, errmsg=errmsg)
    call refused(CIRCUM_ERROR_ARGUMENT, 'segment 5 refers to point 0')
    call domain%read('absent.poly', stat, errmsg)
    call refused(CIRCUM_ERROR_IO, 'absent.poly')
    call options%add_size_on_grid([0.0_dp], [1.0_dp], spread(table(1, [1]), 3, 1), stat, errmsg)
    call refused(CIRCUM_ERROR_ARGUMENT, 'each axis')
    call options%add_size_field(ramp([-1.0_dp, -1.0_dp]))
    call circum_generate(domain, mesh, options, stat, errmsg)
    call refused(CIRCUM_ERROR_CALLBACK, 'positive')
    call options%destroy()
    call domain%destroy()
    call domain%destroy()
  contains
    subroutine refused(status, words)
      integer, intent(in) :: status
      character(*), intent(in) :: words
      call check(stat == status .and. index(errmsg, words) > 0, words//', not '//trim(errmsg))
      errmsg = ''
    end subroutine
  end subroutine

  real(dp) function unit_level(point)
    real(dp), intent(in) :: point(:)
    unit_level = norm2(point) - 1
  end function

  subroutine unit_levels(points, levels)
    real(dp), intent(in) :: points(:, :)
    real(dp), intent(out) :: levels(:)
    levels = norm2(points, 1) - 1
  end subroutine

  subroutine evaluate_sphere(self, points, levels)
    class(sphere), intent(in) :: self
    real(dp), intent(in) :: points(:, :)
    real(dp), intent(out) :: levels(:)
    levels = norm2(points, 1) - self%radius
  end subroutine

  integer(c_int32_t) function unit_label(point)
    real(dp), intent(in) :: point(:)
    unit_label = merge(3, 0, norm2(point) < 1)
  end function

  subroutine unit_labels(points, labels)
    real(dp), intent(in) :: points(:, :)
    integer(c_int32_t), intent(out) :: labels(:)
    labels = merge(5, 0, norm2(points, 1) < 1)
  end subroutine

  subroutine evaluate_onion(self, points, labels)
    class(onion), intent(in) :: self
    real(dp), intent(in) :: points(:, :)
    integer(c_int32_t), intent(out) :: labels(:)
    integer :: i
    labels = [(count(self%radii > norm2(points(:, i))), i=1, size(labels))]
  end subroutine

  ! A quick sampling of one shape, in which the size decides.
  subroutine sample(mesher, solid, length, mesh, cuts)
    procedure(circum_approximate_surface) :: mesher
    type(circum_shape), intent(in) :: solid
    real(dp), intent(in) :: length
    type(circum_mesh), intent(inout) :: mesh
    integer, intent(in), optional :: cuts(:)
    type(circum_domain) :: domain
    type(circum_options) :: options
    call domain%create(3)
    call domain%add_shape(solid, cuts)
    call check(domain%shape_count() == 1, 'shape count')
    call options%set('size', length)
    call options%set('distance', length / 4)
    call options%set('probe_spacing', length / 2)
    call options%set('improve', 0)
    call mesher(domain, mesh, options)
    call options%destroy()
    call domain%destroy()
  end subroutine

  subroutine check_sphere(solid, label, radius, claim)
    type(circum_shape), intent(in) :: solid
    integer, intent(in) :: label
    real(dp), intent(in) :: radius
    character(*), intent(in) :: claim
    type(circum_mesh) :: mesh
    integer, allocatable :: interfaces(:, :), markers(:)
    call sample(circum_approximate_surface, solid, 0.45_dp, mesh)
    call check(abs(mesh%figure('total_area') / (4 * pi * radius**2) - 1) < 0.06_dp, claim)
    call mesh%get_interfaces(interfaces)
    call mesh%get_markers(CIRCUM_TRIANGLES, markers)
    call check(all([interfaces] == [markers(1), label, 0]), claim//': its interface')
    call mesh%destroy()
  end subroutine

  subroutine check_disc(disc)
    type(circum_shape), intent(in) :: disc
    type(circum_domain) :: domain
    type(circum_options) :: options
    type(circum_mesh) :: mesh
    call domain%create(2)
    call domain%add_shape(disc)
    call options%set('method', 'overlay_stitch')
    call options%set('probe_spacing', 0.2_dp)
    call circum_generate(domain, mesh, options)
    call check(abs(mesh%figure('total_area') / pi - 1) < 0.06_dp, 'a level set in the plane')
    call check(mesh%figure('max_angle') <= 170, 'overlay_stitch')
    call mesh%destroy()
    call options%destroy()
    call domain%destroy()
  end subroutine

  ! The shape has these materials and no others. Sampling cuts across curved surfaces, so falls a little short.
  subroutine check_volumes(solid, length, labels, exact, claim, cuts)
    type(circum_shape), intent(in) :: solid
    real(dp), intent(in) :: length, exact(:)
    integer, intent(in) :: labels(:)
    character(*), intent(in) :: claim
    integer, intent(in), optional :: cuts(:)
    type(circum_mesh) :: mesh
    real(dp), allocatable :: volumes(:)
    integer, allocatable :: markers(:)
    real(dp) :: shares(size(labels))
    integer :: i
    call sample(circum_approximate_volume, solid, length, mesh, cuts)
    call mesh%get_measure(CIRCUM_MEASURE_VOLUME, volumes)
    call mesh%get_markers(CIRCUM_TETRAHEDRA, markers)
    shares = [(sum(volumes, markers == labels(i)), i=1, size(labels))] / exact
    call check(all(shares > 0.85_dp .and. shares < 1.03_dp), claim)
    call check(all([(any(markers(i) == labels), i=1, size(markers))]), claim//': its labels')
    call mesh%destroy()
  end subroutine

  subroutine every_kind_of_function_gives_a_shape()
    real(dp), parameter :: core = 4 * pi / 3 * 0.9_dp**3, rind = 4 * pi / 3 * 1.4_dp**3 - core
    type(circum_shape) :: solid, copy
    call solid%level_set(-corner, corner, 2, unit_level)
    call check_sphere(solid, 2, 1.0_dp, 'a level function')
    call solid%level_set_batch(-corner, corner, -1, unit_levels)
    call check_sphere(solid, -1, 1.0_dp, 'a batch of levels')
    call solid%level_set(-corner, corner, 4, sphere(1.25_dp))
    call check_sphere(solid, 4, 1.25_dp, 'a level field')
    call solid%level_set_batch(-corner(:2), corner(:2), 2, unit_levels)
    call check_disc(solid)
    call solid%from_labels(-corner, corner, unit_label)
    call check_sphere(solid, 3, 1.0_dp, 'a label function')
    call solid%from_labels_batch(-corner, corner, unit_labels)
    call check_sphere(solid, 5, 1.0_dp, 'a batch of labels')
    call solid%from_labels(-corner, corner, onion([0.9_dp, 1.4_dp]))
    copy = solid
    call solid%destroy()
    call check_volumes(copy, 0.5_dp, [1, 2], [rind, core], 'a label field')
    call check_volumes(copy, 0.5_dp, [1], [rind], 'a cutting label', cuts=[2])
    call copy%destroy()
  end subroutine

  ! A block of 8 by 6 by 4 voxels, each of the volume 3.
  subroutine images_come_from_arrays_and_files()
    real(dp), parameter :: origin(3) = 0, steps(3) = [1.0_dp, 1.5_dp, 2.0_dp], block(1) = 576
    character, parameter :: eol = achar(10)
    type(circum_shape) :: solid
    integer :: labels(12, 8, 6), file
    labels = 0
    labels(2:9, 2:7, 2:5) = 6
    labels(11:, :, :) = 9
    open (newunit=file, file='block.nrrd', access='stream', status='replace')
    write (file) 'NRRD0004', eol, 'type: uint8', eol, 'dimension: 3', eol, 'sizes: 10 8 6', eol, &
      'spacings: 1 1.5 2', eol, 'encoding: raw', eol, eol, achar(labels(:10, :, :))
    close (file)
    call solid%from_voxels(origin, steps, labels(:10, :, :))
    call check_volumes(solid, 2.5_dp, [6], block, 'a section of voxels')
    call solid%from_grey_voxels(origin, steps, real(labels(:10, :, :), dp), 3.0_dp, 2)
    call check_volumes(solid, 2.5_dp, [2], block, 'grey voxels')
    call solid%read('block.nrrd')
    call check_volumes(solid, 2.5_dp, [6], block, 'a labelled image')
    call solid%read_grey('block.nrrd', 3.0_dp, 8)
    call check_volumes(solid, 2.5_dp, [8], block, 'a grey image')
    call solid%destroy()
  end subroutine

  subroutine a_surface_has_corners_and_bounds_a_shape()
    type(circum_domain) :: surface
    type(circum_shape) :: solid
    integer, allocatable :: narrow(:)
    integer(int64), allocatable :: wide(:)
    call make_box(surface, 2.0_dp)
    call solid%from_surface(surface, 9)
    call surface%add_corners([8])
    call surface%add_corners([1_int64, 3_int64])
    call surface%get_corners(narrow)
    call surface%get_corners(wide)
    call check(all(narrow == [8, 1, 3]) .and. all(wide == narrow), 'corners')
    call surface%destroy()
    call check_volumes(solid, 1.0_dp, [9], [2.0_dp], 'a closed surface')
    call solid%destroy()
  end subroutine

  subroutine bad_shapes_reach_stat_and_errmsg()
    type(circum_shape) :: solid
    type(circum_domain) :: domain
    type(circum_mesh) :: mesh
    character(200) :: errmsg
    integer :: stat
    call domain%create(3)
    call domain%add_shape(solid, stat=stat, errmsg=errmsg)
    call refused(CIRCUM_ERROR_ARGUMENT, '`shape` is null')
    call solid%level_set(-corner, corner, 1, sphere(transfer(-1_int64, 1.0_dp)))
    call solid%level_set(-corner(:2), corner, 1, unit_level, stat, errmsg)
    call refused(CIRCUM_ERROR_ARGUMENT, 'low and high must each have 3')
    call solid%from_labels(corner, -corner, onion([1.0_dp]), stat, errmsg)
    call refused(CIRCUM_ERROR_ARGUMENT, 'box')
    call solid%from_voxels(corner, corner(:2), reshape([1], [1, 1, 1]), stat, errmsg)
    call refused(CIRCUM_ERROR_ARGUMENT, 'origin and spacing')
    call solid%from_grey_voxels(corner, corner, reshape([1.0_dp], [1, 1, 1]), 0.5_dp, 0, stat, errmsg)
    call refused(CIRCUM_ERROR_ARGUMENT, 'outside')
    ! The refusals left the first shape in place.
    call domain%add_shape(solid)
    call circum_approximate_volume(domain, mesh, stat=stat, errmsg=errmsg)
    call refused(CIRCUM_ERROR_CALLBACK, 'NaN')
    call solid%destroy()
    call domain%destroy()
  contains
    subroutine refused(status, words)
      integer, intent(in) :: status
      character(*), intent(in) :: words
      call check(stat == status .and. index(errmsg, words) > 0, words//', not '//trim(errmsg))
      errmsg = ''
    end subroutine
  end subroutine

  subroutine the_library_describes_itself()
    type(circum_option_info), allocatable :: options(:)
    integer :: i, found
    call circum_option_reference(options)
    found = 0
    do i = 1, size(options)
      associate (option => options(i))
        if (option%name == 'fill' .and. option%choices == 'enclosed even_odd hull' .and. &
            option%default == 'enclosed' .and. index(option%help, 'convex hull') > 0) found = found + 1
        if (option%name == 'drop_unused' .and. option%is_switch .and. &
            option%range == '0 or 1') found = found + 1
      end associate
    end do
    call check(found == 2, 'option reference')
    call check(verify(circum_version(), '0123456789') > 1, 'version')
  end subroutine

end module

program main
  use calls
  implicit none
  external :: a_solver_changes_its_mesh ! In fields.f90.
  external :: a_mesh_is_adapted_and_edited ! In adaptation.f90.
  external :: curved_domains_are_meshed ! In curves.f90.
  external :: layouts_are_extruded ! In layouts.f90.
  external :: cells_are_recombined ! In mixed.f90.
  external :: a_group_makes_a_mesh ! In parts.f90.
  type(circum_options) :: options
  if (command_argument_count() > 0) call options%set('min_angel', 20)
  call a_domain_reads_back()
  call facets_and_weights_read_back()
  call a_mesh_reads_back()
  call a_solid_mesh_reads_back()
  call a_given_mesh_is_ranked_and_improved()
  call bad_cells_are_classed()
  call files_round_trip()
  call defects_are_listed()
  call every_size_is_honoured()
  call meshing_follows_the_options()
  call an_incomplete_mesh_is_returned()
  call a_solid_follows_its_sizes()
  call a_solid_is_refined_and_improved()
  call a_foil_is_complete_with_a_narrow_gap()
  call errors_reach_stat_and_errmsg()
  call every_kind_of_function_gives_a_shape()
  call images_come_from_arrays_and_files()
  call a_surface_has_corners_and_bounds_a_shape()
  call bad_shapes_reach_stat_and_errmsg()
  call a_solver_changes_its_mesh()
  call a_mesh_is_adapted_and_edited()
  call curved_domains_are_meshed()
  call layouts_are_extruded()
  call cells_are_recombined()
  call a_group_makes_a_mesh()
  call the_library_describes_itself()
end program
