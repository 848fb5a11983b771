/* Fields that the case takes from the user's tables and meshes. */
#ifndef MOLRAD_IO_CASE_FIELD_FILES_H
#define MOLRAD_IO_CASE_FIELD_FILES_H

#include "field/locator.h"
#include "io/case/file_spec.h"
#include "io/case/file_use.h"
#include "io/case/settings.h"
#include "problem/problem.h"
#include "problem/space.h"

/* A run's files. Their `uses` live in the warnings' arena. */
struct files {
  struct arena *arena;
  const struct settings *settings;
  const struct geometry *geometry;
  const struct walls *walls;
  struct warnings *warnings;
  struct file_use *uses;
  size_t count;
  struct table_field *fields;
  const struct foam_result_mesh *openfoam; /* if that is the enclosure; it lasts as `uses` do */
};

/* A field that takes its values from a file. */
struct file_target {
  struct field *field;
  const char *quantity; /* by which its column is found */
  bool on_wall;
};

struct file_target file_target_of(const struct setting *setting, struct field *field);

/* The request needs only its quantities, normal_axis and `optional`. */
bool files_read(struct files *files, const struct file_spec *spec, struct dataset_request *request,
                struct dataset *dataset, molrad_error *error);

/* Adds what was taken from a file to the `uses`. */
bool files_record_use(struct files *files, const struct file_spec *spec,
                      const struct dataset *dataset, molrad_error *error);

/* Tells each of the `uses` from `first` on, and each before that of the same file, which columns
 * the other took. */
void files_share_uses(struct files *files, size_t first);

/* Gives a source to each of the fields that the file has values for. The request needs no
 * quantities. */
bool files_attach_one(struct files *files, const struct file_spec *spec,
                      struct dataset_request request, const struct file_target *targets,
                      size_t count, molrad_error *error);

/* The same for the setting's own file, if it has one. `wall` is the one that it is for, or NULL. */
bool files_attach_own(struct files *files, const struct setting *setting, struct field *field,
                      const struct wall *wall, molrad_error *error);

/* For each file whose points leave a part of the gas or of its wall uncovered. */
bool files_warn_of_gaps(const struct files *files, const struct space *space, molrad_error *error);

#endif
