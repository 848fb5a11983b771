/* The values of a VTU array: text, or bytes that may be in base64 and in compressed blocks. */
#include <errno.h>
#include <limits.h>
#include <lz4.h>
#include <lzma.h>
#include <zlib.h>

#include "base/number_scan.h"
#include "io/meshes/vtu.h"

/* No supported compressor reaches this ratio. */
enum { MAX_COMPRESSION = 10000 };

struct byte_stream {
  const struct vtu *vtu;
  const struct vtu_array *array;
  struct arena *arena;
  const char *at, *end;
  size_t max_values; /* more are counted, but not expanded */
  bool in_base64;
  uint32_t bits; /* decoded, of which the last `bit_count` are not yet taken */
  unsigned bit_count;
};

#define array_fail(stream, format, ...)                                                            \
  mesh_fail_at((stream)->vtu->reading, (stream)->array->line, "the array '%.40s' " format,         \
               (stream)->array->name, __VA_ARGS__)

const struct vtu_type *
vtu_type(const char *name)
{
  static const struct vtu_type types[] = {
      {"Int8", 1, false, true},    {"UInt8", 1, false, false},  {"Int16", 2, false, true},
      {"UInt16", 2, false, false}, {"Int32", 4, false, true},   {"UInt32", 4, false, false},
      {"Int64", 8, false, true},   {"UInt64", 8, false, false}, {"Float32", 4, true, true},
      {"Float64", 8, true, true},
  };
  for (size_t i = 0; i < COUNT_OF(types); i++)
    if (strcmp(types[i].name, name) == 0)
      return &types[i];
  return NULL;
}

static bool
read_text(const struct byte_stream *stream, struct vtu_values *values)
{
  values->numbers = arena_alloc(stream->arena, (size_t)(stream->end - stream->at) / 2 + 1,
                                sizeof *values->numbers, stream->vtu->reading->error);
  if (!values->numbers)
    return false;
  const bool is_real = stream->array->type->is_real;
  for (const char *word = skip_white(stream->at); *word; values->count++) {
    int64_t whole = 0;
    const char *end = is_real ? NULL : scan_integer(word, &whole);
    values->numbers[values->count] = (double)whole;
    if (!end && !(end = scan_real(word, &values->numbers[values->count])))
      return array_fail(stream, "holds '%.*s', which is not a number, after %zu values",
                        word_length(word, 30), word, values->count);
    word = skip_white(end);
  }
  return true;
}

static bool
fail_truncated(const struct byte_stream *stream)
{
  return array_fail(stream, "declares more bytes than there are: %s",
                    "the file is truncated or a count is wrong");
}

/* One more than the value of each digit (RFC 4648). */
#define FOUR(first, value) [first] = (value) + 1, (value) + 2, (value) + 3, (value) + 4
#define TEN(first, value)                                                                          \
  FOUR(first, value), FOUR((first) + 4, (value) + 4), (value) + 9, (value) + 10
#define ALPHABET(first, value)                                                                     \
  TEN(first, value), TEN((first) + 10, (value) + 10), FOUR((first) + 20, (value) + 20),            \
      (value) + 25, (value) + 26
static const uint8_t base64_digits[UCHAR_MAX + 1] = {ALPHABET('A', 0), ALPHABET('a', 26),
                                                     TEN('0', 52), ['+'] = 63, ['/'] = 64};

/* Decodes groups of four digits, up to anything else, and returns how many. */
static size_t
decode_groups(const char *text, size_t most, unsigned char *bytes)
{
  for (size_t group = 0; group < most; group++, text += 4, bytes += 3) {
    uint32_t bits = 0; /* what is no digit sets the highest */
#pragma GCC unroll 4
    for (unsigned i = 0; i < 4; i++)
      bits |= (base64_digits[(unsigned char)text[i]] - 1U) << (18U - 6U * i);
    if (bits >> 24U)
      return group;
    bytes[0] = (unsigned char)(bits >> 16U);
    bytes[1] = (unsigned char)(bits >> 8U);
    bytes[2] = (unsigned char)bits;
  }
  return most;
}

