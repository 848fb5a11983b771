#include "run/error_scales.h"

#define MARGIN (2.0 / 3.0) /* of the accuracy, since an estimate has its own error */
#define FACE_LIMIT 0.05    /* of a wall's peak flux */

#define CROSSING_SHARE 0.1 /* of the incident flux: the floor of a net flux */
#define DARK_WALL 1e-3     /* of the peak flux: the floor of a wall's own peak, in a cube */
#define DIM_PROBE 0.05     /* of the peak flux */
#define ROUNDING 1e-9      /* of the largest flux */

double
face_scale(const struct error_scales *scales, double peak, double net_peak)
{
  return real_max(clamp(net_peak, CROSSING_SHARE * peak, peak),
                  scales->dark_share * scales->peak + ROUNDING * scales->ambient + 1e-300);
}

static void
find_face_scales(const struct results *results, struct error_scales *scales, double *net_peaks)
{
  const double *incident = result_table_values(&results->wall_faces, "incident_flux");
  const double *temperatures = result_table_values(&results->wall_faces, "temperature");
  for (size_t row = 0; row < results->wall_faces.row_count; row++) {
    const size_t wall = results->face_walls[row];
    scales->faces[wall] = real_max(scales->faces[wall], incident[row] - scales->ambient);
    net_peaks[wall] =
        real_max(net_peaks[wall], fabs(incident[row] - emissive_power(temperatures[row])));
    scales->peak = real_max(scales->peak, scales->faces[wall]);
  }
  struct ranks *ranks = geometry_ranks(results->geometry);
  ranks_reduce(ranks, COMBINE_MAX, scales->faces, results->wall_count);
  ranks_reduce(ranks, COMBINE_MAX, net_peaks, results->wall_count);
  ranks_reduce(ranks, COMBINE_MAX, &scales->peak, 1);
  for (size_t wall = 0; wall < results->wall_count; wall++)
    scales->faces[wall] = face_scale(scales, scales->faces[wall],
                                     results->walls[wall].is_thermal ? HUGE_VAL : net_peaks[wall]);
}

/* A duct's far end is dim by distance alone, and not because it lies in a shadow. The flux falls
 * with the square of the distance. */
static double
dark_share(const struct geometry *geometry)
{
  double least = HUGE_VAL;
  double largest = 0.0;
  for (size_t axis = 0; axis < size_min(geometry->shape->axes, MAX_AXES); axis++) {
    least = real_min(least, geometry->high[axis] - geometry->low[axis]);
    largest = real_max(largest, geometry->high[axis] - geometry->low[axis]);
  }
  return DARK_WALL * pow(least / largest, 2.0);
}

bool
error_scales_create(struct arena *arena, const struct run *run, const struct results *results,
                    struct error_scales *scales, molrad_error *error)
{
  *scales = (struct error_scales){
      .ambient = enclosure_least_flux(&run->enclosure),
      .dark_share = dark_share(results->geometry),
      .faces = arena_alloc(arena, results->wall_count, 2 * sizeof(double), error)};
  if (!scales->faces || !find_floors(run, results, &scales->floors, error))
    return false;
  scales->net_peaks = scales->faces + results->wall_count;
  find_face_scales(results, scales, scales->net_peaks);
  return true;
}

struct probe_scales
probe_scales_of(const struct error_scales *scales, const struct probe_reading *probe)
{
  const double noise = ROUNDING * (scales->peak + scales->ambient) + 1e-300;
  if (!probe->on_wall)
    return (struct probe_scales){{real_max(fabs(probe->div_q), scales->floors.div_q + 1e-300),
                                  probe->incident_radiation + noise}};
  const double crossing =
      CROSSING_SHARE * probe->emissivity * fabs(probe->incident_flux - scales->ambient);
  return (struct probe_scales){
      {real_max(fabs(probe->net_flux), crossing) + noise, probe->incident_flux + noise}};
}

double
power_scale(const struct error_scales *scales, double power)
{
  return real_max(fabs(power), scales->floors.net_power + 1e-300);
}

bool
has_dim_probe(const struct error_scales *scales, const struct results *results)
{
  for (const struct probe_reading *p = results->probes; p < results->probes + results->probe_count;
       p++)
    if (!p->is_radiometer &&
        (p->on_wall ? p->incident_flux : 0.25 * p->incident_radiation) - scales->ambient <
            DIM_PROBE * scales->peak - ROUNDING * scales->ambient)
      return true;
  return false;
}

static double
compare_probes(const struct error_scales *scales, const struct probe_reading *probe,
               const struct probe_reading *other)
{
  const struct probe_scales scale = probe_scales_of(scales, probe);
  const struct probe_values own = probe_values_of(probe);
  const struct probe_values others = probe_values_of(other);
  double largest = fabs(probe->temperature - other->temperature) / (probe->temperature + 1.0);
  for (size_t i = 0; i < 2; i++)
    largest = real_max(largest, fabs(own.of[i] - others.of[i]) / scale.of[i]);
  return real_max(largest, fabs(probe->total_flux - other->total_flux) /
                               real_max(fabs(probe->total_flux), scale.of[0]));
}

