/* The results along a line that runs parallel to an axis, through the gas or on a wall.
 * A wall's line follows it round bends. On a solid mesh it stands for means across the wall. */
#ifndef MOLRAD_IO_REPORT_TRANSECT_H
#define MOLRAD_IO_REPORT_TRANSECT_H

#include "io/report/curve.h"
#include "io/report/wall_path.h"

struct transect {
  const struct results *results;
  const char *quantity; /* a column of the field, or of the wall faces */
  bool on_wall;
  size_t side; /* if on a wall */
  size_t axis;
  double through[MAX_AXES];
};

/* Through the middle of the gas, which in a cylinder lies on its axis. */
struct transect transect_through_centre(const struct results *results, const char *quantity,
                                        size_t axis);

/* The axis to plot a side against, or ALONG_WALL. */
size_t transect_axis_of_side(const struct results *results, size_t side);

/* Along the middle of a side. */
struct transect transect_along_side(const struct results *results, const char *quantity,
                                    size_t side, size_t axis);

/* False unless a comparison's points lie along one such line. */
bool transect_of_comparison(const struct results *results, const struct comparison *comparison,
                            struct transect *line);

/* Such as "Along z at r = 0 m", or "Wall ‘top’". */
struct label transect_title(const struct transect *line);

/* What the line's own coordinate is, and from where to where it runs. */
struct measure transect_measure(const struct transect *line);
struct range transect_range(const struct transect *line);

/* Whether a flux is nowhere on a side more than what the iteration left of none. */
bool side_flux_vanishes(const struct results *results, size_t side, const char *quantity);

/* Leaves out what cannot be drawn. */
void transect_trace(const struct transect *line, struct curve *curve);

/* A stretch of a line that lies on a patch. */
struct stretch {
  const char *name;
  struct range range;
};

/* Finds the first `max` of them, and returns how many. */
size_t transect_find_patches(const struct transect *line, struct stretch *stretches, size_t max);

#endif
