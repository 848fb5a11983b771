#include "io/openfoam/gray_mean.h"

#include <string.h>

enum { TERMS = 6 };

const struct foam_dictionary *
foam_gray_mean_coefficients(const struct foam_dictionary *properties)
{
  if (strcmp(foam_word(properties, "absorptionEmissionModel"), "greyMeanAbsorptionEmission") != 0)
    return NULL;
  const struct foam_dictionary *own = foam_child(properties, "greyMeanAbsorptionEmissionCoeffs");
  own = own ? own : properties;
  return strcmp(foam_word(own, "lookUpTableFileName"), "none") == 0 ? own : NULL;
}

bool
foam_gray_mean_add(const struct foam_case *foam, const struct foam_dictionary *species,
                   const double *amounts, double *sums)
{
  molrad_error *error = foam->context.error;
  double low[TERMS];
  double high[TERMS];
  double common = 0.0; /* K, below which `low` holds */
  if (!foam_values(species, "Tcommon", 1, &common, error) ||
      !foam_require(species, "invTemp", error) ||
      !foam_numbers(species, "loTcoeffs", TERMS, low, error) ||
      !foam_numbers(species, "hiTcoeffs", TERMS, high, error))
    return false;
  const bool is_inverse = !foam_is_off(species, "invTemp");
  for (size_t i = 0; i < foam->mesh->cell_count; i++) {
    const double temperature = foam->temperatures[i];
    const double *terms = temperature < common ? low : high;
    const double x = is_inverse && temperature > 0.0 ? 1.0 / temperature : temperature;
    double value = 0.0;
    for (size_t k = TERMS; k--;)
      value = value * x + terms[k];
    sums[i] += amounts[i] * value;
  }
  return true;
}
