/* The transpose of the scheme `linear`, as a transport plan.
 *
 * With every direction reversed, and with the quadrature's weights and the mass matrix in the inner
 * product, the transposed equations are again those of a sweep. So the adjoint's lagged unknowns
 * are intensities, and the outer iteration and its preconditioners serve as they are.
 *
 * In a pass, `emission` switches the detector on. A pass that tallies also repeats the forward
 * sweep, one angle set at a time, and multiplies the two intensities direction by direction. */
#ifndef MOLRAD_RTE_ADJOINT_ADJOINT_PLAN_H
#define MOLRAD_RTE_ADJOINT_ADJOINT_PLAN_H

#include "rte/ordinates/transport.h"

/* What the adjoint's transport needs beyond a forward one's, for one pack of gray gases. */
struct adjoint_pack {
  const struct transport *forward; /* whose absorption, sources and reflectivities it shares */
  const double *forward_lagged;    /* NULL if no derivative by the absorption is wanted */

  /* The detector's weights over the points' volumes; both NULL unless it is in the gas. */
  const double *on_div_q, *on_incident;
  struct per_system share; /* of the detector that the ordinates carry; rays have the rest */

  double *work;               /* on a grid: GRID_WORK_ARRAYS of grid_array_size */
  const uint32_t *own_places; /* on a mesh: 0, 1, 2 and so on, for each cell */

  /* The result's derivatives by the source function and by κ, at each point and in each gas. */
  double *by_source, *by_absorption;
};

/* Makes a plan into the adjoint of `forward`. It must be a copy of that one, or about an axis be
 * made for PLAN_OF_ADJOINT. */
bool adjoint_plan_complete(struct arena *arena, const struct transport_plan *forward,
                           struct transport_plan *plan, molrad_error *error);

/* Adds to the pack's derivatives what the tallies of all threads give. */
void adjoint_plan_differentiate(const struct transport *transport);

/* Of a kernel whose lanes are gases. */
static inline enum simd
simd_of_gases(const struct transport_plan *plan)
{
  return plan->directions_in_lanes ? SIMD_NONE : plan->simd;
}

/* The rest is shared with the kernels. A cell's tallies begin with a part of the derivative by its
 * κ. On a grid, that by the emission κ S at each corner follows. */
enum { BY_ABSORPTION, BY_EMISSION };

struct adjoint_sweeper {
  void (*run_share)(const struct transport *transport, const struct pass *pass, size_t thread);
};

struct mesh_pack_transposer {
  void (*differentiate)(const struct transport *transport);
};

extern const struct adjoint_sweeper EVERY_WIDTH(grid_adjoint), EVERY_WIDTH(mesh_adjoint);
extern const struct mesh_pack_transposer EVERY_WIDTH(mesh_pack_transposer);

enum { GRID_WORK_ARRAYS = 4, GRID_ROW_BUFFERS = 4 };

static inline size_t
grid_array_size(const struct transport_plan *plan)
{
  return round_up(plan->space->geometry->vertex_count * plan->width, MAX_LANES);
}

/* On a grid, a thread's records begin with GRID_ROW_BUFFERS of this many doubles. Floats follow:
 * for an octant of the forward plan, or in a cylinder for two, grid_record_size each. */
static inline size_t
grid_row_size(const struct transport_plan *plan)
{
  return (plan->cells_along[0] + 1) * plan->max_slots * plan->unknowns_per_cell * plan->lanes;
}

static inline size_t
grid_record_size(const struct transport_plan *forward)
{
  return forward->space->geometry->vertex_count * forward->max_slots * forward->unknowns_per_cell *
         forward->lanes;
}

/* Stores a slightly larger κ for each cell, in the first of the work arrays. */
void grid_step_absorption(struct transport *transport);

void grid_pack_differentiate(const struct transport *transport);

#endif
