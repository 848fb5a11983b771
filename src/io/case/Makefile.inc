library_sources += \
  %D%/case_reader.c %D%/case_reader.h \
  %D%/comparison_keys.c %D%/comparison_keys.h \
  %D%/energy_keys.c %D%/energy_keys.h \
  %D%/examples.c %D%/examples.h \
  %D%/field_files.c %D%/field_files.h \
  %D%/file_spec.c %D%/file_spec.h \
  %D%/file_use.c %D%/file_use.h \
  %D%/gas_keys.c %D%/gas_keys.h \
  %D%/grid_keys.c %D%/grid_keys.h \
  %D%/key_help.c %D%/key_help.h \
  %D%/index_file.c %D%/index_file.h \
  %D%/instrument_keys.c %D%/instrument_keys.h \
  %D%/keys.c %D%/keys.h \
  %D%/medium_files.c %D%/medium_files.h \
  %D%/mesh_fields.c %D%/mesh_fields.h \
  %D%/mesh_keys.c %D%/mesh_keys.h \
  %D%/openfoam_example.c \
  %D%/openfoam_fields.c %D%/openfoam_fields.h \
  %D%/openfoam_keys.c %D%/openfoam_keys.h \
  %D%/optics_keys.c %D%/optics_keys.h \
  %D%/parameters.c %D%/parameters.h \
  %D%/particle_keys.c %D%/particle_keys.h \
  %D%/probe_keys.c %D%/probe_keys.h \
  %D%/resolution_keys.c %D%/resolution_keys.h \
  %D%/setting.c %D%/setting.h \
  %D%/setting_reader.c \
  %D%/settings.c %D%/settings.h \
  %D%/solver_keys.c %D%/solver_keys.h \
  %D%/table_uncertainties.c %D%/table_uncertainties.h \
  %D%/uncertainty.c %D%/uncertainty.h \
  %D%/tree.c %D%/tree.h \
  %D%/wall_keys.c %D%/wall_keys.h \
  %D%/yaml_pitfalls.c %D%/yaml_pitfalls.h \
  %D%/yaml_reader.c \
  %D%/yaml_writer.c
