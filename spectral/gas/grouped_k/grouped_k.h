/* The grouped-k model: narrow-band elements, gathered into gray gases for the case at hand. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_GROUPED_K_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_GROUPED_K_H

#include "spectral/gas/grouped_k/composition_range.h"
#include "spectral/gas/grouped_k/field_summary.h"
#include "spectral/gas/grouped_k/planck_weights_and_absorption.h"

struct grouped_k {
  struct elements elements;
  bool is_ungrouped; /* each element is a gray gas of its own, and the rest is unused */
  struct groups groups;
  struct group_tables tables;
  struct arena *table_arena;
  struct composition_range compositions; /* that the groups were chosen for */
  struct field_summary checked; /* the fields at which the groups' error was last estimated */
  double first_error;           /* as it was estimated when the groups were chosen */
  double tolerated_error;       /* above this, the elements are regrouped */
};

/* As the members of struct gas_model; the content is a struct grouped_k. */
bool grouped_k_prepare(struct arena *arena, const struct gas_reference *reference,
                       struct gas_preparation *preparation, molrad_error *error);
bool grouped_k_follow(const struct gas_reference *reference, bool may_regroup,
                      struct gas_preparation *preparation, bool *suits, molrad_error *error);

#endif
