/* Sorts the faces that bound the gas into the file's groups. */
#include <string.h>

#include "mesh/mesh_stages.h"

/* Of the mesh's size: a side that varies less along a coordinate is flat. */
#define FLATNESS 1e-6

static const char unnamed_side[] = "boundary";

/* How a group is used. The last one stands for the faces that are in none. */
struct group_use {
  const char *name;
  bool in_case, on_axis;
  size_t bounding, inner; /* its faces with gas on one side, and on both */
  size_t overlapping;     /* that it lost to `winner` */
  uint32_t winner, side;
};

struct naming {
  struct mesh_builder *builder;
  struct group_use *uses;
  struct vertex_sets faces;             /* that are in a group and touch the gas */
  uint32_t *groups;                     /* of each */
  bool *named_vertices;                 /* that are on a face of a surface group */
  struct boundary_face *boundary_faces; /* unsorted, and with a group for a side */
  size_t boundary_face_count;
};

static bool
is_surface(const struct mesh_file *file, size_t group)
{
  return file->groups[group].dimensions < file->dimensions;
}

/* Which of two groups gets a face that is in both: a surface before a load, then one that the case
 * names, then the smaller. */
static bool
goes_before(const struct naming *naming, uint32_t group, uint32_t other)
{
  const struct mesh_builder *builder = naming->builder;
  if (is_surface(builder->file, group) != is_surface(builder->file, other))
    return is_surface(builder->file, group);
  if (naming->uses[group].in_case != naming->uses[other].in_case)
    return naming->uses[group].in_case;
  return builder->group_counts[group] < builder->group_counts[other];
}

static void
name_face(struct naming *naming, const uint32_t *vertices, size_t count, uint32_t group)
{
  const bool surface = is_surface(naming->builder->file, group);
  const size_t known = naming->faces.count;
  const uint32_t entry = vertex_sets_add(&naming->faces, vertices, count);
  const uint32_t other = entry < known ? naming->groups[entry] : group;
  const uint32_t winner = goes_before(naming, group, other) ? group : other;
  const uint32_t loser = winner == group ? other : group;
  naming->groups[entry] = winner;
  if (loser != winner && is_surface(naming->builder->file, loser)) {
    naming->uses[loser].overlapping++;
    naming->uses[loser].winner = winner;
  }
  for (size_t i = 0; surface && i < count; i++)
    naming->named_vertices[vertices[i]] = true;
}

/* Counts the surface elements and the loads' faces whose vertices all touch the gas. If `enter`,
 * also puts them in the table. */
static size_t
visit_named_faces(struct naming *naming, bool enter)
{
  const struct mesh_builder *builder = naming->builder;
  const struct mesh_file *file = builder->file;
  size_t found = 0;
  for (size_t e = 0; e < file->element_count; e++) {
    if (builder->roles[e] != ROLE_SURFACE && builder->roles[e] != ROLE_LOAD)
      continue;
    const struct element *element = &elements[file->elements[e].type];
    const struct element_face whole = {(uint8_t)element->corner_count, {0, 1, 2, 3}};
    const bool load = builder->roles[e] == ROLE_LOAD;
    for (size_t f = 0; f < (load ? element->face_count : 1); f++) {
      const struct element_face *face = load ? &element->faces[f] : &whole;
      uint32_t vertices[4];
      bool touches = true;
      for (size_t i = 0; i < face->corner_count; i++) {
        vertices[i] =
            builder->vertex_of_point[file->corners[file->elements[e].first + face->corners[i]]];
        touches &= vertices[i] != NO_VERTEX;
      }
      found += touches;
      if (touches && enter)
        name_face(naming, vertices, face->corner_count, file->elements[e].group);
    }
  }
  return found;
}

static bool
start_naming(struct naming *naming)
{
  const struct mesh_builder *builder = naming->builder;
  const struct mesh_file *file = builder->file;
  const struct cell_list *cells = &builder->mesh->cells;
  struct arena *work = builder->work;
  molrad_error *error = builder->error;
  const size_t named = visit_named_faces(naming, false);
  size_t open = 0;
  for (size_t i = 0; i < cells->count * cells->face_stride; i++)
    open += cells->neighbours[i] == NO_CELL;
  naming->uses = arena_alloc(work, file->group_count + 1, sizeof *naming->uses, error);
  naming->groups = arena_alloc(work, named, sizeof *naming->groups, error);
  naming->named_vertices = arena_alloc(work, cells->vertex_count, sizeof(bool), error);
  naming->boundary_faces =
      arena_alloc(work, open + 2 * named, sizeof *naming->boundary_faces, error);
  if (!naming->uses || !naming->groups || !naming->named_vertices || !naming->boundary_faces ||
      !vertex_sets_create(work, named, 4, &naming->faces, error))
    return false;
  for (size_t group = 0; group <= file->group_count; group++) {
    struct group_use *use = &naming->uses[group];
    use->name = group < file->group_count ? file->groups[group].name : unnamed_side;
    for (size_t i = 0; i < builder->request->wall_count; i++)
      use->in_case |=
          strcmp(builder->request->walls[i].name, use->name) == 0 && strcmp(use->name, "all") != 0;
  }
  visit_named_faces(naming, true);
  return true;
}

