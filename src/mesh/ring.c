/* The geometry of a ring of vertices: a face, or a cell in two dimensions. */
#include "base/vector_algebra.h"
#include "mesh/cell_list.h"

/* Of a face: a smaller triangle of its fan may be three vertices in a row. */
#define MIN_FAN_SHARE 1e-4
/* Of an ear's area: how far outside it a vertex still blocks it. */
#define EAR_MARGIN 1e-5

/* Twice the area of the triangle, seen along the normal and times its length. */
static double
turn(const double *a, const double *b, const double *c, const double *normal)
{
  const double u[] = {b[0] - a[0], b[1] - a[1], b[2] - a[2]};
  const double v[] = {c[0] - a[0], c[1] - a[1], c[2] - a[2]};
  double product[MAX_AXES];
  cross_product(u, v, product);
  return inner_product(product, normal);
}

static double
squared_distance(const double *a, const double *b)
{
  const double gap[] = {b[0] - a[0], b[1] - a[1], b[2] - a[2]};
  return inner_product(gap, gap);
}

static bool
fan(const struct cell_list *cells, const uint32_t *ring, size_t count, const double *normal,
    uint8_t (*triangles)[3])
{
  const double least = 2.0 * MIN_FAN_SHARE * inner_product(normal, normal);
  size_t start = 0;
  for (size_t i = 1; i < count; i++)
    start = ring[i] < ring[start] ? i : start;
  for (size_t i = 0, from = start + 1 == count ? 0 : start + 1; i + 2 < count; i++) {
    const size_t to = from + 1 == count ? 0 : from + 1;
    if (count > 3 && !(turn(cells->vertices[ring[start]], cells->vertices[ring[from]],
                            cells->vertices[ring[to]], normal) > least))
      return false;
    triangles[i][0] = (uint8_t)start;
    triangles[i][1] = (uint8_t)from;
    triangles[i][2] = (uint8_t)to;
    from = to;
  }
  return true;
}

/* The corner that makes the best-shaped triangle with its two neighbours, of those triangles that
 * hold no other vertex. */
static size_t
best_ear(const double *const *at, size_t count, const double *normal)
{
  size_t best = 0;
  double best_quality = 0.0;
  for (size_t i = 0; i < count; i++) {
    const double *a = at[i ? i - 1 : count - 1];
    const double *b = at[i];
    const double *c = at[i + 1 == count ? 0 : i + 1];
    const double area = turn(a, b, c, normal);
    const double quality =
        area / (squared_distance(a, b) + squared_distance(b, c) + squared_distance(c, a));
    bool is_free = quality > best_quality;
    for (size_t k = 0; is_free && k < count; k++)
      is_free = at[k] == a || at[k] == b || at[k] == c ||
                turn(c, a, at[k], normal) < -EAR_MARGIN * area ||
                turn(a, b, at[k], normal) < -EAR_MARGIN * area ||
                turn(b, c, at[k], normal) < -EAR_MARGIN * area;
    if (is_free) {
      best = i;
      best_quality = quality;
    }
  }
  return best;
}

size_t
ring_triangulate(const struct cell_list *cells, const uint32_t *ring, size_t count,
                 uint8_t (*triangles)[3])
{
  double normal[MAX_AXES];
  face_area_vector(cells, ring, count, normal);
  if (cells->dimensions == 3 && fan(cells, ring, count, normal, triangles))
    return count - 2;
  const double *at[MAX_CELL_CORNERS];
  uint8_t places[MAX_CELL_CORNERS];
  for (size_t i = 0; i < count; i++) {
    at[i] = cells->vertices[ring[i]];
    places[i] = (uint8_t)i;
  }
  for (size_t left = count; left >= 3; left--) {
    const size_t ear = left > 3 ? best_ear(at, left, normal) : 1;
    for (size_t i = 0; i < 3; i++)
      triangles[count - left][i] = places[(ear + left - 1 + i) % left];
    for (size_t i = ear; i + 1 < left; i++) {
      at[i] = at[i + 1];
      places[i] = places[i + 1];
    }
  }
  return count - 2;
}

double
ring_distance(const struct cell_list *cells, const uint32_t *ring, size_t count,
              const double *normal, const double *point)
{
  size_t across = fabs(normal[1]) > fabs(normal[0]);
  across = fabs(normal[2]) > fabs(normal[across]) ? 2 : across;
  const size_t u = (across + 1) % MAX_AXES;
  const size_t v = (across + 2) % MAX_AXES;
  double from[MAX_AXES] = {0};
  double nearest = HUGE_VAL;
  bool is_inside = false;
  for (size_t i = 0; i <= count; i++) {
    const double *vertex = cells->vertices[ring[i < count ? i : 0]];
    double to[] = {vertex[0] - point[0], vertex[1] - point[1], vertex[2] - point[2]};
    const double height = inner_product(to, normal);
    double edge[MAX_AXES];
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      edge[axis] = (to[axis] -= height * normal[axis]) - from[axis];
    const double square = inner_product(edge, edge);
    if (i && square > 0.0) {
      const double along = clamp(-inner_product(from, edge) / square, 0.0, 1.0);
      const double foot[] = {from[0] + along * edge[0], from[1] + along * edge[1],
                             from[2] + along * edge[2]};
      nearest = real_min(nearest, inner_product(foot, foot));
      if ((from[v] > 0.0) != (to[v] > 0.0) && from[u] - from[v] * edge[u] / edge[v] > 0.0)
        is_inside = !is_inside;
    }
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      from[axis] = to[axis];
  }
  return is_inside && count > 2 ? 0.0 : sqrt(nearest);
}
