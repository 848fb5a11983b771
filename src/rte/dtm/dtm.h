/* The discrete transfer method of Lockwood and Shah, in the conservative forms of Coelho and
 * Carvalho (1997). doc/dtm.md describes it. */
#ifndef MOLRAD_RTE_DTM_DTM_H
#define MOLRAD_RTE_DTM_DTM_H

#include "rte/method.h"

extern const struct method method_dtm;

/* By enum correction; ends with NULL. */
extern const char *const correction_names[];

#endif
