/* What is scattered into one direction on a mesh, and what it adds to the moments. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_KERNEL_SCATTERING_H
#define MOLRAD_RTE_ORDINATES_MESH_KERNEL_SCATTERING_H

#include "rte/ordinates/mesh/kernel.h"

static inline void
list_harmonics(const struct sweep_arguments *args, const struct harmonics *harmonics,
               double *values)
{
  for (size_t i = 0; i < harmonics->count; i++)
    values[i] = harmonic_at(harmonics, i, args->direction.cosine);
}

/* Returns `sources` if they are isotropic, and else fills and returns `scattered`. */
static inline const lanes *
scatter_into_direction(const struct sweep_arguments *args, const struct scattering_plan *scattering,
                       const lanes *sources, lanes *scattered)
{
  const struct sweep_cells *cells = &args->cells;
  if (scattering->harmonics.count == 1)
    return sources;
  double harmonics[MAX_HARMONICS];
  list_harmonics(args, &scattering->harmonics, harmonics);
  const size_t depth = args->depth;
  for (size_t cell = 0; cell < cells->count; cell++, sources += scattering->moment_count * depth)
    for (size_t k = 0; k < depth; k++) {
      lanes sum = lanes_fill(0.0);
      for (size_t i = 1; i < scattering->harmonics.count; i++)
        sum += harmonics[i] * sources[(cells->unknowns_per_cell - 1 + i) * depth + k];
      for (size_t corner = 0; corner < cells->unknowns_per_cell; corner++)
        scattered[(cell * cells->unknowns_per_cell + corner) * depth + k] =
            sources[corner * depth + k] + sum;
    }
  return scattered;
}

static inline void
gather_moments(const struct sweep_arguments *args, const struct scattering_plan *scattering,
               lanes *moments, const lanes *values)
{
  const struct sweep_cells *cells = &args->cells;
  const double weight = 0.25 * M_1_PI * args->direction.weight;
  double harmonics[MAX_HARMONICS];
  list_harmonics(args, &scattering->harmonics, harmonics);
  const size_t depth = args->depth;
  for (size_t cell = 0; cell < cells->count; cell++, moments += scattering->moment_count * depth)
    for (size_t k = 0; k < depth; k++) {
      lanes sum = lanes_fill(0.0);
      double volume = 0.0;
      for (size_t corner = 0; corner < cells->unknowns_per_cell; corner++) {
        const lanes value = values[(cell * cells->unknowns_per_cell + corner) * depth + k];
        const double share = cells->rings ? cells->rings[cell].volume[corner] : 1.0;
        moments[corner * depth + k] += weight * value;
        sum += share * value;
        volume += share;
      }
      for (size_t i = 1; i < scattering->harmonics.count; i++)
        moments[(cells->unknowns_per_cell - 1 + i) * depth + k] +=
            weight * harmonics[i] / volume * sum;
    }
}

#endif
