! Cells that are no simplices, as a part of the program in calls.f90.
subroutine cells_are_recombined()
  use calls
  implicit none
  type(circum_mesh) :: mesh
  type(circum_domain) :: domain
  integer(c_int32_t), allocatable :: cells(:, :), sides(:, :)
  integer(int64), allocatable :: wide_cells(:, :), wide_sides(:, :)
  real(dp), allocatable :: volumes(:)
  integer :: stat
  call make_rectangle(domain, 1)
  call circum_triangulate(domain, mesh=mesh)
  call circum_recombine(mesh)
  call mesh%get_elements(CIRCUM_QUADRILATERALS, cells)
  call check(all([shape(cells), sum(cells), mesh%cell_count()] == [4, 1, 10, 1]), 'a square')
  call circum_recombine(mesh, stat=stat)
  call check(stat == CIRCUM_ERROR_UNSUPPORTED, 'only simplices are joined')

  call mesh%create(3)
  call mesh%add_points(table(3, [0, 0, 0, 2, 0, 0, 2, 2, 0, 0, 2, 0, 0, 0, 2, 2, 0, 2, 2, 2, 2, 0, 2, 2, 1, -3, 1]))
  call mesh%add_elements(CIRCUM_HEXAHEDRA, reshape([1, 2, 3, 4, 5, 6, 7, 8], [8, 1]))
  call mesh%add_elements(CIRCUM_TETRAHEDRA, reshape([1, 2, 6, 9, 1, 6, 5, 9], [4, 2]))
  call mesh%add_elements(CIRCUM_QUADRILATERALS, reshape([5, 6, 7, 8], [4, 1]))
  call mesh%get_measure(CIRCUM_MEASURE_VOLUME, volumes)
  call check(same(volumes, [2, 2, 8]), 'the volumes of all kinds')
  call mesh%get_neighbours(cells)
  call check(all([size(cells, 1), mesh%sides_per_cell(), cells(:, 3)] == [6, 6, 0, 1, 0, 0, 0, 0]), 'six sides')
  call mesh%get_constraint_cells(cells, sides)
  call check(all([cells, sides] == [3, 0, 6, 0]), 'a constrained quadrilateral')
  call mesh%get_nonconforming_contacts(cells, sides)
  call mesh%get_nonconforming_contacts(wide_cells, wide_sides)
  call check(all([cells, sides] == [3, 1, 2, 2, 4, 4]) .and. all([wide_cells, wide_sides] == [cells, sides]), 'contacts')
  call mesh%destroy()
  call domain%destroy()
end subroutine
