#include "run/coupled_fields.h"

#include "field/cell_average.h"
#include "io/case/wall_keys.h"

#include <string.h>

static const struct {
  const char *one, *many, *size;
} words[LOCATIONS] = {[MOLRAD_CELLS] = {"cell", "cells", "volume"},
                      [MOLRAD_VERTICES] = {"vertex", "vertices", "volume"},
                      [MOLRAD_FACES] = {"face", "faces", "area"}};

/* The first two of enum wall_field. */
static const char *const wall_fields[] = {"temperature", "emissivity", NULL};
static const char *const wall_keys[] = {"walls.NAME.temperature", "walls.NAME.emissivity"};

static bool
check_location(molrad_location location, molrad_error *error)
{
  return (size_t)location < LOCATIONS ||
         fail(error, MOLRAD_EINPUT,
              "%d is no location; expected the cells, the vertices or the faces", (int)location);
}

/* Finds the name among those that can be set or read, as `verb` says, and checks the count. */
static bool
check_request(const molrad_solver *solver, struct field_request request, const char *const *names,
              const char *verb, size_t *index, molrad_error *error)
{
  const size_t count = solver->order.counts[request.location];
  if (!find_name(names_in_array, names, request.name, index)) {
    error_set(error, MOLRAD_EINPUT, "the %s have no field '%.200s' to %s",
              words[request.location].many, request.name, verb);
    suggest_name(names_in_array, names, request.name, error);
    return false;
  }
  return request.count == count ||
         fail(error, MOLRAD_EINPUT, "%s: the array has %zu values; expected %zu, one for each %s%s",
              request.name, request.count, count, words[request.location].one,
              request.location == MOLRAD_FACES && solver->parsed.settings.geometry.file.mesh
                  ? " that was added, and then for each other face of the boundary"
                  : "");
}

static bool
check_value(const molrad_solver *solver, struct field_request request, const struct limits *limits,
            const double *values, size_t index, molrad_error *error)
{
  return limits_allow(limits, values[index]) ||
         fail(error, MOLRAD_EINPUT, "%s %zu: %s is %g; expected %s", words[request.location].one,
              index + solver->index_base, request.name, values[index],
              limits_describe(limits).text);
}

/* A flow solver's fractions overshoot their bounds a little. */
static double
without_noise(size_t quantity, double value)
{
  const bool is_species = quantity >= FIRST_SPECIES && quantity < FIRST_SPECIES + SPECIES_COUNT;
  const double noise =
      is_species ? SPECIES_NOISE
      : quantity == QUANTITY_SOOT || (quantity < QUANTITY_COUNT && is_particle_amount(quantity))
          ? SOOT_NOISE
          : 0.0;
  if (value < 0.0 && value >= -noise)
    return 0.0;
  return is_species && value > 1.0 && value <= 1.0 + noise ? 1.0 : value;
}

static double *
pend(molrad_solver *solver, struct pending_field *field, size_t count, molrad_error *error)
{
  if (!field->values)
    field->values = arena_alloc(&solver->arena, count, sizeof *field->values, error);
  field->is_pending = field->values != NULL;
  return field->values;
}

static size_t
point_count(const molrad_solver *solver, bool in_cells)
{
  const struct geometry *geometry = solver->order.space->geometry;
  return in_cells ? geometry->cell_count : geometry->vertex_count;
}

/* A field of the gas that a host can set: a quantity, or one that is converted to quantities. */
struct gas_field {
  size_t quantity;      /* QUANTITY_COUNT for the molar mass and the density */
  enum mass_field mass; /* MASS_FIELDS for a quantity that is given as it is */
  const struct limits *limits;
};

static bool
find_gas_field(const molrad_solver *solver, struct field_request request, struct gas_field *field,
               molrad_error *error)
{
  const char *names[MASS_FIELDS + QUANTITY_COUNT + 1] = {MASS_FIELD_NAMES};
  const struct problem *problem = &solver->run.job.problem;
  for (size_t q = 0; q < QUANTITY_COUNT; q++)
    names[MASS_FIELDS + q] = problem_quantity_name(problem, q);
  size_t index = 0;
  if (!check_request(solver, request, names, "set", &index, error))
    return false;
  if (index < MASS_FIELDS) {
    const enum mass_field mass = (enum mass_field)index;
    *field = (struct gas_field){mass <= MASS_SOOT ? FIRST_SPECIES + index : QUANTITY_COUNT, mass,
                                mass_field_limits(mass)};
    return true;
  }
  const size_t q = index - MASS_FIELDS;
  const bool is_extra = q == QUANTITY_EXTRA_EMISSION;
  *field = (struct gas_field){q, MASS_FIELDS, problem->medium[q].limits};
  if (is_extra && problem->energy.is_solved)
    return fail(error, MOLRAD_EINPUT,
                "extra_emission does not go with energy.solve; use energy.heat_source");
  return !is_extra || request.location == MOLRAD_CELLS ||
         fail(error, MOLRAD_EINPUT, "extra_emission can be set only in the cells");
}

