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

bool
mesh_reshape_cell(const struct mesh_builder *builder, size_t cell, struct cell_outline *outline)
{
  struct cell_list *cells = &builder->mesh->cells;
  const char *fault = cell_outline_finish(outline, cells->dimensions, cells->vertices);
  if (fault)
    return refuse_cell(builder, cell, fault);
  const size_t count = outline->corner_count;
  cells->types[cell] = outline->type;
  memcpy(cells->corners + cells->first_corner[cell], outline->words, count * sizeof(uint32_t));
  cells->first_corner[cell + 1] = cells->first_corner[cell] + (uint32_t)count;
  return outline->type != ELEMENT_POLYHEDRON ||
         (builder->shells[cell] =
              arena_copy(builder->work, outline->words + count,
                         (outline->word_count - count) * sizeof(uint32_t), builder->error));
}

/* Makes a cell that repeats a vertex the simpler one that it is. */
static bool
collapse(const struct mesh_builder *builder, size_t cell)
{
  struct cell_list *cells = &builder->mesh->cells;
  const size_t count = cell_corner_count(cells, cell);
  uint32_t *corners = cells->corners + cells->first_corner[cell];
  size_t repeats = 0;
  for (size_t i = 1; i < count; i++)
    for (size_t j = 0; j < i; j++)
      repeats += corners[i] == corners[j];
  if (!repeats)
    return true;
  struct cell_outline outline;
  cell_outline_start(&outline);
  if (cells->dimensions == 2) { /* as one ring, which keeps the way that it turns */
    cell_outline_add(&outline, 3, corners, count, false);
    const size_t kept = outline.face_count ? outline.faces[0] : 0;
    bool is_simple = kept > 0;
    for (size_t i = 0; i < kept; i++)
      is_simple &= place_of_vertex(corners, i, corners[i] = outline.faces[i + 1]) == i;
    cells->types[cell] = polygon_type(kept);
    cells->first_corner[cell + 1] = cells->first_corner[cell] + (uint32_t)kept;
    return is_simple || refuse_cell(builder, cell,
                                    count > 4 ? "passes twice through a vertex"
                                              : "has no area, as it repeats a vertex");
  }
  bool is_pinched = false;
  for (struct face_walk walk = face_walk_start(cells->types[cell], corners, count, NULL);
       walk.face < walk.face_count;) {
    uint32_t ring[MAX_CELL_CORNERS];
    const size_t size = face_walk_next(&walk, ring);
    is_pinched |= size == 4 && (ring[0] == ring[2] || ring[1] == ring[3]) && ring[0] != ring[1] &&
                  ring[1] != ring[2] && ring[2] != ring[3] && ring[3] != ring[0];
    cell_outline_add(&outline, 3, ring, size, false);
  }
  if (outline.face_count < 4)
    return refuse_cell(builder, cell, "has no volume, as it repeats a vertex");
  return is_pinched ? refuse_cell(builder, cell, "repeats a vertex across a face")
                    : mesh_reshape_cell(builder, cell, &outline);
}

static double
min_measure(const struct cell_list *cells, size_t cell)
{
  const uint32_t *corners = cell_corners(cells, cell);
  const double *first = cells->vertices[corners[0]];
  double width = 0.0;
  for (size_t i = 1; i < cell_corner_count(cells, cell); i++) {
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
  const size_t count = cell_corner_count(cells, cell);
  uint32_t *corners = cells->corners + cells->first_corner[cell];
  uint32_t before[MAX_CELL_CORNERS];
  memcpy(before, corners, count * sizeof *before);
  for (size_t i = 0; i < count; i++)
    corners[i] = before[element_turned(cells->types[cell], count, i)];
}

bool
mesh_repair_cells(struct mesh_builder *builder)
{
  struct cell_list *cells = &builder->mesh->cells;
  bool *inverted = arena_alloc(builder->work, cells->count, sizeof *inverted, builder->error);
  if (!(builder->inverted = inverted))
    return false;
  size_t count = 0;
  for (size_t cell = 0, start = 0; cell < cells->count; cell++) {
    /* The rows move up behind a cell that collapsed. */
    const size_t corner_count = source_of(builder, cell)->corner_count;
    if (start != cells->first_corner[cell])
      memmove(cells->corners + cells->first_corner[cell], cells->corners + start,
              corner_count * sizeof(uint32_t));
    cells->first_corner[cell + 1] = cells->first_corner[cell] + (uint32_t)corner_count;
    start += corner_count;
    if (cells->types[cell] != ELEMENT_POLYHEDRON && !collapse(builder, cell))
      return false;
    if (cells->types[cell] == ELEMENT_POLYHEDRON) /* cell_outline_finish has checked it */
      continue;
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

bool
mesh_link_cells(const struct mesh_builder *builder)
{
  struct cell_links links = {builder->shells, .is_cut = builder->is_cut};
  arena_release(builder->face_arena);
  if (!cell_list_link(builder->face_arena, &builder->mesh->cells, &links, builder->error))
    return false;
  if (links.non_manifold != NO_CELL)
    return refuse_cell(builder, links.non_manifold,
                       "shares a face with two other cells; cells overlap, or one is listed twice");
  return links.folded[0] == NO_CELL ||
         refuse_cell(builder, links.folded[!builder->inverted[links.folded[0]]],
                     "overlaps its neighbour: it is folded over it, or listed twice");
}
