/* Lines of probes and cameras. */
#ifndef MOLRAD_PROBLEM_INSTRUMENTS_H
#define MOLRAD_PROBLEM_INSTRUMENTS_H

#include "problem/probes.h"

/* Evenly spaced probes, which follow each other in the case's list. */
struct probe_line {
  const char *name;
  size_t first, count;
  double threshold; /* W/m²; 0 for none */
  bool faces_point; /* its radiometers turn to `look_at` */
  double look_at[MAX_AXES];
};

/* A pinhole camera. Its sensor is a radiometer whose cone holds the image's corners. */
struct camera {
  struct probe sensor;
  size_t pixels[2]; /* across, and down */

  /* Cartesian; see rte/rays/ray.h. Added to the unit vector of the view, they reach the middle of
   * the image's right edge and of its top. */
  double right[3], up[3];
};

#endif
