#include "mesh/mesh_arrays.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/fingerprint.h"
#include "mesh/vertex_sets.h"

bool
mesh_arrays_start(struct mesh_arrays *mesh, const double *coordinates, size_t dimensions,
                  size_t count, size_t base, molrad_error *error)
{
  if (dimensions != 2 && dimensions != 3)
    return fail(error, MOLRAD_EINPUT, "a vertex has %zu coordinates; expected 2 or 3", dimensions);
  if (count <= dimensions || count > INT_MAX)
    return fail(error, MOLRAD_EINPUT, "there are %zu vertices; expected %zu to %d", count,
                dimensions + 1, INT_MAX);
  mesh->file = (struct mesh_file){.path = "the mesh from arrays",
                                  .from_arrays = true,
                                  .dimensions = dimensions,
                                  .point_count = count};
  if (!(mesh->file.points = arena_alloc(&mesh->arena, count, sizeof *mesh->file.points, error)))
    return false;
  for (size_t i = 0; i < count * dimensions; i++) {
    if (!isfinite(coordinates[i]))
      return fail(error, MOLRAD_EINPUT, "vertex %zu: %c is %g; expected a finite number",
                  i / dimensions + base, "xyz"[i % dimensions], coordinates[i]);
    mesh->file.points[i / dimensions][i % dimensions] = coordinates[i];
  }
  return true;
}

static bool
find_type(size_t dimensions, const struct element_block *block, uint8_t *type, molrad_error *error)
{
  static const char *const allowed[] = {NULL, "2", "3 or 4", "4, 5, 6 or 8"};
  const size_t own = dimensions - (block->wall != NULL);
  for (*type = 0; element_is_standard(*type); ++*type)
    if (elements[*type].dimensions == own && elements[*type].corner_count == block->corners_each)
      return true;
  return fail(error, MOLRAD_EINPUT, "a %s has %zu corners; in %zu dimensions, expected %s",
              block->wall ? "face" : "cell", block->corners_each, dimensions, allowed[own]);
}

static bool
check_corners(const struct mesh_file *file, const struct element_block *block, size_t first_label,
              molrad_error *error)
{
  if (block->count > INT_MAX - file->element_count)
    return fail(error, MOLRAD_EINPUT, "a mesh can have at most %d cells and faces", INT_MAX);
  for (size_t i = 0; i < block->count * block->corners_each; i++)
    if (block->corners[i] < (int)block->base ||
        (size_t)block->corners[i] - block->base >= file->point_count)
      return fail(error, MOLRAD_EINPUT,
                  "%s %zu has the vertex %d, but the vertices count from %zu to %zu",
                  block->wall ? "face" : "cell", first_label + i / block->corners_each,
                  block->corners[i], block->base, block->base + file->point_count - 1);
  return true;
}

/* Returns NULL, and leaves the items alone, if memory runs out. */
static void *
reserve(void *items, size_t *capacity, size_t needed, size_t item_bytes, molrad_error *error)
{
  if (needed <= *capacity)
    return items;
  const size_t wanted = size_max(needed, *capacity + *capacity / 2);
  void *moved = realloc(items, wanted * item_bytes);
  if (moved)
    *capacity = wanted;
  else
    error_out_of_memory(error);
  return moved;
}

bool
mesh_arrays_reserve(struct mesh_arrays *mesh, size_t element_count, size_t corner_count,
                    molrad_error *error)
{
  struct mesh_file *file = &mesh->file;
  struct file_element *list = reserve(file->elements, &mesh->element_capacity,
                                      file->element_count + element_count, sizeof *list, error);
  if (!list)
    return false;
  file->elements = list;
  uint32_t *corners = reserve(file->corners, &mesh->corner_capacity,
                              mesh->corner_count + corner_count, sizeof *corners, error);
  file->corners = corners ? corners : file->corners;
  return corners != NULL;
}

bool
mesh_arrays_group(struct mesh_arrays *mesh, const char *wall, uint32_t *group, molrad_error *error)
{
  struct mesh_file *file = &mesh->file;
  for (*group = 0; *group < file->group_count; ++*group)
    if (strcmp(file->groups[*group].name, wall) == 0)
      return true;
  const char *name = arena_printable(&mesh->arena, wall, error);
  if (!name)
    return false;
  if (!*name || strcmp(name, wall) != 0)
    return fail(error, MOLRAD_EINPUT, "'%.200s' is no name for a wall; expected plain UTF-8 text",
                name);
  struct element_group *groups =
      arena_grow(&mesh->arena, file->groups, file->group_count, sizeof *groups, error);
  if (!groups)
    return false;
  groups[file->group_count++] = (struct element_group){name, file->dimensions - 1};
  file->groups = groups;
  return true;
}

