#include "problem/wall_faces.h"

#include <string.h>

#include "problem/face_parts.h"

/* A share of the emitted flux: formulas that depart this far from their corners' values are
 * sampled. */
#define UNEVEN 0.05
#define SLIGHTLY_UNEVEN 0.004 /* the same, with walls.keeps_power */

/* A face is searched for a patch's edge, or a formula's jump, at SEARCH_POINTS points along each of
 * its axes. If one crosses it, each wall's part is measured on a square lattice and its mirror
 * images. The small faces of a side that has many take the coarse one. If the formulas' bounds
 * show a smaller feature, each of the face's parts gets a lattice of its own. */
enum {
  SEARCH_POINTS = 5,
  EVEN_PART_LATTICE = 2,
  SMOOTH_LATTICE = 4,
  PART_LATTICE = 8,
  FINE_LATTICE = 32,
  COARSE_LATTICE = 16,
  MANY_FACES = 400
};

/* Sums over samples, each weighted by its area and its share in one corner. */
struct corner_sums {
  double area, emissivity, emitted, temperature;
};

/* The samples of a face that lie on one wall. */
struct coverage {
  bool is_listed;
  double area, offset[MAX_AXES]; /* from the face's centre, times the area */
  struct corner_sums corners[MAX_FACE_CORNERS];
};

struct cutting {
  struct arena *arena;
  struct space *space;
  size_t capacity;                    /* for faces */
  struct coverage *coverages;         /* for each wall; zero between faces */
  size_t *covering;                   /* the walls on the face that is being cut, in rising order */
  const struct face_divider *divider; /* NULL on an automatic grid, which follows the features */
  molrad_error *error;
};

static bool
reserve_faces(struct cutting *cutting, size_t capacity)
{
  struct space *space = cutting->space;
  struct wall_face *faces = arena_alloc(cutting->arena, capacity, sizeof *faces, cutting->error);
  struct wall_corner *corners =
      arena_alloc(cutting->arena, capacity * two_to(space->geometry->shape->axes - 1),
                  sizeof *corners, cutting->error);
  if (!faces || !corners)
    return false;
  if (space->face_count) {
    memcpy(faces, space->faces, space->face_count * sizeof *faces);
    memcpy(corners, space->corners, space->corner_count * sizeof *corners);
  }
  space->faces = faces;
  space->corners = corners;
  cutting->capacity = capacity;
  return true;
}

static struct wall_face *
add_face(struct cutting *cutting, const struct face_geometry *whole, size_t wall)
{
  struct space *space = cutting->space;
  if (space->face_count == cutting->capacity && !reserve_faces(cutting, 2 * cutting->capacity))
    return NULL;
  struct wall_face *face = &space->faces[space->face_count++];
  *face = (struct wall_face){.wall = wall,
                             .boundary_face = whole->index,
                             .first_corner = space->corner_count,
                             .corner_count = whole->corner_count};
  memcpy(face->centre, whole->centre, sizeof face->centre);
  for (size_t i = 0; i < whole->corner_count; i++) {
    const struct face_corner *corner = &whole->corners[i];
    space->corners[space->corner_count++] = (struct wall_corner){
        (uint32_t)wall_point_of(space, corner->node, whole->index, whole->first_corner + i),
        (uint32_t)corner->vertex, (uint32_t)corner->node, .area = corner->area};
  }
  return face;
}

static bool
add_uncut_face(struct cutting *cutting, const struct face_geometry *whole, const struct wall *wall,
               const struct wall_state *states)
{
  struct wall_face *face = add_face(cutting, whole, (size_t)(wall - cutting->space->walls->list));
  if (!face)
    return false;
  for (size_t i = 0; i < whole->corner_count; i++) {
    struct wall_corner *corner = &cutting->space->corners[face->first_corner + i];
    corner->state = states[i];
    face->area += corner->area;
  }
  return true;
}

/* What is found at a point of a face. */
struct sample {
  struct face_point point;
  const struct wall *wall;
  struct wall_state state;
};

