/* Interpolation weights: a value between the points is Σ weight × value[index]. */
#ifndef MOLRAD_MESH_STENCIL_H
#define MOLRAD_MESH_STENCIL_H

#include "base/constants.h"

enum { MAX_CORNERS = 1 << MAX_AXES, MAX_FACE_CORNERS = MAX_CORNERS / 2 };

struct stencil {
  size_t count;
  size_t index[MAX_CORNERS];
  double weight[MAX_CORNERS];
};

/* Adds an axis, along which the position lies `fraction` of the way through a cell. */
static inline void
stencil_extend(struct stencil *stencil, size_t cell, size_t stride, double fraction)
{
  for (size_t i = 0; i < stencil->count; i++) {
    stencil->index[i] += cell * stride;
    stencil->index[stencil->count + i] = stencil->index[i] + stride;
    stencil->weight[stencil->count + i] = stencil->weight[i] * fraction;
    stencil->weight[i] *= 1.0 - fraction;
  }
  stencil->count *= 2;
}

static inline double
stencil_apply(const struct stencil *stencil, const double *values)
{
  double sum = 0.0;
  for (size_t i = 0; i < stencil->count; i++)
    sum += stencil->weight[i] * values[stencil->index[i]];
  return sum;
}

#endif
