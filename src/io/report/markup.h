/* Writing HTML, SVG and XML. Failure shows in the stream's error flag. */
#ifndef MOLRAD_IO_REPORT_MARKUP_H
#define MOLRAD_IO_REPORT_MARKUP_H

#include <stdio.h>

#include "base/error.h"

/* Escapes nothing: whatever comes from the user goes through the functions below. */
void markup(FILE *file, const char *format, ...) PRINTF_LIKE(2);

/* Writes any bytes as text, fit for an element or a quoted attribute. */
void markup_text(FILE *file, const char *text);

/* The same, but an ellipsis stands for what follows the first `max` characters. */
void markup_excerpt(FILE *file, const char *text, size_t max);

/* An element that holds only text. */
void markup_element(FILE *file, const char *tag, const char *text);

/* A short plain text, not yet escaped. What does not fit is dropped. */
struct label {
  char text[1024];
};

struct label label_format(const char *format, ...) PRINTF_LIKE(1);

#endif
