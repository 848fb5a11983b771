/* The `solver` keys, with the defaults that follow from the method and the shape. */
#ifndef MOLRAD_IO_CASE_SOLVER_KEYS_H
#define MOLRAD_IO_CASE_SOLVER_KEYS_H

#include "io/case/settings.h"
#include "rte/options.h"

/* `method` and `quadrature` stand for those keys unless they are NULL. */
bool solver_keys_read(struct arena *arena, const struct settings *settings,
                      const struct method *method, const char *quadrature,
                      struct solver_options *options, struct warnings *warnings,
                      molrad_error *error);

/* The same for the section or plane that a mesh one cell thick stands for. */
bool solver_keys_read_flat(struct arena *arena, const struct settings *settings,
                           const struct geometry *flat, const struct method *method,
                           const char *quadrature, struct solver_options *options,
                           struct warnings *warnings, molrad_error *error);

#endif
