/* A ray is cut into segments, each of which takes the gas of one random point in it. Emission is
 * then exact on average, however sharp; absorption is so to second order in the segments' length.
 */
#include "rte/rays/random_walk.h"

#include "rte/rays/collisions.h"

/* A segment of a path is at most the enclosure's length over one of these. */
#define PARTS 40.0
#define AVERAGED_PARTS 20.0  /* for a mean over a whole wall */
#define REFLECTED_PARTS 12.0 /* after a diffuse reflection, which smooths all detail */
#define FIRST_THICKNESS 0.15 /* optical, of the first segment */
#define GROWTH 1.15          /* from each segment to the next */
#define NEGLIGIBLE 1e-11     /* a transmission that counts for nothing even in opaque gas */
#define ROULETTE 0.2         /* the transmission below which Russian roulette is played */
#define OPAQUE 100.0         /* in thicker gas, the net exchange is too small for a table's error */
#define FLAME_RATIO 1.25     /* of the rough absorption in a flame to that beside it */
#define JUMP_RATIO 4.0
#define JUMP_THICKNESS 0.1 /* optical */
#define SHORT_OF_END 1e-3  /* of the last segment: its neighbour is sampled there */
#define GOLDEN 0.6180339887498949

enum { SEGMENTS = 16, PIECES = 8, MAX_DEPTH = 8, MAX_REFLECTIONS = 20000 };

struct path {
  struct scene *scene;
  const struct path_start *start;
  struct ray ray;
  double transmission, excess;
  double factor;    /* the weight from null collisions; see collide */
  double thickness; /* the effective optical thickness, L √(κ (κ + σs)) */
  struct random_walk walk;
  double absorption, rough; /* the latest seen: of this gray gas, and the rough absorption */
  double jitter, parts;
};

static void
absorb(struct path *path, double absorption, double intensity, double length)
{
  const double absorbed = path->transmission * absorbed_share(absorption * length);
  path->excess += path->factor * absorbed * (intensity - path->start->reference);
  path->transmission -= absorbed;
  path->absorption = absorption;
}

/* Samples a distance along a segment by Beer's law, with the latest absorption coefficient. */
static double
sample_depth(struct path *path, double length)
{
  path->jitter += path->jitter + GOLDEN < 1.0 ? GOLDEN : GOLDEN - 1.0;
  const double thickness = path->absorption * length;
  return thickness < THIN ? path->jitter * length * (1.0 - 0.5 * thickness * (1.0 - path->jitter))
                          : -log1p(-path->jitter * absorbed_share(thickness)) / path->absorption;
}

/* Whether the absorption jumps, by enough to matter over that length. */
static bool
jumps(double before, double after, double length)
{
  const double max = real_max(before, after);
  return max * length > JUMP_THICKNESS && max > JUMP_RATIO * real_min(before, after);
}

/* Crosses the segments between `count` + 1 distances. One is subdivided if its neighbours differ,
 * if it may cross a small flame, or if its sample is much thicker than expected. The last test
 * alone would be biased, as it loses the emission whenever the sample misses it. */
static void
cross_segments(struct path *path, const double *ends, size_t count, size_t depth)
{
  struct gas_sample samples[SEGMENTS + 1];
  double blackbody[SEGMENTS + 1], weights[SEGMENTS + 1], absorption[SEGMENTS + 1];
  for (size_t i = 0; i <= count; i++) {
    const struct vector point =
        ray_point(&path->ray, i < count ? ends[i] + sample_depth(path, ends[i + 1] - ends[i])
                                        : ends[i] - SHORT_OF_END * (ends[i] - ends[i - 1]));
    samples[i].state = scene_state(path->scene, &point);
    samples[i].source_temperature = samples[i].state.of[QUANTITY_TEMPERATURE];
    blackbody[i] = emissive_power(samples[i].source_temperature) * M_1_PI;
  }
  double rough[SEGMENTS + 2] = {path->rough}; /* of the sample before each, and so on */
  for (size_t i = 0; i <= count; i++)
    rough[i + 1] = rough_absorption(&samples[i].state);
  if (path->scene->table && path->thickness < OPAQUE)
    gas_table_evaluate(path->scene->table, path->start->gas, samples, count + 1, weights,
                       absorption);
  else
    gas_evaluate(&(struct gas_pack){path->scene->gas, path->start->gas, SIMD_NONE}, samples,
                 count + 1, weights, absorption);
  const double expected = path->absorption;
  for (size_t i = 0; i < count && path->transmission > NEGLIGIBLE; i++) {
    const double length = ends[i + 1] - ends[i];
    const bool is_cut = (absorption[i] * length >= 0.5 && absorption[i] >= 2.0 * expected) ||
                        jumps(i ? absorption[i - 1] : expected, absorption[i + 1], length) ||
                        flame_map_may_hide(path->scene->flames, &path->ray, ends[i], ends[i + 1],
                                           FLAME_RATIO * real_min(rough[i], rough[i + 2]));
    if (!is_cut || path->transmission < 1e-3 || depth == MAX_DEPTH) {
      absorb(path, absorption[i], weights[i] * blackbody[i], length);
      path->rough = rough[i + 1];
      continue;
    }
    double pieces[PIECES + 1];
    for (size_t k = 0; k <= PIECES; k++)
      pieces[k] = ends[i] + length * (double)k / PIECES;
    cross_segments(path, pieces, PIECES, depth + 1);
  }
}

