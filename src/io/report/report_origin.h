/* The report's section on where a result comes from: the map of its sensitivity. */
#ifndef MOLRAD_IO_REPORT_REPORT_ORIGIN_H
#define MOLRAD_IO_REPORT_REPORT_ORIGIN_H

#include <stdio.h>

#include "post/results.h"

/* Writes nothing without a map. */
void report_origin(FILE *file, const struct results *results);

#endif
