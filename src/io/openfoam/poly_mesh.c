#include "io/openfoam/poly_mesh.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/size_limits.h"

struct part_reading {
  struct arena *arena;
  const struct foam_context *context;
  struct foam_stream *stream;
  struct foam_mesh *mesh;
};

#define part_fail(reading, ...)                                                                    \
  fail_at((&(struct origin){{(reading)->stream->path, 0}, ""}), (reading)->context->error,         \
          __VA_ARGS__)

static bool
read_points(const struct part_reading *reading)
{
  struct foam_scalars list = {.components = MAX_AXES};
  if (!foam_scalars_read(reading->arena, reading->stream, &list))
    return false;
  reading->mesh->points = (double(*)[MAX_AXES])list.values;
  reading->mesh->point_count = list.count;
  reading->mesh->is_binary = reading->stream->format.is_binary;
  for (size_t i = 0; i < MAX_AXES * list.count; i++)
    if (!isfinite(list.values[i]))
      return part_fail(reading, "point %zu is not finite", i / MAX_AXES);
  return true;
}

static bool
read_compact_faces(const struct part_reading *reading)
{
  struct foam_mesh *mesh = reading->mesh;
  struct foam_labels starts;
  struct foam_labels corners;
  if (!foam_labels_read(reading->arena, reading->stream, &starts) ||
      !foam_labels_read(reading->arena, reading->stream, &corners))
    return false;
  mesh->first_corner = starts.values;
  mesh->corners = corners.values;
  mesh->face_count = starts.count ? starts.count - 1 : 0;
  bool rises = !starts.values[0] && (size_t)starts.values[mesh->face_count] == corners.count;
  for (size_t face = 0; face < mesh->face_count; face++)
    rises &= starts.values[face + 1] >= starts.values[face];
  return rises || part_fail(reading, "the faces' starts do not fit the list of their points");
}

/* A label takes at least two bytes, and the pages that stay unused cost nothing. */
static bool
read_plain_faces(const struct part_reading *reading)
{
  struct foam_mesh *mesh = reading->mesh;
  struct foam_stream *stream = reading->stream;
  const size_t capacity = size_min((size_t)(stream->end - stream->at) / 2, INT_MAX);
  size_t stated = 0;
  if (!foam_list_count(stream, &stated) || !foam_stream_expect(stream, '(') ||
      !(mesh->first_corner = arena_alloc(reading->arena, size_min(stated, capacity) + 1,
                                         sizeof(int), stream->error)) ||
      !(mesh->corners = arena_alloc(reading->arena, capacity + 1, sizeof(int), stream->error)))
    return false;
  for (size_t used = 0; mesh->face_count < size_min(stated, capacity) &&
                        (stated != FOAM_UNCOUNTED || foam_stream_peek(stream) != ')');) {
    size_t count = 0;
    if (!foam_list_count(stream, &count))
      return false;
    if (count > capacity - used)
      return foam_stream_fail(stream, "expected a face, such as 4(0 1 2 3)");
    if (!foam_labels_fill(stream, count, mesh->corners + used))
      return false;
    mesh->first_corner[++mesh->face_count] = (int)(used += count);
  }
  return foam_stream_expect(stream, ')');
}

static bool
read_faces(const struct part_reading *reading)
{
  const struct foam_mesh *mesh = reading->mesh;
  const bool is_compact = strstr(reading->stream->format.class_name, "Compact") != NULL;
  if (!(is_compact ? read_compact_faces : read_plain_faces)(reading))
    return false;
  for (size_t face = 0; face < mesh->face_count; face++) {
    if (foam_face_size(mesh, face) < 3)
      return part_fail(reading, "face %zu has fewer than 3 points", face);
    for (int i = mesh->first_corner[face]; i < mesh->first_corner[face + 1]; i++)
      if ((size_t)mesh->corners[i] >= mesh->point_count)
        return part_fail(reading, "face %zu has the point %d, but there are %zu points", face,
                         mesh->corners[i], mesh->point_count);
  }
  return true;
}

static bool
count_cells(const struct part_reading *reading, const int *cells, size_t count)
{
  struct foam_mesh *mesh = reading->mesh;
  for (size_t face = 0; face < count; face++) {
    if ((size_t)cells[face] >= mesh->face_count)
      return part_fail(reading, "face %zu has the cell %d, but there are only %zu faces", face,
                       cells[face], mesh->face_count);
    mesh->cell_count = size_max(mesh->cell_count, (size_t)cells[face] + 1);
  }
  return true;
}

static bool
read_owners(const struct part_reading *reading)
{
  struct foam_labels list;
  if (!foam_labels_read(reading->arena, reading->stream, &list))
    return false;
  reading->mesh->owner = list.values;
  return (list.count == reading->mesh->face_count ||
          part_fail(reading, "there are %zu owners for %zu faces", list.count,
                    reading->mesh->face_count)) &&
         count_cells(reading, list.values, list.count);
}

/* Old versions give the boundary's faces the neighbour -1. */
static bool
read_neighbours(const struct part_reading *reading)
{
  struct foam_labels list;
  if (!foam_labels_read(reading->arena, reading->stream, &list))
    return false;
  while (list.count && list.values[list.count - 1] == -1)
    list.count--;
  reading->mesh->neighbour = list.values;
  reading->mesh->inner_count = list.count;
  return (list.count <= reading->mesh->face_count ||
          part_fail(reading, "there are %zu neighbours for %zu faces", list.count,
                    reading->mesh->face_count)) &&
         count_cells(reading, list.values, list.count);
}

size_t
foam_patch_named(const struct foam_mesh *mesh, const char *name)
{
  const struct foam_entry *entry = foam_find_exactly(mesh->boundary, name);
  return entry && entry->rank < mesh->patch_count ? entry->rank : FOAM_NO_PATCH;
}

