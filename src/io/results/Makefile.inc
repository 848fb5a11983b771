library_sources += \
  %D%/csv.c %D%/csv.h \
  %D%/error_summary.c %D%/error_summary.h \
  %D%/face_outline.c \
  %D%/folder.c %D%/folder.h \
  %D%/gas_summary.c %D%/gas_summary.h \
  %D%/input_summary.c %D%/input_summary.h \
  %D%/instrument_summary.c %D%/instrument_summary.h \
  %D%/json.c %D%/json.h \
  %D%/layout.c %D%/layout.h \
  %D%/map_summary.c %D%/map_summary.h \
  %D%/openfoam_folder.c %D%/openfoam_folder.h \
  %D%/ownership.c %D%/ownership.h \
  %D%/polygon.c %D%/polygon.h \
  %D%/sensitivity_summary.c %D%/sensitivity_summary.h \
  %D%/stale_files.c %D%/stale_files.h \
  %D%/study_results.h \
  %D%/study_summary.c %D%/study_summary.h \
  %D%/summary_json.c %D%/summary_json.h \
  %D%/summary_text.c %D%/summary_text.h \
  %D%/vtu.c %D%/vtu.h \
  %D%/vtu_stream.c %D%/vtu_stream.h \
  %D%/without_manifest.c %D%/without_manifest.h
