#include "io/meshes/mesh_file.h"

#include <string.h>
#include <sys/stat.h>

#include "io/meshes/mesh_format.h"
#include "io/meshes/mesh_parts.h"

bool
is_mesh_file(const char *path)
{
  return mesh_format_of(path) != NULL;
}

struct mesh_bounds
mesh_file_bounds(const struct mesh_file *file, const uint32_t *points, size_t count)
{
  struct mesh_bounds bounds = {0};
  for (size_t i = 0; i < count; i++)
    for (size_t axis = 0; axis < MAX_AXES; axis++) {
      const double position = file->points[points ? points[i] : i][axis];
      bounds.low[axis] = i ? real_min(bounds.low[axis], position) : position;
      bounds.high[axis] = i ? real_max(bounds.high[axis], position) : position;
    }
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    bounds.size = real_max(bounds.size, bounds.high[axis] - bounds.low[axis]);
  return bounds;
}

/* Drops groups without elements, and joins those of one name and dimension. */
static bool
tidy_groups(const struct mesh_reading *reading)
{
  struct mesh_file *file = reading->file;
  uint32_t *places =
      arena_alloc(reading->scratch, file->group_count + 1, sizeof *places, reading->error);
  if (!places)
    return false;
  for (size_t i = 0; i < file->element_count; i++)
    if (file->elements[i].group != NO_GROUP)
      places[file->elements[i].group] = 1;
  size_t kept = 0;
  for (size_t i = 0; i < file->group_count; i++) {
    if (!places[i])
      continue;
    const struct element_group group = file->groups[i];
    uint32_t place = 0;
    while (place < kept && (file->groups[place].dimensions != group.dimensions ||
                            strcmp(file->groups[place].name, group.name) != 0))
      place++;
    places[i] = place;
    if (place == kept)
      file->groups[kept++] = group;
  }
  file->group_count = kept;
  for (size_t i = 0; i < file->element_count; i++)
    if (file->elements[i].group != NO_GROUP)
      file->elements[i].group = places[file->elements[i].group];
  return true;
}

static bool
finish_file(const struct mesh_reading *reading)
{
  struct mesh_file *file = reading->file;
  for (size_t i = 0; i < file->element_count; i++)
    file->dimensions = size_max(file->dimensions, elements[file->elements[i].type].dimensions);
  return tidy_groups(reading);
}

/* A mesh whose files are being read. Its parts lie in the scratch memory of `whole`. */
struct gathering {
  struct mesh_reading *whole;
  struct mesh_parts parts;
  size_t file_count, point_count;
};

static bool
add_part(struct gathering *gathering, const struct mesh_reading *reading, const char *name)
{
  struct mesh_reading *whole = gathering->whole;
  struct mesh_parts *parts = &gathering->parts;
  if (!reading->file->element_count)
    return true;
  const struct mesh_part part = {*reading->file, name, reading->piece_ends, gathering->point_count};
  if ((gathering->point_count += part.file.point_count) > MAX_MESH_POINTS)
    return mesh_fail(whole, "it has more than the limit of %d points", MAX_MESH_POINTS);
  if (!(parts->list =
            arena_grow(whole->scratch, parts->list, parts->count, sizeof part, whole->error)))
    return false;
  parts->list[parts->count++] = part;
  return true;
}

static bool read_listed(struct gathering *gathering, struct mesh_reading *reading,
                        const struct mesh_format *format, const char *name, size_t depth);

static bool
read_part(struct gathering *gathering, const char *path, const char *name, size_t depth)
{
  struct mesh_reading *whole = gathering->whole;
  struct arena scratch = {0};
  struct mesh_file file = {.path = path};
  struct mesh_reading reading = {whole->scratch, &scratch,
                                 .file = &file,  whole->warnings,
                                 whole->error,   .expanded_bytes = whole->expanded_bytes};
  const struct mesh_format *format = mesh_format_load(&reading);
  bool read = format != NULL;
  if (read && (whole->bytes += reading.bytes) > (size_t)MAX_MESH_GIBIBYTES << 30U)
    read = mesh_fail(whole, "its files exceed the limit of %d GiB", MAX_MESH_GIBIBYTES);
  if (read && format->read_list) {
    read = read_listed(gathering, &reading, format, name, depth);
  } else if (read) {
    read =
        (format->read == vtu_read || mesh_fail(&reading, "a VTK file cannot list a Gmsh mesh")) &&
        vtu_read(&reading) && finish_file(&reading) && add_part(gathering, &reading, name);
    whole->expanded_bytes = reading.expanded_bytes;
    whole->higher_order_count += reading.higher_order_count;
  }
  arena_release(&scratch);
  return read;
}

