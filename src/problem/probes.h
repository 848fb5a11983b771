/* The points that the user wants reported. */
#ifndef MOLRAD_PROBLEM_PROBES_H
#define MOLRAD_PROBLEM_PROBES_H

#include "problem/space.h"

struct probe {
  const char *name;
  double position[MAX_AXES];
  const struct wall *wall; /* NULL in the gas */
  struct stencil stencil;  /* over the wall's nodes, or else the vertices */
  double temperature;      /* of the wall or the gas; the gas's on a symmetry plane */
  double emissivity, conducted_flux;
  double normal[MAX_AXES], half_angle; /* of a radiometer: a unit vector, and rad; else 0 */
};

/* A wall probe's σT⁴; 0 on a symmetry plane. */
static inline double
probe_emitted_reference(const struct probe *probe)
{
  return probe->wall->type == WALL_SYMMETRY ? 0.0 : emissive_power(probe->temperature);
}

bool probe_read_position(const struct setting *at, const struct space *space, double *position,
                         molrad_error *error);

/* Fails if the position, read from `at`, is too far outside the gas to be moved into it. */
bool probe_move_inside(const struct setting *at, const struct space *space, double *position,
                       molrad_error *error);

/* A position does not tell a baffle's two faces apart. `wall` may be NULL. */
bool probe_warn_of_baffle(const struct setting *owner, const struct space *space,
                          const struct wall *wall, struct warnings *warnings, molrad_error *error);

/* Completes a probe from its position: in the gas, or on the side that `wall` lies on. */
bool probe_place(const struct settings *settings, const struct space *space,
                 const struct wall *wall, struct probe *probe, molrad_error *error);

/* Returns settings->probe_count of them. */
struct probe *probes_create(struct arena *arena, const struct settings *settings,
                            const struct space *space, struct warnings *warnings,
                            molrad_error *error);

#endif
