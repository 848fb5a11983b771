#include "run/mapping.h"

#include <string.h>

#include "post/sensitivity_map.h"
#include "rte/ordinates/ordinates.h"

struct candidate {
  const char *name;
  struct mapped_result result;
  const char *obstacle; /* why it cannot be mapped, or NULL */
};

/* The probes' come first, each with its main value before the other. */
struct candidates {
  struct arena *arena;
  struct candidate *list;
  size_t count;
  molrad_error *error;
};

static bool
add_candidate(struct candidates *all, const char *name, struct mapped_result result,
              const char *obstacle)
{
  if (!name ||
      !(all->list = arena_grow(all->arena, all->list, all->count, sizeof *all->list, all->error)))
    return false;
  all->list[all->count++] = (struct candidate){name, result, obstacle};
  return true;
}

static const char *
obstacle_of_wall(const struct walls *walls, const struct wall *wall)
{
  return wall_is_surface(wall) && walls->of_side[wall->side]->type != WALL_SYMMETRY
             ? NULL
             : "it is on a symmetry plane or a periodic side; take a probe in the gas there";
}

static const char *
obstacle_of_radiometer(const struct space *space, const struct probe *probe)
{
  double position[MAX_AXES];
  memcpy(position, probe->position, sizeof position);
  if (probe->band[1] > 0.0)
    return "the radiometer has a band, and the map is found for the whole spectrum";
  if (!geometry_snap_inside(space->geometry, position).near)
    return "the radiometer stands outside the gas; take one on the opening that it looks through";
  return space->has_directional_walls
             ? "a radiometer's rays are not followed past specular walls or through baffles"
             : NULL;
}

static bool
add_probe(struct candidates *all, const struct space *space, const struct probe *probe)
{
  static const char *const names[] = {[MAPPED_NET_FLUX] = "net_flux",
                                      [MAPPED_INCIDENT_FLUX] = "incident_flux",
                                      [MAPPED_DIV_Q] = "div_q",
                                      [MAPPED_INCIDENT_RADIATION] = "incident_radiation"};
  const bool is_radiometer = probe->half_angle > 0.0;
  const char *obstacle = is_radiometer ? obstacle_of_radiometer(space, probe)
                         : probe->wall ? obstacle_of_wall(space->walls, probe->wall)
                                       : NULL;
  enum mapped_kind kind = is_radiometer ? MAPPED_INCIDENT_FLUX
                          : probe->wall ? MAPPED_NET_FLUX
                                        : MAPPED_DIV_Q;
  bool added = true;
  for (size_t i = is_radiometer; added && i < 2; i++, kind++)
    added = add_candidate(
        all, arena_format(all->arena, all->error, "probes.%s.%s", probe->name, names[kind]),
        (struct mapped_result){kind, .probe = probe}, obstacle);
  return added;
}

static bool
list_candidates(const struct enclosure *enclosure, struct candidates *all)
{
  const struct walls *walls = enclosure->space.walls;
  bool added = true;
  for (size_t i = 0; added && i < enclosure->probe_count; i++)
    added = add_probe(all, &enclosure->space, &enclosure->probes[i]);
  for (const struct wall *wall = walls->list; added && wall < walls->list + walls->count; wall++)
    added = add_candidate(
        all, arena_format(all->arena, all->error, "walls.%s.net_power", wall->name),
        (struct mapped_result){MAPPED_NET_POWER, .wall = wall}, obstacle_of_wall(walls, wall));
  return added &&
         add_candidate(all, "gas_loss", (struct mapped_result){.kind = MAPPED_GAS_LOSS}, NULL);
}

/* A name_list, which ends with "none". */
static const char *
candidate_name(const void *table, size_t index)
{
  const struct candidates *all = table;
  return index < all->count ? all->list[index].name : index == all->count ? "none" : NULL;
}

/* Leaves `chosen` NULL for none. */
static bool
find_named(const struct setting *key, const struct candidates *all, const struct candidate **chosen,
           molrad_error *error)
{
  size_t index = 0;
  if (!find_name(candidate_name, all, key->text, &index)) {
    setting_error(key, error, "'%.200s' is no result that can be mapped", key->text);
    suggest_name(candidate_name, all, key->text, error);
    return false;
  }
  *chosen = index < all->count ? &all->list[index] : NULL;
  return !*chosen || !(*chosen)->obstacle ||
         setting_fail(key, error, "%.200s cannot be mapped: %s", key->text, (*chosen)->obstacle);
}

bool
mapping_check(const struct run *run, molrad_error *error)
{
  const struct setting *key = &run->parsed->settings.sensitivity.map;
  struct arena work = {0};
  struct candidates all = {&work, .error = error};
  const struct candidate *chosen = NULL;
  const bool is_sound = !key->given || (list_candidates(&run->enclosure, &all) &&
                                        find_named(key, &all, &chosen, error));
  arena_release(&work);
  return is_sound;
}

