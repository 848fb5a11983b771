/* The results over a rectangle, sampled no finer than a map can show. */
#ifndef MOLRAD_OUTPUT_SHEET_H
#define MOLRAD_OUTPUT_SHEET_H

#include "output/layout.h"

enum { MOST_SAMPLES = 80 };

struct sheet {
  size_t axes[2]; /* of the enclosure, that run to the right and upwards */
  size_t counts[2];
  double coordinates[2][MOST_SAMPLES]; /* from one end of the enclosure to the other */
  double values[MOST_SAMPLES][MOST_SAMPLES];
  struct range range; /* of all values in the rectangle, sampled or not */
};

/* A column of the field in the middle plane across the axis `normal`, which is 2 in a shape with
 * two axes. */
void sheet_of_field(const struct results *results, const char *quantity, size_t normal,
                    struct sheet *sheet);

/* A column of the wall faces on a side of a solid box. */
void sheet_of_side(const struct results *results, const char *quantity, size_t side,
                   struct sheet *sheet);

/* Likewise, the share of the area that belongs to patches. */
void sheet_of_patches(const struct results *results, size_t side, struct sheet *sheet);

#endif
