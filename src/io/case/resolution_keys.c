#include "io/case/resolution_keys.h"

#include <stdlib.h>

/* The key and the value are NULL if memory has run out. */
static bool
assign(struct assignments *keys, const char *key, const char *value)
{
  keys->list[keys->count++] = (struct named_text){key, value};
  return key && value;
}

static const char *
list_text(struct arena *arena, const double *values, size_t count, molrad_error *error)
{
  struct text text = {0};
  for (size_t i = 0; i < count; i++)
    text_append(&text, "%s%.15g%s", i ? ", " : "[", values[i], i + 1 < count ? "" : "]");
  char *characters = text_finish(&text, error);
  return arena_adopt(arena, characters, free, error) ? characters : NULL;
}

static bool
assign_grid(struct arena *arena, const struct shape *shape, const struct grid_axis *axes,
            struct assignments *keys, molrad_error *error)
{
  double points[MAX_AXES] = {0};
  double gradings[MAX_AXES] = {0};
  const size_t count = size_min(shape->axes, MAX_AXES);
  for (size_t axis = 0; axis < count; axis++) {
    points[axis] = (double)axes[axis].points;
    gradings[axis] = axes[axis].grading;
    if (axes[axis].coordinates &&
        !assign(keys, arena_format(arena, error, "geometry.grid.%s", shape->coordinates[axis]),
                list_text(arena, axes[axis].coordinates, axes[axis].points, error)))
      return false;
  }
  return keys->count == count ||
         (assign(keys, "geometry.points", list_text(arena, points, count, error)) &&
          assign(keys, "geometry.grading", list_text(arena, gradings, count, error)));
}

bool
resolution_keys_record(struct arena *arena, const struct parsed_case *parsed,
                       const struct resolution *resolution, struct results *results,
                       molrad_error *error)
{
  struct assignments *keys = &results->accuracy.settings;
  struct node root = *parsed->root;
  bool done =
      (!resolution->axes[0].points ||
       assign_grid(arena, parsed->settings.shape, resolution->axes, keys, error)) &&
      assign(keys, "solver.quadrature", arena_printable(arena, resolution->quadrature, error)) &&
      (!resolution->gray_gases ||
       assign(keys, "gas.gray_gases", arena_format(arena, error, "%zu", resolution->gray_gases))) &&
      (!resolution->method || assign(keys, "solver.method", resolution->method->name));
  for (size_t i = 0; done && i < keys->count; i++)
    done = tree_set(arena, &root, keys->list[i].name, keys->list[i].text, error);
  return done && (results->case_text = tree_text(arena, &root, false, error));
}
