/* The `walls` keys. What a wall leaves out comes from the wall that it is part of, then from `all`.
 */
#ifndef MOLRAD_IO_CASE_WALL_KEYS_H
#define MOLRAD_IO_CASE_WALL_KEYS_H

#include "io/case/settings.h"
#include "mesh/geometry.h"
#include "mesh/mesh_build.h"
#include "problem/walls.h"

/* The values of `type`, by enum wall_type, and of `prescribed_flux`; both end with NULL. */
extern const char *const wall_type_names[], *const prescribed_flux_names[];

/* Entry i of the case has the fields from walls->fields[i * WALL_FIELDS] on, in this order. */
enum wall_field {
  WALL_TEMPERATURE,
  WALL_EMISSIVITY,
  WALL_HEAT_FLUX,
  WALL_COOLANT_TEMPERATURE,
  WALL_HEAT_TRANSFER,
  WALL_CONVECTION,
  WALL_WHERE,
  WALL_FIELDS
};

const struct setting *wall_setting(const struct wall_settings *entry, enum wall_field field);

/* One for each entry of the case. */
struct named_wall *wall_keys_list(struct arena *arena, const struct settings *settings,
                                  molrad_error *error);

/* The entries that give a wall's optical keys; NULL for a key that it has from none. */
struct optics_entries {
  const struct wall_settings *emissivity, *specular, *transmissivity, *surroundings;
};

/* `optics` gets those of each wall. `of_mesh` names the sides; a grid, which is built later, has
 * the shape's and passes NULL. */
bool wall_keys_read(struct arena *arena, const struct settings *settings,
                    const struct named_wall *named, const struct geometry *of_mesh,
                    struct walls *walls, const struct optics_entries **optics,
                    struct warnings *warnings, molrad_error *error);

#endif
