/* Rows at one point: repeats of a measurement, or several times, runs or stations in one table. */
#ifndef MOLRAD_INPUT_REPEATS_H
#define MOLRAD_INPUT_REPEATS_H

#include "input/columns.h"

/* Refuses rows whose mean would be a state that never was. The quantities must have been read. */
bool repeats_check(const struct reading *reading);

#endif
