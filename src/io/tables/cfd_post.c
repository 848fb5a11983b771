/* CFD-Post's generic export: a table under [Data] for each location, between other sections. */
#include <ctype.h>
#include <string.h>

#include "io/tables/table.h"

/* They name the location, its coordinates and how its points are joined. */
static const char *const irrelevant_sections[] = {"[Name]", "[Spatial Fields]", "[Faces]",
                                                  "[Lines]"};

/* Empty if the line starts no section. A spreadsheet may quote the title, and pad it with empty
 * cells. */
static struct span
section_title(const struct line *line)
{
  struct span title = span_trim(line->text);
  while (span_length(title) && strchr("\",; \t", title.end[-1]))
    title.end--;
  title.start += span_length(title) && *title.start == '"';
  const bool is_title = !line->is_comment && span_length(title) > 2 && *title.start == '[' &&
                        isalpha((unsigned char)title.start[1]) &&
                        memchr(title.start, ']', span_length(title)) == title.end - 1;
  return is_title ? title : span_of("");
}

static bool
is_irrelevant(struct span title)
{
  for (size_t i = 0; i < COUNT_OF(irrelevant_sections); i++)
    if (span_is(title, irrelevant_sections[i]))
      return true;
  return false;
}

const char *
cfd_post_values(const char *text, struct table *table, molrad_error *error)
{
  if (!strstr(text, "[Data]"))
    return text;
  char *values = arena_copy_text(table->arena, text, strlen(text), error);
  bool has_data = false;
  bool is_kept = true;
  struct line line;
  for (struct line_reader reader = {text, 0}; values && line_read(&reader, &line);) {
    const struct span title = section_title(&line);
    const bool starts_data = span_is(title, "[Data]");
    has_data |= starts_data;
    if (span_length(title)) {
      /* Above the table, the lines of an unknown section are read as its titles. */
      is_kept = starts_data || (!has_data && !is_irrelevant(title));
      if (!is_kept && !is_irrelevant(title) &&
          !table_remark(table, error, "line %zu, the section %.*s", line.number,
                        (int)size_min(span_length(title), MAX_HEADER_BYTES), title.start))
        return NULL;
    }
    if (starts_data || (!is_kept && !line.is_comment))
      for (const char *at = line.text.start; at < line.text.end; at++)
        values[at - text] = *at == '\n' ? '\n' : ' ';
  }
  return values && !has_data ? text : values;
}
