#include "dtm/paths.h"

#include <stdlib.h>

#include "domain/tile.h"

enum { CROSSINGS_BETWEEN_MIRRORS = 1 << 17 }; /* after which a ray is cut short */

/* Their multiples spread evenly over the fractions. */
#define GOLDEN 0.6180339887498949
#define SILVER 0.4142135623730951

#define RANKING_GRAIN                                                                              \
  (1e-7 * M_SQRT2) /* of the enclosure's size; no round coordinate lies on its edges */

#define GRAZED 1e-9 /* of the enclosure's size: a segment this short only touches its cell */

/* Equal steps in the polar angle and in the azimuth about the normal (Coelho and Carvalho 1997,
 * eq. 5). With two coordinates, the half on one side of their plane stands for both. */
static bool
create_spokes(struct arena *arena, struct paths *paths, molrad_error *error)
{
  const size_t axes = paths->terrain.space->shape->axes;
  const size_t turns = axes == 1 ? 1 : paths->azimuthal * two_to(axes - 1);
  const double step = M_PI_2 / (double)paths->polar;
  paths->spoke_count = paths->polar * turns;
  paths->spokes = arena_alloc(arena, paths->spoke_count, sizeof *paths->spokes, error);
  for (size_t i = 0; paths->spokes && i < paths->spoke_count; i++) {
    const size_t level = i / turns;
    const double polar = ((double)level + 0.5) * step;
    const double azimuth = ((double)(i % turns) + 0.5) * M_PI_2 / (double)paths->azimuthal;
    paths->spokes[i] =
        (struct spoke){{sin(polar) * cos(azimuth), sin(polar) * sin(azimuth), cos(polar)},
                       cos(polar) * sin(polar) * sin(step) * 2.0 * M_PI / (double)turns};
  }
  return paths->spokes != NULL;
}

static bool
create_stations(struct arena *arena, struct paths *paths, molrad_error *error)
{
  const struct space *space = paths->terrain.space;
  for (size_t side = 0; side < space->walls->side_count; side++)
    paths->station_count += tile_count(space, side);
  struct station *station = paths->stations =
      arena_alloc(arena, paths->station_count, sizeof *station, error);
  for (size_t side = 0; station && side < space->walls->side_count; side++)
    for (size_t i = 0; i < tile_count(space, side); i++, station++) {
      const struct tile tile = tile_get(space, side, i);
      *station = (struct station){side, tile.corners[0].point, .point_count = tile.corner_count};
      for (size_t axis = 0; axis < MOST_AXES; axis++)
        station->centre[axis] = tile.centre[axis];
      for (size_t c = 0; side_is_surface(space->walls, side) && c < tile.corner_count; c++)
        station->area += tile.corners[c].area;
    }
  return station != NULL;
}

struct ranking {
  double key[2]; /* the distance from the middle plane, and the radius; both rounded */
  struct station *station;
};

static int
compare_rankings(const void *first, const void *second)
{
  const double *a = ((const struct ranking *)first)->key;
  const double *b = ((const struct ranking *)second)->key;
  const size_t k = a[0] == b[0];
  return (a[k] > b[k]) - (a[k] < b[k]);
}

/* By position and not by number, so that a symmetric case gets a symmetric answer. */
static bool
choose_phases(struct paths *paths, molrad_error *error)
{
  const struct space *space = paths->terrain.space;
  const double grain = RANKING_GRAIN * space_size(space);
  struct arena scratch = {0};
  struct ranking *order = arena_alloc(&scratch, paths->station_count, sizeof *order, error);
  if (!order)
    return false;
  for (size_t i = 0; i < paths->station_count; i++) {
    struct station *station = &paths->stations[i];
    const double height =
        round((station->centre[1] - 0.5 * (space->low[1] + space->high[1])) / grain);
    station->sense = (height > 0.0) - (height < 0.0);
    order[i] = (struct ranking){{fabs(height), round(station->centre[0] / grain)}, station};
  }
  qsort(order, paths->station_count, sizeof *order, compare_rankings);
  for (size_t i = 0, rank = 0; i < paths->station_count; i++) {
    rank += i && compare_rankings(&order[i - 1], &order[i]) != 0;
    order[i].station->phase = (double)rank * GOLDEN;
  }
  arena_release(&scratch);
  return true;
}

/* About an axis, like rays from all faces would pass it at the same few distances, and none close
 * by. So there each face turns each ring of its rays by another part of a step. */
static struct spoke
stagger(const struct paths *paths, size_t station, size_t index)
{
  const struct spoke *spoke = &paths->spokes[index];
  if (!paths->terrain.space->shape->axisymmetric)
    return *spoke;
  const size_t level = index / (2 * paths->azimuthal);
  const double place = paths->stations[station].phase + (double)level * SILVER;
  const double turn = paths->stations[station].sense * (place - floor(place) - 0.5) * M_PI_2 /
                      (double)paths->azimuthal;
  const double *c = spoke->cosine;
  return (struct spoke){
      {c[0] * cos(turn) - c[1] * sin(turn), c[0] * sin(turn) + c[1] * cos(turn), c[2]},
      spoke->weight};
}

