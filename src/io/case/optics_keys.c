#include "io/case/optics_keys.h"

#include <string.h>

#include "io/tables/spectrum_table.h"
#include "spectral/blackbody.h"

struct optics_reading {
  struct files *files;
  struct material_spectrum *spectra;
  const struct setting *keys[MAX_MATERIAL_SPECTRA]; /* that first named each */
  size_t count;
  molrad_error *error;
};

static bool
name_same_table(const struct setting *a, const struct setting *b)
{
  return a->key == b->key && strcmp(a->spectrum, b->spectrum) == 0 &&
         strcmp(a->spectrum_unit ? a->spectrum_unit : "",
                b->spectrum_unit ? b->spectrum_unit : "") == 0;
}

/* Leaves `found` NULL if the key, which may be NULL, has no spectrum. */
static bool
find_spectrum(struct optics_reading *reading, const struct setting *key,
              const struct material_spectrum **found)
{
  molrad_error *error = reading->error;
  if (!key || !key->spectrum)
    return true;
  for (size_t i = 0; i < reading->count; i++)
    if (name_same_table(reading->keys[i], key)) {
      *found = &reading->spectra[i];
      return true;
    }
  if (reading->count == MAX_MATERIAL_SPECTRA)
    return setting_fail(key, error, "a case can have at most %d different spectra",
                        MAX_MATERIAL_SPECTRA);
  struct arena *arena = reading->files->arena;
  if (!reading->spectra && !(reading->spectra = arena_alloc(arena, MAX_MATERIAL_SPECTRA,
                                                            sizeof *reading->spectra, error)))
    return false;
  struct material_spectrum *spectrum = &reading->spectra[reading->count];
  *spectrum = (struct material_spectrum){key->origin, .index = reading->count};
  reading->keys[reading->count++] = key;
  const struct spectrum_request request = {key->spectrum, strrchr(key->key->name, '.') + 1,
                                           key->spectrum_unit};
  struct dataset dataset = {0};
  if (!spectrum_table_read(arena, &request, spectrum, &dataset, error))
    return setting_blame(key, error);
  material_find_planck_means(spectrum);
  *found = spectrum;
  struct files *files = reading->files;
  if (!files_record_use(files, &(struct file_spec){*key, .path = key->spectrum}, &dataset, error))
    return false;
  files_share_uses(files, files->count - 1);
  return true;
}

static bool
read_optics(struct optics_reading *reading, const struct optics_entries *entries, struct wall *wall)
{
  const struct setting *emissivity = entries->emissivity ? &entries->emissivity->emissivity : NULL;
  const struct setting *through =
      entries->transmissivity ? &entries->transmissivity->transmissivity : NULL;
  struct wall_optics optics = {.specular =
                                   entries->specular ? entries->specular->specular.number : 0.0};
  if (!find_spectrum(reading, emissivity, &optics.emissivity_spectrum) ||
      !find_spectrum(reading, through, &optics.transmissivity_spectrum))
    return false;
  if (through) {
    optics.transmissivity =
        optics.transmissivity_spectrum ? optics.transmissivity_spectrum->max : through->number;
    optics.transmissivity_origin = through->origin;
    optics.absorbs_rest = !emissivity;
    optics.surroundings = (entries->surroundings ? entries->surroundings : entries->transmissivity)
                              ->surroundings_temperature.number;
  }
  if (!emissivity) /* it reflects nothing */
    optics.specular = 0.0;
  if (!optics.emissivity_spectrum && optics.transmissivity == 0.0 && optics.specular == 0.0)
    return true;
  return (!optics.emissivity_spectrum || optics_check_sum(&optics, 0.0, reading->error)) &&
         (wall->optics = arena_copy(reading->files->arena, &optics, sizeof optics, reading->error));
}

/* Of the keys under one wall, those that no wall has a use for. */
static bool
warn_of_unused(const struct optics_reading *reading, const struct optics_entries *entries,
               const struct walls *walls, const struct wall_settings *entry)
{
  bool is_solid = false;
  bool mirrors = false;
  bool transmits = false;
  for (size_t i = 0; i < walls->count; i++) {
    is_solid |= entries[i].specular == entry || entries[i].surroundings == entry;
    mirrors |=
        entries[i].specular == entry && (entries[i].emissivity || entry->specular.number == 0.0);
    transmits |= entries[i].surroundings == entry && optics_transmit(walls->list[i].optics);
  }
  struct warnings *warnings = reading->files->warnings;
  return !is_solid ||
         ((mirrors || setting_ignored(&entry->specular, warnings, reading->error,
                                      "without an emissivity, the wall reflects nothing")) &&
          (transmits || setting_ignored(&entry->surroundings_temperature, warnings, reading->error,
                                        "the wall has no transmissivity")));
}

bool
optics_keys_read(struct files *files, const struct optics_entries *entries, struct problem *problem,
                 molrad_error *error)
{
  struct walls *walls = &problem->walls;
  struct optics_reading reading = {files, .error = error};
  for (size_t i = 0; i < walls->count; i++) {
    if (!read_optics(&reading, &entries[i], &walls->list[i]))
      return false;
    walls->has_optics |= walls->list[i].optics != NULL;
  }
  problem->gas.materials = (struct material_spectra){reading.spectra, .count = reading.count};
  for (size_t i = 0; i < files->settings->wall_count; i++) {
    const struct wall_settings *entry = &files->settings->walls[i];
    if ((entry->specular.given || entry->surroundings_temperature.given) &&
        !warn_of_unused(&reading, entries, walls, entry))
      return false;
  }
  return true;
}
