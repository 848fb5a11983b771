/* Finding the column that holds a quantity, and taking its values in SI. */
#ifndef MOLRAD_IO_TABLES_COLUMNS_H
#define MOLRAD_IO_TABLES_COLUMNS_H

#include "io/tables/table.h"

/* The state of reading a table into a dataset. Until the last step, the dataset's arrays have one
 * entry for each row of the table. */
enum column_role { COLUMN_UNUSED, COLUMN_IGNORED, COLUMN_IN_MOLAR_MASS, COLUMN_USED };

/* Errors in optional columns. They go to `kept` until that holds an out-of-memory error. */
struct ignored_errors {
  molrad_error kept, dropped;
};

struct table_reading {
  const struct dataset_request *request;
  struct table table; /* its arena lasts only as long as the reading */
  struct dataset *dataset;
  struct arena *arena; /* for what the dataset keeps */
  struct warnings *warnings;
  molrad_error *error;
  struct ignored_errors *ignored_errors;
  enum column_role *roles; /* of each column */
  const char *variant;     /* the temperature's, which other quantities follow */

  bool partial[MAX_WANTED]; /* the species that are in Pa until the pressure is known */

  /* Once the axes are read: the column of each coordinate, or NULL. */
  const struct column *axes[MAX_AXES];
  const struct column *across; /* if set, r is the hypotenuse of this and the first */
  double (*outward)[2];        /* in each row, the cosines of the radius with those two */
};

/* Starts an input error about the file as a whole, and returns false. */
#define reading_fail(reading, ...) table_fail(&(reading)->table, 0, (reading)->error, __VA_ARGS__)

/* Checks the names in the file's mapping, and marks the columns that it names or ignores. */
bool columns_apply_names(struct table_reading *reading);

/* A copy whose errors are ignored, for trying optional columns. */
struct table_reading reading_quietly(const struct table_reading *reading);

/* The text of the entry with that name, or NULL. */
const char *entry_text(struct entries entries, const char *name);

/* The dataset's values of a quantity; NULL if it is not wanted or not yet read. */
double *values_read(const struct table_reading *reading, const char *name);

/* From 1. */
size_t column_number(const struct table_reading *reading, const struct column *column);

void column_set_role(const struct table_reading *reading, const struct column *column,
                     enum column_role role);

struct extrema {
  double min, max;
};

/* Ignores NaN. */
struct extrema range_of(const double *values, size_t count);

/* The column with `text` as its name or number. If there is none, the error names `key`.`name`. */
struct column *column_called(const struct table_reading *reading, const char *key, const char *name,
                             const char *text);

/* The column that `columns` names for a quantity, or NULL. */
const struct column *column_named(const struct table_reading *reading, const char *quantity);

/* Looks among the columns that `columns` leaves free, and sets `found` to NULL if none has this
 * meaning and basis. Two that differ are an error, whose remedy is to name `quantity`. */
bool column_find(const struct table_reading *reading, const char *meaning, enum fractions basis,
                 const char *quantity, const struct column **found);

/* The same without a basis. Leaves `found` as it is if it is set, or if `meaning` is NULL. */
bool column_look_for(const struct table_reading *reading, const char *meaning, const char *quantity,
                     const struct column **found);

bool columns_agree(const struct table_reading *reading, const struct column *a,
                   const struct column *b);

/* As `units` or else the header states it; empty if neither does. */
const char *column_unit(const struct table_reading *reading, const struct column *column,
                        struct wanted_quantity quantity);

/* What `scale` multiplies a quantity by; 1 if it is not given or not valid. */
double quantity_scale(const struct table_reading *reading, struct wanted_quantity quantity);

/* A new array in the table's arena, with the scale and a value's offset applied. Text in the
 * column, or a wrong unit, is an error. */
double *column_in_si(const struct table_reading *reading, const struct column *column,
                     struct wanted_quantity quantity);

/* The same in mol/m³, for a column in such a unit. */
double *column_as_concentration(const struct table_reading *reading, const struct column *column,
                                const char *name);

/* The same in kg/m³, for a density or a mass concentration. */
double *column_as_density(const struct table_reading *reading, const struct column *column,
                          const char *name);

/* Such as "column 3, 'T (°C)'". */
struct column_label {
  char text[80];
};
struct column_label column_label(const struct table_reading *reading, const struct column *column);

/* Records for the summary that a column became a quantity. The remark ends the entry. */
bool column_use(const struct table_reading *reading, const struct column *column,
                struct wanted_quantity quantity, const char *remark);

/* Reads the column, unless it is NULL, as wanted quantity number `index`, and records that. */
bool column_take(const struct table_reading *reading, size_t index, const struct column *column,
                 const char *remark);

/* Fails because no column was found for `what`, and shows how to name one for `quantity`. */
bool columns_lack(const struct table_reading *reading, const char *what, const char *quantity);

/* The steps of dataset_read, each in a file of its own. */

/* Fills the dataset's coordinates, in metres, with the offset added and r made positive. */
bool axes_read(struct table_reading *reading);

/* Fills the dataset's values of the wanted soot, if the file has it. */
bool soot_read(const struct table_reading *reading, size_t index);

/* Fills the dataset's values of the wanted velocity, such as u_r, if the file has it. The axes
 * must have been read. */
bool velocity_read(const struct table_reading *reading, size_t index);

/* Refuses rows at one point that differ too much to average. The quantities must have been read. */
bool repeats_check(const struct table_reading *reading);

/* Lists the unread columns in the dataset, with the table's remarks. For a file of the gas, it also
 * notes which of them might change the answer. */
bool unused_list(const struct table_reading *reading);

#endif
