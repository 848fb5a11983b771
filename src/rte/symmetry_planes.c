#include "rte/symmetry_planes.h"

#include <stdlib.h>

#define SAME_NORMAL 2e-3 /* rad: what coordinates in single precision can leave */
#define ROUNDING 1e-9
#define SAME_DIRECTION 1e-3

#include "base/vector_algebra.h"

enum { MAX_SYMMETRY_PLANES = 64 };

/* The index of the plane with the link's normal, or the number of planes if there is none. */
static size_t
find_plane(const struct symmetry_planes *symmetry_planes, const struct wall_link *link)
{
  size_t i = 0;
  for (; i < symmetry_planes->count; i++) {
    const double *other = symmetry_planes->list[i].links[0]->area;
    if (inner_product(other, link->area) >=
        (1.0 - 0.5 * SAME_NORMAL * SAME_NORMAL) *
            sqrt(inner_product(other, other) * inner_product(link->area, link->area)))
      break;
  }
  return i;
}

static bool
gather_links(struct arena *arena, const struct walls *walls, const struct sweep_cells *cells,
             struct symmetry_planes *symmetry_planes, molrad_error *error)
{
  for (size_t i = 0; i < cells->wall_link_count; i++) {
    const struct wall_link *link = &cells->wall_links[i];
    const struct wall *wall = walls->of_side[link->side];
    if (wall->type != WALL_SYMMETRY || inner_product(link->area, link->area) == 0.0)
      continue;
    const size_t index = find_plane(symmetry_planes, link);
    if (index == MAX_SYMMETRY_PLANES)
      return fail(
          error, MOLRAD_EINPUT,
          "walls.%.200s: a symmetry plane must be flat, but the symmetry planes face over %d ways",
          wall->name, MAX_SYMMETRY_PLANES);
    struct symmetry_plane *plane = &symmetry_planes->list[index];
    symmetry_planes->count = size_max(symmetry_planes->count, index + 1);
    plane->wall = wall;
    if (!(plane->links = arena_grow(arena, plane->links, plane->link_count,
                                    sizeof(const struct wall_link *), error)))
      return false;
    plane->links[plane->link_count++] = link;
    add_into(plane->normal, link->area, MAX_AXES);
  }
  return true;
}

struct matching {
  const struct directions *directions;
  struct symmetry_plane *plane;
  double *
      left; /* of each direction's flux w Ω·n: what it has yet to give, or if negative to receive */
  size_t count; /* of the reflections */
};

/* The incoming direction that is nearest to the mirror image of `to`. With `wanted` above 0, only
 * those with flux left to give count. */
static size_t
nearest_to_image(const struct matching *matching, size_t to, double wanted, double *distance)
{
  const struct direction *list = matching->directions->list;
  const double *normal = matching->plane->normal;
  const double along = direction_dot(&list[to], normal);
  size_t nearest = NOT_STORED;
  *distance = HUGE_VAL;
  for (size_t from = 0; from < matching->directions->count; from++) {
    if (matching->plane->stored[from] == NOT_STORED ||
        (wanted > 0.0 && matching->left[from] <= 0.0))
      continue;
    double gap[MAX_AXES];
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      gap[axis] = list[to].cosine[axis] - 2.0 * along * normal[axis] - list[from].cosine[axis];
    if (inner_product(gap, gap) < *distance) {
      *distance = inner_product(gap, gap);
      nearest = from;
    }
  }
  *distance = sqrt(*distance);
  return nearest;
}

/* Each outgoing direction that still lacks flux takes what it can from one incoming direction.
 * Returns whether any did. */