static bool
take_sample(const struct cutting *cutting, const struct face_geometry *whole, struct sample *sample)
{
  molrad_error *error = cutting->error;
  const double *position = sample->point.position;
  sample->wall = wall_on_face(cutting->space->walls, whole->side, whole->index, position, error);
  const struct wall_place place = {cutting->space->geometry, whole->index, position, whole->centre};
  return sample->wall && wall_state_on_face(sample->wall, &place, &sample->state, error);
}

static double
emitted_flux(const struct wall_state *state)
{
  return state->emissivity * emissive_power(state->temperature);
}

static void
add_sample(const struct face_geometry *whole, const struct sample *sample,
           struct coverage *coverage)
{
  const double area = sample->point.weight;
  coverage->is_listed = true;
  coverage->area += area;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    coverage->offset[axis] += area * (sample->point.position[axis] - whole->centre[axis]);
  for (size_t corner = 0; corner < whole->corner_count; corner++) {
    struct corner_sums *sums = &coverage->corners[corner];
    const double share = area * sample->point.shares[corner];
    sums->area += share;
    sums->temperature += share * sample->state.temperature;
    sums->emissivity += share * sample->state.emissivity;
    sums->emitted += share * emitted_flux(&sample->state);
  }
}

/* The uniform state that emits and absorbs what the samples do. */
static struct wall_state
mean_state(const struct corner_sums *sums)
{
  const double temperature = sums->emissivity > 0.0
                                 ? pow(sums->emitted / (STEFAN_BOLTZMANN * sums->emissivity), 0.25)
                                 : sums->temperature / sums->area;
  return (struct wall_state){temperature, sums->emissivity / sums->area};
}

static size_t
count_images(const struct face_geometry *whole)
{
  return whole->corner_count == 3 ? 6 : whole->corner_count;
}

/* The lattice's points all differ in each coordinate, which places a straight edge finely. That
 * shears it a little, and the images cancel the shear. */
static void
place_sample(const struct face_geometry *whole, size_t side, size_t index, double along[2])
{
  const size_t count = side * side;
  const size_t point = index % count;
  const size_t image = index / count;
  const size_t steps[2] = {point, point % side * side + point / side};
  if (whole->corner_count != 3) {
    for (size_t d = 0; d < 2; d++)
      along[d] = 0.5 + (bit_of(image, d) ? 0.5 : -0.5) * ((double)steps[d] + 0.5) / (double)count;
    return;
  }
  const double first = ((double)size_min(steps[0], steps[1]) + 1.0 / 3.0) / (double)count;
  const double second = ((double)size_max(steps[0], steps[1]) + 2.0 / 3.0) / (double)count;
  const double shares[3] = {first, second - first, 1.0 - second};
  along[0] = shares[image % 3];
  along[1] = shares[(image + 1 + image / 3) % 3];
}

static void
insert_in_order(size_t *list, size_t count, size_t value)
{
  for (; count > 0 && list[count - 1] > value; count--)
    list[count] = list[count - 1];
  list[count] = value;
}

static bool
place_in_part(const struct cutting *cutting, const struct face_geometry *whole,
              const struct face_part *part, size_t side, size_t index, struct face_point *point)
{
  double along[2];
  place_sample(whole, side, index, along);
  for (size_t d = 0; d < 2; d++)
    along[d] = part->origin[d] + part->size * along[d];
  if (!geometry_face_point(cutting->space->geometry, whole, along, point))
    return false;
  point->weight *=
      fabs(part->size) * (whole->corner_count > 2 ? fabs(part->size) : 1.0) / (double)(side * side);
  return true;
}

