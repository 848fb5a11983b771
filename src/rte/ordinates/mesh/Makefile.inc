library_sources += \
  %D%/boundary_conditions.h \
  %D%/cell_numbering.c %D%/cell_numbering.h \
  %D%/kernel.h \
  %D%/kernel_scattering.h \
  %D%/mesh_plan.h \
  %D%/mesh_transport.c \
  %D%/sweep_cells.c %D%/sweep_cells.h \
  %D%/sweep_order.c %D%/sweep_order.h

kernel_sources += \
  %D%/linear_simplex.c \
  %D%/mean_flux.c \
  %D%/mesh_sweep.c
