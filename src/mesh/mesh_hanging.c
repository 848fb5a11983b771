/* Joins cells across hanging nodes. Where several faces that have no neighbour cover one such face
 * from the other side, and share its corners, they replace it in its cell. */
#include <string.h>

#include "base/vector_algebra.h"
#include "mesh/cell_outline.h"
#include "mesh/mesh_stages.h"

/* Of a face's size: how far a hanging node may lie off it. */
#define TOLERANCE 1e-3
/* The cosine between the normals of a warped face and of a part of it is above this. */
#define MIN_ALIGNMENT 0.7

/* A face without a neighbour. */
struct open_face {
  uint32_t face;
  uint32_t visitor;                /* the latest face that tried it as a part, counted from 1 */
  uint32_t first_part, part_count; /* in `parts` */
  bool is_part;
  double normal[MAX_AXES], area;
};

struct hanging_search {
  struct cell_list cells; /* as if in a plane */
  double rounding;        /* m */
  struct open_face *open;
  size_t open_count, part_count;
  uint32_t *first_at_vertex, *at_vertex; /* the open faces around each vertex */
  uint32_t *parts;
};

static bool
list_open_faces(struct arena *work, struct hanging_search *search, molrad_error *error)
{
  const struct cell_list *cells = &search->cells;
  uint32_t *first = arena_alloc(work, cells->vertex_count + 2, sizeof *first, error);
  if (!(search->first_at_vertex = first))
    return false;
  size_t count = 0;
  for (size_t face = 0; face < cells->face_count; face++) {
    if (cells->face_cells[face][1] != NO_CELL)
      continue;
    count++;
    for (size_t i = 0; i < face_vertex_count(cells, face); i++)
      first[face_ring(cells, face)[i] + 2]++;
  }
  for (size_t vertex = 0; vertex < cells->vertex_count; vertex++)
    first[vertex + 2] += first[vertex + 1];
  if (!(search->open = arena_alloc(work, count + 1, sizeof *search->open, error)) ||
      !(search->parts = arena_alloc(work, count + 1, sizeof(uint32_t), error)) ||
      !(search->at_vertex =
            arena_alloc(work, first[cells->vertex_count + 1] + 1, sizeof(uint32_t), error)))
    return false;
  for (uint32_t face = 0; face < cells->face_count; face++) {
    if (cells->face_cells[face][1] != NO_CELL)
      continue;
    for (size_t i = 0; i < face_vertex_count(cells, face); i++)
      search->at_vertex[first[face_ring(cells, face)[i] + 1]++] = (uint32_t)search->open_count;
    struct open_face *open = &search->open[search->open_count++];
    open->face = face;
    face_area_vector(cells, face_ring(cells, face), face_vertex_count(cells, face), open->normal);
    open->area = sqrt(inner_product(open->normal, open->normal));
    for (size_t axis = 0; open->area > 0.0 && axis < MAX_AXES; axis++)
      open->normal[axis] /= open->area;
  }
  return true;
}

static bool
lies_on(const struct hanging_search *search, const struct open_face *part,
        const struct open_face *whole)
{
  const struct cell_list *cells = &search->cells;
  const uint32_t *ring = face_ring(cells, whole->face);
  const size_t count = face_vertex_count(cells, whole->face);
  if (inner_product(part->normal, whole->normal) > -MIN_ALIGNMENT ||
      cells->face_cells[part->face][0] == cells->face_cells[whole->face][0] ||
      (part->area > (1.0 - TOLERANCE) * whole->area &&
       face_vertex_count(cells, part->face) <= count))
    return false;
  const double margin =
      TOLERANCE * (count == 2 ? whole->area : sqrt(whole->area)) + search->rounding;
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (size_t i = 0; i < count; i++) {
    low = real_min(low, inner_product(whole->normal, cells->vertices[ring[i]]));
    high = real_max(high, inner_product(whole->normal, cells->vertices[ring[i]]));
  }
  for (size_t i = 0; i < face_vertex_count(cells, part->face); i++) {
    const double *point = cells->vertices[face_ring(cells, part->face)[i]];
    const double height = inner_product(whole->normal, point);
    if (height < low - margin || height > high + margin ||
        ring_distance(cells, ring, count, whole->normal, point) > margin)
      return false;
  }
  return true;
}

/* Adds the faces at the vertex that lie on the whole. */
static void
gather_at(struct hanging_search *search, uint32_t whole, uint32_t vertex, size_t *end)
{
  for (size_t i = search->first_at_vertex[vertex]; i < search->first_at_vertex[vertex + 1]; i++) {
    struct open_face *part = &search->open[search->at_vertex[i]];
    if (part->visitor == whole + 1 || part->is_part || part->part_count)
      continue;
    part->visitor = whole + 1;
    if (lies_on(search, part, &search->open[whole]))
      search->parts[(*end)++] = search->at_vertex[i];
  }
}

