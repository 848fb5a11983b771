#include "rte/workers/part.h"

#include <string.h>

#include "problem/wall_faces.h"
#include "rte/ordinates/ordinates.h"

/* The faces keep their order, so the next of the part's boundary faces is the one that is met. The
 * corners keep the whole's wall points for now. */
static bool
cut_walls(struct arena *arena, const struct whole *whole, uint32_t rank, struct part *part,
          molrad_error *error)
{
  const struct space *original = &whole->enclosure->space;
  const struct boundary_face *boundary = original->geometry->mesh->boundary_faces;
  struct space *space = &part->enclosure.space;
  size_t *of_face =
      arena_alloc(arena, part->of_mesh.mesh.boundary_face_count, sizeof *of_face, error);
  if (!of_face ||
      !(space->faces = arena_alloc(arena, original->face_count, sizeof *space->faces, error)) ||
      !(space->corners =
            arena_alloc(arena, original->corner_count, sizeof *space->corners, error)) ||
      !(part->whole_corners = arena_alloc(arena, original->corner_count, sizeof(uint32_t), error)))
    return false;
  const struct wall_face *next = original->faces;
  for (size_t f = 0, number = 0; f < original->geometry->face_count; f++) {
    const bool is_own = whole->ranks[boundary[f].cell] == rank;
    for (; next < original->faces + original->face_count && next->boundary_face == f; next++) {
      if (!is_own)
        continue;
      struct wall_face *face = &space->faces[space->face_count++];
      *face = *next;
      face->boundary_face = number;
      face->first_corner = space->corner_count;
      for (size_t i = next->first_corner; i < next->first_corner + next->corner_count; i++) {
        part->whole_corners[space->corner_count] = (uint32_t)i;
        space->corners[space->corner_count++] = original->corners[i];
      }
    }
    if (is_own)
      of_face[number++] = original->walls->of_face ? original->walls->of_face[f] : 0;
  }
  part->problem.walls.of_face = of_face;
  return true;
}

static bool
cut(struct arena *arena, const struct whole *whole, const struct mesh_divider *divider, size_t rank,
    struct part *part, molrad_error *error)
{
  const struct space *space = &whole->enclosure->space;
  const struct walls *walls = space->walls;
  *part = (struct part){.options = *whole->options, .repeated = whole->repeated};
  part->problem.geometry_origin = whole->enclosure->problem->geometry_origin;
  part->problem.energy.is_solved =
      problem_needs_balance(whole->enclosure->problem); /* for the tolerance */
  part->enclosure.space =
      (struct space){.placement = space->placement, .in_cells = space->in_cells};
  struct wall *list = arena_alloc(arena, walls->count, sizeof *list, error);
  for (size_t i = 0; list && i < walls->count; i++) {
    const struct wall *wall = &walls->list[i];
    list[i] = (struct wall){wall->name,
                            wall->side,
                            wall->normal_axis,
                            wall->type,
                            .partner = wall->partner,
                            .motion = wall->motion};
  }
  part->problem.walls = (struct walls){list, walls->count, walls->side_count, .axes = walls->axes};
  return list && mesh_part_cut(arena, divider, rank, &part->of_mesh, error) &&
         cut_walls(arena, whole, (uint32_t)rank, part, error);
}

static void
describe_origin(struct parcel *parcel, struct origin *origin)
{
  origin->place.file = parcel_text(parcel, origin->place.file);
  origin->name = parcel_text(parcel, origin->name);
}

/* Functions and constants lie at other addresses on each rank. */
static void
describe_options(struct parcel *parcel, struct solver_options *options)
{
  size_t scheme = 0;
  while (!parcel->is_read && scheme_get(scheme) != options->scheme)
    scheme++;
  parcel_object(parcel, &scheme, sizeof scheme);
  options->scheme = scheme_get(scheme);
  options->method = &method_sweep;
  options->quadrature.name = parcel_text(parcel, options->quadrature.name);
  PARCEL_ARRAY(parcel, options->quadrature.ordinates, options->quadrature.count);
  describe_origin(parcel, &options->blame.scheme);
}

static void
describe(struct parcel *parcel, struct part *part)
{
  struct space *space = &part->enclosure.space;
  struct walls *walls = &part->problem.walls;
  parcel_object(parcel, part, sizeof *part);
  mesh_part_describe(parcel, &part->of_mesh);
  describe_options(parcel, &part->options);
  describe_origin(parcel, &part->problem.geometry_origin);
  PARCEL_ARRAY(parcel, walls->list, walls->count);
  for (size_t i = 0; i < walls->count; i++)
    walls->list[i].name = parcel_text(parcel, walls->list[i].name);
  PARCEL_ARRAY(parcel, walls->of_face, part->of_mesh.mesh.boundary_face_count);
  PARCEL_ARRAY(parcel, space->faces, space->face_count);
  PARCEL_ARRAY(parcel, space->corners, space->corner_count);
  PARCEL_ARRAY(parcel, part->whole_corners, space->corner_count);
}

