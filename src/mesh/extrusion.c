#include "mesh/extrusion.h"

#include <string.h>

#include "base/vector_algebra.h"

/* rad, just over 30°. Mirrored about its sides, a wider wedge is a duct with corners. */
#define MAX_WEDGE_ANGLE 0.53
/* Of the largest coordinate: what six digits in a file can explain. */
#define TEXT_ROUNDING 1e-5
/* Of the thickness, or of a cell's shortest edge: how far a vertex may be out of place. */
#define MISPLACEMENT 0.01
#define SAME_WAY 0.9 /* the cosine between the normals of two faces of the front */
#define UNSET UINT32_MAX

enum { FRONT, BACK, MAX_CANDIDATES = 8 };

struct search {
  struct arena *arena;
  const struct mesh *solid;
  const bool *closes;
  molrad_error *error;
  bool failed; /* for lack of memory; else a stage that returns false has found no extrusion */

  uint32_t (*caps)[2]; /* of each cell: its front and back, counted among its faces */
  double normals[2][MAX_AXES], levels[2]; /* of the planes n·x = level, with n out of the gas */
  double rounding, thickness;             /* m; the thickness is the greatest */
  struct extrusion extrusion;
  struct mesh *flat;
  struct shared_face *shared; /* of the flat mesh */
};

static void *
allocate(struct search *search, size_t count, size_t size, int byte)
{
  void *items = search->failed ? NULL : arena_alloc(search->arena, count, size, search->error);
  search->failed = !items;
  return items && byte ? memset(items, byte, count * size) : items;
}

/* Of the whole face that a boundary face lies in. Returns its area. */
static double
whole_normal(const struct mesh *mesh, size_t cell, size_t local, double *normal)
{
  uint32_t ring[MAX_CELL_CORNERS];
  face_area_vector(&mesh->cells, ring, cell_face_vertices(&mesh->cells, cell, local, ring), normal);
  return make_unit(normal);
}

static bool
is_cap(const struct search *search, const struct boundary_face *face)
{
  return face->face == search->caps[face->cell][FRONT] ||
         face->face == search->caps[face->cell][BACK];
}

/* Gives each cell the closing face that is most nearly parallel to one of the two planes. */
static bool
find_caps(struct search *search, size_t end)
{
  const struct mesh *solid = search->solid;
  double *best = allocate(search, solid->cells.count, sizeof *best, 0);
  if (!best)
    return false;
  size_t count = 0;
  for (size_t f = 0; f < solid->boundary_face_count; f++) {
    const struct boundary_face *face = &solid->boundary_faces[f];
    double normal[MAX_AXES];
    if (!search->closes[face->side])
      continue;
    whole_normal(solid, face->cell, face->face, normal);
    const double cosine = inner_product(normal, search->normals[end]);
    if (cosine > real_max(best[face->cell], SAME_WAY)) {
      count += best[face->cell] == 0.0;
      best[face->cell] = cosine;
      search->caps[face->cell][end] = face->face;
    }
  }
  return count == solid->cells.count;
}

/* Fits the plane to all its faces, and returns how far their vertices stray from it. */
static double
fit_plane(struct search *search, size_t end)
{
  const struct cell_list *cells = &search->solid->cells;
  double *normal = memset(search->normals[end], 0, sizeof search->normals[end]);
  uint32_t ring[MAX_CELL_CORNERS];
  for (size_t cell = 0; cell < cells->count; cell++) {
    double area[MAX_AXES];
    face_area_vector(cells, ring, cell_face_vertices(cells, cell, search->caps[cell][end], ring),
                     area);
    add_into(normal, area, MAX_AXES);
  }
  struct ranks *ranks = mesh_ranks(search->solid);
  ranks_reduce(ranks, COMBINE_SUM, normal, MAX_AXES);
  make_unit(normal);
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (size_t cell = 0; cell < cells->count; cell++)
    for (size_t i = cell_face_vertices(cells, cell, search->caps[cell][end], ring); i--;) {
      const double level = inner_product(normal, cells->vertices[ring[i]]);
      low = real_min(low, level);
      high = real_max(high, level);
    }
  low = ranks_reduced(ranks, COMBINE_MIN, low);
  high = ranks_reduced(ranks, COMBINE_MAX, high);
  search->levels[end] = 0.5 * (low + high);
  return 0.5 * (high - low);
}

