/* The commented cases that `molrad init` prints. */
#ifndef MOLRAD_IO_CASE_EXAMPLES_H
#define MOLRAD_IO_CASE_EXAMPLES_H

#include "base/text.h"

bool example_write(const char *shape, struct text *text, molrad_error *error);

/* The same for an OpenFOAM case. Frees the text if it fails. */
bool example_write_openfoam(const char *path, struct text *text, molrad_error *error);

#endif
