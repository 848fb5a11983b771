/* The part of a plan that only a mesh has. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_MESH_PLAN_H
#define MOLRAD_RTE_ORDINATES_MESH_MESH_PLAN_H

#include "rte/ordinates/mesh/directional_walls.h"
#include "rte/ordinates/mesh/single/single_mesh.h"
#include "rte/ordinates/mesh/sweep_order.h"
#include "rte/ordinates/transport.h"
#include "rte/symmetry_planes.h"

struct mesh_plan {
  struct sweep_cells cells;
  const struct single_mesh *single; /* NULL in double precision */
  struct directions directions;
  struct direction_sets sets;
  struct symmetry_planes symmetry_planes;
  struct directional_walls directional;
  const struct sweep_order *orders; /* of each set */
  const struct pipeline *pipeline;  /* NULL unless the mesh is a subdomain */
  double rate;                      /* 1/m, in pseudo-time: one over the mean height of the cells */
  bool keeps_means; /* the cells' mean intensities are unknowns too, after all others */
};

/* The pack has these values of each gas in each cell. The source is followed by its slopes. In
 * single precision they are floats in the mesh's unit of length, and the source is counted from its
 * least. */
enum { PACK_EXTINCTION, PACK_SLOPE_EXTINCTION, PACK_SOURCE };

static inline size_t
pack_stride(const struct sweep_cells *cells)
{
  return PACK_SOURCE + 1 + cells->slope_count;
}

/* The doubles that the cells take in the pack. */
static inline size_t
pack_cell_count(const struct transport_plan *plan)
{
  return plan->mesh->cells.count * pack_stride(&plan->mesh->cells) * plan->width /
         (plan->is_single ? 2 : 1);
}

/* After the cells, `linear` has a float for each inner face and gas: the share of the source's jump
 * that the face lets through. */
static inline float *
pack_jump_shares(const struct transport *transport)
{
  return (float *)(transport->pack + pack_cell_count(transport->plan));
}

/* A cell's tallies are TALLY_COUNT fields. With data at the vertices, each has its slopes too, and
 * the cells are followed by a part of div q at each vertex. */
static inline size_t
tally_stride(const struct transport_plan *plan)
{
  return plan->space->in_cells ? 1 : plan->unknowns_per_cell;
}

struct mesh_packer {
  void (*commit_pack)(struct transport *transport);
  void (*add_emission)(const struct transport *transport, const struct pass *pass);
};

struct mesh_sweeper {
  void (*run_share)(const struct transport *transport, const struct pass *pass, size_t thread);
};

extern const struct mesh_packer EVERY_WIDTH(mesh_packer);
extern const struct mesh_sweeper EVERY_WIDTH(mesh_sweeper);

/* Completes the plan with its sweep orders, and the work space that they need. */
bool mesh_plan_order(struct arena *arena, struct transport_plan *plan, molrad_error *error);

#endif
