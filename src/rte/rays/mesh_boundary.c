/* Three rules make the boundary watertight. A panel stops only rays that leave the gas through it,
 * so a baffle's two faces never compete. Panels overlap by more than rounding, so no edge has a
 * gap. And every ray starts strictly inside a cell. */
#include "rte/rays/mesh_boundary.h"

#include <string.h>

#include "rte/rays/cone.h"

#define OVERLAP 1e-9     /* of a panel's size */
#define WALL_OFFSET 1e-7 /* of the way to the middle of the cell */

enum { PANELS_IN_LEAF = 3 };

static void
find_middle(const struct cell_list *cells, size_t cell, const uint8_t *corners, size_t count,
            double middle[MAX_AXES])
{
  memset(middle, 0, MAX_AXES * sizeof *middle);
  for (size_t i = 0; i < count; i++)
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      middle[axis] += cells->vertices[cell_corners(cells, cell)[corners[i]]][axis] / (double)count;
}

/* The middle of the cell's part that has these vertices. A whole cell need not be convex. */
static void
find_inside(const struct cell_list *cells, size_t cell, const uint32_t *vertices, size_t count,
            double inside[MAX_AXES])
{
  struct simplex_part parts[MAX_SIMPLICES];
  size_t part = cell_split(cells, cell, parts);
  for (size_t shared = 0; shared < count && part--;) {
    shared = 0;
    for (size_t corner = 0; corner <= cells->dimensions; corner++)
      for (size_t i = 0; i < count; i++)
        shared += cell_corners(cells, cell)[parts[part].corners[corner]] == vertices[i];
    find_middle(cells, cell, parts[part].corners, cells->dimensions + 1, inside);
  }
}

/* A polyhedron's parts may be flat or reach outside it, so this steps in from the panel's middle,
 * by little against the panel's width and the cell's depth. */
static void
find_point_before(const struct cell_list *cells, size_t cell, struct panel *panel)
{
  double depth = 0.0;
  for (size_t i = 0; i < cell_corner_count(cells, cell); i++)
    depth = real_max(
        depth, inner_product(panel->normal, panel->corner) -
                   inner_product(panel->normal, cells->vertices[cell_corners(cells, cell)[i]]));
  double area[MAX_AXES];
  cross_product(panel->spans[0], panel->spans[1], area);
  depth = 0.1 * real_min(depth, sqrt(fabs(inner_product(area, panel->normal))));
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    panel->inside[axis] = panel->corner[axis] +
                          (panel->spans[0][axis] + panel->spans[1][axis]) / 3.0 -
                          depth * panel->normal[axis];
}

/* False for a piece without area, such as half of a collapsed quadrilateral. */
static bool
make_panel(const struct mesh *mesh, size_t index, const struct face_piece *piece,
           struct panel *panel)
{
  const struct cell_list *cells = &mesh->cells;
  const struct boundary_face *face = &mesh->boundary_faces[index];
  uint32_t vertices[3] = {0};
  *panel = (struct panel){.boundary_face = (uint32_t)index, .side = face->side};
  for (size_t i = 0; i < piece->corner_count; i++)
    vertices[i] = face->vertices[piece->corners[i]];
  memcpy(panel->corner, cells->vertices[vertices[0]], sizeof panel->corner);
  for (size_t i = 1; i < piece->corner_count; i++)
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      panel->spans[i - 1][axis] = cells->vertices[vertices[i]][axis] - panel->corner[axis];
  cross_product(panel->spans[0],
                cells->dimensions == 3 ? panel->spans[1] : (const double[]){0.0, 0.0, 1.0},
                panel->normal);
  const double length = sqrt(inner_product(panel->normal, panel->normal));
  for (size_t axis = 0; length > 0.0 && axis < MAX_AXES; axis++)
    panel->normal[axis] /= length;
  if (cells->types[face->cell] == ELEMENT_POLYHEDRON)
    find_point_before(cells, face->cell, panel);
  else
    find_inside(cells, face->cell, vertices, piece->corner_count, panel->inside);
  return length > 0.0;
}

static struct box
bound_panel(const void *owner, size_t index)
{
  const struct mesh_boundary *boundary = owner;
  const struct panel *panel = &boundary->panels[index];
  const double margin = 2.0 * OVERLAP * boundary->length;
  struct box box;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    const double a = panel->spans[0][axis];
    const double b = panel->spans[1][axis];
    box.low[axis] = panel->corner[axis] + real_min(real_min(a, b), 0.0) - margin;
    box.high[axis] = panel->corner[axis] + real_max(real_max(a, b), 0.0) + margin;
  }
  return box;
}

