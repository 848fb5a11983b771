#include "solve/iteration.h"

#include <string.h>

/* The rounding error of a sweep, relative to the coupling. Only a tolerance below this asks for a
 * residual below it. */
#define SWEEP_ROUNDING 1e-13

#define CORRECTED_ROUNDING 1e-10 /* the diffusion correction magnifies it */

#define KRYLOV_BYTES 1e9
enum { LEAST_KRYLOV_SIZE = 10 };

const char *const stepping_names[] = {"accelerated", "classic", NULL};

size_t
iteration_krylov_size(const struct transport_plan *plan)
{
  return (size_t)clamp(KRYLOV_BYTES / (double)(plan->coupling_count * sizeof(double)),
                       LEAST_KRYLOV_SIZE, MOST_KRYLOV_SIZE);
}

bool
iteration_create(struct arena *arena, const struct transport_plan *plan,
                 const struct diffusion_geometry *geometry, struct iteration *iteration,
                 molrad_error *error)
{
  iteration->form =
      (struct vector_form){plan->simd, plan->coupling_count, plan->width, plan->threads};
  iteration->coupling = vectors_alloc(arena, &iteration->form, error);
  iteration->residual = vectors_alloc(arena, &iteration->form, error);
  iteration->error =
      plan->scattering ? vectors_alloc(arena, &iteration->form, error) : iteration->residual;
  return iteration->coupling && iteration->residual && iteration->error &&
         transport_create(arena, plan, &iteration->transport, error) &&
         (!plan->scattering || (iteration->correction = diffusion_correction_create(
                                    arena, geometry, &iteration->transport, error)));
}

void
iteration_start(struct iteration *iteration)
{
  const struct transport *transport = &iteration->transport;
  const struct transport_plan *plan = transport->plan;
  memset(iteration->coupling, 0, plan->coupling_count * sizeof *iteration->coupling);
  for (size_t point = 0; point < plan->space->wall_point_count; point++)
    for (size_t gas = 0, i = point * plan->width; gas < plan->width; gas++, i++)
      iteration->coupling[i] = transport->wall_emission[i] +
                               transport->wall_reflectivity[point] * iteration->floor.of[gas];
  plan_raise_coupling(plan, iteration->floor.of, iteration->coupling);
  iteration->sweeps = iteration->steps = 0;
  iteration->cold_share = by_gas_fill(0.0);
}

void
iteration_save(const struct iteration *iteration, struct warm_start *start)
{
  memcpy(start->coupling, iteration->coupling, iteration->form.count * sizeof(double));
  start->saved = true;
  for (size_t gas = 0; gas < iteration->form.width; gas++) {
    const double size = iteration->size.of[gas];
    start->saved &= isfinite(size);
    start->cold_share.of[gas] =
        greater(iteration->cold_share.of[gas],
                size > 0.0 ? lesser(iteration->first_norm.of[gas] / size, 1.0) : 0.0);
  }
}

void
iteration_resume(struct iteration *iteration, const struct warm_start *start)
{
  memcpy(iteration->coupling, start->coupling, iteration->form.count * sizeof(double));
  iteration->sweeps = iteration->steps = 0;
  iteration->cold_share = start->cold_share;
}

void
iteration_correct(const struct iteration *iteration, double *residual)
{
  if (iteration->correction)
    diffusion_correction_apply(iteration->correction, residual);
}

void
iteration_sweep(struct iteration *iteration, enum pass_kind kind, double *intensities)
{
  const struct vector_form *form = &iteration->form;
  const struct by_gas whole = by_gas_fill(1.0);
  transport_pass(&iteration->transport, &(struct pass){.kind = kind,
                                                       .emission = whole.of,
                                                       .coupling = iteration->coupling,
                                                       .new_coupling = iteration->residual,
                                                       .out = intensities});
  const struct by_gas size = iteration->size = vectors_norm(form, iteration->residual);
  vectors_subtract(form, iteration->residual, iteration->coupling, iteration->residual);
  if (iteration->correction) {
    memcpy(iteration->error, iteration->residual, form->count * sizeof(double));
    iteration_correct(iteration, iteration->error);
  }
  iteration->norm = vectors_norm(form, iteration->error);
  if (iteration->sweeps++ == 0)
    iteration->first_norm = iteration->norm;
  for (size_t gas = 0; gas < form->width; gas++)
    iteration->target.of[gas] = greater(
        iteration->tolerance *
            greater(iteration->first_norm.of[gas], iteration->cold_share.of[gas] * size.of[gas]),
        lesser(iteration->tolerance, iteration->correction ? CORRECTED_ROUNDING : SWEEP_ROUNDING) *
            size.of[gas]);
}

void
iteration_solve_black(struct iteration *iteration)
{
  if (iteration->transport.plan->tilt > NEGLIGIBLE_TILT) {
    iteration_sweep(iteration, PASS_SWEEP, NULL);
    add_into(iteration->coupling, iteration->residual, iteration->form.count);
  }
  iteration_sweep(iteration, PASS_TALLY, NULL);
  transport_absorb_residual(&iteration->transport, iteration->residual);
}

double
iteration_excess(const struct iteration *iteration)
{
  double excess = progress_advance(iteration->transport.plan->progress, 0) ? 0.0 : HUGE_VAL;
  for (size_t gas = 0; gas < iteration->form.width; gas++) {
    if (!isfinite(iteration->norm.of[gas]))
      return HUGE_VAL;
    if (iteration->norm.of[gas] > 0.0)
      excess = greater(excess, iteration->norm.of[gas] / iteration->target.of[gas]);
  }
  return excess;
}
