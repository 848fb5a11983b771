#include "mesh/subdivision_stages.h"

#include <string.h>

#include "base/vector_algebra.h"

/* Of a polygon's area over its perimeter: the least distance of its centre from an edge. */
#define MIN_CLEARANCE 0.2

bool
halving_reserve(struct halving *halving, struct halving_capacity capacity)
{
  const struct mesh *coarse = halving->coarse;
  struct arena *work = halving->work;
  molrad_error *error = halving->error;
  if (capacity.corners > INT32_MAX || capacity.vertices > INT32_MAX)
    return fail(error, MOLRAD_EINPUT,
                "the subdivided cells have too many corners to number them in 32 bits; lower "
                "solver.subdivisions");
  halving->vertices = arena_alloc(work, capacity.vertices, sizeof *halving->vertices, error);
  halving->cells = (struct cell_list){
      coarse->cells.dimensions,
      coarse->cells.axisymmetric,
      coarse->cells.vertex_count,
      (const double(*)[MAX_AXES])halving->vertices,
      .types = arena_alloc(work, capacity.cells, 1, error),
      .first_corner = arena_alloc(work, capacity.cells + 1, sizeof(uint32_t), error),
      .corners = arena_alloc(work, capacity.corners, sizeof(uint32_t), error)};
  halving->shells =
      (const uint32_t **)arena_alloc(work, capacity.cells, sizeof *halving->shells, error);
  halving->shell_end = arena_alloc(work, capacity.shell_length + 1, sizeof(uint32_t), error);
  halving->first_child = arena_alloc(work, coarse->cells.count + 1, sizeof(uint32_t), error);
  halving->subfaces =
      arena_alloc(work, 4 * coarse->boundary_face_count, sizeof *halving->subfaces, error);
  if (!halving->vertices || !halving->cells.types || !halving->cells.first_corner ||
      !halving->cells.corners || !halving->shells || !halving->shell_end || !halving->first_child ||
      !halving->subfaces)
    return false;
  memcpy(halving->vertices, coarse->cells.vertices,
         coarse->cells.vertex_count * sizeof *halving->vertices);
  return true;
}

uint32_t
halving_add_vertex(struct halving *halving, const double *position)
{
  memcpy(halving->vertices[halving->cells.vertex_count], position, sizeof *halving->vertices);
  return (uint32_t)halving->cells.vertex_count++;
}

uint32_t
halving_add_midpoint(struct halving *halving, uint32_t from, uint32_t to)
{
  double middle[MAX_AXES];
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    middle[axis] = 0.5 * (halving->vertices[from][axis] + halving->vertices[to][axis]);
  return halving_add_vertex(halving, middle);
}

void
halving_add_cell(struct halving *halving, enum element_type type, const uint32_t *corners,
                 size_t count)
{
  struct cell_list *cells = &halving->cells;
  const size_t cell = cells->count++;
  cells->types[cell] = (uint8_t)type;
  memcpy(cells->corners + cells->first_corner[cell], corners, count * sizeof *corners);
  cells->first_corner[cell + 1] = cells->first_corner[cell] + (uint32_t)count;
}

/* Summing differences keeps a flat wall's level exact. */
void
mean_of_vertices(const struct cell_list *cells, const uint32_t *vertices, size_t count,
                 double mean[MAX_AXES])
{
  const double *first = cells->vertices[vertices[0]];
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    double sum = 0.0;
    for (size_t i = 1; i < count; i++)
      sum += cells->vertices[vertices[i]][axis] - first[axis];
    mean[axis] = first[axis] + sum / (double)count;
  }
}

/* m: the least distance of a point from the lines of a polygon's edges; negative beyond one. */
static double
clearance(const struct cell_list *cells, const uint32_t *ring, size_t count, const double *normal,
          const double *point)
{
  double least = HUGE_VAL;
  for (size_t i = 0; i < count; i++) {
    const double *from = cells->vertices[ring[i]];
    const double *to = cells->vertices[ring[(i + 1) % count]];
    double edge[] = {to[0] - from[0], to[1] - from[1], to[2] - from[2]};
    const double offset[] = {point[0] - from[0], point[1] - from[1], point[2] - from[2]};
    double product[MAX_AXES];
    make_unit(edge);
    cross_product(edge, offset, product);
    least = real_min(least, inner_product(product, normal));
  }
  return least;
}

bool
ring_find_centre(const struct cell_list *cells, const uint32_t *ring, size_t count,
                 double centre[MAX_AXES])
{
  double normal[MAX_AXES];
  face_area_vector(cells, ring, count, normal);
  const double area = make_unit(normal);
  double perimeter = 0.0;
  for (size_t i = 0; i < count; i++)
    perimeter += vertex_distance(cells, ring[i], ring[(i + 1) % count]);
  mean_of_vertices(cells, ring, count, centre);
  double best = clearance(cells, ring, count, normal, centre);
  if (best >= MIN_CLEARANCE * area / perimeter)
    return true;
  /* One diagonal of a concave quadrilateral lies inside it. */
  for (size_t i = 0; count == 4 && i < 2; i++) {
    double middle[MAX_AXES];
    mean_of_vertices(cells, (const uint32_t[]){ring[i], ring[i + 2]}, 2, middle);
    const double own = clearance(cells, ring, count, normal, middle);
    if (own > best)
      memcpy(centre, middle, sizeof middle);
    best = real_max(best, own);
  }
  return count == 4;
}
