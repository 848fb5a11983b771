#include "rte/dtm/paths.h"

#include <stdlib.h>

#include "problem/whole_face.h"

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
create_ray_directions(struct arena *arena, struct paths *paths, molrad_error *error)
{
  const size_t axes = paths->ray_geometry.space->shape->axes;
  const size_t turns = axes == 1 ? 1 : paths->azimuthal * two_to(axes - 1);
  const double step = M_PI_2 / (double)paths->polar;
  paths->ray_direction_count = paths->polar * turns;
  paths->ray_directions =
      arena_alloc(arena, paths->ray_direction_count, sizeof *paths->ray_directions, error);
  for (size_t i = 0; paths->ray_directions && i < paths->ray_direction_count; i++) {
    const size_t level = i / turns;
    const double polar = ((double)level + 0.5) * step;
    const double azimuth = ((double)(i % turns) + 0.5) * M_PI_2 / (double)paths->azimuthal;
    paths->ray_directions[i] =
        (struct ray_direction){{sin(polar) * cos(azimuth), sin(polar) * sin(azimuth), cos(polar)},
                               cos(polar) * sin(polar) * sin(step) * 2.0 * M_PI / (double)turns};
  }
  return paths->ray_directions != NULL;
}

static bool
create_faces(struct arena *arena, struct paths *paths, molrad_error *error)
{
  const struct space *space = paths->ray_geometry.space;
  for (size_t side = 0; side < space->walls->side_count; side++)
    paths->face_count += whole_face_count(space, side);
  struct dtm_face *face = paths->faces = arena_alloc(arena, paths->face_count, sizeof *face, error);
  for (size_t side = 0; face && side < space->walls->side_count; side++)
    for (size_t i = 0; i < whole_face_count(space, side); i++, face++) {
      const struct whole_face whole_face = whole_face_get(space, side, i);
      *face = (struct dtm_face){side, whole_face.corners[0].point,
                                .point_count = whole_face.corner_count};
      for (size_t axis = 0; axis < MAX_AXES; axis++)
        face->centre[axis] = whole_face.centre[axis];
      for (size_t c = 0; side_is_surface(space->walls, side) && c < whole_face.corner_count; c++)
        face->area += whole_face.corners[c].area;
    }
  return face != NULL;
}

struct ranking {
  double key[2]; /* the distance from the middle plane, and the radius; both rounded */
  struct dtm_face *face;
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
  const struct space *space = paths->ray_geometry.space;
  const double grain = RANKING_GRAIN * space_size(space);
  struct arena scratch = {0};
  struct ranking *order = arena_alloc(&scratch, paths->face_count, sizeof *order, error);
  if (!order)
    return false;
  for (size_t i = 0; i < paths->face_count; i++) {
    struct dtm_face *face = &paths->faces[i];
    const double height = round((face->centre[1] - 0.5 * (space->low[1] + space->high[1])) / grain);
    face->sense = (height > 0.0) - (height < 0.0);
    order[i] = (struct ranking){{fabs(height), round(face->centre[0] / grain)}, face};
  }
  qsort(order, paths->face_count, sizeof *order, compare_rankings);
  for (size_t i = 0, rank = 0; i < paths->face_count; i++) {
    rank += i && compare_rankings(&order[i - 1], &order[i]) != 0;
    order[i].face->phase = (double)rank * GOLDEN;
  }
  arena_release(&scratch);
  return true;
}

/* About an axis, like rays from all faces would pass it at the same few distances, and none close
 * by. So there each face turns each ring of its rays by another part of a step. */
static struct ray_direction
stagger(const struct paths *paths, size_t face, size_t index)
{
  const struct ray_direction *ray_direction = &paths->ray_directions[index];
  if (!paths->ray_geometry.space->shape->axisymmetric)
    return *ray_direction;
  const size_t level = index / (2 * paths->azimuthal);
  const double place = paths->faces[face].phase + (double)level * SILVER;
  const double turn =
      paths->faces[face].sense * (place - floor(place) - 0.5) * M_PI_2 / (double)paths->azimuthal;
  const double *c = ray_direction->cosine;
  return (struct ray_direction){
      {c[0] * cos(turn) - c[1] * sin(turn), c[0] * sin(turn) + c[1] * cos(turn), c[2]},
      ray_direction->weight};
}

/* The second tangent is across the plane of two coordinates. In a solid it is across the axis that
 * the normal has least of, so that on a box the azimuth counts from an edge. */
static struct vector
aim(const struct shape *shape, const struct vector *normal,
    const struct ray_direction *ray_direction)
{
  const double *n = normal->of;
  size_t min = shape->axisymmetric ? 1 : 2;
  for (size_t axis = 0; shape->axes == 3 && axis < 2; axis++)
    min = fabs(n[axis]) < fabs(n[min]) ? axis : min;
  double pole[3] = {0}, first[3], second[3];
  pole[min] = 1.0 / sqrt(1.0 - n[min] * n[min]);
  cross_product(pole, n, first);
  cross_product(n, first, second);
  struct vector direction;
  for (size_t k = 0; k < 3; k++)
    direction.of[k] = ray_direction->cosine[0] * first[k] + ray_direction->cosine[1] * second[k] +
                      ray_direction->cosine[2] * n[k];
  return direction;
}

