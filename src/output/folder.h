/* Writes a set of files so that each appears whole or not at all. */
#ifndef MOLRAD_OUTPUT_FOLDER_H
#define MOLRAD_OUTPUT_FOLDER_H

#include <stdio.h>

#include "base/progress.h"

/* `write` need not report failure: the stream's error flag tells. Without it, this run has no such
 * file, and one left by an earlier run is removed. */
struct output_file {
  const char *name;
  void (*write)(FILE *file, const void *content);
  const void *content;
};

/* calloc for a `write`, which may just leave a part out on NULL: the file then counts as failed. */
void *writer_calloc(size_t count, size_t size);

/* A `write` for a string. */
void write_string(FILE *file, const void *text);

/* Creates the folder and its parents if need be. Earlier files are replaced only once all the new
 * ones are complete, and are put back if one cannot be replaced. `progress` may be NULL. */
bool folder_write(const char *folder, const struct output_file *files, size_t count,
                  struct progress *progress, molrad_error *error);

#endif
