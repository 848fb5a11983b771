/* The report's sections on a check and on a refinement. */
#ifndef MOLRAD_IO_REPORT_REPORT_CHECK_H
#define MOLRAD_IO_REPORT_REPORT_CHECK_H

#include <stdio.h>

#include "post/results.h"

void report_check(FILE *file, const struct results *results);
void report_accuracy(FILE *file, const struct results *results);

#endif
