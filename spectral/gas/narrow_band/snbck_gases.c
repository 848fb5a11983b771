#include "spectral/gas/narrow_band/snbck_gases.h"

#include <string.h>

#include "spectral/gas/narrow_band/material_bands.h"

static bool
copy_material_means(struct arena *arena, const struct snbck_gases *gases,
                    struct gas_preparation *preparation, molrad_error *error)
{
  const size_t count = gases->bands->materials.count;
  double *means = arena_alloc(arena, preparation->total, count * sizeof *means, error);
  for (size_t gas = 0; means && gas < preparation->total; gas++)
    memcpy(means + gas * count, band_material_means(gases->bands, gases->band_of_gas[gas]),
           count * sizeof *means);
  return (preparation->material_means = means) != NULL;
}

bool
snbck_prepare(struct arena *arena, const struct gas_reference *reference,
              struct gas_preparation *preparation, molrad_error *error)
{
  struct snbck_gases *gases = arena_alloc(arena, 1, sizeof *gases, error);
  if (!gases ||
      !(gases->bands = narrow_bands_create(arena, reference, &preparation->range, error)) ||
      !malkmus_rule_create(arena, reference->gray_gases, MALKMUS_HALF_GAUSS, &gases->rule, error))
    return false;
  const struct narrow_bands *bands = gases->bands;
  for (size_t b = 0; b < bands->count; b++)
    gases->first_gas[b + 1] = gases->first_gas[b] + (bands->list[b].nodes ? gases->rule.points : 1);
  preparation->content = gases;
  preparation->total = gases->first_gas[bands->count];
  gases->band_of_gas = arena_alloc(arena, preparation->total, sizeof *gases->band_of_gas, error);
  for (size_t b = 0; gases->band_of_gas && b < bands->count; b++)
    for (size_t gas = gases->first_gas[b]; gas < gases->first_gas[b + 1]; gas++)
      gases->band_of_gas[gas] = b;
  return gases->band_of_gas &&
         (!bands->materials.count || copy_material_means(arena, gases, preparation, error));
}

struct band
snbck_span(const void *content, size_t gas)
{
  const struct snbck_gases *gases = content;
  return gases->bands->list[gases->band_of_gas[gas]].span;
}
