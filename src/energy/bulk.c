#include "energy/bulk.h"

/* How often a photon is absorbed for each time that it escapes: Wigner's rational approximation,
 * with the fundamental mode of diffusion in a slab. */
static double
captures(double absorption, double scattering, double chord)
{
  return absorption * chord * (1.0 + 0.75 / (M_PI * M_PI) * (absorption + scattering) * chord);
}

struct bulk_gas
bulk_measure(const struct enclosure *enclosure)
{
  const struct space *space = &enclosure->space;
  struct bulk_gas bulk = {.volume = space->geometry->total_volume,
                          .escape = 1.0,
                          .nongrayness = 1.0,
                          .leak_ratio = 1.0};
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count;
       face++) {
    const struct wall *wall = &space->walls->list[face->wall];
    bulk.area += wall_is_surface(wall) ? face->area : 0.0;
    bulk.sink_emissivity +=
        wall_is_thermal(wall)
            ? 0.0
            : face->area * corner_absorptance(&space->corners[face->first_corner]);
  }
  ranks_reduce(space_ranks(space), COMBINE_SUM, &bulk.area, 1);
  ranks_reduce(space_ranks(space), COMBINE_SUM, &bulk.sink_emissivity, 1);
  bulk.sink_emissivity = bulk.area > 0.0 ? bulk.sink_emissivity / bulk.area : 0.0;
  bulk.chord = bulk.area > 0.0 ? 4.0 * bulk.volume / bulk.area : geometry_length(space->geometry);

  const struct state *mean = &enclosure->medium.mean;
  const double scattering = effective_scattering(mean);
  double escaping = 0.0;
  double captured = 0.0;
  double squares = 0.0;
  for (size_t gas = 0; gas < enclosure->gas.prepared.total; gas++) {
    double weight = 0.0;
    double absorption = 0.0;
    gas_evaluate(&(struct gas_pack){&enclosure->gas, gas, SIMD_NONE},
                 &(struct gas_sample){*mean, mean->of[QUANTITY_TEMPERATURE]}, 1, &weight,
                 &absorption);
    const double odds = captures(absorption, scattering, bulk.chord);
    escaping += fabs(weight) * absorption / (1.0 + odds);
    captured += fabs(weight) * absorption * odds / (1.0 + odds);
    squares += fabs(weight) * absorption * absorption;
  }
  if (captured > 0.0) {
    const double planck_mean = bulk.planck_mean = escaping + captured;
    bulk.escape = escaping / planck_mean;
    bulk.nongrayness = squares / (planck_mean * planck_mean);
    bulk.leak_ratio = captures(planck_mean, scattering, bulk.chord) * escaping / captured;
  }
  return bulk;
}
