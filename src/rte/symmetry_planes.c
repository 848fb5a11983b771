#include "rte/symmetry_planes.h"

#include <stdlib.h>

#include "base/vector_algebra.h"
#include "rte/mirror_normals.h"

#define ROUNDING 1e-9
#define SAME_DIRECTION 1e-3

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
add_link(struct arena *arena, const struct wall_link *link, struct symmetry_plane *plane,
         molrad_error *error)
{
  if (!(plane->links = arena_grow(arena, plane->links, plane->link_count,
                                  sizeof(const struct wall_link *), error)))
    return false;
  plane->links[plane->link_count++] = link;
  add_into(plane->normal, link->area, MAX_AXES);
  return true;
}

static size_t
find_nearest(const struct mirror_normals *mirrors, const struct wall_link *link)
{
  size_t nearest = 0;
  for (size_t i = 1; i < mirrors->count; i++)
    if (inner_product(mirrors->list[i].normal, link->area) >
        inner_product(mirrors->list[nearest].normal, link->area))
      nearest = i;
  return mirrors->count < MAX_MIRRORS ? nearest : MAX_MIRRORS;
}

/* A subdomain lists the planes of all ranks. */
static bool
gather_mirrors(struct arena *arena, const struct space *space, const struct sweep_cells *cells,
               struct symmetry_planes *symmetry_planes, molrad_error *error)
{
  const struct walls *walls = space->walls;
  struct mirror_normals all = {0};
  if (space_ranks(space) && !mirror_normals_find(space->geometry->mesh, walls, &all, error))
    return false;
  for (; symmetry_planes->count < all.count; symmetry_planes->count++) {
    struct symmetry_plane *plane = &symmetry_planes->list[symmetry_planes->count];
    *plane = (struct symmetry_plane){.wall = walls->of_side[all.list[symmetry_planes->count].side],
                                     .source = plane};
  }
  for (size_t i = 0; i < cells->wall_link_count; i++) {
    const struct wall_link *link = &cells->wall_links[i];
    const struct wall *wall = walls->of_side[link->side];
    if (wall->type != WALL_SYMMETRY || inner_product(link->area, link->area) == 0.0)
      continue;
    const size_t index = all.count ? find_nearest(&all, link) : find_plane(symmetry_planes, link);
    if (index == MAX_MIRRORS)
      return fail(
          error, MOLRAD_EINPUT,
          "walls.%.200s: a symmetry plane must be flat, but the symmetry planes face over %d ways",
          wall->name, MAX_MIRRORS);
    struct symmetry_plane *plane = &symmetry_planes->list[index];
    symmetry_planes->count = size_max(symmetry_planes->count, index + 1);
    plane->wall = wall;
    plane->source = plane;
    if (!add_link(arena, link, plane, error))
      return false;
  }
  return true;
}

/* The periodic sides follow the mirrors, in pairs. */
static bool
gather_periodic_sides(struct arena *arena, const struct space *space,
                      const struct sweep_cells *cells, struct symmetry_planes *symmetry_planes,
                      molrad_error *error)
{
  const struct walls *walls = space->walls;
  size_t *of_wall = arena_alloc(arena, walls->count, sizeof *of_wall, error);
  size_t *point_walls = arena_alloc(arena, space->wall_point_count, sizeof *point_walls, error);
  if (!of_wall || !point_walls ||
      !(symmetry_planes->of_points = (const struct symmetry_plane **)arena_alloc(
            arena, space->wall_point_count, sizeof(struct symmetry_plane *), error)) ||
      !(symmetry_planes->places =
            arena_alloc(arena, space->wall_point_count, sizeof(size_t), error)))
    return false;
  for (size_t i = 0; i < walls->count; i++) {
    const struct wall *wall = &walls->list[i];
    if (wall->type != WALL_PERIODIC || wall->partner < i)
      continue;
    struct symmetry_plane *pair = &symmetry_planes->list[of_wall[i] = symmetry_planes->count++];
    of_wall[wall->partner] = symmetry_planes->count++;
    pair[0] = (struct symmetry_plane){.wall = wall, .source = &pair[1]};
    pair[1] = (struct symmetry_plane){.wall = &walls->list[wall->partner], .source = &pair[0]};
  }
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count; face++)
    for (size_t i = 0; i < face->corner_count; i++)
      point_walls[space->corners[face->first_corner + i].point] = face->wall;
  for (const struct wall_link *link = cells->wall_links;
       link < cells->wall_links + cells->wall_link_count; link++) {
    const size_t wall = point_walls[link->point];
    if (walls->list[wall].type != WALL_PERIODIC)
      continue;
    struct symmetry_plane *plane = &symmetry_planes->list[of_wall[wall]];
    symmetry_planes->places[link->point] = plane->link_count;
    symmetry_planes->of_points[link->point] = plane;
    if (!add_link(arena, link, plane, error))
      return false;
  }
  return true;
}