/* A slab's first coordinate runs normal to a symmetry plane, which the directions then fit. Without
 * one it is x or y, or in a tilted slab normal to a wall. */
static void
choose_plane_axes(struct search *search, const double *across)
{
  const struct mesh *solid = search->solid;
  double *first = search->extrusion.axes[0];
  const bool is_tilted =
      real_max(fabs(across[0]), real_max(fabs(across[1]), fabs(across[2]))) < 1.0 - 1e-9;
  first[fabs(across[0]) > SAME_WAY] = 1.0;
  double precedence = HUGE_VAL; /* among subdomains */
  for (size_t f = solid->boundary_face_count, rank = is_tilted ? 0 : 1; f--;) {
    const struct boundary_face *face = &solid->boundary_faces[f];
    double normal[MAX_AXES];
    if (is_cap(search, face) || (size_t)search->closes[face->side] < rank ||
        whole_normal(solid, face->cell, face->face, normal) == 0.0 ||
        fabs(inner_product(normal, across)) > SAME_WAY)
      continue;
    memcpy(first, normal, sizeof normal);
    rank = search->closes[face->side];
    precedence = (double)(face->side + (rank ? 0 : solid->side_count));
  }
  (void)ranks_pick(mesh_ranks(solid), precedence, first, MAX_AXES * sizeof *first);
  const double along = inner_product(first, across);
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    first[axis] -= along * across[axis];
  make_unit(first);
}

/* m: the sum of its distances from the two planes. */
static double
thickness_at(const struct search *search, const double *point)
{
  return search->levels[FRONT] - inner_product(search->normals[FRONT], point) +
         search->levels[BACK] - inner_product(search->normals[BACK], point);
}

/* Tells a wedge from a slab, and sets the axes and the scale. */
static bool
find_frame(struct search *search)
{
  const struct cell_list *cells = &search->solid->cells;
  struct extrusion *extrusion = &search->extrusion;
  const double stray_in_front = fit_plane(search, FRONT);
  const double stray = real_max(stray_in_front, fit_plane(search, BACK));
  double thinnest = HUGE_VAL;
  for (size_t vertex = 0; vertex < cells->vertex_count; vertex++) {
    const double thickness = thickness_at(search, cells->vertices[vertex]);
    thinnest = real_min(thinnest, thickness);
    search->thickness = real_max(search->thickness, thickness);
  }
  ranks_reduce(mesh_ranks(search->solid), COMBINE_MIN, &thinnest, 1);
  ranks_reduce(mesh_ranks(search->solid), COMBINE_MAX, &search->thickness, 1);
  double across[MAX_AXES], outwards[MAX_AXES];
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    across[axis] = search->normals[FRONT][axis] - search->normals[BACK][axis];
    outwards[axis] = -search->normals[FRONT][axis] - search->normals[BACK][axis];
  }
  const double tangent = make_unit(outwards) / make_unit(across); /* of half the angle */
  const bool is_wedge =
      search->thickness - thinnest >
      real_min(0.1 * MISPLACEMENT * search->thickness + 4.0 * stray, 0.5 * search->thickness);
  search->flat->cells.axisymmetric = is_wedge;
  extrusion->scale = is_wedge ? tangent / M_PI : 0.5 * (search->thickness + thinnest);
  if (is_wedge)
    memcpy(extrusion->axes[0], outwards, sizeof outwards);
  else
    choose_plane_axes(search, across);
  cross_product(across, extrusion->axes[0], extrusion->axes[1]);
  return stray <= MISPLACEMENT * search->thickness + search->rounding && extrusion->scale > 0.0;
}

