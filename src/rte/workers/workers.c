#include "rte/workers/workers.h"

#include "mesh/partition.h"
#include "rte/ordinates/ordinates.h"
#include "rte/workers/part_states.h"

enum task { TASK_NONE, TASK_SET_UP, TASK_SOLVE };

struct order {
  enum task task;
  double tolerance;
};

/* A probe's spectrum is summed over faces that several ranks may have, and so is what passes a
 * baffle. The walls' optics and the particles' spectra are not sent to the workers. */
bool
workers_suit(const struct workers *workers, const struct solver_options *options,
             const struct enclosure *enclosure)
{
  const struct geometry *geometry = enclosure->space.geometry;
  return workers && geometry->mesh && !enclosure->space.walls->has_optics &&
         !enclosure->gas.reference.materials.count &&
         geometry->cell_count >= 2 * workers->ranks->count && options->scheme &&
         options->placement != AT_VERTICES &&
         !(options->is_method_fixed && options->method == &method_mol) &&
         !(enclosure->gas.model->band_of && enclosure->probe_count);
}

static bool
create_loop(struct workers *workers, struct warnings *warnings, molrad_error *error)
{
  struct part *part = workers->part;
  arena_release(workers->loop_arena);
  workers->loop = gas_loop_create(
      workers->loop_arena, &part->options, &part->enclosure, part->repeated,
      warnings ? warnings : &(struct warnings){.arena = workers->loop_arena}, error);
  return workers->loop != NULL;
}

static bool
set_up(struct workers *workers, const struct whole *whole, struct progress *progress,
       struct warnings *warnings, molrad_error *error)
{
  struct arena *arena = workers->part_arena;
  struct part *part = workers->part = part_create(arena, workers->ranks, whole, error);
  if (!part)
    return false;
  part->options.progress = progress;
  part->options.workers = NULL;
  part->options.memory = (struct memory_plan){.share = workers->ranks->memory};
  return part_take_states(arena, part, whole ? whole->enclosure : NULL, workers->readers, error) &&
         radiation_create_sums(arena, &part->enclosure.space, true, &workers->radiation, error) &&
         (workers->loop_arena = arena_nest(arena, error)) && create_loop(workers, warnings, error);
}

static bool
solve(struct workers *workers, double tolerance, struct progress *progress,
      const struct enclosure *whole, struct radiation *radiation, molrad_error *error)
{
  struct part *part = workers->part;
  part->options.tolerance = tolerance;
  part->options.progress = progress;
  if (!part_take_states(workers->part_arena, part, whole, workers->readers, error) ||
      (!(workers->loop && gas_loop_still_suits(workers->loop)) &&
       !create_loop(workers, NULL, error)) ||
      !gas_loop_solve(workers->loop, &workers->radiation, error) ||
      !progress_check(progress, error))
    return false;
  part_return_radiation(part, &workers->radiation, radiation);
  return true;
}

/* Any partition with the right number of cells would do, so the last one is kept. */
static bool
partition(struct workers *workers, const struct cell_list *cells, molrad_error *error)
{
  if (!workers->ranks_of_cells || workers->cell_count != cells->count) {
    arena_release(&workers->arena);
    workers->ranks_of_cells = partition_cells(&workers->arena, cells, workers->ranks->count, error);
    workers->cell_count = cells->count;
  }
  return workers->ranks_of_cells != NULL;
}

static void
announce(const struct workers *workers, struct order order)
{
  ranks_broadcast(workers->ranks, &order, sizeof order);
}

bool
workers_set_up(struct arena *arena, struct workers *workers, const struct solver_options *options,
               const struct enclosure *enclosure, bool repeated, struct warnings *warnings,
               molrad_error *error)
{
  if (!partition(workers, &enclosure->space.geometry->mesh->cells, error))
    return false;
  const struct whole whole = {enclosure, options, repeated, workers->ranks_of_cells};
  workers->part_arena = arena;
  announce(workers, (struct order){.task = TASK_SET_UP});
  return ranks_agree(workers->ranks, set_up(workers, &whole, options->progress, warnings, error),
                     error);
}

bool
workers_solve(struct workers *workers, const struct solver_options *options,
              const struct enclosure *enclosure, struct radiation *radiation, molrad_error *error)
{
  radiation_zero(enclosure, radiation);
  announce(workers, (struct order){TASK_SOLVE, options->tolerance});
  if (!ranks_agree(
          workers->ranks,
          solve(workers, options->tolerance, options->progress, enclosure, radiation, error),
          error))
    return false;
  radiation->record = workers->radiation.record;
  radiation->record.quadrature = options->quadrature.name; /* the part's goes with it */
  radiation->record.ranks = workers->ranks->count;
  return true;
}

void
workers_dismiss(struct workers *workers)
{
  announce(workers, (struct order){.task = TASK_NONE});
}

/* Rank 0 decides what a task's failure means for the run. */
bool
workers_serve(struct workers *workers, struct observer observer, molrad_error *error)
{
  workers->part_arena = &workers->arena;
  for (;;) {
    struct order order = {.task = TASK_NONE};
    struct progress progress = {.observer = observer};
    ranks_broadcast(workers->ranks, &order, sizeof order);
    if (order.task == TASK_NONE)
      return !ranks_have_failed(workers->ranks);
    if (order.task == TASK_SET_UP)
      arena_release(&workers->arena);
    (void)ranks_agree(workers->ranks,
                      order.task == TASK_SET_UP
                          ? set_up(workers, NULL, &progress, NULL, error)
                          : solve(workers, order.tolerance, &progress, NULL, NULL, error),
                      error);
  }
}