/* Files that have no name in the list take the list's own. */
static bool
read_listed(struct gathering *gathering, struct mesh_reading *reading,
            const struct mesh_format *format, const char *name, size_t depth)
{
  struct vtk_list list = {0};
  if (depth == MAX_MESH_LIST_DEPTH)
    return mesh_fail(reading, "lists of files are nested more than %d deep; does one list itself?",
                     MAX_MESH_LIST_DEPTH);
  if (!format->read_list(reading, &list) || !vtk_list_keep_latest(reading, &list))
    return false;
  if ((gathering->file_count += list.count) > MAX_MESH_FILES)
    return mesh_fail(gathering->whole, "it has more than the limit of %d files", MAX_MESH_FILES);
  gathering->parts.are_blocks |= list.has_blocks;
  for (size_t i = 0; i < list.count; i++) {
    const struct listed_file *file = &list.files[i];
    struct arena *arena = gathering->whole->scratch;
    struct stat status;
    if (stat(file->path, &status) != 0 || !S_ISREG(status.st_mode))
      return mesh_fail_at(reading, file->line,
                          "it lists %.300s, but there is no such file; copy it along with the list",
                          file->path);
    const char *own = file->name ? arena_printable(arena, file->name, reading->error) : name;
    if ((file->name && !own) || !read_part(gathering, file->path, own, depth + 1))
      return false;
  }
  return true;
}

/* A file of one piece is the mesh as it is. Several are joined, and then their memory is freed. */
static bool
read_pieces(struct mesh_reading *whole, const struct mesh_format *format)
{
  struct mesh_file file = *whole->file;
  struct mesh_reading reading = *whole;
  reading.file = &file;
  if (!(reading.arena = arena_nest(whole->arena, whole->error)) || !format->read(&reading) ||
      !finish_file(&reading))
    return false;
  whole->higher_order_count = reading.higher_order_count;
  if (reading.piece_count < 2) {
    *whole->file = file;
    return true;
  }
  struct gathering gathering = {.whole = whole};
  const bool joined = add_part(&gathering, &reading, NULL) &&
                      mesh_parts_join(whole, &gathering.parts) && finish_file(whole);
  arena_release(reading.arena);
  return joined;
}

static bool
read_mesh(struct mesh_reading *reading)
{
  const struct mesh_file *file = reading->file;
  const struct mesh_format *format = mesh_format_load(reading);
  struct gathering gathering = {.whole = reading};
  if (!format ||
      !(format->read ? read_pieces(reading, format)
                     : read_listed(&gathering, reading, format, NULL, 0) &&
                           mesh_parts_join(reading, &gathering.parts) && finish_file(reading)))
    return false;
  if (!file->element_count)
    return mesh_fail(reading, "the mesh has no cells");
  return !reading->higher_order_count ||
         add_warning(reading->warnings, reading->error,
                     "%s: elements of second or higher order (%zu) are read by their corners",
                     file->path, reading->higher_order_count);
}

/* `left` counts down the files that may still be visited. */
static bool
visit_listed(const char *path, size_t depth, size_t *left, mesh_path_visitor *visit, void *context,
             molrad_error *error)
{
  const struct mesh_format *format = depth < MAX_MESH_LIST_DEPTH ? mesh_format_of(path) : NULL;
  if (!format || !format->read_list)
    return true;
  struct arena scratch = {0};
  molrad_error fault = {0};
  struct mesh_reading reading = {&scratch, &scratch, .file = &(struct mesh_file){.path = path},
                                 &(struct warnings){.arena = &scratch}, &fault};
  struct vtk_list list = {0};
  bool done = (mesh_format_load(&reading) && format->read_list(&reading, &list) &&
               vtk_list_keep_latest(&reading, &list)) ||
              fault.status == MOLRAD_EINPUT;
  if (!done)
    *error = fault;
  for (size_t i = 0; done && *left && i < list.count; i++) {
    --*left;
    done = visit(context, list.files[i].path, error) &&
           visit_listed(list.files[i].path, depth + 1, left, visit, context, error);
  }
  arena_release(&scratch);
  return done;
}

bool
mesh_file_visit_listed(const char *path, mesh_path_visitor *visit, void *context,
                       molrad_error *error)
{
  return visit_listed(path, 0, &(size_t){MAX_MESH_FILES}, visit, context, error);
}

bool
mesh_file_read(struct arena *arena, const char *path, struct mesh_file *file,
               struct warnings *warnings, molrad_error *error)
{
  struct arena scratch = {0};
  *file = (struct mesh_file){.path = path};
  const bool read = read_mesh(&(struct mesh_reading){
      .arena = arena, .scratch = &scratch, .file = file, .warnings = warnings, .error = error});
  arena_release(&scratch);
  return read;
}
