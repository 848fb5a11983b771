#include "post/readings.h"

#include <string.h>

#include "post/shared_readings.h"
#include "rte/point_div_q.h"

const double *
incident_at_wall_nodes(struct arena *arena, const struct space *space,
                       const struct radiation *radiation, molrad_error *error)
{
  double *incident = arena_alloc(arena, space->geometry->wall_node_count, sizeof(double), error);
  for (size_t i = 0; incident && i < space->corner_count; i++) {
    const struct wall_corner *corner = &space->corners[i];
    incident[corner->node] += corner->node_share * radiation->incident_flux[corner->point];
  }
  return incident;
}

struct probe_reading
probe_read(const struct space *space, const struct probe *probe, const struct radiation *radiation,
           const double *incident_at_nodes)
{
  struct probe_reading reading = {.on_wall = probe->wall != NULL,
                                  .temperature = probe->temperature};
  memcpy(reading.position, probe->position, sizeof reading.position);
  const struct fine_reading *fine = &probe->fine;
  reading.is_radiometer = probe->half_angle > 0.0;
  if (probe->wall) {
    reading.side = probe->wall->side;
    reading.emissivity = probe->emissivity;
    reading.incident_flux = real_max(
        fine->has_incident ? fine->incident : stencil_apply(&probe->stencil, incident_at_nodes),
        0.0);
    reading.net_flux = wall_net_flux(&(struct wall_state){probe->temperature, probe->emissivity},
                                     reading.incident_flux) +
                       probe->spectral_flux;
    reading.total_flux = reading.net_flux + probe->conducted_flux;
  } else {
    reading.div_q =
        fine->has_div_q ? fine->div_q : space_sample(space, &probe->stencil, radiation->div_q);
    reading.incident_radiation =
        fine->has_incident ? fine->incident
                           : space_sample(space, &probe->stencil, radiation->incident_radiation);
  }
  return reading;
}

static double
computed_at(const struct space *space, const struct results *results,
            const struct radiation *radiation, const char *quantity, const struct probe *point)
{
  if (strcmp(quantity, "temperature") == 0)
    return point->temperature;
  if (point->fine.has_incident && strcmp(quantity, "incident_radiation") == 0)
    return point->fine.incident;
  if (!point->wall)
    return space_sample(space, &point->stencil,
                        result_table_values(results_gas_table(results), quantity));
  const struct probe_reading reading =
      probe_read(space, point, radiation, results->incident_at_nodes);
  if (strcmp(quantity, "total_flux") == 0)
    return reading.total_flux;
  return strcmp(quantity, "net_flux") == 0 ? reading.net_flux : reading.incident_flux;
}

static bool
compare(struct arena *arena, const struct enclosure *enclosure, const struct results *results,
        const struct radiation *radiation, const struct observation *observation,
        struct comparison *comparison, molrad_error *error)
{
  const size_t count = observation->count;
  double *values = arena_alloc(arena, count, (MAX_AXES + 2) * sizeof(double), error);
  const char *name = arena_printable(arena, observation->name, error);
  if (!values || !name)
    return false;
  *comparison = (struct comparison){name,
                                    observation->quantity,
                                    observation->dimension,
                                    observation->wall != NULL,
                                    observation->wall ? observation->wall->side : 0,
                                    count,
                                    .given = values,
                                    .computed = values + count};
  for (size_t axis = 0; axis < results->shape->axes; axis++) {
    comparison->position[axis] = values + (2 + axis) * count;
    for (size_t i = 0; i < count; i++)
      comparison->position[axis][i] = observation->points[i].position[axis];
  }
  const bool is_div_q = !observation->wall && strcmp(observation->quantity, "div_q") == 0;
  if (is_div_q &&
      !point_div_q(enclosure, radiation, observation->points, count, comparison->computed, error))
    return false;
  for (size_t i = 0; i < count; i++) {
    comparison->given[i] = observation->values[i];
    if (!is_div_q)
      comparison->computed[i] = computed_at(&enclosure->space, results, radiation,
                                            comparison->quantity, &observation->points[i]);
    const double difference = fabs(comparison->computed[i] - comparison->given[i]);
    comparison->mean_difference += difference / (double)count;
    comparison->largest_difference = real_max(comparison->largest_difference, difference);
    comparison->peak = real_max(comparison->peak, fabs(comparison->given[i]));
  }
  return true;
}

bool
readings_create(struct arena *arena, const struct enclosure *enclosure,
                const struct radiation *radiation, struct results *results, molrad_error *error)
{
  results->probe_count = enclosure->probe_count;
  results->probes = arena_alloc(arena, results->probe_count, sizeof *results->probes, error);
  results->comparison_count = enclosure->problem->observation_count;
  results->comparisons =
      arena_alloc(arena, results->comparison_count, sizeof *results->comparisons, error);
  double *div_q = arena_alloc(arena, results->probe_count, sizeof *div_q, error);
  if (!results->probes || !results->comparisons || !div_q ||
      !point_div_q(enclosure, radiation, enclosure->probes, results->probe_count, div_q, error))
    return false;
  for (size_t i = 0; i < results->probe_count; i++) {
    results->probes[i] =
        probe_read(&enclosure->space, &enclosure->probes[i], radiation, results->incident_at_nodes);
    results->probes[i].div_q = div_q[i];
    if (!(results->probes[i].name = arena_printable(arena, enclosure->probes[i].name, error)))
      return false;
  }
  for (size_t i = 0; i < results->comparison_count; i++)
    if (!compare(arena, enclosure, results, radiation, &enclosure->problem->observations[i],
                 &results->comparisons[i], error))
      return false;
  return !space_ranks(&enclosure->space) ||
         shared_readings_gather(arena, enclosure, radiation, results, error);
}

enum probe_kind
probe_kind_of(const struct probe_reading *probe)
{
  return probe->is_radiometer ? PROBE_RADIOMETER : probe->on_wall ? PROBE_ON_WALL : PROBE_IN_GAS;
}

struct probe_values
probe_values_of(const struct probe_reading *probe)
{
  const struct probe_values values[PROBE_KINDS] = {
      {{"div_q", "incident_radiation"}, {probe->div_q, probe->incident_radiation}},
      {{"net_flux", "incident_flux"}, {probe->net_flux, probe->incident_flux}},
      {{"incident_flux", "standard_error"}, {probe->incident_flux, probe->standard_error}}};
  return values[probe_kind_of(probe)];
}
