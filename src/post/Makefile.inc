library_sources += \
  %D%/history.c %D%/history.h \
  %D%/probe_lines.c %D%/probe_lines.h \
  %D%/quality.c %D%/quality.h \
  %D%/readings.c %D%/readings.h \
  %D%/responses.c %D%/responses.h \
  %D%/result_table.c %D%/result_table.h \
  %D%/results.c %D%/results.h \
  %D%/sensitivity_map.c %D%/sensitivity_map.h \
  %D%/shared_readings.c %D%/shared_readings.h \
  %D%/spectrum.c %D%/spectrum.h \
  %D%/undershoots.c %D%/undershoots.h \
  %D%/vertex_fields.c %D%/vertex_fields.h
