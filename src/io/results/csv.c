#include "io/results/csv.h"

#include "post/history.h"

#include <string.h>

enum { ROWS_BETWEEN_REPORTS = 1024 };

void
csv_write_text(FILE *file, const char *text)
{
  const char first = text[strspn(text, " ")];
  const bool formula = first && strchr("=+-@", first);
  const bool quoted = formula || strpbrk(text, ",;\"\n") || *text == ' ';
  (void)fputs(formula ? "\"'" : quoted ? "\"" : "", file);
  for (; *text; text++) {
    if (*text == '"')
      (void)fputc('"', file);
    (void)fputc(*text, file);
  }
  if (quoted)
    (void)fputc('"', file);
}

void
csv_write(FILE *file, const void *csv)
{
  const struct result_table *t = ((const struct csv *)csv)->table;
  if (t->labels)
    (void)fprintf(file, "%s,", t->label_name);
  for (size_t i = 0; i < t->column_count; i++)
    (void)fprintf(file, "%s%c", t->columns[i].name, i + 1 < t->column_count ? ',' : '\n');
  for (size_t row = 0; row < t->row_count && !ferror(file); row++) {
    if (row % ROWS_BETWEEN_REPORTS == 0 &&
        !progress_advance(((const struct csv *)csv)->progress, 0))
      return;
    if (t->labels) {
      csv_write_text(file, t->labels[row]);
      (void)fputc(',', file);
    }
    for (size_t i = 0; i < t->column_count; i++)
      (void)fprintf(file, "%.12g%c", t->columns[i].values[row],
                    i + 1 < t->column_count ? ',' : '\n');
  }
}

void
csv_write_history(FILE *file, const void *history)
{
  const struct history *self = history;
  for (size_t i = 0; i < self->column_count; i++) {
    csv_write_text(file, self->columns[i].name);
    (void)fputc(i + 1 < self->column_count ? ',' : '\n', file);
  }
  for (size_t row = 0; row < self->row_count; row++)
    for (size_t i = 0; i < self->column_count; i++)
      (void)fprintf(file, "%.12g%c", self->columns[i].values[row],
                    i + 1 < self->column_count ? ',' : '\n');
}
