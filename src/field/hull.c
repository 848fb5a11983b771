/* What lies nearest to a position outside a triangulation. */
#include "field/triangulation.h"

/* (a - origin) · (b - origin) */
static double
dot_from(const struct delaunay *d, const double *origin, const double *a, const double *b)
{
  double sum = 0.0;
  for (size_t k = 0; k < d->dimensions; k++)
    sum += (a[k] - origin[k]) * (b[k] - origin[k]);
  return sum;
}

static double
square_distance(const struct delaunay *d, const double *a, const double *b)
{
  return dot_from(d, b, a, a);
}

/* Along Delaunay edges, a point with no nearer neighbour is the nearest of all. */
size_t
hull_nearest_point(const struct delaunay *d, size_t point, const double *position)
{
  double min = square_distance(d, joggled_point(d, point), position);
  for (size_t from = SIZE_MAX; from != point;) {
    from = point;
    for (size_t i = d->first_around[from]; i < d->first_around[from + 1]; i++)
      for (size_t k = 0; k <= d->dimensions; k++) {
        const size_t other = d->simplices[d->around[i]].corner[k];
        const double distance = square_distance(d, joggled_point(d, other), position);
        point = distance < min ? other : point;
        min = real_min(distance, min);
      }
  }
  return point;
}

/* The nearest point of the hull so far. */
struct hull_query {
  const double *position;
  double square, *nearest;
  size_t simplex, facet;
};

/* Tries a + s (b - a) + t (c - a). */
static bool
try_point(const struct delaunay *d, const double *const corners[3], double s, double t,
          struct hull_query *query)
{
  double point[MAX_AXES] = {0};
  for (size_t k = 0; k < d->dimensions; k++)
    point[k] =
        corners[0][k] + s * (corners[1][k] - corners[0][k]) + t * (corners[2][k] - corners[0][k]);
  const double square = square_distance(d, point, query->position);
  if (!(square < query->square * (1.0 - 1e-12)))
    return false;
  query->square = square;
  for (size_t k = 0; k < d->dimensions; k++)
    query->nearest[k] = point[k];
  return true;
}

/* The facet is the simplex's side opposite a corner: a segment, or a triangle. */
static bool
try_facet(const struct delaunay *d, size_t simplex, size_t facet, struct hull_query *query)
{
  const double *p[5];
  for (size_t i = 0; i < COUNT_OF(p); i++)
    p[i] = joggled_point(
        d, d->simplices[simplex].corner[(facet + 1 + i % d->dimensions) % (d->dimensions + 1)]);
  bool nearer = false;
  for (size_t edge = 0; edge < (d->dimensions == 3 ? 3 : 1); edge++) {
    const double along = dot_from(d, p[edge], p[edge + 1], query->position) /
                         square_distance(d, p[edge], p[edge + 1]);
    nearer |= try_point(d, p + edge, clamp(along, 0.0, 1.0), 0.0, query);
  }
  if (d->dimensions == 3) {
    const double bb = square_distance(d, p[0], p[1]);
    const double cc = square_distance(d, p[0], p[2]);
    const double bc = dot_from(d, p[0], p[1], p[2]);
    const double bq = dot_from(d, p[0], p[1], query->position);
    const double cq = dot_from(d, p[0], p[2], query->position);
    const double s = (cc * bq - bc * cq) / (bb * cc - bc * bc);
    const double t = (bb * cq - bc * bq) / (bb * cc - bc * bc);
    nearer |= s > 0.0 && t > 0.0 && s + t < 1.0 && try_point(d, p, s, t, query);
  }
  if (nearer) {
    query->simplex = simplex;
    query->facet = facet;
  }
  return nearer;
}

void
hull_project(const struct delaunay *d, size_t simplex, size_t facet, const double *position,
             double *nearest)
{
  struct hull_query query = {position, HUGE_VAL, NULL, simplex, facet};
  query.nearest = nearest;
  for (bool moved = try_facet(d, simplex, facet, &query); moved;) {
    const struct hull_query from = query;
    moved = false;
    for (size_t corner = 0; corner <= d->dimensions; corner++) {
      const size_t point = d->simplices[from.simplex].corner[corner];
      for (size_t i = d->first_around[point];
           corner != from.facet && i < d->first_around[point + 1]; i++)
        for (size_t side = 0; side <= d->dimensions; side++)
          moved |= d->simplices[d->around[i]].neighbour[side] == NO_SIMPLEX &&
                   try_facet(d, d->around[i], side, &query);
    }
  }
}

double
distance_to_point(const struct delaunay *d, size_t point, const double *position)
{
  return sqrt(square_distance(d, joggled_point(d, point), position));
}
