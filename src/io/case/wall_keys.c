#include "io/case/wall_keys.h"

#include <string.h>

#include "problem/patch_search.h"

const char *const prescribed_flux_names[] = {"total", "conduction", NULL};
const char *const wall_type_names[] = {"wall", "open", "symmetry", "periodic", NULL};

struct wall_reading {
  const struct settings *settings;
  struct walls *walls;
  const struct wall_settings **entries; /* of each wall; NULL if the case does not name it */
  const struct wall_settings *all;
  const struct wall_settings **above; /* of each entry: the one that it inherits from, or NULL */
  struct optics_entries *optics;      /* of each wall */
  bool is_mesh;
  molrad_error *error;
};

const struct setting *
wall_setting(const struct wall_settings *entry, enum wall_field field)
{
  const struct setting *const settings[WALL_FIELDS] = {&entry->temperature,
                                                       &entry->emissivity,
                                                       &entry->heat_flux,
                                                       &entry->coolant_temperature,
                                                       &entry->heat_transfer_coefficient,
                                                       &entry->convection_coefficient,
                                                       &entry->where};
  return settings[field];
}

static const char *
entry_name(const void *context, size_t index)
{
  const struct settings *settings = context;
  return index < settings->wall_count ? settings->walls[index].self.text : NULL;
}

/* Whether its own keys make it a symmetry plane or a periodic side. */
static bool
is_no_surface(const struct wall_settings *entry)
{
  size_t type = WALL_SOLID;
  return entry->partner.given ||
         (entry->type.given &&
          find_name(names_in_array, wall_type_names, entry->type.text, &type) &&
          (type == WALL_SYMMETRY || type == WALL_PERIODIC));
}

struct named_wall *
wall_keys_list(struct arena *arena, const struct settings *settings, molrad_error *error)
{
  struct named_wall *named = arena_alloc(arena, settings->wall_count, sizeof *named, error);
  for (size_t i = 0; named && i < settings->wall_count; i++) {
    const struct wall_settings *entry = &settings->walls[i];
    named[i] =
        (struct named_wall){entry->self.text, entry->self.origin,
                            entry->part_of.given && entry->where.given ? entry->part_of.text : NULL,
                            .is_patch = entry->part_of.given || entry->where.given};
    named[i].takes_faces = named[i].part_of && is_no_surface(entry);
  }
  for (size_t i = 0; named && i < settings->wall_count; i++) {
    const struct setting *key = &settings->walls[i].partner;
    size_t partner = 0;
    if (key->given && find_name(entry_name, settings, key->text, &partner))
      named[partner].takes_faces = named[partner].part_of != NULL;
  }
  return named;
}

static const struct wall_settings *
entry_of(const struct wall_reading *reading, const struct wall *wall)
{
  return reading->entries[wall - reading->walls->list];
}

/* The first entry that applies to a wall, or NULL. */
static const struct wall_settings *
nearest_entry(const struct wall_reading *reading, const struct wall *wall)
{
  return entry_of(reading, wall) ? entry_of(reading, wall) : reading->all;
}

static const struct wall_settings *
entry_above(const struct wall_reading *reading, const struct wall_settings *entry)
{
  return reading->above[entry - reading->settings->walls];
}

/* A patch that has become a side has no parent, but inherits like any other. */
static void
link_entries(const struct wall_reading *reading)
{
  const struct settings *settings = reading->settings;
  for (size_t i = 0; i < settings->wall_count; i++) {
    const struct wall_settings *entry = &settings->walls[i];
    size_t parent = 0;
    if (entry->part_of.given && find_name(entry_name, settings, entry->part_of.text, &parent))
      reading->above[i] = &settings->walls[parent];
    else if (entry != reading->all)
      reading->above[i] = reading->all;
  }
}

static const struct field *
field_of(const struct wall_reading *reading, const struct wall_settings *entry,
         enum wall_field field)
{
  return entry ? &reading->walls
                      ->fields[(size_t)(entry - reading->settings->walls) * WALL_FIELDS + field]
               : NULL;
}

