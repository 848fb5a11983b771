/* The control-volume finite element method of Rousse (2000), in a plane. See doc/cvfem.md. */
#ifndef MOLRAD_RTE_CVFEM_CVFEM_H
#define MOLRAD_RTE_CVFEM_CVFEM_H

#include "rte/method.h"

extern const struct method method_cvfem;

#endif