/* The second tangent is across the plane of two coordinates. In a solid it is across the axis that
 * the normal has least of, so that on a box the azimuth counts from an edge. */
static struct vector
aim(const struct shape *shape, const struct vector *normal, const struct spoke *spoke)
{
  const double *n = normal->of;
  size_t least = shape->axisymmetric ? 1 : 2;
  for (size_t axis = 0; shape->axes == 3 && axis < 2; axis++)
    least = fabs(n[axis]) < fabs(n[least]) ? axis : least;
  double pole[3] = {0}, first[3], second[3];
  pole[least] = 1.0 / sqrt(1.0 - n[least] * n[least]);
  cross_product(pole, n, first);
  cross_product(n, first, second);
  struct vector direction;
  for (size_t k = 0; k < 3; k++)
    direction.of[k] =
        spoke->cosine[0] * first[k] + spoke->cosine[1] * second[k] + spoke->cosine[2] * n[k];
  return direction;
}

struct path
path_of(const struct paths *paths, size_t station, size_t spoke, struct crossing *scratch)
{
  const struct station *own = &paths->stations[station];
  if (own->paths)
    return own->paths[spoke];
  const struct space *space = paths->terrain.space;
  struct trail trail = {.terrain = &paths->terrain};
  trail.crossings = scratch;
  struct hit hit = paths->walker->start(&trail, own->side, station, own->centre);
  const struct spoke turned = stagger(paths, station, spoke);
  struct ray ray = {hit.normal.origin, aim(space->shape, &hit.normal.direction, &turned)};
  for (;;) {
    size_t origin = 0;
    hit = paths->walker->walk(&trail, &ray, &origin);
    const bool has_ended = side_is_surface(space->walls, hit.side);
    if (has_ended || trail_is_full(&trail))
      return (struct path){scratch, (uint32_t)trail.count,
                           (uint32_t)(has_ended ? origin : station)};
    ray = (struct ray){hit.normal.origin, mirrored(&ray.direction, &hit.normal.direction)};
  }
}

/* What one thread finds and keeps. */
struct survey {
  struct paths *paths;
  struct progress *progress;
  struct arena *store;
  struct crossing *scratch;
  struct exposure *exposures;
  double *reach;
  bool *crossed;
  size_t cut_rays, longest;
  double bytes;
  bool failed;
  molrad_error error;
};

/* Inlined, so that each size of stencil gets a loop of its own. */
static inline __attribute__((always_inline)) void
measure_path(struct survey *survey, const struct path *path, double weight, size_t size)
{
  const struct terrain *terrain = &survey->paths->terrain;
  const float grazed = (float)(GRAZED * space_size(terrain->space));
  struct exposure before = {0}; /* half of the segment beyond the crossing */
  survey->reach[path->origin] += weight * M_1_PI;
  for (size_t i = path->count; i--;) {
    const struct crossing *here = &path->crossings[i];
    const uint32_t *corners = terrain->corners + here->cell * terrain->corner_room;
    const double half = 0.5 * weight * here->length;
    const struct exposure after = {
        half, {half * here->direction[0], half * here->direction[1], half * here->direction[2]}};
    double shares[4];
    crossing_weights(here, size, shares);
    if (here->length > grazed)
      survey->crossed[here->cell] = true;
#pragma GCC unroll 4
    for (size_t k = 0; k < size; k++) {
      struct exposure *exposure = &survey->exposures[corners[here->corners[k]]];
      exposure->sum += shares[k] * (before.sum + after.sum);
      exposure->direction[0] += shares[k] * (before.direction[0] + after.direction[0]);
      exposure->direction[1] += shares[k] * (before.direction[1] + after.direction[1]);
      exposure->direction[2] += shares[k] * (before.direction[2] + after.direction[2]);
    }
    before = after;
  }
}

static bool
survey_station(struct survey *survey, size_t index)
{
  const struct paths *paths = survey->paths;
  struct station *station = &paths->stations[index];
  const double budget = paths->budget / (double)paths->threads;
  struct path *kept = NULL;
  if (survey->bytes < budget &&
      !(kept = arena_alloc(survey->store, paths->spoke_count, sizeof *kept, &survey->error)))
    return false;
  for (size_t spoke = 0; spoke < paths->spoke_count; spoke++) {
    struct path path = path_of(paths, index, spoke, survey->scratch);
    const size_t bytes = path.count * sizeof *path.crossings;
    survey->longest = more(survey->longest, path.count);
    if (station->area > 0.0) {
      const double weight = paths->spokes[spoke].weight * station->area;
      if (paths->stencil_size == 2)
        measure_path(survey, &path, weight, 2);
      else
        measure_path(survey, &path, weight, 4);
      survey->cut_rays += path.count + 3 > paths->terrain.most_crossings;
    }
    kept = survey->bytes < budget ? kept : NULL;
    if (!kept)
      continue;
    if (!(path.crossings = arena_copy(survey->store, path.crossings, bytes, &survey->error)))
      return false;
    kept[spoke] = path;
    survey->bytes += (double)(round_up(bytes, 64) + sizeof path);
  }
  station->paths = kept;
  return true;
}

