/* Quantities at points, taken from a user's table or mesh: found by name, in SI, and by mole. */
#ifndef MOLRAD_IO_TABLES_DATASET_H
#define MOLRAD_IO_TABLES_DATASET_H

#include "base/constants.h"
#include "base/text.h"
#include "base/units.h"
#include "io/meshes/mesh_rows.h"

enum { MAX_WANTED = 12 };

/* Those of `columns`, `units` or the like in the mapping form of `file`, as the user wrote them. */
struct entries {
  const struct named_text *list;
  size_t count;
};

enum fractions { FRACTIONS_UNSTATED, FRACTIONS_MOLE, FRACTIONS_MASS };

struct wanted_quantity {
  /* temperature, pressure, H2O, CO2, CO, CH4, soot, absorption, emissivity, div_q,
   * incident_radiation, incident_flux, net_flux, or q_x and so on */
  const char *name;
  enum dimension dimension;
};

struct dataset_request {
  const char *path;
  const struct mesh_rows *mesh; /* NULL for a table */
  const char *key; /* such as "medium.file", for messages that name the key that settles a doubt */

  const char *const *coordinates; /* the shape's, ending with NULL: x; r, z; x, y; or x, y, z */
  double lengths[MAX_AXES];       /* m: the enclosure spans 0 to these */
  size_t normal_axis;             /* of the one wall that the values are for, else MAX_AXES */
  const char *wall; /* its name, which picks its rows from a table of several walls; or NULL */

  struct wanted_quantity wanted[MAX_WANTED];
  size_t wanted_count;
  bool optional; /* any of them, but not all, may be absent, as with medium.file */

  bool of_medium;       /* so that what else the file holds may change the answer */
  bool zero_is_unset;   /* in its only quantity; see struct limits */
  bool keeps_cell_data; /* as the medium does */
  bool of_wall;
  double pressure; /* Pa, where the file has none; 0 if it is not one known number */
  bool keys_give_species, keys_give_soot;
  double soot_density; /* kg/m³, of the particles */

  /* `offsets` are those of values, and `ignored` has no names. */
  struct entries columns, units, scales, offsets, ignored;
  struct entries where; /* the rows to read have these numbers in the columns of these names */
  bool average;         /* rows at one point, however much they differ */
  enum fractions fractions;
  double offset[MAX_AXES]; /* m, added to the file's coordinates */
};

/* For the summary: which column became what. */
struct column_use {
  const char *quantity; /* a coordinate or a wanted quantity */
  const char *source;   /* such as "column 3, 'T (°C)', in degC" */
};

enum { MAX_USES = MAX_AXES + MAX_WANTED + 2 }; /* with the density and the molar mass */

struct unused_column {
  size_t number; /* from 1 */
  const char *title;
  bool ignored;
  const char *resembles; /* the quantity of the gas that it might change, or NULL */
  const char *doubt;     /* why it was not taken as that; follows the column's label */
  enum { USE_BY_NAME, USE_WITH_UNIT, USE_NEVER } use; /* what `columns` can do for it */
};

/* Soot by mass without a density is given as its volume fraction at 1 atm and this temperature. */
#define SOOT_REFERENCE_TEMPERATURE 1000.0

struct dataset {
  size_t count;
  double *coordinates[MAX_AXES]; /* finite, with r never negative; NULL if the file has none such */
  double *values[MAX_WANTED];    /* NULL if absent; NaN for a skipped cell, but not for all */
  size_t *lines;                 /* of each row in the file, from 1; 0 in a mesh */
  size_t skipped;                /* empty or NaN cells */
  struct column_use uses[MAX_USES];
  size_t use_count;
  bool rows_are_cells; /* of the enclosure's mesh */
  bool has_cell_data;  /* some of those columns hold a value for each of a mesh's elements */
  struct unused_column *unused;
  size_t unused_count;
  const char **remarks; /* see struct table */
  size_t remark_count;
  const char *other_absorbers; /* those without data, and their amounts; or NULL */
  bool soot_follows_density;   /* see SOOT_REFERENCE_TEMPERATURE */
};

/* A fault in the file is an input error that starts with its path, and its line if it has one. */
bool dataset_read(struct arena *arena, const struct dataset_request *request,
                  struct dataset *dataset, struct warnings *warnings, molrad_error *error);

#endif
