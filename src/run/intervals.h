/* The 95 % intervals of the responses and of the faces' fluxes, from their changes across each
 * uncertain input's own interval. The inputs are independent and normal. */
#ifndef MOLRAD_RUN_INTERVALS_H
#define MOLRAD_RUN_INTERVALS_H

#include "run/perturbation.h"

/* Where an uncertain input is found in a draw. */
struct uncertain_input {
  size_t index;       /* among the parameters, or else the tables */
  double uncertainty; /* of a parameter; 0 for a table */
  size_t rows;        /* of a table whose rows err each by itself; else 0 */
};

struct uncertain_inputs {
  struct uncertain_input *list;
  size_t count, rows; /* the second is the sum of theirs */
};

/* Also describes them in `all`, which has its parameters, in the same order. Only that goes into
 * the arena. */
bool uncertain_inputs_list(struct arena *arena, struct arena *work,
                           const struct parameters *parameters, struct uncertain_inputs *inputs,
                           struct sensitivities *all, molrad_error *error);

/* In units of its uncertainty. `of_rows` is NULL, or holds in its place. */
void uncertain_input_move(const struct uncertain_input *input, double amount, const double *of_rows,
                          struct draw *draw);

/* The request needs only its run, results and request. Each input is a part of the progress. */
bool intervals_find(struct arena *arena, const struct perturbation_request *request,
                    const struct uncertain_inputs *inputs, struct progress *progress,
                    struct results *results, molrad_error *error);

/* Sets a response's interval, or past those a face's, by how far its ends are from the value. */
void interval_store(struct results *results, size_t index, struct bounds changes);

#endif
