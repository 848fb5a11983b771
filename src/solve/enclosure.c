#include "solve/enclosure.h"

#include "domain/mesh_build.h"
#include "spectral/case_gas.h"

/* What the fields and the results take, whatever the method. */
#define BYTES_PER_VERTEX 200.0

static bool
check_grid_fits(const struct settings *settings, const struct grid *grid, molrad_error *error)
{
  const double needed = BYTES_PER_VERTEX * (double)grid->vertex_count;
  return needed <= memory_available() ||
         fail_at(&settings->geometry.points, error,
                 "this grid needs over %.3g GB of memory, and %.3g GB are available; lower it",
                 needed / 1e9, memory_available() / 1e9);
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

bool
enclosure_create(struct arena *arena, struct settings *settings, enum placement placement,
                 struct enclosure *enclosure, struct warnings *warnings, molrad_error *error)
{
  enclosure->space =
      (struct space){.shape = settings->shape, .walls = &enclosure->walls, .placement = placement};
  enclosure->probe_count = settings->probe_count;
  enclosure->observation_count = settings->comparison_count;
  enclosure->files = (struct files){arena, settings->shape, .warnings = warnings,
                                    .mesh_file = settings->mesh_file};
  return create_geometry(arena, settings, enclosure, warnings, error) &&
         files_attach(&enclosure->files, settings, &enclosure->walls, error) &&
         space_build(arena, &enclosure->space, error) &&
         files_warn_of_gaps(&enclosure->files, &enclosure->space, error) &&
         (enclosure->observations =
              observations_create(&enclosure->files, settings, &enclosure->space, error)) &&
         medium_create(arena, settings, &enclosure->space, &enclosure->medium, error) &&
         (enclosure->probes = probes_create(arena, settings, &enclosure->space, warnings, error)) &&
         case_gas_create(arena, settings, &enclosure->space, &enclosure->medium, &enclosure->gas,
                         warnings, error);
}
