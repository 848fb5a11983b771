#include "rte/ordinates/mesh/sweep_cells.h"

#include <stdatomic.h>
#include <string.h>

#include "base/machine.h"
#include "base/vector_algebra.h"
#include "rte/ordinates/mesh/ghost_cells.h"
#include "rte/ordinates/mesh/moments.h"

enum { FETCH_AHEAD = 6, MAX_PIECES = 2, MAX_LINKS_OF_BOUNDARY_FACE = 6 };

struct sweep_cells_builder {
  struct arena *arena, work;
  const struct space *space;
  const struct cell_list *cells;
  struct sweep_cells *swept;
  size_t threads;
  molrad_error *error;

  uint32_t *cell_number; /* the new numbers, by the mesh's */
  uint32_t *mesh_faces;  /* the mesh's number of each inner face */
  uint32_t *wall_cells;  /* the new number of the cell at each face on a wall */
  atomic_bool is_warped;
};

static bool
renumber(struct sweep_cells_builder *builder)
{
  const struct cell_list *cells = builder->cells;
  struct sweep_cells *swept = builder->swept;
  struct tree_point *points =
      arena_alloc(&builder->work, cells->count, sizeof *points, builder->error);
  builder->cell_number =
      arena_alloc(&builder->work, cells->count, sizeof(uint32_t), builder->error);
  swept->mesh_cells = arena_alloc(builder->arena, swept->count, sizeof(uint32_t), builder->error);
  if (!points || !builder->cell_number || !swept->mesh_cells)
    return false;
  for (size_t cell = 0; cell < cells->count; cell++) {
    const size_t count = cell_corner_count(cells, cell);
    double sum[MAX_AXES] = {0};
    for (size_t i = 0; i < count; i++) {
#pragma GCC unroll 3
      for (size_t axis = 0; axis < MAX_AXES; axis++)
        sum[axis] += cells->vertices[cell_corners(cells, cell)[i]][axis];
    }
    points[cell].index = (uint32_t)cell;
    for (size_t axis = 0; axis < cells->dimensions; axis++)
      points[cell].position[axis] =
          (float)(sum[axis] / (double)count - builder->space->geometry->low[axis]);
  }
  if (!(swept->tree = cell_tree_create(builder->arena, points, cells->count, builder->error)))
    return false;
  for (uint32_t number = 0; number < cells->count; number++)
    builder->cell_number[swept->mesh_cells[number] = points[number].index] = number;
  for (uint32_t ghost = (uint32_t)swept->own_count; ghost < swept->count; ghost++)
    swept->mesh_cells[ghost] = ghost;
  return true;
}

/* Starts the next face on a wall, and returns its number. */
static size_t
add_wall_face(const struct sweep_cells_builder *builder, const struct boundary_face *face,
              const uint32_t *vertices, size_t count)
{
  struct sweep_cells *swept = builder->swept;
  const size_t index = swept->face_count - swept->inner_face_count;
  builder->wall_cells[index] = builder->cell_number[face->cell];
  swept->first_wall_link[index] = (uint32_t)swept->wall_link_count;
  face_area_vector(builder->cells, vertices, count, swept->areas[swept->face_count]);
  return swept->face_count++;
}

/* Makes one face, with a link at each corner, of pieces that lie in one plane. False if they do
 * not. */
static bool
link_corners(const struct sweep_cells_builder *builder, const struct boundary_face *face,
             const struct face_piece *pieces, size_t piece_count)
{
  struct sweep_cells *swept = builder->swept;
  const size_t count = piece_count == 1 ? pieces->corner_count : face->corner_count;
  uint32_t vertices[MAX_FACE_CORNERS] = {0};
  for (size_t i = 0; i < count; i++)
    vertices[i] = face->vertices[piece_count == 1 ? pieces->corners[i] : i];
  const size_t number = add_wall_face(builder, face, vertices, count);
  const double *area = swept->areas[number];
  struct face_moments *moments = &swept->face_moments[number];
  if (measure_face(builder->cells, vertices, count, area, moments, &(struct face_warp){0})) {
    swept->face_count--;
    return false;
  }
  struct wall_link *const first = swept->wall_links + swept->wall_link_count;
  struct wall_link *links[MAX_FACE_CORNERS] = {0};
  for (size_t i = 0; i < count; i++) {
    const size_t corner = piece_count == 1 ? pieces->corners[i] : i;
    first[i] = (struct wall_link){.point = face->first_corner + (uint32_t)corner, face->side};
    links[corner] = &first[i];
  }
  swept->wall_link_count += count;
  for (size_t i = 0; i < piece_count; i++)
    measure_wall_piece(builder->cells, face, &pieces[i], moments->offsets[0], links);
  double sum = 0.0;
  for (size_t i = 0; i < count; i++)
    sum += first[i].share;
  for (size_t i = 0; sum > 0.0 && i < count; i++) {
    first[i].share /= sum;
    for (size_t axis = 0; axis < MAX_AXES; axis++) {
      first[i].area[axis] = first[i].share * area[axis];
      first[i].moment[axis] /= sum;
    }
  }
  return true;
}

