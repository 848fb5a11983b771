#include "rte/dtm/paths.h"

/* A ray that is reflected between symmetry planes is cut short after this many points. */
enum { MAX_REFLECTED_POINTS = 1 << 17 };

/* In an axisymmetric enclosure, the shortest step is less than an equal one by this fraction. */
#define POLAR_CLUSTERING 0.7
#define AZIMUTHAL_CLUSTERING 0.9

#define GRAZED 1e-9 /* of the enclosure's size: a segment this short only touches its cell */

/* The polar angle after `steps` of `count` steps. Clustering shortens those at both ends. */
static double
polar_angle(size_t steps, size_t count, double clustering)
{
  const double even = M_PI_2 * (double)steps / (double)count;
  return even - 0.25 * clustering * sin(4.0 * even);
}

/* Steps in the polar angle and in the azimuth about the normal (Coelho and Carvalho 1997, eq. 5).
 * With two coordinates, the half on one side of their plane stands for both.
 *
 * The steps are equal, except about an axis. Only rays near the meridional plane pass close to it,
 * so the azimuths cluster there. The polar angles cluster at the normal and at the wall, which are
 * the directions across the axis and along it. */
static bool
create_directions(struct arena *arena, struct dtm_paths *paths, molrad_error *error)
{
  const struct shape *shape = paths->geometry.space->geometry->shape;
  const size_t azimuth_count = shape->axes == 1 ? 1 : paths->azimuthal * two_to(shape->axes - 1);
  const double polar_clustering = shape->axisymmetric ? POLAR_CLUSTERING : 0.0;
  const double clustering = shape->axisymmetric ? AZIMUTHAL_CLUSTERING : 0.0;
  paths->direction_count = paths->polar * azimuth_count;
  paths->directions = arena_alloc(arena, paths->direction_count, sizeof *paths->directions, error);
  for (size_t i = 0; paths->directions && i < paths->direction_count; i++) {
    const double low = polar_angle(i / azimuth_count, paths->polar, polar_clustering);
    const double high = polar_angle(i / azimuth_count + 1, paths->polar, polar_clustering);
    const double polar = 0.5 * (low + high);
    const double even = ((double)(i % azimuth_count) + 0.5) * M_PI_2 / (double)paths->azimuthal;
    const double azimuth = even - 0.5 * clustering * sin(2.0 * even);
    const double width = (1.0 - clustering * cos(2.0 * even)) * 2.0 * M_PI / (double)azimuth_count;
    paths->directions[i] =
        (struct ray_direction){{sin(polar) * cos(azimuth), sin(polar) * sin(azimuth), cos(polar)},
                               cos(polar) * sin(polar) * sin(high - low) * width};
  }
  return paths->directions != NULL;
}

static bool
create_faces(struct arena *arena, struct dtm_paths *paths, molrad_error *error)
{
  const struct space *space = paths->geometry.space;
  struct dtm_face *face = paths->faces = arena_alloc(arena, paths->face_count, sizeof *face, error);
  for (size_t side = 0; face && side < space->walls->side_count; side++)
    for (size_t i = 0; i < space->geometry->sides[side].face_count; i++, face++) {
      const struct face_geometry whole = geometry_face(space->geometry, side, i);
      *face = (struct dtm_face){side, whole.first_corner, .point_count = whole.corner_count};
      for (size_t axis = 0; axis < MAX_AXES; axis++)
        face->centre[axis] = whole.centre[axis];
      for (size_t c = 0; side_is_surface(space->walls, side) && c < whole.corner_count; c++)
        face->area += whole.corners[c].area;
    }
  return face != NULL;
}

/* Turns a direction from the frame of a face into that of the enclosure. With two coordinates, the
 * first tangent lies in their plane. With three, it is perpendicular to the axis of the normal's
 * smallest component, so that on a box the azimuth counts from an edge. */
static struct vector
to_enclosure_frame(const struct shape *shape, const struct vector *normal,
                   const struct ray_direction *direction)
{
  const double *n = normal->of;
  size_t pole_axis = shape->axisymmetric ? 1 : 2;
  for (size_t axis = 0; shape->axes == 3 && axis < 2; axis++)
    pole_axis = fabs(n[axis]) < fabs(n[pole_axis]) ? axis : pole_axis;
  double pole[3] = {0}, first[3], second[3];
  pole[pole_axis] = 1.0 / sqrt(1.0 - n[pole_axis] * n[pole_axis]);
  cross_product(pole, n, first);
  cross_product(n, first, second);
  struct vector rotated;
  for (size_t k = 0; k < 3; k++)
    rotated.of[k] = direction->cosine[0] * first[k] + direction->cosine[1] * second[k] +
                    direction->cosine[2] * n[k];
  return rotated;
}

