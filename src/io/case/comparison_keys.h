/* The `compare` keys: the user's own values, to be compared with the results. */
#ifndef MOLRAD_IO_CASE_COMPARISON_KEYS_H
#define MOLRAD_IO_CASE_COMPARISON_KEYS_H

#include "io/case/field_files.h"

bool comparison_keys_read(struct files *files, const struct settings *settings,
                          struct problem *problem, molrad_error *error);

#endif
