#include "rte/rays/majorants.h"

#define SAFETY_FACTOR 1.1 /* for peaks between the samples */

struct majorants {
  const struct space *space;
  double of[MAJORANT_BLOCKS * MAJORANT_BLOCKS * MAJORANT_BLOCKS];
};

static size_t
block_at(const struct space *space, const double *coordinates)
{
  size_t block = 0;
  for (size_t axis = space->geometry->shape->axes; axis--;) {
    const double share = (coordinates[axis] - space->geometry->low[axis]) /
                         (space->geometry->high[axis] - space->geometry->low[axis]);
    block =
        block * MAJORANT_BLOCKS + (size_t)clamp(share * MAJORANT_BLOCKS, 0.0, MAJORANT_BLOCKS - 1);
  }
  return block;
}

static void
raise_to(struct majorants *majorants, const double *coordinates, double scattering)
{
  double *majorant = &majorants->of[block_at(majorants->space, coordinates)];
  *majorant = real_max(*majorant, SAFETY_FACTOR * scattering);
}

/* Finds what lies between the points. Outside a mesh's gas, a formula need not be valid. */
static void
sample_lattice(struct majorants *majorants, const struct field *scattering)
{
  static const size_t points_by_axes[MAX_AXES + 1] = {[1] = 4096, [2] = 128, [3] = 32};
  const struct geometry *geometry = majorants->space->geometry;
  const size_t points = points_by_axes[geometry->shape->axes];
  size_t count = 1;
  for (size_t axis = 0; axis < geometry->shape->axes; axis++)
    count *= points;
  for (size_t i = 0; i < count; i++) {
    double coordinates[MAX_AXES] = {0};
    for (size_t axis = 0, rest = i; axis < geometry->shape->axes; axis++, rest /= points)
      coordinates[axis] = geometry->low[axis] + (geometry->high[axis] - geometry->low[axis]) *
                                                    ((double)(rest % points) + 0.5) /
                                                    (double)points;
    double value = 0.0;
    molrad_error ignored;
    if (geometry_locate(geometry, coordinates).count &&
        field_at(scattering, coordinates, &value, &ignored))
      raise_to(majorants, coordinates, value);
  }
}

/* Raises each block to its two neighbours along one coordinate. */
static void
dilate(struct majorants *majorants, size_t stride)
{
  const struct majorants before = *majorants;
  for (size_t i = 0; i < COUNT_OF(majorants->of); i++) {
    const size_t place = i / stride % MAJORANT_BLOCKS;
    majorants->of[i] =
        real_max(before.of[i], real_max(before.of[place ? i - stride : i],
                                        before.of[place + 1 < MAJORANT_BLOCKS ? i + stride : i]));
  }
}

const struct majorants *
majorants_create(struct arena *arena, const struct field *scattering, const struct space *space,
                 const struct medium *medium, molrad_error *error)
{
  struct majorants *majorants = arena_alloc(arena, 1, sizeof *majorants, error);
  if (!majorants)
    return NULL;
  majorants->space = space;
  for (size_t point = 0; point < space->point_count; point++) {
    double position[MAX_AXES];
    space_point(space, point, position);
    raise_to(majorants, position, medium_state(medium, point)->of[QUANTITY_SCATTERING]);
  }
  sample_lattice(majorants, scattering);
  for (size_t axis = 0, stride = 1; axis < space->geometry->shape->axes;
       axis++, stride *= MAJORANT_BLOCKS)
    dilate(majorants, stride);
  return majorants;
}

double
majorant_at(const struct majorants *majorants, const double *coordinates)
{
  return majorants->of[block_at(majorants->space, coordinates)];
}
