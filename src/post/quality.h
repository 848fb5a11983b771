/* Warnings about a solve whose settings are too coarse for its case. */
#ifndef MOLRAD_POST_QUALITY_H
#define MOLRAD_POST_QUALITY_H

#include "post/results.h"
#include "rte/options.h"

bool warn_of_quality(const struct solver_options *options, const struct enclosure *enclosure,
                     struct results *results, molrad_error *error);

#endif
