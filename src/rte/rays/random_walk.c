/* A leg runs from one diffuse reflection or scattering to the next, by way of any mirrors, baffles
 * and periodic sides. With an aim, a second leg sets out from each such point towards the sources
 * (next-event estimation), and both are weighed by the balance heuristic of multiple importance
 * sampling. While the path's weight is large, the aimed leg goes on as a path of its own, and so
 * finds the bright spots that a small source lights up. Later it only gathers emission. */
#include "rte/rays/random_walk.h"

#include "rte/rays/collisions.h"
#include "rte/rays/gas_crossing.h"

#define ROULETTE 0.2         /* the weight below which Russian roulette is played */
#define ROULETTE_GROWTH 1.3  /* from leg to leg, for a path that sets out with a small weight */
#define ROULETTE_IN_LEG 0.02 /* of its first weight: the same between specular walls */
#define BRANCHING 0.025      /* the weight above which an aimed leg goes on */
#define OPAQUE 100.0         /* the effective optical thickness from which gas counts as thick */

enum { MAX_REFLECTIONS = 20000, MAX_BRANCH_DEPTH = 8 };

/* Further reflections of a path count as collisions, so that a budget of paths also bounds the time
 * between walls that hardly absorb. */
enum { FREE_REFLECTIONS = 100 };

/* Each leg has a range of keys for its draws, and those of its segments come last. */
enum leg_key {
  KEY_DIRECTION,
  KEY_ROULETTE,
  KEY_AIM_BOX,
  KEY_AIM_POINT,
  KEY_AIMED_LEG,
  KEY_SEGMENTS
};
#define COLLIDER_KEYS ((uint64_t)1 << 62U)
#define LEG_KEYS ((uint64_t)1 << 28U)

struct path {
  struct scene *scene;
  const struct path_start *start;
  struct ray ray;
  struct path_weight state;
  struct collider collider;
  double thickness; /* the enclosure's effective optical thickness, L √(κ (κ + σs)) */
  size_t branch_depth;
  size_t reflections, max_reflections, *collisions_left;
};

/* Adds what the wall emits and what enters from the surroundings, and keeps the weight of the rest.
 * Returns whether the leg goes on, by a mirror reflection or through a baffle. */
static bool
meet_wall(struct path *path, const struct surface *surface, const struct hit *hit)
{
  struct scene *scene = path->scene;
  struct path_weight *state = &path->state;
  const struct state beside = scene_state(scene, &path->ray.origin);
  const double emitted =
      gray_point_at(scene->gas, state->gas, &beside, surface->state.temperature).intensity;
  const struct gray_surface gray = scene_gray_surface(scene, surface, state->gas);
  state->excess += state->weight * gray.emissivity * (emitted - state->reference);
  struct hit beyond;
  const double passing = gray.transmissivity > 0.0 && scene_pass_baffle(scene, hit, &beyond)
                             ? gray.transmissivity
                             : 0.0;
  const double leaving = gray.transmissivity - passing;
  if (leaving > 0.0)
    state->excess +=
        state->weight * leaving *
        (gray_point_at(scene->gas, state->gas, &beside, surface->wall->optics->surroundings)
             .intensity -
         state->reference);
  const double kept = real_max(1.0 - gray.emissivity - leaving, 0.0);
  state->weight *= kept;
  if (!(passing + gray.specular_reflectivity > 0.0))
    return false;
  const double draw = kept * sobol_single(state->point, state->key++);
  if (draw < passing)
    path->ray.origin = beyond.normal.origin;
  else if (draw < passing + gray.specular_reflectivity)
    path->ray.direction = scene_mirror(scene, hit, &path->ray.direction);
  return draw < passing + gray.specular_reflectivity;
}

static bool
survives_roulette(struct path *path, double threshold, uint64_t key)
{
  double *weight = &path->state.weight;
  if (fabs(*weight) >= threshold)
    return true;
  const bool survives = sobol_single(path->state.point, key) * threshold < fabs(*weight);
  *weight = copysign(threshold, *weight);
  return survives;
}

/* Leaves the leg's emission in the state's excess. False if the path ends on it; else gives the
 * lobe in which it goes on. */
static bool
follow_leg(struct path *path, struct lobe *lobe)
{
  struct scene *scene = path->scene;
  struct path_weight *state = &path->state;
  const double threshold = ROULETTE_IN_LEG * fabs(state->weight);
  state->excess = 0.0;
  while (path->reflections < path->max_reflections && *path->collisions_left && !scene->failed) {
    const struct free_path free_path = state->removal > 0.0
                                           ? (struct free_path){HUGE_VAL, 0.0}
                                           : draw_free_path(scene, &path->ray, &path->collider);
    const struct hit hit = scene_hit(scene, &path->ray, free_path.length);
    scene->legs++;
    cross_gas(scene, state, &path->ray, real_min(hit.distance, free_path.length));
    if (fabs(state->weight) <= NEGLIGIBLE)
      return false;
    if (hit.distance > free_path.length) {
      --*path->collisions_left;
      path->ray.origin = ray_point(&path->ray, free_path.length);
      if (!collide(scene, &free_path, &path->ray.origin, &path->collider, &state->weight))
        continue;
      *lobe = (struct lobe){LOBE_PHASE, path->ray,
                            draw_asymmetry(scene, &path->ray.origin, &path->collider)};
      return true;
    }
    if (++path->reflections > FREE_REFLECTIONS)
      --*path->collisions_left;
    path->ray.origin = hit.normal.origin;
    const struct surface surface = scene_surface(scene, &hit);
    if (!wall_is_surface(surface.wall)) {
      path->ray = scene_continue_ray(scene, surface.wall, &hit, &path->ray.direction);
    } else if (!meet_wall(path, &surface, &hit)) {
      *lobe = (struct lobe){LOBE_COSINE, hit.normal, 1.0};
      return state->weight != 0.0;
    } else if (!survives_roulette(path, threshold, state->key++)) {
      return false;
    }
  }
  return false;
}

