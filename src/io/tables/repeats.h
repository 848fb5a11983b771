/* Rows at one point: repeats of a measurement, or several times, runs or stations in one table. */
#ifndef MOLRAD_IO_TABLES_REPEATS_H
#define MOLRAD_IO_TABLES_REPEATS_H

#include "io/tables/columns.h"

/* Refuses rows at one point that differ too much to average. The quantities must have been read. */
bool repeats_check(const struct table_reading *reading);

#endif
