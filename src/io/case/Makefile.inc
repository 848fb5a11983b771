library_sources += \
  %D%/examples.c %D%/examples.h \
  %D%/field_files.c %D%/field_files.h \
  %D%/file_spec.c %D%/file_spec.h \
  %D%/file_use.c %D%/file_use.h \
  %D%/keys.c %D%/keys.h \
  %D%/medium_files.c %D%/medium_files.h \
  %D%/mesh_fields.c %D%/mesh_fields.h \
  %D%/mesh_frame.c %D%/mesh_frame.h \
  %D%/observations.c %D%/observations.h \
  %D%/setting.c %D%/setting.h \
  %D%/setting_reader.c \
  %D%/settings.c %D%/settings.h \
  %D%/tree.c %D%/tree.h \
  %D%/yaml_pitfalls.c %D%/yaml_pitfalls.h \
  %D%/yaml_reader.c \
  %D%/yaml_writer.c
