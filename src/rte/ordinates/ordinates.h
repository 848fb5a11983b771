/* The discrete ordinates method. `sweep` and `mol` solve the same equations, and differ only in how
 * they converge them. */
#ifndef MOLRAD_RTE_ORDINATES_ORDINATES_H
#define MOLRAD_RTE_ORDINATES_ORDINATES_H

#include "rte/method.h"

extern const struct method method_mol, method_sweep;

/* That of struct method. */

#endif
