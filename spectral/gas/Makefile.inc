library_sources += \
  %D%/leckner.c %D%/leckner.h \
  %D%/wide_bands.c %D%/wide_bands.h \
  %D%/wsgg_sets.c %D%/wsgg_sets.h

kernel_sources += \
  %D%/constant.c \
  %D%/gray.c \
  %D%/planck_mean.c \
  %D%/wbck.c \
  %D%/wsgg.c
