#include "problem/walls.h"

#include <string.h>

#include "mesh/mesh.h"
#include "problem/patch_search.h"

const char *const prescribed_flux_names[] = {"total", "conduction", NULL};
const char *const wall_type_names[] = {"wall", "open", "symmetry", NULL};

const char *
wall_name(const void *walls, size_t index)
{
  const struct walls *table = walls;
  return index < table->count ? table->list[index].name : NULL;
}

static const struct wall_settings *
find_settings(const struct settings *settings, const char *name)
{
  for (size_t i = 0; i < settings->wall_count; i++)
    if (strcmp(settings->walls[i].self.text, name) == 0)
      return &settings->walls[i];
  return NULL;
}

static const char *
side_or_all(const void *walls, size_t index)
{
  return index ? wall_name(walls, index - 1) : "all";
}

static bool
list_walls(const struct settings *settings, struct walls *walls, molrad_error *error)
{
  const struct mesh *mesh = settings->mesh;
  for (size_t side = 0; side < walls->side_count; side++) {
    const char *name = mesh ? mesh->side_names[side] : settings->shape->sides[side];
    if (!name)
      continue;
    walls->of_side[side] = &walls->list[walls->count];
    walls->list[walls->count++] =
        (struct wall){.name = name,
                      .side = side,
                      .normal_axis = mesh ? mesh->sides[side].normal_axis : side / 2,
                      .own = find_settings(settings, name)};
  }
  const struct walls sides = *walls;
  for (size_t i = 0; i < settings->wall_count; i++) {
    const struct wall_settings *own = &settings->walls[i];
    size_t index = 0;
    const bool is_patch = own->part_of.given || own->where.given;
    if (find_name(side_or_all, &sides, own->self.text, &index)) {
      if (is_patch)
        return fail_at(own->part_of.given ? &own->part_of : &own->where, error,
                       "only a patch takes this key; give the patch a name of its own");
    } else if (!is_patch) {
      setting_error(&own->self, error, "%s %s has no such wall", mesh ? "the" : "a",
                    settings->shape->name);
      suggest_name(side_or_all, &sides, own->self.text, error);
      error_append(error, "; a patch needs part_of and where");
      return false;
    } else if (!setting_require(&own->part_of, error) || !setting_require(&own->where, error)) {
      return false;
    } else {
      walls->list[walls->count++] = (struct wall){.name = own->self.text, .own = own};
    }
  }
  return true;
}

static bool
link_patches(struct walls *walls, molrad_error *error)
{
  for (struct wall *wall = walls->list; wall < walls->list + walls->count; wall++) {
    size_t parent = 0;
    if (!wall->own || !wall->own->part_of.given)
      continue;
    if (!setting_choose(&wall->own->part_of, wall_name, walls, &parent, error))
      return false;
    wall->parent = &walls->list[parent];
    walls->list[parent].has_patches = true;
    const struct wall *ancestor = wall->parent;
    while (ancestor && ancestor != wall)
      ancestor = ancestor->parent;
    if (ancestor)
      return fail_at(&wall->own->part_of, error, "this makes the patch a part of itself");
  }
  for (struct wall *wall = walls->list; wall < walls->list + walls->count; wall++) {
    for (const struct wall *ancestor = wall->parent; ancestor; ancestor = ancestor->parent) {
      wall->side = ancestor->side;
      wall->normal_axis = ancestor->normal_axis;
    }
  }
  return true;
}

/* The setting at `offset` in struct wall_settings: the wall's own, an ancestor's or that of all. */
static const struct setting *
inherited(const struct wall *wall, const struct wall_settings *all, size_t offset)
{
  for (;; wall = wall->parent) {
    const struct wall_settings *source = wall ? wall->own : all;
    const struct setting *setting =
        source ? (const struct setting *)((const char *)source + offset) : NULL;
    if (setting && setting->given)
      return setting;
    if (!wall)
      return NULL;
  }
}

static bool
warn_of_unused(const struct wall *wall, struct warnings *warnings, molrad_error *error)
{
  const struct wall_settings *own = wall->own;
  if (own && wall->type == WALL_SYMMETRY) {
    const struct setting *const unused[] = {&own->temperature,
                                            &own->emissivity,
                                            &own->heat_flux,
                                            &own->coolant_temperature,
                                            &own->heat_transfer_coefficient,
                                            &own->prescribed_flux};
    for (size_t i = 0; i < COUNT_OF(unused); i++)
      if (!setting_ignored(unused[i], warnings, error, "this is a symmetry plane"))
        return false;
  }
  if (own && wall->type != WALL_SYMMETRY && own->temperature.given &&
      !setting_ignored(&own->prescribed_flux, warnings, error, "this wall has a temperature"))
    return false;
  if (own && wall->type == WALL_OPEN &&
      (setting_varies(&own->emissivity) || own->emissivity.number != 1.0))
    return setting_ignored(&own->emissivity, warnings, error, "an opening is black");
  return true;
}

/* The first key given of those that stand in place of a temperature, or NULL. */
static const struct setting *
thermal_key(const struct wall_settings *own)
{
  return own->heat_flux.given                   ? &own->heat_flux
         : own->coolant_temperature.given       ? &own->coolant_temperature
         : own->heat_transfer_coefficient.given ? &own->heat_transfer_coefficient
                                                : NULL;
}