struct dtm_path
path_of(const struct dtm_paths *paths, size_t face, size_t direction, struct track_point *scratch)
{
  const struct dtm_face *own = &paths->faces[face];
  if (own->paths)
    return own->paths[direction];
  const struct space *space = paths->geometry.space;
  struct track track = {.geometry = &paths->geometry};
  track.points = scratch;
  struct hit hit = paths->tracker->start(&track, own->side, face, own->centre);
  struct ray ray = {hit.normal.origin,
                    to_enclosure_frame(space->geometry->shape, &hit.normal.direction,
                                       &paths->directions[direction])};
  for (;;) {
    size_t origin = 0;
    hit = paths->tracker->follow(&track, &ray, &origin);
    const bool has_ended = side_is_surface(space->walls, hit.side);
    if (has_ended || track_is_full(&track))
      return (struct dtm_path){scratch, (uint32_t)track.count,
                               (uint32_t)(has_ended ? origin : face)};
    ray =
        (struct ray){hit.normal.origin, reflect_specularly(&ray.direction, &hit.normal.direction)};
  }
}

/* The paths that one thread stores, and its sums over all that it traces. */
struct trace_share {
  struct dtm_paths *paths;
  struct progress *progress;
  struct arena *store;
  struct track_point *scratch;
  struct track_length *track_lengths;
  double *represented_area;
  bool *crossed;
  size_t cut_ray_count, max_point_count;
  double bytes;
  bool failed;
  molrad_error error;
};

/* Adds a path to the track lengths. `weight` is D A. It is inlined so that the loop over the
 * corners unrolls. */
static inline __attribute__((always_inline)) void
add_track_lengths(struct trace_share *share, const struct dtm_path *path, double weight,
                  size_t corner_count)
{
  const struct tracker_geometry *geometry = &share->paths->geometry;
  const float grazed = (float)(GRAZED * geometry_length(geometry->space->geometry));
  struct track_length before = {0}; /* half of the segment beyond the point */
  share->represented_area[path->origin] += weight * M_1_PI;
  for (size_t i = path->count; i--;) {
    const struct track_point *here = &path->points[i];
    const uint32_t *corners = geometry->corners + geometry->first_corner[here->cell];
    const double half = 0.5 * weight * here->length;
    const struct track_length after = {
        half, {half * here->direction[0], half * here->direction[1], half * here->direction[2]}};
    double weights[4];
    track_point_weights(here, corner_count, weights);
    if (here->length > grazed)
      share->crossed[here->cell] = true;
#pragma GCC unroll 4
    for (size_t k = 0; k < corner_count; k++) {
      struct track_length *track_length = &share->track_lengths[corners[here->corners[k]]];
      track_length->sum += weights[k] * (before.sum + after.sum);
      track_length->direction[0] += weights[k] * (before.direction[0] + after.direction[0]);
      track_length->direction[1] += weights[k] * (before.direction[1] + after.direction[1]);
      track_length->direction[2] += weights[k] * (before.direction[2] + after.direction[2]);
    }
    before = after;
  }
}

static bool
trace_face(struct trace_share *share, size_t index)
{
  const struct dtm_paths *paths = share->paths;
  struct dtm_face *face = &paths->faces[index];
  const double budget = paths->budget / (double)paths->threads;
  struct dtm_path *kept = NULL;
  if (share->bytes < budget &&
      !(kept = arena_alloc(share->store, paths->direction_count, sizeof *kept, &share->error)))
    return false;
  for (size_t k = 0; k < paths->direction_count; k++) {
    struct dtm_path path = path_of(paths, index, k, share->scratch);
    const size_t bytes = path.count * sizeof *path.points;
    share->max_point_count = size_max(share->max_point_count, path.count);
    if (face->area > 0.0) {
      const double weight = paths->directions[k].weight * face->area;
      if (paths->corner_count == 2)
        add_track_lengths(share, &path, weight, 2);
      else
        add_track_lengths(share, &path, weight, 4);
      share->cut_ray_count += path.count + 3 > paths->geometry.point_capacity;
    }
    kept = share->bytes < budget ? kept : NULL;
    if (!kept)
      continue;
    if (!(path.points = arena_copy(share->store, path.points, bytes, &share->error)))
      return false;
    kept[k] = path;
    share->bytes += (double)(round_up(bytes, 64) + sizeof path);
  }
  face->paths = kept;
  return true;
}

