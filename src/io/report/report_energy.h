/* The sections of a run's report on its energy balance. Each writes nothing without one. */
#ifndef MOLRAD_IO_REPORT_REPORT_ENERGY_H
#define MOLRAD_IO_REPORT_REPORT_ENERGY_H

#include <stdio.h>

#include "post/results.h"

void report_history(FILE *file, const struct results *results);
void report_heat_budget(FILE *file, const struct results *results);

#endif
