/* Filled contours with a colour bar, as SVG. */
#ifndef MOLRAD_OUTPUT_MAP_H
#define MOLRAD_OUTPUT_MAP_H

#include "output/report/markup.h"
#include "output/results.h"

/* Of the gas, in the middle plane across the axis `normal`, which is 2 in a shape with two axes. */
void map_write_temperature(FILE *file, const struct results *results, size_t normal);
void map_write_div_q(FILE *file, const struct results *results, size_t normal);

/* Of a side of a solid box, with its patches outlined. */
void map_write_net_flux(FILE *file, const struct results *results, size_t side);

#endif
