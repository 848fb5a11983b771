/* What all sweeps of a job share: the control volumes, the directions, and the coupling's layout.
 *
 * The coupling is all that one sweep takes from the last: what the walls reflect at each wall
 * point; with scattering, each vertex's moments; what arrives at symmetry planes; and late inflows.
 * All are intensities above the pack's floor, and element e belongs to gas e % width. */
#ifndef MOLRAD_RTE_CVFEM_PLAN_H
#define MOLRAD_RTE_CVFEM_PLAN_H

#include "base/machine.h"
#include "rte/cvfem/sweep_order.h"
#include "rte/quadrature/harmonics.h"
#include "rte/symmetry_planes.h"

/* How the intensity on a face follows from that of the vertex upwind (Rousse 2000, 6.3.3). */
enum closure { CLOSURE_DIFFUSION, CLOSURE_EXPONENTIAL, CLOSURE_UPWIND };

/* What one vector sweeps: a direction for each gas of a pack, or for a single gas, directions that
 * differ only in their angle to the plane. Spare lanes repeat the first, with no weight. */
struct fan {
  const struct heading *heading;
  size_t directions[MAX_LANES];
  double sines[MAX_LANES]; /* of the angle from the plane's normal */
  double weights[MAX_LANES];
  size_t first_late; /* in the coupling */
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
  struct mirrors mirrors;
  struct fan *fans;
  size_t fan_count;

  /* At each wall point: Σ w Ω·A over the directions that arrive, and π A over that. */
  double *capture, *tilt;

  size_t first_moment, first_mirrored, coupling_count;
};

/* About how many bytes one takes. */
double cvfem_plan_size(const struct space *space, const struct quadrature *quadrature);

bool cvfem_plan_create(struct arena *arena, const struct space *space,
                       const struct quadrature *quadrature, struct cvfem_plan *plan,
                       molrad_error *error);

/* Where the coupling holds what arrives at one of a mirror's links along a direction. */
static inline size_t
mirrored_index(const struct cvfem_plan *plan, const struct mirror *mirror, size_t direction,
               size_t link)
{
  return plan->first_mirrored + (mirror->stored[direction] + link) * plan->width;
}

#endif