static double follow_path(struct path *path);

/* Uniform scattering only dims a leg that does not go on. */
static double
aimed_excess(struct path path, const struct lobe *lobe, uint64_t keys, bool goes_on)
{
  double draws[3] = {sobol_single(path.state.point, keys + KEY_AIM_BOX)};
  sobol_pair(path.state.point, keys + KEY_AIM_POINT, draws + 1);
  path.ray.direction = aim_draw(path.start->aim, &path.ray.origin, draws);
  path.state.weight *= aim_balance(path.start->aim, lobe, &path.ray, false);
  if (fabs(path.state.weight) <= NEGLIGIBLE)
    return 0.0;
  path.state.point.scramble = random_child(path.state.point.scramble, keys + KEY_AIMED_LEG);
  path.collider.random =
      random_child(path.state.point.scramble, path.state.point.index + COLLIDER_KEYS);
  path.state.faint = path.start->faint;
  path.branch_depth++;
  if (goes_on)
    return follow_path(&path);
  path.state.removal = uniform_scattering(path.scene, &path.collider);
  path.state.key = KEY_SEGMENTS;
  (void)follow_leg(&path, &(struct lobe){0});
  return path.state.excess;
}

static void
turn(struct path *path, const struct lobe *lobe, uint64_t keys)
{
  double draws[2];
  sobol_pair(path->state.point, keys + KEY_DIRECTION, draws);
  double *direction = path->ray.direction.of;
  path->ray.direction = lobe_draw(lobe, draws[0], draws[1] + (path->start->is_second ? 0.5 : 0.0));
  /* Renormalises by one Newton step, so that rounding does not grow over many collisions. */
  const double stretch = 1.5 - 0.5 * inner_product(direction, direction);
  for (size_t k = 0; k < 3; k++)
    direction[k] *= stretch;
}

static double
follow_path(struct path *path)
{
  const struct aim *aim = path->start->aim;
  struct path_weight *state = &path->state;
  double excess = 0.0;
  double share = 1.0; /* of the present leg's emission */
  /* An aimed path has a small weight because it goes where it is bright. Its roulette allows for
   * that, until it has wandered off. */
  double scale = fabs(state->weight);
  for (uint64_t keys = 0;;) {
    struct lobe lobe;
    state->key = keys + KEY_SEGMENTS;
    state->faint = path->start->faint / real_max(share, NEGLIGIBLE);
    const bool goes_on = follow_leg(path, &lobe);
    excess += share * state->excess;
    if (!goes_on)
      return excess;
    keys += LEG_KEYS;
    const bool branches = fabs(state->weight) > BRANCHING && path->branch_depth < MAX_BRANCH_DEPTH;
    if (aim)
      excess += aimed_excess(*path, &lobe, keys, branches);
    scale = real_min(ROULETTE_GROWTH * scale, 1.0);
    /* Roulette starts later in thick gas, where the net exchange is small beside its noise. */
    if (!survives_roulette(path,
                           ROULETTE * scale /
                               (lobe.kind == LOBE_PHASE ? real_max(path->thickness, 1.0) : 1.0),
                           keys + KEY_ROULETTE))
      return excess;
    turn(path, &lobe, keys);
    share = aim ? aim_balance(aim, &lobe, &path->ray, false) : 1.0;
    if (branches) {
      state->weight *= share;
      scale *= share;
      share = 1.0;
    }
  }
}

double
path_excess(struct scene *scene, const struct path_start *start, struct ray ray,
            size_t *collisions_left)
{
  const double absorbing = start->local.absorption * scene->length;
  const struct particle_scattering particles = gas_particle_scattering(scene->gas, start->gas);
  const double scattering = scattering_in(&scene->medium->mean, &particles) * scene->length;
  const double thickness = sqrt(absorbing * (absorbing + scattering));
  /* Scattering can hold a path between symmetry planes for longer. */
  struct path path = {scene,
                      start,
                      ray,
                      .state = {start->gas, start->reference, start->is_paired, thickness > OPAQUE,
                                .weight = start->weight, .latest = start->local,
                                .point = start->point},
                      .collider.particles = particles,
                      .thickness = thickness,
                      .max_reflections = (size_t)(MAX_REFLECTIONS * (1.0 + scattering))};
  path.collisions_left = collisions_left;
  if (scene->scatters)
    path.collider.random = random_child(start->point.scramble, start->point.index + COLLIDER_KEYS);
  return follow_path(&path);
}
