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
                       struct transport_plan *plan, size_t site_count, size_t corner_stride,
                       molrad_error *error)
{
  struct scattering_plan *scattering = arena_alloc(arena, 1, sizeof *scattering, error);
  if (!scattering ||
      !(scattering->vertices =
            arena_alloc(arena, site_count * corner_stride, sizeof(uint32_t), error)) ||
      !(scattering->volumes =
            arena_alloc(arena, site_count * corner_stride, sizeof(double), error)))
    return NULL;
  harmonics_create(quadrature, plan->space->shape->axes, plan->scattering_degree,
                   &scattering->harmonics);
  scattering->degree = plan->scattering_degree;
  scattering->site_count = site_count;
  scattering->corner_stride = corner_stride;
  scattering->moment_count = plan->site_size + scattering->harmonics.count - 1;
  scattering->offset = round_up(plan->coupling_count, MAX_LANES);
  scattering->padding = scattering->offset - plan->coupling_count;
  plan->room.moments = site_count * scattering->moment_count * plan->width;
  plan->coupling_count = scattering->offset + plan->room.moments;
  plan->scattering = scattering;
  return scattering;
}

void
scattering_add_strengths(const struct state *state, size_t degree, double share, double *strengths)
{
  const double g = state->of[QUANTITY_ASYMMETRY];
  double peak = real_max(g, 0.0);
  for (size_t l = 0; l < degree; l++)
    peak *= g;
  double moment = 1.0;
  for (size_t l = 0; l <= degree; l++) {
    strengths[l] += share * state->of[QUANTITY_SCATTERING] * (moment - peak);
    moment *= g;
  }
}

void
scattering_fill_strengths(const struct scattering_plan *scattering, const struct medium *medium,
                          double *strengths)
{
  const size_t room = scattering->corner_stride;
  for (size_t site = 0; site < scattering->site_count;
       site++, strengths += scattering->degree + 1) {
    const double *volumes = scattering->volumes + site * room;
    double volume = 0.0;
    for (size_t i = 0; i < room; i++)
      volume += volumes[i];
    for (size_t l = 0; l <= scattering->degree; l++)
      strengths[l] = 0.0;
    for (size_t i = 0; volume > 0.0 && i < room; i++)
      scattering_add_strengths(medium_state(medium, scattering->vertices[site * room + i]),
                               scattering->degree, volumes[i] / volume, strengths);
  }
}

void
scattering_find_sources(const struct transport_plan *plan, const double *strengths,
                        const double *coupling, double *sources)
{
  const struct scattering_plan *scattering = plan->scattering;
  const size_t width = plan->width;
  for (size_t site = 0, i = 0; site < scattering->site_count;
       site++, strengths += scattering->degree + 1)
    for (size_t moment = 0; moment < scattering->moment_count; moment++) {
      const size_t harmonic = moment < plan->site_size ? 0 : moment + 1 - plan->site_size;
      const double strength = strengths[scattering->harmonics.degree[harmonic]];
      for (size_t gas = 0; gas < width; gas++, i++)
        sources[i] = coupling ? strength * coupling[scattering->offset + i] : 0.0;
    }
}
