/* Smooths values on the faces of one wall, to reduce Monte Carlo's noise. */
#ifndef MOLRAD_RUN_FACE_SMOOTHING_H
#define MOLRAD_RUN_FACE_SMOOTHING_H

#include "problem/space.h"

/* By which independent noise on quadrilaterals falls, at least; it is 8/3 on a uniform grid. */
#define SMOOTHING_GAIN 2.1

struct node_mean {
  double sum, weight;
  size_t count; /* of the faces around it */
};

/* Interpolates from the faces to the wall's nodes, and takes each face's mean of those. Only the
 * wall's rows of `smoothed` are written. `nodes` is work space for all nodes of the walls. */
void smooth_faces(const struct space *space, size_t wall, const double *values,
                  struct node_mean *nodes, double *smoothed);

#endif
