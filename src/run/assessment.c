#include "run/assessment.h"

#define MAX_WORK 3e10      /* unknowns × sweeps of one solve: about a minute on one core */
#define WORTH_REFINING 0.2 /* of the accuracy: a source below this is left alone */
#define BESIDE_MESH 0.5    /* of the error of a mesh that limits: the same */
#define SETTLED 0.25       /* of an excess: directions that move a value by less cannot cure it */
#define CHANCE 3.0         /* times their estimate: what the groups may really err by */

bool
is_traced_precisely(const struct accuracy_search *search, const struct item *item)
{
  return item->standard_error <= 2.0 * NOISE_SHARE * search->accuracy * item->scale;
}

/* The part of the gray gases' error that Monte Carlo sees. It has all elements of a model that
 * groups, and shares the gray gases of any other. */
static double
traced_gases(const struct accuracy_search *search, const double *budget)
{
  return search->refinement.gases_are_grouped ? budget[ERROR_OF_GASES] : 0.0;
}

/* Of all that Monte Carlo sees. */
static double
traced_error(const struct accuracy_search *search, const struct item *item)
{
  const double budget = item->budget[ERROR_OF_GRID] + item->budget[ERROR_OF_DIRECTIONS] +
                        traced_gases(search, item->budget);
  if (!search->traced)
    return budget;
  const double noise = 2.0 * item->standard_error;
  if (search->best->results.energy.sought) /* rays take the solved temperatures as they are */
    return real_max(budget,
                    item->discrepancy + (is_traced_precisely(search, item) ? noise : -noise));
  if (is_traced_precisely(search, item))
    return item->discrepancy + noise;
  return clamp(budget, item->discrepancy - noise, item->discrepancy + noise);
}

/* Whether the last two levels of directions moved the value too little for more to bring it in. */
static bool
directions_have_settled(const struct accuracy_search *search, const struct item *item)
{
  const double allowed = search->accuracy * item->scale;
  const double excess = item->discrepancy - 2.0 * item->standard_error - allowed;
  return item->budget[ERROR_OF_DIRECTIONS] + item->earlier_directions <
         real_max(2.0 * WORTH_REFINING * allowed, SETTLED * excess);
}

/* An item's relative errors. */
struct verdict {
  double total, budget[ERROR_SOURCES];
  double blame[ERROR_SOURCES]; /* what refining each might remove; 0 if the total will do */
  bool mesh_limits;
};

/* The change between two groupings can be small by chance, so groups share the blame for an error
 * that no estimate explains. On a mesh that is bounded, or the mesh's own error would drive them
 * on. */
static double
left_to_gases(const struct accuracy_search *search, double unexplained, double estimate)
{
  if (!search->refinement.gases_are_grouped)
    return 0.0;
  const double max = real_max(search->best->results.grouping_error, CHANCE * estimate);
  return search->meshed ? real_min(unexplained, max) : unexplained;
}

static struct verdict
judge(const struct accuracy_search *search, const struct item *item)
{
  const double traced = traced_error(search, item) / item->scale;
  struct verdict verdict = {0};
  double *budget = verdict.budget;
  for (size_t source = 0; source < ERROR_SOURCES; source++)
    budget[source] = item->budget[source] / item->scale;
  const double gases = traced_gases(search, budget);
  verdict.total = traced + (budget[ERROR_OF_GASES] - gases);
  const double unexplained =
      real_max(traced - budget[ERROR_OF_GRID] - budget[ERROR_OF_DIRECTIONS] - gases, 0.0);
  const bool is_left_to_mesh =
      search->meshed && search->traced && directions_have_settled(search, item);
  if (search->meshed && search->traced)
    budget[ERROR_OF_GRID] = real_max(real_min(item->discrepancy / item->scale, traced) -
                                         budget[ERROR_OF_DIRECTIONS] - gases,
                                     0.0);
  if (verdict.total <= search->accuracy)
    return verdict;
  for (size_t source = 0; source < ERROR_SOURCES; source++)
    verdict.blame[source] =
        budget[source] + (source == ERROR_OF_GASES ? left_to_gases(search, unexplained, gases)
                          : is_left_to_mesh        ? 0.0
                                                   : unexplained);
  verdict.mesh_limits =
      is_left_to_mesh && (traced - gases > search->accuracy ||
                          verdict.blame[ERROR_OF_GASES] <= WORTH_REFINING * search->accuracy);
  return verdict;
}

struct accuracy
assess_errors(const struct accuracy_search *search, double blame[ERROR_SOURCES])
{
  struct accuracy accuracy = {.requested = search->accuracy};
  double incurable = 0.0;
  for (size_t source = 0; source < ERROR_SOURCES; source++)
    blame[source] = 0.0;
  for (const struct item *item = search->items; item < search->items + search->item_count; item++) {
    const struct verdict verdict = judge(search, item);
    accuracy.estimated = real_max(accuracy.estimated, verdict.total);
    accuracy.monte_carlo = real_max(accuracy.monte_carlo, item->discrepancy / item->scale);
    accuracy.mesh_limits |= verdict.mesh_limits;
    incurable = real_max(incurable, verdict.mesh_limits ? verdict.budget[ERROR_OF_GRID] : 0.0);
    for (size_t source = 0; source < ERROR_SOURCES; source++) {
      accuracy.budget[source] = real_max(accuracy.budget[source], verdict.budget[source]);
      blame[source] = real_max(blame[source], verdict.blame[source]);
    }
  }
  for (size_t source = 0; source < ERROR_SOURCES; source++)
    blame[source] = blame[source] > BESIDE_MESH * incurable ? blame[source] : 0.0;
  return accuracy;
}

enum error_source
choose_source(const struct accuracy_search *search, const double blame[ERROR_SOURCES])
{
  const struct results *results = &search->best->results;
  const double work = (double)results->cells *
                      (double)(results->record.directions * results->total_gases) *
                      (double)(results->record.sweeps * two_to(results->shape->axes));
  enum error_source chosen = ERROR_SOURCES;
  double max = 0.0;
  for (enum error_source source = 0; results->record.converged && source < ERROR_SOURCES;
       source++) {
    const double weighted = blame[source] * pow(0.8, search->levels.of[source]);
    if (blame[source] > WORTH_REFINING * search->accuracy && weighted > max &&
        work * refinement_growth(&search->refinement, search->levels, source) <= MAX_WORK) {
      chosen = source;
      max = weighted;
    }
  }
  return chosen;
}
