#include "rte/adjoint/adjoint_plan.h"

#include "rte/adjoint/mesh_adjoint.h"

static const struct adjoint_sweeper *const grid_sweepers[SIMD_COUNT] = {BY_WIDTH(grid_adjoint)};
static const struct adjoint_sweeper *const mesh_sweepers[SIMD_COUNT] = {BY_WIDTH(mesh_adjoint)};

static void
complete_on_grid(struct transport_plan *plan, struct transport_type *type)
{
  const struct grid *grid = plan->space->geometry->grid;
  type->run_share = grid_sweepers[plan->simd]->run_share;
  type->commit_pack = grid_step_absorption;
  plan->counts.tallies = grid->vertex_count * (BY_EMISSION + plan->unknowns_per_cell) * plan->width;
  plan->counts.records =
      GRID_ROW_BUFFERS * grid_row_size(plan) +
      divide_up((grid->cylindrical ? 2 : 1) * grid_record_size(plan->forward), 2);
}

/* What enters at a wall is interpolated between its points, but what leaves is lumped at them. In
 * the transpose the two change places. */
static bool
transpose_wall_links(struct arena *arena, struct sweep_cells *cells, molrad_error *error)
{
  struct wall_link *links =
      arena_copy(arena, cells->wall_links, cells->wall_link_count * sizeof *links, error);
  for (size_t face = cells->inner_face_count; links && face < cells->face_count; face++) {
    const double *centroid = cells->face_moments[face].offsets[0];
    for (const struct wall_link *link = first_link_of(cells, face);
         link < first_link_of(cells, face + 1); link++)
      for (size_t k = 0; link->share > 0.0 && k < MAX_AXES; k++) {
        links[link - cells->wall_links].offset[k] = centroid[k] + link->moment[k] / link->share;
        links[link - cells->wall_links].moment[k] = link->share * (link->offset[k] - centroid[k]);
      }
  }
  return (cells->wall_links = links) != NULL;
}

static bool
transpose_rings(struct arena *arena, struct sweep_cells *cells, molrad_error *error)
{
  struct ring *rings = arena_alloc(arena, cells->count, sizeof *rings, error);
  for (size_t cell = 0; rings && cell < cells->count; cell++)
    for (size_t entry = 0; entry < 9; entry++)
      rings[cell].of[entry / 3][entry % 3] = cells->rings[cell].of[entry % 3][entry / 3];
  return (cells->rings = rings) != NULL;
}

static size_t
sets_in_longest_chain(const struct direction_sets *sets)
{
  size_t most = 0;
  for (size_t i = 0, length = 0; i < sets->count; i++) {
    length = i && sets->list[i].chain == sets->list[i - 1].chain ? length + 1 : 1;
    most = size_max(most, length);
  }
  return most;
}

static void
commit_nothing(struct transport *transport)
{
  (void)transport;
}

/* The gas's emission is no source of the adjoint. */
static void
complete_mesh_sources(const struct transport *transport, const struct pass *pass)
{
  mesh_transport.complete_sources(transport, &(struct pass){.kind = pass->kind});
}

static bool
complete_on_mesh(struct arena *arena, struct transport_plan *plan, struct transport_type *type,
                 molrad_error *error)
{
  struct mesh_plan *mesh = plan->mesh = arena_copy(arena, plan->mesh, sizeof *mesh, error);
  if (!mesh)
    return false;
  struct sweep_cells *cells = &mesh->cells;
  type->run_share = mesh_sweepers[plan->simd]->run_share;
  type->commit_pack = commit_nothing;
  type->complete_sources = complete_mesh_sources;
  plan->counts.tallies = cells->count * adjoint_tally_count(plan) * plan->width;
  plan->counts.faces[FACE_FLUXES] = cells->inner_face_count * plan->unknowns_per_cell * plan->width;
  plan->counts.faces[RETURNED_JUMPS] = cells->count * plan->unknowns_per_cell * plan->width;
  plan->counts.records =
      (cells->axisymmetric ? sets_in_longest_chain(&plan->forward->mesh->sets) : 1) *
      mesh_record_size(plan->forward);
  cells->warps = NULL; /* the kernel transposes the forward plan's */
  return transpose_wall_links(arena, cells, error) &&
         (!cells->rings || transpose_rings(arena, cells, error));
}

bool
adjoint_plan_complete(struct arena *arena, const struct transport_plan *forward,
                      struct transport_plan *plan, molrad_error *error)
{
  struct transport_type *type = arena_copy(arena, forward->type, sizeof *type, error);
  if (!type)
    return false;
  plan->use = PLAN_OF_ADJOINT;
  plan->forward = forward;
  plan->type = type;
  plan->counts.pack = 0;
  if (plan->mesh)
    return complete_on_mesh(arena, plan, type, error);
  complete_on_grid(plan, type);
  return true;
}

void
adjoint_plan_differentiate(const struct transport *transport)
{
  static const struct mesh_pack_transposer *const transposers[SIMD_COUNT] = {
      BY_WIDTH(mesh_pack_transposer)};
  const struct transport_plan *plan = transport->plan;
  for (size_t thread = 1; thread < plan->threads; thread++)
    add_into(transport->threads[0].tallies, transport->threads[thread].tallies,
             plan->counts.tallies);
  if (plan->mesh)
    transposers[simd_of_gases(plan)]->differentiate(transport);
  else
    grid_pack_differentiate(transport);
}
