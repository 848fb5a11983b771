/* Rasters on a mesh: cuts through the gas, and views of the walls. */
#ifndef MOLRAD_IO_REPORT_MESH_RASTER_H
#define MOLRAD_IO_REPORT_MESH_RASTER_H

#include "io/report/lattice.h"
#include "io/report/raster.h"

/* A column of the field in the plane through the middle, and one of the wall faces in a view. They
 * return false if memory ran out. */
bool layers_of_cut(const struct results *results, const char *quantity, const struct canvas *canvas,
                   struct layers *layers);
bool layers_of_view(const struct results *results, const char *quantity, struct view view,
                    const struct canvas *canvas, struct layers *layers);

#endif
