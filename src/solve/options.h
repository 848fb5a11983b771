/* The `solver` keys of a case, with their defaults. */
#ifndef MOLRAD_SOLVE_OPTIONS_H
#define MOLRAD_SOLVE_OPTIONS_H

#include "solve/iteration.h"

/* Ends with NULL; after auto, by enum simd. */
extern const char *const simd_choices[];

struct solver_options {
  const struct settings *settings;
  const struct method *method; /* NULL leaves it to the size of the problem */
  enum stepping stepping;
  const struct scheme *scheme;
  struct quadrature quadrature; /* fitted to the grid */
  double tolerance;
  size_t threads;
  enum simd simd;
  /* Not keys: the caller sets them. */
  struct progress *progress;
  struct ranks *ranks;
};

bool solver_options_read(struct arena *arena, const struct settings *settings,
                         struct solver_options *options, struct warnings *warnings,
                         molrad_error *error);

#endif
