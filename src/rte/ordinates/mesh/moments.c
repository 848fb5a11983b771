#include "rte/ordinates/mesh/moments.h"

#include <string.h>

#include "base/vector_algebra.h"

#define FLAT 1e-11 /* a face's warp, relative to its area times its width */

static inline void
subtract(const double *a, const double *b, double *difference)
{
  difference[0] = a[0] - b[0];
  difference[1] = a[1] - b[1];
  difference[2] = a[2] - b[2];
}

static inline void
add_scaled(double *sum, double factor, const double *v)
{
  sum[0] += factor * v[0];
  sum[1] += factor * v[1];
  sum[2] += factor * v[2];
}

/* Adds factor × v vᵀ to a symmetric matrix. */
static inline void
add_square(double *sum, double factor, const double *v)
{
  sum[0] += factor * v[0] * v[0];
  sum[1] += factor * v[1] * v[0];
  sum[2] += factor * v[1] * v[1];
  add_scaled(sum + 3, factor * v[2], v);
}

static void
mean_of_vertices(const struct cell_list *cells, const uint32_t *vertices, size_t count,
                 double *mean)
{
  double sum[MAX_AXES] = {0};
  for (size_t i = 0; i < count; i++)
    add_scaled(sum, 1.0 / (double)count, cells->vertices[vertices[i]]);
  memcpy(mean, sum, sizeof sum);
}

/* The mean and the variance of the fraction of the way along an edge, weighted by the radius about
 * an axis. */
static void
weigh_edge(const struct cell_list *cells, const uint32_t *ends, double *mean, double *variance)
{
  const double first = cells->vertices[ends[0]][0];
  const double second = cells->vertices[ends[1]][0];
  const double part = cells->axisymmetric && first + second > 0.0 ? second / (first + second) : 0.5;
  *mean = (1.0 + part) / 3.0;
  *variance = (1.0 + 2.0 * part) / 6.0 - *mean * *mean;
}

static void
measure_edge(const struct cell_list *cells, const uint32_t *ends, struct face_moments *moments)
{
  double along[MAX_AXES];
  double mean = 0.0;
  double variance = 0.0;
  weigh_edge(cells, ends, &mean, &variance);
  subtract(cells->vertices[ends[1]], cells->vertices[ends[0]], along);
  memcpy(moments->offsets[0], cells->vertices[ends[0]], sizeof along);
  add_scaled(moments->offsets[0], mean, along);
  add_square(moments->spread, variance, along);
}

/* By triangles from the mean of the vertices, weighted by their areas as seen along the normal. */
static bool
measure_polygon(const struct cell_list *cells, const uint32_t *ring, size_t count,
                const double *area, struct face_moments *moments, struct face_warp *warp)
{
  double *centroid = moments->offsets[0];
  double a[MAX_AXES];
  double b[MAX_AXES];
  mean_of_vertices(cells, ring, count, centroid);
  const double square = inner_product(area, area);
  for (size_t i = 0; count == 3 && i < 3; i++) {
    subtract(cells->vertices[ring[i]], centroid, a);
    add_square(moments->spread, 1.0 / 12.0, a);
  }
  if (count == 3 || square == 0.0)
    return false;
  const double per_square = 0.5 / square;
  double shift[MAX_AXES] = {0};
  double spread[SYMMETRIC_ENTRIES] = {0};
  struct face_warp sum = {0};
  subtract(cells->vertices[ring[count - 1]], centroid, b);
  for (size_t i = 0; i < count; i++) {
    double normal[MAX_AXES];
    memcpy(a, b, sizeof a);
    subtract(cells->vertices[ring[i]], centroid, b);
    cross_product(a, b, normal);
    const double both[MAX_AXES] = {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
    const double weight = inner_product(normal, area) * per_square;
    add_scaled(shift, weight * (1.0 / 3.0), both);
    add_square(spread, weight * (1.0 / 12.0), a);
    add_square(spread, weight * (1.0 / 12.0), b);
    add_square(spread, weight * (1.0 / 12.0), both);
    add_scaled(sum.of[0], normal[0] * (1.0 / 6.0), both);
    add_scaled(sum.of[1], normal[1] * (1.0 / 6.0), both);
    add_scaled(sum.of[2], normal[2] * (1.0 / 6.0), both);
  }
  add_square(spread, -1.0, shift);
  memcpy(moments->spread, spread, sizeof spread);
  add_scaled(centroid, 1.0, shift);
  double size = 0.0;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    add_scaled(sum.of[axis], -area[axis], shift);
    size += inner_product(sum.of[axis], sum.of[axis]);
  }
  if (size <= FLAT * FLAT * square * (spread[0] + spread[2] + spread[5]))
    return false;
  *warp = sum;
  return true;
}

