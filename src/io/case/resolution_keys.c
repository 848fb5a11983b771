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
assign_grid(struct arena *arena, const struct shape *shape, const struct job *job,
            struct assignments *keys, molrad_error *error)
{
  double points[MAX_AXES] = {0};
  double gradings[MAX_AXES] = {0};
  const size_t count = size_min(shape->axes, MAX_AXES);
  bool is_automatic = false;
  for (size_t axis = 0; axis < count; axis++) {
    const struct grid_axis *own = &job->axes[axis];
    points[axis] = (double)own->points;
    gradings[axis] = own->grading;
    is_automatic |= own->is_automatic || !own->points;
    if (own->coordinates && !own->is_automatic &&
        !assign(keys, arena_format(arena, error, "geometry.grid.%s", shape->coordinates[axis]),
                list_text(arena, own->coordinates, own->points, error)))
      return false;
  }
  if (is_automatic)
    return assign(keys, "geometry.grid_scale",
                  arena_format(arena, error, "%.15g", job->grid_scale));
  return keys->count == count ||
         (assign(keys, "geometry.points", list_text(arena, points, count, error)) &&
          assign(keys, "geometry.grading", list_text(arena, gradings, count, error)));
}

bool
resolution_keys_record(struct arena *arena, const struct parsed_case *parsed, const struct job *job,
                       struct results *results, molrad_error *error)
{
  struct assignments *keys = &results->accuracy.settings;
  const struct solver_options *options = &job->options;
  const size_t gray_gases = job->problem.gas.gray_gases;
  const bool is_asked = parsed->settings.solver.accuracy.given;
  struct node root = *parsed->root;
  bool done = (parsed->settings.mesh_file ||
               assign_grid(arena, parsed->settings.shape, job, keys, error)) &&
              (!options->subdivisions ||
               assign(keys, "solver.subdivisions",
                      arena_format(arena, error, "%zu", options->subdivisions))) &&
              assign(keys, "solver.quadrature", results->record.quadrature) &&
              (!gray_gases ||
               assign(keys, "gas.gray_gases", arena_format(arena, error, "%zu", gray_gases))) &&
              (!is_asked || parsed->settings.solver.method.given ||
               assign(keys, "solver.method", results->record.method)) &&
              (!is_asked || options->is_tolerance_given ||
               results->record.tolerance == options->tolerance ||
               assign(keys, "solver.tolerance",
                      arena_format(arena, error, "%.17g", results->record.tolerance)));
  for (size_t i = 0; done && is_asked && i < keys->count; i++)
    done = tree_set(arena, &root, keys->list[i].name, keys->list[i].text, error);
  return done && (!is_asked || (results->case_text = tree_text(arena, &root, false, error)));
}
