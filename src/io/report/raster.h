/* The results over a rectangle, sampled no finer than a map can show. */
#ifndef MOLRAD_IO_REPORT_RASTER_H
#define MOLRAD_IO_REPORT_RASTER_H

#include "io/results/layout.h"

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

/* What a map draws. The values reach a little beyond the gas or the wall, and what is
 * blank is to be drawn over them. Zeroed, a layer is empty. */
struct layers {
  struct raster values;
  struct raster blank, patches; /* the share of the area around each sample */
};

/* A wall of a solid, as seen from the gas when looking along an axis. */
struct view {
  size_t side; /* or ANY_SIDE */
  size_t axis;
  bool forwards;
};

/* A column of the field in the plane through the middle, and one of the wall faces in a view. They
 * return false if memory ran out. */
bool layers_of_cut(const struct results *results, const char *quantity, const struct canvas *canvas,
                   struct layers *layers);
bool layers_of_view(const struct results *results, const char *quantity, struct view view,
                    const struct canvas *canvas, struct layers *layers);

/* The area of a side's faces that are best seen in each view, by 2 axis + forwards. */
void measure_views(const struct results *results, size_t side, double areas[2 * MAX_AXES]);

#endif
