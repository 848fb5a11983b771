#include "energy/junctions.h"

#include "base/vector_algebra.h"

#define CLEARLY_STIFFER 2.0
#define MIN_JUMP 1e-3        /* of the temperature */
#define MIN_AMBIENT_GAP 0.01 /* of the temperature */

/* W/m²: the mean irradiation of the walls. It ignores the initial guess, as the answer must. */
static double
typical_irradiation(const struct heat_model *model)
{
  const struct space *space = model->space;
  double power = 0.0;
  double absorbing_area = 0.0;
  for (size_t vertex = 0; vertex < model->gas_count; vertex++)
    power += model->source[vertex];
  for (size_t i = 0; i < space->corner_count; i++) {
    const struct heat_corner *heat = &model->corners[i];
    const struct wall_corner *corner = &space->corners[i];
    const bool is_given = heat->role == CORNER_GIVEN || heat->role == CORNER_FIXING;
    const double area = is_given || heat->cooling.transfer > 0.0 || heat->cooling.formula
                            ? corner->area * corner->state.emissivity
                            : 0.0;
    absorbing_area += area;
    power += area * emissive_power(is_given ? corner->state.temperature : heat->cooling.coolant) -
             corner->area * heat->cooling.flux;
  }
  return absorbing_area > 0.0 ? real_max(power, 0.0) / absorbing_area : 0.0;
}

static double
black_temperature(double flux)
{
  return sqrt(sqrt(real_max(flux, 0.0) / emissive_power(1.0)));
}

/* W/(m² K). It is 0 for a wall that draws more than radiation can bring it. */
static double
radiative_slope(const struct wall_state *state, double drawn, double irradiation)
{
  return state->emissivity > 0.0
             ? state->emissivity *
                   emissive_slope(black_temperature(irradiation - drawn / state->emissivity))
             : 0.0;
}

/* A joined corner's cooling as a Robin condition, q = slope (T - ambient). */
struct robin {
  double slope;   /* W/(m² K) */
  double ambient; /* K; 0 without a slope */
};

static bool
linearise_cooling(const struct heat_model *model, double temperature, struct robin *robins,
                  molrad_error *error)
{
  for (size_t i = 0; i < model->space->corner_count; i++) {
    double flux = 0.0;
    if (model->corners[i].role == CORNER_JOINED &&
        !wall_cooling_flux(&model->corners[i].cooling, temperature, &flux, &robins[i].slope, error))
      return false;
    robins[i].ambient = robins[i].slope > 0.0 ? temperature - flux / robins[i].slope : 0.0;
  }
  return true;
}

static bool
is_clearly_weaker(struct robin robin, struct robin dominant)
{
  return dominant.slope > CLEARLY_STIFFER * robin.slope;
}

/* At each vertex: the largest slope, and the lowest ambient temperature among conditions of about
 * that slope. One corner must stay joined, and which may not depend on their order. */
static void
find_dominant(const struct heat_model *model, const struct robin *robins, struct robin *dominant)
{
  const struct space *space = model->space;
  for (size_t i = 0; i < space->corner_count; i++) {
    const size_t vertex = space->corners[i].vertex;
    const double slope = is_fixed(model, vertex) ? HUGE_VAL : robins[i].slope;
    if (space->corners[i].area > 0.0)
      dominant[vertex] = (struct robin){real_max(dominant[vertex].slope, slope), HUGE_VAL};
  }
  for (size_t i = 0; i < space->corner_count; i++) {
    struct robin *strongest = &dominant[space->corners[i].vertex];
    if (space->corners[i].area > 0.0 && !is_clearly_weaker(robins[i], *strongest))
      strongest->ambient = real_min(strongest->ambient, robins[i].ambient);
  }
}

static bool
is_dominated(struct robin robin, struct robin dominant)
{
  return is_clearly_weaker(robin, dominant) ||
         robin.ambient - dominant.ambient > MIN_AMBIENT_GAP * fabs(robin.ambient);
}

/* A corner of width δ whose own condition changes by h for each kelvin draws h δ ΔT from a vertex
 * that another wall keeps ΔT away from its own temperature. Through the gas it would draw about
 * k ΔT, which a free corner leaves out. So the Biot number h δ/k says which errs less. */
