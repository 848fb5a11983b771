#include "rte/enclosure.h"

#include "base/memory.h"
#include "mesh/mesh_build.h"
#include "problem/solved_probes.h"
#include "spectral/model_choice.h"

/* What the fields and the results take, whatever the method. */
#define BYTES_PER_VERTEX 200.0
#define BYTES_PER_MESH_CELL 200.0 /* with its file and its search tree */

static double
wall_face_size(size_t axes)
{
  return 1.25 * /* with the room for faces that patches cut */
         (double)(sizeof(struct wall_face) + two_to(axes - 1) * sizeof(struct wall_corner));
}

double
enclosure_size(const struct enclosure *enclosure)
{
  const struct space *space = &enclosure->space;
  return (double)(space->vertex_count * (sizeof(double) + sizeof(struct state))) +
         (double)space->face_count * wall_face_size(space->shape->axes) +
         (space->mesh ? BYTES_PER_MESH_CELL * (double)space->cell_count : 0.0);
}

static bool
check_grid_fits(const struct settings *settings, const struct grid *grid, molrad_error *error)
{
  double needed = BYTES_PER_VERTEX * (double)grid->vertex_count;
  for (size_t axis = 0; axis < grid->axes; axis++)
    needed += 2.0 * (double)grid->cell_count / (double)grid_cells(grid, axis) *
              wall_face_size(grid->axes);
  const double available = memory_available();
  return needed <= available ||
         fail_at(&settings->geometry.points, error,
                 "this grid needs over %.3g GB of memory, and %.3g GB are available; lower it",
                 needed / 1e9, available / 1e9);
}

/* The walls, and the grid or mesh. A mesh names the walls, while a grid is graded towards them. */
static bool
create_geometry(struct arena *arena, struct settings *settings, struct enclosure *enclosure,
                struct warnings *warnings, molrad_error *error)
{
  if (settings->mesh_file) {
    settings->mesh = mesh_build(warnings->arena, settings, warnings, error);
    enclosure->space.mesh = enclosure->files.mesh = settings->mesh;
    return settings->mesh && walls_create(arena, settings, &enclosure->walls, warnings, error);
  }
  enclosure->space.grid = enclosure->files.grid = &enclosure->grid;
  return walls_create(arena, settings, &enclosure->walls, warnings, error) &&
         grid_create(arena, settings, &enclosure->walls, &enclosure->grid, warnings, error) &&
         check_grid_fits(settings, &enclosure->grid, error);
}

/* Its tables reach a little past the temperatures, which may then stray by the slack. */
static bool
prepare_gas(struct enclosure *enclosure, const struct settings *settings, double slack,
            molrad_error *error)
{
  const struct gas_reference reference = case_gas_reference(&enclosure->space, &enclosure->medium);
  struct gas_reference wider = reference;
  wider.min.of[QUANTITY_TEMPERATURE] *= 1.0 - 3.0 * slack;
  wider.max.of[QUANTITY_TEMPERATURE] *= 1.0 + 3.0 * slack;
  struct arena arena = {0};
  struct gas gas;
  size_t model = 0;
  if (!case_gas_choose(settings, &enclosure->medium, &model, error) ||
      !case_gas_prepare(&arena, &settings->gas, model, wider, &gas, error)) {
    arena_release(&arena);
    return false;
  }
  arena_release(enclosure->gas_arena);
  *enclosure->gas_arena = arena;
  enclosure->gas = gas;
  enclosure->gas_reference = reference;
  enclosure->gas_preparations++;
  return true;
}

