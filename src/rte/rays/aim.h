/* A distribution of directions towards the sources and their mirror images: towards a random point
 * of a random box. Its density takes no notice of what is in the way, so any path may be weighed
 * against it. It is read-only, so threads can share it. */
#ifndef MOLRAD_RTE_RAYS_AIM_H
#define MOLRAD_RTE_RAYS_AIM_H

#include "rte/rays/lobe.h"
#include "rte/rays/sources.h"

struct aim_box {
  struct box box;
  size_t image;
  enum source_kind kind;
  double radiance; /* W/(m² sr) of a wall, or that per metre of gas */
  double volume;   /* per metre of an endless axis */
  double chance;
};

struct aim {
  const struct scene *scene;
  size_t endless;        /* the Cartesian axis along which the sources have no end, or 3 */
  struct aim_box *boxes; /* by image */
  double *cumulative;    /* of their chances, from 0 */
  size_t count;          /* 0 if the sources fill enough of the view to need no aim */

  double intensity; /* W/(m² sr): a rough mean over the lobes of the excess over the ambient */
  double distance;  /* m: about how far its sources are */
};

/* For paths that set out in lobes like these. `extra`, unless NULL, is one more source. */
bool aim_create(struct arena *arena, const struct scene *scene, const struct lobe *lobes,
                size_t lobe_count, const struct source *extra, struct aim *aim,
                molrad_error *error);

/* From three uniform numbers. */
struct vector aim_draw(const struct aim *aim, const struct vector *origin, const double *draws);

/* 1/sr: that of aim_draw. */
double aim_density(const struct aim *aim, const struct ray *ray);

/* The weight of a ray, by the balance heuristic, if one is drawn from the lobe and one by the aim.
 * Rays that go in opposite pairs share a weight. */
double aim_balance(const struct aim *aim, const struct lobe *lobe, const struct ray *ray,
                   bool is_paired);

#endif
