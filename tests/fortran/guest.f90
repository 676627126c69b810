! The jobs of tests/c/hosts/jobs.h, done through the module.
module guest
  use, intrinsic :: iso_c_binding
  use circum
  implicit none
  private

  enum, bind(c)
    enumerator :: triangulate, generate, surface, volume, refine, improve, adapt, simplify, recombine, edit, inspect
  end enum
  enum, bind(c)
    enumerator :: plate, box, ball, layers, disc, sheet, dots
  end enum
  integer, parameter :: dp = c_double, word = 32, dot_count = 24000

  type(circum_domain) :: domains(plate:dots)
  type(circum_mesh) :: meshes(plate:box)
  ! Without and with a size.
  type(circum_options) :: bases(0:1)

  interface
    subroutine host_absorb(sum, bytes, count) bind(c)
      import
      integer(c_int64_t), intent(inout) :: sum
      character(kind=c_char), intent(in) :: bytes(*)
      integer(c_size_t), value :: count
    end subroutine
    subroutine host_dots(coordinates) bind(c)
      import
      real(c_double), intent(out) :: coordinates(*)
    end subroutine
    integer(c_int32_t) function host_sizes(user, dimension, count, points, sizes) bind(c)
      import
      type(c_ptr), value :: user
      integer(c_int32_t), value :: dimension
      integer(c_int64_t), value :: count
      real(c_double) :: points(*), sizes(*)
    end function
    integer(c_int32_t) function host_levels(user, count, points, values) bind(c)
      import
      type(c_ptr), value :: user
      integer(c_int64_t), value :: count
      real(c_double) :: points(*), values(*)
    end function
    integer(c_int32_t) function host_labels(user, count, points, labels) bind(c)
      import
      type(c_ptr), value :: user
      integer(c_int64_t), value :: count
      real(c_double) :: points(*)
      integer(c_int32_t) :: labels(*)
    end function
    integer(c_int32_t) function host_progress(user, stage, share) bind(c)
      import
      type(c_ptr), value :: user
      character(kind=c_char), intent(in) :: stage(*)
      real(c_double), value :: share
    end function
  end interface

