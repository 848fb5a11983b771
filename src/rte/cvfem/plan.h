/* What all sweeps share: the control volumes, the directions, and the layout of the lagged
 * unknowns.
 *
 * Those are what the walls reflect at each wall point, each vertex's moments if the medium
 * scatters, what arrives at symmetry planes, and the inflows that break cycles. The pack's least
 * blackbody intensity is subtracted from all of them, and element e belongs to gas e % width. */
#ifndef MOLRAD_RTE_CVFEM_PLAN_H
#define MOLRAD_RTE_CVFEM_PLAN_H

#include "base/machine.h"
#include "rte/cvfem/sweep_order.h"
#include "rte/dsa.h"
#include "rte/quadrature/harmonics.h"
#include "rte/symmetry_planes.h"

/* How the intensity on a face follows from that of the vertex upwind (Rousse 2000, 6.3.3). */
enum closure { CLOSURE_DIFFUSION, CLOSURE_EXPONENTIAL, CLOSURE_UPWIND };

/* What one vector sweeps: one direction for each gas of a pack, or for a single gas, directions
 * with the same azimuth and different polar angles. Spare lanes repeat the first, with no weight.
 */
struct polar_set {
  const struct azimuth *azimuth;
  size_t directions[MAX_LANES];
  double sines[MAX_LANES]; /* of the angle from the plane's normal */
  double weights[MAX_LANES];
  size_t first_inflow; /* of its lagged inflows, in the lagged unknowns */
};

struct cvfem_plan {
  /* The caller sets these. */
  enum closure closure;
  enum simd simd;
  size_t width; /* the gases in a pack: 1, or one for each lane */
  bool scatters;
  size_t scattering_degree;

  struct volumes volumes;
  struct directions directions;
  struct harmonics harmonics;
  struct symmetry_planes symmetry_planes;
  struct polar_set *polar_sets;
  size_t polar_set_count;

  /* At each wall point: Σ w Ω·A over the incoming directions, and π A divided by that. */
  double *half_moments, *moment_ratios;

  struct dsa_geometry diffusion; /* only with scattering */

  size_t first_moment, first_symmetry, lagged_count;
};

/* An estimate, to be checked before the plan is built. */
double cvfem_plan_bytes(const struct space *space, const struct quadrature *quadrature);

bool cvfem_plan_create(struct arena *arena, const struct space *space,
                       const struct quadrature *quadrature, struct cvfem_plan *plan,
                       molrad_error *error);

/* The index in the lagged unknowns of what arrives along a direction at a symmetry plane's link. */
static inline size_t
symmetry_index(const struct cvfem_plan *plan, const struct symmetry_plane *plane, size_t direction,
               size_t link)
{
  return plan->first_symmetry + (plane->stored[direction] + link) * plan->width;
}

#endif
