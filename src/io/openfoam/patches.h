/* The patches of an OpenFOAM case as walls: their types, temperatures and emissivities. */
#ifndef MOLRAD_IO_OPENFOAM_PATCHES_H
#define MOLRAD_IO_OPENFOAM_PATCHES_H

#include "io/openfoam/gas.h"
#include "io/openfoam/vol_field.h"
#include "problem/walls.h"

enum { FOAM_RADIATION_FIELDS = 3 };

/* Starts zeroed but for `foam`, and loads each file when it is first needed. The caller releases
 * `work`. */
struct foam_patch_reader {
  struct foam_case *foam;
  struct arena work;
  bool has_properties;
  const struct foam_dictionary *properties, *radiation;
  struct foam_field temperature, radiation_fields[FOAM_RADIATION_FIELDS];
};

/* Whether the type needs no condition: a symmetry plane, a wedge, empty, or a kind of cyclic. */
bool foam_is_constraint(const struct foam_patch *patch);

bool foam_patch_type(struct foam_patch_reader *reader, const struct foam_patch *patch,
                     enum wall_type *type);

/* These give one value, or one for each of the patch's faces. */
bool foam_patch_temperature(struct foam_patch_reader *reader, const struct foam_patch *patch,
                            struct foam_quantity *temperature);

/* Leaves no values if the case gives none. */
bool foam_patch_emissivity(struct foam_patch_reader *reader, const struct foam_patch *patch,
                           struct foam_quantity *emissivity);

#endif
