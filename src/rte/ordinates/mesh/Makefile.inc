library_sources += \
  %D%/boundary_conditions.h \
  %D%/cell_numbering.c %D%/cell_numbering.h \
  %D%/coupled_links.h \
  %D%/direction_clusters.c %D%/direction_clusters.h \
  %D%/direction_sets.c %D%/direction_sets.h \
  %D%/directional_walls.c %D%/directional_walls.h \
  %D%/gap_columns.c %D%/gap_columns.h \
  %D%/ghost_cells.c %D%/ghost_cells.h \
  %D%/kernel.h \
  %D%/linear_cell.h \
  %D%/mean_flux.h \
  %D%/mesh_gaps.c %D%/mesh_gaps.h \
  %D%/mesh_plan.h \
  %D%/mesh_transport.c \
  %D%/moments.c %D%/moments.h \
  %D%/places.c %D%/places.h \
  %D%/remote_links.c %D%/remote_links.h \
  %D%/small_system.h \
  %D%/source_fits.h \
  %D%/source_jumps.h \
  %D%/sweep_cells.c %D%/sweep_cells.h \
  %D%/sweep_order.c %D%/sweep_order.h \
  %D%/visits.h

kernel_sources += \
  %D%/mesh_pack.c \
  %D%/mesh_sweep.c