static const char *
side_or_all(const void *walls, size_t index)
{
  return index ? wall_name(walls, index - 1) : "all";
}

/* `sides` are the walls that are no patches. */
static bool
add_entry(struct wall_reading *reading, const struct walls *sides, const struct wall_settings *own,
          bool is_patch)
{
  const struct shape *shape = reading->settings->shape;
  struct walls *walls = reading->walls;
  molrad_error *error = reading->error;
  size_t index = 0;
  if (find_name(side_or_all, sides, own->self.text, &index)) {
    *(index ? &reading->entries[index - 1] : &reading->all) = own;
    return !is_patch ||
           setting_fail(own->part_of.given ? &own->part_of : &own->where, error,
                        "only a patch takes this key; give the patch a name of its own");
  }
  if (!is_patch) {
    setting_error(&own->self, error, "%s %s has no such wall",
                  shape->kind == SHAPE_MESH ? "the" : "a", shape->name);
    suggest_name(side_or_all, sides, own->self.text, error);
    return fail_append(error, "; a patch needs part_of and where");
  }
  reading->entries[walls->count] = own;
  walls->list[walls->count++] =
      (struct wall){own->self.text, .where = field_of(reading, own, WALL_WHERE)};
  return setting_require(&own->part_of, error) && setting_require(&own->where, error);
}

/* Whether a patch of the wall with this name has become a side. */
static bool
has_given_faces(const struct wall_reading *reading, const char *name)
{
  for (size_t i = 0; i < reading->walls->count; i++) {
    const struct wall_settings *entry = reading->entries[i];
    if (entry && entry->part_of.given && !reading->walls->list[i].where &&
        strcmp(entry->part_of.text, name) == 0)
      return true;
  }
  return false;
}

static bool
link_patches(const struct wall_reading *reading)
{
  struct walls *walls = reading->walls;
  for (struct wall *wall = walls->list; wall < walls->list + walls->count; wall++) {
    size_t parent = 0;
    if (!wall->where)
      continue;
    const struct setting *part_of = &entry_of(reading, wall)->part_of;
    if (!find_name(wall_name, walls, part_of->text, &parent) &&
        has_given_faces(reading, part_of->text))
      return setting_fail(
          part_of, reading->error,
          "symmetry or periodic patches take all the faces of %.80s, so none is left for %.80s",
          part_of->text, wall->name);
    if (!setting_choose(part_of, wall_name, walls, &parent, reading->error))
      return false;
    wall->parent = &walls->list[parent];
    walls->list[parent].has_patches = true;
    const struct wall *ancestor = wall->parent;
    while (ancestor && ancestor != wall)
      ancestor = ancestor->parent;
    if (ancestor)
      return setting_fail(part_of, reading->error, "this makes the patch a part of itself");
  }
  for (struct wall *wall = walls->list; wall < walls->list + walls->count; wall++)
    for (const struct wall *ancestor = wall->parent; ancestor; ancestor = ancestor->parent) {
      wall->side = ancestor->side;
      wall->normal_axis = ancestor->normal_axis;
    }
  return true;
}

/* The entry that gives the setting at this offset: this one, an ancestor's, that of all, or NULL.
 */
static const struct wall_settings *
giver(const struct wall_reading *reading, const struct wall_settings *entry, size_t offset)
{
  while (entry && !((const struct setting *)((const char *)entry + offset))->given)
    entry = entry_above(reading, entry);
  return entry;
}
#define GIVER(reading, entry, key) giver(reading, entry, offsetof(struct wall_settings, key))

