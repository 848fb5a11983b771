/* Gmsh's views: values at nodes, in elements, or at each element's own nodes. Sections with one
 * name fill one array, so that partitions are merged and the latest time step is kept. */
#include <inttypes.h>
#include <math.h>

#include "io/meshes/gmsh.h"

struct gmsh_view {
  double time;
  int64_t step;
  bool has_steps, is_overwritten;
};

struct view_header {
  char name[LONGEST_GMSH_NAME + 1];
  double time;
  int64_t step, components, count;
};

static bool
read_header(struct gmsh_stream *stream, struct view_header *header)
{
  *header = (struct view_header){.name = "unnamed"};
  const size_t names = gmsh_count(stream, gmsh_int(stream), 1, "names");
  for (size_t i = 0; i < names; i++)
    gmsh_name(stream, i ? (char[LONGEST_GMSH_NAME + 1]){0} : header->name);
  const size_t reals = gmsh_count(stream, gmsh_int(stream), 1, "times");
  for (size_t i = 0; i < reals; i++) {
    const double number = gmsh_real(stream);
    if (i == 0 && isfinite(number))
      header->time = number;
  }
  int64_t *const wanted[] = {&header->step, &header->components, &header->count};
  const size_t integers = gmsh_count(stream, gmsh_int(stream), 1, "tags");
  for (size_t i = 0; i < integers; i++) {
    const int64_t number = gmsh_int(stream);
    if (i < COUNT_OF(wanted))
      *wanted[i] = number;
  }
  if (header->components < 1 || header->components > MAX_MESH_ARRAYS)
    return gmsh_fail(stream, "the view '%s' has %" PRId64 " components", header->name,
                     header->components);
  gmsh_begin_numbers(stream);
  return !stream->failed;
}

/* A section that is being read. */
struct view_section {
  struct view_header header;
  const struct mesh_data *data;
  struct gmsh_view *view;
  bool is_outdated;
};

static bool
find_view(struct gmsh *gmsh, struct mesh_data form, struct view_section *section)
{
  struct mesh_reading *reading = gmsh->stream.reading;
  const struct mesh_file *file = reading->file;
  const struct view_header *header = &section->header;
  const size_t count = file->data_count;
  form.name = header->name;
  form.components = (size_t)header->components;
  const struct mesh_data *data = section->data = mesh_data_like(reading, form);
  if (!data)
    return false;
  if (file->data_count > count) {
    if (!(gmsh->views = arena_grow(reading->scratch, gmsh->views, count, sizeof *gmsh->views,
                                   reading->error)))
      return false;
    gmsh->views[count] = (struct gmsh_view){.time = header->time, .step = header->step};
  }
  struct gmsh_view *view = section->view = &gmsh->views[data - file->data];
  if (view->step == header->step && view->time == header->time)
    return true;
  view->has_steps = true;
  section->is_outdated =
      view->time == header->time ? header->step < view->step : header->time < view->time;
  if (!section->is_outdated) {
    *view = (struct gmsh_view){header->time, header->step, .has_steps = true};
    mesh_data_clear(file, data);
  }
  return true;
}

/* `values` is NULL if they are not wanted. */
static void
read_values(struct gmsh_stream *stream, const struct view_section *section, double *values)
{
  for (size_t k = 0; k < section->data->components; k++) {
    const double value = gmsh_real(stream);
    if (!values)
      continue;
    section->view->is_overwritten |= !isnan(values[k]) && values[k] != value;
    values[k] = value;
  }
}

/* The corners are the first nodes. A single value holds for the whole element. */
static bool
read_corner_values(struct gmsh_stream *stream, const struct view_section *section,
                   const struct file_element *element, double *values)
{
  const size_t components = section->data->components;
  const size_t nodes = gmsh_count(stream, gmsh_int(stream), components, "nodes of an element");
  const size_t corners = values ? element->corner_count : 0;
  if (nodes != 1 && nodes < corners)
    return gmsh_fail(stream, "the view '%s' has %zu values for the %zu corners of element %zu",
                     section->header.name, nodes, corners, element->label);
  for (size_t node = 0; node < nodes && !stream->failed; node++)
    read_values(stream, section, node < corners ? values + node * components : NULL);
  for (size_t corner = nodes; corner < corners; corner++)
    memcpy(values + corner * components, values, components * sizeof *values);
  return true;
}

static bool
read_view(struct gmsh *gmsh, struct mesh_data form)
{
  struct gmsh_stream *stream = &gmsh->stream;
  const struct mesh_file *file = stream->reading->file;
  if (!gmsh->has_elements)
    return gmsh_fail(stream, "there is no mesh before $%s; save the view with its mesh",
                     stream->section);
  struct view_section section = {0};
  if ((form.in_elements && !gmsh_index_elements(gmsh)) || !read_header(stream, &section.header))
    return false;
  const size_t count =
      gmsh_count(stream, section.header.count, 1 + (size_t)section.header.components, "values");
  if (stream->failed || !find_view(gmsh, form, &section))
    return false;
  for (size_t i = 0; i < count && !stream->failed; i++) {
    const int64_t tag = gmsh_int(stream);
    const size_t item = tag_index_find(form.in_elements ? &gmsh->elements : &gmsh->nodes, tag);
    if (item == NO_ITEM && !(form.in_elements && gmsh->has_dropped_elements))
      return gmsh_fail(stream, "the view '%s' refers to %s %" PRId64 ", which is not in the mesh",
                       section.header.name, form.in_elements ? "element" : "node", tag);
    double *values = item == NO_ITEM || section.is_outdated
                         ? NULL
                         : section.data->values + item * mesh_data_width(section.data);
    if (!form.at_corners)
      read_values(stream, &section, values);
    else if (!read_corner_values(stream, &section, values ? &file->elements[item] : NULL, values))
      return false;
  }
  return true;
}

bool
gmsh_read_node_data(struct gmsh *gmsh)
{
  return read_view(gmsh, (struct mesh_data){0});
}

bool
gmsh_read_element_data(struct gmsh *gmsh)
{
  return read_view(gmsh, (struct mesh_data){.in_elements = true});
}

bool
gmsh_read_element_node_data(struct gmsh *gmsh)
{
  return read_view(gmsh, (struct mesh_data){.in_elements = true, .at_corners = true});
}

bool
gmsh_finish_views(struct gmsh *gmsh)
{
  const struct mesh_reading *reading = gmsh->stream.reading;
  const struct mesh_file *file = reading->file;
  bool in_elements = false;
  for (size_t i = 0; i < file->data_count; i++) {
    const struct gmsh_view *view = &gmsh->views[i];
    in_elements |= file->data[i].in_elements;
    if (view->has_steps &&
        !add_warning(reading->warnings, reading->error,
                     "%s: the view '%s' has several time steps; the last is read (step %" PRId64
                     ", at time %g)",
                     file->path, file->data[i].name, view->step, view->time))
      return false;
    if (view->is_overwritten &&
        !add_warning(reading->warnings, reading->error,
                     "%s: several views are called '%s', and their values differ; the last is read",
                     file->path, file->data[i].name))
      return false;
  }
  return !in_elements || file->group_count < 2 || gmsh_share_values(gmsh);
}