/* The fluxes w |Ω·n| of a unit intensity, for each direction. */
struct matching {
  const struct directions *directions;
  struct symmetry_plane *plane;
  double *supply; /* that it has yet to give, where it leaves through the source */
  double *demand; /* that it has yet to receive, where it enters */
  size_t count;   /* of the reflections */
  struct ranks *ranks;
};

/* The direction that is nearest to the one that `to` comes from. With `with_supply`, only those
 * with flux left to give count. */
static size_t
nearest_to_image(const struct matching *matching, size_t to, bool with_supply, double *distance)
{
  const struct direction *list = matching->directions->list;
  const struct symmetry_plane *plane = matching->plane;
  const bool is_mirror = plane->source == plane;
  double image[MAX_AXES];
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    image[axis] =
        list[to].cosine[axis] - 2.0 * direction_dot(&list[to], plane->normal) * plane->normal[axis];
  if (!is_mirror)
    motion_turn(&plane->wall->motion, list[to].cosine, image);
  size_t nearest = NOT_STORED;
  *distance = HUGE_VAL;
  for (size_t from = 0; from < matching->directions->count; from++) {
    if (with_supply ? matching->supply[from] <= 0.0
                    : is_mirror && direction_dot(&list[from], plane->normal) < -ROUNDING)
      continue;
    double gap[MAX_AXES];
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      gap[axis] = image[axis] - list[from].cosine[axis];
    /* An adjoint's two closing directions differ only in the sign of their weights. */
    const double square =
        inner_product(gap, gap) + (list[from].weight * list[to].weight < 0.0 ? 1e-12 : 0.0);
    if (square < *distance) {
      *distance = square;
      nearest = from;
    }
  }
  *distance = sqrt(*distance);
  return nearest;
}

/* Each entering direction that still lacks flux takes what it can from one leaving direction.
 * Returns whether any did. */
static bool
match_round(struct matching *matching)
{
  struct symmetry_plane *plane = matching->plane;
  double *supply = matching->supply;
  double *demand = matching->demand;
  const size_t before = matching->count;
  for (size_t to = 0; to < matching->directions->count; to++) {
    const struct direction *direction = &matching->directions->list[to];
    double distance = 0.0;
    const size_t from =
        demand[to] > 0.0 ? nearest_to_image(matching, to, true, &distance) : NOT_STORED;
    if (from == NOT_STORED)
      continue;
    const double flow = real_min(demand[to], supply[from]);
    const double share = -flow / (direction->weight * direction_dot(direction, plane->normal));
    plane->reflections[matching->count++] = (struct reflection){from, to, .share = share};
    plane->exact &= distance < SAME_DIRECTION || share < SAME_DIRECTION;
    supply[from] = supply[from] - flow > 1e-14 * flow ? supply[from] - flow : 0.0;
    demand[to] = demand[to] - flow > 1e-14 * flow ? demand[to] - flow : 0.0;
  }
  return matching->count > before;
}

