#include "mesh/subdivision_transfer.h"

#include <string.h>

#include "base/vector_algebra.h"

/* A fine vertex in one coarse cell. */
struct cell_vertex {
  uint32_t vertex;
  uint8_t corners[MAX_SIMPLEX_CORNERS]; /* of that cell */
  double weights[MAX_SIMPLEX_CORNERS];
  double volume; /* that it has within that cell */
};

struct vertex_transfer {
  const struct geometry *coarse;
  size_t *first; /* of each coarse cell in the list, and past the last */
  struct cell_vertex *list;
  double *corner_volumes; /* of the coarse cells */
};

/* The barycentric coordinates in a line, a triangle or a tetrahedron. Returns the least, which is
 * -HUGE_VAL in a degenerate one. */
static double
find_weights(const struct cell_list *cells, const uint32_t *vertices, const uint8_t *corners,
             size_t count, const double *position, double weights[MAX_SIMPLEX_CORNERS])
{
  const double *origin = cells->vertices[vertices[corners[0]]];
  double edges[MAX_AXES][MAX_AXES] = {0};
  double offset[MAX_AXES];
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    offset[axis] = position[axis] - origin[axis];
    for (size_t i = 1; i < count; i++)
      edges[i - 1][axis] = cells->vertices[vertices[corners[i]]][axis] - origin[axis];
  }
  if (count == 2) { /* it lies in the plane of a mesh */
    edges[1][0] = -edges[0][1];
    edges[1][1] = edges[0][0];
  }
  if (count < 4)
    cross_product(edges[0], edges[1], edges[2]);
  memset(weights, 0, MAX_SIMPLEX_CORNERS * sizeof *weights);
  weights[0] = 1.0;
  double least = HUGE_VAL;
  for (size_t i = 1; i < count; i++) {
    double normal[MAX_AXES];
    cross_product(edges[i % MAX_AXES], edges[(i + 1) % MAX_AXES], normal);
    const double height = inner_product(normal, edges[i - 1]);
    if (height == 0.0)
      return -HUGE_VAL;
    weights[0] -= weights[i] = inner_product(normal, offset) / height;
    least = real_min(least, weights[i]);
  }
  return real_min(least, weights[0]);
}

/* A point of a warped face may lie just outside all simplices. */
static void
clip_weights(double weights[MAX_SIMPLEX_CORNERS])
{
  double sum = 0.0;
  for (size_t i = 0; i < MAX_SIMPLEX_CORNERS; i++)
    sum += weights[i] = real_max(weights[i], 0.0);
  for (size_t i = 0; i < MAX_SIMPLEX_CORNERS; i++)
    weights[i] /= sum;
}

void
boundary_face_weights(const struct mesh *mesh, const struct boundary_face *face,
                      const double *position, double weights[MAX_FACE_CORNERS])
{
  struct face_piece pieces[2];
  double best = -HUGE_VAL;
  for (size_t i = 0; i < MAX_FACE_CORNERS; i++)
    weights[i] = i < face->corner_count ? 1.0 : 0.0;
  for (size_t p = boundary_face_split(mesh, face, pieces); p--;) {
    double own[MAX_SIMPLEX_CORNERS];
    const double least = find_weights(&mesh->cells, face->vertices, pieces[p].corners,
                                      pieces[p].corner_count, position, own);
    if (least <= best)
      continue;
    best = least;
    memset(weights, 0, MAX_FACE_CORNERS * sizeof *weights);
    for (size_t i = 0; i < pieces[p].corner_count; i++)
      weights[pieces[p].corners[i]] = own[i];
  }
  clip_weights(weights);
}

static void
locate_vertices(const struct vertex_transfer *transfer, const struct cell_list *fine, size_t cell)
{
  const struct cell_list *coarse = &transfer->coarse->mesh->cells;
  const uint32_t *corners = cell_corners(coarse, cell);
  struct simplex_part parts[MAX_SIMPLICES];
  const size_t part_count = cell_split(coarse, cell, parts);
  for (struct cell_vertex *point = transfer->list + transfer->first[cell];
       point < transfer->list + transfer->first[cell + 1]; point++) {
    point->weights[0] = 1.0;
    const size_t place = place_of_vertex(corners, cell_corner_count(coarse, cell), point->vertex);
    if (place < cell_corner_count(coarse, cell)) {
      point->corners[0] = (uint8_t)place;
      continue;
    }
    double best = -HUGE_VAL;
    for (size_t p = 0; p < part_count && best < -1e-12; p++) {
      double weights[MAX_SIMPLEX_CORNERS];
      const double least = find_weights(coarse, corners, parts[p].corners, coarse->dimensions + 1,
                                        fine->vertices[point->vertex], weights);
      if (parts[p].is_inverted || least <= best)
        continue;
      best = least;
      memcpy(point->corners, parts[p].corners, coarse->dimensions + 1);
      memcpy(point->weights, weights, sizeof weights);
    }
    clip_weights(point->weights);
  }
}

/* Sets `first`, and fills the list if there is one. `places` starts zeroed, and holds each fine
 * vertex's latest place in the list, counted from 1. */
