#include "field/triangulation.h"

#include <libqhull_r/libqhull_r.h>
#include <libqhull_r/mem_r.h>
#include <stdlib.h>

/* Shares of the data's extent. Points are perturbed by JOGGLE, so that none are cocircular or
 * coplanar. That leaves slivers along a flat hull, which a query avoids by moving INWARD. */
#define JOGGLE 1e-8
#define INWARD 1e-5

/* A barycentric weight below minus this means that the position is outside, beside a sliver. */
#define MAX_EXTRAPOLATION 0.01

/* How many times nearer than the hull's corners a point must be, to be preferred to them. */
#define MUCH_NEARER 3.0

static void
joggle_points(struct delaunay *d)
{
  const struct point_set *set = d->set;
  uint64_t random = 1;
  for (size_t k = 0; k < d->dimensions; k++) {
    const double extent = set->levels[k][set->level_count[k] - 1] - set->levels[k][0];
    for (size_t i = 0; i < d->count; i++) {
      random = random * 6364136223846793005U + 1442695040888963407U; /* Knuth's MMIX */
      const double coordinate = set->points[d->chosen[i]][k];
      d->joggled[i * d->dimensions + k] =
          coordinate + JOGGLE * extent * (0x1p-53 * (double)(random >> 11U) - 0.5);
      d->centre[k] += coordinate / (double)d->count;
    }
  }
}

static bool
copy_simplices(struct arena *arena, qhT *qh, struct delaunay *d, molrad_error *error)
{
  for (facetT *facet = qh->facet_list; facet->next; facet = facet->next)
    facet->visitid = facet->upperdelaunay ? NO_SIMPLEX : (uint32_t)d->simplex_count++;
  if (!(d->simplices = arena_alloc(arena, d->simplex_count, sizeof *d->simplices, error)))
    return false;
  for (facetT *facet = qh->facet_list; facet->next; facet = facet->next)
    for (size_t k = 0; facet->visitid != NO_SIMPLEX && k <= d->dimensions; k++) {
      struct delaunay_simplex *simplex = &d->simplices[facet->visitid];
      simplex->corner[k] = (uint32_t)qh_pointid(qh, ((vertexT *)facet->vertices->e[k].p)->point);
      simplex->neighbour[k] = ((facetT *)facet->neighbors->e[k].p)->visitid;
    }
  return true;
}

static bool
triangulate(struct arena *arena, struct delaunay *d, molrad_error *error)
{
  char options[] = "qhull d Qt Qbb Qz Q12";
  qhT *qh = arena_alloc(arena, 1, sizeof *qh, error);
  FILE *silence = qh ? fopen("/dev/null", "w") : NULL;
  if (!silence)
    return fail_out_of_memory(error);
  qh_zero(qh, silence);
  const int status = qh_new_qhull(qh, (int)d->dimensions, (int)d->count, d->joggled, False, options,
                                  NULL, silence);
  if (status == qh_ERRmem)
    error_out_of_memory(error);
  const bool copied = status == qh_ERRnone && copy_simplices(arena, qh, d, error);
  int unfreed = 0;
  qh_freeqhull(qh, False);
  if (!qh->qhmem
           .LASTsize) { /* Qhull forgets these if memory ran out before its tables were whole */
    free(qh->qhmem.sizetable);
    free(qh->qhmem.freelists);
  }
  qh_memfreeshort(qh, &unfreed, &unfreed);
  (void)fclose(silence);
  if (copied ? d->simplex_count == 0 : status != qh_ERRnone && status != qh_ERRmem)
    return fail(error, MOLRAD_EINPUT,
                "the points lie too nearly on a line or plane to be triangulated");
  return copied;
}

static bool
index_points(struct arena *arena, struct delaunay *d, molrad_error *error)
{
  const size_t corners = d->dimensions + 1;
  d->first_around = arena_alloc(arena, d->count + 2, sizeof *d->first_around, error);
  d->around = arena_alloc(arena, d->simplex_count * corners, sizeof *d->around, error);
  if (!d->first_around || !d->around)
    return false;
  for (size_t i = 0; i < d->simplex_count * corners; i++)
    d->first_around[d->simplices[i / corners].corner[i % corners] + 2]++;
  for (size_t point = 2; point < d->count + 2; point++)
    d->first_around[point] += d->first_around[point - 1];
  for (size_t i = 0; i < d->simplex_count * corners; i++)
    d->around[d->first_around[d->simplices[i / corners].corner[i % corners] + 1]++] =
        (uint32_t)(i / corners);
  return true;
}

