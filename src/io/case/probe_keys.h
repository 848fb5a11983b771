/* The `probes` keys. */
#ifndef MOLRAD_IO_CASE_PROBE_KEYS_H
#define MOLRAD_IO_CASE_PROBE_KEYS_H

#include "io/case/settings.h"
#include "problem/problem.h"

bool probe_keys_read(struct arena *arena, const struct settings *settings, struct problem *problem,
                     struct warnings *warnings, molrad_error *error);

bool probe_read_position(const struct setting *at, const struct shape *shape, double *position,
                         molrad_error *error);

/* Fails if the position, read from `at`, is too far outside the gas to be moved into it. */
bool probe_move_inside(const struct setting *at, const struct geometry *geometry, double *position,
                       molrad_error *error);

/* A position does not tell a baffle's two faces apart. `wall` may be NULL. */
bool probe_warn_of_baffle(const struct setting *owner, const struct geometry *geometry,
                          const struct wall *wall, struct warnings *warnings, molrad_error *error);

/* For a radiometer or a camera. Outside the enclosure it keeps its position, and takes the
 * temperature of the nearest gas. */
bool probe_place_sensor(const struct problem *problem, const struct setting *at,
                        struct probe *probe, molrad_error *error);

#endif
