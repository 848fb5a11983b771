/* Makes the gas's mesh from the case's file. */
#ifndef MOLRAD_MESH_MESH_BUILD_H
#define MOLRAD_MESH_MESH_BUILD_H

#include "io/case/settings.h"
#include "mesh/mesh.h"

/* Drops from the settings, with a warning, each wall whose group does not bound the gas. The mesh
 * holds no pointer into the case or the file. */
const struct mesh *mesh_build(struct arena *arena, struct settings *settings,
                              struct warnings *warnings, molrad_error *error);

#endif
