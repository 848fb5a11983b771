#include "problem/walls.h"

#include <string.h>

#include "field/formula.h"
#include "problem/patch_search.h"

#define UNSOLVED_TEMPERATURE 1000.0 /* K: stands for that of a thermal wall, until it has one */

const char *
wall_name(const void *walls, size_t index)
{
  const struct walls *table = walls;
  return index < table->count ? table->list[index].name : NULL;
}

bool
side_is_surface(const struct walls *walls, size_t side)
{
  return walls->of_side[side] && wall_is_surface(walls->of_side[side]);
}

const struct wall *
walls_first_periodic(const struct walls *walls)
{
  for (size_t i = 0; i < walls->count; i++)
    if (walls->list[i].type == WALL_PERIODIC)
      return &walls->list[i];
  return NULL;
}

const struct wall *
wall_at(const struct walls *walls, size_t side, const double *point, molrad_error *error)
{
  const struct wall *found = walls->of_side[side];
  for (const struct wall *outer = NULL; found && found != outer && found->has_patches;) {
    outer = found;
    found = patch_at(walls, outer, point, error);
  }
  return found;
}

const struct wall *
wall_on_face(const struct walls *walls, size_t side, size_t face, const double *point,
             molrad_error *error)
{
  const struct wall *central = walls->of_face ? &walls->list[walls->of_face[face]] : NULL;
  if (central && central->type == WALL_PERIODIC)
    return central;
  const struct wall *found = wall_at(walls, side, point, error);
  return central && found && found->type == WALL_PERIODIC ? central : found;
}

bool
wall_takes(const struct wall *wall, const struct field *field)
{
  return field == wall->temperature || field == wall->emissivity || field == wall->heat_flux ||
         field == wall->coolant_temperature || field == wall->heat_transfer_coefficient;
}

bool
wall_varies(const struct wall *wall)
{
  return (wall->temperature && field_varies(wall->temperature)) ||
         (wall->emissivity && field_varies(wall->emissivity)) || wall->emissivity_formula;
}

static bool
varies_within_faces(const struct field *field)
{
  return field && field_varies(field) && !field->source.on_faces;
}

bool
wall_varies_within_faces(const struct wall *wall)
{
  return varies_within_faces(wall->temperature) || varies_within_faces(wall->emissivity) ||
         wall->emissivity_formula;
}

/* On a mesh that is derived from the field's own, the face is found by its position. */
static bool
read_on_face(const struct field *field, const struct wall_place *place, double *value,
             molrad_error *error)
{
  const struct face_values *faces = field ? field->source.on_faces : NULL;
  if (!faces || faces->geometry != place->geometry)
    return !field || field_at(field, faces ? place->inside : place->point, value, error);
  *value = faces->values[place->face];
  return true;
}

bool
wall_follow_temperature(const struct wall *wall, const double *point, struct wall_state *state,
                        molrad_error *error)
{
  const struct field *formula = wall->emissivity_formula;
  const double temperature = state->temperature > 0.0 || !wall_is_thermal(wall)
                                 ? state->temperature
                                 : UNSOLVED_TEMPERATURE;
  if (optics_emit_spectrally(wall->optics))
    state->emissivity = optics_mean_emissivity(wall->optics, temperature);
  if (!formula)
    return true;
  double variables[MAX_VARIABLES] = {0};
  memcpy(variables, point, formula->shape->axes * sizeof *point);
  variables[formula->shape->axes] = temperature;
  const double value = field_value(formula, variables);
  state->emissivity = isnan(value) ? 1.0 : clamp(value, 0.0, 1.0);
  return !error || ((field_check(formula, value, point, error) &&
                     (!wall->optics || optics_check_sum(wall->optics, value, error))) ||
                    fail_append(error, " (T = %.6g K)", temperature));
}

bool
wall_state_on_face(const struct wall *wall, const struct wall_place *place,
                   struct wall_state *state, molrad_error *error)
{
  *state = (struct wall_state){0.0, wall_is_surface(wall) ? 1.0 : 0.0};
  if (!read_on_face(wall->temperature, place, &state->temperature, error) ||
      !read_on_face(wall->emissivity, place, &state->emissivity, error))
    return false;
  if (wall_emissivity_follows_temperature(wall))
    return wall_follow_temperature(wall, place->point, state,
                                   wall->temperature_is_solved ? NULL : error);
  if (wall->optics && wall->optics->absorbs_rest)
    state->emissivity = 1.0 - wall->optics->transmissivity;
  return !wall->optics || optics_check_sum(wall->optics, state->emissivity, error);
}

bool
wall_state_at(const struct wall *wall, const double *point, struct wall_state *state,
              molrad_error *error)
{
  return wall_state_on_face(wall, &(struct wall_place){NULL, 0, point, point}, state, error);
}

bool
walls_copy(struct arena *arena, const struct walls *walls, struct walls *copy, molrad_error *error)
{
  *copy = *walls;
  copy->list = arena_copy(arena, walls->list, walls->count * sizeof *walls->list, error);
  copy->fields =
      arena_copy(arena, walls->fields, walls->field_count * sizeof *walls->fields, error);
  copy->of_side =
      (const struct wall **)arena_alloc(arena, walls->side_count, sizeof(struct wall *), error);
  bool copied = copy->list && copy->fields && copy->of_side;
  for (size_t i = 0; copied && i < copy->field_count; i++)
    copied = field_own_source(arena, &copy->fields[i], error);
  for (struct wall *wall = copy->list; copied && wall < copy->list + copy->count; wall++) {
    const struct field **const fields[] = {&wall->temperature,
                                           &wall->emissivity,
                                           &wall->where,
                                           &wall->heat_flux,
                                           &wall->coolant_temperature,
                                           &wall->heat_transfer_coefficient,
                                           &wall->emissivity_formula,
                                           &wall->convection_coefficient};
    for (size_t i = 0; i < COUNT_OF(fields); i++)
      *fields[i] = *fields[i] ? copy->fields + (*fields[i] - walls->fields) : NULL;
    if (wall->parent)
      wall->parent = copy->list + (wall->parent - walls->list);
    else
      copy->of_side[wall->side] = wall;
  }
  return copied;
}
