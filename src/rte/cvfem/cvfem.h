/* The control-volume finite element method of Rousse (2000), in a plane. See doc/cvfem.md. */
#ifndef MOLRAD_RTE_CVFEM_CVFEM_H
#define MOLRAD_RTE_CVFEM_CVFEM_H

#include "rte/method.h"

extern const struct method method_cvfem;

/* Two name_lists, by enum closure; `table` is unused. */
const char *cvfem_scheme_name(const void *table, size_t index);
const char *cvfem_scheme_help(const void *table, size_t index);

#endif
