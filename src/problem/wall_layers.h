/* The layers in which a solved gas takes on a wall's temperature. */
#ifndef MOLRAD_PROBLEM_WALL_LAYERS_H
#define MOLRAD_PROBLEM_WALL_LAYERS_H

#include "problem/problem.h"

/* K: the highest temperature of a wall, a patch or a coolant, at the centres of a grid's sides. */
double hottest_wall_centre(const struct problem *problem);

/* m: an estimate of the thinnest on one side of a grid; infinite if there is none. */
double wall_layer_thickness(const struct problem *problem, size_t side);

#endif
