/* A mesh's results at evenly spaced points: the pixels of a map, or the steps of a curve. Each
 * function passes once over the cells or faces, and needs no search. */
#ifndef MOLRAD_IO_REPORT_LATTICE_H
#define MOLRAD_IO_REPORT_LATTICE_H

#include "post/layout.h"

/* Along an axis with one point, the range is that point. */
struct lattice {
  struct range ranges[MAX_AXES];
  size_t counts[MAX_AXES], strides[MAX_AXES];
};

/* The one point `through`, to which lattice_extend adds axes; the first added runs fastest. */
struct lattice lattice_at(const double *through);
void lattice_extend(struct lattice *lattice, size_t axis, struct range range, size_t count);

size_t lattice_size(const struct lattice *lattice);
double lattice_coordinate(const struct lattice *lattice, size_t axis, size_t point);

/* A column of the field; NaN outside the gas. */
void lattice_sample_gas(const struct lattice *lattice, const struct results *results,
                        const double *values, double *samples);

/* A wall of a solid mesh, as seen from the gas when looking along an axis. */
struct view {
  size_t side; /* or ANY_SIDE */
  size_t axis;
  bool forwards;
};

/* The area of a side's faces that are best seen in each view, by 2 axis + forwards. */
void measure_views(const struct results *results, size_t side, double areas[2 * MAX_AXES]);

/* A column of the wall faces, at the nearest face in view, or NaN. `on_patch` gets 1 or 0. False if
 * memory ran out. */
bool lattice_sample_wall(const struct lattice *lattice, const struct results *results,
                         const double *values, struct view view, double *samples, double *on_patch);

#endif
