! Meshes a torus that is given as a level set. It shows that the area of the triangles converges at second
! order, then fills the torus with tetrahedra, compares their volume, and writes torus.vtu.
module torus_shape
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use circum
  implicit none
  private
  public :: dp

  ! A tube round a circle in the plane z = 0. A plain function will do for a level set that has no data.
  type, public, extends(circum_level_field) :: ring
    real(dp) :: radius, tube_radius
  contains
    procedure :: evaluate
  end type

contains

  ! Negative inside the tube.
  subroutine evaluate(self, points, levels)
    class(ring), intent(in) :: self
    real(dp), intent(in) :: points(:, :)
    real(dp), intent(out) :: levels(:)
    levels = hypot(hypot(points(1, :), points(2, :)) - self%radius, points(3, :)) - self%tube_radius
  end subroutine

end module

program torus
  use circum
  use torus_shape
  implicit none
  real(dp), parameter :: pi = acos(-1.0_dp), radius = 1, tube_radius = 0.4_dp
  real(dp), parameter :: area = 4 * pi**2 * radius * tube_radius, volume = area * tube_radius / 2
  real(dp), parameter :: corner(3) = [1.5_dp, 1.5_dp, 0.5_dp], sizes(3) = [0.2_dp, 0.1_dp, 0.05_dp]
  type(circum_shape) :: solid
  type(circum_domain) :: domain
  type(circum_options) :: options
  type(circum_mesh) :: mesh
  integer :: i, triangles

  call solid%level_set(-corner, corner, label=1, field=ring(radius, tube_radius))
  call domain%create(3)
  call domain%add_shape(solid)
  call solid%destroy()

  ! With so loose a distance, the size alone decides how fine the mesh is.
  call options%set('distance', 0.05_dp)
  print '(a)', ' size  triangles  area error  Euler characteristic'
  do i = 1, size(sizes)
    call options%set('size', sizes(i))
    call circum_approximate_surface(domain, mesh, options)
    triangles = mesh%count(CIRCUM_TRIANGLES)
    print '(f5.2, i11, es12.2, i22)', sizes(i), triangles, abs(mesh%figure('total_area') / area - 1), &
      mesh%count(CIRCUM_POINTS) - mesh%edge_count() + triangles
  end do

  call options%set('size', 0.1_dp)
  call circum_approximate_volume(domain, mesh, options)
  print '(/, i0, 2(a, f0.4))', mesh%count(CIRCUM_TETRAHEDRA), ' tetrahedra with the volume ', &
    mesh%figure('total_volume'), ' of ', volume
  call mesh%write('torus.vtu')

  call mesh%destroy()
  call options%destroy()
  call domain%destroy()
end program
