#include "rte/rays/region.h"

#include <gsl/gsl_interp.h>

#include "problem/patch_search.h"

struct weighted_part {
  const double *corners[MAX_SIMPLEX_CORNERS];
  double weights[MAX_SIMPLEX_CORNERS];
};

static void
include_vertex(const struct space *space, size_t vertex, struct box *box)
{
  double position[MAX_AXES];
  geometry_vertex(space->geometry, vertex, position);
  box_include(box, position);
}

static bool
reserve_panels(struct arena *arena, size_t count, struct region *region, molrad_error *error)
{
  region->panels = arena_alloc(arena, count, sizeof(const struct panel *), error);
  region->cumulative = arena_alloc(arena, count + 1, sizeof *region->cumulative, error);
  return region->panels && region->cumulative;
}

static void
add_panel(const struct panel *panel, struct region *region)
{
  const struct cell_list *cells = &region->boundary->mesh->cells;
  double area[MAX_AXES];
  cross_product(panel->spans[0], panel->spans[1], area);
  const double measure = cells->dimensions == 3
                             ? 0.5 * sqrt(inner_product(area, area))
                             : sqrt(inner_product(panel->spans[0], panel->spans[0]));
  const double turn = M_PI * (2.0 * panel->corner[0] + panel->spans[0][0]);
  region->extent += cells->axisymmetric ? turn * measure : measure;
  region->panels[region->count++] = panel;
  region->cumulative[region->count] = region->extent;
}

/* Panels come in the tree's order, so that draws that are spread evenly give points that are. */
static bool
list_panels(struct arena *arena, size_t wall, struct region *region, molrad_error *error)
{
  const struct space *space = region->space;
  const struct mesh_boundary *boundary = region->boundary;
  bool *is_on_wall =
      arena_alloc(arena, space->geometry->mesh->boundary_face_count, sizeof *is_on_wall, error);
  if (!is_on_wall || !reserve_panels(arena, boundary->panel_count, region, error))
    return false;
  for (const struct wall_face *f = space->faces; f < space->faces + space->face_count; f++)
    is_on_wall[f->boundary_face] |= f->wall == wall;
  for (size_t i = 0; i < boundary->panel_count; i++) {
    const struct panel *panel = &boundary->panels[boundary->tree.items[i]];
    if (is_on_wall[panel->boundary_face])
      add_panel(panel, region);
  }
  return true;
}

static void
include_face(const struct wall_face *face, struct region *region)
{
  const struct space *space = region->space;
  for (size_t i = 0; i < face->corner_count; i++)
    include_vertex(space, space->corners[face->first_corner + i].vertex, &region->box);
  region->extent += face->area;
}

/* A patch may be much smaller than the faces that it lies on. */
static void
narrow_to_patch(size_t wall, struct region *region)
{
  const struct walls *walls = region->space->walls;
  const struct box *patch = &walls->patch_boxes[patch_leaf_count(walls) + wall];
  struct box *box = &region->box;
  for (size_t axis = 0; axis < walls->axes; axis++)
    if (axis != region->side / 2) {
      box->low[axis] = clamp(patch->low[axis], box->low[axis], box->high[axis]);
      box->high[axis] = clamp(patch->high[axis], box->low[axis], box->high[axis]);
    }
}

bool
region_of_wall(struct arena *arena, const struct scene *scene, size_t wall, struct region *region,
               molrad_error *error)
{
  const struct space *space = scene->space;
  *region = (struct region){space, scene->boundary, .box = EMPTY_BOX,
                            .side = space->walls->list[wall].side};
  if (space->geometry->mesh)
    return list_panels(arena, wall, region, error);
  for (const struct wall_face *f = space->faces; f < space->faces + space->face_count; f++)
    if (f->wall == wall)
      include_face(f, region);
  if (space->walls->list[wall].parent && region->extent > 0.0)
    narrow_to_patch(wall, region);
  return true;
}

bool
region_of_face(struct arena *arena, const struct scene *scene, size_t face, struct region *region,
               molrad_error *error)
{
  const struct space *space = scene->space;
  const struct wall_face *own = &space->faces[face];
  *region = (struct region){space, scene->boundary, .box = EMPTY_BOX,
                            .side = space->walls->list[own->wall].side};
  if (!scene->boundary) {
    include_face(own, region);
    return true;
  }
  if (!reserve_panels(arena, 2, region, error))
    return false;
  for (size_t i = 0; i < scene->boundary->panel_count; i++)
    if (scene->boundary->panels[i].boundary_face == own->boundary_face)
      add_panel(&scene->boundary->panels[i], region);
  return true;
}

