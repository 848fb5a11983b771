library_sources += \
  %D%/angle_sets.c %D%/angle_sets.h \
  %D%/boundary_conditions.h \
  %D%/cell_data.c %D%/cell_data.h \
  %D%/gap_source.h \
  %D%/grid_sweep.h \
  %D%/grid_transport.c \
  %D%/linear_cell.h \
  %D%/modes.h \
  %D%/row.h \
  %D%/row_scattering.h \
  %D%/spacing.c %D%/spacing.h \
  %D%/sweep_order.c %D%/sweep_order.h

kernel_sources += \
  %D%/boundary_conditions.c \
  %D%/grid_sweep.c \
  %D%/linear.c \
  %D%/upwind.c
