/* Bounds on the size of what users supply, far above real use. doc/case-file.md lists them. */
#ifndef MOLRAD_BASE_SIZE_LIMITS_H
#define MOLRAD_BASE_SIZE_LIMITS_H

enum {
  MOST_CASE_BYTES = 16 << 20,
  MOST_YAML_DEPTH = 16,
  MOST_YAML_NODES = 1000000, /* with aliases expanded */
  MOST_KEYS_IN_MAPPING = 10000,
  MOST_FORMULA_BYTES = 8000,
  MOST_POINTS_PER_AXIS = 1000000,
  MOST_GRID_POINTS = 200000000,
  MOST_ANGLE_DIVISIONS = 128,
  MOST_GRAY_GASES = 1000,
  MOST_THREADS = 1024,
  MOST_FIT_DEGREE = 8,
  MOST_STUDY_RUNS = 10000,
};

#endif
