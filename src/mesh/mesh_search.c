#include "mesh/mesh_search.h"

#include <string.h>

#include "base/vector_algebra.h"
#include "mesh/box_tree.h"

#define ROUNDING 1e-12   /* a weight this far below 0 still counts as inside */
#define PENALTY 1.00001  /* on a squared distance from behind a boundary face */
#define WALL_OFFSET 1e-8 /* of the mesh's size */

enum { CELLS_IN_LEAF = 12, FACES_IN_LEAF = 4 };

struct mesh_search {
  const struct mesh *mesh;
  struct lazy_box_tree *cells;
  struct box_tree *sides;
};

struct point_query {
  const struct mesh *mesh;
  double position[MAX_AXES];
  bool inside_only;
  double penalty;      /* of the simplex that is being tried: 1 or BEHIND */
  double max_distance; /* the squared distance of the best so far */
  struct mesh_point best;
};

static struct box
bound_vertices(const struct cell_list *cells, const uint32_t *vertices, size_t count)
{
  struct box box = EMPTY_BOX;
  for (size_t i = 0; i < count; i++)
    box_include(&box, cells->vertices[vertices[i]]);
  return box;
}

static struct box
bound_cell(const void *owner, size_t cell)
{
  const struct cell_list *cells = owner;
  return bound_vertices(cells, cell_corners(cells, cell), cell_corner_count(cells, cell));
}

static struct box
bound_boundary_face(const void *owner, size_t index)
{
  const struct mesh *mesh = owner;
  const struct boundary_face *face = &mesh->boundary_faces[index];
  return bound_vertices(&mesh->cells, face->vertices, face->corner_count);
}

const struct mesh_search *
mesh_search_create(struct arena *arena, const struct mesh *mesh, molrad_error *error)
{
  struct mesh_search *search = arena_alloc(arena, 1, sizeof *search, error);
  const struct boxed_items cells = {&mesh->cells, bound_cell, 0, mesh->cells.count, CELLS_IN_LEAF};
  if (!search || !(search->cells = lazy_box_tree_create(arena, &cells, error)) ||
      !(search->sides = arena_alloc(arena, mesh->side_count, sizeof *search->sides, error)))
    return NULL;
  search->mesh = mesh;
  for (size_t first = 0, end = 0; first < mesh->boundary_face_count; first = end) {
    const size_t side = mesh->boundary_faces[first].side;
    while (end < mesh->boundary_face_count && mesh->boundary_faces[end].side == side)
      end++;
    const struct boxed_items faces = {mesh, bound_boundary_face, first, end - first, FACES_IN_LEAF};
    if (!box_tree_build(arena, &faces, &search->sides[side], error))
      return NULL;
  }
  return search;
}

/* The barycentric weights of the point's projection on the simplex's line, plane or space, by
 * Cramer's rule. False if the simplex is flat. */
static bool
project(const double *const *corners, size_t count, const double *point, double *weights)
{
  double edges[3][MAX_AXES] = {{0.0}};
  double offset[MAX_AXES], duals[3][MAX_AXES];
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    offset[axis] = point[axis] - corners[0][axis];
    for (size_t i = 1; i < count; i++)
      edges[i - 1][axis] = corners[i][axis] - corners[0][axis];
  }
  if (count == 3)
    cross_product(edges[0], edges[1], edges[2]);
  if (count == 2)
    memcpy(duals[0], edges[0], sizeof duals[0]);
  for (size_t i = 0; count > 2 && i + 1 < count; i++)
    cross_product(edges[(i + 1) % 3], edges[(i + 2) % 3], duals[i]);
  const double determinant = count > 1 ? inner_product(duals[0], edges[0]) : 1.0;
  /* Other parts cover one that is inside out, or that is flat but for rounding. */
  const double noise =
      count < 4
          ? 0.0
          : ROUNDING * sqrt(inner_product(duals[0], duals[0]) * inner_product(edges[0], edges[0]));
  if (!(determinant > noise))
    return false;
  weights[0] = 1.0;
  for (size_t i = 1; i < count; i++)
    weights[0] -= weights[i] = inner_product(duals[i - 1], offset) / determinant;
  return true;
}

