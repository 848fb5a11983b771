/* A value for each pixel of a canvas. The outlines of the gas, walls and patches are traced from
 * it. */
#ifndef MOLRAD_IO_REPORT_PICTURE_H
#define MOLRAD_IO_REPORT_PICTURE_H

#include "io/report/raster.h"
#include "io/report/sampling.h"

/* The first axis runs fastest. Both arrays start zeroed. */
struct picture {
  size_t axes[2], normal; /* of the enclosure */
  struct axis_samples pixels[2];
  double *values;   /* NaN where there is no gas or wall */
  double *on_patch; /* 1 or 0 */
};

/* A column of the field, in the plane through the middle. Only pixels beside the boundary are
 * sampled; the others repeat their left neighbour. */
void picture_draw_cut(const struct picture *picture, const struct results *results,
                      const double *values);

/* A column of the wall faces, at the nearest face in view. False if memory ran out. */
bool picture_draw_view(const struct picture *picture, const struct results *results,
                       const double *values, struct view view);

#endif
