/* The results of an OpenFOAM case as a case of their own, in the folder openfoam among the others.
 * Each of its folders has its own manifest. */
#ifndef MOLRAD_IO_RESULTS_OPENFOAM_FOLDER_H
#define MOLRAD_IO_RESULTS_OPENFOAM_FOLDER_H

#include "io/results/folder.h"

/* Fails if a file there would replace one that is not molrad's. `time` is NULL if not yet known. */
bool openfoam_folder_check(const char *folder, const char *time, const struct inputs *inputs,
                           molrad_error *error);

/* As folder_write. It also writes the results' case, if they have one, and removes what is left of
 * an earlier one. */
bool folder_write_with_openfoam(const char *folder, const struct output *output,
                                const struct results *results, struct progress *progress,
                                molrad_error *error);

#endif
