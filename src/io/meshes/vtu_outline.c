/* The XML of a VTU file. Appended data may be raw bytes, so the parser stops where they start. */
#include "base/number_scan.h"
#include "base/text.h"
#include "io/meshes/vtu.h"
#include "io/meshes/xml.h"

const char *const vtu_part_names[] = {"Verts",  "Lines",     "Polys",    "Strips",    "Cells",
                                      "Points", "PointData", "CellData", "FieldData", NULL};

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

static bool
read_count(const struct outline *outline, const char **attributes, const char *name,
           const char *otherwise, size_t *count)
{
  const char *text = xml_attribute(attributes, name, otherwise);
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
  const char *text = xml_attribute(attributes, name, choices[0]);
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
      (xml_attribute(attributes, "compressor", NULL) &&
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
  if (!read_count(outline, attributes, "NumberOfPoints", "", &piece->point_count))
    return false;
  if (!vtu->is_poly_data)
    return read_count(outline, attributes, "NumberOfCells", "", &piece->cell_count);
  static const char *const counts[VTP_KINDS] = {"NumberOfVerts", "NumberOfLines", "NumberOfPolys",
                                                "NumberOfStrips"};
  for (size_t i = 0; i < VTP_KINDS; i++) {
    if (!read_count(outline, attributes, counts[i], "0", &piece->kind_counts[i]))
      return false;
    if (piece->kind_counts[i] > MAX_MESH_ELEMENTS)
      return outline_fail(outline, "it has more than the limit of %d elements", MAX_MESH_ELEMENTS);
    piece->cell_count += piece->kind_counts[i];
  }
  return true;
}

static bool
begin_array(struct outline *outline, const char **attributes)
{
  static const char *const formats[] = {
      [VTU_TEXT] = "ascii", [VTU_BASE64] = "binary", [VTU_APPENDED] = "appended", NULL};
  struct vtu *vtu = outline->vtu;
  const struct mesh_reading *reading = vtu->reading;
  const char *name = outline->part == VTU_POINTS ? "Points" : "unnamed";
  const char *type = xml_attribute(attributes, "type", "");
  struct vtu_array array = {mesh_name(reading, xml_attribute(attributes, "Name", name)),
                            outline->part, vtu_type(type), .line = line_of(outline),
                            .start = outline->text};
  if (!array.name)
    return false;
  if (!array.type && array.part >= VTU_POINT_DATA)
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
  size_t part = 0;
  if (outline->depth == 1)
    return begin_file(outline, attributes);
  if (outline->array_depth)
    return true;
  if (find_name(names_in_array, vtu_part_names, name, &part))
    outline->part = (enum vtu_part)part;
  else if (outline->depth == 2 && strcmp(name, "PolyData") == 0)
    outline->vtu->is_poly_data = true;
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
  const struct mesh_reading *reading = outline->vtu->reading;
  xml_parse(outline->parser, outline->start, reading->end);
  return outline->stopped ? !outline->failed : xml_fail(reading, outline->parser, line_of(outline));
}

bool
vtu_outline(struct vtu *vtu)
{
  const struct mesh_reading *reading = vtu->reading;
  struct outline outline = {.vtu = vtu, .part = VTU_PARTS};
  outline.start = xml_start(reading, &outline.lines_before);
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
