/* The warning that a solve does not conserve energy. */
#ifndef MOLRAD_POST_QUALITY_H
#define MOLRAD_POST_QUALITY_H

#include "post/results.h"
#include "rte/options.h"

bool warn_of_mismatch(const struct solver_options *options, struct results *results,
                      molrad_error *error);

#endif
