/* The control-volume finite element method of Rousse (2000), in a plane. See doc/cvfem.md. */
#ifndef MOLRAD_CVFEM_CVFEM_H
#define MOLRAD_CVFEM_CVFEM_H

#include "solve/method.h"

extern const struct method method_cvfem;

#endif
