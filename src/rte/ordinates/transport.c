#include "rte/ordinates/transport.h"

#include <string.h>

#include "rte/ordinates/wall_reflection.h"

static bool
allocate(struct arena *arena, size_t count, double **values, molrad_error *error)
{
  *values = arena_reserve(arena, count + MAX_LANES, sizeof **values, error);
  return *values != NULL;
}

bool
transport_create(struct arena *arena, const struct transport_plan *plan,
                 struct transport *transport, molrad_error *error)
{
  const struct space *space = plan->space;
  const size_t points =
      size_max(space->geometry->vertex_count, space->point_count + plan->counts.ghosts);
  const size_t ghost_moments =
      plan->scattering ? plan->counts.ghosts * plan->scattering->moment_count * plan->width : 0;
  const size_t wall_values = space->wall_point_count * plan->width;
  transport->plan = plan;
  transport->threads = arena_alloc(arena, plan->threads, sizeof *transport->threads, error);
  if (!transport->threads ||
      !allocate(arena, points * plan->width, &transport->absorption, error) ||
      !allocate(arena, points * plan->width, &transport->source, error) ||
      !allocate(arena, wall_values, &transport->wall_emission, error) ||
      !allocate(arena, wall_values, &transport->wall_reflectivity, error) ||
      !allocate(arena, wall_values, &transport->wall_absorptance, error) ||
      (space->has_directional_walls &&
       (!allocate(arena, wall_values, &transport->wall_specular, error) ||
        !allocate(arena, wall_values, &transport->wall_passing, error) ||
        !allocate(arena, plan->counts.arrived, &transport->arrived, error))) ||
      !allocate(arena, plan->counts.pack, &transport->pack, error) ||
      !allocate(arena, plan->counts.moments + ghost_moments, &transport->scattered, error) ||
      !allocate(arena, plan->counts.remote_values, &transport->remote_values, error) ||
      !allocate(arena,
                plan->scattering
                    ? plan->scattering->cell_count * (plan->scattering->degree + 1) * plan->width
                    : 0,
                &transport->scattering_moments, error) ||
      !allocate(arena, plan->counts.gap_sources, &transport->gap_sources, error) ||
      !allocate(arena, plan->symmetry_count, &transport->symmetry_values, error))
    return false;
  for (size_t i = 0; i < plan->threads; i++) {
    struct transport_thread *thread = &transport->threads[i];
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      if (!allocate(arena, plan->counts.faces[axis], &thread->faces[axis], error))
        return false;
    if (!allocate(arena, plan->counts.edges, &thread->edges, error) ||
        !allocate(arena, plan->counts.intensities, &thread->intensities, error) ||
        !allocate(arena, wall_values, &thread->incident, error) ||
        !allocate(arena, plan->counts.moments, &thread->moments, error) ||
        !allocate(arena, plan->counts.records, &thread->records, error) ||
        !allocate(arena, plan->counts.tallies, &thread->tallies, error))
      return false;
  }
  return true;
}

void
transport_begin(struct transport *transport)
{
  const struct transport_plan *plan = transport->plan;
  for (size_t i = 0; transport->used && i < plan->threads; i++) {
    memset(transport->threads[i].tallies, 0, plan->counts.tallies * sizeof(double));
    transport->threads[i].cycle_failed = false;
  }
  transport->used = true;
  if (!plan->space->walls->has_optics)
    walls_find_reflectivity(transport, NULL);
}

struct shared_pass {
  const struct transport *transport;
  const struct pass *pass;
};

static void
run_share(void *context, size_t thread)
{
  const struct shared_pass *shared = context;
  const struct transport *transport = shared->transport;
  if (shared->pass->next_lagged) {
    memset(transport->threads[thread].incident, 0,
           plan_wall_values(transport->plan) * sizeof(double));
    memset(transport->threads[thread].moments, 0, transport->plan->counts.moments * sizeof(double));
  }
  transport->plan->type->run_share(transport, shared->pass, thread);
}

void
transport_pass(struct transport *transport, const struct pass *pass)
{
  const struct transport_plan *plan = transport->plan;
  if (!progress_advance(plan->progress, 0))
    return;
  if (plan->scattering && pass->kind != PASS_REFLECT) {
    scattering_find_sources(plan, transport->scattering_moments, pass->lagged,
                            transport->scattered);
    if (plan->type->complete_sources)
      plan->type->complete_sources(transport, pass);
  }
  in_parallel(plan->threads, run_share, &(struct shared_pass){transport, pass});
  if (!pass->next_lagged)
    return;

  if (plan->scattering) {
    double *moments = pass->next_lagged + plan->scattering->offset;
    memcpy(moments, transport->threads[0].moments, plan->counts.moments * sizeof *moments);
    for (size_t thread = 1; thread < plan->threads; thread++)
      add_into(moments, transport->threads[thread].moments, plan->counts.moments);
  }
  walls_reflect(transport, pass);
}