bool
enclosure_create(struct arena *arena, struct settings *settings, enum placement placement,
                 struct progress *progress, struct enclosure *enclosure, struct warnings *warnings,
                 molrad_error *error)
{
  enclosure->space =
      (struct space){.shape = settings->shape, .walls = &enclosure->walls, .placement = placement};
  enclosure->probe_count = settings->probe_count;
  enclosure->observation_count = settings->comparison_count;
  enclosure->files = (struct files){arena,
                                    settings->shape,
                                    .warnings = warnings,
                                    .space = &enclosure->space,
                                    .mesh_file = settings->mesh_file,
                                    .mesh_unit = settings->geometry.unit.text};
  return create_geometry(arena, settings, enclosure, warnings, error) &&
         files_attach(&enclosure->files, settings, error) &&
         space_build(arena, &enclosure->space, progress, error) &&
         files_warn_of_gaps(&enclosure->files, &enclosure->space, error) &&
         (enclosure->observations =
              observations_create(&enclosure->files, settings, &enclosure->space, error)) &&
         medium_create(arena, settings, &enclosure->space, &enclosure->medium, error) &&
         (enclosure->probes = probes_create(arena, settings, &enclosure->space, warnings, error)) &&
         (enclosure->gas_arena = arena_nest(arena, error)) &&
         prepare_gas(enclosure, settings, 0.0, error);
}

static bool
has_strayed(double now, double before, double slack)
{
  return fabs(now - before) > slack * before;
}

static bool
gas_is_stale(const struct enclosure *enclosure, double slack)
{
  const struct medium *medium = &enclosure->medium;
  const struct gas_reference *before = &enclosure->gas_reference;
  const bool by_temperature = enclosure->gas.model->refers_to_temperatures;
  bool stale = by_temperature &&
               has_strayed(space_hottest_wall(&enclosure->space), before->hottest_wall, slack);
  for (size_t q = by_temperature ? QUANTITY_TEMPERATURE : QUANTITY_PRESSURE; q <= QUANTITY_SOOT;
       q++) {
    const double allowed = q == QUANTITY_TEMPERATURE ? slack : 0.0;
    stale |= has_strayed(medium->mean.of[q], before->mean.of[q], allowed) ||
             has_strayed(medium->min.of[q], before->min.of[q], allowed) ||
             has_strayed(medium->max.of[q], before->max.of[q], allowed);
  }
  return stale;
}

bool
enclosure_refresh(struct enclosure *enclosure, const struct settings *settings, double slack,
                  bool may_regroup, molrad_error *error)
{
  medium_summarise(&enclosure->medium, &enclosure->space);
  struct gas *gas = &enclosure->gas;
  bool suits = true;
  if (model_groups(gas->model)) {
    const struct gas_reference reference =
        case_gas_reference(&enclosure->space, &enclosure->medium);
    if (!gas->model->follow(&reference, may_regroup, &gas->prepared, &suits, error))
      return false;
  } else {
    suits = isinf(slack) || !gas_is_stale(enclosure, slack);
  }
  return suits || prepare_gas(enclosure, settings, isinf(slack) ? 0.0 : slack, error);
}

bool
enclosure_restart(struct enclosure *enclosure, const struct settings *settings, molrad_error *error)
{
  medium_summarise(&enclosure->medium, &enclosure->space);
  enclosure->gas_preparations = 0;
  return prepare_gas(enclosure, settings, 0.0, error);
}

bool
enclosure_update_probes(struct enclosure *enclosure, molrad_error *error)
{
  bool updated = probes_follow_solution(&enclosure->space, &enclosure->medium, enclosure->probes,
                                        enclosure->probe_count, error);
  for (size_t i = 0; updated && i < enclosure->observation_count; i++)
    updated = probes_follow_solution(&enclosure->space, &enclosure->medium,
                                     enclosure->observations[i].points,
                                     enclosure->observations[i].count, error);
  return updated;
}

bool
enclosure_warn_of_gas(struct enclosure *enclosure, const struct settings *settings,
                      struct warnings *warnings, molrad_error *error)
{
  return case_gas_warn(settings, &enclosure->space, &enclosure->medium, &enclosure->gas, warnings,
                       error) &&
         case_gas_cross_check(settings, &enclosure->space, &enclosure->medium, &enclosure->gas,
                              &enclosure->departure, warnings, error);
}