/* Keeps the point that the weights give, if it is the nearest so far. */
static void
keep_if_nearer(struct point_query *query, const double *const *corners, struct mesh_point *point)
{
  const bool is_inside = point->count > query->mesh->cells.dimensions;
  double square = 0.0;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    double found = corners[0][axis];
    for (size_t i = 1; i < point->count; i++)
      found += point->weights[i] * (corners[i][axis] - corners[0][axis]);
    point->position[axis] = is_inside ? query->position[axis] : found;
    const double gap = point->position[axis] - query->position[axis];
    square += gap * gap;
  }
  if (query->penalty * square < query->max_distance || !query->best.count) {
    query->best = *point;
    query->best.distance = sqrt(square);
    query->max_distance = is_inside ? -1.0 : query->penalty * square;
  }
}

/* Tries the simplex that the point's corners span among `vertices`. From outside it, the nearest
 * point lies opposite a corner of negative weight. */
static void
try_simplex(struct point_query *query, const uint32_t *vertices, struct mesh_point point)
{
  const double *corners[MAX_SIMPLEX_CORNERS] = {query->mesh->cells.vertices[vertices[0]]};
  for (size_t i = 0; i < point.count; i++)
    corners[i] = query->mesh->cells.vertices[vertices[point.corners[i]]];
  const bool is_flat = !project(corners, point.count, query->position, point.weights);
  bool is_within = !is_flat;
  for (size_t i = 0; i < point.count; i++) {
    if (!is_flat && !(point.weights[i] < -ROUNDING)) {
      point.weights[i] = real_max(point.weights[i], 0.0);
      continue;
    }
    if (query->inside_only)
      return;
    struct mesh_point opposite = {point.index, .count = 0};
    for (size_t k = 0; k < point.count; k++)
      if (k != i)
        opposite.corners[opposite.count++] = point.corners[k];
    try_simplex(query, vertices, opposite);
    is_within = false;
  }
  if (is_within)
    keep_if_nearer(query, corners, &point);
}

/* Whether the positive parts around the point outnumber the inverted ones. The point is shifted in
 * a direction that no face is likely to have, so that it lies in just one of two adjacent parts. */
static bool
winds_around(const struct point_query *query, size_t cell, const struct simplex_part *parts,
             size_t count)
{
  static const double shift[MAX_AXES] = {0.5377e-9, 0.3188e-9, 0.7806e-9};
  const struct cell_list *cells = &query->mesh->cells;
  const uint32_t *vertices = cell_corners(cells, cell);
  double point[MAX_AXES];
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    point[axis] =
        query->position[axis] + shift[axis] * vertex_distance(cells, vertices[0], vertices[1]);
  int winding = 0;
  for (const struct simplex_part *part = parts; part < parts + count; part++) {
    const double *corners[MAX_SIMPLEX_CORNERS];
    double weights[MAX_SIMPLEX_CORNERS];
    for (size_t i = 0; i < MAX_SIMPLEX_CORNERS; i++)
      corners[i] = cells->vertices[vertices[part->corners[i < 2 && part->is_inverted ? 1 - i : i]]];
    if (project(corners, MAX_SIMPLEX_CORNERS, point, weights) &&
        real_min(real_min(weights[0], weights[1]), real_min(weights[2], weights[3])) >= 0.0)
      winding += part->is_inverted ? -1 : 1;
  }
  return winding > 0;
}

/* The parts of a concave cell reach outside it, so the nearest point is sought on its surface. */
static void
try_polyhedron(struct point_query *query, size_t cell, const struct simplex_part *parts,
               size_t count)
{
  const struct cell_list *cells = &query->mesh->cells;
  bool is_concave = false;
  for (size_t i = 0; i < count; i++)
    is_concave |= parts[i].is_inverted;
  if (query->inside_only && (!is_concave || winds_around(query, cell, parts, count)))
    for (size_t i = 0; i < count && query->max_distance >= 0.0; i++) {
      struct mesh_point point = {cell, .count = MAX_SIMPLEX_CORNERS};
      memcpy(point.corners, parts[i].corners, point.count);
      try_simplex(query, cell_corners(cells, cell), point);
    }
  uint8_t triangles[MAX_CELL_TRIANGLES][3];
  for (size_t i = query->inside_only ? 0 : cell_surface(cells, cell, triangles); i--;) {
    struct mesh_point point = {cell, .count = 3};
    memcpy(point.corners, triangles[i], point.count);
    try_simplex(query, cell_corners(cells, cell), point);
  }
}

