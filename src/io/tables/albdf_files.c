#include "io/tables/albdf_files.h"

#include <ctype.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "base/size_limits.h"
#include "base/text_file.h"

#define ROUNDING 2e-6 /* of six digits */
#define MIN_END 0.99  /* the published curves end above 0.999 */
enum { FLOAT_BYTES = 4, MAX_QUOTED = 20 };

static const struct {
  const char *prefix, *formula;
} species_names[ALBDF_SPECIES] = {{"h2o", "H2O"}, {"co2", "CO2"}, {"co", "CO"}};

struct albdf_file {
  const char *path, *formula;
  size_t count;
  double *values;
};

static bool
fail_word(const struct albdf_file *table, size_t line, const char *word, molrad_error *error)
{
  size_t length = 0;
  while (length < MAX_QUOTED && isgraph((unsigned char)word[length]))
    length++;
  return fail(error, MOLRAD_EINPUT, "%s, line %zu: found '%.*s'; expected a number from 0 to 1",
              table->path, line, (int)length, word);
}

static bool
read_text(struct arena *arena, const struct albdf_file *table, molrad_error *error)
{
  const char *next = text_file_read(arena, table->path, MAX_SPECTRAL_BYTES, error);
  if (!next)
    return false;
  size_t count = 0;
  for (size_t line = 1; *next;) {
    if (isspace((unsigned char)*next)) {
      line += *next++ == '\n';
      continue;
    }
    double value = 0.0;
    const char *end = number_scan(next, &value);
    if (!end || (*end && !isspace((unsigned char)*end)))
      return fail_word(table, line, next, error);
    if (count < table->count)
      table->values[count] = value;
    count++;
    next = end;
  }
  return count == table->count ||
         fail(error, MOLRAD_EINPUT, "%s holds %zu values; expected %zu in an ALBDF table for %s",
              table->path, count, table->count, table->formula);
}

static bool
read_binary(struct arena *arena, const struct albdf_file *table, molrad_error *error)
{
  size_t byte_count = 0;
  const char *bytes = file_read(arena, table->path, MAX_SPECTRAL_BYTES, &byte_count, error);
  if (!bytes)
    return false;
  if (byte_count != table->count * FLOAT_BYTES)
    return fail(error, MOLRAD_EINPUT,
                "%s has %zu bytes; expected %zu, the %zu 32-bit floats of an ALBDF table for %s",
                table->path, byte_count, table->count * FLOAT_BYTES, table->count, table->formula);
  for (size_t i = 0; i < table->count; i++)
    table->values[i] = load_real(bytes + i * FLOAT_BYTES, FLOAT_BYTES, HOST_IS_BIG_ENDIAN);
  return true;
}

/* Also levels any dip that is within rounding. */
static bool
check_values(const struct albdf_file *table, molrad_error *error)
{
  for (size_t i = 0; i < table->count; i++) {
    const double value = table->values[i];
    const double previous = i % ALBDF_NODES ? table->values[i - 1] : 0.0;
    if (!(value >= 0.0 && value <= 1.0 + ROUNDING))
      return fail(error, MOLRAD_EINPUT, "%s: value %zu is %g; expected a number from 0 to 1",
                  table->path, i + 1, value);
    if (value < previous - ROUNDING)
      return fail(error, MOLRAD_EINPUT,
                  "%s: value %zu falls from %g to %g; expected curves of %d values that never fall",
                  table->path, i + 1, previous, value, ALBDF_NODES);
    if (i % ALBDF_NODES == ALBDF_LAST_NODE && value < MIN_END)
      return fail(error, MOLRAD_EINPUT,
                  "%s: value %zu is %g; expected each curve of %d values to end near 1",
                  table->path, i + 1, value, ALBDF_NODES);
    table->values[i] = real_max(value, previous);
  }
  return true;
}

static const char *const extensions[] = {"txt", "bin"};

struct file_name {
  char text[32];
};

static struct file_name
name_file(size_t species, double atmospheres, const char *extension)
{
  const long hundredths = lround(100.0 * atmospheres);
  const long decimals = hundredths % 10 ? hundredths % 100 : hundredths % 100 / 10;
  struct file_name name;
  (void)snprintf(name.text, sizeof name.text, "%s_p%d_%d.%s", species_names[species].prefix,
                 (int)(hundredths / 100), (int)decimals, extension);
  return name;
}

