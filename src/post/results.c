#include "post/results.h"

#include "post/readings.h"
#include "post/spectrum.h"
#include "post/vertex_fields.h"

struct results_builder {
  struct arena *arena;
  const struct space *space;
  const struct enclosure *enclosure;
  const struct radiation *radiation;
  struct results *results;
  molrad_error *error;
};

/* The table of the cells or of the vertices, as the space has its points. */
static bool
tabulate_gas(const struct results_builder *builder, const struct space *space,
             const double *temperatures, const struct radiation *radiation,
             struct result_table *table)
{
  const struct shape *shape = space->geometry->shape;
  double *position[MAX_AXES] = {0};
  table->row_count = space->point_count;
  if (!result_table_add_columns(builder->arena, table, shape->coordinates, position,
                                builder->error))
    return false;
  for (size_t row = 0; row < space->point_count; row++) {
    double point[MAX_AXES];
    space_point(space, row, point);
    for (size_t axis = 0; axis < size_min(shape->axes, MAX_AXES); axis++)
      position[axis][row] = point[axis];
  }
  const double *volume = space->in_cells
                             ? arena_copy(builder->arena, space->volume,
                                          space->point_count * sizeof(double), builder->error)
                             : space->volume;
  result_table_add_column(table, "volume", volume);
  result_table_add_column(table, "temperature", temperatures);
  result_table_add_column(table, "div_q", radiation->div_q);
  result_table_add_column(table, "emission", radiation->emission);
  result_table_add_column(table, "incident_radiation", radiation->incident_radiation);
  for (size_t axis = 0; axis < shape->axes; axis++) {
    const char *name =
        arena_format(builder->arena, builder->error, "q_%s", shape->coordinates[axis]);
    if (!name)
      return false;
    result_table_add_column(table, name, radiation->flux[axis]);
  }
  return volume != NULL;
}

static bool
tabulate_field(const struct results_builder *builder)
{
  const struct space *space = builder->space;
  struct results *results = builder->results;
  double *temperatures =
      arena_alloc(builder->arena, space->point_count, sizeof(double), builder->error);
  for (size_t point = 0; temperatures && point < space->point_count; point++)
    temperatures[point] =
        medium_state(&builder->enclosure->medium, point)->of[QUANTITY_TEMPERATURE];
  if (!temperatures || !tabulate_gas(builder, space, temperatures, builder->radiation,
                                     space->in_cells ? &results->in_cells : &results->field))
    return false;
  if (!space->in_cells)
    return true;
  const struct space vertices = space_at_vertices(space);
  struct radiation means;
  double *mean_temperatures =
      arena_alloc(builder->arena, vertices.point_count, sizeof(double), builder->error);
  if (!mean_temperatures ||
      !radiation_at_vertices(builder->arena, space, builder->radiation, &means, builder->error))
    return false;
  average_to_vertices(space->cells, temperatures, mean_temperatures);
  const struct field *given = &builder->enclosure->problem->medium[QUANTITY_TEMPERATURE];
  for (size_t i = 0; builder->enclosure->medium.holds_means && i < vertices.point_count; i++) {
    double position[MAX_AXES];
    space_point(&vertices, i, position);
    if (!field_at(given, position, &mean_temperatures[i], builder->error))
      return false;
  }
  return tabulate_gas(builder, &vertices, mean_temperatures, &means, &results->field);
}

const char *const wall_columns[] = {"area",     "temperature", "incident_flux",
                                    "net_flux", "total_flux",  NULL};

void
wall_face_values(const struct enclosure *enclosure, const struct radiation *radiation,
                 const struct wall_face *face, double values[WALL_COLUMNS])
{
  const struct space *space = &enclosure->space;
  const bool is_surface = wall_is_surface(&space->walls->list[face->wall]);
  double sums[WALL_COLUMNS] = {0};
  for (size_t i = 0; i < face->corner_count; i++) {
    const struct wall_corner *corner = &space->corners[face->first_corner + i];
    const double incident = radiation->incident_flux[corner->point];
    const struct state *beside = medium_state(&enclosure->medium, corner->beside);
    sums[COLUMN_TEMPERATURE] +=
        corner->area * (is_surface ? corner->state.temperature : beside->of[QUANTITY_TEMPERATURE]);
    sums[COLUMN_INCIDENT] += corner->area * incident;
    const double net = corner_net_flux(space, corner, radiation->incident_flux);
    sums[COLUMN_NET] += corner->area * net;
    sums[COLUMN_TOTAL] += corner->area * (net + corner->conducted_flux);
  }
  for (size_t column = 0; column < WALL_COLUMNS; column++)
    values[column] =
        column == COLUMN_AREA || face->area == 0.0 ? face->area : sums[column] / face->area;
  values[COLUMN_INCIDENT] = real_max(values[COLUMN_INCIDENT], 0.0); /* see radiation_finish */
}

