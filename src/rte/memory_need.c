#include "rte/memory_need.h"

/* The last blocks of the arenas are not full, and the libraries allocate too. */
#define UNCOUNTED_BYTES 30e6

/* Measured on grids and meshes, with the files written. */
#define RESULT_BYTES_PER_VERTEX 130.0
#define RESULT_BYTES_PER_FACE 400.0

static double
spectra_bytes(const struct enclosure *enclosure)
{
  return enclosure->gas.model->band_of ? (double)enclosure->probe_count * (double)sizeof(double) *
                                             (double)enclosure->gas.prepared.total
                                       : 0.0;
}

double
radiation_bytes(const struct enclosure *enclosure)
{
  const struct space *space = &enclosure->space;
  return spectra_bytes(enclosure) +
         (double)(sizeof(double) * ((3 + space->geometry->shape->axes) * space->point_count +
                                    space->wall_point_count));
}

double
results_bytes(const struct enclosure *enclosure)
{
  return RESULT_BYTES_PER_VERTEX * (double)enclosure->space.geometry->vertex_count +
         RESULT_BYTES_PER_FACE * (double)enclosure->space.face_count;
}

struct budget {
  double needed, available;
};

/* Of addresses or of pages, whichever is tighter. Stacks take hardly any pages. Subdomains all take
 * the tightest, so that they decide alike. */
static struct budget
find_budget(const struct solver_options *options, const struct enclosure *enclosure,
            struct memory_need need)
{
  const struct memory_plan *plan = &options->memory;
  const double bytes = real_max(need.bytes + plan->beside, plan->after) +
                       radiation_bytes(enclosure) + UNCOUNTED_BYTES;
  const struct budget addresses = {
      bytes + need.untouched + (double)(size_max(need.threads, 1) - 1) * thread_stack_bytes(),
      addresses_available()};
  const struct budget pages = {
      bytes, real_min(pages_available(1), plan->share > 0.0 ? plan->share : HUGE_VAL)};
  struct budget tighter =
      addresses.available - addresses.needed < pages.available - pages.needed ? addresses : pages;
  (void)ranks_pick(space_ranks(&enclosure->space), tighter.available - tighter.needed, &tighter,
                   sizeof tighter);
  return tighter;
}

double
memory_to_spare(const struct solver_options *options, const struct enclosure *enclosure,
                struct memory_need need)
{
  const struct budget budget = find_budget(options, enclosure, need);
  return budget.available - budget.needed;
}

static void
append_remedies(const struct problem *problem, bool threads, molrad_error *error)
{
  const bool on_mesh = problem->geometry->mesh != NULL;
  error_append(error, "lower %s%s solver.quadrature%s",
               on_mesh ? "the number of cells in geometry.file" : "geometry.points",
               threads ? "," : " or", threads ? " or solver.threads" : "");
}

bool
memory_check(const struct solver_options *options, const struct enclosure *enclosure,
             struct memory_need need, molrad_error *error)
{
  const struct problem *problem = enclosure->problem;
  const struct budget budget = find_budget(options, enclosure, need);
  if (budget.needed <= budget.available)
    return true;
  origin_error(&problem->geometry_origin, error,
               "the solve needs about %.3g GB of memory, and %.3g GB are available; ",
               budget.needed / 1e9, budget.available / 1e9);
  if (spectra_bytes(enclosure) > 0.1 * budget.needed)
    error_append(error, "take fewer probes or gas.gray_gases, or ");
  if (options->subdivisions)
    error_append(error, "lower solver.subdivisions, or ");
  if (need.remedy)
    error_append(error, "%s, or ", need.remedy);
  append_remedies(problem, need.threads > 1, error);
  return false;
}

bool
memory_advise(const struct problem *problem, molrad_error *error)
{
  if (problem->geometry && error_is_out_of_memory(error)) {
    error_append(error, "; ");
    append_remedies(problem, true, error);
  }
  return false;
}