/* Padding may stand anywhere, as some writers encode the header and the data apart. */
static bool
decode_base64(struct byte_stream *stream, unsigned char *bytes, size_t size)
{
  const char *at = stream->at;
  uint32_t bits = stream->bits;
  unsigned bit_count = stream->bit_count;
  for (size_t done = 0; done < size; at++) {
    if (!bit_count) {
      const size_t groups = decode_groups(
          at, size_min((size - done - 1) / 3, (size_t)(stream->end - at) / 4), bytes + done);
      at += 4 * groups;
      done += 3 * groups;
    }
    const unsigned digit = base64_digits[(unsigned char)*at];
    if (digit) {
      bits = bits << 6U | (digit - 1);
      bit_count += 6;
      if (bit_count >= 8) {
        bit_count -= 8;
        bytes[done++] = (unsigned char)(bits >> bit_count);
      }
    } else if (*at == '=') {
      bit_count = 0;
    } else if (at == stream->end || *at == '<') {
      return fail_truncated(stream);
    } else if (!is_white(*at)) {
      return array_fail(stream, "is damaged: '%.1s' is no digit of base64", at);
    }
  }
  stream->at = at;
  stream->bits = bits;
  stream->bit_count = bit_count;
  return true;
}

/* The next `count` items of `size` bytes, or NULL. */
static const char *
take(struct byte_stream *stream, uint64_t count, size_t size)
{
  if (count > (size_t)(stream->end - stream->at) / size) {
    (void)fail_truncated(stream);
    return NULL;
  }
  if (!stream->in_base64) {
    stream->at += count * size;
    return stream->at - count * size;
  }
  char *bytes = arena_alloc(stream->arena, count + 1, size, stream->vtu->reading->error);
  return bytes && decode_base64(stream, (unsigned char *)bytes, count * size) ? bytes : NULL;
}

static uint64_t
header_count(const struct vtu *vtu, const char *header, size_t index)
{
  return load_bits(header + index * vtu->header_bytes, vtu->header_bytes, vtu->swapped);
}

static bool
expand(enum vtu_compressor compressor, const char *packed, size_t packed_bytes, char *bytes,
       size_t size)
{
  if (compressor == VTU_ZLIB) {
    uLongf written = size;
    return uncompress((Bytef *)bytes, &written, (const Bytef *)packed, packed_bytes) == Z_OK &&
           written == size;
  }
  if (compressor == VTU_LZMA) {
    uint64_t max_memory = (uint64_t)1 << 30U;
    size_t written = 0;
    return lzma_stream_buffer_decode(&max_memory, 0, NULL, (const uint8_t *)packed, &(size_t){0},
                                     packed_bytes, (uint8_t *)bytes, &written, size) == LZMA_OK &&
           written == size;
  }
  return size_max(size, packed_bytes) <= INT_MAX &&
         LZ4_decompress_safe(packed, bytes, (int)packed_bytes, (int)size) == (int)size;
}

/* The header has the number of blocks, the size of each, that of the last if it is not full, and
 * then each block's compressed size. */
static bool
read_blocks(struct byte_stream *stream, const char **bytes, size_t *size)
{
  const struct vtu *vtu = stream->vtu;
  const char *header = take(stream, 3, vtu->header_bytes);
  const size_t blocks = header ? header_count(vtu, header, 0) : 0;
  const char *block_header = header ? take(stream, blocks, vtu->header_bytes) : NULL;
  if (!block_header)
    return false;
  const size_t full = header_count(vtu, header, 1);
  const size_t last = header_count(vtu, header, 2) ? header_count(vtu, header, 2) : full;
  size_t packed_total = 0;
  for (size_t i = 0; i < blocks; i++) {
    const size_t packed_bytes = header_count(vtu, block_header, i);
    if (packed_bytes > (size_t)(stream->end - stream->at) - packed_total)
      return fail_truncated(stream);
    if ((i + 1 < blocks ? full : last) / MAX_COMPRESSION > packed_bytes)
      return array_fail(stream, "is damaged: block %zu declares more than it can hold", i + 1);
    packed_total += packed_bytes;
  }
  *size = blocks ? (blocks - 1) * full + last : 0;
  if ((vtu->reading->expanded_bytes += *size) > (size_t)MAX_MESH_GIBIBYTES << 30U)
    return array_fail(stream, "takes the expanded data past the limit of %d GiB",
                      MAX_MESH_GIBIBYTES);
  if (*size / stream->array->type->size > stream->max_values)
    return true;
  const char *packed = take(stream, packed_total, 1);
  char *expanded = packed ? arena_alloc(stream->arena, *size + 1, 1, vtu->reading->error) : NULL;
  for (size_t i = 0; expanded && i < blocks; i++) {
    const size_t packed_bytes = header_count(vtu, block_header, i);
    errno = 0;
    if (!expand(vtu->compressor, packed, packed_bytes, expanded + i * full,
                i + 1 < blocks ? full : last)) {
      if (errno != ENOMEM)
        return array_fail(stream, "is damaged: block %zu cannot be decompressed", i + 1);
      error_out_of_memory(vtu->reading->error);
      return false;
    }
    packed += packed_bytes;
  }
  return (*bytes = expanded) != NULL;
}

