#include "problem/whole_face.h"

/* Of a face: how far inside its rim a point lies. A mesh's vertices are rounded in its file. */
#define GRID_INSET 1e-9
#define BOUNDARY_FACE_INSET 1e-5

size_t
whole_face_count(const struct space *space, size_t side)
{
  if (space->mesh)
    return space->mesh->sides[side].boundary_face_count;
  return space->walls->of_side[side] ? grid_cells(space->grid, axis_along_wall(side / 2, 0)) *
                                           grid_cells(space->grid, axis_along_wall(side / 2, 1))
                                     : 0;
}

static void
position_on_grid(const struct whole_face *whole_face, const double along[2], double *position)
{
  const struct grid *grid = whole_face->space->grid;
  position[whole_face->side / 2] = grid_side_coordinate(grid, whole_face->side);
  for (size_t d = 0; d < 2; d++) {
    const double *ends = &grid->coordinates[whole_face->axis[d]][whole_face->cell[d]];
    const double fraction = clamp(along[d], GRID_INSET, 1.0 - GRID_INSET);
    position[whole_face->axis[d]] =
        d < whole_face->dimensions ? ends[0] + fraction * (ends[1] - ends[0]) : 0.0;
  }
}

static struct wall_corner
corner_on_grid(const struct whole_face *whole_face, size_t corner)
{
  const struct space *space = whole_face->space;
  const struct grid *grid = space->grid;
  const size_t normal = whole_face->side / 2;
  const size_t layer = whole_face->side % 2 ? grid->points[normal] - 1 : 0;
  struct wall_corner result = {.vertex = layer * grid->stride[normal],
                               .area = grid_metric(grid, normal, grid->coordinates[normal][layer])};
  size_t node = 0;
  size_t site = 0;
  for (size_t d = whole_face->dimensions; d--;) {
    const size_t index = whole_face->cell[d] + bit_of(corner, d);
    result.vertex += index * grid->stride[whole_face->axis[d]];
    result.area *= 0.5 * grid_extent(grid, whole_face->axis[d], whole_face->cell[d]);
    node = node * grid->points[whole_face->axis[d]] + index;
    site = site * grid_cells(grid, whole_face->axis[d]) + whole_face->cell[d];
  }
  result.node = space->first_wall_node[whole_face->side] + node;
  result.point = space->first_wall_point[whole_face->side] +
                 (space->placement == AT_VERTICES ? node
                  : space->placement == IN_CELLS  ? site
                                                  : site * whole_face->corner_count + corner);
  return result;
}

static void
fill_from_grid(struct whole_face *whole_face, size_t index)
{
  for (size_t d = 0; d < 2; d++)
    whole_face->axis[d] = axis_along_wall(whole_face->side / 2, d);
  const size_t row = grid_cells(whole_face->space->grid, whole_face->axis[0]);
  whole_face->cell[0] = index % row;
  whole_face->cell[1] = index / row;
  whole_face->corner_count = two_to(whole_face->dimensions);
  position_on_grid(whole_face, (const double[2]){0.5, 0.5}, whole_face->centre);
  for (size_t i = 0; i < whole_face->corner_count; i++)
    whole_face->corners[i] = corner_on_grid(whole_face, i);
}

static void
fill_from_boundary_face(struct whole_face *whole_face)
{
  const struct space *space = whole_face->space;
  const struct boundary_face *boundary_face = &space->mesh->boundary_faces[whole_face->index];
  const double(*vertices)[MAX_AXES] = space->mesh->cells.vertices;
  whole_face->corner_count = boundary_face->corner_count;
  double area = 0.0;
  for (size_t p = boundary_face_split(space->mesh, boundary_face, whole_face->pieces); p--;)
    for (size_t i = 0; i < whole_face->pieces[p].corner_count; i++) {
      whole_face->corners[whole_face->pieces[p].corners[i]].area += whole_face->pieces[p].areas[i];
      area += whole_face->pieces[p].areas[i];
    }
  const double *origin = vertices[boundary_face->vertices[0]];
  for (size_t i = 0; i < boundary_face->corner_count; i++) {
    struct wall_corner *corner = &whole_face->corners[i];
    corner->vertex = boundary_face->vertices[i];
    corner->node = space->boundary_face_nodes[boundary_face->first_corner + i];
    corner->point = space->placement == AT_VERTICES ? corner->node
                    : space->placement == IN_CELLS  ? whole_face->index
                                                    : boundary_face->first_corner + i;
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      whole_face->centre[axis] +=
          corner->area / area * (vertices[corner->vertex][axis] - origin[axis]);
  }
  add_into(whole_face->centre, origin, MAX_AXES);
  static const size_t round_square[4] = {0, 1, 3, 2};
  for (size_t i = 0; boundary_face->corner_count == 4 && i < 4; i++)
    whole_face->ends[(whole_face->pieces[0].corners[0] + i) % 4] = round_square[i];
}