static void
list_vertices(const struct vertex_transfer *transfer, const struct subdivision *subdivision,
              size_t *places)
{
  const struct cell_list *fine = &subdivision->mesh.cells;
  for (size_t cell = 0, count = 0; cell < transfer->coarse->cell_count; cell++) {
    for (size_t child = subdivision->first_child[cell]; child < subdivision->first_child[cell + 1];
         child++) {
      double volumes[MAX_CELL_CORNERS];
      if (transfer->list)
        cell_corner_volumes(fine, child, volumes);
      for (size_t i = 0; i < cell_corner_count(fine, child); i++) {
        const uint32_t vertex = cell_corners(fine, child)[i];
        if (places[vertex] <= transfer->first[cell])
          places[vertex] = ++count;
        if (!transfer->list)
          continue;
        transfer->list[places[vertex] - 1].vertex = vertex;
        transfer->list[places[vertex] - 1].volume += volumes[i];
      }
    }
    transfer->first[cell + 1] = count;
  }
}

const struct vertex_transfer *
vertex_transfer_create(struct arena *arena, const struct geometry *coarse,
                       const struct subdivision *subdivision, molrad_error *error)
{
  const struct cell_list *cells = &coarse->mesh->cells;
  const struct cell_list *fine = &subdivision->mesh.cells;
  struct arena work = {0};
  struct vertex_transfer transfer = {
      coarse, arena_alloc(arena, cells->count + 1, sizeof(size_t), error),
      .corner_volumes =
          arena_alloc(arena, cells->first_corner[cells->count], sizeof(double), error)};
  size_t *places = arena_alloc(&work, fine->vertex_count, sizeof *places, error);
  if (places && transfer.first && transfer.corner_volumes) {
    list_vertices(&transfer, subdivision, places);
    memset(places, 0, fine->vertex_count * sizeof *places);
    transfer.list = arena_alloc(arena, transfer.first[cells->count], sizeof *transfer.list, error);
    if (transfer.list)
      list_vertices(&transfer, subdivision, places);
  }
  arena_release(&work);
  if (!transfer.list)
    return NULL;
  for (size_t cell = 0; cell < cells->count; cell++) {
    cell_corner_volumes(cells, cell, transfer.corner_volumes + cells->first_corner[cell]);
    locate_vertices(&transfer, fine, cell);
  }
  return arena_copy(arena, &transfer, sizeof transfer, error);
}

void
vertex_transfer_interpolate(const struct vertex_transfer *transfer, const double *coarse,
                            double *fine)
{
  const struct cell_list *cells = &transfer->coarse->mesh->cells;
  for (size_t cell = 0; cell < cells->count; cell++) {
    const uint32_t *corners = cell_corners(cells, cell);
    for (const struct cell_vertex *point = transfer->list + transfer->first[cell];
         point < transfer->list + transfer->first[cell + 1]; point++) {
      double sum = 0.0;
      double low = HUGE_VAL;
      double high = -HUGE_VAL;
      for (size_t i = 0; i <= cells->dimensions; i++) {
        const double value = coarse[corners[point->corners[i]]];
        sum += point->weights[i] * value;
        low = real_min(low, value);
        high = real_max(high, value);
      }
      fine[point->vertex] = clamp(sum, low, high); /* against rounding */
    }
  }
}

void
gathered_to_means(struct gathered *corners, size_t count)
{
  double own = 0.0;
  double weight = 0.0;
  for (size_t i = 0; i < count; i++) {
    own += corners[i].own;
    weight += corners[i].weight;
  }
  double spare = 0.0;
  double passed = 0.0;
  for (struct gathered *corner = corners; corner < corners + count; corner++) {
    corner->mean = corner->weight > 0.0 ? corner->mean / corner->weight : 0.0;
    corner->weight *= own / weight;
    const double excess = real_max(corner->weight - corner->own, 0.0);
    spare += excess;
    passed += excess * corner->mean;
  }
  for (struct gathered *corner = corners; spare > 0.0 && corner < corners + count; corner++)
    if (corner->weight < corner->own)
      corner->mean += (1.0 - corner->weight / corner->own) * (passed / spare - corner->mean);
}

void
vertex_transfer_average(const struct vertex_transfer *transfer, const double *fine, double *coarse)
{
  const struct cell_list *cells = &transfer->coarse->mesh->cells;
  memset(coarse, 0, cells->vertex_count * sizeof *coarse);
  for (size_t cell = 0; cell < cells->count; cell++) {
    const size_t count = cell_corner_count(cells, cell);
    struct gathered corners[MAX_CELL_CORNERS];
    for (size_t i = 0; i < count; i++)
      corners[i] =
          (struct gathered){.own = transfer->corner_volumes[cells->first_corner[cell] + i]};
    for (const struct cell_vertex *point = transfer->list + transfer->first[cell];
         point < transfer->list + transfer->first[cell + 1]; point++)
      for (size_t i = 0; i <= cells->dimensions; i++) {
        const double weight = point->volume * point->weights[i];
        corners[point->corners[i]].weight += weight;
        corners[point->corners[i]].mean += weight * fine[point->vertex];
      }
    gathered_to_means(corners, count);
    for (size_t i = 0; i < count; i++)
      coarse[cell_corners(cells, cell)[i]] += corners[i].own * corners[i].mean;
  }
  for (size_t vertex = 0; vertex < cells->vertex_count; vertex++)
    coarse[vertex] /= transfer->coarse->volume[vertex];
}
