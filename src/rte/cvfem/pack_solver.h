/* Solves for the intensities of one pack of gray gases at a time: sweeps, with SUNDIALS's GMRES on
 * the coupling. */
#ifndef MOLRAD_RTE_CVFEM_PACK_SOLVER_H
#define MOLRAD_RTE_CVFEM_PACK_SOLVER_H

#include <sundials/sundials_linearsolver.h>

#include "rte/cvfem/dsa.h"
#include "rte/ordinates/iteration.h"
#include "rte/radiation.h"

struct pack_solver {
  struct arena *arena;
  struct march march;
  struct vector_form form; /* of a coupling */
  double *coupling, *residual;
  struct by_gas floor; /* the least blackbody intensity, from which all others are counted */
  struct acceleration *acceleration; /* the left preconditioner; NULL without scattering */
  size_t sweeps;

  /* Made when first needed. */
  SUNLinearSolver krylov;
  N_Vector known, correction;
};

/* About how many bytes one takes. */
double pack_solver_size(const struct cvfem_plan *plan, size_t threads);

/* It must not be moved afterwards. */
bool pack_solver_create(struct arena *arena, const struct cvfem_plan *plan, size_t threads,
                        struct pack_solver *solver, molrad_error *error);

/* Takes the pack's fields, and adds what it emits, in W/m³, to `emission`. */
void pack_solver_load(struct pack_solver *solver, const struct gas_pack *pack,
                      const struct medium *medium, double *emission);

/* Leaves the results in the march, and merges how it went into the record. It begins from `start`
 * if that has been saved, and saves it; that may be NULL. */
bool pack_solver_converge(struct pack_solver *solver, double tolerance, struct warm_start *start,
                          struct solve_record *record, molrad_error *error);

#endif
