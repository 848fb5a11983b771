/* Tecplot's cell-centred values, which go to the nodes as those of a mesh file do: by inverse
 * distance from the cells' centres. */
#include <float.h>

#include "io/tables/tecplot.h"

struct tecplot_cell {
  size_t count;
  size_t nodes[1U << MAX_AXES]; /* in the zone, from 0 */
  double weights[1U << MAX_AXES];
};

/* I runs fastest. */
static struct tecplot_cell
ordered_cell(const struct tecplot_zone *zone, size_t index)
{
  struct tecplot_cell cell = {.count = 1};
  for (size_t axis = 0, stride = 1; axis < MAX_AXES; axis++) {
    const size_t ijk = zone->ijk[axis];
    if (ijk < 2)
      continue;
    for (size_t i = 0; i < cell.count; i++) {
      cell.nodes[i] += index % (ijk - 1) * stride;
      cell.nodes[cell.count + i] = cell.nodes[i] + stride;
    }
    cell.count *= 2;
    index /= ijk - 1;
    stride *= ijk;
  }
  return cell;
}

/* Prisms and pyramids are bricks that repeat nodes. */
static bool
read_cell(const struct tecplot *tecplot, const struct tecplot_zone *zone,
          struct tecplot_scanner *scanner, struct tecplot_cell *cell)
{
  for (size_t i = 0; i < zone->corner_count; i++, tecplot_advance(scanner)) {
    double number = 0.0;
    if (cell_read(scanner->token.text, (struct notation){0}, &number) != CELL_NUMBER ||
        number < 1.0 || number > (double)zone->nodes || number != floor(number))
      return table_fail(tecplot->table, scanner->token.line, tecplot->error,
                        "the connectivity needs a node's number here, from 1 to %zu", zone->nodes);
    size_t place = 0;
    while (place < cell->count && cell->nodes[place] != (size_t)number - 1)
      place++;
    cell->nodes[place] = (size_t)number - 1;
    cell->count += place == cell->count;
  }
  return true;
}

/* Without known coordinates, all cells weigh the same. */
static void
weigh_nodes(const double *const *coordinates, struct tecplot_cell *cell)
{
  for (size_t i = 0; i < cell->count; i++) {
    double square = 0.0;
    for (size_t axis = 0; axis < MAX_AXES && coordinates[axis]; axis++) {
      double sum = 0.0;
      for (size_t k = 0; k < cell->count; k++)
        sum += coordinates[axis][cell->nodes[k]] - coordinates[axis][cell->nodes[i]];
      square += sum * sum;
    }
    cell->weights[i] =
        square > DBL_MIN && isfinite(square) ? (double)cell->count / sqrt(square) : 1.0;
  }
}

/* A running mean leaves a constant field exact. */
static void
add_to_means(const struct tecplot_cell *cell, double value, double *totals, double *means)
{
  for (size_t i = 0; i < cell->count && !isnan(value); i++) {
    const size_t node = cell->nodes[i];
    totals[node] += cell->weights[i];
    means[node] = isnan(means[node])
                      ? value
                      : means[node] + cell->weights[i] / totals[node] * (value - means[node]);
  }
}

bool
tecplot_move_to_nodes(const struct tecplot *tecplot, const struct tecplot_zone *zone,
                      struct arena *arena, double *const *values)
{
  const struct table *table = tecplot->table;
  const double *coordinates[MAX_AXES] = {0};
  size_t moved = 0;
  for (size_t i = 0, axis = 0; i < table->column_count && zone->nodes; i++) {
    struct column *column = &table->columns[i];
    if (values[i] && !zone->is_ordered && !zone->corner_count) {
      column->fault = "the values are cell-centred in polygons, polyhedra or cells without a "
                      "ZONETYPE; export them at the nodes";
      column->fault_line = zone->line;
    } else if (values[i]) {
      moved++;
    } else if (axis < MAX_AXES && column_is_coordinate(column)) {
      coordinates[axis++] = column->values + zone->first_row;
    }
  }
  if (!moved)
    return true;
  double *totals = arena_alloc(arena, moved * zone->nodes, sizeof *totals, tecplot->error);
  struct tecplot_scanner scanner = zone->connectivity;
  for (size_t index = 0; totals && index < zone->cells; index++) {
    struct tecplot_cell cell =
        zone->is_ordered ? ordered_cell(zone, index) : (struct tecplot_cell){0};
    if (!zone->is_ordered && !read_cell(tecplot, zone, &scanner, &cell))
      return false;
    weigh_nodes(coordinates, &cell);
    for (size_t i = 0, k = 0; i < table->column_count; i++)
      if (values[i])
        add_to_means(&cell, values[i][index], totals + k++ * zone->nodes,
                     table->columns[i].values + zone->first_row);
  }
  return totals != NULL;
}
