/* Finds what lies behind each window: the gas beyond a baffle, or else the surroundings. */
#ifndef MOLRAD_PROBLEM_WINDOWS_H
#define MOLRAD_PROBLEM_WINDOWS_H

#include "problem/space.h"

/* Sets the space's `faces_beyond`, and the corners' `is_baffle` and `beyond`. */
bool windows_link(struct arena *arena, struct space *space, molrad_error *error);

#endif
