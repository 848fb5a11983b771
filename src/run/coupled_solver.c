#include "run/coupled_solver.h"

#include <string.h>

#include "base/fingerprint.h"
#include "io/case/openfoam_keys.h"
#include "rte/memory_need.h"
#include "run/case_files.h"
#include "run/coupled_accuracy.h"
#include "run/coupled_fields.h"
#include "run/host_subdomain.h"
#include "run/instruments.h"

/* Stands for a temperature that the host is to set, and never reaches a solve. */
static const struct node unset_temperature = {NODE_SCALAR, .text = "1000"};

static bool
has_any_key(const struct node *mapping, const char *const *names)
{
  bool found = false;
  for (; mapping && *names; names++)
    found |= tree_child(mapping, *names) != NULL;
  return found;
}

/* What is no mapping is left for settings_read to refuse. */
static bool
takes_keys(const struct node *node)
{
  return !node || node->kind == NODE_MAPPING || node->kind == NODE_NULL;
}

static bool
fill_in_temperatures(molrad_solver *solver, struct node *root, bool *filled_walls,
                     molrad_error *error)
{
  const struct node *medium = tree_child(root, "medium");
  const struct node *walls = tree_child(root, "walls");
  const struct node *all = walls ? tree_child(walls, "all") : NULL;
  const char *openfoam = NULL; /* which has its own temperatures */
  if (!openfoam_keys_find(&solver->arena, root, &openfoam, error))
    return false;
  if (openfoam)
    return true;
  solver->gas_lacks_temperature =
      takes_keys(medium) && !has_any_key(medium, (const char *[]){"temperature", "file", NULL}) &&
      !has_any_key(tree_child(root, "energy"), (const char *[]){"solve", NULL});
  *filled_walls =
      takes_keys(walls) && takes_keys(all) &&
      !has_any_key(all, (const char *[]){"temperature", "heat_flux", "coolant_temperature",
                                         "heat_transfer_coefficient", NULL});
  return (!solver->gas_lacks_temperature ||
          tree_set_node(&solver->arena, root, "medium.temperature", &unset_temperature, error)) &&
         (!*filled_walls ||
          tree_set_node(&solver->arena, root, "walls.all.temperature", &unset_temperature, error));
}

static const struct wall *
find_wall_heated_by_all(const struct space *space)
{
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count;
       face++) {
    const struct wall *wall = &space->walls->list[face->wall];
    if (wall->temperature && strcmp(wall->temperature->origin.name, "walls.all.temperature") == 0)
      return wall;
  }
  return NULL;
}

static bool
check_keys(const struct settings *settings, struct warnings *warnings, molrad_error *error)
{
  if (parameters_are_uncertain(settings->parameters) &&
      !add_warning(warnings, error,
                   "the uncertainties are ignored: a coupled solver gives no intervals"))
    return false;
  return setting_ignored(
      &settings->solver.accuracy, warnings, error,
      "a coupled solver keeps its grid, and chooses its directions for an error of 3 %%");
}

static bool
order_for_host(molrad_solver *solver, molrad_error *error)
{
  struct space *space = &solver->run.enclosure.space;
  const struct settings *settings = &solver->parsed.settings;
  return space_need_cells(&solver->arena, space, error) &&
         host_order_create(&solver->arena, space, settings->mesh_file,
                           settings->geometry.file.mesh != NULL, &solver->order, error);
}

/* A mesh from arrays is the case's, and is not looked at again after this. */
bool
coupled_set_up(molrad_solver *solver, const struct node *root, molrad_error *error)
{
  struct arena *arena = &solver->arena;
  struct node *own = arena_alloc(arena, 1, sizeof *own, error);
  bool filled_walls = false;
  solver->request =
      (struct run_request){.observer = solver->observer, .resolution.fields_may_change = true};
  if (!own || !(solver->method_arena = arena_nest(arena, error)) ||
      !tree_copy(arena, root, own, error) ||
      !case_add_inputs(arena, root, &solver->inputs, error) ||
      !fill_in_temperatures(solver, own, &filled_walls, error) ||
      !case_parse(arena, own, &solver->parsed, error))
    return false;
  const struct mesh_file *mesh = solver->parsed.settings.geometry.file.mesh;
  solver->is_given_by_faces = mesh && mesh->face_owners;
  solver->parsed.settings.numbers_by_position = solver->is_given_by_faces;
  solver->parsed.settings.ranks = solver->is_subdomain ? &solver->ranks : NULL;
  if (!host_subdomain_check_keys(&solver->parsed.settings, error) ||
      !run_set_up(arena, &solver->parsed, &solver->request, &solver->run, &solver->start, error) ||
      !(solver->start.case_text = tree_text(arena, root, false, error)))
    return false;
  if (filled_walls)
    solver->wall_without_temperature = find_wall_heated_by_all(&solver->run.enclosure.space);
  return check_keys(&solver->parsed.settings, &solver->start.warnings, error) &&
         host_subdomain_check_walls(&solver->run.enclosure.space, error) &&
         (order_for_host(solver, error) || memory_advise(&solver->run.job.problem, error));
}

