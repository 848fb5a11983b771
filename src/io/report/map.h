/* Filled contours with a colour bar, as SVG. */
#ifndef MOLRAD_IO_REPORT_MAP_H
#define MOLRAD_IO_REPORT_MAP_H

#include "io/report/raster.h"

/* Of the gas, in the middle plane across the axis `normal`, which is 2 in a shape with two axes. */
void map_write_temperature(FILE *file, const struct results *results, size_t normal);
void map_write_div_q(FILE *file, const struct results *results, size_t normal);

/* The net flux into a side of a solid, or its temperature if it is adiabatic, with its patches
 * outlined. All views of a side have the same colours. */
void map_write_view(FILE *file, const struct results *results, struct view view);

#endif
