#include "transport/transport.h"

#include <string.h>

#include "transport/traversal.h"

static const struct traversal *const traversals[SIMD_COUNT] = {BY_WIDTH(structured_traversal)};

/* In doubles. */
static size_t
faces_size(const struct transport_plan *plan, size_t axis)
{
  size_t size =
      axis < plan->space->grid->axes ? plan->most_slots * plan->face_size * plan->lanes : 0;
  for (size_t lower = 0; lower < axis; lower++)
    size *= plan->sites[lower];
  return size;
}

static size_t
edges_size(const struct transport_plan *plan)
{
  return plan->space->grid->cylindrical
             ? plan->site_count * plan->most_chains * plan->site_size * plan->lanes
             : 0;
}

double
transport_size(const struct transport_plan *plan)
{
  const struct space *space = plan->space;
  const size_t wall_values = space->wall_point_count * plan->width;
  const size_t per_thread = faces_size(plan, 1) + faces_size(plan, 2) + edges_size(plan) +
                            wall_values + space->vertex_count * TALLY_SIZE;
  return (double)sizeof(double) * (double)(2 * (space->vertex_count * plan->width + wall_values) +
                                           plan->mirror_count + plan->threads * per_thread);
}

static bool
allocate(struct arena *arena, size_t count, double **values, molrad_error *error)
{
  *values = arena_alloc(arena, count + MOST_LANES, sizeof **values, error);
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
      !allocate(arena, plan->mirror_count, &transport->mirrors, error))
    return false;
  for (size_t i = 0; i < plan->threads; i++) {
    struct transport_thread *thread = &transport->threads[i];
    for (size_t axis = 0; axis < MOST_AXES; axis++)
      if (!allocate(arena, faces_size(plan, axis), &thread->faces[axis], error))
        return false;
    if (!allocate(arena, edges_size(plan), &thread->edges, error) ||
        !allocate(arena, plan->most_slots * plan->site_size * plan->lanes, &thread->site, error) ||
        !allocate(arena, wall_values, &thread->incident, error) ||
        !allocate(arena, space->vertex_count * TALLY_SIZE, &thread->tallies, error))
      return false;
  }
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count; face++)
    for (size_t i = 0; i < face->corner_count; i++) {
      const struct wall_corner *corner = &space->corners[face->first_corner + i];
      if (space->walls->list[face->wall].type != WALL_SYMMETRY)
        transport->wall_reflectivity[corner->point] +=
            (1.0 - corner->state.emissivity) * corner->share;
    }
  return true;
}

void
transport_commit_pack(struct transport *transport)
{
  const struct transport_plan *plan = transport->plan;
  const struct traversal *traversal =
      traversals[plan->directions_in_lanes ? SIMD_NONE : plan->simd];
  if (plan->space->placement != AT_VERTICES)
    traversal->average_over_cells(plan->space->grid, transport->absorption);
  if (plan->space->placement == IN_CELLS)
    traversal->average_over_cells(plan->space->grid, transport->source);
}

/* Deals out the independent parts of all bundles in turn, and runs those of one thread. */
static void
run_share(void *context, size_t thread)
{
  struct journey journey = *(const struct journey *)context;
  const struct transport *transport = journey.transport;
  const struct transport_plan *plan = transport->plan;
  const size_t axes = plan->space->grid->axes;
  journey.thread = &transport->threads[thread];
  if (journey.pass->new_coupling)
    memset(journey.thread->incident, 0,
           plan->space->wall_point_count * plan->width * sizeof(double));
  for (size_t bundle = 0; bundle < plan->bundles.count; bundle++) {
    journey.pair = &plan->bundles.pairs[bundle];
    for (journey.octant = 0; journey.octant < two_to(axes); journey.octant++) {
      size_t part = bundle;
      for (size_t axis = 0; axis < axes; axis++)
        part = bit_of(plan->linked, axis) ? part : 2 * part + bit_of(journey.octant, axis);
      if (part % plan->threads == thread)
        traversals[plan->simd]->run(&journey);
      const size_t down = bit_of(journey.octant ^ plan->first_down, 0);
      journey.first_intensity +=
          journey.pair->along[down].slot_count * plan->site_count * plan->site_size * plan->lanes;
    }
    journey.first_slot += journey.pair->along[1].slot_count;
  }
}

void
transport_pass(struct transport *transport, const struct pass *pass)
{
  const struct transport_plan *plan = transport->plan;
  if (!progress_advance(plan->progress, 0))
    return;
  in_parallel(plan->threads, run_share, &(struct journey){.transport = transport, .pass = pass});
  if (!pass->new_coupling)
    return;

  double *incident = transport->threads[0].incident;
  for (size_t thread = 1; thread < plan->threads; thread++)
    add_into(incident, transport->threads[thread].incident,
             plan->space->wall_point_count * plan->width);
  for (size_t gas = 0; gas < plan->width; gas++) {
    const double emission = pass->emission ? pass->emission[gas] : 0.0;
    for (size_t point = 0; point < plan->space->wall_point_count; point++) {
      const size_t i = point * plan->width + gas;
      pass->new_coupling[i] = emission * transport->wall_emission[i] +
                              transport->wall_reflectivity[point] * incident[i] * M_1_PI;
    }
  }
}

const double *
transport_incident(const struct transport *transport)
{
  return transport->threads[0].incident;
}

/* Along one axis, gives each end of a cell half of the cell's tallies. */
static void
spread_to_vertices(const struct grid *grid, size_t axis, double *tallies)
{
  const size_t layer = grid->stride[axis] * TALLY_SIZE;
  const size_t line = layer * grid->points[axis];
  for (double *values = tallies; values < tallies + grid->vertex_count * TALLY_SIZE;
       values += line) {
    for (size_t i = line; i-- > layer;)
      values[i] = 0.5 * (values[i] + values[i - layer]);
    for (size_t i = 0; i < layer; i++)
      values[i] *= 0.5;
  }
}

void
transport_gather_tallies(struct transport *total, const struct transport *part)
{
  for (size_t thread = part == total; thread < part->plan->threads; thread++)
    add_into(total->threads[0].tallies, part->threads[thread].tallies,
             part->plan->space->vertex_count * TALLY_SIZE);
}

void
transport_finish_tallies(struct transport *transport, double *const fields[TALLY_SIZE])
{
  const struct space *space = transport->plan->space;
  const struct grid *grid = space->grid;
  double *tallies = transport->threads[0].tallies;
  for (size_t axis = 0; space->placement == IN_CELLS && axis < grid->axes; axis++)
    spread_to_vertices(grid, axis, tallies);
  for (size_t vertex = 0; vertex < space->vertex_count; vertex++) {
    const double per_volume = 1.0 / space->volume[vertex];
    for (size_t i = 0; i < TALLY_FLUX + grid->axes; i++)
      fields[i][vertex] = tallies[vertex * TALLY_SIZE + i] * per_volume;
  }
  for (size_t vertex = 0; grid->cylindrical && vertex < space->vertex_count;
       vertex += grid->points[0])
    fields[TALLY_FLUX][vertex] = 0.0; /* no flux crosses the axis */
}