static bool
is_among(const struct stencil *vertices, size_t vertex)
{
  bool found = false;
  for (size_t i = 0; i < vertices->count; i++)
    found |= vertices->index[i] == vertex;
  return found;
}

static double
part_measure(const struct weighted_part *part, size_t dimensions)
{
  double edges[3][MAX_AXES] = {[2] = {0.0, 0.0, 1.0}};
  double area[MAX_AXES];
  for (size_t i = 0; i < dimensions; i++)
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      edges[i][axis] = part->corners[i + 1][axis] - part->corners[0][axis];
  cross_product(edges[0], edges[1], area);
  return inner_product(area, edges[2]) / (dimensions == 3 ? 6.0 : 2.0);
}

/* Of the weight over the part; about an axis, times 2πr, which is linear too. */
static double
mean_weight(const struct weighted_part *part, const struct cell_list *cells)
{
  double weights = 0.0;
  double radii = 0.0;
  double products = 0.0;
  for (size_t i = 0; i <= cells->dimensions; i++) {
    weights += part->weights[i];
    radii += part->corners[i][0];
    products += part->weights[i] * part->corners[i][0];
  }
  return cells->axisymmetric ? M_PI / 6.0 * (weights * radii + products)
                             : weights / (double)(cells->dimensions + 1);
}

static bool
add_parts(struct arena *arena, size_t cell, const struct stencil *vertices, struct region *region,
          molrad_error *error)
{
  const struct cell_list *cells = &region->space->geometry->mesh->cells;
  struct simplex_part parts[MAX_SIMPLICES];
  for (size_t i = cell_split(cells, cell, parts); i--;) {
    struct weighted_part part = {{cells->vertices[0]}, {0.0}};
    for (size_t corner = 0; corner <= cells->dimensions; corner++) {
      const uint32_t vertex = cell_corners(cells, cell)[parts[i].corners[corner]];
      part.corners[corner] = cells->vertices[vertex];
      part.weights[corner] = region->space->in_cells || is_among(vertices, vertex);
    }
    const double integral = part_measure(&part, cells->dimensions) * mean_weight(&part, cells);
    if (!(integral > 0.0))
      continue;
    if (!(region->parts = arena_grow(arena, region->parts, region->count, sizeof part, error)) ||
        !(region->cumulative =
              arena_grow(arena, region->cumulative, region->count + 1, sizeof(double), error)))
      return false;
    region->parts[region->count++] = part;
    region->cumulative[region->count] = region->extent += integral;
  }
  return true;
}

static bool
list_parts(struct arena *arena, const struct stencil *vertices, struct region *region,
           molrad_error *error)
{
  const struct cell_list *cells = &region->space->geometry->mesh->cells;
  if (!(region->cumulative = arena_grow(arena, NULL, 0, sizeof(double), error)))
    return false;
  region->cumulative[0] = 0.0;
  if (region->space->in_cells)
    return add_parts(arena, vertices->index[0], vertices, region, error);
  for (size_t cell = 0; cell < cells->count; cell++) {
    bool touches = false;
    for (size_t i = 0; i < cell_corner_count(cells, cell); i++)
      touches |= is_among(vertices, cell_corners(cells, cell)[i]);
    if (touches && !add_parts(arena, cell, vertices, region, error))
      return false;
  }
  return true;
}

bool
region_of_vertices(struct arena *arena, const struct scene *scene, const struct stencil *vertices,
                   struct region *region, molrad_error *error)
{
  const struct space *space = scene->space;
  *region = (struct region){space, scene->boundary, .full = EMPTY_BOX};
  if (space->geometry->mesh)
    return list_parts(arena, vertices, region, error);
  for (size_t i = 0; i < vertices->count; i++) {
    include_vertex(space, vertices->index[i], &region->full);
    region->extent += space->geometry->volume[vertices->index[i]];
  }
  const struct grid *grid = space->geometry->grid;
  for (size_t axis = 0; axis < grid->axes; axis++) {
    const size_t cell =
        grid_locate(grid, axis, 0.5 * (region->full.low[axis] + region->full.high[axis]));
    region->box.low[axis] = grid->coordinates[axis][cell ? cell - 1 : 0];
    region->box.high[axis] = grid->coordinates[axis][size_min(cell + 2, grid->points[axis] - 1)];
  }
  return true;
}

