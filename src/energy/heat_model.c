#include "energy/heat_model.h"

#include <string.h>

#include "base/vector_algebra.h"
#include "energy/baffles.h"
#include "energy/junctions.h"

/* A corner samples its wall this far towards the face's centre, so that a jump stays sharp. */
#define INTO_THE_FACE 1e-6

#define STAGNANT 1e-6   /* of the fastest flow: what rounding leaves at a wall without slip */
#define LEAK_SHARE 0.05 /* of the flow, past which a lack of continuity gets a warning */

/* Past this Péclet number of a cell, flo can overshoot by hundreds of kelvins. */
#define MAX_FLO_PECLET 20.0

/* W/K, in all. */
struct flow_totals {
  double in, out, through_walls, along;
};

struct heat_model_builder {
  const struct energy_equation *equation;
  struct heat_model *model;
  double (*carried)[MAX_AXES]; /* ρc u */
  double fastest;              /* its greatest magnitude */

  /* W/K through closed walls, at each vertex. Flow along a curved wall crosses its flat faces, but
   * that cancels among those around a vertex. */
  double *leaks;
  struct flow_totals totals;
  molrad_error *error;
};

static bool
read_vertex(struct heat_model_builder *builder, size_t vertex)
{
  const struct energy_equation *equation = builder->equation;
  struct heat_model *model = builder->model;
  const double volume = model->space->geometry->volume[vertex];
  double position[MAX_AXES];
  geometry_vertex(model->space->geometry, vertex, position);
  if (!field_at(&equation->heat_source, position, &model->source[vertex], builder->error) ||
      !field_at(&equation->conductivity, position, &model->conductivity[vertex], builder->error) ||
      !field_at(&equation->heat_capacity, position, &model->capacity[vertex], builder->error))
    return false;
  double square = 0.0;
  for (size_t axis = 0; equation->has_flow && axis < model->space->geometry->shape->axes; axis++) {
    double *carried = &builder->carried[vertex][axis];
    if (!field_at(&equation->velocity[axis], position, carried, builder->error))
      return false;
    *carried *= model->capacity[vertex];
    square += *carried * *carried;
  }
  builder->fastest = real_max(builder->fastest, sqrt(square));
  builder->totals.along += model->advection_rate[vertex] =
      sqrt(square) * volume / geometry_length(model->space->geometry);
  model->source[vertex] *= volume;
  model->capacity[vertex] *= volume;
  model->conducts |= model->conductivity[vertex] > 0.0;
  model->flows |= square > 0.0;
  return true;
}

/* Each vertex gets its share of what the cells around it release. */
static void
share_out_source(const double *in_cells, struct heat_model *model)
{
  const struct geometry *geometry = model->space->geometry;
  memset(model->source, 0, model->gas_count * sizeof *model->source);
  for (size_t cell = 0; cell < geometry->cell_count; cell++) {
    struct cell_share shares[MAX_CELL_CORNERS];
    const size_t count = geometry_cell_shares(geometry, cell, shares);
    for (size_t i = 0; i < count; i++)
      model->source[shares[i].vertex] += shares[i].volume * in_cells[cell];
  }
}

static bool
read_gas(struct arena *arena, struct heat_model_builder *builder)
{
  struct heat_model *model = builder->model;
  molrad_error *error = builder->error;
  double **const fields[] = {&model->source,         &model->capacity,   &model->conductivity,
                             &model->advection_rate, &model->fixed_area, &model->fixed_value,
                             &builder->leaks};
  for (size_t i = 0; i < COUNT_OF(fields); i++)
    if (!(*fields[i] = arena_alloc(arena, model->gas_count, sizeof(double), error)))
      return false;
  if (!(builder->carried = arena_alloc(arena, model->gas_count, sizeof *builder->carried, error)))
    return false;
  for (size_t vertex = 0; vertex < model->gas_count; vertex++)
    if (!read_vertex(builder, vertex))
      return false;
  if (!model->gas_count)
    return true;
  if (builder->equation->source_in_cells)
    share_out_source(builder->equation->source_in_cells, model);
  if (!stiffness_create(arena, model->space->geometry, model->flows, &model->stiffness, error) ||
      !(model->conduction = arena_alloc(arena, sparsity_entry_count(&model->stiffness.sparsity),
                                        sizeof(double), error)))
    return false;
  stiffness_add_diffusion(&model->stiffness, model->conductivity, model->conduction);
  return !model->flows ||
         convection_create(
             arena, model->space, &model->stiffness, builder->equation->convection,
             &(struct moving_gas){(const double(*)[MAX_AXES])builder->carried, model->conductivity},
             &model->convection, error);
}

/* W/K, out of the gas. */
static double
corner_flow(const struct heat_model_builder *builder, const struct wall_corner *corner,
            const double *normal)
{
  const double along =
      builder->model->flows ? inner_product(builder->carried[corner->vertex], normal) : 0.0;
  return fabs(along) > STAGNANT * builder->fastest ? along * corner->area : 0.0;
}

