/* Bounds on the size of what users supply, far above real use. doc/case-file.md lists them. */
#ifndef MOLRAD_BASE_SIZE_LIMITS_H
#define MOLRAD_BASE_SIZE_LIMITS_H

enum {
  MOST_CASE_BYTES = 16 << 20, /* this and the next two also with aliases expanded */
  MOST_YAML_DEPTH = 16,
  MOST_YAML_NODES = 1000000,
  MOST_YAML_ANCHORS = 10000, /* and as many aliases */
  MOST_KEYS_IN_MAPPING = 10000,
  MOST_FORMULA_BYTES = 8000,
  MOST_PARENTHESES = 200,
  MOST_POINTS_PER_AXIS = 1000000,
  MOST_GRID_POINTS = 200000000,
  MOST_ANGLE_DIVISIONS = 128,
  MOST_GRAY_GASES = 1000,
  MOST_THREADS = 1024,
  MOST_PIPED_BYTES = 1 << 30, /* of any file that does not tell its size */
  MOST_SPECTRAL_BYTES = 64 << 20,
  MOST_TABLE_BYTES = 1 << 30,
  MOST_TABLE_COLUMNS = 10000,
  MOST_TABLE_CELLS = 200000000,
  MOST_MESH_GIBIBYTES = 16, /* of the file, and of what its compressed arrays expand to */
  MOST_MESH_POINTS = 200000000,
  MOST_MESH_ELEMENTS = 200000000,
  MOST_MESH_GROUPS = 10000,
  MOST_GROUPS_OF_ELEMENT = 32,
  MOST_MESH_ARRAYS = 10000,
  MOST_FIT_DEGREE = 8,
  MOST_STUDY_RUNS = 10000,
};

#endif
