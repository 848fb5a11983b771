#include "post/results.h"

#include "post/readings.h"
#include "post/spectrum.h"

struct results_builder {
  struct arena *arena;
  const struct space *space;
  const struct enclosure *enclosure;
  const struct radiation *radiation;
  struct results *results;
  molrad_error *error;
};

static bool
tabulate_field(const struct results_builder *builder)
{
  const struct space *space = builder->space;
  const struct radiation *radiation = builder->radiation;
  struct result_table *table = &builder->results->field;
  double *position[MAX_AXES] = {0};
  double *volume_and_temperature[2] = {0};
  table->row_count = space->geometry->vertex_count;
  if (!result_table_add_columns(builder->arena, table, space->geometry->shape->coordinates,
                                position, builder->error) ||
      !result_table_add_columns(builder->arena, table,
                                (const char *const[]){"volume", "temperature", NULL},
                                volume_and_temperature, builder->error))
    return false;
  for (size_t vertex = 0; vertex < space->geometry->vertex_count; vertex++) {
    double point[MAX_AXES];
    geometry_vertex(space->geometry, vertex, point);
    for (size_t axis = 0; axis < size_min(space->geometry->shape->axes, MAX_AXES); axis++)
      position[axis][vertex] = point[axis];
    volume_and_temperature[0][vertex] = space->geometry->volume[vertex];
    volume_and_temperature[1][vertex] =
        medium_state(&builder->enclosure->medium, vertex)->of[QUANTITY_TEMPERATURE];
  }
  result_table_add_column(table, "div_q", radiation->div_q);
  result_table_add_column(table, "emission", radiation->emission);
  result_table_add_column(table, "incident_radiation", radiation->incident_radiation);
  for (size_t axis = 0; axis < space->geometry->shape->axes; axis++) {
    const char *name = arena_format(builder->arena, builder->error, "q_%s",
                                    space->geometry->shape->coordinates[axis]);
    if (!name)
      return false;
    result_table_add_column(table, name, radiation->flux[axis]);
  }
  return true;
}

const char *const wall_columns[] = {"area",     "temperature", "incident_flux",
                                    "net_flux", "total_flux",  NULL};

void
wall_face_values(const struct enclosure *enclosure, const struct radiation *radiation,
                 const struct wall_face *face, double values[WALL_COLUMNS])
{
  const struct space *space = &enclosure->space;
  const bool is_symmetry = space->walls->list[face->wall].type == WALL_SYMMETRY;
  double sums[WALL_COLUMNS] = {0};
  for (size_t i = 0; i < face->corner_count; i++) {
    const struct wall_corner *corner = &space->corners[face->first_corner + i];
    const double incident = radiation->incident_flux[corner->point];
    const struct state *beside = medium_state(&enclosure->medium, corner->vertex);
    sums[COLUMN_TEMPERATURE] +=
        corner->area * (is_symmetry ? beside->of[QUANTITY_TEMPERATURE] : corner->state.temperature);
    sums[COLUMN_INCIDENT] += corner->area * incident;
    sums[COLUMN_NET] += corner->area * wall_net_flux(&corner->state, incident);
    sums[COLUMN_TOTAL] += corner->area * corner_total_flux(corner, radiation->incident_flux);
  }
  for (size_t column = 0; column < WALL_COLUMNS; column++)
    values[column] = column == COLUMN_AREA ? face->area : sums[column] / face->area;
  values[COLUMN_INCIDENT] = real_max(values[COLUMN_INCIDENT], 0.0); /* see radiation_finish */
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
    totals->net_power += face->area * own[COLUMN_NET];
    totals->total_power += face->area * own[COLUMN_TOTAL];
    totals->peak_incident_flux = real_max(totals->peak_incident_flux, own[COLUMN_INCIDENT]);
  }
  return true;
}

static void
balance_energy(const struct results_builder *builder)
{
  const struct space *space = builder->space;
  struct results *results = builder->results;
  double emitted = 0.0;
  for (size_t vertex = 0; vertex < space->geometry->vertex_count; vertex++) {
    results->gas_loss += space->geometry->volume[vertex] * builder->radiation->div_q[vertex];
    emitted += space->geometry->volume[vertex] * builder->radiation->emission[vertex];
  }
  for (size_t i = 0; i < space->corner_count; i++)
    emitted -= space->corners[i].area * wall_net_flux(&space->corners[i].state, 0.0);
  double absorbed = 0.0;
  for (size_t wall = 0; wall < results->wall_count; wall++)
    absorbed += results->walls[wall].net_power;
  results->energy_imbalance = emitted > 0.0 ? fabs(results->gas_loss - absorbed) / emitted : 0.0;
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
  results->cells = space->geometry->cell_count;
  results->wall_count = space->walls->count;
  results->walls = arena_alloc(arena, results->wall_count, sizeof *results->walls, error);
  results->min = enclosure->medium.min;
  results->max = enclosure->medium.max;
  if (!results->record.quadrature || !results->walls)
    return false;
  for (size_t i = 0; i < results->wall_count; i++) {
    const struct wall *wall = &space->walls->list[i];
    results->walls[i] = (struct wall_totals){arena_printable(arena, wall->name, error), wall->side,
                                             .is_mirror = wall->type == WALL_SYMMETRY,
                                             .is_thermal = wall_is_thermal(wall)};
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
