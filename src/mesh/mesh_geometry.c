/* The geometry interface on an unstructured mesh. */
#include <string.h>

#include "base/vector_algebra.h"
#include "mesh/geometry.h"

/* Of a face: how far inside its rim a point lies. A mesh's vertices are rounded in its file. */
#define RIM_INSET 1e-5
/* The gap between an arc of 56° and its chord is this share of the chord. */
#define SAGITTA 0.125
/* Of the enclosure's length: the widest gap for a large face, which may well be flat. */
#define WIDEST_GAP 0.04

static void
vertex_position(const struct geometry *geometry, size_t vertex, double *position)
{
  memcpy(position, geometry->mesh->cells.vertices[vertex], MAX_AXES * sizeof *position);
}

static enum element_type
cell_type(const struct geometry *geometry, size_t cell)
{
  return geometry->mesh->cells.types[cell];
}

static size_t
cell_vertices(const struct geometry *geometry, size_t cell, size_t *vertices)
{
  const struct cell_list *cells = &geometry->mesh->cells;
  const size_t count = cell_corner_count(cells, cell);
  for (size_t i = 0; i < count; i++)
    vertices[i] = cell_corners(cells, cell)[i];
  return count;
}

double
mesh_corner_volumes(const struct geometry *geometry, size_t cell, double *volumes)
{
  const struct cell_list *cells = &geometry->mesh->cells;
  if (!geometry->corner_volumes)
    return cell_corner_volumes(cells, cell, volumes);
  double whole = 0.0;
  for (size_t i = 0; i < cell_corner_count(cells, cell); i++)
    whole += volumes[i] = geometry->corner_volumes[cells->first_corner[cell] + i];
  return whole;
}

static size_t
cell_shares(const struct geometry *geometry, size_t cell, struct cell_share *shares)
{
  const struct cell_list *cells = &geometry->mesh->cells;
  const size_t count = cell_corner_count(cells, cell);
  double volumes[MAX_CELL_CORNERS];
  mesh_corner_volumes(geometry, cell, volumes);
  for (size_t i = 0; i < count; i++)
    shares[i] = (struct cell_share){cell_corners(cells, cell)[i], volumes[i]};
  return count;
}

static void
fill_face(const struct geometry *geometry, struct face_geometry *face)
{
  const struct boundary_face *own = &geometry->mesh->boundary_faces[face->index];
  const double(*vertices)[MAX_AXES] = geometry->mesh->cells.vertices;
  face->first_corner = own->first_corner;
  face->corner_count = own->corner_count;
  double area = 0.0;
  for (size_t p = boundary_face_split(geometry->mesh, own, face->pieces); p--;)
    for (size_t i = 0; i < face->pieces[p].corner_count; i++) {
      face->corners[face->pieces[p].corners[i]].area += face->pieces[p].areas[i];
      area += face->pieces[p].areas[i];
    }
  const double *origin = vertices[own->vertices[0]];
  for (size_t i = 0; i < own->corner_count; i++) {
    struct face_corner *corner = &face->corners[i];
    corner->vertex = own->vertices[i];
    corner->node = geometry->corner_nodes[own->first_corner + i];
    for (size_t axis = 0; area > 0.0 && axis < MAX_AXES; axis++)
      face->centre[axis] += corner->area / area * (vertices[corner->vertex][axis] - origin[axis]);
  }
  add_into(face->centre, origin, MAX_AXES);
  for (size_t i = 0; own->corner_count == 4 && i < 4; i++)
    face->ends[(face->pieces[0].corners[0] + i) % 4] = i ^ bit_of(i, 1);
}

/* Without its position. A quadrilateral's two triangles meet along u = v. */
static struct face_point
shape_functions(const struct face_geometry *face, double u, double v)
{
  struct face_point point = {.weight = 1.0};
  if (face->corner_count == 4) {
    const struct face_piece *piece = &face->pieces[v > u];
    point.shares[piece->corners[0]] = 1.0 - real_max(u, v);
    point.shares[piece->corners[v > u ? 1 : 2]] = real_min(u, v);
    point.shares[piece->corners[v > u ? 2 : 1]] = fabs(u - v);
    point.weight =
        u == v ? 0.5 * (face->pieces[0].areas[0] + face->pieces[1].areas[0]) : piece->areas[0];
    return point;
  }
  point.shares[1] = u;
  point.shares[2] = face->corner_count == 3 ? v : 0.0;
  point.shares[0] = 1.0 - u - point.shares[2];
  if (point.shares[0] == 0.0) /* half of what it stands for is past the third edge */
    point.weight = 0.5;
  return point;
}

