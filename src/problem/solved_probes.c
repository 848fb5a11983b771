#include "problem/solved_probes.h"

#include <string.h>

/* Sums at a wall node, weighted by area. A patch and its parent share nodes but not their values.
 */
struct node_sums {
  double area, emitted, conducted, emissivity, spectral;
};

static void
sum_at_nodes(const struct space *space, const struct wall *wall, struct node_sums *sums)
{
  memset(sums, 0, space->geometry->wall_node_count * sizeof *sums);
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count; face++)
    for (size_t i = 0; &space->walls->list[face->wall] == wall && i < face->corner_count; i++) {
      const struct wall_corner *corner = &space->corners[face->first_corner + i];
      sums[corner->node].area += corner->area;
      sums[corner->node].emitted += corner->area * emissive_power(corner->state.temperature);
      sums[corner->node].emissivity += corner->area * corner->state.emissivity;
      sums[corner->node].spectral += corner->area * corner->spectral_flux;
      sums[corner->node].conducted += corner->area * corner->conducted_flux;
    }
}

/* σT⁴ is interpolated, like the incident flux, so that an adiabatic wall reads no net flux. */
static void
follow_wall(const struct node_sums *sums, struct probe *probe)
{
  struct node_sums mean = {0};
  for (size_t i = 0; i < probe->stencil.count; i++) {
    const struct node_sums *node = &sums[probe->stencil.index[i]];
    const double weight = node->area > 0.0 ? real_max(probe->stencil.weight[i], 1e-12) : 0.0;
    mean.area += weight;
    mean.emitted += weight > 0.0 ? weight * node->emitted / node->area : 0.0;
    mean.emissivity += weight > 0.0 ? weight * node->emissivity / node->area : 0.0;
    mean.spectral += weight > 0.0 ? weight * node->spectral / node->area : 0.0;
    mean.conducted += weight > 0.0 ? weight * node->conducted / node->area : 0.0;
  }
  if (!(mean.area > 0.0))
    return;
  probe->conducted_flux = mean.conducted / mean.area;
  probe->spectral_flux = mean.spectral / mean.area;
  if (probe->wall->emissivity_is_set ||
      (probe->wall->temperature_is_solved && wall_emissivity_follows_temperature(probe->wall)))
    probe->emissivity = mean.emissivity / mean.area;
  if (probe->wall->temperature_is_solved)
    probe->temperature = sqrt(sqrt(mean.emitted / (mean.area * STEFAN_BOLTZMANN)));
}

static double
gas_temperature(const struct space *space, const struct medium *medium, struct stencil stencil)
{
  double temperatures[MAX_CORNERS] = {0};
  for (size_t i = 0; i < stencil.count; i++) {
    temperatures[i] = medium_state(medium, stencil.index[i])->of[QUANTITY_TEMPERATURE];
    stencil.index[i] = i;
  }
  return space_sample(space, &stencil, temperatures);
}

bool
probes_follow_solution(const struct space *space, const struct medium *medium, struct probe *probes,
                       size_t count, molrad_error *error)
{
  struct arena scratch = {0};
  struct node_sums *sums = NULL;
  const struct wall *summed = NULL;
  for (struct probe *probe = probes; probe < probes + count; probe++) {
    const bool reads_gas = !probe->wall || probe->wall->type == WALL_SYMMETRY;
    if (reads_gas && (medium->temperature_is_solved || (space->in_cells && !medium->holds_means)))
      probe->temperature = gas_temperature(
          space, medium, probe->wall ? space_stencil(space, probe->position) : probe->stencil);
    if (reads_gas || !(medium->temperature_is_solved || probe->wall->temperature_is_solved ||
                       probe->wall->emissivity_is_set || probe->wall->convection_coefficient ||
                       optics_emit_spectrally(probe->wall->optics)))
      continue;
    if (!sums &&
        !(sums = arena_alloc(&scratch, space->geometry->wall_node_count, sizeof *sums, error)))
      return false;
    if (summed != probe->wall)
      sum_at_nodes(space, summed = probe->wall, sums);
    follow_wall(sums, probe);
  }
  arena_release(&scratch);
  return true;
}
