/* The named numbers of a case. Their values are put into the text of formulas, so nothing beyond
 * the reader knows of them. */
#ifndef MOLRAD_IO_CASE_PARAMETERS_H
#define MOLRAD_IO_CASE_PARAMETERS_H

#include "base/units.h"
#include "base/warnings.h"
#include "io/case/uncertainty.h"

struct parameter {
  const char *name;
  struct origin origin;
  double value;            /* in SI */
  const struct unit *unit; /* in which it was given, or NULL */
  double uncertainty;      /* in SI: half of its 95 % interval, or 0 */
  bool is_used;
};

/* How far the values of one uncertain table are moved, in units of their uncertainty. */
struct table_draw {
  double common;
  const double *of_rows; /* in its place, or NULL */
};

/* How a case's inputs are moved from their own values. */
struct draw {
  double *shifts; /* of each parameter, in SI */
  struct table_draw *tables;
};

struct parameters {
  struct parameter *list;
  size_t count;
  struct table_uncertainty *tables; /* in the order in which the keys are read */
  size_t table_count;
  const struct draw *draw; /* or NULL */
};

bool parameters_are_uncertain(const struct parameters *parameters);

/* `node` is the case's mapping `parameters`, or NULL. Each may use those before it. */
bool parameters_read(struct arena *arena, const struct node *node, struct parameters *parameters,
                     molrad_error *error);

/* The text with each parameter's value in its place; the text itself if it has none. One that
 * stands alone as a difference counts without its unit's offset. `parameters` may be NULL. */
const char *parameters_insert(struct arena *arena, const struct parameters *parameters,
                              const char *text, bool is_difference, molrad_error *error);

/* Adds to a message, and fails, if the text is a parameter whose unit has another dimension. */
bool parameters_check_dimension(const struct parameters *parameters, const char *text,
                                enum dimension dimension, molrad_error *error);

/* For a list or a mapping whose scalars are read elsewhere: a copy in which those that use a
 * parameter are plain numbers. */
const struct node *parameters_evaluate(struct arena *arena, const struct parameters *parameters,
                                       const struct node *node, const struct origin *origin,
                                       bool are_differences, molrad_error *error);

bool parameters_warn_of_unused(const struct parameters *parameters, struct warnings *warnings,
                               molrad_error *error);

#endif
