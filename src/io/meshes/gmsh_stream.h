/* The numbers of a Gmsh file, in text or binary. After a fault, which is remembered, all are 0. */
#ifndef MOLRAD_IO_MESHES_GMSH_STREAM_H
#define MOLRAD_IO_MESHES_GMSH_STREAM_H

#include "base/number_scan.h"
#include "io/meshes/mesh_reading.h"

enum { LONGEST_GMSH_NAME = 255 };

struct gmsh_stream {
  struct mesh_reading *reading;
  const char *at;
  char section[64];
  bool binary_file, swapped;
  size_t size_bytes; /* of counts and tags */
  bool binary;       /* at this position, as binary files have text too */
  bool failed;
};

/* Names the line of a text file, or else the section. Returns false. */
bool gmsh_fail(struct gmsh_stream *stream, const char *format, ...) PRINTF_LIKE(2);

/* Fails because the file ends or has something else here. */
void gmsh_expected(struct gmsh_stream *stream, const char *what);

static inline int64_t
gmsh_integer_of(struct gmsh_stream *stream, size_t bytes)
{
  int64_t number = 0;
  const char *end = NULL;
  if (!stream->binary) {
    end = scan_integer(skip_white(stream->at), &number);
  } else if (bytes <= (size_t)(stream->reading->end - stream->at)) {
    number = load_signed(stream->at, bytes, stream->swapped);
    end = stream->at + bytes;
  }
  if (end)
    stream->at = end;
  else
    gmsh_expected(stream, "a whole number");
  return number;
}

static inline int64_t
gmsh_int(struct gmsh_stream *stream)
{
  return gmsh_integer_of(stream, sizeof(int32_t));
}

static inline int64_t
gmsh_size(struct gmsh_stream *stream)
{
  return gmsh_integer_of(stream, stream->size_bytes);
}

double gmsh_real(struct gmsh_stream *stream);

/* Returns `stated`; fails if the rest of the file is too short for that many items of `numbers`. */
size_t gmsh_count(struct gmsh_stream *stream, int64_t stated, size_t numbers, const char *items);

/* The rest of the line, without quotes. */
void gmsh_name(struct gmsh_stream *stream, char name[LONGEST_GMSH_NAME + 1]);

/* In a binary file, switches from text to binary numbers. */
void gmsh_begin_numbers(struct gmsh_stream *stream);

/* False at the end of the file, too. */
bool gmsh_begin_section(struct gmsh_stream *stream);
bool gmsh_end_section(struct gmsh_stream *stream);

/* Moves to its end mark. */
void gmsh_skip_section(struct gmsh_stream *stream);

#endif
