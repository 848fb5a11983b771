library_sources += \
  %D%/malkmus.c %D%/malkmus.h \
  %D%/material_bands.c %D%/material_bands.h \
  %D%/narrow_bands.c %D%/narrow_bands.h \
  %D%/snb_coefficients.c \
  %D%/snb_fit.c %D%/snb_fit.h \
  %D%/snb_tables.c %D%/snb_tables.h \
  %D%/snbck_gases.c %D%/snbck_gases.h

kernel_sources += \
  %D%/snbck.c

EXTRA_DIST += %D%/fit_snb.py
