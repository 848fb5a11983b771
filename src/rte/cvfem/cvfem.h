/* The control-volume finite element method of Rousse (2000), in a plane. See doc/cvfem.md. */
#ifndef MOLRAD_RTE_CVFEM_CVFEM_H
#define MOLRAD_RTE_CVFEM_CVFEM_H

#include "rte/method.h"

extern const struct method method_cvfem;

/* Two name_lists, by enum closure; `table` is unused. */
const char *cvfem_scheme_name(const void *table, size_t index);
const char *cvfem_scheme_help(const void *table, size_t index);

/* These two are those of struct method. */
const char *cvfem_lacks(const struct settings *settings);
bool cvfem_read_options(struct arena *arena, struct solver_options *options,
                        struct warnings *warnings, molrad_error *error);

#endif
