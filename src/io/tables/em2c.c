#include "io/tables/em2c.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <strings.h>

#include "base/constants.h"
#include "base/size_limits.h"
#include "base/text_file.h"
#include "base/units.h"

#define BLANKS " \t\n\f\v"
#define NO_ABSORPTION 1e-20 /* what the tables of 2012 write for a k of zero */
#define MAX_VALUE 1e9       /* far above any k or 1/δ, and far below overflow */

enum { MAX_RANGES = 4, MAX_QUOTED = 24, EDITION_COUNT = 2 };

/* The centres of the first and the last of adjacent bands, in 1/cm. */
struct em2c_band_range {
  double first, last;
};

struct species_file {
  const char *name;
  struct em2c_band_range ranges[MAX_RANGES]; /* unused ones are zero */
};

/* A file lists k for every band and temperature, and then 1/δ likewise. */
struct edition {
  int year;
  struct snb_temperatures temperatures;
  bool lists_centres; /* before the values of each band */
  struct species_file files[EM2C_SPECIES];
};

static const struct edition editions[EDITION_COUNT] = {
    {.year = 1997,
     .temperatures = {300.0, 200.0, 14},
     .files = {{"snbh2o.dat", {{150, 9300}}},
               {"snbco2.dat", {{450, 1200}, {1950, 2450}, {3300, 3800}, {4700, 5250}}},
               {"snbco.dat", {{1750, 2325}, {3775, 4350}}}}},
    {.year = 2012,
     .temperatures = {300.0, 100.0, 48},
     .lists_centres = true,
     .files = {{"SNBH2O", {{50, 11250}}}, {"SNBCO2", {{250, 8300}}}, {"SNBCO", {{1600, 6425}}}}},
};

static const char *const species_names[EM2C_SPECIES] = {"H2O", "CO2", "CO"};

static size_t
band_at(double centre)
{
  return (size_t)(centre / SNB_BAND_WIDTH);
}

static bool
lists_band(const struct species_file *file, size_t band)
{
  for (const struct em2c_band_range *range = file->ranges;
       range < file->ranges + MAX_RANGES && range->last > 0.0; range++)
    if (band >= band_at(range->first) && band <= band_at(range->last))
      return true;
  return false;
}

/* The names of an edition's files as the folder spells them; NULL for those it lacks. */
struct em2c_listing {
  const char *names[EM2C_SPECIES];
  const char *any;
};

static bool
note_file(struct arena *scratch, const char *folder, const char *name,
          struct em2c_listing listings[EDITION_COUNT], molrad_error *error)
{
  for (size_t e = 0; e < EDITION_COUNT; e++)
    for (size_t s = 0; s < EM2C_SPECIES; s++) {
      if (strcasecmp(name, editions[e].files[s].name) != 0)
        continue;
      if (listings[e].names[s])
        return fail(error, MOLRAD_EINPUT, "%s is ambiguous: it holds both %s and %s; keep one",
                    folder, listings[e].names[s], name);
      listings[e].any = listings[e].names[s] = arena_copy_text(scratch, name, strlen(name), error);
      return listings[e].any != NULL;
    }
  return true;
}

static bool
list_folder(struct arena *scratch, const char *folder, struct em2c_listing listings[EDITION_COUNT],
            molrad_error *error)
{
  DIR *directory = opendir(folder);
  if (!directory) {
    const int code = errno;
    error_set(error, code == ENOMEM ? MOLRAD_ESYSTEM : MOLRAD_EINPUT,
              "expected a folder with EM2C's tables, but cannot open %s", folder);
    error_append_reason(error, code);
    return false;
  }
  bool listed = true;
  for (const struct dirent *entry = readdir(directory); listed && entry; entry = readdir(directory))
    listed = note_file(scratch, folder, entry->d_name, listings, error);
  (void)closedir(directory);
  return listed;
}

static bool
choose_edition(const char *folder, const struct em2c_listing listings[EDITION_COUNT],
               size_t *chosen, molrad_error *error)
{
  if (listings[0].any && listings[1].any)
    return fail(error, MOLRAD_EINPUT,
                "%s is ambiguous: it holds EM2C's tables of %d (%s) and of %d (%s); give each "
                "edition a folder of its own",
                folder, editions[0].year, listings[0].any, editions[1].year, listings[1].any);
  *chosen = listings[0].any ? 0 : 1;
  if (listings[*chosen].any)
    return true;
  error_set(error, MOLRAD_EINPUT, "%s holds none of EM2C's tables; expected", folder);
  for (const struct edition *edition = editions; edition < editions + EDITION_COUNT; edition++)
    error_append(error, "%s %s, %s or %s (of %d)", edition == editions ? "" : ", or",
                 edition->files[SNB_H2O].name, edition->files[SNB_CO2].name,
                 edition->files[SNB_CO].name, edition->year);
  return false;
}

struct em2c_reader {
  const char *path, *next;
  size_t line, numbers;
};

/* Returns false at the end of the file. */
static bool
skip_blanks(struct em2c_reader *reader)
{
  for (; *reader->next && strchr(BLANKS, *reader->next); reader->next++)
    reader->line += *reader->next == '\n';
  return *reader->next != '\0';
}

