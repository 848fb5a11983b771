/* Where in an OpenFOAM case the files of one time and region are. */
#ifndef MOLRAD_IO_OPENFOAM_LOCATION_H
#define MOLRAD_IO_OPENFOAM_LOCATION_H

#include "io/openfoam/dictionary.h"

struct foam_time {
  const char *name;
  double value;
};

struct foam_folder {
  const char *path;
  size_t first_part, part_count;
};

/* The case's own folder, its folders processorN, or one collated set of processorsN. */
struct foam_store {
  struct foam_folder *folders;
  size_t folder_count, part_count;
  bool is_decomposed, is_collated;
  struct foam_time *times; /* rising, after `constant` */
  size_t time_count;
};

/* What the user asked for; each text is NULL by default. */
struct foam_choice {
  const char *time, *region;
  struct origin time_origin, region_origin;
  bool may_guess; /* among regions that are equally likely */
};

struct foam_location {
  const char *region; /* empty for the default one */
  struct foam_store store;
  size_t time;
  size_t field_time; /* the latest with T up to then, or else `time` */
};

/* Whether the path is a case's folder, or a .foam file. */
bool foam_is_case(const char *path);

/* The folder of such a path, without a slash at its end. */
const char *foam_case_folder(struct arena *arena, const char *path, molrad_error *error);

bool foam_locate(struct arena *arena, const struct foam_context *context,
                 const struct foam_choice *choice, struct foam_location *location);

/* `name` is such as T or polyMesh/points. */
bool foam_has(const struct foam_location *location, size_t time, const char *name);

/* The latest time up to `time` that has the file. If none does, it is 0, for `constant`. */
size_t foam_instance(const struct foam_location *location, size_t time, const char *name);

/* That of the first folder, without any .gz. */
const char *foam_path(struct arena *arena, const struct foam_location *location, size_t time,
                      const char *name, molrad_error *error);

/* A stream for each part, after its header. */
struct foam_stream *foam_open_parts(struct arena *arena, const struct foam_location *location,
                                    size_t time, const char *name, molrad_error *error);

/* A dictionary in `constant`, for a region that may be empty; NULL if there is none. */
bool foam_load_constant(struct arena *arena, const struct foam_context *context, const char *region,
                        const char *name, const struct foam_dictionary **dictionary);

/* The folder's entries, in the order of strcmp, and then NULL. */
const char **foam_list_folder(struct arena *arena, const char *folder, molrad_error *error);

/* Whether radiationProperties, which may be NULL, has a model and does not turn it off. */
bool foam_radiation_is_on(const struct foam_dictionary *properties);

#endif