static double
try_cell(void *context, size_t cell)
{
  struct point_query *query = context;
  const struct cell_list *cells = &query->mesh->cells;
  const struct box box = bound_cell(cells, cell);
  if (box_squared_distance(&box, query->position) > query->max_distance)
    return query->max_distance;
  struct simplex_part parts[MAX_SIMPLICES];
  const size_t count = cell_split(cells, cell, parts);
  if (cells->types[cell] == ELEMENT_POLYHEDRON) {
    try_polyhedron(query, cell, parts, count);
    return query->max_distance;
  }
  for (size_t i = count; i-- && query->max_distance >= 0.0;) {
    struct mesh_point point = {cell, .count = cells->dimensions + 1};
    memcpy(point.corners, parts[i].corners, point.count);
    try_simplex(query, cell_corners(cells, cell), point);
  }
  return query->max_distance;
}

static void
find_outward(const struct mesh *mesh, size_t face, double outward[MAX_AXES])
{
  face_area_vector(&mesh->cells, mesh->boundary_faces[face].vertices,
                   mesh->boundary_faces[face].corner_count, outward);
}

static double
try_face(void *context, size_t index)
{
  struct point_query *query = context;
  const struct boundary_face *face = &query->mesh->boundary_faces[index];
  const double *corner = query->mesh->cells.vertices[face->vertices[0]];
  const double *p = query->position;
  const double offset[] = {p[0] - corner[0], p[1] - corner[1], p[2] - corner[2]};
  double outward[MAX_AXES];
  find_outward(query->mesh, index, outward);
  query->penalty = inner_product(outward, offset) > 0.0 ? PENALTY : 1.0;
  struct face_piece pieces[2];
  for (size_t i = boundary_face_split(query->mesh, face, pieces); i--;) {
    struct mesh_point point = {index, .count = pieces[i].corner_count};
    memcpy(point.corners, pieces[i].corners, point.count);
    try_simplex(query, face->vertices, point);
  }
  return query->max_distance;
}

static struct point_query
query_at(const struct mesh *mesh, const double *position)
{
  struct point_query query = {mesh, .penalty = 1.0, .max_distance = HUGE_VAL,
                              .best.distance = HUGE_VAL};
  memcpy(query.position, position, mesh->cells.dimensions * sizeof *position);
  return query;
}

struct mesh_point
mesh_find_inside(const struct mesh_search *search, const double *position)
{
  struct point_query query = query_at(search->mesh, position);
  query.inside_only = true;
  query.max_distance = 0.0;
  box_tree_visit_near(lazy_box_tree_get(search->cells), query.position, query.max_distance,
                      try_cell, &query);
  return query.best;
}

bool
mesh_holds(const struct mesh_search *search, const double *position)
{
  return mesh_find_inside(search, position).count > 0;
}

struct mesh_point
mesh_find_in_gas(const struct mesh_search *search, const double *position)
{
  const struct mesh_point inside = mesh_find_inside(search, position);
  if (inside.count)
    return inside;
  struct point_query query = query_at(search->mesh, position);
  box_tree_visit_near(lazy_box_tree_get(search->cells), query.position, query.max_distance,
                      try_cell, &query);
  return query.best;
}

struct mesh_point
mesh_find_on_wall(const struct mesh_search *search, size_t side, const double *position)
{
  struct point_query query = query_at(search->mesh, position);
  const size_t end = side == ANY_SIDE ? search->mesh->side_count : side + 1;
  for (size_t i = side == ANY_SIDE ? 0 : side; i < end; i++)
    box_tree_visit_near(&search->sides[i], query.position, query.max_distance, try_face, &query);
  return query.best;
}

