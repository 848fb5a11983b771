#include "domain/delaunay.h"

#include <libqhull_r/libqhull_r.h>
#include <libqhull_r/mem_r.h>
#include <stdint.h>

/* Shares of the data's extent. Points are shaken by JOGGLE, so that none lie on one circle or
 * plane. That leaves slivers along a flat hull, which a search avoids by moving INWARD. */
#define JOGGLE 1e-8
#define INWARD 1e-5

#define NONE UINT32_MAX

struct simplex {
  uint32_t corner[MOST_AXES + 1];
  uint32_t neighbour[MOST_AXES + 1]; /* opposite each corner */
};

struct delaunay {
  const struct point_set *set;
  const size_t *chosen;
  size_t dimensions, count;
  double *shaken; /* `dimensions` for each chosen point */
  double centre[MOST_AXES];
  struct simplex *simplices;
  size_t simplex_count;
  size_t *first_around; /* for each point, where its simplices start in `around` */
  uint32_t *around;
  uint32_t latest;
};

static void
shake_points(struct delaunay *d)
{
  const struct point_set *set = d->set;
  uint64_t random = 1;
  for (size_t k = 0; k < d->dimensions; k++) {
    const double extent = set->levels[k][set->level_count[k] - 1] - set->levels[k][0];
    for (size_t i = 0; i < d->count; i++) {
      random = random * 6364136223846793005U + 1442695040888963407U; /* Knuth's MMIX */
      const double coordinate = set->points[d->chosen[i]][k];
      d->shaken[i * d->dimensions + k] =
          coordinate + JOGGLE * extent * (0x1p-53 * (double)(random >> 11U) - 0.5);
      d->centre[k] += coordinate / (double)d->count;
    }
  }
}

static bool
copy_simplices(struct arena *arena, qhT *qh, struct delaunay *d, molrad_error *error)
{
  for (facetT *facet = qh->facet_list; facet->next; facet = facet->next)
    facet->visitid = facet->upperdelaunay ? NONE : (uint32_t)d->simplex_count++;
  if (!(d->simplices = arena_alloc(arena, d->simplex_count, sizeof *d->simplices, error)))
    return false;
  for (facetT *facet = qh->facet_list; facet->next; facet = facet->next)
    for (size_t k = 0; facet->visitid != NONE && k <= d->dimensions; k++) {
      struct simplex *simplex = &d->simplices[facet->visitid];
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
  if (!silence) {
    error_out_of_memory(error);
    return false;
  }
  qh_zero(qh, silence);
  const int status =
      qh_new_qhull(qh, (int)d->dimensions, (int)d->count, d->shaken, False, options, NULL, silence);
  if (status == qh_ERRmem)
    error_out_of_memory(error);
  const bool copied = status == qh_ERRnone && copy_simplices(arena, qh, d, error);
  int unfreed = 0;
  qh_freeqhull(qh, False);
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
  double *shaken = arena_alloc(arena, count * set->dimensions, sizeof *shaken, error);
  if (!d || !shaken)
    return NULL;
  *d = (struct delaunay){set, chosen, set->dimensions, count, .shaken = shaken};
  shake_points(d);
  return triangulate(arena, d, error) && index_points(arena, d, error) ? d : NULL;
}

static double
triple_product(const double a[3], const double b[3], const double c[3])
{
  return a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) +
         a[2] * (b[0] * c[1] - b[1] * c[0]);
}

/* Fills the barycentric weights, and returns the corner with the least. */
static size_t
weigh_corners(const struct delaunay *d, const struct simplex *simplex, const double *position,
              double *weights)
{
  double to[MOST_AXES + 1][3] = {{0}, {0}, {0}, {0.0, 0.0, 1.0}}; /* a triangle gets an apex */
  for (size_t i = 0; i <= d->dimensions; i++)
    for (size_t k = 0; k < d->dimensions; k++)
      to[i][k] = d->shaken[simplex->corner[i] * d->dimensions + k] - position[k];
  double sum = 0.0;
  for (size_t i = 0; i <= d->dimensions; i++)
    sum += weights[i] =
        (i % 2 ? -1.0 : 1.0) * triple_product(to[(i + 1) % 4], to[(i + 2) % 4], to[(i + 3) % 4]);
  size_t least = 0;
  for (size_t i = 0; i <= d->dimensions; i++) {
    weights[i] /= sum;
    least = weights[i] < weights[least] ? i : least;
  }
  return least;
}

static double
square_distance(const struct delaunay *d, size_t point, const double *position)
{
  double sum = 0.0;
  for (size_t k = 0; k < d->dimensions; k++) {
    const double difference = d->shaken[point * d->dimensions + k] - position[k];
    sum += difference * difference;
  }
  return sum;
}

/* Along Delaunay edges, a point with no nearer neighbour is the nearest of all. */
static size_t
nearest_point(const struct delaunay *d, size_t point, const double *position)
{
  double least = square_distance(d, point, position);
  for (size_t from = SIZE_MAX; from != point;) {
    from = point;
    for (size_t i = d->first_around[from]; i < d->first_around[from + 1]; i++)
      for (size_t k = 0; k <= d->dimensions; k++) {
        const size_t other = d->simplices[d->around[i]].corner[k];
        const double distance = square_distance(d, other, position);
        point = distance < least ? other : point;
        least = lesser(distance, least);
      }
  }
  return point;
}

bool
delaunay_locate(struct delaunay *d, const double *position, struct stencil *stencil)
{
  double inward[MOST_AXES] = {0};
  for (size_t k = 0; k < d->dimensions; k++)
    inward[k] = position[k] + INWARD * (d->centre[k] - position[k]);
  for (size_t step = 0; step < d->simplex_count; step++) {
    const struct simplex *simplex = &d->simplices[d->latest];
    const size_t least = weigh_corners(d, simplex, inward, stencil->weight);
    if (stencil->weight[least] >= -1e-12) {
      (void)weigh_corners(d, simplex, position, stencil->weight);
      stencil->count = d->dimensions + 1;
      for (size_t k = 0; k < stencil->count; k++)
        stencil->index[k] = d->chosen[simplex->corner[k]];
      return true;
    }
    if (simplex->neighbour[least] == NONE)
      break;
    d->latest = simplex->neighbour[least];
  }
  const size_t nearest = nearest_point(d, d->simplices[d->latest].corner[0], position);
  d->latest = d->around[d->first_around[nearest]];
  *stencil = (struct stencil){1, {d->chosen[nearest]}, {1.0}};
  return false;
}
