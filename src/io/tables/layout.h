/* Working out from its first lines how delimited text is laid out. */
#ifndef MOLRAD_IO_TABLES_LAYOUT_H
#define MOLRAD_IO_TABLES_LAYOUT_H

#include "base/arena.h"
#include "io/tables/cells.h"

struct layout {
  struct separator separator;
  struct separator header_separator; /* a header may have spaces above rows with tabs or commas */
  struct line header, units;         /* their number is 0 if there is none */
  size_t first_row;                  /* its line; 0 if there are no numbers */
  size_t width;                      /* the most cells in the rows that were looked at */
};

bool layout_detect(struct arena *arena, const char *text, struct layout *layout,
                   molrad_error *error);

#endif
