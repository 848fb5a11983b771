#include "mesh/cell_list.h"

#include <string.h>

/* The share of its cell's volume that a flat or inverted simplex gets. */
#define MIN_PART 1e-6
/* Of an even share of a cell: the least that a corner gets. */
#define MIN_CORNER_SHARE 0.05
/* Of a polyhedron's volume: if more lies in inverted parts, other apexes are tried. */
#define MAX_INVERTED 0.02
/* Of a cell's volume: a face that bulges by less is flat but for rounding. */
#define FLAT_FACE 1e-12

size_t
cell_face_vertices(const struct cell_list *cells, size_t cell, size_t local, uint32_t *vertices)
{
  if (cells->types[cell] != ELEMENT_POLYHEDRON) {
    struct face_walk walk = face_walk_start(cells->types[cell], cell_corners(cells, cell),
                                            cell_corner_count(cells, cell), NULL);
    walk.face = local;
    return face_walk_next(&walk, vertices);
  }
  const size_t face = cell_face(cells, cell, local);
  const size_t count = face_vertex_count(cells, face);
  for (size_t i = 0; i < count; i++)
    vertices[i] = face_ring(cells, face)[cell_owns_face(cells, cell, local) ? i : count - 1 - i];
  return count;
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
  const size_t start = lowest_of(vertices, count);
  const size_t after = start + 1 == count ? 0 : start + 1;
  const size_t before = start ? start - 1 : count - 1;
  const bool forward = vertices[after] < vertices[before];
  const size_t step = forward ? 1 : count - 1;
  const double *origin = at[vertices[start]];
  double sum[MAX_AXES] = {0};
  /* A fan of quadrilaterals, each by its diagonals. The last may be a triangle. */
  for (size_t done = 2, first = forward ? after : before; done < count; done += 2) {
    const size_t second = first + step - (first + step >= count ? count : 0);
    const size_t third = second + step - (second + step >= count ? count : 0);
    double product[MAX_AXES];
    cross_differences(origin, at[vertices[second]], at[vertices[first]], at[vertices[third]],
                      product);
#pragma GCC unroll 3
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      sum[axis] += product[axis];
    first = third;
  }
#pragma GCC unroll 3
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    vector[axis] = sum[axis] * (forward ? 0.5 : -0.5);
}

