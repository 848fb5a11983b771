/* A small slab that stands for a line of sight through an enclosure, and its radiative exchange.
 * Solving it with two gas models shows how far apart they are in that enclosure. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_SAMPLE_SLAB_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_SAMPLE_SLAB_H

#include "spectral/gas/grouped_k/line_of_sight.h"

/* Segments join the layers' centres to each other, and to the walls. */
enum { SLAB_LAYERS = 16, SLAB_SEGMENTS = SLAB_LAYERS + 1 };

/* The mean of many boundary faces. Their mean σT⁴ is `dilution` times σ `temperature`⁴, so a small
 * hot spot sets the spectrum without overstating the power. A window counts as a wall that
 * absorbs what it lets out. */
struct mean_wall {
  double emissivity, temperature, dilution;
  bool is_thermal; /* T is solved for, so flux errors are relative to its emission */

  /* What it absorbs or lets out is this constant plus these multiples of the material spectra. */
  double gray_part, material_parts[MAX_MATERIAL_SPECTRA];
  bool is_spectral;
};

/* `means` are a gray gas's, of `count` material spectra. */
double mean_wall_absorptance(const struct mean_wall *wall, const double *means, size_t count);

struct sample_slab {
  struct state layers[SLAB_LAYERS];
  double thickness[SLAB_LAYERS]; /* m */
  struct mean_wall walls[2];
};

/* Merges the line's points into layers, whose thickness is `scale` times their length. The line
 * must hold an absorber. `wall_power` is the enclosure's mean σT⁴. */
bool sample_slab_fill(struct arena *scratch, const struct sight_line *line, double scale,
                      double wall_power, struct sample_slab *slab, molrad_error *error);

/* W/m² */
static inline double
mean_wall_power(const struct mean_wall *wall)
{
  return wall->dilution * emissive_power(wall->temperature);
}

#endif
