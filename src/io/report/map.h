/* Filled contours with a colour bar, as SVG. */
#ifndef MOLRAD_IO_REPORT_MAP_H
#define MOLRAD_IO_REPORT_MAP_H

#include "io/report/colour_bar.h"
#include "io/report/raster.h"

/* Temperature and div q in the middle planes. The cuts of a quantity have the same colours. */
void map_write_cuts(FILE *file, const struct results *results);

/* What the views of all walls share. */
struct wall_colours {
  struct colour_bar net_flux, temperature;
};

/* `together` if the views are of ANY_SIDE. */
struct wall_colours map_colours_of_walls(const struct results *results, bool together);

/* The net flux into a side of a solid, or its temperature if it is adiabatic, with its patches
 * outlined. */
void map_write_view(FILE *file, const struct results *results, struct view view,
                    const struct wall_colours *colours);

#endif
