#include "rte/adjoint/temperature_map.h"

#include <string.h>

#include "base/vector_algebra.h"
#include "rte/fine_walls.h"

#define EMISSIVITY_STEP 1e-4 /* of the temperature */

struct mapping {
  const struct map_request *request;
  struct arena work;
  struct enclosure user; /* with wall points at the corners */
  struct flat_view *flat;
  struct fine_view *fine;
  struct derivatives derivatives; /* on the user's mesh, in the end */
  molrad_error *error;
};

/* The faces keep their states, which an energy balance may have solved for. */
static bool
move_wall_points(struct mapping *job)
{
  const struct space *given = &job->request->enclosure->space;
  const struct geometry *geometry = given->geometry;
  struct space *space = &job->user.space;
  if (given->placement == AT_CELL_CORNERS)
    return true;
  space->placement = AT_CELL_CORNERS;
  if (!(space->corners = arena_copy(&job->work, given->corners,
                                    given->corner_count * sizeof *given->corners, job->error)))
    return false;
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count;
       face++) {
    const size_t side = space->walls->list[face->wall].side;
    const size_t first =
        geometry_face(geometry, side, face->boundary_face - geometry->sides[side].first_face)
            .first_corner;
    for (size_t i = 0; i < face->corner_count; i++)
      space->corners[face->first_corner + i].point = (uint32_t)(first + i);
  }
  space->periodic = (struct periodic_transfer){0};
  if (!space_build(&job->work, space, NULL, job->error))
    return false;
  space_set_points(space, given->in_cells);
  return true;
}

static bool
create_views(struct mapping *job)
{
  const struct map_request *request = job->request;
  if (request->flat &&
      (!(job->flat = flat_view_create(&job->work, request->flat, &job->user, job->error)) ||
       !flat_view_update(job->flat, job->error)))
    return false;
  return !request->options->subdivisions ||
         ((job->fine =
               fine_view_create(&job->work, request->options, &job->user, job->flat, job->error)) &&
          fine_view_update(job->fine, job->error));
}

static const struct enclosure *
solved_enclosure(const struct mapping *job)
{
  return job->fine ? &job->fine->enclosure : job->flat ? &job->flat->enclosure : &job->user;
}

/* From the solid mesh's coordinates. */
static void
flatten_viewpoint(const struct flat_view *flat, const struct probe *probe,
                  struct viewpoint *viewpoint)
{
  const struct extrusion *extrusion = flat->extrusion;
  double offset[MAX_AXES];
  double across[MAX_AXES];
  flat_view_find_origin(flat, offset);
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    offset[axis] = probe->position[axis] - offset[axis];
  cross_product(extrusion->axes[0], extrusion->axes[1], across);
  const size_t second = extrusion->flat->shape->axisymmetric ? 2 : 1;
  for (size_t axis = 0; axis < 2; axis++) {
    viewpoint->position[axis] = inner_product(offset, extrusion->axes[axis]);
    viewpoint->axis[axis * second] = inner_product(probe->normal, extrusion->axes[axis]);
  }
  viewpoint->position[2] = 0.0;
  viewpoint->axis[3 - second] = inner_product(probe->normal, across);
  viewpoint->side = 0;
  while (probe->wall && extrusion->solid_sides[viewpoint->side] != probe->wall->side)
    viewpoint->side++;
}

static bool
flatten_detector(struct mapping *job, struct detector *detector)
{
  const struct flat_view *flat = job->flat;
  const struct space *solid = &job->user.space;
  const struct detector given = *detector;
  if (!detector_create(&job->work, &flat->enclosure.space, given.div_q != NULL, detector,
                       job->error))
    return false;
  detector->viewpoint = given.viewpoint;
  for (size_t point = 0; given.div_q && point < solid->point_count; point++) {
    const size_t own = solid->in_cells ? point : flat->extrusion->flat_vertices[point];
    detector->div_q[own] += given.div_q[point];
    detector->incident_radiation[own] += given.incident_radiation[point];
  }
  for (size_t i = 0; i < solid->corner_count; i++)
    if (flat->corners[i] != NO_EDGE) {
      detector->incident_flux[flat->corners[i]] += given.incident_flux[i];
      detector->spectral_net_flux[flat->corners[i]] += given.spectral_net_flux[i];
    }
  return true;
}

