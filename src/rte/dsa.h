/* Diffusion synthetic acceleration (Alcouffe 1977). In a thick scattering medium a sweep removes
 * almost none of a smooth error. A diffusion equation for that error, in continuous elements on the
 * vertices, serves GMRES as a left preconditioner (Warsa, Wareing and Morel 2004). */
#ifndef MOLRAD_RTE_DSA_H
#define MOLRAD_RTE_DSA_H

#include "base/machine.h"
#include "linalg/schwarz.h"
#include "mesh/stiffness.h"
#include "problem/medium.h"

/* The factor by which multigrid reduces its residual. The preconditioner is linear only to this
 * accuracy. */
#define DIFFUSION_REDUCTION 1e-8

/* What all workers share. */
struct dsa_geometry {
  struct stiffness stiffness;
  struct coarsening coarsening;
};

/* An estimate, to be checked before the geometry is built. */
double dsa_geometry_bytes(const struct space *space);

bool dsa_geometry_create(struct arena *arena, const struct space *space,
                         struct dsa_geometry *geometry, molrad_error *error);

/* The diffusion equation of the error, for one pack of gray gases. */
struct dsa_solver {
  /* The caller sets these. */
  const struct dsa_geometry *geometry;
  const struct space *space;
  size_t width;
  bool is_first_order; /* the scheme then diffuses as if D were larger by a quarter of a cell */
  struct particle_scattering particles[MAX_LANES]; /* for each gas; 0 without particles */

  const double *absorption;
  struct multigrid *solvers[MAX_LANES];
  struct shared_rows shared; /* in a subdomain, like the next */
  double *added_diagonals[MAX_LANES];
  bool active[MAX_LANES]; /* false for a gas that scatters too little to need it */
  double min_extinction;  /* 1/m, which bounds D in clear gas */
  double *reflectivity;   /* of each wall point; 1 on a symmetry plane */
  double *at_walls;       /* at each wall point: the residual, and then the error */
  double *rhs;            /* at each vertex: volume × σ × the residual */
  double *error;          /* at each vertex: that of the mean intensity */
};

bool dsa_solver_create(struct arena *arena, struct dsa_solver *diffusion, molrad_error *error);

/* The absorption has a lane for each gas at each vertex. */
void dsa_solver_prepare(struct dsa_solver *diffusion, const struct medium *medium,
                        const double *absorption);

/* Solves for an active gas, once `rhs` and `at_walls` are filled. */
void dsa_solver_solve(struct dsa_solver *diffusion, size_t gas);

/* What to add to the residual of a wall's intensity, given the error in the gas beside it. */
static inline double
reflected_error(double reflectivity, double error, double residual)
{
  return reflectivity * (2.0 * error - residual) / (1.0 + reflectivity);
}

#endif
