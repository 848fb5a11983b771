/* Views: values at nodes or in elements. Sections with one name fill one array, so that partitions
 * add up and the last time step stands. */
#include <inttypes.h>

#include "input/gmsh.h"

struct gmsh_view {
  int64_t step;
  bool has_steps;
};

struct view_heading {
  char name[LONGEST_GMSH_NAME + 1];
  int64_t step, components, count;
};

static bool
read_heading(struct gmsh_stream *stream, struct view_heading *heading)
{
  *heading = (struct view_heading){.name = "unnamed"};
  const size_t names = gmsh_count(stream, gmsh_int(stream), 1, "names");
  for (size_t i = 0; i < names; i++)
    gmsh_name(stream, i ? (char[LONGEST_GMSH_NAME + 1]){0} : heading->name);
  for (size_t left = gmsh_count(stream, gmsh_int(stream), 1, "times"); left; left--)
    gmsh_real(stream);
  int64_t *const wanted[] = {&heading->step, &heading->components, &heading->count};
  const size_t integers = gmsh_count(stream, gmsh_int(stream), 1, "tags");
  for (size_t i = 0; i < integers; i++) {
    const int64_t number = gmsh_int(stream);
    if (i < COUNT_OF(wanted))
      *wanted[i] = number;
  }
  if (heading->components < 1 || heading->components > MOST_MESH_ARRAYS)
    return gmsh_fail(stream, "the view '%s' has %" PRId64 " components", heading->name,
                     heading->components);
  gmsh_begin_numbers(stream);
  return !stream->failed;
}

static double *
find_view(struct gmsh *gmsh, const struct view_heading *heading, bool in_elements)
{
  struct mesh_reading *reading = gmsh->stream.reading;
  const struct mesh_file *file = reading->file;
  const size_t count = file->data_count;
  const struct mesh_data *data =
      mesh_data_called(reading, heading->name, in_elements, (size_t)heading->components);
  if (!data)
    return NULL;
  if (file->data_count > count) {
    if (!(gmsh->views = arena_grow(reading->scratch, gmsh->views, count, sizeof *gmsh->views,
                                   reading->error)))
      return NULL;
    gmsh->views[count].step = heading->step;
  }
  struct gmsh_view *view = &gmsh->views[data - file->data];
  if (view->step == heading->step || view->has_steps)
    return data->values;
  view->has_steps = true;
  return add_warning(reading->warnings, reading->error,
                     "%s: the view '%s' has several time steps; the last is read", file->path,
                     data->name)
             ? data->values
             : NULL;
}

static bool
read_view(struct gmsh *gmsh, bool in_elements)
{
  struct gmsh_stream *stream = &gmsh->stream;
  const struct mesh_file *file = stream->reading->file;
  struct view_heading heading;
  if (!read_heading(stream, &heading))
    return false;
  const size_t components = (size_t)heading.components;
  const size_t count = gmsh_count(stream, heading.count, 1 + components, "values");
  double *values = stream->failed ? NULL : find_view(gmsh, &heading, in_elements);
  for (size_t i = 0; values && i < count && !stream->failed; i++) {
    const int64_t tag = gmsh_int(stream);
    const size_t item = tag_index_find(in_elements ? &gmsh->elements : &gmsh->nodes, tag);
    if (item == NO_ITEM && !(in_elements && gmsh->has_dropped_elements))
      return gmsh_fail(stream, "the view '%s' refers to %s %" PRId64 ", which is not in the mesh",
                       heading.name, in_elements ? "element" : "node", tag);
    for (size_t k = 0; k < components; k++) {
      const double value = gmsh_real(stream);
      if (item != NO_ITEM)
        values[item * components + k] = value;
    }
    for (size_t twin = item + 1; in_elements && twin < file->element_count &&
                                 file->elements[twin].first == file->elements[item].first;
         twin++)
      memcpy(values + twin * components, values + item * components, components * sizeof *values);
  }
  return values;
}

static bool
follows_mesh(struct gmsh *gmsh)
{
  return gmsh->has_elements ||
         gmsh_fail(&gmsh->stream, "there is no mesh before $%s; save the view with its mesh",
                   gmsh->stream.section);
}

bool
gmsh_read_node_data(struct gmsh *gmsh)
{
  return follows_mesh(gmsh) && read_view(gmsh, false);
}

static bool
index_elements(struct gmsh *gmsh)
{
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

bool
gmsh_read_element_data(struct gmsh *gmsh)
{
  return follows_mesh(gmsh) && (gmsh->has_element_index || index_elements(gmsh)) &&
         read_view(gmsh, true);
}
