/* Gray gases against temperature, for a medium in which nothing else varies. Looking one up is many
 * times faster than its model. */
#ifndef MOLRAD_RTE_RAYS_GAS_TABLE_H
#define MOLRAD_RTE_RAYS_GAS_TABLE_H

#include "spectral/gray_gases.h"

/* It is filled as it is used, so it serves one thread. */
struct gas_table;

/* NULL on failure. The state gives all but the temperature. */
struct gas_table *gas_table_create(struct arena *arena, const struct gas *gas, struct state state,
                                   molrad_error *error);

/* Whether so many gray gases are worth tabulating. */
bool gas_table_suits(const struct gas *gas);

/* Like gas_evaluate for one gray gas, with each source at its gas's temperature. */
void gas_table_evaluate(struct gas_table *table, size_t index, const struct gas_sample *samples,
                        size_t count, double *weights, double *absorption);

#endif