/* Where the values go. A quantity is given either as it is or by mass, whichever came last. */
static double *
make_room(molrad_solver *solver, const struct gas_field *field, bool in_cells, molrad_error *error)
{
  struct mass_fractions *by_mass = &solver->by_mass;
  const size_t count = point_count(solver, in_cells);
  const size_t q = field->quantity;
  if (field->mass == MASS_FIELDS) {
    double *pending = pend(solver, &solver->in_gas[q][in_cells], count, error);
    if (!pending)
      return NULL;
    solver->in_gas[q][!in_cells].is_pending = false;
    if (q >= FIRST_SPECIES && q <= QUANTITY_SOOT)
      by_mass->of[q - FIRST_SPECIES] = NULL;
    return pending;
  }
  double **values = &solver->mass_values[field->mass][in_cells];
  if (!*values && !(*values = arena_alloc(&solver->arena, count, sizeof **values, error)))
    return NULL;
  by_mass->of[field->mass] = *values;
  by_mass->in_cells[field->mass] = in_cells;
  by_mass->have_changed = true;
  return *values;
}

static bool
set_gas_field(molrad_solver *solver, struct field_request request, const double *values,
              molrad_error *error)
{
  const struct host_order *order = &solver->order;
  struct gas_field field;
  if (!find_gas_field(solver, request, &field, error))
    return false;
  const size_t q = field.quantity;
  const double scale = field.limits->scale > 0.0 ? field.limits->scale : 1.0;
  struct limits as_given = *field.limits;
  as_given.max /= scale;
  as_given.scale = 0.0;
  struct clipping clipping = {0};
  struct arena work = {0};
  double *clipped = arena_alloc(&work, request.count, sizeof *clipped, error);
  bool done = clipped != NULL;
  for (size_t i = 0; done && i < request.count; i++) {
    clipped[i] = without_noise(field.mass == MASS_SOOT ? FIRST_SPECIES : q, values[i]);
    if (!(order->sizes[request.location][i] > 0.0))
      continue;
    done = check_value(solver, request, &as_given, clipped, i, error);
    if (values[i] < clipped[i])
      clipping = (struct clipping){clipping.count + 1, real_min(clipping.lowest, values[i])};
  }
  const bool in_cells = request.location == MOLRAD_CELLS;
  const size_t count = point_count(solver, in_cells);
  double *pending = done ? make_room(solver, &field, in_cells, error) : NULL;
  for (size_t i = 0; pending && i < count; i++)
    pending[i] = scale * clipped[in_cells ? i : host_vertex(order, i)];
  arena_release(&work);
  if (!pending || (field.limits->zero_is_unset && !in_cells && !solver->is_subdomain &&
                   !extend_to_unset_vertices(order->space->geometry, pending, error)))
    return false;
  if (q < QUANTITY_COUNT)
    solver->clippings[q] = clipping;
  solver->sets_temperature |= q == QUANTITY_TEMPERATURE;
  solver->gas_lacks_temperature &= q != QUANTITY_TEMPERATURE;
  return true;
}

static bool
wall_has_use_for(const struct wall *wall, enum wall_field field)
{
  return field == WALL_EMISSIVITY
             ? wall->type == WALL_SOLID && !wall_emissivity_follows_temperature(wall) &&
                   !optics_transmit(wall->optics)
             : wall_is_surface(wall) && !wall_is_thermal(wall);
}

static void
set_face(struct space *space, const struct wall_face *face, enum wall_field field, double value)
{
  struct wall *wall = &space->walls->list[face->wall];
  *(field == WALL_EMISSIVITY ? &wall->emissivity_is_set : &wall->temperature_is_solved) = true;
  for (size_t i = 0; i < face->corner_count; i++) {
    struct wall_state *state = &space->corners[face->first_corner + i].state;
    *(field == WALL_EMISSIVITY ? &state->emissivity : &state->temperature) = value;
  }
}

