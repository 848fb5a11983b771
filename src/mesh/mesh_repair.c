/* Mends the cells that can be mended, and refuses the rest. */
#include <string.h>

#include "mesh/mesh_stages.h"

/* Of a cube or square as wide as the cell: less than this is rounding. */
#define MIN_MEASURE 1e-12

static const struct file_element *
source_of(const struct mesh_building *building, size_t cell)
{
  return &building->file->elements[building->mesh->file_elements[cell]];
}

static bool
refuse_cell(const struct mesh_building *building, size_t cell, const char *cause)
{
  const struct cell_list *cells = &building->mesh->cells;
  const struct mesh_request *request = building->request;
  const struct file_element *source = source_of(building, cell);
  return fail_at(
      &request->file_origin, building->error, "%s: element %zu, a %s at %s, %s",
      building->file->path, source->label, elements[source->type].name,
      shape_describe_point(request->shape, cells->vertices[*cell_corners(cells, cell)]).text,
      cause);
}

static size_t
place_of(const uint32_t *vertices, size_t count, uint32_t vertex)
{
  size_t place = 0;
  while (place < count && vertices[place] != vertex)
    place++;
  return place;
}

/* Keeps the first of each, and returns how many that is. */
static size_t
drop_repeats(uint32_t *vertices, size_t count)
{
  size_t kept = 0;
  for (size_t i = 0; i < count; i++)
    if (place_of(vertices, kept, vertices[i]) == kept)
      vertices[kept++] = vertices[i];
  return kept;
}

/* The faces that a cell has left when its repeated vertices are merged. */
struct remnant {
  uint32_t faces[MAX_ELEMENT_FACES][4];
  size_t sizes[MAX_ELEMENT_FACES], count, quadrilaterals;
};

/* The vertex outside the base that an edge joins to `from`. */
static uint32_t
vertex_above(const struct remnant *remnant, const uint32_t *base, size_t base_size, uint32_t from)
{
  for (size_t f = 0; f < remnant->count; f++) {
    const size_t place = place_of(remnant->faces[f], remnant->sizes[f], from);
    const uint32_t next = remnant->faces[f][(place + 1) % remnant->sizes[f]];
    if (place < remnant->sizes[f] && place_of(base, base_size, next) == base_size)
      return next;
  }
  return NO_VERTEX;
}

/* Makes a solid with `distinct` vertices the tetrahedron, pyramid or prism that it is, if any. */
static bool
collapse_solid(struct cell_list *cells, size_t cell, size_t distinct)
{
  static const size_t quadrilaterals[] = {[4] = 0, [5] = 1, [6] = 3};
  if (distinct < 4 || distinct > 6)
    return false;
  const size_t type = ELEMENT_TETRAHEDRON + distinct - 4;
  const size_t base_size = type == ELEMENT_PYRAMID ? 4 : 3;
  struct remnant remnant = {0};
  const uint32_t *base = NULL;
  for (size_t face = 0; face < cell_element(cells, cell)->face_count; face++) {
    uint32_t *vertices = remnant.faces[remnant.count];
    const size_t size = drop_repeats(vertices, cell_face_vertices(cells, cell, face, vertices));
    base = size == base_size ? vertices : base;
    remnant.quadrilaterals += size == 4;
    if (size >= 3)
      remnant.sizes[remnant.count++] = size;
  }
  if (!base || remnant.count != elements[type].face_count ||
      remnant.quadrilaterals != quadrilaterals[distinct])
    return false;
  uint32_t corners[MAX_ELEMENT_CORNERS] = {0};
  for (size_t i = 0; i < distinct; i++)
    corners[i] = i < base_size ? base[base_size - 1 - i]
                               : vertex_above(&remnant, base, base_size, corners[i - base_size]);
  if (place_of(corners, distinct, NO_VERTEX) < distinct ||
      drop_repeats(corners, distinct) < distinct)
    return false;
  cells->types[cell] = (uint8_t)type;
  memcpy(cells->corners + cell * cells->corner_stride, corners, distinct * sizeof *corners);
  return true;
}

static bool
collapse(const struct mesh_building *building, size_t cell)
{
  struct cell_list *cells = &building->mesh->cells;
  const size_t count = cell_element(cells, cell)->corner_count;
  uint32_t *corners = cells->corners + cell * cells->corner_stride;
  bool repeats = false;
  for (size_t i = 1; i < count; i++)
    for (size_t j = 0; j < i; j++)
      repeats |= corners[i] == corners[j];
  if (!repeats)
    return true;
  uint32_t kept[MAX_ELEMENT_CORNERS];
  memcpy(kept, corners, count * sizeof *kept);
  const size_t distinct = drop_repeats(kept, count);
  if (distinct <= cells->dimensions ||
      (cells->dimensions == 2 && (corners[0] == corners[2] || corners[1] == corners[3])))
    return refuse_cell(building, cell,
                       cells->dimensions == 2 ? "has no area, as it repeats a vertex"
                                              : "has no volume, as it repeats a vertex");
  if (cells->dimensions == 2) {
    cells->types[cell] = ELEMENT_TRIANGLE;
    memcpy(corners, kept, distinct * sizeof *kept);
    return true;
  }
  return collapse_solid(cells, cell, distinct) ||
         refuse_cell(building, cell,
                     "repeats a vertex, and what is left is no tetrahedron, pyramid or prism");
}

