library_sources += \
  %D%/part.c %D%/part.h \
  %D%/part_states.c %D%/part_states.h \
  %D%/workers.c %D%/workers.h