struct delaunay *
delaunay_create(struct arena *arena, const struct point_set *set, const size_t *chosen,
                size_t count, molrad_error *error)
{
  struct delaunay *d = arena_alloc(arena, 1, sizeof *d, error);
  double *joggled = arena_alloc(arena, count * set->dimensions, sizeof *joggled, error);
  if (!d || !joggled)
    return NULL;
  *d = (struct delaunay){set, chosen, set->dimensions, count, .joggled = joggled};
  joggle_points(d);
  return triangulate(arena, d, error) && index_points(arena, d, error) ? d : NULL;
}

struct delaunay *
delaunay_copy(struct arena *arena, const struct delaunay *delaunay, molrad_error *error)
{
  return arena_copy(arena, delaunay, sizeof *delaunay, error);
}

static double
triple_product(const double a[3], const double b[3], const double c[3])
{
  return a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) +
         a[2] * (b[0] * c[1] - b[1] * c[0]);
}

/* Fills the barycentric weights, and returns the corner with the least. */
static size_t
weigh_corners(const struct delaunay *d, const struct delaunay_simplex *simplex,
              const double *position, double *weights)
{
  double to[MAX_AXES + 1][3] = {{0}, {0}, {0}, {0.0, 0.0, 1.0}}; /* a triangle gets an apex */
  for (size_t i = 0; i <= d->dimensions; i++)
    for (size_t k = 0; k < size_min(d->dimensions, MAX_AXES); k++)
      to[i][k] = d->joggled[simplex->corner[i] * d->dimensions + k] - position[k];
  double sum = 0.0;
  for (size_t i = 0; i <= d->dimensions; i++)
    sum += weights[i] =
        (i % 2 ? -1.0 : 1.0) * triple_product(to[(i + 1) % 4], to[(i + 2) % 4], to[(i + 3) % 4]);
  size_t min = 0;
  for (size_t i = 0; i <= d->dimensions; i++) {
    weights[i] /= sum;
    min = weights[i] < weights[min] ? i : min;
  }
  return min;
}

/* Walks to the simplex that holds the position. If there is none, returns false with the side of
 * the latest simplex through which the walk left the hull. */
static bool
walk_to(struct delaunay *d, const double *position, size_t *side)
{
  double inward[MAX_AXES] = {0};
  double weights[MAX_AXES + 1] = {0};
  for (size_t k = 0; k < d->dimensions; k++)
    inward[k] = position[k] + INWARD * (d->centre[k] - position[k]);
  for (size_t step = 0; step < d->simplex_count; step++) {
    const struct delaunay_simplex *simplex = &d->simplices[d->latest];
    *side = weigh_corners(d, simplex, inward, weights);
    if (weights[*side] >= -1e-12)
      return true;
    if (simplex->neighbour[*side] == NO_SIMPLEX)
      break;
    d->latest = simplex->neighbour[*side];
  }
  return false;
}

/* Outside the hull, the value at the projection on it is used: between sparse traverses of a flame,
 * the nearest point may lie on its hot axis. A much nearer point is preferred, as the hull of a
 * dense cloud joins points that are far apart. */
bool
delaunay_locate(struct delaunay *d, const double *position, struct stencil *stencil)
{
  size_t side = 0;
  double place[MAX_AXES] = {position[0], position[1], position[2]};
  const bool near_hull = walk_to(d, position, &side);
  if (!near_hull)
    hull_project(d, d->latest, side, position, place);
  bool found = near_hull || walk_to(d, place, &side);
  const struct delaunay_simplex *simplex = &d->simplices[d->latest];
  const size_t min = weigh_corners(d, simplex, place, stencil->weight);
  found &= stencil->weight[min] > -MAX_EXTRAPOLATION;
  const bool inside = near_hull && found;
  stencil->count = d->dimensions + 1;
  double mean_distance = 0.0;
  for (size_t k = 0; k < stencil->count; k++) {
    stencil->index[k] = d->chosen[simplex->corner[k]];
    mean_distance +=
        inside ? 0.0 : stencil->weight[k] * distance_to_point(d, simplex->corner[k], position);
  }
  if (inside)
    return true;
  const size_t nearest = hull_nearest_point(d, simplex->corner[0], position);
  if (!found || MUCH_NEARER * distance_to_point(d, nearest, position) < mean_distance)
    *stencil = (struct stencil){1, {d->chosen[nearest]}, {1.0}};
  return near_hull;
}
