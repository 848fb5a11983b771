#include "spectral/gas/narrow_band/snb_tables.h"

#include <math.h>

#include "spectral/gas/narrow_band/snb_fit.h"

/* Soufiani and Taine (1997), with no oxygen in the rest; both editions of EM2C's tables use them.
 * CH4 broadens their lines as the rest does. Its own lines have the widths that are typical in
 * HITRAN: 0.06 in air, as fit_snb.py assumes, and 0.08 in CH4. */
static struct snb_widths
widths_at(double temperature)
{
  const double t = 296.0 / temperature;
  const double root = sqrt(t);
  const double power = pow(t, 0.7);
  return (struct snb_widths){{
      [SNB_H2O] = {0.079 * root + 0.462 * t, 0.1 * power, 0.12 * pow(t, 0.82), 0.06 * power},
      [SNB_CO2] = {0.106 * root, 0.07 * power, 0.075 * pow(t, 0.6), 0.06 * power},
      [SNB_CO] = {0.079 * root, 0.058 * power, 0.06 * power, 0.06 * power},
      [SNB_CH4] = {0.079 * root, 0.058 * power, 0.06 * power, 0.08 * power},
      [SNB_REST] = {0.079 * root, 0.058 * power, 0.06 * power, 0.06 * power},
  }};
}

bool
snb_tables_create(struct arena *arena, const char *folder, const struct gas_data_readers *readers,
                  const bool wanted[SNB_ABSORBERS], struct snb_tables *tables, molrad_error *error)
{
  if (folder ? !readers->em2c(arena, folder, wanted, tables, error)
             : !snb_fit_allocate(arena, tables, error))
    return false;
  for (size_t s = folder ? EM2C_SPECIES : 0; s < SNB_ABSORBERS; s++)
    if (wanted[s])
      snb_fit_tabulate(s, tables);
  tables->widths_at = widths_at;
  return true;
}
