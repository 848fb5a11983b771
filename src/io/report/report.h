/* report.html: one page for people, which needs no network and has no script. Writing it allocates
 * nothing, so that only the stream can fail. */
#ifndef MOLRAD_IO_REPORT_REPORT_H
#define MOLRAD_IO_REPORT_REPORT_H

#include <stdio.h>

/* Writes a struct results. */
void report_write(FILE *file, const void *results);

/* Writes a struct study_results. */
void study_report_write(FILE *file, const void *study);

#endif
