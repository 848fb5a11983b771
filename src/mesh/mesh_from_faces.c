/* A host's mesh as finite-volume codes hold it: faces, each with an owner and a neighbour. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "mesh/cell_outline.h"
#include "mesh/mesh_arrays.h"

struct face_reader {
  const struct face_arrays *given;
  struct mesh_arrays *mesh;
  struct arena work;
  size_t cell_count, boundary_count;
  size_t *first_corner; /* of each face, and past the last */
  size_t *first_face;   /* of each cell, and past the last */
  uint32_t *faces;      /* twice the face's number, plus 1 unless the cell owns it */
  molrad_error *error;
};

/* From 0; NO_CELL for a boundary face's neighbour. */
static uint32_t
cell_of(const struct face_arrays *given, size_t face, bool is_neighbour)
{
  if (is_neighbour && face >= given->neighbour_count)
    return NO_CELL;
  const int cell = (is_neighbour ? given->neighbour : given->owner)[face];
  return cell < (int)given->base ? NO_CELL : (uint32_t)((size_t)cell - given->base);
}

static bool
check_face(const struct face_reader *reader, size_t face)
{
  const struct face_arrays *given = reader->given;
  const struct mesh_file *file = &reader->mesh->file;
  const size_t label = face + given->base;
  const int count = given->corner_counts[face];
  if (file->dimensions == 2 ? count != 2 : count < 3 || count > MAX_CELL_CORNERS)
    return fail(reader->error, MOLRAD_EINPUT,
                "face %zu has %d corners; in %zu dimensions, expected %s", label, count,
                file->dimensions, file->dimensions == 2 ? "2" : "3 to 256");
  const int *corners = given->corners + reader->first_corner[face];
  for (int i = 0; i < count; i++)
    if (corners[i] < (int)given->base || (size_t)corners[i] - given->base >= file->point_count)
      return fail(reader->error, MOLRAD_EINPUT,
                  "face %zu has the vertex %d, but the vertices count from %zu to %zu", label,
                  corners[i], given->base, given->base + file->point_count - 1);
  const uint32_t owner = cell_of(given, face, false);
  const uint32_t neighbour = cell_of(given, face, true);
  if (owner >= given->count)
    return fail(reader->error, MOLRAD_EINPUT,
                "face %zu has the owner %d, but the cells count from %zu, and are fewer than the "
                "faces",
                label, given->owner[face], given->base);
  if (neighbour != NO_CELL && (neighbour == owner || neighbour >= given->count))
    return fail(reader->error, MOLRAD_EINPUT, "face %zu has the neighbour %d, but %s", label,
                given->neighbour[face],
                neighbour == owner ? "that is its owner" : "the cells are fewer than the faces");
  return true;
}

static bool
sort_faces_by_cell(struct face_reader *reader)
{
  const struct face_arrays *given = reader->given;
  struct arena *work = &reader->work;
  size_t *first = arena_alloc(work, given->count + 2, sizeof *first, reader->error);
  if (!(reader->first_face = first) ||
      !(reader->first_corner =
            arena_alloc(work, given->count + 1, sizeof(size_t), reader->error)) ||
      !(reader->faces = arena_alloc(work, 2 * given->count, sizeof(uint32_t), reader->error)))
    return false;
  for (size_t face = 0; face < given->count; face++) {
    if (!check_face(reader, face))
      return false;
    reader->first_corner[face + 1] =
        reader->first_corner[face] + (size_t)given->corner_counts[face];
    reader->boundary_count += cell_of(given, face, true) == NO_CELL;
  }
  for (size_t i = 0; i < 2 * given->count; i++) {
    const size_t cell = cell_of(given, i / 2, i % 2);
    if (cell == NO_CELL)
      continue;
    first[cell + 2]++;
    reader->cell_count = size_max(reader->cell_count, cell + 1);
  }
  for (size_t cell = 0; cell < reader->cell_count; cell++)
    first[cell + 2] += first[cell + 1];
  for (size_t i = 0; i < 2 * given->count; i++)
    if (cell_of(given, i / 2, i % 2) != NO_CELL)
      reader->faces[first[cell_of(given, i / 2, i % 2) + 1]++] = (uint32_t)i;
  return true;
}

