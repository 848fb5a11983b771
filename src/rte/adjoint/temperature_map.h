/* A result's derivative by the temperature of every point of the gas and of every wall face. The
 * adjoint is solved where the method solved the case: on a flat view or a fine one, if it took one.
 */
#ifndef MOLRAD_RTE_ADJOINT_TEMPERATURE_MAP_H
#define MOLRAD_RTE_ADJOINT_TEMPERATURE_MAP_H

#include "rte/adjoint/adjoint.h"
#include "rte/radiation_solver.h"

struct map_request {
  const struct enclosure *enclosure;    /* as it was solved, by any method */
  const struct radiation *radiation;    /* of that solve */
  const struct solver_options *options; /* as struct adjoint_request wants them */
  const struct flat_plan *flat;         /* with the same options; NULL unless it was solved flat */
  struct mapped_result result;
  bool may_use_rays;
};

/* In the result's unit per K. */
struct temperature_map {
  double *of_points, *of_faces;
  struct adjoint_record record;
};

bool temperature_map_find(struct arena *arena, const struct map_request *request,
                          struct temperature_map *map, molrad_error *error);

#endif
