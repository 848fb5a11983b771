#include "harness.h"

#include "io/case/grid_keys.h"
#include "run/gas_warnings.h"

enum { MAX_VERTICES = 1500 }; /* more would only make the runs fewer */

void
write_file(const char *path, const void *bytes, size_t size)
{
  FILE *file = fopen(path, "wb");
  insist(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0,
         "the input can be stored");
}

void
check_refusal(const molrad_error *error)
{
  if (getenv("FUZZ_VERBOSE") || error->status != MOLRAD_EINPUT)
    (void)fprintf(stderr, "%s\n", error->message);
  insist(error->status == MOLRAD_EINPUT && *error->message, "a refusal names the input's fault");
}

static bool
is_large(struct arena *arena, const struct settings *settings)
{
  molrad_error error = {0};
  struct grid_axis axes[MAX_AXES] = {0};
  double vertices = 1.0;
  if (!settings->mesh_file &&
      grid_keys_read(settings, axes, &(struct warnings){.arena = arena}, &error))
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      vertices *= (double)size_max(axes[axis].points, 1);
  return vertices > MAX_VERTICES;
}

static void
check_gas(const struct enclosure *enclosure)
{
  for (size_t gas = 0; gas < size_min(enclosure->gas.prepared.total, 400); gas++) {
    struct gas_sample sample = {.state = enclosure->medium.mean};
    double weight[MAX_LANES] = {0};
    double absorption[MAX_LANES] = {0};
    gas_evaluate(&(struct gas_pack){&enclosure->gas, gas, SIMD_NONE}, &sample, 1, weight,
                 absorption);
    insist(isfinite(*weight) && isfinite(*absorption), "the gray gases are finite");
  }
}

static void
check_enclosure(const struct enclosure *enclosure)
{
  const struct space *space = &enclosure->space;
  for (size_t i = 0; i < space->geometry->vertex_count; i++)
    insist(isfinite(space->geometry->volume[i]), "the volumes are finite");
  for (size_t i = 0; i < space->corner_count; i++)
    insist(isfinite(space->corners[i].area) && isfinite(space->corners[i].state.temperature),
           "the walls are finite");
  for (size_t q = 0; q < QUANTITY_COUNT; q++)
    insist(isfinite(enclosure->medium.mean.of[q]), "the medium is finite");
  check_gas(enclosure);
}

void
try_tree(struct arena *arena, const struct node *root)
{
  molrad_error error = {0};
  struct parsed_case parsed;
  struct run run = {0};
  struct results results;
  const struct enclosure *enclosure = &run.enclosure;
  const bool is_parsed = case_parse(arena, root, &parsed, &error);
  if (is_parsed && is_large(arena, &parsed.settings))
    return;
  if (is_parsed && run_set_up(arena, &parsed, &(struct run_request){0}, &run, &results, &error) &&
      gas_warn(&parsed.settings.gas, run.job.problem.medium, &enclosure->space, &enclosure->medium,
               &enclosure->gas, &results.warnings, &error) &&
      gas_cross_check(enclosure, &run.departure, &results.warnings, &error))
    check_enclosure(enclosure);
  else
    check_refusal(&error);
  arena_release(&run.work);
}

void
try_case(const char *text)
{
  struct arena arena = {0};
  molrad_error error = {0};
  struct node root = {0};
  insist(tree_parse(&arena, text, "case.yaml", &root, &error), "the fuzzer's own case is YAML");
  try_tree(&arena, &root);
  arena_release(&arena);
}
