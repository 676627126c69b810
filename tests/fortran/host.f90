! A Fortran program, built with -ffpe-trap, that plays the host of tests/c/hosts that its argument names.
program host
  use, intrinsic :: iso_c_binding
  implicit none
  interface
    subroutine play_host(name) bind(c)
      import :: c_char
      character(kind=c_char), intent(in) :: name(*)
    end subroutine
  end interface
  character(32) :: name
  call get_command_argument(1, name)
  call play_host(trim(name)//c_null_char)
end program