bool
albdf_folder_has_tables(const char *folder)
{
  const int directory = folder ? open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
  if (directory < 0)
    return false;
  bool found = false;
  for (size_t species = 0; species < ALBDF_SPECIES; species++)
    for (size_t file = 0; file < ALBDF_PRESSURES; file++)
      for (size_t i = 0; i < COUNT_OF(extensions); i++)
        found |= faccessat(directory, name_file(species, albdf_pressures[file], extensions[i]).text,
                           F_OK, 0) == 0;
  (void)close(directory);
  return found;
}

static bool
read_table(struct arena *arena, const char *folder, enum quantity species, double atmospheres,
           struct albdf_file *table, molrad_error *error)
{
  const char *paths[COUNT_OF(extensions)];
  for (size_t i = 0; i < COUNT_OF(extensions); i++) {
    paths[i] = arena_format(arena, error, "%s/%s", folder,
                            name_file(species - FIRST_SPECIES, atmospheres, extensions[i]).text);
    if (!paths[i])
      return false;
  }
  const bool has_text = access(paths[0], F_OK) == 0;
  const bool binary = !has_text && access(paths[1], F_OK) == 0;
  table->path = paths[binary];
  table->formula = species_names[species - FIRST_SPECIES].formula;
  table->count = (size_t)(species == QUANTITY_H2O ? ALBDF_FRACTIONS : 1) * ALBDF_TEMPERATURES *
                 ALBDF_TEMPERATURES * ALBDF_NODES;
  table->values = arena_alloc(arena, table->count, sizeof *table->values, error);
  if (!table->values)
    return false;
  if (binary ? read_binary(arena, table, error) : read_text(arena, table, error))
    return check_values(table, error);
  if (!has_text && !binary)
    error_append(error, "; expected the ALBDF table for %s at %g atm, as .txt or .bin",
                 table->formula, atmospheres);
  return false;
}

/* What a curve lacks of 1 is taken as transparent; as opaque, it would swamp the Planck mean. */
static void
add_table(const struct albdf_file *table, double share, const struct albdf *albdf, size_t pressure)
{
  for (size_t fraction = 0; fraction < albdf->fraction.count; fraction++)
    for (size_t gas = 0; gas < albdf->gas.count; gas++) {
      const size_t state =
          (albdf->fraction.first + fraction) * ALBDF_TEMPERATURES + albdf->gas.first + gas;
      const double *from =
          table->values + (state * ALBDF_TEMPERATURES + albdf->source.first) * ALBDF_NODES;
      double *to = albdf_curves(albdf, pressure, fraction, gas);
      for (size_t source = 0; source < albdf->source.count; source++) {
        for (size_t i = 0; i < ALBDF_LAST_NODE; i++)
          to[i] += share * real_max(from[i] + (1.0 - from[ALBDF_LAST_NODE]), 0.0);
        from += ALBDF_NODES;
        to += albdf->source.stride;
      }
    }
}

/* Of one file's pressure in the interpolation at another. */
static double
share_of_file(size_t file, double log_pressure)
{
  double nodes[ALBDF_PRESSURES];
  for (size_t i = 0; i < ALBDF_PRESSURES; i++)
    nodes[i] = log(albdf_pressures[i]);
  const struct albdf_place place = albdf_place_among(nodes, ALBDF_PRESSURES, log_pressure);
  if (file == place.index)
    return 1.0 - place.share;
  return file == place.index + 1 ? place.share : 0.0;
}

bool
albdf_files_read(const char *folder, const struct albdf *albdf, molrad_error *error)
{
  bool good = true;
  for (size_t file = 0; good && file < ALBDF_PRESSURES; file++) {
    struct arena scratch = {0};
    struct albdf_file table = {0};
    for (size_t pressure = 0; good && pressure < albdf->pressure.count; pressure++) {
      const double share = share_of_file(file, albdf->log_pressures[pressure]);
      if (share == 0.0)
        continue;
      good = table.values ||
             read_table(&scratch, folder, albdf->species, albdf_pressures[file], &table, error);
      if (good)
        add_table(&table, share, albdf, pressure);
    }
    arena_release(&scratch);
  }
  return good;
}
