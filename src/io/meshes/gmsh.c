/* Reads a Gmsh file section by section, and keeps its free text. */
#include "io/meshes/gmsh.h"

static bool
read_format(struct gmsh *gmsh)
{
  struct gmsh_stream *stream = &gmsh->stream;
  const double version = gmsh_real(stream);
  const bool binary = gmsh_int(stream) != 0;
  const int64_t size = gmsh_int(stream);
  gmsh->has_blocks = version == 4.1;
  if (!gmsh->has_blocks && !(version >= 2.0 && version <= 2.2))
    return gmsh_fail(stream,
                     "this is version %g of Gmsh's format, and only 2.2 and 4.1 are read; convert "
                     "it with `gmsh FILE -save -format msh41 -o NEW.msh`",
                     version);
  stream->binary_file = binary;
  if (!binary)
    return !stream->failed;
  if (size != 8 && !(size == 4 && gmsh->has_blocks))
    return gmsh_fail(stream, "the data size in $MeshFormat must be 8");
  stream->size_bytes = gmsh->has_blocks ? (size_t)size : sizeof(int32_t);
  stream->swapped = false;
  gmsh_begin_numbers(stream);
  const int64_t one = gmsh_int(stream);
  stream->swapped = one == 0x1000000;
  return one == 1 || stream->swapped ||
         gmsh_fail(stream, "$MeshFormat is damaged: it does not show the byte order");
}

/* Keeps the line that starts there, unless it is blank. */
static bool
keep_note(struct gmsh *gmsh, const char *start, const char *end)
{
  const struct mesh_reading *reading = gmsh->stream.reading;
  struct mesh_file *file = reading->file;
  const size_t length = size_min(strcspn(start, "\r\n"), (size_t)(end - start));
  if (!length)
    return true;
  for (; gmsh->counted < start; gmsh->counted++)
    gmsh->line_ends += *gmsh->counted == '\n';
  const char *copy = arena_copy_text(reading->scratch, start, length, reading->error);
  const char *text = copy ? mesh_name(reading, copy) : NULL;
  if (!text || !(file->notes = arena_grow(reading->arena, file->notes, file->note_count,
                                          sizeof *file->notes, reading->error)))
    return false;
  file->notes[file->note_count++] = (struct mesh_note){text, gmsh->line_ends + 1};
  return true;
}

static bool
keep_title(struct gmsh *gmsh)
{
  const struct gmsh_stream *stream = &gmsh->stream;
  return keep_note(gmsh, stream->at - strlen(stream->section) - 1, stream->at);
}

static bool
skip_section(struct gmsh *gmsh)
{
  const bool kept = keep_title(gmsh);
  gmsh_skip_section(&gmsh->stream);
  return kept;
}

/* Keeps the section's lines, with or without those that start like rows of numbers. */
static bool
read_text(struct gmsh *gmsh, bool with_numbers)
{
  const char *at = skip_white(gmsh->stream.at);
  gmsh_skip_section(&gmsh->stream);
  for (; at < gmsh->stream.at; at = skip_white(at + size_max(strcspn(at, "\r\n"), 1)))
    if ((with_numbers || !strchr("+-.0123456789", *at)) && !keep_note(gmsh, at, gmsh->stream.at))
      return false;
  return true;
}

static bool
read_comments(struct gmsh *gmsh)
{
  return read_text(gmsh, true);
}

static bool
read_section(struct gmsh *gmsh)
{
  static const struct {
    const char *name;
    bool (*read)(struct gmsh *);
  } sections[] = {
      {"MeshFormat", read_format},
      {"PhysicalNames", gmsh_read_names},
      {"Entities", gmsh_read_entities},
      {"PartitionedEntities", gmsh_read_partitioned_entities},
      {"Nodes", gmsh_read_nodes},
      {"ParametricNodes", gmsh_read_nodes},
      {"Elements", gmsh_read_elements},
      {"NodeData", gmsh_read_node_data},
      {"ElementData", gmsh_read_element_data},
      {"ElementNodeData", gmsh_read_element_node_data},
      {"Comments", read_comments},
      /* These serve the mesher or the display. */
      {"GhostElements", skip_section},
      {"InterpolationScheme", skip_section},
      {"Parametrizations", skip_section},
      {"Periodic", skip_section},
  };
  for (size_t i = 0; i < COUNT_OF(sections); i++)
    if (strcmp(gmsh->stream.section, sections[i].name) == 0)
      return sections[i].read(gmsh) && !gmsh->stream.failed;
  const struct mesh_reading *reading = gmsh->stream.reading;
  const char *name = mesh_name(reading, gmsh->stream.section);
  return name &&
         (gmsh->stream.binary_file ? skip_section(gmsh)
                                   : keep_title(gmsh) && read_text(gmsh, false)) &&
         add_warning(reading->warnings, reading->error,
                     "%s: the section $%s is not known, and is not used", reading->file->path,
                     name);
}

bool
gmsh_read(struct mesh_reading *reading)
{
  struct gmsh gmsh = {.stream = {.reading = reading, .at = reading->start},
                      .counted = reading->start};
  while (gmsh_begin_section(&gmsh.stream))
    if (!read_section(&gmsh) || !gmsh_end_section(&gmsh.stream))
      return false;
  if (gmsh.has_elements)
    return gmsh_finish_views(&gmsh);
  return mesh_fail(reading, "there is no $%s section: the file is truncated or holds no mesh",
                   reading->file->points ? "Elements" : "Nodes");
}
