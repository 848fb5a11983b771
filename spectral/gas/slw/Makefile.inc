library_sources += \
  %D%/albdf.c %D%/albdf.h \
  %D%/albdf_coefficients.c \
  %D%/albdf_fit.c %D%/albdf_fit.h \
  %D%/albdf_mixture.h \
  %D%/cross_sections.h \
  %D%/denison_webb.c %D%/denison_webb.h

kernel_sources += \
  %D%/rcslw.c \
  %D%/slw.c

EXTRA_DIST += %D%/fit_albdf.py