static bool
read_corner(struct heat_model_builder *builder, const struct wall_face *face, size_t index,
            const double *normal)
{
  struct heat_model *model = builder->model;
  const struct wall *wall = &model->space->walls->list[face->wall];
  const struct wall_corner *corner = &model->space->corners[index];
  struct heat_corner *heat = &model->corners[index];
  const double flow = corner_flow(builder, corner, normal);
  if (wall->type == WALL_OPEN)
    *(flow < 0.0 ? &builder->totals.in : &builder->totals.out) += fabs(flow);
  else if (model->flows)
    builder->leaks[corner->vertex] += flow;
  heat->inflow = wall->type == WALL_OPEN ? real_max(-flow, 0.0) : 0.0;
  heat->outflow = wall->type == WALL_OPEN ? real_max(flow, 0.0) : 0.0;
  heat->unknown = corner->vertex;
  heat->weight = 1.0;
  heat->conduction_only = wall->conduction_only != NULL;
  double position[MAX_AXES];
  geometry_vertex(model->space->geometry, corner->vertex, position);
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    position[axis] += INTO_THE_FACE * (face->centre[axis] - position[axis]);
  const struct field *film = wall->convection_coefficient;
  if (film && !field_at(film, position, &heat->film, builder->error))
    return false;
  model->convects |= heat->film > 0.0;
  /* Else only the nearest cell would be cooled, and the flux would vanish with its width. */
  if (film && heat->film > 0.0 && model->gas_count && !(model->conductivity[corner->vertex] > 0.0))
    return fail_at(&film->origin, builder->error,
                   "with energy.solve, heat must be able to reach the wall; give an "
                   "energy.conductivity above 0 that stands for the gas's mixing");
  const bool touches = !(heat->film > 0.0) && model->conducts &&
                       model->conductivity[corner->vertex] > 0.0 &&
                       (wall->type == WALL_SOLID || heat->inflow > 0.0 || heat->conduction_only);
  if (!wall_is_thermal(wall)) {
    heat->role = touches ? CORNER_FIXING : CORNER_GIVEN;
    if (touches && corner->area > 0.0) {
      model->fixed_area[corner->vertex] += corner->area;
      model->fixed_value[corner->vertex] +=
          (corner->state.temperature - model->fixed_value[corner->vertex]) * corner->area /
          model->fixed_area[corner->vertex];
    }
    return true;
  }
  if (heat->inflow > 0.0)
    return fail_at(
        &builder->equation->velocity->origin, builder->error,
        "gas enters through %.200s, which therefore needs a temperature; it does so near %s",
        wall->name, shape_describe_point(model->space->geometry->shape, face->centre).text);
  if (heat->conduction_only && !touches)
    return fail_at(wall->conduction_only, builder->error,
                   "this needs energy.solve, and an energy.conductivity above 0 beside %.200s",
                   wall->name);
  heat->role = touches ? CORNER_JOINED : CORNER_FREE;
  if (!touches)
    heat->unknown = model->count++;
  return wall_cooling_at(wall, position, &heat->cooling, builder->error);
}

static bool
warn_of_leaks(const struct flow_totals *totals, struct warnings *warnings, molrad_error *error)
{
  const double whole = real_max(real_max(totals->in, totals->out), totals->along);
  if (totals->through_walls > 2.0 * LEAK_SHARE * whole)
    return add_warning(warnings, error,
                       "energy.velocity crosses walls that are not open, where no gas enters or "
                       "leaves; give inlets and outlets 'type: open'");
  return !(fabs(totals->in - totals->out) > LEAK_SHARE * whole) ||
         add_warning(warnings, error,
                     "the flow does not conserve mass: velocity times heat capacity brings %.3g "
                     "W/K in and takes %.3g W/K out",
                     totals->in, totals->out);
}

static bool
warn_of_overshoot(const struct convection *convection, struct warnings *warnings,
                  molrad_error *error)
{
  return convection->scheme != CONVECTION_FLO || convection->peclet <= MAX_FLO_PECLET ||
         add_warning(
             warnings, error,
             "flo needs cells that resolve conduction, but their Péclet number exceeds %g, so "
             "temperatures can be far off; set solver.convection to limited or spcu",
             MAX_FLO_PECLET);
}

bool
heat_model_create(struct arena *arena, const struct energy_equation *equation,
                  const struct space *space, struct heat_model *model, struct warnings *warnings,
                  molrad_error *error)
{
  const size_t gas_count = equation->is_solved ? space->geometry->vertex_count : 0;
  *model = (struct heat_model){
      space, gas_count, gas_count,
      .corners = arena_alloc(arena, space->corner_count, sizeof *model->corners, error)};
  struct heat_model_builder builder = {equation, model, .error = error};
  if (!model->corners || !read_gas(arena, &builder))
    return false;
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count;
       face++) {
    double normal[MAX_AXES];
    geometry_face_normal(space->geometry, face->boundary_face, normal);
    for (size_t i = 0; i < face->corner_count; i++)
      if (!read_corner(&builder, face, face->first_corner + i, normal))
        return false;
  }
  for (size_t i = 0; i < space->corner_count; i++)
    if (model->corners[i].inflow > 0.0 && !is_fixed(model, space->corners[i].vertex))
      convection_mark_inlet(&model->convection, space->corners[i].vertex);
  for (size_t vertex = 0; vertex < gas_count; vertex++)
    builder.totals.through_walls += fabs(builder.leaks[vertex]);
  return (!model->conducts || (free_corners_at_junctions(model, error) &&
                               limit_conduction_across_jumps(model, error))) &&
         baffles_join(arena, model, error) && warn_of_leaks(&builder.totals, warnings, error) &&
         warn_of_overshoot(&model->convection, warnings, error);
}
