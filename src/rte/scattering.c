#include "rte/scattering.h"

#include "rte/ordinates/plan.h"

#define MILD_ASYMMETRY 0.2 /* up to which the first degree will do */

size_t
scattering_degree(const struct medium *medium, size_t axes)
{
  const double max =
      real_max(medium->max.of[QUANTITY_ASYMMETRY], -medium->min.of[QUANTITY_ASYMMETRY]);
  if (max == 0.0)
    return 0;
  return axes == 1 ? MAX_HARMONIC_DEGREE : max <= MILD_ASYMMETRY ? 1 : 3;
}

struct scattering_plan *
scattering_plan_create(struct arena *arena, const struct quadrature *quadrature,
                       struct transport_plan *plan, size_t cell_count, size_t corner_stride,
                       molrad_error *error)
{
  struct scattering_plan *scattering = arena_alloc(arena, 1, sizeof *scattering, error);
  if (!scattering ||
      !(scattering->vertices =
            arena_alloc(arena, cell_count * corner_stride, sizeof(uint32_t), error)) ||
      !(scattering->volumes =
            arena_alloc(arena, cell_count * corner_stride, sizeof(double), error)))
    return NULL;
  harmonics_create(quadrature, plan->space->geometry->shape->axes, plan->scattering_degree,
                   &scattering->harmonics);
  scattering->degree = plan->scattering_degree;
  scattering->cell_count = cell_count;
  scattering->in_cells = plan->space->in_cells;
  scattering->corner_stride = corner_stride;
  scattering->moment_count = plan->unknowns_per_cell + scattering->harmonics.count - 1;
  scattering->offset = round_up(plan->lagged_count, MAX_LANES);
  scattering->padding = scattering->offset - plan->lagged_count;
  plan->counts.moments = cell_count * scattering->moment_count * plan->width;
  plan->lagged_count = scattering->offset + plan->counts.moments;
  plan->scattering = scattering;
  return scattering;
}

void
scattering_add_moments(const struct state *state, size_t degree, double share,
                       double *scattering_moments)
{
  const double g = state->of[QUANTITY_ASYMMETRY];
  double peak = real_max(g, 0.0);
  for (size_t l = 0; l < degree; l++)
    peak *= g;
  double moment = 1.0;
  for (size_t l = 0; l <= degree; l++) {
    scattering_moments[l] += share * state->of[QUANTITY_SCATTERING] * (moment - peak);
    moment *= g;
  }
}

void
scattering_fill_moments(const struct scattering_plan *scattering, const struct medium *medium,
                        double *scattering_moments)
{
  size_t point = SIZE_MAX;
  const size_t stride = scattering->corner_stride;
  for (size_t cell = 0; cell < scattering->cell_count;
       cell++, scattering_moments += scattering->degree + 1) {
    const double *volumes = scattering->volumes + cell * stride;
    double volume = 0.0;
    for (size_t i = 0; i < stride; i++)
      volume += volumes[i];
    for (size_t l = 0; l <= scattering->degree; l++)
      scattering_moments[l] = 0.0;
    if (volume > 0.0 && scattering->in_cells) {
      point = scattering_next_point(scattering, cell, point);
      scattering_add_moments(medium_state(medium, point), scattering->degree, 1.0,
                             scattering_moments);
      continue;
    }
    for (size_t i = 0; volume > 0.0 && i < stride; i++)
      scattering_add_moments(medium_state(medium, scattering->vertices[cell * stride + i]),
                             scattering->degree, volumes[i] / volume, scattering_moments);
  }
}

void
scattering_find_sources(const struct transport_plan *plan, const double *scattering_moments,
                        const double *lagged, double *sources)
{
  const struct scattering_plan *scattering = plan->scattering;
  const size_t width = plan->width;
  for (size_t cell = 0, i = 0; cell < scattering->cell_count;
       cell++, scattering_moments += scattering->degree + 1)
    for (size_t moment = 0; moment < scattering->moment_count; moment++) {
      const size_t harmonic =
          moment < plan->unknowns_per_cell ? 0 : moment + 1 - plan->unknowns_per_cell;
      const double coefficient = scattering_moments[scattering->harmonics.degree[harmonic]];
      for (size_t gas = 0; gas < width; gas++, i++)
        sources[i] = lagged ? coefficient * lagged[scattering->offset + i] : 0.0;
    }
}
