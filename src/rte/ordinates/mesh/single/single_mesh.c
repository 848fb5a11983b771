#include "rte/ordinates/mesh/single/single_mesh.h"

#include "base/machine.h"

/* The second moments of a very flat cell are singular in single precision, unless it lies along the
 * axes. This share of their trace is added to the diagonal, which leaves a linear intensity exact.
 */
#define REGULARISATION 2e-6

struct conversion {
  const struct sweep_cells *cells;
  const struct single_mesh *mesh;
  size_t threads;
};

static inline void
round_values(const double *values, size_t count, double scale, float *rounded)
{
  for (size_t i = 0; i < count; i++)
    rounded[i] = (float)(scale * values[i]);
}

static inline void
round_moments(const double *moments, double scale, float *rounded)
{
  const double shift = REGULARISATION * (moments[0] + moments[2] + moments[5]);
  round_values(moments, SYMMETRIC_ENTRIES, scale, rounded);
  for (size_t k = 0; k < MAX_AXES; k++)
    rounded[symmetric_entry(k, k)] = (float)(scale * (moments[symmetric_entry(k, k)] + shift));
}

static void
convert_part(void *context, size_t part)
{
  const struct conversion *task = context;
  const struct sweep_cells *cells = task->cells;
  const struct single_mesh *mesh = task->mesh;
  const double per_length = 1.0 / mesh->unit;
  const double per_area = per_length * per_length;
  const double per_volume = per_area * per_length;
  const size_t cell_end = cells->count * (part + 1) / task->threads;
  for (size_t cell = cells->count * part / task->threads; cell < cell_end; cell++) {
    mesh->cells[cell].volume = (float)(per_volume * cells->measures[cell].volume);
    mesh->cells[cell].enclosed = (float)(per_volume * cells->cell_moments[cell].enclosed);
    round_moments(cells->cell_moments[cell].mass, per_volume * per_area, mesh->cells[cell].mass);
  }
  const size_t face_end = cells->face_count * (part + 1) / task->threads;
  for (size_t face = cells->face_count * part / task->threads; face < face_end; face++) {
    const struct face_moments *moments = &cells->face_moments[face];
    struct single_face *rounded = &mesh->faces[face];
    round_values(cells->areas[face], MAX_AXES, per_area, rounded->area);
    round_values(cells->areas[face], MAX_AXES, per_area, mesh->areas[face]);
    for (size_t side = 0; side < 2; side++)
      round_values(moments->offsets[side], MAX_AXES, per_length, rounded->offsets[side]);
    round_moments(moments->spread, per_area, rounded->spread);
    for (size_t k = 0; mesh->warps && k < MAX_AXES; k++)
      round_values(cells->warps[face].of[k], MAX_AXES, per_volume, mesh->warps[face].of[k]);
  }
}

const struct single_mesh *
single_mesh_create(struct arena *arena, const struct sweep_cells *cells, double unit,
                   size_t threads, molrad_error *error)
{
  struct single_mesh *mesh = arena_alloc(arena, 1, sizeof *mesh, error);
  if (!mesh || !(mesh->cells = arena_reserve(arena, cells->count, sizeof *mesh->cells, error)) ||
      !(mesh->faces = arena_reserve(arena, cells->face_count, sizeof *mesh->faces, error)) ||
      !(mesh->areas = arena_reserve(arena, cells->face_count, sizeof *mesh->areas, error)) ||
      (cells->warps &&
       !(mesh->warps = arena_reserve(arena, cells->face_count, sizeof *mesh->warps, error))))
    return NULL;
  mesh->unit = unit;
  for (size_t cell = 0; cell < cells->count; cell++)
    mesh->max_faces =
        size_max(mesh->max_faces, cells->first_face[cell + 1] - cells->first_face[cell]);
  if (!arena->is_dry_run)
    in_parallel(threads, convert_part, &(struct conversion){cells, mesh, threads});
  return mesh;
}
