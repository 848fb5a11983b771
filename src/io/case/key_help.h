/* The text of `molrad keys`: the table of keys, with the choices that later stages offer. */
#ifndef MOLRAD_IO_CASE_KEY_HELP_H
#define MOLRAD_IO_CASE_KEY_HELP_H

#include "base/text.h"

void key_help_write(struct text *text);

#endif