void
coupled_forget_outcome(molrad_solver *solver)
{
  outcome_destroy(solver->outcome);
  solver->outcome = NULL;
}

void
coupled_release(molrad_solver *solver)
{
  coupled_forget_outcome(solver);
  arena_release(&solver->arena);
  arena_release(&solver->run.work);
}

static bool
check_complete(const molrad_solver *solver, molrad_error *error)
{
  if (solver->gas_lacks_temperature)
    return fail(error, MOLRAD_EINPUT,
                "the gas has no temperature; set it in the cells or at the vertices, or give "
                "medium.temperature");
  return !solver->wall_without_temperature ||
         fail(error, MOLRAD_EINPUT,
              "the wall %.200s has no temperature; set it on the faces, or give it under walls",
              solver->wall_without_temperature->name);
}

/* A host that has divided its domain may hand each rank only a part of a field. */
static bool
check_ranks_alike(const molrad_solver *solver, molrad_error *error)
{
  const struct enclosure *enclosure = &solver->run.enclosure;
  if (!solver->observer.ranks || solver->is_subdomain)
    return true;
  uint64_t print = fingerprint_add(0, enclosure->medium.states,
                                   (enclosure->medium.uniform ? 1 : enclosure->space.point_count) *
                                       sizeof(struct state));
  for (size_t i = 0; i < enclosure->space.corner_count; i++)
    print = fingerprint_add(print, &enclosure->space.corners[i].state, sizeof(struct wall_state));
  return fingerprint_check_shared(solver->observer.ranks, print,
                                  "fields, though each has the whole mesh", error);
}

/* Their fields differ, but each must set the same ones, in the same places. */
static bool
check_subdomains_alike(const molrad_solver *solver, molrad_error *error)
{
  static const char *const mass_names[] = {MASS_FIELD_NAMES};
  enum { FIELDS = QUANTITY_COUNT + MASS_FIELDS };
  /* For each field: the last rank that has set it in the cells, at the vertices, or not at all. */
  double ranks[FIELDS][3] = {0};
  for (size_t i = 0; solver->is_subdomain && i < FIELDS; i++) {
    const size_t how = i >= QUANTITY_COUNT ? 2 * !solver->by_mass.of[i - QUANTITY_COUNT]
                       : solver->in_gas[i][true].is_pending  ? 0
                       : solver->in_gas[i][false].is_pending ? 1
                                                             : 2;
    ranks[i][how] = (double)solver->ranks.index + 1.0;
  }
  if (solver->is_subdomain &&
      !ranks_combine(solver->observer.ranks, COMBINE_MAX, *ranks, 3 * (size_t)FIELDS, error))
    return false;
  for (size_t i = FIELDS; i--;) {
    const double setter = real_max(ranks[i][0], ranks[i][1]);
    const char *name = i < QUANTITY_COUNT ? problem_quantity_name(&solver->run.job.problem, i)
                                          : mass_names[i - QUANTITY_COUNT];
    if (setter > 0.0 && ranks[i][2] > 0.0)
      return fail(error, MOLRAD_EINPUT,
                  "rank %.0f has set %s, but rank %.0f has not, or its array was refused; all "
                  "ranks must set the same fields before a solve",
                  setter - 1.0, name, ranks[i][2] - 1.0);
    if (ranks[i][0] > 0.0 && ranks[i][1] > 0.0)
      return fail(error, MOLRAD_EINPUT,
                  "rank %.0f has set %s in the cells, but rank %.0f at the vertices",
                  ranks[i][0] - 1.0, name, ranks[i][1] - 1.0);
  }
  return true;
}

