/* What the readers of VTK's XML files share. */
#ifndef MOLRAD_IO_MESHES_XML_H
#define MOLRAD_IO_MESHES_XML_H

#include <expat.h>

#include "io/meshes/mesh_reading.h"

/* An empty attribute counts as missing. */
const char *xml_attribute(const char **attributes, const char *name, const char *otherwise);

/* The text after any white space, which XML does not allow there, and the lines that this skips. */
const char *xml_start(const struct mesh_reading *reading, size_t *lines_before);

/* Goes on until the text ends, has a fault, or a handler stops the parser. */
void xml_parse(XML_Parser parser, const char *start, const char *end);

/* Reports the parser's error, and returns false. */
bool xml_fail(const struct mesh_reading *reading, XML_Parser parser, size_t line);

#endif
