#include "rte/fine_view.h"

#include <string.h>

#include "base/vector_algebra.h"
#include "rte/fine_medium.h"
#include "rte/fine_walls.h"
#include "rte/memory_need.h"
#include "rte/point_div_q.h"

/* Estimates of the peak, for the mesh, its search tree, the transfer and the states. */
#define BYTES_PER_CORNER 70.0
#define BYTES_PER_BOUNDARY_FACE 900.0

static bool
check_memory(const struct fine_view *view, const struct solver_options *options,
             molrad_error *error)
{
  const struct mesh *mesh = view->coarse->space.geometry->mesh;
  const double faces = (double)mesh->boundary_face_count *
                       pow(mesh->cells.dimensions == 2 ? 2.0 : 4.0, (double)view->levels);
  const double bytes = BYTES_PER_CORNER * subdivision_corner_count(mesh, view->levels) +
                       BYTES_PER_BOUNDARY_FACE * faces;
  return memory_check(options, view->user, (struct memory_need){.bytes = bytes}, error);
}

static double
flat_field_at(void *context, const double *point)
{
  const struct flat_field *flat = context;
  double position[MAX_AXES];
  double value = NAN;
  molrad_error error; /* the caller's check of the value reports it */
  fine_view_user_position(flat->view, point, position);
  (void)field_at(flat->given, position, &value, &error);
  return value;
}

void
fine_view_flatten_field(const struct fine_view *view, const struct field *given,
                        struct flat_field *flat)
{
  *flat = (struct flat_field){*given, given, view};
  flat->field.shape = view->problem.geometry->shape;
  flat->field.formula = NULL;
  if (given->source.at)
    flat->field.source =
        (struct field_source){flat_field_at, .context = flat, .on_faces = given->source.on_faces};
}

struct fine_view *
fine_view_create(struct arena *arena, const struct solver_options *options,
                 const struct enclosure *user, const struct flat_view *flat, molrad_error *error)
{
  const struct enclosure *coarse = flat ? &flat->enclosure : user;
  const struct geometry *geometry = coarse->space.geometry;
  struct fine_view *view = arena_alloc(arena, 1, sizeof *view, error);
  if (!view)
    return NULL;
  *view = (struct fine_view){user,           coarse,
                             flat,           .problem = *coarse->problem,
                             .arena = arena, .levels = options->subdivisions};
  view->problem.cell_states = NULL;
  if (flat)
    flat_view_find_origin(flat, view->origin);
  if (!check_memory(view, options, error) ||
      !(view->subdivision = subdivision_create(arena, geometry->mesh, view->levels, error)) ||
      !progress_check(options->progress, error) ||
      !(view->problem.geometry =
            geometry_of_mesh(arena, geometry->shape, &view->subdivision->mesh, error)) ||
      !(view->transfer = vertex_transfer_create(arena, geometry, view->subdivision, error)))
    return NULL;
  view->enclosure =
      (struct enclosure){&view->problem, .space = {view->problem.geometry, &view->problem.walls,
                                                   .placement = options->placement}};
  struct space *space = &view->enclosure.space;
  if (!fine_walls_create(view, options->progress, error) ||
      (coarse->space.in_cells && !space_need_cells(arena, space, error)))
    return NULL;
  space_set_points(space, coarse->space.in_cells);
  return (view->enclosure.gas_arena = arena_nest(arena, error)) &&
                 radiation_create_sums(arena, space, true, &view->radiation, error)
             ? view
             : NULL;
}

/* The same probe on the fine mesh. One on the front or the back of a flat view is in the gas. */
static struct probe
fine_probe(const struct fine_view *view, const struct probe *given)
{
  const struct space *space = &view->enclosure.space;
  struct probe probe = *given;
  probe.fine = (struct fine_reading){0};
  if (view->flat) {
    double offset[MAX_AXES];
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      offset[axis] = given->position[axis] - view->origin[axis];
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      probe.position[axis] =
          axis < 2 ? inner_product(offset, view->flat->extrusion->axes[axis]) : 0.0;
  }
  probe.wall = given->wall ? fine_walls_find(view, given->wall) : NULL;
  probe.stencil = probe.wall
                      ? geometry_side_stencil(space->geometry, probe.wall->side, probe.position)
                      : space_stencil(space, probe.position);
  return probe;
}

/* For their spectra. */
static bool
place_probes(struct fine_view *view, molrad_error *error)
{
  struct enclosure *fine = &view->enclosure;
  const size_t count = view->user->probe_count;
  if (count > view->probe_capacity) {
    struct probe *probes = arena_alloc(view->arena, count, sizeof *probes, error);
    if (!probes)
      return false;
    fine->probes = probes;
    view->probe_capacity = count;
  }
  fine->probe_count = count;
  for (size_t i = 0; i < count; i++)
    fine->probes[i] = fine_probe(view, &view->user->probes[i]);
  return true;
}

bool
fine_view_update(struct fine_view *view, molrad_error *error)
{
  memcpy(view->problem.medium, view->user->problem->medium, sizeof view->problem.medium);
  for (size_t q = 0; view->flat && q < QUANTITY_COUNT; q++) {
    fine_view_flatten_field(view, &view->user->problem->medium[q], &view->flat_fields[q]);
    view->problem.medium[q] = view->flat_fields[q].field;
  }
  fine_walls_update(view);
  return fine_medium_update(view, error) && place_probes(view, error);
}