/* m: between two solid vertices, seen across the thickness. */
static double
flat_distance(const struct search *search, size_t from, size_t to)
{
  const double(*vertices)[MAX_AXES] = search->solid->cells.vertices;
  double gap[MAX_AXES];
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    gap[axis] = vertices[to][axis] - vertices[from][axis];
  return hypot(inner_product(gap, search->extrusion.axes[0]),
               inner_product(gap, search->extrusion.axes[1]));
}

/* Notes which vertex of a cell's back lies behind each of its front, and lists the front's. */
static bool
pair_corners(const struct search *search, size_t cell, uint32_t *partners)
{
  const struct cell_list *cells = &search->solid->cells;
  struct cell_list *flat = &search->flat->cells;
  uint32_t front[MAX_CELL_CORNERS], back[MAX_CELL_CORNERS];
  const size_t count = cell_face_vertices(cells, cell, search->caps[cell][FRONT], front);
  if (cell_face_vertices(cells, cell, search->caps[cell][BACK], back) != count)
    return false;
  size_t start = 0;
  double shortest = HUGE_VAL;
  for (size_t i = 0; i < count; i++) {
    shortest = real_min(shortest, vertex_distance(cells, front[i], front[(i + 1) % count]));
    if (flat_distance(search, front[0], back[i]) < flat_distance(search, front[0], back[start]))
      start = i;
  }
  size_t corner_count = 0;
  for (size_t i = 0; i < count; i++) {
    const uint32_t a = front[i];
    const uint32_t b = back[(start + count - i) % count];
    if (flat_distance(search, a, b) > MISPLACEMENT * shortest + search->rounding ||
        (partners[a] != UNSET && partners[a] != b) || (partners[b] != UNSET && partners[b] != a))
      return false;
    partners[a] = b;
    partners[b] = a;
    corner_count += a == b ? 1 : 2;
  }
  /* Starting at the lowest vertex, a quadrilateral is cut along the solid cell's diagonal. */
  size_t lowest = 0;
  for (size_t i = 1; i < count; i++)
    if (size_min(front[i], partners[front[i]]) < size_min(front[lowest], partners[front[lowest]]))
      lowest = i;
  for (size_t i = 0; i < count; i++)
    flat->corners[flat->first_corner[cell] + i] = front[(lowest + i) % count];
  flat->first_corner[cell + 1] = flat->first_corner[cell] + (uint32_t)count;
  flat->types[cell] = polygon_type(count);
  return corner_count == cell_corner_count(cells, cell);
}

/* The axes were chosen so that the front's corners run anticlockwise. */
static bool
make_cells(struct search *search)
{
  const struct cell_list *cells = &search->solid->cells;
  struct extrusion *extrusion = &search->extrusion;
  struct cell_list *flat = &search->flat->cells;
  uint32_t *partners = allocate(search, cells->vertex_count, sizeof *partners, 0xff);
  extrusion->flat_vertices = allocate(search, cells->vertex_count, sizeof(uint32_t), 0);
  extrusion->ends = allocate(search, cells->vertex_count, sizeof *extrusion->ends, 0);
  flat->types = allocate(search, cells->count, 1, 0);
  flat->first_corner = allocate(search, cells->count + 1, sizeof(uint32_t), 0);
  flat->corners = allocate(search, cells->first_corner[cells->count], sizeof(uint32_t), 0);
  if (search->failed)
    return false;
  flat->dimensions = 2;
  flat->count = cells->count;
  for (size_t cell = 0; cell < cells->count; cell++)
    if (!pair_corners(search, cell, partners))
      return false;
  for (size_t v = 0; v < cells->vertex_count; v++) {
    if (partners[v] == UNSET)
      return false;
    extrusion->flat_vertices[v] =
        partners[v] < v ? extrusion->flat_vertices[partners[v]] : (uint32_t)flat->vertex_count++;
  }
  for (size_t i = 0; i < flat->first_corner[flat->count]; i++) {
    const uint32_t front = flat->corners[i];
    flat->corners[i] = extrusion->flat_vertices[front];
    extrusion->ends[flat->corners[i]][FRONT] = front;
    extrusion->ends[flat->corners[i]][BACK] = partners[front];
  }
  return true;
}

