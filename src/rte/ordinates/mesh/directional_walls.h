/* The walls of a mesh that keep directions: specular ones, and baffles that are windows. They are
 * coupled patches that may be curved, so each wall point maps the directions for itself.
 *
 * A mirror image is interpolated between the nearest directions. Only its departure from the
 * flux-weighted mean is lagged here, and the mean is left to ../wall_reflection.h. So energy is
 * conserved and a uniform intensity stays uniform, however a wall lies to the quadrature. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_DIRECTIONAL_WALLS_H
#define MOLRAD_RTE_ORDINATES_MESH_DIRECTIONAL_WALLS_H

#include "rte/ordinates/transport.h"
#include "rte/quadrature/directions.h"

#define NOT_DIRECTIONAL UINT32_MAX

/* The intensity is that of the first direction, moved towards each of the others in turn by its
 * share. */
struct mirror_image {
  uint32_t from[3];
  float shares[2];
};

struct directional_point {
  size_t point;
  uint32_t beyond;                   /* the other face of a baffle, or NOT_DIRECTIONAL */
  double normal[MAX_AXES];           /* a unit vector out of the gas */
  double mirror[MAX_AXES];           /* the same of the smooth wall; see smooth_normals.h */
  const struct mirror_image *images; /* for each slot; NULL unless it is specular */
};

/* transport->arrived has each point's intensity in each direction. Of two opposite directions only
 * one enters the gas there, so in the lagged unknowns they share a slot. */
struct directional_walls {
  struct directional_point *list;
  size_t count;
  uint32_t *places; /* of each wall point in the list, or NOT_DIRECTIONAL; NULL if it is empty */
  uint32_t *slots;  /* of each direction */
  size_t slot_count;
  size_t offset; /* in the lagged unknowns */
};

/* Adds them to the plan, after its lagged unknowns so far. */
bool directional_walls_create(struct arena *arena, struct transport_plan *plan,
                              molrad_error *error);

/* Turns what has arrived into new lagged unknowns, and adds what passes a baffle to their mean. */
void directional_walls_send(const struct transport *transport, double *next_lagged);

static inline bool
direction_enters(const struct direction *direction, const struct directional_point *point)
{
  return direction_dot(direction, point->normal) < 0.0;
}

#endif
