/* The discrete transfer method of Lockwood and Shah, in the conservative forms of Coelho and
 * Carvalho (1997). doc/dtm.md describes it. */
#ifndef MOLRAD_RTE_DTM_DTM_H
#define MOLRAD_RTE_DTM_DTM_H

#include "rte/method.h"

extern const struct method method_dtm;

/* By enum correction; ends with NULL. */
extern const char *const correction_names[];

/* These two are those of struct method. */
const char *dtm_lacks(const struct settings *settings);
bool dtm_read_options(struct arena *arena, struct solver_options *options,
                      struct warnings *warnings, molrad_error *error);

/* For a case that another method solves. */
bool dtm_warn_of_its_keys(const struct solver_settings *solver, struct warnings *warnings,
                          molrad_error *error);

#endif
