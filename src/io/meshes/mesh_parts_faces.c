/* Boundary elements that have cells on both sides once the parts of a mesh are joined. */
#include <string.h>

#include "io/meshes/mesh_parts.h"
#include "mesh/vertex_sets.h"

struct listed_face {
  uint32_t cells[2];
  uint32_t edge[2]; /* in the sense in which the face turns for its first cell */
  uint8_t cell_count;
  bool is_listed[2]; /* as the outward face of each cell */
};

struct face_search {
  struct mesh_reading *reading;
  size_t cell_count;
  struct vertex_sets sets;
  struct listed_face *faces;
  uint32_t *entries; /* of each boundary element */
};

/* OpenFOAM's name for the faces between two processors. */
static bool
joins_processors(const struct mesh_file *file, const struct file_element *element)
{
  return element->group != NO_GROUP &&
         strncmp(file->groups[element->group].name, "procBoundary", strlen("procBoundary")) == 0;
}

static void
add_cell_to_face(struct listed_face *face, uint32_t cell, const uint32_t *ring, size_t count)
{
  for (size_t i = 1; !face->cell_count && i < count; i++)
    if (ring[i - 1] != ring[i])
      memcpy(face->edge, ring + i - 1, sizeof face->edge);
  if (face->cell_count < 2)
    face->cells[face->cell_count++] = cell;
}

static void
find_cells(const struct face_search *search)
{
  const struct mesh_file *file = search->reading->file;
  for (uint32_t cell = 0; cell < search->cell_count; cell++) {
    struct face_walk walk = file_element_faces(file, &file->elements[cell]);
    while (walk.face < walk.face_count) {
      uint32_t ring[MAX_CELL_CORNERS];
      const size_t count = face_walk_next(&walk, ring);
      const uint32_t entry = vertex_sets_find(&search->sets, ring, count);
      if (entry != NO_ENTRY)
        add_cell_to_face(&search->faces[entry], cell, ring, count);
    }
  }
}

/* Which of the face's cells the element points out of. */
static size_t
side_of(const struct mesh_file *file, const struct file_element *element,
        const struct listed_face *face)
{
  const uint32_t *ring = file->corners + element->first;
  for (size_t i = 0, from = element->corner_count - 1U; i < element->corner_count; from = i++)
    if (ring[from] == face->edge[0] && ring[i] == face->edge[1])
      return 0;
  return face->cell_count == 2;
}

/* A baffle is listed once for each side. Where the cells have groups, some may be loads, which
 * `face_owners` does not allow for. */
static bool
needs_owners(const struct face_search *search)
{
  const struct mesh_file *file = search->reading->file;
  bool has_baffle = false;
  for (size_t i = search->cell_count; i < file->element_count; i++) {
    struct listed_face *face = &search->faces[search->entries[i - search->cell_count]];
    if (!joins_processors(file, &file->elements[i]))
      face->is_listed[side_of(file, &file->elements[i], face)] = true;
    has_baffle |= face->is_listed[0] && face->is_listed[1];
  }
  for (size_t i = 0; i < search->cell_count; i++)
    has_baffle &= file->elements[i].group == NO_GROUP;
  return has_baffle;
}

static bool
keep_walls(const struct face_search *search, struct element_source *sources)
{
  const struct mesh_reading *reading = search->reading;
  struct mesh_file *file = reading->file;
  const size_t end = file->element_count;
  uint32_t *owners = NULL;
  if (needs_owners(search) && !(owners = arena_alloc(reading->arena, end - search->cell_count,
                                                     sizeof *owners, reading->error)))
    return false;
  file->face_owners = owners;
  file->element_count = search->cell_count;
  bool is_one_part = false;
  for (size_t i = search->cell_count; i < end; i++) {
    const struct file_element element = file->elements[i];
    const struct listed_face *face = &search->faces[search->entries[i - search->cell_count]];
    const bool bounds = face->cell_count == 1 || (face->is_listed[0] && face->is_listed[1]);
    if (!bounds && (owners || joins_processors(file, &element)))
      continue;
    is_one_part |= joins_processors(file, &element);
    if (owners)
      *owners++ = face->cells[side_of(file, &element, face)];
    sources[file->element_count] = sources[i];
    file->elements[file->element_count++] = element;
  }
  return !is_one_part ||
         add_warning(reading->warnings, reading->error,
                     "%s: this is only a part of a decomposed case; for the whole, run foamToVTK "
                     "with -parallel, or after reconstructPar",
                     file->path);
}

bool
mesh_parts_sort_inner_faces(struct mesh_reading *reading, size_t cell_count,
                            struct element_source *sources)
{
  const struct mesh_file *file = reading->file;
  const size_t count = file->element_count - cell_count;
  if (!count || file->dimensions < MAX_AXES)
    return true;
  struct face_search search = {
      reading, cell_count,
      .faces = arena_alloc(reading->scratch, count, sizeof *search.faces, reading->error),
      .entries = arena_alloc(reading->scratch, count, sizeof *search.entries, reading->error)};
  if (!search.faces || !search.entries ||
      !vertex_sets_create(reading->scratch, count, &search.sets, reading->error))
    return false;
  bool has_processors = false;
  for (size_t i = 0; i < count; i++) {
    const struct file_element *element = &file->elements[cell_count + i];
    search.entries[i] =
        vertex_sets_add(&search.sets, file->corners + element->first, element->corner_count);
    has_processors |= joins_processors(file, element);
  }
  if (search.sets.count == count && !has_processors)
    return true;
  find_cells(&search);
  return keep_walls(&search, sources);
}
