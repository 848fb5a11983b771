/* The XML of a VTU file. Appended data may be raw bytes, so the parser stops where they start. */
#include <expat.h>

#include "base/number_scan.h"
#include "base/text.h"
#include "io/meshes/vtu.h"

enum { CHUNK_BYTES = 1 << 18 };

struct outline {
  struct vtu *vtu;
  XML_Parser parser;
  const char *start; /* of the XML */
  size_t lines_before;
  bool failed, stopped;

  size_t depth, array_depth; /* the latter is 0 outside an array */
  enum vtu_part part;        /* VTU_PARTS outside all */
  bool in_piece;
  char *text; /* where the next text of an array goes */
};

static size_t
line_of(const struct outline *outline)
{
  return outline->lines_before + XML_GetCurrentLineNumber(outline->parser);
}

#define outline_fail(outline, ...)                                                                 \
  mesh_fail_at((outline)->vtu->reading, line_of(outline), __VA_ARGS__)

static const char *
attribute(const char **attributes, const char *name, const char *otherwise)
{
  for (; *attributes; attributes += 2)
    if (strcmp(attributes[0], name) == 0)
      return *attributes[1] ? attributes[1] : otherwise;
  return otherwise;
}

static bool
read_count(const struct outline *outline, const char **attributes, const char *name,
           const char *otherwise, size_t *count)
{
  const char *text = attribute(attributes, name, otherwise);
  int64_t number = 0;
  const char *end = scan_integer(skip_white(text), &number);
  *count = (size_t)number;
  return (end && !*skip_white(end) && number >= 0) ||
         outline_fail(outline, "%s must be a count, but is '%.40s'", name, text);
}

/* The first of `choices` is the default. */
static bool
read_choice(const struct outline *outline, const char **attributes, const char *name,
            const char *const *choices, size_t *choice)
{
  const char *text = attribute(attributes, name, choices[0]);
  if (find_name(names_in_array, choices, text, choice))
    return true;
  (void)outline_fail(outline, "the %s '%.40s' is not supported", name, text);
  suggest_name(names_in_array, choices, text, outline->vtu->reading->error);
  return false;
}

static bool
begin_file(const struct outline *outline, const char **attributes)
{
  static const char *const orders[] = {"LittleEndian", "BigEndian", NULL};
  static const char *const headers[] = {"UInt32", "UInt64", NULL};
  static const char *const compressors[] = {[VTU_ZLIB] = "vtkZLibDataCompressor",
                                            [VTU_LZMA] = "vtkLZMADataCompressor",
                                            [VTU_LZ4] = "vtkLZ4DataCompressor",
                                            NULL};
  size_t order = 0;
  size_t header = 0;
  size_t compressor = VTU_UNCOMPRESSED;
  if (!read_choice(outline, attributes, "byte_order", orders, &order) ||
      !read_choice(outline, attributes, "header_type", headers, &header) ||
      (attribute(attributes, "compressor", NULL) &&
       !read_choice(outline, attributes, "compressor", compressors, &compressor)))
    return false;
  outline->vtu->swapped = order != HOST_IS_BIG_ENDIAN;
  outline->vtu->header_bytes = header ? sizeof(uint64_t) : sizeof(uint32_t);
  outline->vtu->compressor = (enum vtu_compressor)compressor;
  return true;
}

static bool
begin_piece(struct outline *outline, const char **attributes)
{
  struct vtu *vtu = outline->vtu;
  if (!(vtu->pieces = arena_grow(vtu->reading->scratch, vtu->pieces, vtu->piece_count,
                                 sizeof *vtu->pieces, vtu->reading->error)))
    return false;
  struct vtu_piece *piece = &vtu->pieces[vtu->piece_count++];
  *piece = (struct vtu_piece){
      .line = line_of(outline), .first_array = vtu->array_count, .end_array = vtu->array_count};
  outline->in_piece = true;
  return read_count(outline, attributes, "NumberOfPoints", "", &piece->point_count) &&
         read_count(outline, attributes, "NumberOfCells", "", &piece->cell_count);
}

static bool
begin_array(struct outline *outline, const char **attributes)
{
  static const char *const formats[] = {
      [VTU_TEXT] = "ascii", [VTU_BASE64] = "binary", [VTU_APPENDED] = "appended", NULL};
  struct vtu *vtu = outline->vtu;
  const struct mesh_reading *reading = vtu->reading;
  const char *name = outline->part == VTU_POINTS ? "Points" : "unnamed";
  const char *type = attribute(attributes, "type", "");
  struct vtu_array array = {mesh_name(reading, attribute(attributes, "Name", name)), outline->part,
                            vtu_type(type), .line = line_of(outline), .start = outline->text};
  if (!array.name)
    return false;
  if (!array.type && array.part != VTU_POINTS && array.part != VTU_CELLS)
    return mesh_skip_array(reading, array.name);
  if (!array.type)
    return outline_fail(outline, "the array '%.40s' has the type '%.20s', which is not of numbers",
                        array.name, type);
  size_t format = 0;
  if (!read_choice(outline, attributes, "format", formats, &format) ||
      !read_count(outline, attributes, "NumberOfComponents", "1", &array.components) ||
      (format == VTU_APPENDED && !read_count(outline, attributes, "offset", "", &array.offset)))
    return false;
  if (!array.components || array.components > MAX_MESH_ARRAYS)
    return outline_fail(outline, "the array '%.40s' has %zu components", array.name,
                        array.components);
  array.format = (enum vtu_format)format;
  if (!(vtu->arrays = arena_grow(reading->scratch, vtu->arrays, vtu->array_count,
                                 sizeof *vtu->arrays, reading->error)))
    return false;
  vtu->arrays[vtu->array_count++] = array;
  if (outline->in_piece)
    vtu->pieces[vtu->piece_count - 1].end_array = vtu->array_count;
  outline->array_depth = outline->depth;
  return true;
}