bool
mesh_arrays_add(struct mesh_arrays *mesh, const struct element_block *block, molrad_error *error)
{
  struct mesh_file *file = &mesh->file;
  const size_t first_label =
      block->base + (block->wall ? file->element_count - mesh->cell_count : mesh->cell_count);
  uint8_t type = 0;
  uint32_t group = NO_GROUP;
  if (!block->count)
    return true;
  if (file->face_owners)
    return fail(error, MOLRAD_EINPUT,
                "the mesh was set by its faces, so nothing can be added; name its boundary faces "
                "by their numbers");
  if (!find_type(file->dimensions, block, &type, error) ||
      !check_corners(file, block, first_label, error) ||
      !mesh_arrays_reserve(mesh, block->count, block->count * block->corners_each, error) ||
      (block->wall && !mesh_arrays_group(mesh, block->wall, &group, error)))
    return false;
  for (size_t i = 0; i < block->count; i++)
    file->elements[file->element_count++] =
        (struct file_element){type, (uint16_t)block->corners_each, group, first_label + i,
                              mesh->corner_count + i * block->corners_each};
  for (size_t i = 0; i < block->count * block->corners_each; i++)
    file->corners[mesh->corner_count++] = (uint32_t)((size_t)block->corners[i] - block->base);
  mesh->cell_count += block->wall ? 0 : block->count;
  return true;
}

void
mesh_arrays_release(struct mesh_arrays *mesh)
{
  free(mesh->file.elements);
  free(mesh->file.corners);
  arena_release(&mesh->arena);
  *mesh = (struct mesh_arrays){0};
}

/* The faces that the host has added. */
struct listed_faces {
  struct vertex_sets sets;
  bool *has_point, *has_cell;
};

static void
mark_faces_of_cell(const struct mesh_file *file, const struct file_element *cell,
                   struct listed_faces *listed)
{
  for (struct face_walk walk = file_element_faces(file, cell); walk.face < walk.face_count;) {
    uint32_t points[MAX_CELL_CORNERS];
    const size_t count = face_walk_next(&walk, points);
    bool possible = true;
    for (size_t i = 0; possible && i < count; i++)
      possible = listed->has_point[points[i]];
    const uint32_t entry = possible ? vertex_sets_find(&listed->sets, points, count) : NO_ENTRY;
    if (entry != NO_ENTRY)
      listed->has_cell[entry] = true;
  }
}

static bool
check_faces(struct arena *work, const struct mesh_file *file, size_t face_count,
            molrad_error *error)
{
  const struct file_element *end = file->elements + file->element_count;
  struct listed_faces listed = {.has_point =
                                    arena_alloc(work, file->point_count, sizeof(bool), error),
                                .has_cell = arena_alloc(work, face_count, sizeof(bool), error)};
  if (!listed.has_point || !listed.has_cell ||
      !vertex_sets_create(work, face_count, &listed.sets, error))
    return false;
  for (const struct file_element *e = file->elements; e < end; e++) {
    if (e->group == NO_GROUP)
      continue;
    vertex_sets_add(&listed.sets, file->corners + e->first, e->corner_count);
    for (size_t i = 0; i < e->corner_count; i++)
      listed.has_point[file->corners[e->first + i]] = true;
  }
  for (const struct file_element *e = file->elements; e < end; e++)
    if (e->group == NO_GROUP)
      mark_faces_of_cell(file, e, &listed);
  for (const struct file_element *e = file->elements; e < end; e++)
    if (e->group != NO_GROUP &&
        !listed.has_cell[vertex_sets_find(&listed.sets, file->corners + e->first, e->corner_count)])
      return fail(error, MOLRAD_EINPUT,
                  "%s: face %zu, of the wall %.80s, is no face of any cell; check its vertices, "
                  "and the order of the cells' corners",
                  file->path, e->label, file->groups[e->group].name);
  return true;
}

bool
mesh_arrays_check(const struct mesh_file *file, molrad_error *error)
{
  if (file->face_owners)
    return true;
  size_t face_count = 0;
  for (size_t i = 0; i < file->element_count; i++)
    face_count += file->elements[i].group != NO_GROUP;
  if (face_count == file->element_count)
    return fail(error, MOLRAD_EINPUT, "%s has no cells; add them after the vertices", file->path);
  struct arena work = {0};
  const bool sound = check_faces(&work, file, face_count, error);
  arena_release(&work);
  return sound;
}

uint64_t
mesh_arrays_fingerprint(const struct mesh_arrays *mesh)
{
  const struct mesh_file *file = &mesh->file;
  uint64_t print = fingerprint_add(0, file->points, file->point_count * sizeof *file->points);
  for (const struct file_element *e = file->elements; e < file->elements + file->element_count;
       e++) {
    print =
        fingerprint_add(print, file->corners + e->first, e->corner_count * sizeof *file->corners);
    if (e->group != NO_GROUP)
      print =
          fingerprint_add(print, file->groups[e->group].name, strlen(file->groups[e->group].name));
  }
  return print;
}
