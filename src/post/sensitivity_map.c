#include "post/sensitivity_map.h"

#include <stdlib.h>

#define MOST 0.9

/* `sizes` names the column of volumes or areas. Returns the densities. */
static const double *
add_columns(struct arena *arena, struct result_table *table, const char *sizes,
            const double *values, molrad_error *error)
{
  const double *size = result_table_values(table, sizes);
  double *density = arena_alloc(arena, table->row_count, sizeof *density, error);
  if (!density)
    return NULL;
  for (size_t row = 0; row < table->row_count; row++)
    density[row] = size[row] > 0.0 ? values[row] / size[row] : 0.0;
  result_table_add_column(table, SENSITIVITY_COLUMN, values);
  result_table_add_column(table, SENSITIVITY_DENSITY_COLUMN, density);
  return density;
}

/* Each vertex gets its shares of the cells around it. */
static bool
add_at_vertices(struct arena *arena, const struct cell_points *cells, const double *densities,
                struct result_table *table, molrad_error *error)
{
  double *values = arena_alloc(arena, table->row_count, sizeof *values, error);
  for (size_t cell = 0; values && cell < cells->geometry->cell_count; cell++)
    for (size_t i = cells->first_share[cell]; i < cells->first_share[cell + 1]; i++)
      values[cells->shares[i].vertex] += cells->shares[i].volume * densities[cell];
  return values && add_columns(arena, table, "volume", values, error);
}

/* It sorts by its first member. */
struct ranked_point {
  double magnitude, volume;
};

/* The share of the volume, from the densest point on, that holds this much. */
static double
volume_holding(const struct ranked_point *rising, size_t count, double amount)
{
  double held = 0.0;
  double all = 0.0;
  for (const struct ranked_point *point = rising + count; point-- > rising;) {
    if (amount > 0.0 && point->magnitude > 0.0)
      held += real_min(point->volume, amount / point->magnitude);
    amount -= point->magnitude * point->volume;
    all += point->volume;
  }
  return held / all;
}

static bool
describe_gas(const struct space *space, const double *densities, struct sensitivity_map *map,
             molrad_error *error)
{
  struct arena work = {0};
  struct ranked_point *points = arena_alloc(&work, space->point_count, sizeof *points, error);
  if (!points)
    return false;
  double total = 0.0;
  size_t peak = 0;
  for (size_t i = 0; i < space->point_count; i++) {
    points[i] = (struct ranked_point){fabs(densities[i]), space->volume[i]};
    peak = points[i].magnitude > points[peak].magnitude ? i : peak;
    map->of_gas += densities[i] * space->volume[i];
    total += points[i].magnitude * space->volume[i];
    double position[MAX_AXES];
    space_point(space, i, position);
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      map->centre[axis] += points[i].magnitude * space->volume[i] * position[axis];
  }
  qsort(points, space->point_count, sizeof *points, compare_numbers);
  const double known = total > 0.0 ? 1.0 : NAN;
  map->volume_of_half = known * volume_holding(points, space->point_count, 0.5 * total);
  map->volume_of_most = known * volume_holding(points, space->point_count, MOST * total);
  map->peak_density = known * densities[peak];
  space_point(space, peak, map->peak_position);
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    map->peak_position[axis] *= known;
    map->centre[axis] = total > 0.0 ? map->centre[axis] / total : NAN;
  }
  arena_release(&work);
  return true;
}

bool
sensitivity_map_tabulate(struct arena *arena, const struct space *space,
                         const struct temperature_map *derivatives, struct sensitivity_map *map,
                         struct results *results, molrad_error *error)
{
  struct results whole = *results; /* a failure leaves them as they were */
  const double *densities = add_columns(arena, space->in_cells ? &whole.in_cells : &whole.field,
                                        "volume", derivatives->of_points, error);
  if (!densities ||
      (space->in_cells && !add_at_vertices(arena, space->cells, densities, &whole.field, error)) ||
      !add_columns(arena, &whole.wall_faces, "area", derivatives->of_faces, error) ||
      !(map->of_walls = arena_alloc(arena, results->wall_count, sizeof(double), error)) ||
      !describe_gas(space, densities, map, error))
    return false;
  for (size_t face = 0; face < space->face_count; face++)
    map->of_walls[space->faces[face].wall] += derivatives->of_faces[face];
  *results = whole;
  results->map = map;
  return true;
}