static void
survey_share(void *surveys, size_t part)
{
  struct survey *survey = (struct survey *)surveys + part;
  const struct paths *paths = survey->paths;
  for (size_t i = 0; (i = next_station(i, part, paths->threads)) < paths->station_count &&
                     !survey->failed && progress_advance(survey->progress, 0);
       i++)
    survey->failed = !survey_station(survey, i);
}

static void
release_store(void *store)
{
  arena_release(store);
}

static bool
prepare_survey(struct arena *arena, struct arena *work, struct survey *survey, molrad_error *error)
{
  const struct paths *paths = survey->paths;
  const struct space *space = paths->terrain.space;
  return (survey->store = arena_alloc(arena, 1, sizeof *survey->store, error)) &&
         arena_adopt(arena, survey->store, release_store, error) &&
         (survey->scratch =
              arena_alloc(work, paths->terrain.most_crossings, sizeof(struct crossing), error)) &&
         (survey->exposures =
              arena_alloc(work, space->vertex_count, sizeof(struct exposure), error)) &&
         (survey->reach = arena_alloc(work, paths->station_count, sizeof(double), error)) &&
         (survey->crossed = arena_alloc(work, space->cell_count, sizeof(bool), error));
}

static void
merge_surveys(struct paths *paths, const struct survey *surveys)
{
  const struct space *space = paths->terrain.space;
  for (const struct survey *survey = surveys; survey < surveys + paths->threads; survey++) {
    for (size_t i = 0; i < paths->station_count; i++)
      paths->stations[i].reach += survey->reach[i];
    for (size_t cell = 0; cell < space->cell_count; cell++)
      surveys->crossed[cell] |= survey->crossed[cell];
    for (size_t vertex = 0; vertex < space->vertex_count; vertex++) {
      paths->exposures[vertex].sum += survey->exposures[vertex].sum;
      add_into(paths->exposures[vertex].direction, survey->exposures[vertex].direction,
               space->shape->axes);
    }
    paths->cut_rays += survey->cut_rays;
    paths->longest = more(paths->longest, survey->longest);
    paths->bytes += survey->bytes;
  }
  for (size_t cell = 0; cell < space->cell_count; cell++)
    paths->missed_cells += !surveys->crossed[cell];
  for (struct exposure *e = paths->exposures; e < paths->exposures + space->vertex_count; e++)
    for (size_t axis = 0; e->sum > 0.0 && axis < MOST_AXES; axis++)
      e->direction[axis] /= e->sum * DIRECTION_UNIT;
  paths->all_kept = true;
  for (size_t i = 0; i < paths->station_count; i++)
    paths->all_kept &= paths->stations[i].paths != NULL;
}

static bool
trace_all(struct arena *arena, struct arena *work, struct paths *paths, struct progress *progress,
          molrad_error *error)
{
  struct survey *surveys = arena_alloc(work, paths->threads, sizeof *surveys, error);
  if (!surveys)
    return false;
  for (size_t part = 0; part < paths->threads; part++) {
    surveys[part] = (struct survey){paths, .progress = progress};
    if (!prepare_survey(arena, work, &surveys[part], error))
      return false;
  }
  in_parallel(paths->threads, survey_share, surveys);
  for (size_t part = 0; part < paths->threads; part++)
    if (surveys[part].failed) {
      *error = surveys[part].error;
      return false;
    }
  merge_surveys(paths, surveys);
  return !progress || progress_check(progress, error);
}

bool
paths_create(struct arena *arena, const struct space *space, struct paths *paths,
             struct progress *progress, molrad_error *error)
{
  struct arena work = {0};
  paths->terrain = (struct terrain){space, .most_crossings = CROSSINGS_BETWEEN_MIRRORS};
  paths->walker = space->mesh ? &mesh_walker : &grid_walker;
  paths->stencil_size = space->shape->axes == 3 || space->shape->axisymmetric ? 4 : 2;
  const bool traced = paths->walker->prepare(arena, &paths->terrain, error) &&
                      create_spokes(arena, paths, error) && create_stations(arena, paths, error) &&
                      (!space->shape->axisymmetric || choose_phases(paths, error)) &&
                      (paths->exposures = arena_alloc(arena, space->vertex_count,
                                                      sizeof *paths->exposures, error)) &&
                      trace_all(arena, &work, paths, progress, error);
  arena_release(&work);
  return traced;
}
