/* An input's uncertainty, as a case writes it: half the width of its 95 % interval. */
#ifndef MOLRAD_IO_CASE_UNCERTAINTY_H
#define MOLRAD_IO_CASE_UNCERTAINTY_H

#include "base/constants.h"
#include "base/units.h"
#include "io/case/tree.h"

struct uncertainty {
  double absolute, relative; /* in SI; a share of the value */
  const struct unit *unit;   /* in which the first was given, or NULL */
};

static inline double
uncertainty_of(const struct uncertainty *uncertainty, double value)
{
  return uncertainty->absolute + uncertainty->relative * fabs(value);
}

/* Such as "50 K", "0.01" or "5 %". */
bool uncertainty_read(const char *text, const struct origin *origin,
                      struct uncertainty *uncertainty, molrad_error *error);

/* Whether it has the sign ±, or one of its spellings. */
bool text_has_uncertainty(const char *text);

/* The two parts of "1100 ± 5 %" or {value: 1100, uncertainty: 5 %}. One that is missing is NULL,
 * and both are if the node has neither form. */
struct uncertain_text {
  const char *value, *uncertainty;
};

bool uncertain_text_split(struct arena *arena, const struct node *node,
                          struct uncertain_text *texts, molrad_error *error);

/* As tree_set_node, but it takes a parameter by its name alone too. A parameter keeps its
 * uncertainty, unless the value has one. */
bool tree_set_value(struct arena *arena, struct node *root, const char *key,
                    const struct node *value, molrad_error *error);

#endif
