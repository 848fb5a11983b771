/* Beside a hot patch, a scheme's point values can dip below zero. Reported intensities are clipped
 * there; the powers and the energy balance never are. */
#include "output/results.h"

#include <string.h>

#include "output/spectrum.h"

struct building {
  struct arena *arena;
  const struct space *space;
  const struct medium *medium;
  struct radiation *radiation;
  struct results *results;
  molrad_error *error;
};

static const char *
copy_name(const struct building *building, const char *name)
{
  return arena_copy_text(building->arena, name, strlen(name), building->error);
}

static double
net_flux(const struct wall_state *state, double incident_flux)
{
  return state->emissivity * (incident_flux - emissive_power(state->temperature)) + 0.0;
}

static bool
tabulate_field(const struct building *building)
{
  const struct space *space = building->space;
  const struct radiation *radiation = building->radiation;
  struct table *table = &building->results->field;
  double *position[MOST_AXES] = {0};
  double *volume_and_temperature[2] = {0};
  table->row_count = space->vertex_count;
  if (!table_add_columns(building->arena, table, space->shape->coordinates, position,
                         building->error) ||
      !table_add_columns(building->arena, table,
                         (const char *const[]){"volume", "temperature", NULL},
                         volume_and_temperature, building->error))
    return false;
  space_list_positions(space, position);
  for (size_t vertex = 0; vertex < space->vertex_count; vertex++) {
    volume_and_temperature[0][vertex] = space->volume[vertex];
    volume_and_temperature[1][vertex] =
        medium_state(building->medium, vertex)->of[QUANTITY_TEMPERATURE];
    radiation->incident_radiation[vertex] = greater(radiation->incident_radiation[vertex], 0.0);
  }
  table_add_column(table, "div_q", radiation->div_q);
  table_add_column(table, "emission", radiation->emission);
  table_add_column(table, "incident_radiation", radiation->incident_radiation);
  for (size_t axis = 0; axis < space->shape->axes; axis++) {
    const char *name =
        arena_format(building->arena, building->error, "q_%s", space->shape->coordinates[axis]);
    if (!name)
      return false;
    table_add_column(table, name, radiation->flux[axis]);
  }
  return true;
}

/* Also sums each wall's totals. */
static bool
tabulate_walls(const struct building *building)
{
  enum { AREA, TEMPERATURE, INCIDENT, NET, COUNT };
  static const char *const names[] = {"area", "temperature", "incident_flux", "net_flux", NULL};
  const struct space *space = building->space;
  struct results *results = building->results;
  struct table *table = &results->wall_faces;
  results->face_walls =
      arena_alloc(building->arena, space->face_count, sizeof(size_t), building->error);
  results->face_vertices =
      arena_alloc(building->arena, space->corner_count, sizeof(size_t), building->error);
  double *position[MOST_AXES] = {0};
  double *values[COUNT] = {0};
  table->row_count = space->face_count;
  if (!results->face_walls || !results->face_vertices ||
      !table_add_labels(building->arena, table, "wall", building->error) ||
      !table_add_columns(building->arena, table, space->shape->coordinates, position,
                         building->error) ||
      !table_add_columns(building->arena, table, names, values, building->error))
    return false;
  table_add_column(table, "total_flux", values[NET]);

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
      sums[NET] += corner->area * net_flux(&corner->state, incident);
    }
    struct wall_totals *totals = &results->walls[face->wall];
    table->labels[row] = totals->name;
    results->face_walls[row] = face->wall;
    for (size_t axis = 0; axis < space->shape->axes; axis++)
      position[axis][row] = face->centre[axis];
    values[AREA][row] = face->area;
    values[TEMPERATURE][row] = sums[TEMPERATURE] / face->area;
    values[INCIDENT][row] = greater(sums[INCIDENT] / face->area, 0.0);
    values[NET][row] = sums[NET] / face->area;
    totals->area += face->area;
    totals->net_power += sums[NET];
    totals->peak_incident_flux = greater(totals->peak_incident_flux, values[INCIDENT][row]);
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
    emitted -= space->corners[i].area * net_flux(&space->corners[i].state, 0.0);
  double absorbed = 0.0;
  for (size_t wall = 0; wall < results->wall_count; wall++)
    absorbed += results->walls[wall].net_power;
  results->energy_imbalance = emitted > 0.0 ? fabs(results->gas_loss - absorbed) / emitted : 0.0;
}

/* Returns the incident flux at each wall node. On the way, the flux vector's normal part takes the
 * wall's net flux, which a cell's interior values miss where the boundary layer is thin. */
static const double *
average_at_wall_nodes(const struct building *building)
{
  const struct space *space = building->space;
  const size_t count = space->wall_node_count;
  double *incident = arena_alloc(building->arena, count, 2 * sizeof(double), building->error);
  if (!incident)
    return NULL;
  double *net = incident + count;

  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count;
       c++) {
    const double flux = building->radiation->incident_flux[c->point];
    incident[c->node] += c->node_share * flux;
    net[c->node] += c->node_share * net_flux(&c->state, flux);
  }
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count;
       face++) {
    const size_t side = space->walls->list[face->wall].side;
    for (size_t i = 0; i < face->corner_count; i++) {
      const struct wall_corner *corner = &space->corners[face->first_corner + i];
      building->radiation->flux[side / 2][corner->vertex] =
          side % 2 ? net[corner->node] : 0.0 - net[corner->node];
    }
  }
  return incident;
}

