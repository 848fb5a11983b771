#include "domain/tile.h"

/* Of a tile: how far inside its rim a point lies. A mesh's vertices are rounded in its file. */
#define GRID_INSET 1e-9
#define FACET_INSET 1e-5

size_t
tile_count(const struct space *space, size_t side)
{
  if (space->mesh)
    return space->mesh->sides[side].facet_count;
  return space->walls->of_side[side] ? grid_cells(space->grid, axis_along_wall(side / 2, 0)) *
                                           grid_cells(space->grid, axis_along_wall(side / 2, 1))
                                     : 0;
}

static void
position_on_grid(const struct tile *tile, const double along[2], double *position)
{
  const struct grid *grid = tile->space->grid;
  position[tile->side / 2] = grid_side_coordinate(grid, tile->side);
  for (size_t d = 0; d < 2; d++) {
    const double *ends = &grid->coordinates[tile->axis[d]][tile->cell[d]];
    const double fraction = clamp(along[d], GRID_INSET, 1.0 - GRID_INSET);
    position[tile->axis[d]] = d < tile->dimensions ? ends[0] + fraction * (ends[1] - ends[0]) : 0.0;
  }
}

static struct wall_corner
corner_on_grid(const struct tile *tile, size_t corner)
{
  const struct space *space = tile->space;
  const struct grid *grid = space->grid;
  const size_t normal = tile->side / 2;
  const size_t layer = tile->side % 2 ? grid->points[normal] - 1 : 0;
  struct wall_corner result = {.vertex = layer * grid->stride[normal],
                               .area = grid_metric(grid, normal, grid->coordinates[normal][layer])};
  size_t node = 0;
  size_t site = 0;
  for (size_t d = tile->dimensions; d--;) {
    const size_t index = tile->cell[d] + bit_of(corner, d);
    result.vertex += index * grid->stride[tile->axis[d]];
    result.area *= 0.5 * grid_extent(grid, tile->axis[d], tile->cell[d]);
    node = node * grid->points[tile->axis[d]] + index;
    site = site * grid_cells(grid, tile->axis[d]) + tile->cell[d];
  }
  result.node = space->first_wall_node[tile->side] + node;
  result.point = space->first_wall_point[tile->side] + (space->placement == AT_VERTICES ? node
                                                        : space->placement == IN_CELLS
                                                            ? site
                                                            : site * tile->corner_count + corner);
  return result;
}

static void
fill_from_grid(struct tile *tile, size_t index)
{
  for (size_t d = 0; d < 2; d++)
    tile->axis[d] = axis_along_wall(tile->side / 2, d);
  const size_t row = grid_cells(tile->space->grid, tile->axis[0]);
  tile->cell[0] = index % row;
  tile->cell[1] = index / row;
  tile->corner_count = two_to(tile->dimensions);
  position_on_grid(tile, (const double[2]){0.5, 0.5}, tile->centre);
  for (size_t i = 0; i < tile->corner_count; i++)
    tile->corners[i] = corner_on_grid(tile, i);
}

static void
fill_from_facet(struct tile *tile)
{
  const struct space *space = tile->space;
  const struct facet *facet = &space->mesh->facets[tile->index];
  const double(*vertices)[MOST_AXES] = space->mesh->cells.vertices;
  tile->corner_count = facet->corner_count;
  double area = 0.0;
  for (size_t p = facet_split(space->mesh, facet, tile->pieces); p--;)
    for (size_t i = 0; i < tile->pieces[p].corner_count; i++) {
      tile->corners[tile->pieces[p].corners[i]].area += tile->pieces[p].areas[i];
      area += tile->pieces[p].areas[i];
    }
  const double *origin = vertices[facet->vertices[0]];
  for (size_t i = 0; i < facet->corner_count; i++) {
    struct wall_corner *corner = &tile->corners[i];
    corner->vertex = facet->vertices[i];
    corner->node = space->facet_nodes[facet->first_corner + i];
    corner->point = space->placement == AT_VERTICES ? corner->node
                    : space->placement == IN_CELLS  ? tile->index
                                                    : facet->first_corner + i;
    for (size_t axis = 0; axis < MOST_AXES; axis++)
      tile->centre[axis] += corner->area / area * (vertices[corner->vertex][axis] - origin[axis]);
  }
  add_into(tile->centre, origin, MOST_AXES);
  static const size_t round_square[4] = {0, 1, 3, 2};
  for (size_t i = 0; facet->corner_count == 4 && i < 4; i++)
    tile->ends[(tile->pieces[0].corners[0] + i) % 4] = round_square[i];
}