static void
consider_face(struct naming *naming, uint32_t cell, uint32_t local)
{
  const struct mesh_file *file = naming->builder->file;
  struct cell_list *cells = &naming->builder->mesh->cells;
  uint32_t *neighbour = &cells->neighbours[cell * cells->face_stride + local];
  struct boundary_face face = {.cell = cell, .face = local};
  face.corner_count = (uint32_t)cell_face_vertices(cells, cell, local, face.vertices);
  for (size_t i = 0; *neighbour != NO_CELL && i < face.corner_count; i++)
    if (!naming->named_vertices[face.vertices[i]])
      return;
  const uint32_t entry = vertex_sets_find(&naming->faces, face.vertices, face.corner_count);
  face.side = entry == NO_ENTRY ? (uint32_t)file->group_count : naming->groups[entry];
  struct group_use *use = &naming->uses[face.side];
  if (*neighbour != NO_CELL) {
    if (entry == NO_ENTRY || !is_surface(file, face.side))
      return;
    use->inner += cell < *neighbour;
    if (!use->in_case)
      return;
    *neighbour = NO_CELL;
    naming->builder->has_baffles = true;
  }
  if (cells->axisymmetric && cells->vertices[face.vertices[0]][0] == 0.0 &&
      cells->vertices[face.vertices[1]][0] == 0.0) {
    use->on_axis = true;
    return;
  }
  use->bounding++;
  naming->boundary_faces[naming->boundary_face_count++] = face;
}

static void
collect_boundary_faces(struct naming *naming)
{
  const struct cell_list *cells = &naming->builder->mesh->cells;
  for (uint32_t cell = 0; cell < cells->count; cell++) {
    const struct element *element = cell_element(cells, cell);
    size_t named = 0;
    for (size_t i = 0; i < element->corner_count; i++)
      named += naming->named_vertices[cell_corners(cells, cell)[i]];
    for (uint32_t face = 0; face < element->face_count; face++)
      if (named >= cells->dimensions ||
          cells->neighbours[cell * cells->face_stride + face] == NO_CELL)
        consider_face(naming, cell, face);
  }
}

/* Groups of one name make one side. Gmsh numbers surfaces and volumes apart, so a load that is
 * known only by a surface's number is kept apart from it. */
static bool
add_to_side(const struct mesh_builder *builder, struct group_use *use, bool surface)
{
  struct mesh *mesh = builder->mesh;
  size_t side = 0;
  const bool taken = find_name(names_in_array, mesh->side_names, use->name, &side);
  if (!taken || (!surface && !use->name[strspn(use->name, "0123456789")])) {
    side = mesh->side_count++;
    mesh->side_names[side] =
        arena_format(builder->arena, builder->error, "%s%s", taken ? "volume_" : "", use->name);
  }
  use->side = (uint32_t)side;
  mesh->sides[side].name = mesh->side_names[side];
  mesh->sides[side].face_count += use->bounding;
  mesh->sides[side].is_baffle |= use->inner && use->in_case;
  return mesh->side_names[side] != NULL;
}

/* The surfaces go first, then the loads, then the faces that are in no group. */
static bool
list_sides(const struct naming *naming)
{
  const struct mesh_builder *builder = naming->builder;
  const size_t groups = builder->file->group_count;
  struct mesh *mesh = builder->mesh;
  mesh->side_names =
      (const char **)arena_alloc(builder->arena, groups + 2, sizeof(char *), builder->error);
  mesh->sides = arena_alloc(builder->arena, groups + 1, sizeof *mesh->sides, builder->error);
  if (!mesh->side_names || !mesh->sides)
    return false;
  for (size_t turn = 0; turn < 2; turn++)
    for (size_t group = 0; group <= groups; group++) {
      const bool surface = group < groups && is_surface(builder->file, group);
      if (naming->uses[group].bounding && surface == (turn == 0) &&
          !add_to_side(builder, &naming->uses[group], surface))
        return false;
    }
  return true;
}