static bool
face_point(const struct geometry *geometry, const struct face_geometry *face, const double along[2],
           struct face_point *point)
{
  const struct cell_list *cells = &geometry->mesh->cells;
  if (face->corner_count == 3 && along[0] + along[1] > 1.0)
    return false;
  *point = shape_functions(face, along[0], along[1]);
  const double *origin = cells->vertices[face->corners[0].vertex];
  for (size_t i = 0; i < face->corner_count; i++) {
    const double *vertex = cells->vertices[face->corners[i].vertex];
    point->shares[i] += RIM_INSET * (1.0 - (double)face->corner_count * point->shares[i]);
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      point->position[axis] += point->shares[i] * (vertex[axis] - origin[axis]);
  }
  add_into(point->position, origin, MAX_AXES);
  if (cells->axisymmetric)
    point->weight *= point->position[0];
  return true;
}

static size_t
face_vertices(const struct geometry *geometry, size_t face, size_t *vertices)
{
  const struct boundary_face *own = &geometry->mesh->boundary_faces[face];
  for (size_t i = 0; i < own->corner_count; i++)
    vertices[i] = own->vertices[i];
  return own->corner_count;
}

static void
face_normal(const struct geometry *geometry, size_t face, double *normal)
{
  const struct boundary_face *own = &geometry->mesh->boundary_faces[face];
  face_area_vector(&geometry->mesh->cells, own->vertices, own->corner_count, normal);
  const double area = sqrt(inner_product(normal, normal));
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    normal[axis] /= area;
}

static struct stencil
gas_stencil(const struct geometry *geometry, const double *position, bool or_nearest)
{
  const struct mesh_point point =
      (or_nearest ? mesh_find_in_gas : mesh_find_inside)(geometry->search, position);
  struct stencil stencil = {.count = point.count};
  for (size_t i = 0; i < point.count; i++) {
    stencil.index[i] = cell_corners(&geometry->mesh->cells, point.index)[point.corners[i]];
    stencil.weight[i] = point.weights[i];
  }
  return stencil;
}

static struct stencil
side_stencil(const struct geometry *geometry, size_t side, const double *position)
{
  const struct mesh_point point = mesh_find_on_wall(geometry->search, side, position);
  const size_t *nodes =
      geometry->corner_nodes + geometry->mesh->boundary_faces[point.index].first_corner;
  struct stencil stencil = {.count = point.count};
  for (size_t i = 0; i < point.count; i++) {
    stencil.index[i] = nodes[point.corners[i]];
    stencil.weight[i] = point.weights[i];
  }
  return stencil;
}

static struct snap
snap_to_side(const struct geometry *geometry, size_t side, double *position)
{
  const struct mesh_point found = mesh_find_on_wall(geometry->search, side, position);
  if (!found.count) /* a subdomain may have none of the side */
    return (struct snap){.distance = HUGE_VAL};
  const struct boundary_face *face = &geometry->mesh->boundary_faces[found.index];
  const double length = geometry_length(geometry);
  double chord = 0.0;
  for (size_t i = 0; i < face->corner_count; i++)
    chord = real_max(chord, vertex_distance(&geometry->mesh->cells, face->vertices[i],
                                            face->vertices[(i + 1) % face->corner_count]));
  const double gap = clamp(SAGITTA * chord, POSITION_ROUNDING * length, WIDEST_GAP * length);
  memcpy(position, found.position, sizeof found.position);
  mesh_keep_on_face(geometry->search, found.index, position);
  return (struct snap){found.distance, found.distance <= gap,
                       found.distance <= POSITION_ROUNDING * length};
}

static struct snap
snap_inside(const struct geometry *geometry, double *position)
{
  const struct mesh_point found = mesh_find_in_gas(geometry->search, position);
  const bool touches = found.distance <= POSITION_ROUNDING * geometry_length(geometry);
  const bool near = touches || snap_to_side(geometry, ANY_SIDE, position).near;
  memcpy(position, found.position, sizeof found.position);
  return (struct snap){found.distance, near, touches};
}