static bool
warn_of_unused(const struct wall *wall, const struct wall_settings *own, struct warnings *warnings,
               molrad_error *error)
{
  const struct setting *const of_solids[] = {&own->specular, &own->transmissivity,
                                             &own->surroundings_temperature,
                                             &own->convection_coefficient};
  for (size_t i = 0; wall->type != WALL_SOLID && i < COUNT_OF(of_solids); i++)
    if (!setting_ignored(of_solids[i], warnings, error, "this is no solid wall"))
      return false;
  if (!wall_is_surface(wall)) {
    const char *kind = wall->type == WALL_SYMMETRY ? "a symmetry plane" : "a periodic side";
    for (enum wall_field field = 0; field < WALL_CONVECTION; field++)
      if (!setting_ignored(wall_setting(own, field), warnings, error, "this is %s", kind))
        return false;
    return setting_ignored(&own->prescribed_flux, warnings, error, "this is %s", kind);
  }
  if (own->temperature.given &&
      !setting_ignored(&own->prescribed_flux, warnings, error, "this wall has a temperature"))
    return false;
  if (wall->type == WALL_OPEN &&
      (setting_varies(&own->emissivity) || own->emissivity.number != 1.0))
    return setting_ignored(&own->emissivity, warnings, error, "an opening is black");
  return true;
}

/* The first key given of those that stand in place of a temperature, or NULL. */
static const struct setting *
thermal_key(const struct wall_settings *entry)
{
  for (enum wall_field field = WALL_HEAT_FLUX; field <= WALL_HEAT_TRANSFER; field++)
    if (wall_setting(entry, field)->given)
      return wall_setting(entry, field);
  return NULL;
}

static bool
has_condition(const struct wall_settings *entry)
{
  return entry->temperature.given || thermal_key(entry);
}

/* The nearest of the wall, its ancestors and all to give a thermal condition decides which it is.
 */
static bool
settle_condition(const struct wall_reading *reading, struct wall *wall)
{
  molrad_error *error = reading->error;
  const struct wall_settings *nearest = nearest_entry(reading, wall);
  const struct wall_settings *source = nearest;
  while (source && !has_condition(source))
    source = entry_above(reading, source);
  if (!source) {
    const struct wall_settings *own = entry_of(reading, wall);
    return fail_at(
        &(struct origin){own ? own->self.origin.place : reading->settings->walls_place, ""}, error,
        "walls.%.200s.temperature: this wall has no temperature; give it, or a heat_flux "
        "or a coolant, here or under walls.all",
        wall->name);
  }
  if (source->temperature.given) {
    wall->temperature = field_of(reading, source, WALL_TEMPERATURE);
    return !thermal_key(source) ||
           setting_fail(thermal_key(source), error,
                        "this makes the wall's temperature a result, so it cannot stand beside %s",
                        source->temperature.origin.name);
  }
  const struct wall_settings *prescribing = GIVER(reading, nearest, prescribed_flux);
  size_t choice = 0;
  if (prescribing && !setting_choose(&prescribing->prescribed_flux, names_in_array,
                                     prescribed_flux_names, &choice, error))
    return false;
  wall->conduction_only = choice ? &prescribing->prescribed_flux.origin : NULL;
  wall->temperature_is_solved = true;
  wall->heat_flux = source->heat_flux.given ? field_of(reading, source, WALL_HEAT_FLUX) : NULL;
  if (!source->coolant_temperature.given && !source->heat_transfer_coefficient.given)
    return true;
  wall->coolant_temperature =
      field_of(reading, GIVER(reading, source, coolant_temperature), WALL_COOLANT_TEMPERATURE);
  wall->heat_transfer_coefficient =
      field_of(reading, GIVER(reading, source, heat_transfer_coefficient), WALL_HEAT_TRANSFER);
  return (wall->coolant_temperature || setting_require(&source->coolant_temperature, error)) &&
         (wall->heat_transfer_coefficient ||
          setting_require(&source->heat_transfer_coefficient, error));
}

