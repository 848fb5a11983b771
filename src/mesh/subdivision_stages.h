/* The stages of one level of a subdivision, and what they share. */
#ifndef MOLRAD_MESH_SUBDIVISION_STAGES_H
#define MOLRAD_MESH_SUBDIVISION_STAGES_H

#include "mesh/mesh.h"

/* The part of a coarse boundary face that becomes a fine one. */
struct subface {
  uint32_t count, vertices[4];
};

/* Upper bounds of the fine mesh's sizes. */
struct halving_capacity {
  size_t vertices, cells, corners, shell_length;
};

struct halving {
  struct arena *work; /* holds all of these arrays */
  const struct mesh *coarse;
  struct cell_list cells; /* the fine ones so far, without faces */
  double (*vertices)[MAX_AXES];
  const uint32_t **shells;  /* of each fine cell that is a polyhedron */
  uint32_t *shell_end;      /* where the next one goes */
  uint32_t *first_child;    /* of each coarse cell, and past the last */
  struct subface *subfaces; /* 2 of each coarse boundary face in a plane, and 4 in a solid */
  molrad_error *error;
};

/* Makes the arrays, and copies the coarse vertices. */
bool halving_reserve(struct halving *halving, struct halving_capacity capacity);

/* These two return the new vertex. */
uint32_t halving_add_vertex(struct halving *halving, const double *position);
uint32_t halving_add_midpoint(struct halving *halving, uint32_t from, uint32_t to);

void halving_add_cell(struct halving *halving, enum element_type type, const uint32_t *corners,
                      size_t count);

void mean_of_vertices(const struct cell_list *cells, const uint32_t *vertices, size_t count,
                      double mean[MAX_AXES]);

/* Finds a point of a polygon from which all its edges are seen. A quadrilateral always has one. */
bool ring_find_centre(const struct cell_list *cells, const uint32_t *ring, size_t count,
                      double centre[MAX_AXES]);

/* These two reserve the arrays and fill them. */
bool halve_plane_cells(struct halving *halving);
bool halve_solid_cells(struct halving *halving);

#endif
