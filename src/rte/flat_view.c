#include "rte/flat_view.h"

#include <string.h>

#include "problem/periodic_motion.h"
#include "rte/gas_pack.h"
#include "rte/vertex_view.h"

/* Of a field's integral: how much front and back may differ in a two-dimensional case. A formula
 * that takes y for the radius of a wedge leaves a few per cent, and so does interpolation. */
#define MAX_DIFFERENCE 0.1

enum { FRONT, BACK };

/* Whether a side can be the front or the back of a two-dimensional case. */
static bool
closes_thin_direction(const struct wall *wall)
{
  return !wall_is_surface(wall);
}

/* The number of flat sides if the solid side is the front or the back. */
static size_t
flat_side_of(const struct extrusion *extrusion, size_t solid_side)
{
  size_t side = 0;
  while (side < extrusion->flat->side_count && extrusion->solid_sides[side] != solid_side)
    side++;
  return side;
}

/* A periodic pair must be the front and the back, or else lie on the rim. The flat walls have no
 * patches, so it must have none. */
static bool
keeps_periodic_pairs(const struct walls *walls, const struct extrusion *extrusion)
{
  const size_t count = extrusion->flat->side_count;
  for (const struct wall *wall = walls->list; wall < walls->list + walls->count; wall++)
    if (wall->type == WALL_PERIODIC &&
        (wall->has_patches ||
         (flat_side_of(extrusion, wall->side) == count) !=
             (flat_side_of(extrusion, walls->list[wall->partner].side) == count)))
      return false;
  return true;
}

/* They have no fields and no patches, as their corners take the solid ones' states. */
static bool
create_walls(struct arena *arena, const struct walls *solid, struct flat_plan *plan,
             molrad_error *error)
{
  const struct geometry *flat = plan->extrusion->flat;
  struct walls *walls = &plan->walls;
  *walls = (struct walls){.list = arena_alloc(arena, flat->side_count, sizeof(struct wall), error),
                          .count = flat->side_count,
                          .side_count = flat->side_count,
                          .of_side = (const struct wall **)arena_alloc(
                              arena, flat->side_count, sizeof(struct wall *), error),
                          .axes = 2};
  if (!walls->list || !walls->of_side)
    return false;
  for (size_t side = 0; side < flat->side_count; side++) {
    const struct wall *own = solid->of_side[plan->extrusion->solid_sides[side]];
    walls->list[side] =
        (struct wall){.name = own->name,
                      .side = side,
                      .normal_axis = flat->sides[side].normal_axis,
                      .type = own->type == WALL_OPEN ? WALL_SOLID : own->type,
                      .partner = flat_side_of(plan->extrusion, solid->list[own->partner].side),
                      .partner_origin = own->partner_origin};
    walls->of_side[side] = &walls->list[side];
  }
  return periodic_motions_find(arena, flat, walls, &(struct warnings){.arena = arena}, error);
}

bool
flat_view_find_extrusion(struct arena *arena, const struct problem *problem, struct flat_plan *plan,
                         molrad_error *error)
{
  const struct mesh *mesh = problem->geometry->mesh;
  plan->extrusion = NULL;
  if (!mesh)
    return true;
  bool *closes = arena_alloc(arena, mesh->side_count, sizeof *closes, error);
  for (size_t side = 0; closes && side < mesh->side_count; side++)
    closes[side] = closes_thin_direction(problem->walls.of_side[side]);
  if (!closes || !extrusion_find(arena, mesh, closes, &plan->extrusion, error))
    return false;
  if (plan->extrusion && !keeps_periodic_pairs(&problem->walls, plan->extrusion))
    plan->extrusion = NULL;
  return !plan->extrusion || create_walls(arena, &problem->walls, plan, error);
}

/* Without patches, the flat wall faces are the boundary faces. */
/* The flat face on an edge that has these optics. `next` chains the faces of one edge, and is 0 at
 * the last. */
