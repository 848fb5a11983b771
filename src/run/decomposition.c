#include "run/decomposition.h"

#include <string.h>

#include "io/case/gas_keys.h"
#include "mesh/partition.h"
#include "rte/workers/workers.h"

/* A smaller mesh takes little memory, and its ranks would mostly wait for each other. */
enum { MIN_CELLS = 50000, MIN_CELLS_PER_RANK = 1000 };

enum { DECOMPOSE_AUTO, DECOMPOSE_ALWAYS, DECOMPOSE_NEVER };

static bool
is_set_to(const struct setting *setting, const char *word)
{
  return setting->given && strcmp(setting->text, word) == 0;
}

/* Why the case cannot be decomposed, or NULL. */
static const char *
find_obstacle(const struct settings *settings)
{
  const struct solver_settings *solver = &settings->solver;
  if (!settings->mesh_file)
    return "only a mesh is partitioned, and not a slab, cylinder or box";
  if ((solver->method.given && !is_set_to(&solver->method, "sweep")) ||
      is_set_to(&solver->stepping, "classic"))
    return "only solver.method: sweep runs on a partitioned mesh";
  if (is_set_to(&settings->gas.model, "snbck") && settings->probe_count)
    return "snbck gives no spectra at probes on a partitioned mesh";
  bool has_optics = settings->particle_count > 0;
  for (const struct wall_settings *wall = settings->walls;
       wall < settings->walls + settings->wall_count; wall++)
    has_optics |=
        wall->emissivity.spectrum || wall->transmissivity.given || wall->specular.number > 0.0;
  if (has_optics)
    return "the command does not partition a mesh with particles, spectral or specular walls, or "
           "windows";
  return partition_is_available() ? NULL : "this molrad was built without Scotch";
}

static bool
decide(const struct settings *settings, size_t rank_count, bool *decomposes, molrad_error *error)
{
  static const char *const choices[] = {"auto", "true", "false", NULL};
  const struct mesh_file *file = settings->mesh_file;
  const char *obstacle = find_obstacle(settings);
  size_t choice = 0;
  size_t cells = 0;
  if (!setting_choose(&settings->solver.decompose, names_in_array, choices, &choice, error))
    return false;
  for (size_t i = 0; file && i < file->element_count; i++)
    cells += elements[file->elements[i].type].dimensions == file->dimensions;
  *decomposes =
      !obstacle && choice != DECOMPOSE_NEVER &&
      (choice == DECOMPOSE_ALWAYS || cells >= size_max(MIN_CELLS, MIN_CELLS_PER_RANK * rank_count));
  return !obstacle || choice != DECOMPOSE_ALWAYS ||
         setting_fail(&settings->solver.decompose, error, "%s", obstacle);
}

static bool
lead(const struct node *root, const struct run_request *request, struct workers *workers,
     molrad_result **outcome, molrad_error *error)
{
  struct arena work = {0};
  struct parsed_case parsed;
  struct run_request own = *request;
  const double start = wall_clock();
  bool decomposes = false;
  if (case_parse(&work, root, &parsed, error) &&
      decide(&parsed.settings, workers->ranks->count, &decomposes, error)) {
    (void)ranks_any(workers->ranks, decomposes);
    own.observer.ranks = decomposes ? NULL : workers->ranks;
    own.workers = decomposes ? workers : NULL;
    *outcome = outcome_of_parsed(&parsed, start, &own, error);
  }
  if (decomposes)
    workers_dismiss(workers);
  arena_release(&work);
  return *outcome != NULL;
}

static bool
follow(const struct node *root, const struct run_request *request, struct workers *workers,
       molrad_error *error)
{
  if (ranks_any(workers->ranks, false))
    return workers_serve(workers, request->observer, error);
  molrad_result *outcome =
      ranks_have_failed(workers->ranks) ? NULL : outcome_create(root, request, error);
  const bool solved = outcome != NULL;
  outcome_destroy(outcome);
  return solved;
}

bool
outcome_create_on_root(const struct node *root, const struct run_request *request,
                       molrad_result **outcome, molrad_error *error)
{
  struct workers workers = {request->observer.ranks, .readers = &gas_table_readers};
  *outcome = NULL;
  const bool done = workers.ranks->index ? follow(root, request, &workers, error)
                                         : lead(root, request, &workers, outcome, error);
  arena_release(&workers.arena);
  return done;
}