/* Fails unless the wall is free to be periodic, with that partner. */
static bool
join_to(const struct wall_reading *reading, size_t index, size_t partner, const struct setting *key)
{
  struct wall *wall = &reading->walls->list[index];
  const struct wall_settings *own = reading->entries[index];
  size_t type = WALL_PERIODIC;
  if (own && own->type.given &&
      !setting_choose(&own->type, names_in_array, wall_type_names, &type, reading->error))
    return false;
  if (type != WALL_PERIODIC)
    return setting_fail(key, reading->error,
                        "only periodic sides have partners, but the type of %.80s is %s",
                        wall->name, wall_type_names[type]);
  if (wall->partner_origin && wall->partner != partner)
    return setting_fail(key, reading->error, "%.80s is already the partner of %.80s", wall->name,
                        reading->walls->list[wall->partner].name);
  wall->partner = partner;
  wall->partner_origin = &key->origin;
  return true;
}

static bool
join_partners(const struct wall_reading *reading)
{
  for (size_t i = 0; i < reading->walls->count; i++) {
    const struct setting *key = reading->entries[i] ? &reading->entries[i]->partner : NULL;
    size_t partner = 0;
    if (!key || !key->given)
      continue;
    if (!setting_choose(key, wall_name, reading->walls, &partner, reading->error))
      return false;
    if (partner == i)
      return setting_fail(key, reading->error,
                          "a side cannot be its own partner; give the two sides names of their "
                          "own, as groups or as patches");
    if (!join_to(reading, i, partner, key) || !join_to(reading, partner, i, key))
      return false;
  }
  return !reading->all || !reading->all->partner.given ||
         setting_fail(&reading->all->partner, reading->error,
                      "each periodic side has a partner of its own");
}

/* On a mesh, a patch that is no surface has become a side, unless it found no face. */
static bool
check_patch(const struct wall_reading *reading, const struct wall *patch)
{
  const struct wall_settings *own = entry_of(reading, patch);
  if (patch->parent->type == WALL_SYMMETRY)
    return setting_fail(&own->self, reading->error, "a symmetry plane cannot have a patch");
  if (!reading->is_mesh)
    return patch->type != WALL_SYMMETRY ||
           setting_fail(
               &own->self, reading->error,
               "in a %s, symmetry holds for a whole wall; only a mesh can have it on a patch",
               reading->settings->shape->name);
  if (wall_is_surface(patch))
    return true;
  for (const struct wall_settings *entry = own; entry; entry = entry_above(reading, entry))
    if (entry->where.file)
      return setting_fail(&entry->where, reading->error,
                          "a symmetry or periodic patch needs a formula here, not a file");
  return setting_fail(
      &own->where, reading->error,
      "this holds at the centre of no face of %.80s, or only under a later patch; "
      "a symmetry or periodic patch takes whole faces, and coordinates are in metres",
      patch->parent->name);
}

/* A window takes no emissivity from farther up than its transmissivity, as that is an opaque
 * wall's. */
static void
settle_surface(const struct wall_reading *reading, struct wall *wall)
{
  const struct wall_settings *nearest = nearest_entry(reading, wall);
  struct optics_entries *entries = &reading->optics[wall - reading->walls->list];
  *entries = (struct optics_entries){
      GIVER(reading, nearest, emissivity), GIVER(reading, nearest, specular),
      GIVER(reading, nearest, transmissivity), GIVER(reading, nearest, surroundings_temperature)};
  const struct wall_settings *window = entries->transmissivity;
  if (window && (window->transmissivity.spectrum || window->transmissivity.number > 0.0) &&
      entries->emissivity == GIVER(reading, entry_above(reading, window), emissivity))
    entries->emissivity = NULL;
  const struct field *emissivity = field_of(reading, entries->emissivity, WALL_EMISSIVITY);
  if (emissivity && !entries->emissivity->emissivity.spectrum)
    *(emissivity->source.uses_temperature ? &wall->emissivity_formula : &wall->emissivity) =
        emissivity;
  wall->convection_coefficient =
      field_of(reading, GIVER(reading, nearest, convection_coefficient), WALL_CONVECTION);
}

