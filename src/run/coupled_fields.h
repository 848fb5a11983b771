/* The fields that a host sets and reads by name, in its own order. */
#ifndef MOLRAD_RUN_COUPLED_FIELDS_H
#define MOLRAD_RUN_COUPLED_FIELDS_H

#include "run/coupled_solver.h"

struct field_request {
  molrad_location location;
  const char *name;
  size_t count;
};

/* Changes nothing if it fails. */
bool coupled_field_set(molrad_solver *solver, struct field_request request, const double *values,
                       molrad_error *error);

/* Puts what the host has set into the enclosure. */
bool coupled_fields_apply(molrad_solver *solver, molrad_error *error);

bool coupled_field_get(const molrad_solver *solver, struct field_request request, double *values,
                       molrad_error *error);

/* NULL for a face that is on no wall. */
const struct wall *coupled_wall_of_face(const molrad_solver *solver, size_t face);

#endif
