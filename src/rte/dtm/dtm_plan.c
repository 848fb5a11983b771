#include "rte/dtm/dtm_plan.h"

#define MIN_TRACK_LENGTH 0.02 /* of its limit for many rays; a vertex with less takes a donor */

static bool
find_diagonals(struct arena *arena, struct dtm_plan *plan, molrad_error *error)
{
  const struct space *space = plan->space;
  const struct tracker_geometry *geometry = &plan->paths.geometry;
  plan->diagonals = arena_alloc(arena, space->geometry->cell_count, sizeof(double), error);
  for (size_t cell = 0; plan->diagonals && cell < space->geometry->cell_count; cell++) {
    const uint32_t *corners = geometry->corners + geometry->first_corner[cell];
    double from[MAX_AXES], to[MAX_AXES];
    geometry_vertex(space->geometry, corners[0], from);
    for (size_t i = space->geometry->grid ? tracker_corner_count(geometry, cell) - 1 : 1;
         i < tracker_corner_count(geometry, cell); i++) {
      geometry_vertex(space->geometry, corners[i], to);
      for (size_t axis = 0; axis < MAX_AXES; axis++)
        to[axis] -= from[axis];
      plan->diagonals[cell] = real_max(plan->diagonals[cell], sqrt(inner_product(to, to)));
    }
  }
  return plan->diagonals != NULL;
}

static double
relative_track_length(const struct dtm_plan *plan, size_t vertex)
{
  return plan->paths.track_lengths[vertex].sum /
         (4.0 * M_PI * plan->space->geometry->volume[vertex]);
}

/* Gives donors to one more layer of vertices, and returns whether any got one. */
static bool
spread_donors(const struct dtm_plan *plan, const uint32_t *known)
{
  const struct tracker_geometry *geometry = &plan->paths.geometry;
  bool spread = false;
  for (size_t cell = 0; cell < plan->space->geometry->cell_count; cell++) {
    const uint32_t *corners = geometry->corners + geometry->first_corner[cell];
    const size_t count = tracker_corner_count(geometry, cell);
    for (size_t i = 0; i < count; i++)
      for (size_t j = 0; plan->donors[corners[i]] == NO_CELL && j < count; j++) {
        plan->donors[corners[i]] = known[corners[j]];
        spread |= known[corners[j]] != NO_CELL;
      }
  }
  return spread;
}

static bool
find_donors(struct arena *arena, struct dtm_plan *plan, molrad_error *error)
{
  const size_t count = plan->space->geometry->vertex_count;
  bool all_sampled = true;
  for (size_t vertex = 0; vertex < count; vertex++)
    all_sampled &= relative_track_length(plan, vertex) >= MIN_TRACK_LENGTH;
  if (all_sampled)
    return true;
  uint32_t *donors = plan->donors = arena_alloc(arena, 2 * count, sizeof *donors, error);
  if (!donors)
    return false;
  for (size_t vertex = 0; vertex < count; vertex++)
    donors[vertex] =
        relative_track_length(plan, vertex) >= MIN_TRACK_LENGTH ? (uint32_t)vertex : NO_CELL;
  while (spread_donors(plan, memcpy(donors + count, donors, count * sizeof *donors)))
    ;
  for (size_t vertex = 0; vertex < count; vertex++)
    donors[vertex] = donors[vertex] == NO_CELL ? (uint32_t)vertex : donors[vertex];
  return true;
}

static bool
check_local_correction(const struct dtm_plan *plan, molrad_error *error)
{
  const struct dtm_paths *paths = &plan->paths;
  const struct dtm_face *first = NULL;
  size_t count = 0;
  for (const struct dtm_face *s = paths->faces; s < paths->faces + paths->face_count; s++)
    if (s->area > 0.0 && s->represented_area == 0.0 && !count++)
      first = s;
  return plan->options->correction != CORRECTION_LOCAL || !first ||
         fail_at(&plan->options->blame.correction, error,
                 "local needs a ray from every wall face, and %zu %s none, such as that of %.200s "
                 "at %s; take global, or a larger solver.quadrature",
                 count, count > 1 ? "have" : "has", plan->space->walls->of_side[first->side]->name,
                 shape_describe_point(plan->space->geometry->shape, first->centre).text);
}

static bool
warn_of_rays(const struct dtm_plan *plan, struct warnings *warnings, molrad_error *error)
{
  const struct dtm_paths *paths = &plan->paths;
  return (!paths->missed_cell_count ||
          add_warning(warnings, error,
                      "%zu of %zu cells %s crossed by no ray, so the radiation there is taken from "
                      "cells nearby; try a larger solver.quadrature than %s",
                      paths->missed_cell_count, plan->space->geometry->cell_count,
                      paths->missed_cell_count > 1 ? "are" : "is",
                      plan->options->quadrature.name)) &&
         (!paths->cut_ray_count ||
          add_warning(warnings, error,
                      "%zu rays were cut short between symmetry planes; where nothing varies "
                      "across such a gap, make it wide, with two points",
                      paths->cut_ray_count));
}

double
dtm_plan_bytes(const struct dtm_plan *plan)
{
  const struct space *space = plan->space;
  const size_t doubles = (6 + 4 * plan->paths.threads) * space->geometry->vertex_count +
                         (space->geometry->mesh ? 26 : 6) * space->geometry->cell_count +
                         12 * space->face_count;
  return (double)(doubles * sizeof(double));
}

bool
dtm_plan_create(struct arena *arena, struct dtm_plan *plan, struct warnings *warnings,
                molrad_error *error)
{
  const struct space *space = plan->space;
  return paths_create(arena, space, &plan->paths, plan->options->progress, error) &&
         check_local_correction(plan, error) && warn_of_rays(plan, warnings, error) &&
         find_diagonals(arena, plan, error) && find_donors(arena, plan, error) &&
         (plan->reflectivity = arena_alloc(arena, plan->paths.face_count, sizeof(double), error)) &&
         (plan->point_shares =
              arena_alloc(arena, space->wall_point_count, sizeof(double), error)) &&
         (plan->absorbing_shares =
              arena_alloc(arena, space->wall_point_count, sizeof(double), error));
}