static bool
place_vertices(struct search *search)
{
  const struct cell_list *cells = &search->solid->cells;
  const struct extrusion *extrusion = &search->extrusion;
  struct mesh *flat = search->flat;
  const size_t count = flat->cells.vertex_count;
  double(*vertices)[MAX_AXES] = allocate(search, count, sizeof *vertices, 0);
  if (!vertices)
    return false;
  size_t innermost = 0;
  for (size_t v = 0; v < count; v++) {
    for (size_t axis = 0; axis < 2; axis++)
      for (size_t end = FRONT; end <= BACK; end++)
        vertices[v][axis] +=
            0.5 * inner_product(extrusion->axes[axis], cells->vertices[extrusion->ends[v][end]]);
    innermost = vertices[v][0] < vertices[innermost][0] ? v : innermost;
  }
  /* A vertex's radius follows from its thickness, which places the axis. */
  const double per_thickness = 1.0 / (2.0 * M_PI * extrusion->scale);
  double axis_level =
      vertices[innermost][0] - per_thickness * vertex_distance(cells, extrusion->ends[innermost][0],
                                                               extrusion->ends[innermost][1]);
  (void)ranks_pick(mesh_ranks(search->solid), vertices[innermost][0], &axis_level,
                   sizeof axis_level);
  for (size_t v = 0; flat->cells.axisymmetric && v < count; v++) {
    const double thickness = vertex_distance(cells, extrusion->ends[v][0], extrusion->ends[v][1]);
    vertices[v][0] = thickness > 1e-9 * search->thickness ? vertices[v][0] - axis_level : 0.0;
  }
  for (size_t axis = 0; axis < 2; axis++) {
    flat->low[axis] = flat->high[axis] = vertices[0][axis];
    for (size_t v = 0; v < count; v++) {
      flat->low[axis] = real_min(flat->low[axis], vertices[v][axis]);
      flat->high[axis] = real_max(flat->high[axis], vertices[v][axis]);
    }
  }
  flat->cells.vertices = (const double(*)[MAX_AXES])vertices;
  for (size_t cell = 0; cell < cells->count; cell++)
    if (!(cell_measure(&flat->cells, cell) > 0.0))
      return false;
  return true;
}

static bool
is_on_axis(const struct cell_list *flat, const uint32_t *ends)
{
  return flat->axisymmetric && flat->vertices[ends[0]][0] == 0.0 &&
         flat->vertices[ends[1]][0] == 0.0;
}

/* The face of the flat cell that a solid face with these vertices stands on, or UNSET. */
static uint32_t
find_edge(const struct search *search, size_t cell, const uint32_t *vertices, size_t count,
          uint32_t *ends)
{
  const struct cell_list *flat = &search->flat->cells;
  struct face_walk walk = face_walk_start(flat->types[cell], cell_corners(flat, cell),
                                          cell_corner_count(flat, cell), NULL);
  for (uint32_t local = 0; local < walk.face_count; local++) {
    face_walk_next(&walk, ends);
    size_t on_edge = 0;
    for (size_t i = 0; i < count; i++)
      on_edge += place_of_vertex(ends, 2, search->extrusion.flat_vertices[vertices[i]]) < 2;
    if (on_edge == count)
      return local;
  }
  return UNSET;
}

/* The solid boundary faces are sorted by side, and so the flat ones are. They keep their solid
 * sides for now. */
