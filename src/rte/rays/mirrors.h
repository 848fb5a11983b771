/* The symmetry planes, and the images of the enclosure that they and periodic sides make. It is
 * read-only, so threads can share it. */
#ifndef MOLRAD_RTE_RAYS_MIRRORS_H
#define MOLRAD_RTE_RAYS_MIRRORS_H

#include "problem/space.h"
#include "rte/rays/ray.h"

enum { MAX_MIRRORS = 8, MAX_IMAGES = 72 };

/* The gas is where normal · x < offset. */
struct mirror {
  struct vector normal;
  double offset;
};

/* Takes x to Σ x[k] axes[k] + shift. The axes are orthonormal. */
struct image {
  struct vector axes[3], shift;
};

struct mirrors {
  struct mirror list[MAX_MIRRORS];
  size_t count;
  bool are_listed; /* else some are curved, or there are too many */

  /* The coordinate across which the enclosure is a thin prism between two mirrors or periodic
   * sides, or MAX_AXES. Rays pass straight through those two, into the images. */
  size_t thin_axis;
  bool is_thin_periodic;

  /* The enclosure itself first, and then by the number of steps; none in the thin axis. */
  struct image *images;
  size_t image_count;
};

bool mirrors_find(struct arena *arena, const struct space *space, struct mirrors *mirrors,
                  molrad_error *error);

static inline struct vector
image_of_point(const struct image *image, const struct vector *point)
{
  struct vector moved = image->shift;
  for (size_t k = 0; k < 3; k++)
    moved = ray_point(&(struct ray){moved, image->axes[k]}, point->of[k]);
  return moved;
}

/* The ray whose image is the given one. */
static inline struct ray
ray_before_image(const struct image *image, const struct ray *ray)
{
  const struct vector offset = ray_point(&(struct ray){ray->origin, image->shift}, -1.0);
  struct ray before;
  for (size_t k = 0; k < 3; k++) {
    before.origin.of[k] = inner_product(image->axes[k].of, offset.of);
    before.direction.of[k] = inner_product(image->axes[k].of, ray->direction.of);
  }
  return before;
}

#endif
