#include "io/case/particle_keys.h"

#include <string.h>

#include "base/number_scan.h"
#include "field/scaled_field.h"
#include "io/case/index_file.h"
#include "io/tables/column_header.h"
#include "spectral/particles/cloud.h"

#define MAX_N 100.0
#define MAX_GEOMETRIC_DEVIATION 4.0
#define MIN_EXPONENT 0.5 /* of Rosin and Rammler */

static bool
constant_table(struct arena *arena, double value, struct material_spectrum *table,
               molrad_error *error)
{
  const double *row = arena_copy(arena, (const double[]){1.0, value}, 2 * sizeof *row, error);
  if (row)
    *table = (struct material_spectrum){.count = 1, row, row + 1, .max = value};
  return row != NULL;
}

static bool
is_number(const char *text, double *number)
{
  const char *end = number_scan(text, number);
  return end && !*end;
}

static bool
read_index(struct files *files, const struct setting *key, struct cloud *cloud,
           struct particle_kind *kind, molrad_error *error)
{
  if (!setting_require(key, error))
    return false;
  double n = 0.0;
  double k = 0.0;
  kind->known_to = HUGE_VAL;
  if (key->count == 1 && !is_number(key->words[0], &n)) {
    const char *path = setting_resolve_path(files->arena, key, key->words[0], error);
    if (!path || !index_file_read(files->arena, path, &cloud->n, &cloud->k, files->warnings, error))
      return setting_blame(key, error);
    const struct material_spectrum *last = cloud->k.count > 1 ? &cloud->k : &cloud->n;
    kind->known_from = real_max(cloud->n.wavenumbers[0], last->wavenumbers[0]);
    kind->known_to =
        real_min(cloud->n.wavenumbers[cloud->n.count - 1], last->wavenumbers[last->count - 1]);
    return true;
  }
  if (key->count != 2 || !is_number(key->words[0], &n) || !is_number(key->words[1], &k))
    return setting_fail(key, error, "expected [n, k], such as [1.5, 0.02], or the path of a file");
  if (!(n > 0.0 && n <= MAX_N && k >= 0.0 && k <= MAX_N))
    return setting_fail(key, error,
                        "expected n above 0 and k from 0, both up to %g; an absorbing k is "
                        "positive, also where the index is written n - ik",
                        MAX_N);
  return constant_table(files->arena, n, &cloud->n, error) &&
         constant_table(files->arena, k, &cloud->k, error);
}

static bool
read_sizes(const struct particle_settings *keys, struct cloud *cloud, molrad_error *error)
{
  size_t distribution = 0;
  if (!setting_require(&keys->diameter, error) ||
      !setting_choose(&keys->distribution, names_in_array, size_distribution_names, &distribution,
                      error))
    return false;
  cloud->distribution = (enum size_distribution)distribution;
  cloud->diameter = keys->diameter.number;
  cloud->spread = keys->spread.number;
  if (cloud->distribution == SIZES_EQUAL)
    return !keys->spread.given ||
           setting_fail(&keys->spread, error,
                        "it needs a distribution: log-normal or rosin-rammler");
  if (!setting_require(&keys->spread, error))
    return false;
  if (cloud->distribution == SIZES_ROSIN_RAMMLER)
    return cloud->spread >= MIN_EXPONENT ||
           setting_fail(&keys->spread, error, "expected an exponent of at least %g", MIN_EXPONENT);
  return (cloud->spread >= 1.0 && cloud->spread <= MAX_GEOMETRIC_DEVIATION) ||
         setting_fail(&keys->spread, error,
                      "expected the geometric standard deviation, from 1 to %g: the exponential of "
                      "that of ln d",
                      MAX_GEOMETRIC_DEVIATION);
}

/* NULL on failure. */
static const struct setting *
choose_amount(const struct particle_settings *keys, struct warnings *warnings, molrad_error *error)
{
  if (keys->volume_fraction.given == keys->mass_loading.given) {
    setting_error(&keys->self, error, "give either volume_fraction, or mass_loading and density");
    return NULL;
  }
  if (keys->mass_loading.given)
    return setting_require(&keys->density, error) ? &keys->mass_loading : NULL;
  return setting_ignored(&keys->density, warnings, error, "the amount is a volume fraction")
             ? &keys->volume_fraction
             : NULL;
}

