#include "rte/scattering.h"

#include "rte/ordinates/plan.h"

#define MILD_ASYMMETRY 0.2 /* up to which the first degree will do */

size_t
scattering_degree(const struct medium *medium, struct material_spectra materials, size_t axes)
{
  double max = real_max(medium->max.of[QUANTITY_ASYMMETRY], -medium->min.of[QUANTITY_ASYMMETRY]);
  for (size_t kind = 0; kind < materials.particle_kinds; kind++) {
    const struct material_spectrum *own = &materials.list[particle_spectrum(materials, kind, 0)];
    const double temperature = real_max(medium->hottest, AMOUNT_TEMPERATURE);
    max = real_max(
        max,
        fabs(1.0 - material_planck_mean(own + PARTICLE_DEFLECTION, temperature) /
                       (material_planck_mean(own + PARTICLE_SCATTERING, temperature) + 1e-100)));
  }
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

static void
add_moments(double coefficient, double g, size_t degree, double *moments)
{
  double peak = real_max(g, 0.0);
  for (size_t l = 0; l < degree; l++)
    peak *= g;
  double moment = 1.0;
  for (size_t l = 0; l <= degree; l++) {
    moments[l] += coefficient * (moment - peak);
    moment *= g;
  }
}

void
scattering_add_moments(const struct state *state, size_t degree, double share,
                       double *scattering_moments)
{
  add_moments(share * state->of[QUANTITY_SCATTERING], state->of[QUANTITY_ASYMMETRY], degree,
              scattering_moments);
}

/* Means over a cell. */
struct cell_scatterers {
  double gray_moments[MAX_HARMONIC_DEGREE + 1], amounts[MAX_PARTICLE_KINDS];
};

static void
add_scatterers(const struct state *state, size_t degree, double share, struct cell_scatterers *sums)
{
  if (state->of[QUANTITY_SCATTERING] > 0.0)
    scattering_add_moments(state, degree, share, sums->gray_moments);
  for (size_t kind = 0; kind < MAX_PARTICLE_KINDS; kind++)
    sums->amounts[kind] += share * state->of[particle_amount(kind)];
}

void
scattering_fill_moments(const struct scattering_plan *scattering, const struct medium *medium,
                        const struct particle_scattering *particles, size_t width,
                        double *scattering_moments)
{
  const size_t degree = scattering->degree;
  double per_amount[MAX_LANES][MAX_PARTICLE_KINDS][MAX_HARMONIC_DEGREE + 1] = {0};
  for (size_t gas = 0; gas < width; gas++)
    for (size_t kind = 0; kind < MAX_PARTICLE_KINDS; kind++)
      add_moments(particles[gas].coefficient[kind], particles[gas].asymmetry[kind], degree,
                  per_amount[gas][kind]);
  const size_t stride = scattering->corner_stride;
  for (size_t cell = 0, point = SIZE_MAX; cell < scattering->cell_count; cell++) {
    const double *volumes = scattering->volumes + cell * stride;
    double volume = 0.0;
    for (size_t i = 0; i < stride; i++)
      volume += volumes[i];
    struct cell_scatterers means = {0};
    if (volume > 0.0 && scattering->in_cells) {
      point = scattering_next_point(scattering, cell, point);
      add_scatterers(medium_state(medium, point), degree, 1.0, &means);
    }
    for (size_t i = 0; volume > 0.0 && !scattering->in_cells && i < stride; i++)
      add_scatterers(medium_state(medium, scattering->vertices[cell * stride + i]), degree,
                     volumes[i] / volume, &means);
    for (size_t l = 0; l <= degree; l++)
      for (size_t gas = 0; gas < width; gas++, scattering_moments++) {
        *scattering_moments = means.gray_moments[l];
        for (size_t kind = 0; kind < MAX_PARTICLE_KINDS; kind++)
          *scattering_moments += means.amounts[kind] * per_amount[gas][kind][l];
      }
  }
}

void
scattering_find_sources(const struct transport_plan *plan, const double *scattering_moments,
                        const double *lagged, double *sources)
{
  const struct scattering_plan *scattering = plan->scattering;
  const size_t width = plan->width;
  for (size_t cell = 0, i = 0; cell < scattering->cell_count;
       cell++, scattering_moments += (scattering->degree + 1) * width)
    for (size_t moment = 0; moment < scattering->moment_count; moment++) {
      const size_t harmonic =
          moment < plan->unknowns_per_cell ? 0 : moment + 1 - plan->unknowns_per_cell;
      const double *coefficients =
          scattering_moments + scattering->harmonics.degree[harmonic] * width;
      for (size_t gas = 0; gas < width; gas++, i++)
        sources[i] = lagged ? coefficients[gas] * lagged[scattering->offset + i] : 0.0;
    }
}
