#include "rte/adjoint/gas_slopes.h"

#define STEP 1e-4 /* of a temperature */

static bool
copy_walls(struct arena *arena, const struct space *given, double factor, struct space *space,
           molrad_error *error)
{
  *space = *given;
  space->wall_point_count = given->corner_count;
  space->corners = arena_alloc(arena, given->corner_count, sizeof *space->corners, error);
  for (size_t i = 0; space->corners && i < given->corner_count; i++)
    space->corners[i] =
        (struct wall_corner){(uint32_t)i, .beside = given->corners[i].beside, .share = 1.0,
                             .state = {factor * given->corners[i].state.temperature, 1.0}};
  return space->corners != NULL;
}

bool
varied_enclosure_create(struct arena *arena, const struct enclosure *enclosure,
                        struct varied_enclosure *varied, molrad_error *error)
{
  const struct medium *medium = &enclosure->medium;
  const size_t count = medium->uniform ? 1 : enclosure->space.point_count;
  varied->given = enclosure;
  for (size_t i = 0; i < 2; i++) {
    const double factor = i ? 1.0 + STEP : 1.0 - STEP;
    varied->media[i] = *medium;
    struct state *states = varied->media[i].states =
        arena_copy(arena, medium->states, count * sizeof *states, error);
    if (!states || !copy_walls(arena, &enclosure->space, factor, &varied->walls[i], error))
      return false;
    varied->walls[i].point_count = 0;
    for (size_t point = 0; point < count; point++)
      states[point].of[QUANTITY_TEMPERATURE] *= factor;
  }
  return copy_walls(arena, &enclosure->space, 1.0, &varied->space, error);
}

bool
gas_slopes_create(struct arena *arena, const struct space *space, struct gas_slopes *slopes,
                  molrad_error *error)
{
  double **const at_points[] = {&slopes->absorption, &slopes->absorption_slope,
                                &slopes->source_slope};
  double **const at_corners[] = {&slopes->blackbody, &slopes->wall_slope, &slopes->gas_slope};
  const size_t size = slopes->width * sizeof(double);
  for (size_t i = 0; i < COUNT_OF(at_points); i++)
    if (!(*at_points[i] = arena_reserve(arena, space->point_count, size, error)) ||
        !(*at_corners[i] = arena_reserve(arena, space->corner_count, size, error)))
      return false;
  return (slopes->work = arena_reserve(arena, size_max(space->point_count, space->corner_count),
                                       size, error)) &&
         (slopes->emission = arena_reserve(arena, space->point_count, sizeof(double), error));
}

/* 1/K: turns a difference into a slope, exactly if it is one of T⁴. */
static double
per_step(double temperature)
{
  return temperature > 0.0 ? 0.5 / (STEP * (1.0 + STEP * STEP) * temperature) : 0.0;
}

void
gas_slopes_find(const struct varied_enclosure *varied, const struct gas_pack *pack,
                struct gas_slopes *slopes)
{
  const struct space *space = &varied->space;
  const struct medium *medium = &varied->given->medium;
  const size_t width = slopes->width;
  struct pack_fields fields[2] = {{space, width, slopes->threads, slopes->absorption, slopes->work,
                                   slopes->blackbody, .emission = slopes->emission},
                                  {space, width, slopes->threads, slopes->absorption_slope,
                                   slopes->source_slope, slopes->gas_slope,
                                   .emission = slopes->emission}};
  for (size_t i = 0; i < 2; i++)
    (void)gas_pack_load(pack, &varied->media[i], &fields[i]);
  slopes->absorption_varies = false;
  for (size_t point = 0, i = 0; point < space->point_count; point++) {
    const double factor = per_step(medium_state(medium, point)->of[QUANTITY_TEMPERATURE]);
    for (size_t gas = 0; gas < width; gas++, i++) {
      const double rise = slopes->absorption_slope[i] - slopes->absorption[i];
      slopes->absorption_varies |= rise != 0.0;
      slopes->absorption[i] += 0.5 * rise;
      slopes->absorption_slope[i] = factor * rise;
      slopes->source_slope[i] = factor * (slopes->source_slope[i] - slopes->work[i]);
    }
  }
  for (size_t i = 0; i < 2; i++) {
    fields[i].space = &varied->walls[i];
    fields[i].threads = 1;
    fields[i].wall_emission = i ? slopes->wall_slope : slopes->work;
    (void)gas_pack_load(pack, medium, &fields[i]);
  }
  for (size_t corner = 0, i = 0; corner < space->corner_count; corner++) {
    const struct wall_corner *own = &space->corners[corner];
    const double of_wall = per_step(own->state.temperature);
    const double of_gas = per_step(medium_state(medium, own->beside)->of[QUANTITY_TEMPERATURE]);
    for (size_t gas = 0; gas < width; gas++, i++) {
      const double rise = slopes->gas_slope[i] - slopes->blackbody[i];
      slopes->blackbody[i] += 0.5 * rise;
      slopes->gas_slope[i] = of_gas * rise;
      slopes->wall_slope[i] = of_wall * (slopes->wall_slope[i] - slopes->work[i]);
    }
  }
}
