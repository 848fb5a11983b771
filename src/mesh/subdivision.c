#include "mesh/subdivision.h"

#include <string.h>

#include "mesh/subdivision_stages.h"

static size_t
subfaces_per_face(const struct mesh *mesh)
{
  return mesh->cells.dimensions == 2 ? 2 : 4;
}

static struct face_walk
walk_child(const struct halving *halving, size_t child)
{
  const struct cell_list *cells = &halving->cells;
  return face_walk_start(cells->types[child], cell_corners(cells, child),
                         cell_corner_count(cells, child), halving->shells[child]);
}

/* Fills in the cell, the face and the vertices. */
static bool
find_subface(const struct halving *halving, size_t parent, const struct subface *subface,
             struct boundary_face *face)
{
  for (uint32_t child = halving->first_child[parent]; child < halving->first_child[parent + 1];
       child++)
    for (struct face_walk walk = walk_child(halving, child); walk.face < walk.face_count;) {
      uint32_t ring[MAX_CELL_CORNERS];
      const size_t count = face_walk_next(&walk, ring);
      bool is_same = count == subface->count;
      for (size_t i = 0; is_same && i < count; i++)
        is_same = place_of_vertex(subface->vertices, count, ring[i]) < count;
      if (!is_same)
        continue;
      *face =
          (struct boundary_face){child, (uint32_t)walk.face - 1, .corner_count = subface->count};
      memcpy(face->vertices, ring, count * sizeof *ring);
      return true;
    }
  return false;
}

static bool
refuse_cells(molrad_error *error)
{
  return fail(error, MOLRAD_EINPUT,
              "the mesh cannot be subdivided, as the faces of some cells touch themselves; set "
              "solver.subdivisions to 0");
}

static bool
make_boundary(struct arena *arena, const struct halving *halving, struct mesh *fine)
{
  const struct mesh *coarse = halving->coarse;
  const size_t each = subfaces_per_face(coarse);
  fine->boundary_face_count = each * coarse->boundary_face_count;
  fine->boundary_face_corner_count = 0;
  if (!(fine->boundary_faces = arena_alloc(arena, fine->boundary_face_count,
                                           sizeof *fine->boundary_faces, halving->error)) ||
      !(fine->sides = arena_copy(arena, coarse->sides, coarse->side_count * sizeof *coarse->sides,
                                 halving->error)))
    return false;
  for (struct side *side = fine->sides; side < fine->sides + fine->side_count; side++) {
    side->first_face *= each;
    side->face_count *= each;
  }
  for (size_t i = 0; i < fine->boundary_face_count; i++) {
    const struct boundary_face *parent = &coarse->boundary_faces[i / each];
    struct boundary_face *face = &fine->boundary_faces[i];
    if (!find_subface(halving, parent->cell, &halving->subfaces[i], face))
      return refuse_cells(halving->error);
    face->side = parent->side;
    face->first_corner = (uint32_t)fine->boundary_face_corner_count;
    fine->boundary_face_corner_count += face->corner_count;
  }
  return true;
}

/* The two faces of a baffle may have all their vertices in common, and must stay apart. */
static bool
link_cells(struct arena *arena, const struct halving *halving, struct mesh *fine)
{
  const size_t count = fine->cells.count;
  size_t *first_face = arena_alloc(halving->work, count + 1, sizeof *first_face, halving->error);
  if (!first_face)
    return false;
  for (size_t cell = 0; cell < count; cell++)
    first_face[cell + 1] = first_face[cell] + walk_child(halving, cell).face_count;
  bool *is_cut = arena_alloc(halving->work, first_face[count], sizeof *is_cut, halving->error);
  if (!is_cut)
    return false;
  for (size_t i = 0; i < fine->boundary_face_count; i++)
    is_cut[first_face[fine->boundary_faces[i].cell] + fine->boundary_faces[i].face] = true;
  struct cell_links links = {halving->shells, .is_cut = is_cut};
  if (!cell_list_link(arena, &fine->cells, &links, halving->error))
    return false;
  const bool is_closed =
      fine->cells.axisymmetric ||
      2 * fine->cells.face_count == first_face[count] + fine->boundary_face_count;
  return (is_closed && links.non_manifold == NO_CELL && links.folded[0] == NO_CELL) ||
         refuse_cells(halving->error);
}

