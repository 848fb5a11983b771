#include "field/scaled_field.h"

#include "base/text.h"
#include "field/point_set.h"
#include "mesh/geometry.h"

struct scaled_source {
  struct field_source inner;
  double factor;
};

static double
scaled_at(void *context, const double *point)
{
  const struct scaled_source *scaled = context;
  return scaled->factor * scaled->inner.at(scaled->inner.context, point);
}

static void *
copy_scaled(struct arena *arena, const void *context, molrad_error *error)
{
  struct scaled_source *scaled = arena_copy(arena, context, sizeof *scaled, error);
  return scaled && (scaled->inner.context = scaled->inner.copy(arena, scaled->inner.context, error))
             ? scaled
             : NULL;
}

static bool
scale_array(struct arena *arena, size_t count, double factor, const double **values,
            molrad_error *error)
{
  if (!*values)
    return true;
  double *scaled = arena_alloc(arena, count, sizeof *scaled, error);
  for (size_t i = 0; scaled && i < count; i++)
    scaled[i] = factor * (*values)[i];
  return (*values = scaled) != NULL;
}

bool
field_scale(struct arena *arena, const struct geometry *geometry, double factor,
            struct field *field, molrad_error *error)
{
  struct field_source *source = &field->source;
  struct limits *limits = arena_copy(arena, field->limits, sizeof *limits, error);
  if (!limits)
    return false;
  limits->min *= factor;
  limits->max *= factor;
  limits->scale = factor;
  field->limits = limits;
  field->value *= factor;
  if (source->at) {
    source->context = arena_copy(arena, &(struct scaled_source){*source, factor},
                                 sizeof(struct scaled_source), error);
    source->at = scaled_at;
    source->copy = copy_scaled;
    if (!source->context)
      return false;
  }
  return (!field->formula ||
          (field->formula = arena_format(arena, error, "%.17g*(%s)", factor, field->formula))) &&
         scale_array(arena, geometry->vertex_count, factor, &source->at_vertices, error) &&
         scale_array(arena, geometry->cell_count, factor, &source->in_cells, error) &&
         scale_array(arena, source->points ? source->points->count : 0, factor, &source->at_points,
                     error);
}
