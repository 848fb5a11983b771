/* Joins the processors' meshes at their processor patches, whose faces match one by one. That needs
 * no addressing, which a mesh that was made in parallel lacks. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/union_find.h"
#include "io/openfoam/poly_mesh.h"

/* Of a face's size: how far the two copies of a point may differ, as text rounds them. */
#define MAX_GAP 0.25

enum item { POINTS, FACES, CELLS, ITEMS };

struct inner_face {
  uint32_t part, face;
  int cells[2]; /* in the whole, and the face points from the first to the second */
};

struct outer_face {
  uint64_t key; /* its order in its patch */
  uint32_t part, face;
  uint32_t *place; /* in its piece */
};

struct joining {
  struct arena *arena, work;
  const struct foam_context *context;
  const struct foam_location *location;
  const struct foam_mesh *parts;
  size_t part_count;
  struct foam_mesh *whole;
  molrad_error *error;
  size_t *first[ITEMS];  /* of each part among those of all, and past the last */
  int *addresses[ITEMS]; /* in the undecomposed mesh, or NULL */
  uint32_t *parents;     /* of the points */
  int *point_places;
  struct inner_face *inner;
  struct outer_face *outer;
};

static size_t
total_of(const struct joining *joining, enum item item)
{
  return joining->first[item][joining->part_count];
}

static bool
count_items(struct joining *joining)
{
  size_t corners = 0;
  for (enum item item = 0; item < ITEMS; item++)
    if (!(joining->first[item] =
              arena_alloc(joining->arena, joining->part_count + 1, sizeof(size_t), joining->error)))
      return false;
  for (size_t i = 0; i < joining->part_count; i++) {
    const struct foam_mesh *part = &joining->parts[i];
    const size_t counts[ITEMS] = {part->point_count, part->face_count, part->cell_count};
    for (enum item item = 0; item < ITEMS; item++)
      joining->first[item][i + 1] = joining->first[item][i] + counts[item];
    corners += (size_t)part->first_corner[part->face_count];
  }
  if (size_max(corners, total_of(joining, POINTS)) > INT_MAX)
    return fail(joining->error, MOLRAD_EINPUT,
                "%s: the mesh has too many faces to number their points in 32 bits",
                joining->context->folder);
  return (joining->whole->corners =
              arena_alloc(joining->arena, corners + 1, sizeof(int), joining->error)) != NULL;
}

/* Addressing that is missing, or is left from another mesh, is not used. */
static bool
read_addresses(struct joining *joining, enum item item)
{
  static const char *const names[ITEMS] = {
      "polyMesh/pointProcAddressing", "polyMesh/faceProcAddressing", "polyMesh/cellProcAddressing"};
  const struct foam_location *location = joining->location;
  const size_t time = foam_instance(location, location->time, "polyMesh/faces");
  if (!foam_has(location, time, names[item]))
    return true;
  struct arena bytes = {0};
  const size_t *first = joining->first[item];
  int *all = arena_alloc(&joining->work, total_of(joining, item) + 1, sizeof *all, joining->error);
  struct foam_stream *streams =
      all ? foam_open_parts(&bytes, location, time, names[item], joining->error) : NULL;
  bool fits = streams != NULL;
  for (size_t i = 0, count = 0; fits && i < joining->part_count; i++)
    fits = foam_list_count(&streams[i], &count) && count == first[i + 1] - first[i] &&
           foam_labels_fill(&streams[i], count, all + first[i]);
  arena_release(&bytes);
  joining->addresses[item] = fits ? all : NULL;
  return streams || joining->error->status == MOLRAD_EINPUT;
}