/* The directions may carry more flux through one periodic side than through the other. Only the
 * lesser flux can pass. */
static void
measure_fluxes(struct matching *matching)
{
  struct symmetry_plane *plane = matching->plane;
  const size_t count = matching->directions->count;
  double supply = 0.0;
  double demand = 0.0;
  for (size_t i = 0; i < count; i++) {
    const struct direction *direction = &matching->directions->list[i];
    const double leaving = direction_dot(direction, plane->source->normal);
    const double entering = -direction_dot(direction, plane->normal);
    const double weight = direction->is_closing ? 0.0 : direction->weight;
    supply += matching->supply[i] = leaving > ROUNDING ? weight * leaving : 0.0;
    demand += matching->demand[i] = entering > ROUNDING ? weight * entering : 0.0;
  }
  if (plane->source == plane)
    return;
  plane->passed = real_min(supply / demand, 1.0);
  for (size_t i = 0; i < count; i++) {
    matching->supply[i] *= real_min(demand / supply, 1.0);
    matching->demand[i] *= plane->passed;
  }
}

/* On a curved side, a direction may enter through some faces only. */
static bool
may_enter(const struct matching *matching, const struct direction *direction)
{
  const struct symmetry_plane *plane = matching->plane;
  bool enters = false;
  for (size_t i = 0; !enters && i < plane->link_count; i++) {
    const double *area = plane->links[i]->area;
    enters = direction_dot(direction, area) < ROUNDING * sqrt(inner_product(area, area));
  }
  return ranks_any(matching->ranks, enters);
}

/* Gives each entering direction its own image, if all have one. */
static bool
match_one_to_one(struct matching *matching)
{
  const struct direction *list = matching->directions->list;
  for (size_t to = 0; to < matching->directions->count; to++) {
    double distance = 0.0;
    const size_t from = nearest_to_image(matching, to, false, &distance);
    if (distance > SAME_DIRECTION || fabs(list[from].weight - list[to].weight) > ROUNDING)
      return false;
    if (may_enter(matching, &list[to]))
      matching->plane->reflections[matching->count++] = (struct reflection){from, to, .share = 1.0};
  }
  return true;
}

static void
match_fluxes(struct matching *matching)
{
  struct symmetry_plane *plane = matching->plane;
  matching->count = 0;
  measure_fluxes(matching);
  for (size_t to = 0; to < matching->directions->count;
       to++) { /* those that graze, or have no weight */
    double distance = 0.0;
    if (matching->demand[to] == 0.0 &&
        (plane->source == plane ? matching->supply[to] == 0.0
                                : may_enter(matching, &matching->directions->list[to])))
      plane->reflections[matching->count++] = (struct reflection){
          nearest_to_image(matching, to, false, &distance), to, .share = plane->passed};
  }
  while (match_round(matching))
    continue;
}

static int
compare_reflections(const void *first, const void *second)
{
  const struct reflection *a = first;
  const struct reflection *b = second;
  return a->to != b->to ? (a->to > b->to) - (a->to < b->to)
                        : (a->from > b->from) - (a->from < b->from);
}

/* Every match uses up a supply or a demand, so there are at most two for each direction. */
static bool
match_directions(struct arena *arena, struct ranks *ranks, const struct directions *directions,
                 struct symmetry_plane *plane, molrad_error *error)
{
  const size_t count = directions->count;
  double *fluxes = arena_alloc(arena, count, 2 * sizeof *fluxes, error);
  plane->stored = arena_alloc(arena, count, sizeof(size_t), error);
  plane->passed_on = arena_alloc(arena, count, sizeof(size_t), error);
  plane->lagged_shares = arena_alloc(arena, count, sizeof(double), error);
  plane->reflections = arena_alloc(arena, count, 2 * sizeof *plane->reflections, error);
  plane->first_reflection = arena_alloc(arena, count + 1, sizeof *plane->first_reflection, error);
  if (!fluxes || !plane->stored || !plane->passed_on || !plane->lagged_shares ||
      !plane->reflections || !plane->first_reflection)
    return false;
  struct matching matching = {directions, plane, fluxes, fluxes + count, 0, ranks};
  plane->exact = true;
  plane->passed = 1.0;
  if (plane->source == plane || !match_one_to_one(&matching))
    match_fluxes(&matching);
  qsort(plane->reflections, matching.count, sizeof *plane->reflections, compare_reflections);
  for (size_t i = 0; i < matching.count; i++)
    plane->first_reflection[plane->reflections[i].to + 1]++;
  for (size_t i = 0; i < count; i++)
    plane->first_reflection[i + 1] += plane->first_reflection[i];
  return true;
}