bool
measure_face(const struct cell_list *cells, const uint32_t *ring, size_t count, const double *area,
             struct face_moments *moments, struct face_warp *warp)
{
  *moments = (struct face_moments){0};
  if (count == 2)
    measure_edge(cells, ring, moments);
  const bool is_warped = count > 2 && measure_polygon(cells, ring, count, area, moments, warp);
  memcpy(moments->offsets[1], moments->offsets[0], sizeof moments->offsets[0]);
  return is_warped;
}

void
measure_wall_piece(const struct cell_list *cells, const struct boundary_face *face,
                   const struct face_piece *piece, const double *centroid,
                   struct wall_link *const links[MAX_FACE_CORNERS])
{
  uint32_t vertices[3] = {0};
  double offsets[3][MAX_AXES] = {0};
  double sum[MAX_AXES] = {0};
  double area = 0.0;
  for (size_t i = 0; i < piece->corner_count; i++) {
    vertices[i] = face->vertices[piece->corners[i]];
    subtract(cells->vertices[vertices[i]], centroid, offsets[i]);
    add_scaled(sum, 1.0, offsets[i]);
    area += piece->areas[i];
  }
  for (size_t i = 0; i < piece->corner_count; i++) {
    struct wall_link *link = links[piece->corners[i]];
    link->share += piece->areas[i];
    memcpy(link->offset, cells->vertices[vertices[i]], sizeof link->offset);
    if (piece->corner_count == 3) {
      add_scaled(link->moment, area / 12.0, offsets[i]);
      add_scaled(link->moment, area / 12.0, sum);
    } else {
      double mean = 0.0;
      double variance = 0.0;
      weigh_edge(cells, vertices, &mean, &variance);
      add_scaled(link->moment, area * variance, offsets[i]);
      add_scaled(link->moment, -area * variance, offsets[1 - i]);
    }
  }
}

/* A polygon's area, its centroid, and that of the ring that it sweeps about the axis. */
struct section {
  double area, centroid[MAX_AXES], ring_centroid[MAX_AXES];
};

/* The middles of a triangle's edges integrate a quadratic exactly. */
static struct section
measure_section(const struct cell_list *cells, const uint32_t *corners, size_t count)
{
  const double *origin = cells->vertices[corners[0]];
  struct section section = {0};
  double moment = 0.0;
  for (size_t i = 2; i < count; i++) {
    double a[MAX_AXES];
    double b[MAX_AXES];
    subtract(cells->vertices[corners[i - 1]], origin, a);
    subtract(cells->vertices[corners[i]], origin, b);
    const double third = (a[0] * b[1] - a[1] * b[0]) / 6.0;
    for (size_t edge = 0; edge < 3; edge++) {
      double middle[MAX_AXES] = {0};
      add_scaled(middle, edge == 0 ? 0.0 : 0.5, a);
      add_scaled(middle, edge == 1 ? 0.0 : 0.5, b);
      const double weight = third * (cells->axisymmetric ? origin[0] + middle[0] : 1.0);
      section.area += third;
      moment += weight;
      add_scaled(section.centroid, third, middle);
      add_scaled(section.ring_centroid, weight, middle);
    }
  }
  for (size_t axis = 0; axis < 2; axis++) {
    section.centroid[axis] = origin[axis] + section.centroid[axis] / section.area;
    section.ring_centroid[axis] = origin[axis] + section.ring_centroid[axis] / moment;
  }
  return section;
}

