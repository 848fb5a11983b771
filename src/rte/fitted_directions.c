#include "rte/fitted_directions.h"

#include <string.h>

#include "problem/periodic_motion.h"
#include "rte/mirror_normals.h"
#include "rte/symmetry_planes.h"

/* rad, between two planes with these outward normals. Finds the unit vector along both. */
static double
angle_between(const double *first, const double *second, double *axis)
{
  cross_product(first, second, axis);
  return atan2(make_unit(axis), -inner_product(first, second));
}

static bool
is_parallel(double angle)
{
  return angle < SAME_NORMAL;
}

/* Two mirrors at an angle of π/n make n sectors. A narrow wedge takes the nearest n. */
static bool
is_sector(double angle)
{
  return !is_parallel(angle) && angle < M_PI_2 - SAME_NORMAL &&
         (angle < MAX_NARROW_ANGLE || fabs(angle - M_PI / round(M_PI / angle)) < SAME_NORMAL);
}

/* The largest pair whose angle suits. False if there is none. */
static bool
find_pair(const struct mirror_normals *mirrors, bool (*suits)(double angle), const double *pair[2])
{
  double most = 0.0;
  for (size_t i = 0; i < mirrors->count; i++)
    for (size_t j = 0; j < i; j++) {
      double axis[MAX_AXES];
      const double area = real_min(mirrors->list[i].area, mirrors->list[j].area);
      if (area > most &&
          suits(angle_between(mirrors->list[j].normal, mirrors->list[i].normal, axis))) {
        most = area;
        pair[0] = mirrors->list[j].normal;
        pair[1] = mirrors->list[i].normal;
      }
    }
  return most > 0.0;
}

static bool
is_coordinate_axis(const double *unit)
{
  return real_max(fabs(unit[0]), real_max(fabs(unit[1]), fabs(unit[2]))) > 1.0 - 1e-9;
}

/* Every set is symmetric about its coordinate planes. A second one goes to any mirror that stands
 * at right angles to the pair. */
static void
turn_to_parallel_mirrors(const struct mirror_normals *mirrors, const double *normal, size_t axes,
                         struct quadrature *quadrature)
{
  double second[MAX_AXES] = {-normal[1], normal[0], 0.0};
  if (axes == MAX_AXES)
    perpendicular_to(normal, second);
  for (size_t i = 0; i < mirrors->count; i++)
    if (fabs(inner_product(mirrors->list[i].normal, normal)) < SAME_NORMAL)
      memcpy(second, mirrors->list[i].normal, sizeof second);
  if (is_coordinate_axis(normal) && is_coordinate_axis(second))
    return;
  double axis[MAX_AXES];
  cross_product(normal, second, axis);
  make_unit(axis);
  quadrature_turn(quadrature, axis, normal);
}

/* A sector goes first, as its directions also suit mirrors across its axis. */
static bool
fit_to_mirrors(struct arena *arena, const struct mesh *mesh, const struct walls *walls,
               bool may_replace, struct quadrature *quadrature, molrad_error *error)
{
  struct mirror_normals mirrors = {0};
  const double *pair[2] = {mirrors.list[0].normal, mirrors.list[1].normal};
  if (!mirror_normals_find(mesh, walls, &mirrors, error))
    return false;
  if (!find_pair(&mirrors, is_sector, pair)) {
    if (find_pair(&mirrors, is_parallel, pair))
      turn_to_parallel_mirrors(&mirrors, pair[0], walls->axes, quadrature);
    return true;
  }
  double axis[MAX_AXES], along[MAX_AXES];
  const double sectors = round(M_PI / angle_between(pair[0], pair[1], axis));
  cross_product(axis, pair[0], along);
  return quadrature_fit_to_sector(arena, quadrature, walls->axes, axis, along, (size_t)sectors,
                                  may_replace, error);
}

/* The first pair of periodic sides that is turned decides, or else the mirrors. */
bool
fit_directions_to_sides(struct arena *arena, const struct geometry *geometry,
                        const struct walls *walls, bool may_replace, struct solver_options *options,
                        molrad_error *error)
{
  if (!geometry->mesh || geometry->shape->axisymmetric || !options->scheme)
    return true;
  for (const struct wall *wall = walls->list; wall < walls->list + walls->count; wall++) {
    const size_t sectors = wall->type == WALL_PERIODIC ? motion_sector_count(&wall->motion) : 0;
    double start[MAX_AXES];
    if (sectors <= 1)
      continue;
    perpendicular_to(wall->motion.axis, start);
    return quadrature_fit_to_sector(arena, &options->quadrature, walls->axes, wall->motion.axis,
                                    start, sectors, may_replace, error);
  }
  return fit_to_mirrors(arena, geometry->mesh, walls, may_replace, &options->quadrature, error);
}
