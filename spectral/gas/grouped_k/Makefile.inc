library_sources += \
  %D%/composition_range.c %D%/composition_range.h \
  %D%/departure.c %D%/departure.h \
  %D%/elements.c %D%/elements.h \
  %D%/field_summary.c %D%/field_summary.h \
  %D%/group_materials.c %D%/group_materials.h \
  %D%/group_scattering.c %D%/group_scattering.h \
  %D%/grouped_k.h \
  %D%/grouped_k_setup.c \
  %D%/grouping.c %D%/grouping.h \
  %D%/groups.h \
  %D%/k_means.c %D%/k_means.h \
  %D%/line_cells.c %D%/line_cells.h \
  %D%/line_of_sight.c %D%/line_of_sight.h \
  %D%/planck_weights_and_absorption.c %D%/planck_weights_and_absorption.h \
  %D%/sample_slab.c %D%/sample_slab.h \
  %D%/slab_exchange.c %D%/slab_exchange.h \
  %D%/slab_spectra.c %D%/slab_spectra.h \
  %D%/state_bins.c %D%/state_bins.h \
  %D%/state_measures.h %D%/state_parts.h \
  %D%/survey.c %D%/survey.h \
  %D%/typical_states.c %D%/typical_states.h

kernel_sources += \
  %D%/grouped_k.c
