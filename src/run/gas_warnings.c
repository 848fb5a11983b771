#include <stdio.h>

#include "run/gas_warnings.h"
#include "spectral/model_choice.h"

#define TEMPERATURE_ROUNDING 1e-6 /* K */
#define AMBIENT 300.0             /* K: where nothing is warmer, models differ by a few W/m² */
#define LARGE_DEPARTURE 0.1
#define LARGE_GROUPING_ERROR 0.05

/* The temperature farthest outside a model's range. */
struct excursion {
  double excess, temperature;
  size_t point;
  size_t wall; /* counted from 1; 0 in the gas */
  double position[MAX_AXES];
};

static bool
note_excursion(const struct gas_range *range, double temperature, size_t point, size_t wall,
               struct excursion *worst)
{
  const double excess =
      real_max(range->min_temperature - temperature, temperature - range->max_temperature);
  if (excess > worst->excess)
    *worst = (struct excursion){excess, temperature, point, .wall = wall};
  return excess > 0.0;
}

/* Returns the share of the gas's volume that is outside the range. */
static double
find_excursion(const struct space *space, const struct medium *medium,
               const struct gas_range *range, struct excursion *worst)
{
  double outside = 0.0;
  for (size_t point = 0; point < space->point_count; point++) {
    const double temperature = medium_state(medium, point)->of[QUANTITY_TEMPERATURE];
    if (note_excursion(range, temperature, point, 0, worst))
      outside += space->volume[point];
  }
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count; face++)
    for (size_t i = 0; i < face->corner_count; i++) {
      const struct wall_corner *corner = &space->corners[face->first_corner + i];
      if (corner->state.temperature > 0.0 && corner->state.emissivity > 0.0)
        (void)note_excursion(range, corner->state.temperature, corner->beside, face->wall + 1,
                             worst);
    }
  space_point(space, worst->point, worst->position);
  (void)ranks_pick(space_ranks(space), -worst->excess, worst, sizeof *worst);
  return ranks_reduced(space_ranks(space), COMBINE_SUM, outside) / space->geometry->total_volume;
}

static bool
warn_of_temperature(const struct space *space, const struct medium *medium, const struct gas *gas,
                    struct warnings *warnings, molrad_error *error)
{
  const struct gas_range *range = &gas->prepared.range;
  struct excursion worst = {0};
  const double outside =
      space ? find_excursion(space, medium, range, &worst)
            : note_excursion(range, medium->mean.of[QUANTITY_TEMPERATURE], 0, 0, &worst);
  if (worst.excess < TEMPERATURE_ROUNDING)
    return true;
  char extent[64] = "";
  if (space && outside > 0.0)
    (void)snprintf(extent, sizeof extent, " (in %.3g %% of the gas)", 100.0 * outside);
  return add_warning(warnings, error,
                     "%s%.200s is at %.6g K%s%s, %.4g K outside the %s model's range of %g to %g "
                     "K; radiative properties are clamped to that range%s",
                     worst.wall ? "the wall " : "the gas",
                     space && worst.wall ? space->walls->list[worst.wall - 1].name : "",
                     worst.temperature, space ? " at " : "",
                     space ? shape_describe_point(space->geometry->shape, worst.position).text : "",
                     worst.excess, gas->model->name, range->min_temperature, range->max_temperature,
                     extent);
}

static bool
warn_of_pressure(const struct medium *medium, const struct gas *gas, struct warnings *warnings,
                 molrad_error *error)
{
  const struct gas_range *range = &gas->prepared.range;
  const double min = medium->min.of[QUANTITY_PRESSURE];
  const double max = medium->max.of[QUANTITY_PRESSURE];
  const bool too_high = max > range->max_pressure * (1.0 + 1e-9);
  if (!too_high && min >= range->min_pressure * (1.0 - 1e-9))
    return true;
  const bool narrow = range->max_pressure < 2.0 * ATMOSPHERE && !gas->model->reads_data;
  return add_warning(warnings, error,
                     "the pressure reaches %.4g atm, outside the %s model's range of %g to %g atm; "
                     "beyond that, absorption is scaled with density%s",
                     (too_high ? max : min) / ATMOSPHERE, gas->model->name,
                     range->min_pressure / ATMOSPHERE, range->max_pressure / ATMOSPHERE,
                     narrow ? "; gas.model: grouped-k, the default, holds from 0.1 to 50 atm" : "");
}

static bool
warn_of_grouping(const struct gas_settings *keys, const struct gas *gas, struct warnings *warnings,
                 molrad_error *error)
{
  return gas->prepared.grouping_error < LARGE_GROUPING_ERROR ||
         add_warning(warnings, error,
                     "with %zu gray gases, the grouping's error is estimated at %.0f %%; raise "
                     "gas.gray_gases%s",
                     gas->prepared.total, 100.0 * gas->prepared.grouping_error,
                     keys->gray_gases.given ? ", or leave it out" : "");
}

bool
gas_cross_check(const struct enclosure *enclosure, struct departure *departure,
                struct warnings *warnings, molrad_error *error)
{
  const struct space *space = &enclosure->space;
  const struct medium *medium = &enclosure->medium;
  const struct gas *gas = &enclosure->gas;
  const double hottest = real_max(medium->max.of[QUANTITY_TEMPERATURE], space_hottest_wall(space));
  if (!gas->model->is_cross_checked || hottest <= AMBIENT + TEMPERATURE_ROUNDING)
    return true;
  struct gas_reference reference = gas_reference_of(space, medium);
  reference.soot_constant = enclosure->problem->gas.soot_constant;
  return departure_update(gas, &reference, departure, error) &&
         (real_max(fabs(departure->of_flux), fabs(departure->of_div_q)) <= LARGE_DEPARTURE ||
          add_warning(warnings, error,
                      "the %s model departs from the default, grouped-k, by up to %+.0f %% in a "
                      "wall's flux and %+.0f %% in div q, on lines of sight through this case; %s",
                      gas->model->name, 100.0 * departure->of_flux, 100.0 * departure->of_div_q,
                      enclosure->problem->gas.data
                          ? "leave out gas.model and gas.data to use the default"
                          : "leave out gas.model to use the default"));
}

bool
gas_warn(const struct gas_settings *keys, const struct field *fields, const struct space *space,
         const struct medium *medium, const struct gas *gas, struct warnings *warnings,
         molrad_error *error)
{
  return (!gas->prepared.caveat || add_warning(warnings, error, "%s", gas->prepared.caveat)) &&
         gas_keys_warn_of_ignored(keys, fields, medium, gas->model, warnings, error) &&
         warn_of_grouping(keys, gas, warnings, error) &&
         warn_of_temperature(space, medium, gas, warnings, error) &&
         warn_of_pressure(medium, gas, warnings, error);
}