/* A fine view has its own probes and walls. A flat view has neither. */
static bool
create_detector(struct mapping *job, struct detector *detector)
{
  const struct map_request *request = job->request;
  struct mapped_result result = request->result;
  if (job->fine && result.probe)
    result.probe = &job->fine->enclosure.probes[result.probe - job->user.probes];
  if (job->fine && result.wall)
    result.wall = fine_walls_find(job->fine, result.wall);
  const bool created =
      job->fine || result.kind == MAPPED_GAS_LOSS
          ? detector_of_result(&job->work, &solved_enclosure(job)->space, NULL, &result,
                               job->flat ? job->flat->extrusion->scale : 1.0, detector, job->error)
          : detector_of_result(&job->work, &job->user.space, request->radiation, &result, 1.0,
                               detector, job->error) &&
                (!job->flat || flatten_detector(job, detector));
  if (created && job->flat && result.probe)
    flatten_viewpoint(job->flat, request->result.probe, &detector->viewpoint);
  return created;
}

/* A change at the coarse vertices is interpolated, and one in a coarse cell inherited. */
static bool
gather_from_fine(struct mapping *job)
{
  const struct fine_view *view = job->fine;
  const struct space *fine = &view->enclosure.space;
  const struct space *coarse = &view->coarse->space;
  const struct derivatives given = job->derivatives;
  struct derivatives *own = &job->derivatives;
  if (!derivatives_create(&job->work, &job->user.space, own, job->error))
    return false;
  const uint32_t *first = view->subdivision->first_child;
  for (size_t cell = 0; coarse->in_cells && cell < coarse->point_count; cell++)
    for (size_t child = first[cell]; child < first[cell + 1]; child++)
      own->by_gas[cell] += given.by_gas[child];
  if (!coarse->in_cells) {
    for (size_t vertex = 0; vertex < fine->point_count; vertex++)
      given.by_gas[vertex] /= fine->volume[vertex];
    vertex_transfer_average(view->transfer, given.by_gas, own->by_gas);
    for (size_t vertex = 0; vertex < coarse->point_count; vertex++)
      own->by_gas[vertex] *= coarse->volume[vertex];
  }
  return fine_walls_gather(view, given.by_wall, own->by_wall, job->error) &&
         fine_walls_gather(view, given.by_emissivity, own->by_emissivity, job->error);
}

/* The derivative of a mean of T⁴ by one of its temperatures, over that one's share. */
static double
part_in_mean(double temperature, double mean)
{
  return mean > 0.0 ? pow(temperature / mean, 3.0) : 0.0;
}

static void
spread_over_flat_walls(const struct mapping *job, const struct derivatives *given,
                       struct derivatives *own)
{
  const struct flat_view *flat = job->flat;
  for (size_t i = 0; i < job->user.space.corner_count; i++) {
    const struct wall_corner *corner = &job->user.space.corners[i];
    const size_t from = flat->corners[i];
    if (from == NO_EDGE || corner->area == 0.0)
      continue;
    const struct end_sums *ends = flat->sums[from];
    own->by_emissivity[i] =
        given->by_emissivity[from] * corner->area / (ends[0].area + ends[1].area);
    if (corner->state.emissivity > 0.0)
      own->by_wall[i] = given->by_wall[from] * corner->area * corner->state.emissivity /
                        (ends[0].emissivity + ends[1].emissivity) *
                        part_in_mean(corner->state.temperature,
                                     flat->enclosure.space.corners[from].state.temperature);
  }
}

/* After a fine view, the walls are the user's already. */
static bool
spread_from_flat(struct mapping *job)
{
  const struct flat_view *flat = job->flat;
  const struct space *solid = &job->user.space;
  const struct derivatives given = job->derivatives;
  struct derivatives *own = &job->derivatives;
  if (!derivatives_create(&job->work, solid, own, job->error))
    return false;
  for (size_t v = 0; !solid->in_cells && v < flat->enclosure.space.point_count; v++) {
    const uint32_t *ends = flat->extrusion->ends[v];
    for (size_t end = 0; end < 2; end++)
      own->by_gas[ends[end]] +=
          given.by_gas[v] * solid->volume[ends[end]] /
          (solid->volume[ends[0]] + solid->volume[ends[1]]) *
          part_in_mean(medium_state(&job->user.medium, ends[end])->of[QUANTITY_TEMPERATURE],
                       medium_state(&flat->enclosure.medium, v)->of[QUANTITY_TEMPERATURE]);
  }
  own->by_gas = solid->in_cells ? given.by_gas : own->by_gas;
  if (job->fine) {
    own->by_wall = given.by_wall;
    own->by_emissivity = given.by_emissivity;
  } else {
    spread_over_flat_walls(job, &given, own);
  }
  return true;
}

