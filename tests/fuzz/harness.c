#include "harness.h"

#include "io/case/mesh_frame.h"
#include "rte/quadrature/quadrature.h"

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
  struct warnings warnings = {.arena = arena};
  molrad_error error = {0};
  struct walls walls = {0};
  struct grid grid = {0};
  return !settings->mesh_file && walls_create(arena, settings, &walls, &warnings, &error) &&
         grid_create(arena, settings, &walls, &grid, &warnings, &error) &&
         grid.vertex_count > MAX_VERTICES;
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
  for (size_t i = 0; i < space->vertex_count; i++)
    insist(isfinite(space->volume[i]), "the volumes are finite");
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
  struct warnings warnings = {.arena = arena};
  struct settings settings = {0};
  struct quadrature quadrature = {0};
  struct enclosure enclosure = {0};
  const struct setting *directions = &settings.solver.quadrature;
  bool good = settings_read(arena, root, &(struct mesh_opener){mesh_frame_open, &warnings},
                            &settings, &error);
  if (good && directions->given) {
    setting_error(directions, &error, "%s", "");
    good = quadrature_create(arena, directions->text, &quadrature, &error);
  }
  if (good && is_large(arena, &settings))
    return;
  if (good &&
      enclosure_create(arena, &settings, AT_CELL_CORNERS, NULL, &enclosure, &warnings, &error) &&
      enclosure_warn_of_gas(&enclosure, &settings, &warnings, &error))
    check_enclosure(&enclosure);
  else
    check_refusal(&error);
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
