#include "energy/cooling.h"

#include <string.h>

#include "field/formula.h"

#define DIFFERENCE_STEP 1e-6 /* of the temperature */

bool
wall_cooling_at(const struct wall *wall, const double *position, struct wall_cooling *cooling,
                molrad_error *error)
{
  const struct field *flux = wall->heat_flux;
  *cooling = (struct wall_cooling){
      .formula = flux && flux->source.at && !flux->source.tabulated ? flux : NULL};
  memcpy(cooling->position, position, sizeof cooling->position);
  return (!flux || cooling->formula || field_at(flux, position, &cooling->flux, error)) &&
         (!wall->coolant_temperature ||
          (field_at(wall->coolant_temperature, position, &cooling->coolant, error) &&
           field_at(wall->heat_transfer_coefficient, position, &cooling->transfer, error)));
}

/* An iteration may pass through temperatures at which a sound formula leaves the key's range. */
static bool
evaluate(const struct wall_cooling *cooling, double temperature, double *flux, molrad_error *error)
{
  const struct field *formula = cooling->formula;
  double variables[MAX_VARIABLES] = {0};
  memcpy(variables, cooling->position, sizeof cooling->position);
  variables[formula->shape->axes] = temperature;
  *flux = formula->source.at(formula->source.context, variables);
  return isfinite(*flux) ||
         fail_at(&formula->origin, error, "the value is not a finite number at %s and T = %.6g K",
                 shape_describe_point(formula->shape, cooling->position).text, temperature);
}

bool
wall_cooling_flux(const struct wall_cooling *cooling, double temperature, double *flux,
                  double *slope, molrad_error *error)
{
  const double step = DIFFERENCE_STEP * real_max(temperature, 1.0);
  double given = cooling->flux;
  double when_warmer = cooling->flux;
  if (cooling->formula && !(evaluate(cooling, temperature, &given, error) &&
                            evaluate(cooling, temperature + step, &when_warmer, error)))
    return false;
  *flux = given + cooling->transfer * (temperature - cooling->coolant);
  *slope = (when_warmer - given) / step + cooling->transfer;
  return true;
}