size_t
cell_surface(const struct cell_list *cells, size_t cell, uint8_t triangles[MAX_CELL_TRIANGLES][3])
{
  const uint32_t *corners = cell_corners(cells, cell);
  const size_t corner_count = cell_corner_count(cells, cell);
  uint8_t guesses[1024]; /* a vertex's corner, by its last bits */
  for (size_t i = 0; i < corner_count; i++)
    guesses[corners[i] % sizeof guesses] = (uint8_t)i;
  size_t count = 0;
  for (size_t local = 0; local < cell_face_count(cells, cell); local++) {
    const size_t face = cell_face(cells, cell, local);
    const uint32_t *ring = face_ring(cells, face);
    const size_t end =
        count + ring_triangulate(cells, ring, face_vertex_count(cells, face), triangles + count);
    const size_t second = cell_owns_face(cells, cell, local) ? 1 : 2;
    for (; count < end; count++) {
      const uint32_t vertices[] = {ring[triangles[count][0]], ring[triangles[count][second]],
                                   ring[triangles[count][3 - second]]};
      for (size_t i = 0; i < 3; i++) {
        const uint8_t guess = guesses[vertices[i] % sizeof guesses];
        triangles[count][i] = corners[guess] == vertices[i]
                                  ? guess
                                  : (uint8_t)place_of_vertex(corners, corner_count, vertices[i]);
      }
    }
  }
  return count;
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

static size_t
split_polygon(const struct cell_list *cells, size_t cell, struct simplex_part *parts)
{
  uint8_t triangles[MAX_CELL_CORNERS][3];
  const size_t count =
      ring_triangulate(cells, cell_corners(cells, cell), cell_corner_count(cells, cell), triangles);
  for (size_t i = 0; i < count; i++)
    parts[i] =
        (struct simplex_part){.corners = {triangles[i][0], triangles[i][1], triangles[i][2]}};
  return count;
}

static size_t
cone_from(uint8_t apex, uint8_t (*triangles)[3], size_t triangle_count, struct simplex_part *parts)
{
  size_t count = 0;
  for (size_t i = 0; i < triangle_count; i++)
    if (!memchr(triangles[i], apex, 3))
      parts[count++] = (struct simplex_part){
          .corners = {apex, triangles[i][0], triangles[i][1], triangles[i][2]}};
  return count;
}

/* The apex is the first corner from which all faces are seen, or else the one that comes nearest.
 */
static size_t
split_polyhedron(const struct cell_list *cells, size_t cell, struct simplex_part *parts)
{
  uint8_t triangles[MAX_CELL_TRIANGLES][3];
  const size_t triangle_count = cell_surface(cells, cell, triangles);
  size_t best = 0;
  double least = HUGE_VAL;
  for (size_t apex = 0; apex < cell_corner_count(cells, cell); apex++) {
    const size_t count = cone_from((uint8_t)apex, triangles, triangle_count, parts);
    double whole = 0.0;
    double inverted = 0.0;
    for (size_t i = 0; i < count; i++) {
      const double measure = part_measure(cells, cell_corners(cells, cell), parts[i].corners);
      whole += measure;
      inverted -= real_min(measure, 0.0);
    }
    if (inverted <= MAX_INVERTED * whole)
      return count;
    best = inverted < least ? apex : best;
    least = real_min(inverted, least);
  }
  return cone_from((uint8_t)best, triangles, triangle_count, parts);
}

/* Leaves each part's signed measure in its first volume. */
static size_t
split_and_measure(const struct cell_list *cells, size_t cell, struct simplex_part *parts)
{
  const struct element *element = cell_element(cells, cell);
  const uint32_t *vertices = cell_corners(cells, cell);
  size_t count = 1;
  parts[0] = (struct simplex_part){.corners = {0, 1, 2, 3}};
  if (!element_is_standard(cells->types[cell])) {
    count = (cells->dimensions == 2 ? split_polygon : split_polyhedron)(cells, cell, parts);
  } else if (element->corner_count > element->dimensions + 1) {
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
  for (size_t i = 0; i < count; i++) {
    parts[i].is_inverted = parts[i].volumes[0] < -MIN_PART * whole;
    kept += parts[i].volumes[0] = real_max(parts[i].volumes[0], MIN_PART * whole);
  }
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

static void
keep_shares_positive(double *volumes, size_t count, double whole)
{
  double kept = 0.0;
  for (size_t i = 0; i < count; i++)
    kept += volumes[i] = real_max(volumes[i], MIN_CORNER_SHARE * whole / (double)count);
  for (size_t i = 0; i < count; i++)
    volumes[i] *= whole / kept;
}

/* By tetrahedra from the mean of the corners, whose own share all corners divide evenly. That
 * integrates a linear field exactly, and favours no corner. */
double
polyhedron_corner_volumes(const struct cell_list *cells, size_t cell, double *volumes)
{
  const uint32_t *corners = cell_corners(cells, cell);
  const size_t count = cell_corner_count(cells, cell);
  memset(volumes, 0, count * sizeof *volumes);
  double centre[MAX_AXES] = {0};
  for (size_t i = 0; i < count; i++) {
#pragma GCC unroll 3
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      centre[axis] += cells->vertices[corners[i]][axis];
  }
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    centre[axis] /= (double)count;
  uint8_t triangles[MAX_CELL_TRIANGLES][3];
  double whole = 0.0;
  for (size_t t = cell_surface(cells, cell, triangles); t--;) {
    const double *a = cells->vertices[corners[triangles[t][0]]];
    double normal[MAX_AXES];
    cross_differences(a, cells->vertices[corners[triangles[t][1]]], a,
                      cells->vertices[corners[triangles[t][2]]], normal);
    const double volume = (normal[0] * (a[0] - centre[0]) + normal[1] * (a[1] - centre[1]) +
                           normal[2] * (a[2] - centre[2])) *
                          (1.0 / 6.0);
    whole += volume;
    for (size_t i = 0; i < 3; i++)
      volumes[triangles[t][i]] += 0.25 * volume;
  }
  for (size_t i = 0; i < count; i++)
    volumes[i] += 0.25 * whole / (double)count;
  keep_shares_positive(volumes, count, whole);
  return whole;
}

static double
share_parts(const struct cell_list *cells, size_t cell, double *volumes)
{
  memset(volumes, 0, cell_corner_count(cells, cell) * sizeof *volumes);
  struct simplex_part parts[MAX_SIMPLICES];
  double whole = 0.0;
  for (size_t part = cell_split(cells, cell, parts); part--;)
    for (size_t i = 0; i <= cells->dimensions; i++) {
      volumes[parts[part].corners[i]] += parts[part].volumes[i];
      whole += parts[part].volumes[i];
    }
  return whole;
}

/* The volume by which the fan from a face's middle lies outside the triangles that it is cut into.
 */
static double
volume_under_fan(const struct cell_list *cells, size_t cell, const uint32_t *ring, size_t count)
{
  if (cells->types[cell] != ELEMENT_POLYHEDRON)
    return (lowest_of(ring, count) % 2 ? -0.5 : 0.5) *
           part_measure(cells, ring, (const uint8_t[4]){0, 1, 2, 3});
  double middle[MAX_AXES] = {0};
  for (size_t i = 0; i < count; i++)
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      middle[axis] += cells->vertices[ring[i]][axis] / (double)count;
  uint8_t triangles[MAX_CELL_CORNERS][3];
  double sum = 0.0;
  for (size_t t = ring_triangulate(cells, ring, count, triangles); t--;) {
    const double *a = cells->vertices[ring[triangles[t][0]]];
    double normal[MAX_AXES];
    cross_differences(a, cells->vertices[ring[triangles[t][1]]], a,
                      cells->vertices[ring[triangles[t][2]]], normal);
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      sum += normal[axis] * (middle[axis] - a[axis]);
  }
  return sum / 6.0;
}

/* What a corner gains in one cell it loses in the other, so no vertex's volume changes. */
static double
add_warped_faces(const struct cell_list *cells, size_t cell, double whole, double *volumes)
{
  const size_t corner_count = cell_corner_count(cells, cell);
  double gained = 0.0;
  for (size_t local = 0; local < cell_face_count(cells, cell); local++) {
    uint32_t ring[MAX_CELL_CORNERS];
    const size_t count = cell_face_vertices(cells, cell, local, ring);
    const double gain = count > 3 ? volume_under_fan(cells, cell, ring, count) : 0.0;
    if (fabs(gain) <= FLAT_FACE * whole ||
        (cell_neighbour(cells, cell, local) == NO_CELL && !cell_shares_face(cells, cell, local)))
      continue;
    gained += gain;
    for (size_t i = 0; i < count; i++)
      volumes[place_of_vertex(cell_corners(cells, cell), corner_count, ring[i])] +=
          gain / (double)count;
  }
  if (gained == 0.0)
    return whole;
  whole = real_max(whole + gained, MIN_CORNER_SHARE * whole);
  keep_shares_positive(volumes, corner_count, whole);
  return whole;
}

double
cell_corner_volumes(const struct cell_list *cells, size_t cell, double *volumes)
{
  const double whole = cells->types[cell] == ELEMENT_POLYHEDRON
                           ? polyhedron_corner_volumes(cells, cell, volumes)
                           : share_parts(cells, cell, volumes);
  return cells->dimensions == 3 && cells->types[cell] != ELEMENT_TETRAHEDRON
             ? add_warped_faces(cells, cell, whole, volumes)
             : whole;
}