/* The pieces of a concave quadrilateral may overlap, and are then faces of their own. */
static bool
pieces_tile(const struct cell_list *cells, const struct boundary_face *face,
            const struct face_piece *pieces)
{
  double area[MAX_AXES];
  face_area_vector(cells, face->vertices, face->corner_count, area);
  return 3.0 * (pieces[0].areas[0] + pieces[1].areas[0]) <=
         (1.0 + 1e-9) * sqrt(inner_product(area, area));
}

static void
link_walls(const struct sweep_cells_builder *builder)
{
  const struct mesh *mesh = builder->space->geometry->mesh;
  struct sweep_cells *swept = builder->swept;
  swept->face_count = swept->inner_face_count;
  for (size_t i = 0; i < mesh->boundary_face_count; i++) {
    const struct boundary_face *face = &mesh->boundary_faces[i];
    if (swept->slope_count) {
      struct face_piece pieces[MAX_PIECES];
      const size_t count = boundary_face_split(mesh, face, pieces);
      if (count == 1 || !pieces_tile(builder->cells, face, pieces) ||
          !link_corners(builder, face, pieces, count))
        for (size_t piece = 0; piece < count; piece++)
          (void)link_corners(builder, face, &pieces[piece], 1);
      continue;
    }
    const double *area =
        swept->areas[add_wall_face(builder, face, face->vertices, face->corner_count)];
    swept->wall_links[swept->wall_link_count++] = (struct wall_link){
        (uint32_t)i, face->side, .area = {area[0], area[1], area[2]}, .share = 1.0};
  }
  swept->first_wall_link[swept->face_count - swept->inner_face_count] =
      (uint32_t)swept->wall_link_count;
}

/* Each has its shared face, if any, and no corners. */
static void
list_ghosts(const struct sweep_cells_builder *builder)
{
  struct sweep_cells *swept = builder->swept;
  for (size_t i = 0, ghost = swept->own_count; ghost < swept->count; i++, ghost++) {
    const uint32_t place = swept->first_face[ghost];
    swept->first_face[ghost + 1] = place + (i < swept->shared_count);
    if (swept->first_corner)
      swept->first_corner[ghost + 1] = swept->first_corner[ghost];
    if (i < swept->shared_count) {
      swept->faces[place] = (uint32_t)(2 * (first_shared_face(swept) + i) + 1);
      swept->neighbours[place] =
          builder->cell_number[builder->space->geometry->mesh->subdomain->faces[i].cell];
    }
  }
}

/* Inner faces are numbered as the cells first meet them. Each keeps the mesh's owner as its first
 * cell. */
