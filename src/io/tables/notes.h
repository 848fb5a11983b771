/* The lines of a table that are neither its header nor its rows: titles and comments. */
#ifndef MOLRAD_IO_TABLES_NOTES_H
#define MOLRAD_IO_TABLES_NOTES_H

#include "io/tables/dataset.h"
#include "io/tables/table.h"

/* Takes the units that the line states. One that states none becomes a remark, unless it is known
 * to be irrelevant. The table has its columns. */
bool note_read(struct table *table, const struct line *line, molrad_error *error);

/* Only takes the units, as from a title that its format declares as one. Returns the part of the
 * line that was not understood. */
struct span note_read_units(struct table *table, const struct line *line);

/* For a column that has no unit of its own: the one that notes state, or else "". */
const char *notes_unit(const struct table *table, enum dimension dimension);

/* For a column without a unit: fails if a note mentions one. The message names `key`. */
bool notes_check_unit(const struct table *table, struct wanted_quantity quantity, const char *key,
                      molrad_error *error);

#endif
