! Hands molrad a cube of hexahedra, as a flow solver would its mesh, and finds the flux from hot
! gray gas on the middle of the cold floor, for three absorption coefficients.
!
!   gfortran cube.f90 $(pkg-config --cflags --libs molrad-fortran) && ./a.out
program cube
  use, intrinsic :: iso_fortran_env, only: real64
  use molrad
  implicit none

  integer, parameter :: n = 15, middle = (n + 1) / 2 ! cells along an edge of 1 m
  real(real64), parameter :: absorptions(3) = [0.1_real64, 1.0_real64, 10.0_real64]
  type(molrad_case) :: problem
  type(molrad_solver) :: solver
  type(molrad_result) :: outcome
  real(real64), dimension(n, n, n) :: temperature, absorption, volume, div_q
  real(real64), allocatable :: flux(:)
  integer :: i

  call problem%set("walls.all.temperature", 0)
  call problem%set("solver.quadrature", "6x6")
  call give_mesh()
  call solver%create(problem)
  call problem%destroy()

  allocate(flux(solver%count(molrad_faces)))
  temperature = 1000
  call solver%set(molrad_cells, "temperature", temperature)
  call solver%get(molrad_cells, "volume", volume)
  print "(4a20)", "absorption (1/m)", "floor flux (W/m2)", "gas loss (W)", "floor power (W)"
  do i = 1, size(absorptions)
    absorption = absorptions(i)
    call solver%set(molrad_cells, "absorption", absorption)
    call solver%solve()
    call solver%get(molrad_cells, "div_q", div_q)
    call solver%get(molrad_faces, "net_flux", flux)
    outcome = solver%result()
    print "(4f20.3)", absorptions(i), flux(middle + n * (middle - 1)), sum(volume * div_q), &
      outcome%number("walls.floor.net_power")
  end do
  call solver%destroy()
  deallocate(flux)

contains

  ! The vertices round a square at level k.
  pure function square(i, j, k)
    integer, intent(in) :: i, j, k
    integer :: square(4)
    square = i + (n + 1) * (j - 1 + (n + 1) * (k - 1)) + [0, 1, n + 2, n + 1]
  end function

  ! Only the floor is named, so its faces come first and the others make up the wall "boundary".
  subroutine give_mesh()
    real(real64), allocatable :: points(:, :, :, :)
    integer, allocatable :: cells(:, :, :, :)
    integer :: i, j, k
    allocate(points(3, 0:n, 0:n, 0:n), cells(8, n, n, n))
    do concurrent (i = 0:n, j = 0:n, k = 0:n)
      points(:, i, j, k) = real([i, j, k], real64) / n
    end do
    do concurrent (i = 1:n, j = 1:n, k = 1:n)
      cells(:, i, j, k) = [square(i, j, k), square(i, j, k + 1)]
    end do
    call problem%set_vertices(reshape(points, [3, (n + 1)**3]))
    call problem%add_cells(reshape(cells, [8, n**3]))
    call problem%add_faces("floor", reshape(cells(1:4, :, :, 1), [4, n**2]))
  end subroutine

end program