/* The fine mesh is in no file, so its vertices stand for themselves. */
static bool
keep_cells(struct arena *arena, const struct halving *halving, struct mesh *fine)
{
  const struct cell_list *from = &halving->cells;
  struct cell_list *cells = &fine->cells;
  molrad_error *error = halving->error;
  *cells = *from;
  cells->vertices = (const double(*)[MAX_AXES])arena_copy(
      arena, halving->vertices, from->vertex_count * sizeof *from->vertices, error);
  cells->types = arena_copy(arena, from->types, from->count, error);
  cells->first_corner =
      arena_copy(arena, from->first_corner, (from->count + 1) * sizeof(uint32_t), error);
  cells->corners =
      arena_copy(arena, from->corners, from->first_corner[from->count] * sizeof(uint32_t), error);
  uint32_t *points = arena_alloc(arena, from->vertex_count, sizeof *points, error);
  for (uint32_t vertex = 0; points && vertex < from->vertex_count; vertex++)
    points[vertex] = vertex;
  fine->file_points = points;
  fine->file_elements = NULL;
  return cells->vertices && cells->types && cells->first_corner && cells->corners && points;
}

/* Takes the subdivision one level further. Its new mesh goes into the arena. */
static bool
halve(struct arena *arena, size_t root_count, struct subdivision *subdivision, molrad_error *error)
{
  const struct mesh coarse = subdivision->mesh;
  struct mesh *fine = &subdivision->mesh;
  struct arena work = {0};
  struct halving halving = {&work, &coarse, .error = error};
  const bool done =
      (coarse.cells.dimensions == 2 ? halve_plane_cells : halve_solid_cells)(&halving) &&
      keep_cells(arena, &halving, fine) && make_boundary(arena, &halving, fine) &&
      link_cells(arena, &halving, fine);
  for (size_t cell = 0; done && cell <= root_count; cell++)
    subdivision->first_child[cell] = halving.first_child[subdivision->first_child[cell]];
  subdivision->face_children *= subfaces_per_face(&coarse);
  arena_release(&work);
  return done;
}

double
subdivision_corner_count(const struct mesh *coarse, size_t levels)
{
  const struct cell_list *cells = &coarse->cells;
  const double growth = cells->dimensions == 2 ? 4.0 : 8.0;
  /* A polyhedron may become three pyramids at each corner, and a pyramid ten cells. */
  const double irregular = 2.0 * pow(1.15, (double)levels - 1.0);
  double corners = 0.0;
  for (size_t cell = 0; cell < cells->count; cell++)
    corners += (double)cell_corner_count(cells, cell) *
               (cells->types[cell] == ELEMENT_POLYHEDRON ? irregular : 1.0);
  return corners * pow(growth, (double)levels);
}

const struct subdivision *
subdivision_create(struct arena *arena, const struct mesh *coarse, size_t levels,
                   molrad_error *error)
{
  const size_t count = coarse->cells.count;
  struct subdivision subdivision = {*coarse, arena_alloc(arena, count + 1, sizeof(uint32_t), error),
                                    1};
  if (!subdivision.first_child)
    return NULL;
  for (uint32_t cell = 0; cell <= count; cell++)
    subdivision.first_child[cell] = cell;
  struct arena *before = NULL;
  for (size_t level = 0; level < levels; level++) {
    struct arena *own = arena_nest(arena, error);
    if (!own || !halve(own, count, &subdivision, error))
      return NULL;
    if (before)
      arena_release(before);
    before = own;
  }
  return arena_copy(arena, &subdivision, sizeof subdivision, error);
}
