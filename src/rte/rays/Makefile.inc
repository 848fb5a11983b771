library_sources += \
  %D%/collisions.c %D%/collisions.h \
  %D%/cone.h \
  %D%/flame_map.c %D%/flame_map.h \
  %D%/gas_table.c %D%/gas_table.h \
  %D%/grid_boundary.c %D%/grid_boundary.h \
  %D%/majorants.c %D%/majorants.h \
  %D%/mesh_boundary.c %D%/mesh_boundary.h \
  %D%/monte_carlo.c %D%/monte_carlo.h \
  %D%/random.h \
  %D%/random_walk.c %D%/random_walk.h \
  %D%/ray.h \
  %D%/ray_tracing.c %D%/ray_tracing.h \
  %D%/region.c %D%/region.h \
  %D%/scene.c %D%/scene.h \
  %D%/target.c %D%/target.h \
  %D%/wall_temperatures.c %D%/wall_temperatures.h
