/* Tabulates the Planck weight a(T) and the absorption coefficient κ of each gray gas of grouped-k.
 * The nodes lie on fixed grids, so a value does not depend on the range of the tables. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_PLANCK_WEIGHTS_AND_ABSORPTION_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_PLANCK_WEIGHTS_AND_ABSORPTION_H

#include "base/octaves.h"
#include "spectral/gas/grouped_k/elements.h"
#include "spectral/gas/grouped_k/groups.h"

/* Linear interpolation is then good to about 0.1 % of an emissivity. */
enum { TEMPERATURE_NODE_BITS = 4, BROADENING_NODE_BITS = 2 };

/* Consecutive nodes of a grid of base/octaves.h. */
struct node_range {
  size_t first, count;
};

/* A species's broadening is the half-width γ of its lines over that in nitrogen at 1 atm. */
struct species_table {
  struct node_range broadenings; /* none if the species is absent */
  double *absorption; /* κ T/(x p) in K/(m Pa): a row for each temperature and broadening */
};

/* A row has a value for each group. */
struct group_tables {
  size_t stride;
  struct node_range source_temperatures, temperatures;
  double *weights; /* for each interval of the source's temperature, the four rows of a cubic */
  double *phases[CONDENSED_PHASES]; /* κ over the amount: a row for each temperature, or NULL */
  struct species_table species[SNB_ABSORBERS];
  /* For each temperature, [j][s] is d(broadening of s)/d(mole fraction of j). */
  double (*width_slopes)[SNB_ABSORBERS][SNB_ABSORBERS];
};

/* Covers the states from `min` to `max` of each quantity, with a margin. */
bool group_tables_create(struct arena *arena, const struct elements *spectrum,
                         const struct groups *groups, const struct state *min,
                         const struct state *max, struct group_tables *tables, molrad_error *error);

/* Whether the tables cover those states. */
bool group_tables_cover(const struct group_tables *tables, const struct narrow_bands *bands,
                        const struct state *min, const struct state *max);

/* A value outside the range is clamped. */
static inline struct interval
node_interval(struct node_range range, double value, unsigned bits)
{
  const struct interval at = octave_interval(value, bits);
  if (at.row < range.first)
    return (struct interval){0, 0.0};
  if (at.row - range.first + 1 >= range.count)
    return (struct interval){range.count - 2, 1.0};
  return (struct interval){at.row - range.first, at.fraction};
}

#endif
