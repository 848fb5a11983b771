/* Accounting for the columns that no quantity took. */
#ifndef MOLRAD_IO_TABLES_UNUSED_H
#define MOLRAD_IO_TABLES_UNUSED_H

#include "io/tables/columns.h"

/* Lists them in the dataset, with the sheet's remarks. For a file of the gas, it also notes which
 * of them might change the answer. */
bool unused_list(const struct reading *reading);

#endif
