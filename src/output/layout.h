/* Where the rows of the results' tables lie in the enclosure. */
#ifndef MOLRAD_OUTPUT_LAYOUT_H
#define MOLRAD_OUTPUT_LAYOUT_H

#include "output/report/scale.h"
#include "output/results.h"

/* The rows of the field from one grid point to the next along an axis. */
size_t layout_stride(const struct results *results, size_t axis);

double layout_coordinate(const struct results *results, size_t axis, size_t point);
double layout_length(const struct results *results, size_t axis);

/* The field in the plane where coordinate `axis` has a value: the first row of the layer of points
 * below it, and the weight of the layer above. */
struct layer {
  size_t row;
  double weight;
};

struct layer layout_layer(const struct results *results, size_t axis, double coordinate);

/* False for a cylinder's axis, and for a mirror without patches. */
bool side_is_wall(const struct results *results, size_t side);

/* The longest of the axes that run along a side. Not for a slab. */
size_t side_long_axis(const struct results *results, size_t side);

size_t face_corner_count(const struct results *results);
const struct wall_totals *face_wall(const struct results *results, size_t face);
bool wall_is_patch(const struct results *results, const struct wall_totals *wall);

/* The index along an axis of the grid cell that a face belongs to. */
size_t face_cell(const struct results *results, size_t face, size_t axis);

/* The box that a face covers. Of the parts into which a patch cuts a cell's face only area and
 * centre are known: their boxes have the right area, and the right shape if it is a box. */
void face_bounds(const struct results *results, size_t face, struct range bounds[MOST_AXES]);

#endif
