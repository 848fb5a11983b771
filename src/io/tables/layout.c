#include "io/tables/layout.h"

#include <string.h>

#include "io/tables/column_header.h"

enum { SAMPLED_LINES = 1000, SAMPLED_CELLS = 256 };

struct line_sample {
  struct line *lines;
  size_t count;
};

/* What the cells of a line hold. */
struct cell_counts {
  size_t width;
  size_t numbers, texts, empty; /* among the first SAMPLED_CELLS */
  bool starts_with_number;
};

static struct cell_counts
count_cells(const struct line *line, struct separator separator)
{
  struct span cells[SAMPLED_CELLS];
  struct cell_counts counts = {.width = cells_split(line->text, separator, cells, SAMPLED_CELLS)};
  for (size_t i = 0; i < size_min(counts.width, SAMPLED_CELLS); i++) {
    double value = 0.0;
    const enum cell_kind kind =
        cell_read(cell_without_percent(cells[i]), (struct notation){0}, &value);
    counts.numbers += kind == CELL_NUMBER || kind == CELL_DOUBTFUL;
    counts.texts += kind == CELL_TEXT;
    counts.empty += span_length(cells[i]) == 0;
    counts.starts_with_number |= i == 0 && counts.numbers;
  }
  return counts;
}

/* The right separator yields the most numbers, and then the fewest cells of text. */
static struct separator
choose_separator(const struct line_sample *sample)
{
  struct separator best = {.character = ','};
  struct cell_counts best_total = {0};
  for (const char *candidate = "\t;,| "; *candidate; candidate++) {
    const struct separator separator = {.character = *candidate};
    struct cell_counts total = {0};
    for (size_t i = 0; i < sample->count; i++) {
      const struct cell_counts counts = count_cells(&sample->lines[i], separator);
      if (!sample->lines[i].is_comment && counts.numbers && counts.width > 1) {
        total.numbers += counts.numbers;
        total.texts += counts.texts;
      }
    }
    if (total.numbers > best_total.numbers ||
        (total.numbers == best_total.numbers && total.texts < best_total.texts)) {
      best = separator;
      best_total = total;
    }
  }
  return best;
}

/* Excel's first line `sep=;` names the separator, and is taken off the sample. */
static struct separator
find_separator(struct line_sample *sample)
{
  struct span first = sample->lines[0].text;
  first.start += *first.start == '"';
  if (!span_starts_with(first, "sep=") || span_length(first) < 5)
    return choose_separator(sample);
  sample->lines++;
  sample->count--;
  return (struct separator){.character = first.start[4]};
}

/* Titles hold numbers too, so a row is a line that resembles the last one with several numbers.
 * Returns the sample's count if there is none. */
static size_t
find_first_row(const struct line_sample *sample, struct separator separator)
{
  struct cell_counts model = {0};
  for (size_t i = 0; i < sample->count; i++) {
    const struct cell_counts counts = count_cells(&sample->lines[i], separator);
    if (!sample->lines[i].is_comment && counts.numbers >= size_max(size_min(model.numbers, 2), 1))
      model = counts;
  }
  for (size_t i = 0; i < sample->count && model.numbers; i++) {
    const struct cell_counts counts = count_cells(&sample->lines[i], separator);
    if (!sample->lines[i].is_comment && counts.numbers >= size_min(model.numbers, 2) &&
        counts.texts <= model.texts && counts.width >= model.width)
      return i;
  }
  return sample->count;
}

/* What the cells of a line would be in a header. */
struct header_counts {
  size_t names, units; /* that are known; a pure number's unit does not count */
  bool only_units;     /* and little else */
};

/* Blanks also separate the words of a title, so with them a row of units must hold nothing else. */
static struct header_counts
count_header_cells(const struct line *line, struct separator separator)
{
  struct span cells[SAMPLED_CELLS];
  const size_t width = cells_split(line->text, separator, cells, SAMPLED_CELLS);
  struct header_counts counts = {.only_units = true};
  size_t like_units = 0;
  size_t others = 0;
  for (size_t i = 0; i < size_min(width, SAMPLED_CELLS); i++) {
    struct column_header header = {0};
    header_set_unit(&header, cells[i]);
    const struct unit *unit = table_unit_find(header.unit);
    const bool is_ratio = strchr(header.unit, '/') && !strpbrk(header.unit, " [(");
    const struct column_header as_name = header_parse(cells[i]);
    counts.names += header_is_known(&as_name);
    counts.units += unit && unit->dimension != DIMENSION_NONE;
    if (!*header.unit || unit || (is_ratio && !*as_name.meaning))
      like_units += span_length(cells[i]) > 0;
    else if (separator.character == ' ' || strchr(header.unit, ':') || header_is_known(&as_name))
      counts.only_units = false;
    else
      others++;
  }
  counts.only_units &= like_units > others && counts.units;
  return counts;
}

/* A note such as "Units: mm, K" or "x in mm" may happen to have as many cells as the rows. */
static bool
is_statement(const struct line *line, struct separator separator)
{
  struct span cells[SAMPLED_CELLS];
  const size_t width =
      size_min(cells_split(line->text, separator, cells, SAMPLED_CELLS), SAMPLED_CELLS);
  for (size_t i = 1; separator.character == ' ' && i + 1 < width; i++)
    if (span_is(cells[i], "in"))
      return true;
  const char *colon = width ? memchr(cells[0].start, ':', span_length(cells[0])) : NULL;
  return colon && (colon[1] == ' ' || colon[1] == '\t');
}

