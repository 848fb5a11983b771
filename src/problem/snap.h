/* Moves a typed position into the gas, or onto a wall. It may miss by its rounding, and on a mesh
 * by the gap between a curved wall and its flat boundary faces. */
#ifndef MOLRAD_PROBLEM_SNAP_H
#define MOLRAD_PROBLEM_SNAP_H

#include "problem/space.h"

struct snap {
  double distance; /* m, that the position moved */
  bool near;       /* it missed by no more than it may */
};

struct snap snap_inside(const struct space *space, double *position);

/* Onto the side that the wall lies on. */
struct snap snap_to_wall(const struct space *space, const struct wall *wall, double *position);

/* On a mesh of two dimensions: finds the coordinate along `axis` at which the wall has the other
 * one, or comes nearest to that. False if there are several. */
bool snap_to_contour(const struct space *space, const struct wall *wall, size_t axis,
                     double *position);

/* By more than rounding. */
bool is_past_bounds(const struct space *space, size_t axis, double coordinate);

/* The solid wall or opening that a position lies on, or NULL. */
const struct wall *surface_touched(const struct space *space, const double *position);

#endif