const struct mesh_boundary *
mesh_boundary_create(struct arena *arena, const struct mesh *mesh, const struct mesh_search *search,
                     molrad_error *error)
{
  struct mesh_boundary *boundary = arena_alloc(arena, 1, sizeof *boundary, error);
  struct panel *panels = arena_alloc(arena, 2 * mesh->boundary_face_count, sizeof *panels, error);
  if (!boundary || !panels)
    return NULL;
  *boundary = (struct mesh_boundary){mesh, search, .panels = panels, .length = mesh_length(mesh)};
  for (size_t face = 0; face < mesh->boundary_face_count; face++) {
    struct face_piece pieces[2];
    for (size_t i = boundary_face_split(mesh, &mesh->boundary_faces[face], pieces); i--;)
      boundary->panel_count += make_panel(mesh, face, &pieces[i], &panels[boundary->panel_count]);
  }
  const struct boxed_items items = {boundary, bound_panel, 0, boundary->panel_count,
                                    PANELS_IN_LEAF};
  return box_tree_build(arena, &items, &boundary->tree, error) ? boundary : NULL;
}

struct hit
panel_point(const struct mesh_boundary *boundary, const struct panel *panel, const double shares[2])
{
  const double first = clamp(shares[0], 0.0, 1.0);
  const double second = clamp(shares[1], 0.0, 1.0 - first);
  struct hit hit = {.side = panel->side, .boundary_face = panel->boundary_face};
  double start[MAX_AXES], inward[MAX_AXES];
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    hit.coordinates[axis] =
        panel->corner[axis] + first * panel->spans[0][axis] + second * panel->spans[1][axis];
    start[axis] =
        hit.coordinates[axis] + WALL_OFFSET * (panel->inside[axis] - hit.coordinates[axis]);
    inward[axis] = -panel->normal[axis];
  }
  const bool axisymmetric = boundary->mesh->cells.axisymmetric;
  hit.normal = (struct ray){vector_at(axisymmetric, start), vector_at(axisymmetric, inward)};
  return hit;
}

/* Of the point's projection on the panel's plane or line. */
static void
find_shares(const struct panel *panel, const double *coordinates, double shares[2])
{
  const double *a = panel->spans[0];
  const double *b = panel->spans[1];
  const double offset[] = {coordinates[0] - panel->corner[0], coordinates[1] - panel->corner[1],
                           coordinates[2] - panel->corner[2]};
  double across_a[MAX_AXES], across_b[MAX_AXES];
  cross_product(panel->normal, a, across_a);
  cross_product(b, panel->normal, across_b);
  const double area = inner_product(across_a, b);
  shares[0] = area > 0.0 ? inner_product(offset, across_b) / area
                         : inner_product(offset, a) / inner_product(a, a);
  shares[1] = area > 0.0 ? inner_product(offset, across_a) / area : 0.0;
}

struct hit
mesh_boundary_face_point(const struct mesh_boundary *boundary, size_t face,
                         const double *coordinates)
{
  size_t first = 0;
  for (size_t last = boundary->panel_count - 1; first < last;) {
    const size_t middle = (first + last) / 2;
    if (boundary->panels[middle].boundary_face < face)
      first = middle + 1;
    else
      last = middle;
  }
  const struct panel *panel = &boundary->panels[first];
  double shares[2];
  find_shares(panel, coordinates, shares);
  const bool is_beside = real_min(shares[0], shares[1]) < -OVERLAP;
  if (is_beside && first + 1 < boundary->panel_count && panel[1].boundary_face == face) {
    double others[2];
    find_shares(&panel[1], coordinates, others);
    if (real_min(others[0], others[1]) > real_min(shares[0], shares[1]))
      return panel_point(boundary, &panel[1], others);
  }
  return panel_point(boundary, panel, shares);
}

struct hit
mesh_wall_point(const struct mesh_boundary *boundary, size_t side, const double *coordinates)
{
  const struct mesh_point nearest = mesh_find_on_wall(boundary->search, side, coordinates);
  return mesh_boundary_face_point(boundary, nearest.index, nearest.position);
}

struct vector
mesh_ray_origin(const struct mesh_boundary *boundary, const double *coordinates)
{
  const struct cell_list *cells = &boundary->mesh->cells;
  struct mesh_point point = mesh_find_in_gas(boundary->search, coordinates);
  if (cells->types[point.index] == ELEMENT_POLYHEDRON) {
    const struct mesh_point wall = mesh_find_on_wall(boundary->search, ANY_SIDE, point.position);
    return wall.distance > OVERLAP * boundary->length
               ? vector_at(false, point.position)
               : mesh_boundary_face_point(boundary, wall.index, wall.position).normal.origin;
  }
  uint32_t vertices[MAX_SIMPLEX_CORNERS] = {0};
  double inside[MAX_AXES] = {0};
  for (size_t i = 0; i < point.count; i++)
    vertices[i] = cell_corners(cells, point.index)[point.corners[i]];
  find_inside(cells, point.index, vertices, point.count, inside);
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    point.position[axis] += WALL_OFFSET * (inside[axis] - point.position[axis]);
  return vector_at(cells->axisymmetric, point.position);
}

