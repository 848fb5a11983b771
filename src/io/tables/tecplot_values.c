/* The values of a Tecplot zone: by points or in blocks, shared with an earlier zone, or absent. */
#include <string.h>

#include "io/tables/tecplot.h"

static bool
is_given(const struct tecplot_variable *variable)
{
  return !variable->is_passive && !variable->shared_from;
}

static bool
expect_value(const struct tecplot *tecplot, const struct tecplot_zone *zone)
{
  return !tecplot_at_record(&tecplot->scanner) ||
         table_fail(tecplot->table, zone->line, tecplot->error,
                    "this zone ends before all its values are given");
}

static bool
read_value(struct tecplot *tecplot, const struct tecplot_zone *zone, size_t column, size_t row)
{
  struct table *table = tecplot->table;
  const struct tecplot_token token = tecplot->scanner.token;
  if (!expect_value(tecplot, zone) ||
      (row == table->row_count && !table_add_rows(table, 1, token.line, tecplot->error)))
    return false;
  tecplot_advance(&tecplot->scanner);
  return table_store(table, &table->columns[column], row, token.text, token.line,
                     (struct notation){0}, tecplot->error);
}

/* POINT packing. Without a count of nodes, the values run up to the next record. */
static bool
read_points(struct tecplot *tecplot, struct tecplot_zone *zone)
{
  size_t node = 0;
  for (; zone->nodes ? node < zone->nodes : !tecplot_at_record(&tecplot->scanner); node++)
    for (size_t column = 0; column < tecplot->table->column_count; column++)
      if (is_given(&tecplot->variables[column]) &&
          !read_value(tecplot, zone, column, zone->first_row + node))
        return false;
  zone->nodes = node;
  return true;
}

static double *
read_cell_block(struct tecplot *tecplot, const struct tecplot_zone *zone, struct column *column,
                struct arena *arena)
{
  double *values = arena_alloc(arena, zone->cells + 1, sizeof *values, tecplot->error);
  for (size_t cell = 0; values && cell < zone->cells; cell++) {
    const struct tecplot_token token = tecplot->scanner.token;
    if (!expect_value(tecplot, zone))
      return NULL;
    if (cell_read(token.text, (struct notation){0}, &values[cell]) == CELL_TEXT && !column->fault) {
      column->fault = "a value is not a number";
      column->fault_line = token.line;
    }
    tecplot_advance(&tecplot->scanner);
  }
  column->in_elements = true;
  return values;
}

static bool
read_blocks(struct tecplot *tecplot, const struct tecplot_zone *zone, struct arena *arena,
            double **cell_values)
{
  struct table *table = tecplot->table;
  if (!zone->nodes)
    return table_fail(table, zone->line, tecplot->error, "a BLOCK zone needs I, or NODES");
  for (size_t column = 0; column < table->column_count; column++) {
    const struct tecplot_variable *variable = &tecplot->variables[column];
    if (!is_given(variable))
      continue;
    if (variable->in_cells &&
        !(cell_values[column] = read_cell_block(tecplot, zone, &table->columns[column], arena)))
      return false;
    for (size_t node = 0; !variable->in_cells && node < zone->nodes; node++)
      if (!read_value(tecplot, zone, column, zone->first_row + node))
        return false;
  }
  return true;
}

static size_t
count_values_on_line(struct tecplot_scanner scanner, size_t max)
{
  const size_t line = scanner.token.line;
  size_t count = 0;
  for (; count <= max && !scanner.token.is_end && scanner.token.line == line; count++)
    tecplot_advance(&scanner);
  return count;
}

/* Versions of Tecplot differ in the packing that they assume. */
static bool
settle_packing(const struct tecplot *tecplot, struct tecplot_zone *zone)
{
  const struct table *table = tecplot->table;
  size_t given = 0;
  bool in_cells = false;
  for (size_t i = 0; i < table->column_count; i++) {
    given += is_given(&tecplot->variables[i]);
    in_cells |= is_given(&tecplot->variables[i]) && tecplot->variables[i].in_cells;
  }
  if (in_cells && zone->packing == PACKING_POINT)
    return table_fail(table, zone->line, tecplot->error,
                      "cell-centred variables need DATAPACKING=BLOCK");
  if (in_cells && !zone->cells)
    return table_fail(table, zone->line, tecplot->error, "cell-centred variables need ELEMENTS");
  if (in_cells || given == 0 || (given == 1 && zone->nodes))
    zone->packing = PACKING_BLOCK;
  return zone->packing != PACKING_UNSTATED || tecplot_at_record(&tecplot->scanner) ||
         count_values_on_line(tecplot->scanner, given) == given ||
         table_fail(table, tecplot->scanner.token.line, tecplot->error,
                    "this line does not hold one value for each of the %zu variables; give the "
                    "zone DATAPACKING=POINT or DATAPACKING=BLOCK",
                    given);
}

