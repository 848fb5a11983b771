/* The `geometry` keys of a mesh. */
#ifndef MOLRAD_IO_CASE_MESH_KEYS_H
#define MOLRAD_IO_CASE_MESH_KEYS_H

#include "io/case/settings.h"
#include "mesh/geometry.h"
#include "mesh/mesh_build.h"

/* A step of settings_read: reads geometry.file, and sets the shape and frame that follow from it.
 */
bool mesh_keys_open(struct arena *arena, struct settings *settings, struct warnings *warnings,
                    molrad_error *error);

/* Of an axisymmetric section: its length over its radial extent. */
double mesh_keys_slenderness(const struct settings *settings);

/* `walls` has an entry for each of the case's. The mesh is that of settings->like, if it would be
 * the same. */
const struct geometry *mesh_keys_build(struct arena *arena, const struct settings *settings,
                                       struct named_wall *walls, struct warnings *warnings,
                                       molrad_error *error);

#endif