/* A ray's traversal of the bounding volume hierarchy. */
struct ray_query {
  const double *p, *d;                /* its origin and direction */
  double inverse_direction[MAX_AXES]; /* 1/d */
  double squared_radius[3];           /* as a polynomial in the distance */
  double closest;                     /* the distance at which it is nearest to the axis */
  double tolerance;                   /* m */
  double sense;                       /* 1 for panels that it leaves the gas through, or -1 */

  double distance; /* to the nearest panel so far */
  const struct panel *panel;
  double shares[2];
};

enum panel_kind { TRIANGLES, STRIPS, CONES };

/* The slab test: narrows the span to where Cartesian axis `k` is within the box's `axis`. */
static inline void
clip(const struct ray_query *query, size_t k, const struct box *box, size_t axis, double span[2])
{
  const double a = (box->low[axis] - query->p[k]) * query->inverse_direction[k];
  const double b = (box->high[axis] - query->p[k]) * query->inverse_direction[k];
  span[0] = real_max(span[0], real_min(a, b));
  span[1] = real_min(span[1], real_max(a, b));
}

/* A distance before which the ray is not in the box; infinite if it misses. */
static inline double
enter_box(const struct ray_query *query, const struct box *box, enum panel_kind kind)
{
  double span[2] = {0.0, query->distance};
  if (kind == CONES) {
    const double *square = query->squared_radius;
    const double inner = real_max(box->low[0], 0.0);
    clip(query, 2, box, 1, span);
    const bool overlaps =
        span[0] <= span[1] &&
        polynomial(square, 3, clamp(query->closest, span[0], span[1])) <=
            box->high[0] * box->high[0] &&
        real_max(polynomial(square, 3, span[0]), polynomial(square, 3, span[1])) >=
            inner * inner - query->tolerance * query->tolerance;
    return overlaps ? span[0] : HUGE_VAL;
  }
  clip(query, 0, box, 0, span);
  clip(query, 1, box, 1, span);
  if (kind == TRIANGLES)
    clip(query, 2, box, 2, span);
  return span[0] <= span[1] ? span[0] : HUGE_VAL;
}

/* The distance at which the ray leaves through the panel's plane, or less than 0. */
static inline double
intersect_plane(const struct ray_query *query, const struct panel *panel)
{
  const double *p = query->p;
  const double speed = inner_product(panel->normal, query->d);
  const double gap[] = {panel->corner[0] - p[0], panel->corner[1] - p[1], panel->corner[2] - p[2]};
  return query->sense * speed > 0.0 ? inner_product(panel->normal, gap) / speed : -1.0;
}

/* The same for its cone. */
static inline double
intersect_cone(const struct ray_query *query, const struct panel *panel)
{
  const double n[] = {query->sense * panel->normal[0], query->sense * panel->normal[1]};
  const struct cone cone = {{n[0], n[1]}, n[0] * panel->corner[0] + n[1] * panel->corner[1]};
  return cone_exit(&cone, query->p, query->d, query->tolerance);
}

static inline void
intersect_panel(struct ray_query *query, const struct panel *panel, enum panel_kind kind)
{
  const double t = kind == CONES ? intersect_cone(query, panel) : intersect_plane(query, panel);
  if (!(t >= 0.0 && t < query->distance))
    return;
  const double *p = query->p;
  const double *d = query->d;
  struct vector point = {{p[0] + t * d[0], p[1] + t * d[1], p[2] + t * d[2]}};
  if (kind == CONES)
    point = (struct vector){{vector_radius(&point), point.of[2]}};
  double shares[2];
  find_shares(panel, point.of, shares);
  if (real_min(shares[0], shares[1]) >= -OVERLAP && shares[0] + shares[1] <= 1.0 + OVERLAP) {
    query->distance = t;
    query->panel = panel;
    memcpy(query->shares, shares, sizeof shares);
  }
}