static bool
place_cells(const struct joining *joining)
{
  struct foam_mesh *whole = joining->whole;
  const size_t count = whole->cell_count = total_of(joining, CELLS);
  const int *addresses = joining->addresses[CELLS];
  int *places = whole->cell_places =
      arena_alloc(joining->arena, count + 1, sizeof *places, joining->error);
  whole->first_cell = joining->first[CELLS];
  for (size_t i = 0; places && addresses && i < count; i++)
    if ((size_t)addresses[i] >= count || places[addresses[i]]++)
      addresses = NULL;
  for (size_t i = 0; places && i < count; i++)
    places[i] = addresses ? addresses[i] : (int)i;
  return places != NULL;
}

static int
whole_cell(const struct joining *joining, size_t part, int cell)
{
  return joining->whole->cell_places[joining->first[CELLS][part] + (size_t)cell];
}

/* SIZE_MAX unless the patch names another part. */
static size_t
other_part(const struct joining *joining, const struct foam_patch *patch)
{
  const struct foam_entry *entry = foam_find(patch->entries, "neighbProcNo");
  const double number = entry && entry->count == 1 ? entry->tokens->number : -1.0;
  return number >= 0.0 && number < (double)joining->part_count ? (size_t)number : SIZE_MAX;
}

static bool
refuse_patch(const struct joining *joining, const struct foam_patch *patch, const char *fault)
{
  return fail_at(&patch->entries->origin, joining->error,
                 "%s; the processors' folders are incomplete, or of different decompositions",
                 fault);
}

static double
square_distance(const double *a, const double *b)
{
  return pow(a[0] - b[0], 2) + pow(a[1] - b[1], 2) + pow(a[2] - b[2], 2);
}

/* The two copies turn opposite ways, and as a rule start at the same point. */
static bool
join_points(const struct joining *joining, const size_t parts[2], const size_t faces[2])
{
  const struct foam_mesh *own = &joining->parts[parts[0]];
  const struct foam_mesh *other = &joining->parts[parts[1]];
  const size_t count = foam_face_size(own, faces[0]);
  const int *ring = own->corners + own->first_corner[faces[0]];
  const int *twin = other->corners + other->first_corner[faces[1]];
  if (count != foam_face_size(other, faces[1]))
    return false;
  size_t start = 0;
  double size = 0.0;
  for (size_t i = 1; i < count; i++) {
    const double *first = own->points[ring[0]];
    size = real_max(size, square_distance(first, own->points[ring[i]]));
    if (square_distance(first, other->points[twin[i]]) <
        square_distance(first, other->points[twin[start]]))
      start = i;
  }
  for (size_t i = 0; i < count; i++) {
    const int points[2] = {ring[i], twin[(start + count - i) % count]};
    if (square_distance(own->points[points[0]], other->points[points[1]]) >
        MAX_GAP * MAX_GAP * size)
      return false;
    uint32_t roots[2];
    for (size_t k = 0; k < 2; k++)
      roots[k] = find_root(joining->parents,
                           (uint32_t)(joining->first[POINTS][parts[k]] + (size_t)points[k]));
    joining->parents[size_max(roots[0], roots[1])] = (uint32_t)size_min(roots[0], roots[1]);
  }
  return true;
}

static bool
is_processor(const struct foam_patch *patch)
{
  return strcmp(patch->type, "processor") == 0;
}

static bool
join_patch(const struct joining *joining, size_t part, const struct foam_patch *patch)
{
  const size_t parts[2] = {part, other_part(joining, patch)};
  if (parts[1] == SIZE_MAX || parts[1] == part)
    return refuse_patch(joining, patch, "its neighbour is missing");
  const struct foam_mesh *own = &joining->parts[part];
  const struct foam_mesh *other = &joining->parts[parts[1]];
  const struct foam_patch *twin = other->patches + other->patch_count;
  while (twin > other->patches &&
         (!is_processor(twin - 1) || other_part(joining, twin - 1) != part))
    twin--;
  if (twin == other->patches || (--twin)->count != patch->count)
    return refuse_patch(joining, patch, "its neighbour has no such faces");
  for (size_t i = 0; part < parts[1] && i < patch->count; i++) {
    const size_t faces[2] = {own->inner_count + patch->first + i,
                             other->inner_count + twin->first + i};
    if (!join_points(joining, parts, faces))
      return refuse_patch(joining, patch, "its faces do not lie on its neighbour's");
    joining->inner[joining->whole->inner_count++] =
        (struct inner_face){(uint32_t)part,
                            (uint32_t)faces[0],
                            {whole_cell(joining, part, own->owner[faces[0]]),
                             whole_cell(joining, parts[1], other->owner[faces[1]])}};
  }
  return true;
}

