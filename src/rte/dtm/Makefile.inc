library_sources += \
  %D%/dsa.c %D%/dsa.h \
  %D%/dtm.c %D%/dtm.h \
  %D%/dtm_plan.c %D%/dtm_plan.h \
  %D%/grid_tracker.c \
  %D%/mesh_tracker.c \
  %D%/operator.c %D%/operator.h \
  %D%/paths.c %D%/paths.h \
  %D%/tally.c \
  %D%/track.h \
  %D%/transfer.h \
  %D%/wall_reflection.c %D%/wall_reflection.h \
  %D%/worker.c %D%/worker.h

kernel_sources += \
  %D%/transfer.c
