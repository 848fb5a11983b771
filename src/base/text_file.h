/* Reading a user's text file, however it was saved. */
#ifndef MOLRAD_BASE_TEXT_FILE_H
#define MOLRAD_BASE_TEXT_FILE_H

#include "base/arena.h"

/* The file as UTF-8 with "\n" line ends and no byte-order mark. It may be UTF-8, UTF-16 or
 * Windows-1252, with any line ends. */
char *text_file_read(struct arena *arena, const char *path, size_t max_bytes, molrad_error *error);

/* The file as it is, followed by a zero byte. */
char *file_read(struct arena *arena, const char *path, size_t max_bytes, size_t *size,
                molrad_error *error);

/* The same text as text_file_read gives, from what file_read gave, which this may change. */
char *text_decode(struct arena *arena, const char *path, char *text, size_t size,
                  molrad_error *error);

/* Adds the system's text for an errno to the message. */
void error_append_reason(molrad_error *error, int code);

#endif