static size_t
face_with_optics(struct space *flat, size_t *next, size_t edge, const struct wall_optics *optics)
{
  size_t face = edge;
  while (flat->corners[flat->faces[face].first_corner].optics != optics && next[face])
    face = next[face];
  if (flat->corners[flat->faces[face].first_corner].optics == optics)
    return face;
  struct wall_face *added = &flat->faces[next[face] = flat->face_count++];
  *added = flat->faces[edge];
  added->first_corner = flat->corner_count;
  for (size_t i = 0; i < added->corner_count; i++) {
    flat->corners[flat->corner_count] = flat->corners[flat->faces[edge].first_corner + i];
    flat->corners[flat->corner_count++].optics = optics;
  }
  return next[face];
}

/* Optics cannot be averaged as states are, so a flat face is divided among them as its solid ones
 * are. The corners must have been matched. */
static bool
divide_by_optics(struct flat_view *view, struct arena *work, molrad_error *error)
{
  const struct space *solid = &view->solid->space;
  struct space *flat = &view->enclosure.space;
  const size_t capacity = flat->face_count + solid->face_count;
  struct wall_face *faces = arena_alloc(view->arena, capacity, sizeof *faces, error);
  struct wall_corner *corners = arena_alloc(view->arena, capacity, 2 * sizeof *corners, error);
  size_t *next = arena_alloc(work, capacity, sizeof *next, error);
  double *areas = arena_alloc(work, capacity, 2 * sizeof *areas, error); /* solid, at each corner */
  double *wholes = arena_alloc(work, flat->corner_count, sizeof *wholes, error);
  if (!faces || !corners || !next || !areas || !wholes)
    return false;
  flat->faces = memcpy(faces, flat->faces, flat->face_count * sizeof *faces);
  flat->corners = memcpy(corners, flat->corners, flat->corner_count * sizeof *corners);
  for (size_t i = 0; i < solid->corner_count; i++) {
    if (view->corners[i] == NO_EDGE)
      continue;
    const size_t edge = view->corners[i] / 2;
    const size_t end = view->corners[i] % 2;
    if (wholes[2 * edge] + wholes[2 * edge + 1] == 0.0)
      corners[2 * edge].optics = corners[2 * edge + 1].optics = solid->corners[i].optics;
    wholes[view->corners[i]] += solid->corners[i].area + 1e-100;
    view->corners[i] =
        (uint32_t)(2 * face_with_optics(flat, next, edge, solid->corners[i].optics) + end);
    areas[view->corners[i]] += solid->corners[i].area + 1e-100;
  }
  for (struct wall_face *face = faces; face < faces + flat->face_count; face++) {
    for (size_t end = 0; end < 2; end++)
      corners[face->first_corner + end].area *=
          areas[face->first_corner + end] / wholes[2 * face->boundary_face + end];
    face->area = corners[face->first_corner].area + corners[face->first_corner + 1].area;
  }
  view->problem.walls.has_optics = true;
  return space_build(view->arena, flat, NULL, error);
}

static void
match_corners(struct flat_view *view)
{
  const struct space *solid = &view->solid->space;
  const struct space *flat = &view->enclosure.space;
  for (const struct wall_face *face = solid->faces; face < solid->faces + solid->face_count;
       face++) {
    const uint32_t edge = view->extrusion->edges[face->boundary_face];
    for (size_t i = face->first_corner; i < face->first_corner + face->corner_count; i++) {
      view->corners[i] = edge == NO_EDGE ? NO_EDGE : (uint32_t)flat->faces[edge].first_corner;
      if (edge != NO_EDGE && flat->corners[view->corners[i]].vertex !=
                                 view->extrusion->flat_vertices[solid->corners[i].vertex])
        view->corners[i]++;
    }
  }
}

struct flat_view *
flat_view_create(struct arena *arena, const struct flat_plan *plan, const struct enclosure *solid,
                 molrad_error *error)
{
  const struct extrusion *extrusion = plan->extrusion;
  struct flat_view *view = arena_alloc(arena, 1, sizeof *view, error);
  if (!view)
    return NULL;
  *view = (struct flat_view){extrusion, solid, .enclosure = *solid, .problem = *solid->problem,
                             .arena = arena};
  view->problem.geometry = extrusion->flat;
  view->problem.walls = plan->walls;
  view->enclosure.problem = &view->problem;
  struct space *space = &view->enclosure.space;
  *space =
      (struct space){extrusion->flat, &view->problem.walls, .placement = plan->options.placement};
  if (!space_build(arena, space, NULL, error) ||
      !(view->corners =
            arena_alloc(arena, solid->space.corner_count, sizeof *view->corners, error)))
    return NULL;
  match_corners(view);
  struct arena work = {0};
  const bool divided = !solid->space.walls->has_optics || divide_by_optics(view, &work, error);
  arena_release(&work);
  if (!divided || (solid->space.in_cells && !space_need_cells(arena, space, error)))
    return NULL;
  space_set_points(space, solid->space.in_cells);
  view->states =
      arena_alloc(arena, space->in_cells ? 1 : space->point_count, sizeof *view->states, error);
  view->sums = arena_alloc(arena, space->corner_count, sizeof *view->sums, error);
  if (!view->states || !view->sums || !(view->probe_arena = arena_nest(arena, error)) ||
      !radiation_create_sums(arena, space, true, &view->radiation, error))
    return NULL;
  return view;
}

