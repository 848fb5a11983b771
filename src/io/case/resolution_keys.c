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

/* If any axis is automatic, the others have points of their own. */
static bool
assign_grid(struct arena *arena, const struct shape *shape, const struct resolution *resolution,
            struct assignments *keys, molrad_error *error)
{
  double points[MAX_AXES] = {0};
  double gradings[MAX_AXES] = {0};
  const size_t count = size_min(shape->axes, MAX_AXES);
  bool is_automatic = false;
  for (size_t axis = 0; axis < count; axis++) {
    const struct grid_axis *own = &resolution->axes[axis];
    points[axis] = (double)own->points;
    gradings[axis] = own->grading;
    is_automatic |= own->is_automatic || !own->points;
    if (own->coordinates && !own->is_automatic &&
        !assign(keys, arena_format(arena, error, "geometry.grid.%s", shape->coordinates[axis]),
                list_text(arena, own->coordinates, own->points, error)))
      return false;
  }
  if (is_automatic)
    return resolution->grid_scale == 0.0 ||
           assign(keys, "geometry.grid_scale",
                  arena_format(arena, error, "%.15g", resolution->grid_scale));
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
      (parsed->settings.mesh_file ||
       assign_grid(arena, parsed->settings.shape, resolution, keys, error)) &&
      assign(keys, "solver.quadrature", arena_printable(arena, resolution->quadrature, error)) &&
      (!resolution->gray_gases ||
       assign(keys, "gas.gray_gases", arena_format(arena, error, "%zu", resolution->gray_gases))) &&
      (!resolution->method || assign(keys, "solver.method", resolution->method->name));
  for (size_t i = 0; done && i < keys->count; i++)
    done = tree_set(arena, &root, keys->list[i].name, keys->list[i].text, error);
  return done && (results->case_text = tree_text(arena, &root, false, error));
}
