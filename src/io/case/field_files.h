/* Fields that the case takes from the user's tables and meshes. */
#ifndef MOLRAD_IO_CASE_FIELD_FILES_H
#define MOLRAD_IO_CASE_FIELD_FILES_H

#include "field/locator.h"
#include "io/case/file_spec.h"
#include "io/case/file_use.h"
#include "problem/space.h"

/* A run's files. Their `uses` live in the warnings' arena. */
struct files {
  struct arena *arena;
  const struct shape *shape;
  const struct grid *grid; /* NULL on a mesh */
  struct warnings *warnings;
  struct file_use *uses;
  size_t count;
  struct table_field *fields;
  const struct mesh *mesh; /* NULL on a grid, like its file */
  const struct mesh_file *mesh_file;
  const char *mesh_unit;
  const struct space *space; /* it needs only its walls and its mesh until the fields are used */
};

/* The request needs only its quantities, normal_axis and `optional`. */
bool files_read(struct files *files, const struct file_spec *spec, struct dataset_request *request,
                struct dataset *dataset, molrad_error *error);

/* Gives a source to each of the settings that the file has values for. The request needs no
 * quantities. */
bool files_attach_one(struct files *files, const struct file_spec *spec,
                      struct dataset_request request, struct setting *const *settings, size_t count,
                      molrad_error *error);

/* Gives a source to every setting of the medium, the walls and the energy balance that has a file.
 */
bool files_attach(struct files *files, struct settings *settings, molrad_error *error);

/* For each file whose points leave a part of the gas or of its wall uncovered. */
bool files_warn_of_gaps(const struct files *files, const struct space *space, molrad_error *error);

#endif
