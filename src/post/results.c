/* Beside a hot patch, a scheme's point values can dip below zero. Reported intensities are clipped
 * there; the powers and the energy balance never are. */
#include "post/results.h"

#include <string.h>

#include "post/normal_flux.h"
#include "post/readings.h"
#include "post/spectrum.h"

struct building {
  struct arena *arena;
  const struct space *space;
  const struct medium *medium;
  struct radiation *radiation;
  struct results *results;
  molrad_error *error;
};

static bool
tabulate_field(const struct building *building)
{
  const struct space *space = building->space;
  const struct radiation *radiation = building->radiation;
  struct result_table *table = &building->results->field;
  double *position[MAX_AXES] = {0};
  double *volume_and_temperature[2] = {0};
  table->row_count = space->vertex_count;
  if (!result_table_add_columns(building->arena, table, space->shape->coordinates, position,
                                building->error) ||
      !result_table_add_columns(building->arena, table,
                                (const char *const[]){"volume", "temperature", NULL},
                                volume_and_temperature, building->error))
    return false;
  space_list_positions(space, position);
  for (size_t vertex = 0; vertex < space->vertex_count; vertex++) {
    volume_and_temperature[0][vertex] = space->volume[vertex];
    volume_and_temperature[1][vertex] =
        medium_state(building->medium, vertex)->of[QUANTITY_TEMPERATURE];
    radiation->incident_radiation[vertex] = real_max(radiation->incident_radiation[vertex], 0.0);
  }
  result_table_add_column(table, "div_q", radiation->div_q);
  result_table_add_column(table, "emission", radiation->emission);
  result_table_add_column(table, "incident_radiation", radiation->incident_radiation);
  for (size_t axis = 0; axis < space->shape->axes; axis++) {
    const char *name =
        arena_format(building->arena, building->error, "q_%s", space->shape->coordinates[axis]);
    if (!name)
      return false;
    result_table_add_column(table, name, radiation->flux[axis]);
  }
  return true;
}

/* Also sums each wall's totals. */
static bool
tabulate_walls(const struct building *building)
{
  enum { AREA, TEMPERATURE, INCIDENT, NET, TOTAL, COUNT };
  static const char *const names[] = {"area",     "temperature", "incident_flux",
                                      "net_flux", "total_flux",  NULL};
  const struct space *space = building->space;
  struct results *results = building->results;
  struct result_table *table = &results->wall_faces;
  results->face_walls =
      arena_alloc(building->arena, space->face_count, sizeof(size_t), building->error);
  results->row_boundary_faces =
      arena_alloc(building->arena, space->face_count, sizeof(size_t), building->error);
  results->face_vertices =
      arena_alloc(building->arena, space->corner_count, sizeof(size_t), building->error);
  double *position[MAX_AXES] = {0};
  double *values[COUNT] = {0};
  table->row_count = space->face_count;
  if (!results->face_walls || !results->row_boundary_faces || !results->face_vertices ||
      !result_table_add_labels(building->arena, table, "wall", building->error) ||
      !result_table_add_columns(building->arena, table, space->shape->coordinates, position,
                                building->error) ||
      !result_table_add_columns(building->arena, table, names, values, building->error))
    return false;

  for (size_t row = 0; row < space->face_count; row++) {
    const struct wall_face *face = &space->faces[row];
    const bool mirror = space->walls->list[face->wall].type == WALL_SYMMETRY;
    double sums[COUNT] = {0};
    for (size_t i = 0; i < face->corner_count; i++) {
      const struct wall_corner *corner = &space->corners[face->first_corner + i];
      const double incident = building->radiation->incident_flux[corner->point];
      results->face_vertices[face->first_corner + i] = corner->vertex;
      const struct state *beside = medium_state(building->medium, corner->vertex);
      sums[TEMPERATURE] +=
          corner->area * (mirror ? beside->of[QUANTITY_TEMPERATURE] : corner->state.temperature);
      sums[INCIDENT] += corner->area * incident;
      sums[NET] += corner->area * wall_net_flux(&corner->state, incident);
      sums[TOTAL] += corner->area * corner_total_flux(corner, building->radiation->incident_flux);
    }
    struct wall_totals *totals = &results->walls[face->wall];
    table->labels[row] = totals->name;
    results->face_walls[row] = face->wall;
    results->row_boundary_faces[row] = face->boundary_face;
    for (size_t axis = 0; axis < space->shape->axes; axis++)
      position[axis][row] = face->centre[axis];
    values[AREA][row] = face->area;
    values[TEMPERATURE][row] = sums[TEMPERATURE] / face->area;
    values[INCIDENT][row] = real_max(sums[INCIDENT] / face->area, 0.0);
    values[NET][row] = sums[NET] / face->area;
    values[TOTAL][row] = sums[TOTAL] / face->area;
    totals->total_power += sums[TOTAL];
    totals->area += face->area;
    totals->net_power += sums[NET];
    totals->peak_incident_flux = real_max(totals->peak_incident_flux, values[INCIDENT][row]);
  }
  return true;
}

static void
balance_energy(const struct building *building)
{
  const struct space *space = building->space;
  struct results *results = building->results;
  double emitted = 0.0;
  for (size_t vertex = 0; vertex < space->vertex_count; vertex++) {
    results->gas_loss += space->volume[vertex] * building->radiation->div_q[vertex];
    emitted += space->volume[vertex] * building->radiation->emission[vertex];
  }
  for (size_t i = 0; i < space->corner_count; i++)
    emitted -= space->corners[i].area * wall_net_flux(&space->corners[i].state, 0.0);
  double absorbed = 0.0;
  for (size_t wall = 0; wall < results->wall_count; wall++)
    absorbed += results->walls[wall].net_power;
  results->energy_imbalance = emitted > 0.0 ? fabs(results->gas_loss - absorbed) / emitted : 0.0;
}

bool
results_create(struct arena *arena, const struct enclosure *enclosure, struct radiation *radiation,
               struct results *results, molrad_error *error)
{
  const struct space *space = &enclosure->space;
  const struct building building = {arena, space, &enclosure->medium, radiation, results, error};
  results->shape = space->shape;
  results->record = radiation->record;
  results->record.quadrature = arena_printable(arena, radiation->record.quadrature, error);
  results->gas_model = enclosure->gas.model->name;
  results->total_gases = enclosure->gas.prepared.total;
  results->groupings = model_groups(enclosure->gas.model) ? enclosure->gas_preparations : 0;
  results->grouping_error = enclosure->gas.prepared.grouping_error;
  results->mesh = space->mesh;
  if (space->grid)
    memcpy(results->points, space->grid->points, sizeof results->points);
  results->cells = space->cell_count;
  results->wall_count = space->walls->count;
  results->walls = arena_alloc(arena, results->wall_count, sizeof *results->walls, error);
  results->min = enclosure->medium.min;
  results->max = enclosure->medium.max;
  results->files = enclosure->files.uses;
  results->file_count = enclosure->files.count;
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
  if (!tabulate_field(&building) || !tabulate_walls(&building) ||
      !(results->incident_at_nodes = incident_at_wall_nodes(arena, space, radiation, error)) ||
      !normal_flux_impose(space, radiation, error) ||
      !spectrum_tabulate(arena, enclosure, radiation, &results->spectrum, error))
    return false;
  balance_energy(&building);
  return true;
}