/* `lattice` is that of the uneven parts. */
static bool
add_cut_face(struct cutting *cutting, const struct face_geometry *whole,
             const struct face_parts *parts, size_t lattice)
{
  struct coverage *coverages = cutting->coverages;
  size_t *covering = cutting->covering;
  size_t wall_count = 0;
  for (const struct face_part *part = parts->list; part < parts->list + parts->count; part++) {
    const size_t side = part->is_uneven ? lattice : EVEN_PART_LATTICE;
    for (size_t i = 0; i < side * side * count_images(whole); i++) {
      struct sample sample;
      if (!place_in_part(cutting, whole, part, side, i, &sample.point))
        continue;
      if (!take_sample(cutting, whole, &sample))
        return false;
      const size_t wall = (size_t)(sample.wall - cutting->space->walls->list);
      if (!coverages[wall].is_listed)
        insert_in_order(covering, wall_count++, wall);
      add_sample(whole, &sample, &coverages[wall]);
    }
  }
  double sampled[MAX_FACE_CORNERS] = {0};
  for (const size_t *wall = covering; wall < covering + wall_count; wall++)
    for (size_t i = 0; i < whole->corner_count; i++)
      sampled[i] += coverages[*wall].corners[i].area;

  for (const size_t *wall = covering; wall < covering + wall_count; wall++) {
    const struct coverage coverage = coverages[*wall];
    coverages[*wall] = (struct coverage){0};
    if (coverage.area == 0.0)
      continue;
    struct wall_face *face = add_face(cutting, whole, *wall);
    if (!face)
      return false;
    const bool is_whole = coverage.corners[0].area == sampled[0];
    for (size_t axis = 0; !is_whole && axis < MAX_AXES; axis++)
      face->centre[axis] += coverage.offset[axis] / coverage.area;
    for (size_t i = 0; i < whole->corner_count; i++) {
      struct wall_corner *corner = &cutting->space->corners[face->first_corner + i];
      corner->area *= coverage.corners[i].area / sampled[i];
      corner->state = mean_state(&coverage.corners[i]);
      face->area += corner->area;
    }
  }
  return true;
}

/* Whether the corners' states stand for a sample's. */
static bool
follows_corners(const struct face_geometry *whole, const struct wall_state *corners,
                const struct sample *sample, double tolerance)
{
  double emitted = 0.0;
  double emissivity = 0.0;
  for (size_t i = 0; i < whole->corner_count; i++) {
    const double share = sample->point.shares[i];
    emitted += share * emitted_flux(&corners[i]);
    emissivity += share * corners[i].emissivity;
  }
  return fabs(emitted - emitted_flux(&sample->state)) <= tolerance * emitted &&
         fabs(emissivity - sample->state.emissivity) <= tolerance;
}

/* Whether the parts hold something that the corners' wall and states do not stand for. */
static bool
search_parts(const struct cutting *cutting, const struct face_geometry *whole,
             const struct face_parts *parts, const struct wall *wall,
             const struct wall_state *corners, bool *is_found)
{
  for (const struct face_part *part = parts->list; part < parts->list + parts->count; part++) {
    const size_t side = part->is_uneven ? SMOOTH_LATTICE : 1;
    for (size_t i = 0; !*is_found && i < side * side * count_images(whole); i++) {
      struct sample sample;
      if (!place_in_part(cutting, whole, part, side, i, &sample.point))
        continue;
      if (!take_sample(cutting, whole, &sample))
        return false;
      *is_found = sample.wall != wall || !follows_corners(whole, corners, &sample, UNEVEN);
    }
  }
  return true;
}

