#include "rte/dtm/worker.h"

#include <string.h>

#include "field/cell_average.h"
#include "rte/gas_pack.h"

/* Mass lumping adds numerical diffusion. It is halved where a cell's diagonal has this optical
 * thickness, and so adds less than 1 % to the diffusion of radiation. */
#define HALF_LUMPED 0.2

static const struct transfer_kernels *const kernels[SIMD_COUNT] = {BY_WIDTH(transfer_kernels)};

static bool
create_tallies(struct arena *arena, struct dtm_worker *worker, molrad_error *error)
{
  const struct dtm_plan *plan = worker->plan;
  const size_t vertices = plan->space->geometry->vertex_count;
  struct tallies *tallies = arena_alloc(arena, plan->threads, sizeof *tallies, error);
  for (struct tallies *own = tallies; tallies && own < tallies + plan->threads; own++)
    if (!(own->loss = arena_reserve(arena, vertices * plan->width, sizeof(double), error)) ||
        !(own->excess = arena_reserve(arena, vertices * plan->width, sizeof(double), error)) ||
        !(own->directed_excess =
              arena_reserve(arena, vertices * DIRECTION_STRIDE, sizeof(double), error)) ||
        !(own->scratch =
              arena_alloc(arena, plan->paths.max_point_count, sizeof *own->scratch, error)))
      return false;
  worker->transfer = (struct transfer){.paths = &plan->paths,
                                       .parts = plan->threads,
                                       .tallies = tallies,
                                       .attenuate = kernels[plan->options->simd]->attenuate,
                                       .extinction = worker->extinction,
                                       .lumping = worker->lumping,
                                       .leaving = worker->leaving,
                                       .arriving = worker->arriving};
  return tallies != NULL;
}

bool
worker_create(struct arena *arena, const struct dtm_plan *plan, struct dtm_worker *worker,
              molrad_error *error)
{
  const struct space *space = plan->space;
  const size_t vertices = space->geometry->vertex_count;
  const size_t faces = plan->paths.face_count;
  *worker = (struct dtm_worker){.plan = plan};
  const struct {
    double **values;
    size_t count;
  } arrays[] = {{&worker->absorption, vertices},
                {&worker->blackbody, vertices},
                {&worker->vertex_extinction, vertices},
                {&worker->albedo, vertices},
                {&worker->extinction, space->geometry->cell_count},
                {&worker->lumping, space->geometry->cell_count},
                {&worker->at_points, space->wall_point_count},
                {&worker->emitted, faces},
                {&worker->leaving, faces},
                {&worker->radiosities, faces},
                {&worker->from_gas, faces},
                {&worker->zeros, plan->scatters ? 0 : vertices},
                {&worker->arriving, faces}};
  for (size_t i = 0; i < COUNT_OF(arrays); i++)
    if (!(*arrays[i].values =
              arena_reserve(arena, arrays[i].count * plan->width, sizeof(double), error)))
      return false;
  return (worker->work = arena_reserve(arena, size_max(vertices, space->wall_point_count),
                                       4 * sizeof(double), error)) &&
         create_tallies(arena, worker, error);
}

static double
scattering_at(const struct dtm_plan *plan, size_t vertex)
{
  return medium_state(&plan->enclosure->medium, vertex)->of[QUANTITY_SCATTERING];
}

static void
load_cells(struct dtm_worker *worker)
{
  const struct dtm_plan *plan = worker->plan;
  const struct tracker_geometry *geometry = &plan->paths.geometry;
  const struct medium *of_cells = plan->enclosure->medium.of_cells;
  const size_t width = plan->width;
  for (size_t cell = 0; cell < plan->space->geometry->cell_count; cell++) {
    const uint32_t *corners = geometry->corners + geometry->first_corner[cell];
    const size_t count = tracker_corner_count(geometry, cell);
    double sums[MAX_LANES] = {0};
    double scattering = 0.0;
    for (size_t i = 0; i < count; i++) {
      add_into(sums, worker->absorption + corners[i] * width, width);
      scattering += plan->scatters ? scattering_at(plan, corners[i]) : 0.0;
    }
    for (size_t gas = 0; gas < width; gas++) {
      const double extinction = of_cells ? worker->extinction[cell * width + gas] +
                                               of_cells->states[cell].of[QUANTITY_SCATTERING]
                                         : (sums[gas] + scattering) / (double)count;
      const double ratio = extinction * plan->diagonals[cell] * (1.0 / HALF_LUMPED);
      worker->extinction[cell * width + gas] = extinction;
      worker->lumping[cell * width + gas] = 1.0 / (1.0 + ratio * ratio);
    }
  }
}

