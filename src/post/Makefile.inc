library_sources += \
  %D%/face_outline.c \
  %D%/layout.c %D%/layout.h \
  %D%/normal_flux.c %D%/normal_flux.h \
  %D%/polygon.c %D%/polygon.h \
  %D%/readings.c %D%/readings.h \
  %D%/result_table.c %D%/result_table.h \
  %D%/results.c %D%/results.h \
  %D%/spectrum.c %D%/spectrum.h
