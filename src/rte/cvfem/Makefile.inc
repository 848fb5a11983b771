library_sources += \
  %D%/cvfem.c %D%/cvfem.h \
  %D%/dsa.c %D%/dsa.h \
  %D%/options.c \
  %D%/pack_solver.c %D%/pack_solver.h \
  %D%/plan.c %D%/plan.h \
  %D%/sweep.h \
  %D%/sweep_order.c %D%/sweep_order.h \
  %D%/volumes.c %D%/volumes.h

kernel_sources += \
  %D%/sweep.c
