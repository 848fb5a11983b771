/* The fields of an OpenFOAM case, on the enclosure that is built from its mesh or as a table. */
#ifndef MOLRAD_IO_CASE_OPENFOAM_FIELDS_H
#define MOLRAD_IO_CASE_OPENFOAM_FIELDS_H

#include "io/case/field_files.h"

/* Gives a source to each field that openfoam_keys_complete made a list of, and records the file's
 * use. Does nothing unless the enclosure is an OpenFOAM case. */
bool openfoam_fields_attach(struct files *files, struct field *medium, molrad_error *error);

/* For a key's own `file`: the case as a mesh with arrays for the wanted quantities, and for the
 * fields that `columns` names. */
const struct mesh_file *openfoam_fields_as_mesh(struct arena *arena, const struct files *files,
                                                const struct dataset_request *request,
                                                molrad_error *error);

#endif