static bool
make_boundary(struct search *search, uint32_t *numbers)
{
  const struct mesh *solid = search->solid;
  struct mesh *flat = search->flat;
  for (size_t f = 0; f < solid->boundary_face_count; f++) {
    const struct boundary_face *face = &solid->boundary_faces[f];
    struct boundary_face edge = {face->cell, .side = face->side, .corner_count = 2};
    if (is_cap(search, face))
      continue;
    if ((edge.face = find_edge(search, face->cell, face->vertices, face->corner_count,
                               edge.vertices)) == UNSET)
      return false;
    if (is_on_axis(&flat->cells, edge.vertices))
      continue;
    uint32_t *number = &numbers[flat->cells.first_corner[face->cell] + edge.face];
    if (*number == UNSET) {
      *number = (uint32_t)flat->boundary_face_count++;
      edge.first_corner = 2 * *number;
      flat->boundary_faces[*number] = edge;
    }
    if (flat->boundary_faces[*number].side != edge.side)
      return false;
    search->extrusion.edges[f] = *number;
  }
  flat->boundary_face_corner_count = 2 * flat->boundary_face_count;
  return true;
}

static bool
make_sides(struct search *search)
{
  const struct mesh *solid = search->solid;
  struct mesh *flat = search->flat;
  for (size_t side = 0, first = 0, end = 0; side < solid->side_count; side++, first = end) {
    while (end < flat->boundary_face_count && flat->boundary_faces[end].side == side)
      flat->boundary_faces[end++].side = (uint32_t)flat->side_count;
    if (!ranks_any(mesh_ranks(solid), end > first))
      continue;
    search->extrusion.solid_sides[flat->side_count] = side;
    flat->side_names[flat->side_count] = solid->sides[side].name;
    flat->sides[flat->side_count++] =
        (struct side){solid->sides[side].name, first, end - first, MAX_AXES,
                      .is_baffle = solid->sides[side].is_baffle};
  }
  return flat->side_count > 0;
}

/* Marks their edges as left open. */
static bool
find_shared_edges(struct search *search, bool *is_open)
{
  const struct subdomain *subdomain = search->solid->subdomain;
  const size_t count = subdomain ? subdomain->face_count : 0;
  if (!(search->shared = allocate(search, count, sizeof *search->shared, 0)))
    return false;
  for (size_t i = 0; i < count; i++) {
    struct shared_face *edge = &search->shared[i];
    uint32_t ring[MAX_CELL_CORNERS], ends[2];
    *edge = subdomain->faces[i];
    const size_t corners = cell_face_vertices(&search->solid->cells, edge->cell, edge->face, ring);
    if ((edge->face = find_edge(search, edge->cell, ring, corners, ends)) == UNSET)
      return false;
    is_open[search->flat->cells.first_corner[edge->cell] + edge->face] = true;
  }
  return true;
}

static bool
link_cells(struct search *search)
{
  const struct mesh *solid = search->solid;
  struct mesh *flat = search->flat;
  struct cell_list *cells = &flat->cells;
  const size_t edge_count = cells->first_corner[cells->count];
  uint32_t *numbers = allocate(search, edge_count, sizeof *numbers, 0xff);
  bool *is_open = allocate(search, edge_count, sizeof *is_open, 0);
  search->extrusion.edges = allocate(search, solid->boundary_face_count, sizeof(uint32_t), 0xff);
  search->extrusion.solid_sides = allocate(search, solid->side_count, sizeof(size_t), 0);
  flat->boundary_faces =
      allocate(search, solid->boundary_face_count, sizeof *flat->boundary_faces, 0);
  flat->sides = allocate(search, solid->side_count, sizeof *flat->sides, 0);
  flat->side_names = (const char **)allocate(search, solid->side_count + 1, sizeof(char *), 0);
  if (search->failed || !make_boundary(search, numbers) || !find_shared_edges(search, is_open))
    return false;
  for (size_t i = 0; i < edge_count; i++)
    is_open[i] |= numbers[i] != UNSET;
  struct cell_links links = {.is_cut = is_open};
  search->failed = !cell_list_link(search->arena, cells, &links, search->error);
  if (search->failed || links.non_manifold != NO_CELL || links.folded[0] != NO_CELL)
    return false;
  for (size_t cell = 0; cell < cells->count; cell++)
    for (size_t local = 0; local < cell_face_count(cells, cell); local++)
      if (cell_neighbour(cells, cell, local) == NO_CELL &&
          !is_open[cells->first_corner[cell] + local] &&
          !is_on_axis(cells, face_ring(cells, cell_face(cells, cell, local))))
        return false;
  return true;
}

