/* The probability with which Monte Carlo draws each gray gas. */
#ifndef MOLRAD_RTE_RAYS_GAS_CHOICE_H
#define MOLRAD_RTE_RAYS_GAS_CHOICE_H

#include "rte/rays/sources.h"

/* Runs of gray gases that are about equally likely. */
enum { GAS_BINS = 32 };

struct gas_choice {
  double *cumulative; /* from 0 */
  size_t count;
};

/* What a target's paths set out from. */
struct gas_outlook {
  struct state local;
  double reference; /* K: the temperature whose blackbody is subtracted from every source */
  double distance;  /* m: about how far the sources are */
  bool is_div_q;
  struct band band; /* only its gray gases are drawn; zeros for all */
};

static inline bool
band_holds_gas(struct band band, const struct gas *gas, size_t index)
{
  if (band.high == 0.0)
    return true;
  const struct band own = gas_band(gas, index);
  return own.low >= band.low && own.high <= band.high;
}

/* The choice is zeroed or reserved. */
bool gas_choice_create(struct arena *arena, const struct scene *scene,
                       const struct gas_outlook *outlook, struct gas_choice *choice,
                       molrad_error *error);

/* Room for a choice that is yet to be made: its count is 0. */
bool gas_choice_reserve(struct arena *arena, const struct scene *scene, struct gas_choice *choice,
                        molrad_error *error);

/* From a uniform number. */
size_t gas_choice_draw(const struct gas_choice *choice, double draw, double *probability);

size_t gas_choice_bin(const struct gas_choice *choice, size_t gas);

/* Moves probability to the bins that make the variance. `squares` are the sums over each bin of a
 * trial's squared samples. */
void gas_choice_adapt(struct gas_choice *choice, const double squares[GAS_BINS]);

#endif
