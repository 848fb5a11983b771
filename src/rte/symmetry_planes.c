#include "rte/symmetry_planes.h"

#include <stdlib.h>

#define SAME_NORMAL 2e-3 /* rad: what coordinates in single precision can leave */
#define ROUNDING 1e-9
#define SAME_DIRECTION 1e-3

#include "base/vector_algebra.h"

enum { MAX_MIRRORS = 64 };

/* The index of the mirror whose first link faces the same way, or the count. */
static size_t
find_mirror(const struct mirrors *mirrors, const struct wall_link *link)
{
  size_t i = 0;
  for (; i < mirrors->count; i++) {
    const double *other = mirrors->list[i].links[0]->area;
    if (inner_product(other, link->area) >=
        (1.0 - 0.5 * SAME_NORMAL * SAME_NORMAL) *
            sqrt(inner_product(other, other) * inner_product(link->area, link->area)))
      break;
  }
  return i;
}

static bool
gather_links(struct arena *arena, const struct walls *walls, const struct sites *sites,
             struct mirrors *mirrors, molrad_error *error)
{
  for (size_t i = 0; i < sites->wall_link_count; i++) {
    const struct wall_link *link = &sites->wall_links[i];
    const struct wall *wall = walls->of_side[link->side];
    if (wall->type != WALL_SYMMETRY || inner_product(link->area, link->area) == 0.0)
      continue;
    const size_t index = find_mirror(mirrors, link);
    if (index == MAX_MIRRORS)
      return fail(
          error, MOLRAD_EINPUT,
          "walls.%.200s: a symmetry plane must be flat, but the symmetry planes face over %d ways",
          wall->name, MAX_MIRRORS);
    struct mirror *mirror = &mirrors->list[index];
    mirrors->count = size_max(mirrors->count, index + 1);
    mirror->wall = wall;
    if (!(mirror->links = arena_grow(arena, mirror->links, mirror->link_count,
                                     sizeof(const struct wall_link *), error)))
      return false;
    mirror->links[mirror->link_count++] = link;
    add_into(mirror->normal, link->area, MAX_AXES);
  }
  return true;
}

struct matching {
  const struct directions *directions;
  struct mirror *mirror;
  double *left; /* of each direction's flow: still to be given, or if negative, to be taken */
  size_t count; /* of the reflections */
};

/* Among those that arrive; with `wanted` above 0, among those that have flow left. */
static size_t
nearest_to_image(const struct matching *matching, size_t to, double wanted, double *distance)
{
  const struct direction *list = matching->directions->list;
  const double *normal = matching->mirror->normal;
  const double along = direction_dot(&list[to], normal);
  size_t nearest = NOT_STORED;
  *distance = HUGE_VAL;
  for (size_t from = 0; from < matching->directions->count; from++) {
    if (matching->mirror->stored[from] == NOT_STORED ||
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

/* Each direction that lacks flow takes what it can from one other. Returns whether any did. */
static bool
match_round(struct matching *matching)
{
  struct mirror *mirror = matching->mirror;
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
    const double share = -flow / (direction->weight * direction_dot(direction, mirror->normal));
    mirror->reflections[matching->count++] = (struct reflection){from, to, share};
    mirror->exact &= distance < SAME_DIRECTION || share < SAME_DIRECTION;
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
match_directions(struct arena *arena, const struct directions *directions, struct mirror *mirror,
                 size_t *stored_count, molrad_error *error)
{
  const size_t count = directions->count;
  struct matching matching = {directions, mirror, arena_alloc(arena, count, sizeof(double), error),
                              0};
  mirror->stored = arena_alloc(arena, count, sizeof *mirror->stored, error);
  mirror->reflections = arena_alloc(arena, count, sizeof *mirror->reflections, error);
  mirror->first_reflection = arena_alloc(arena, count + 1, sizeof *mirror->first_reflection, error);
  if (!matching.left || !mirror->stored || !mirror->reflections || !mirror->first_reflection)
    return false;
  for (size_t i = 0; i < count; i++) {
    const double cosine = direction_dot(&directions->list[i], mirror->normal);
    matching.left[i] = fabs(cosine) > ROUNDING ? directions->list[i].weight * cosine : 0.0;
    mirror->stored[i] = cosine < -ROUNDING ? NOT_STORED : *stored_count;
    *stored_count += cosine < -ROUNDING ? 0 : mirror->link_count;
  }
  for (size_t to = 0; to < count; to++) { /* those that graze, or have no weight */
    double distance = 0.0;
    if (matching.left[to] == 0.0)
      mirror->reflections[matching.count++] =
          (struct reflection){nearest_to_image(&matching, to, 0.0, &distance), to, 1.0};
  }
  for (mirror->exact = true; match_round(&matching);)
    continue;
  qsort(mirror->reflections, matching.count, sizeof *mirror->reflections, compare_reflections);
  for (size_t i = 0; i < matching.count; i++)
    mirror->first_reflection[mirror->reflections[i].to + 1]++;
  for (size_t i = 0; i < count; i++)
    mirror->first_reflection[i + 1] += mirror->first_reflection[i];
  return true;
}

bool
mirrors_create(struct arena *arena, const struct walls *walls, const struct sites *sites,
               const struct directions *directions, struct mirrors *mirrors, molrad_error *error)
{
  *mirrors =
      (struct mirrors){.list = arena_alloc(arena, MAX_MIRRORS, sizeof(struct mirror), error)};
  if (!mirrors->list || !gather_links(arena, walls, sites, mirrors, error))
    return false;
  for (struct mirror *mirror = mirrors->list; mirror < mirrors->list + mirrors->count; mirror++) {
    const double length = sqrt(inner_product(mirror->normal, mirror->normal));
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      mirror->normal[axis] /= length;
    if (!match_directions(arena, directions, mirror, &mirrors->stored_count, error))
      return false;
  }
  return true;
}

bool
warn_of_inexact_mirror(const struct quadrature *quadrature, const struct wall *wall,
                       struct warnings *warnings, molrad_error *error)
{
  return add_warning(warnings, error,
                     "%s is not symmetric about the plane %.200s, so reflections there go into the "
                     "nearest directions; more directions blur them less",
                     quadrature->name, wall->name);
}
