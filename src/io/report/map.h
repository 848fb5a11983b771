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

/* Those that a side of a solid needs. Returns their number. */
size_t map_list_views(const struct results *results, size_t side, struct view views[2 * MAX_AXES]);

/* Any other column, of the field or of the wall faces. */
struct map_subject {
  const char *column;
  struct measure measure;
  struct colour_bar colours;
};

/* The first cuts across the axis `normal`, which is 2 in a shape with two axes. */
void map_write_cut_of(FILE *file, const struct results *results, const struct map_subject *subject,
                      size_t normal);
void map_write_view_of(FILE *file, const struct results *results, const struct map_subject *subject,
                       struct view view);

#endif