static void
cross_gas(struct path *path, double distance)
{
  if (path->scene->uniform) {
    absorb(path, path->start->local.absorption, path->start->local.intensity, distance);
    return;
  }
  /* Thin gas of one composition absorbs too little and too evenly to need short segments. */
  const double thickness =
      real_max(path->absorption, path->start->local.absorption) * path->scene->length;
  const double parts = path->parts * (path->scene->table ? clamp(0.5 * thickness, 0.25, 1.0) : 1.0);
  const double longest = scene_step(path->scene, &path->ray.direction, parts);
  double length = FIRST_THICKNESS / real_max(path->absorption, FIRST_THICKNESS / longest);
  for (double ends[SEGMENTS + 1] = {0.0}; ends[0] < distance && path->transmission > NEGLIGIBLE;) {
    size_t count = 0;
    for (; count < SEGMENTS && ends[count] < distance; count++) {
      ends[count + 1] = real_min(ends[count] + length, distance);
      length = real_min(GROWTH * length, longest);
    }
    cross_segments(path, ends, count, 0);
    ends[0] = ends[count];
  }
}

static void
russian_roulette(struct path *path, double threshold, double draw)
{
  if (path->transmission < threshold)
    path->transmission = draw * threshold < path->transmission ? threshold : 0.0;
}

static void
reflect_at_wall(struct path *path, const struct hit *hit, struct random *random)
{
  struct scene *scene = path->scene;
  const struct surface surface = scene_surface(scene, hit);
  if (!wall_is_surface(surface.wall)) {
    path->ray = scene_continue_ray(scene, surface.wall, hit, &path->ray.direction);
    return;
  }
  const struct state beside = scene_state(scene, &path->ray.origin);
  const double emitted =
      gray_point_at(scene->gas, path->start->gas, &beside, surface.state.temperature).intensity;
  path->excess += path->factor * path->transmission * surface.state.emissivity *
                  (emitted - path->start->reference);
  path->transmission *= 1.0 - surface.state.emissivity;
  path->parts = REFLECTED_PARTS;
  if (path->transmission < ROULETTE)
    russian_roulette(path, ROULETTE, random_fraction(random));
  if (path->transmission > 0.0) {
    const double cosine = sqrt(random_fraction(random));
    path->ray.direction = direction_about(&hit->normal.direction, cosine, random_fraction(random));
  }
}

/* Roulette starts later in thick gas, where the net exchange is small beside its noise. */
static void
scatter_in_gas(struct path *path, const struct free_path *free_path)
{
  path->ray.origin = ray_point(&path->ray, free_path->length);
  path->factor *= collide(path->scene, free_path, &path->ray, &path->walk);
  russian_roulette(path, ROULETTE / real_max(path->thickness, 1.0),
                   random_fraction(&path->walk.random));
}

double
path_excess(struct scene *scene, const struct path_start *start, struct ray ray,
            struct path_supply *supply)
{
  const double absorbing = start->local.absorption * scene->length;
  const double scattering = scene->medium->mean.of[QUANTITY_SCATTERING] * scene->length;
  struct path path = {scene,
                      start,
                      ray,
                      .transmission = 1.0,
                      .factor = 1.0,
                      .thickness = sqrt(absorbing * (absorbing + scattering)),
                      .walk = {start->collisions, start->is_antithetic, 0.0},
                      .absorption = start->local.absorption,
                      .jitter = start->jitter,
                      .parts = start->is_averaged ? AVERAGED_PARTS : PARTS};
  /* Scattering can hold a path between symmetry planes for longer. */
  size_t reflections_left = (size_t)(MAX_REFLECTIONS * (1.0 + scattering));
  while (reflections_left && supply->collisions_left && path.transmission > NEGLIGIBLE &&
         !scene->failed) {
    const struct free_path free_path = draw_free_path(scene, &path.ray, &path.walk);
    const struct hit hit = scene_hit(scene, &path.ray, free_path.length);
    cross_gas(&path, real_min(hit.distance, free_path.length));
    if (hit.distance > free_path.length) {
      supply->collisions_left--;
      scatter_in_gas(&path, &free_path);
    } else if (path.transmission > NEGLIGIBLE) {
      reflections_left--;
      path.ray.origin = hit.normal.origin;
      reflect_at_wall(&path, &hit, &supply->random);
    }
  }
  return path.excess;
}