static bool
settle_prescribed_flux(const struct wall_settings *all, struct wall *wall, molrad_error *error)
{
  const struct setting *setting =
      inherited(wall, all, offsetof(struct wall_settings, prescribed_flux));
  size_t choice = 0;
  if (setting && !setting_choose(setting, names_in_array, prescribed_flux_names, &choice, error))
    return false;
  wall->conduction_only = choice ? setting : NULL;
  return true;
}

/* The nearest of the wall, its ancestors and all to give a thermal condition decides which it is.
 */
static bool
settle_condition(const struct settings *settings, const struct wall_settings *all,
                 struct wall *wall, molrad_error *error)
{
  const struct wall *level = wall;
  while (level && !(level->own && (level->own->temperature.given || thermal_key(level->own))))
    level = level->parent;
  const struct wall_settings *source = level ? level->own : all;
  if (!source || !(source->temperature.given || thermal_key(source))) {
    error_at(error, wall->own ? wall->own->self.place : settings->walls_place, "");
    error_append(error,
                 "walls.%.200s.temperature: this wall has no temperature; give it, or a heat_flux "
                 "or a coolant, here or under walls.all",
                 wall->name);
    return false;
  }
  if (source->temperature.given) {
    wall->temperature = &source->temperature;
    return !thermal_key(source) ||
           fail_at(thermal_key(source), error,
                   "this makes the wall's temperature a result, so it cannot stand beside %s",
                   source->temperature.name);
  }
  if (!settle_prescribed_flux(all, wall, error))
    return false;
  wall->temperature_is_solved = true;
  wall->heat_flux = source->heat_flux.given ? &source->heat_flux : NULL;
  if (!source->coolant_temperature.given && !source->heat_transfer_coefficient.given)
    return true;
  wall->coolant_temperature =
      inherited(level, all, offsetof(struct wall_settings, coolant_temperature));
  wall->heat_transfer_coefficient =
      inherited(level, all, offsetof(struct wall_settings, heat_transfer_coefficient));
  return (wall->coolant_temperature || setting_require(&source->coolant_temperature, error)) &&
         (wall->heat_transfer_coefficient ||
          setting_require(&source->heat_transfer_coefficient, error));
}

static bool
settle_wall(const struct settings *settings, const struct wall_settings *all, struct wall *wall,
            molrad_error *error)
{
  const struct setting *type = inherited(wall, all, offsetof(struct wall_settings, type));
  size_t index = WALL_SOLID;
  if (type && !setting_choose(type, names_in_array, wall_type_names, &index, error))
    return false;
  wall->type = (enum wall_type)index;
  if (wall->parent && (wall->type == WALL_SYMMETRY || wall->parent->type == WALL_SYMMETRY))
    return fail_at(&wall->own->self, error,
                   "symmetry holds for a whole wall: it can neither be nor have a patch");
  if (wall->type == WALL_SYMMETRY)
    return true;
  if (wall->type == WALL_SOLID)
    wall->emissivity = inherited(wall, all, offsetof(struct wall_settings, emissivity));
  return settle_condition(settings, all, wall, error);
}

bool
walls_create(struct arena *arena, const struct settings *settings, struct walls *walls,
             struct warnings *warnings, molrad_error *error)
{
  const size_t sides = settings->mesh ? settings->mesh->side_count : MAX_SIDES;
  *walls = (struct walls){
      .list = arena_alloc(arena, sides + settings->wall_count, sizeof *walls->list, error),
      .side_count = sides,
      .of_side = (const struct wall **)arena_alloc(arena, sides, sizeof(struct wall *), error),
      .axes = settings->shape->axes};
  if (!walls->list || !walls->of_side || !list_walls(settings, walls, error) ||
      !link_patches(walls, error) || !patch_search_create(arena, walls, error))
    return false;
  const struct wall_settings *all = find_settings(settings, "all");
  for (size_t i = 0; i < walls->count; i++)
    if (!settle_wall(settings, all, &walls->list[i], error) ||
        !warn_of_unused(&walls->list[i], warnings, error))
      return false;
  return true;
}

bool
side_is_surface(const struct walls *walls, size_t side)
{
  return walls->of_side[side] && walls->of_side[side]->type != WALL_SYMMETRY;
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

bool
wall_takes(const struct wall *wall, const struct setting *field)
{
  return field == wall->temperature || field == wall->emissivity || field == wall->heat_flux ||
         field == wall->coolant_temperature || field == wall->heat_transfer_coefficient;
}

bool
wall_varies(const struct wall *wall)
{
  return (wall->temperature && setting_varies(wall->temperature)) ||
         (wall->emissivity && setting_varies(wall->emissivity));
}

bool
wall_state_at(const struct wall *wall, const double *point, struct wall_state *state,
              molrad_error *error)
{
  *state = (struct wall_state){0.0, wall->type == WALL_SYMMETRY ? 0.0 : 1.0};
  return (!wall->temperature || setting_at(wall->temperature, point, &state->temperature, error)) &&
         (!wall->emissivity || setting_at(wall->emissivity, point, &state->emissivity, error));
}
