#include "dtm/courier.h"

#include <string.h>

#include "domain/cell_blur.h"
#include "solve/pack.h"

/* Lumping diffuses by itself. It is halved where a cell's diagonal has this optical thickness, and
 * so adds less than 1 % to the diffusion of radiation. */
#define HALF_LUMPED 0.2

static const struct pack_loader *const loaders[SIMD_COUNT] = {BY_WIDTH(pack_loader)};
static const struct transfer_kernels *const kernels[SIMD_COUNT] = {BY_WIDTH(transfer_kernels)};

static bool
create_tallies(struct arena *arena, struct courier *courier, molrad_error *error)
{
  const struct dtm_plan *plan = courier->plan;
  const size_t vertices = plan->space->vertex_count;
  struct tallies *tallies = arena_alloc(arena, plan->threads, sizeof *tallies, error);
  for (struct tallies *own = tallies; tallies && own < tallies + plan->threads; own++)
    if (!(own->loss = arena_alloc(arena, vertices * plan->width, sizeof(double), error)) ||
        !(own->excess = arena_alloc(arena, vertices * plan->width, sizeof(double), error)) ||
        !(own->heading = arena_alloc(arena, vertices * HEADING_SIZE, sizeof(double), error)) ||
        !(own->scratch = arena_alloc(arena, plan->paths.longest, sizeof *own->scratch, error)))
      return false;
  courier->transfer = (struct transfer){.paths = &plan->paths,
                                        .parts = plan->threads,
                                        .tallies = tallies,
                                        .attenuate = kernels[plan->options->simd]->attenuate,
                                        .extinction = courier->extinction,
                                        .lumping = courier->lumping,
                                        .leaving = courier->leaving,
                                        .arriving = courier->arriving};
  return tallies != NULL;
}

bool
courier_create(struct arena *arena, const struct dtm_plan *plan, struct courier *courier,
               molrad_error *error)
{
  const struct space *space = plan->space;
  const size_t vertices = space->vertex_count;
  const size_t stations = plan->paths.station_count;
  const size_t unknowns = stations + (plan->scatters ? vertices : 0);
  *courier = (struct courier){
      plan, .form = {plan->options->simd, unknowns * plan->width, plan->width, plan->threads}};
  const struct {
    double **values;
    size_t count;
  } arrays[] = {{&courier->absorption, vertices},
                {&courier->blackbody, vertices},
                {&courier->around, vertices},
                {&courier->albedo, vertices},
                {&courier->extinction, space->cell_count},
                {&courier->lumping, space->cell_count},
                {&courier->at_points, space->wall_point_count},
                {&courier->emitted, stations},
                {&courier->leaving, stations},
                {&courier->arriving, stations}};
  for (size_t i = 0; i < COUNT_OF(arrays); i++)
    if (!(*arrays[i].values =
              arena_alloc(arena, arrays[i].count * plan->width, sizeof(double), error)))
      return false;
  return (courier->work = arena_alloc(arena, more(vertices, space->wall_point_count),
                                      4 * sizeof(double), error)) &&
         (courier->unknowns = vectors_alloc(arena, &courier->form, error)) &&
         radiation_create(arena, plan->enclosure, &courier->sums, error) &&
         create_tallies(arena, courier, error);
}

static double
scattering_at(const struct dtm_plan *plan, size_t vertex)
{
  return medium_state(&plan->enclosure->medium, vertex)->of[QUANTITY_SCATTERING];
}

static void
load_cells(struct courier *courier)
{
  const struct dtm_plan *plan = courier->plan;
  const struct terrain *terrain = &plan->paths.terrain;
  const size_t width = plan->width;
  for (size_t cell = 0; cell < plan->space->cell_count; cell++) {
    const uint32_t *corners = terrain->corners + cell * terrain->corner_room;
    const size_t count = terrain_corner_count(terrain, cell);
    double sums[MOST_LANES] = {0};
    double scattering = 0.0;
    for (size_t i = 0; i < count; i++) {
      add_into(sums, courier->absorption + corners[i] * width, width);
      scattering += plan->scatters ? scattering_at(plan, corners[i]) : 0.0;
    }
    for (size_t gas = 0; gas < width; gas++) {
      const double extinction = (sums[gas] + scattering) / (double)count;
      const double ratio = extinction * plan->diagonals[cell] * (1.0 / HALF_LUMPED);
      courier->extinction[cell * width + gas] = extinction;
      courier->lumping[cell * width + gas] = 1.0 / (1.0 + ratio * ratio);
    }
  }
}

static void
load_surroundings(struct courier *courier)
{
  const struct dtm_plan *plan = courier->plan;
  const size_t count = plan->space->vertex_count;
  double *scattering = courier->work;
  double *absorption = scattering + count;
  for (size_t vertex = 0; vertex < count; vertex++)
    scattering[vertex] = scattering_at(plan, vertex);
  blur_over_cells(plan->space, scattering, absorption + count);
  for (size_t gas = 0; gas < plan->width; gas++) {
    for (size_t vertex = 0; vertex < count; vertex++)
      absorption[vertex] = courier->absorption[vertex * plan->width + gas];
    blur_over_cells(plan->space, absorption, absorption + count);
    for (size_t vertex = 0, i = gas; vertex < count; vertex++, i += plan->width) {
      courier->around[i] = absorption[vertex] + scattering[vertex];
      courier->albedo[i] = scattering[vertex] > 0.0 ? scattering[vertex] / courier->around[i] : 0.0;
    }
  }
}