static size_t
read_ring(const struct face_reader *reader, size_t face, uint32_t *ring)
{
  const struct face_arrays *given = reader->given;
  const size_t count = (size_t)given->corner_counts[face];
  for (size_t i = 0; i < count; i++)
    ring[i] = (uint32_t)((size_t)given->corners[reader->first_corner[face] + i] - given->base);
  return count;
}

static bool
append(const struct face_reader *reader, struct file_element element, const uint32_t *words,
       size_t count)
{
  struct mesh_arrays *mesh = reader->mesh;
  if (!mesh_arrays_reserve(mesh, 1, count, reader->error))
    return false;
  element.first = mesh->corner_count;
  mesh->file.elements[mesh->file.element_count++] = element;
  memcpy(mesh->file.corners + element.first, words, count * sizeof *words);
  mesh->corner_count += count;
  return true;
}

static bool
append_cells(const struct face_reader *reader)
{
  const struct mesh_file *file = &reader->mesh->file;
  struct cell_outline outline;
  for (size_t cell = 0; cell < reader->cell_count; cell++) {
    const size_t label = cell + reader->given->base;
    cell_outline_start(&outline);
    for (size_t i = reader->first_face[cell]; i < reader->first_face[cell + 1]; i++) {
      uint32_t ring[MAX_CELL_CORNERS];
      const size_t count = read_ring(reader, reader->faces[i] / 2, ring);
      cell_outline_add(&outline, file->dimensions, ring, count, reader->faces[i] % 2);
    }
    const char *fault =
        cell_outline_finish(&outline, file->dimensions, (const double(*)[MAX_AXES])file->points);
    if (fault)
      return fail(reader->error, MOLRAD_EINPUT,
                  "cell %zu %s; check the owners, the neighbours and the index base", label, fault);
    const struct file_element element = {outline.type, (uint16_t)outline.corner_count, NO_GROUP,
                                         .label = label};
    if (!append(reader, element, outline.words, outline.word_count))
      return false;
  }
  return true;
}

static bool
append_boundary(const struct face_reader *reader)
{
  const struct face_arrays *given = reader->given;
  struct mesh_arrays *mesh = reader->mesh;
  uint32_t *owners =
      arena_alloc(&mesh->arena, reader->boundary_count + 1, sizeof *owners, reader->error);
  for (size_t face = 0; owners && face < given->count; face++) {
    if (cell_of(given, face, true) != NO_CELL)
      continue;
    uint32_t ring[MAX_CELL_CORNERS];
    const size_t count = read_ring(reader, face, ring);
    const struct file_element element = {count == 2 ? ELEMENT_LINE : polygon_type(count),
                                         (uint16_t)count, NO_GROUP, .label = face + given->base};
    owners[mesh->file.element_count - reader->cell_count] = cell_of(given, face, false);
    if (!append(reader, element, ring, count))
      return false;
  }
  mesh->file.face_owners = owners;
  return owners != NULL;
}

bool
mesh_arrays_set_faces(struct mesh_arrays *mesh, const struct face_arrays *given,
                      molrad_error *error)
{
  if (mesh->file.element_count)
    return fail(error, MOLRAD_EINPUT,
                "the mesh has cells or faces already; set its vertices again to start anew");
  if (!given->count || given->count > INT_MAX / 2 || given->neighbour_count > given->count)
    return fail(error, MOLRAD_EINPUT,
                "there are %zu faces and %zu neighbours; expected 1 to %d faces, and no more "
                "neighbours than faces",
                given->count, given->neighbour_count, INT_MAX / 2);
  struct face_reader reader = {given, mesh, .error = error};
  const bool done =
      sort_faces_by_cell(&reader) && append_cells(&reader) && append_boundary(&reader);
  arena_release(&reader.work);
  if (done) {
    mesh->cell_count = reader.cell_count;
    mesh->face_base = given->base;
  } else {
    mesh->file.element_count = mesh->corner_count = 0;
  }
  return done;
}