static double
min_measure(const struct cell_list *cells, size_t cell)
{
  const uint32_t *corners = cell_corners(cells, cell);
  const double *first = cells->vertices[corners[0]];
  double width = 0.0;
  for (size_t i = 1; i < cell_element(cells, cell)->corner_count; i++) {
    const double *other = cells->vertices[corners[i]];
    width =
        real_max(width, real_max(fabs(other[0] - first[0]),
                                 real_max(fabs(other[1] - first[1]), fabs(other[2] - first[2]))));
  }
  return MIN_MEASURE * width * width * (cells->dimensions == 2 ? 1.0 : width);
}

static void
turn(struct cell_list *cells, size_t cell)
{
  const struct element *element = cell_element(cells, cell);
  uint32_t *corners = cells->corners + cell * cells->corner_stride;
  uint32_t before[MAX_ELEMENT_CORNERS];
  memcpy(before, corners, element->corner_count * sizeof *before);
  for (size_t i = 0; i < element->corner_count; i++)
    corners[i] = before[element->turned[i]];
}

bool
mesh_mend_cells(struct mesh_building *building)
{
  struct cell_list *cells = &building->mesh->cells;
  bool *mended = arena_alloc(building->work, cells->count, sizeof *mended, building->error);
  if (!(building->mended = mended))
    return false;
  size_t count = 0;
  for (size_t cell = 0; cell < cells->count; cell++) {
    if (!collapse(building, cell))
      return false;
    const double measure = cell_measure(cells, cell);
    if (!(fabs(measure) > min_measure(cells, cell)))
      return refuse_cell(building, cell, cells->dimensions == 2 ? "has no area" : "has no volume");
    mended[cell] = measure < 0.0;
    count += mended[cell];
    if (mended[cell])
      turn(cells, cell);
  }
  /* A plane can be seen from either side. */
  if (cells->dimensions == 2 && 2 * count > cells->count) {
    count = cells->count - count;
    for (size_t cell = 0; cell < cells->count; cell++)
      mended[cell] = !mended[cell];
  }
  size_t first = 0;
  while (count && !mended[first])
    first++;
  return !count ||
         add_warning(building->warnings, building->error,
                     "%s: %zu of the cells %s listed inside out, and mended; the first is "
                     "element %zu",
                     building->file->path, count, count == 1 ? "was" : "were",
                     source_of(building, first)->label);
}

/* Bit f: face f goes from its lowest vertex to the lower of the two beside that. */
static uint8_t
face_senses(const struct cell_list *cells, size_t cell)
{
  const struct element *element = cell_element(cells, cell);
  const uint32_t *corners = cell_corners(cells, cell);
  unsigned senses = 0;
  for (size_t f = 0; f < element->face_count; f++) {
    const struct element_face *face = &element->faces[f];
    const uint32_t a = corners[face->corners[0]];
    const uint32_t b = corners[face->corners[1]];
    bool sense = a < b;
    if (face->corner_count > 2) {
      const uint32_t c = corners[face->corners[2]];
      const uint32_t d = corners[face->corners[face->corner_count - 1]];
      sense = face->corner_count == 3 ? (a < b) + (b < c) + (c < a) == 2
                                      : ((a < c) == (b < d)) == (size_min(a, c) < size_min(b, d));
    }
    senses |= (unsigned)sense << f;
  }
  return (uint8_t)senses;
}

/* Cells on opposite sides of a face go round it in opposite senses. */
static bool
lies_opposite(const struct cell_list *cells, const uint8_t *senses, size_t cell, size_t face)
{
  const size_t other = cells->neighbours[cell * cells->face_stride + face];
  bool opposite = false;
  for (size_t f = 0; f < cells->face_stride; f++)
    opposite |= (cells->neighbours[other * cells->face_stride + f] == cell) &
                (bit_of(senses[other], f) != bit_of(senses[cell], face));
  return opposite;
}

static bool
check_not_folded(const struct mesh_building *building)
{
  const struct cell_list *cells = &building->mesh->cells;
  uint8_t *senses = arena_alloc(building->work, cells->count, 1, building->error);
  for (size_t cell = 0; senses && cell < cells->count; cell++) {
    senses[cell] = face_senses(cells, cell);
    for (size_t face = 0; face < cells->face_stride; face++) {
      const uint32_t other = cells->neighbours[cell * cells->face_stride + face];
      if (other < cell && !lies_opposite(cells, senses, cell, face))
        return refuse_cell(building, building->mended[other] ? other : cell,
                           "overlaps its neighbour: it is folded over it, or listed twice");
    }
  }
  return senses != NULL;
}

bool
mesh_link_cells(const struct mesh_building *building)
{
  uint32_t crowded = NO_CELL;
  if (!cell_list_link(building->arena, &building->mesh->cells, &crowded, building->error))
    return false;
  if (crowded != NO_CELL)
    return refuse_cell(building, crowded,
                       "shares a face with two other cells; cells overlap, or one is listed twice");
  return check_not_folded(building);
}