static bool
add_boundary_face(struct cutting *cutting, const struct face_geometry *whole)
{
  const struct wall *wall = cutting->space->walls->of_side[whole->side];
  const bool varies = wall->has_patches || wall_varies_within_faces(wall);
  struct wall_state corners[MAX_FACE_CORNERS] = {0};
  struct sample sample = {0};
  for (size_t i = 0; i < whole->corner_count; i++) {
    const double along[2] = {(double)bit_of(whole->ends[i], 0), (double)bit_of(whole->ends[i], 1)};
    if ((varies || i == 0) &&
        geometry_face_point(cutting->space->geometry, whole, along, &sample.point) &&
        !take_sample(cutting, whole, &sample))
      return false;
    corners[i] = sample.state;
    wall = sample.wall;
  }
  const bool has_many = cutting->space->geometry->sides[whole->side].face_count >= MANY_FACES;
  const struct face_parts undivided = {&(struct face_part){.size = 1.0, .is_uneven = true},
                                       .count = 1};
  const struct face_parts parts =
      varies && cutting->divider ? face_divide(cutting->divider, whole) : undivided;
  bool bends = false;
  size_t searched = varies;
  for (size_t d = 0; d < cutting->space->geometry->shape->axes - 1; d++)
    searched *= SEARCH_POINTS;
  for (size_t i = 0; i < searched; i++) {
    const size_t steps[2] = {i % SEARCH_POINTS, i / SEARCH_POINTS};
    const double along[2] = {(double)steps[0] / (SEARCH_POINTS - 1),
                             (double)steps[1] / (SEARCH_POINTS - 1)};
    if (!geometry_face_point(cutting->space->geometry, whole, along, &sample.point))
      continue;
    if (!take_sample(cutting, whole, &sample))
      return false;
    if (sample.wall != wall || !follows_corners(whole, corners, &sample, UNEVEN))
      return parts.is_local ? add_cut_face(cutting, whole, &parts, PART_LATTICE)
                            : add_cut_face(cutting, whole, &undivided,
                                           has_many ? COARSE_LATTICE : FINE_LATTICE);
    bends |= cutting->space->walls->keeps_power &&
             !follows_corners(whole, corners, &sample, SLIGHTLY_UNEVEN);
  }
  bool is_found = false;
  if (parts.is_uneven && !search_parts(cutting, whole, &parts, wall, corners, &is_found))
    return false;
  if (is_found)
    return add_cut_face(cutting, whole, &parts, PART_LATTICE);
  return bends ? add_cut_face(cutting, whole, &undivided, SMOOTH_LATTICE)
               : add_uncut_face(cutting, whole, wall, corners);
}

static bool
check_patches_found(struct arena *arena, const struct space *space, molrad_error *error)
{
  const struct walls *walls = space->walls;
  bool *found = arena_alloc(arena, walls->count, sizeof *found, error);
  if (!found)
    return false;
  for (size_t i = 0; i < space->face_count; i++)
    found[space->faces[i].wall] = true;
  for (size_t i = 0; i < walls->count; i++)
    for (const struct wall *wall = walls->list[i].parent; found[i] && wall; wall = wall->parent)
      found[wall - walls->list] = true;
  for (size_t i = 0; i < walls->count; i++)
    if (walls->list[i].parent && !ranks_any(space_ranks(space), found[i]))
      return fail_at(&walls->list[i].where->origin, error,
                     "this holds nowhere on %.80s, or only under a later patch or between grid "
                     "points; coordinates are in metres",
                     walls->list[i].parent->name);
  return true;
}

bool
wall_faces_create(struct arena *arena, struct space *space, struct progress *progress,
                  molrad_error *error)
{
  struct cutting cutting = {
      arena, space,
      .coverages = arena_alloc(arena, space->walls->count, sizeof(struct coverage), error),
      .covering = arena_alloc(arena, space->walls->count, sizeof(size_t), error), .error = error};
  const struct geometry *geometry = space->geometry;
  if (!cutting.coverages || !cutting.covering ||
      (!space->walls->keeps_power &&
       !(cutting.divider = face_divider_create(arena, geometry, space->walls, error))) ||
      !reserve_faces(&cutting, geometry->face_count + geometry->face_count / 4))
    return false;
  for (size_t side = 0; side < geometry->side_count; side++)
    for (size_t i = 0; i < geometry->sides[side].face_count; i++) {
      const struct face_geometry whole = geometry_face(space->geometry, side, i);
      if (!progress_check(progress, error) || !add_boundary_face(&cutting, &whole))
        return false;
    }
  return check_patches_found(arena, space, error);
}