static bool
read_number(struct em2c_reader *reader, double *value, molrad_error *error)
{
  if (!skip_blanks(reader))
    return fail(error, MOLRAD_EINPUT, "%s ends after %zu numbers", reader->path, reader->numbers);
  const size_t length = strcspn(reader->next, BLANKS);
  const int quoted = (int)size_min(length, MAX_QUOTED);
  if (number_scan(reader->next, value) != reader->next + length)
    return fail(error, MOLRAD_EINPUT, "%s:%zu: '%.*s' is not a number", reader->path, reader->line,
                quoted, reader->next);
  if (*value < 0.0 || *value > MAX_VALUE)
    return fail(error, MOLRAD_EINPUT, "%s:%zu: %.*s is not between 0 and %g", reader->path,
                reader->line, quoted, reader->next, MAX_VALUE);
  reader->next += length;
  reader->numbers++;
  return true;
}

static bool
read_centre(struct em2c_reader *reader, size_t band, molrad_error *error)
{
  const double expected = SNB_BAND_WIDTH * (double)band;
  double centre = 0.0;
  return read_number(reader, &centre, error) &&
         (centre == expected ||
          fail(error, MOLRAD_EINPUT, "%s:%zu: found %g where the band at %g 1/cm should begin",
               reader->path, reader->line, centre, expected));
}

enum half { HALF_ABSORPTION, HALF_LINE_DENSITY };

static bool
read_half(struct em2c_reader *reader, const struct edition *edition, size_t species, enum half half,
          const struct snb_tables *tables, molrad_error *error)
{
  for (size_t band = 0; band < tables->band_count; band++) {
    if (!lists_band(&edition->files[species], band))
      continue;
    if (edition->lists_centres && !read_centre(reader, band, error))
      return false;
    struct snb_node *nodes = snb_band_nodes(tables, band);
    for (size_t i = 0; i < tables->temperatures.count; i++) {
      double value = 0.0;
      if (!read_number(reader, &value, error))
        return false;
      if (half == HALF_LINE_DENSITY)
        nodes[i].line_density[species] = value;
      else if (value > NO_ABSORPTION)
        nodes[i].absorption[species] = value;
    }
  }
  return true;
}

static void
append_expectation(const struct edition *edition, size_t species, size_t band_count,
                   molrad_error *error)
{
  size_t bands = 0;
  for (size_t band = 0; band < band_count; band++)
    bands += lists_band(&edition->files[species], band);
  error_append(error,
               "; expected EM2C's %s table of %d, which has %zu numbers: k and then 1/delta for "
               "%zu bands at %zu temperatures%s",
               species_names[species], edition->year,
               2 * bands * (edition->temperatures.count + edition->lists_centres), bands,
               edition->temperatures.count,
               edition->lists_centres ? ", each band after its centre" : "");
}

static bool
read_species(struct arena *scratch, const char *path, const struct edition *edition, size_t species,
             const struct snb_tables *tables, molrad_error *error)
{
  struct em2c_reader reader = {path, text_file_read(scratch, path, MAX_SPECTRAL_BYTES, error),
                               .line = 1};
  const bool whole =
      reader.next && read_half(&reader, edition, species, HALF_ABSORPTION, tables, error) &&
      read_half(&reader, edition, species, HALF_LINE_DENSITY, tables, error) &&
      (!skip_blanks(&reader) || fail(error, MOLRAD_EINPUT, "%s:%zu: more follows after %zu numbers",
                                     path, reader.line, reader.numbers));
  if (!whole && error->status == MOLRAD_EINPUT)
    append_expectation(edition, species, tables->band_count, error);
  return whole;
}

static bool
read_folder(struct arena *arena, struct arena *scratch, const char *folder,
            const bool wanted[EM2C_SPECIES], struct snb_tables *tables, molrad_error *error)
{
  struct em2c_listing listings[EDITION_COUNT] = {0};
  size_t chosen = 0;
  if (!list_folder(scratch, folder, listings, error) ||
      !choose_edition(folder, listings, &chosen, error))
    return false;
  const struct edition *edition = &editions[chosen];
  /* Water vapour reaches farthest. */
  *tables = (struct snb_tables){.band_count = band_at(edition->files[SNB_H2O].ranges[0].last) + 1,
                                .temperatures = edition->temperatures};
  tables->nodes = arena_alloc(arena, tables->band_count * tables->temperatures.count,
                              sizeof *tables->nodes, error);
  if (!tables->nodes)
    return false;
  for (size_t s = 0; s < EM2C_SPECIES; s++) {
    if (!wanted[s])
      continue;
    const char *name = listings[chosen].names[s];
    const char *path =
        arena_format(scratch, error, "%s/%s", folder, name ? name : edition->files[s].name);
    if (!path || !read_species(scratch, path, edition, s, tables, error))
      return false;
  }
  return true;
}

bool
em2c_read(struct arena *arena, const char *folder, const bool wanted[EM2C_SPECIES],
          struct snb_tables *tables, molrad_error *error)
{
  struct arena scratch = {0};
  const bool done = read_folder(arena, &scratch, folder, wanted, tables, error);
  arena_release(&scratch);
  return done;
}
