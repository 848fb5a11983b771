/* Cutting delimited text into lines and cells, and reading a cell as a number. */
#ifndef MOLRAD_IO_TABLES_CELLS_H
#define MOLRAD_IO_TABLES_CELLS_H

#include <stdbool.h>
#include <stddef.h>

/* A part of the file's text. */
struct span {
  const char *start, *end;
};

size_t span_length(struct span span);
struct span span_of(const char *text);
struct span span_trim(struct span span);

/* Both ignore the case of ASCII letters. */
bool span_is(struct span span, const char *word);
bool span_starts_with(struct span span, const char *prefix);

/* `names` are separated by spaces. The first two ignore letter case. */
bool is_span_listed(const char *names, struct span name);
bool is_listed(const char *names, const char *name);
bool is_listed_exactly(const char *names, const char *name);

struct line {
  struct span text; /* after the comment mark, if it has one */
  size_t number;    /* from 1 */
  bool is_comment;
};

struct line_reader {
  const char *next;
  size_t lines_read;
};

/* The next line that is not blank. It goes on past a line end within a quoted cell. */
bool line_read(struct line_reader *reader, struct line *line);

/* Whether it is empty or only a ruled line, such as -----. */
bool line_is_rule(const struct line *line);

struct separator {
  char character; /* a space stands for any blanks */
  bool merges;    /* several in a row count as one */
};

/* Stores up to `capacity` cells, trimmed and unquoted. Counts them up to the last filled one. */
size_t cells_split(struct span line, struct separator separator, struct span *cells,
                   size_t capacity);

/* What follows the last cell behind a #, if anything. */
struct span cells_remark(struct span line, struct separator separator);

/* The decimal and thousands marks of a file, as its unambiguous numbers show them. */
struct notation {
  bool decimal_point, decimal_comma;
  bool groups_thousands;
};

enum cell_kind {
  CELL_NUMBER,
  CELL_MISSING,  /* empty, NaN, #N/A and the like */
  CELL_DOUBTFUL, /* such as 1,234, if the notation does not settle it */
  CELL_TEXT,
};

/* The number in a cell such as 15%; any other cell as it is. */
struct span cell_without_percent(struct span cell);

void notation_learn(struct notation *notation, struct span cell);

/* The value is NaN unless the cell is a number. */
enum cell_kind cell_read(struct span cell, struct notation notation, double *value);

#endif
