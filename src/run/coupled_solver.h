/* A run that a host changes and solves again and again. */
#ifndef MOLRAD_RUN_COUPLED_SOLVER_H
#define MOLRAD_RUN_COUPLED_SOLVER_H

#include "problem/host_order.h"
#include "run/mass_fractions.h"
#include "run/outcome.h"

/* The slightly negative values in a field that the host has set. */
struct clipping {
  size_t count;
  double lowest;
};

/* Values that the host has set, which take effect at the next solve. Until then the enclosure stays
 * as it was solved, for results that are built later. */
struct pending_field {
  double *values;
  bool is_pending;
};

/* What the last look at the error found; see coupled_accuracy.h. */
struct coupled_accuracy {
  size_t looks, solves_since_look;
  double brightness[2]; /* then: the gas's exchange in W, and the range of σT⁴ */
  double max_seconds;   /* that a solve may come to take */
  double incurable;     /* the ratio of error to limit up to which more directions do not help */
  double calibration;   /* of the estimate from a coarser quadrature, by a finer one; else 0 */
  struct accuracy last;
};

/* The handle of molrad.h. Its members point at each other, so it must not be moved. */
struct molrad_solver {
  /* The caller sets these. With ranks, the observer points at the solver's own. */
  struct observer observer;
  struct ranks ranks;
  size_t index_base;
  bool is_subdomain; /* each rank has a part of the mesh */

  struct arena arena;
  struct parsed_case parsed;
  struct run_request request;
  struct run run;
  struct results start; /* what every solve's results start from: title, case and warnings */
  struct inputs inputs;
  struct host_order order;
  struct radiation_solver
      *radiation_solver;      /* NULL until the first solve, whose gas it must suit */
  struct arena *method_arena; /* holds it */
  bool has_had_solver, is_given_by_faces;
  struct coupled_accuracy accuracy;

  /* Temperatures that neither the case nor the host has given yet. */
  bool gas_lacks_temperature;
  const struct wall *wall_without_temperature;

  struct clipping clippings[QUANTITY_COUNT];
  struct pending_field in_gas[QUANTITY_COUNT][2]; /* at the vertices, and in the cells */
  struct mass_fractions by_mass;
  double *mass_values[MASS_FIELDS][2]; /* what that points at */
  bool sets_temperature, medium_is_stale, options_are_stale;
  struct pending_field on_faces[2]; /* the temperature and the emissivity, on the space's faces */

  /* Of the last solve. The outcome is NULL if there is none. */
  molrad_result *outcome;
};

/* The solver starts zeroed but for what the caller sets, and needs releasing even if this fails. */
bool coupled_set_up(molrad_solver *solver, const struct node *root, molrad_error *error);
void coupled_release(molrad_solver *solver);

/* Replaces the radiation solver by one for the run's present options. */
bool coupled_create_solver(molrad_solver *solver, struct progress *progress, molrad_error *error);

/* Not converging is no failure; see outcome_is_sound. */
bool coupled_solve(molrad_solver *solver, molrad_error *error);
void coupled_forget_outcome(molrad_solver *solver);

#endif
