library_sources += \
  %D%/blackbody.c %D%/blackbody.h \
  %D%/gas_data.h \
  %D%/gray_gases.c %D%/gray_gases.h \
  %D%/model.h \
  %D%/model_choice.c %D%/model_choice.h \
  %D%/own_emission.c %D%/own_emission.h

kernel_sources += \
  %D%/models.c
