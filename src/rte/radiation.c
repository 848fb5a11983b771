#include "rte/radiation.h"

#include <string.h>

bool
radiation_create_sums(struct arena *arena, const struct space *space, bool with_fields,
                      struct radiation *sums, molrad_error *error)
{
  *sums = (struct radiation){0};
  double **const fields[] = {&sums->emission, &sums->div_q,   &sums->incident_radiation,
                             &sums->flux[0],  &sums->flux[1], &sums->flux[2]};
  const size_t count = with_fields ? COUNT_OF(fields) - MAX_AXES + space->geometry->shape->axes : 1;
  for (size_t i = 0; i < count; i++)
    if (!(*fields[i] = arena_reserve(arena, space->point_count, sizeof(double), error)))
      return false;
  if (space->walls->has_optics &&
      (!(sums->spectral_flux = arena_reserve(arena, space->corner_count, sizeof(double), error)) ||
       !(sums->transmitted_flux =
             arena_reserve(arena, space->corner_count, sizeof(double), error))))
    return false;
  sums->incident_flux = arena_reserve(
      arena, space->wall_point_count + space->periodic.halo.leaf_count, sizeof(double), error);
  return sums->incident_flux != NULL;
}

bool
radiation_create(struct arena *arena, const struct enclosure *enclosure,
                 struct radiation *radiation, molrad_error *error)
{
  return radiation_create_sums(arena, &enclosure->space, true, radiation, error) &&
         (!enclosure->gas.model->band_of || !enclosure->probe_count ||
          (radiation->probe_spectra =
               arena_reserve(arena, enclosure->probe_count * enclosure->gas.prepared.total,
                             sizeof(double), error)));
}

enum { ARRAY_COUNT = 7 + MAX_AXES };

/* All arrays of a struct radiation. Those that it lacks are NULL. */
struct radiation_arrays {
  struct {
    double *values;
    size_t count;
  } of[ARRAY_COUNT];
};

static struct radiation_arrays
list_arrays(const struct enclosure *enclosure, const struct radiation *radiation)
{
  const size_t points = enclosure->space.point_count;
  return (struct radiation_arrays){
      {{radiation->div_q, points},
       {radiation->emission, points},
       {radiation->incident_radiation, points},
       {radiation->flux[0], points},
       {radiation->flux[1], points},
       {radiation->flux[2], points},
       {radiation->incident_flux, enclosure->space.wall_point_count},
       {radiation->spectral_flux, enclosure->space.corner_count},
       {radiation->transmitted_flux, enclosure->space.corner_count},
       {radiation->probe_spectra, enclosure->probe_count * enclosure->gas.prepared.total}}};
}

void
radiation_zero(const struct enclosure *enclosure, struct radiation *radiation)
{
  const struct radiation_arrays arrays = list_arrays(enclosure, radiation);
  for (size_t i = 0; i < ARRAY_COUNT; i++)
    if (arrays.of[i].values)
      memset(arrays.of[i].values, 0, arrays.of[i].count * sizeof(double));
  radiation->record = (struct solve_record){.converged = true};
}

void
radiation_add(const struct enclosure *enclosure, const struct radiation *part,
              struct radiation *radiation)
{
  const struct radiation_arrays terms = list_arrays(enclosure, part);
  const struct radiation_arrays sums = list_arrays(enclosure, radiation);
  for (size_t i = 0; i < ARRAY_COUNT; i++)
    if (terms.of[i].values)
      add_into(sums.of[i].values, terms.of[i].values, terms.of[i].count);
  solve_record_merge(&radiation->record, &part->record);
}

/* W/m³: what a point emits plus what it absorbs. */
static double
turnover(const struct radiation *radiation, size_t point)
{
  return real_max(2.0 * radiation->emission[point] - radiation->div_q[point], 0.0);
}

void
radiation_spread_loss(const struct space *space, double loss, struct radiation *radiation)
{
  double total = 0.0;
  for (size_t point = 0; point < space->point_count; point++) {
    loss -= space->volume[point] * radiation->div_q[point];
    total += space->volume[point] * turnover(radiation, point);
  }
  ranks_reduce(space_ranks(space), COMBINE_SUM, &loss, 1);
  ranks_reduce(space_ranks(space), COMBINE_SUM, &total, 1);
  for (size_t point = 0; total > 0.0 && point < space->point_count; point++)
    radiation->div_q[point] += loss / total * turnover(radiation, point);
}

bool
radiation_sum_over_ranks(struct ranks *ranks, const struct enclosure *enclosure,
                         struct radiation *radiation, molrad_error *error)
{
  const struct radiation_arrays sums = list_arrays(enclosure, radiation);
  for (size_t i = 0; i < ARRAY_COUNT; i++)
    if (sums.of[i].values &&
        !ranks_combine(ranks, COMBINE_SUM, sums.of[i].values, sums.of[i].count, error))
      return false;

  struct solve_record *record = &radiation->record;
  double worst[] = {(double)record->steps, (double)record->sweeps, record->residual,
                    record->converged ? 0.0 : 1.0};
  if (!ranks_combine(ranks, COMBINE_MAX, worst, COUNT_OF(worst), error))
    return false;
  record->steps = (size_t)worst[0];
  record->sweeps = (size_t)worst[1];
  record->residual = worst[2];
  record->converged = worst[3] == 0.0;
  record->ranks =
      size_max(record->ranks, ranks_count(ranks ? ranks : space_ranks(&enclosure->space)));
  return true;
}

void
radiation_store_at_corners(const struct radiation *radiation, const struct space *space)
{
  for (size_t i = 0; radiation->spectral_flux && i < space->corner_count; i++) {
    space->corners[i].spectral_flux = radiation->spectral_flux[i];
    space->corners[i].transmitted_flux = radiation->transmitted_flux[i];
  }
}

void
solve_record_merge(struct solve_record *record, const struct solve_record *other)
{
  record->steps = size_max(record->steps, other->steps);
  record->sweeps = size_max(record->sweeps, other->sweeps);
  record->residual = real_max(record->residual, other->residual);
  record->converged &= other->converged;
}
