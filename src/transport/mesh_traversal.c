/* Takes directions through a mesh, one at a time, from wall to wall. */
#include "transport/flight.h"

enum { SITES_BETWEEN_REPORTS = 1 << 16, MOST_ROUNDS = 2000 };

#define KNOT_TOLERANCE 1e-14

struct tour {
  const struct transport *transport;
  const struct transport_plan *plan;
  const struct pass *pass;
  struct transport_thread *thread;
  size_t direction;
  struct flight flight;
};

static void
commit_pack(struct transport *transport)
{
  const struct sites *sites = &transport->plan->mesh->sites;
  const lanes *absorption = (const lanes *)transport->absorption;
  const lanes *source = (const lanes *)transport->source;
  lanes *pack = (lanes *)transport->pack;
  for (size_t i = 0; !sites->shares && i < transport->plan->space->vertex_count; i++) {
    pack[2 * i] = absorption[sites->vertices[i]];
    pack[2 * i + 1] = source[sites->vertices[i]];
  }
  for (size_t site = 0; sites->shares && site < sites->count; site++) {
    lanes means[2] = {0};
    for (size_t i = site * sites->corner_room; i < (site + 1) * sites->corner_room; i++) {
      const size_t vertex = sites->vertices[sites->corners[i]];
      means[0] += sites->shares[i] * absorption[vertex];
      means[1] += sites->shares[i] * source[vertex];
    }
    pack[2 * site] = means[0] * sites->measures[site].volume;
    pack[2 * site + 1] = means[1];
  }
}

static void
enter_from_walls(const struct tour *tour)
{
  const struct sites *sites = &tour->flight.sites;
  const lanes *leaving = (const lanes *)tour->pass->coupling;
  for (size_t i = 0; i < sites->wall_link_count; i++)
    tour->flight.leaving.values[sites->wall_links[i].ghost] =
        leaving ? leaving[sites->wall_links[i].point] : lanes_fill(0.0);
}

static void
enter_from_mirror(const struct tour *tour, const struct mirror *mirror)
{
  const lanes *stored = (const lanes *)(tour->pass->coupling + plan_wall_values(tour->plan));
  const size_t *range = &mirror->first_reflection[tour->direction];
  for (size_t i = 0; i < mirror->link_count; i++) {
    lanes sum = lanes_fill(0.0);
    for (const struct reflection *r = mirror->reflections + range[0];
         r < mirror->reflections + range[1]; r++)
      sum += r->share * stored[mirror->stored[r->from] + i];
    tour->flight.leaving.values[mirror->links[i]->ghost] = sum;
  }
}

/* Leaves the power that reaches each wall point in `incident`. */
static void
leave(const struct tour *tour, const lanes *values)
{
  const struct mesh_plan *mesh = tour->plan->mesh;
  const struct direction direction = tour->flight.direction;
  lanes *incident = (lanes *)tour->thread->incident;
  for (size_t i = 0; i < mesh->sites.wall_link_count; i++) {
    const struct wall_link *link = &mesh->sites.wall_links[i];
    const double flow = direction_dot(&direction, link->area);
    if (flow > 0.0)
      incident[link->point] += direction.weight * flow * values[link->inside];
  }
  lanes *stored = (lanes *)(tour->pass->new_coupling + plan_wall_values(tour->plan));
  for (const struct mirror *mirror = mesh->mirrors.list;
       mirror < mesh->mirrors.list + mesh->mirrors.count; mirror++)
    for (size_t i = 0; mirror->stored[tour->direction] != NOT_STORED && i < mirror->link_count; i++)
      stored[mirror->stored[tour->direction] + i] = values[mirror->links[i]->inside];
}

/* Places `first` to `end` of the order, counted along the flow. */
static void
aim(struct tour *tour, size_t first, size_t end)
{
  const struct sweep_order *order = &tour->plan->mesh->orders[tour->direction];
  tour->flight.order =
      order->sites + (order->backwards ? tour->flight.sites.count - 1 - first : first);
  tour->flight.step = order->backwards ? -1 : 1;
  tour->flight.count = end - first;
}

