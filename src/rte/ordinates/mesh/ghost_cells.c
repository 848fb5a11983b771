#include "rte/ordinates/mesh/ghost_cells.h"

size_t
ghost_cells_count(const struct space *space)
{
  const struct subdomain *subdomain = space->geometry->mesh->subdomain;
  return subdomain ? subdomain->face_count + space->periodic.halo.leaf_count : 0;
}

static bool
create_halos(struct arena *arena, const struct space *space, const uint32_t *numbers,
             struct sweep_cells *cells, molrad_error *error)
{
  const struct subdomain *subdomain = space->geometry->mesh->subdomain;
  const size_t count = cells->count - cells->own_count;
  struct arena work = {0};
  struct remote_item *wanted = arena_alloc(&work, count, sizeof *wanted, error);
  for (size_t i = 0; wanted && i < count; i++)
    wanted[i] = i < cells->shared_count ? subdomain->faces[i].beyond
                                        : space->periodic.remote[i - cells->shared_count].cell;
  const bool created =
      wanted && halo_create(arena, subdomain->ranks, wanted, count, &cells->mesh_ghosts, error);
  arena_release(&work);
  struct halo *halo = &cells->ghosts;
  *halo = cells->mesh_ghosts;
  if (!created || !(halo->roots = arena_alloc(arena, halo->root_count, sizeof *halo->roots, error)))
    return false;
  for (size_t i = 0; i < halo->root_count; i++)
    halo->roots[i] = numbers[cells->mesh_ghosts.roots[i]];
  return true;
}

bool
ghost_cells_connect(struct arena *arena, const struct space *space, const uint32_t *numbers,
                    struct sweep_cells *cells, molrad_error *error)
{
  if (!space_ranks(space))
    return true;
  if (!create_halos(arena, space, numbers, cells, error))
    return false;
  ghost_cells_fetch(cells, cells->centres, sizeof *cells->centres);
  ghost_cells_fetch(cells, cells->is_simplex, sizeof *cells->is_simplex);
  for (size_t i = 0; cells->slope_count && i < cells->shared_count; i++)
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      cells->face_moments[first_shared_face(cells) + i].offsets[1][axis] -=
          cells->centres[cells->own_count + i][axis];
  return true;
}