static void
find_normal_axis(const struct mesh *mesh, struct side *side)
{
  const struct boundary_face *faces = mesh->boundary_faces + side->first_face;
  const double *first = mesh->cells.vertices[faces->vertices[0]];
  double spread[MAX_AXES] = {0};
  for (const struct boundary_face *face = faces; face < faces + side->face_count; face++)
    for (size_t i = 0; i < face->corner_count; i++)
      for (size_t axis = 0; axis < MAX_AXES; axis++)
        spread[axis] = real_max(spread[axis],
                                fabs(mesh->cells.vertices[face->vertices[i]][axis] - first[axis]));
  side->normal_axis = MAX_AXES;
  for (size_t axis = 0; axis < mesh->cells.dimensions; axis++)
    if (spread[axis] <= FLATNESS * (mesh->high[axis] - mesh->low[axis])) {
      side->normal_axis = axis;
      side->level = first[axis];
    }
}

static bool
sort_boundary_faces(const struct naming *naming)
{
  const struct mesh_builder *builder = naming->builder;
  struct mesh *mesh = builder->mesh;
  mesh->boundary_faces = arena_alloc(builder->arena, naming->boundary_face_count,
                                     sizeof *mesh->boundary_faces, builder->error);
  if (!mesh->boundary_faces)
    return false;
  for (size_t side = 0; side < mesh->side_count; side++)
    mesh->sides[side].first_face = mesh->boundary_face_count += mesh->sides[side].face_count;
  for (size_t i = naming->boundary_face_count; i--;) {
    struct boundary_face face = naming->boundary_faces[i];
    face.side = naming->uses[face.side].side;
    mesh->boundary_faces[--mesh->sides[face.side].first_face] = face;
  }
  for (size_t i = 0; i < mesh->boundary_face_count; i++) {
    mesh->boundary_faces[i].first_corner = (uint32_t)mesh->boundary_face_corner_count;
    mesh->boundary_face_corner_count += mesh->boundary_faces[i].corner_count;
  }
  for (size_t side = 0; side < mesh->side_count; side++)
    find_normal_axis(mesh, &mesh->sides[side]);
  return mesh->boundary_face_count ||
         fail_at(&builder->request->file_origin, builder->error,
                 "%s: the cells have no boundary; is each listed twice?", builder->file->path);
}

/* Warns that a wall of the case is ignored, unless it is a patch that shares the group's name. */
static bool
drop_wall(const struct mesh_builder *builder, const struct group_use *use)
{
  const struct mesh_request *request = builder->request;
  for (struct named_wall *wall = request->walls; wall < request->walls + request->wall_count;
       wall++) {
    if (strcmp(wall->name, use->name) != 0 || wall->is_patch)
      continue;
    wall->is_unused = true;
    return add_warning(builder->warnings, builder->error, "%s is ignored: %s", wall->origin.name,
                       use->on_axis                ? "the axis is no wall"
                       : use->overlapping          ? "other groups have all its faces"
                       : use->name == unnamed_side ? "every face of the boundary is in a group"
                                                   : "this group does not bound the gas");
  }
  return true;
}

static bool
warn_of_unused(const struct naming *naming, const struct group_use *use)
{
  const struct mesh_builder *builder = naming->builder;
  size_t side = 0;
  if (use->inner && !use->in_case &&
      !add_warning(builder->warnings, builder->error,
                   "%s: %zu faces of the group '%.80s' have gas on both sides, and are ignored; to "
                   "make them a thin wall, name the group under walls",
                   builder->file->path, use->inner, use->name))
    return false;
  if (use->overlapping &&
      !add_warning(builder->warnings, builder->error,
                   "%s: %zu faces of the group '%.80s' are in another too, such as '%.80s', and "
                   "count as that one's",
                   builder->file->path, use->overlapping, use->name,
                   naming->uses[use->winner].name))
    return false;
  return !use->in_case || find_name(names_in_array, builder->mesh->side_names, use->name, &side) ||
         drop_wall(builder, use);
}

bool
mesh_find_sides(struct mesh_builder *builder)
{
  struct naming naming = {.builder = builder};
  if (!start_naming(&naming))
    return false;
  collect_boundary_faces(&naming);
  bool done = list_sides(&naming) && sort_boundary_faces(&naming);
  for (size_t group = 0; done && group <= builder->file->group_count; group++)
    done = warn_of_unused(&naming, &naming.uses[group]);
  return done;
}
