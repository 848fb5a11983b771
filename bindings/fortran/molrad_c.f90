! The functions of molrad.h as they are, and the passing of texts and errors. Programs use the
! module molrad.
module molrad_c
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit
  implicit none

  type, bind(c) :: c_error
    integer(c_int) :: status
    character(kind=c_char) :: message(1024)
  end type

  ! Why a call failed. The status is molrad_ok after one that did not.
  type :: molrad_error
    integer :: status = 0
    character(:), allocatable :: message
  end type

  interface
    type(c_ptr) function c_version() bind(c, name="molrad_version")
      import
    end function

    type(c_ptr) function c_case_create() bind(c, name="molrad_case_create")
      import
    end function

    subroutine c_case_destroy(problem) bind(c, name="molrad_case_destroy")
      import
      type(c_ptr), value :: problem
    end subroutine

    integer(c_int) function c_case_load(problem, path, error) bind(c, name="molrad_case_load")
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: path(*)
      type(c_error), intent(out) :: error
    end function

    integer(c_int) function c_case_parse(problem, text, name, error) &
        bind(c, name="molrad_case_parse")
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: text(*), name(*)
      type(c_error), intent(out) :: error
    end function

    integer(c_int) function c_case_set(problem, key, text, error) bind(c, name="molrad_case_set")
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: key(*), text(*)
      type(c_error), intent(out) :: error
    end function

    integer(c_int) function c_case_set_index_base(problem, base, error) &
        bind(c, name="molrad_case_set_index_base")
      import
      type(c_ptr), value :: problem
      integer(c_int), value :: base
      type(c_error), intent(out) :: error
    end function

    integer(c_int) function c_case_set_grid(problem, form, a, na, b, nb, c, nc, error) &
        bind(c, name="molrad_case_set_grid")
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: form(*)
      real(c_double), intent(in) :: a(*), b(*), c(*)
      integer(c_size_t), value :: na, nb, nc
      type(c_error), intent(out) :: error
    end function

    integer(c_int) function c_case_set_vertices(problem, points, axes, n, error) &
        bind(c, name="molrad_case_set_vertices")
      import
      type(c_ptr), value :: problem
      real(c_double), intent(in) :: points(*)
      integer(c_size_t), value :: axes, n
      type(c_error), intent(out) :: error
    end function

    integer(c_int) function c_case_add_cells(problem, corners, each, n, error) &
        bind(c, name="molrad_case_add_cells")
      import
      type(c_ptr), value :: problem
      integer(c_int), intent(in) :: corners(*)
      integer(c_size_t), value :: each, n
      type(c_error), intent(out) :: error
    end function

    integer(c_int) function c_case_add_faces(problem, wall, corners, each, n, error) &
        bind(c, name="molrad_case_add_faces")
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: wall(*)
      integer(c_int), intent(in) :: corners(*)
      integer(c_size_t), value :: each, n
      type(c_error), intent(out) :: error
    end function

    integer(c_int) function c_case_set_faces(problem, counts, corners, owner, n, neighbour, inner, &
                                             error) bind(c, name="molrad_case_set_faces")
      import
      type(c_ptr), value :: problem
      integer(c_int), intent(in) :: counts(*), corners(*), owner(*), neighbour(*)
      integer(c_size_t), value :: n, inner
      type(c_error), intent(out) :: error
    end function

    integer(c_int) function c_case_name_faces(problem, wall, faces, n, error) &
        bind(c, name="molrad_case_name_faces")
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: wall(*)
      integer(c_int), intent(in) :: faces(*)
      integer(c_size_t), value :: n
      type(c_error), intent(out) :: error
    end function

    integer(c_int) function c_case_name_face_range(problem, wall, first, n, error) &
        bind(c, name="molrad_case_name_face_range")
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: wall(*)
      integer(c_int), value :: first
      integer(c_size_t), value :: n
      type(c_error), intent(out) :: error
    end function

    integer(c_int) function c_case_share_faces(problem, rank, faces, n, error) &
        bind(c, name="molrad_case_share_faces")
      import
      type(c_ptr), value :: problem
      integer(c_int), value :: rank
      integer(c_int), intent(in) :: faces(*)
      integer(c_size_t), value :: n
      type(c_error), intent(out) :: error
    end function

    integer(c_int) function c_case_share_face_range(problem, rank, first, n, error) &
        bind(c, name="molrad_case_share_face_range")
      import
      type(c_ptr), value :: problem
      integer(c_int), value :: rank, first
      integer(c_size_t), value :: n
      type(c_error), intent(out) :: error
    end function

    subroutine c_case_use_workers(problem, enabled) bind(c, name="molrad_case_use_workers")
      import
      type(c_ptr), value :: problem
      integer(c_int), value :: enabled
    end subroutine

    subroutine c_case_set_progress(problem, callback, context) &
        bind(c, name="molrad_case_set_progress")
      import
      type(c_ptr), value :: problem, context
      type(c_funptr), value :: callback
    end subroutine

    subroutine c_case_set_log(problem, callback, context) &
        bind(c, name="molrad_case_set_log")
      import
      type(c_ptr), value :: problem, context
      type(c_funptr), value :: callback
    end subroutine

    integer(c_int) function c_case_set_communicator(problem, communicator, error) &
        bind(c, name="molrad_case_set_communicator")
      import
      type(c_ptr), value :: problem
      integer(c_int), value :: communicator
      type(c_error), intent(out) :: error
    end function

    integer(c_int) function c_case_vary(problem, key, values, error) &
        bind(c, name="molrad_case_vary")
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: key(*), values(*)
      type(c_error), intent(out) :: error
    end function

    integer(c_int) function c_solve(problem, outcome, error) bind(c, name="molrad_solve")
      import
      type(c_ptr), value :: problem
      type(c_ptr), intent(out) :: outcome
      type(c_error), intent(out) :: error
    end function

    integer(c_int) function c_solve_to_accuracy(problem, accuracy, outcome, error) &
        bind(c, name="molrad_solve_to_accuracy")
      import
      type(c_ptr), value :: problem
      real(c_double), value :: accuracy
      type(c_ptr), intent(out) :: outcome
      type(c_error), intent(out) :: error
    end function

    integer(c_int) function c_check(problem, outcome, error) bind(c, name="molrad_check")
      import
      type(c_ptr), value :: problem
      type(c_ptr), intent(out) :: outcome
      type(c_error), intent(out) :: error
    end function

    integer(c_int) function c_sensitivity(problem, outcome, error) &
        bind(c, name="molrad_sensitivity")
      import
      type(c_ptr), value :: problem
      type(c_ptr), intent(out) :: outcome
      type(c_error), intent(out) :: error
    end function

    subroutine c_result_destroy(outcome) bind(c, name="molrad_result_destroy")
      import
      type(c_ptr), value :: outcome
    end subroutine

    type(c_ptr) function c_result_text(outcome) bind(c, name="molrad_result_text")
      import
      type(c_ptr), value :: outcome
    end function

    type(c_ptr) function c_result_json(outcome) bind(c, name="molrad_result_json")
      import
      type(c_ptr), value :: outcome
    end function

    integer(c_int) function c_result_number(outcome, name, number, error) &
        bind(c, name="molrad_result_number")
      import
      type(c_ptr), value :: outcome
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(inout) :: number
      type(c_error), intent(out) :: error
    end function

    type(c_ptr) function c_result_warning(outcome, place) bind(c, name="molrad_result_warning")
      import
      type(c_ptr), value :: outcome
      integer(c_size_t), value :: place
    end function

    integer(c_int) function c_result_field(outcome, name, values, n, error) &
        bind(c, name="molrad_result_field")
      import
      type(c_ptr), value :: outcome
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), intent(out) :: values
      integer(c_size_t), intent(inout) :: n
      type(c_error), intent(out) :: error
    end function

    integer(c_int) function c_result_wall_field(outcome, name, values, n, error) &
        bind(c, name="molrad_result_wall_field")
      import
      type(c_ptr), value :: outcome
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), intent(out) :: values
      integer(c_size_t), intent(inout) :: n
      type(c_error), intent(out) :: error
    end function

    integer(c_int) function c_result_history(outcome, name, values, n, error) &
        bind(c, name="molrad_result_history")
      import
      type(c_ptr), value :: outcome
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), intent(out) :: values
      integer(c_size_t), intent(inout) :: n
      type(c_error), intent(out) :: error
    end function

    type(c_ptr) function c_result_wall_of_face(outcome, face) &
        bind(c, name="molrad_result_wall_of_face")
      import
      type(c_ptr), value :: outcome
      integer(c_size_t), value :: face
    end function

    type(c_ptr) function c_result_column_name(outcome, table, column) &
        bind(c, name="molrad_result_column_name")
      import
      type(c_ptr), value :: outcome
      character(kind=c_char), intent(in) :: table(*)
      integer(c_size_t), value :: column
    end function

    integer(c_int) function c_result_column(outcome, table, name, values, n, error) &
        bind(c, name="molrad_result_column")
      import
      type(c_ptr), value :: outcome
      character(kind=c_char), intent(in) :: table(*), name(*)
      type(c_ptr), intent(out) :: values
      integer(c_size_t), intent(inout) :: n
      type(c_error), intent(out) :: error
    end function

    type(c_ptr) function c_result_row_label(outcome, table, row) &
        bind(c, name="molrad_result_row_label")
      import
      type(c_ptr), value :: outcome
      character(kind=c_char), intent(in) :: table(*)
      integer(c_size_t), value :: row
    end function

    integer(c_int) function c_result_html(outcome, text, error) bind(c, name="molrad_result_html")
      import
      type(c_ptr), value :: outcome
      type(c_ptr), intent(out) :: text
      type(c_error), intent(out) :: error
    end function

    integer(c_int) function c_study_html(study, text, error) bind(c, name="molrad_study_html")
      import
      type(c_ptr), value :: study
      type(c_ptr), intent(out) :: text
      type(c_error), intent(out) :: error
    end function

    subroutine c_text_destroy(text) bind(c, name="molrad_text_destroy")
      import
      type(c_ptr), value :: text
    end subroutine

    integer(c_int) function c_result_write(outcome, folder, error) &
        bind(c, name="molrad_result_write")
      import
      type(c_ptr), value :: outcome
      character(kind=c_char), intent(in) :: folder(*)
      type(c_error), intent(out) :: error
    end function

    integer(c_int) function c_case_check_folder(problem, folder, error) &
        bind(c, name="molrad_case_check_folder")
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: folder(*)
      type(c_error), intent(out) :: error
    end function

    integer(c_int) function c_solver_create(problem, solver, error) &
        bind(c, name="molrad_solver_create")
      import
      type(c_ptr), value :: problem
      type(c_ptr), intent(out) :: solver
      type(c_error), intent(out) :: error
    end function

    subroutine c_solver_destroy(solver) bind(c, name="molrad_solver_destroy")
      import
      type(c_ptr), value :: solver
    end subroutine

    integer(c_size_t) function c_solver_count(solver, location) bind(c, name="molrad_solver_count")
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: location
    end function

    type(c_ptr) function c_solver_wall_of_face(solver, face) &
        bind(c, name="molrad_solver_wall_of_face")
      import
      type(c_ptr), value :: solver
      integer(c_size_t), value :: face
    end function

    integer(c_int) function c_solver_set(solver, location, name, values, n, error) &
        bind(c, name="molrad_solver_set")
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: location
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(in) :: values(*)
      integer(c_size_t), value :: n
      type(c_error), intent(out) :: error
    end function

    integer(c_int) function c_solver_solve(solver, error) bind(c, name="molrad_solver_solve")
      import
      type(c_ptr), value :: solver
      type(c_error), intent(out) :: error
    end function

    integer(c_int) function c_solver_get(solver, location, name, values, n, error) &
        bind(c, name="molrad_solver_get")
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: location
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(inout) :: values(*)
      integer(c_size_t), value :: n
      type(c_error), intent(out) :: error
    end function

    type(c_ptr) function c_solver_result(solver) bind(c, name="molrad_solver_result")
      import
      type(c_ptr), value :: solver
    end function

    integer(c_int) function c_study_run(problem, folder, study, error) &
        bind(c, name="molrad_study_run")
      import
      type(c_ptr), value :: problem, folder
      type(c_ptr), intent(out) :: study
      type(c_error), intent(out) :: error
    end function

    subroutine c_study_destroy(study) bind(c, name="molrad_study_destroy")
      import
      type(c_ptr), value :: study
    end subroutine

    type(c_ptr) function c_study_text(study) bind(c, name="molrad_study_text")
      import
      type(c_ptr), value :: study
    end function

    type(c_ptr) function c_study_json(study) bind(c, name="molrad_study_json")
      import
      type(c_ptr), value :: study
    end function

    integer(c_size_t) function c_study_run_count(study) bind(c, name="molrad_study_run_count")
      import
      type(c_ptr), value :: study
    end function

    type(c_ptr) function c_study_result(study, run) bind(c, name="molrad_study_result")
      import
      type(c_ptr), value :: study
      integer(c_size_t), value :: run
    end function

    integer(c_int) function c_gas_create(state, gas, error) bind(c, name="molrad_gas_create")
      import
      type(c_ptr), value :: state
      type(c_ptr), intent(out) :: gas
      type(c_error), intent(out) :: error
    end function

    subroutine c_gas_destroy(gas) bind(c, name="molrad_gas_destroy")
      import
      type(c_ptr), value :: gas
    end subroutine

    real(c_double) function c_gas_emissivity(gas) bind(c, name="molrad_gas_emissivity")
      import
      type(c_ptr), value :: gas
    end function

    real(c_double) function c_gas_planck_mean(gas) bind(c, name="molrad_gas_planck_mean")
      import
      type(c_ptr), value :: gas
    end function

    integer(c_size_t) function c_gas_gray_gases(gas, absorption, weights) &
        bind(c, name="molrad_gas_gray_gases")
      import
      type(c_ptr), value :: gas
      type(c_ptr), intent(out) :: absorption, weights
    end function

    type(c_ptr) function c_gas_warning(gas, place) bind(c, name="molrad_gas_warning")
      import
      type(c_ptr), value :: gas
      integer(c_size_t), value :: place
    end function

    integer(c_size_t) function c_length(text) bind(c, name="strlen")
      import
      type(c_ptr), value :: text
    end function
  end interface

