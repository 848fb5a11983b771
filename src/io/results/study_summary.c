#include "io/results/study_summary.h"

#include <stdlib.h>
#include <string.h>

#include "io/results/csv.h"

/* Of the summary's numbers, the table for people shows this many. */
enum { MAX_SHOWN = 10, MAX_PROBES_SHOWN = 4, NUMBER_WIDTH = 11 };

struct study_table {
  const struct study_results *study;
  const char **names;
  size_t count;
  json_t *seen; /* the names, as a set */
};

static bool
collect_names(struct arena *arena, const json_t *json, const char *path, struct study_table *table,
              molrad_error *error)
{
  if (json_is_object(json)) {
    const char *key = NULL;
    const json_t *member = NULL;
    json_object_foreach((json_t *)json, key, member)
    {
      const char *name = arena_format(arena, error, "%s%s%s", path, *path ? "." : "", key);
      if (!name || !collect_names(arena, member, name, table, error))
        return false;
    }
    return true;
  }
  if (!(json_is_number(json) || json_is_boolean(json)) || json_object_get(table->seen, path) ||
      !strcmp(path, "format"))
    return true;
  if (json_object_set_new(table->seen, path, json_true()) != 0) {
    error_out_of_memory(error);
    return false;
  }
  if (!(table->names = arena_grow(arena, table->names, table->count, sizeof *table->names, error)))
    return false;
  table->names[table->count++] = path;
  return true;
}

const struct study_table *
study_table_create(struct arena *arena, const struct study_results *study, molrad_error *error)
{
  struct study_table *table = arena_alloc(arena, 1, sizeof *table, error);
  if (!table || !json_adopt(arena, table->seen = json_object(), error))
    return NULL;
  table->study = study;
  for (size_t i = 0; i < study->key_count; i++) /* solver.threads would stand twice */
    if (json_object_set_new(table->seen, study->keys[i], json_true()) != 0) {
      error_out_of_memory(error);
      return NULL;
    }
  for (size_t i = 0; i < study->run_count; i++)
    if (!collect_names(arena, study->runs[i].summary, "", table, error))
      return NULL;
  return table;
}

static void
write_cell(FILE *file, const char *text)
{
  double number = 0.0;
  const char *end = number_scan(text, &number);
  if (end && !*end)
    (void)fputs(text, file);
  else
    csv_write_text(file, text);
  (void)fputc(',', file);
}

void
study_table_write(FILE *file, const void *table)
{
  const struct study_table *t = table;
  const struct study_results *study = t->study;
  for (size_t i = 0; i < study->key_count; i++)
    write_cell(file, study->keys[i]);
  (void)fputs("status,", file);
  for (size_t i = 0; i < t->count; i++)
    write_cell(file, t->names[i]);
  (void)fputs("folder,error\n", file);
  for (const struct study_run *run = study->runs; run < study->runs + study->run_count; run++) {
    for (size_t i = 0; i < study->key_count; i++)
      write_cell(file, run->values[i]);
    write_cell(file, run->failure ? "failed" : "ok");
    for (size_t i = 0; i < t->count; i++) {
      double value = NAN;
      if (json_find_number(run->summary, t->names[i], &value) && isfinite(value))
        (void)fprintf(file, "%.12g", value);
      (void)fputc(',', file);
    }
    write_cell(file, run->results ? run->folder : "");
    csv_write_text(file, run->failure ? run->failure : "");
    (void)fputc('\n', file);
  }
}

const char *
study_json(struct arena *arena, const struct study_results *study, molrad_error *error)
{
  json_t *runs = json_array();
  for (const struct study_run *run = study->runs; run < study->runs + study->run_count; run++) {
    json_t *values = json_object();
    for (size_t i = 0; i < study->key_count; i++)
      values = json_with_member(values, study->keys[i], json_string(run->values[i]));
    runs = json_with_item(runs, json_pack("{so ss so sO?}", "values", values, "folder", run->folder,
                                          "error", json_string_or_null(run->failure), "summary",
                                          run->summary));
  }
  const json_t *whole = json_adopt(
      arena, json_pack("{si ss so}", "format", FORMAT_VERSION, "title", study->title, "runs", runs),
      error);
  return whole ? json_text(arena, whole, error) : NULL;
}

