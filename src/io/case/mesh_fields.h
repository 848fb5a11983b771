/* Fields from the data in a mesh file. Where that is the enclosure's own mesh, or a copy of it,
 * they are taken as they are; the points of any other count as a table's. */
#ifndef MOLRAD_IO_CASE_MESH_FIELDS_H
#define MOLRAD_IO_CASE_MESH_FIELDS_H

#include "io/case/field_files.h"
#include "io/meshes/mesh_rows.h"

/* Reads the file into `arena`, and picks the rows for the gas, or if they are `on_wall` for the
 * request's wall, which may be NULL. `taken` is the field of the walls that are to take the values,
 * if any are. Leaves `rows->file` NULL unless it is a mesh. `rows->are_cells` asks for cells, and
 * stays set if the file has data in the enclosure's. */
bool mesh_fields_open(struct arena *arena, const struct files *files,
                      const struct dataset_request *request, const struct field *taken,
                      struct mesh_rows *rows, molrad_error *error);

/* Whether the dataset has exactly the rows of the enclosure's mesh for this field, each with a
 * value. */
bool mesh_fields_fit(const struct files *files, struct file_target target,
                     const struct dataset *dataset, const double *values);

/* For values that fit. */
bool mesh_fields_attach(const struct files *files, struct file_target target, bool in_cells,
                        const double *values, molrad_error *error);

/* The two sides of a baffle lie in one place, so a field that they share cannot tell them apart.
 * Gives each its own temperature and emissivity, where these come from the mesh's file. */
bool mesh_fields_separate_baffles(struct arena *arena, const struct geometry *geometry,
                                  struct walls *walls, molrad_error *error);

#endif
