/* What the choice of gray gases needs to know of a case: its typical states, and a few sample
 * slabs. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_SURVEY_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_SURVEY_H

#include "spectral/gas/grouped_k/sample_slab.h"
#include "spectral/gas/grouped_k/typical_states.h"
#include "spectral/model.h"

enum { MAX_SAMPLE_SLABS = 6 };

struct gas_survey {
  struct typical_states states;
  struct mean_wall walls; /* all of them */
  struct sample_slab slabs[MAX_SAMPLE_SLABS];
  size_t slab_count; /* 0 if nothing absorbs */
  bool temperature_is_solved;
};

/* A reference without a space is a uniform path of its beam length, between cold walls. */
struct gas_survey *survey_create(struct arena *scratch, const struct gas_reference *reference,
                                 molrad_error *error);

#endif
