#include "spectral/gas/narrow_band/snbck_gases.h"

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
  return gases->band_of_gas != NULL;
}

struct band
snbck_span(const void *content, size_t gas)
{
  const struct snbck_gases *gases = content;
  return gases->bands->list[gases->band_of_gas[gas]].span;
}