/* Rank 0 writes its own parcel in the arena, where every other rank receives one. */
static bool
pass_parcel(struct arena *arena, struct arena *work, struct ranks *ranks, const struct whole *whole,
            const struct mesh_divider *divider, size_t rank, char **own, molrad_error *error)
{
  struct part part;
  struct parcel parcel = {0};
  if (whole && !cut(work, whole, divider, rank, &part, error))
    return false;
  if (whole)
    describe(&parcel, &part);
  size_t size = parcel.used;
  ranks_broadcast(ranks, &size, sizeof size);
  const bool is_own = rank == ranks->index;
  parcel = (struct parcel){0};
  if ((is_own || whole) && !(parcel.bytes = arena_alloc(is_own ? arena : work, size, 1, error)))
    return false;
  if (whole)
    describe(&parcel, &part);
  if (!ranks_barrier(ranks, error))
    return false;
  if (is_own != (whole != NULL))
    messages_exchange(
        ranks,
        whole ? &(struct message_pair){rank, parcel.bytes, .sent_bytes = size}
              : &(struct message_pair){0, .received = parcel.bytes, .received_bytes = size},
        1);
  *own = is_own ? parcel.bytes : *own;
  return true;
}

static char *
distribute(struct arena *arena, struct ranks *ranks, const struct whole *whole, molrad_error *error)
{
  struct arena lasting = {0};
  struct mesh_divider divider = {0};
  char *own = NULL;
  bool done = !whole || mesh_divider_create(&lasting, whole->enclosure->space.geometry->mesh,
                                            whole->ranks, ranks->count, &divider, error);
  for (size_t rank = ranks->count; done && rank--;) {
    struct arena work = {0};
    done = pass_parcel(arena, &work, ranks, whole, &divider, rank, &own, error);
    arena_release(&work);
  }
  arena_release(&lasting);
  return done ? own : NULL;
}

static bool
link_to_whole(struct arena *arena, struct ranks *ranks, const uint32_t *indices, size_t count,
              struct halo *halo, molrad_error *error)
{
  struct arena work = {0};
  struct remote_item *wanted = arena_alloc(&work, count, sizeof *wanted, error);
  for (size_t i = 0; wanted && i < count; i++)
    wanted[i].index = indices[i];
  const bool linked = wanted && halo_create(arena, ranks, wanted, count, halo, error);
  arena_release(&work);
  return linked;
}

/* Gives the corners the part's own numbers, and notes the whole's wall points. */
static bool
build_space(struct arena *arena, struct ranks *ranks, struct part *part, molrad_error *error)
{
  struct space *space = &part->enclosure.space;
  const struct geometry *geometry = space->geometry = part->problem.geometry;
  const struct mesh *mesh = geometry->mesh;
  const bool in_cells = space->in_cells;
  uint32_t *whole_points =
      arena_alloc(arena, geometry->face_corner_count, sizeof *whole_points, error);
  space->walls = &part->problem.walls;
  for (const struct wall_face *face = space->faces;
       whole_points && face < space->faces + space->face_count; face++)
    for (size_t i = 0; i < face->corner_count; i++) {
      const struct boundary_face *own = &mesh->boundary_faces[face->boundary_face];
      struct wall_corner *corner = &space->corners[face->first_corner + i];
      const size_t point = wall_point_of(space, 0, face->boundary_face, own->first_corner + i);
      whole_points[point] = (uint32_t)corner->point;
      corner->point = (uint32_t)point;
      corner->vertex = own->vertices[i];
      corner->node = (uint32_t)geometry->corner_nodes[own->first_corner + i];
    }
  if (!whole_points || !space_build(arena, space, NULL, error) ||
      (in_cells && !space_need_cells(arena, space, error)))
    return false;
  space_set_points(space, in_cells);
  return link_to_whole(arena, ranks, in_cells ? mesh->file_elements : mesh->file_points,
                       space->point_count, &part->points, error) &&
         link_to_whole(arena, ranks, part->whole_corners, space->corner_count, &part->corners,
                       error) &&
         link_to_whole(arena, ranks, whole_points, space->wall_point_count, &part->wall_points,
                       error);
}

struct part *
part_create(struct arena *arena, struct ranks *ranks, const struct whole *whole,
            molrad_error *error)
{
  struct part *part = arena_alloc(arena, 1, sizeof *part, error);
  struct parcel parcel = {part ? distribute(arena, ranks, whole, error) : NULL, .is_read = true};
  if (!parcel.bytes || !ranks_barrier(ranks, error))
    return NULL;
  describe(&parcel, part);
  struct mesh *mesh = &part->of_mesh.mesh;
  struct walls *walls = &part->problem.walls;
  const struct shape *shape = shape_of_mesh(mesh->cells.dimensions, mesh->cells.axisymmetric);
  part->enclosure.problem = &part->problem;
  if (!(walls->of_side = (const struct wall **)arena_alloc(arena, walls->side_count,
                                                           sizeof(struct wall *), error)) ||
      !subdomain_create(arena, ranks, part->of_mesh.shared, part->of_mesh.shared_count, mesh,
                        error) ||
      !(part->problem.geometry = geometry_of_mesh(arena, shape, mesh, error)))
    return NULL;
  for (size_t side = 0; side < walls->side_count; side++)
    walls->of_side[side] = &walls->list[side];
  return build_space(arena, ranks, part, error) ? part : NULL;
}
