/* Nodes and elements. Version 4.1 has them in blocks, one for each entity. */
#include <inttypes.h>
#include <math.h>

#include "io/meshes/gmsh.h"

enum { POINT = ELEMENT_TYPES };

struct msh_kind {
  uint8_t type; /* an enum element_type, or POINT */
  uint8_t node_count;
};

/* By Gmsh's numbers, up to the fifth order. The corners are always the first nodes. */
#define LINE ELEMENT_LINE
#define TRI ELEMENT_TRIANGLE
#define QUAD ELEMENT_QUADRILATERAL
#define TET ELEMENT_TETRAHEDRON
#define PYR ELEMENT_PYRAMID
#define PRISM ELEMENT_PRISM
#define HEX ELEMENT_HEXAHEDRON
static const struct msh_kind kinds[] = {
    [1] = {LINE, 2},     [2] = {TRI, 3},      [3] = {QUAD, 4},     [4] = {TET, 4},
    [5] = {HEX, 8},      [6] = {PRISM, 6},    [7] = {PYR, 5},      [8] = {LINE, 3},
    [9] = {TRI, 6},      [10] = {QUAD, 9},    [11] = {TET, 10},    [12] = {HEX, 27},
    [13] = {PRISM, 18},  [14] = {PYR, 14},    [15] = {POINT, 1},   [16] = {QUAD, 8},
    [17] = {HEX, 20},    [18] = {PRISM, 15},  [19] = {PYR, 13},    [20] = {TRI, 9},
    [21] = {TRI, 10},    [22] = {TRI, 12},    [23] = {TRI, 15},    [24] = {TRI, 15},
    [25] = {TRI, 21},    [26] = {LINE, 4},    [27] = {LINE, 5},    [28] = {LINE, 6},
    [29] = {TET, 20},    [30] = {TET, 35},    [31] = {TET, 56},    [32] = {TET, 22},
    [33] = {TET, 28},    [36] = {QUAD, 16},   [37] = {QUAD, 25},   [38] = {QUAD, 36},
    [39] = {QUAD, 12},   [40] = {QUAD, 16},   [41] = {QUAD, 20},   [90] = {PRISM, 40},
    [91] = {PRISM, 75},  [92] = {HEX, 64},    [93] = {HEX, 125},   [94] = {HEX, 216},
    [99] = {HEX, 32},    [100] = {HEX, 44},   [101] = {HEX, 56},   [106] = {PRISM, 126},
    [111] = {PRISM, 24}, [112] = {PRISM, 33}, [113] = {PRISM, 42}, [118] = {PYR, 30},
    [119] = {PYR, 55},   [120] = {PYR, 91},   [125] = {PYR, 21},   [126] = {PYR, 29},
    [127] = {PYR, 37},   [137] = {TET, 16},
};

static bool
read_position(struct gmsh_stream *stream, int64_t tag, double position[MAX_AXES])
{
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    position[axis] = gmsh_real(stream);
    if (!isfinite(position[axis]))
      return gmsh_fail(stream, "a coordinate of node %" PRId64 " is not a finite number", tag);
  }
  return !stream->failed;
}

static void
skip_parameters(struct gmsh_stream *stream, int64_t count)
{
  for (int64_t i = 0; i < count && !stream->failed; i++)
    gmsh_real(stream);
}

static bool
read_node_list(struct gmsh_stream *stream, int64_t *tags, struct mesh_file *file)
{
  const bool parametric = strcmp(stream->section, "Nodes") != 0;
  gmsh_begin_numbers(stream);
  for (size_t node = 0; node < file->point_count; node++) {
    tags[node] = gmsh_int(stream);
    if (!read_position(stream, tags[node], file->points[node]))
      return false;
    if (parametric) {
      const int64_t dimensions = gmsh_int(stream);
      gmsh_int(stream); /* the entity */
      skip_parameters(stream, dimensions % MAX_AXES);
    }
  }
  return true;
}

static bool
check_total(struct gmsh_stream *stream, bool agrees, size_t total, const char *items)
{
  return (agrees && !stream->failed) ||
         gmsh_fail(stream, "$%s declares %zu %s, but its blocks hold another number",
                   stream->section, total, items);
}

