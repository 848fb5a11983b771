library_sources += \
  %D%/absorption_bounds.c %D%/absorption_bounds.h \
  %D%/aim.c %D%/aim.h \
  %D%/blocks.c %D%/blocks.h \
  %D%/collisions.c %D%/collisions.h \
  %D%/cone.h \
  %D%/estimator.c %D%/estimator.h \
  %D%/field_bounds.c %D%/field_bounds.h \
  %D%/gas_choice.c %D%/gas_choice.h \
  %D%/gas_crossing.c %D%/gas_crossing.h \
  %D%/gas_table.c %D%/gas_table.h \
  %D%/grid_boundary.c %D%/grid_boundary.h \
  %D%/lobe.h \
  %D%/image.c %D%/image.h \
  %D%/sensor_spectrum.c %D%/sensor_spectrum.h \
  %D%/medium_bounds.c %D%/medium_bounds.h \
  %D%/mesh_boundary.c %D%/mesh_boundary.h \
  %D%/mirrors.c %D%/mirrors.h \
  %D%/monte_carlo.c %D%/monte_carlo.h \
  %D%/outside.c %D%/outside.h \
  %D%/random.h \
  %D%/random_walk.c %D%/random_walk.h \
  %D%/range_tree.c %D%/range_tree.h \
  %D%/ray.h \
  %D%/ray_tracing.c %D%/ray_tracing.h \
  %D%/region.c %D%/region.h \
  %D%/scene.c %D%/scene.h \
  %D%/segments.c %D%/segments.h \
  %D%/sobol.c %D%/sobol.h \
  %D%/source_clusters.c %D%/source_clusters.h \
  %D%/sources.c %D%/sources.h \
  %D%/target.c %D%/target.h \
  %D%/wall_sources.c %D%/wall_sources.h \
  %D%/wall_temperatures.c %D%/wall_temperatures.h
