#include "control/run.h"

#include "solve/ordinates.h"
#include "spectral/case_gas.h"

/* What the fields and the results take, whatever the method. */
#define BYTES_PER_VERTEX 200.0

/* A scheme that loses more than this share of the emitted power draws a warning. */
#define WORRYING_IMBALANCE 0.02

static bool
check_grid_fits(const struct settings *settings, const struct grid *grid, molrad_error *error)
{
  const double needed = BYTES_PER_VERTEX * (double)grid->vertex_count;
  return needed <= memory_available() ||
         fail_at(&settings->geometry.points, error,
                 "this grid needs over %.3g GB of memory, and %.3g GB are available; lower it",
                 needed / 1e9, memory_available() / 1e9);
}

static bool
create_enclosure(struct arena *arena, const struct settings *settings, enum placement placement,
                 struct enclosure *enclosure, struct warnings *warnings, molrad_error *error)
{
  enclosure->space = (struct space){.shape = settings->shape,
                                    .grid = &enclosure->grid,
                                    .walls = &enclosure->walls,
                                    .placement = placement};
  return walls_create(arena, settings, &enclosure->walls, warnings, error) &&
         grid_create(arena, settings, &enclosure->walls, &enclosure->grid, warnings, error) &&
         check_grid_fits(settings, &enclosure->grid, error) &&
         space_build(arena, &enclosure->space, error) &&
         medium_create(arena, settings, &enclosure->space, &enclosure->medium, error) &&
         case_gas_create(arena, settings, &enclosure->space, &enclosure->medium, &enclosure->gas,
                         warnings, error);
}

static bool
warn_of_quality(const struct solver_options *options, struct results *results, molrad_error *error)
{
  return options->scheme->placement != AT_VERTICES ||
         !(results->energy_imbalance > WORRYING_IMBALANCE) ||
         add_warning(&results->warnings, error,
                     "the energy imbalance is %.2g %%: %s does not conserve energy in thick cells; "
                     "refine the grid, or use the linear scheme",
                     100.0 * results->energy_imbalance, options->scheme->name);
}

/* What only the run needs goes into `work`. */
static bool
run_stages(struct arena *arena, struct arena *work, const struct node *root, struct results *results,
           molrad_error *error)
{
  struct warnings *warnings = &results->warnings;
  struct settings settings;
  struct solver_options options;
  struct enclosure enclosure;
  struct radiation radiation;
  if (!settings_read(work, root, &settings, error) ||
      !solver_options_read(work, &settings, &options, warnings, error) ||
      !create_enclosure(work, &settings, options.scheme->placement, &enclosure, warnings, error))
    return false;
  const struct probe *probes = probes_create(work, &settings, &enclosure.space, warnings, error);
  return probes && ordinates_solve(arena, &options, &enclosure, &radiation, warnings, error) &&
         results_create(arena, &enclosure, &radiation, probes, settings.probe_count, results, error) &&
         warn_of_quality(&options, results, error);
}

bool
run_case(struct arena *arena, const struct node *root, struct results *results, molrad_error *error)
{
  const double start = wall_clock();
  struct arena work = {0};
  *results = (struct results){.warnings = {.arena = arena}};
  const bool done = run_stages(arena, &work, root, results, error);
  arena_release(&work);
  results->seconds = wall_clock() - start;
  return done;
}
