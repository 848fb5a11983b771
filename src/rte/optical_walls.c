#include "rte/optical_walls.h"

/* Each gas's share of a blackbody's intensity. Neighbouring corners often have the same. */
struct blackbody {
  _Alignas(MAX_LANES * sizeof(double)) double of[MAX_LANES];
  const struct state *beside;
  double temperature;
};

static void
find_blackbody(const struct gas_pack *pack, size_t width, const struct state *beside,
               double temperature, struct blackbody *blackbody)
{
  if (blackbody->beside && blackbody->temperature == temperature &&
      (blackbody->beside == beside || pack->gas->model->takes_materials))
    return;
  *blackbody = (struct blackbody){.beside = beside, .temperature = temperature};
  for (size_t lane = 0; lane < width && pack->first + lane < pack->gas->prepared.total;
       lane += simd_lanes(pack->simd))
    gas_evaluate(&(struct gas_pack){pack->gas, pack->first + lane, pack->simd},
                 &(struct gas_sample){*beside, temperature}, 1, blackbody->of + lane, NULL);
  for (size_t lane = 0; lane < width; lane++)
    blackbody->of[lane] *= emissive_power(temperature) * M_1_PI;
}

struct corner_sources {
  struct blackbody wall, surroundings;
};

static void
find_sources(const struct enclosure *enclosure, const struct gas_pack *pack, size_t width,
             const struct wall_corner *corner, struct corner_sources *sources)
{
  const struct state *beside = medium_state(&enclosure->medium, corner->beside);
  find_blackbody(pack, width, beside, corner->state.temperature, &sources->wall);
  if (corner_faces_surroundings(corner))
    find_blackbody(pack, width, beside, corner->optics->surroundings, &sources->surroundings);
}

void
optical_walls_emit(const struct enclosure *enclosure, const struct gas_pack *pack, size_t width,
                   double *emission, struct per_system *min_blackbody)
{
  const struct space *space = &enclosure->space;
  struct corner_sources sources = {0};
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count;
       c++) {
    if (!c->optics)
      continue;
    find_sources(enclosure, pack, width, c, &sources);
    for (size_t gas = 0; gas < width; gas++) {
      const struct gray_surface surface = corner_surface(c, pack, gas);
      const double entering = c->is_baffle ? 0.0 : surface.transmissivity;
      double *min = &min_blackbody->of[gas];
      emission[c->point * width + gas] += c->share * (surface.emissivity * sources.wall.of[gas] +
                                                      entering * sources.surroundings.of[gas]);
      *min = surface.emissivity > 0.0 || isinf(*min) ? real_min(*min, sources.wall.of[gas]) : *min;
      *min = entering > 0.0 ? real_min(*min, sources.surroundings.of[gas]) : *min;
    }
  }
}

void
optical_walls_tally(const struct enclosure *enclosure, const struct gas_pack *pack, size_t width,
                    const double *incident, struct radiation *sums)
{
  const struct space *space = &enclosure->space;
  struct corner_sources sources = {0};
  for (size_t i = 0; i < space->corner_count; i++) {
    const struct wall_corner *corner = &space->corners[i];
    if (!corner->optics)
      continue;
    find_sources(enclosure, pack, width, corner, &sources);
    for (size_t gas = 0; gas < width; gas++) {
      const struct gray_surface surface = corner_surface(corner, pack, gas);
      const double arriving = incident[corner->point * width + gas];
      const double behind = corner->is_baffle ? incident[corner->beyond * width + gas]
                                              : M_PI * sources.surroundings.of[gas];
      sums->spectral_flux[i] += (surface.emissivity - corner->state.emissivity) *
                                (arriving - M_PI * sources.wall.of[gas]);
      sums->transmitted_flux[i] += surface.transmissivity * (arriving - behind);
    }
  }
}