struct whole_face
whole_face_get(const struct space *space, size_t side, size_t index)
{
  struct whole_face whole_face = {space, side, size_min(space->shape->axes - 1, 2),
                                  .ends = {0, 1, 2, 3}};
  if (space->mesh) {
    whole_face.index = space->mesh->sides[side].first_boundary_face + index;
    fill_from_boundary_face(&whole_face);
  } else {
    whole_face.index = index;
    fill_from_grid(&whole_face, index);
  }
  return whole_face;
}

static void
locate_on_grid(const struct whole_face *whole_face, const double along[2], struct face_point *point)
{
  const struct grid *grid = whole_face->space->grid;
  position_on_grid(whole_face, along, point->position);
  point->weight = grid_metric(grid, 0, point->position[0]);
  for (size_t i = 0; i < whole_face->corner_count; i++)
    point->shares[i] = 1.0;
  for (size_t d = 0; d < whole_face->dimensions; d++) {
    const double fraction = grid_fraction(grid, whole_face->axis[d], whole_face->cell[d],
                                          point->position[whole_face->axis[d]]);
    for (size_t i = 0; i < whole_face->corner_count; i++)
      point->shares[i] *= bit_of(i, d) ? fraction : 1.0 - fraction;
  }
}

/* Sets the shares and the weight. A quadrilateral's pieces meet along u = v. */
static void
share_boundary_face(const struct whole_face *whole_face, double u, double v,
                    struct face_point *point)
{
  *point = (struct face_point){.weight = 1.0};
  if (whole_face->corner_count == 4) {
    const struct boundary_face_piece *piece = &whole_face->pieces[v > u];
    point->shares[piece->corners[0]] = 1.0 - real_max(u, v);
    point->shares[piece->corners[v > u ? 1 : 2]] = real_min(u, v);
    point->shares[piece->corners[v > u ? 2 : 1]] = fabs(u - v);
    point->weight = u == v ? 0.5 * (whole_face->pieces[0].areas[0] + whole_face->pieces[1].areas[0])
                           : piece->areas[0];
    return;
  }
  point->shares[1] = u;
  point->shares[2] = whole_face->corner_count == 3 ? v : 0.0;
  point->shares[0] = 1.0 - u - point->shares[2];
  if (point->shares[0] == 0.0) /* half of what it stands for is past the third edge */
    point->weight = 0.5;
}

bool
whole_face_locate(const struct whole_face *whole_face, const double along[2],
                  struct face_point *point)
{
  const struct mesh *mesh = whole_face->space->mesh;
  if (!mesh) {
    locate_on_grid(whole_face, along, point);
    return true;
  }
  if (whole_face->corner_count == 3 && along[0] + along[1] > 1.0)
    return false;
  share_boundary_face(whole_face, along[0], along[1], point);
  const double *origin = mesh->cells.vertices[whole_face->corners[0].vertex];
  for (size_t i = 0; i < whole_face->corner_count; i++) {
    const double *vertex = mesh->cells.vertices[whole_face->corners[i].vertex];
    point->shares[i] +=
        BOUNDARY_FACE_INSET * (1.0 - (double)whole_face->corner_count * point->shares[i]);
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      point->position[axis] += point->shares[i] * (vertex[axis] - origin[axis]);
  }
  add_into(point->position, origin, MAX_AXES);
  if (mesh->cells.axisymmetric)
    point->weight *= point->position[0];
  return true;
}
