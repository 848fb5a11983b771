#include "solve/radiation.h"

bool
radiation_sum_over_ranks(struct ranks *ranks, const struct enclosure *enclosure,
                         struct radiation *radiation, molrad_error *error)
{
  const size_t vertices = enclosure->space.vertex_count;
  const struct {
    double *values;
    size_t count;
  } sums[] = {{radiation->div_q, vertices},
              {radiation->emission, vertices},
              {radiation->incident_radiation, vertices},
              {radiation->flux[0], vertices},
              {radiation->flux[1], vertices},
              {radiation->flux[2], vertices},
              {radiation->incident_flux, enclosure->space.wall_point_count},
              {radiation->probe_spectra, enclosure->probe_count * enclosure->gas.prepared.total}};
  for (size_t i = 0; i < COUNT_OF(sums); i++)
    if (sums[i].values && !ranks_combine(ranks, COMBINE_SUM, sums[i].values, sums[i].count, error))
      return false;

  struct solve_record *record = &radiation->record;
  double worst[] = {(double)record->steps, (double)record->sweeps, record->residual,
                    record->converged ? 0.0 : 1.0};
  if (!ranks_combine(ranks, COMBINE_GREATEST, worst, COUNT_OF(worst), error))
    return false;
  record->steps = (size_t)worst[0];
  record->sweeps = (size_t)worst[1];
  record->residual = worst[2];
  record->converged = worst[3] == 0.0;
  record->ranks = ranks_count(ranks);
  return true;
}
