/* A quantity that may vary in space: a number, a formula, or values from a file. */
#ifndef MOLRAD_FIELD_FIELD_H
#define MOLRAD_FIELD_FIELD_H

#include "base/arena.h"
#include "base/origin.h"
#include "base/units.h"
#include "mesh/shape.h"

/* The values that a quantity may take, in SI. */
struct limits {
  enum dimension dimension;
  double min, max;
  bool min_excluded;
  bool is_difference; /* so that a unit such as degC has no offset */
  bool zero_is_unset; /* so that it takes no part in an interpolation */
  double scale;       /* if not 0, these and the values are the user's times this */
};

/* One value for each boundary face of a geometry. */
struct face_values {
  const struct geometry *geometry;
  const double *values;
};

/* How to evaluate a field that varies. It serves one thread at a time. */
struct field_source {
  double (*at)(void *context, const double *point); /* NULL if it is uniform, or a host's */
  void *(*copy)(struct arena *arena, const void *context, molrad_error *error); /* of the context */
  void *context;
  bool tabulated;
  bool uses_temperature; /* a formula that takes a wall's T after the coordinates */
  const double *at_vertices,
      *in_cells;                  /* of the geometry, where a file or a host gave them; else NULL */
  const struct point_set *points; /* of a table that is interpolated, with its values; else NULL */
  const double *at_points;
  bool is_fitted;                     /* it only passes near those values */
  const struct face_values *on_faces; /* of a wall's field that is uniform on each face, or NULL */
};

struct field {
  struct origin origin;
  bool given; /* by the user, as opposed to a default */
  const struct limits *limits;
  const struct shape *shape;
  double value;        /* if it is uniform */
  const char *formula; /* its text, if it has one */
  struct field_source source;
};

static inline bool
limits_allow(const struct limits *limits, double value)
{
  return isfinite(value) && (limits->min_excluded ? value > limits->min : value >= limits->min) &&
         value <= limits->max;
}

struct limits_text {
  char text[96];
};

/* Such as "0 to 1"; empty if any number will do. */
struct limits_text limits_describe(const struct limits *limits);

static inline bool
field_varies(const struct field *field)
{
  return field->source.at || field->source.at_vertices || field->source.in_cells;
}

/* Whether it is other than 0 anywhere, or may be. */
static inline bool
field_is_present(const struct field *field)
{
  return field_varies(field) || field->value != 0.0;
}

/* Its value, unchecked. */
static inline double
field_value(const struct field *field, const double *point)
{
  return field->source.at ? field->source.at(field->source.context, point) : field->value;
}

/* Fails, naming the point, outside the limits. */
bool field_at(const struct field *field, const double *point, double *value, molrad_error *error);

/* Fails outside the limits. `point` is NULL for a value that holds everywhere. */
bool field_check(const struct field *field, double value, const double *point, molrad_error *error);

/* Gives a copy of a field a source of its own, for another thread. */
bool field_own_source(struct arena *arena, struct field *field, molrad_error *error);

#endif
