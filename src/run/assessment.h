/* The state of a search for an accuracy, and what it says of the errors that are left. */
#ifndef MOLRAD_RUN_ASSESSMENT_H
#define MOLRAD_RUN_ASSESSMENT_H

#include "run/attempt.h"
#include "run/refinement.h"
#include "run/targets.h"

#define NOISE_SHARE 0.15 /* of the accuracy: the standard error that Monte Carlo aims for */

/* A number that the accuracy holds for. Errors are in its own unit. */
struct item {
  double value, scale;
  double budget[ERROR_SOURCES];
  double earlier_directions;          /* their budget on the level below; infinite on the first */
  double discrepancy, standard_error; /* against Monte Carlo */
};

struct accuracy_search {
  const struct parsed_case *parsed;
  const struct run_request *request;
  const struct method *method; /* in place of the default, or NULL */
  struct arena arena;
  struct refinement refinement;
  struct levels levels;
  bool meshed;
  struct attempt *best;
  size_t jobs; /* solves and tracings so far */
  double accuracy;

  struct item *items; /* two for each probe, then one for each wall */
  size_t item_count;
  struct estimate *estimates; /* for each probe, then each wall */
  bool traced;                /* the estimates hold for the best attempt's gas and temperatures */
  bool regridded;             /* since then, so means over cells are out of date */
  struct floors floors;
};

bool is_traced_precisely(const struct accuracy_search *search, const struct item *item);

/* Sums up over the items, and gives each source its share of the errors that are too large. Where
 * the mesh limits the accuracy, sources that are small beside it get none. */
struct accuracy assess_errors(const struct accuracy_search *search, double blame[ERROR_SOURCES]);

/* The most to blame among those that can be refined; ERROR_SOURCES if there is none. So that the
 * two take turns when neither's estimate explains an error, a source counts for less the higher it
 * is. */
enum error_source choose_source(const struct accuracy_search *search,
                                const double blame[ERROR_SOURCES]);

#endif