/* On another grid, at the centres of the faces. */
static double
face_difference(const struct results *results, const struct results *other, size_t row)
{
  const struct result_table *faces = &results->wall_faces;
  if (results->geometry == other->geometry)
    return result_table_values(faces, "incident_flux")[row] -
           result_table_values(&other->wall_faces, "incident_flux")[row];
  const size_t side = results->walls[results->face_walls[row]].side;
  double centre[MAX_AXES] = {0};
  for (size_t axis = 0; axis < size_min(results->shape->axes, MAX_AXES); axis++)
    centre[axis] = faces->columns[axis].values[row];
  const struct stencil own = geometry_side_stencil(results->geometry, side, centre);
  const struct stencil others = geometry_side_stencil(other->geometry, side, centre);
  return stencil_apply(&own, results->incident_at_nodes) -
         stencil_apply(&others, other->incident_at_nodes);
}

static double
compare_faces(const struct error_scales *scales, const struct results *results,
              const struct results *other, size_t *worst_faces)
{
  double largest = 0.0;
  for (size_t row = 0; row < results->wall_faces.row_count; row++) {
    const size_t wall = results->face_walls[row];
    if (!results->walls[wall].is_surface)
      continue;
    const double difference = fabs(face_difference(results, other, row));
    largest = real_max(largest, difference / scales->faces[wall]);
    if (worst_faces && (results->face_walls[worst_faces[wall]] != wall ||
                        difference > fabs(face_difference(results, other, worst_faces[wall]))))
      worst_faces[wall] = row;
  }
  return ranks_reduced(geometry_ranks(results->geometry), COMBINE_MAX, largest);
}

struct errors
compare_results(const struct error_scales *scales, const struct results *results,
                const struct results *other, size_t *worst_faces)
{
  struct errors errors = {0};
  double *at_probes = &errors.of[AT_PROBES];
  for (size_t i = 0; i < results->probe_count; i++)
    if (!results->probes[i].is_radiometer)
      *at_probes =
          real_max(*at_probes, compare_probes(scales, &results->probes[i], &other->probes[i]));
  if (results->energy.mode)
    *at_probes = real_max(*at_probes,
                          fabs(results->energy.mean_temperature - other->energy.mean_temperature) /
                              (results->energy.mean_temperature + 1.0));
  double *of_powers = &errors.of[OF_POWERS];
  *of_powers = fabs(results->gas_loss - other->gas_loss) / power_scale(scales, results->gas_loss);
  for (size_t wall = 0; wall < results->wall_count; wall++) {
    const struct wall_totals *own = &results->walls[wall];
    if (own->is_surface)
      *of_powers =
          real_max(*of_powers,
                   fabs(own->total_power - other->walls[wall].total_power) /
                       power_scale(scales, real_max(fabs(own->total_power), fabs(own->net_power))));
  }
  errors.of[ON_FACES] = compare_faces(scales, results, other, worst_faces);
  return errors;
}

struct errors
error_limits(double accuracy)
{
  return (struct errors){{[AT_PROBES] = MARGIN * accuracy,
                          [OF_POWERS] = MARGIN * accuracy,
                          [ON_FACES] = real_max(FACE_LIMIT, accuracy / MARGIN)}};
}

struct errors
errors_scaled(struct errors errors, double factor)
{
  for (size_t kind = 0; kind < RESULT_KINDS; kind++)
    errors.of[kind] *= factor;
  return errors;
}

double
errors_excess(struct errors errors, struct errors limits)
{
  double excess = 0.0;
  for (size_t kind = 0; kind < RESULT_KINDS; kind++)
    excess = real_max(excess, errors.of[kind] / limits.of[kind]);
  return excess;
}

double
errors_estimate(struct errors errors, struct errors limits)
{
  const double accuracy = limits.of[AT_PROBES] / MARGIN;
  const double faces = errors.of[ON_FACES];
  const double within = real_min(faces, limits.of[ON_FACES]);
  return real_max(real_max(errors.of[AT_PROBES], errors.of[OF_POWERS]),
                  within * accuracy / limits.of[ON_FACES] +
                      (faces - within) * USUAL_ACCURACY / FACE_LIMIT);
}

void
accuracy_record(struct accuracy *accuracy, const struct errors *errors, struct errors limits)
{
  accuracy->estimated = errors ? errors_estimate(*errors, limits) : NAN;
  accuracy->monte_carlo = NAN;
  accuracy->omits_cells = false;
  for (size_t kind = 0; kind < RESULT_KINDS; kind++)
    accuracy->of_results[kind] = errors ? errors->of[kind] : NAN;
  for (size_t source = 0; source < ERROR_SOURCES; source++)
    accuracy->budget[source] = NAN;
}