/* Between two radii, evenly by area. */
static double
draw_radius(double a, double b, double draw)
{
  return sqrt(a * a + draw * (b * b - a * a));
}

/* A point of the box, evenly by volume or area. Returns the box's extent. */
static double
draw_in_box(const struct grid *grid, const struct box *box, const double *draws,
            double *coordinates)
{
  double extent = 1.0;
  for (size_t axis = 0; axis < grid->axes; axis++) {
    const double a = box->low[axis];
    const double b = box->high[axis];
    coordinates[axis] =
        grid->cylindrical && axis == 0 ? draw_radius(a, b, draws[axis]) : a + draws[axis] * (b - a);
    extent *= grid_metric(grid, axis, 0.5 * (a + b)) * (a < b ? b - a : 1.0);
  }
  return extent;
}

/* The weight at the point that draw_in_box makes of the draws. */
static double
taper(const struct grid *grid, const struct region *region, const double *draws)
{
  double weight = 1.0;
  for (size_t axis = 0; axis < grid->axes; axis++) {
    const double power = grid->cylindrical && axis == 0 ? 2.0 : 1.0;
    const double low = pow(region->box.low[axis], power);
    const double span = pow(region->box.high[axis], power) - low;
    const double rise = (pow(region->full.low[axis], power) - low) / span;
    const double fall = (pow(region->full.high[axis], power) - low) / span;
    weight *= draws[axis] < rise   ? draws[axis] / rise
              : draws[axis] > fall ? (1.0 - draws[axis]) / (1.0 - fall)
                                   : 1.0;
  }
  return weight;
}

/* Picks a panel or part, and leaves in the draw how far through its share it fell. */
static size_t
pick(const struct region *region, double *draw)
{
  const double place = *draw * region->extent;
  const size_t i = gsl_interp_bsearch(region->cumulative, place, 0, region->count);
  *draw = (place - region->cumulative[i]) / (region->cumulative[i + 1] - region->cumulative[i]);
  return i;
}

double
region_draw_on_wall(const struct region *region, const double *draws, struct hit *point)
{
  const struct geometry *geometry = region->space->geometry;
  if (geometry->grid) {
    double coordinates[MAX_AXES] = {0};
    const double area = draw_in_box(geometry->grid, &region->box, draws, coordinates);
    const struct vector place = vector_at(geometry->grid->cylindrical, coordinates);
    *point = grid_wall_point(geometry->grid, region->side, &place);
    return area;
  }
  double shares[2] = {draws[0], 0.0};
  const struct panel *panel = region->panels[pick(region, &shares[0])];
  if (geometry->mesh->cells.dimensions == 3) {
    const double root = sqrt(shares[0]);
    shares[0] = root * draws[1];
    shares[1] = root - shares[0];
  } else if (geometry->mesh->cells.axisymmetric) {
    const double from = panel->corner[0];
    const double to = from + panel->spans[0][0];
    shares[0] *= (from + to) / real_max(from + draw_radius(from, to, shares[0]), 1e-300);
  }
  *point = panel_point(region->boundary, panel, shares);
  return region->extent;
}

double
region_draw_in_gas(const struct region *region, const double *draws, struct vector *point)
{
  const struct geometry *geometry = region->space->geometry;
  double coordinates[MAX_AXES] = {0};
  if (geometry->grid) {
    const double volume = draw_in_box(geometry->grid, &region->box, draws, coordinates);
    *point = vector_at(geometry->grid->cylindrical, coordinates);
    return volume / region->extent * taper(geometry->grid, region, draws);
  }
  const struct cell_list *cells = &geometry->mesh->cells;
  double own[MAX_AXES] = {draws[0], draws[1], draws[2]};
  const struct weighted_part *part = &region->parts[pick(region, &own[0])];
  double left = 1.0;
  double weight = 0.0;
  for (size_t i = 0; i <= cells->dimensions; i++) {
    const size_t remaining = cells->dimensions - i;
    const double share = remaining ? left * (1.0 - pow(own[i], 1.0 / (double)remaining)) : left;
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      coordinates[axis] += share * part->corners[i][axis];
    weight += share * part->weights[i];
    left -= share;
  }
  *point = vector_at(cells->axisymmetric, coordinates);
  return weight * (cells->axisymmetric ? 2.0 * M_PI * coordinates[0] : 1.0) /
         mean_weight(part, cells);
}
