/* The arrays of a VTU file: inline and in base64, which unlike raw appended data keeps it valid
 * XML. */
#ifndef MOLRAD_IO_RESULTS_VTU_STREAM_H
#define MOLRAD_IO_RESULTS_VTU_STREAM_H

#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { TRIPLES = 1024 };

/* A DataArray that is being written. */
struct vtu_stream {
  FILE *file;
  unsigned char bytes[3 * TRIPLES + sizeof(double)];
  size_t size;
};

struct number_type {
  const char *name;
  size_t size;
};

static const struct number_type float32 = {"Float32", sizeof(float)};
static const struct number_type float64 = {"Float64", sizeof(double)};
static const struct number_type int32 = {"Int32", sizeof(int32_t)};
static const struct number_type int64 = {"Int64", sizeof(int64_t)};
static const struct number_type uint8 = {"UInt8", sizeof(uint8_t)};

struct vtu_stream vtu_stream_begin(FILE *file, const char *name, struct number_type type,
                                   size_t tuples, size_t components);
void vtu_stream_end(struct vtu_stream *array);

/* Writes out the first `size` bytes, which are whole triples unless they are the last. */
void vtu_stream_flush(struct vtu_stream *array, size_t size);

static inline void
put_number(struct vtu_stream *array, const void *number, size_t size)
{
  memcpy(array->bytes + array->size, number, size);
  array->size += size;
  if (array->size >= 3 * TRIPLES)
    vtu_stream_flush(array, 3 * TRIPLES);
}

static inline void
put_float32(struct vtu_stream *array, double value)
{
  put_number(array, &(float){(float)value}, sizeof(float));
}

static inline void
put_int32(struct vtu_stream *array, size_t value)
{
  put_number(array, &(int32_t){(int32_t)value}, sizeof(int32_t));
}

#endif
