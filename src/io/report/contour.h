/* The outline of the region in which a raster reaches a level, by marching squares. */
#ifndef MOLRAD_IO_REPORT_CONTOUR_H
#define MOLRAD_IO_REPORT_CONTOUR_H

#include "io/report/raster.h"
#include "io/report/svg.h"

/* Writes a closed SVG path with the given attributes. Lengths in them are in tenths of a pixel. */
void contour_write(FILE *file, const struct plot_frame *frame, const struct raster *raster,
                   double level, const char *attributes);

#endif