static bool
begin_appended(struct outline *outline, const char **attributes)
{
  static const char *const encodings[] = {"base64", "raw", NULL};
  size_t encoding = 0;
  if (!read_choice(outline, attributes, "encoding", encodings, &encoding))
    return false;
  const char *mark = skip_white(outline->start + XML_GetCurrentByteIndex(outline->parser) +
                                XML_GetCurrentByteCount(outline->parser));
  outline->vtu->appended = *mark == '_' ? mark + 1 : NULL;
  outline->vtu->appended_raw = encoding == 1;
  outline->stopped = true;
  return true;
}

static bool
begin(struct outline *outline, const char *name, const char **attributes)
{
  static const char *const parts[] = {
      [VTU_POINTS] = "Points",      [VTU_CELLS] = "Cells",          [VTU_POINT_DATA] = "PointData",
      [VTU_CELL_DATA] = "CellData", [VTU_FIELD_DATA] = "FieldData", NULL};
  size_t part = 0;
  if (outline->depth == 1)
    return begin_file(outline, attributes);
  if (outline->array_depth)
    return true;
  if (find_name(names_in_array, parts, name, &part))
    outline->part = (enum vtu_part)part;
  else if (strcmp(name, "Piece") == 0)
    return begin_piece(outline, attributes);
  else if (strcmp(name, "AppendedData") == 0)
    return begin_appended(outline, attributes);
  else if (outline->part != VTU_PARTS &&
           (strcmp(name, "DataArray") == 0 || strcmp(name, "Array") == 0))
    return begin_array(outline, attributes);
  return true;
}

static void
stop(struct outline *outline)
{
  outline->stopped = true;
  (void)XML_StopParser(outline->parser, XML_FALSE);
}

static void
on_start(void *context, const char *name, const char **attributes)
{
  struct outline *outline = context;
  outline->depth++;
  outline->failed = !begin(outline, name, attributes);
  if (outline->failed || outline->stopped)
    stop(outline);
}

static void
on_end(void *context, const char *name)
{
  struct outline *outline = context;
  if (outline->stopped)
    return;
  if (outline->depth == outline->array_depth) {
    outline->vtu->arrays[outline->vtu->array_count - 1].end = outline->text++;
    outline->array_depth = 0;
  }
  if (strcmp(name, "Piece") == 0) {
    outline->in_piece = false;
    outline->part = VTU_PARTS;
  }
  if (--outline->depth == 0)
    stop(outline);
}

/* The buffer cannot overflow: without entities, text is no longer than the file that holds it. */
static void
on_text(void *context, const char *text, int length)
{
  struct outline *outline = context;
  if (outline->depth != outline->array_depth)
    return;
  memcpy(outline->text, text, (size_t)length);
  outline->text += length;
}

static void
on_doctype(void *context, const char *name, const char *system, const char *public, int has_subset)
{
  (void)name, (void)system, (void)public;
  struct outline *outline = context;
  if (!has_subset)
    return;
  outline->failed = !outline_fail(outline, "a VTU file may not declare XML entities");
  stop(outline);
}

static bool
parse(struct outline *outline)
{
  const char *end = outline->vtu->reading->end;
  for (const char *next = outline->start; next < end; next += CHUNK_BYTES) {
    const size_t size = size_min((size_t)(end - next), CHUNK_BYTES);
    const bool last = next + size == end;
    if (XML_Parse(outline->parser, next, (int)size, last) != XML_STATUS_OK || last)
      break;
  }
  if (outline->stopped)
    return !outline->failed;
  const enum XML_Error code = XML_GetErrorCode(outline->parser);
  if (code == XML_ERROR_NO_MEMORY) {
    error_out_of_memory(outline->vtu->reading->error);
    return false;
  }
  if (code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN ||
      code == XML_ERROR_PARTIAL_CHAR)
    return outline_fail(outline, "the file is truncated: it ends before </VTKFile>");
  return outline_fail(outline, "the XML is damaged: %s", XML_ErrorString(code));
}

bool
vtu_outline(struct vtu *vtu)
{
  const struct mesh_reading *reading = vtu->reading;
  struct outline outline = {.vtu = vtu, .start = skip_white(reading->start), .part = VTU_PARTS};
  for (const char *next = reading->start; next < outline.start; next++)
    outline.lines_before += *next == '\n';
  outline.text =
      arena_alloc(reading->scratch, (size_t)(reading->end - reading->start), 1, reading->error);
  if (!outline.text)
    return false;
  if (!(outline.parser = XML_ParserCreate("UTF-8"))) {
    error_out_of_memory(reading->error);
    return false;
  }
  XML_SetUserData(outline.parser, &outline);
  XML_SetElementHandler(outline.parser, on_start, on_end);
  XML_SetCharacterDataHandler(outline.parser, on_text);
  XML_SetStartDoctypeDeclHandler(outline.parser, on_doctype);
  const bool parsed = parse(&outline);
  XML_ParserFree(outline.parser);
  return parsed;
}
