/* Finds the faces that cells share. */
#include <stdlib.h>
#include <string.h>

#include "mesh/cell_list.h"
#include "mesh/vertex_sets.h"

/* A cell's face, among those that share their lowest vertex. */
struct face_key {
  uint32_t hash[2]; /* of its vertices, in any order */
  uint32_t place;   /* in `faces` */
};

static struct face_walk
walk_cell(const struct cell_list *cells, const struct cell_links *links, size_t cell)
{
  return face_walk_start(cells->types[cell], cell_corners(cells, cell),
                         cell_corner_count(cells, cell),
                         links->shells ? links->shells[cell] : NULL);
}

static uint64_t
key_value(const struct face_key *key)
{
  return (uint64_t)key->hash[0] << 32U | key->hash[1];
}

static int
compare_keys(const void *a, const void *b)
{
  return (key_value(a) > key_value(b)) - (key_value(a) < key_value(b));
}

static void
pair_up(uint32_t *partners, uint32_t first, uint32_t second, uint32_t *crowded)
{
  if (partners[first] != NO_CELL)
    *crowded = second;
  partners[first] = second;
  partners[second] = first;
}

static void
pair_by_sorting(struct face_key *keys, size_t count, uint32_t *partners, uint32_t *crowded)
{
  qsort(keys, count, sizeof *keys, compare_keys);
  for (size_t i = 1; i < count; i++)
    if (key_value(&keys[i]) == key_value(&keys[i - 1]))
      pair_up(partners, keys[i - 1].place, keys[i].place, crowded);
}

static void
pair_by_hashing(const struct face_key *keys, size_t count, uint32_t *partners, uint32_t *crowded)
{
  uint8_t slots[UINT8_MAX + 1] = {0}; /* a key, counted from 1 */
  for (size_t i = 0; i < count; i++) {
    uint8_t slot = (uint8_t)keys[i].hash[0];
    while (slots[slot] && key_value(&keys[slots[slot] - 1]) != key_value(&keys[i]))
      slot++;
    if (slots[slot])
      pair_up(partners, keys[slots[slot] - 1].place, keys[i].place, crowded);
    slots[slot] = (uint8_t)(i + 1);
  }
}

/* Sorts the faces into a bucket for each lowest vertex, and returns how many vertices they list.
 * `ends` starts zeroed. */
static size_t
fill_buckets(const struct cell_list *cells, const struct cell_links *links, uint32_t *ends,
             struct face_key *keys)
{
  uint32_t ring[MAX_CELL_CORNERS];
  uint32_t *lowest = cells->faces;
  size_t listed = 0;
  for (size_t cell = 0, place = 0; cell < cells->count; cell++)
    for (struct face_walk walk = walk_cell(cells, links, cell); walk.face < walk.face_count;) {
      const size_t count = face_walk_next(&walk, ring);
      uint32_t least = NO_CELL;
      for (size_t i = 0; i < count; i++)
        least = ring[i] < least ? ring[i] : least;
      ends[(lowest[place++] = least) + 1]++;
      listed += count;
    }
  for (size_t vertex = 1; vertex < cells->vertex_count; vertex++)
    ends[vertex] += ends[vertex - 1];
  for (uint32_t cell = 0, place = 0; cell < cells->count; cell++)
    for (struct face_walk walk = walk_cell(cells, links, cell); walk.face < walk.face_count;
         place++) {
      uint64_t hash = 0;
      for (size_t i = face_walk_next(&walk, ring); i--;)
        hash += scramble(ring[i]);
      keys[ends[lowest[place]]++] =
          (struct face_key){{(uint32_t)(hash >> 32U), (uint32_t)hash}, place};
    }
  return listed;
}

/* Leaves in `faces` the place of the same face in the other cell, or NO_CELL. */
static bool
pair_faces(struct cell_list *cells, struct cell_links *links, size_t *listed, molrad_error *error)
{
  enum { MAX_BY_HASHING = 192 };
  const size_t places = cells->first_face[cells->count];
  struct arena work = {0};
  uint32_t *ends = arena_alloc(&work, cells->vertex_count + 1, sizeof *ends, error);
  struct face_key *keys = arena_alloc(&work, places, sizeof *keys, error);
  uint32_t crowded = NO_CELL;
  const bool ready = ends && keys;
  if (ready) {
    *listed = fill_buckets(cells, links, ends, keys);
    memset(cells->faces, 0xFF, places * sizeof *cells->faces);
    for (size_t vertex = 0, first = 0; vertex < cells->vertex_count; first = ends[vertex++])
      if (ends[vertex] - first > MAX_BY_HASHING)
        pair_by_sorting(keys + first, ends[vertex] - first, cells->faces, &crowded);
      else
        pair_by_hashing(keys + first, ends[vertex] - first, cells->faces, &crowded);
  }
  arena_release(&work);
  for (uint32_t cell = 0; crowded != NO_CELL && cells->first_face[cell] <= crowded; cell++)
    links->non_manifold = cell;
  return ready;
}

