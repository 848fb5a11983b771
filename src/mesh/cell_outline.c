#include "mesh/cell_outline.h"

#include <assert.h>
#include <string.h>

#include "base/vector_algebra.h"
#include "mesh/vertex_sets.h"

/* Of a cell's surface: the gap that hanging nodes may leave, as they lie on edges only roughly. */
#define MAX_GAP 2e-3
/* Of a cube with the cell's surface: a smaller volume is rounding. */
#define MIN_VOLUME 1e-12

static_assert(MAX_CELL_CORNERS == 256, "the message says so");
static const char too_large[] = "has more than the limit of 256 vertices, or too many faces";
static const char not_closed[] = "is not closed by its faces";

void
cell_outline_add(struct cell_outline *outline, size_t dimensions, const uint32_t *ring,
                 size_t count, bool reversed)
{
  outline->overflows |= count > MAX_CELL_CORNERS || outline->length + count >= MAX_SHELL_LENGTH;
  if (outline->overflows)
    return;
  uint32_t *face = outline->faces + outline->length;
  uint32_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    const uint32_t vertex = ring[reversed ? count - 1 - i : i];
    if (!kept || vertex != face[kept])
      face[++kept] = vertex;
  }
  kept -= kept > 1 && face[kept] == face[1];
  if (kept < dimensions)
    return;
  face[0] = kept;
  outline->length += kept + 1;
  outline->face_count++;
}

static void
reverse(uint32_t *vertices, size_t count)
{
  for (size_t i = 0; 2 * i + 1 < count; i++) {
    const uint32_t kept = vertices[i];
    vertices[i] = vertices[count - 1 - i];
    vertices[count - 1 - i] = kept;
  }
}

static const char *
chain_edges(struct cell_outline *outline, const double (*points)[MAX_AXES])
{
  const size_t count = outline->face_count;
  uint32_t *edges = outline->faces; /* 2, from, to */
  if (count > MAX_CELL_CORNERS)
    return too_large;
  double area = 0.0;
  for (size_t i = 0; i < count; i++) {
    uint32_t *edge = edges + 3 * i;
    if (i) {
      uint32_t *next = edge;
      while (next < edges + 3 * count && next[1] != edge[-1] && next[2] != edge[-1])
        next += 3;
      if (next == edges + 3 * count)
        return not_closed;
      const uint32_t to = next[1] == edge[-1] ? next[2] : next[1];
      memmove(next, edge, 3 * sizeof *edge);
      edge[1] = edge[-1];
      edge[2] = to;
    }
    if (place_of_vertex(outline->words, i, edge[1]) < i)
      return "passes twice through a vertex";
    outline->words[i] = edge[1];
    const double *origin = points[edges[1]];
    area += (points[edge[1]][0] - origin[0]) * (points[edge[2]][1] - origin[1]) -
            (points[edge[1]][1] - origin[1]) * (points[edge[2]][0] - origin[0]);
  }
  if (edges[3 * count - 1] != edges[1])
    return not_closed;
  if (area < 0.0)
    reverse(outline->words, count);
  outline->type = polygon_type(count);
  outline->corner_count = outline->word_count = count;
  return NULL;
}

#define EACH_FACE(outline)                                                                         \
  for (uint32_t *face = (outline)->faces; face < (outline)->faces + (outline)->length;             \
       face += *face + 1)

/* The vertex after `vertex` in the face, or NO_CELL. */
static uint32_t
follower(const uint32_t *face, uint32_t vertex)
{
  const size_t place = place_of_vertex(face + 1, *face, vertex);
  return place == *face ? NO_CELL : face[place + 1 == *face ? 1 : place + 2];
}

/* Whether every edge is passed once each way. */
static bool
edges_cancel(struct cell_outline *outline)
{
  uint64_t sum = 0;
  EACH_FACE(outline)
  {
    for (uint32_t i = 1, from = face[*face]; i <= *face; from = face[i++]) {
      const uint64_t to = face[i];
      sum += from < to ? scramble(to << 32U | from) : 0 - scramble((uint64_t)from << 32U | to);
    }
  }
  return sum == 0;
}

/* If the two share an edge, turns `face` to pass it the other way. */
static bool
turn_to_match(uint32_t *face, const uint32_t *settled)
{
  for (uint32_t i = 1, from = face[*face]; i <= *face; from = face[i++]) {
    if (follower(settled, face[i]) == from)
      return true;
    if (follower(settled, from) == face[i]) {
      reverse(face + 1, *face);
      return true;
    }
  }
  return false;
}

/* A breadth-first search across edges. The first face of each connected set stays as it is. */
static void
turn_faces_alike(struct cell_outline *outline)
{
  uint32_t *queue[MAX_SHELL_LENGTH / 4];
  size_t count = 0;
  EACH_FACE(outline)
  {
    queue[count++] = face;
  }
  for (size_t head = 0, settled = 0; head < count; head++) {
    settled = size_max(settled, head + 1);
    for (size_t i = settled; i < count; i++)
      if (turn_to_match(queue[i], queue[head])) {
        uint32_t *face = queue[i];
        queue[i] = queue[settled];
        queue[settled++] = face;
      }
  }
}

