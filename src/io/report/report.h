/* report.html: one page for people, which needs no network and has no script. Writing it allocates
 * nothing, so that only the stream can fail. */
#ifndef MOLRAD_IO_REPORT_REPORT_H
#define MOLRAD_IO_REPORT_REPORT_H

#include <stdio.h>

#include "io/results/study_results.h"

/* Writes a struct results. */
void report_write(FILE *file, const void *results);

/* Writes a struct study_results. */
void study_report_write(FILE *file, const void *study);

/* The first lines, the warnings, and the tables of walls and probes. */
void report_overview(FILE *file, const struct results *results);

/* All of a study's page below its title. `note` stands over the table of runs, unless it is NULL.
 */
void study_report_sections(FILE *file, const struct study_results *study, const char *note);

#endif
