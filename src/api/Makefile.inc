library_sources += \
  %D%/about.c \
  %D%/call.c %D%/call.h \
  %D%/case.c \
  %D%/columns.c \
  %D%/gas.c \
  %D%/geometry.c \
  %D%/html.c \
  %D%/result.c \
  %D%/solver.c \
  %D%/study.c
