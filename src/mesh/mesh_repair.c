/* Repairs degenerate and inverted cells, and refuses those that cannot be repaired. */
#include <string.h>

#include "mesh/mesh_stages.h"

/* Of a cube or square as wide as the cell: less than this is rounding. */
#define MIN_MEASURE 1e-12

static const struct file_element *
source_of(const struct mesh_builder *builder, size_t cell)
{
  return &builder->file->elements[builder->mesh->file_elements[cell]];
}

static bool
refuse_cell(const struct mesh_builder *builder, size_t cell, const char *cause)
{
  const struct cell_list *cells = &builder->mesh->cells;
  const struct mesh_request *request = builder->request;
  const struct file_element *source = source_of(builder, cell);
  return fail_at(
      &request->file_origin, builder->error, "%s: element %zu, a %s at %s, %s", builder->file->path,
      source->label, elements[source->type].name,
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
struct collapsed_cell {
  uint32_t faces[MAX_ELEMENT_FACES][4];
  size_t corner_counts[MAX_ELEMENT_FACES], count, quadrilaterals;
};

/* The vertex outside the base that an edge joins to `from`. */
static uint32_t
vertex_above(const struct collapsed_cell *left, const uint32_t *base, size_t base_count,
             uint32_t from)
{
  for (size_t f = 0; f < left->count; f++) {
    const size_t place = place_of(left->faces[f], left->corner_counts[f], from);
    const uint32_t next = left->faces[f][(place + 1) % left->corner_counts[f]];
    if (place < left->corner_counts[f] && place_of(base, base_count, next) == base_count)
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
  const size_t base_count = type == ELEMENT_PYRAMID ? 4 : 3;
  struct collapsed_cell left = {0};
  const uint32_t *base = NULL;
  for (size_t face = 0; face < cell_element(cells, cell)->face_count; face++) {
    uint32_t *vertices = left.faces[left.count];
    const size_t count = drop_repeats(vertices, cell_face_vertices(cells, cell, face, vertices));
    base = count == base_count ? vertices : base;
    left.quadrilaterals += count == 4;
    if (count >= 3)
      left.corner_counts[left.count++] = count;
  }
  if (!base || left.count != elements[type].face_count ||
      left.quadrilaterals != quadrilaterals[distinct])
    return false;
  uint32_t corners[MAX_ELEMENT_CORNERS] = {0};
  for (size_t i = 0; i < distinct; i++)
    corners[i] = i < base_count ? base[base_count - 1 - i]
                                : vertex_above(&left, base, base_count, corners[i - base_count]);
  if (place_of(corners, distinct, NO_VERTEX) < distinct ||
      drop_repeats(corners, distinct) < distinct)
    return false;
  cells->types[cell] = (uint8_t)type;
  memcpy(cells->corners + cell * cells->corner_stride, corners, distinct * sizeof *corners);
  return true;
}

static bool
collapse(const struct mesh_builder *builder, size_t cell)
{
  struct cell_list *cells = &builder->mesh->cells;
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
    return refuse_cell(builder, cell,
                       cells->dimensions == 2 ? "has no area, as it repeats a vertex"
                                              : "has no volume, as it repeats a vertex");
  if (cells->dimensions == 2) {
    cells->types[cell] = ELEMENT_TRIANGLE;
    memcpy(corners, kept, distinct * sizeof *kept);
    return true;
  }
  return collapse_solid(cells, cell, distinct) ||
         refuse_cell(builder, cell,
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
reorient(struct cell_list *cells, size_t cell)
{
  const struct element *element = cell_element(cells, cell);
  uint32_t *corners = cells->corners + cell * cells->corner_stride;
  uint32_t before[MAX_ELEMENT_CORNERS];
  memcpy(before, corners, element->corner_count * sizeof *before);
  for (size_t i = 0; i < element->corner_count; i++)
    corners[i] = before[element->turned[i]];
}

bool
mesh_repair_cells(struct mesh_builder *builder)
{
  struct cell_list *cells = &builder->mesh->cells;
  bool *inverted = arena_alloc(builder->work, cells->count, sizeof *inverted, builder->error);
  if (!(builder->inverted = inverted))
    return false;
  size_t count = 0;
  for (size_t cell = 0; cell < cells->count; cell++) {
    if (!collapse(builder, cell))
      return false;
    const double measure = cell_measure(cells, cell);
    if (!(fabs(measure) > min_measure(cells, cell)))
      return refuse_cell(builder, cell, cells->dimensions == 2 ? "has no area" : "has no volume");
    inverted[cell] = measure < 0.0;
    count += inverted[cell];
    if (inverted[cell])
      reorient(cells, cell);
  }
  /* A plane mesh may have either orientation, so only the minority counts as inverted. */
  if (cells->dimensions == 2 && 2 * count > cells->count) {
    count = cells->count - count;
    for (size_t cell = 0; cell < cells->count; cell++)
      inverted[cell] = !inverted[cell];
  }
  size_t first = 0;
  while (count && !inverted[first])
    first++;
  return !count ||
         add_warning(builder->warnings, builder->error,
                     "%s: %zu of the cells %s listed inside out, and mended; the first is "
                     "element %zu",
                     builder->file->path, count, count == 1 ? "was" : "were",
                     source_of(builder, first)->label);
}

/* Bit f is face f's orientation: whether it runs from its lowest vertex to the lower neighbour. */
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
check_not_folded(const struct mesh_builder *builder)
{
  const struct cell_list *cells = &builder->mesh->cells;
  uint8_t *senses = arena_alloc(builder->work, cells->count, 1, builder->error);
  for (size_t cell = 0; senses && cell < cells->count; cell++) {
    senses[cell] = face_senses(cells, cell);
    for (size_t face = 0; face < cells->face_stride; face++) {
      const uint32_t other = cells->neighbours[cell * cells->face_stride + face];
      if (other < cell && !lies_opposite(cells, senses, cell, face))
        return refuse_cell(builder, builder->inverted[other] ? other : cell,
                           "overlaps its neighbour: it is folded over it, or listed twice");
    }
  }
  return senses != NULL;
}

bool
mesh_link_cells(const struct mesh_builder *builder)
{
  uint32_t non_manifold = NO_CELL;
  if (!cell_list_link(builder->arena, &builder->mesh->cells, &non_manifold, builder->error))
    return false;
  if (non_manifold != NO_CELL)
    return refuse_cell(builder, non_manifold,
                       "shares a face with two other cells; cells overlap, or one is listed twice");
  return check_not_folded(builder);
}
