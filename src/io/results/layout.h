/* Where the rows of the results' tables lie in the enclosure. */
#ifndef MOLRAD_IO_RESULTS_LAYOUT_H
#define MOLRAD_IO_RESULTS_LAYOUT_H

#include "io/report/scale.h"
#include "io/results/polygon.h"
#include "post/results.h"

/* The bounds of the enclosure along an axis, and the coordinate that its middle is taken at. */
struct range layout_extent(const struct results *results, size_t axis);
double layout_length(const struct results *results, size_t axis);
double layout_middle(const struct results *results, size_t axis);

/* NULL for a cylinder's axis. */
const char *side_name(const struct results *results, size_t side);

/* False for a cylinder's axis, and for a mirror without patches. */
bool side_is_wall(const struct results *results, size_t side);

/* The side may be ANY_SIDE. */
struct range side_extent(const struct results *results, size_t side, size_t axis);

/* Of the axes that run best along a side, the longest. For a solid. */
size_t side_long_axis(const struct results *results, size_t side);

/* Rows of the wall faces, from `first` up to but without `end`. */
struct face_rows {
  size_t first, end;
};

const struct wall_totals *face_wall(const struct results *results, size_t face);
bool wall_is_patch(const struct results *results, const struct wall_totals *wall);

/* The side may be ANY_SIDE. */
struct face_rows side_face_rows(const struct results *results, size_t side);

/* The whole of a boundary face, with its corners in the order of geometry_face_vertices. */
struct polygon boundary_face_outline(const struct geometry *geometry, size_t face);

/* Patches can divide a boundary face into parts, each with a row of the wall faces. This is a row's
 * share of the area of its boundary face. */
double face_area_share(const struct results *results, size_t row);

/* Only the area and centre of a part are known, so its outline is an estimate that matches them. On
 * a grid it is a rectangle. */
struct polygon face_outline(const struct results *results, size_t row);

/* Another estimate, for a solid: straight cuts, whose parts cover the face without overlap. */
struct polygon face_cut_outline(const struct results *results, size_t row);

#endif
