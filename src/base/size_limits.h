/* Bounds on the size of what users supply, far above real use. doc/case-file.md lists them. */
#ifndef MOLRAD_BASE_SIZE_LIMITS_H
#define MOLRAD_BASE_SIZE_LIMITS_H

enum {
  MAX_CASE_BYTES = 16 << 20, /* this and the next two also with aliases expanded */
  MAX_YAML_DEPTH = 16,
  MAX_YAML_NODES = 1000000,
  MAX_YAML_ANCHORS = 10000, /* and as many aliases */
  MAX_KEYS_IN_MAPPING = 10000,
  MAX_FORMULA_BYTES = 8000,
  MAX_PARAMETERS = 200,
  MAX_PARENTHESES = 200,
  MAX_POINTS_PER_AXIS = 1000000,
  MAX_GRID_POINTS = 200000000,
  MAX_ANGLE_DIVISIONS = 128,
  MAX_GRAY_GASES = 1000,
  MAX_THREADS = 1024,
  MAX_PIPED_BYTES = 1 << 30, /* of any file that does not tell its size */
  MAX_SPECTRAL_BYTES = 64 << 20,
  MAX_TABLE_BYTES = 1 << 30,
  MAX_TABLE_COLUMNS = 10000,
  MAX_TABLE_CELLS = 200000000,
  MAX_MESH_GIBIBYTES = 16, /* of the file, and of what its compressed arrays expand to */
  MAX_MESH_POINTS = 200000000,
  MAX_MESH_ELEMENTS = 200000000,
  MAX_MESH_GROUPS = 10000,
  MAX_GROUPS_OF_ELEMENT = 32,
  MAX_MESH_ARRAYS = 10000,
  MAX_MESH_FILES = 100000,
  MAX_MESH_LIST_DEPTH = 8,
  MAX_FIT_DEGREE = 8,
  MAX_STUDY_RUNS = 10000,
};

#endif
