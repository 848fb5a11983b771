/* Diffusion synthetic acceleration (Alcouffe 1977). In thick scattering gas a sweep removes almost
 * none of a smooth error. This estimates that error from the residual, by continuous elements on
 * the vertices, and serves the Krylov methods as a left preconditioner (Warsa, Wareing and Morel
 * 2004).
 */
#ifndef MOLRAD_RTE_DSA_H
#define MOLRAD_RTE_DSA_H

#include "base/machine.h"
#include "linalg/multigrid.h"
#include "problem/medium.h"

/* Of the multigrid's residual. The Krylov methods take the correction for linear. */
#define DIFFUSION_REDUCTION 1e-8

/* What all workers share. */
struct diffusion_geometry {
  struct stiffness stiffness;
  struct coarsening coarsening;
};

/* For one pack of gray gases. */
struct diffusion_estimate {
  /* The caller sets these. */
  const struct diffusion_geometry *geometry;
  const struct space *space;
  size_t width;
  bool is_first_order; /* the scheme then diffuses as if D were larger by a quarter of a cell */

  const double *absorption;
  struct multigrid *solvers[MAX_LANES];
  bool active[MAX_LANES]; /* false for a gas that scatters too little to need it */
  double min_extinction;  /* 1/m, which bounds D in clear gas */
  double *reflectivity;   /* of each wall point; 1 on a mirror */
  double *at_walls;       /* the residual there, and then the error */
  double *known;          /* at each vertex: volume × scattering × the residual */
  double *error;          /* of the mean intensity there */
};

bool diffusion_estimate_create(struct arena *arena, struct diffusion_estimate *estimate,
                               molrad_error *error);

/* The absorption has a lane for each gas at each vertex. */
void diffusion_estimate_prepare(struct diffusion_estimate *estimate, const struct medium *medium,
                                const double *absorption);

/* For an active gas, once `known` and `at_walls` are filled. */
void diffusion_estimate_solve(struct diffusion_estimate *estimate, size_t gas);

/* What to add to the residual of a wall's intensity, given the error in the gas beside it. */
static inline double
reflected_error(double reflectivity, double error, double residual)
{
  return reflectivity * (2.0 * error - residual) / (1.0 + reflectivity);
}

#endif