static bool
sum_walls_over_ranks(const struct results_builder *builder)
{
  const struct results *results = builder->results;
  const size_t count = results->wall_count;
  double *values = arena_alloc(builder->arena, count, 6 * sizeof *values, builder->error);
  for (size_t i = 0; values && i < count; i++) {
    values[i] = results->walls[i].area;
    values[count + i] = results->walls[i].net_power;
    values[2 * count + i] = results->walls[i].total_power;
    values[3 * count + i] = results->walls[i].transmitted_power;
    values[4 * count + i] = results->walls[i].escaping_power;
    values[5 * count + i] = results->walls[i].peak_incident_flux;
  }
  struct ranks *ranks = space_ranks(builder->space);
  if (!values || !ranks_combine(ranks, COMBINE_SUM, values, 5 * count, builder->error) ||
      !ranks_combine(ranks, COMBINE_MAX, values + 5 * count, count, builder->error))
    return false;
  for (size_t i = 0; i < count; i++) {
    results->walls[i].area = values[i];
    results->walls[i].net_power = values[count + i];
    results->walls[i].total_power = values[2 * count + i];
    results->walls[i].transmitted_power = values[3 * count + i];
    results->walls[i].escaping_power = values[4 * count + i];
    results->walls[i].peak_incident_flux = values[5 * count + i];
  }
  return true;
}

static void
add_transmitted(const struct space *space, const struct wall_face *face, struct wall_totals *totals)
{
  double power = 0.0;
  for (size_t i = face->first_corner; i < face->first_corner + face->corner_count; i++)
    power += space->corners[i].area * space->corners[i].transmitted_flux;
  const bool is_baffle = space->corners[face->first_corner].is_baffle;
  totals->transmitted_power += is_baffle ? 0.5 * fabs(power) : power;
  totals->escaping_power += is_baffle ? 0.0 : power;
}

/* Also sums each wall's totals. */
static bool
tabulate_walls(const struct results_builder *builder)
{
  const struct space *space = builder->space;
  struct results *results = builder->results;
  struct result_table *table = &results->wall_faces;
  results->face_walls =
      arena_alloc(builder->arena, space->face_count, sizeof(size_t), builder->error);
  results->boundary_faces =
      arena_alloc(builder->arena, space->face_count, sizeof(size_t), builder->error);
  double *position[MAX_AXES] = {0};
  double *values[WALL_COLUMNS] = {0};
  table->row_count = space->face_count;
  if (!results->face_walls || !results->boundary_faces ||
      !result_table_add_labels(builder->arena, table, "wall", builder->error) ||
      !result_table_add_columns(builder->arena, table, space->geometry->shape->coordinates,
                                position, builder->error) ||
      !result_table_add_columns(builder->arena, table, wall_columns, values, builder->error))
    return false;

  for (size_t row = 0; row < space->face_count; row++) {
    const struct wall_face *face = &space->faces[row];
    double own[WALL_COLUMNS];
    wall_face_values(builder->enclosure, builder->radiation, face, own);
    struct wall_totals *totals = &results->walls[face->wall];
    table->labels[row] = totals->name;
    results->face_walls[row] = face->wall;
    results->boundary_faces[row] = face->boundary_face;
    for (size_t axis = 0; axis < space->geometry->shape->axes; axis++)
      position[axis][row] = face->centre[axis];
    for (size_t column = 0; column < WALL_COLUMNS; column++)
      values[column][row] = own[column];
    totals->area += face->area;
    add_transmitted(space, face, totals);
    totals->net_power += face->area * own[COLUMN_NET];
    totals->total_power += face->area * own[COLUMN_TOTAL];
    totals->peak_incident_flux = real_max(totals->peak_incident_flux, own[COLUMN_INCIDENT]);
  }
  return !space_ranks(space) || sum_walls_over_ranks(builder);
}