static bool
list_inner_faces(struct joining *joining)
{
  const size_t points = total_of(joining, POINTS);
  if (!(joining->inner = arena_alloc(&joining->work, total_of(joining, FACES) + 1,
                                     sizeof *joining->inner, joining->error)) ||
      !(joining->parents =
            arena_alloc(&joining->work, points + 1, sizeof(uint32_t), joining->error)))
    return false;
  for (uint32_t point = 0; point < points; point++)
    joining->parents[point] = point;
  for (uint32_t i = 0; i < joining->part_count; i++) {
    const struct foam_mesh *part = &joining->parts[i];
    for (uint32_t face = 0; face < part->inner_count; face++)
      joining->inner[joining->whole->inner_count++] =
          (struct inner_face){i,
                              face,
                              {whole_cell(joining, i, part->owner[face]),
                               whole_cell(joining, i, part->neighbour[face])}};
    for (size_t k = 0; k < part->patch_count; k++)
      if (part->patches[k].count && is_processor(&part->patches[k]) &&
          !join_patch(joining, i, &part->patches[k]))
        return false;
  }
  return true;
}

static bool
place_points(struct joining *joining)
{
  struct foam_mesh *whole = joining->whole;
  const size_t count = total_of(joining, POINTS);
  const int *addresses = joining->addresses[POINTS];
  int *places = joining->point_places =
      arena_alloc(&joining->work, count + 1, sizeof *places, joining->error);
  if (!places)
    return false;
  for (uint32_t i = 0; addresses && i < count; i++)
    if ((size_t)addresses[i] >= count || addresses[i] != addresses[find_root(joining->parents, i)])
      addresses = NULL;
  for (uint32_t i = 0; i < count; i++) {
    const uint32_t root = find_root(joining->parents, i);
    places[i] = addresses ? addresses[i] : root == i ? (int)whole->point_count : places[root];
    whole->point_count = size_max(whole->point_count, (size_t)places[i] + 1);
  }
  whole->points =
      arena_alloc(joining->arena, whole->point_count + 1, sizeof *whole->points, joining->error);
  for (size_t part = 0; whole->points && part < joining->part_count; part++)
    for (size_t i = 0; i < joining->parts[part].point_count; i++)
      memcpy(whole->points[places[joining->first[POINTS][part] + i]],
             joining->parts[part].points[i], sizeof *whole->points);
  return whole->points != NULL;
}

/* The owner is the lower. */
static size_t
sorted_cell(const struct inner_face *face, bool is_neighbour)
{
  return (size_t)face->cells[(face->cells[0] > face->cells[1]) != is_neighbour];
}

/* Into OpenFOAM's upper-triangular order, by counting: by the neighbour, and then by the owner. */
static bool
sort_inner_faces(struct joining *joining)
{
  const size_t count = joining->whole->inner_count;
  const size_t cells = joining->whole->cell_count;
  struct inner_face *lists[2] = {
      joining->inner, arena_alloc(&joining->work, count + 1, sizeof **lists, joining->error)};
  uint32_t *starts = arena_alloc(&joining->work, cells + 1, sizeof *starts, joining->error);
  if (!lists[1] || !starts)
    return false;
  for (size_t pass = 0; pass < 2; pass++) {
    memset(starts, 0, (cells + 1) * sizeof *starts);
    for (size_t i = 0; i < count; i++)
      starts[sorted_cell(&lists[pass][i], !pass) + 1]++;
    for (size_t cell = 0; cell < cells; cell++)
      starts[cell + 1] += starts[cell];
    for (size_t i = 0; i < count; i++)
      lists[!pass][starts[sorted_cell(&lists[pass][i], !pass)]++] = lists[pass][i];
  }
  return true;
}