static double
value_of(const struct enclosure *enclosure, const struct mapped_result *result,
         const struct results *results)
{
  if (!result->probe)
    return result->wall ? results->walls[result->wall - enclosure->space.walls->list].net_power
                        : results->gas_loss;
  const struct probe_reading *reading = &results->probes[result->probe - enclosure->probes];
  const double values[] = {[MAPPED_NET_FLUX] = reading->net_flux,
                           [MAPPED_INCIDENT_FLUX] = reading->incident_flux,
                           [MAPPED_DIV_Q] = reading->div_q,
                           [MAPPED_INCIDENT_RADIATION] = reading->incident_radiation};
  return values[size_min(result->kind, COUNT_OF(values) - 1)];
}

static const struct candidate *
choose_default(const struct enclosure *enclosure, const struct candidates *all,
               const struct results *results)
{
  const struct candidate *best = NULL;
  for (const struct candidate *own = all->list; own < all->list + all->count; own++) {
    if (own->obstacle)
      continue;
    if (own->result.kind == MAPPED_NET_FLUX)
      return own;
    if (!best ||
        (own->result.wall && best->result.wall &&
         value_of(enclosure, &own->result, results) > value_of(enclosure, &best->result, results)))
      best = own;
  }
  return best;
}

/* The run's own options, or with another method those that the case would have without it. */
static bool
choose_options(const struct run_request *request, struct run *run, molrad_error *error)
{
  if (!run->job.options.scheme) {
    struct parsed_case *plain = arena_copy(&run->work, run->parsed, sizeof *plain, error);
    if (!plain)
      return false;
    struct solver_settings *keys = &plain->settings.solver;
    keys->scheme.given = keys->quadrature.given = false;
    keys->scheme.text = scheme_name(NULL, 0);
    keys->quadrature.text = NULL;
    run->parsed = plain;
    struct run_request own = *request;
    own.resolution =
        (struct resolution){&method_sweep, .subdivisions = run->job.options.subdivisions};
    if (!run_read_options(&own, run, error))
      return false;
  }
  struct solver_options *const both[] = {&run->job.options, &run->flat.options};
  for (size_t i = 0; i < COUNT_OF(both); i++) {
    both[i]->scheme = scheme_get(0);
    both[i]->placement = both[i]->scheme->placement;
    both[i]->order = both[i]->scheme->order;
    both[i]->subdivisions = run->radiation.record.subdivisions;
    both[i]->ranks = NULL; /* each rank that has the case finds the whole map */
    both[i]->workers = NULL;
  }
  return true;
}

static bool
solve(struct arena *arena, const struct run *run, const struct run_request *request,
      const struct candidate *chosen, struct temperature_map *derivatives, molrad_error *error)
{
  if (space_ranks(&run->enclosure.space))
    return fail(error, MOLRAD_EINPUT, "the host has divided the mesh among ranks");
  struct run linear = *run; /* only its options are read */
  linear.work = (struct arena){0};
  struct progress progress = {
      .observer = {request->observer.callback, request->observer.context, NULL}};
  bool done = choose_options(request, &linear, error);
  linear.job.options.progress = linear.flat.options.progress = &progress;
  done = done &&
         temperature_map_find(arena,
                              &(struct map_request){
                                  &run->enclosure, &run->radiation, run_options(&linear),
                                  run->radiation.record.solved_as ? &linear.flat : NULL,
                                  chosen->result, !linear.parsed->settings.solver.quadrature.given},
                              derivatives, error);
  arena_release(&linear.work);
  return done && (derivatives->record.converged ||
                  fail(error, MOLRAD_ECONVERGENCE,
                       "its iteration did not converge; raise solver.tolerance"));
}

static bool
find_map(struct arena *arena, const struct run *run, const struct run_request *request,
         const struct candidate *chosen, struct results *results, molrad_error *error)
{
  const struct mapped_result *result = &chosen->result;
  struct temperature_map derivatives;
  struct sensitivity_map *map = arena_alloc(arena, 1, sizeof *map, error);
  if (!map || !solve(arena, run, request, chosen, &derivatives, error))
    return false;
  *map = (struct sensitivity_map){
      arena_printable(arena, chosen->name, error),
      result->kind == MAPPED_DIV_Q ? "W/m³"
      : result->probe              ? "W/m²"
                      : arena_format(arena, error, "W%s", shape_per_extent(results->shape)),
      value_of(&run->enclosure, result, results),
      result->probe ? &results->probes[result->probe - run->enclosure.probes] : NULL,
      run_options(run)->scheme != scheme_get(0),
      .record = derivatives.record};
  return map->name && map->unit &&
         sensitivity_map_tabulate(arena, &run->enclosure.space, &derivatives, map, results, error);
}

bool
mapping_find(struct arena *arena, const struct run *run, const struct run_request *request,
             struct results *results, molrad_error *error)
{
  const struct setting *key = &run->parsed->settings.sensitivity.map;
  struct arena work = {0};
  struct candidates all = {&work, .error = error};
  const struct candidate *chosen = NULL;
  bool done = list_candidates(&run->enclosure, &all) &&
              (!key->given || find_named(key, &all, &chosen, error));
  if (done && !key->given)
    chosen = choose_default(&run->enclosure, &all, results);
  if (done && chosen && !find_map(arena, run, request, chosen, results, error)) {
    const molrad_error cause = *error;
    done = cause.status != MOLRAD_ECANCELLED &&
           add_warning(&results->warnings, error, "the map of %.200s could not be found: %.700s",
                       chosen->name, cause.message);
  }
  arena_release(&work);
  return done;
}
