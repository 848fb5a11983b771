#include "io/results/input_summary.h"

#include <stdio.h>
#include <string.h>

#include "io/case/file_use.h"

enum { LIST_WIDTH = 80, MAX_TITLES_SHOWN = 100 };

static const struct quantity_label labels[QUANTITY_PARTICLES] = {
    [QUANTITY_TEMPERATURE] = {"temperature", " K"},
    [QUANTITY_PRESSURE] = {"pressure", " Pa"},
    [QUANTITY_H2O] = {"H2O", " by mole"},
    [QUANTITY_CO2] = {"CO2", " by mole"},
    [QUANTITY_CO] = {"CO", " by mole"},
    [QUANTITY_CH4] = {"CH4", " by mole"},
    [QUANTITY_SOOT] = {"soot", " by volume"},
    [QUANTITY_ABSORPTION] = {"absorption", " 1/m"},
    [QUANTITY_SCATTERING] = {"scattering", " 1/m"},
    [QUANTITY_ASYMMETRY] = {"asymmetry", ""},
    [QUANTITY_TEMPERATURE_RMS] = {"temperature_rms", " K"},
    [QUANTITY_SOOT_TEMPERATURE] = {"soot_temperature", " K"},
    [QUANTITY_EXTRA_EMISSION] = {"extra emission", " W/m³"},
};

struct quantity_label
quantity_label(const struct results *results, size_t quantity)
{
  if (quantity < QUANTITY_PARTICLES)
    return labels[quantity];
  const size_t index = quantity - QUANTITY_PARTICLES;
  const char *of_amount = results->is_by_mass[index / 2] ? " kg/m³" : "";
  return (struct quantity_label){results->particle_labels[index],
                                 is_particle_amount(quantity) ? of_amount : " K"};
}

bool
quantity_is_shown(const struct results *results, size_t quantity)
{
  return quantity < FIRST_SPECIES || results->min.of[quantity] != 0.0 ||
         results->max.of[quantity] != 0.0;
}

struct shown_range
quantity_range(const struct results *results, size_t quantity)
{
  const int digits = quantity == QUANTITY_PRESSURE ? 7 : quantity == QUANTITY_TEMPERATURE ? 6 : 4;
  char min[24];
  char max[24];
  (void)snprintf(min, sizeof min, "%.*g", digits, results->min.of[quantity]);
  (void)snprintf(max, sizeof max, "%.*g", digits, results->max.of[quantity]);
  const bool varies = strcmp(min, max) != 0;
  struct shown_range range;
  (void)snprintf(range.text, sizeof range.text, "%s%s%s%s", min, varies ? " to " : "",
                 varies ? max : "", quantity_label(results, quantity).unit);
  return range;
}

void
medium_summary_write(struct text *text, const struct results *results)
{
  text_append(text, "\nThe gas as solved\n");
  size_t width = strlen("temperature  ");
  for (size_t q = 0; q < QUANTITY_COUNT; q++)
    if (quantity_is_shown(results, q))
      width = size_max(width, strlen(quantity_label(results, q).name));
  bool absorbs = false;
  for (size_t q = 0; q < QUANTITY_COUNT; q++)
    if (quantity_is_shown(results, q)) {
      text_append(text, "  %-*s %s\n", (int)width, quantity_label(results, q).name,
                  quantity_range(results, q).text);
      absorbs |= (q >= FIRST_SPECIES && q <= QUANTITY_ABSORPTION) || is_particle_amount(q);
    }
  if (!absorbs)
    text_append(text, "  %-13s none\n", "absorbers");
}

static void
add_unused(struct text *text, const struct file_use *file)
{
  const size_t shown = size_min(file->unused_count, MAX_TITLES_SHOWN);
  for (size_t i = 0, width = 0; i < shown; i++) {
    const size_t size = utf8_character_count(file->unused[i].title) + strlen("'', ");
    if (i && width + size <= LIST_WIDTH) {
      text_append(text, ", ");
    } else {
      text_append(text, "%s  %-13s ", i ? ",\n" : "", i ? "" : "not used");
      width = 0;
    }
    text_append(text, "'%s'", file->unused[i].title);
    width += size;
  }
  if (file->unused_count > shown)
    text_append(text, " and %zu more", file->unused_count - shown);
  if (shown)
    text_append(text, "\n");
  for (size_t i = 0; i < file->remark_count; i++)
    text_append(text, "  %-13s %s\n", "not used", file->remarks[i]);
}

void
files_summary_write(struct text *text, const struct results *results)
{
  for (const struct file_use *file = results->files; file < results->files + results->file_count;
       file++) {
    text_append(text, "\n%s: %s, %zu %s%s", file->key, file->path, file->rows,
                file->counts_cells ? "cell" : "row", file->rows == 1 ? "" : "s");
    if (file->skipped)
      text_append(text, ", %zu empty cell%s skipped", file->skipped, file->skipped == 1 ? "" : "s");
    text_append(text, "\n");
    for (size_t i = 0; i < file->use_count; i++)
      text_append(text, "  %-13s %s\n", file->uses[i].quantity, file->uses[i].source);
    if (file->interpolation)
      text_append(text, "  %-13s %s\n", "between them", file->interpolation);
    add_unused(text, file);
  }
}