/* Whether a stage has succeeded on all ranks. */
static bool
everywhere(const struct search *search, bool succeeded)
{
  return !search->failed && ranks_all(mesh_ranks(search->solid), succeeded);
}

/* From the normals of one cell's front and back. */
static const struct extrusion *
try_planes(struct search *search)
{
  const struct mesh *solid = search->solid;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    search->rounding =
        real_max(search->rounding, TEXT_ROUNDING * real_max(-solid->low[axis], solid->high[axis]));
  search->caps = allocate(search, solid->cells.count, sizeof *search->caps, 0);
  search->flat = allocate(search, 1, sizeof *search->flat, 0);
  if (search->failed || !everywhere(search, find_caps(search, FRONT) && find_caps(search, BACK)) ||
      !find_frame(search) || !everywhere(search, make_cells(search)) ||
      !everywhere(search, place_vertices(search) && link_cells(search)) || !make_sides(search))
    return NULL;
  search->failed = solid->subdomain &&
                   !subdomain_create(search->arena, mesh_ranks(solid), search->shared,
                                     solid->subdomain->face_count, search->flat, search->error);
  if (search->failed)
    return NULL;
  search->extrusion.flat =
      geometry_of_mesh(search->arena, shape_of_mesh(2, search->flat->cells.axisymmetric),
                       search->flat, search->error);
  const struct extrusion *found =
      search->extrusion.flat
          ? arena_copy(search->arena, &search->extrusion, sizeof *found, search->error)
          : NULL;
  search->failed = !found;
  return found;
}

/* The normals of the first cell's closing faces. */
static size_t
list_candidates(const struct mesh *solid, const bool *closes, double (*normals)[MAX_AXES])
{
  size_t count = 0;
  for (size_t f = 0; f < solid->boundary_face_count && count < MAX_CANDIDATES; f++) {
    const struct boundary_face *face = &solid->boundary_faces[f];
    if (face->cell == 0 && closes[face->side] && !boundary_face_continues(solid, f))
      count += whole_normal(solid, 0, face->face, normals[count]) > 0.0;
  }
  return count;
}

/* A mesh may be one cell thick in two ways. A wedge then goes first, as no set of directions is
 * symmetric about both of its planes. */
bool
extrusion_find(struct arena *arena, const struct mesh *solid, const bool *closes,
               const struct extrusion **found, molrad_error *error)
{
  double normals[MAX_CANDIDATES][MAX_AXES] = {0};
  size_t count = solid->cells.dimensions == MAX_AXES ? list_candidates(solid, closes, normals) : 0;
  ranks_broadcast(mesh_ranks(solid), &count, sizeof count);
  ranks_broadcast(mesh_ranks(solid), normals, sizeof normals);
  *found = NULL;
  for (size_t front = 0; front < count; front++)
    for (size_t back = front + 1; back < count; back++) {
      if (inner_product(normals[front], normals[back]) > -cos(MAX_WEDGE_ANGLE))
        continue;
      struct search search = {arena_nest(arena, error), solid, closes, .error = error};
      if (!search.arena)
        return false;
      memcpy(search.normals[FRONT], normals[front], sizeof *normals);
      memcpy(search.normals[BACK], normals[back], sizeof *normals);
      const struct extrusion *extrusion = try_planes(&search);
      if (extrusion && (!*found || extrusion->flat->shape->axisymmetric))
        *found = extrusion;
      else
        arena_release(search.arena);
      if (search.failed)
        return false;
    }
  return true;
}