/* A processorCyclic holds faces of the cyclic patch that it refers to. */
static size_t
whole_patch(const struct joining *joining, const struct foam_patch *patch)
{
  return foam_patch_named(joining->whole, strcmp(patch->type, "processorCyclic") == 0
                                              ? foam_word(patch->entries, "referPatch")
                                              : patch->name);
}

/* The two halves of a cyclic must list their faces in matching order. */
static uint64_t
order_key(const struct joining *joining, size_t part, const struct foam_patch *patch, size_t index)
{
  const size_t face = joining->parts[part].inner_count + patch->first + index;
  if (joining->addresses[FACES])
    return (uint64_t)abs(joining->addresses[FACES][joining->first[FACES][part] + face]);
  const size_t target = whole_patch(joining, patch);
  const size_t other = other_part(joining, patch) == SIZE_MAX ? part : other_part(joining, patch);
  const bool is_second = joining->whole->patches[target].partner < target;
  return (uint64_t)(is_second ? other << 16U | part : part << 16U | other) << 32U | index;
}

static bool
add_piece(const struct joining *joining, size_t part, const struct foam_patch *patch)
{
  struct foam_patch *target = &joining->whole->patches[whole_patch(joining, patch)];
  const struct foam_piece form = {
      part, patch->name, patch->count,
      arena_alloc(joining->arena, patch->count, sizeof(uint32_t), joining->error), target->pieces};
  if (!form.faces ||
      !(target->pieces = arena_copy(joining->arena, &form, sizeof form, joining->error)))
    return false;
  for (size_t i = 0; i < patch->count; i++)
    joining->outer[target->first + target->count++] = (struct outer_face){
        order_key(joining, part, patch, i), (uint32_t)part,
        (uint32_t)(joining->parts[part].inner_count + patch->first + i), &form.faces[i]};
  return true;
}

static bool
count_piece(const struct joining *joining, size_t part, const struct foam_patch *patch)
{
  (void)part;
  const size_t target = whole_patch(joining, patch);
  if (target == FOAM_NO_PATCH)
    return refuse_patch(joining, patch, "the first processor lacks this patch");
  joining->whole->patches[target].count += patch->count;
  return true;
}

static bool
visit_pieces(const struct joining *joining,
             bool (*visit)(const struct joining *, size_t, const struct foam_patch *))
{
  for (size_t part = 0; part < joining->part_count; part++)
    for (size_t i = 0; i < joining->parts[part].patch_count; i++) {
      const struct foam_patch *patch = &joining->parts[part].patches[i];
      if (patch->count && !is_processor(patch) && !visit(joining, part, patch))
        return false;
    }
  return true;
}

static int
compare_outer_faces(const void *first, const void *second)
{
  const uint64_t a = ((const struct outer_face *)first)->key;
  const uint64_t b = ((const struct outer_face *)second)->key;
  return (a > b) - (a < b);
}

