! For test_examples.py: uses the calls that cube.f90 does not, prints what they give, and ends with a
! failure that nobody takes.
module cancelling
  use, intrinsic :: iso_c_binding
  implicit none
contains
  integer(c_int) function past_limit(context, fraction) bind(c)
    type(c_ptr), value :: context
    real(c_double), value :: fraction
    real(c_double), pointer :: limit
    call c_f_pointer(context, limit)
    past_limit = merge(1, 0, fraction > limit)
  end function
end module

program fortran_host
  use cancelling
  use molrad
  implicit none
  type(molrad_case) :: problem
  type(molrad_solver) :: solver
  type(molrad_result) :: outcome
  type(molrad_study) :: study
  character(:), allocatable :: html
  type(molrad_gas) :: gas
  type(molrad_error) :: error
  real(c_double), allocatable :: values(:), weights(:)
  real(c_double), target :: limit = -1
  real(c_double) :: with_halo(0:3, 0:2) = -1
  character(4096) :: folder

  call get_command_argument(1, folder)
  call problem%parse("{medium: {temperature: 1000}, walls: {all: {temperature: 0}}}")
  call problem%set("medium.absorption", 2.0_c_double)
  call problem%set("geometry.length", "50 cm")
  call gas%create(problem)
  call gas%gray_gases(values, weights)
  print "(a, 3f12.8)", "gas:", gas%emissivity(), gas%planck_mean(), sum(values * weights)
  call gas%destroy()

  call problem%set_grid("box", [0, 1, 3] * 1.0_c_double, [0, 2] * 1.0_c_double)
  call problem%solve(outcome)
  call outcome%field("x", values)
  print "(a, *(f4.1))", "x:", values
  call outcome%wall_field("area", values)
  print "(a, *(f4.1))", "area:", values
  print "(2a)", "first wall: ", outcome%wall_of_face(1)
  call outcome%column("walls", outcome%column_name("walls", 3), values)
  call outcome%html(html)
  print "(2a, 1x, f3.1, 1x, a)", "table: ", outcome%row_label("walls", 6), values(6), html(:4)
  call outcome%write(trim(folder) // "/solve")
  call outcome%field("dvi_q", values, error)
  print "(a, 2i2)", "unknown field:", error%status, size(values)
  call outcome%destroy()

  call problem%vary("medium.temperature", "500, 1000")
  call study%run(problem, trim(folder) // "/study")
  outcome = study%result(study%run_count())
  call outcome%field("temperature", values)
  print "(a, f7.1)", "last run:", values(1)
  call study%html(html)
  print "(a, l1)", "runs shown: ", index(html, "<table>") > 0
  call study%destroy()

  call problem%set_progress(past_limit, c_loc(limit))
  call problem%check(outcome, error)
  print "(a, l2)", "cancelled:", error%status == molrad_ecancelled
  call problem%set_progress()

  call solver%create(problem)
  call solver%get(molrad_cells, "volume", with_halo(1:2, 1:1), error)
  print "(a, i2, *(f5.1))", "halo:", error%status, with_halo(:, 1)
  print "(2a)", "last wall: ", solver%wall_of_face(solver%count(molrad_faces))
  call solver%set(molrad_cells, "CH4", [0.1_c_double, 0.2_c_double], error)
  print "(a, i2)", "methane:", error%status
  call solver%set(molrad_cells, "temperature", with_halo(2:3, 1))
  print "(a)", "not reached"
end program
