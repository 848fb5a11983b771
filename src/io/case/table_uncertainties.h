/* The keys `uncertainty` and `random_uncertainty` of a file's mapping. */
#ifndef MOLRAD_IO_CASE_TABLE_UNCERTAINTIES_H
#define MOLRAD_IO_CASE_TABLE_UNCERTAINTIES_H

#include "io/case/field_files.h"

struct table_uncertainty {
  const char *name; /* of the key that the values stand for, such as medium.H2O */
  struct origin origin;
  const struct file_spec *spec;
  const char *quantity; /* NULL for all that the file gives to its key */
  struct uncertainty uncertainty;
  bool is_random; /* each row has an error of its own */

  /* Once the file is read. */
  size_t rows; /* 0 if no field took the quantity */
  enum dimension dimension;
};

/* Adds those of one such key to the case's parameters. */
bool table_uncertainties_read(struct arena *arena, const struct file_spec *spec,
                              const struct setting *key, const struct node *node, bool is_random,
                              molrad_error *error);

/* A field's values, as the case's draw has moved them within the field's limits; NULL on failure.
 */
const double *table_uncertainties_apply(struct arena *arena, const struct file_spec *spec,
                                        struct file_target target, const double *values,
                                        size_t count, molrad_error *error);

/* After all files are read: fails for one that applies to nothing. */
bool table_uncertainties_check(const struct settings *settings, struct warnings *warnings,
                               molrad_error *error);

#endif
