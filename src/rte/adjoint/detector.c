#include "rte/adjoint/detector.h"

#include <string.h>

#include "rte/rays/ray.h"

#define LIMITER_STEP 1e-7 /* of the largest value in a stencil */

bool
detector_create(struct arena *arena, const struct space *space, bool is_in_gas,
                struct detector *detector, molrad_error *error)
{
  *detector = (struct detector){0};
  return (detector->incident_flux =
              arena_alloc(arena, space->corner_count, sizeof(double), error)) &&
         (detector->spectral_net_flux =
              arena_alloc(arena, space->corner_count, sizeof(double), error)) &&
         (!is_in_gas ||
          ((detector->div_q = arena_alloc(arena, space->point_count, sizeof(double), error)) &&
           (detector->incident_radiation =
                arena_alloc(arena, space->point_count, sizeof(double), error))));
}

/* With `least` for each node of the stencil at any rate. */
static double
corner_weight(const struct probe *probe, const struct wall_corner *corner, double least)
{
  double weight = 0.0;
  for (size_t i = 0; i < probe->stencil.count; i++)
    if (probe->stencil.index[i] == corner->node && corner->area > 0.0)
      weight += (probe->stencil.weight[i] + least) * corner->node_share;
  return weight;
}

/* A patch that is too small to have a face beside the probe leaves it to the wall around it. */
void
probe_corner_shares(const struct space *space, const struct probe *probe, double *shares)
{
  double sum = 0.0;
  for (size_t any = 0; any < 2 && sum == 0.0; any++)
    for (const struct wall_face *f = space->faces; f < space->faces + space->face_count; f++)
      for (size_t i = f->first_corner; i < f->first_corner + f->corner_count; i++)
        sum += shares[i] = any || &space->walls->list[f->wall] == probe->wall
                               ? corner_weight(probe, &space->corners[i], 1e-12)
                               : 0.0;
  for (size_t i = 0; sum > 0.0 && i < space->corner_count; i++)
    shares[i] /= sum;
}

/* The limited slope is piecewise linear in the cells' values, so differences give its weights. */
static void
follow_limiter(const double *values, struct stencil *stencil)
{
  struct stencil local = *stencil;
  double own[MAX_CORNERS] = {0};
  double step = 1e-300;
  for (size_t i = 0; i < local.count; i++) {
    own[i] = values[local.index[i]];
    step = real_max(step, LIMITER_STEP * fabs(own[i]));
    local.index[i] = i;
  }
  stencil->weight[0] = 1.0;
  for (size_t i = 1; i < local.count; i++) {
    const double value = own[i];
    own[i] = value + step;
    const double above = cell_stencil_apply(&local, own);
    own[i] = value - step;
    stencil->weight[i] = (above - cell_stencil_apply(&local, own)) / (2.0 * step);
    stencil->weight[0] -= stencil->weight[i];
    own[i] = value;
  }
}

static void
weigh_gas_probe(const struct space *space, const struct radiation *radiation,
                const struct mapped_result *result, struct detector *detector)
{
  const bool is_div_q = result->kind == MAPPED_DIV_Q;
  struct stencil stencil = result->probe->stencil;
  if (space->in_cells && radiation)
    follow_limiter(is_div_q ? radiation->div_q : radiation->incident_radiation, &stencil);
  for (size_t i = 0; i < stencil.count; i++)
    (is_div_q ? detector->div_q : detector->incident_radiation)[stencil.index[i]] +=
        stencil.weight[i];
}

static void
weigh_wall_probe(const struct space *space, const struct mapped_result *result,
                 struct detector *detector)
{
  const struct probe *probe = result->probe;
  const bool is_net = result->kind == MAPPED_NET_FLUX;
  if (is_net && optics_emit_spectrally(probe->wall->optics)) {
    probe_corner_shares(space, probe, detector->spectral_net_flux);
    return;
  }
  for (size_t i = 0; i < space->corner_count; i++)
    detector->incident_flux[i] =
        (is_net ? probe->emissivity : 1.0) * corner_weight(probe, &space->corners[i], 0.0);
}

static void
weigh_wall(const struct space *space, const struct wall *wall, double scale,
           struct detector *detector)
{
  for (const struct wall_face *f = space->faces; f < space->faces + space->face_count; f++)
    for (size_t i = f->first_corner;
         &space->walls->list[f->wall] == wall && i < f->first_corner + f->corner_count; i++) {
      const struct wall_corner *corner = &space->corners[i];
      if (optics_emit_spectrally(corner->optics))
        detector->spectral_net_flux[i] = scale * corner->area;
      else
        detector->incident_flux[i] = scale * corner->area * corner->state.emissivity;
    }
}

static struct viewpoint
viewpoint_of(const struct space *space, const struct probe *probe)
{
  struct viewpoint viewpoint = {probe->half_angle > 0.0 ? VIEW_OF_RADIOMETER
                                : probe->wall           ? VIEW_FROM_WALL
                                                        : VIEW_FROM_GAS,
                                .side = probe->wall ? probe->wall->side : 0,
                                .half_angle = probe->half_angle};
  const struct vector axis = vector_at(space->geometry->shape->axisymmetric, probe->normal);
  memcpy(viewpoint.position, probe->position, sizeof viewpoint.position);
  memcpy(viewpoint.axis, axis.of, sizeof viewpoint.axis);
  return viewpoint;
}

bool
detector_of_result(struct arena *arena, const struct space *space,
                   const struct radiation *radiation, const struct mapped_result *result,
                   double scale, struct detector *detector, molrad_error *error)
{
  const bool is_gas_probe =
      result->kind == MAPPED_DIV_Q || result->kind == MAPPED_INCIDENT_RADIATION;
  if (!detector_create(arena, space, is_gas_probe || result->kind == MAPPED_GAS_LOSS, detector,
                       error))
    return false;
  if (result->kind == MAPPED_GAS_LOSS) {
    for (size_t point = 0; point < space->point_count; point++)
      detector->div_q[point] = scale * space->volume[point];
    return true;
  }
  if (result->kind == MAPPED_NET_POWER) {
    weigh_wall(space, result->wall, scale, detector);
    return true;
  }
  detector->viewpoint = viewpoint_of(space, result->probe);
  if (is_gas_probe)
    weigh_gas_probe(space, radiation, result, detector);
  else if (detector->viewpoint.kind == VIEW_FROM_WALL)
    weigh_wall_probe(space, result, detector);
  return true;
}