/* A wall with a partner is periodic. Its patches do not inherit that. */
static bool
settle_wall(const struct wall_reading *reading, struct wall *wall)
{
  const struct wall_settings *nearest = nearest_entry(reading, wall);
  const struct wall_settings *typing = GIVER(reading, nearest, type);
  size_t index = WALL_SOLID;
  if (typing &&
      !setting_choose(&typing->type, names_in_array, wall_type_names, &index, reading->error))
    return false;
  if (index == WALL_PERIODIC && !wall->partner_origin &&
      (!wall->parent || typing == entry_of(reading, wall)))
    return setting_fail(&typing->type, reading->error,
                        "%.80s is periodic, but has no partner; name one in walls.%.80s.partner",
                        wall->name, wall->name);
  wall->type = wall->partner_origin     ? WALL_PERIODIC
               : index == WALL_PERIODIC ? WALL_SOLID
                                        : (enum wall_type)index;
  if (wall->parent && !check_patch(reading, wall))
    return false;
  if (wall->type == WALL_SOLID)
    settle_surface(reading, wall);
  return !wall_is_surface(wall) || settle_condition(reading, wall);
}

static void
list_sides(const struct shape *shape, const struct geometry *of_mesh, struct walls *walls)
{
  for (size_t i = 0; i < walls->side_count; i++) {
    const struct side side =
        of_mesh ? of_mesh->sides[i] : (struct side){shape->sides[i], .normal_axis = i / 2};
    if (!side.name)
      continue;
    walls->of_side[i] = &walls->list[walls->count];
    walls->list[walls->count++] = (struct wall){side.name, i, .normal_axis = side.normal_axis};
  }
}

bool
wall_keys_read(struct arena *arena, const struct settings *settings, const struct named_wall *named,
               const struct geometry *of_mesh, struct walls *walls,
               const struct optics_entries **optics, struct warnings *warnings, molrad_error *error)
{
  const size_t sides = of_mesh ? of_mesh->side_count : MAX_SIDES;
  const size_t capacity = sides + settings->wall_count;
  *walls = (struct walls){
      .list = arena_alloc(arena, capacity, sizeof *walls->list, error),
      .side_count = sides,
      .of_side = (const struct wall **)arena_alloc(arena, sides, sizeof(struct wall *), error),
      .fields = arena_alloc(arena, WALL_FIELDS * settings->wall_count + OWN_FIELDS_OF_SIDE * sides,
                            sizeof *walls->fields, error),
      .field_count = WALL_FIELDS * settings->wall_count,
      .axes = settings->shape->axes};
  struct wall_reading reading = {
      settings,
      walls,
      (const struct wall_settings **)arena_alloc(arena, capacity, sizeof(struct wall_settings *),
                                                 error),
      NULL,
      (const struct wall_settings **)arena_alloc(arena, settings->wall_count,
                                                 sizeof(struct wall_settings *), error),
      arena_alloc(arena, capacity, sizeof(struct optics_entries), error),
      of_mesh != NULL,
      error};
  if (!walls->list || !walls->of_side || !walls->fields || !reading.entries || !reading.above ||
      !(*optics = reading.optics))
    return false;
  for (size_t i = 0; i < walls->field_count; i++)
    walls->fields[i] = setting_field(
        wall_setting(&settings->walls[i / WALL_FIELDS], (enum wall_field)(i % WALL_FIELDS)));
  list_sides(settings->shape, of_mesh, walls);
  const struct walls whole = *walls;
  for (size_t i = 0; i < settings->wall_count; i++)
    if (!named[i].is_unused && !named[i].is_emptied &&
        !add_entry(&reading, &whole, &settings->walls[i], named[i].is_patch))
      return false;
  link_entries(&reading);
  if (!link_patches(&reading) || !join_partners(&reading) ||
      !patch_search_create(arena, walls, error))
    return false;
  for (size_t i = 0; i < walls->count; i++)
    if (!settle_wall(&reading, &walls->list[i]) ||
        (reading.entries[i] &&
         !warn_of_unused(&walls->list[i], reading.entries[i], warnings, error)))
      return false;
  return true;
}
