/* The results over a rectangle, sampled no finer than a map can show. */
#ifndef MOLRAD_IO_REPORT_RASTER_H
#define MOLRAD_IO_REPORT_RASTER_H

#include "post/layout.h"

enum { MAX_COLUMNS_OF_SAMPLES = 445, MAX_ROWS_OF_SAMPLES = 161 };

/* A rectangle of the enclosure, and its size in a figure. */
struct canvas {
  size_t axes[2]; /* of the enclosure, that run to the right and upwards */
  struct range extents[2];
  double pixels[2];
};

/* Too large for a thread's stack. */
struct raster {
  size_t counts[2];
  double coordinates[2][MAX_COLUMNS_OF_SAMPLES]; /* from one end of the canvas to the other */
  double values[MAX_COLUMNS_OF_SAMPLES][MAX_ROWS_OF_SAMPLES];
  struct range range; /* of all values in the rectangle, sampled or not */
};

/* What a map draws. On a mesh, the values reach a little beyond the gas or the wall, and what is
 * blank is to be drawn over them. Zeroed, a layer is empty. */
struct layers {
  struct raster values;
  struct raster blank, patches; /* the share of the area around each sample */
};

/* On a grid: a column of the field in the canvas's plane through the middle. */
void layers_of_field(const struct results *results, const char *quantity,
                     const struct canvas *canvas, struct layers *layers);

/* A column of the wall faces on a side of a solid box. */
void layers_of_side(const struct results *results, const char *quantity, size_t side,
                    const struct canvas *canvas, struct layers *layers);

#endif
