/* The compositions that a set of groups is to serve. Elements that are alike in one mixture differ
 * in another: where two species are both opaque, they share a group, which stays opaque without one
 * of them. So groups for several mixtures are chosen from a survey that has them all. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_COMPOSITION_RANGE_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_COMPOSITION_RANGE_H

#include "spectral/gas/grouped_k/survey.h"

/* The states hold each absorber's peak. */
struct composition_range {
  const struct gas_survey *survey; /* of one mixture */
  struct state surveyed;           /* that one */
  struct state nominal, low, high; /* each absorber varies by itself */
};

struct composition_range composition_range_of(const struct gas_survey *survey,
                                              const struct state *peaks);

/* Whether its groups will do for these peaks. */
bool composition_range_holds(const struct composition_range *range, const struct state *peaks);

/* Extends it past the reference's peaks. The arena takes a new survey, if an absorber is new. */
bool composition_range_widen(struct arena *arena, struct arena *scratch,
                             const struct gas_reference *reference, struct composition_range *range,
                             molrad_error *error);

/* With states and slabs of the nominal mixture and of each absorber's extremes. */
void composition_range_survey(const struct composition_range *range, struct gas_survey *survey);

#endif
