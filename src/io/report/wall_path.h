/* In two dimensions a side is a path of edges, which can bend, close and come in pieces. */
#ifndef MOLRAD_IO_REPORT_WALL_PATH_H
#define MOLRAD_IO_REPORT_WALL_PATH_H

#include "io/results/layout.h"

/* In place of an axis: the distance along a wall that follows no coordinate. */
#define ALONG_WALL ((size_t)MAX_AXES)

/* A coordinate along which the side runs from end to end without turning back, or ALONG_WALL. */
size_t wall_path_axis(const struct results *results, size_t side);

/* m, without turning it about an axis. */
double wall_path_length(const struct geometry *geometry, size_t side);

struct path_edge {
  double start[MAX_AXES], advance[2]; /* m */
  size_t next;                        /* the edge that follows, or SIZE_MAX */
  bool is_joined;                     /* to an edge before it */
  size_t order;                       /* along the path, from 1 */
  double distance;                    /* m along the path, at its start */
  bool starts_piece;
};

/* An edge for each of the side's faces, which the caller frees; NULL if memory ran out. Open pieces
 * come before loops. */
struct path_edge *wall_path_create(const struct geometry *geometry, size_t side);

#endif
