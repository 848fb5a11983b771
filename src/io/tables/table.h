/* A user's table as columns of numbers under their headers, whatever format it came in. */
#ifndef MOLRAD_IO_TABLES_TABLE_H
#define MOLRAD_IO_TABLES_TABLE_H

#include "base/size_limits.h"
#include "io/tables/column_header.h"

struct column {
  const char *title; /* as written; empty without a header */
  struct column_header header;
  double *values; /* in the file's unit; NaN where there is no number */

  /* Why it cannot serve as numbers, which matters only if it is needed; else NULL. */
  const char *fault;
  size_t fault_line;

  bool unit_is_noted;                   /* in a title or a comment */
  bool has_percents, has_plain_numbers; /* other than 0; a cell of 15% is stored as 0.15 */
  bool in_elements;                     /* of a mesh */
  bool is_cell_data;                    /* the same, with one value for each */
  const char *named_as;                 /* the entry of `columns` that names it, or NULL */
};

/* The unit of a dimension, as a title or a comment has it. */
struct noted_unit {
  const struct unit *unit;
  char name[MAX_HEADER_BYTES]; /* as written */
  size_t line;
  enum { UNIT_MENTIONED, UNIT_STATED, UNIT_CONTRADICTED } clarity;
};

enum { MAX_NOTED_UNITS = 24 }; /* more than there are dimensions */

struct table {
  struct arena *arena;
  const char *path;

  struct column *columns;
  size_t column_count;
  size_t row_count, row_capacity;
  size_t *lines;
  struct span *walls; /* of each row, if a column is called `wall` */
  bool has_header;
  bool holds_curves; /* each row belongs to one column after the first, and is NaN in the others */

  /* What the file holds besides its columns and was not understood, such as a header line, a view
   * or an array. Each is a printable phrase that follows "Not used: ". */
  const char **remarks;
  size_t remark_count;

  struct noted_unit noted_units[MAX_NOTED_UNITS];
  size_t noted_unit_count;
};

/* The table has its arena and path. */
bool table_read(struct table *table, molrad_error *error);

/* Starts an input error with the path, and with the line unless that is 0. Returns false. */
bool table_fail(const struct table *table, size_t line, molrad_error *error, const char *format,
                ...) PRINTF_LIKE(4);

/* For the formats. All columns are added before the first row. */

bool table_add_column(struct table *table, struct span title, molrad_error *error);

bool table_name_column(struct table *table, struct column *column, struct span title,
                       molrad_error *error);

bool column_is_coordinate(const struct column *column);

bool table_remark(struct table *table, molrad_error *error, const char *format, ...) PRINTF_LIKE(3);

/* The new rows hold NaN. */
bool table_add_rows(struct table *table, size_t count, size_t line, molrad_error *error);

bool table_store(struct table *table, struct column *column, size_t row, struct span cell,
                 size_t line, struct notation notation, molrad_error *error);

bool is_tecplot(const char *text);
bool tecplot_read(const char *text, struct table *table, molrad_error *error);

bool is_fluent_plot(const char *text);
bool fluent_plot_read(const char *text, struct table *table, molrad_error *error);

/* Names the columns of a sample that has its rows but no header, if the file's name shows how. */
bool openfoam_name_columns(struct table *table, molrad_error *error);

/* The text with blanks for the sections of a CFD-Post export that hold no values; the text itself
 * if it has no [Data] section. NULL on failure. */
const char *cfd_post_values(const char *text, struct table *table, molrad_error *error);

bool delimited_read(const char *text, struct table *table, molrad_error *error);

/* The table has its arena and path. The first columns are coordinates: for a mesh that overlays
 * the enclosure's, those that `coordinates` names. */
bool table_from_mesh(const struct mesh_rows *rows, const char *const *coordinates,
                     struct table *table, molrad_error *error);

#endif