static bool
read_node_blocks(struct gmsh_stream *stream, size_t blocks, int64_t *tags, struct mesh_file *file)
{
  size_t first = 0;
  for (size_t block = 0; block < blocks; block++) {
    const int64_t dimensions = gmsh_int(stream);
    gmsh_int(stream); /* the entity */
    const bool parametric = gmsh_int(stream) != 0;
    const size_t end = first + gmsh_count(stream, gmsh_size(stream), 4, "nodes");
    if (!check_total(stream, end <= file->point_count, file->point_count, "nodes"))
      return false;
    for (size_t node = first; node < end && !stream->failed; node++)
      tags[node] = gmsh_size(stream);
    for (; first < end; first++) {
      if (!read_position(stream, tags[first], file->points[first]))
        return false;
      skip_parameters(stream, parametric ? dimensions : 0);
    }
  }
  return check_total(stream, first == file->point_count, file->point_count, "nodes");
}

/* Returns how many items the section has. */
static size_t
read_counts(struct gmsh *gmsh, size_t numbers, const char *items, size_t *blocks)
{
  struct gmsh_stream *stream = &gmsh->stream;
  if (!gmsh->has_blocks)
    return gmsh_count(stream, gmsh_int(stream), numbers, items);
  gmsh_begin_numbers(stream);
  *blocks = gmsh_count(stream, gmsh_size(stream), 4, "blocks");
  const size_t count = gmsh_count(stream, gmsh_size(stream), numbers, items);
  gmsh_size(stream); /* the range of the tags */
  gmsh_size(stream);
  return count;
}

bool
gmsh_read_nodes(struct gmsh *gmsh)
{
  struct gmsh_stream *stream = &gmsh->stream;
  const struct mesh_reading *reading = stream->reading;
  struct mesh_file *file = reading->file;
  if (gmsh->has_elements)
    return gmsh_read_mesh_again(gmsh);
  if (file->points)
    return gmsh_fail(stream, "there is a second $Nodes section; save one mesh in a file");
  size_t blocks = 0;
  const size_t count = file->point_count = read_counts(gmsh, 4, "nodes", &blocks);
  if (stream->failed || count > MAX_MESH_POINTS)
    return gmsh_fail(stream, "there are more than the limit of %d nodes", MAX_MESH_POINTS);
  file->points = arena_alloc(reading->arena, count + 1, sizeof *file->points, reading->error);
  int64_t *tags = arena_alloc(reading->scratch, count + 1, sizeof *tags, reading->error);
  if (!file->points || !tags ||
      !(gmsh->has_blocks ? read_node_blocks(stream, blocks, tags, file)
                         : read_node_list(stream, tags, file)) ||
      !tag_index_create(reading->scratch, tags, count, &gmsh->nodes, reading->error))
    return false;
  gmsh->node_tags = tags;
  for (size_t node = 0; node < count; node++) {
    const double *first = file->points[tag_index_find(&gmsh->nodes, tags[node])];
    const double *own = file->points[node];
    if (first[0] != own[0] || first[1] != own[1] || first[2] != own[2])
      return mesh_fail(reading, "two different nodes have the number %" PRId64, tags[node]);
  }
  return true;
}

static bool
find_kind(struct gmsh_stream *stream, int64_t number, struct msh_kind *kind)
{
  if (number > 0 && (size_t)number < COUNT_OF(kinds) && kinds[number].node_count) {
    *kind = kinds[number];
    return true;
  }
  const char *name = number == 34    ? " (polygon)"
                     : number == 35  ? " (polyhedron)"
                     : number == 140 ? " (trihedron)"
                                     : "";
  return gmsh_fail(stream, "elements of type %" PRId64 "%s are not supported; " SUPPORTED_CELLS,
                   number, name);
}

/* Reads its nodes, and lists it once for each group of the entity. */
static inline bool
read_element(struct gmsh *gmsh, struct msh_kind kind, int64_t label,
             const struct gmsh_entity *entity)
{
  struct gmsh_stream *stream = &gmsh->stream;
  struct mesh_reading *reading = stream->reading;
  struct mesh_file *file = reading->file;
  const size_t corner_count =
      kind.type == POINT || entity->is_interface ? 0 : elements[kind.type].corner_count;
  uint32_t *corners = file->corners + reading->corner_count;
  for (size_t i = 0; i < kind.node_count; i++) {
    const int64_t tag = gmsh_size(stream);
    if (i >= corner_count)
      continue;
    corners[i] = tag_index_find(&gmsh->nodes, tag);
    if (corners[i] == NO_ITEM)
      return gmsh_fail(stream,
                       "element %" PRId64 " refers to node %" PRId64 ", which is not in $Nodes",
                       label, tag);
  }
  if (!corner_count) {
    gmsh->has_dropped_elements = true;
    return !stream->failed;
  }
  for (size_t i = 0; i < size_max(entity->group_count, 1); i++)
    file->elements[file->element_count++] = (struct file_element){
        kind.type, (uint16_t)corner_count, entity->group_count ? entity->groups[i] : NO_GROUP,
        (size_t)label, reading->corner_count};
  reading->corner_count += corner_count;
  reading->higher_order_count += kind.node_count > corner_count;
  return !stream->failed;
}

