/* The table of methods, and a case's choice among them. */
#ifndef MOLRAD_RTE_METHODS_H
#define MOLRAD_RTE_METHODS_H

#include "rte/method.h"

/* A name_list; `table` is unused. */
const char *method_name(const void *table, size_t index);

const struct method *method_get(size_t index);

/* Refuses a case that its method cannot solve, and names those that can. */
bool solver_options_read(struct arena *arena, const struct settings *settings,
                         struct solver_options *options, struct warnings *warnings,
                         molrad_error *error);

#endif