bool
free_corners_at_junctions(struct heat_model *model, molrad_error *error)
{
  const struct space *space = model->space;
  const double irradiation = typical_irradiation(model);
  struct arena work = {0};
  struct robin *robins =
      arena_alloc(&work, space->corner_count + model->gas_count, sizeof *robins, error);
  struct robin *dominant = robins ? robins + space->corner_count : NULL;
  const bool found =
      robins && linearise_cooling(model, black_temperature(irradiation), robins, error);
  if (found)
    find_dominant(model, robins, dominant);
  for (size_t i = 0; found && i < space->corner_count; i++) {
    struct heat_corner *heat = &model->corners[i];
    const size_t vertex = space->corners[i].vertex;
    if (heat->role != CORNER_JOINED || heat->conduction_only ||
        !is_dominated(robins[i], dominant[vertex]))
      continue;
    const double own = robins[i].slope +
                       radiative_slope(&space->corners[i].state, heat->cooling.flux, irradiation);
    const double width = 0.5 * stiffness_spacing(&model->stiffness, space->geometry, vertex);
    if (real_min(own, dominant[vertex].slope) * width > model->conductivity[vertex]) {
      heat->role = CORNER_FREE;
      heat->unknown = model->count++;
    }
  }
  arena_release(&work);
  return found;
}

/* Marks the vertices that are kept at another temperature than one of their walls is given. */
static void
find_jumps(const struct heat_model *model, bool *joined, bool *jumps)
{
  const struct space *space = model->space;
  for (size_t i = 0; i < space->corner_count; i++)
    joined[space->corners[i].vertex] |= model->corners[i].role == CORNER_JOINED;
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count;
       face++) {
    const struct wall *wall = &space->walls->list[face->wall];
    for (size_t i = 0; wall_is_surface(wall) && !wall_is_thermal(wall) && i < face->corner_count;
         i++) {
      const struct wall_corner *corner = &space->corners[face->first_corner + i];
      const double fixed_value = model->fixed_value[corner->vertex];
      jumps[corner->vertex] |=
          is_fixed(model, corner->vertex)
              ? fabs(corner->state.temperature - fixed_value) > MIN_JUMP * fixed_value
              : joined[corner->vertex];
    }
  }
}

/* Caps an edge's conductance at k A/d, with A the wall area of its Dirichlet vertex. */
static void
limit_conductance(struct heat_model *model, size_t vertex, size_t entry)
{
  const struct sparsity *sparsity = &model->stiffness.sparsity;
  const size_t fixed = sparsity->columns[entry];
  double from[MAX_AXES];
  double offset[MAX_AXES];
  geometry_vertex(model->space->geometry, vertex, from);
  geometry_vertex(model->space->geometry, fixed, offset);
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    offset[axis] -= from[axis];
  const double max =
      model->conductivity[fixed] * model->fixed_area[fixed] / sqrt(inner_product(offset, offset));
  const double excess = real_max(-model->conduction[entry] - max, 0.0);
  model->conduction[entry] += excess;
  model->conduction[sparsity_find(sparsity, fixed, vertex)] += excess;
  model->conduction[sparsity->diagonal[vertex]] -= excess;
  model->conduction[sparsity->diagonal[fixed]] -= excess;
}

bool
limit_conduction_across_jumps(struct heat_model *model, molrad_error *error)
{
  const struct sparsity *sparsity = &model->stiffness.sparsity;
  struct arena work = {0};
  bool *jumps = arena_alloc(&work, model->gas_count, 2 * sizeof *jumps, error);
  if (!jumps)
    return false;
  find_jumps(model, jumps + model->gas_count, jumps);
  for (size_t vertex = 0; vertex < model->gas_count; vertex++)
    for (size_t entry = sparsity->first[vertex];
         jumps[vertex] && entry < sparsity->first[vertex + 1]; entry++)
      if (entry != sparsity->diagonal[vertex] && is_fixed(model, sparsity->columns[entry]))
        limit_conductance(model, vertex, entry);
  arena_release(&work);
  return true;
}
