#include "rte/rays/medium_bounds.h"

struct medium_bounds {
  const struct space *space;
  const struct medium *medium;
  const struct field *fields;
  struct field_bounds of[QUANTITY_COUNT];

  /* Those that only the geometry's cells or vertices give. */
  enum quantity in_cells[QUANTITY_COUNT];
  struct range_tree cells;
};

static struct box
bound_cell(const void *owner, size_t cell)
{
  const struct geometry *geometry = ((const struct medium_bounds *)owner)->space->geometry;
  struct box box = EMPTY_BOX;
  if (geometry->mesh) {
    const struct cell_list *cells = &geometry->mesh->cells;
    for (size_t i = 0; i < cell_corner_count(cells, cell); i++)
      box_include(&box, cells->vertices[cell_corners(cells, cell)[i]]);
    return box;
  }
  size_t vertices[MAX_CELL_CORNERS];
  for (size_t i = geometry_cell(geometry, cell, vertices); i--;) {
    double position[MAX_AXES];
    geometry_vertex(geometry, vertices[i], position);
    box_include(&box, position);
  }
  return box;
}

static bool
is_solved(const struct medium *medium, enum quantity quantity)
{
  return quantity == QUANTITY_TEMPERATURE && medium->temperature_is_solved;
}

static void
include_cell(const void *owner, size_t cell, struct value_range *ranges)
{
  const struct medium_bounds *bounds = owner;
  size_t vertices[MAX_CELL_CORNERS];
  size_t count = 0;
  for (size_t i = 0; i < bounds->cells.value_count; i++) {
    const enum quantity q = bounds->in_cells[i];
    const struct field_source *source = &bounds->fields[q].source;
    const bool solved = is_solved(bounds->medium, q);
    const double *at_vertices = solved ? NULL : source->at_vertices;
    if ((!solved && source->in_cells) || (!at_vertices && bounds->space->in_cells)) {
      const double value =
          source->in_cells ? source->in_cells[cell] : medium_state(bounds->medium, cell)->of[q];
      range_include(&ranges[i], (struct value_range){value, value});
      continue;
    }
    count = count ? count : geometry_cell(bounds->space->geometry, cell, vertices);
    for (const size_t *v = vertices; v < vertices + count; v++) {
      const double value = at_vertices ? at_vertices[*v] : medium_state(bounds->medium, *v)->of[q];
      range_include(&ranges[i], (struct value_range){value, value});
    }
  }
}

const struct medium_bounds *
medium_bounds_create(struct arena *arena, const struct problem *problem, const struct space *space,
                     const struct medium *medium, molrad_error *error)
{
  struct medium_bounds *bounds = arena_alloc(arena, 1, sizeof *bounds, error);
  if (!bounds)
    return NULL;
  *bounds = (struct medium_bounds){
      space, medium, problem->medium,
      .cells = {bounds, bound_cell, include_cell, .item_count = space->geometry->cell_count}};
  for (enum quantity q = 0; q < QUANTITY_COUNT; q++) {
    const struct field *field = &problem->medium[q];
    if (!is_solved(medium, q) && !field_bounds_create(arena, field, &bounds->of[q], error))
      return NULL;
    if (is_solved(medium, q) || (field_varies(field) && !field_is_bounded(&bounds->of[q])))
      bounds->in_cells[bounds->cells.value_count++] = q;
  }
  return !bounds->cells.value_count || range_tree_build(arena, &bounds->cells, error) ? bounds
                                                                                      : NULL;
}

struct state_range
medium_range(const struct medium_bounds *bounds, const struct field *fields, const struct box *box)
{
  struct state_range range = {0};
  struct value_range in_cells[QUANTITY_COUNT];
  for (size_t i = 0; i < QUANTITY_COUNT; i++)
    in_cells[i] = EMPTY_RANGE;
  range_tree_include(&bounds->cells, box, in_cells);
  if (bounds->cells.value_count && in_cells[0].low > in_cells[0].high)
    return range;
  for (enum quantity q = 0; q < QUANTITY_COUNT; q++) {
    const struct value_range own = field_is_bounded(&bounds->of[q])
                                       ? field_range(&bounds->of[q], &fields[q], box)
                                       : (struct value_range){fields[q].value, fields[q].value};
    range.low.of[q] = own.low;
    range.high.of[q] = own.high;
  }
  for (size_t i = 0; i < bounds->cells.value_count; i++) {
    range.low.of[bounds->in_cells[i]] = in_cells[i].low;
    range.high.of[bounds->in_cells[i]] = in_cells[i].high;
  }
  return range;
}