/* By cones over the faces from `centre`, which is moved to the centroid. Returns the volume. */
static double
measure_solid(const struct sweep_cells *swept, size_t cell, double *centre)
{
  double shift[MAX_AXES] = {0};
  double cones = 0.0;
  double warps = 0.0;
  for (size_t i = swept->first_face[cell]; i < swept->first_face[cell + 1]; i++) {
    const size_t face = swept->faces[i] / 2;
    const size_t side = swept->faces[i] % 2;
    double offset[MAX_AXES];
    subtract(swept->face_moments[face].offsets[side], centre, offset);
    const double cone = (side ? -1.0 : 1.0) * inner_product(swept->areas[face], offset);
    cones += cone;
    add_scaled(shift, 0.75 * cone, offset);
    for (size_t axis = 0; swept->warps && axis < MAX_AXES; axis++)
      warps += (side ? -1.0 : 1.0) * swept->warps[face].of[axis][axis];
  }
  if (fabs(warps) < 0.5 * cones)
    add_scaled(centre, 1.0 / cones, shift);
  return (cones + warps) / 3.0;
}

void
share_among_corners(const struct space *space, const struct sweep_cells *swept, size_t original,
                    size_t cell)
{
  const struct cell_list *cells = &space->geometry->mesh->cells;
  double *shares = swept->shares + swept->first_corner[cell];
  const double volume = swept->measures[cell].volume =
      mesh_corner_volumes(space->geometry, original, shares);
  for (size_t i = 0; i < cell_corner_count(cells, original); i++) {
    swept->corners[swept->first_corner[cell] + i] = cell_corners(cells, original)[i];
    shares[i] /= volume;
  }
}

/* The integral of (r - r_c)(r - r_c)/r and its like follow from the corners, as the mass matrix
 * does. A triangle's are weighted by its median dual, or div q on the axis would be a quarter off
 * in thick gas. The first column is such that an intensity that is linear in space stays exact. */
static void
measure_ring(const struct cell_list *cells, const uint32_t *corners, size_t count,
             const struct sweep_cells *swept, size_t cell)
{
  const struct section section = measure_section(cells, corners, count);
  const double *centre = swept->centres[cell];
  const double whole = 2.0 * M_PI * section.area;
  double(*ring)[3] = swept->rings[cell].of;
  ring[0][0] = whole;
  if (!swept->slope_count)
    return;
  const double weight =
      whole / (double)count * (count == 3 ? 5.0 / 12.0 : 1.0 / swept->cell_moments[cell].lumping);
  double square[SYMMETRIC_ENTRIES] = {0};
  for (size_t i = 0; i < count; i++) {
    double offset[MAX_AXES];
    subtract(cells->vertices[corners[i]], centre, offset);
    add_square(square, weight, offset);
  }
  for (size_t k = 0; k < 2; k++) {
    ring[0][1 + k] = whole * (section.centroid[k] - centre[k]);
    ring[1 + k][0] = -square[symmetric_entry(k, 0)] / centre[0];
    ring[1 + k][1] = square[symmetric_entry(k, 0)];
    ring[1 + k][2] = square[symmetric_entry(k, 1)];
  }
}

/* With data at the vertices, the centre is the mean of the corners by their shares, so that sharing
 * a linear field among them conserves it. */
