library_sources += \
  %D%/automatic_grid.c %D%/automatic_grid.h \
  %D%/cell_means.c %D%/cell_means.h \
  %D%/face_overlaps.c %D%/face_overlaps.h \
  %D%/face_parts.c %D%/face_parts.h \
  %D%/field_survey.c %D%/field_survey.h \
  %D%/fluctuations.c %D%/fluctuations.h \
  %D%/host_order.c %D%/host_order.h \
  %D%/instruments.h \
  %D%/material_spectrum.c %D%/material_spectrum.h \
  %D%/medium.c %D%/medium.h \
  %D%/particles.h \
  %D%/patch_search.c %D%/patch_search.h \
  %D%/periodic_motion.c %D%/periodic_motion.h \
  %D%/periodic_stiffness.c %D%/periodic_stiffness.h \
  %D%/periodic_transfer.c %D%/periodic_transfer.h \
  %D%/probes.h \
  %D%/problem.c %D%/problem.h \
  %D%/smooth_normals.c %D%/smooth_normals.h \
  %D%/solved_probes.c %D%/solved_probes.h \
  %D%/space.c %D%/space.h \
  %D%/species_planck_mean.c %D%/species_planck_mean.h \
  %D%/state.h \
  %D%/wall_faces.c %D%/wall_faces.h \
  %D%/wall_layers.c %D%/wall_layers.h \
  %D%/wall_optics.c %D%/wall_optics.h \
  %D%/walls.c %D%/walls.h \
  %D%/windows.c %D%/windows.h