struct path
path_of(const struct paths *paths, size_t face, size_t ray_direction, struct crossing *scratch)
{
  const struct dtm_face *own = &paths->faces[face];
  if (own->paths)
    return own->paths[ray_direction];
  const struct space *space = paths->ray_geometry.space;
  struct track track = {.ray_geometry = &paths->ray_geometry};
  track.crossings = scratch;
  struct hit hit = paths->tracker->start(&track, own->side, face, own->centre);
  const struct ray_direction turned = stagger(paths, face, ray_direction);
  struct ray ray = {hit.normal.origin, aim(space->shape, &hit.normal.direction, &turned)};
  for (;;) {
    size_t origin = 0;
    hit = paths->tracker->follow(&track, &ray, &origin);
    const bool has_ended = side_is_surface(space->walls, hit.side);
    if (has_ended || track_is_full(&track))
      return (struct path){scratch, (uint32_t)track.count, (uint32_t)(has_ended ? origin : face)};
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
  const struct ray_geometry *ray_geometry = &survey->paths->ray_geometry;
  const float grazed = (float)(GRAZED * space_size(ray_geometry->space));
  struct exposure before = {0}; /* half of the segment beyond the crossing */
  survey->reach[path->origin] += weight * M_1_PI;
  for (size_t i = path->count; i--;) {
    const struct crossing *here = &path->crossings[i];
    const uint32_t *corners = ray_geometry->corners + here->cell * ray_geometry->corner_stride;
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
survey_face(struct survey *survey, size_t index)
{
  const struct paths *paths = survey->paths;
  struct dtm_face *face = &paths->faces[index];
  const double budget = paths->budget / (double)paths->threads;
  struct path *kept = NULL;
  if (survey->bytes < budget && !(kept = arena_alloc(survey->store, paths->ray_direction_count,
                                                     sizeof *kept, &survey->error)))
    return false;
  for (size_t ray_direction = 0; ray_direction < paths->ray_direction_count; ray_direction++) {
    struct path path = path_of(paths, index, ray_direction, survey->scratch);
    const size_t bytes = path.count * sizeof *path.crossings;
    survey->longest = size_max(survey->longest, path.count);
    if (face->area > 0.0) {
      const double weight = paths->ray_directions[ray_direction].weight * face->area;
      if (paths->stencil_size == 2)
        measure_path(survey, &path, weight, 2);
      else
        measure_path(survey, &path, weight, 4);
      survey->cut_rays += path.count + 3 > paths->ray_geometry.max_crossings;
    }
    kept = survey->bytes < budget ? kept : NULL;
    if (!kept)
      continue;
    if (!(path.crossings = arena_copy(survey->store, path.crossings, bytes, &survey->error)))
      return false;
    kept[ray_direction] = path;
    survey->bytes += (double)(round_up(bytes, 64) + sizeof path);
  }
  face->paths = kept;
  return true;
}

static void
survey_share(void *surveys, size_t part)
{
  struct survey *survey = (struct survey *)surveys + part;
  const struct paths *paths = survey->paths;
  for (size_t i = 0; (i = next_face(i, part, paths->threads)) < paths->face_count &&
                     !survey->failed && progress_advance(survey->progress, 0);
       i++)
    survey->failed = !survey_face(survey, i);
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
  const struct space *space = paths->ray_geometry.space;
  return (survey->store = arena_alloc(arena, 1, sizeof *survey->store, error)) &&
         arena_adopt(arena, survey->store, release_store, error) &&
         (survey->scratch = arena_alloc(work, paths->ray_geometry.max_crossings,
                                        sizeof(struct crossing), error)) &&
         (survey->exposures =
              arena_alloc(work, space->vertex_count, sizeof(struct exposure), error)) &&
         (survey->reach = arena_alloc(work, paths->face_count, sizeof(double), error)) &&
         (survey->crossed = arena_alloc(work, space->cell_count, sizeof(bool), error));
}

static void
merge_surveys(struct paths *paths, const struct survey *surveys)
{
  const struct space *space = paths->ray_geometry.space;
  for (const struct survey *survey = surveys; survey < surveys + paths->threads; survey++) {
    for (size_t i = 0; i < paths->face_count; i++)
      paths->faces[i].reach += survey->reach[i];
    for (size_t cell = 0; cell < space->cell_count; cell++)
      surveys->crossed[cell] |= survey->crossed[cell];
    for (size_t vertex = 0; vertex < space->vertex_count; vertex++) {
      paths->exposures[vertex].sum += survey->exposures[vertex].sum;
      add_into(paths->exposures[vertex].direction, survey->exposures[vertex].direction,
               space->shape->axes);
    }
    paths->cut_rays += survey->cut_rays;
    paths->longest = size_max(paths->longest, survey->longest);
    paths->bytes += survey->bytes;
  }
  for (size_t cell = 0; cell < space->cell_count; cell++)
    paths->missed_cells += !surveys->crossed[cell];
  for (struct exposure *e = paths->exposures; e < paths->exposures + space->vertex_count; e++)
    for (size_t axis = 0; e->sum > 0.0 && axis < MAX_AXES; axis++)
      e->direction[axis] /= e->sum * DIRECTION_UNIT;
  paths->all_kept = true;
  for (size_t i = 0; i < paths->face_count; i++)
    paths->all_kept &= paths->faces[i].paths != NULL;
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
  paths->ray_geometry = (struct ray_geometry){space, .max_crossings = CROSSINGS_BETWEEN_MIRRORS};
  paths->tracker = space->mesh ? &mesh_tracker : &grid_tracker;
  paths->stencil_size = space->shape->axes == 3 || space->shape->axisymmetric ? 4 : 2;
  const bool traced =
      paths->tracker->prepare(arena, &paths->ray_geometry, error) &&
      create_ray_directions(arena, paths, error) && create_faces(arena, paths, error) &&
      (!space->shape->axisymmetric || choose_phases(paths, error)) &&
      (paths->exposures =
           arena_alloc(arena, space->vertex_count, sizeof *paths->exposures, error)) &&
      trace_all(arena, &work, paths, progress, error);
  arena_release(&work);
  return traced;
}