/* By its name, or else as the other member of its group. */
static size_t
find_partner(const struct foam_mesh *mesh, const struct foam_patch *patch)
{
  const char *group = foam_word(patch->entries, "coupleGroup");
  const char *name = foam_word(patch->entries, "neighbourPatch");
  for (size_t i = 0; !*name && *group && i < mesh->patch_count; i++)
    if (&mesh->patches[i] != patch &&
        foam_entry_lists(foam_find(mesh->patches[i].entries, "inGroups"), group))
      return i;
  return foam_patch_named(mesh, name);
}

/* openfoam.org's nonConformalCyclic has no faces, and couples the patches that it is made from. */
static void
pair_patches(const struct foam_mesh *mesh)
{
  for (struct foam_patch *patch = mesh->patches; patch < mesh->patches + mesh->patch_count;
       patch++) {
    const bool stands_in = strcmp(patch->type, "nonConformalCyclic") == 0;
    const size_t partner = stands_in || strncmp(patch->type, "cyclic", strlen("cyclic")) == 0
                               ? find_partner(mesh, patch)
                               : FOAM_NO_PATCH;
    const size_t original = foam_patch_named(mesh, foam_word(patch->entries, "originalPatch"));
    if (partner != FOAM_NO_PATCH && !stands_in)
      patch->partner = partner;
    else if (partner != FOAM_NO_PATCH && original != FOAM_NO_PATCH)
      mesh->patches[original].partner =
          foam_patch_named(mesh, foam_word(mesh->patches[partner].entries, "originalPatch"));
  }
}

static bool
read_patch(const struct part_reading *reading, const struct foam_entry *entry, size_t *taken)
{
  struct foam_mesh *mesh = reading->mesh;
  molrad_error *error = reading->context->error;
  double count = 0.0;
  double start = 0.0;
  if (!entry->dictionary || entry->is_removed)
    return foam_entry_fail(entry, error, "expected a patch with its type, nFaces and startFace");
  if (!foam_require(entry->dictionary, "type", error) ||
      !foam_values(entry->dictionary, "nFaces", 1, &count, error) ||
      !foam_values(entry->dictionary, "startFace", 1, &start, error))
    return false;
  if (!(count >= 0.0 && count <= (double)(foam_boundary_count(mesh) - *taken)) ||
      count != floor(count) || (count > 0.0 && start != (double)(mesh->inner_count + *taken)))
    return foam_entry_fail(
        entry, error, "the patch has %.0f faces from %.0f, but those left are %zu from %zu", count,
        start, foam_boundary_count(mesh) - *taken, mesh->inner_count + *taken);
  const struct foam_piece whole = {0, entry->key, .count = (size_t)count};
  struct foam_piece *piece = arena_copy(reading->arena, &whole, sizeof whole, error);
  mesh->patches[mesh->patch_count++] = (struct foam_patch){entry->key,
                                                           foam_word(entry->dictionary, "type"),
                                                           entry->dictionary,
                                                           *taken,
                                                           whole.count,
                                                           FOAM_NO_PATCH,
                                                           piece};
  *taken += whole.count;
  return piece != NULL;
}

static bool
read_boundary(const struct part_reading *reading)
{
  struct foam_mesh *mesh = reading->mesh;
  size_t count = 0;
  if (!foam_list_count(reading->stream, &count) || !foam_stream_expect(reading->stream, '(') ||
      !(mesh->boundary =
            foam_dictionary_read(reading->arena, reading->context, reading->stream, ')')))
    return false;
  count = mesh->boundary->last ? mesh->boundary->last->rank + 1 : 0;
  if (count > MAX_MESH_GROUPS)
    return part_fail(reading, "there are %zu patches; the limit is %d", count, MAX_MESH_GROUPS);
  if (!(mesh->patches =
            arena_alloc(reading->arena, count + 1, sizeof *mesh->patches, reading->context->error)))
    return false;
  size_t taken = 0;
  for (const struct foam_entry *entry = mesh->boundary->first; entry; entry = entry->next)
    if (!read_patch(reading, entry, &taken))
      return false;
  pair_patches(mesh);
  return taken == foam_boundary_count(mesh) ||
         part_fail(reading, "the patches have %zu faces, but the boundary has %zu", taken,
                   foam_boundary_count(mesh));
}

struct foam_mesh *
foam_parts_read(struct arena *arena, struct arena *lasting, const struct foam_context *context,
                const struct foam_location *location)
{
  static const struct {
    const char *name;
    bool (*read)(const struct part_reading *);
  } files[] = {{"polyMesh/points", read_points},
               {"polyMesh/faces", read_faces},
               {"polyMesh/owner", read_owners},
               {"polyMesh/neighbour", read_neighbours},
               {"polyMesh/boundary", read_boundary}};
  const size_t count = location->store.part_count;
  struct foam_mesh *parts = arena_alloc(arena, count, sizeof *parts, context->error);
  bool read = parts != NULL;
  for (size_t i = 0; read && i < COUNT_OF(files); i++) {
    struct arena bytes = {0};
    const bool lasts = files[i].read == read_boundary;
    const size_t time = foam_instance(location, location->time, files[i].name);
    struct foam_stream *streams =
        foam_open_parts(lasts ? lasting : &bytes, location, time, files[i].name, context->error);
    read = streams != NULL;
    for (size_t part = 0; read && part < count; part++)
      read = files[i].read(
          &(struct part_reading){lasts ? lasting : arena, context, &streams[part], &parts[part]});
    arena_release(&bytes);
  }
  return read ? parts : NULL;
}
