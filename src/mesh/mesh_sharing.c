/* Makes a subdomain of the part of a mesh that a host has given to this rank. */
#include <string.h>

#include "mesh/mesh_stages.h"
#include "mesh/subdomain.h"

/* Each name follows a mark that tells whether it bounds this rank's gas. */
enum { BOUNDS = '+', IS_EMPTY = '-' };

static char *
gather_names(const struct mesh_builder *builder, const char *const *names, const bool *bounds,
             size_t count, size_t *length)
{
  *length = 0;
  for (size_t i = 0; i < count; i++)
    *length += strlen(names[i]) + 2;
  char *text = arena_alloc(builder->work, *length, 1, builder->error);
  for (size_t i = 0, used = 0; text && i < count; i++) {
    text[used++] = bounds[i] ? BOUNDS : IS_EMPTY;
    memcpy(text + used, names[i], strlen(names[i]));
    used += strlen(names[i]) + 1;
  }
  return text ? ranks_gather_all(builder->work, builder->request->ranks, text, length, 1,
                                 builder->error)
              : NULL;
}

bool
mesh_agree_on_sides(const struct mesh_builder *builder, const char *const *names,
                    const bool *bounds, size_t count)
{
  size_t length = 0;
  const char *text = gather_names(builder, names, bounds, count, &length);
  const char **known =
      text ? (const char **)arena_alloc(builder->work, length + 1, sizeof(char *), builder->error)
           : NULL;
  if (!known)
    return false;
  size_t known_count = 0;
  for (const char *entry = text; entry < text + length; entry += strlen(entry) + 1) {
    size_t index = known_count;
    if (!find_name(names_in_array, known, entry + 1, &index))
      known[index = known_count++] = entry + 1;
    known[index] = *entry == BOUNDS ? entry + 1 : known[index];
  }
  struct mesh *mesh = builder->mesh;
  if (!(mesh->side_names = (const char **)arena_alloc(builder->arena, known_count + 1,
                                                      sizeof(char *), builder->error)) ||
      !(mesh->sides =
            arena_alloc(builder->arena, known_count, sizeof *mesh->sides, builder->error)))
    return false;
  for (size_t i = 0; i < known_count; i++) {
    if (known[i][-1] != BOUNDS)
      continue;
    const char *name = arena_copy_text(builder->arena, known[i], strlen(known[i]), builder->error);
    if (!name)
      return false;
    mesh->sides[mesh->side_count].name = mesh->side_names[mesh->side_count] = name;
    mesh->side_count++;
  }
  return true;
}

bool
mesh_join_ranks(const struct mesh_builder *builder)
{
  const struct mesh_request *request = builder->request;
  const struct mesh_file *file = builder->file;
  for (size_t i = 0; i < file->shared_count; i++) {
    const size_t label = file->elements[file->shared[i].element].label;
    const uint32_t rank = builder->shared_faces[i].beyond.rank = file->shared[i].rank;
    if (!request->ranks)
      return fail(
          builder->error, MOLRAD_EINPUT,
          "the mesh shares faces with other ranks, but the case has no communicator of several");
    if (rank >= ranks_count(request->ranks) || rank == ranks_index(request->ranks))
      return fail(builder->error, MOLRAD_EINPUT,
                  "face %zu is shared with rank %u; expected another of the %zu ranks, which count "
                  "from 0",
                  label, rank, ranks_count(request->ranks));
    if (builder->shared_faces[i].cell == NO_CELL)
      return fail(builder->error, MOLRAD_EINPUT,
                  "face %zu is shared with rank %u, but it has no area, or a cell of this rank on "
                  "both sides",
                  label, rank);
  }
  return !request->ranks || subdomain_create(builder->arena, request->ranks, builder->shared_faces,
                                             file->shared_count, builder->mesh, builder->error);
}
