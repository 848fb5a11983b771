/* How discrete ordinates are laid out for a space, a scheme and a quadrature. A plan is read-only,
 * and the same for every gray gas.
 *
 * A "cell" here is what a scheme solves at once: a cell of the grid or mesh, or for upwind2 and
 * upwind3 a vertex. */
#ifndef MOLRAD_RTE_ORDINATES_PLAN_H
#define MOLRAD_RTE_ORDINATES_PLAN_H

#include "base/progress.h"
#include "rte/ordinates/grid/angle_sets.h"
#include "rte/ordinates/grid/spacing.h"
#include "rte/scattering.h"

enum boundary {
  BOUNDARY_AXIS,
  BOUNDARY_WALL,
  BOUNDARY_SYMMETRY,        /* its incoming directions are swept first, so it needs no lag */
  BOUNDARY_LAGGED_SYMMETRY, /* opposite another one, so it reflects what the last sweep left */
  BOUNDARY_PERIODIC,        /* what left the opposite side in the last sweep enters here */
};

static inline bool
boundary_is_lagged(enum boundary boundary)
{
  return boundary == BOUNDARY_LAGGED_SYMMETRY || boundary == BOUNDARY_PERIODIC;
}

/* The second is the forward plan of an adjoint solve, which keeps an angle set's intensities. */
enum plan_use { PLAN_TO_SOLVE, PLAN_TO_RECORD, PLAN_OF_ADJOINT };

/* The number of doubles in the arrays of the same names, in struct transport and its threads. */
struct transport_counts {
  size_t pack, faces[MAX_AXES], edges, intensities, tallies, moments, gap_sources, remote_values;
  size_t arrived; /* on a mesh */
  size_t records; /* of an adjoint */
  size_t ghosts;  /* cells, for which the arrays over cells have room too */
};

/* Two parallel coupled patches that are close together; see narrow_gaps.h. */
struct narrow_gap {
  double width;              /* m */
  size_t first[2], count[2]; /* of the lagged unknowns at its sides */
  struct mesh_gap *mesh;     /* NULL on a grid, which has the rest */
  size_t axis;
  const struct spacing *spacings[MAX_AXES][2];
};

struct transport_plan {
  const struct space *space;
  const struct scheme *scheme;
  enum simd simd;
  bool directions_in_lanes;
  size_t width;              /* gases in a pack: one, or as many as a vector holds */
  size_t threads;            /* that share one pass */
  struct progress *progress; /* counts cells × slots; may be NULL */
  size_t setup_threads;
  bool scatters;
  size_t scattering_degree;
  enum plan_use use;
  bool is_single;                     /* on a mesh: see mesh/single/single_sweep.h */
  const struct transport_plan *finer; /* with more directions, whose cells it shares; may be NULL */

  const struct transport_type *type;
  const struct transport_plan *forward; /* of an adjoint: the plan that it is the transpose of */
  struct transport_counts counts;
  const struct scattering_plan *scattering; /* NULL without */
  bool has_lagged_symmetry;                 /* some coupled patch takes what the last sweep left */
  struct narrow_gap gaps[MAX_AXES - 1];     /* the narrower first */
  size_t gap_count;

  /* On a mesh; NULL or 0 on a grid. wall_reflection.h explains the half moment m. */
  struct mesh_plan *mesh;
  const double *wall_moments, *incident_scales; /* for each wall point: m, and 1/(m × area) */
  double moment_error;                          /* the largest |m - 1| */
  const struct wall *inexact_symmetry_plane;    /* one for which the quadrature lacks the images */

  size_t lanes; /* doubles in an intensity: of gases, or of directions */
  struct angle_sets angle_sets;
  const struct spacing *spacings[MAX_AXES][2]; /* going up and down */
  size_t cells_along[MAX_AXES], cell_count;
  size_t unknowns_per_cell;                 /* for one direction */
  size_t unknowns_per_face;                 /* what a cell passes to the next one downwind */
  size_t slot_count, max_slots, max_chains; /* going down axis 0: in all angle sets, and in one */

  /* Octants are swept in the order of their numbers. Bit a of (number ^ first_down) is set if the
   * octant goes down along axis a. Octants that differ in a bit of `linked` feed each other. */
  enum boundary boundaries[MAX_SIDES];
  size_t first_down, linked;
  bool is_specular[MAX_SIDES]; /* a wall that keeps what arrives, as a lagged symmetry plane does */

  /* Numbers of doubles, of which element e belongs to gas e % width. The lagged unknowns are the
   * intensities that leave the wall points, then those that reach lagged coupled patches, those of
   * mesh/directional_walls.h, and then the moments that are scattered. */
  size_t intensity_count, lagged_count, symmetry_count;
  size_t symmetry_offset[MAX_SIDES]; /* in the lagged unknowns, or else in symmetry_values */
};

/* The members up to `finer` must be set. */
bool transport_plan_create(struct arena *arena, const struct quadrature *quadrature,
                           struct transport_plan *plan, molrad_error *error);

/* Completes a plan on a mesh with its sweep orders. They take long, so it is a step of its own. */
bool transport_plan_order(struct arena *arena, struct transport_plan *plan, molrad_error *error);

/* An estimate of what transport_plan_create takes, to be checked before it; 0 on a grid. */
double transport_plan_bytes(const struct space *space);

/* The number of doubles, at the start of the lagged unknowns, that belong to the walls. */
static inline size_t
plan_wall_values(const struct transport_plan *plan)
{
  return round_up(plan->space->wall_point_count * plan->width, MAX_LANES);
}

/* Cells on a side normal to `axis`. */
static inline size_t
plan_side_cells(const struct transport_plan *plan, size_t axis)
{
  return plan->cell_count / plan->cells_along[axis];
}

/* These add a uniform, isotropic intensity for each gas: to the lagged unknowns other than those of
 * the walls, and to all intensities. */
void plan_add_to_lagged(const struct transport_plan *plan, const double *min_blackbody,
                        double *lagged);
void plan_add_to_intensities(const struct transport_plan *plan, const double *min_blackbody,
                             double *intensities);

#endif
