/* A small flow solver that takes its radiation from molrad: flue gas runs down a water-cooled duct
 * as a plug, and is marched in time to its steady state by implicit upwind steps.
 *
 *   cc duct.c $(pkg-config --cflags --libs molrad) -lm && ./a.out [FOLDER]
 */
#include <math.h>
#include <molrad.h>
#include <stdio.h>

enum { RINGS = 10, SLICES = 80, CELLS = RINGS * SLICES, MOST_STEPS = 500 };

/* The faces of the side come first, then the inlet's, then the outlet's. */
enum { FACES = SLICES + 2 * RINGS };

#define RADIUS 0.25         /* m */
#define LENGTH 2.0          /* m */
#define SPEED 1.0           /* m/s */
#define HEAT_CAPACITY 350.0 /* J/(m³ K) */
#define INLET 1500.0        /* K */
#define BEYOND_OUTLET 900.0 /* K */
#define COOLANT 350.0       /* K */
#define TRANSFER 100.0      /* W/(m² K), from the wall to the coolant */
#define TIME_STEP 1.0       /* s */
#define SETTLED 1e-4        /* K in a step */

static const char physics[] = "medium: {H2O: 18 %, CO2: 9 %}\n"
                              "gas: {model: wsgg}\n"
                              "solver: {method: sweep, quadrature: S8}\n"
                              "walls:\n"
                              "  side: {emissivity: 0.7}\n"
                              "  bottom: {type: open}\n"
                              "  top: {type: open}\n";

struct duct {
  double gas[CELLS], wall[FACES]; /* K */
  double volume[CELLS], div_q[CELLS], div_q_slope[CELLS];
  double area[FACES], net_flux[FACES], net_flux_slope[FACES];
};

static molrad_solver *
create_solver(molrad_error *error)
{
  double r[RINGS + 1];
  double z[SLICES + 1];
  for (int i = 0; i <= RINGS; i++)
    r[i] = RADIUS * i / RINGS;
  for (int i = 0; i <= SLICES; i++)
    z[i] = LENGTH * i / SLICES;
  molrad_solver *solver = NULL;
  molrad_case *problem = molrad_case_create();
  if (!molrad_case_parse(problem, physics, "duct", error) &&
      !molrad_case_set_grid(problem, "cylinder", r, RINGS + 1, z, SLICES + 1, NULL, 0, error))
    (void)molrad_solver_create(problem, &solver, error);
  molrad_case_destroy(problem);
  return solver;
}

static int
radiate(molrad_solver *solver, struct duct *duct, molrad_error *error)
{
  return molrad_solver_set(solver, MOLRAD_CELLS, "temperature", duct->gas, CELLS, error) ||
         molrad_solver_set(solver, MOLRAD_FACES, "temperature", duct->wall, FACES, error) ||
         molrad_solver_solve(solver, error) ||
         molrad_solver_get(solver, MOLRAD_CELLS, "div_q", duct->div_q, CELLS, error) ||
         molrad_solver_get(solver, MOLRAD_CELLS, "div_q_slope", duct->div_q_slope, CELLS, error) ||
         molrad_solver_get(solver, MOLRAD_FACES, "net_flux", duct->net_flux, FACES, error) ||
         molrad_solver_get(solver, MOLRAD_FACES, "net_flux_slope", duct->net_flux_slope, FACES,
                           error);
}

/* One step, with the radiation linearised about the last. Returns the largest change. */
static double
advance(struct duct *duct)
{
  const double carried = HEAT_CAPACITY * SPEED * SLICES / LENGTH; /* W/(m³ K) */
  double largest = 0.0;
  for (int cell = 0; cell < CELLS; cell++) {
    const double upstream = cell < RINGS ? INLET : duct->gas[cell - RINGS];
    const double gain = carried * (upstream - duct->gas[cell]) - duct->div_q[cell];
    const double rise = gain / (HEAT_CAPACITY / TIME_STEP + carried + duct->div_q_slope[cell]);
    duct->gas[cell] += rise;
    largest = fmax(largest, fabs(rise));
  }
  for (int face = 0; face < SLICES; face++) {
    const double gain = duct->net_flux[face] - TRANSFER * (duct->wall[face] - COOLANT);
    const double rise = gain / (TRANSFER - duct->net_flux_slope[face]);
    duct->wall[face] += rise;
    largest = fmax(largest, fabs(rise));
  }
  return largest;
}

static void
print_balance(const struct duct *duct, int steps)
{
  double flow = 0.0; /* W/K */
  double carried_out = 0.0;
  for (int cell = CELLS - RINGS; cell < CELLS; cell++) {
    const double ring = HEAT_CAPACITY * SPEED * duct->volume[cell] * SLICES / LENGTH;
    flow += ring;
    carried_out += ring * duct->gas[cell];
  }
  double cooled = 0.0;
  double through_ends = 0.0;
  for (int face = 0; face < SLICES; face++)
    cooled += duct->area[face] * TRANSFER * (duct->wall[face] - COOLANT);
  for (int face = SLICES; face < FACES; face++)
    through_ends += duct->area[face] * duct->net_flux[face];
  (void)printf("time steps: %d\n", steps);
  (void)printf("mean outlet temperature: %.2f K\n", carried_out / flow);
  (void)printf("given up by the flow: %.2f W\n", flow * INLET - carried_out);
  (void)printf("taken by the coolant: %.2f W\n", cooled);
  (void)printf("radiated out of the ends: %.2f W\n", through_ends);
}

static int
march(molrad_solver *solver, molrad_error *error)
{
  struct duct duct;
  if (molrad_solver_get(solver, MOLRAD_CELLS, "volume", duct.volume, CELLS, error) ||
      molrad_solver_get(solver, MOLRAD_FACES, "area", duct.area, FACES, error))
    return 1;
  for (int cell = 0; cell < CELLS; cell++)
    duct.gas[cell] = INLET;
  for (int face = 0; face < FACES; face++)
    duct.wall[face] = face < SLICES ? COOLANT : face < SLICES + RINGS ? INLET : BEYOND_OUTLET;
  for (int step = 1; step <= MOST_STEPS; step++) {
    if (radiate(solver, &duct, error))
      return 1;
    if (advance(&duct) < SETTLED) {
      print_balance(&duct, step);
      return 0;
    }
  }
  (void)snprintf(error->message, sizeof error->message, "the flow did not settle");
  return 1;
}

int
main(int count, char **arguments)
{
  molrad_error error;
  molrad_solver *solver = create_solver(&error);
  const int failed =
      !solver || march(solver, &error) ||
      (count > 1 && molrad_result_write(molrad_solver_result(solver), arguments[1], &error));
  if (failed)
    (void)fprintf(stderr, "%s\n", error.message);
  molrad_solver_destroy(solver);
  return failed;
}
