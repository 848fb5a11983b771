/* Takes directions through a mesh, from wall to wall. Those of an octant meet the sites in nearly
 * the same order, so a squad of them takes turns, and all but the first find the sites in the
 * cache.
 */
#include "rte/ordinates/mesh/kernel_scattering.h"

enum { SITES_IN_A_TURN = 1024, MAX_ROUNDS = 2000 };

#define KNOT_TOLERANCE 1e-14

/* One direction on its way. */
struct tour {
  const struct transport *transport;
  const struct transport_plan *plan;
  const struct pass *pass;
  struct transport_thread *thread;
  size_t direction;
  struct flight flight;
  size_t crossed, untied; /* places and knots of its order */
};

/* The vectors that one direction keeps, ghosts included. */
static size_t
kept_by_direction(const struct transport_plan *plan)
{
  return plan->mesh->sites.count_with_ghosts * plan->site_size * plan->width / LANES;
}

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
  const size_t depth = transport->plan->width / LANES;
  for (size_t site = 0; sites->shares && site < sites->count; site++)
    for (size_t k = 0; k < depth; k++, pack += 2) {
      lanes means[2] = {0};
      for (size_t i = site * sites->corner_stride; i < (site + 1) * sites->corner_stride; i++) {
        const size_t vertex = sites->vertices[sites->corners[i]];
        means[0] += sites->shares[i] * absorption[vertex * depth + k];
        means[1] += sites->shares[i] * source[vertex * depth + k];
      }
      pack[0] = means[0] * sites->measures[site].volume;
      pack[1] = means[1];
    }
}

static void
enter_from_walls(const struct tour *tour)
{
  const struct sites *sites = &tour->flight.sites;
  const lanes *leaving = (const lanes *)tour->pass->coupling;
  const size_t depth = tour->flight.depth;
  for (size_t i = 0; i < sites->wall_link_count; i++)
    for (size_t k = 0; k < depth; k++)
      tour->flight.leaving.values[sites->wall_links[i].ghost * depth + k] =
          leaving ? leaving[sites->wall_links[i].point * depth + k] : lanes_fill(0.0);
}

static void
enter_from_mirror(const struct tour *tour, const struct mirror *mirror)
{
  const lanes *stored = (const lanes *)(tour->pass->coupling + plan_wall_values(tour->plan));
  const size_t *range = &mirror->first_reflection[tour->direction];
  const size_t depth = tour->flight.depth;
  for (size_t i = 0; i < mirror->link_count; i++)
    for (size_t k = 0; k < depth; k++) {
      lanes sum = lanes_fill(0.0);
      for (const struct reflection *r = mirror->reflections + range[0];
           r < mirror->reflections + range[1]; r++)
        sum += r->share * stored[(mirror->stored[r->from] + i) * depth + k];
      tour->flight.leaving.values[mirror->links[i]->ghost * depth + k] = sum;
    }
}