static bool
set_wall_field(molrad_solver *solver, struct field_request request, const double *values,
               molrad_error *error)
{
  const struct space *space = &solver->run.enclosure.space;
  const size_t *host_faces = solver->order.host_faces;
  size_t index = 0;
  if (!check_request(solver, request, wall_fields, "set", &index, error))
    return false;
  const enum wall_field field = (enum wall_field)index;
  const struct key *key = key_named(wall_keys[field]);
  for (size_t i = 0; i < space->face_count; i++)
    if (wall_has_use_for(&space->walls->list[space->faces[i].wall], field) &&
        !check_value(solver, request, &key->limits, values, host_faces[i], error))
      return false;
  double *pending = pend(solver, &solver->on_faces[field], space->face_count, error);
  if (!pending)
    return false;
  for (size_t i = 0; i < space->face_count; i++)
    pending[i] = values[host_faces[i]];
  if (field == WALL_TEMPERATURE)
    solver->wall_without_temperature = NULL;
  return true;
}

bool
coupled_field_set(molrad_solver *solver, struct field_request request, const double *values,
                  molrad_error *error)
{
  return check_location(request.location, error) &&
         (request.location == MOLRAD_FACES ? set_wall_field : set_gas_field)(solver, request,
                                                                             values, error);
}

static bool
convert_mass_fractions(molrad_solver *solver, molrad_error *error)
{
  struct mass_fractions *by_mass = &solver->by_mass;
  if (!mass_fractions_check(by_mass, error))
    return false;
  for (enum mass_field mass = 0; by_mass->have_changed && mass <= MASS_SOOT; mass++) {
    if (!by_mass->of[mass])
      continue;
    const size_t q = FIRST_SPECIES + (size_t)mass;
    const bool in_cells = by_mass->in_cells[mass];
    const size_t count = point_count(solver, in_cells);
    const struct limits *limits = solver->run.job.problem.medium[q].limits;
    double *values = pend(solver, &solver->in_gas[q][in_cells], count, error);
    if (!values)
      return false;
    solver->in_gas[q][!in_cells].is_pending = false;
    for (size_t i = 0; i < count; i++) {
      values[i] =
          without_noise(q, mass_fraction_convert(by_mass, mass, i,
                                                 solver->parsed.settings.gas.soot_density.number));
      if (!limits_allow(limits, values[i]))
        return fail(error, MOLRAD_EINPUT, "Y_%s and %s give a %s fraction of %g; expected %s",
                    state_names[q], mass == MASS_SOOT ? "density" : "molar_mass",
                    mass == MASS_SOOT ? "volume" : "mole", values[i], limits_describe(limits).text);
    }
  }
  by_mass->have_changed = false;
  return true;
}

/* Only the gray absorption emits in every gray gas, so no more than that can be taken away. */
static bool
check_extra_emission(const molrad_solver *solver, molrad_error *error)
{
  const struct enclosure *enclosure = &solver->run.enclosure;
  if (!field_varies(&enclosure->problem->medium[QUANTITY_EXTRA_EMISSION]))
    return true;
  for (size_t cell = 0; cell < enclosure->space.point_count; cell++) {
    const double *of = medium_state(&enclosure->medium, cell)->of;
    const double extra = of[QUANTITY_EXTRA_EMISSION];
    const double gray = 4.0 * of[QUANTITY_ABSORPTION] * emissive_power(of[QUANTITY_TEMPERATURE]);
    if (extra != 0.0 && of[QUANTITY_TEMPERATURE] < 1.0)
      return fail(error, MOLRAD_EINPUT,
                  "cell %zu: extra_emission has the spectrum of the gas's temperature, which is %g "
                  "K; expected at least 1 K",
                  cell + solver->index_base, of[QUANTITY_TEMPERATURE]);
    if (extra < -1.001 * gray)
      return fail(error, MOLRAD_EINPUT,
                  "cell %zu: extra_emission is %g W/m³, and takes away more than the %g W/m³ that "
                  "its gray absorption emits",
                  cell + solver->index_base, extra, gray);
  }
  return true;
}

