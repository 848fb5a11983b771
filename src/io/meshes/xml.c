#include "io/meshes/xml.h"

#include <string.h>

#include "base/number_scan.h"

enum { CHUNK_BYTES = 1 << 18 };

const char *
xml_attribute(const char **attributes, const char *name, const char *otherwise)
{
  for (; *attributes; attributes += 2)
    if (strcmp(attributes[0], name) == 0)
      return *attributes[1] ? attributes[1] : otherwise;
  return otherwise;
}

const char *
xml_start(const struct mesh_reading *reading, size_t *lines_before)
{
  const char *start = skip_white(reading->start);
  for (const char *next = reading->start; next < start; next++)
    *lines_before += *next == '\n';
  return start;
}

void
xml_parse(XML_Parser parser, const char *start, const char *end)
{
  for (const char *next = start; next < end; next += CHUNK_BYTES) {
    const size_t size = size_min((size_t)(end - next), CHUNK_BYTES);
    const bool last = next + size == end;
    if (XML_Parse(parser, next, (int)size, last) != XML_STATUS_OK || last)
      break;
  }
}

bool
xml_fail(const struct mesh_reading *reading, XML_Parser parser, size_t line)
{
  const enum XML_Error code = XML_GetErrorCode(parser);
  if (code == XML_ERROR_NO_MEMORY) {
    error_out_of_memory(reading->error);
    return false;
  }
  if (code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN ||
      code == XML_ERROR_PARTIAL_CHAR)
    return mesh_fail_at(reading, line, "the file is truncated: it ends before </VTKFile>");
  return mesh_fail_at(reading, line, "the XML is damaged: %s", XML_ErrorString(code));
}
