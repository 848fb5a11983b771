#include "gas_fixture.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "check.h"

struct state
state_of(double temperature, double water, double carbon_dioxide)
{
  return (struct state){{[QUANTITY_TEMPERATURE] = temperature,
                         [QUANTITY_PRESSURE] = ATMOSPHERE,
                         [QUANTITY_H2O] = water,
                         [QUANTITY_CO2] = carbon_dioxide}};
}

struct gas
prepared_gas(struct arena *arena, const char *model, struct gas_reference reference)
{
  size_t index = 0;
  struct gas gas = {0};
  molrad_error error;
  if (reference.max.of[QUANTITY_PRESSURE] == 0.0)
    reference.min = reference.max = reference.mean;
  if (reference.soot_constant == 0.0)
    reference.soot_constant = 7.0;
  CU_ASSERT_FATAL(find_name(gas_model_name, NULL, model, &index));
  CU_ASSERT_FATAL(gas_prepare(arena, index, reference, &gas, &error));
  return gas;
}

void
spectrum_at(const struct gas *gas, struct gas_sample sample, enum simd simd,
            struct spectrum *spectrum)
{
  CU_ASSERT_FATAL(gas->prepared.total + MAX_LANES <= MAX_TEST_GASES);
  spectrum->count = gas->prepared.total;
  for (size_t first = 0; first < gas->prepared.total; first += simd_lanes(simd))
    gas_evaluate(&(struct gas_pack){gas, first, simd}, &sample, 1, spectrum->weight + first,
                 spectrum->absorption + first);
}

double
spectrum_absorptivity(const struct spectrum *spectrum, double length)
{
  double sum = 0.0;
  for (size_t j = 0; j < spectrum->count; j++)
    sum -= spectrum->weight[j] * expm1(-spectrum->absorption[j] * length);
  return sum;
}

const char *
tables_folder(struct arena *arena, const char *name)
{
  molrad_error error;
  const char *root = getenv("MOLRAD_TEST_DATA");
  const char *folder = root ? arena_format(arena, &error, "%s/%s", root, name) : NULL;
  if (folder && access(folder, R_OK) == 0)
    return folder;
  (void)printf("skip narrow bands: no %s/ in MOLRAD_TEST_DATA\n", name);
  return NULL;
}
