#include "field/cell_points.h"

#include <string.h>

#include "base/vector_algebra.h"

#define PAST_THE_CELL 1.1 /* times its extent from the centre: where a neighbour is sought */

const struct cell_points *
cell_points_create(struct arena *arena, const struct geometry *geometry, molrad_error *error)
{
  const size_t count = geometry->cell_count;
  const struct cell_points cells = {
      geometry, arena_alloc(arena, count, sizeof *cells.volume, error),
      arena_alloc(arena, count, sizeof *cells.centres, error),
      arena_alloc(arena, count + 1, sizeof *cells.first_share, error),
      arena_alloc(arena,
                  geometry->mesh ? geometry->mesh->cells.first_corner[count]
                                 : count * geometry->max_cell_corners,
                  sizeof *cells.shares, error)};
  if (!cells.volume || !cells.centres || !cells.first_share || !cells.shares)
    return NULL;
  for (size_t cell = 0; cell < count; cell++) {
    cells.first_share[cell + 1] =
        cells.first_share[cell] +
        geometry_cell_shares(geometry, cell, cells.shares + cells.first_share[cell]);
    for (size_t i = cells.first_share[cell]; i < cells.first_share[cell + 1]; i++) {
      double position[MAX_AXES];
      geometry_vertex(geometry, cells.shares[i].vertex, position);
      cells.volume[cell] += cells.shares[i].volume;
      for (size_t axis = 0; axis < MAX_AXES; axis++)
        cells.centres[cell][axis] += cells.shares[i].volume * position[axis];
    }
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      cells.centres[cell][axis] /= cells.volume[cell];
  }
  return arena_copy(arena, &cells, sizeof cells, error);
}

void
average_to_vertices(const struct cell_points *cells, const double *values, double *means)
{
  const struct geometry *geometry = cells->geometry;
  memset(means, 0, geometry->vertex_count * sizeof *means);
  /* Summing differences keeps a uniform field exact. */
  for (size_t cell = 0; cell < geometry->cell_count; cell++)
    for (size_t i = cells->first_share[cell]; i < cells->first_share[cell + 1]; i++)
      means[cells->shares[i].vertex] += cells->shares[i].volume * (values[cell] - values[0]);
  double min = values[0];
  for (size_t cell = 0; cell < geometry->cell_count; cell++)
    min = real_min(min, values[cell]);
  for (size_t vertex = 0; vertex < geometry->vertex_count; vertex++)
    means[vertex] = real_max(values[0] + means[vertex] / geometry->volume[vertex], min);
}

void
average_to_cells(const struct cell_points *cells, const double *values, double *means)
{
  for (size_t cell = 0; cell < cells->geometry->cell_count; cell++) {
    const double first = values[cells->shares[cells->first_share[cell]].vertex];
    double sum = 0.0;
    for (size_t i = cells->first_share[cell]; i < cells->first_share[cell + 1]; i++)
      sum += cells->shares[i].volume * (values[cells->shares[i].vertex] - first);
    means[cell] = first + sum / cells->volume[cell];
  }
}

bool
extend_to_unset_vertices(const struct geometry *geometry, double *values, molrad_error *error)
{
  struct arena work = {0};
  const struct cell_points *cells = cell_points_create(&work, geometry, error);
  double(*sums)[2] = cells ? arena_alloc(&work, geometry->vertex_count, sizeof *sums, error) : NULL;
  for (size_t cell = 0; sums && cell < geometry->cell_count; cell++) {
    const struct cell_share *first = cells->shares + cells->first_share[cell];
    const struct cell_share *end = cells->shares + cells->first_share[cell + 1];
    double own[2] = {0.0, 0.0};
    for (const struct cell_share *share = first; share < end; share++) {
      own[0] += values[share->vertex];
      own[1] += values[share->vertex] != 0.0;
    }
    for (const struct cell_share *share = first; share < end; share++)
      for (size_t k = 0; k < 2; k++)
        sums[share->vertex][k] += own[k];
  }
  for (size_t vertex = 0; sums && vertex < geometry->vertex_count; vertex++)
    if (values[vertex] == 0.0 && sums[vertex][1] > 0.0)
      values[vertex] = sums[vertex][0] / sums[vertex][1];
  arena_release(&work);
  return sums != NULL;
}

struct box
cell_bounds(const struct cell_points *cells, size_t cell)
{
  struct box box = EMPTY_BOX;
  for (size_t i = cells->first_share[cell]; i < cells->first_share[cell + 1]; i++) {
    double corner[MAX_AXES];
    geometry_vertex(cells->geometry, cells->shares[i].vertex, corner);
    box_include(&box, corner);
  }
  return box;
}

