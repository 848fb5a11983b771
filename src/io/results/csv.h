/* Tables as comma-separated values (RFC 4180, with \n line ends). */
#ifndef MOLRAD_IO_RESULTS_CSV_H
#define MOLRAD_IO_RESULTS_CSV_H

#include <stdio.h>

#include "base/progress.h"
#include "post/result_table.h"

struct csv {
  const struct result_table *table;
  struct progress *progress; /* writing ends early if it is cancelled */
};

void csv_write(FILE *file, const void *csv);

/* Writes one cell that a spreadsheet will show as text, and not run as a formula. */
void csv_write_text(FILE *file, const char *text);

/* Takes a struct history. */
void csv_write_history(FILE *file, const void *history);

#endif
