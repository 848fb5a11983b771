library_sources += \
  %D%/cvfem.c %D%/cvfem.h \
  %D%/dsa.c %D%/dsa.h \
  %D%/plan.c %D%/plan.h \
  %D%/schemes.c \
  %D%/sweep.h \
  %D%/sweep_order.c %D%/sweep_order.h \
  %D%/volumes.c %D%/volumes.h \
  %D%/wall_reflection.c %D%/wall_reflection.h

kernel_sources += \
  %D%/sweep.c