static void
cross(struct tour *tour, size_t first, size_t end)
{
  for (; first < end; first += SITES_BETWEEN_REPORTS) {
    aim(tour, first, fewer(end, first + SITES_BETWEEN_REPORTS));
    tour->plan->scheme->flight[tour->plan->simd]->run(&tour->flight);
    (void)progress_advance(tour->plan->progress, tour->flight.count);
  }
}

/* Goes round a knot until its intensities stand still. As no ray returns, little does each time. */
static void
untie(struct tour *tour, size_t first, size_t end)
{
  aim(tour, first, end);
  struct flight flight = tour->flight;
  const size_t size = flight.sites.size;
  lanes *before = flight.leaving.values + flight.sites.count_with_ghosts * size;
  flight.rehearsal = true;
  flight.kind = flight.kind == PASS_TALLY ? PASS_SWEEP : flight.kind;
  for (size_t i = 0; i < flight.count * size; i++)
    before[i] = flight.leaving.values[flight_site(&flight, i / size) * size + i % size] =
        lanes_fill(0.0);
  for (size_t round = 0; round < MOST_ROUNDS; round++) {
    tour->plan->scheme->flight[tour->plan->simd]->run(&flight);
    lanes change = lanes_fill(0.0);
    lanes total = lanes_fill(0.0);
    for (size_t place = 0, i = 0; place < flight.count; place++)
      for (size_t corner = 0; corner < size; corner++, i++) {
        const lanes now = flight.leaving.values[flight_site(&flight, place) * size + corner];
        change += lanes_abs(now - before[i]);
        total += lanes_abs(before[i] = now);
      }
    const double allowed =
        KNOT_TOLERANCE * (double)(1 + round * round); /* rounding may be larger */
    if (lanes_sum(lanes_if_less(allowed * total, change, lanes_fill(1.0), lanes_fill(0.0))) == 0.0)
      return;
  }
  tour->thread->stuck = true;
}

static void
sweep(struct tour *tour)
{
  const struct sweep_order *order = &tour->plan->mesh->orders[tour->direction];
  const size_t count = tour->flight.sites.count;
  size_t done = 0;
  for (size_t i = 0; tour->pass->kind != PASS_APPLY && i < order->knot_count; i++) {
    const struct knot *knot = &order->knots[order->backwards ? order->knot_count - 1 - i : i];
    const size_t first = order->backwards ? count - knot->first - knot->count : knot->first;
    cross(tour, done, first);
    untie(tour, first, first + knot->count);
    done = first;
  }
  cross(tour, done, count);
}

static void
list_harmonics(const struct tour *tour, double *values)
{
  const struct harmonics *harmonics = &tour->plan->scattering->harmonics;
  for (size_t i = 0; i < harmonics->count; i++)
    values[i] = harmonic_at(harmonics, i, tour->flight.direction.cosine);
}

static const lanes *
scatter_into_direction(const struct tour *tour)
{
  const struct scattering_plan *scattering = tour->plan->scattering;
  const struct sites *sites = &tour->flight.sites;
  const lanes *sources = (const lanes *)tour->transport->scattered;
  if (scattering->harmonics.count == 1)
    return sources;
  double harmonics[MOST_HARMONICS];
  list_harmonics(tour, harmonics);
  lanes *scattered = (lanes *)tour->thread->scattered;
  for (size_t site = 0; site < sites->count; site++, sources += scattering->moment_count) {
    lanes sum = lanes_fill(0.0);
    for (size_t i = 1; i < scattering->harmonics.count; i++)
      sum += harmonics[i] * sources[sites->size - 1 + i];
    for (size_t corner = 0; corner < sites->size; corner++)
      scattered[site * sites->size + corner] = sources[corner] + sum;
  }
  return scattered;
}

