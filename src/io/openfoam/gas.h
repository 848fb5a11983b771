/* The gas of an OpenFOAM case, as molrad's quantities in its cells. */
#ifndef MOLRAD_IO_OPENFOAM_GAS_H
#define MOLRAD_IO_OPENFOAM_GAS_H

#include "io/openfoam/case.h"
#include "problem/state.h"

struct foam_gas_request {
  bool wanted[CASE_QUANTITIES];
  bool is_gray;        /* the case's own gray coefficient is to stand for its species and soot */
  bool has_species;    /* or soot, from elsewhere, so that this coefficient would count twice */
  double soot_density; /* kg/m³ */
};

struct foam_quantity {
  const double *values; /* NULL if the case has none */
  size_t count;         /* 1, or that of the cells */
  const char *path;
};

/* Makes foam->temperatures, and returns their path, or NULL on failure. */
const char *foam_read_temperatures(struct foam_case *foam);

bool foam_gas_read(struct foam_case *foam, const struct foam_gas_request *request,
                   struct foam_quantity gas[CASE_QUANTITIES]);

/* The coefficients of radiationProperties' model under this key, if that is the constant one. */
const struct foam_dictionary *foam_constant_model(const struct foam_dictionary *properties,
                                                  const char *key);

#endif
