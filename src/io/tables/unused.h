/* The columns that no quantity was read from. */
#ifndef MOLRAD_IO_TABLES_UNUSED_H
#define MOLRAD_IO_TABLES_UNUSED_H

#include "io/tables/columns.h"

/* Lists them in the dataset, with the table's remarks. For a file of the gas, it also notes which
 * of them might change the answer. */
bool unused_list(const struct table_reading *reading);

#endif
