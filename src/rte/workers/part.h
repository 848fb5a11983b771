/* One rank's part of an enclosure that rank 0 holds whole. It is an enclosure of its own, on a
 * subdomain. Its walls have no fields, as its corners take the states of the whole's. */
#ifndef MOLRAD_RTE_WORKERS_PART_H
#define MOLRAD_RTE_WORKERS_PART_H

#include "mesh/mesh_part.h"
#include "rte/options.h"
#include "rte/radiation.h"

/* Its members point at each other, so it must not be moved. */
struct part {
  struct mesh_part of_mesh;
  struct problem problem;
  struct enclosure enclosure;
  struct solver_options options;
  bool repeated;

  /* From the whole's points of the gas, wall corners and wall points. */
  struct halo points, corners, wall_points;
  uint32_t *whole_corners;
};

/* What rank 0 divides. */
struct whole {
  const struct enclosure *enclosure;
  const struct solver_options *options;
  bool repeated;
  const uint32_t *ranks; /* of each cell */
};

/* Collective; `whole` is NULL except on rank 0. The part has no states yet. */
struct part *part_create(struct arena *arena, struct ranks *ranks, const struct whole *whole,
                         molrad_error *error);

#endif
