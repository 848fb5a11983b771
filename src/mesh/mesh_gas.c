/* Which of a file's elements hold gas. */
#include <string.h>

#include "mesh/mesh_stages.h"

/* The names of the groups that have cells, ending with NULL. */
static const char **
list_volume_groups(const struct mesh_builder *builder, size_t *count)
{
  const struct mesh_file *file = builder->file;
  const char **names = (const char **)arena_alloc(builder->work, file->group_count + 1,
                                                  sizeof *names, builder->error);
  for (size_t i = 0; names && i < file->group_count; i++)
    if (file->groups[i].dimensions == file->dimensions && builder->group_counts[i])
      names[(*count)++] = file->groups[i].name;
  return names;
}

static bool
choose_groups(const struct mesh_builder *builder, const char *const *names, size_t count,
              bool *holds_gas)
{
  const struct mesh_file *file = builder->file;
  const struct mesh_request *request = builder->request;
  const struct origin *gas = &request->gas_origin;
  molrad_error *error = builder->error;
  if (!request->gas_group_count && count > 1) {
    origin_error(gas, error, "the mesh has %zu volume groups; list those that hold gas", count);
    suggest_name(names_in_array, names, "", error);
    return false;
  }
  if (request->gas_group_count && !count)
    return fail_at(gas, error, "%s has no volume groups; without this key, all its cells hold gas",
                   file->path);
  for (size_t i = 0; i < request->gas_group_count; i++) {
    size_t index = 0;
    if (!find_name(names_in_array, names, request->gas_groups[i], &index)) {
      origin_error(gas, error, "the mesh has no volume group '%.80s'", request->gas_groups[i]);
      suggest_name(names_in_array, names, request->gas_groups[i], error);
      return false;
    }
    for (size_t group = 0; group < file->group_count; group++)
      holds_gas[group] |= strcmp(file->groups[group].name, request->gas_groups[i]) == 0;
  }
  return true;
}

/* A cell is listed once for each of its groups. It holds gas if any of them does. */
static bool
drop_repeats(const struct mesh_builder *builder)
{
  const struct mesh_file *file = builder->file;

  struct arena work = {0};
  struct vertex_sets gas;
  const bool ready = vertex_sets_create(&work, file->element_count, &gas, builder->error);
  for (int role = ROLE_GAS; ready && role <= ROLE_LOAD; role++)
    for (size_t i = 0; i < file->element_count; i++) {
      if (builder->roles[i] != role)
        continue;
      const uint32_t *corners = file->corners + file->elements[i].first;
      const size_t count = file->elements[i].corner_count;
      const size_t known = gas.count;
      if ((role == ROLE_GAS ? vertex_sets_add(&gas, corners, count)
                            : vertex_sets_find(&gas, corners, count)) < known)
        builder->roles[i] = ROLE_NONE;
    }
  arena_release(&work);
  return ready;
}

bool
mesh_choose_gas(struct mesh_builder *builder)
{
  const struct mesh_file *file = builder->file;
  molrad_error *error = builder->error;
  builder->roles = arena_alloc(builder->work, file->element_count, 1, error);
  builder->group_counts = arena_alloc(builder->work, file->group_count, sizeof(size_t), error);
  bool *holds_gas = arena_alloc(builder->work, file->group_count, sizeof *holds_gas, error);
  if (!builder->roles || !builder->group_counts || !holds_gas)
    return false;
  for (size_t i = 0; i < file->element_count; i++)
    if (file->elements[i].group != NO_GROUP)
      builder->group_counts[file->elements[i].group]++;
  size_t count = 0;
  const char *const *names = list_volume_groups(builder, &count);
  if (!names || !choose_groups(builder, names, count, holds_gas))
    return false;
  const bool all_gas = !builder->request->gas_group_count;
  size_t ungrouped = 0;
  for (size_t i = 0; i < file->element_count; i++) {
    const size_t dimensions = elements[file->elements[i].type].dimensions;
    const uint32_t group = file->elements[i].group;
    ungrouped += dimensions == file->dimensions && group == NO_GROUP;
    if (dimensions == file->dimensions && (all_gas || (group != NO_GROUP && holds_gas[group])))
      builder->roles[i] = ROLE_GAS;
    else if (group != NO_GROUP && dimensions + 1 >= file->dimensions)
      builder->roles[i] = dimensions == file->dimensions ? ROLE_LOAD : ROLE_SURFACE;
  }
  if (all_gas && count && ungrouped &&
      !add_warning(builder->warnings, error,
                   "%s: %zu cells are in no group, and hold gas as those of '%.80s' do; to leave "
                   "them out, set geometry.gas",
                   file->path, ungrouped, names[0]))
    return false;
  return count < 2 || drop_repeats(builder);
}
