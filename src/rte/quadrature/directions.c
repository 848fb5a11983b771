#include "rte/quadrature/directions.h"

#include "base/size_limits.h"
#include "rte/quadrature/angular_redistribution.h"

/* A bit for each axis that the ordinate is perpendicular to. Octants that differ only there share
 * the direction. */
static size_t
flat_axes(const struct ordinate *ordinate, size_t axes)
{
  size_t flat = 0;
  for (size_t axis = 0; axis < axes; axis++)
    flat |= ordinate->cosine[axis] == 0.0 ? two_to(axis) : 0;
  return flat;
}

/* `places` has an element for every octant and ordinate. */
static void
list_octants(const struct quadrature *quadrature, size_t axes, size_t *places,
             struct directions *directions)
{
  const size_t count = quadrature->count;
  for (size_t octant = 0; octant < two_to(axes); octant++)
    for (size_t i = 0; i < count; i++) {
      const struct ordinate *ordinate = &quadrature->ordinates[i];
      const size_t same = octant & ~flat_axes(ordinate, axes);
      const size_t place = same < octant ? places[same * count + i] : directions->count++;
      struct direction *direction = &directions->list[place];
      places[octant * count + i] = direction->chain = place;
      direction->weight += ordinate->weight;
      for (size_t axis = 0; axis < axes; axis++)
        direction->cosine[axis] = (bit_of(same, axis) ? -1.0 : 1.0) * ordinate->cosine[axis];
    }
  for (size_t octant = 0; octant < two_to(axes); octant++)
    for (size_t i = 0; i < count; i++)
      directions->list[places[octant * count + i]].opposite =
          places[(two_to(axes) - 1 - octant) * count + i];
  directions->chain_count = directions->count;
}

/* Each level is a chain, once going up the axis and once going down. */
static void
list_levels(const struct quadrature *quadrature, struct directions *directions)
{
  struct level_direction level[2 * MAX_ANGLE_DIVISIONS + 1];
  for (size_t first = 0, count = 0; first < quadrature->count; first += count) {
    count = level_ordinate_count(quadrature, first);
    level_directions(&quadrature->ordinates[first], count, level);
    const size_t length = 2 * count + 1;
    const size_t start = directions->count;
    for (size_t down = 0; down < 2; down++, directions->chain_count++)
      for (size_t step = 0; step < length; step++, directions->count++) {
        const struct ordinate *ordinate = &level[step].ordinate;
        directions->list[directions->count] = (struct direction){
            {(step <= count ? -1.0 : 1.0) * ordinate->cosine[0],
             (down ? -1.0 : 1.0) * ordinate->cosine[1]},
            ordinate->weight,
            level[step].redistribution,
            level[step].diamond_weight,
            step ? start + (1 - down) * length + length - step : directions->count,
            directions->chain_count,
            false};
      }
  }
}

static void
turn_to_frame(const struct quadrature *quadrature, double *cosine)
{
  const double own[MAX_AXES] = {cosine[0], cosine[1], cosine[2]};
  for (size_t k = 0; k < MAX_AXES; k++)
    cosine[k] = own[0] * quadrature->frame[0][k] + own[1] * quadrature->frame[1][k] +
                own[2] * quadrature->frame[2][k];
}

bool
directions_create(struct arena *arena, const struct quadrature *quadrature, size_t axes,
                  bool axisymmetric, struct directions *directions, molrad_error *error)
{
  const size_t max = quadrature->count * two_to(MAX_AXES);
  size_t *places = arena_alloc(arena, max, sizeof *places, error);
  *directions =
      (struct directions){.list = arena_alloc(arena, max, sizeof(struct direction), error)};
  if (!places || !directions->list)
    return false;
  if (axisymmetric)
    list_levels(quadrature, directions);
  else
    list_octants(quadrature, axes, places, directions);
  for (size_t i = 0; quadrature->azimuth_step && i < directions->count; i++)
    turn_to_frame(quadrature, directions->list[i].cosine);
  return true;
}

bool
adjoint_directions_create(struct arena *arena, const struct quadrature *quadrature,
                          struct directions *directions, molrad_error *error)
{
  *directions = (struct directions){.list = arena_alloc(arena, quadrature->count * two_to(MAX_AXES),
                                                        sizeof(struct direction), error)};
  struct level_direction level[2 * MAX_ANGLE_DIVISIONS + 2];
  for (size_t first = 0, count = 0; directions->list && first < quadrature->count; first += count) {
    count = level_ordinate_count(quadrature, first);
    adjoint_level_directions(&quadrature->ordinates[first], count, level);
    const size_t length = 2 * count + 2;
    const size_t start = directions->count;
    for (size_t down = 0; down < 2; down++, directions->chain_count++)
      for (size_t step = 0; step < length; step++, directions->count++) {
        const struct ordinate *ordinate = &level[step].ordinate;
        const bool is_closing = step == length - 1 || step == length - 3;
        const size_t opposite = step == 0 ? length - 2 : step == length - 2 ? 0 : length - 3 - step;
        directions->list[directions->count] = (struct direction){
            {(step < count ? -1.0 : 1.0) * ordinate->cosine[0],
             (down ? -1.0 : 1.0) * ordinate->cosine[1]},
            ordinate->weight,
            level[step].redistribution,
            level[step].diamond_weight,
            is_closing ? directions->count : start + (1 - down) * length + opposite,
            directions->chain_count,
            is_closing};
      }
  }
  return directions->list != NULL;
}