/* Over each coarse cell, or around each coarse vertex. */
static void
average(const struct fine_view *view, const double *fine, double *coarse)
{
  if (view->coarse->space.in_cells)
    average_over_children(view, fine, coarse);
  else
    vertex_transfer_average(view->transfer, fine, coarse);
}

/* A coarse vertex is a fine one too. */
static void
sample(const struct fine_view *view, const double *fine, double *coarse)
{
  if (view->coarse->space.in_cells)
    average_over_children(view, fine, coarse);
  else
    memcpy(coarse, fine, view->coarse->space.point_count * sizeof *coarse);
}

static double
integral(const struct space *space, const double *values)
{
  double sum = 0.0;
  for (size_t point = 0; point < space->point_count; point++)
    sum += space->volume[point] * values[point];
  return sum;
}

/* Halving a warped face moves it a little, and so the volumes differ. */
static void
keep_integrals(const struct fine_view *view, struct radiation *radiation)
{
  const struct space *space = &view->coarse->space;
  const double emitted = integral(space, radiation->emission);
  const double scale =
      emitted > 0.0 ? integral(&view->enclosure.space, view->radiation.emission) / emitted : 1.0;
  for (size_t point = 0; point < space->point_count; point++)
    radiation->emission[point] *= scale;
  radiation_spread_loss(space, integral(&view->enclosure.space, view->radiation.div_q), radiation);
}

void
fine_view_collect(const struct fine_view *view, struct radiation *radiation)
{
  const struct radiation *fine = &view->radiation;
  average(view, fine->div_q, radiation->div_q);
  /* An energy balance infers each vertex's absorption from its own emission. */
  (view->problem.energy.is_solved ? sample : average)(view, fine->emission, radiation->emission);
  sample(view, fine->incident_radiation, radiation->incident_radiation);
  for (size_t axis = 0; axis < view->problem.geometry->shape->axes; axis++)
    sample(view, fine->flux[axis], radiation->flux[axis]);
  keep_integrals(view, radiation);
  fine_walls_collect(view, radiation->incident_flux);
  radiation->record = fine->record;
  radiation->record.subdivisions = view->levels;
}

/* Values that are interpolated have kinks, at which div q in thick gas is a spike. A probe then
 * reads the mean that the user's mesh holds. */
static bool
has_point_div_q(const struct fine_view *view)
{
  bool is_smooth = !view->coarse->medium.temperature_is_solved;
  for (size_t q = 0; q < QUANTITY_COUNT; q++)
    is_smooth &= view->is_evaluated[q] || !field_varies(&view->problem.medium[q]);
  return is_smooth;
}

/* A wall's solved temperature balances the incident flux of the user's mesh, so its probes keep
 * that. No net flux crosses the front and the back of a flat view, so they receive G/4. */
static bool
read_probes(const struct fine_view *view, const double *at_nodes, struct probe *given, size_t count,
            molrad_error *error)
{
  struct arena work = {0};
  struct probe *probes = arena_alloc(&work, count + 1, sizeof *probes, error);
  double *div_q = arena_alloc(&work, count + 1, sizeof *div_q, error);
  for (size_t i = 0; probes && i < count; i++)
    probes[i] = fine_probe(view, &given[i]);
  const bool has_div_q = has_point_div_q(view);
  const bool done =
      probes && div_q &&
      (!has_div_q || point_div_q(&view->enclosure, &view->radiation, probes, count, div_q, error));
  for (size_t i = 0; done && i < count; i++) {
    const struct wall *wall = given[i].wall;
    const double incident =
        probes[i].wall
            ? stencil_apply(&probes[i].stencil, at_nodes)
            : (wall ? 0.25 : 1.0) * space_sample(&view->enclosure.space, &probes[i].stencil,
                                                 view->radiation.incident_radiation);
    given[i].fine = (struct fine_reading){!wall || !wall_is_thermal(wall), has_div_q && !wall,
                                          incident, div_q[i]};
  }
  arena_release(&work);
  return done;
}

bool
fine_view_report(const struct fine_view *view, const struct radiation *radiation,
                 molrad_error *error)
{
  const struct space *space = &view->enclosure.space;
  struct arena work = {0};
  double *at_nodes = arena_alloc(&work, space->geometry->wall_node_count, sizeof *at_nodes, error);
  if (!at_nodes)
    return false;
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count; c++)
    at_nodes[c->node] += c->node_share * view->radiation.incident_flux[c->point];
  const struct problem *problem = view->user->problem;
  bool done = read_probes(view, at_nodes, view->user->probes, view->user->probe_count, error);
  for (size_t i = 0; done && i < problem->observation_count; i++)
    done = read_probes(view, at_nodes, problem->observations[i].points,
                       problem->observations[i].count, error);
  arena_release(&work);
  fine_walls_report(view, radiation->incident_flux);
  return done;
}

static void
clear_readings(struct probe *probes, size_t count)
{
  for (size_t i = 0; i < count; i++)
    probes[i].fine = (struct fine_reading){0};
}

void
fine_view_clear_report(const struct enclosure *user)
{
  clear_readings(user->probes, user->probe_count);
  for (size_t i = 0; i < user->problem->observation_count; i++)
    clear_readings(user->problem->observations[i].points, user->problem->observations[i].count);
  for (size_t i = 0; i < user->space.corner_count; i++)
    user->space.corners[i].unresolved_flux = 0.0;
}
