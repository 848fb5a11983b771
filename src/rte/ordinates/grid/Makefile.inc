library_sources += \
  %D%/angle_sets.c %D%/angle_sets.h \
  %D%/boundary.h \
  %D%/grid_transport.c \
  %D%/linear_cell.h \
  %D%/modes.h \
  %D%/row.h \
  %D%/row_scattering.h \
  %D%/spacing.c %D%/spacing.h \
  %D%/traversal.h

kernel_sources += \
  %D%/boundary.c \
  %D%/linear.c \
  %D%/traversal.c \
  %D%/upwind.c
