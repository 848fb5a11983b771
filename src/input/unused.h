/* Accounting for the columns that no quantity took. */
#ifndef MOLRAD_INPUT_UNUSED_H
#define MOLRAD_INPUT_UNUSED_H

#include "input/columns.h"

/* Lists them in the dataset, with the sheet's remarks. For a file of the gas, it also notes which
 * of them might change the answer. */
bool unused_list(const struct reading *reading);

#endif
