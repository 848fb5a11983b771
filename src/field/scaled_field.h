/* A field that is held in another unit than the user's. */
#ifndef MOLRAD_FIELD_SCALED_FIELD_H
#define MOLRAD_FIELD_SCALED_FIELD_H

#include "field/field.h"

/* Multiplies a field of the gas, in all its forms, by a positive factor. Its messages still show
 * the user's values. */
bool field_scale(struct arena *arena, const struct geometry *geometry, double factor,
                 struct field *field, molrad_error *error);

#endif
