/* One uniform state of the gas, without an enclosure: what `molrad gas` shows. */
#ifndef MOLRAD_RUN_GAS_STATE_H
#define MOLRAD_RUN_GAS_STATE_H

#include "io/case/tree.h"
#include "io/results/gas_summary.h"

/* Evaluates the case's `medium` by its `gas.model` over the path `geometry.length`. If no model is
 * given, it takes every one with `every_model`, and else the default. All lives in the arena. */
bool gas_state_evaluate(struct arena *arena, const struct node *root, bool every_model,
                        struct gas_summary *summary, molrad_error *error);

#endif
