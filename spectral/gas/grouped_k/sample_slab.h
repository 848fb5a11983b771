/* A small slab that stands for a line of sight through an enclosure, and its radiative exchange.
 * Solving it with two gas models shows how far apart they are in that enclosure. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_SAMPLE_SLAB_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_SAMPLE_SLAB_H

#include "spectral/gas/grouped_k/line_of_sight.h"

/* Segments join the layers' centres to each other, and to the walls. */
enum { SLAB_LAYERS = 16, SLAB_SEGMENTS = SLAB_LAYERS + 1 };

/* Many faces as one. Over them, σT⁴ is `dilution` times that of a blackbody at `temperature`, so a
 * hot speck keeps its spectrum but not its brightness. */
struct mean_wall {
  double emissivity, temperature, dilution;
  bool is_thermal; /* its temperature is solved for, so a small net flux is no aim in itself */
};

struct sample_slab {
  struct state layers[SLAB_LAYERS];
  double thickness[SLAB_LAYERS]; /* m */
  struct mean_wall walls[2];
};

/* Merges the line's points into layers, whose thickness is `scale` times their length. The line
 * must hold an absorber. `wall_power` is the enclosure's mean σT⁴. */
bool sample_slab_layer(struct arena *scratch, const struct sight_line *line, double scale,
                       double wall_power, struct sample_slab *slab, molrad_error *error);

/* W/m² */
static inline double
mean_wall_power(const struct mean_wall *wall)
{
  return wall->dilution * emissive_power(wall->temperature);
}

#endif
