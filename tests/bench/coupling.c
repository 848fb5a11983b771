/* For coupling.py: `bench-coupling CASE REPEATS wave|noise`. Solves the case, and then again and
 * again with its cells' temperatures up to 1 % off, by a travelling wave or at random. Prints the
 * figures as JSON. */
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "run/coupled_solver.h"

enum { SETTLING_REPEATS = 10 }; /* after which the allocator has what it needs */

struct cost {
  double seconds, sweeps;
};

static void
require(molrad_status status, const molrad_error *error)
{
  if (status) {
    (void)fprintf(stderr, "%s\n", error->message);
    exit(1);
  }
}

static double
processor_seconds(void)
{
  return (double)clock() / CLOCKS_PER_SEC;
}

/* The address space, less what malloc holds free. That spare, like the resident size, wanders by
 * some 100 kB. */
static double
mapped_kilobytes(void)
{
  char line[128] = "";
  FILE *file = fopen("/proc/self/statm", "r");
  if (file) {
    if (!fgets(line, sizeof line, file))
      line[0] = '\0';
    (void)fclose(file);
  }
  const double pages = strtod(line, NULL);
  if (!(pages > 0.0))
    require(MOLRAD_ESYSTEM, &(molrad_error){.message = "cannot read /proc/self/statm"});
  return (pages * (double)sysconf(_SC_PAGESIZE) - (double)mallinfo2().fordblks) / 1024.0;
}

/* All that a host does in a step. `values` has room for two fields, and starts with the
 * temperature. */
static struct cost
step(molrad_solver *solver, double *values, size_t count)
{
  molrad_error error;
  const double start = processor_seconds();
  struct cost cost = {0};
  require(molrad_solver_set(solver, MOLRAD_CELLS, "temperature", values, count, &error), &error);
  require(molrad_solver_solve(solver, &error), &error);
  require(molrad_solver_get(solver, MOLRAD_CELLS, "div_q", values + count, count, &error), &error);
  require(molrad_solver_get(solver, MOLRAD_CELLS, "div_q_slope", values + count, count, &error),
          &error);
  require(molrad_result_number(molrad_solver_result(solver), "solver.sweeps", &cost.sweeps, &error),
          &error);
  cost.seconds = processor_seconds() - start;
  return cost;
}

/* The sine of a large square serves as noise that is the same in every run. */
static void
fill_temperatures(const double *heights, size_t count, long turn, bool is_noise, double *values)
{
  for (size_t cell = 0; cell < count; cell++) {
    const double phase = is_noise ? pow((double)cell + (double)count * (double)turn, 2.0)
                                  : 5.0 * heights[cell] - (double)turn;
    values[cell] = (1300.0 + 400.0 * sin(3.0 * heights[cell])) * (1.0 + 0.01 * sin(phase));
  }
}

int
main(int argument_count, char **arguments)
{
  if (argument_count != 4)
    return 2;
  const long repeats = strtol(arguments[2], NULL, 10);
  molrad_error error;
  molrad_solver *solver = NULL;
  molrad_case *problem = molrad_case_create();
  require(molrad_case_load(problem, arguments[1], &error), &error);
  const double start = processor_seconds();
  require(molrad_solver_create(problem, &solver, &error), &error);
  const double creating = processor_seconds() - start;
  const size_t count = molrad_solver_count(solver, MOLRAD_CELLS);
  double *values = calloc(3 * count, sizeof *values);
  if (!values)
    return 1;
  double *heights = values + 2 * count;
  require(molrad_solver_get(solver, MOLRAD_CELLS, "z", heights, count, &error), &error);
  const bool is_noise = strcmp(arguments[3], "noise") == 0;
  fill_temperatures(heights, count, 0, is_noise, values);

  const struct cost first = step(solver, values, count);
  struct cost second = {0};
  struct cost last = {0};
  double settled = 0.0;
  for (long i = 0; i < repeats; i++) {
    fill_temperatures(heights, count, i + 1, is_noise, values);
    last = step(solver, values, count);
    second = i == 0 ? last : second;
    settled = i < SETTLING_REPEATS ? mapped_kilobytes() : settled;
  }
  (void)printf("{\"cells\": %zu, \"first\": [%g, %g], \"second\": [%g, %g], \"last\": [%g, %g], "
               "\"set_ups\": %zu, "
               "\"kilobytes\": [%.0f, %.0f]}\n",
               count, creating + first.seconds, first.sweeps, second.seconds, second.sweeps,
               last.seconds, last.sweeps, radiation_solver_set_up_count(solver->radiation_solver),
               settled, mapped_kilobytes());
  free(values);
  molrad_solver_destroy(solver);
  molrad_case_destroy(problem);
  return 0;
}
