#include "io/meshes/vtk_list.h"

#include <errno.h>
#include <jansson.h>
#include <math.h>
#include <string.h>

#include "base/number_scan.h"
#include "io/meshes/xml.h"

enum { MAX_BLOCK_DEPTH = 64 };

struct list_parser {
  struct mesh_reading *reading;
  struct vtk_list *list;
  XML_Parser parser;
  size_t lines_before, depth;
  const char *names[MAX_BLOCK_DEPTH + 1]; /* that hold at each depth */
  bool in_pieces[MAX_BLOCK_DEPTH + 1];
  bool failed;
};

/* A relative path starts at the list's own folder. */
static bool
add_file(const struct mesh_reading *reading, struct listed_file file, struct vtk_list *list)
{
  const char *own = reading->file->path;
  const char *slash = *file.path == '/' ? NULL : strrchr(own, '/');
  file.path = arena_format(reading->scratch, reading->error, "%.*s%s",
                           slash ? (int)(slash + 1 - own) : 0, own, file.path);
  if (!file.path || !(list->files = arena_grow(reading->scratch, list->files, list->count,
                                               sizeof file, reading->error)))
    return false;
  list->files[list->count++] = file;
  return true;
}

/* OpenFOAM calls the cells of every region alike, and VTK numbers the blocks that have no name. */
static bool
is_own_name(const char *name)
{
  static const char *const numbered[] = {"processor", "Block"};
  for (size_t i = 0; i < COUNT_OF(numbered); i++) {
    const size_t length = strlen(numbered[i]);
    if (strncmp(name, numbered[i], length) == 0 &&
        !name[length + strspn(name + length, "0123456789")])
      return false;
  }
  return *name && strcmp(name, "internal") != 0 && strcmp(name, "internalMesh") != 0;
}

/* OpenFOAM calls the part of a cyclic patch between two processors procBoundary0to1throughNAME. */
static const char *
patch_name(const char *name)
{
  const char *mark = strstr(name, "procBoundary") == name ? strstr(name, "through") : NULL;
  return mark ? mark + strlen("through") : name;
}

static size_t
line_of(const struct list_parser *parser)
{
  return parser->lines_before + XML_GetCurrentLineNumber(parser->parser);
}

static bool
begin(struct list_parser *parser, const char *tag, const char **attributes)
{
  const struct mesh_reading *reading = parser->reading;
  const size_t depth = parser->depth;
  if (depth > MAX_BLOCK_DEPTH)
    return mesh_fail_at(reading, line_of(parser), "the blocks are nested more than %d deep",
                        MAX_BLOCK_DEPTH);
  const char *name = xml_attribute(attributes, "name", "");
  parser->names[depth] = parser->names[depth - 1];
  parser->in_pieces[depth] = strcmp(tag, "Piece") == 0 || strcmp(tag, "Partitions") == 0;
  if (!parser->in_pieces[depth - 1] && is_own_name(name) &&
      !(parser->names[depth] = arena_printable(reading->scratch, patch_name(name), reading->error)))
    return false;
  parser->list->has_blocks |=
      strcmp(tag, "vtkMultiBlockDataSet") == 0 || strcmp(tag, "Partitions") == 0;
  const bool is_piece = strcmp(tag, "Piece") == 0;
  struct listed_file file = {xml_attribute(attributes, is_piece ? "Source" : "file", NULL),
                             parser->names[depth], .line = line_of(parser)};
  if (!file.path || (!is_piece && strcmp(tag, "DataSet") != 0))
    return true;
  const char *time = xml_attribute(attributes, "timestep", "0");
  if (!scan_real(skip_white(time), &file.time) || !isfinite(file.time))
    return mesh_fail_at(reading, file.line, "timestep must be a number, but is '%.40s'", time);
  return add_file(reading, file, parser->list);
}

static void
on_start(void *context, const char *tag, const char **attributes)
{
  struct list_parser *parser = context;
  parser->depth++;
  if (!parser->failed && !begin(parser, tag, attributes)) {
    parser->failed = true;
    (void)XML_StopParser(parser->parser, XML_FALSE);
  }
}

static void
on_end(void *context, const char *tag)
{
  (void)tag;
  struct list_parser *parser = context;
  if (--parser->depth == 0)
    (void)XML_StopParser(parser->parser, XML_FALSE);
}

bool
vtk_list_read(struct mesh_reading *reading, struct vtk_list *list)
{
  struct list_parser parser = {reading, list, .parser = XML_ParserCreate("UTF-8")};
  if (!parser.parser) {
    error_out_of_memory(reading->error);
    return false;
  }
  const char *start = xml_start(reading, &parser.lines_before);
  XML_SetUserData(parser.parser, &parser);
  XML_SetElementHandler(parser.parser, on_start, on_end);
  xml_parse(parser.parser, start, reading->end);
  const bool read = XML_GetErrorCode(parser.parser) == XML_ERROR_ABORTED
                        ? !parser.failed
                        : xml_fail(reading, parser.parser, line_of(&parser));
  XML_ParserFree(parser.parser);
  return read;
}

static bool
add_times(const struct mesh_reading *reading, const json_t *files, struct vtk_list *list)
{
  for (size_t i = 0; i < json_array_size(files); i++) {
    const json_t *entry = json_array_get(files, i);
    const json_t *time = json_object_get(entry, "time");
    const struct listed_file file = {json_string_value(json_object_get(entry, "name")),
                                     .time = json_number_value(time)};
    if (!file.path || !json_is_number(time))
      return mesh_fail(reading, "entry %zu of \"files\" needs a \"name\", and a number as \"time\"",
                       i + 1);
    if (!add_file(reading, file, list))
      return false;
  }
  return list->count || mesh_fail(reading, "the series lists no \"files\"");
}

bool
vtk_series_read(struct mesh_reading *reading, struct vtk_list *list)
{
  json_error_t fault;
  errno = 0;
  json_t *series = json_loads(reading->start, JSON_DECODE_INT_AS_REAL, &fault);
  if (!series && errno == ENOMEM) {
    error_out_of_memory(reading->error);
    return false;
  }
  if (!series)
    return mesh_fail_at(reading, fault.line > 0 ? (size_t)fault.line : 0,
                        "the JSON is damaged or truncated: %s", fault.text);
  const bool read = add_times(reading, json_object_get(series, "files"), list);
  json_decref(series);
  return read;
}

bool
vtk_list_keep_latest(const struct mesh_reading *reading, struct vtk_list *list)
{
  const size_t count = list->count;
  double latest = -HUGE_VAL;
  for (size_t i = 0; i < count; i++)
    latest = real_max(latest, list->files[i].time);
  list->count = 0;
  for (size_t i = 0; i < count; i++)
    if (list->files[i].time == latest)
      list->files[list->count++] = list->files[i];
  return list->count == count ||
         add_warning(reading->warnings, reading->error,
                     "%s: there are several times; the latest is read, which is %g",
                     reading->file->path, latest);
}
