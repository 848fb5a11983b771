#include "problem/wall_layers.h"

#include "problem/medium.h"

enum { SAMPLES = 3 }; /* along each axis */

#define INSET 0.05 /* of the length: a flow without slip has a speed there */

/* Sample `index` of a lattice on the side, `inset` into the gas. */
static void
place_sample(const struct geometry *geometry, size_t side, size_t index, double inset,
             double point[MAX_AXES])
{
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    const bool is_normal = axis == side / 2;
    const double share =
        is_normal ? (side % 2 ? 1.0 - inset : inset) : ((double)(index % SAMPLES) + 0.5) / SAMPLES;
    point[axis] = share * geometry->high[axis];
    index /= is_normal ? 1 : SAMPLES;
  }
}

double
hottest_wall_centre(const struct problem *problem)
{
  const struct geometry *geometry = problem->geometry;
  double highest = 0.0;
  for (const struct wall *wall = problem->walls.list;
       wall < problem->walls.list + problem->walls.count; wall++) {
    double point[MAX_AXES];
    place_sample(geometry, wall->side, SAMPLES * SAMPLES / 2, 0.0, point);
    const struct field *field = wall->temperature ? wall->temperature : wall->coolant_temperature;
    highest = real_max(field ? field_value(field, point) : 0.0, highest);
  }
  return highest;
}

/* K: of the walls, or what the gas reaches if it radiates away its heat source. */
static double
highest_temperature(const struct problem *problem)
{
  const struct geometry *geometry = problem->geometry;
  double centre[MAX_AXES];
  place_sample(geometry, 0, SAMPLES * SAMPLES / 2, 0.5, centre);
  double shortest = HUGE_VAL;
  for (size_t axis = 0; axis < geometry->shape->axes; axis++)
    shortest = real_min(shortest, geometry->high[axis]);
  const double flux = field_value(&problem->energy.heat_source, centre) * shortest;
  const double highest =
      real_max(sqrt(sqrt(flux / STEFAN_BOLTZMANN)), hottest_wall_centre(problem));
  return real_max(field_value(&problem->medium[QUANTITY_TEMPERATURE], centre), highest);
}

/* Conduction balances radiation within √(k / 16κσT³) of a wall, and a flow along it within
 * √(k L / ρcu) after half its length L. Radiation alone has a layer of one mean free path. */
static double
thickness_at(const struct problem *problem, size_t side, const double *point, double temperature)
{
  const struct energy_equation *energy = &problem->energy;
  const struct state state = problem_state_at(problem, point);
  const double absorption = rough_absorption(&state);
  double exchange = 4.0 * absorption * emissive_slope(temperature); /* W/(m³ K) */
  for (size_t axis = 0; energy->has_flow && axis < problem->geometry->shape->axes; axis++)
    if (axis != side / 2)
      exchange += 2.0 * fabs(field_value(&energy->velocity[axis], point)) *
                  field_value(&energy->heat_capacity, point) / problem->geometry->high[axis];
  const double conductivity = field_value(&energy->conductivity, point);
  const bool conducts = conductivity > 0.0 && problem->walls.of_side[side]->type == WALL_SOLID;
  return real_min(conducts ? sqrt(conductivity / exchange) : HUGE_VAL,
                  1.0 / (absorption + rough_scattering(&state)));
}

double
wall_layer_thickness(const struct problem *problem, size_t side)
{
  if (!problem->energy.is_solved || !side_is_surface(&problem->walls, side))
    return HUGE_VAL;
  const double temperature = highest_temperature(problem);
  double thinnest = HUGE_VAL;
  for (size_t i = 0; i < (size_t)SAMPLES * SAMPLES; i++) {
    double point[MAX_AXES];
    place_sample(problem->geometry, side, i, INSET, point);
    const double thickness = thickness_at(problem, side, point, temperature);
    thinnest = thickness > 0.0 ? real_min(thickness, thinnest) : thinnest;
  }
  return thinnest;
}