static void
locate_centre(const struct space *space, const struct sweep_cells *swept, size_t cell)
{
  const struct cell_list *cells = &space->geometry->mesh->cells;
  const uint32_t *corners = cell_corners(cells, swept->mesh_cells[cell]);
  const size_t count = cell_corner_count(cells, swept->mesh_cells[cell]);
  double *centre = swept->centres[cell];
  double *enclosed = &swept->cell_moments[cell].enclosed;
  if (cells->dimensions == 2) {
    const struct section section = measure_section(cells, corners, count);
    memcpy(centre, section.ring_centroid, sizeof section.ring_centroid);
    *enclosed = section.area * (cells->axisymmetric ? 2.0 * M_PI * section.centroid[0] : 1.0);
  } else {
    mean_of_vertices(cells, corners, count, centre);
    *enclosed = measure_solid(swept, cell, centre);
  }
  double shift[MAX_AXES] = {0};
  for (size_t i = 0; !space->in_cells && i < count; i++) {
    double offset[MAX_AXES];
    subtract(cells->vertices[corners[i]], centre, offset);
    add_scaled(shift, swept->shares[swept->first_corner[cell] + i], offset);
  }
  add_scaled(centre, 1.0, shift);
}

/* The mass matrix is the lumped one over a factor. That is exact for simplices and parallelepipeds,
 * and positive definite however warped a cell is. Its error does not lower the order. */
static void
measure_mass(const struct space *space, const struct sweep_cells *swept, size_t cell)
{
  const struct cell_list *cells = &space->geometry->mesh->cells;
  const size_t original = swept->mesh_cells[cell];
  const size_t count = cell_corner_count(cells, original);
  const bool is_simplex = count == cells->dimensions + 1;
  struct cell_moments *moments = &swept->cell_moments[cell];
  moments->lumping = is_simplex                           ? (double)count + 1.0
                     : count <= two_to(cells->dimensions) ? 3.0
                                                          : 2.2;
  const double scale = swept->measures[cell].volume / moments->lumping;
  const double even = 1.0 / (double)count;
  for (size_t i = 0; i < count; i++) {
    double offset[MAX_AXES];
    subtract(cells->vertices[cell_corners(cells, original)[i]], swept->centres[cell], offset);
    const double share =
        is_simplex && !space->in_cells ? swept->shares[swept->first_corner[cell] + i] : even;
    add_square(moments->mass, scale * share, offset);
  }
}

static void
centre_faces(const struct sweep_cells *swept, size_t cell)
{
  for (size_t i = swept->first_face[cell]; i < swept->first_face[cell + 1]; i++) {
    const size_t face = swept->faces[i] / 2;
    add_scaled(swept->face_moments[face].offsets[swept->faces[i] % 2], -1.0, swept->centres[cell]);
    if (face < swept->inner_face_count)
      continue;
    const uint32_t *range = &swept->first_wall_link[face - swept->inner_face_count];
    for (size_t link = range[0]; link < range[1]; link++)
      add_scaled(swept->wall_links[link].offset, -1.0, swept->centres[cell]);
  }
}

void
measure_cell(const struct space *space, const struct sweep_cells *swept, size_t cell)
{
  const struct cell_list *cells = &space->geometry->mesh->cells;
  const size_t original = swept->mesh_cells[cell];
  const size_t count = cell_corner_count(cells, original);

  const double volume = space->in_cells ? space->volume[original] : swept->measures[cell].volume;
  double surface = 0.0;
  for (size_t i = swept->first_face[cell]; i < swept->first_face[cell + 1]; i++) {
    const double *area = swept->areas[swept->faces[i] / 2];
    surface += sqrt(inner_product(area, area));
  }
  const size_t axes = cells->dimensions;
  swept->measures[cell] = (struct cell_measure){
      volume, (double)(axes * (count == axes + 1 ? count : 2)) * volume / surface};
  if (!swept->slope_count) {
    mean_of_vertices(cells, cell_corners(cells, original), count, swept->centres[cell]);
  } else {
    locate_centre(space, swept, cell);
    measure_mass(space, swept, cell);
    centre_faces(swept, cell);
  }
  if (swept->rings)
    measure_ring(cells, cell_corners(cells, original), count, swept, cell);
}
