/* The main sections of a report as one element for another page, such as a notebook's. */
#ifndef MOLRAD_IO_REPORT_FRAGMENT_H
#define MOLRAD_IO_REPORT_FRAGMENT_H

#include <stdio.h>

/* Writes a struct results. */
void fragment_write(FILE *file, const void *results);

/* Writes a struct study_results. */
void study_fragment_write(FILE *file, const void *study);

#endif