/* Each field stays where the host gave it. One in cells takes the whole medium there. */
static bool
apply_gas_fields(molrad_solver *solver, molrad_error *error)
{
  struct problem *problem = &solver->run.job.problem;
  struct enclosure *enclosure = &solver->run.enclosure;
  bool is_new[QUANTITY_COUNT] = {0};
  for (size_t q = 0; q < QUANTITY_COUNT; q++) {
    const struct pending_field *fields = solver->in_gas[q];
    if (!(is_new[q] = fields[0].is_pending || fields[1].is_pending))
      continue;
    problem->medium[q].source =
        (struct field_source){.at_vertices = fields[0].is_pending ? fields[0].values : NULL,
                              .in_cells = fields[1].is_pending ? fields[1].values : NULL};
    problem->medium[q].given = true; /* so that a model which ignores it says so */
    solver->medium_is_stale |= enclosure->medium.uniform || problem->cell_states ||
                               problem_is_in_cells(problem) != enclosure->space.in_cells;
    problem->cell_states = NULL; /* they hold for the case's own fields together */
  }
  if (solver->medium_is_stale && !enclosure_load_medium(&solver->arena, enclosure, error))
    return false;
  for (enum quantity q = 0; q < QUANTITY_COUNT; q++) {
    if (is_new[q] && !solver->medium_is_stale &&
        !medium_load(&problem->medium[q], q, &enclosure->space, &enclosure->medium, error))
      return false;
    solver->in_gas[q][0].is_pending = solver->in_gas[q][1].is_pending = false;
  }
  solver->medium_is_stale = false;
  enclosure->medium.temperature_is_solved |= solver->sets_temperature;
  return true;
}

bool
coupled_fields_apply(molrad_solver *solver, molrad_error *error)
{
  struct space *space = &solver->run.enclosure.space;
  for (enum wall_field kind = WALL_TEMPERATURE; kind <= WALL_EMISSIVITY; kind++) {
    struct pending_field *field = &solver->on_faces[kind];
    for (size_t i = 0; field->is_pending && i < space->face_count; i++)
      if (wall_has_use_for(&space->walls->list[space->faces[i].wall], kind))
        set_face(space, &space->faces[i], kind, field->values[i]);
    field->is_pending = false;
  }
  return convert_mass_fractions(solver, error) && apply_gas_fields(solver, error) &&
         check_extra_emission(solver, error);
}

enum { MAX_NAMES = 16 };

/* The coordinates, the size, and then the results. Ends with NULL. */
static void
list_readable(const struct shape *shape, molrad_location location, const char *names[MAX_NAMES])
{
  static const char *const of_gas[] = {"temperature",        "div_q", "div_q_slope", "emission",
                                       "incident_radiation", NULL};
  static const char *const of_walls[] = {"temperature",    "incident_flux", "net_flux",
                                         "net_flux_slope", "total_flux",    NULL};
  static const char *const fluxes[] = {"q_r", "q_x", "q_y", "q_z"};
  for (size_t axis = 0; axis < shape->axes; axis++)
    *names++ = shape->coordinates[axis];
  *names++ = words[location].size;
  for (const char *const *name = location == MOLRAD_FACES ? of_walls : of_gas; *name; name++)
    *names++ = *name;
  for (size_t axis = 0; location != MOLRAD_FACES && axis < shape->axes; axis++)
    for (size_t i = 0; i < COUNT_OF(fluxes); i++)
      if (strcmp(fluxes[i] + strlen("q_"), shape->coordinates[axis]) == 0)
        *names++ = fluxes[i];
  *names = NULL;
}

static bool
get_coordinate(const struct host_order *order, molrad_location location, size_t axis,
               double *values, molrad_error *error)
{
  const struct space *space = order->space;
  const size_t count = location == MOLRAD_FACES ? space->face_count : space->geometry->vertex_count;
  struct arena work = {0};
  double *coordinates = arena_alloc(&work, count, sizeof *coordinates, error);
  if (!coordinates)
    return false;
  for (size_t i = 0; i < count; i++) {
    double position[MAX_AXES];
    if (location != MOLRAD_FACES)
      geometry_vertex(space->geometry, i, position);
    coordinates[i] = (location == MOLRAD_FACES ? space->faces[i].centre : position)[axis];
  }
  host_average(order, location, coordinates, values);
  arena_release(&work);
  return true;
}

/* W/(m³ K): 16 κ σ T³, with the Planck mean κ that the scheme gives a point. `work` is three times
 * as long. */
static const double *
find_div_q_slopes(const struct enclosure *enclosure, const double *emission, double *work)
{
  const struct space *space = &enclosure->space;
  for (size_t i = 0; i < space->point_count; i++) {
    const struct state *state = medium_state(&enclosure->medium, i);
    const double power = emissive_power(radiating_temperature(state));
    work[i] =
        power > 0.0 ? real_max(emission[i] - state->of[QUANTITY_EXTRA_EMISSION], 0.0) / power : 0.0;
  }
  if (!space->in_cells && space->placement != AT_VERTICES)
    average_over_cells(space->geometry, work, work + space->point_count);
  for (size_t i = 0; i < space->point_count; i++)
    work[i] *= emissive_slope(medium_state(&enclosure->medium, i)->of[QUANTITY_TEMPERATURE]);
  return work;
}

