/* The geometric factor of each cell and wall face from one image of a probe, by quadrature: the
 * integral of cos θ / r² over the cell, or of cos θ cos θ' / r² over the face. A probe in the gas
 * has no cos θ.
 *
 * A cell or a face is an element here. In two dimensions it is a ring or an endless prism, along
 * which the transmissivity from the probe varies, so it is divided into sectors. */
#ifndef MOLRAD_RTE_ADJOINT_VIEW_FACTORS_H
#define MOLRAD_RTE_ADJOINT_VIEW_FACTORS_H

#include "rte/adjoint/fan_tracer.h"

enum { MAX_SECTORS = 4 };

struct element_view {
  float factors[MAX_SECTORS]; /* 0 unless the sector is wholly in sight, and far enough */
  float stretch;              /* of the sectors; see station_at */
  uint8_t sector_count;
};

/* The elements are the cells and then the boundary faces. Their corners are the vertices and then
 * the wall nodes. */
struct view_factors {
  const struct fan_tracer *tracer;
  const struct probe_image *image;
  struct element_view *elements;
  size_t element_count, corner_count;
  double *of_corners; /* their shares of the factors, summed over all images so far */
  uint8_t *hidden;    /* at each corner: a bit for each end of a sector that is out of sight */
};

/* In the shape's coordinates. */
struct viewed_element {
  size_t count;
  size_t corners[MAX_CELL_CORNERS];
  double sizes[MAX_CELL_CORNERS];            /* each corner's share of the volume or area */
  double points[MAX_CELL_CORNERS][MAX_AXES]; /* of the quadrature, one towards each corner */
  double spread; /* the share of the way from the centre to the corners at which they lie */
  double centre[MAX_AXES], radius;
  bool is_face;
  double normal[MAX_AXES]; /* of a face, out of the gas */
};

bool view_factors_create(struct arena *arena, const struct fan_tracer *tracer,
                         struct view_factors *view, molrad_error *error);

void view_factors_find(struct view_factors *view, const struct probe_image *image);

/* It has no corners if it is a face that rays pass on from. */
void view_describe(const struct view_factors *view, size_t index, struct viewed_element *element);

/* The sector of an element that holds a point. */
size_t view_sector_at(const struct view_factors *view, size_t index, const struct vector *point);

/* One of the points of a sector that lie at the coordinates; which one, `choice` decides. */
struct vector view_sector_point(const struct view_factors *view, size_t index, size_t sector,
                                const double *coordinates, size_t choice);

#endif
