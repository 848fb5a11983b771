/* Tables as comma-separated values (RFC 4180, with \n line ends). */
#ifndef MOLRAD_OUTPUT_CSV_H
#define MOLRAD_OUTPUT_CSV_H

#include <stdio.h>

#include "base/progress.h"
#include "output/table.h"

struct csv {
  const struct table *table;
  struct progress *progress; /* writing ends early if it is cancelled */
};

void csv_write(FILE *file, const void *csv);

/* Writes one cell that a spreadsheet will show as text, and not run as a formula. */
void csv_write_text(FILE *file, const char *text);

#endif
