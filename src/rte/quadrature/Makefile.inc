library_sources += \
  %D%/angular_redistribution.c %D%/angular_redistribution.h \
  %D%/directions.c %D%/directions.h \
  %D%/harmonics.c %D%/harmonics.h \
  %D%/quadrature.c %D%/quadrature.h