/* Inlined, so that each kind gets a loop of its own. */
static inline __attribute__((always_inline)) void
traverse(const struct mesh_boundary *boundary, struct ray_query *query, enum panel_kind kind)
{
  const struct box_tree *tree = &boundary->tree;
  struct stack_node stack[MAX_TREE_DEPTH];
  stack[0] = (struct stack_node){tree->nodes, 0.0};
  for (size_t count = 1; count;) {
    struct stack_node next = stack[--count];
    while (next.distance <= query->distance && !next.node->count) {
      const struct box_node *children = tree->nodes + next.node->first;
      const double distances[] = {enter_box(query, &children[0].box, kind),
                                  enter_box(query, &children[1].box, kind)};
      next = take_nearer(children, distances, query->distance, stack, &count);
    }
    for (size_t i = 0; i < next.node->count && next.distance <= query->distance; i++)
      intersect_panel(query, &boundary->panels[tree->items[next.node->first + i]], kind);
  }
}

/* Turns a point of the plane y = 0 about the axis, to where the ray arrived. */
static void
rotate_to(const struct vector *arrival, struct ray *normal)
{
  const double radius = vector_radius(arrival);
  for (size_t i = 0; radius > 0.0 && i < 2; i++) {
    double *vector = i ? normal->direction.of : normal->origin.of;
    vector[1] = vector[0] * arrival->of[1] / radius;
    vector[0] *= arrival->of[0] / radius;
  }
}

struct hit
mesh_partner_point(const struct mesh_boundary *boundary, const struct hit *hit,
                   const struct rigid_motion *motion, size_t partner_side)
{
  double moved[MAX_AXES];
  motion_move(motion, hit->coordinates, moved);
  struct hit image = mesh_wall_point(boundary, partner_side, moved);
  if (boundary->mesh->cells.axisymmetric)
    rotate_to(&hit->normal.origin, &image.normal);
  return image;
}

static struct ray_query
find_panel(const struct mesh_boundary *boundary, const struct ray *ray, double max_distance,
           double sense)
{
  const struct cell_list *cells = &boundary->mesh->cells;
  const double *p = ray->origin.of;
  const double *d = ray->direction.of;
  const double across = d[0] * d[0] + d[1] * d[1];
  const double outward = p[0] * d[0] + p[1] * d[1];
  struct ray_query query = {p,
                            d,
                            .squared_radius = {p[0] * p[0] + p[1] * p[1], 2.0 * outward, across},
                            .tolerance = WALL_OFFSET * boundary->length,
                            .sense = sense,
                            .distance = real_min(max_distance, ENDLESS * boundary->length)};
  for (size_t k = 0; k < MAX_AXES; k++)
    query.inverse_direction[k] = d[k] != 0.0 ? 1.0 / d[k] : 1e200;
  if (cells->axisymmetric) {
    query.closest = across > 0.0 ? -outward / across : 0.0;
    traverse(boundary, &query, CONES);
  } else if (cells->dimensions == 2) {
    traverse(boundary, &query, STRIPS);
  } else {
    traverse(boundary, &query, TRIANGLES);
  }
  return query;
}

struct hit
mesh_boundary_entry(const struct mesh_boundary *boundary, const struct ray *ray)
{
  const struct ray_query query = find_panel(boundary, ray, HUGE_VAL, -1.0);
  if (!query.panel)
    return (struct hit){.distance = HUGE_VAL};
  struct hit hit = panel_point(boundary, query.panel, query.shares);
  hit.distance = query.distance;
  if (boundary->mesh->cells.axisymmetric) {
    const struct vector arrival = ray_point(ray, hit.distance);
    rotate_to(&arrival, &hit.normal);
  }
  return hit;
}

struct hit
mesh_boundary_hit(const struct mesh_boundary *boundary, const struct ray *ray, double max_distance)
{
  const struct cell_list *cells = &boundary->mesh->cells;
  const double *p = ray->origin.of;
  const double *d = ray->direction.of;
  const double across = d[0] * d[0] + d[1] * d[1];
  const struct ray_query query = find_panel(boundary, ray, max_distance, 1.0);
  if (!query.panel && query.distance == max_distance)
    return (struct hit){.distance = HUGE_VAL};
  struct hit hit;
  if (query.panel) {
    hit = panel_point(boundary, query.panel, query.shares);
    hit.distance = query.distance;
  } else { /* it runs along an endless enclosure, or started behind a cell that is inside out */
    const double start[] = {cells->axisymmetric ? vector_radius(&ray->origin) : p[0],
                            p[cells->axisymmetric ? 2 : 1], cells->dimensions == 3 ? p[2] : 0.0};
    hit = mesh_wall_point(boundary, ANY_SIDE, start);
    hit.distance = across * ENDLESS < 1.0 && !cells->axisymmetric && cells->dimensions == 2
                       ? query.distance
                       : 0.0;
  }
  if (cells->axisymmetric) {
    const struct vector arrival = ray_point(ray, hit.distance);
    rotate_to(&arrival, &hit.normal);
  }
  return hit;
}
