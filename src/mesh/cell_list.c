#include "mesh/cell_list.h"

#include <stdlib.h>

/* The share of its cell's volume that a flat or inverted simplex gets. */
#define MIN_PART 1e-6

/* A face among those that share their lowest vertex. */
struct face_key {
  uint32_t others[2]; /* the next two vertices, which identify it */
  uint32_t place;     /* in `neighbours` */
};

static void
put_in_order(uint32_t *a, uint32_t *b)
{
  const uint32_t lower = *a < *b ? *a : *b;
  *b ^= *a ^ lower;
  *a = lower;
}

/* The face's lowest vertex, and the next two; NO_CELL stands for those that it lacks. */
static void
sort_face(const struct cell_list *cells, size_t cell, size_t face, uint32_t sorted[4])
{
  const struct element_face *shape = &cell_element(cells, cell)->faces[face];
  for (size_t i = 0; i < 4; i++)
    sorted[i] = i < shape->corner_count ? cell_corners(cells, cell)[shape->corners[i]] : NO_CELL;
  put_in_order(&sorted[0], &sorted[1]);
  put_in_order(&sorted[2], &sorted[3]);
  put_in_order(&sorted[0], &sorted[2]);
  put_in_order(&sorted[1], &sorted[3]);
  put_in_order(&sorted[1], &sorted[2]);
  if (sorted[3] != NO_CELL) /* a quadrilateral never matches a triangle on three of its corners */
    put_in_order(&sorted[2], &sorted[1]);
}

static uint64_t
key_value(const struct face_key *key)
{
  return (uint64_t)key->others[0] << 32U | key->others[1];
}

static int
compare_keys(const void *a, const void *b)
{
  return (key_value(a) > key_value(b)) - (key_value(a) < key_value(b));
}

static void
sort_keys(struct face_key *keys, size_t count)
{
  enum { MAX_BY_INSERTION = 128 };
  if (count > MAX_BY_INSERTION)
    qsort(keys, count, sizeof *keys, compare_keys);
  for (size_t i = 1; i < count; i++) {
    const struct face_key key = keys[i];
    size_t place = i;
    for (; place && key_value(&keys[place - 1]) > key_value(&key); place--)
      keys[place] = keys[place - 1];
    keys[place] = key;
  }
}

static void
join_equal_faces(struct cell_list *cells, struct face_key *keys, size_t count,
                 uint32_t *non_manifold)
{
  const uint32_t stride = (uint32_t)cells->face_stride;
  sort_keys(keys, count);
  for (size_t i = 1; i < count; i++) {
    if (key_value(&keys[i]) != key_value(&keys[i - 1]))
      continue;
    if (cells->neighbours[keys[i - 1].place] != NO_CELL)
      *non_manifold = keys[i].place / stride;
    cells->neighbours[keys[i - 1].place] = keys[i].place / stride;
    cells->neighbours[keys[i].place] = keys[i - 1].place / stride;
  }
}

/* Sorts the faces into a bucket for each lowest vertex. `ends` starts zeroed. */
static void
fill_buckets(const struct cell_list *cells, uint32_t *ends, struct face_key *keys)
{
  uint32_t sorted[4];
  for (size_t cell = 0; cell < cells->count; cell++)
    for (size_t face = 0; face < cell_element(cells, cell)->face_count; face++) {
      sort_face(cells, cell, face, sorted);
      ends[sorted[0] + 1]++;
    }
  for (size_t vertex = 1; vertex < cells->vertex_count; vertex++)
    ends[vertex] += ends[vertex - 1];
  for (size_t cell = 0; cell < cells->count; cell++)
    for (size_t face = 0; face < cell_element(cells, cell)->face_count; face++) {
      sort_face(cells, cell, face, sorted);
      keys[ends[sorted[0]]++] =
          (struct face_key){{sorted[1], sorted[2]}, (uint32_t)(cell * cells->face_stride + face)};
    }
}