struct tile
tile_get(const struct space *space, size_t side, size_t index)
{
  struct tile tile = {space, side, fewer(space->shape->axes - 1, 2), .ends = {0, 1, 2, 3}};
  if (space->mesh) {
    tile.index = space->mesh->sides[side].first_facet + index;
    fill_from_facet(&tile);
  } else {
    tile.index = index;
    fill_from_grid(&tile, index);
  }
  return tile;
}

static void
locate_on_grid(const struct tile *tile, const double along[2], struct tile_point *point)
{
  const struct grid *grid = tile->space->grid;
  position_on_grid(tile, along, point->position);
  point->weight = grid_metric(grid, 0, point->position[0]);
  for (size_t i = 0; i < tile->corner_count; i++)
    point->shares[i] = 1.0;
  for (size_t d = 0; d < tile->dimensions; d++) {
    const double fraction =
        grid_fraction(grid, tile->axis[d], tile->cell[d], point->position[tile->axis[d]]);
    for (size_t i = 0; i < tile->corner_count; i++)
      point->shares[i] *= bit_of(i, d) ? fraction : 1.0 - fraction;
  }
}

/* Sets the shares and the weight. A quadrilateral's pieces meet along u = v. */
static void
share_facet(const struct tile *tile, double u, double v, struct tile_point *point)
{
  *point = (struct tile_point){.weight = 1.0};
  if (tile->corner_count == 4) {
    const struct facet_piece *piece = &tile->pieces[v > u];
    point->shares[piece->corners[0]] = 1.0 - greater(u, v);
    point->shares[piece->corners[v > u ? 1 : 2]] = lesser(u, v);
    point->shares[piece->corners[v > u ? 2 : 1]] = fabs(u - v);
    point->weight =
        u == v ? 0.5 * (tile->pieces[0].areas[0] + tile->pieces[1].areas[0]) : piece->areas[0];
    return;
  }
  point->shares[1] = u;
  point->shares[2] = tile->corner_count == 3 ? v : 0.0;
  point->shares[0] = 1.0 - u - point->shares[2];
  if (point->shares[0] == 0.0) /* half of what it stands for is past the third edge */
    point->weight = 0.5;
}

bool
tile_locate(const struct tile *tile, const double along[2], struct tile_point *point)
{
  const struct mesh *mesh = tile->space->mesh;
  if (!mesh) {
    locate_on_grid(tile, along, point);
    return true;
  }
  if (tile->corner_count == 3 && along[0] + along[1] > 1.0)
    return false;
  share_facet(tile, along[0], along[1], point);
  const double *origin = mesh->cells.vertices[tile->corners[0].vertex];
  for (size_t i = 0; i < tile->corner_count; i++) {
    const double *vertex = mesh->cells.vertices[tile->corners[i].vertex];
    point->shares[i] += FACET_INSET * (1.0 - (double)tile->corner_count * point->shares[i]);
    for (size_t axis = 0; axis < MOST_AXES; axis++)
      point->position[axis] += point->shares[i] * (vertex[axis] - origin[axis]);
  }
  add_into(point->position, origin, MOST_AXES);
  if (mesh->cells.axisymmetric)
    point->weight *= point->position[0];
  return true;
}