contains

  pure function c_text(text)
    character(*), intent(in) :: text
    character(len_trim(text) + 1, c_char) :: c_text
    c_text = trim(text) // c_null_char
  end function

  pure function joined(characters) result(text)
    character(kind=c_char), intent(in) :: characters(:)
    character(size(characters)) :: text
    text = transfer(characters, text)
  end function

  ! Empty for a null pointer.
  function text_at(address) result(text)
    type(c_ptr), intent(in) :: address
    character(:), allocatable :: text
    character(kind=c_char), pointer :: characters(:)
    text = ""
    if (.not. c_associated(address)) return
    call c_f_pointer(address, characters, [c_length(address)])
    if (size(characters) > 0) text = joined(characters)
  end function

  subroutine copy_array(address, n, values)
    type(c_ptr), intent(in) :: address
    integer(c_size_t), intent(in) :: n
    real(c_double), allocatable, intent(out) :: values(:)
    real(c_double), pointer :: original(:)
    allocate(values(n))
    if (n == 0) return
    call c_f_pointer(address, original, [n])
    values(:) = original
  end subroutine

  ! As with stat=, a failure ends the program unless the caller takes the error.
  subroutine refuse(message, error)
    character(*), intent(in) :: message
    type(molrad_error), intent(out), optional :: error
    integer(c_int), parameter :: input_error = 2
    character(1024, c_char) :: text
    text = message//c_null_char
    call settle(input_error, c_error(input_error, transfer(text, c_null_char, len(text))), error)
  end subroutine

  subroutine settle(status, failure, error)
    integer(c_int), intent(in) :: status
    type(c_error), intent(in) :: failure
    type(molrad_error), intent(out), optional :: error
    character(:), allocatable :: message
    message = ""
    if (status /= 0) message = joined(failure%message)
    if (status /= 0) message = message(:index(message, c_null_char) - 1)
    if (present(error)) then
      error%status = status
      error%message = message
    else if (status /= 0) then
      write (error_unit, "(2a)") "molrad: ", message
      error stop 1
    end if
  end subroutine

end module
