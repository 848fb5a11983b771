/* The report's sections on a check and on a refinement. */
#ifndef MOLRAD_OUTPUT_REPORT_REPORT_CHECK_H
#define MOLRAD_OUTPUT_REPORT_REPORT_CHECK_H

#include <stdio.h>

#include "output/results.h"

void report_check(FILE *file, const struct results *results);
void report_accuracy(FILE *file, const struct results *results);

#endif
