library_sources += \
  %D%/dsa.c %D%/dsa.h \
  %D%/enclosure.c %D%/enclosure.h \
  %D%/fine_medium.c %D%/fine_medium.h \
  %D%/fine_view.c %D%/fine_view.h \
  %D%/fine_walls.c %D%/fine_walls.h \
  %D%/fitted_directions.c %D%/fitted_directions.h \
  %D%/flat_view.c %D%/flat_view.h \
  %D%/gas_loop.c %D%/gas_loop.h \
  %D%/gas_pack.h \
  %D%/memory_need.c %D%/memory_need.h \
  %D%/method.h \
  %D%/methods.c %D%/methods.h \
  %D%/mirror_normals.c %D%/mirror_normals.h \
  %D%/optical_walls.c %D%/optical_walls.h \
  %D%/options.h \
  %D%/outer_iteration.c %D%/outer_iteration.h \
  %D%/point_div_q.c %D%/point_div_q.h \
  %D%/radiation.c %D%/radiation.h \
  %D%/radiation_solver.c %D%/radiation_solver.h \
  %D%/scattering.c %D%/scattering.h \
  %D%/symmetry_planes.c %D%/symmetry_planes.h \
  %D%/transport_operator.h \
  %D%/vertex_view.c %D%/vertex_view.h

kernel_sources += \
  %D%/gas_pack.c
