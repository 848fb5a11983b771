/* The two faces of a baffle are found by their position, as they may belong to different walls. */
#include "problem/windows.h"

#include <stdlib.h>

#include "base/vector_algebra.h"

#define SAME_PLACE 1e-8 /* of the enclosure's length */

struct placed_face {
  double key, centre[MAX_AXES]; /* the key is the distance along a skew direction */
  size_t face, boundary_face, rank;
};

static struct placed_face
place_face(const struct space *space, size_t index)
{
  static const double skew[MAX_AXES] = {0.5377, 0.6124, 0.5795};
  const struct wall_face *face = &space->faces[index];
  struct placed_face placed = {
      .face = index, .boundary_face = face->boundary_face, .rank = ranks_index(space_ranks(space))};
  for (size_t i = face->first_corner; i < face->first_corner + face->corner_count; i++)
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      placed.centre[axis] += space->geometry->mesh->cells.vertices[space->corners[i].vertex][axis] /
                             (double)face->corner_count;
  placed.key = inner_product(placed.centre, skew);
  return placed;
}

static int
compare_keys(const void *first, const void *second)
{
  const struct placed_face *a = first;
  const struct placed_face *b = second;
  return (a->key > b->key) - (a->key < b->key);
}

static const struct wall_optics *
optics_of(const struct space *space, size_t face)
{
  return space->corners[space->faces[face].first_corner].optics;
}

static bool
are_back_to_back(const struct placed_face *a, const struct placed_face *b, double tolerance)
{
  bool same = a->boundary_face != b->boundary_face || a->rank != b->rank;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    same &= fabs(a->centre[axis] - b->centre[axis]) <= tolerance;
  return same;
}

static void
link_corners(struct space *space, const struct wall_face *face, const struct wall_face *other)
{
  const struct cell_list *cells = &space->geometry->mesh->cells;
  space->faces_beyond[face->boundary_face] = other->boundary_face;
  space->has_directional_walls = true;
  for (size_t i = face->first_corner; i < face->first_corner + face->corner_count; i++) {
    struct wall_corner *corner = &space->corners[i];
    double least = HUGE_VAL;
    corner->is_baffle = true;
    for (size_t k = other->first_corner; k < other->first_corner + other->corner_count; k++) {
      const double distance = vertex_distance(cells, corner->vertex, space->corners[k].vertex);
      corner->beyond = distance < least ? space->corners[k].point : corner->beyond;
      least = real_min(least, distance);
    }
  }
}

/* Of the face with this place in the sorted list. */
static bool
link_window(struct space *space, const struct placed_face *list, size_t count, size_t place,
            molrad_error *error)
{
  const double tolerance = SAME_PLACE * geometry_length(space->geometry);
  const struct placed_face *own = &list[place];
  const struct wall_face *face = &space->faces[own->face];
  const struct wall_optics *optics = optics_of(space, own->face);
  bool is_baffle = space->geometry->sides[space->walls->list[face->wall].side].is_baffle;
  while (place && own->key - list[place - 1].key <= 2.0 * tolerance)
    place--;
  for (; place < count && list[place].key - own->key <= 2.0 * tolerance; place++) {
    if (!are_back_to_back(own, &list[place], tolerance))
      continue;
    is_baffle = true;
    if (list[place].rank != own->rank)
      return fail_at(&optics->transmissivity_origin, error,
                     "the two faces of this baffle lie on different ranks, so radiation cannot "
                     "pass; keep the cells on both sides on one rank");
    const struct wall_optics *other = optics_of(space, list[place].face);
    if (other && other->transmissivity == optics->transmissivity &&
        other->transmissivity_spectrum == optics->transmissivity_spectrum) {
      link_corners(space, face, &space->faces[list[place].face]);
      return true;
    }
  }
  return !is_baffle ||
         fail_at(&optics->transmissivity_origin, error,
                 "this is a baffle, but at %s it has no second face with the same transmissivity",
                 shape_describe_point(space->geometry->shape, own->centre).text);
}

bool
windows_link(struct arena *arena, struct space *space, molrad_error *error)
{
  struct ranks *ranks = space_ranks(space);
  bool has_windows = false;
  for (size_t i = 0; i < space->face_count; i++)
    has_windows |= optics_transmit(optics_of(space, i));
  if (!space->geometry->mesh || !ranks_any(ranks, has_windows))
    return true;
  if (!(space->faces_beyond =
            arena_alloc(arena, space->geometry->face_count, sizeof(size_t), error)))
    return false;
  for (size_t i = 0; i < space->geometry->face_count; i++)
    space->faces_beyond[i] = NO_FACE_BEYOND;
  struct arena work = {0};
  struct placed_face *list = arena_alloc(&work, space->face_count, sizeof *list, error);
  size_t count = 0;
  for (size_t i = 0; list && i < space->face_count; i++)
    if (space->faces[i].area > 0.0 && (!ranks || optics_transmit(optics_of(space, i))))
      list[count++] = place_face(space, i);
  if (list && ranks)
    list = ranks_gather_all(&work, ranks, list, &count, sizeof *list, error);
  bool linked = list != NULL;
  if (linked)
    qsort(list, count, sizeof *list, compare_keys);
  for (size_t i = 0; linked && i < count; i++)
    if (list[i].rank == ranks_index(ranks) && optics_transmit(optics_of(space, list[i].face)))
      linked = link_window(space, list, count, i, error);
  arena_release(&work);
  return linked;
}