/* The integrals of a field's magnitude, and of its difference between front and back. */
struct contrast {
  double size, difference;
};

static void
contrast_add(struct contrast *contrast, double weight, double front, double back)
{
  contrast->size += 0.5 * weight * (fabs(front) + fabs(back));
  contrast->difference += weight * fabs(front - back);
}

static bool
is_slight(const struct flat_view *view, struct contrast contrast)
{
  ranks_reduce(space_ranks(&view->solid->space), COMBINE_SUM, (double *)&contrast, 2);
  return contrast.difference <= MAX_DIFFERENCE * contrast.size;
}

/* The back's share of the volume at a flat vertex. */
static double
back_share(const struct flat_view *view, const uint32_t *ends)
{
  const double *volume = view->solid->space.volume;
  return volume[ends[BACK]] / (volume[ends[FRONT]] + volume[ends[BACK]]);
}

static double
temperature_of(double emitted)
{
  return sqrt(sqrt(emitted / STEFAN_BOLTZMANN));
}

/* The mean temperature is that of T⁴. One that is solved for has no say in whether the case is
 * flat, so that an iteration stays with one mesh. */
static void
average_states(struct flat_view *view)
{
  const struct medium *solid = &view->solid->medium;
  const struct space *space = &view->enclosure.space;
  struct contrast contrasts[QUANTITY_COUNT] = {0};
  for (size_t v = 0; v < space->point_count; v++) {
    const uint32_t *ends = view->extrusion->ends[v];
    const double share = back_share(view, ends);
    view->states[v] = solid->states[ends[FRONT]];
    for (size_t q = 0; q < QUANTITY_COUNT; q++) {
      const bool is_temperature = q == QUANTITY_TEMPERATURE;
      double front = solid->states[ends[FRONT]].of[q];
      double back = solid->states[ends[BACK]].of[q];
      if (is_temperature) {
        front = emissive_power(front);
        back = emissive_power(back);
      }
      contrast_add(&contrasts[q], space->volume[v], front, back);
      if (front == back)
        continue;
      const double mean = front + share * (back - front);
      view->states[v].of[q] = is_temperature ? temperature_of(mean) : mean;
      view->ends_differ = true;
    }
  }
  for (size_t q = view->problem.energy.is_solved ? QUANTITY_PRESSURE : 0; q < QUANTITY_COUNT; q++)
    view->is_flat &= is_slight(view, contrasts[q]);
}

static void
sum_walls(struct flat_view *view)
{
  const struct space *solid = &view->solid->space;
  const struct extrusion *extrusion = view->extrusion;
  memset(view->sums, 0, view->enclosure.space.corner_count * sizeof *view->sums);
  for (const struct wall_face *face = solid->faces; face < solid->faces + solid->face_count; face++)
    for (size_t i = face->first_corner; i < face->first_corner + face->corner_count; i++) {
      const struct wall_corner *corner = &solid->corners[i];
      if (view->corners[i] == NO_EDGE)
        continue;
      const uint32_t front = extrusion->ends[extrusion->flat_vertices[corner->vertex]][FRONT];
      struct end_sums *sums = &view->sums[view->corners[i]][corner->vertex != front];
      sums->area += corner->area;
      sums->emissivity += corner->area * corner->state.emissivity;
      sums->emitted +=
          corner->area * corner->state.emissivity * emissive_power(corner->state.temperature);
      sums->temperature = corner->state.temperature;
      sums->is_solved |= wall_is_thermal(&solid->walls->list[face->wall]);
    }
}