static bool
copy_shared(const struct tecplot *tecplot, const struct tecplot_zone *zone)
{
  struct table *table = tecplot->table;
  if (!table_add_rows(table, zone->first_row + zone->nodes - table->row_count, zone->line,
                      tecplot->error))
    return false;
  for (size_t i = 0; i < table->column_count && zone->nodes; i++) {
    const size_t from = tecplot->variables[i].shared_from;
    if (!from)
      continue;
    if (from >= tecplot->zone_count || tecplot->zones[from - 1].nodes != zone->nodes)
      return table_fail(table, zone->line, tecplot->error,
                        "'%.40s' is shared, but not with an earlier zone of as many nodes",
                        table->columns[i].title);
    double *values = table->columns[i].values;
    memcpy(values + zone->first_row, values + tecplot->zones[from - 1].first_row,
           zone->nodes * sizeof *values);
  }
  return true;
}

static bool
zones_differ(const struct column *column, const struct tecplot_zone *a,
             const struct tecplot_zone *b)
{
  for (size_t node = 0; node < a->nodes; node++)
    if (islessgreater(column->values[a->first_row + node], column->values[b->first_row + node]))
      return true;
  return false;
}

/* Zones on the same points are times or cases, even if no SOLUTIONTIME says so. */
static void
refuse_repeated_zone(struct table *table, const struct tecplot_zone *earlier,
                     const struct tecplot_zone *zone)
{
  if (earlier->nodes != zone->nodes || earlier->cells != zone->cells)
    return;
  bool has_coordinates = false;
  for (size_t i = 0; i < table->column_count; i++)
    if (column_is_coordinate(&table->columns[i])) {
      if (zones_differ(&table->columns[i], earlier, zone))
        return;
      has_coordinates = true;
    }
  for (struct column *column = table->columns;
       has_coordinates && column < table->columns + table->column_count; column++)
    if (!column->fault && zones_differ(column, earlier, zone)) {
      column->fault = "this zone has the points of the one before, with other values; export one";
      column->fault_line = zone->line;
    }
}

static bool
read_with(struct tecplot *tecplot, struct tecplot_zone *zone, struct arena *arena)
{
  struct table *table = tecplot->table;
  double **cell_values =
      (double **)arena_alloc(arena, table->column_count, sizeof *cell_values, tecplot->error);
  if (!cell_values || !settle_packing(tecplot, zone) ||
      !(zone->packing == PACKING_BLOCK ? read_blocks(tecplot, zone, arena, cell_values)
                                       : read_points(tecplot, zone)))
    return false;
  if (zone->is_ordered && tecplot_at_number(&tecplot->scanner))
    return table_fail(table, tecplot->scanner.token.line, tecplot->error,
                      "there are more values than the zone's I, J and K allow");
  if (zone->cells_from >= tecplot->zone_count)
    return table_fail(table, zone->line, tecplot->error,
                      "the connectivity is shared, but not with an earlier zone");
  zone->connectivity =
      zone->cells_from ? tecplot->zones[zone->cells_from - 1].connectivity : tecplot->scanner;
  return copy_shared(tecplot, zone) && tecplot_move_to_nodes(tecplot, zone, arena, cell_values);
}

bool
tecplot_read_values(struct tecplot *tecplot, struct tecplot_zone *zone)
{
  zone->first_row = tecplot->table->row_count;
  zone->is_ordered = !zone->nodes;
  if (zone->is_ordered)
    zone->cells = 1;
  for (size_t axis = 0; zone->is_ordered && axis < MAX_AXES; axis++)
    if (zone->ijk[axis]) {
      zone->nodes = size_min(size_max(zone->nodes, 1) * zone->ijk[axis], MAX_TABLE_CELLS);
      zone->cells = size_min(zone->cells * size_max(zone->ijk[axis] - 1, 1), MAX_TABLE_CELLS);
    }
  struct arena scratch = {0};
  const bool read = read_with(tecplot, zone, &scratch);
  arena_release(&scratch);
  if (read && tecplot->zone_count > 1)
    refuse_repeated_zone(tecplot->table, zone - 1, zone);
  return read;
}
