/* The value of one key: read, converted to SI and checked against the key's range. */
#ifndef MOLRAD_IO_CASE_SETTING_H
#define MOLRAD_IO_CASE_SETTING_H

#include "base/text.h"
#include "base/warnings.h"
#include "io/case/keys.h"
#include "io/case/parameters.h"
#include "mesh/shape.h"

struct setting {
  const struct key *key;
  struct origin origin;
  bool given; /* by the user, as opposed to a default */

  const char *text;   /* of a word or a path; NULL if there is neither a value nor a default */
  double number;      /* also of a field that is uniform */
  const double *list; /* of numbers; of a field, its values in an OpenFOAM case's cells or faces */
  const char *const *words;
  struct setting *items;      /* of a vector */
  size_t count;               /* of the numbers, words or items */
  struct field_source source; /* of a formula */
  const struct file_spec *file;
  const char *spectrum, *spectrum_unit; /* the path of a table, and its first column's; or NULL */
  const struct mesh_file *mesh;         /* where the host's arrays stand for a path */
  const struct shape *shape;
  const char *case_file;
  struct parameters *parameters; /* that its value may use, or NULL */
};

/* Fills in the value; the key, name, place and, for a field, the shape must be set. */
bool setting_read(struct arena *arena, struct setting *setting, const struct node *node,
                  molrad_error *error);

/* A path in a case file is relative to that file. One set by name is relative to the working
 * folder, unless it exists only beside the case. */
const char *setting_resolve_path(struct arena *arena, const struct setting *setting,
                                 const char *path, molrad_error *error);

/* Its number or formula. What a file holds is attached to the field later. */
static inline struct field
setting_field(const struct setting *setting)
{
  return (struct field){setting->origin, setting->given,  &setting->key->limits,
                        setting->shape,  setting->number, setting->source.at ? setting->text : NULL,
                        setting->source};
}

static inline bool
setting_varies(const struct setting *setting)
{
  return setting->source.at || setting->file || setting->spectrum || setting->count > 1;
}

/* Finds a word among the names of a table, or fails and suggests one. */
bool setting_choose(const struct setting *setting, name_list *names, const void *table,
                    size_t *index, molrad_error *error);

/* As in base/origin.h. */
#define setting_error(setting, ...) origin_error(&(setting)->origin, __VA_ARGS__)
#define setting_fail(...) (setting_error(__VA_ARGS__), false)
#define setting_blame(setting, error) origin_blame(&(setting)->origin, error)

/* Fails unless the user gave the setting. */
bool setting_require(const struct setting *setting, molrad_error *error);

/* If the user gave the setting, warns that it is ignored, and why. */
bool setting_ignored(const struct setting *setting, struct warnings *warnings, molrad_error *error,
                     const char *format, ...) PRINTF_LIKE(4);

#endif
