library_sources += \
  %D%/cell_equations.h \
  %D%/floats.h \
  %D%/single_boundary.h \
  %D%/single_mesh.c %D%/single_mesh.h \
  %D%/single_sweep.h \
  %D%/single_tallies.c %D%/single_tallies.h \
  %D%/step_sweep.h

avx2_sources += \
  %D%/single_sweep.c
