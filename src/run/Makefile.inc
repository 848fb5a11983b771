library_sources += \
  %D%/accuracy.c %D%/accuracy.h \
  %D%/attempt.c %D%/attempt.h \
  %D%/automatic_probes.c %D%/automatic_probes.h \
  %D%/case_files.c %D%/case_files.h \
  %D%/check.c %D%/check.h \
  %D%/coupled_accuracy.c %D%/coupled_accuracy.h \
  %D%/coupled_fields.c %D%/coupled_fields.h \
  %D%/coupled_solver.c %D%/coupled_solver.h \
  %D%/decomposition.c %D%/decomposition.h \
  %D%/error_scales.c %D%/error_scales.h \
  %D%/error_search.c %D%/error_search.h \
  %D%/face_smoothing.c %D%/face_smoothing.h \
  %D%/gas_state.c %D%/gas_state.h \
  %D%/gas_warnings.c %D%/gas_warnings.h \
  %D%/host_subdomain.c %D%/host_subdomain.h \
  %D%/instruments.c %D%/instruments.h \
  %D%/mass_fractions.c %D%/mass_fractions.h \
  %D%/material_warnings.c %D%/material_warnings.h \
  %D%/outcome.c %D%/outcome.h \
  %D%/refinement.c %D%/refinement.h \
  %D%/run.c %D%/run.h \
  %D%/spot.c %D%/spot.h \
  %D%/spot_check.c %D%/spot_check.h \
  %D%/study.c %D%/study.h \
  %D%/targets.c %D%/targets.h \
  %D%/traced_probes.c \
  %D%/traced_walls.c %D%/traced_walls.h