double
cell_width(const struct cell_points *cells, size_t cell)
{
  const struct box box = cell_bounds(cells, cell);
  return real_max(box.high[0] - box.low[0],
                  real_max(box.high[1] - box.low[1], box.high[2] - box.low[2]));
}

size_t
find_cell(const struct geometry *geometry, const double *position)
{
  if (geometry->mesh)
    return mesh_find_in_gas(geometry->search, position).index;
  size_t cell = 0;
  for (size_t axis = geometry->grid->axes; axis--;)
    cell =
        cell * grid_cells(geometry->grid, axis) + grid_locate(geometry->grid, axis, position[axis]);
  return cell;
}

size_t
cell_of_face(const struct geometry *geometry, size_t side, size_t face)
{
  return geometry->mesh
             ? geometry->mesh->boundary_faces[face].cell
             : find_cell(
                   geometry,
                   geometry_face(geometry, side, face - geometry->sides[side].first_face).centre);
}

size_t
cell_surroundings(const struct cell_points *cells, size_t cell, double (*beyond)[MAX_AXES])
{
  const double *centre = cells->centres[cell];
  const struct box box = cell_bounds(cells, cell);
  const size_t count = 2 * size_min(cells->geometry->shape->axes, MAX_AXES);
  for (size_t side = 0; side < count; side++) {
    const size_t axis = side / 2;
    memcpy(beyond[side], centre, sizeof beyond[side]);
    beyond[side][axis] += PAST_THE_CELL * ((side % 2 ? box.high : box.low)[axis] - centre[axis]);
  }
  return count;
}

void
cell_stencil_weigh(const double *const *centres, const double *position, struct stencil *stencil)
{
  const double *centre = centres[0];
  stencil->weight[0] = 1.0;
  /* The normal equations, by inverse square distance. The diagonal covers axes without neighbours.
   */
  double normal[MAX_AXES][MAX_AXES] = {{1e-9}, {0.0, 1e-9}, {0.0, 0.0, 1e-9}};
  double scaled[MAX_CORNERS][MAX_AXES] = {0};
  for (size_t i = 1; i < stencil->count; i++) {
    double offset[MAX_AXES];
    for (size_t a = 0; a < MAX_AXES; a++)
      offset[a] = centres[i][a] - centre[a];
    for (size_t a = 0; a < MAX_AXES; a++) {
      scaled[i][a] = offset[a] / inner_product(offset, offset);
      for (size_t b = 0; b < MAX_AXES; b++)
        normal[a][b] += scaled[i][a] * offset[b];
    }
  }
  for (size_t a = 0; a < MAX_AXES; a++) {
    double cofactors[MAX_AXES];
    cross_product(normal[(a + 1) % MAX_AXES], normal[(a + 2) % MAX_AXES], cofactors);
    for (size_t i = 1; i < stencil->count; i++) {
      const double weight = (position[a] - centre[a]) * inner_product(cofactors, scaled[i]) /
                            inner_product(cofactors, normal[a]);
      stencil->weight[i] += weight;
      stencil->weight[0] -= weight;
    }
  }
}

struct stencil
cell_stencil(const struct cell_points *cells, const double *position)
{
  struct stencil stencil = {1, .index = {find_cell(cells->geometry, position)}};
  const double *centres[MAX_CORNERS] = {cells->centres[stencil.index[0]]};
  double beyond[2 * MAX_AXES][MAX_AXES];
  const size_t count = cell_surroundings(cells, stencil.index[0], beyond);
  for (size_t i = 0; i < count; i++) {
    const size_t cell = stencil.index[stencil.count] = find_cell(cells->geometry, beyond[i]);
    centres[stencil.count] = cells->centres[cell];
    stencil.count += cell != stencil.index[0];
  }
  cell_stencil_weigh(centres, position, &stencil);
  return stencil;
}

/* The limiter of Barth and Jespersen (1989). */
double
cell_stencil_apply(const struct stencil *stencil, const double *values)
{
  const double own = values[stencil->index[0]];
  double below = 0.0;
  double above = 0.0;
  for (size_t i = 1; i < stencil->count; i++) {
    below = real_max(below, own - values[stencil->index[i]]);
    above = real_max(above, values[stencil->index[i]] - own);
  }
  const double limit = real_min(below, above);
  return own + clamp(stencil_apply(stencil, values) - own, -limit, limit);
}