void
mesh_keep_on_face(const struct mesh_search *search, size_t face, double *position)
{
  const struct mesh *mesh = search->mesh;
  double own[MAX_AXES], other[MAX_AXES];
  find_outward(mesh, face, own);
  find_outward(mesh, mesh_find_on_wall(search, mesh->boundary_faces[face].side, position).index,
               other);
  if (inner_product(own, other) >= 0.0)
    return;
  const double step = WALL_OFFSET * mesh_length(mesh) / sqrt(inner_product(own, own));
  for (size_t axis = 0; axis < mesh->cells.dimensions; axis++)
    position[axis] -= step * own[axis];
}

struct line_query {
  const struct cell_list *cells;
  const struct box_tree *tree;
  size_t axis;
  double ends[2][MAX_AXES];
  crossing_visitor *visit;
  void *context;
};

/* The weights are linear along the line, which lies in the simplex where none is negative. */
static bool
cross_simplex(const struct line_query *query, size_t cell, const struct simplex_part *part)
{
  struct mesh_point ends[2] = {{cell, .count = query->cells->dimensions + 1}};
  const double *corners[MAX_SIMPLEX_CORNERS] = {query->ends[0]};
  double weights[2][MAX_SIMPLEX_CORNERS];
  memcpy(ends->corners, part->corners, ends->count);
  for (size_t i = 0; i < ends->count; i++)
    corners[i] = query->cells->vertices[cell_corners(query->cells, cell)[part->corners[i]]];
  if (!project(corners, ends->count, query->ends[0], weights[0]) ||
      !project(corners, ends->count, query->ends[1], weights[1]))
    return true;
  double shares[2] = {0.0, 1.0};
  for (size_t i = 0; i < ends->count; i++) {
    const double rise = weights[1][i] - weights[0][i];
    if (real_max(weights[0][i], weights[1][i]) < 0.0)
      return true;
    if (rise > 0.0)
      shares[0] = real_max(shares[0], -weights[0][i] / rise);
    else if (rise < 0.0)
      shares[1] = real_min(shares[1], -weights[0][i] / rise);
  }
  ends[1] = ends[0];
  for (size_t end = 0; end < 2; end++) {
    for (size_t i = 0; i < ends->count; i++)
      ends[end].weights[i] =
          real_max(weights[0][i] + shares[end] * (weights[1][i] - weights[0][i]), 0.0);
    for (size_t k = 0; k < MAX_AXES; k++)
      ends[end].position[k] =
          query->ends[0][k] + shares[end] * (query->ends[1][k] - query->ends[0][k]);
  }
  return shares[0] >= shares[1] || query->visit(query->context, ends);
}

static bool
cross_node(const struct line_query *query, const struct box_node *node)
{
  for (size_t k = 0; k < query->cells->dimensions; k++)
    if (k != query->axis &&
        (query->ends[0][k] < node->box.low[k] || query->ends[0][k] > node->box.high[k]))
      return true;
  if (!node->count)
    return cross_node(query, query->tree->nodes + node->first) &&
           cross_node(query, query->tree->nodes + node->first + 1);
  for (size_t i = 0; i < node->count; i++) {
    const size_t cell = query->tree->items[node->first + i];
    struct simplex_part parts[MAX_SIMPLICES];
    for (size_t part = cell_split(query->cells, cell, parts); part--;)
      if (!cross_simplex(query, cell, &parts[part]))
        return false;
  }
  return true;
}

bool
mesh_cross_line(const struct mesh_search *search, const double *position, size_t axis,
                crossing_visitor *visit, void *context)
{
  struct line_query query = {&search->mesh->cells, lazy_box_tree_get(search->cells), axis,
                             .visit = visit, context};
  for (size_t end = 0; end < 2; end++) {
    memcpy(query.ends[end], position, query.cells->dimensions * sizeof *position);
    query.ends[end][axis] = (end ? search->mesh->high : search->mesh->low)[axis];
  }
  return cross_node(&query, query.tree->nodes);
}
