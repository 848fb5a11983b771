#include "io/openfoam/vol_field.h"

#include <string.h>

bool
foam_field_load(struct arena *arena, const struct foam_case *foam, size_t time, const char *name,
                struct foam_field *field)
{
  molrad_error *error = foam->context.error;
  const size_t count = foam->location.store.part_count;
  struct foam_stream *streams = foam_open_parts(arena, &foam->location, time, name, error);
  const struct foam_dictionary **parts =
      streams ? (const struct foam_dictionary **)arena_alloc(arena, count, sizeof(void *), error)
              : NULL;
  for (size_t i = 0; parts && i < count; i++)
    if (!(parts[i] = foam_dictionary_read(arena, &foam->context, &streams[i], '\0')))
      return false;
  *field = (struct foam_field){parts, parts ? arena_format(foam->arena, error, "%s", streams->path)
                                            : NULL};
  return field->path != NULL;
}

static bool
check_finite(const struct foam_dictionary *dictionary, const char *key, const double *values,
             size_t count, molrad_error *error)
{
  for (size_t i = 0; i < count; i++)
    if (!isfinite(values[i]))
      return foam_entry_fail(foam_find(dictionary, key), error,
                             "value %zu is %g; did the solver diverge?", i, values[i]);
  return true;
}

/* A field of OpenFOAM's may lie about a reference level. */
static bool
read_part(const struct foam_dictionary *part, size_t count, double *values, molrad_error *error)
{
  double level = 0.0;
  if (!foam_values(part, "internalField", count, values, error) ||
      (foam_find(part, "referenceLevel") && !foam_values(part, "referenceLevel", 1, &level, error)))
    return false;
  for (size_t i = 0; level != 0.0 && i < count; i++)
    values[i] += level;
  return check_finite(part, "internalField", values, count, error);
}

bool
foam_field_cells(const struct foam_case *foam, const struct foam_field *field, double *values)
{
  const struct foam_mesh *mesh = foam->mesh;
  molrad_error *error = foam->context.error;
  if (!mesh->cell_places)
    return read_part(field->parts[0], mesh->cell_count, values, error);
  struct arena work = {0};
  double *listed = arena_alloc(&work, mesh->cell_count, sizeof *listed, error);
  bool read = listed != NULL;
  for (size_t i = 0; read && i < foam->location.store.part_count; i++)
    read = read_part(field->parts[i], mesh->first_cell[i + 1] - mesh->first_cell[i],
                     listed + mesh->first_cell[i], error);
  for (size_t i = 0; read && i < mesh->cell_count; i++)
    values[mesh->cell_places[i]] = listed[i];
  arena_release(&work);
  return read;
}

const char *
foam_read_cells(const struct foam_case *foam, const char *name, double *values)
{
  struct arena work = {0};
  struct foam_field field;
  const bool read = foam_field_load(&work, foam, foam->location.field_time, name, &field) &&
                    foam_field_cells(foam, &field, values);
  arena_release(&work);
  return read ? field.path : NULL;
}

/* A patch is also in the group of its type, unless that is only `patch`. */
const struct foam_dictionary *
foam_patch_entries(const struct foam_dictionary *patches, const struct foam_patch *patch,
                   const char *name)
{
  const struct foam_entry *found = foam_find_exactly(patches, name);
  if (found)
    return found->dictionary;
  const struct foam_entry *groups = foam_find(patch->entries, "inGroups");
  found = strcmp(patch->type, "patch") != 0 ? foam_find_exactly(patches, patch->type) : NULL;
  for (size_t i = 0; groups && i < groups->count; i++) {
    const struct foam_entry *entry = foam_find_exactly(patches, groups->tokens[i].text);
    if (entry && entry->dictionary && (!found || entry->rank > found->rank))
      found = entry;
  }
  return found ? found->dictionary : foam_child(patches, name);
}

const struct foam_dictionary *
foam_field_condition(const struct foam_field *field, const struct foam_patch *patch,
                     const struct foam_piece *piece)
{
  return foam_patch_entries(foam_child(field->parts[piece->part], "boundaryField"), patch,
                            piece->name);
}

bool
foam_piece_values(const struct foam_dictionary *condition, const char *key,
                  const struct foam_piece *piece, double *values, molrad_error *error)
{
  struct arena work = {0};
  double *listed = arena_alloc(&work, piece->count + 1, sizeof *listed, error);
  const bool read = listed && foam_values(condition, key, piece->count, listed, error) &&
                    check_finite(condition, key, listed, piece->count, error);
  for (size_t i = 0; read && i < piece->count; i++)
    values[foam_piece_face(piece, i)] = listed[i];
  arena_release(&work);
  return read;
}

size_t
foam_distinct_count(const double *values, size_t count)
{
  for (size_t i = 1; i < count; i++)
    if (values[i] != values[0])
      return count;
  return 1;
}
