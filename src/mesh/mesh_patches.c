/* Makes a side of each patch that takes whole faces. */
#include <string.h>

#include "mesh/mesh_stages.h"

#define NO_PART SIZE_MAX

/* A side of the mesh, or after those a wall of the case. */
struct part {
  size_t parent;             /* NO_PART unless it is a patch */
  bool is_searched;          /* it takes whole faces, or has a patch that does */
  bool has_faces, has_given; /* some stay in it; some went to a patch of it */
  size_t side;               /* that it becomes */
};

struct division {
  const struct mesh_builder *builder;
  struct part *parts;
  size_t side_count, count;
};

static const char *
part_name(const void *context, size_t index)
{
  const struct division *division = context;
  if (index < division->side_count)
    return division->builder->mesh->side_names[index];
  return index < division->count
             ? division->builder->request->walls[index - division->side_count].name
             : NULL;
}

static bool
is_side(const struct division *division, size_t part)
{
  return part < division->side_count ||
         division->builder->request->walls[part - division->side_count].takes_faces;
}

/* A patch with a wrong name or parent gets no faces. The case's reader tells why. */
static void
link_parts(const struct division *division)
{
  const struct named_wall *walls = division->builder->request->walls;
  struct part *parts = division->parts;
  for (size_t i = 0; i < division->count; i++) {
    const struct named_wall *wall =
        i < division->side_count ? NULL : &walls[i - division->side_count];
    size_t first = 0;
    if (!wall || !wall->part_of || strcmp(wall->name, "all") == 0 ||
        !find_name(part_name, division, wall->name, &first) || first != i ||
        !find_name(part_name, division, wall->part_of, &parts[i].parent))
      parts[i].parent = NO_PART;
  }
  for (size_t i = division->side_count; i < division->count; i++)
    for (size_t part = i; is_side(division, i) && part != NO_PART && !parts[part].is_searched;
         part = parts[part].parent)
      parts[part].is_searched = true;
}

/* The last of a part's patches from `first` on that holds at the point, or NO_PART. */
static bool
find_patch(const struct division *division, size_t parent, size_t first, bool is_searched,
           const double *point, size_t *found)
{
  const struct mesh_request *request = division->builder->request;
  bool holds = false;
  *found = NO_PART;
  for (size_t i = division->count; !holds && i-- > first;) {
    if (division->parts[i].parent != parent || division->parts[i].is_searched != is_searched)
      continue;
    if (!request->condition(request->context, i - division->side_count, point, &holds,
                            division->builder->error))
      return false;
    if (holds)
      *found = i;
  }
  return true;
}

/* Where patches overlap, the last one applies. The face's side becomes a part's number. */
static bool
assign_face(const struct division *division, struct boundary_face *face)
{
  const struct cell_list *cells = &division->builder->mesh->cells;
  uint32_t ring[MAX_CELL_CORNERS];
  const size_t count = cell_face_vertices(cells, face->cell, face->face, ring);
  double centre[MAX_AXES] = {0};
  for (size_t i = 0; i < count; i++)
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      centre[axis] += cells->vertices[ring[i]][axis] / (double)count;
  size_t part = face->side;
  while (division->parts[part].is_searched) {
    size_t patch = NO_PART;
    size_t later = NO_PART;
    if (!find_patch(division, part, division->side_count, true, centre, &patch) ||
        (patch != NO_PART && !find_patch(division, part, patch, false, centre, &later)))
      return false;
    if (patch == NO_PART || later != NO_PART)
      break;
    part = patch;
  }
  for (; !is_side(division, part); part = division->parts[part].parent)
    division->parts[part].has_faces = true;
  division->parts[part].has_faces = true;
  face->side = (uint32_t)part;
  while ((part = division->parts[part].parent) != NO_PART)
    division->parts[part].has_given = true;
  return true;
}

/* Tells the case's walls what has become of them. */
static void
mark_walls(const struct division *division)
{
  const struct mesh_request *request = division->builder->request;
  for (struct named_wall *wall = request->walls; wall < request->walls + request->wall_count;
       wall++) {
    size_t index = 0;
    if (!find_name(part_name, division, wall->name, &index) ||
        (wall->is_patch && index < division->side_count))
      continue;
    const struct part *part = &division->parts[index];
    wall->is_emptied = part->has_given && !part->has_faces;
    wall->is_patch &= !wall->takes_faces || !part->has_faces;
  }
}

/* A side that has lost all its faces is left out. */
static bool
renew_sides(const struct division *division)
{
  const struct mesh_builder *builder = division->builder;
  struct mesh *mesh = builder->mesh;
  const char **names = (const char **)arena_alloc(builder->arena, division->count + 1,
                                                  sizeof(char *), builder->error);
  struct side *sides = arena_alloc(builder->arena, division->count, sizeof *sides, builder->error);
  if (!names || !sides)
    return false;
  size_t count = 0;
  for (size_t i = 0; i < division->count; i++) {
    if (!is_side(division, i) || !division->parts[i].has_faces)
      continue;
    if (!(names[count] =
              arena_format(builder->arena, builder->error, "%s", part_name(division, i))))
      return false;
    sides[count].name = names[count];
    division->parts[i].side = count++;
  }
  mesh->side_names = names;
  mesh->sides = sides;
  mesh->side_count = count;
  return true;
}

bool
mesh_divide_sides(const struct mesh_builder *builder)
{
  const struct mesh_request *request = builder->request;
  struct mesh *mesh = builder->mesh;
  bool is_needed = false;
  for (size_t i = 0; i < request->wall_count; i++) {
    is_needed |= request->walls[i].takes_faces;
    if (is_needed && request->ranks)
      return fail_at(&request->walls[i].origin, builder->error,
                     "in a mesh that the host has divided among ranks, a symmetry or periodic side "
                     "cannot be a patch; name its faces");
  }
  if (!is_needed)
    return true;
  const size_t count = mesh->side_count + request->wall_count;
  const struct division division = {
      builder, arena_alloc(builder->work, count, sizeof(struct part), builder->error),
      mesh->side_count, count};
  struct boundary_face *faces =
      arena_copy(builder->work, mesh->boundary_faces, mesh->boundary_face_count * sizeof *faces,
                 builder->error);
  if (!division.parts || !faces)
    return false;
  link_parts(&division);
  for (size_t i = 0; i < mesh->boundary_face_count; i++)
    if (!assign_face(&division, &faces[i]))
      return false;
  mark_walls(&division);
  if (!renew_sides(&division))
    return false;
  for (struct boundary_face *face = faces; face < faces + mesh->boundary_face_count; face++) {
    face->side = (uint32_t)division.parts[face->side].side;
    mesh->sides[face->side].face_count++;
    mesh->sides[face->side].is_baffle |=
        builder->is_cut && builder->is_cut[mesh->cells.first_face[face->cell] + face->face];
  }
  mesh_sort_boundary_faces(mesh, faces);
  return true;
}
