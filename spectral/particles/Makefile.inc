library_sources += \
  %D%/cloud.c %D%/cloud.h \
  %D%/mie.c %D%/mie.h