static bool
read_element_blocks(struct gmsh *gmsh, size_t blocks, size_t total)
{
  struct gmsh_stream *stream = &gmsh->stream;
  size_t done = 0;
  if (!gmsh_index_entities(gmsh))
    return false;
  for (size_t block = 0; block < blocks; block++) {
    const int64_t dimensions = gmsh_int(stream);
    const struct gmsh_entity entity = gmsh_entity(gmsh, dimensions, gmsh_int(stream));
    struct msh_kind kind = {0};
    if (!find_kind(stream, gmsh_int(stream), &kind))
      return false;
    if (kind.type != POINT && entity.group_count &&
        dimensions != (int64_t)elements[kind.type].dimensions)
      return gmsh_fail(stream, "an entity of %" PRId64 " dimensions holds %s", dimensions,
                       elements[kind.type].plural);
    const size_t count = gmsh_count(stream, gmsh_size(stream), 1U + kind.node_count, "elements");
    done += count;
    if (!check_total(stream, done <= total, total, "elements") ||
        !mesh_reserve(stream->reading, count * size_max(entity.group_count, 1), 0))
      return false;
    for (size_t i = 0; i < count; i++)
      if (!read_element(gmsh, kind, gmsh_size(stream), &entity))
        return false;
  }
  return check_total(stream, done == total, total, "elements");
}

/* In binary, a header gives the kind and the number of tags for a run of elements. */
static bool
read_element_list(struct gmsh *gmsh, size_t total)
{
  struct gmsh_stream *stream = &gmsh->stream;
  struct msh_kind kind = {0};
  size_t tag_count = 0;
  size_t run = 0;
  uint32_t group = NO_GROUP;
  gmsh_begin_numbers(stream);
  for (size_t done = 0; done < total; done++, run--) {
    int64_t label = stream->binary ? 0 : gmsh_int(stream);
    if (!run) {
      if (!find_kind(stream, gmsh_int(stream), &kind))
        return false;
      run = stream->binary ? gmsh_count(stream, gmsh_int(stream), 2, "elements") : 1;
      tag_count = gmsh_count(stream, gmsh_int(stream), 1, "tags of an element");
      if (!check_total(stream, run && run <= total - done, total, "elements"))
        return false;
    }
    label = stream->binary ? gmsh_int(stream) : label;
    const int64_t physical = tag_count ? gmsh_int(stream) : 0;
    for (size_t i = 1; i < tag_count && !stream->failed; i++)
      gmsh_int(stream);
    const bool grouped = physical && kind.type != POINT;
    if (grouped && !mesh_group(stream->reading, elements[kind.type].dimensions, physical, &group))
      return false;
    if (!read_element(gmsh, kind, label,
                      &(struct gmsh_entity){.group_count = grouped, .groups = &group}))
      return false;
  }
  return true;
}

bool
gmsh_read_elements(struct gmsh *gmsh)
{
  struct gmsh_stream *stream = &gmsh->stream;
  if (gmsh->has_elements)
    return gmsh_fail(stream, "there is a second $Elements section; save one mesh in a file");
  if (!stream->reading->file->points)
    return gmsh_fail(stream, "there is no $Nodes section before $Elements");
  gmsh->has_elements = true;
  size_t blocks = 0;
  const size_t total = read_counts(gmsh, 2, "elements", &blocks);
  return !stream->failed && mesh_reserve(stream->reading, total, total * MAX_ELEMENT_CORNERS) &&
         (gmsh->has_blocks ? read_element_blocks(gmsh, blocks, total)
                           : read_element_list(gmsh, total));
}

bool
gmsh_index_elements(struct gmsh *gmsh)
{
  if (gmsh->has_element_index)
    return true;
  const struct mesh_reading *reading = gmsh->stream.reading;
  const size_t count = reading->file->element_count;
  int64_t *tags = arena_alloc(reading->scratch, count + 1, sizeof *tags, reading->error);
  if (!tags)
    return false;
  for (size_t i = 0; i < count; i++)
    tags[i] = (int64_t)reading->file->elements[i].label;
  gmsh->has_element_index = true;
  return tag_index_create(reading->scratch, tags, count, &gmsh->elements, reading->error);
}
