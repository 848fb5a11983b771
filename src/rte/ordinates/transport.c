#include "rte/ordinates/transport.h"

#include <string.h>

double
transport_size(const struct transport_plan *plan)
{
  const struct transport_room *room = &plan->room;
  const size_t wall_values = plan_wall_values(plan);
  const size_t per_thread = room->faces[1] + room->faces[2] + room->edges + room->site +
                            room->tallies + room->moments + room->scattered + room->means +
                            wall_values;
  return (double)sizeof(double) *
         (double)(2 * (plan->space->vertex_count * plan->width + wall_values) + room->pack +
                  room->moments + plan->mirror_count + plan->threads * per_thread);
}

static bool
allocate(struct arena *arena, size_t count, double **values, molrad_error *error)
{
  *values = arena_alloc(arena, count + MAX_LANES, sizeof **values, error);
  return *values != NULL;
}

bool
transport_create(struct arena *arena, const struct transport_plan *plan,
                 struct transport *transport, molrad_error *error)
{
  const struct space *space = plan->space;
  const size_t wall_values = space->wall_point_count * plan->width;
  transport->plan = plan;
  transport->threads = arena_alloc(arena, plan->threads, sizeof *transport->threads, error);
  if (!transport->threads ||
      !allocate(arena, space->vertex_count * plan->width, &transport->absorption, error) ||
      !allocate(arena, space->vertex_count * plan->width, &transport->source, error) ||
      !allocate(arena, wall_values, &transport->wall_emission, error) ||
      !allocate(arena, space->wall_point_count, &transport->wall_reflectivity, error) ||
      !allocate(arena, plan->room.pack, &transport->pack, error) ||
      !allocate(arena, plan->room.moments, &transport->scattered, error) ||
      !allocate(arena,
                plan->scattering ? plan->scattering->site_count * (plan->scattering->degree + 1)
                                 : 0,
                &transport->strengths, error) ||
      !allocate(arena, plan->mirror_count, &transport->mirrors, error))
    return false;
  for (size_t i = 0; i < plan->threads; i++) {
    struct transport_thread *thread = &transport->threads[i];
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      if (!allocate(arena, plan->room.faces[axis], &thread->faces[axis], error))
        return false;
    if (!allocate(arena, plan->room.edges, &thread->edges, error) ||
        !allocate(arena, plan->room.site, &thread->site, error) ||
        !allocate(arena, wall_values, &thread->incident, error) ||
        !allocate(arena, plan->room.moments, &thread->moments, error) ||
        !allocate(arena, plan->room.scattered, &thread->scattered, error) ||
        !allocate(arena, plan->room.means, &thread->means, error) ||
        !allocate(arena, plan->room.tallies, &thread->tallies, error))
      return false;
  }
  return true;
}

void
transport_begin(struct transport *transport, const struct medium *medium)
{
  const struct transport_plan *plan = transport->plan;
  const struct space *space = plan->space;
  for (size_t i = 0; transport->used && i < plan->threads; i++) {
    memset(transport->threads[i].tallies, 0, plan->room.tallies * sizeof(double));
    transport->threads[i].stuck = false;
  }
  transport->used = true;
  if (plan->scattering)
    scattering_fill_strengths(plan->scattering, medium, transport->strengths);
  memset(transport->wall_reflectivity, 0, space->wall_point_count * sizeof(double));
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count; face++)
    for (size_t i = 0; i < face->corner_count; i++) {
      const struct wall_corner *corner = &space->corners[face->first_corner + i];
      if (space->walls->list[face->wall].type != WALL_SYMMETRY)
        transport->wall_reflectivity[corner->point] +=
            (1.0 - corner->state.emissivity / plan_wall_moment(plan, corner->point)) *
            corner->share;
    }
}

void
transport_commit_pack(struct transport *transport)
{
  const struct transport_plan *plan = transport->plan;
  for (size_t point = 0; plan->wall_moments && point < plan->space->wall_point_count; point++)
    for (size_t gas = 0; gas < plan->width; gas++)
      transport->wall_emission[point * plan->width + gas] /= plan->wall_moments[point];
  plan->type->commit_pack(transport);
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
  if (shared->pass->new_coupling) {
    memset(transport->threads[thread].incident, 0,
           plan_wall_values(transport->plan) * sizeof(double));
    memset(transport->threads[thread].moments, 0, transport->plan->room.moments * sizeof(double));
  }
  transport->plan->type->run_share(transport, shared->pass, thread);
}

void
transport_pass(struct transport *transport, const struct pass *pass)
{
  const struct transport_plan *plan = transport->plan;
  if (!progress_advance(plan->progress, 0))
    return;
  if (plan->scattering && pass->kind != PASS_REFLECT)
    scattering_find_sources(plan, transport->strengths, pass->coupling, transport->scattered);
  in_parallel(plan->threads, run_share, &(struct shared_pass){transport, pass});
  if (!pass->new_coupling)
    return;

  if (plan->scattering) {
    double *moments = pass->new_coupling + plan->scattering->offset;
    memcpy(moments, transport->threads[0].moments, plan->room.moments * sizeof *moments);
    for (size_t thread = 1; thread < plan->threads; thread++)
      add_into(moments, transport->threads[thread].moments, plan->room.moments);
  }
  double *incident = transport->threads[0].incident;
  for (size_t thread = 1; thread < plan->threads; thread++)
    add_into(incident, transport->threads[thread].incident, plan_wall_values(plan));
  for (size_t point = 0, i = 0; point < plan->space->wall_point_count; point++) {
    const double scale = plan->incident_scales ? plan->incident_scales[point] : 1.0;
    for (size_t gas = 0; gas < plan->width; gas++, i++) {
      incident[i] *= scale;
      pass->new_coupling[i] =
          (pass->emission ? pass->emission[gas] : 0.0) * transport->wall_emission[i] +
          transport->wall_reflectivity[point] * incident[i] * M_1_PI;
    }
  }
}

const double *
transport_incident(const struct transport *transport)
{
  return transport->threads[0].incident;
}

void
transport_absorb_residual(struct transport *transport, const double *residual)
{
  const struct transport_plan *plan = transport->plan;
  for (size_t i = 0; plan->wall_moments && i < plan->space->wall_point_count * plan->width; i++)
    transport->threads[0].incident[i] += M_PI * plan->wall_moments[i / plan->width] * residual[i];
}

bool
transport_is_stuck(const struct transport *transport)
{
  bool stuck = false;
  for (size_t thread = 0; thread < transport->plan->threads; thread++)
    stuck |= transport->threads[thread].stuck;
  return stuck;
}

void
transport_gather_tallies(struct transport *total, const struct transport *part)
{
  for (size_t thread = part == total; thread < part->plan->threads; thread++)
    add_into(total->threads[0].tallies, part->threads[thread].tallies, part->plan->room.tallies);
}

void
transport_finish_tallies(struct transport *transport, double *const fields[TALLY_SIZE])
{
  const struct space *space = transport->plan->space;
  transport->plan->type->sum_at_vertices(transport, fields);
  for (size_t vertex = 0; vertex < space->vertex_count; vertex++) {
    const double per_volume = 1.0 / space->volume[vertex];
    for (size_t i = 0; i < TALLY_FLUX + space->shape->axes; i++)
      fields[i][vertex] *= per_volume;
  }
}
