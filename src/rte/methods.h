/* The table of methods. */
#ifndef MOLRAD_RTE_METHODS_H
#define MOLRAD_RTE_METHODS_H

#include "rte/method.h"

/* A name_list; `table` is unused. */
const char *method_name(const void *table, size_t index);

const struct method *method_get(size_t index);

/* Refuses a problem that the chosen method cannot solve, and names those that can. */
bool method_check(const struct solver_options *options, const struct problem *problem,
                  molrad_error *error);

#endif
