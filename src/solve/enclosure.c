#include "solve/enclosure.h"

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

bool
enclosure_create(struct arena *arena, struct settings *settings, enum placement placement,
                 struct enclosure *enclosure, struct warnings *warnings, molrad_error *error)
{
  enclosure->space = (struct space){.shape = settings->shape,
                                    .grid = &enclosure->grid,
                                    .walls = &enclosure->walls,
                                    .placement = placement};
  enclosure->probe_count = settings->probe_count;
  enclosure->observation_count = settings->comparison_count;
  enclosure->files = (struct files){arena, settings->shape, &enclosure->grid, .warnings = warnings};
  return walls_create(arena, settings, &enclosure->walls, warnings, error) &&
         grid_create(arena, settings, &enclosure->walls, &enclosure->grid, warnings, error) &&
         check_grid_fits(settings, &enclosure->grid, error) &&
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
