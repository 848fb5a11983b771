/* A host program that does jobs through molrad.h under hard conditions, and compares what it gets
 * with what the same jobs give undisturbed. It prints a line for each fault that it finds. */
#ifndef MOLRAD_TESTS_HOST_H
#define MOLRAD_TESTS_HOST_H

#include <stdbool.h>
#include <stdint.h>

#include "molrad.h"

/* From an argument such as "check:slab.yaml". */
struct job {
  const char *name, *path;
  const struct verb *verb;
  const char *folder; /* for the files of "write" and "study" */
  molrad_progress progress;
  const molrad_case *shared; /* stands in for the file, unless NULL */
};

struct answer {
  molrad_error error; /* of the last call that failed */
  bool finished;      /* perhaps by repeating a call that failed */
  bool stopped_early; /* a result warns that its refinement ran out of memory */
  uint64_t print;     /* of every text and number read */
  double total;       /* of a coupled solver, whose last digits depend on where it starts */
};

bool job_parse(const char *argument, struct job *job);
molrad_case *job_load(const struct job *job);
struct answer job_run(const struct job *job);

/* Ends the program if the job fails. The print includes the folder's. */
struct answer job_expect(const struct job *job);

/* Of the names and contents of a folder's files, or also of those in the folders within. */
uint64_t folder_print(const char *folder, bool deep);
void folder_remove(const char *folder);

/* The library's clock stands still, so that outputs repeat to the byte, unless this is set. */
extern bool clock_runs;

/* Each returns the number of faults. */
size_t try_memory(const char *how, struct job *jobs, size_t count);
size_t try_disk(const char *how, struct job *jobs, size_t count);
size_t try_locale(const char *how, struct job *jobs, size_t count);
size_t try_threads(const char *how, struct job *jobs, size_t count);

#endif
