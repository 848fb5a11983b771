/* The inside of a struct delaunay, and searches along its hull. */
#ifndef MOLRAD_FIELD_TRIANGULATION_H
#define MOLRAD_FIELD_TRIANGULATION_H

#include <stdint.h>

#include "field/delaunay.h"

#define NO_SIMPLEX UINT32_MAX

struct delaunay_simplex {
  uint32_t corner[MAX_AXES + 1];
  uint32_t neighbour[MAX_AXES + 1]; /* opposite each corner */
};

struct delaunay {
  const struct point_set *set;
  const size_t *chosen;
  size_t dimensions, count;
  double *joggled; /* `dimensions` for each chosen point */
  double centre[MAX_AXES];
  struct delaunay_simplex *simplices;
  size_t simplex_count;
  size_t *first_around; /* for each point, where its simplices start in `around` */
  uint32_t *around;
  uint32_t latest;
};

static inline const double *
joggled_point(const struct delaunay *d, size_t point)
{
  return d->joggled + point * d->dimensions;
}

double distance_to_point(const struct delaunay *d, size_t point, const double *position);

/* Searches from `point`. */
size_t hull_nearest_point(const struct delaunay *d, size_t point, const double *position);

/* The nearest place on the hull. Searches from a simplex's side that faces the position. */
void hull_project(const struct delaunay *d, size_t simplex, size_t facet, const double *position,
                  double *nearest);

#endif
