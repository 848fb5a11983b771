#include "rte/dtm/worker.h"

#include <string.h>

#include "field/cell_blur.h"
#include "rte/gas_pack.h"

/* Lumping diffuses by itself. It is halved where a cell's diagonal has this optical thickness, and
 * so adds less than 1 % to the diffusion of radiation. */
#define HALF_LUMPED 0.2

static const struct pack_loader *const loaders[SIMD_COUNT] = {BY_WIDTH(pack_loader)};
static const struct transfer_kernels *const kernels[SIMD_COUNT] = {BY_WIDTH(transfer_kernels)};

static bool
create_tallies(struct arena *arena, struct dtm_worker *worker, molrad_error *error)
{
  const struct dtm_plan *plan = worker->plan;
  const size_t vertices = plan->space->vertex_count;
  struct tallies *tallies = arena_alloc(arena, plan->threads, sizeof *tallies, error);
  for (struct tallies *own = tallies; tallies && own < tallies + plan->threads; own++)
    if (!(own->loss = arena_alloc(arena, vertices * plan->width, sizeof(double), error)) ||
        !(own->excess = arena_alloc(arena, vertices * plan->width, sizeof(double), error)) ||
        !(own->directed_excess =
              arena_alloc(arena, vertices * DIRECTION_STRIDE, sizeof(double), error)) ||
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
  const size_t vertices = space->vertex_count;
  const size_t faces = plan->paths.face_count;
  const size_t unknowns = faces + (plan->scatters ? vertices : 0);
  *worker = (struct dtm_worker){
      plan, .form = {plan->options->simd, unknowns * plan->width, plan->width, plan->threads}};
  const struct {
    double **values;
    size_t count;
  } arrays[] = {{&worker->absorption, vertices},
                {&worker->blackbody, vertices},
                {&worker->around, vertices},
                {&worker->albedo, vertices},
                {&worker->extinction, space->cell_count},
                {&worker->lumping, space->cell_count},
                {&worker->at_points, space->wall_point_count},
                {&worker->emitted, faces},
                {&worker->leaving, faces},
                {&worker->arriving, faces}};
  for (size_t i = 0; i < COUNT_OF(arrays); i++)
    if (!(*arrays[i].values =
              arena_alloc(arena, arrays[i].count * plan->width, sizeof(double), error)))
      return false;
  return (worker->work = arena_alloc(arena, size_max(vertices, space->wall_point_count),
                                     4 * sizeof(double), error)) &&
         (worker->unknowns = vectors_alloc(arena, &worker->form, error)) &&
         radiation_create(arena, plan->enclosure, &worker->sums, error) &&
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
  const size_t width = plan->width;
  for (size_t cell = 0; cell < plan->space->cell_count; cell++) {
    const uint32_t *corners = geometry->corners + cell * geometry->corner_stride;
    const size_t count = tracker_corner_count(geometry, cell);
    double sums[MAX_LANES] = {0};
    double scattering = 0.0;
    for (size_t i = 0; i < count; i++) {
      add_into(sums, worker->absorption + corners[i] * width, width);
      scattering += plan->scatters ? scattering_at(plan, corners[i]) : 0.0;
    }
    for (size_t gas = 0; gas < width; gas++) {
      const double extinction = (sums[gas] + scattering) / (double)count;
      const double ratio = extinction * plan->diagonals[cell] * (1.0 / HALF_LUMPED);
      worker->extinction[cell * width + gas] = extinction;
      worker->lumping[cell * width + gas] = 1.0 / (1.0 + ratio * ratio);
    }
  }
}

static void
load_surroundings(struct dtm_worker *worker)
{
  const struct dtm_plan *plan = worker->plan;
  const size_t count = plan->space->vertex_count;
  double *scattering = worker->work;
  double *absorption = scattering + count;
  for (size_t vertex = 0; vertex < count; vertex++)
    scattering[vertex] = scattering_at(plan, vertex);
  blur_over_cells(plan->space, scattering, absorption + count);
  for (size_t gas = 0; gas < plan->width; gas++) {
    for (size_t vertex = 0; vertex < count; vertex++)
      absorption[vertex] = worker->absorption[vertex * plan->width + gas];
    blur_over_cells(plan->space, absorption, absorption + count);
    for (size_t vertex = 0, i = gas; vertex < count; vertex++, i += plan->width) {
      worker->around[i] = absorption[vertex] + scattering[vertex];
      worker->albedo[i] = scattering[vertex] > 0.0 ? scattering[vertex] / worker->around[i] : 0.0;
    }
  }
}

void
worker_load(struct dtm_worker *worker, const struct gas_pack *pack)
{
  const struct dtm_plan *plan = worker->plan;
  const size_t width = plan->width;
  worker->floor = loaders[pack->simd]->load(
      pack, &plan->enclosure->medium,
      &(struct pack_fields){plan->space, plan->width, plan->threads, worker->absorption,
                            worker->blackbody, worker->at_points, worker->sums.emission});
  load_cells(worker);
  if (plan->scatters || plan->donors)
    load_surroundings(worker);
  memset(worker->emitted, 0, plan->paths.face_count * width * sizeof(double));
  for (size_t i = 0; i < plan->paths.face_count; i++) {
    const struct dtm_face *face = &plan->paths.faces[i];
    for (size_t p = face->first_point; p < face->first_point + face->point_count; p++)
      for (size_t gas = 0; gas < width; gas++)
        worker->emitted[i * width + gas] +=
            plan->point_shares[p] * worker->at_points[p * width + gas];
  }
  worker->passes = 0;
}

/* Equation 19 of Coelho and Carvalho (1997), for one gas. */
static void
correct_globally(struct dtm_worker *worker, size_t gas, const double *radiosities,
                 const double *about)
{
  const struct dtm_paths *paths = &worker->plan->paths;
  const size_t width = worker->plan->width;
  double sent = 0.0, carried = 0.0, sent_about = 0.0, carried_about = 0.0;
  for (size_t s = 0, i = gas; s < paths->face_count; s++, i += width) {
    sent += paths->faces[s].area * radiosities[i];
    carried += paths->faces[s].represented_area * radiosities[i];
    sent_about += paths->faces[s].area * about[i];
    carried_about += paths->faces[s].represented_area * about[i];
  }
  const double factor = carried_about > 0.0 ? sent_about / carried_about : 1.0;
  const double change = carried_about > 0.0 ? (sent - factor * carried) / carried_about : 0.0;
  for (size_t s = 0, i = gas; s < paths->face_count; s++, i += width)
    worker->leaving[i] = factor * radiosities[i] + change * about[i];
}

void
worker_correct(struct dtm_worker *worker, const double *radiosities, const double *about)
{
  const struct dtm_plan *plan = worker->plan;
  const enum correction correction = plan->options->correction;
  for (size_t gas = 0; correction == CORRECTION_GLOBAL && gas < plan->width; gas++)
    correct_globally(worker, gas, radiosities, about);
  for (size_t s = 0; correction != CORRECTION_GLOBAL && s < plan->paths.face_count; s++) {
    const struct dtm_face *face = &plan->paths.faces[s];
    const double factor = /* their equation 21 */
        correction == CORRECTION_LOCAL && face->area > 0.0 ? face->area / face->represented_area
                                                           : 1.0;
    for (size_t i = s * plan->width; i < (s + 1) * plan->width; i++)
      worker->leaving[i] = factor * radiosities[i];
  }
}

static void
divide_by_track_length(const struct dtm_plan *plan, double *values, size_t size)
{
  for (size_t vertex = 0; vertex < plan->space->vertex_count; vertex++) {
    const double track_length = plan->paths.track_lengths[vertex].sum;
    const double scale = track_length > 0.0 ? 1.0 / track_length : 0.0;
    for (size_t i = vertex * size; i < (vertex + 1) * size; i++)
      values[i] *= scale;
  }
}

/* A vertex that rays all but miss takes its donor's mean intensity. */
static void
lend_means(struct dtm_worker *worker, const double *source)
{
  const struct dtm_plan *plan = worker->plan;
  const struct tallies *means = worker->transfer.tallies;
  const double *around = worker->around;
  for (size_t vertex = 0; vertex < plan->space->vertex_count; vertex++)
    for (size_t gas = 0; plan->donors[vertex] != vertex && gas < plan->width; gas++) {
      const size_t own = vertex * plan->width + gas;
      const size_t lent = plan->donors[vertex] * plan->width + gas;
      const double rise = source[own] - source[lent];
      means->loss[own] =
          around[own] * (rise + (around[lent] > 0.0 ? means->loss[lent] / around[lent] : 0.0));
    }
}

/* W, of each gas: what the rays have gained, which is what the gas must lose. */
static struct by_gas
sum_tallies(struct dtm_worker *worker)
{
  const struct dtm_plan *plan = worker->plan;
  const size_t vertices = plan->space->vertex_count;
  const struct tallies *first = worker->transfer.tallies;
  for (const struct tallies *other = first + 1; other < first + plan->threads; other++) {
    add_into(first->loss, other->loss, vertices * plan->width);
    if (worker->transfer.kind == TRANSFER_TALLY) {
      add_into(first->excess, other->excess, vertices * plan->width);
      add_into(first->directed_excess, other->directed_excess, vertices * DIRECTION_STRIDE);
    }
  }
  struct by_gas gained = {0};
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
  worker->passes++;
  if (kind != TRANSFER_DEPOSIT && kind != TRANSFER_TALLY)
    return;
  worker->gained = sum_tallies(worker);
  divide_by_track_length(plan, first->loss, plan->width);
  if (kind == TRANSFER_TALLY) {
    divide_by_track_length(plan, first->excess, plan->width);
    divide_by_track_length(plan, first->directed_excess, DIRECTION_STRIDE);
  }
  if (plan->donors)
    lend_means(worker, source);
}
