/* A study's table: for people, as JSON, and as study.csv. */
#ifndef MOLRAD_IO_RESULTS_STUDY_SUMMARY_H
#define MOLRAD_IO_RESULTS_STUDY_SUMMARY_H

#include <stdio.h>

#include "io/results/study_results.h"

/* The arena owns what these three return. */
const char *study_text(struct arena *arena, const struct study_results *study, molrad_error *error);
const char *study_json(struct arena *arena, const struct study_results *study, molrad_error *error);

/* The runs with a column for every number that any of their summaries has. */
const struct study_table *study_table_create(struct arena *arena, const struct study_results *study,
                                             molrad_error *error);

void study_table_write(FILE *file, const void *table);

#endif
