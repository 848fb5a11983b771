library_sources += \
  %D%/arena.c %D%/arena.h \
  %D%/constants.h \
  %D%/error.c %D%/error.h \
  %D%/fingerprint.c %D%/fingerprint.h \
  %D%/gauss.c %D%/gauss.h \
  %D%/halo.c %D%/halo.h \
  %D%/lanes.h \
  %D%/machine.c %D%/machine.h \
  %D%/memory.c %D%/memory.h \
  %D%/messages.c %D%/messages.h \
  %D%/number_scan.c %D%/number_scan.h \
  %D%/octaves.h \
  %D%/origin.c %D%/origin.h \
  %D%/pair.h \
  %D%/parcel.c %D%/parcel.h \
  %D%/progress.c %D%/progress.h \
  %D%/ranks.c %D%/ranks.h \
  %D%/size_limits.h \
  %D%/text.c %D%/text.h \
  %D%/text_file.c %D%/text_file.h \
  %D%/units.c %D%/units.h \
  %D%/vector_algebra.h \
  %D%/union_find.h \
  %D%/warnings.c %D%/warnings.h
