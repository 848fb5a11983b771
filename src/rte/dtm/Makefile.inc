library_sources += \
  %D%/dsa.c %D%/dsa.h \
  %D%/dtm.c %D%/dtm.h \
  %D%/dtm_plan.c %D%/dtm_plan.h \
  %D%/exchange.c %D%/exchange.h \
  %D%/grid_tracker.c \
  %D%/mesh_tracker.c \
  %D%/options.c \
  %D%/paths.c %D%/paths.h \
  %D%/tally.c \
  %D%/track.h \
  %D%/transfer.h \
  %D%/worker.c %D%/worker.h

kernel_sources += \
  %D%/transfer.c
