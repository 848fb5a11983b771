/* How the discrete operator is laid out for a space, a scheme and a set of directions. A plan is
 * read-only and the same for every gray gas. */
#ifndef MOLRAD_RTE_ORDINATES_PLAN_H
#define MOLRAD_RTE_ORDINATES_PLAN_H

#include "base/progress.h"
#include "rte/ordinates/grid/angle_sets.h"
#include "rte/ordinates/grid/spacing.h"
#include "rte/scattering.h"

enum boundary {
  BOUNDARY_AXIS,
  BOUNDARY_WALL,
  BOUNDARY_MIRROR,        /* reached by the directions swept first, so it reflects at once */
  BOUNDARY_LAGGED_MIRROR, /* faces another, so it reflects what the last pass left */
};

/* In doubles: the sizes of a transport's arrays of the same names. */
struct transport_room {
  size_t pack, faces[MAX_AXES], edges, site, tallies, moments, scattered, means;
};

struct transport_plan {
  const struct space *space;
  const struct scheme *scheme;
  enum simd simd;
  bool directions_in_lanes;
  size_t width;              /* gases in a pack, by transport_pack_width */
  size_t threads;            /* that share one pass */
  struct progress *progress; /* is told of each slot's sites; may be NULL */
  size_t setup_threads;
  bool scatters;
  size_t scattering_degree;

  const struct transport_type *type;
  struct transport_room room;
  const struct scattering_plan *scattering; /* NULL without */
  bool lagged;                              /* some mirror reflects what the last pass left */

  /* On a mesh; NULL or 0 on a grid.
   *
   * Σ w |Ω·n| over a half sphere is not π on a tilted wall, but a moment m times that. The flux
   * that arrives is divided by m, and the wall acts with the emissivity ε/m. It then rests in
   * equilibrium, conserves energy, and gains ε (H - σT⁴). */
  struct mesh_plan *mesh;
  const double *wall_moments, *incident_scales; /* for each wall point: m, and 1/(m × area) */
  double tilt;                                  /* the largest |m - 1| */
  const struct wall *inexact_mirror;            /* one for which the quadrature lacks the images */

  size_t lanes; /* doubles in an intensity: of gases, or of directions */
  struct bundles bundles;
  const struct spacing *spacings[MAX_AXES][2]; /* going up and down */
  size_t sites[MAX_AXES], site_count;
  size_t site_size;                         /* vectors that a slot has in a site */
  size_t face_size;                         /* and that it passes to the next site */
  size_t slot_count, max_slots, max_chains; /* going down: in all bundles, and in one */

  /* Octants are swept in the order of their numbers. Bit a of (number ^ first_down) is set if the
   * octant goes down along axis a. Octants that differ in a bit of `linked` feed each other. */
  enum boundary boundaries[MAX_SIDES];
  size_t first_down, linked;

  /* In doubles; in each of these arrays, element e belongs to gas e % width. The coupling holds the
   * intensity that leaves each wall point, then those that leave lagged mirrors, and then the
   * moments of scattering. */
  size_t intensity_count, coupling_count, mirror_count;
  size_t mirror_offset[MAX_SIDES]; /* in the coupling if lagged, else among mirror_count */
};

/* A pack has one gas, or a vector of them. On a mesh, the work of a scheme with one intensity in a
 * cell is mostly to fetch and measure the cell, so several vectors share that. */
size_t transport_pack_width(const struct space *space, enum simd simd, size_t gases);

/* The members up to scattering_degree must be set. */
bool transport_plan_create(struct arena *arena, const struct quadrature *quadrature,
                           struct transport_plan *plan, molrad_error *error);

/* Completes a plan on a mesh with its sweep orders. They take long, so it is a step of its own. */
bool transport_plan_order(struct arena *arena, struct transport_plan *plan, molrad_error *error);

/* Bytes that each of those two steps takes on a mesh, the first at least; 0 on a grid. */
double transport_sites_size(const struct space *space);
double transport_orders_size(const struct transport_plan *plan);

/* The doubles at the start of a coupling that belong to the walls. */
static inline size_t
plan_wall_values(const struct transport_plan *plan)
{
  return round_up(plan->space->wall_point_count * plan->width, MAX_LANES);
}

static inline double
plan_wall_moment(const struct transport_plan *plan, size_t point)
{
  return plan->wall_moments ? plan->wall_moments[point] : 1.0;
}

/* Sites on a side normal to `axis`. */
static inline size_t
plan_side_sites(const struct transport_plan *plan, size_t axis)
{
  return plan->site_count / plan->sites[axis];
}

/* Adds floor[gas] to every intensity, in a coupling past its walls, or in all the intensities. */
void plan_raise_coupling(const struct transport_plan *plan, const double *floor, double *coupling);
void plan_raise_intensities(const struct transport_plan *plan, const double *floor,
                            double *intensities);

#endif
