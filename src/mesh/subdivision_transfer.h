/* Carries values between the vertices of a mesh and those of its subdivision. Between the coarse
 * vertices a field is linear in each simplex of cell_split, as everywhere else. */
#ifndef MOLRAD_MESH_SUBDIVISION_TRANSFER_H
#define MOLRAD_MESH_SUBDIVISION_TRANSFER_H

#include "mesh/geometry.h"
#include "mesh/subdivision.h"

struct vertex_transfer;

const struct vertex_transfer *vertex_transfer_create(struct arena *arena,
                                                     const struct geometry *coarse,
                                                     const struct subdivision *subdivision,
                                                     molrad_error *error);

void vertex_transfer_interpolate(const struct vertex_transfer *transfer, const double *coarse,
                                 double *fine);

/* Means, weighted by the coarse shape functions. They keep the mean over each coarse cell. */
void vertex_transfer_average(const struct vertex_transfer *transfer, const double *fine,
                             double *coarse);

/* The shape functions of a boundary face's corners, at a point on it. */
void boundary_face_weights(const struct mesh *mesh, const struct boundary_face *face,
                           const double *position, double weights[MAX_FACE_CORNERS]);

/* What one corner of a coarse cell or face gathers from the fine ones. */
struct gathered {
  double own;          /* its share of the volume or area, on the coarse mesh */
  double weight, mean; /* the fine integrals of its shape function, and of that times the value */
};

/* Turns the second integrals into means. Where the weights are not the corners' own shares, the
 * corners with too much pass it to the others, which keeps the mean of the whole. */
void gathered_to_means(struct gathered *corners, size_t count);

#endif
