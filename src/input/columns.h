/* Finding the column that holds a quantity, and taking its values in SI. */
#ifndef MOLRAD_INPUT_COLUMNS_H
#define MOLRAD_INPUT_COLUMNS_H

#include "input/sheet.h"

/* What the steps from a sheet to a dataset share. Until the last step, the dataset's arrays have
 * one entry for each row of the sheet. */
struct reading {
  const struct dataset_request *request;
  struct sheet sheet; /* its arena lasts only as long as the reading */
  struct dataset *dataset;
  struct arena *arena; /* for what the dataset keeps */
  struct warnings *warnings;
  molrad_error *error;

  /* Once the axes are read: the column of each coordinate, or NULL. */
  const struct column *axes[MOST_AXES];
  const struct column *across; /* if set, r is the hypotenuse of this and the first */
  double (*outward)[2];        /* in each row, the cosines of the radius with those two */
};

/* Checks the names in `columns` and `units`, and marks the columns that `columns` names. */
bool columns_apply_names(struct reading *reading);

/* The column that `columns` names for a quantity, or NULL. */
const struct column *column_named(const struct reading *reading, const char *quantity);

/* Looks among the columns that `columns` leaves free, and sets `found` to NULL if none has this
 * meaning and basis. Two that differ are an error, whose remedy is to name `quantity`. */
bool column_find(const struct reading *reading, const char *meaning, enum fractions basis,
                 const char *quantity, const struct column **found);

bool columns_agree(const struct reading *reading, const struct column *a, const struct column *b);

/* As `units` or else the heading states it; empty if neither does. */
const char *column_unit(const struct reading *reading, const struct column *column,
                        struct wanted_quantity quantity);

/* A new array in the sheet's arena. Text in the column, or a wrong unit, is an error. */
double *column_in_si(const struct reading *reading, const struct column *column,
                     struct wanted_quantity quantity);

/* Such as "column 3, 'T (°C)'". */
struct column_label {
  char text[80];
};
struct column_label column_label(const struct reading *reading, const struct column *column);

/* Records for the summary that a column became a quantity. The remark ends the entry. */
bool column_use(const struct reading *reading, const struct column *column,
                struct wanted_quantity quantity, const char *remark);

/* Fails because no column was found for `what`, and shows how to name one for `quantity`. */
bool columns_lack(const struct reading *reading, const char *what, const char *quantity);

#endif
