/* Tables as comma-separated values (RFC 4180, with \n line ends). */
#ifndef MOLRAD_OUTPUT_CSV_H
#define MOLRAD_OUTPUT_CSV_H

#include <stdio.h>

/* Writes a struct table. */
void csv_write(FILE *file, const void *table);

/* Writes one cell that a spreadsheet will show as text, and not run as a formula. */
void csv_write_text(FILE *file, const char *text);

#endif
