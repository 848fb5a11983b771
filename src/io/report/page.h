/* The parts of an HTML page that the reports of a run and of a study share. All text is escaped. */
#ifndef MOLRAD_IO_REPORT_PAGE_H
#define MOLRAD_IO_REPORT_PAGE_H

#include "io/report/markup.h"
#include "mesh/shape.h"

/* A NULL title gets a plain one. */
void page_begin(FILE *file, const char *title);
void page_end(FILE *file);

/* A heading, and unless it is NULL, a note on how to read what follows. */
void page_section(FILE *file, const char *heading, const char *note);

/* Opens a table and its row of headings: first those over text, then those over numbers. Both lists
 * end with NULL. */
void page_begin_table(FILE *file, const char *const *over_text, const char *const *over_numbers);
void page_end_table(FILE *file);

/* Opens a row with its first cell. */
void page_begin_row(FILE *file, const char *name);
void page_begin_run_row(FILE *file, const char *folder, bool failed);
void page_end_row(FILE *file);

/* Each writes one cell. */
void page_number_heading(FILE *file, const char *text);
void page_text_cell(FILE *file, const char *text);
void page_number_cell(FILE *file, double value, int digits);

#endif
