/* Warnings about a solve whose settings are too coarse for its case. */
#ifndef MOLRAD_CONTROL_QUALITY_H
#define MOLRAD_CONTROL_QUALITY_H

#include "output/results.h"
#include "solve/options.h"

bool warn_of_quality(const struct solver_options *options, const struct enclosure *enclosure,
                     struct results *results, molrad_error *error);

#endif
