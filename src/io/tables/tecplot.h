/* Tecplot's ASCII format, as its Data Format Guide has it. The nodes of all zones become rows. */
#ifndef MOLRAD_IO_TABLES_TECPLOT_H
#define MOLRAD_IO_TABLES_TECPLOT_H

#include "io/tables/table.h"

struct tecplot_token {
  struct span text; /* without quotes */
  size_t line;
  bool is_quoted, is_end;
};

struct tecplot_scanner {
  struct tecplot_token token; /* the current one */
  const char *next;
  size_t line;
  size_t repeats; /* left of a value written as 12*0.5 */
};

void tecplot_advance(struct tecplot_scanner *scanner);
bool tecplot_at_word(const struct tecplot_scanner *scanner, const char *word);
bool tecplot_at_number(const struct tecplot_scanner *scanner);

/* At the keyword that starts one, or at the end. */
bool tecplot_at_record(const struct tecplot_scanner *scanner);

/* How a zone gives a variable. */
struct tecplot_variable {
  bool in_cells, is_passive;
  size_t shared_from; /* the number of an earlier zone, from 1; else 0 */
};

enum tecplot_packing { PACKING_UNSTATED, PACKING_POINT, PACKING_BLOCK };

struct tecplot_zone {
  size_t line;
  size_t ijk[MAX_AXES], nodes, cells; /* 0 where not stated */
  bool is_ordered;
  enum tecplot_packing packing;
  double time;

  size_t corner_count;                 /* of a cell; 0 for polygons and polyhedra */
  size_t cells_from;                   /* the zone whose connectivity it shares, from 1; else 0 */
  struct tecplot_scanner connectivity; /* at its start */
  size_t first_row;
};

struct tecplot {
  struct tecplot_scanner scanner;
  struct table *table;
  molrad_error *error;
  struct tecplot_zone *zones; /* the last is being read */
  size_t zone_count;
  struct tecplot_variable *variables; /* in that zone */
};

/* Reads the values that follow a zone's header into new rows. */
bool tecplot_read_values(struct tecplot *tecplot, struct tecplot_zone *zone);

/* Averages to the zone's rows. `values` has those of its cells for each column, or else NULL. */
bool tecplot_move_to_nodes(const struct tecplot *tecplot, const struct tecplot_zone *zone,
                           struct arena *arena, double *const *values);

#endif
