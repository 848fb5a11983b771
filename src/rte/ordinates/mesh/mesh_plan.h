/* The part of a plan that only a mesh has. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_MESH_PLAN_H
#define MOLRAD_RTE_ORDINATES_MESH_MESH_PLAN_H

#include "rte/ordinates/mesh/sweep_order.h"
#include "rte/ordinates/transport.h"
#include "rte/symmetry_planes.h"

enum { MAX_IN_SQUAD = 5 };

struct mesh_plan {
  struct sites sites;
  struct directions directions;
  struct mirrors mirrors;
  const struct sweep_order *orders;
  size_t squad_size; /* directions that a thread has under way at once */
  double rate;       /* 1/m: one over the size of a usual site */
  bool keeps_means;  /* of the sites, which follow all other intensities */
};

struct mesh_traversal {
  void (*commit_pack)(struct transport *transport);
  void (*run_share)(const struct transport *transport, const struct pass *pass, size_t thread);
};

extern const struct mesh_traversal EVERY_WIDTH(mesh_traversal);

#endif