static void
balance_energy(const struct results_builder *builder)
{
  const struct space *space = builder->space;
  struct results *results = builder->results;
  double emitted = 0.0;
  for (size_t point = 0; point < space->point_count; point++) {
    results->gas_loss += space->volume[point] * builder->radiation->div_q[point];
    emitted += space->volume[point] * builder->radiation->emission[point];
  }
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count; c++)
    emitted += c->area * (real_max(-c->transmitted_flux, 0.0) - wall_net_flux(&c->state, 0.0));
  ranks_reduce(space_ranks(space), COMBINE_SUM, &results->gas_loss, 1);
  ranks_reduce(space_ranks(space), COMBINE_SUM, &emitted, 1);
  double absorbed = 0.0;
  for (size_t wall = 0; wall < results->wall_count; wall++)
    absorbed += results->walls[wall].net_power + results->walls[wall].escaping_power;
  results->energy_imbalance = emitted > 0.0 ? fabs(results->gas_loss - absorbed) / emitted : 0.0;
}

static bool
describe_particles(struct arena *arena, const struct problem *problem, struct results *results,
                   molrad_error *error)
{
  for (size_t kind = 0; kind < problem->gas.materials.particle_kinds; kind++) {
    const size_t amount = particle_amount(kind);
    results->min.of[amount] /= problem->medium[amount].limits->scale;
    results->max.of[amount] /= problem->medium[amount].limits->scale;
    results->is_by_mass[kind] = problem->particles[kind].is_by_mass;
    for (size_t q = amount; q <= particle_temperature(kind); q++)
      if (!(results->particle_labels[q - QUANTITY_PARTICLES] =
                arena_printable(arena, problem_quantity_name(problem, q), error)))
        return false;
  }
  return true;
}

bool
results_create(struct arena *arena, const struct enclosure *enclosure,
               const struct radiation *radiation, struct results *results, molrad_error *error)
{
  const struct space *space = &enclosure->space;
  const struct results_builder builder = {arena, space, enclosure, radiation, results, error};
  results->shape = space->geometry->shape;
  results->record = radiation->record;
  results->record.quadrature = arena_printable(arena, radiation->record.quadrature, error);
  results->gas_model = enclosure->gas.model->name;
  results->total_gases = enclosure->gas.prepared.total;
  results->groupings = model_groups(enclosure->gas.model) ? enclosure->gas_preparations : 0;
  results->grouping_error = enclosure->gas.prepared.grouping_error;
  results->geometry = space->geometry;
  results->cells = (size_t)geometry_total_cells(space->geometry);
  results->wall_count = space->walls->count;
  results->walls = arena_alloc(arena, results->wall_count, sizeof *results->walls, error);
  results->min = enclosure->medium.min;
  results->max = enclosure->medium.max;
  if (!results->record.quadrature || !results->walls ||
      !describe_particles(arena, enclosure->problem, results, error))
    return false;
  for (size_t i = 0; i < results->wall_count; i++) {
    const struct wall *wall = &space->walls->list[i];
    results->walls[i] = (struct wall_totals){
        arena_printable(arena, wall->name, error), wall->side, .is_surface = wall_is_surface(wall),
        .is_thermal = wall_is_thermal(wall), .is_window = optics_transmit(wall->optics)};
    if (wall->type == WALL_PERIODIC) {
      results->walls[i].partner = &results->walls[wall->partner];
      results->walls[i].rotation = wall->motion.angle * 180.0 / M_PI;
    }
    if (!results->walls[i].name)
      return false;
  }
  if (!tabulate_field(&builder) || !tabulate_walls(&builder) ||
      !(results->incident_at_nodes = incident_at_wall_nodes(arena, space, radiation, error)) ||
      !spectrum_tabulate(arena, enclosure, radiation, &results->spectrum, error))
    return false;
  balance_energy(&builder);
  return true;
}
