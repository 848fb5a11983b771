/* The control volumes around a space's vertices, as a network: each entry of the pattern joins the
 * row's vertex to the column's. On a mesh these are linear finite elements on the cells' parts. */
#ifndef MOLRAD_DIFFUSION_NETWORK_H
#define MOLRAD_DIFFUSION_NETWORK_H

#include "diffusion/pattern.h"
#include "domain/space.h"

struct network {
  struct pattern pattern;
  double
      *conductances; /* m: area over distance; 0 on the diagonal; obtuse cells make some negative */
  double (*areas)[MOST_AXES]; /* of the face between the two, towards the column; NULL unless asked
                                 for */
};

bool network_create(struct arena *arena, const struct space *space, bool with_areas,
                    struct network *network, molrad_error *error);

/* Adds -∇·(k ∇), integrated over each control volume and with no flux through the boundary, to a
 * matrix. Between two vertices, k is the harmonic mean of theirs. */
void network_add_diffusion(const struct network *network, const double *coefficients,
                           double *matrix);

/* m: the typical distance from a vertex to its neighbours. */
double network_spacing(const struct network *network, const struct space *space, size_t vertex);

#endif