/* By the divergence theorem. */
static const char *
turn_outward(struct cell_outline *outline, const double (*points)[MAX_AXES])
{
  const struct cell_list solid = {.dimensions = 3, .vertices = points};
  const double *origin = points[outline->faces[1]];
  double gap[MAX_AXES] = {0};
  double surface = 0.0;
  double volume = 0.0;
  EACH_FACE(outline)
  {
    double area[MAX_AXES];
    double height = 0.0;
    face_area_vector(&solid, face + 1, *face, area);
    for (size_t i = 1; i <= *face; i++)
      height += area[0] * (points[face[i]][0] - origin[0]) +
                area[1] * (points[face[i]][1] - origin[1]) +
                area[2] * (points[face[i]][2] - origin[2]);
    volume += height / (3.0 * *face);
    surface += sqrt(inner_product(area, area));
    add_into(gap, area, MAX_AXES);
  }
  if (sqrt(inner_product(gap, gap)) > MAX_GAP * surface)
    return not_closed;
  if (!(fabs(volume) > MIN_VOLUME * surface * sqrt(surface)))
    return "has no volume";
  EACH_FACE(outline)
  {
    reverse(face + 1, volume < 0.0 ? *face : 0);
  }
  return NULL;
}

/* Lists the corners, and after them the shell. */
static bool
write_polyhedron(struct cell_outline *outline)
{
  enum { SLOTS = 2 * MAX_CELL_CORNERS };
  uint16_t slots[SLOTS] = {0}; /* a corner, counted from 1 */
  uint32_t *corners = outline->words;
  uint32_t *shell = corners + MAX_CELL_CORNERS;
  size_t count = 0;
  size_t length = 0;
  shell[length++] = (uint32_t)outline->face_count;
  EACH_FACE(outline)
  {
    shell[length++] = *face;
    for (size_t i = 1; i <= *face; i++) {
      size_t slot = face[i] * 2654435761U >> 23U;
      while (slots[slot] && corners[slots[slot] - 1] != face[i])
        slot = (slot + 1) % SLOTS;
      if (!slots[slot]) {
        if (count == MAX_CELL_CORNERS)
          return false;
        corners[count++] = face[i];
        slots[slot] = (uint16_t)count;
      }
      shell[length++] = slots[slot] - 1U;
    }
  }
  memmove(corners + count, shell, length * sizeof *shell);
  outline->type = ELEMENT_POLYHEDRON;
  outline->corner_count = count;
  outline->word_count = count + length;
  return outline->length - 3 * outline->face_count <= MAX_CELL_TRIANGLES;
}

/* The vertex outside the base that an edge joins to `from`. */
static uint32_t
vertex_above(struct cell_outline *outline, const uint32_t *base, uint32_t from)
{
  EACH_FACE(outline)
  {
    const uint32_t next = follower(face, from);
    if (next != NO_CELL && follower(base, next) == NO_CELL)
      return next;
  }
  return NO_CELL;
}

static bool
has_face(struct cell_outline *outline, const uint32_t *ring, size_t count)
{
  EACH_FACE(outline)
  {
    size_t matched = 0;
    while (*face == count && matched < count &&
           follower(face, ring[matched]) == ring[(matched + 1) % count])
      matched++;
    if (matched == count)
      return true;
  }
  return false;
}

static void
try_standard(struct cell_outline *outline, uint8_t type)
{
  const struct element *element = &elements[type];
  if (element->corner_count != outline->corner_count || element->face_count != outline->face_count)
    return;
  const size_t base_count = element->faces[0].corner_count;
  const uint32_t *base = NULL;
  EACH_FACE(outline)
  {
    base = *face == base_count ? face : base;
  }
  if (!base)
    return;
  uint32_t corners[MAX_ELEMENT_CORNERS] = {0};
  for (size_t i = 0; i < element->corner_count; i++)
    corners[i] = i < base_count ? base[base_count - i]
                                : vertex_above(outline, base, corners[i - base_count]);
  for (struct face_walk walk = face_walk_start(type, corners, element->corner_count, NULL);
       walk.face < walk.face_count;) {
    uint32_t ring[MAX_CELL_CORNERS];
    if (!has_face(outline, ring, face_walk_next(&walk, ring)))
      return;
  }
  outline->type = type;
  outline->word_count = element->corner_count;
  memcpy(outline->words, corners, element->corner_count * sizeof *corners);
}

const char *
cell_outline_finish(struct cell_outline *outline, size_t dimensions,
                    const double (*points)[MAX_AXES])
{
  if (outline->overflows)
    return too_large;
  if (outline->face_count <= dimensions)
    return dimensions == 2 ? "has fewer than 3 edges" : "has fewer than 4 faces";
  if (dimensions == 2)
    return chain_edges(outline, points);
  if (!edges_cancel(outline))
    turn_faces_alike(outline);
  const char *fault = turn_outward(outline, points);
  if (fault || !write_polyhedron(outline))
    return fault ? fault : too_large;
  for (int type = ELEMENT_TETRAHEDRON; type <= ELEMENT_HEXAHEDRON; type++)
    try_standard(outline, (uint8_t)type);
  return NULL;
}
