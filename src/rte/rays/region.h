/* Where the paths of a target start: a wall, or the cells around a point. */
#ifndef MOLRAD_RTE_RAYS_REGION_H
#define MOLRAD_RTE_RAYS_REGION_H

#include "rte/rays/scene.h"

/* On a grid it is a box, and on a mesh a list of panels or of the parts of cells. */
struct region {
  const struct space *space;
  const struct mesh_boundary *boundary;
  double extent; /* its area, or the integral of its weight over its volume; 0 if it is empty */

  struct box box;
  struct box full; /* the weight falls from 1 here to 0 at the ends of the box */
  size_t side;

  size_t count;
  double *cumulative; /* the cumulative measure of the panels or parts, from 0 */
  const struct panel **panels;
  struct weighted_part *parts;
};

/* It may reach beyond a patch, onto the rest of the same side. */
bool region_of_wall(struct arena *arena, const struct scene *scene, size_t wall,
                    struct region *region, molrad_error *error);

/* The whole boundary face that one of the space's wall faces is, or is a part of. */
bool region_of_face(struct arena *arena, const struct scene *scene, size_t face,
                    struct region *region, molrad_error *error);

/* Weighted by the sum of the vertices' shape functions, as the solver's values at them are. With
 * cell data, which only a mesh's file gives, it is the stencil's first cell. */
bool region_of_vertices(struct arena *arena, const struct scene *scene,
                        const struct stencil *vertices, struct region *region, molrad_error *error);

/* Each maps MAX_AXES uniform numbers to a point, and returns its weight. The mean of weight × value
 * is the value's integral over the wall, or its weighted mean over the cells. */
double region_draw_on_wall(const struct region *region, const double *draws, struct hit *point);
double region_draw_in_gas(const struct region *region, const double *draws, struct vector *point);

#endif