static bool
match_round(struct matching *matching)
{
  struct symmetry_plane *plane = matching->plane;
  double *left = matching->left;
  const size_t before = matching->count;
  for (size_t to = 0; to < matching->directions->count; to++) {
    const struct direction *direction = &matching->directions->list[to];
    double distance = 0.0;
    const size_t from =
        left[to] < 0.0 ? nearest_to_image(matching, to, -left[to], &distance) : NOT_STORED;
    if (from == NOT_STORED)
      continue;
    const double flow = real_min(-left[to], left[from]);
    const double share = -flow / (direction->weight * direction_dot(direction, plane->normal));
    plane->reflections[matching->count++] = (struct reflection){from, to, share};
    plane->exact &= distance < SAME_DIRECTION || share < SAME_DIRECTION;
    left[from] = left[from] - flow > 1e-14 * flow ? left[from] - flow : 0.0;
    left[to] = left[to] + flow < -1e-14 * flow ? left[to] + flow : 0.0;
  }
  return matching->count > before;
}

static int
compare_reflections(const void *first, const void *second)
{
  const struct reflection *a = first;
  const struct reflection *b = second;
  return a->to != b->to ? (a->to > b->to) - (a->to < b->to)
                        : (a->from > b->from) - (a->from < b->from);
}

/* Every match uses up a direction, so there are no more matches than directions. */
static bool
match_directions(struct arena *arena, const struct directions *directions,
                 struct symmetry_plane *plane, size_t *stored_count, molrad_error *error)
{
  const size_t count = directions->count;
  struct matching matching = {directions, plane, arena_alloc(arena, count, sizeof(double), error),
                              0};
  plane->stored = arena_alloc(arena, count, sizeof *plane->stored, error);
  plane->reflections = arena_alloc(arena, count, sizeof *plane->reflections, error);
  plane->first_reflection = arena_alloc(arena, count + 1, sizeof *plane->first_reflection, error);
  if (!matching.left || !plane->stored || !plane->reflections || !plane->first_reflection)
    return false;
  for (size_t i = 0; i < count; i++) {
    const double cosine = direction_dot(&directions->list[i], plane->normal);
    matching.left[i] = fabs(cosine) > ROUNDING ? directions->list[i].weight * cosine : 0.0;
    plane->stored[i] = cosine < -ROUNDING ? NOT_STORED : *stored_count;
    *stored_count += cosine < -ROUNDING ? 0 : plane->link_count;
  }
  for (size_t to = 0; to < count; to++) { /* those that graze, or have no weight */
    double distance = 0.0;
    if (matching.left[to] == 0.0)
      plane->reflections[matching.count++] =
          (struct reflection){nearest_to_image(&matching, to, 0.0, &distance), to, 1.0};
  }
  for (plane->exact = true; match_round(&matching);)
    continue;
  qsort(plane->reflections, matching.count, sizeof *plane->reflections, compare_reflections);
  for (size_t i = 0; i < matching.count; i++)
    plane->first_reflection[plane->reflections[i].to + 1]++;
  for (size_t i = 0; i < count; i++)
    plane->first_reflection[i + 1] += plane->first_reflection[i];
  return true;
}

bool
symmetry_planes_create(struct arena *arena, const struct walls *walls,
                       const struct sweep_cells *cells, const struct directions *directions,
                       struct symmetry_planes *symmetry_planes, molrad_error *error)
{
  *symmetry_planes = (struct symmetry_planes){
      .list = arena_alloc(arena, MAX_SYMMETRY_PLANES, sizeof(struct symmetry_plane), error)};
  if (!symmetry_planes->list || !gather_links(arena, walls, cells, symmetry_planes, error))
    return false;
  for (struct symmetry_plane *plane = symmetry_planes->list;
       plane < symmetry_planes->list + symmetry_planes->count; plane++) {
    const double length = sqrt(inner_product(plane->normal, plane->normal));
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      plane->normal[axis] /= length;
    if (!match_directions(arena, directions, plane, &symmetry_planes->stored_count, error))
      return false;
  }
  return true;
}

bool
warn_of_inexact_symmetry_plane(const struct quadrature *quadrature, const struct wall *wall,
                               struct warnings *warnings, molrad_error *error)
{
  return add_warning(warnings, error,
                     "%s is not symmetric about the plane %.200s, so reflections there go into the "
                     "nearest directions; more directions blur them less",
                     quadrature->name, wall->name);
}
