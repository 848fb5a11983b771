/* The integrals over faces and cells that the schemes on a mesh need. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_MOMENTS_H
#define MOLRAD_RTE_ORDINATES_MESH_MOMENTS_H

#include "rte/ordinates/mesh/sweep_cells.h"

/* Sets the moments of a face from its vertices and its area vector. Both offsets are from the
 * origin. Returns whether the face is warped, and only then writes `warp`. */
bool measure_face(const struct cell_list *cells, const uint32_t *ring, size_t count,
                  const double *area, struct face_moments *moments, struct face_warp *warp);

/* Adds a flat piece of a boundary face to the areas and moments of the links at its corners. The
 * moments are still to be divided by the area of the whole. */
void measure_wall_piece(const struct cell_list *cells, const struct boundary_face *face,
                        const struct face_piece *piece, const double *centroid,
                        struct wall_link *const links[MAX_FACE_CORNERS]);

/* Sets a cell's corners, their shares and its volume. `original` is the mesh's number of it. */
void share_among_corners(const struct space *space, const struct sweep_cells *swept,
                         size_t original, size_t cell);

/* Sets the rest of what belongs to a cell, once that is done and its faces are measured, and takes
 * their offsets on its side from its centre. */
void measure_cell(const struct space *space, const struct sweep_cells *swept, size_t cell);

#endif
