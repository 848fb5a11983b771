/* The bytes of an OpenFOAM file, and the lists of numbers in it, as text or binary. */
#ifndef MOLRAD_IO_OPENFOAM_STREAM_H
#define MOLRAD_IO_OPENFOAM_STREAM_H

#include <stdint.h>

#include "base/arena.h"
#include "base/number_scan.h"
#include "base/origin.h"

struct foam_format {
  bool is_binary, is_swapped;
  size_t label_bytes, scalar_bytes; /* 0 if the header has no `arch` */
  const char *class_name;           /* empty if there is no header */
};

struct foam_stream {
  const char *path;
  char *at, *end; /* a zero byte follows the end */
  struct foam_format format;
  const char *counted; /* how far the lines are counted */
  size_t line;
  molrad_error *error;
};

/* The file that stands for this path: itself, or it with .gz or .orig. Leaves NULL without one. */
bool foam_file_find(struct arena *arena, const char *path, const char **found, molrad_error *error);

bool foam_file_exists(const char *format, ...) PRINTF_LIKE(1);

/* Reads a whole file, which may be gzipped. The path must outlive the stream. */
bool foam_stream_open(struct arena *arena, const char *path, struct foam_stream *stream,
                      molrad_error *error);

struct place foam_stream_place(struct foam_stream *stream);

#define foam_stream_fail(stream, ...)                                                              \
  fail_at((&(struct origin){foam_stream_place(stream), ""}), (stream)->error, __VA_ARGS__)

/* Passes white space and comments, and returns the next character, or 0 at the end. */
char foam_stream_peek(struct foam_stream *stream);

/* Passes the next character if it is this one. */
bool foam_stream_takes(struct foam_stream *stream, char character);

bool foam_stream_expect(struct foam_stream *stream, char character);

#define FOAM_UNCOUNTED SIZE_MAX

/* The count that starts a list. Text may leave it out. */
bool foam_list_count(struct foam_stream *stream, size_t *count);

/* After the count: the brackets with so many items of so many bytes, which start at `data`. */
bool foam_list_bytes(struct foam_stream *stream, size_t count, size_t bytes, char **data);

struct foam_scalars {
  double *values; /* the components run fastest */
  size_t count, components;
};

struct foam_labels {
  int *values;
  size_t count;
};

/* A list of scalars, vectors or tensors; `components` must be set. */
bool foam_scalars_read(struct arena *arena, struct foam_stream *stream, struct foam_scalars *list);

bool foam_labels_read(struct arena *arena, struct foam_stream *stream, struct foam_labels *list);

/* After the count: the brackets with so many labels. */
bool foam_labels_fill(struct foam_stream *stream, size_t count, int *values);

/* The bytes of the space at `at`, or 0. Text from a web page may have no-break spaces. */
static inline size_t
foam_space_length(const char *at)
{
  return at[0] == '\xC2' && at[1] == '\xA0' ? 2 : is_white(*at);
}

#endif