static bool
list_faces(struct sweep_cells_builder *builder)
{
  const struct cell_list *cells = builder->cells;
  struct sweep_cells *swept = builder->swept;
  const size_t wall_faces = swept->face_count - swept->inner_face_count;
  const size_t total = 2 * swept->inner_face_count + wall_faces;
  uint32_t *numbers =
      arena_alloc(&builder->work, cells->face_count, sizeof(uint32_t), builder->error);
  uint32_t *unlisted = arena_alloc(&builder->work, cells->count, sizeof(uint32_t), builder->error);
  if (!numbers || !unlisted ||
      !(swept->faces = arena_alloc(builder->arena, total, sizeof(uint32_t), builder->error)) ||
      !(swept->neighbours = arena_alloc(builder->arena, total, sizeof(uint32_t), builder->error)))
    return false;
  for (size_t i = 0; i < wall_faces; i++)
    unlisted[builder->wall_cells[i]]++;
  for (size_t i = 0; i < swept->shared_count; i++) {
    const struct shared_face *shared = &builder->space->geometry->mesh->subdomain->faces[i];
    const uint32_t face = cell_face(cells, shared->cell, shared->face);
    builder->mesh_faces[numbers[face] = (uint32_t)(first_shared_face(swept) + i)] = face;
  }
  for (uint32_t cell = 0, next = 0, met = 0; cell < cells->count; cell++) {
    const size_t original = swept->mesh_cells[cell];
    for (size_t local = 0; local < cell_face_count(cells, original); local++) {
      const uint32_t face = cell_face(cells, original, local);
      const uint32_t other = cell_neighbour(cells, original, local);
      if (cell_shares_face(cells, original, local))
        swept->neighbours[next] =
            (uint32_t)(swept->own_count + numbers[face] - first_shared_face(swept));
      else if (other == NO_CELL)
        continue;
      else if ((swept->neighbours[next] = builder->cell_number[other]) > cell)
        builder->mesh_faces[numbers[face] = met++] = face;
      swept->faces[next++] = 2 * numbers[face] + !cell_owns_face(cells, original, local);
    }
    swept->first_face[cell + 1] = next += unlisted[cell];
    swept->is_simplex[cell] = cell_corner_count(cells, original) == cells->dimensions + 1;
    if (swept->first_corner)
      swept->first_corner[cell + 1] =
          swept->first_corner[cell] + (uint32_t)cell_corner_count(cells, original);
  }
  for (size_t i = 0; i < wall_faces; i++) {
    const size_t cell = builder->wall_cells[i];
    const size_t place = swept->first_face[cell + 1] - unlisted[cell]--;
    swept->faces[place] = (uint32_t)(2 * (swept->inner_face_count + i));
    swept->neighbours[place] = (uint32_t)swept->count;
  }
  list_ghosts(builder);
  return true;
}

/* The mesh's own order may be far from ours. Each list is fetched ahead of the one that it leads
 * to. */
static inline void
prefetch_rings(const struct sweep_cells_builder *builder, size_t face)
{
  const struct cell_list *cells = builder->cells;
  if (face + 3 * FETCH_AHEAD >= builder->swept->inner_face_count)
    return;
  __builtin_prefetch(cells->first_in_ring + builder->mesh_faces[face + 3 * FETCH_AHEAD]);
  __builtin_prefetch(face_ring(cells, builder->mesh_faces[face + 2 * FETCH_AHEAD]));
  const size_t soon = builder->mesh_faces[face + FETCH_AHEAD];
  for (size_t i = 0; i < face_vertex_count(cells, soon); i++)
    __builtin_prefetch(cells->vertices[face_ring(cells, soon)[i]]);
}

/* Shares the cells among their corners too, in the mesh's order. */
static void
measure_faces(void *context, size_t part)
{
  struct sweep_cells_builder *builder = context;
  const struct cell_list *cells = builder->cells;
  const struct sweep_cells *swept = builder->swept;
  const size_t end = swept->inner_face_count * (part + 1) / builder->threads;
  bool is_warped = false;
  for (size_t face = swept->inner_face_count * part / builder->threads; face < end; face++) {
    prefetch_rings(builder, face);
    const uint32_t *ring = face_ring(cells, builder->mesh_faces[face]);
    const size_t count = face_vertex_count(cells, builder->mesh_faces[face]);
    face_area_vector(cells, ring, count, swept->areas[face]);
    if (swept->slope_count)
      is_warped |= measure_face(cells, ring, count, swept->areas[face], &swept->face_moments[face],
                                swept->warps ? &swept->warps[face] : NULL);
  }
  if (is_warped)
    atomic_store(&builder->is_warped, true);
  for (size_t cell = cells->count * part / builder->threads;
       swept->shares && cell < cells->count * (part + 1) / builder->threads; cell++)
    share_among_corners(builder->space, swept, cell, builder->cell_number[cell]);
}

static void
measure_cells(void *context, size_t part)
{
  const struct sweep_cells_builder *builder = context;
  const size_t count = builder->swept->own_count;
  for (size_t cell = count * part / builder->threads; cell < count * (part + 1) / builder->threads;
       cell++)
    measure_cell(builder->space, builder->swept, cell);
}

