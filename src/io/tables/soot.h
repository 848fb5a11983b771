/* Soot's volume fraction from a table, which may give it by volume or by mass. */
#ifndef MOLRAD_IO_TABLES_SOOT_H
#define MOLRAD_IO_TABLES_SOOT_H

#include "io/tables/columns.h"

/* Fills the dataset's values of the wanted soot, if the file has it. */
bool soot_read(const struct table_reading *reading, size_t index);

#endif
