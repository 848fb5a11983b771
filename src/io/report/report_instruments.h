/* The report's sections on lines of probes and on cameras. */
#ifndef MOLRAD_IO_REPORT_REPORT_INSTRUMENTS_H
#define MOLRAD_IO_REPORT_REPORT_INSTRUMENTS_H

#include <stdio.h>

#include "post/results.h"

void report_lines(FILE *file, const struct results *results);
void report_cameras(FILE *file, const struct results *results);

#endif