/* A column for people: its dotted name, and the two lines of its heading. */
struct shown {
  const char *name, *owner, *quantity;
  size_t width;
};

static bool
show(struct arena *arena, const char *group, const char *owner, const char *quantity,
     struct shown *columns, size_t *count, molrad_error *error)
{
  if (*count == MAX_SHOWN)
    return true;
  const char *name =
      arena_format(arena, error, "%s%s%s%s", group, owner, *owner ? "." : "", quantity);
  columns[(*count)++] = (struct shown){
      name, owner, quantity,
      size_max(size_max(utf8_character_count(owner), strlen(quantity)), NUMBER_WIDTH)};
  return name != NULL;
}

/* The gas's loss, the comparisons, the first probes, the walls, and the time. */
static bool
choose_shown(struct arena *arena, const struct results *r, struct shown *columns, size_t *count,
             molrad_error *error)
{
  bool listed = show(arena, "", "", "gas_loss", columns, count, error);
  for (size_t i = 0; listed && i < r->comparison_count; i++)
    listed =
        show(arena, "compare.", r->comparisons[i].name, "mean_difference", columns, count, error);
  for (size_t i = 0; listed && i < size_min(r->probe_count, MAX_PROBES_SHOWN); i++)
    listed = show(arena, "probes.", r->probes[i].name, probe_leading_quantity(r, &r->probes[i]),
                  columns, count, error);
  for (size_t i = 0; listed && i < r->wall_count; i++)
    listed = !r->walls[i].is_surface ||
             show(arena, "walls.", r->walls[i].name, r->energy.mode ? "total_power" : "net_power",
                  columns, count, error);
  columns[(*count)++] = (struct shown){"solver.seconds", "", "seconds", strlen("0.000123")};
  return listed;
}

/* `cells` has one for each key; NULL leaves them blank. */
static void
add_keys(struct text *text, const struct study_results *study, const size_t *widths,
         const char *const *cells)
{
  for (size_t k = 0; k < study->key_count; k++)
    text_append_padded(text, cells ? cells[k] : "", widths[k] + 1, false);
}

static void
add_run(struct text *text, const struct study_run *run, const struct shown *columns, size_t count)
{
  for (size_t i = 0; run->summary && i < count; i++) {
    double value = NAN;
    if (json_find_number(run->summary, columns[i].name, &value))
      text_append(text, "%*.*g", (int)columns[i].width + 1, i + 1 < count ? 6 : 3, value);
    else
      text_append_padded(text, "-", columns[i].width + 1, true);
  }
  if (run->failure)
    text_append(text, " FAILED: %s", run->failure);
  text_append(text, "\n");
}

const char *
study_text(struct arena *arena, const struct study_results *study, molrad_error *error)
{
  struct shown columns[MAX_SHOWN + 1];
  size_t count = 0;
  size_t *widths = arena_alloc(arena, study->key_count, sizeof *widths, error);
  for (const struct study_run *run = study->runs; widths && run < study->runs + study->run_count;
       run++) {
    for (size_t k = 0; k < study->key_count; k++)
      widths[k] = size_max(
          widths[k],
          size_max(utf8_character_count(study->keys[k]), utf8_character_count(run->values[k])) + 1);
    if (!count && run->results && !choose_shown(arena, run->results, columns, &count, error))
      return NULL;
  }
  if (!widths)
    return NULL;
  struct text text = {0};
  text_append(&text, "%s: %zu runs, in SI units\n\n", study->title, study->run_count);
  for (size_t line = 0; line < 2; line++) {
    add_keys(&text, study, widths, line ? study->keys : NULL);
    for (size_t i = 0; i < count; i++)
      text_append_padded(&text, line ? columns[i].quantity : columns[i].owner, columns[i].width + 1,
                         true);
    text_append(&text, "\n");
  }
  for (const struct study_run *run = study->runs; run < study->runs + study->run_count; run++) {
    add_keys(&text, study, widths, run->values);
    add_run(&text, run, columns, count);
  }
  char *characters = text_finish(&text, error);
  return arena_adopt(arena, characters, free, error) ? characters : NULL;
}
