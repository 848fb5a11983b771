library_sources += \
  %D%/cycles.c %D%/cycles.h \
  %D%/pipeline.c %D%/pipeline.h \
  %D%/schedule.c %D%/schedule.h \
  %D%/wavefront.c %D%/wavefront.h