void
courier_load(struct courier *courier, const struct gas_pack *pack)
{
  const struct dtm_plan *plan = courier->plan;
  const size_t width = plan->width;
  courier->floor = loaders[pack->simd]->load(
      pack, &plan->enclosure->medium,
      &(struct pack_fields){plan->space, plan->width, plan->threads, courier->absorption,
                            courier->blackbody, courier->at_points, courier->sums.emission});
  load_cells(courier);
  if (plan->scatters || plan->donors)
    load_surroundings(courier);
  memset(courier->emitted, 0, plan->paths.station_count * width * sizeof(double));
  for (size_t i = 0; i < plan->paths.station_count; i++) {
    const struct station *station = &plan->paths.stations[i];
    for (size_t p = station->first_point; p < station->first_point + station->point_count; p++)
      for (size_t gas = 0; gas < width; gas++)
        courier->emitted[i * width + gas] +=
            plan->point_shares[p] * courier->at_points[p * width + gas];
  }
  courier->passes = 0;
}

/* Equation 19 of Coelho and Carvalho (1997), for one gas. */
static void
correct_globally(struct courier *courier, size_t gas, const double *radiosities,
                 const double *about)
{
  const struct paths *paths = &courier->plan->paths;
  const size_t width = courier->plan->width;
  double sent = 0.0, carried = 0.0, sent_about = 0.0, carried_about = 0.0;
  for (size_t s = 0, i = gas; s < paths->station_count; s++, i += width) {
    sent += paths->stations[s].area * radiosities[i];
    carried += paths->stations[s].reach * radiosities[i];
    sent_about += paths->stations[s].area * about[i];
    carried_about += paths->stations[s].reach * about[i];
  }
  const double factor = carried_about > 0.0 ? sent_about / carried_about : 1.0;
  const double change = carried_about > 0.0 ? (sent - factor * carried) / carried_about : 0.0;
  for (size_t s = 0, i = gas; s < paths->station_count; s++, i += width)
    courier->leaving[i] = factor * radiosities[i] + change * about[i];
}

void
courier_correct(struct courier *courier, const double *radiosities, const double *about)
{
  const struct dtm_plan *plan = courier->plan;
  const enum correction correction = plan->options->correction;
  for (size_t gas = 0; correction == CORRECTION_GLOBAL && gas < plan->width; gas++)
    correct_globally(courier, gas, radiosities, about);
  for (size_t s = 0; correction != CORRECTION_GLOBAL && s < plan->paths.station_count; s++) {
    const struct station *station = &plan->paths.stations[s];
    const double factor = /* their equation 21 */
        correction == CORRECTION_LOCAL && station->area > 0.0 ? station->area / station->reach
                                                              : 1.0;
    for (size_t i = s * plan->width; i < (s + 1) * plan->width; i++)
      courier->leaving[i] = factor * radiosities[i];
  }
}

static void
divide_by_exposure(const struct dtm_plan *plan, double *values, size_t size)
{
  for (size_t vertex = 0; vertex < plan->space->vertex_count; vertex++) {
    const double exposure = plan->paths.exposures[vertex].sum;
    const double scale = exposure > 0.0 ? 1.0 / exposure : 0.0;
    for (size_t i = vertex * size; i < (vertex + 1) * size; i++)
      values[i] *= scale;
  }
}

/* A vertex that rays all but miss takes its donor's mean intensity. */
static void
lend_means(struct courier *courier, const double *source)
{
  const struct dtm_plan *plan = courier->plan;
  const struct tallies *means = courier->transfer.tallies;
  const double *around = courier->around;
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
sum_tallies(struct courier *courier)
{
  const struct dtm_plan *plan = courier->plan;
  const size_t vertices = plan->space->vertex_count;
  const struct tallies *first = courier->transfer.tallies;
  for (const struct tallies *other = first + 1; other < first + plan->threads; other++) {
    add_into(first->loss, other->loss, vertices * plan->width);
    if (courier->transfer.kind == TRANSFER_TALLY) {
      add_into(first->excess, other->excess, vertices * plan->width);
      add_into(first->heading, other->heading, vertices * HEADING_SIZE);
    }
  }
  struct by_gas gained = {0};
  for (size_t vertex = 0; vertex < vertices; vertex++)
    add_into(gained.of, first->loss + vertex * plan->width, plan->width);
  return gained;
}

void
courier_transfer(struct courier *courier, enum transfer_kind kind, const double *source)
{
  const struct dtm_plan *plan = courier->plan;
  const struct tallies *first = courier->transfer.tallies;
  courier->transfer.kind = kind;
  courier->transfer.source = source;
  courier->transfer.progress = plan->options->progress;
  in_parallel(plan->threads, kernels[plan->simd]->run, &courier->transfer);
  courier->passes++;
  if (kind != TRANSFER_DEPOSIT && kind != TRANSFER_TALLY)
    return;
  courier->gained = sum_tallies(courier);
  divide_by_exposure(plan, first->loss, plan->width);
  if (kind == TRANSFER_TALLY) {
    divide_by_exposure(plan, first->excess, plan->width);
    divide_by_exposure(plan, first->heading, HEADING_SIZE);
  }
  if (plan->donors)
    lend_means(courier, source);
}
