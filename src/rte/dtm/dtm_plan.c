#include "rte/dtm/dtm_plan.h"

#include <string.h>

#include "problem/whole_face.h"
#include "rte/memory_need.h"

#define PATH_SHARE 0.25     /* of the memory: the budget of the paths, unless the case gives one */
#define MAX_SPARE_SHARE 0.7 /* of the spare memory: what the paths get at most */
#define MIN_TRACK_LENGTH 0.02 /* of its limit for many rays; a vertex with less takes a donor */

/* With fewer rays, a thread costs more than it saves. */
enum { MIN_RAYS_PER_THREAD = 1000 };

static bool
find_diagonals(struct arena *arena, struct dtm_plan *plan, molrad_error *error)
{
  const struct space *space = plan->space;
  const struct tracker_geometry *geometry = &plan->paths.geometry;
  plan->diagonals = arena_alloc(arena, space->cell_count, sizeof(double), error);
  for (size_t cell = 0; plan->diagonals && cell < space->cell_count; cell++) {
    const uint32_t *corners = geometry->corners + cell * geometry->corner_stride;
    double from[MAX_AXES], to[MAX_AXES];
    space_vertex_position(space, corners[0], from);
    for (size_t i = space->grid ? geometry->corner_stride - 1 : 1;
         i < tracker_corner_count(geometry, cell); i++) {
      space_vertex_position(space, corners[i], to);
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
  return plan->paths.track_lengths[vertex].sum / (4.0 * M_PI * plan->space->volume[vertex]);
}

/* Gives donors to one more layer of vertices, and returns whether any got one. */
static bool
spread_donors(const struct dtm_plan *plan, const uint32_t *known)
{
  const struct tracker_geometry *geometry = &plan->paths.geometry;
  bool spread = false;
  for (size_t cell = 0; cell < plan->space->cell_count; cell++) {
    const uint32_t *corners = geometry->corners + cell * geometry->corner_stride;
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
  const size_t count = plan->space->vertex_count;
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
         fail_at(&plan->options->settings->solver.correction, error,
                 "local needs a ray from every wall face, and %zu %s none, such as that of %.200s "
                 "at %s; take global, or a larger solver.quadrature",
                 count, count > 1 ? "have" : "has", plan->space->walls->of_side[first->side]->name,
                 shape_describe_point(plan->space->shape, first->centre).text);
}

static bool
warn_of_rays(const struct dtm_plan *plan, struct warnings *warnings, molrad_error *error)
{
  const struct dtm_paths *paths = &plan->paths;
  return (!paths->missed_cell_count ||
          add_warning(warnings, error,
                      "%zu of %zu cells %s crossed by no ray, so the radiation there is taken from "
                      "cells nearby; try a larger solver.quadrature than %s",
                      paths->missed_cell_count, plan->space->cell_count,
                      paths->missed_cell_count > 1 ? "are" : "is",
                      plan->options->quadrature.name)) &&
         (!paths->cut_ray_count ||
          add_warning(warnings, error,
                      "%zu rays were cut short between symmetry planes; where nothing varies "
                      "across such a gap, make it wide, with two points",
                      paths->cut_ray_count));
}

/* An upper bound, without the stored paths: it assumes one worker for each thread, up to the number
 * of packs. The factors count the doubles of the workers, their iteration and their tallies, and of
 * the ray geometry. */
static struct memory_need
memory_needed(const struct dtm_plan *plan, size_t faces)
{
  const struct space *space = plan->space;
  const struct solver_options *options = plan->options;
  const size_t packs = divide_up(plan->enclosure->gas.prepared.total, plan->width);
  const size_t workers = size_min(divide_up(packs, ranks_count(options->ranks)), options->threads);
  const size_t threads = size_max(workers, plan->paths.threads);
  const size_t vertices = space->vertex_count;
  const size_t per_gas = (plan->scatters ? 70 : 5) * vertices + 2 * space->cell_count + 42 * faces +
                         space->wall_point_count;
  const size_t doubles = workers * (per_gas * plan->width + 4 * vertices) +
                         threads * (2 * plan->width + 8) * vertices +
                         (plan->scatters ? 80 : 6) * vertices +
                         (space->mesh ? 26 : 6) * space->cell_count + 12 * faces;
  return (struct memory_need){
      (double)(doubles * sizeof(double)) + (double)workers * radiation_size(plan->enclosure),
      .threads = threads, .untouched = THREAD_HEAP * (double)(plan->paths.threads - 1)};
}

static bool
trace_paths(struct arena *arena, struct dtm_plan *plan, molrad_error *error)
{
  const struct solver_options *options = plan->options;
  const struct space *space = plan->space;
  const struct setting *memory = &options->settings->solver.path_memory;
  const struct quadrature *quadrature = &options->quadrature;
  size_t faces = 0;
  for (size_t side = 0; side < space->walls->side_count; side++)
    faces += side_is_surface(space->walls, side) ? whole_face_count(space, side) : 0;
  if (!faces)
    return fail_at(&options->settings->solver.method, error,
                   "dtm sends its rays from the walls, and here all are symmetry planes; these "
                   "need none: mol, sweep");
  const size_t rays = faces * quadrature->count * two_to(space->shape->axes - 1);
  plan->paths = (struct dtm_paths){
      .polar = quadrature->polar,
      .azimuthal = quadrature->count / quadrature->polar,
      .threads = size_max(1, size_min(options->threads, rays / MIN_RAYS_PER_THREAD)),
      .budget = memory->given ? 1e6 * memory->number : PATH_SHARE * ranks_memory(options->ranks)};
  const struct memory_need need = memory_needed(plan, space->face_count);
  if (!memory_check(options, plan->enclosure, need, error))
    return false;
  const double spare = memory_to_spare(options, plan->enclosure, need);
  plan->paths.budget = real_min(plan->paths.budget, MAX_SPARE_SHARE * spare);
  plan->spare_memory = spare - plan->paths.budget;
  return paths_create(arena, space, &plan->paths, options->progress, error);
}

bool
dtm_plan_create(struct arena *arena, struct dtm_plan *plan, struct warnings *warnings,
                molrad_error *error)
{
  const struct space *space = plan->space = &plan->enclosure->space;
  struct diffusion_geometry *diffusion = &plan->diffusion;
  plan->simd = plan->enclosure->gas.prepared.total > 1 ? plan->options->simd : SIMD_NONE;
  plan->width = simd_lanes(plan->simd);
  plan->scatters = plan->enclosure->medium.max.of[QUANTITY_SCATTERING] > 0.0;
  return trace_paths(arena, plan, error) && check_local_correction(plan, error) &&
         warn_of_rays(plan, warnings, error) && find_diagonals(arena, plan, error) &&
         find_donors(arena, plan, error) &&
         (plan->reflectivity = arena_alloc(arena, plan->paths.face_count, sizeof(double), error)) &&
         (plan->point_shares =
              arena_alloc(arena, space->wall_point_count, sizeof(double), error)) &&
         (plan->absorbing_shares =
              arena_alloc(arena, space->wall_point_count, sizeof(double), error)) &&
         (!plan->scatters ||
          (stiffness_create(arena, space, false, &diffusion->stiffness, error) &&
           coarsening_create(arena, &diffusion->stiffness, &diffusion->coarsening, error)));
}

/* Makes a face's values sum to 1, unless all are 0. Returns their sum. */
static double
normalise(const struct dtm_face *face, double *values)
{
  double sum = 0.0;
  for (size_t k = 0; k < face->point_count; k++)
    sum += values[face->first_point + k];
  for (size_t k = 0; sum > 0.0 && k < face->point_count; k++)
    values[face->first_point + k] /= sum;
  return sum;
}

void
dtm_plan_update_walls(struct dtm_plan *plan)
{
  const struct space *space = plan->space;
  memset(plan->point_shares, 0, space->wall_point_count * sizeof(double));
  memset(plan->absorbing_shares, 0, space->wall_point_count * sizeof(double));
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count;
       c++) {
    plan->point_shares[c->point] += c->area;
    plan->absorbing_shares[c->point] += c->area * c->state.emissivity;
  }
  plan->iterates = plan->scatters;
  for (size_t s = 0; s < plan->paths.face_count; s++) {
    const struct dtm_face *face = &plan->paths.faces[s];
    const double area = normalise(face, plan->point_shares);
    const double absorbing = normalise(face, plan->absorbing_shares);
    plan->reflectivity[s] = face->area > 0.0 ? 1.0 - absorbing / area : 0.0;
    plan->iterates |= plan->reflectivity[s] > 0.0;
    if (absorbing == 0.0)
      memcpy(plan->absorbing_shares + face->first_point, plan->point_shares + face->first_point,
             face->point_count * sizeof(double));
  }
}
