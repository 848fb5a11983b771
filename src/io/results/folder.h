/* Writes a job's results so that all appear whole or none does, and nothing of the user's is lost.
 */
#ifndef MOLRAD_IO_RESULTS_FOLDER_H
#define MOLRAD_IO_RESULTS_FOLDER_H

#include <stdio.h>

#include "base/progress.h"
#include "io/results/ownership.h"
#include "io/results/study_results.h"

/* `write` need not report failure: the stream's error flag tells. Without it, this run has no such
 * file, and one that an earlier run wrote is removed. */
struct output_file {
  void (*write)(FILE *file, const void *content);
  const void *content;
};

/* calloc for a `write`, which may just leave a part out on NULL: the file then counts as failed. */
void *writer_calloc(size_t count, size_t size);

/* A `write` for a string. */
void write_string(FILE *file, const void *text);

struct output {
  struct output_file files[RESULT_FILES];
  const struct inputs *inputs;       /* which are neither replaced nor removed */
  const char *run;                   /* the folder's name if it is for a study's run, else NULL */
  const struct study_results *study; /* if the folder is a study's, else NULL */
};

/* Fails if a file that is to be written would replace an input, or one that is not molrad's. */
bool folder_check(const char *folder, const bool writes[RESULT_FILES], const struct inputs *inputs,
                  struct inventory *inventory, molrad_error *error);

/* With its parents, if need be. */
bool folder_create(const char *folder, molrad_error *error);

/* Creates and checks the folder. Earlier files are replaced only once all the new ones are
 * complete, and are put back if one cannot be replaced. Then stale runs are removed. */
bool folder_write(const char *folder, const struct output *output, struct progress *progress,
                  molrad_error *error);

#endif
