/* The files that a case will read and write, found without reading any of them. */
#ifndef MOLRAD_RUN_CASE_FILES_H
#define MOLRAD_RUN_CASE_FILES_H

#include "io/case/tree.h"
#include "io/results/ownership.h"

/* Adds the case's own file, and all that it names. */
bool case_add_inputs(struct arena *arena, const struct node *root, struct inputs *inputs,
                     molrad_error *error);

/* Fails as writing the case's results into the folder would, for what is in it now. */
bool case_check_folder(const struct node *root, const char *folder, const struct inputs *inputs,
                       molrad_error *error);

#endif