static struct probe_reading
read_probe(const struct building *building, const struct probe *probe,
           const double *incident_at_nodes)
{
  struct probe_reading reading = {.on_wall = probe->wall != NULL,
                                  .temperature = probe->temperature};
  memcpy(reading.position, probe->position, sizeof reading.position);
  if (probe->wall) {
    reading.side = probe->wall->side;
    reading.incident_flux = greater(stencil_apply(&probe->stencil, incident_at_nodes), 0.0);
    reading.net_flux = net_flux(&(struct wall_state){probe->temperature, probe->emissivity},
                                reading.incident_flux);
  } else {
    reading.div_q = stencil_apply(&probe->stencil, building->radiation->div_q);
    reading.incident_radiation =
        stencil_apply(&probe->stencil, building->radiation->incident_radiation);
  }
  return reading;
}

static double
computed_at(const struct building *building, const char *quantity, const struct probe *point,
            const double *incident_at_nodes)
{
  if (strcmp(quantity, "temperature") == 0)
    return point->temperature;
  if (!point->wall)
    return stencil_apply(&point->stencil, table_values(&building->results->field, quantity));
  const struct probe_reading reading = read_probe(building, point, incident_at_nodes);
  return strcmp(quantity, "net_flux") == 0 ? reading.net_flux : reading.incident_flux;
}

static bool
compare(const struct building *building, const struct observation *observation,
        const double *incident_at_nodes, struct comparison *comparison)
{
  const size_t count = observation->count;
  double *values =
      arena_alloc(building->arena, count, (MOST_AXES + 2) * sizeof(double), building->error);
  const char *name = copy_name(building, observation->name);
  if (!values || !name)
    return false;
  *comparison = (struct comparison){name,
                                    observation->quantity.name,
                                    observation->quantity.dimension,
                                    observation->wall != NULL,
                                    observation->wall ? observation->wall->side : 0,
                                    count,
                                    .given = values,
                                    .computed = values + count};
  for (size_t axis = 0; axis < building->space->shape->axes; axis++) {
    comparison->position[axis] = values + (2 + axis) * count;
    for (size_t i = 0; i < count; i++)
      comparison->position[axis][i] = observation->points[i].position[axis];
  }
  for (size_t i = 0; i < count; i++) {
    comparison->given[i] = observation->values[i];
    comparison->computed[i] =
        computed_at(building, comparison->quantity, &observation->points[i], incident_at_nodes);
    const double difference = fabs(comparison->computed[i] - comparison->given[i]);
    comparison->mean_difference += difference / (double)count;
    comparison->largest_difference = greater(comparison->largest_difference, difference);
    comparison->peak = greater(comparison->peak, fabs(comparison->given[i]));
  }
  return true;
}

static bool
read_points(const struct building *building, const struct enclosure *enclosure)
{
  struct results *results = building->results;
  const double *incident_at_nodes = average_at_wall_nodes(building);
  results->probe_count = enclosure->probe_count;
  results->probes =
      arena_alloc(building->arena, results->probe_count, sizeof *results->probes, building->error);
  results->comparison_count = enclosure->observation_count;
  results->comparisons = arena_alloc(building->arena, results->comparison_count,
                                     sizeof *results->comparisons, building->error);
  if (!incident_at_nodes || !results->probes || !results->comparisons)
    return false;
  for (size_t i = 0; i < results->probe_count; i++) {
    results->probes[i] = read_probe(building, &enclosure->probes[i], incident_at_nodes);
    if (!(results->probes[i].name = copy_name(building, enclosure->probes[i].name)))
      return false;
  }
  for (size_t i = 0; i < results->comparison_count; i++)
    if (!compare(building, &enclosure->observations[i], incident_at_nodes,
                 &results->comparisons[i]))
      return false;
  return true;
}

bool
results_create(struct arena *arena, const struct enclosure *enclosure, struct radiation *radiation,
               struct results *results, molrad_error *error)
{
  const struct space *space = &enclosure->space;
  const struct building building = {arena, space, &enclosure->medium, radiation, results, error};
  results->shape = space->shape;
  results->record = radiation->record;
  results->record.quadrature = copy_name(&building, radiation->record.quadrature);
  results->gas_model = enclosure->gas.model->name;
  results->total_gases = enclosure->gas.prepared.total;
  memcpy(results->points, enclosure->grid.points, sizeof results->points);
  results->cells = enclosure->grid.cell_count;
  results->wall_count = space->walls->count;
  results->walls = arena_alloc(arena, results->wall_count, sizeof *results->walls, error);
  results->files = enclosure->files.uses;
  results->file_count = enclosure->files.count;
  if (!results->record.quadrature || !results->walls)
    return false;
  for (size_t i = 0; i < results->wall_count; i++) {
    const struct wall *wall = &space->walls->list[i];
    results->walls[i] = (struct wall_totals){copy_name(&building, wall->name), wall->side,
                                             .is_mirror = wall->type == WALL_SYMMETRY};
    if (!results->walls[i].name)
      return false;
  }
  if (!tabulate_field(&building) || !tabulate_walls(&building) ||
      !read_points(&building, enclosure) ||
      !spectrum_tabulate(arena, enclosure, radiation, &results->spectrum, error))
    return false;
  balance_energy(&building);
  return true;
}
