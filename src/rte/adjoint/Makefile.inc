library_sources += \
  %D%/adjoint.c %D%/adjoint.h \
  %D%/adjoint_plan.c %D%/adjoint_plan.h \
  %D%/detector.c %D%/detector.h \
  %D%/fan.c %D%/fan.h \
  %D%/fan_correction.c %D%/fan_correction.h \
  %D%/fan_tracer.c %D%/fan_tracer.h \
  %D%/first_flight.h \
  %D%/gas_slopes.c %D%/gas_slopes.h \
  %D%/grid_pack_adjoint.c \
  %D%/mesh_adjoint.h \
  %D%/pack_solver.c %D%/pack_solver.h \
  %D%/temperature_map.c %D%/temperature_map.h \
  %D%/view_factors.c %D%/view_factors.h

kernel_sources += \
  %D%/first_flight.c \
  %D%/grid_adjoint.c \
  %D%/held_jumps.c \
  %D%/mesh_adjoint.c \
  %D%/mesh_pack_adjoint.c