/* Cells on opposite sides of a face go round it in opposite senses. */
static bool
runs_against(const struct cell_list *cells, size_t face, const uint32_t *ring, size_t count)
{
  const uint32_t *owned = face_ring(cells, face);
  const size_t place = place_of_vertex(ring, count, owned[0]);
  return count == 2 ? place == 1 : ring[place ? place - 1 : count - 1] == owned[1];
}

/* The other cell of a face may be anywhere. Each list is fetched ahead of the one that it leads to.
 */
static inline __attribute__((always_inline)) void
prefetch_partners(const struct cell_list *cells, size_t place)
{
  enum { AHEAD = 8 };
  const uint32_t *partners = cells->faces + place;
  if (!place || place + 3 * AHEAD >= cells->first_face[cells->count])
    return;
  __builtin_prefetch(cells->faces + size_min(partners[3 * AHEAD], place));
  const size_t later = cells->faces[size_min(partners[2 * AHEAD], place - 1)] / 2;
  __builtin_prefetch(cells->face_cells + later);
  __builtin_prefetch(cells->first_in_ring + later);
  __builtin_prefetch(face_ring(cells, cells->faces[size_min(partners[AHEAD], place - 1)] / 2));
}

static void
number_faces(struct cell_list *cells, struct cell_links *links)
{
  for (uint32_t cell = 0, place = 0; cell < cells->count; cell++)
    for (struct face_walk walk = walk_cell(cells, links, cell); walk.face < walk.face_count;
         place++) {
      prefetch_partners(cells, place);
      const uint32_t partner = cells->faces[place];
      uint32_t *ring = cells->rings + cells->first_in_ring[cells->face_count];
      const size_t count = face_walk_next(&walk, ring);
      if (partner > place || (links->is_cut && links->is_cut[place])) {
        const size_t face = cells->face_count++;
        cells->faces[place] = (uint32_t)(2 * face);
        cells->first_in_ring[face + 1] = cells->first_in_ring[face] + (uint32_t)count;
        cells->face_cells[face][0] = cell;
        cells->face_cells[face][1] = NO_CELL;
        continue;
      }
      const size_t face = cells->faces[partner] / 2;
      cells->faces[place] = (uint32_t)(2 * face + 1);
      cells->face_cells[face][1] = cell;
      if (links->folded[0] == NO_CELL &&
          (cells->face_cells[face][0] == cell || !runs_against(cells, face, ring, count)))
        memcpy(links->folded, cells->face_cells[face], sizeof links->folded);
    }
}

bool
cell_list_link(struct arena *arena, struct cell_list *cells, struct cell_links *links,
               molrad_error *error)
{
  links->non_manifold = links->folded[0] = links->folded[1] = NO_CELL;
  cells->face_count = cells->max_corners = cells->max_faces = 0;
  if (!(cells->first_face = arena_alloc(arena, cells->count + 1, sizeof(uint32_t), error)))
    return false;
  size_t places = 0;
  for (size_t cell = 0; cell < cells->count; cell++) {
    const size_t count = walk_cell(cells, links, cell).face_count;
    cells->first_face[cell + 1] = (uint32_t)(places += count);
    cells->max_faces = size_max(cells->max_faces, count);
    cells->max_corners = size_max(cells->max_corners, cell_corner_count(cells, cell));
  }
  size_t listed = 0;
  if (places <= INT32_MAX &&
      (!(cells->faces = arena_alloc(arena, places, sizeof(uint32_t), error)) ||
       !pair_faces(cells, links, &listed, error)))
    return false;
  if (places > INT32_MAX || listed > UINT32_MAX)
    return fail(error, MOLRAD_EINPUT, "the mesh has too many faces to number them in 32 bits");
  size_t count = 0;
  for (size_t place = 0; place < places; place++)
    count += cells->faces[place] > place || (links->is_cut && links->is_cut[place]);
  if (!(cells->first_in_ring = arena_alloc(arena, count + 1, sizeof(uint32_t), error)) ||
      !(cells->rings = arena_alloc(arena, listed, sizeof(uint32_t), error)) ||
      !(cells->face_cells = arena_alloc(arena, count, sizeof *cells->face_cells, error)))
    return false;
  number_faces(cells, links);
  return true;
}