/* Every part lists the case's patches first, and then those of its neighbours. */
static bool
list_outer_faces(struct joining *joining)
{
  struct foam_mesh *whole = joining->whole;
  const struct foam_mesh *first = joining->parts;
  whole->boundary = first->boundary;
  while (whole->patch_count < first->patch_count &&
         !foam_find(first->patches[whole->patch_count].entries, "neighbProcNo"))
    whole->patch_count++;
  if (!(whole->patches =
            arena_copy(joining->arena, first->patches,
                       (whole->patch_count + 1) * sizeof *whole->patches, joining->error)))
    return false;
  struct foam_patch *end = whole->patches + whole->patch_count;
  for (struct foam_patch *patch = whole->patches; patch < end; patch++)
    *patch = (struct foam_patch){patch->name, patch->type, patch->entries,
                                 .partner = patch->partner < whole->patch_count ? patch->partner
                                                                                : FOAM_NO_PATCH};
  if (!visit_pieces(joining, count_piece))
    return false;
  size_t count = 0;
  for (struct foam_patch *patch = whole->patches; patch < end; patch++) {
    patch->first = count;
    count += patch->count;
    patch->count = 0;
  }
  whole->face_count = whole->inner_count + count;
  if (!(joining->outer =
            arena_alloc(&joining->work, count + 1, sizeof *joining->outer, joining->error)) ||
      !visit_pieces(joining, add_piece))
    return false;
  for (const struct foam_patch *patch = whole->patches; patch < end; patch++) {
    qsort(joining->outer + patch->first, patch->count, sizeof *joining->outer, compare_outer_faces);
    for (uint32_t i = 0; i < patch->count; i++)
      *joining->outer[patch->first + i].place = i;
  }
  return true;
}

static void
copy_ring(const struct joining *joining, size_t index, size_t part, size_t face, bool is_reversed)
{
  const struct foam_mesh *whole = joining->whole;
  const struct foam_mesh *from = &joining->parts[part];
  const int *ring = from->corners + from->first_corner[face];
  const int *places = joining->point_places + joining->first[POINTS][part];
  const size_t count = foam_face_size(from, face);
  int *corners = whole->corners + whole->first_corner[index];
  for (size_t i = 0; i < count; i++)
    corners[i] = places[ring[is_reversed && i ? count - i : i]];
  whole->first_corner[index + 1] = whole->first_corner[index] + (int)count;
}

static bool
copy_faces(const struct joining *joining)
{
  struct foam_mesh *whole = joining->whole;
  struct arena *arena = joining->arena;
  whole->first_corner = arena_alloc(arena, whole->face_count + 1, sizeof(int), joining->error);
  whole->owner = arena_alloc(arena, whole->face_count + 1, sizeof(int), joining->error);
  whole->neighbour = arena_alloc(arena, whole->inner_count + 1, sizeof(int), joining->error);
  if (!whole->first_corner || !whole->owner || !whole->neighbour)
    return false;
  for (size_t i = 0; i < whole->inner_count; i++) {
    const struct inner_face *face = &joining->inner[i];
    copy_ring(joining, i, face->part, face->face, face->cells[0] > face->cells[1]);
    whole->owner[i] = (int)sorted_cell(face, false);
    whole->neighbour[i] = (int)sorted_cell(face, true);
  }
  for (size_t i = whole->inner_count; i < whole->face_count; i++) {
    const struct outer_face *face = &joining->outer[i - whole->inner_count];
    copy_ring(joining, i, face->part, face->face, false);
    whole->owner[i] = whole_cell(joining, face->part, joining->parts[face->part].owner[face->face]);
  }
  return true;
}

bool
foam_parts_join(struct arena *arena, const struct foam_context *context,
                const struct foam_location *location, const struct foam_mesh *parts,
                struct foam_mesh *whole)
{
  *whole = (struct foam_mesh){.is_binary = parts->is_binary};
  struct joining joining = {arena,   {0},
                            context, location,
                            parts,   location->store.part_count,
                            whole,   .error = context->error};
  const bool joined = count_items(&joining) && read_addresses(&joining, POINTS) &&
                      read_addresses(&joining, FACES) && read_addresses(&joining, CELLS) &&
                      place_cells(&joining) && list_inner_faces(&joining) &&
                      place_points(&joining) && sort_inner_faces(&joining) &&
                      list_outer_faces(&joining) && copy_faces(&joining);
  arena_release(&joining.work);
  return joined;
}