/* How much a line looks like the header of rows that are `width` cells wide; 0 for not at all. */
static unsigned
header_score(const struct line *line, struct separator separator, size_t width)
{
  const struct cell_counts counts = count_cells(line, separator);
  if (counts.texts < 2)
    return 0;
  const struct header_counts header = count_header_cells(line, separator);
  if (line->is_comment && is_statement(line, separator) && header.units)
    return 0;
  const size_t known = header.only_units ? 0 : header.names;
  const bool exact = line->is_comment || separator.character == ' ';
  const bool fits = exact ? counts.width == width : counts.width >= width;
  if ((counts.numbers && known < 2) || (!fits && (line->is_comment || 2 * known < counts.texts)))
    return 0;
  return 1U + (known ? 8U : 0U) + (fits ? 4U : 0U) + (line->is_comment ? 0U : 2U) +
         (header.units ? 0U : 1U);
}

/* Returns its place in the sample, or `first_row` if there is none. */
static size_t
find_header(const struct line_sample *sample, size_t first_row, struct layout *layout)
{
  const size_t width = count_cells(&sample->lines[first_row], layout->separator).width;
  size_t header = first_row;
  unsigned best = 0;
  for (size_t i = 0; i < first_row; i++) {
    const struct line *line = &sample->lines[i];
    const struct cell_counts counts = count_cells(line, layout->separator);
    /* What follows a header and a number is a faulty row, not a better header. */
    if (best && !line->is_comment && counts.starts_with_number)
      break;
    struct separator separator = layout->separator;
    if (counts.width == 1 && line->is_comment)
      separator.character = memchr(line->text.start, ',', span_length(line->text)) ? ',' : ' ';
    else if (counts.width == 1 && separator.character == '\t')
      separator.character = ' ';
    const unsigned score = header_score(line, separator, width);
    if (score && score >= best) {
      best = score;
      header = i;
      layout->header = *line;
      layout->header_separator = separator;
    }
  }
  return header;
}

/* Text right below the header counts as units even if none is known, so it is never skipped. */
static bool
is_unit_row(const struct line *line, struct separator separator)
{
  const struct cell_counts counts = count_cells(line, separator);
  const struct header_counts header = count_header_cells(line, separator);
  if (line->is_comment)
    return header.only_units;
  return !counts.starts_with_number && counts.texts &&
         (header.units > counts.numbers || !counts.numbers);
}

/* Returns the place of the first line after the header, its units and any rules below them. */
static size_t
skip_header_lines(const struct line_sample *sample, size_t header, size_t first_row,
                  struct layout *layout)
{
  size_t next = header + 1;
  for (; next < first_row; next++) {
    const struct line *line = &sample->lines[next];
    if (line_is_rule(line))
      continue;
    if (!layout->units.number && is_unit_row(line, layout->header_separator))
      layout->units = *line;
    else if (!line->is_comment)
      break;
  }
  return next;
}

/* FDS and CFAST write the units above the names. A header may also be nothing but units. */
static void
find_units_above(const struct line_sample *sample, size_t header, struct layout *layout)
{
  size_t above = header;
  while (above > 0 && line_is_rule(&sample->lines[--above]))
    ;
  const struct line *line = &sample->lines[above];
  if (count_header_cells(&layout->header, layout->header_separator).only_units)
    layout->units = layout->header;
  else if (count_header_cells(line, layout->header_separator).only_units &&
           count_cells(line, layout->header_separator).width > 1)
    layout->units = *line;
}

/* If tabs only align the columns, all lines have equally many filled cells, at varying places. */
static bool
tabs_only_align(const struct line_sample *sample, size_t start)
{
  struct cell_counts first = {0};
  bool ragged = false;
  for (size_t i = start; i < sample->count; i++) {
    const struct cell_counts counts =
        count_cells(&sample->lines[i], (struct separator){'\t', false});
    if (sample->lines[i].is_comment || counts.width < 2)
      continue;
    if (!first.width)
      first = counts;
    if (counts.width - counts.empty != first.width - first.empty)
      return false;
    ragged |= counts.width != first.width;
  }
  return ragged;
}

bool
layout_detect(struct arena *arena, const char *text, struct layout *layout, molrad_error *error)
{
  *layout = (struct layout){0};
  struct line_sample sample = {arena_alloc(arena, SAMPLED_LINES, sizeof *sample.lines, error), 0};
  if (!sample.lines)
    return false;
  struct line_reader reader = {text, 0};
  while (sample.count < SAMPLED_LINES && line_read(&reader, &sample.lines[sample.count]))
    sample.count++;
  if (!sample.count)
    return true;

  layout->separator = find_separator(&sample);
  size_t first = find_first_row(&sample, layout->separator);
  if (first == sample.count)
    return true;
  const size_t header = find_header(&sample, first, layout);
  if (header < first)
    first = skip_header_lines(&sample, header, first, layout);
  else /* a faulty first row must not pass for a title */
    for (size_t i = first; i-- > 0;)
      if (!sample.lines[i].is_comment &&
          count_cells(&sample.lines[i], layout->separator).starts_with_number)
        first = i;

  if (layout->header.number && !layout->units.number)
    find_units_above(&sample, header, layout);

  if (layout->separator.character == '\t' && tabs_only_align(&sample, size_min(header, first)))
    layout->separator.merges = layout->header_separator.merges = true;
  layout->first_row = sample.lines[first].number;
  for (size_t i = first; i < sample.count; i++)
    if (!sample.lines[i].is_comment)
      layout->width =
          size_max(layout->width, count_cells(&sample.lines[i], layout->separator).width);
  return true;
}
