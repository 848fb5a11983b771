/* How much room a figure's text needs. Only the viewer can measure it, so widths are upper bounds
 * for the usual sans-serif fonts, of which DejaVu Sans is the widest. Lengths are in pixels. */
#ifndef MOLRAD_IO_REPORT_TYPESET_H
#define MOLRAD_IO_REPORT_TYPESET_H

#include <stddef.h>

enum { FONT_SIZE = 13, LEADING = 17 };

double typeset_width(const char *text);

/* The bytes of the first line. It ends after a space or an operator if it can, and has at least one
 * character. */
size_t typeset_line(const char *text, double room);

/* Of all its lines. */
double typeset_height(const char *text, double room);

#endif
