library_sources += \
  %D%/case.c %D%/case.h \
  %D%/case_writer.c %D%/case_writer.h \
  %D%/dictionary.c %D%/dictionary.h \
  %D%/dictionary_reader.c \
  %D%/gas.c %D%/gas.h \
  %D%/gray_mean.c %D%/gray_mean.h \
  %D%/joined_mesh.c \
  %D%/location.c %D%/location.h \
  %D%/mixture.c %D%/mixture.h \
  %D%/patches.c %D%/patches.h \
  %D%/poly_mesh.c %D%/poly_mesh.h \
  %D%/stream.c %D%/stream.h \
  %D%/token.c %D%/token.h \
  %D%/vol_field.c %D%/vol_field.h
