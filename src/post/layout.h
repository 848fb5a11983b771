/* Where the rows of the results' tables lie in the enclosure. */
#ifndef MOLRAD_POST_LAYOUT_H
#define MOLRAD_POST_LAYOUT_H

#include "io/report/scale.h"
#include "post/polygon.h"
#include "post/results.h"

/* The bounds of the enclosure along an axis, and the coordinate that its middle is taken at. */
struct range layout_extent(const struct results *results, size_t axis);
double layout_length(const struct results *results, size_t axis);
double layout_middle(const struct results *results, size_t axis);

size_t side_count(const struct results *results);

/* NULL for a cylinder's axis. */
const char *side_name(const struct results *results, size_t side);

/* False for a cylinder's axis, and for a mirror without patches. */
bool side_is_wall(const struct results *results, size_t side);

/* Along an axis that runs along it. On a mesh, the side may be ANY_SIDE. */
struct range side_extent(const struct results *results, size_t side, size_t axis);

/* Of the axes that run best along a side, the longest. Not for a slab. */
size_t side_long_axis(const struct results *results, size_t side);

/* Rows of the wall faces, from `first` up to but without `end`. */
struct face_rows {
  size_t first, end;
};

const struct wall_totals *face_wall(const struct results *results, size_t face);
bool wall_is_patch(const struct results *results, const struct wall_totals *wall);

/* Whether a patch's edge cuts the cell's face that this one belongs to. */
bool face_is_part(const struct results *results, size_t face);

/* In a solid, the corners go round so that the normal points out of the gas. Of a part of a cell's
 * face only area and centre are known, so its outline is a likeness. */
struct polygon face_outline(const struct results *results, size_t face);

/* The next three are for a mesh. */
const struct boundary_face *row_boundary_face(const struct results *results, size_t face);
struct face_rows side_face_rows(const struct results *results, size_t side);
struct range boundary_face_extent(const struct results *results,
                                  const struct boundary_face *boundary_face, size_t axis);

/* The rest are for a grid. */

/* Whether a corner lies at the high end of an axis, where corners go round each quadrilateral. */
static inline size_t
corner_is_high(size_t corner, size_t axis)
{
  return axis == 0 ? bit_of(corner, 0) ^ bit_of(corner, 1) : bit_of(corner, axis);
}

static inline bool
is_radius(const struct results *results, size_t axis)
{
  return results->shape->kind == SHAPE_CYLINDER && axis == 0;
}

/* The rows of the field from one grid point to the next along an axis. */
size_t layout_stride(const struct results *results, size_t axis);

double layout_coordinate(const struct results *results, size_t axis, size_t point);

/* The field in the plane where coordinate `axis` has a value: the first row of the layer of points
 * below it, and the weight of the layer above. */
struct layer {
  size_t row;
  double weight;
};

struct layer layout_layer(const struct results *results, size_t axis, double coordinate);

/* The index along an axis of the grid cell that a face belongs to. */
size_t face_cell(const struct results *results, size_t face, size_t axis);

/* The box that a face covers. Of the parts into which a patch cuts a cell's face only area and
 * centre are known: their boxes have the right area, and the right shape if it is a box. */
void face_bounds(const struct results *results, size_t face, struct range bounds[MAX_AXES]);

#endif
