/* The value of a `file` key: a path, or a mapping that settles what the file leaves open. */
#ifndef MOLRAD_IO_CASE_FILE_SPEC_H
#define MOLRAD_IO_CASE_FILE_SPEC_H

#include "io/case/setting.h"

struct file_spec {
  struct setting self; /* the `file` key's name and place */
  const char *path;
  const struct node *columns, *units, *scale, *offsets, *where; /* mappings of scalars, or NULL */
  const struct node *ignore; /* a scalar or a list of them, or NULL */
  bool by_mole, by_mass, average;
  double offset[MAX_AXES]; /* those of `offsets` that are coordinates, in m */
  size_t fit;              /* the polynomials' degree; 0 to interpolate */
};

/* `key` has the name and place of the `file` key. */
const struct file_spec *file_spec_read(struct arena *arena, const struct setting *key,
                                       const struct node *node, molrad_error *error);

#endif