static bool
allocate_faces(struct sweep_cells_builder *builder)
{
  const struct cell_list *cells = builder->cells;
  struct sweep_cells *swept = builder->swept;
  struct arena *arena = builder->arena;
  molrad_error *error = builder->error;
  swept->inner_face_count = swept->shared_count;
  for (size_t face = 0; face < cells->face_count; face++)
    swept->inner_face_count += cells->face_cells[face][1] != NO_CELL;
  const size_t boundary = builder->space->geometry->mesh->boundary_face_count;
  const size_t on_walls = boundary * (swept->slope_count ? MAX_PIECES : 1);
  const size_t most = swept->inner_face_count + on_walls;
  const size_t links = boundary * (swept->slope_count ? MAX_LINKS_OF_BOUNDARY_FACE : 1);
  return (builder->mesh_faces = arena_alloc(&builder->work, most, sizeof(uint32_t), error)) &&
         (builder->wall_cells = arena_alloc(&builder->work, on_walls, sizeof(uint32_t), error)) &&
         (swept->areas = arena_alloc(arena, most, sizeof *swept->areas, error)) &&
         (swept->first_wall_link = arena_alloc(arena, on_walls + 1, sizeof(uint32_t), error)) &&
         (swept->wall_links = arena_alloc(arena, links, sizeof *swept->wall_links, error)) &&
         (!swept->slope_count ||
          ((swept->face_arena = arena_nest(arena, error)) &&
           (swept->face_moments =
                arena_alloc(swept->face_arena, most, sizeof *swept->face_moments, error)))) &&
         (swept->slope_count < 3 || cells->max_corners == 4 ||
          (swept->warps = arena_alloc(arena, most, sizeof *swept->warps, error)));
}

static bool
allocate_cells(const struct sweep_cells_builder *builder, bool with_corners)
{
  struct sweep_cells *swept = builder->swept;
  struct arena *arena = builder->arena;
  molrad_error *error = builder->error;
  const size_t count = swept->count;
  const size_t corners = builder->cells->first_corner[swept->own_count];
  return (swept->is_simplex = arena_alloc(arena, count, sizeof(bool), error)) &&
         (swept->first_face = arena_alloc(arena, count + 1, sizeof(uint32_t), error)) &&
         (swept->measures = arena_alloc(arena, count, sizeof *swept->measures, error)) &&
         (swept->centres = arena_alloc(arena, count, sizeof *swept->centres, error)) &&
         (!swept->axisymmetric ||
          (swept->rings = arena_alloc(arena, count, sizeof *swept->rings, error))) &&
         (!swept->slope_count ||
          (swept->cell_moments = arena_alloc(arena, count, sizeof *swept->cell_moments, error))) &&
         (!with_corners ||
          ((swept->first_corner = arena_alloc(arena, count + 1, sizeof(uint32_t), error)) &&
           (swept->corners = arena_alloc(arena, corners, sizeof(uint32_t), error)) &&
           (swept->shares = arena_alloc(arena, corners, sizeof(double), error))));
}

static bool
build(struct sweep_cells_builder *builder, bool with_corners)
{
  if (!renumber(builder) || !allocate_faces(builder) || !allocate_cells(builder, with_corners))
    return false;
  link_walls(builder);
  if (!list_faces(builder))
    return false;
  in_parallel(builder->threads, measure_faces, builder);
  if (!atomic_load(&builder->is_warped))
    builder->swept->warps = NULL;
  in_parallel(builder->threads, measure_cells, builder);
  return ghost_cells_connect(builder->arena, builder->space, builder->cell_number, builder->swept,
                             builder->error);
}

bool
sweep_cells_create(struct arena *arena, const struct space *space, bool scatters, size_t threads,
                   struct sweep_cells *swept, molrad_error *error)
{
  const struct cell_list *cells = &space->geometry->mesh->cells;
  const struct subdomain *subdomain = space->geometry->mesh->subdomain;
  struct sweep_cells_builder builder = {arena, .space = space, cells, swept, threads, error};
  *swept = (struct sweep_cells){cells->dimensions,
                                cells->axisymmetric,
                                space->placement == AT_CELL_CORNERS ? cells->dimensions : 0,
                                cells->count + ghost_cells_count(space),
                                cells->count,
                                .shared_count = subdomain ? subdomain->face_count : 0};
  const bool built = build(&builder, scatters || !space->in_cells);
  arena_release(&builder.work);
  return built;
}

double
sweep_cells_bytes(const struct space *space)
{
  const struct cell_list *cells = &space->geometry->mesh->cells;
  const bool has_slopes = space->placement == AT_CELL_CORNERS;
  return (double)cells->count * (has_slopes ? 160.0 : 96.0) +
         (double)cells->face_count * (has_slopes ? 144.0 : 48.0) +
         (double)cells->first_corner[cells->count] * 12.0;
}
