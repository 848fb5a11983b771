/* What a run took from a file, and what it left. */
#ifndef MOLRAD_IO_CASE_FILE_USE_H
#define MOLRAD_IO_CASE_FILE_USE_H

#include "io/case/file_spec.h"
#include "io/tables/dataset.h"

/* See struct dataset. All its text is printable. */
struct file_use {
  const char *key, *path;
  size_t rows, skipped;
  bool counts_cells;         /* in place of rows */
  const char *interpolation; /* NULL for a comparison */
  struct column_use uses[MAX_USES];
  size_t use_count;
  struct unused_column *unused;
  size_t unused_count;
  const char **remarks;
  size_t remark_count;
  const char *other_absorbers;
  bool soot_follows_density;
};

bool file_use_create(struct arena *arena, const struct file_spec *spec,
                     const struct dataset *dataset, struct file_use *use, molrad_error *error);

/* For two uses of one file: leaves as unused only the columns that neither takes, and as doubtful
 * only those that neither ignores. */
void file_use_share(struct file_use *use, const struct file_use *other);

#endif