/* Gives a place to all that the plane takes from its source. */
static void
place_intensities(struct symmetry_planes *symmetry_planes, const struct symmetry_plane *plane,
                  size_t direction_count)
{
  struct symmetry_plane *source = plane->source;
  for (size_t d = 0; d < direction_count; d++) {
    source->stored[d] = source->passed_on[d] = NOT_STORED;
    source->lagged_shares[d] = 0.0;
  }
  const struct reflection *end = plane->reflections + plane->first_reflection[direction_count];
  for (const struct reflection *r = plane->reflections; r < end; r++) {
    (r->is_passed_on ? source->passed_on : source->stored)[r->from] = 0;
    source->lagged_shares[r->from] += r->is_passed_on ? 0.0 : r->share;
  }
  source->first_stored = symmetry_planes->stored_count;
  for (size_t d = 0; d < direction_count; d++) {
    if (source->stored[d] != NOT_STORED) {
      source->stored[d] = symmetry_planes->stored_count;
      symmetry_planes->stored_count += source->link_count;
    }
    if (source->passed_on[d] == NOT_STORED) {
      source->lagged_shares[d] = 1.0;
      continue;
    }
    source->passed_on[d] = symmetry_planes->passed_on_count;
    symmetry_planes->passed_on_count += source->link_count;
  }
  source->stored_count = symmetry_planes->stored_count - source->first_stored;
}

static size_t
place_of_point(const struct space *space, const size_t *places, const struct symmetry_plane *plane,
               size_t point)
{
  return point < space->wall_point_count ? places[point]
                                         : plane->link_count + point - space->wall_point_count;
}

/* On a mirror, each link is its own donor. */
static bool
list_donors(struct arena *arena, const struct space *space, const size_t *places,
            struct symmetry_plane *plane, molrad_error *error)
{
  const size_t *first = plane->source == plane ? NULL : space->periodic.first_donor;
  if (!(plane->first_donor = arena_alloc(arena, plane->link_count + 1, sizeof(size_t), error)))
    return false;
  for (size_t i = 0; i < plane->link_count; i++) {
    const size_t point = plane->links[i]->point;
    plane->first_donor[i + 1] =
        plane->first_donor[i] + (first ? first[point + 1] - first[point] : 1);
  }
  if (!(plane->donors = arena_alloc(arena, plane->first_donor[plane->link_count],
                                    sizeof *plane->donors, error)))
    return false;
  for (size_t i = 0; i < plane->link_count; i++)
    for (size_t k = plane->first_donor[i]; k < plane->first_donor[i + 1]; k++) {
      const struct donor *donor =
          first ? &space->periodic.donors[first[plane->links[i]->point] + k - plane->first_donor[i]]
                : NULL;
      plane->donors[k] =
          donor ? (struct link_donor){place_of_point(space, places, plane->source, donor->point),
                                      donor->weight}
                : (struct link_donor){i, 1.0};
    }
  return true;
}