bool
cell_list_link(struct arena *arena, struct cell_list *cells, uint32_t *non_manifold,
               molrad_error *error)
{
  const size_t capacity = cells->count * cells->face_stride;
  struct arena work = {0};
  uint32_t *ends = arena_alloc(&work, cells->vertex_count + 1, sizeof *ends, error);
  struct face_key *keys = arena_alloc(&work, capacity, sizeof *keys, error);
  cells->neighbours = arena_alloc(arena, capacity, sizeof *cells->neighbours, error);
  const bool ready = ends && keys && cells->neighbours;
  *non_manifold = NO_CELL;
  if (ready) {
    for (size_t i = 0; i < capacity; i++)
      cells->neighbours[i] = NO_CELL;
    fill_buckets(cells, ends, keys);
    for (size_t vertex = 0, first = 0; vertex < cells->vertex_count; first = ends[vertex++])
      join_equal_faces(cells, keys + first, ends[vertex] - first, non_manifold);
  }
  arena_release(&work);
  return ready;
}

/* Of (b - a) × (d - c). */
static inline __attribute__((always_inline)) void
cross_differences(const double *a, const double *b, const double *c, const double *d,
                  double product[MAX_AXES])
{
  const double u[] = {b[0] - a[0], b[1] - a[1], b[2] - a[2]};
  const double v[] = {d[0] - c[0], d[1] - c[1], d[2] - c[2]};
  product[0] = u[1] * v[2] - u[2] * v[1];
  product[1] = u[2] * v[0] - u[0] * v[2];
  product[2] = u[0] * v[1] - u[1] * v[0];
}

static size_t
lowest_of(const uint32_t *vertices, size_t count)
{
  size_t lowest = 0;
  for (size_t i = 1; i < count; i++)
    lowest = vertices[i] < vertices[lowest] ? i : lowest;
  return lowest;
}

void
face_area_vector(const struct cell_list *cells, const uint32_t *vertices, size_t count,
                 double vector[MAX_AXES])
{
  const double(*at)[MAX_AXES] = cells->vertices;
  if (count == 2) {
    const double *from = at[vertices[0]];
    const double *to = at[vertices[1]];
    const double metric = cells->axisymmetric ? M_PI * (from[0] + to[0]) : 1.0;
    vector[0] = metric * (to[1] - from[1]);
    vector[1] = metric * (from[0] - to[0]);
    vector[2] = 0.0;
    return;
  }
  /* Both cells take the vertices in the same order, so that their rounding errors agree. */
  uint32_t ring[8] = {0};
  for (size_t i = 0; i < count; i++)
    ring[i] = ring[i + count] = vertices[i];
  const uint32_t *v = ring + lowest_of(vertices, count);
  const bool forward = v[1] < v[count - 1];
  const uint32_t next = forward ? v[1] : v[count - 1];
  const uint32_t last = forward ? v[count - 1] : v[1];
  cross_differences(at[v[0]], at[count == 4 ? v[2] : next], at[next], at[last], vector);
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    vector[axis] *= forward ? 0.5 : -0.5;
}

static inline __attribute__((always_inline)) double
part_measure(const struct cell_list *cells, const uint32_t *vertices, const uint8_t *corners)
{
  const double *origin = cells->vertices[vertices[corners[0]]];
  double normal[MAX_AXES];
  cross_differences(origin, cells->vertices[vertices[corners[1]]], origin,
                    cells->vertices[vertices[corners[2]]], normal);
  if (cells->dimensions == 2)
    return 0.5 * normal[2];
  const double *apex = cells->vertices[vertices[corners[3]]];
  return (normal[0] * (apex[0] - origin[0]) + normal[1] * (apex[1] - origin[1]) +
          normal[2] * (apex[2] - origin[2])) /
         6.0;
}