/* 1/K. That of a spectral wall is the same at all temperatures, in each gray gas. */
static double
emissivity_slope(const struct wall *wall, const double *position, double temperature)
{
  if (!wall->emissivity_formula || !(temperature > 0.0))
    return 0.0;
  struct wall_state states[2] = {{(1.0 - EMISSIVITY_STEP) * temperature, 0.0},
                                 {(1.0 + EMISSIVITY_STEP) * temperature, 0.0}};
  for (size_t i = 0; i < 2; i++)
    (void)wall_follow_temperature(wall, position, &states[i], NULL);
  return (states[1].emissivity - states[0].emissivity) /
         (states[1].temperature - states[0].temperature);
}

/* W/(m² K): of a gray wall's net flux, with the incident flux held. */
static double
net_flux_slope(struct wall_state state, double of_emissivity, double incident)
{
  return of_emissivity * (incident - emissive_power(state.temperature)) -
         state.emissivity * emissive_slope(state.temperature);
}

static bool
add_probe_emission(struct mapping *job)
{
  const struct probe *probe = job->request->result.probe;
  const struct space *space = &job->request->enclosure->space;
  if (job->request->result.kind != MAPPED_NET_FLUX || optics_emit_spectrally(probe->wall->optics))
    return true;
  double *shares = arena_alloc(&job->work, space->corner_count, sizeof *shares, job->error);
  if (!shares)
    return false;
  probe_corner_shares(space, probe, shares);
  double incident = 0.0;
  for (size_t i = 0; i < space->corner_count; i++)
    incident += shares[i] * job->request->radiation->incident_flux[space->corners[i].point];
  const double slope =
      net_flux_slope((struct wall_state){probe->temperature, probe->emissivity},
                     emissivity_slope(probe->wall, probe->position, probe->temperature),
                     probe->fine.has_incident ? probe->fine.incident : incident);
  for (size_t i = 0; i < space->corner_count; i++)
    job->derivatives.by_wall[i] += shares[i] * slope;
  return true;
}

static void
sum_over_faces(const struct mapping *job, double *of_faces)
{
  const struct space *space = &job->request->enclosure->space;
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count;
       face++, of_faces++) {
    const struct wall *wall = &space->walls->list[face->wall];
    const bool counts = wall == job->request->result.wall && !optics_emit_spectrally(wall->optics);
    for (size_t i = face->first_corner; i < face->first_corner + face->corner_count; i++) {
      const struct wall_corner *corner = &space->corners[i];
      double position[MAX_AXES];
      geometry_vertex(space->geometry, corner->vertex, position);
      const double slope = emissivity_slope(wall, position, corner->state.temperature);
      *of_faces += job->derivatives.by_wall[i] + slope * job->derivatives.by_emissivity[i];
      if (counts)
        *of_faces +=
            corner->area * net_flux_slope(corner->state, slope,
                                          job->request->radiation->incident_flux[corner->point]);
    }
  }
}

static bool
solve(struct mapping *job, struct adjoint_record *record)
{
  const struct walls *walls = job->user.space.walls;
  struct detector detector;
  struct adjoint_request request = {solved_enclosure(job), job->request->options, &detector,
                                    .may_use_rays = job->request->may_use_rays};
  for (size_t i = 0; i < walls->count; i++)
    request.wants_emissivity |= walls->list[i].emissivity_formula != NULL;
  if (!create_detector(job, &detector) ||
      !adjoint_solve(&job->work, &request, &job->derivatives, job->error))
    return false;
  *record = job->derivatives.record;
  return true;
}

bool
temperature_map_find(struct arena *arena, const struct map_request *request,
                     struct temperature_map *map, molrad_error *error)
{
  const struct space *space = &request->enclosure->space;
  struct mapping job = {request, .user = *request->enclosure, .error = error};
  const bool done = move_wall_points(&job) && create_views(&job) && solve(&job, &map->record) &&
                    (!job.fine || gather_from_fine(&job)) &&
                    (!job.flat || spread_from_flat(&job)) && add_probe_emission(&job) &&
                    (map->of_points = arena_copy(arena, job.derivatives.by_gas,
                                                 space->point_count * sizeof(double), error)) &&
                    (map->of_faces = arena_alloc(arena, space->face_count, sizeof(double), error));
  if (done)
    sum_over_faces(&job, map->of_faces);
  arena_release(&job.work);
  return done;
}
