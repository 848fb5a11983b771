/* The report's sections on derivatives and on intervals. Each is left out if there are none. */
#ifndef MOLRAD_IO_REPORT_REPORT_SENSITIVITIES_H
#define MOLRAD_IO_REPORT_REPORT_SENSITIVITIES_H

#include <stdio.h>

#include "post/results.h"

void report_derivatives(FILE *file, const struct results *results);
void report_intervals(FILE *file, const struct results *results);

#endif