static bool
read_plain(struct byte_stream *stream, const char **bytes, size_t *size)
{
  const char *header = take(stream, 1, stream->vtu->header_bytes);
  if (!header)
    return false;
  *size = header_count(stream->vtu, header, 0);
  return (*bytes = take(stream, *size, 1)) != NULL;
}

static bool
read_binary(struct byte_stream *stream, struct vtu_values *values)
{
  const struct vtu *vtu = stream->vtu;
  const struct vtu_type type = *stream->array->type;
  const char *bytes = NULL;
  size_t size = 0;
  if (!(vtu->compressor == VTU_UNCOMPRESSED ? read_plain : read_blocks)(stream, &bytes, &size))
    return false;
  values->count = size / type.size;
  if (!bytes)
    return true;
  values->numbers =
      arena_alloc(stream->arena, values->count + 1, sizeof *values->numbers, vtu->reading->error);
  for (size_t i = 0; values->numbers && i < values->count; i++, bytes += type.size)
    values->numbers[i] = type.is_real     ? load_real(bytes, type.size, vtu->swapped)
                         : type.is_signed ? (double)load_signed(bytes, type.size, vtu->swapped)
                                          : (double)load_bits(bytes, type.size, vtu->swapped);
  return values->numbers != NULL;
}

static bool
decode(const struct vtu *vtu, const struct vtu_array *array, struct arena *arena, size_t max_values,
       struct vtu_values *values)
{
  struct byte_stream stream = {
      vtu, array, arena, array->start, array->end, max_values, .in_base64 = true};
  *values = (struct vtu_values){0};
  if (array->format == VTU_TEXT)
    return read_text(&stream, values);
  if (array->format == VTU_APPENDED) {
    stream.end = vtu->reading->end;
    if (!vtu->appended || array->offset > (size_t)(stream.end - vtu->appended))
      return array_fail(&stream, "starts at byte %zu of the appended data, %s", array->offset,
                        "past their end: the file is truncated or the offset is wrong");
    stream.at = vtu->appended + array->offset;
    stream.in_base64 = !vtu->appended_raw;
  }
  return read_binary(&stream, values);
}

bool
vtu_decode(const struct vtu *vtu, const struct vtu_array *array, struct arena *arena,
           struct vtu_values *values)
{
  return decode(vtu, array, arena, SIZE_MAX, values);
}

double *
vtu_decode_for(const struct vtu *vtu, const struct vtu_array *array, struct arena *arena,
               size_t count, const char *items)
{
  struct vtu_values values;
  if (!decode(vtu, array, arena, size_min(count, SIZE_MAX / MAX_MESH_ARRAYS) * array->components,
              &values))
    return NULL;
  if (values.count / array->components == count && values.count % array->components == 0)
    return values.numbers;
  mesh_error_at(vtu->reading, array->line,
                "the piece declares %zu %s, but the array '%.40s' holds %zu values, with %zu for "
                "each",
                count, items, array->name, values.count, array->components);
  return NULL;
}

const struct vtu_array *
vtu_find(const struct vtu *vtu, const struct vtu_piece *piece, enum vtu_part part, const char *name)
{
  for (size_t i = piece->first_array; i < piece->end_array; i++)
    if (vtu->arrays[i].part == part && (!name || strcmp(vtu->arrays[i].name, name) == 0))
      return &vtu->arrays[i];
  return NULL;
}