/* Leaves the power that reaches each wall point in `incident`. */
static void
leave(const struct tour *tour, const lanes *values)
{
  const struct mesh_plan *mesh = tour->plan->mesh;
  const struct direction direction = tour->flight.direction;
  const size_t depth = tour->flight.depth;
  lanes *incident = (lanes *)tour->thread->incident;
  for (size_t i = 0; i < mesh->sites.wall_link_count; i++) {
    const struct wall_link *link = &mesh->sites.wall_links[i];
    const double flow = direction_dot(&direction, link->area);
    for (size_t k = 0; flow > 0.0 && k < depth; k++)
      incident[link->point * depth + k] +=
          direction.weight * flow * values[link->inside * depth + k];
  }
  lanes *stored = (lanes *)(tour->pass->new_coupling + plan_wall_values(tour->plan));
  for (const struct mirror *mirror = mesh->mirrors.list;
       mirror < mesh->mirrors.list + mesh->mirrors.count; mirror++)
    for (size_t i = 0; mirror->stored[tour->direction] != NOT_STORED && i < mirror->link_count; i++)
      for (size_t k = 0; k < depth; k++)
        stored[(mirror->stored[tour->direction] + i) * depth + k] =
            values[mirror->links[i]->inside * depth + k];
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
cross_until(struct tour *tour, size_t end)
{
  if (end == tour->crossed)
    return;
  aim(tour, tour->crossed, end);
  tour->plan->scheme->flight[tour->plan->simd]->run(&tour->flight);
  tour->crossed = end;
}

/* Goes round a knot until its intensities stand still. As no ray returns, little does each time. */
static void
untie(struct tour *tour, size_t first, size_t end)
{
  aim(tour, first, end);
  struct flight flight = tour->flight;
  const size_t size = flight.sites.size * flight.depth;
  lanes *before =
      (lanes *)tour->thread->site + tour->plan->mesh->squad_size * kept_by_direction(tour->plan);
  flight.rehearsal = true;
  flight.kind = flight.kind == PASS_TALLY ? PASS_SWEEP : flight.kind;
  for (size_t i = 0; i < flight.count * size; i++)
    before[i] = flight.leaving.values[flight_site(&flight, i / size) * size + i % size] =
        lanes_fill(0.0);
  for (size_t round = 0; round < MAX_ROUNDS; round++) {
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
sweep_until(struct tour *tour, size_t end)
{
  const struct sweep_order *order = &tour->plan->mesh->orders[tour->direction];
  for (; tour->pass->kind != PASS_APPLY && tour->untied < order->knot_count; tour->untied++) {
    const struct knot *knot =
        &order->knots[order->backwards ? order->knot_count - 1 - tour->untied : tour->untied];
    const size_t first =
        order->backwards ? tour->flight.sites.count - knot->first - knot->count : knot->first;
    if (first >= end)
      break;
    cross_until(tour, first);
    untie(tour, first, first + knot->count);
  }
  cross_until(tour, end);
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
           tour->flight.sites.count * tour->flight.sites.size * tour->flight.depth * sizeof(lanes));
}

static const lanes *
result_of(const struct tour *tour, const struct intensities *kept)
{
  return tour->pass->kind == PASS_REFLECT && kept->in ? kept->in : kept->values;
}

static void
set_out(struct tour *tour, size_t direction)
{
  const struct pass *pass = tour->pass;
  const struct mesh_plan *mesh = tour->plan->mesh;
  struct flight *flight = &tour->flight;
  const size_t count = mesh->sites.count * mesh->sites.size * flight->depth;
  tour->direction = direction;
  tour->crossed = tour->untied = 0;
  flight->direction = mesh->directions.list[direction];
  point_at(tour, direction * count, &flight->leaving);
  if (mesh->keeps_means)
    point_at(tour, (mesh->directions.count + direction) * count, &flight->means);
  if (pass->kind == PASS_REFLECT)
    return;
  if (mesh->sites.axisymmetric && flight->direction.weight == 0.0)
    memset(flight->edges, 0, count * sizeof(lanes));
  if (tour->plan->scattering)
    flight->scattered = scatter_into_direction(flight, tour->plan->scattering,
                                               (const lanes *)tour->transport->scattered,
                                               (lanes *)tour->thread->scattered);
  for (size_t i = 0; pass->coupling && i < mesh->mirrors.count; i++)
    enter_from_mirror(tour, &mesh->mirrors.list[i]);
}

static void
arrive(const struct tour *tour)
{
  const struct flight *flight = &tour->flight;
  leave(tour, result_of(tour, &flight->leaving));
  if (tour->plan->scattering)
    gather_moments(
        flight, tour->plan->scattering, (lanes *)tour->thread->moments,
        result_of(tour, tour->plan->mesh->keeps_means ? &flight->means : &flight->leaving));
}

static void
run_squad(struct tour *squad, size_t size)
{
  const size_t count = squad->flight.sites.count;
  for (size_t first = 0; squad->pass->kind != PASS_REFLECT && first < count;
       first += SITES_IN_A_TURN) {
    const size_t end = size_min(first + SITES_IN_A_TURN, count);
    for (size_t i = 0; i < size; i++)
      sweep_until(&squad[i], end);
    (void)progress_advance(squad->plan->progress, size * (end - first));
  }
  for (size_t i = 0; squad->pass->new_coupling && i < size; i++)
    arrive(&squad[i]);
}

static bool
same_octant(const struct direction *a, const struct direction *b)
{
  bool same = true;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    same &= (a->cosine[axis] < 0.0) == (b->cosine[axis] < 0.0);
  return same;
}

static void
prepare_tour(const struct transport *transport, const struct pass *pass,
             struct transport_thread *thread, size_t member, struct tour *tour)
{
  const struct transport_plan *plan = transport->plan;
  *tour = (struct tour){
      transport, plan, pass, thread,
      .flight = {.sites = plan->mesh->sites,
                 .kind = pass->kind,
                 .pack = (const lanes *)transport->pack,
                 .depth = plan->width / LANES,
                 .strengths = transport->strengths,
                 .strength_count = plan->scattering_degree + 1,
                 .leaving.values = (lanes *)thread->site + member * kept_by_direction(plan),
                 .means.values = (lanes *)thread->means,
                 .edges = (lanes *)thread->edges,
                 .tallies = thread->tallies,
                 .rate = plan->mesh->rate,
                 .shift = pass->shift,
                 .gain = pass->gain}};
  for (size_t k = 0; pass->emission && k < tour->flight.depth; k++)
    tour->flight.emission[k] = lanes_load(pass->emission + k * LANES);
  /* Faces that a direction grazes let in a rounding error of what was there, and the last pass may
   * have been on a far larger scale. */
  memset(tour->flight.leaving.values, 0,
         plan->site_count * plan->site_size * plan->width * sizeof(double));
  enter_from_walls(tour);
}

static void
run_share(const struct transport *transport, const struct pass *pass, size_t index)
{
  const struct transport_plan *plan = transport->plan;
  const struct directions *directions = &plan->mesh->directions;
  struct tour squad[MAX_IN_SQUAD];
  size_t prepared = 0;
  size_t size = 0;
  for (size_t i = 0; i < directions->count && progress_advance(plan->progress, 0); i++) {
    if (directions->list[i].chain % plan->threads != index)
      continue;
    if (size && (size == plan->mesh->squad_size ||
                 !same_octant(&directions->list[i], &squad->flight.direction))) {
      run_squad(squad, size);
      size = 0;
    }
    if (size == prepared)
      prepare_tour(transport, pass, &transport->threads[index], prepared++, &squad[size]);
    set_out(&squad[size++], i);
  }
  if (size)
    run_squad(squad, size);
}

const struct mesh_traversal WIDE(mesh_traversal) = {commit_pack, run_share};