bool
symmetry_planes_create(struct arena *arena, const struct space *space,
                       const struct sweep_cells *cells, const struct directions *directions,
                       struct symmetry_planes *symmetry_planes, molrad_error *error)
{
  const bool has_periodic = space->periodic.first_donor != NULL;
  *symmetry_planes = (struct symmetry_planes){
      .list = arena_alloc(arena, MAX_MIRRORS + (has_periodic ? space->walls->count : 0),
                          sizeof(struct symmetry_plane), error)};
  if (!symmetry_planes->list || !gather_mirrors(arena, space, cells, symmetry_planes, error) ||
      (has_periodic && !gather_periodic_sides(arena, space, cells, symmetry_planes, error)))
    return false;
  struct symmetry_plane *end = symmetry_planes->list + symmetry_planes->count;
  for (struct symmetry_plane *plane = symmetry_planes->list; plane < end; plane++) {
    ranks_reduce(space_ranks(space), COMBINE_SUM, plane->normal, MAX_AXES);
    const double length = sqrt(inner_product(plane->normal, plane->normal));
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      plane->normal[axis] /= length;
  }
  for (struct symmetry_plane *plane = symmetry_planes->list; plane < end; plane++)
    if (!match_directions(arena, space_ranks(space), directions, plane, error) ||
        !list_donors(arena, space, symmetry_planes->places, plane, error))
      return false;
  for (const struct symmetry_plane *plane = symmetry_planes->list; plane < end; plane++)
    place_intensities(symmetry_planes, plane, directions->count);
  return true;
}

bool
symmetry_planes_find_narrow_sector(const struct symmetry_planes *symmetry_planes,
                                   const double *axis, double *outward)
{
  const struct symmetry_plane *end = symmetry_planes->list + symmetry_planes->count;
  for (const struct symmetry_plane *a = symmetry_planes->list; a < end; a++)
    for (const struct symmetry_plane *b = a + 1; b < end; b++) {
      for (size_t k = 0; k < MAX_AXES; k++)
        outward[k] = -a->normal[k] - b->normal[k];
      const double along = inner_product(outward, axis);
      for (size_t k = 0; k < MAX_AXES; k++)
        outward[k] -= along * axis[k];
      if ((a->source == b || (a->source == a && b->source == b)) &&
          inner_product(a->normal, b->normal) < -cos(MAX_NARROW_ANGLE) &&
          make_unit(outward) > SAME_NORMAL)
        return true;
    }
  return false;
}

void
symmetry_planes_pass_on(struct symmetry_planes *symmetry_planes, size_t direction_count,
                        const struct sweep_turn *turns)
{
  symmetry_planes->stored_count = 0;
  for (struct symmetry_plane *plane = symmetry_planes->list;
       plane < symmetry_planes->list + symmetry_planes->count; plane++) {
    for (struct reflection *r = plane->reflections;
         r < plane->reflections + plane->first_reflection[direction_count]; r++)
      r->is_passed_on =
          turns[r->from].chain == turns[r->to].chain && turns[r->from].place < turns[r->to].place;
    place_intensities(symmetry_planes, plane, direction_count);
  }
}

double
coupled_patch_reflectivity(const struct symmetry_plane *plane, size_t link)
{
  double covered = 0.0;
  for (size_t i = plane->first_donor[link]; i < plane->first_donor[link + 1]; i++)
    covered += plane->donors[i].weight;
  return 1.0 - plane->passed * covered;
}

bool
warn_of_inexact_symmetry_plane(const struct quadrature *quadrature, const struct wall *wall,
                               struct warnings *warnings, molrad_error *error)
{
  if (wall->type == WALL_PERIODIC)
    return add_warning(
        warnings, error,
        "%s is not symmetric under the turn by %.6g° at the periodic side %.200s, so "
        "what crosses it goes into the nearest directions; more directions blur it less",
        quadrature->name, wall->motion.angle * 180.0 / M_PI, wall->name);
  return add_warning(warnings, error,
                     "%s is not symmetric about the plane %.200s, so reflections there go into the "
                     "nearest directions; more directions blur them less",
                     quadrature->name, wall->name);
}
