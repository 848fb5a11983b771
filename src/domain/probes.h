/* The points that the user wants reported. */
#ifndef MOLRAD_DOMAIN_PROBES_H
#define MOLRAD_DOMAIN_PROBES_H

#include "domain/space.h"

struct probe {
  const char *name;
  double position[MOST_AXES];
  const struct wall *wall; /* NULL in the gas */
  struct stencil stencil;  /* over the wall's nodes, or else the vertices */
  double temperature;      /* of the wall or the gas; the gas's on a symmetry plane */
  double emissivity;
};

/* Returns settings->probe_count of them. */
struct probe *probes_create(struct arena *arena, const struct settings *settings,
                            const struct space *space, struct warnings *warnings,
                            molrad_error *error);

#endif