/* Each flat corner gets the state that emits and absorbs what its solid ones do. */
static void
average_walls(struct flat_view *view)
{
  const struct space *space = &view->enclosure.space;
  struct contrast emissivities = {0};
  struct contrast emissions = {0};
  sum_walls(view);
  for (size_t i = 0; i < space->corner_count; i++) {
    const struct end_sums *front = &view->sums[i][FRONT];
    const struct end_sums *back = &view->sums[i][BACK];
    const double area = front->area + back->area;
    const double emissivity = front->emissivity + back->emissivity;
    space->corners[i].state = (struct wall_state){
        emissivity > 0.0 ? temperature_of((front->emitted + back->emitted) / emissivity)
                         : front->temperature,
        area > 0.0 ? emissivity / area : 0.0};
    if (front->area == 0.0 || back->area == 0.0)
      continue;
    contrast_add(&emissivities, area, front->emissivity / front->area,
                 back->emissivity / back->area);
    if (!front->is_solved && !back->is_solved)
      contrast_add(&emissions, area, front->emitted / front->area, back->emitted / back->area);
  }
  view->is_flat &= is_slight(view, emissivities) && is_slight(view, emissions);
}

/* For their spectra. A probe on the front or the back has no flat wall. */
static bool
move_probes(struct flat_view *view, molrad_error *error)
{
  const struct space *solid = &view->solid->space;
  const size_t count = view->enclosure.probe_count = view->solid->probe_count;
  arena_release(view->probe_arena);
  view->enclosure.probes = NULL;
  if (!count)
    return true;
  struct probe *probes =
      arena_copy(view->probe_arena, view->solid->probes, count * sizeof *probes, error);
  size_t *nodes = /* counted from 1 */
      arena_alloc(view->probe_arena, solid->geometry->wall_node_count, sizeof *nodes, error);
  if (!probes || !nodes)
    return false;
  for (size_t i = 0; i < solid->corner_count; i++)
    if (view->corners[i] != NO_EDGE)
      nodes[solid->corners[i].node] = view->enclosure.space.corners[view->corners[i]].node + 1;
  for (struct probe *probe = probes; probe < probes + count; probe++)
    for (size_t i = 0; probe->wall && i < probe->stencil.count; i++)
      if (nodes[probe->stencil.index[i]])
        probe->stencil.index[i] = nodes[probe->stencil.index[i]] - 1;
      else
        probe->wall = NULL;
  view->enclosure.probes = probes;
  return true;
}

bool
flat_view_update(struct flat_view *view, molrad_error *error)
{
  const struct enclosure *solid = view->solid;
  view->enclosure.gas = solid->gas;
  view->enclosure.medium = solid->medium;
  memcpy(view->problem.medium, solid->problem->medium, sizeof view->problem.medium);
  view->ends_differ = false;
  view->is_flat = true;
  if (!solid->medium.uniform && !solid->space.in_cells) {
    view->enclosure.medium.states = view->states;
    average_states(view);
  }
  average_walls(view);
  return move_probes(view, error);
}

/* Front and back share their div q as they absorb. Besides, the hotter passes to the colder the
 * part 1/(1 + 3 κ β h²/4) of its excess emission, as cells do in vertex_view.c. */
static void
part_ends(const struct flat_view *view, struct radiation *radiation)
{
  const struct enclosure *solid = view->solid;
  gas_emission(&solid->gas, &solid->medium, solid->space.point_count, radiation->emission);
  for (size_t v = 0; v < view->enclosure.space.point_count; v++) {
    const uint32_t *ends = view->extrusion->ends[v];
    const double shares[2] = {1.0 - back_share(view, ends), back_share(view, ends)};
    double own[2];
    double absorption = 0.0;
    double emission = 0.0;
    for (size_t end = FRONT; end <= BACK; end++) {
      own[end] = planck_mean(&solid->medium.states[ends[end]], radiation->emission[ends[end]]);
      absorption += shares[end] * own[end];
      emission += shares[end] * radiation->emission[ends[end]];
    }
    const double width = vertex_distance(&solid->space.geometry->mesh->cells, ends[0], ends[1]);
    const double extinction = absorption + rough_scattering(&view->states[v]);
    const double passing = 1.0 / (1.0 + 0.75 * absorption * extinction * width * width);
    for (size_t end = FRONT; end <= BACK; end++) {
      const double part = own[end] / absorption;
      radiation->div_q[ends[end]] = part * view->radiation.div_q[v] +
                                    passing * (radiation->emission[ends[end]] - part * emission);
    }
    if (view->radiation.record.subdivisions) /* the fine mesh knows the gas between the vertices */
      radiation->emission[ends[FRONT]] = radiation->emission[ends[BACK]] =
          view->radiation.emission[v];
  }
}

