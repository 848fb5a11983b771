! Thermal radiation in combustion gases: molrad.h for Fortran 2008.
! SPDX-License-Identifier: GPL-3.0-or-later
!
! molrad.h states each call's contract; molrad_solver_set(solver, ...) is call solver%set(...) here.
! Everything counts from 1. A call that fails ends the program with its message, unless it is given
! the optional `error`. Assignment copies a handle, not what it holds: destroy each once.
module molrad
  use molrad_c
  implicit none
  private

  public :: molrad_error, molrad_log, molrad_progress, molrad_version

  integer, parameter, public :: molrad_ok = 0, molrad_esystem = 1, molrad_einput = 2, &
                                molrad_econvergence = 3, molrad_ecancelled = 4
  integer(c_int), parameter, public :: molrad_cells = 0, molrad_vertices = 1, molrad_faces = 2

  abstract interface
    ! Anything but 0 cancels.
    integer(c_int) function molrad_progress(context, fraction) bind(c)
      import
      type(c_ptr), value :: context
      real(c_double), value :: fraction
    end function

    ! The line ends with c_null_char.
    subroutine molrad_log(context, line) bind(c)
      import
      type(c_ptr), value :: context
      character(kind=c_char), intent(in) :: line(*)
    end subroutine
  end interface

  type, public :: molrad_case
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: load => case_load
    procedure :: parse => case_parse
    procedure :: check_folder => case_check_folder
    procedure :: set_index_base => case_set_index_base
    procedure :: set_grid => case_set_grid
    procedure :: set_vertices => case_set_vertices
    procedure :: add_cells => case_add_cells
    procedure :: add_faces => case_add_faces
    procedure :: set_faces => case_set_faces
    procedure :: name_faces => case_name_faces
    procedure :: name_face_range => case_name_face_range
    procedure :: share_faces => case_share_faces
    procedure :: share_face_range => case_share_face_range
    procedure :: set_progress => case_set_progress
    procedure :: set_log => case_set_log
    procedure :: set_communicator => case_set_communicator
    procedure :: use_workers => case_use_workers
    procedure :: vary => case_vary
    procedure :: solve => case_solve
    procedure :: check => case_check
    procedure :: sensitivity => case_sensitivity
    procedure :: destroy => case_destroy
    procedure, private :: case_set_text, case_set_real, case_set_integer
    generic :: set => case_set_text, case_set_real, case_set_integer
  end type

  type, public :: molrad_result
    private
    type(c_ptr) :: handle = c_null_ptr
    logical :: owned = .false. ! as opposed to a solver's or a study's
  contains
    procedure :: text => result_text
    procedure :: json => result_json
    procedure :: number => result_number
    procedure :: warning => result_warning
    procedure :: field => result_field
    procedure :: wall_field => result_wall_field
    procedure :: history => result_history
    procedure :: wall_of_face => result_wall_of_face
    procedure :: column_name => result_column_name
    procedure :: column => result_column
    procedure :: row_label => result_row_label
    procedure :: html => result_html
    procedure :: write => result_write
    procedure :: destroy => result_destroy
  end type

  ! A field is an array of rank 1, 2 or 3, in Fortran's order of elements.
  type, public :: molrad_solver
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: create => solver_create
    procedure :: count => solver_count
    procedure :: wall_of_face => solver_wall_of_face
    procedure :: solve => solver_solve
    procedure :: result => solver_result
    procedure :: destroy => solver_destroy
    procedure, private :: solver_set_1, solver_set_2, solver_set_3
    generic :: set => solver_set_1, solver_set_2, solver_set_3
    procedure, private :: solver_get_1, solver_get_2, solver_get_3
    generic :: get => solver_get_1, solver_get_2, solver_get_3
  end type

  type, public :: molrad_study
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: run => study_run
    procedure :: text => study_text
    procedure :: json => study_json
    procedure :: html => study_html
    procedure :: run_count => study_run_count
    procedure :: result => study_result
    procedure :: destroy => study_destroy
  end type

  type, public :: molrad_gas
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: create => gas_create
    procedure :: emissivity => gas_emissivity
    procedure :: planck_mean => gas_planck_mean
    procedure :: gray_gases => gas_gray_gases
    procedure :: warning => gas_warning
    procedure :: destroy => gas_destroy
  end type

