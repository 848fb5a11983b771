/* The state of a search for an accuracy: the best solve so far, and what is known of its errors. */
#ifndef MOLRAD_RUN_ERROR_SEARCH_H
#define MOLRAD_RUN_ERROR_SEARCH_H

#include "run/attempt.h"
#include "run/refinement.h"
#include "run/spot_check.h"

/* What is known of one source of error. */
struct source_errors {
  bool is_known;
  struct errors errors; /* from the change since a coarser level */
  size_t failures;      /* refinements in a row that did not help */
};

struct error_search {
  const struct run_request *request;
  struct arena *arena;
  bool is_asked; /* the case has solver.accuracy */
  struct errors limits;
  struct refinement refinement;
  struct attempt *first, *best;
  struct fineness fineness; /* of the best */
  struct error_scales scales;
  size_t *worst_faces; /* of each wall of the best, where it differs most from a coarser solve */

  struct source_errors sources[ERROR_SOURCES];
  struct spot_values values;
  struct spot_check spots;
  bool is_spotted, is_rough; /* those are the best attempt's; from few paths */
  struct errors errors;      /* of the best, by all that is known */
  bool is_estimated;
  bool tracing_is_too_slow; /* as a trial has shown */
  bool has_ray_effects;     /* the directions were found to put some result beyond its limit */

  double seconds; /* about, of the solves so far */
  double reached; /* on the progress bar */
};

/* Takes the first attempt as the best. */
bool error_search_start(struct error_search *search, molrad_error *error);

/* Estimates the errors by one solve that is coarser in both grid and directions. It sets
 * `is_estimated` only if they are then within their limits, as they mostly are. */
bool error_search_glance(struct error_search *search, molrad_error *error);

/* Measures them by Monte Carlo, and by coarser solves where that is blind. A rough measure only
 * finds those that are far beyond their limits. */
bool error_search_measure(struct error_search *search, bool is_rough, molrad_error *error);

/* Finds out what it can of the sources that are not known yet. */
bool error_search_attribute(struct error_search *search, molrad_error *error);

/* Makes a solve that is finer in one source the best. It fails to help if it hardly changes the
 * kind of result that it was made for. */
bool error_search_refine(struct error_search *search, enum error_source source,
                         enum result_kind kind, double step, molrad_error *error);

/* Lets Monte Carlo find the fluxes on all faces, if that takes no longer than this. No refinement
 * can then follow. */
bool error_search_trace_walls(struct error_search *search, double seconds, molrad_error *error);

/* Lets Monte Carlo read the probes that are beyond their limit. */
bool error_search_read_probes(struct error_search *search, molrad_error *error);

#endif