contains

  recursive subroutine sizes_at(points, sizes)
    real(dp), intent(in) :: points(:, :)
    real(dp), intent(out) :: sizes(:)
    if (host_sizes(c_null_ptr, size(points, 1), size(sizes, 1, c_int64_t), points, sizes) /= 0) error stop
  end subroutine

  recursive subroutine levels_at(points, levels)
    real(dp), intent(in) :: points(:, :)
    real(dp), intent(out) :: levels(:)
    if (host_levels(c_null_ptr, size(levels, 1, c_int64_t), points, levels) /= 0) error stop
  end subroutine

  recursive subroutine labels_at(points, labels)
    real(dp), intent(in) :: points(:, :)
    integer(c_int32_t), intent(out) :: labels(:)
    if (host_labels(c_null_ptr, size(labels, 1, c_int64_t), points, labels) /= 0) error stop
  end subroutine

  recursive subroutine progress(stage, share, cancel)
    character(*), intent(in) :: stage
    real(dp), intent(in) :: share
    logical, intent(inout) :: cancel
    cancel = host_progress(c_null_ptr, stage//c_null_char, share) /= 0
  end subroutine

  subroutine guest_open() bind(c)
    real(dp), parameter :: corner(3) = 1.25_dp, knots(4) = [0, 0, 1, 1]
    ! Denormal numbers, which flushing would lose when they are interpolated.
    integer(c_int64_t), parameter :: denormals(4) = [1, 3, 7, 2] * 10_c_int64_t**13
    real(dp), allocatable :: points(:, :)
    type(circum_shape) :: solids(ball:layers)
    type(circum_curve) :: rim
    type(circum_patch) :: patch
    type(circum_options) :: rough
    integer :: i
    do i = plate, dots
      call domains(i)%create(merge(2, 3, any(i == [plate, disc, dots])))
    end do
    call domains(plate)%add_points(reshape([0, 0, 6, 0, 6, 3, 0, 3] / 4.0_dp, [2, 4]))
    call domains(plate)%add_segments(reshape([1, 2, 2, 3, 3, 4, 4, 1], [2, 4]))
    call domains(plate)%set_attributes(reshape(transfer(denormals, corner), [1, 4]))
    call domains(box)%add_points(reshape([([4, 4, 3] * ibits(i, [0, 1, 2], 1), i=0, 7)], [3, 8]) / 4.0_dp)
    call domains(box)%add_polygons(spread(4, 1, 6), &
      [1, 3, 4, 2, 5, 6, 8, 7, 1, 2, 6, 5, 2, 4, 8, 6, 4, 3, 7, 8, 3, 1, 5, 7])
    call solids(ball)%level_set_batch(-corner, corner, 1, levels_at)
    call solids(layers)%from_labels_batch(-corner, corner, labels_at)
    do i = ball, layers
      call domains(i)%add_shape(solids(i))
    end do
    call solids%destroy()
    call rim%elliptic_arc([0.0_dp, 0.0_dp], [0.5_dp, 0.375_dp], 20.0_dp, [0.0_dp, 360.0_dp])
    call domains(disc)%add_curve(rim, 1)
    call rim%destroy()
    call patch%nurbs(1, knots, 1, knots, reshape([0, 0, 0, 4, 0, 0, 0, 4, 0, 4, 4, 1] / 4.0_dp, [3, 2, 2]))
    call domains(sheet)%add_patch(patch, 1)
    call patch%destroy()
    allocate (points(2, dot_count))
    call host_dots(points)
    call domains(dots)%add_points(points)

    call rough%set('size', '0.6')
    call rough%set('improve', 0)
    do i = plate, box
      call circum_generate(domains(i), meshes(i), rough)
    end do
    call rough%destroy()
    call bases(0)%set_progress(progress)
    bases(1) = bases(0)
    call bases(1)%add_size_batch(sizes_at)
  end subroutine

  subroutine guest_close() bind(c)
    call domains%destroy()
    call meshes%destroy()
    call bases%destroy()
  end subroutine

  ! A string of C, with blanks from its terminator on.
  pure recursive function text_of(letters) result(text)
    character(kind=c_char), intent(in) :: letters(word)
    character(word) :: text
    text = transfer(letters, text)
    text(index(text, c_null_char):) = ''
  end function

  recursive subroutine absorb(sum, bytes)
    integer(c_int64_t), intent(inout) :: sum
    character(kind=c_char), intent(in) :: bytes(:)
    call host_absorb(sum, bytes, size(bytes, 1, c_size_t))
  end subroutine

  recursive subroutine absorb_mesh(sum, mesh)
    integer(c_int64_t), intent(inout) :: sum
    type(circum_mesh), intent(in) :: mesh
    real(dp), allocatable :: points(:, :), attributes(:, :)
    integer, allocatable :: nodes(:, :), markers(:)
    integer :: kind
    call mesh%get_nodes(points)
    call mesh%get_attributes(attributes)
    call absorb(sum, transfer([points, attributes], ['a']))
    do kind = CIRCUM_SEGMENTS, CIRCUM_TETRAHEDRA
      call mesh%get_elements(kind, nodes)
      call mesh%get_markers(kind, markers)
      call absorb(sum, transfer([nodes, markers], ['a']))
    end do
  end subroutine

  recursive subroutine look_at(sum, mesh, path)
    integer(c_int64_t), intent(inout) :: sum
    type(circum_mesh), intent(in) :: mesh
    character(*), intent(in) :: path
    type(circum_mesh) :: copy
    character(:), allocatable :: summary
    real(dp), allocatable :: angles(:)
    integer, allocatable :: neighbours(:, :)
    call absorb_mesh(sum, mesh)
    if (path == '') return
    call mesh%get_summary(summary)
    call mesh%get_measure(CIRCUM_MEASURE_MIN_ANGLE, angles)
    call mesh%get_neighbours(neighbours)
    call absorb(sum, [transfer(summary, ['a']), transfer(angles, ['a']), transfer(neighbours, ['a'])])
    call mesh%write(path)
    if (index(path, '.svg') > 0) return
    call copy%read(path)
    call absorb_mesh(sum, copy)
    call copy%destroy()
  end subroutine

  recursive function guest_run(job, input, is_sized, word_count, words, path, sum) bind(c) result(status)
    integer(c_int32_t), value :: job, input, is_sized, word_count
    character(kind=c_char), intent(in) :: words(word, word_count), path(word)
    integer(c_int64_t), intent(inout) :: sum
    integer(c_int32_t) :: status
    type(circum_options) :: options
    type(circum_mesh) :: mesh
    character(200) :: errmsg
    integer :: i
    options = bases(is_sized)
    call options%set('x'//text_of(path), 1, status, errmsg)
    if (status /= CIRCUM_ERROR_OPTION .or. index(errmsg, '"x'//trim(text_of(path))//'"') == 0) error stop
    do i = 1, word_count, 2
      call options%set(text_of(words(:, i)), text_of(words(:, i + 1)))
    end do
    if (job >= refine .and. job <= edit) mesh = meshes(input)
    select case (job)
    case (triangulate)
      call circum_triangulate(domains(input), mesh, options, status)
    case (generate)
      call circum_generate(domains(input), mesh, options, status)
    case (surface)
      call circum_approximate_surface(domains(input), mesh, options, status)
    case (volume)
      call circum_approximate_volume(domains(input), mesh, options, status)
    case (refine)
      call circum_refine(mesh, options, status)
    case (improve)
      call circum_improve(mesh, options, status)
    case (adapt)
      call circum_adapt(mesh, options, status)
    case (simplify)
      call circum_simplify(mesh, options, status)
    case (recombine)
      call circum_recombine(mesh, options, status)
    case (edit)
      call mesh%insert_hole(reshape([2, 1, 4, 1, 3, 2] / 4.0_dp, [2, 3]), 5, options, stat=status)
    case (inspect)
      call meshes(input)%validate(status)
      call look_at(sum, meshes(input), text_of(path))
    end select
    if (c_associated(mesh%handle)) call look_at(sum, mesh, text_of(path))
    call mesh%destroy()
    call options%destroy()
  end function

end module