static void
gather_moments(const struct tour *tour, const lanes *values)
{
  const struct scattering_plan *scattering = tour->plan->scattering;
  const struct sites *sites = &tour->flight.sites;
  const double weight = 0.25 * M_1_PI * tour->flight.direction.weight;
  double harmonics[MOST_HARMONICS];
  list_harmonics(tour, harmonics);
  lanes *moments = (lanes *)tour->thread->moments;
  for (size_t site = 0; site < sites->count; site++, moments += scattering->moment_count) {
    lanes sum = lanes_fill(0.0);
    double volume = 0.0;
    for (size_t corner = 0; corner < sites->size; corner++, values++) {
      const double share = sites->rings ? sites->rings[site].volume[corner] : 1.0;
      moments[corner] += weight * *values;
      sum += share * *values;
      volume += share;
    }
    for (size_t i = 1; i < scattering->harmonics.count; i++)
      moments[sites->size - 1 + i] += weight * harmonics[i] / volume * sum;
  }
}

/* `first` is their place among all intensities. */
static void
point_at(const struct tour *tour, size_t first, struct intensities *kept)
{
  const struct pass *pass = tour->pass;
  kept->in = pass->in ? (const lanes *)pass->in + first : NULL;
  kept->out = pass->out ? (lanes *)pass->out + first : NULL;
  if (pass->kind == PASS_APPLY && kept->in)
    memcpy(kept->values, kept->in,
           tour->flight.sites.count * tour->flight.sites.size * sizeof(lanes));
}

static const lanes *
result_of(const struct tour *tour, const struct intensities *kept)
{
  return tour->pass->kind == PASS_REFLECT && kept->in ? kept->in : kept->values;
}

static void
run_direction(struct tour *tour)
{
  const struct pass *pass = tour->pass;
  const struct mesh_plan *mesh = tour->plan->mesh;
  const struct direction *direction = &mesh->directions.list[tour->direction];
  const size_t count = mesh->sites.count * mesh->sites.size;
  struct flight *flight = &tour->flight;
  flight->direction = *direction;
  point_at(tour, tour->direction * count, &flight->leaving);
  if (mesh->keeps_means)
    point_at(tour, (mesh->directions.count + tour->direction) * count, &flight->means);
  if (pass->kind != PASS_REFLECT) {
    if (mesh->sites.axisymmetric && direction->weight == 0.0)
      memset(flight->edges, 0, count * sizeof(lanes));
    if (tour->plan->scattering)
      flight->scattered = scatter_into_direction(tour);
    for (size_t i = 0; pass->coupling && i < mesh->mirrors.count; i++)
      enter_from_mirror(tour, &mesh->mirrors.list[i]);
    sweep(tour);
  }
  if (pass->new_coupling)
    leave(tour, result_of(tour, &flight->leaving));
  if (pass->new_coupling && tour->plan->scattering)
    gather_moments(tour, result_of(tour, mesh->keeps_means ? &flight->means : &flight->leaving));
}

static void
run_share(const struct transport *transport, const struct pass *pass, size_t index)
{
  const struct transport_plan *plan = transport->plan;
  const struct directions *directions = &plan->mesh->directions;
  struct transport_thread *thread = &transport->threads[index];
  struct tour tour = {
      transport, plan, pass, thread,
      .flight = {.sites = plan->mesh->sites,
                 .kind = pass->kind,
                 .pack = (const lanes *)transport->pack,
                 .emission = pass->emission ? lanes_load(pass->emission) : lanes_fill(0.0),
                 .strengths = transport->strengths,
                 .strength_count = plan->scattering_degree + 1,
                 .leaving.values = (lanes *)thread->site,
                 .means.values = (lanes *)thread->means,
                 .edges = (lanes *)thread->edges,
                 .tallies = thread->tallies,
                 .rate = plan->mesh->rate,
                 .shift = pass->shift,
                 .gain = pass->gain}};
  /* Faces that a direction grazes let in a rounding error of what was there, and the last pass may
   * have been on a far larger scale. */
  memset(thread->site, 0, plan->site_count * plan->site_size * sizeof(lanes));
  enter_from_walls(&tour);
  for (; tour.direction < directions->count && progress_advance(plan->progress, 0);
       tour.direction++)
    if (directions->list[tour.direction].chain % plan->threads == index)
      run_direction(&tour);
}

const struct mesh_traversal WIDE(mesh_traversal) = {commit_pack, run_share};