/* A file's own column of temperatures is the gas's, so the particles' go by their name. */
static bool
read_field(struct files *files, const struct setting *key, const char *column, struct field *field,
           molrad_error *error)
{
  *field = setting_field(key);
  const struct file_target target = {field, column, false};
  const struct dataset_request request = {.normal_axis = MAX_AXES, .keeps_cell_data = true};
  return !key->file || files_attach_one(files, key->file, request, &target, 1, error);
}

/* The latest file gave the amount. */
static bool
check_temperature_unused(const struct files *files, const struct particle_settings *keys,
                         molrad_error *error)
{
  const struct file_use *use = &files->uses[files->count - 1];
  for (size_t i = 0; !keys->temperature.given && i < use->unused_count; i++)
    if (!use->unused[i].ignored &&
        strcmp(header_parse(span_of(use->unused[i].title)).meaning, "particle_temperature") == 0)
      return setting_fail(&keys->temperature, error,
                          "%s has the column '%.60s'. To use it, give this key the same file; for "
                          "the gas's temperature, set it to 0",
                          use->path, use->unused[i].title);
  return true;
}

static bool
read_kind(struct files *files, size_t index, struct material_spectrum *spectra,
          struct problem *problem, molrad_error *error)
{
  const struct particle_settings *keys = &files->settings->particles[index];
  struct particle_kind *kind = &problem->particles[index];
  struct field *amounts = &problem->medium[particle_amount(index)];
  struct cloud cloud = {0};
  *kind = (struct particle_kind){keys->self.text, .is_by_mass = keys->mass_loading.given};
  const struct setting *amount = choose_amount(keys, files->warnings, error);
  if (!amount || !read_index(files, &keys->refractive_index, &cloud, kind, error) ||
      !read_sizes(keys, &cloud, error) ||
      !cloud_find_spectra(files->arena, &cloud, spectra, &kind->full_amount, error))
    return false;
  const double scale = kind->full_amount / (kind->is_by_mass ? keys->density.number : 1.0);
  return read_field(files, amount, strrchr(amount->key->name, '.') + 1, amounts, error) &&
         (!amount->file || check_temperature_unused(files, keys, error)) &&
         field_scale(files->arena, files->geometry, scale, amounts, error) &&
         read_field(files, &keys->temperature, "particle_temperature",
                    &problem->medium[particle_temperature(index)], error);
}

bool
particle_keys_read(struct files *files, struct problem *problem, molrad_error *error)
{
  const struct settings *settings = files->settings;
  const size_t kinds = settings->particle_count;
  const size_t first = problem->gas.materials.count;
  const size_t count = first + PARTICLE_SPECTRA * kinds;
  if (!kinds)
    return true;
  if (kinds > MAX_PARTICLE_KINDS)
    return setting_fail(&settings->particles[MAX_PARTICLE_KINDS].self, error,
                        "a case can have at most %d kinds of particles", MAX_PARTICLE_KINDS);
  if (count > MAX_MATERIAL_SPECTRA)
    return setting_fail(&settings->particles->self, error,
                        "with these particles, the walls can have at most %zu different spectra",
                        MAX_MATERIAL_SPECTRA - PARTICLE_SPECTRA * kinds);
  struct material_spectrum *spectra = arena_alloc(files->arena, count, sizeof *spectra, error);
  if (!spectra)
    return false;
  for (size_t i = 0; i < count; i++)
    spectra[i] = i < first ? problem->gas.materials.list[i]
                           : (struct material_spectrum){
                                 settings->particles[(i - first) / PARTICLE_SPECTRA].self.origin,
                                 .index = i};
  problem->gas.materials = (struct material_spectra){spectra, count, kinds};
  for (size_t kind = 0; kind < kinds; kind++)
    if (!read_kind(files, kind, spectra + first + PARTICLE_SPECTRA * kind, problem, error))
      return false;
  return true;
}
