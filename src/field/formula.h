/* Formulas in the coordinates, evaluated by muparser. */
#ifndef MOLRAD_FIELD_FORMULA_H
#define MOLRAD_FIELD_FORMULA_H

#include "base/arena.h"
#include "base/constants.h"

enum { MAX_VARIABLES = MAX_AXES + 1 }; /* the coordinates, and a wall's temperature */

struct formula;

/* `variables` are at most MAX_VARIABLES names, ending with NULL; they and the text must outlive
 * it. If the text is at fault, the cause is appended to the message that the caller has begun in
 * `error`.
 */
struct formula *formula_compile(struct arena *arena, const char *text, const char *const *variables,
                                molrad_error *error);

/* Takes a value for each variable. A formula serves one thread at a time. */
double formula_evaluate(struct formula *formula, const double *values);

/* The same formula, for another thread. */
struct formula *formula_copy(struct arena *arena, const struct formula *formula,
                             molrad_error *error);

bool formula_is_constant(const struct formula *formula);

/* Whether the name is that of a function or a constant. */
bool formula_knows(const char *name);

#endif