static bool
take_fields(molrad_solver *solver, molrad_error *error)
{
  struct run *run = &solver->run;
  struct enclosure *enclosure = &run->enclosure;
  return check_subdomains_alike(solver, error) && coupled_fields_apply(solver, error) &&
         medium_check(&run->job.problem, &enclosure->space, &enclosure->medium, error) &&
         (solver->radiation_solver ? enclosure_refresh(enclosure, 0.0, true, error)
                                   : enclosure_restart(enclosure, error)) &&
         enclosure_update_probes(enclosure, error) && check_ranks_alike(solver, error);
}

static bool
start_results(const molrad_solver *solver, molrad_result *outcome, molrad_error *error)
{
  outcome->inputs = solver->inputs;
  outcome->results = solver->start;
  outcome->results.warnings = (struct warnings){.arena = &outcome->arena};
  if (!add_warnings(&outcome->results.warnings, &solver->start.warnings, error))
    return false;
  for (size_t q = 0; q < QUANTITY_COUNT; q++) {
    const struct clipping *clipping = &solver->clippings[q];
    if (clipping->count &&
        !add_warning(&outcome->results.warnings, error,
                     "%s is slightly negative in %zu place%s (down to %.2g), and was clipped to 0",
                     problem_quantity_name(&solver->run.job.problem, q), clipping->count,
                     clipping->count == 1 ? "" : "s", clipping->lowest))
      return false;
  }
  return true;
}

static bool
complete_outcome(molrad_solver *solver, molrad_error *error)
{
  molrad_result *outcome = solver->outcome;
  const struct results records = outcome->results;
  if (run_tabulate(&outcome->arena, &solver->run, &outcome->results, error) &&
      instruments_read(&outcome->arena, &solver->run, (struct observer){0}, &outcome->results,
                       error) &&
      run_warn(&solver->run, &outcome->results, error) &&
      host_subdomain_merge_warnings(solver->parsed.settings.ranks, &outcome->results.warnings,
                                    error) &&
      outcome_summarise(outcome, error))
    return true;
  outcome->results = records;
  return false;
}

/* The first one's warnings hold for the later ones. */
bool
coupled_create_solver(molrad_solver *solver, struct progress *progress, molrad_error *error)
{
  struct warnings repeated = {.arena = solver->method_arena};
  struct warnings *warnings = solver->has_had_solver ? &repeated : &solver->start.warnings;
  arena_release(solver->method_arena);
  solver->radiation_solver = NULL;
  if (solver->options_are_stale && !run_read_options(&solver->request, &solver->run, error))
    return false;
  solver->options_are_stale = false;
  solver->radiation_solver =
      run_create_solver(solver->method_arena, &solver->run, true, progress, warnings, error);
  solver->has_had_solver |= solver->radiation_solver != NULL;
  return solver->radiation_solver != NULL;
}

static bool
find_outcome(molrad_solver *solver, molrad_result *outcome, molrad_error *error)
{
  const double start = wall_clock();
  struct run *run = &solver->run;
  struct results *results = &outcome->results;
  struct progress progress = {.observer = solver->observer};
  if (!progress_check(&progress, error) || !take_fields(solver, error) ||
      (!solver->radiation_solver && !coupled_create_solver(solver, &progress, error)) ||
      !start_results(solver, outcome, error) ||
      !run_radiate(&outcome->arena, run, solver->radiation_solver, &progress, results, error) ||
      !coupled_follow_accuracy(solver, outcome, &progress, error))
    return false;
  results->seconds = wall_clock() - start;
  results->record = run->radiation.record;
  outcome->complete = complete_outcome;
  outcome->solver = solver;
  /* The summary of subdomains needs all ranks, so it cannot wait until one asks for it. */
  return (!solver->is_subdomain || outcome_complete(outcome, error)) &&
         progress_complete(&progress, error);
}

bool
coupled_solve(molrad_solver *solver, molrad_error *error)
{
  coupled_forget_outcome(solver);
  if (check_complete(solver, error) && (solver->outcome = outcome_allocate(error)) &&
      find_outcome(solver, solver->outcome, error))
    return true;
  coupled_forget_outcome(solver);
  return memory_advise(&solver->run.job.problem, error);
}
