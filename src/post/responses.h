/* The results whose dependence on a case's inputs is found, with their derivatives and intervals.
 */
#ifndef MOLRAD_POST_RESPONSES_H
#define MOLRAD_POST_RESPONSES_H

#include "base/arena.h"

#define COVERAGE_FACTOR 1.959964 /* half of a 95 % interval, in standard deviations */

struct results;

enum response_owner { OWNED_BY_CASE, OWNED_BY_WALL, OWNED_BY_PROBE };

/* One number of the summary. */
struct response {
  const char *name; /* dotted */
  const char *unit;
  enum response_owner owner;
  size_t index, offset; /* of the wall or probe; of the number in that, or in struct results */
  bool is_leading;      /* the main one of its owner */
};

/* A parameter, or the values of a table. */
struct varied_input {
  const char *name;
  const char *unit;          /* such as " K"; empty if it has none */
  double value;              /* NaN for a table */
  double absolute, relative; /* its uncertainty */
};

struct bounds {
  double low, high;
};

struct response_interval {
  struct bounds bounds;         /* of 95 %: from the samples, if there are any */
  struct bounds of_derivatives; /* the same without them */
  double mean, standard_deviation;
  double numerical_error; /* NaN if it is not known */
  double *shares;         /* of each uncertain input in the variance */
};

struct sensitivities {
  struct varied_input *parameters, *inputs; /* all of the first; all that are uncertain */
  size_t parameter_count, input_count;
  struct response *responses;
  size_t response_count;
  double *derivatives; /* for each parameter, of each response; NULL if they were not asked for */
  struct response_interval *intervals; /* of each response; NULL without uncertain inputs */
  double *face_bounds[2][2]; /* the columns of the low and high incident flux, and net flux */
  size_t sample_count;
};

/* Fills in the results' responses. */
bool responses_list(struct arena *arena, struct results *results, molrad_error *error);

/* In any results of the same case. */
double response_value(const struct response *response, const struct results *results);

static inline double
derivative_of(const struct sensitivities *sensitivities, size_t response, size_t parameter)
{
  return sensitivities->derivatives[parameter * sensitivities->response_count + response];
}

/* The index of the input with the largest share in a response's variance. */
size_t largest_share(const struct sensitivities *sensitivities, size_t response);

#endif
