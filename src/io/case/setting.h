/* The value of one key: read, converted to SI and checked against the key's range. */
#ifndef MOLRAD_IO_CASE_SETTING_H
#define MOLRAD_IO_CASE_SETTING_H

#include "base/text.h"
#include "base/warnings.h"
#include "io/case/keys.h"
#include "io/case/tree.h"
#include "mesh/shape.h"

/* A field that varies, and how to evaluate it. It serves one thread at a time. */
struct field_source {
  double (*at)(void *context, const double *point);
  void *(*copy)(struct arena *arena, const void *context,
                molrad_error *error); /* for another thread */
  void *context;
  bool tabulated;
  const double *at_vertices; /* of the mesh, if its file gave them; else NULL */
};

struct setting {
  const struct key *key;
  const char *name;   /* dotted, as the user would write it */
  struct place place; /* of the key, or else of the nearest mapping around it */
  bool given;         /* by the user, as opposed to a default */

  const char *text;   /* of a word or a path; NULL if there is neither a value nor a default */
  double number;      /* also of a field that is uniform */
  const double *list; /* of numbers */
  const char *const *words;
  struct setting *items;      /* of a vector */
  size_t count;               /* of the numbers, words or items */
  struct field_source source; /* of a formula, or of a file once that is read */
  const struct file_spec *file;
  const struct mesh_file *mesh; /* where the host's arrays stand for a path */
  const struct shape *shape;
  const char *case_file;
};

/* Fills in the value; the key, name, place and, for a field, the shape must be set. */
bool setting_read(struct arena *arena, struct setting *setting, const struct node *node,
                  molrad_error *error);

/* A path in a case file is relative to that file. One set by name is relative to the working
 * folder, unless it exists only beside the case. */
const char *setting_resolve_path(struct arena *arena, const struct setting *setting,
                                 const char *path, molrad_error *error);

/* The value of a field at a point. It fails, naming the point, outside the key's range. */
bool setting_at(const struct setting *setting, const double *point, double *value,
                molrad_error *error);

/* Fails outside the key's range. `point` is NULL for a value that holds everywhere. */
bool setting_check(const struct setting *setting, double value, const double *point,
                   molrad_error *error);

static inline bool
setting_varies(const struct setting *setting)
{
  return setting->source.at || setting->file;
}

/* Finds a word among the names of a table, or fails and suggests one. */
bool setting_choose(const struct setting *setting, name_list *names, const void *table,
                    size_t *index, molrad_error *error);

/* An input error about the setting: "file:line: key: cause". */
void setting_error(const struct setting *setting, molrad_error *error, const char *format, ...)
    PRINTF_LIKE(3);
#define fail_at(...) (setting_error(__VA_ARGS__), false)

/* Lays the input error that `error` holds to the setting, and returns false. */
bool setting_blame(const struct setting *setting, molrad_error *error);

/* If the user gave the setting, warns that it is ignored, and why. */
bool setting_ignored(const struct setting *setting, struct warnings *warnings, molrad_error *error,
                     const char *format, ...) PRINTF_LIKE(4);

#endif
