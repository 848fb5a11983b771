/* Physical groups, and the entities that belong to them. */
#include <inttypes.h>

#include "io/meshes/gmsh.h"

bool
gmsh_read_names(struct gmsh *gmsh)
{
  struct gmsh_stream *stream = &gmsh->stream;
  for (size_t left = gmsh_count(stream, gmsh_int(stream), 3, "names"); left; left--) {
    const int64_t dimensions = gmsh_int(stream);
    const int64_t tag = gmsh_int(stream);
    char name[LONGEST_GMSH_NAME + 1];
    gmsh_name(stream, name);
    if (stream->failed || dimensions < 0 || dimensions > MAX_AXES)
      return gmsh_fail(stream, "the group '%s' has %" PRId64 " dimensions", name, dimensions);
    if (dimensions && *name && !mesh_name_group(stream->reading, (size_t)dimensions, tag, name))
      return false;
  }
  return true;
}

static void
skip_list(struct gmsh_stream *stream, size_t numbers, const char *items)
{
  for (size_t left = numbers * gmsh_count(stream, gmsh_size(stream), numbers, items);
       left && !stream->failed; left--)
    gmsh_int(stream);
}

static bool
read_entity(struct gmsh *gmsh, size_t dimensions, bool partitioned, struct gmsh_entity *entity)
{
  struct gmsh_stream *stream = &gmsh->stream;
  *entity = (struct gmsh_entity){.key = mesh_key(dimensions, gmsh_int(stream))};
  if (partitioned) {
    entity->is_interface = gmsh_int(stream) > (int64_t)dimensions; /* that of its parent */
    gmsh_int(stream);
    skip_list(stream, 1, "partitions");
  }
  for (size_t bound = 0; bound < (dimensions ? 6U : 3U); bound++)
    gmsh_real(stream);
  const size_t count = gmsh_count(stream, gmsh_size(stream), 1, "physical tags");
  if (count > MAX_GROUPS_OF_ELEMENT)
    return gmsh_fail(stream, "an entity is in %zu groups, more than the limit of %d", count,
                     MAX_GROUPS_OF_ELEMENT);
  uint32_t *groups =
      arena_alloc(stream->reading->scratch, count + 1, sizeof *groups, stream->reading->error);
  if (!groups)
    return false;
  entity->groups = groups;
  for (size_t i = 0; i < count; i++) {
    const int64_t tag = gmsh_int(stream);
    if (tag && dimensions &&
        !mesh_group(stream->reading, dimensions, tag, &groups[entity->group_count++]))
      return false;
  }
  if (dimensions)
    skip_list(stream, 1, "bounding entities");
  return !stream->failed;
}

static bool
read_entities(struct gmsh *gmsh, bool partitioned)
{
  struct gmsh_stream *stream = &gmsh->stream;
  size_t counts[MAX_AXES + 1];
  for (size_t dimensions = 0; dimensions <= MAX_AXES; dimensions++)
    counts[dimensions] = gmsh_count(stream, gmsh_size(stream), 5, "entities");
  for (size_t dimensions = 0; dimensions <= MAX_AXES; dimensions++)
    for (size_t i = 0; i < counts[dimensions]; i++) {
      gmsh->entities = arena_grow(stream->reading->scratch, gmsh->entities, gmsh->entity_count,
                                  sizeof *gmsh->entities, stream->reading->error);
      if (!gmsh->entities ||
          !read_entity(gmsh, dimensions, partitioned, &gmsh->entities[gmsh->entity_count++]))
        return false;
    }
  return true;
}

bool
gmsh_read_entities(struct gmsh *gmsh)
{
  gmsh_begin_numbers(&gmsh->stream);
  return read_entities(gmsh, false);
}

bool
gmsh_read_partitioned_entities(struct gmsh *gmsh)
{
  gmsh_begin_numbers(&gmsh->stream);
  gmsh_size(&gmsh->stream); /* the number of partitions */
  skip_list(&gmsh->stream, 2, "ghost entities");
  return read_entities(gmsh, true);
}

bool
gmsh_index_entities(struct gmsh *gmsh)
{
  const struct mesh_reading *reading = gmsh->stream.reading;
  int64_t *keys =
      arena_alloc(reading->scratch, gmsh->entity_count + 1, sizeof *keys, reading->error);
  if (!keys)
    return false;
  for (size_t i = 0; i < gmsh->entity_count; i++)
    keys[i] = gmsh->entities[i].key;
  return tag_index_create(reading->scratch, keys, gmsh->entity_count, &gmsh->entity_index,
                          reading->error);
}

struct gmsh_entity
gmsh_entity(const struct gmsh *gmsh, int64_t dimensions, int64_t tag)
{
  const uint32_t found = tag_index_find(&gmsh->entity_index, mesh_key((size_t)dimensions, tag));
  return found == NO_ITEM ? (struct gmsh_entity){0} : gmsh->entities[found];
}