/* These two return the values at the gas's points or the space's faces, which they may put in
 * `work`. */
static const double *
find_in_gas(const molrad_solver *solver, const char *name, double *work)
{
  static const char *const names[] = {"div_q", "emission", "incident_radiation", NULL};
  const struct enclosure *enclosure = &solver->run.enclosure;
  const struct radiation *radiation = &solver->run.radiation;
  const double *const fields[] = {radiation->div_q, radiation->emission,
                                  radiation->incident_radiation};
  size_t index = 0;
  if (find_name(names_in_array, names, name, &index))
    return fields[index];
  if (strcmp(name, "div_q_slope") == 0)
    return find_div_q_slopes(enclosure, radiation->emission, work);
  if (find_name(names_in_array, enclosure->space.geometry->shape->coordinates, name + strlen("q_"),
                &index))
    return radiation->flux[index];
  for (size_t i = 0; i < enclosure->space.point_count; i++)
    work[i] = medium_state(&enclosure->medium, i)->of[QUANTITY_TEMPERATURE];
  return work;
}

static double
net_flux_slope(const struct space *space, const struct wall_face *face)
{
  double slope = 0.0;
  for (size_t i = 0; i < face->corner_count; i++) {
    const struct wall_corner *corner = &space->corners[face->first_corner + i];
    slope -= corner->area / face->area * corner->state.emissivity *
             emissive_slope(corner->state.temperature);
  }
  return slope;
}

static const double *
find_on_faces(const molrad_solver *solver, const char *name, double *work)
{
  const struct enclosure *enclosure = &solver->run.enclosure;
  const struct space *space = &enclosure->space;
  size_t column = 0;
  const bool is_column = find_name(names_in_array, wall_columns, name, &column);
  for (size_t i = 0; i < space->face_count; i++) {
    double values[WALL_COLUMNS];
    wall_face_values(enclosure, &solver->run.radiation, &space->faces[i], values);
    work[i] = is_column ? values[column] : net_flux_slope(space, &space->faces[i]);
  }
  return work;
}

static bool
get_result(const molrad_solver *solver, struct field_request request, double *values,
           molrad_error *error)
{
  if (!solver->outcome)
    return fail(error, MOLRAD_EINPUT, "%s is a result, and there is none; solve first",
                request.name);
  const struct space *space = solver->order.space;
  const bool on_faces = request.location == MOLRAD_FACES;
  const size_t count =
      on_faces ? space->face_count : size_max(space->point_count, space->geometry->vertex_count);
  struct arena arena = {0};
  double *work = arena_alloc(&arena, count, 3 * sizeof *work, error);
  if (!work)
    return false;
  const double *found = (on_faces ? find_on_faces : find_in_gas)(solver, request.name, work);
  if (space->in_cells && request.location == MOLRAD_VERTICES) {
    average_to_vertices(space->cells, found, work + count);
    found = work + count;
  }
  if (space->in_cells && request.location == MOLRAD_CELLS)
    memcpy(values, found, request.count * sizeof *values);
  else
    host_average(&solver->order, request.location, found, values);
  arena_release(&arena);
  return true;
}

bool
coupled_field_get(const molrad_solver *solver, struct field_request request, double *values,
                  molrad_error *error)
{
  const struct shape *shape = solver->order.space->geometry->shape;
  const char *names[MAX_NAMES];
  size_t index = 0;
  if (!check_location(request.location, error))
    return false;
  list_readable(shape, request.location, names);
  if (!check_request(solver, request, names, "read", &index, error))
    return false;
  if (index < shape->axes)
    return get_coordinate(&solver->order, request.location, index, values, error);
  if (index > shape->axes)
    return get_result(solver, request, values, error);
  memcpy(values, solver->order.sizes[request.location], request.count * sizeof *values);
  return true;
}

const struct wall *
coupled_wall_of_face(const molrad_solver *solver, size_t face)
{
  const struct host_order *order = &solver->order;
  return order->sizes[MOLRAD_FACES][face] > 0.0
             ? &order->space->walls->list[order->space->faces[order->largest_part[face]].wall]
             : NULL;
}