static bool
parts_have(const struct hanging_search *search, size_t end, uint32_t vertex)
{
  for (size_t i = search->part_count; i < end; i++) {
    const size_t face = search->open[search->parts[i]].face;
    const size_t count = face_vertex_count(&search->cells, face);
    if (place_of_vertex(face_ring(&search->cells, face), count, vertex) < count)
      return true;
  }
  return false;
}

static void
find_parts(struct hanging_search *search, uint32_t index)
{
  const struct cell_list *cells = &search->cells;
  struct open_face *whole = &search->open[index];
  const uint32_t *ring = face_ring(cells, whole->face);
  uint32_t seed = ring[0]; /* the corner with the fewest faces to try */
  const uint32_t *first = search->first_at_vertex;
  for (size_t i = 1; i < face_vertex_count(cells, whole->face); i++)
    seed = first[ring[i] + 1] - first[ring[i]] < first[seed + 1] - first[seed] ? ring[i] : seed;
  size_t end = search->part_count;
  double covered = 0.0;
  gather_at(search, index, seed, &end);
  for (size_t i = search->part_count; i < end; i++) {
    const struct open_face *part = &search->open[search->parts[i]];
    covered -= part->area * inner_product(part->normal, whole->normal);
    for (size_t k = 0; k < face_vertex_count(cells, part->face); k++)
      gather_at(search, index, face_ring(cells, part->face)[k], &end);
  }
  if (!(fabs(covered - whole->area) < 2.0 * TOLERANCE * whole->area))
    return;
  for (size_t i = 0; i < face_vertex_count(cells, whole->face); i++)
    if (!parts_have(search, end, ring[i]))
      return;
  whole->first_part = (uint32_t)search->part_count;
  whole->part_count = (uint32_t)(end - search->part_count);
  while (search->part_count < end)
    search->open[search->parts[search->part_count++]].is_part = true;
}

/* The open faces are in the order of their cells; *next moves past this cell's. False if the cell
 * stays as it is. */
static bool
outline_cell(const struct hanging_search *search, size_t cell, const struct open_face **next,
             struct cell_outline *outline)
{
  const struct cell_list *cells = &search->cells;
  const struct open_face *open = *next;
  bool changes = false;
  for (; *next < search->open + search->open_count && cells->face_cells[(*next)->face][0] == cell;
       ++*next)
    changes |= (*next)->part_count > 0;
  cell_outline_start(outline);
  for (size_t local = 0; changes && local < cell_face_count(cells, cell); local++) {
    const struct open_face *whole = cell_neighbour(cells, cell, local) == NO_CELL ? open++ : NULL;
    const size_t count = whole ? whole->part_count : 0;
    for (size_t i = 0; i < size_max(count, 1); i++) {
      const size_t face = count ? search->open[search->parts[whole->first_part + i]].face
                                : cell_face(cells, cell, local);
      cell_outline_add(outline, cells->dimensions, face_ring(cells, face),
                       face_vertex_count(cells, face),
                       count || !cell_owns_face(cells, cell, local));
    }
  }
  return changes;
}

static bool
replace_faces(struct mesh_builder *builder, const struct hanging_search *search)
{
  const struct cell_list *old = &search->cells;
  struct cell_list *cells = &builder->mesh->cells;
  size_t capacity = old->first_corner[old->count];
  for (size_t i = 0; i < search->part_count; i++)
    capacity += face_vertex_count(old, search->open[search->parts[i]].face);
  if (!(cells->first_corner =
            arena_alloc(builder->arena, old->count + 1, sizeof(uint32_t), builder->error)) ||
      !(cells->corners = arena_alloc(builder->arena, capacity, sizeof(uint32_t), builder->error)))
    return false;
  const struct open_face *next = search->open;
  struct cell_outline outline;
  for (size_t cell = 0; cell < old->count; cell++) {
    const size_t count = cell_corner_count(old, cell);
    memcpy(cells->corners + cells->first_corner[cell], cell_corners(old, cell),
           count * sizeof(uint32_t));
    cells->first_corner[cell + 1] = cells->first_corner[cell] + (uint32_t)count;
    if (outline_cell(search, cell, &next, &outline) && !mesh_reshape_cell(builder, cell, &outline))
      return false;
  }
  return true;
}

bool
mesh_join_hanging_nodes(struct mesh_builder *builder)
{
  if (builder->file->face_owners) /* the host has said which cells are joined */
    return true;
  const struct mesh *mesh = builder->mesh;
  struct hanging_search search = {.cells = mesh->cells};
  search.cells.axisymmetric = false;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    search.rounding = real_max(search.rounding,
                               COORDINATE_ROUNDING * real_max(-mesh->low[axis], mesh->high[axis]));
  if (!list_open_faces(builder->work, &search, builder->error))
    return false;
  for (uint32_t i = 0; i < search.open_count; i++)
    if (!search.open[i].is_part)
      find_parts(&search, i);
  return !search.part_count || (replace_faces(builder, &search) && mesh_link_cells(builder));
}
