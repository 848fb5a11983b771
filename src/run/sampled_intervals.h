/* The intervals again, from random draws of all uncertain inputs at once. */
#ifndef MOLRAD_RUN_SAMPLED_INTERVALS_H
#define MOLRAD_RUN_SAMPLED_INTERVALS_H

#include "run/intervals.h"

/* After intervals_find, whose intervals it replaces. Each sample is a part of the progress. */
bool sampled_intervals_find(const struct perturbation_request *request,
                            const struct uncertain_inputs *inputs, struct progress *progress,
                            struct results *results, molrad_error *error);

#endif