static void
load_vertex_means(struct dtm_worker *worker)
{
  const struct dtm_plan *plan = worker->plan;
  const size_t count = plan->space->geometry->vertex_count;
  double *scattering = worker->work;
  double *absorption = scattering + count;
  for (size_t vertex = 0; vertex < count; vertex++)
    scattering[vertex] = scattering_at(plan, vertex);
  const bool are_means = plan->enclosure->medium.of_cells != NULL;
  if (!are_means)
    average_over_cells(plan->space->geometry, scattering, absorption + count);
  for (size_t gas = 0; gas < plan->width; gas++) {
    for (size_t vertex = 0; vertex < count; vertex++)
      absorption[vertex] = worker->absorption[vertex * plan->width + gas];
    if (!are_means)
      average_over_cells(plan->space->geometry, absorption, absorption + count);
    for (size_t vertex = 0, i = gas; vertex < count; vertex++, i += plan->width) {
      worker->vertex_extinction[i] = absorption[vertex] + scattering[vertex];
      worker->albedo[i] =
          scattering[vertex] > 0.0 ? scattering[vertex] / worker->vertex_extinction[i] : 0.0;
    }
  }
}

void
worker_load(struct dtm_worker *worker, const struct gas_pack *pack, double *emission)
{
  const struct dtm_plan *plan = worker->plan;
  const size_t width = plan->width;
  struct pack_fields fields = {plan->space,       width,
                               plan->threads,     worker->absorption,
                               worker->blackbody, .wall_emission = worker->at_points};
  fields.emission = emission;
  fields.cell_absorption = worker->extinction;
  worker->min_blackbody = gas_pack_load(pack, &plan->enclosure->medium, &fields);
  load_cells(worker);
  if (plan->scatters || plan->donors)
    load_vertex_means(worker);
  memset(worker->emitted, 0, plan->paths.face_count * width * sizeof(double));
  for (size_t i = 0; i < plan->paths.face_count; i++) {
    const struct dtm_face *face = &plan->paths.faces[i];
    for (size_t p = face->first_point; p < face->first_point + face->point_count; p++)
      for (size_t gas = 0; gas < width; gas++)
        worker->emitted[i * width + gas] +=
            plan->point_shares[p] * worker->at_points[p * width + gas];
  }
}

static void
divide_by_track_length(const struct dtm_plan *plan, double *values, size_t size)
{
  for (size_t vertex = 0; vertex < plan->space->geometry->vertex_count; vertex++) {
    const double track_length = plan->paths.track_lengths[vertex].sum;
    const double scale = track_length > 0.0 ? 1.0 / track_length : 0.0;
    for (size_t i = vertex * size; i < (vertex + 1) * size; i++)
      values[i] *= scale;
  }
}

/* A vertex that almost no ray passes takes its donor's mean intensity. */
static void
copy_from_donors(struct dtm_worker *worker, const double *source)
{
  const struct dtm_plan *plan = worker->plan;
  const struct tallies *means = worker->transfer.tallies;
  const double *vertex_extinction = worker->vertex_extinction;
  for (size_t vertex = 0; vertex < plan->space->geometry->vertex_count; vertex++)
    for (size_t gas = 0; plan->donors[vertex] != vertex && gas < plan->width; gas++) {
      const size_t own = vertex * plan->width + gas;
      const size_t lent = plan->donors[vertex] * plan->width + gas;
      const double rise = source[own] - source[lent];
      means->loss[own] =
          vertex_extinction[own] *
          (rise +
           (vertex_extinction[lent] > 0.0 ? means->loss[lent] / vertex_extinction[lent] : 0.0));
    }
}

/* W, of each gas: what the rays have gained, which is what the gas must lose. */
static struct per_system
sum_tallies(struct dtm_worker *worker)
{
  const struct dtm_plan *plan = worker->plan;
  const size_t vertices = plan->space->geometry->vertex_count;
  const struct tallies *first = worker->transfer.tallies;
  for (const struct tallies *other = first + 1; other < first + plan->threads; other++) {
    add_into(first->loss, other->loss, vertices * plan->width);
    if (worker->transfer.kind == TRANSFER_TALLY) {
      add_into(first->excess, other->excess, vertices * plan->width);
      add_into(first->directed_excess, other->directed_excess, vertices * DIRECTION_STRIDE);
    }
  }
  struct per_system gained = {0};
  for (size_t vertex = 0; vertex < vertices; vertex++)
    add_into(gained.of, first->loss + vertex * plan->width, plan->width);
  return gained;
}

void
worker_transfer(struct dtm_worker *worker, enum transfer_kind kind, const double *source)
{
  const struct dtm_plan *plan = worker->plan;
  const struct tallies *first = worker->transfer.tallies;
  worker->transfer.kind = kind;
  worker->transfer.source = source;
  worker->transfer.progress = plan->options->progress;
  in_parallel(plan->threads, kernels[plan->simd]->run, &worker->transfer);
  if (kind != TRANSFER_GAS_LOSS && kind != TRANSFER_TALLY)
    return;
  worker->gained = sum_tallies(worker);
  divide_by_track_length(plan, first->loss, plan->width);
  if (kind == TRANSFER_TALLY) {
    divide_by_track_length(plan, first->excess, plan->width);
    divide_by_track_length(plan, first->directed_excess, DIRECTION_STRIDE);
  }
  if (plan->donors)
    copy_from_donors(worker, source);
}
