/* The part of a plan that only a mesh has. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_MESH_PLAN_H
#define MOLRAD_RTE_ORDINATES_MESH_MESH_PLAN_H

#include "rte/ordinates/mesh/sweep_order.h"
#include "rte/ordinates/transport.h"
#include "rte/symmetry_planes.h"

enum { MAX_ANGLE_SET = 5 };

struct mesh_plan {
  struct sweep_cells cells;
  struct directions directions;
  struct symmetry_planes symmetry_planes;
  const struct sweep_order *orders;
  size_t directions_per_set; /* directions that a thread sweeps together */
  double rate;               /* 1/m, in pseudo-time: one over the mean height of the cells */
  bool keeps_means;          /* the cells' mean intensities are unknowns too, after all others */
};

struct mesh_sweeper {
  void (*commit_pack)(struct transport *transport);
  void (*run_share)(const struct transport *transport, const struct pass *pass, size_t thread);
};

extern const struct mesh_sweeper EVERY_WIDTH(mesh_sweeper);

#endif