contains

  function molrad_version() result(text)
    character(:), allocatable :: text
    text = text_at(c_version())
  end function

  ! A case is made when it is first changed.
  type(c_ptr) function opened(self)
    class(molrad_case), intent(inout) :: self
    type(c_error) :: failure
    if (.not. c_associated(self%handle)) then
      self%handle = c_case_create()
      if (c_case_set_index_base(self%handle, 1_c_int, failure) /= molrad_ok) call self%destroy()
    end if
    opened = self%handle
  end function

  subroutine case_destroy(self)
    class(molrad_case), intent(inout) :: self
    call c_case_destroy(self%handle)
    self%handle = c_null_ptr
  end subroutine

  subroutine case_load(self, path, error)
    class(molrad_case), intent(inout) :: self
    character(*), intent(in) :: path
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    status = c_case_load(opened(self), c_text(path), failure)
    call settle(status, failure, error)
  end subroutine

  subroutine case_check_folder(self, folder, error)
    class(molrad_case), intent(inout) :: self
    character(*), intent(in) :: folder
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    status = c_case_check_folder(opened(self), c_text(folder), failure)
    call settle(status, failure, error)
  end subroutine

  subroutine case_parse(self, text, error)
    class(molrad_case), intent(inout) :: self
    character(*), intent(in) :: text
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    status = c_case_parse(opened(self), c_text(text), c_text("case"), failure)
    call settle(status, failure, error)
  end subroutine

  subroutine case_set_text(self, key, value, error)
    class(molrad_case), intent(inout) :: self
    character(*), intent(in) :: key, value
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    status = c_case_set(opened(self), c_text(key), c_text(value), failure)
    call settle(status, failure, error)
  end subroutine

  subroutine case_set_real(self, key, value, error)
    class(molrad_case), intent(inout) :: self
    character(*), intent(in) :: key
    real(c_double), intent(in) :: value
    type(molrad_error), intent(out), optional :: error
    character(32) :: text
    write (text, "(es25.17e3)") value
    call case_set_text(self, key, adjustl(text), error)
  end subroutine

  subroutine case_set_integer(self, key, value, error)
    class(molrad_case), intent(inout) :: self
    character(*), intent(in) :: key
    integer, intent(in) :: value
    type(molrad_error), intent(out), optional :: error
    character(32) :: text
    write (text, "(i0)") value
    call case_set_text(self, key, adjustl(text), error)
  end subroutine

  ! For corners and in messages; 1 unless this is called.
  subroutine case_set_index_base(self, base, error)
    class(molrad_case), intent(inout) :: self
    integer, intent(in) :: base
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    status = c_case_set_index_base(opened(self), int(base, c_int), failure)
    call settle(status, failure, error)
  end subroutine

  subroutine case_set_grid(self, shape, first, second, third, error)
    class(molrad_case), intent(inout) :: self
    character(*), intent(in) :: shape
    real(c_double), intent(in) :: first(:)
    real(c_double), intent(in), optional :: second(:), third(:)
    type(molrad_error), intent(out), optional :: error
    real(c_double), allocatable :: b(:), c(:)
    type(c_error) :: failure
    integer(c_int) :: status
    allocate(b(0), c(0))
    if (present(second)) b = second
    if (present(third)) c = third
    status = c_case_set_grid(opened(self), c_text(shape), first, size(first, kind=c_size_t), &
                             b, size(b, kind=c_size_t), c, size(c, kind=c_size_t), failure)
    call settle(status, failure, error)
  end subroutine

  subroutine case_set_vertices(self, coordinates, error)
    class(molrad_case), intent(inout) :: self
    real(c_double), intent(in) :: coordinates(:, :) ! (coordinate, vertex)
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    status = c_case_set_vertices(opened(self), coordinates, size(coordinates, 1, c_size_t), &
                                 size(coordinates, 2, c_size_t), failure)
    call settle(status, failure, error)
  end subroutine

  subroutine case_add_cells(self, corners, error)
    class(molrad_case), intent(inout) :: self
    integer(c_int), intent(in) :: corners(:, :) ! (corner, cell)
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    status = c_case_add_cells(opened(self), corners, size(corners, 1, c_size_t), &
                              size(corners, 2, c_size_t), failure)
    call settle(status, failure, error)
  end subroutine

  subroutine case_add_faces(self, wall, corners, error)
    class(molrad_case), intent(inout) :: self
    character(*), intent(in) :: wall
    integer(c_int), intent(in) :: corners(:, :) ! (corner, face)
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    status = c_case_add_faces(opened(self), c_text(wall), corners, size(corners, 1, c_size_t), &
                              size(corners, 2, c_size_t), failure)
    call settle(status, failure, error)
  end subroutine

  subroutine case_set_faces(self, corner_counts, corners, owner, neighbour, error)
    class(molrad_case), intent(inout) :: self
    integer(c_int), intent(in) :: corner_counts(:), corners(:), owner(:), neighbour(:)
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    if (size(owner) /= size(corner_counts) .or. &
        size(corners, kind=c_size_t) /= sum(int(corner_counts, c_size_t))) then
      call refuse("expected an owner for each face, and as many corners as their counts add up to", &
                  error)
      return
    end if
    status = c_case_set_faces(opened(self), corner_counts, corners, owner, size(owner, 1, c_size_t), &
                              neighbour, size(neighbour, 1, c_size_t), failure)
    call settle(status, failure, error)
  end subroutine

  subroutine case_name_faces(self, wall, faces, error)
    class(molrad_case), intent(inout) :: self
    character(*), intent(in) :: wall
    integer(c_int), intent(in) :: faces(:)
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    status = c_case_name_faces(opened(self), c_text(wall), faces, size(faces, 1, c_size_t), failure)
    call settle(status, failure, error)
  end subroutine

  subroutine case_name_face_range(self, wall, first, count, error)
    class(molrad_case), intent(inout) :: self
    character(*), intent(in) :: wall
    integer(c_int), intent(in) :: first, count
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    status = c_case_name_face_range(opened(self), c_text(wall), first, int(count, c_size_t), failure)
    call settle(status, failure, error)
  end subroutine

  subroutine case_share_faces(self, rank, faces, error)
    class(molrad_case), intent(inout) :: self
    integer(c_int), intent(in) :: rank, faces(:)
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    status = c_case_share_faces(opened(self), rank, faces, size(faces, 1, c_size_t), failure)
    call settle(status, failure, error)
  end subroutine

  subroutine case_share_face_range(self, rank, first, count, error)
    class(molrad_case), intent(inout) :: self
    integer(c_int), intent(in) :: rank, first, count
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    status = c_case_share_face_range(opened(self), rank, first, int(count, c_size_t), failure)
    call settle(status, failure, error)
  end subroutine

  subroutine case_set_progress(self, callback, context)
    class(molrad_case), intent(inout) :: self
    procedure(molrad_progress), optional :: callback
    type(c_ptr), intent(in), optional :: context
    type(c_funptr) :: address
    type(c_ptr) :: passed
    address = c_null_funptr
    passed = c_null_ptr
    if (present(callback)) address = c_funloc(callback)
    if (present(context)) passed = context
    call c_case_set_progress(opened(self), address, passed)
  end subroutine

  subroutine case_set_log(self, callback, context)
    class(molrad_case), intent(inout) :: self
    procedure(molrad_log), optional :: callback
    type(c_ptr), intent(in), optional :: context
    type(c_funptr) :: address
    type(c_ptr) :: passed
    address = c_null_funptr
    passed = c_null_ptr
    if (present(callback)) address = c_funloc(callback)
    if (present(context)) passed = context
    call c_case_set_log(opened(self), address, passed)
  end subroutine

  subroutine case_set_communicator(self, communicator, error)
    class(molrad_case), intent(inout) :: self
    integer, intent(in) :: communicator ! with mpi_f08, its MPI_VAL
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    status = c_case_set_communicator(opened(self), int(communicator, c_int), failure)
    call settle(status, failure, error)
  end subroutine

  subroutine case_use_workers(self, enabled)
    class(molrad_case), intent(inout) :: self
    logical, intent(in) :: enabled
    call c_case_use_workers(opened(self), merge(1_c_int, 0_c_int, enabled))
  end subroutine

  subroutine case_vary(self, key, values, error)
    class(molrad_case), intent(inout) :: self
    character(*), intent(in) :: key, values
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    status = c_case_vary(opened(self), c_text(key), c_text(values), failure)
    call settle(status, failure, error)
  end subroutine

  subroutine case_solve(self, outcome, accuracy, error)
    class(molrad_case), intent(in) :: self
    type(molrad_result), intent(inout) :: outcome
    real(c_double), intent(in), optional :: accuracy
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    call outcome%destroy()
    outcome%owned = .true.
    if (present(accuracy)) then
      status = c_solve_to_accuracy(self%handle, accuracy, outcome%handle, failure)
    else
      status = c_solve(self%handle, outcome%handle, failure)
    end if
    call settle(status, failure, error)
  end subroutine

  subroutine make_result(solver, problem, outcome, error)
    procedure(c_check) :: solver
    class(molrad_case), intent(in) :: problem
    type(molrad_result), intent(inout) :: outcome
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    call outcome%destroy()
    outcome%owned = .true.
    status = solver(problem%handle, outcome%handle, failure)
    call settle(status, failure, error)
  end subroutine

  subroutine case_check(self, outcome, error)
    class(molrad_case), intent(in) :: self
    type(molrad_result), intent(inout) :: outcome
    type(molrad_error), intent(out), optional :: error
    call make_result(c_check, self, outcome, error)
  end subroutine

  subroutine case_sensitivity(self, outcome, error)
    class(molrad_case), intent(in) :: self
    type(molrad_result), intent(inout) :: outcome
    type(molrad_error), intent(out), optional :: error
    call make_result(c_sensitivity, self, outcome, error)
  end subroutine

  subroutine result_destroy(self)
    class(molrad_result), intent(inout) :: self
    if (self%owned) call c_result_destroy(self%handle)
    self%handle = c_null_ptr
    self%owned = .false.
  end subroutine

  function result_text(self) result(text)
    class(molrad_result), intent(in) :: self
    character(:), allocatable :: text
    text = text_at(c_result_text(self%handle))
  end function

  function result_json(self) result(text)
    class(molrad_result), intent(in) :: self
    character(:), allocatable :: text
    text = text_at(c_result_json(self%handle))
  end function

  ! Empty past the last one.
  function result_warning(self, number) result(text)
    class(molrad_result), intent(in) :: self
    integer, intent(in) :: number
    character(:), allocatable :: text
    text = text_at(c_result_warning(self%handle, int(number - 1, c_size_t)))
  end function

  function result_wall_of_face(self, face) result(text)
    class(molrad_result), intent(in) :: self
    integer, intent(in) :: face
    character(:), allocatable :: text
    text = text_at(c_result_wall_of_face(self%handle, int(face - 1, c_size_t)))
  end function

  real(c_double) function result_number(self, name, error) result(number)
    class(molrad_result), intent(in) :: self
    character(*), intent(in) :: name
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    number = 0
    status = c_result_number(self%handle, c_text(name), number, failure)
    call settle(status, failure, error)
  end function

  subroutine read_column(getter, self, name, values, error)
    procedure(c_result_field) :: getter
    class(molrad_result), intent(in) :: self
    character(*), intent(in) :: name
    real(c_double), allocatable, intent(out) :: values(:)
    type(molrad_error), intent(out), optional :: error
    type(c_ptr) :: address
    integer(c_size_t) :: n
    type(c_error) :: failure
    integer(c_int) :: status
    n = 0
    status = getter(self%handle, c_text(name), address, n, failure)
    call settle(status, failure, error)
    call copy_array(address, n, values)
  end subroutine

  subroutine result_field(self, name, values, error)
    class(molrad_result), intent(in) :: self
    character(*), intent(in) :: name
    real(c_double), allocatable, intent(out) :: values(:)
    type(molrad_error), intent(out), optional :: error
    call read_column(c_result_field, self, name, values, error)
  end subroutine

  subroutine result_wall_field(self, name, values, error)
    class(molrad_result), intent(in) :: self
    character(*), intent(in) :: name
    real(c_double), allocatable, intent(out) :: values(:)
    type(molrad_error), intent(out), optional :: error
    call read_column(c_result_wall_field, self, name, values, error)
  end subroutine

  subroutine result_history(self, name, values, error)
    class(molrad_result), intent(in) :: self
    character(*), intent(in) :: name
    real(c_double), allocatable, intent(out) :: values(:)
    type(molrad_error), intent(out), optional :: error
    call read_column(c_result_history, self, name, values, error)
  end subroutine

  ! Empty past the last one.
  function result_column_name(self, table, number) result(text)
    class(molrad_result), intent(in) :: self
    character(*), intent(in) :: table
    integer, intent(in) :: number
    character(:), allocatable :: text
    text = text_at(c_result_column_name(self%handle, c_text(table), int(number - 1, c_size_t)))
  end function

  subroutine result_column(self, table, name, values, error)
    class(molrad_result), intent(in) :: self
    character(*), intent(in) :: table, name
    real(c_double), allocatable, intent(out) :: values(:)
    type(molrad_error), intent(out), optional :: error
    type(c_ptr) :: address
    integer(c_size_t) :: n
    type(c_error) :: failure
    integer(c_int) :: status
    n = 0
    status = c_result_column(self%handle, c_text(table), c_text(name), address, n, failure)
    call settle(status, failure, error)
    call copy_array(address, n, values)
  end subroutine

  function result_row_label(self, table, row) result(text)
    class(molrad_result), intent(in) :: self
    character(*), intent(in) :: table
    integer, intent(in) :: row
    character(:), allocatable :: text
    text = text_at(c_result_row_label(self%handle, c_text(table), int(row - 1, c_size_t)))
  end function

  subroutine read_html(writer, handle, text, error)
    procedure(c_result_html) :: writer
    type(c_ptr), intent(in) :: handle
    character(:), allocatable, intent(out) :: text
    type(molrad_error), intent(out), optional :: error
    type(c_ptr) :: address
    type(c_error) :: failure
    integer(c_int) :: status
    status = writer(handle, address, failure)
    call settle(status, failure, error)
    text = text_at(address)
    call c_text_destroy(address)
  end subroutine

  subroutine result_html(self, text, error)
    class(molrad_result), intent(in) :: self
    character(:), allocatable, intent(out) :: text
    type(molrad_error), intent(out), optional :: error
    call read_html(c_result_html, self%handle, text, error)
  end subroutine

  subroutine result_write(self, folder, error)
    class(molrad_result), intent(in) :: self
    character(*), intent(in) :: folder
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    status = c_result_write(self%handle, c_text(folder), failure)
    call settle(status, failure, error)
  end subroutine

  subroutine solver_create(self, problem, error)
    class(molrad_solver), intent(inout) :: self
    type(molrad_case), intent(in) :: problem
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    call self%destroy()
    status = c_solver_create(problem%handle, self%handle, failure)
    call settle(status, failure, error)
  end subroutine

  subroutine solver_destroy(self)
    class(molrad_solver), intent(inout) :: self
    call c_solver_destroy(self%handle)
    self%handle = c_null_ptr
  end subroutine

  integer function solver_count(self, location)
    class(molrad_solver), intent(in) :: self
    integer(c_int), intent(in) :: location
    solver_count = int(c_solver_count(self%handle, location))
  end function

  function solver_wall_of_face(self, face) result(text)
    class(molrad_solver), intent(in) :: self
    integer, intent(in) :: face
    character(:), allocatable :: text
    text = text_at(c_solver_wall_of_face(self%handle, int(face - 1, c_size_t)))
  end function

  ! "H2O" is a mole fraction, and "Y_H2O" a mass fraction; molrad.h lists the fields.
  subroutine solver_set_1(self, location, name, values, error)
    class(molrad_solver), intent(inout) :: self
    integer(c_int), intent(in) :: location
    character(*), intent(in) :: name
    real(c_double), intent(in) :: values(:)
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    status = c_solver_set(self%handle, location, c_text(name), values, &
                          size(values, kind=c_size_t), failure)
    call settle(status, failure, error)
  end subroutine

  subroutine solver_set_2(self, location, name, values, error)
    class(molrad_solver), intent(inout) :: self
    integer(c_int), intent(in) :: location
    character(*), intent(in) :: name
    real(c_double), intent(in) :: values(:, :)
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    status = c_solver_set(self%handle, location, c_text(name), values, &
                          size(values, kind=c_size_t), failure)
    call settle(status, failure, error)
  end subroutine

  subroutine solver_set_3(self, location, name, values, error)
    class(molrad_solver), intent(inout) :: self
    integer(c_int), intent(in) :: location
    character(*), intent(in) :: name
    real(c_double), intent(in) :: values(:, :, :)
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    status = c_solver_set(self%handle, location, c_text(name), values, &
                          size(values, kind=c_size_t), failure)
    call settle(status, failure, error)
  end subroutine

  subroutine solver_get_1(self, location, name, values, error)
    class(molrad_solver), intent(in) :: self
    integer(c_int), intent(in) :: location
    character(*), intent(in) :: name
    real(c_double), intent(inout) :: values(:)
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    status = c_solver_get(self%handle, location, c_text(name), values, &
                          size(values, kind=c_size_t), failure)
    call settle(status, failure, error)
  end subroutine

  subroutine solver_get_2(self, location, name, values, error)
    class(molrad_solver), intent(in) :: self
    integer(c_int), intent(in) :: location
    character(*), intent(in) :: name
    real(c_double), intent(inout) :: values(:, :)
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    status = c_solver_get(self%handle, location, c_text(name), values, &
                          size(values, kind=c_size_t), failure)
    call settle(status, failure, error)
  end subroutine

  subroutine solver_get_3(self, location, name, values, error)
    class(molrad_solver), intent(in) :: self
    integer(c_int), intent(in) :: location
    character(*), intent(in) :: name
    real(c_double), intent(inout) :: values(:, :, :)
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    status = c_solver_get(self%handle, location, c_text(name), values, &
                          size(values, kind=c_size_t), failure)
    call settle(status, failure, error)
  end subroutine

  subroutine solver_solve(self, error)
    class(molrad_solver), intent(inout) :: self
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    status = c_solver_solve(self%handle, failure)
    call settle(status, failure, error)
  end subroutine

  ! It lasts until the next solve.
  type(molrad_result) function solver_result(self)
    class(molrad_solver), intent(in) :: self
    solver_result%handle = c_solver_result(self%handle)
  end function

  subroutine study_run(self, problem, folder, error)
    class(molrad_study), intent(inout) :: self
    type(molrad_case), intent(in) :: problem
    character(*), intent(in), optional :: folder
    type(molrad_error), intent(out), optional :: error
    character(kind=c_char), allocatable, target :: path(:)
    type(c_ptr) :: address
    type(c_error) :: failure
    integer(c_int) :: status
    call self%destroy()
    address = c_null_ptr
    if (present(folder)) then
      allocate(path(len_trim(folder) + 1))
      path(:) = transfer(c_text(folder), path)
      address = c_loc(path)
    end if
    status = c_study_run(problem%handle, address, self%handle, failure)
    call settle(status, failure, error)
  end subroutine

  subroutine study_destroy(self)
    class(molrad_study), intent(inout) :: self
    call c_study_destroy(self%handle)
    self%handle = c_null_ptr
  end subroutine

  function study_text(self) result(text)
    class(molrad_study), intent(in) :: self
    character(:), allocatable :: text
    text = text_at(c_study_text(self%handle))
  end function

  function study_json(self) result(text)
    class(molrad_study), intent(in) :: self
    character(:), allocatable :: text
    text = text_at(c_study_json(self%handle))
  end function

  subroutine study_html(self, text, error)
    class(molrad_study), intent(in) :: self
    character(:), allocatable, intent(out) :: text
    type(molrad_error), intent(out), optional :: error
    call read_html(c_study_html, self%handle, text, error)
  end subroutine

  integer function study_run_count(self)
    class(molrad_study), intent(in) :: self
    study_run_count = int(c_study_run_count(self%handle))
  end function

  type(molrad_result) function study_result(self, run)
    class(molrad_study), intent(in) :: self
    integer, intent(in) :: run
    study_result%handle = c_study_result(self%handle, int(run - 1, c_size_t))
  end function

  subroutine gas_create(self, state, error)
    class(molrad_gas), intent(inout) :: self
    type(molrad_case), intent(in) :: state
    type(molrad_error), intent(out), optional :: error
    type(c_error) :: failure
    integer(c_int) :: status
    call self%destroy()
    status = c_gas_create(state%handle, self%handle, failure)
    call settle(status, failure, error)
  end subroutine

  subroutine gas_destroy(self)
    class(molrad_gas), intent(inout) :: self
    call c_gas_destroy(self%handle)
    self%handle = c_null_ptr
  end subroutine

  real(c_double) function gas_emissivity(self)
    class(molrad_gas), intent(in) :: self
    gas_emissivity = c_gas_emissivity(self%handle)
  end function

  real(c_double) function gas_planck_mean(self)
    class(molrad_gas), intent(in) :: self
    gas_planck_mean = c_gas_planck_mean(self%handle)
  end function

  subroutine gas_gray_gases(self, absorption, weights)
    class(molrad_gas), intent(in) :: self
    real(c_double), allocatable, intent(out) :: absorption(:), weights(:)
    type(c_ptr) :: addresses(2)
    integer(c_size_t) :: n
    n = c_gas_gray_gases(self%handle, addresses(1), addresses(2))
    call copy_array(addresses(1), n, absorption)
    call copy_array(addresses(2), n, weights)
  end subroutine

  ! Empty past the last one.
  function gas_warning(self, number) result(text)
    class(molrad_gas), intent(in) :: self
    integer, intent(in) :: number
    character(:), allocatable :: text
    text = text_at(c_gas_warning(self%handle, int(number - 1, c_size_t)))
  end function

end module