static void
trace_faces(void *shares, size_t part)
{
  struct trace_share *share = (struct trace_share *)shares + part;
  const struct dtm_paths *paths = share->paths;
  for (size_t i = 0; (i = next_face(i, part, paths->threads)) < paths->face_count &&
                     !share->failed && progress_advance(share->progress, 0);
       i++)
    share->failed = !trace_face(share, i);
}

static bool
prepare_share(struct arena *arena, struct arena *work, struct trace_share *share,
              molrad_error *error)
{
  const struct dtm_paths *paths = share->paths;
  const struct space *space = paths->geometry.space;
  return (share->store = arena_nest(arena, error)) &&
         (share->scratch = arena_alloc(work, paths->geometry.point_capacity,
                                       sizeof(struct track_point), error)) &&
         (share->track_lengths = arena_alloc(work, space->geometry->vertex_count,
                                             sizeof(struct track_length), error)) &&
         (share->represented_area = arena_alloc(work, paths->face_count, sizeof(double), error)) &&
         (share->crossed = arena_alloc(work, space->geometry->cell_count, sizeof(bool), error));
}

static void
merge_shares(struct dtm_paths *paths, const struct trace_share *shares)
{
  const struct space *space = paths->geometry.space;
  for (const struct trace_share *share = shares; share < shares + paths->threads; share++) {
    for (size_t i = 0; i < paths->face_count; i++)
      paths->faces[i].represented_area += share->represented_area[i];
    for (size_t cell = 0; cell < space->geometry->cell_count; cell++)
      shares->crossed[cell] |= share->crossed[cell];
    for (size_t vertex = 0; vertex < space->geometry->vertex_count; vertex++) {
      paths->track_lengths[vertex].sum += share->track_lengths[vertex].sum;
      add_into(paths->track_lengths[vertex].direction, share->track_lengths[vertex].direction,
               space->geometry->shape->axes);
    }
    paths->cut_ray_count += share->cut_ray_count;
    paths->max_point_count = size_max(paths->max_point_count, share->max_point_count);
    paths->bytes += share->bytes;
  }
  for (size_t cell = 0; cell < space->geometry->cell_count; cell++)
    paths->missed_cell_count += !shares->crossed[cell];
  for (struct track_length *e = paths->track_lengths;
       e < paths->track_lengths + space->geometry->vertex_count; e++)
    for (size_t axis = 0; e->sum > 0.0 && axis < MAX_AXES; axis++)
      e->direction[axis] /= e->sum * DIRECTION_UNIT;
  paths->all_kept = true;
  for (size_t i = 0; i < paths->face_count; i++)
    paths->all_kept &= paths->faces[i].paths != NULL;
}

static bool
trace_all(struct arena *arena, struct arena *work, struct dtm_paths *paths,
          struct progress *progress, molrad_error *error)
{
  struct trace_share *shares = arena_alloc(work, paths->threads, sizeof *shares, error);
  if (!shares)
    return false;
  for (size_t part = 0; part < paths->threads; part++) {
    shares[part] = (struct trace_share){paths, .progress = progress};
    if (!prepare_share(arena, work, &shares[part], error))
      return false;
  }
  in_parallel(paths->threads, trace_faces, shares);
  for (size_t part = 0; part < paths->threads; part++)
    if (shares[part].failed) {
      *error = shares[part].error;
      return false;
    }
  merge_shares(paths, shares);
  return !progress || progress_check(progress, error);
}

bool
paths_create(struct arena *arena, const struct space *space, struct dtm_paths *paths,
             struct progress *progress, molrad_error *error)
{
  struct arena work = {0};
  paths->geometry = (struct tracker_geometry){space, .point_capacity = MAX_REFLECTED_POINTS};
  paths->tracker = space->geometry->mesh ? &mesh_tracker : &grid_tracker;
  paths->corner_count =
      space->geometry->shape->axes == 3 || space->geometry->shape->axisymmetric ? 4 : 2;
  const bool traced = paths->tracker->prepare(arena, &paths->geometry, error) &&
                      create_directions(arena, paths, error) && create_faces(arena, paths, error) &&
                      (paths->track_lengths = arena_alloc(arena, space->geometry->vertex_count,
                                                          sizeof *paths->track_lengths, error)) &&
                      trace_all(arena, &work, paths, progress, error);
  arena_release(&work);
  return traced;
}
