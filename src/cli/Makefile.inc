molrad_SOURCES += \
  %D%/cli.h \
  %D%/gas.c \
  %D%/launch.c \
  %D%/main.c \
  %D%/messages.c \
  %D%/progress.c \
  %D%/run.c