/* A solid cell shares its volume among its vertices a little otherwise than a flat one does. */
static void
conserve_loss(const struct flat_view *view, struct radiation *radiation)
{
  const struct space *flat = &view->enclosure.space;
  double loss = 0.0;
  for (size_t point = 0; point < flat->point_count; point++)
    loss += view->extrusion->scale * flat->volume[point] * view->radiation.div_q[point];
  radiation_spread_loss(&view->solid->space, loss, radiation);
}

/* No net flux crosses the front and the back, so they receive G/4 in the P1 approximation. */
static void
collect_walls(const struct flat_view *view, struct radiation *radiation)
{
  const struct space *solid = &view->solid->space;
  const struct wall_corner *flat = view->enclosure.space.corners;
  memset(radiation->incident_flux, 0, solid->wall_point_count * sizeof(double));
  for (size_t i = 0; i < solid->corner_count; i++) {
    struct wall_corner *corner = &solid->corners[i];
    if (view->corners[i] != NO_EDGE) {
      corner->spectral_flux = flat[view->corners[i]].spectral_flux;
      corner->transmitted_flux = flat[view->corners[i]].transmitted_flux;
    }
    if (corner->area > 0.0) /* a face on the axis has none */
      radiation->incident_flux[corner->point] +=
          corner->share * (view->corners[i] == NO_EDGE
                               ? 0.25 * real_max(radiation->incident_radiation[corner->beside], 0.0)
                               : view->radiation.incident_flux[flat[view->corners[i]].point]);
  }
}

void
flat_view_collect(const struct flat_view *view, struct radiation *radiation)
{
  const struct extrusion *extrusion = view->extrusion;
  const struct space *solid = &view->solid->space;
  const struct radiation *flat = &view->radiation;
  for (size_t point = 0; point < solid->point_count; point++) {
    const size_t from = solid->in_cells ? point : extrusion->flat_vertices[point];
    radiation->div_q[point] = flat->div_q[from];
    radiation->emission[point] = flat->emission[from];
    radiation->incident_radiation[point] = flat->incident_radiation[from];
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      radiation->flux[axis][point] = flat->flux[0][from] * extrusion->axes[0][axis] +
                                     flat->flux[1][from] * extrusion->axes[1][axis];
  }
  if (view->ends_differ)
    part_ends(view, radiation);
  conserve_loss(view, radiation);
  collect_walls(view, radiation);
  for (size_t i = 0; radiation->probe_spectra && i < view->enclosure.probe_count; i++)
    if (view->solid->probes[i].wall && !view->enclosure.probes[i].wall)
      radiation->probe_spectra[i * view->solid->gas.prepared.total] = NAN;
  radiation->record = flat->record;
  radiation->record.solved_as = extrusion->flat->shape->axisymmetric ? "section" : "plane";
  radiation->record.flat_scale = extrusion->scale;
}

/* By the vertex that is farthest out, as those near the axis are moved onto it. */
void
flat_view_find_origin(const struct flat_view *view, double origin[MAX_AXES])
{
  const struct extrusion *extrusion = view->extrusion;
  const struct cell_list *flat = &extrusion->flat->mesh->cells;
  const struct cell_list *solid = &view->solid->space.geometry->mesh->cells;
  size_t v = 0;
  for (size_t other = 1; other < flat->vertex_count; other++)
    v = flat->vertices[other][0] > flat->vertices[v][0] ? other : v;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    origin[axis] = 0.5 * (solid->vertices[extrusion->ends[v][0]][axis] +
                          solid->vertices[extrusion->ends[v][1]][axis]) -
                   flat->vertices[v][0] * extrusion->axes[0][axis] -
                   flat->vertices[v][1] * extrusion->axes[1][axis];
}
