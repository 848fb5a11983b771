/* Sorts the faces that bound the gas into the file's groups. */
#include <string.h>

#include "mesh/mesh_stages.h"
#include "mesh/subdomain.h"

/* Of the mesh's size: a side that varies less along a coordinate is flat. */
#define FLATNESS 1e-6

static const char unnamed_side[] = "boundary";

/* How a group is used. The last one stands for the faces that are in none. */
struct group_use {
  const char *name;
  bool in_case, on_axis;
  bool is_cut;            /* it parts cells as a baffle */
  size_t bounding, inner; /* its faces that are walls, and those that are ignored within the gas */
  size_t whole_faces;     /* `bounding`, with a polygon counted once */
  size_t overlapping;     /* that it lost to `winner` */
  uint32_t winner, side;
};

struct naming {
  struct mesh_builder *builder;
  struct group_use *uses;
  struct vertex_sets faces; /* that are in a group and touch the gas */
  uint32_t *groups;     /* of each; a shared face has its number, counted on from the last group */
  bool *named_vertices; /* that are on a face of a surface group */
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
name_face(struct naming *naming, uint32_t *vertices, size_t count,
          const struct file_element *element)
{
  const uint32_t group = element->group;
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

/* A face that its host lists as boundary stays so, even where another cell has the same. */
static uint32_t
name_owned_face(struct naming *naming, uint32_t *vertices, size_t count,
                const struct file_element *element)
{
  const struct mesh_file *file = naming->builder->file;
  const uint32_t owner =
      file->face_owners[(size_t)(element - file->elements) - naming->builder->mesh->cells.count];
  for (size_t i = 0; i < count; i++)
    naming->named_vertices[vertices[i]] = true;
  const uint32_t entry =
      vertex_sets_add(&naming->faces, vertices, mark_with_cell(vertices, count, owner));
  naming->groups[entry] = element->group == NO_GROUP ? (uint32_t)file->group_count : element->group;
  return entry;
}

static bool
name_shared_faces(struct naming *naming)
{
  struct mesh_builder *builder = naming->builder;
  const struct mesh_file *file = builder->file;
  if (!(builder->shared_faces = arena_alloc(builder->work, file->shared_count,
                                            sizeof(struct shared_face), builder->error)))
    return false;
  for (size_t i = 0; i < file->shared_count; i++) {
    const struct file_element *element = &file->elements[file->shared[i].element];
    uint32_t vertices[MAX_CELL_CORNERS + 1];
    for (size_t k = 0; k < element->corner_count; k++)
      vertices[k] = builder->vertex_of_point[file->corners[element->first + k]];
    naming->groups[name_owned_face(naming, vertices, element->corner_count, element)] =
        (uint32_t)(file->group_count + 1 + i);
    builder->shared_faces[i].cell = NO_CELL;
  }
  return true;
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
    const bool is_owned = file->face_owners && builder->roles[e] != ROLE_GAS;
    if (!is_owned && builder->roles[e] != ROLE_SURFACE && builder->roles[e] != ROLE_LOAD)
      continue;
    const struct file_element *element = &file->elements[e];
    struct face_walk walk = file_element_faces(file, element);
    const bool load = builder->roles[e] == ROLE_LOAD;
    for (size_t f = 0; f < (load ? walk.face_count : 1); f++) {
      uint32_t vertices[MAX_CELL_CORNERS + 1];
      const size_t count = load ? face_walk_next(&walk, vertices) : element->corner_count;
      bool touches = true;
      for (size_t i = 0; i < count; i++) {
        vertices[i] = builder->vertex_of_point[load ? vertices[i] : walk.corners[i]];
        touches &= vertices[i] != NO_VERTEX;
      }
      found += touches;
      if (touches && enter && is_owned)
        (void)name_owned_face(naming, vertices, count, element);
      else if (touches && enter)
        name_face(naming, vertices, count, element);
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

  naming->uses = arena_alloc(work, file->group_count + 1, sizeof *naming->uses, error);
  naming->groups = arena_alloc(work, named, sizeof *naming->groups, error);
  naming->named_vertices = arena_alloc(work, cells->vertex_count, sizeof(bool), error);

  if (!naming->uses || !naming->groups || !naming->named_vertices ||
      !vertex_sets_create(work, named, &naming->faces, error))
    return false;
  for (size_t group = 0; group <= file->group_count; group++) {
    struct group_use *use = &naming->uses[group];
    use->name = group < file->group_count ? file->groups[group].name : unnamed_side;
    for (size_t i = 0; i < builder->request->wall_count; i++)
      use->in_case |=
          strcmp(builder->request->walls[i].name, use->name) == 0 && strcmp(use->name, "all") != 0;
  }
  visit_named_faces(naming, true);
  return name_shared_faces(naming);
}

static bool
add_boundary_face(struct naming *naming, struct boundary_face face)
{
  naming->boundary_faces =
      arena_grow(naming->builder->work, naming->boundary_faces, naming->boundary_face_count,
                 sizeof face, naming->builder->error);
  if (!naming->boundary_faces)
    return false;
  naming->uses[face.side].bounding++;
  naming->boundary_faces[naming->boundary_face_count++] = face;
  return true;
}

/* A polyhedron's face is cut as cell_surface cuts it, but two triangles of a fan stay together. */
static bool
add_in_pieces(struct naming *naming, struct boundary_face face, const uint32_t *ring, size_t count)
{
  uint8_t triangles[MAX_CELL_CORNERS][3];
  const size_t end = ring_triangulate(&naming->builder->mesh->cells, ring, count, triangles);
  for (size_t t = 0; t < end; t++) {
    face.corner_count = 3;
    for (size_t i = 0; i < 3; i++)
      face.vertices[i] = ring[triangles[t][i]];
    if (t + 1 < end && triangles[t + 1][0] == triangles[t][0] &&
        triangles[t + 1][1] == triangles[t][2] &&
        face.vertices[0] <
            size_min(size_min(face.vertices[1], face.vertices[2]), ring[triangles[t + 1][2]]))
      face.vertices[face.corner_count++] = ring[triangles[++t][2]];
    if (!add_boundary_face(naming, face))
      return false;
  }
  return true;
}

static bool
consider_face(struct naming *naming, uint32_t cell, uint32_t local)
{
  struct mesh_builder *builder = naming->builder;
  const struct cell_list *cells = &builder->mesh->cells;
  const uint32_t neighbour = cell_neighbour(cells, cell, local);
  const bool is_owned = builder->file->face_owners != NULL;
  uint32_t ring[MAX_CELL_CORNERS + 1];
  const size_t count = cell_face_vertices(cells, cell, local, ring);
  for (size_t i = 0; neighbour != NO_CELL && i < count; i++)
    if (!naming->named_vertices[ring[i]])
      return true;
  const uint32_t entry =
      vertex_sets_find(&naming->faces, ring, is_owned ? mark_with_cell(ring, count, cell) : count);
  struct boundary_face face = {
      cell, local, entry == NO_ENTRY ? (uint32_t)builder->file->group_count : naming->groups[entry],
      .corner_count = (uint32_t)count};
  if (face.side > builder->file->group_count) {
    if (neighbour == NO_CELL)
      builder->shared_faces[face.side - builder->file->group_count - 1] =
          (struct shared_face){cell, .face = local};
    return true;
  }
  struct group_use *use = &naming->uses[face.side];
  if (neighbour != NO_CELL) {
    if (entry == NO_ENTRY || (!is_owned && !is_surface(builder->file, face.side)))
      return true;
    use->is_cut |= is_owned || use->in_case;
    use->inner += !use->is_cut && cell < neighbour;
    if (!use->is_cut)
      return true;
    if (!builder->is_cut &&
        !(builder->is_cut = arena_alloc(builder->work, cells->first_face[cells->count],
                                        sizeof(bool), builder->error)))
      return false;
    builder->is_cut[cells->first_face[cell] + local] = true;
  }
  if (cells->axisymmetric && cells->vertices[ring[0]][0] == 0.0 &&
      cells->vertices[ring[1]][0] == 0.0)
    return use->on_axis = true;
  use->whole_faces++;
  if (cells->types[cell] == ELEMENT_POLYHEDRON)
    return add_in_pieces(naming, face, ring, count);
  memcpy(face.vertices, ring, count * sizeof *ring);
  return add_boundary_face(naming, face);
}

static bool
collect_boundary_faces(struct naming *naming)
{
  const struct cell_list *cells = &naming->builder->mesh->cells;
  for (uint32_t cell = 0; cell < cells->count; cell++) {
    size_t named = 0;
    for (size_t i = 0; naming->faces.count && i < cell_corner_count(cells, cell); i++)
      named += naming->named_vertices[cell_corners(cells, cell)[i]];
    for (uint32_t face = 0; face < cell_face_count(cells, cell); face++)
      if ((named >= cells->dimensions || cell_neighbour(cells, cell, face) == NO_CELL) &&
          !consider_face(naming, cell, face))
        return false;
  }
  return true;
}

/* Groups of one name make one side. Gmsh numbers surfaces and volumes apart, so a load that is
 * known only by a surface's number is kept apart from it. */
static bool
add_to_side(const struct mesh_builder *builder, struct group_use *use, bool surface)
{
  struct mesh *mesh = builder->mesh;
  size_t side = 0;
  const bool taken = find_name(names_in_array, mesh->side_names, use->name, &side);
  if (!taken ||
      (!surface && !builder->request->ranks && !use->name[strspn(use->name, "0123456789")])) {
    side = mesh->side_count++;
    mesh->side_names[side] =
        arena_format(builder->arena, builder->error, "%s%s", taken ? "volume_" : "", use->name);
  }
  use->side = (uint32_t)side;
  mesh->sides[side].name = mesh->side_names[side];
  mesh->sides[side].face_count += use->bounding;
  mesh->sides[side].is_baffle |= use->is_cut;
  return mesh->side_names[side] != NULL;
}

static bool
start_sides(const struct naming *naming)
{
  const struct mesh_builder *builder = naming->builder;
  const size_t count = builder->file->group_count + 1;
  const char **names =
      (const char **)arena_alloc(builder->arena, count + 1, sizeof(char *), builder->error);
  if (!builder->request->ranks)
    return (builder->mesh->side_names = names) &&
           (builder->mesh->sides =
                arena_alloc(builder->arena, count, sizeof(struct side), builder->error));
  bool *bounds = names ? arena_alloc(builder->work, count, sizeof *bounds, builder->error) : NULL;
  for (size_t group = 0; bounds && group < count; group++) {
    names[group] = naming->uses[group].name;
    bounds[group] = naming->uses[group].bounding > 0;
  }
  return bounds && mesh_agree_on_sides(builder, names, bounds, count);
}

/* The surfaces go first, then the loads, then the faces that are in no group. */
static bool
list_sides(const struct naming *naming)
{
  const struct mesh_builder *builder = naming->builder;
  const size_t groups = builder->file->group_count;
  if (!start_sides(naming))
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

void
mesh_find_normal_axis(const struct mesh *mesh, struct side *side)
{
  const struct boundary_face *faces = mesh->boundary_faces + side->first_face;
  double first[MAX_AXES] = {0};
  if (side->face_count)
    memcpy(first, mesh->cells.vertices[faces->vertices[0]], sizeof first);
  (void)ranks_pick(mesh_ranks(mesh), side->face_count ? 0.0 : 1.0, first, sizeof first);
  double spread[MAX_AXES] = {0};
  for (const struct boundary_face *face = faces; face < faces + side->face_count; face++)
    for (size_t i = 0; i < face->corner_count; i++)
      for (size_t axis = 0; axis < MAX_AXES; axis++)
        spread[axis] = real_max(spread[axis],
                                fabs(mesh->cells.vertices[face->vertices[i]][axis] - first[axis]));
  ranks_reduce(mesh_ranks(mesh), COMBINE_MAX, spread, MAX_AXES);
  side->normal_axis = MAX_AXES;
  for (size_t axis = 0; axis < mesh->cells.dimensions; axis++)
    if (spread[axis] <= FLATNESS * (mesh->high[axis] - mesh->low[axis])) {
      side->normal_axis = axis;
      side->level = first[axis];
    }
}

void
mesh_sort_boundary_faces(struct mesh *mesh, const struct boundary_face *faces)
{
  mesh->boundary_face_count = mesh->boundary_face_corner_count = 0;
  for (size_t side = 0; side < mesh->side_count; side++)
    mesh->sides[side].first_face = mesh->boundary_face_count += mesh->sides[side].face_count;
  for (size_t i = mesh->boundary_face_count; i--;)
    mesh->boundary_faces[--mesh->sides[faces[i].side].first_face] = faces[i];
  for (size_t i = 0; i < mesh->boundary_face_count; i++) {
    mesh->boundary_faces[i].first_corner = (uint32_t)mesh->boundary_face_corner_count;
    mesh->boundary_face_corner_count += mesh->boundary_faces[i].corner_count;
  }
  for (size_t side = 0; side < mesh->side_count; side++)
    mesh_find_normal_axis(mesh, &mesh->sides[side]);
}

static bool
store_boundary_faces(const struct naming *naming)
{
  const struct mesh_builder *builder = naming->builder;
  struct mesh *mesh = builder->mesh;
  mesh->boundary_faces = arena_alloc(builder->arena, naming->boundary_face_count,
                                     sizeof *mesh->boundary_faces, builder->error);
  if (!mesh->boundary_faces)
    return false;
  for (size_t i = 0; i < naming->boundary_face_count; i++)
    naming->boundary_faces[i].side = naming->uses[naming->boundary_faces[i].side].side;
  mesh_sort_boundary_faces(mesh, naming->boundary_faces);
  return mesh->side_count ||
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
  if (use->inner &&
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

/* A host that names its walls has most likely forgotten the faces that it leaves out, and foamToVTK
 * leaves out empty patches. */
static bool
warn_of_unnamed(const struct naming *naming)
{
  const struct mesh_builder *builder = naming->builder;
  const struct mesh *mesh = builder->mesh;
  const struct group_use *rest = &naming->uses[builder->file->group_count];
  bool is_meant = rest->in_case;
  for (size_t i = 0; i < builder->request->wall_count; i++) {
    const char *part_of = builder->request->walls[i].part_of;
    is_meant |= part_of && strcmp(part_of, unnamed_side) == 0;
  }
  if (!(builder->file->from_arrays || builder->file->lists_walls) || !builder->file->group_count ||
      !rest->bounding || is_meant)
    return true;
  const struct boundary_face *face = &mesh->boundary_faces[mesh->sides[rest->side].first_face];
  return add_warning(
      builder->warnings, builder->error,
      "%s: %zu of the boundary's faces %s given to no wall, as at %s, so they make up the wall "
      "'%s'; if that is meant, name it under walls",
      builder->file->path, rest->whole_faces, rest->whole_faces == 1 ? "was" : "were",
      shape_describe_point(builder->request->shape, mesh->cells.vertices[face->vertices[0]]).text,
      unnamed_side);
}

bool
mesh_find_sides(struct mesh_builder *builder)
{
  struct naming naming = {.builder = builder};
  if (!start_naming(&naming))
    return false;
  bool done =
      collect_boundary_faces(&naming) && list_sides(&naming) && store_boundary_faces(&naming);
  for (size_t group = 0; done && group <= builder->file->group_count; group++)
    done = warn_of_unused(&naming, &naming.uses[group]);
  return done && warn_of_unnamed(&naming);
}
