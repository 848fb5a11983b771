library_sources += \
  %D%/diffusion_correction.c %D%/diffusion_correction.h \
  %D%/iteration.c %D%/iteration.h \
  %D%/mol.c \
  %D%/options.c \
  %D%/ordinates.c %D%/ordinates.h \
  %D%/plan.c %D%/plan.h \
  %D%/scheme.c %D%/scheme.h \
  %D%/setup.c \
  %D%/site_shapes.c %D%/site_shapes.h \
  %D%/sweep.c \
  %D%/swept_solver.c %D%/swept_solver.h \
  %D%/transport.c %D%/transport.h
