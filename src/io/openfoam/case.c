#include "io/openfoam/case.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "mesh/mesh_arrays.h"
#include "mesh/vertex_sets.h"

static void
let_go(void *object)
{
  struct foam_shared_mesh *shared = object;
  if (atomic_fetch_sub(&shared->holders, 1) > 1)
    return;
  arena_release(&shared->arena);
  free(shared);
}

bool
foam_mesh_hold(struct arena *arena, struct foam_shared_mesh *shared, molrad_error *error)
{
  if (shared)
    atomic_fetch_add(&shared->holders, 1);
  return arena_adopt(arena, shared, let_go, error);
}

bool
foam_note(struct foam_case *foam, const char *quantity, const char *format, ...)
{
  molrad_error *error = foam->context.error;
  char line[MOLRAD_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(line, sizeof line, format, arguments);
  va_end(arguments);
  const char *text = arena_printable(foam->arena, line, error);
  if (text && quantity &&
      (foam->taken =
           arena_grow(foam->arena, foam->taken, foam->taken_count, sizeof *foam->taken, error)))
    foam->taken[foam->taken_count++] = (struct named_text){quantity, text};
  if (text && !quantity &&
      (foam->remarks = (const char **)arena_grow(foam->arena, (void *)foam->remarks,
                                                 foam->remark_count, sizeof text, error)))
    foam->remarks[foam->remark_count++] = text;
  return text && (quantity ? foam->taken != NULL : foam->remarks != NULL);
}

const char *
foam_short_path(const struct foam_case *foam, const char *path)
{
  const size_t length = strlen(foam->context.folder);
  return strncmp(path, foam->context.folder, length) == 0 && path[length] == '/' ? path + length + 1
                                                                                 : path;
}

static bool
read_mesh(struct foam_case *foam)
{
  const struct foam_location *location = &foam->location;
  struct foam_shared_mesh *shared = foam->shared;
  const char *time = location->time ? location->store.times[location->time].name : "0";
  struct arena work = {0};
  const bool is_split = location->store.is_decomposed;
  const struct foam_mesh *parts =
      foam_parts_read(is_split ? &work : &shared->arena, &shared->arena, &foam->context, location);
  if (parts)
    shared->mesh = *parts;
  const bool read = parts && (!is_split || foam_parts_join(&shared->arena, &foam->context, location,
                                                           parts, &shared->mesh));
  arena_release(&work);
  foam->mesh = &shared->mesh;
  return read &&
         (shared->time = arena_copy_text(&shared->arena, time, strlen(time), foam->context.error));
}

static void
release_arrays(void *arrays)
{
  mesh_arrays_release(arrays);
}

/* In a case file, `all` stands for every wall. */
static bool
name_walls(struct foam_case *foam, struct mesh_arrays *arrays)
{
  const struct foam_mesh *mesh = foam->mesh;
  molrad_error *error = foam->context.error;
  struct mesh_file *file = &arrays->file;
  if (!(foam->wall_names = (const char **)arena_alloc(foam->arena, mesh->patch_count + 1,
                                                      sizeof(char *), error)) ||
      !(file->groups =
            arena_alloc(foam->arena, mesh->patch_count + 1, sizeof *file->groups, error)))
    return false;
  for (size_t i = 0; i < mesh->patch_count; i++) {
    const struct foam_patch *patch = &mesh->patches[i];
    if (!(foam->wall_names[i] = arena_printable(
              foam->arena, strcmp(patch->name, "all") == 0 ? "all_" : patch->name, error)))
      return false;
    for (size_t face = patch->first; face < patch->first + patch->count; face++)
      file->elements[mesh->cell_count + face].group = (uint32_t)file->group_count;
    if (patch->count)
      file->groups[file->group_count++] = (struct element_group){foam->wall_names[i], MAX_AXES - 1};
  }
  return true;
}

static bool
make_cells(struct foam_case *foam, const char *mesh_path)
{
  const struct foam_mesh *mesh = foam->mesh;
  molrad_error *error = foam->context.error;
  struct mesh_arrays *arrays = arena_alloc(foam->arena, 1, sizeof *arrays, error);
  if (!arrays || !arena_adopt(foam->arena, arrays, release_arrays, error))
    return false;
  arrays->file = (struct mesh_file){.path = foam->context.folder,
                                    .has_meant_seams = true,
                                    .dimensions = MAX_AXES,
                                    .point_count = mesh->point_count,
                                    .points = mesh->points};
  foam->file = &arrays->file;
  struct arena work = {0};
  int *sizes = arena_alloc(&work, mesh->face_count + 1, sizeof *sizes, error);
  for (size_t face = 0; sizes && face < mesh->face_count; face++)
    sizes[face] = (int)foam_face_size(mesh, face);
  const struct face_arrays faces = {
      sizes, mesh->corners, mesh->owner, mesh->neighbour, mesh->face_count, mesh->inner_count, 0};
  const bool made = sizes && (mesh_arrays_set_faces(arrays, &faces, error) ||
                              origin_blame(&(struct origin){{mesh_path, 0}, ""}, error));
  arena_release(&work);
  return made && name_walls(foam, arrays);
}

static bool
note_location(struct foam_case *foam, const struct foam_choice *choice, const char *mesh_path)
{
  const struct foam_location *location = &foam->location;
  const char *path = foam_short_path(foam, mesh_path);
  return foam_note(foam, "time", "%s%s", foam->shared->time, choice->time ? "" : ", the latest") &&
         (!*location->region || foam_note(foam, "region", "%s", location->region)) &&
         (location->store.is_decomposed
              ? foam_note(foam, "mesh", "%s and the like, joined from %zu processors", path,
                          location->store.part_count)
              : foam_note(foam, "mesh", "%s", path));
}

struct foam_case *
foam_case_open(struct arena *arena, const char *path, const struct foam_choice *choice,
               struct warnings *warnings, molrad_error *error)
{
  struct foam_case *foam = arena_alloc(arena, 1, sizeof *foam, error);
  if (!foam)
    return NULL;
  *foam =
      (struct foam_case){arena, .context = {foam_case_folder(arena, path, error), warnings, error},
                         .shared = calloc(1, sizeof *foam->shared)};
  const struct foam_location *location = &foam->location;
  if (!foam_mesh_hold(arena, foam->shared, error) || !foam->context.folder ||
      !foam_locate(arena, &foam->context, choice, &foam->location))
    return NULL;
  const char *mesh_path =
      foam_path(arena, location, foam_instance(location, location->time, "polyMesh/points"),
                "polyMesh", error);
  return mesh_path && read_mesh(foam) && make_cells(foam, mesh_path) &&
                 note_location(foam, choice, mesh_path)
             ? foam
             : NULL;
}

uint32_t *
foam_number_faces(struct arena *arena, const struct foam_case *foam, const struct mesh *mesh,
                  molrad_error *error)
{
  const struct mesh_file *file = foam->file;
  const size_t count = foam_boundary_count(foam->mesh);
  struct arena work = {0};
  struct vertex_sets sets;
  uint32_t *faces = arena_alloc(&work, count + 1, sizeof *faces, error); /* of each entry */
  uint32_t *numbers = faces && vertex_sets_create(&work, count, &sets, error)
                          ? arena_alloc(arena, mesh->boundary_face_count, sizeof *numbers, error)
                          : NULL;
  uint32_t points[MAX_CELL_CORNERS + 1];
  for (uint32_t face = 0; numbers && face < count; face++) {
    const struct file_element *element = &file->elements[foam->mesh->cell_count + face];
    memcpy(points, file->corners + element->first, element->corner_count * sizeof *points);
    faces[vertex_sets_add(&sets, points,
                          mark_with_cell(points, element->corner_count, file->face_owners[face]))] =
        face;
  }
  for (size_t i = 0; numbers && i < mesh->boundary_face_count; i++) {
    const struct boundary_face *face = &mesh->boundary_faces[i];
    const uint32_t entry = vertex_sets_find(
        &sets, points,
        mark_with_cell(points, boundary_face_points(mesh, face, points), face->cell));
    numbers[i] = entry == NO_ENTRY ? UINT32_MAX : faces[entry];
  }
  arena_release(&work);
  return numbers;
}

struct foam_case *
foam_case_copy(struct arena *arena, const struct foam_case *original, struct warnings *warnings,
               molrad_error *error)
{
  const struct foam_case form = {arena,
                                 {original->context.folder, warnings, error},
                                 original->location,
                                 original->shared,
                                 original->mesh,
                                 original->file,
                                 .wall_names = original->wall_names};
  struct foam_case *foam = arena_copy(arena, &form, sizeof form, error);
  bool done = foam != NULL;
  for (size_t i = 0; done && i < original->taken_count; i++)
    done = foam_note(foam, original->taken[i].name, "%s", original->taken[i].text);
  for (size_t i = 0; done && i < original->remark_count; i++)
    done = foam_note(foam, NULL, "%s", original->remarks[i]);
  return done ? foam : NULL;
}
