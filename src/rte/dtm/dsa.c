#include "rte/dtm/dsa.h"

static void
accelerate_gas(struct dtm_worker *worker, size_t gas, double *residual)
{
  const struct dtm_plan *plan = worker->plan;
  const struct space *space = plan->space;
  const struct dtm_face *faces = plan->paths.faces;
  const size_t walls = plan->paths.face_count * plan->width;
  struct dsa_solver *diffusion = &worker->diffusion;
  for (size_t vertex = 0, i = gas; vertex < space->geometry->vertex_count;
       vertex++, i += plan->width)
    diffusion->rhs[vertex] =
        space->geometry->volume[vertex] * worker->vertex_extinction[i] * residual[walls + i];
  for (size_t s = 0; s < plan->paths.face_count; s++)
    for (size_t k = 0; k < faces[s].point_count; k++)
      diffusion->at_walls[faces[s].first_point + k] = residual[s * plan->width + gas];
  dsa_solver_solve(diffusion, gas);
  for (size_t vertex = 0, i = gas; vertex < space->geometry->vertex_count;
       vertex++, i += plan->width)
    residual[walls + i] += worker->albedo[i] * diffusion->error[vertex];
  for (size_t s = 0, i = gas; s < plan->paths.face_count; s++, i += plan->width) {
    double error = 0.0;
    for (size_t k = 0, p = faces[s].first_point; k < faces[s].point_count; k++, p++)
      error += plan->point_shares[p] * diffusion->at_walls[p];
    residual[i] += reflected_error(plan->reflectivity[s], error, residual[i]);
  }
}

void
dtm_accelerate(void *dtm_worker, double *residual)
{
  struct dtm_worker *worker = dtm_worker;
  for (size_t gas = 0; gas < worker->diffusion.width; gas++)
    if (worker->diffusion.active[gas])
      accelerate_gas(worker, gas, residual);
}