/* `latest` starts zeroed, and holds each vertex's latest node, counted from 1. */
static void
number_wall_nodes(struct geometry *geometry, uint32_t *latest)
{
  const struct mesh *mesh = geometry->mesh;
  size_t before_side = 0;
  for (size_t f = 0; f < mesh->boundary_face_count; f++) {
    const struct boundary_face *face = &mesh->boundary_faces[f];
    if (f == mesh->sides[face->side].first_face)
      before_side = geometry->wall_node_count;
    for (size_t i = 0; i < face->corner_count; i++) {
      if (latest[face->vertices[i]] <= before_side)
        latest[face->vertices[i]] = (uint32_t)++geometry->wall_node_count;
      geometry->corner_nodes[face->first_corner + i] = latest[face->vertices[i]] - 1;
    }
  }
}

static void
measure_volumes(const struct geometry *geometry)
{
  const struct cell_list *cells = &geometry->mesh->cells;
  for (size_t cell = 0; cell < cells->count; cell++) {
    double own[MAX_CELL_CORNERS];
    double *volumes = own;
    if (geometry->corner_volumes) {
      volumes = geometry->corner_volumes + cells->first_corner[cell];
      prefetch_at_corners(cells, cell, cells->vertices, sizeof *cells->vertices);
      prefetch_at_corners(cells, cell, geometry->volume, sizeof *geometry->volume);
      for (size_t i = 0; cell + 2 < cells->count && i < cell_face_count(cells, cell + 2); i++)
        __builtin_prefetch(cells->first_in_ring + cell_face(cells, cell + 2, i));
      for (size_t i = 0; cell + 1 < cells->count && i < cell_face_count(cells, cell + 1); i++)
        __builtin_prefetch(face_ring(cells, cell_face(cells, cell + 1, i)));
    }
    cell_corner_volumes(cells, cell, volumes);
    for (size_t i = 0; i < cell_corner_count(cells, cell); i++)
      geometry->volume[cell_corners(cells, cell)[i]] += volumes[i];
  }
}

const struct geometry *
geometry_of_mesh(struct arena *arena, const struct shape *shape, const struct mesh *mesh,
                 molrad_error *error)
{
  static const struct geometry_type type = {
      "mesh",       vertex_position, cell_type,   cell_vertices, cell_shares,
      fill_face,    face_vertices,   face_point,  face_normal,   gas_stencil,
      side_stencil, snap_inside,     snap_to_side};
  const struct cell_list *cells = &mesh->cells;
  struct geometry geometry = {
      &type,
      shape,
      NULL,
      mesh,
      .vertex_count = cells->vertex_count,
      .cell_count = cells->count,
      .max_cell_corners = cells->max_corners,
      .volume = arena_alloc(arena, cells->vertex_count, sizeof(double), error),
      .sides = mesh->sides,
      .side_count = mesh->side_count,
      .face_count = mesh->boundary_face_count,
      .face_corner_count = mesh->boundary_face_corner_count,
      .corner_nodes = arena_alloc(arena, mesh->boundary_face_corner_count, sizeof(size_t), error)};
  uint32_t *latest = arena_alloc(arena, cells->vertex_count, sizeof *latest, error);
  if (!geometry.volume || !geometry.corner_nodes || !latest ||
      !(geometry.search = mesh_search_create(arena, mesh, error)))
    return NULL;
  memcpy(geometry.low, mesh->low, sizeof geometry.low);
  memcpy(geometry.high, mesh->high, sizeof geometry.high);
  if (memchr(cells->types, ELEMENT_POLYHEDRON, cells->count) &&
      !(geometry.corner_volumes =
            arena_alloc(arena, cells->first_corner[cells->count], sizeof(double), error)))
    return NULL;
  measure_volumes(&geometry);
  for (size_t vertex = 0; vertex < cells->vertex_count; vertex++)
    geometry.total_volume += geometry.volume[vertex];
  ranks_reduce(mesh_ranks(mesh), COMBINE_SUM, &geometry.total_volume, 1);
  number_wall_nodes(&geometry, latest);
  return arena_copy(arena, &geometry, sizeof geometry, error);
}
