/* Finds the rotation or translation that takes each periodic side onto its partner. */
#ifndef MOLRAD_PROBLEM_PERIODIC_MOTION_H
#define MOLRAD_PROBLEM_PERIODIC_MOTION_H

#include "base/warnings.h"
#include "mesh/geometry.h"
#include "problem/walls.h"

/* Sets the walls' `of_face` and motions, if any wall is periodic. */
bool periodic_motions_find(struct arena *arena, const struct geometry *geometry,
                           struct walls *walls, struct warnings *warnings, molrad_error *error);

/* The least number of times that the rotation must be repeated to make whole turns, or 0 if that is
 * very many. */
size_t motion_sector_count(const struct rigid_motion *motion);

#endif
