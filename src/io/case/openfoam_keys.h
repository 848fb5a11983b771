/* An OpenFOAM case as the enclosure. It supplies each key that the user leaves out. */
#ifndef MOLRAD_IO_CASE_OPENFOAM_KEYS_H
#define MOLRAD_IO_CASE_OPENFOAM_KEYS_H

#include "io/case/settings.h"
#include "io/openfoam/case.h"

struct openfoam_input {
  const char *path;
  const struct foam_case *opened; /* before any field was read; similar cases share it */
  struct foam_case *foam;
  double *on_faces[2]; /* the temperature and the emissivity, on the case's boundary faces */
};

/* The case that stands for an OpenFOAM case's folder or .foam file. `path` must outlive it. */
bool openfoam_keys_start(struct arena *arena, const char *path, struct node *root,
                         molrad_error *error);

/* The OpenFOAM case that is to be the enclosure: geometry.file, or without a geometry medium.file.
 * Leaves NULL if there is none. */
bool openfoam_keys_find(struct arena *arena, const struct node *root, const char **path,
                        molrad_error *error);

/* The first step of settings_read. If there is such a case, it reads it into
 * settings->openfoam_input, and adds its keys to the tree. A field that varies is then a list of
 * numbers. */
bool openfoam_keys_complete(struct arena *arena, struct node *root, struct settings *settings,
                            struct warnings *warnings, molrad_error *error);

/* From the settings that are read. */
struct foam_choice openfoam_keys_choice(const struct settings *settings);

bool openfoam_is_same_case(const char *folder, const char *other);

#endif
