#include "rte/dtm/dsa.h"

struct smoothing {
  const struct dtm_worker *worker;
  struct diffusion_estimate estimate;
};

struct smoothing *
smoothing_create(struct arena *arena, const struct dtm_worker *worker, molrad_error *error)
{
  const struct dtm_plan *plan = worker->plan;
  struct smoothing *smoothing = arena_alloc(arena, 1, sizeof *smoothing, error);
  if (!smoothing)
    return NULL;
  *smoothing = (struct smoothing){worker, {&plan->diffusion, plan->space, .width = plan->width}};
  return diffusion_estimate_create(arena, &smoothing->estimate, error) ? smoothing : NULL;
}

void
smoothing_prepare(struct smoothing *smoothing)
{
  const struct dtm_worker *worker = smoothing->worker;
  diffusion_estimate_prepare(&smoothing->estimate, &worker->plan->enclosure->medium,
                             worker->absorption);
}

static void
smooth_gas(struct smoothing *smoothing, size_t gas, double *residual)
{
  const struct dtm_worker *worker = smoothing->worker;
  const struct dtm_plan *plan = worker->plan;
  const struct space *space = plan->space;
  const struct dtm_face *faces = plan->paths.faces;
  const size_t walls = plan->paths.face_count * plan->width;
  struct diffusion_estimate *estimate = &smoothing->estimate;
  for (size_t vertex = 0, i = gas; vertex < space->vertex_count; vertex++, i += plan->width)
    estimate->known[vertex] = space->volume[vertex] * worker->around[i] * residual[walls + i];
  for (size_t s = 0; s < plan->paths.face_count; s++)
    for (size_t k = 0; k < faces[s].point_count; k++)
      estimate->at_walls[faces[s].first_point + k] = residual[s * plan->width + gas];
  diffusion_estimate_solve(estimate, gas);
  for (size_t vertex = 0, i = gas; vertex < space->vertex_count; vertex++, i += plan->width)
    residual[walls + i] += worker->albedo[i] * estimate->error[vertex];
  for (size_t s = 0, i = gas; s < plan->paths.face_count; s++, i += plan->width) {
    double error = 0.0;
    for (size_t k = 0, p = faces[s].first_point; k < faces[s].point_count; k++, p++)
      error += plan->point_shares[p] * estimate->at_walls[p];
    residual[i] += reflected_error(plan->reflectivity[s], error, residual[i]);
  }
}

void
smoothing_apply(struct smoothing *smoothing, double *residual)
{
  for (size_t gas = 0; gas < smoothing->estimate.width; gas++)
    if (smoothing->estimate.active[gas])
      smooth_gas(smoothing, gas, residual);
}
