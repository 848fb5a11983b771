/* Where one result comes from: its derivative by each temperature, as columns and as totals. */
#ifndef MOLRAD_POST_SENSITIVITY_MAP_H
#define MOLRAD_POST_SENSITIVITY_MAP_H

#include "post/results.h"
#include "rte/adjoint/temperature_map.h"

#define SENSITIVITY_COLUMN "sensitivity"
#define SENSITIVITY_DENSITY_COLUMN "sensitivity_density"

/* Derivatives are in the result's unit per K. */
struct sensitivity_map {
  const char *name, *unit;
  double value;
  const struct probe_reading *probe; /* NULL for a power */
  bool is_of_other_scheme;           /* the case was not solved by `linear` */
  struct adjoint_record record;

  /* sensitivity_map_tabulate sets the rest. */
  double of_gas, *of_walls; /* if all of the gas, or of each wall, gets warmer */
  /* Of the magnitudes in the gas; NaN if all are 0. */
  double peak_position[MAX_AXES], peak_density, centre[MAX_AXES];
  double volume_of_half, volume_of_most; /* the least share of it that gives 50 % and 90 % */
};

/* Adds the columns to the results' tables, and the map to the results. */
bool sensitivity_map_tabulate(struct arena *arena, const struct space *space,
                              const struct temperature_map *derivatives,
                              struct sensitivity_map *map, struct results *results,
                              molrad_error *error);

#endif
