/* Where the faces of two walls of a mesh cover each other, once one wall is moved onto the other.
 */
#ifndef MOLRAD_PROBLEM_FACE_OVERLAPS_H
#define MOLRAD_PROBLEM_FACE_OVERLAPS_H

#include "mesh/box_tree.h"
#include "mesh/subdomain.h"
#include "problem/walls.h"

/* A triangle of a boundary face, or in two dimensions an edge. */
struct wall_piece {
  size_t boundary_face;
  struct face_piece of_face;
  uint32_t rank, cell, first_corner; /* of that face */
  double corners[3][MAX_AXES];
  double normal[MAX_AXES]; /* a unit vector, out of the gas */
  double measure;          /* its area, or an edge's length */
};

struct wall_pieces {
  struct wall_piece *list;
  size_t count;
  bool axisymmetric;
  struct box_tree tree;
};

/* Of the faces that walls->of_face gives to the wall. In a subdomain it is collective, and gives
 * every rank the pieces of all. */
bool wall_pieces_create(struct arena *arena, const struct mesh *mesh, const struct walls *walls,
                        size_t wall, struct wall_pieces *pieces, molrad_error *error);

struct overlap {
  size_t pieces[2]; /* of the wall that is moved, and of the other */
  double products[3]
                 [3]; /* the integral of each shape function of the one times each of the other */
  double measure;
  double gap; /* m: the mean distance between the two */
};

/* Of two pieces as they lie, seen along the second's normal. */
struct overlap overlap_of(const struct wall_piece *first, const struct wall_piece *second,
                          bool axisymmetric);

typedef void overlap_visitor(void *context, const struct overlap *overlap);

/* Visits the pairs of pieces that face each other after the first wall has made the motion. */
void visit_overlaps(const struct wall_pieces pair[2], const struct rigid_motion *motion,
                    overlap_visitor *visit, void *context);

#endif