/* Joins a corner to every face that does not touch it. */
static size_t
split_from(const struct element *element, const uint32_t *vertices, size_t apex,
           struct simplex_part *parts)
{
  size_t count = 0;
  for (const struct element_face *face = element->faces;
       face < element->faces + element->face_count; face++) {
    const uint8_t *ring = face->corners;
    const size_t size = face->corner_count;
    if (ring[0] == apex || ring[1] == apex || ring[size - 2] == apex || ring[size - 1] == apex)
      continue;
    if (size == 2) {
      parts[count++] = (struct simplex_part){.corners = {(uint8_t)apex, ring[0], ring[1]}};
      continue;
    }
    size_t start = 0;
    for (size_t i = 1; i < size; i++)
      start = vertices[ring[i]] < vertices[ring[start]] ? i : start;
    for (size_t i = 2, from = start + 1 == size ? 0 : start + 1; i < size; i++) {
      const size_t to = from + 1 == size ? 0 : from + 1;
      parts[count++] =
          (struct simplex_part){.corners = {(uint8_t)apex, ring[start], ring[from], ring[to]}};
      from = to;
    }
  }
  return count;
}

/* Leaves each part's signed measure in its first volume. */
static size_t
split_and_measure(const struct cell_list *cells, size_t cell, struct simplex_part *parts)
{
  const struct element *element = cell_element(cells, cell);
  const uint32_t *vertices = cell_corners(cells, cell);
  size_t count = 1;
  parts[0] = (struct simplex_part){.corners = {0, 1, 2, 3}};
  if (element->corner_count > element->dimensions + 1) {
    size_t apex = lowest_of(vertices, element->corner_count);
    if (element->dimensions == 2) /* a concave quadrilateral has only one diagonal inside it */
      apex = part_measure(cells, vertices, (const uint8_t[4]){0, 1, 2}) *
                 part_measure(cells, vertices, (const uint8_t[4]){0, 2, 3}) <
             part_measure(cells, vertices, (const uint8_t[4]){1, 2, 3}) *
                 part_measure(cells, vertices, (const uint8_t[4]){1, 3, 0}) * 0.9;
    count = split_from(element, vertices, apex, parts);
  }
  for (size_t i = 0; i < count; i++)
    parts[i].volumes[0] = part_measure(cells, vertices, parts[i].corners);
  return count;
}

double
cell_measure(const struct cell_list *cells, size_t cell)
{
  struct simplex_part parts[MAX_SIMPLICES];
  double sum = 0.0;
  for (size_t i = split_and_measure(cells, cell, parts); i--;)
    sum += parts[i].volumes[0];
  return sum;
}

/* Pappus's theorem: each corner's share of a triangle, times 2πr at that share's centroid. */
static void
revolve_about_axis(const struct cell_list *cells, size_t cell, struct simplex_part *part)
{
  double radii[3];
  for (size_t i = 0; i < 3; i++)
    radii[i] = cells->vertices[cell_corners(cells, cell)[part->corners[i]]][0];
  for (size_t i = 0; i < 3; i++)
    part->volumes[i] *= M_PI / 18.0 * (15.0 * radii[i] + 7.0 * (radii[0] + radii[1] + radii[2]));
}

size_t
cell_split(const struct cell_list *cells, size_t cell, struct simplex_part parts[MAX_SIMPLICES])
{
  const size_t count = split_and_measure(cells, cell, parts);
  double whole = 0.0;
  double kept = 0.0;
  for (size_t i = 0; i < count; i++)
    whole += parts[i].volumes[0];
  for (size_t i = 0; i < count; i++)
    kept += parts[i].volumes[0] = real_max(parts[i].volumes[0], MIN_PART * whole);
  const double scale = whole / (kept * (double)(cells->dimensions + 1));
  for (size_t i = 0; i < count; i++) {
    const double share = scale * parts[i].volumes[0];
    for (size_t corner = 0; corner <= cells->dimensions; corner++)
      parts[i].volumes[corner] = share;
    if (cells->axisymmetric)
      revolve_about_axis(cells, cell, &parts[i]);
  }
  return count;
}
