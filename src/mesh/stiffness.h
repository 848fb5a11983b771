/* The control volumes around the vertices, as a stiffness matrix: each entry of the sparsity
 * pattern joins the row's vertex to the column's. On a mesh these are linear finite elements on the
 * cells' parts, or in polyhedra virtual elements. */
#ifndef MOLRAD_MESH_STIFFNESS_H
#define MOLRAD_MESH_STIFFNESS_H

#include "linalg/sparsity.h"
#include "mesh/geometry.h"

struct stiffness {
  struct sparsity sparsity;
  double
      *conductances; /* m: area over distance; 0 on the diagonal; obtuse cells make some negative */
  double (*areas)[MAX_AXES]; /* of the face between the two, towards the column; NULL unless asked
                                 for */
};

bool stiffness_create(struct arena *arena, const struct geometry *geometry, bool with_areas,
                      struct stiffness *stiffness, molrad_error *error);

/* Adds -∇·(k ∇), integrated over each control volume and with no flux through the boundary, to a
 * matrix. Between two vertices, k is the harmonic mean of theirs. */
void stiffness_add_diffusion(const struct stiffness *stiffness, const double *coefficients,
                             double *matrix);

/* m: the typical distance from a vertex to its neighbours. */
double stiffness_spacing(const struct stiffness *stiffness, const struct geometry *geometry,
                         size_t vertex);

#endif
