#include "rays/ceilings.h"

#define HEADROOM 1.1 /* for peaks between the samples */

struct ceilings {
  const struct space *space;
  double of[CEILING_BLOCKS * CEILING_BLOCKS * CEILING_BLOCKS];
};

static size_t
block_at(const struct space *space, const double *coordinates)
{
  size_t block = 0;
  for (size_t axis = space->shape->axes; axis--;) {
    const double share =
        (coordinates[axis] - space->low[axis]) / (space->high[axis] - space->low[axis]);
    block = block * CEILING_BLOCKS + (size_t)clamp(share * CEILING_BLOCKS, 0.0, CEILING_BLOCKS - 1);
  }
  return block;
}

static void
raise_to(struct ceilings *ceilings, const double *coordinates, double scattering)
{
  double *ceiling = &ceilings->of[block_at(ceilings->space, coordinates)];
  *ceiling = greater(*ceiling, HEADROOM * scattering);
}

/* Finds what lies between the vertices. Outside a mesh's gas, a formula need not be valid. */
static void
sample_lattice(struct ceilings *ceilings, const struct setting *scattering)
{
  static const size_t points_by_axes[MOST_AXES + 1] = {[1] = 4096, [2] = 128, [3] = 32};
  const struct space *space = ceilings->space;
  const size_t points = points_by_axes[space->shape->axes];
  size_t count = 1;
  for (size_t axis = 0; axis < space->shape->axes; axis++)
    count *= points;
  for (size_t i = 0; i < count; i++) {
    double coordinates[MOST_AXES] = {0};
    for (size_t axis = 0, rest = i; axis < space->shape->axes; axis++, rest /= points)
      coordinates[axis] = space->low[axis] + (space->high[axis] - space->low[axis]) *
                                                 ((double)(rest % points) + 0.5) / (double)points;
    double value = 0.0;
    molrad_error ignored;
    if ((!space->mesh || mesh_holds(space->search, coordinates)) &&
        setting_at(scattering, coordinates, &value, &ignored))
      raise_to(ceilings, coordinates, value);
  }
}

/* Raises each block to its two neighbours along one coordinate. */
static void
spread(struct ceilings *ceilings, size_t stride)
{
  const struct ceilings before = *ceilings;
  for (size_t i = 0; i < COUNT_OF(ceilings->of); i++) {
    const size_t place = i / stride % CEILING_BLOCKS;
    ceilings->of[i] =
        greater(before.of[i], greater(before.of[place ? i - stride : i],
                                      before.of[place + 1 < CEILING_BLOCKS ? i + stride : i]));
  }
}

const struct ceilings *
ceilings_create(struct arena *arena, const struct setting *scattering, const struct space *space,
                const struct medium *medium, molrad_error *error)
{
  struct ceilings *ceilings = arena_alloc(arena, 1, sizeof *ceilings, error);
  if (!ceilings)
    return NULL;
  ceilings->space = space;
  for (size_t vertex = 0; vertex < space->vertex_count; vertex++) {
    double position[MOST_AXES];
    space_vertex_position(space, vertex, position);
    raise_to(ceilings, position, medium_state(medium, vertex)->of[QUANTITY_SCATTERING]);
  }
  sample_lattice(ceilings, scattering);
  for (size_t axis = 0, stride = 1; axis < space->shape->axes; axis++, stride *= CEILING_BLOCKS)
    spread(ceilings, stride);
  return ceilings;
}

double
ceiling_at(const struct ceilings *ceilings, const double *coordinates)
{
  return ceilings->of[block_at(ceilings->space, coordinates)];
}