static int
compare_label(const void *label, const void *element)
{
  const size_t own = ((const struct file_element *)element)->label;
  return (*(const size_t *)label > own) - (*(const size_t *)label < own);
}

static long long
face_number(const struct face_selection *selection, size_t index)
{
  return selection->faces ? selection->faces[index] : selection->first + (long long)index;
}

static struct file_element *
find_boundary_face(const struct mesh_arrays *mesh, const struct face_selection *selection,
                   size_t index)
{
  const size_t label = (size_t)face_number(selection, index) - selection->base + mesh->face_base;
  return bsearch(&label, mesh->file.elements + mesh->cell_count,
                 mesh->file.element_count - mesh->cell_count, sizeof *mesh->file.elements,
                 compare_label);
}

bool
mesh_arrays_name_faces(struct mesh_arrays *mesh, const struct face_selection *selection,
                       molrad_error *error)
{
  if (!mesh->file.face_owners)
    return fail(error, MOLRAD_EINPUT, "the mesh has no numbered faces; set its faces first");
  for (size_t i = 0; i < selection->count; i++) {
    const struct file_element *face = find_boundary_face(mesh, selection, i);
    if (!face)
      return fail(error, MOLRAD_EINPUT,
                  "face %lld, of the wall %.80s, is no boundary face; faces count from %zu, with "
                  "the inner ones",
                  face_number(selection, i), selection->wall, selection->base);
    if (mesh->is_shared && mesh->is_shared[face - mesh->file.elements])
      return fail(error, MOLRAD_EINPUT, "face %lld, of the wall %.80s, is shared with another rank",
                  face_number(selection, i), selection->wall);
    if (face->group != NO_GROUP &&
        strcmp(mesh->file.groups[face->group].name, selection->wall) != 0)
      return fail(error, MOLRAD_EINPUT,
                  "face %lld, of the wall %.80s, is on the wall %.80s already",
                  face_number(selection, i), selection->wall, mesh->file.groups[face->group].name);
  }
  uint32_t group = NO_GROUP;
  if (!mesh_arrays_group(mesh, selection->wall, &group, error))
    return false;
  for (size_t i = 0; i < selection->count; i++)
    find_boundary_face(mesh, selection, i)->group = group;
  return true;
}

static bool
share_face(struct mesh_arrays *mesh, const struct face_selection *selection, size_t index, int rank,
           molrad_error *error)
{
  struct mesh_file *file = &mesh->file;
  const struct file_element *face = find_boundary_face(mesh, selection, index);
  if (!face || face->group != NO_GROUP || mesh->is_shared[face - file->elements])
    return fail(error, MOLRAD_EINPUT, "face %lld cannot be shared with rank %d: it is %s",
                face_number(selection, index), rank,
                !face                     ? "no boundary face"
                : face->group != NO_GROUP ? "on a wall"
                                          : "shared already");
  struct shared_element *shared =
      arena_grow(&mesh->arena, file->shared, file->shared_count, sizeof *shared, error);
  if (!shared)
    return false;
  file->shared = shared;
  shared[file->shared_count++] =
      (struct shared_element){(uint32_t)(face - file->elements), (uint32_t)rank};
  mesh->is_shared[face - file->elements] = true;
  return true;
}

bool
mesh_arrays_share_faces(struct mesh_arrays *mesh, const struct face_selection *selection, int rank,
                        molrad_error *error)
{
  struct mesh_file *file = &mesh->file;
  if (!file->face_owners)
    return fail(error, MOLRAD_EINPUT, "the mesh has no numbered faces; set its faces first");
  if (rank < 0 && selection->count)
    return fail(error, MOLRAD_EINPUT, "there is no rank %d; ranks count from 0", rank);
  if (!mesh->is_shared &&
      !(mesh->is_shared = arena_alloc(&mesh->arena, file->element_count, sizeof(bool), error)))
    return false;
  const size_t before = file->shared_count;
  bool done = true;
  for (size_t i = 0; done && i < selection->count; i++)
    done = share_face(mesh, selection, i, rank, error);
  while (!done && file->shared_count > before)
    mesh->is_shared[file->shared[--file->shared_count].element] = false;
  file->is_part |= done;
  return done;
}
