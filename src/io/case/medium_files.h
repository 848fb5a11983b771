/* The files of the gas. Together with the keys beside them, they must leave nothing unused that
 * would change the answer. */
#ifndef MOLRAD_IO_CASE_MEDIUM_FILES_H
#define MOLRAD_IO_CASE_MEDIUM_FILES_H

#include "io/case/field_files.h"

/* Gives a source to each quantity of the gas that has a file of its own, or is in medium.file. */
bool medium_files_attach(struct files *files, struct field *medium, molrad_error *error);

#endif
