#include "io/openfoam/stream.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#define ZLIB_CONST
#include <zlib.h>

#include "base/constants.h"
#include "base/number_scan.h"
#include "base/size_limits.h"
#include "base/text_file.h"

#define MAX_BYTES ((size_t)MAX_MESH_GIBIBYTES << 30U)

/* Of a list N{value}, which takes no room in the file. Faces and corners are never all alike, but
 * a field's values may be. */
enum { MAX_REPEATS = 20000000 };

/* NULL if there is no such file. */
static const char *
find_suffix(const char *path)
{
  static const char *const suffixes[] = {"", ".gz", ".orig"};
  for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
    char name[PATH_MAX];
    struct stat status;
    if (snprintf(name, sizeof name, "%s%s", path, suffixes[i]) < PATH_MAX &&
        stat(name, &status) == 0 && S_ISREG(status.st_mode))
      return suffixes[i];
  }
  return NULL;
}

bool
foam_file_find(struct arena *arena, const char *path, const char **found, molrad_error *error)
{
  const char *suffix = find_suffix(path);
  *found = suffix ? arena_format(arena, error, "%s%s", path, suffix) : NULL;
  return !suffix || *found;
}

bool
foam_file_exists(const char *format, ...)
{
  char path[PATH_MAX];
  va_list arguments;
  va_start(arguments, format);
  const int length = vsnprintf(path, sizeof path, format, arguments);
  va_end(arguments);
  return length < PATH_MAX && find_suffix(path);
}

/* Leaves `*bytes` for the caller to free, and returns zlib's status. */
static int
inflate_all(z_stream *zip, size_t packed, char **bytes, size_t *size)
{
  int status = Z_OK;
  for (size_t capacity = 0; status == Z_OK;) {
    if (*size == capacity) {
      capacity = size_min(size_max(2 * capacity, 4 * packed), MAX_BYTES);
      char *larger = capacity > *size ? realloc(*bytes, capacity + 1) : NULL;
      if (!larger)
        return Z_MEM_ERROR;
      *bytes = larger;
    }
    const uInt offered = zip->avail_in = (uInt)size_min(packed, UINT_MAX);
    const uInt room = zip->avail_out = (uInt)size_min(capacity - *size, UINT_MAX);
    zip->next_out = (Bytef *)*bytes + *size;
    status = inflate(zip, Z_NO_FLUSH);
    packed -= offered - zip->avail_in;
    *size += room - zip->avail_out;
    if (status == Z_STREAM_END && packed && *zip->next_in == 0x1F) /* a further member */
      status = inflateReset(zip);
  }
  return status;
}

static char *
gunzip(struct arena *arena, const char *path, const char *packed, size_t *size, molrad_error *error)
{
  enum { GZIP_WINDOW = 16 + MAX_WBITS };
  z_stream zip = {.next_in = (const Bytef *)packed};
  char *bytes = NULL;
  size_t length = 0;
  int status = inflateInit2(&zip, GZIP_WINDOW);
  if (status == Z_OK) {
    status = inflate_all(&zip, *size, &bytes, &length);
    (void)inflateEnd(&zip);
  }
  if (status == Z_STREAM_END && bytes) {
    bytes[ *size = length] = '\0';
    return arena_adopt(arena, bytes, free, error) ? bytes : NULL;
  }
  free(bytes);
  if (status == Z_MEM_ERROR)
    error_out_of_memory(error);
  else
    error_set(error, MOLRAD_EINPUT, "%s: the gzipped data are truncated or damaged", path);
  return NULL;
}

bool
foam_stream_open(struct arena *arena, const char *path, struct foam_stream *stream,
                 molrad_error *error)
{
  size_t size = 0;
  char *bytes = file_read(arena, path, MAX_BYTES, &size, error);
  if (bytes && strncmp(bytes, "\x1F\x8B", 2) == 0)
    bytes = gunzip(arena, path, bytes, &size, error);
  if (bytes && size >= 2 && (!bytes[0] || !bytes[1] || (unsigned char)bytes[0] >= 0xEF) &&
      (bytes = text_decode(arena, path, bytes, size, error))) /* UTF-16, or a byte-order mark */
    size = strlen(bytes);
  if (!bytes)
    return false;
  *stream = (struct foam_stream){path, bytes, bytes + size, {.class_name = ""}, bytes, 1, error};
  return true;
}

struct place
foam_stream_place(struct foam_stream *stream)
{
  if (stream->format.is_binary)
    return (struct place){stream->path, 0};
  for (; stream->counted < stream->at; stream->counted++)
    stream->line += *stream->counted == '\n';
  return (struct place){stream->path, stream->line};
}

char
foam_stream_peek(struct foam_stream *stream)
{
  for (char *at = stream->at;;) {
    while (foam_space_length(at))
      at += foam_space_length(at);
    if (at[0] != '/' || (at[1] != '/' && at[1] != '*'))
      return *(stream->at = at);
    if (at[1] == '/') {
      at += strcspn(at, "\r\n");
      continue;
    }
    for (at += 2; *at && (at[0] != '*' || at[1] != '/');)
      at++;
    at += *at ? 2 : 0;
  }
}

bool
foam_stream_takes(struct foam_stream *stream, char character)
{
  const bool is_next = foam_stream_peek(stream) == character;
  stream->at += is_next;
  return is_next;
}

static bool
refuse(struct foam_stream *stream, const char *expected)
{
  if (stream->at == stream->end)
    return foam_stream_fail(stream, "the file ends before %s; it is truncated", expected);
  return foam_stream_fail(stream, "expected %s, but found '%.*s'", expected,
                          word_length(stream->at, 30), stream->at);
}

bool
foam_stream_expect(struct foam_stream *stream, char character)
{
  return foam_stream_takes(stream, character) ||
         refuse(stream, (const char[]){'\'', character, '\'', '\0'});
}

static bool
scan_label(struct foam_stream *stream, int64_t limit, int64_t *label)
{
  const bool negative = foam_stream_peek(stream) == '-';
  char *at = stream->at + negative;
  int64_t value = 0;
  if (!is_decimal_digit(*at))
    return refuse(stream, "a whole number");
  for (; is_decimal_digit(*at) && value <= limit; at++)
    value = 10 * value + (*at - '0');
  if (value > limit)
    return foam_stream_fail(stream, "the number %.*s is too large", word_length(stream->at, 30),
                            stream->at);
  stream->at = at;
  *label = negative ? -value : value;
  return true;
}

bool
foam_list_count(struct foam_stream *stream, size_t *count)
{
  int64_t label = 0;
  *count = FOAM_UNCOUNTED;
  if (!stream->format.is_binary && foam_stream_peek(stream) == '(')
    return true;
  if (!is_decimal_digit(foam_stream_peek(stream)))
    return refuse(stream, "a list");
  if (!scan_label(stream, (int64_t)MAX_BYTES, &label))
    return false;
  *count = (size_t)label;
  const bool is_repeated = foam_stream_peek(stream) == '{';
  return *count <= (is_repeated ? MAX_REPEATS : (size_t)(stream->end - stream->at)) ||
         foam_stream_fail(stream, "the file is too short for a list of %zu; it is truncated",
                          *count);
}

static bool
closes_after(const struct foam_stream *stream, size_t bytes)
{
  return bytes + 1 < (size_t)(stream->end - stream->at) && stream->at[bytes + 1] == ')';
}

bool
foam_list_bytes(struct foam_stream *stream, size_t count, size_t bytes, char **data)
{
  *data = stream->at;
  if (foam_stream_peek(stream) != '(')
    return !count || refuse(stream, "'('");
  if (!closes_after(stream, count * bytes))
    return foam_stream_fail(stream,
                            "a binary list of %zu does not end where it should; the file is "
                            "truncated, or the arch in its header is wrong",
                            count);
  *data = stream->at + 1;
  stream->at += count * bytes + 2;
  return true;
}

/* openfoam.org writes no `arch`, so there the end of a list tells the size of its numbers. */
static size_t
number_bytes(struct foam_stream *stream, size_t stated, size_t usual, size_t count)
{
  const size_t other = 4 + 8 - usual;
  (void)foam_stream_peek(stream);
  if (stated)
    return stated;
  return !closes_after(stream, count * usual) && closes_after(stream, count * other) ? other
                                                                                     : usual;
}

/* The items of a list of text that has no count, up to its closing bracket. */
static size_t
count_items(struct foam_stream stream)
{
  size_t count = 0;
  stream.at++;
  for (size_t depth = 0; foam_stream_peek(&stream) && (depth || *stream.at != ')');) {
    count += !depth;
    depth += *stream.at == '(';
    depth -= *stream.at == ')';
    stream.at += size_max(strcspn(stream.at, "()/ \t\r\n"), 1);
  }
  return count;
}

static bool
settle_count(struct foam_stream *stream, size_t *count)
{
  if (!foam_list_count(stream, count))
    return false;
  *count = *count == FOAM_UNCOUNTED ? count_items(*stream) : *count;
  return true;
}

static bool
scan_item(struct foam_stream *stream, size_t components, double *values)
{
  if (components > 1 && !foam_stream_expect(stream, '('))
    return false;
  for (size_t i = 0; i < components; i++) {
    (void)foam_stream_peek(stream);
    const char *end = number_scan(stream->at, &values[i]);
    if (!end && !(end = scan_real(stream->at, &values[i])))
      return refuse(stream, "a number");
    stream->at += end - stream->at;
  }
  return components == 1 || foam_stream_expect(stream, ')');
}

static bool
scan_scalars(struct foam_stream *stream, const struct foam_scalars *list)
{
  const size_t width = list->components;
  if (foam_stream_takes(stream, '{')) {
    if (!scan_item(stream, width, list->values))
      return false;
    for (size_t i = width; i < list->count * width; i++)
      list->values[i] = list->values[i - width];
    return foam_stream_expect(stream, '}');
  }
  bool read = foam_stream_expect(stream, '(');
  for (size_t i = 0; read && i < list->count; i++)
    read = scan_item(stream, width, list->values + i * width);
  return read && foam_stream_expect(stream, ')');
}

bool
foam_scalars_read(struct arena *arena, struct foam_stream *stream, struct foam_scalars *list)
{
  const struct foam_format *format = &stream->format;
  if (!settle_count(stream, &list->count) ||
      !(list->values =
            arena_alloc(arena, list->count + 1, list->components * sizeof(double), stream->error)))
    return false;
  if (!format->is_binary || foam_stream_peek(stream) == '{')
    return scan_scalars(stream, list);
  const size_t count = list->count * list->components;
  const size_t bytes = number_bytes(stream, format->scalar_bytes, sizeof(double), count);
  char *data = NULL;
  if (!foam_list_bytes(stream, list->count, list->components * bytes, &data))
    return false;
  for (size_t i = 0; i < count; i++)
    list->values[i] = load_real(data + i * bytes, bytes, format->is_swapped);
  return true;
}

static bool
load_labels(struct foam_stream *stream, size_t count, int *values)
{
  const size_t bytes = number_bytes(stream, stream->format.label_bytes, sizeof(int32_t), count);
  char *data = NULL;
  if (!foam_list_bytes(stream, count, bytes, &data))
    return false;
  for (size_t i = 0; i < count; i++) {
    const int64_t label = load_signed(data + i * bytes, bytes, stream->format.is_swapped);
    if (label > INT_MAX || label < -INT_MAX)
      return foam_stream_fail(stream, "the label %lld is too large", (long long)label);
    values[i] = (int)label;
  }
  return true;
}

bool
foam_labels_fill(struct foam_stream *stream, size_t count, int *values)
{
  const bool is_repeated = foam_stream_takes(stream, '{');
  if (stream->format.is_binary && !is_repeated)
    return load_labels(stream, count, values);
  if (!is_repeated && !foam_stream_expect(stream, '('))
    return false;
  int64_t label = 0;
  for (size_t i = 0; i < count; i++) {
    if ((!is_repeated || !i) && !scan_label(stream, INT_MAX, &label))
      return false;
    values[i] = (int)label;
  }
  return foam_stream_expect(stream, is_repeated ? '}' : ')');
}

bool
foam_labels_read(struct arena *arena, struct foam_stream *stream, struct foam_labels *list)
{
  return settle_count(stream, &list->count) &&
         (list->values = arena_alloc(arena, list->count + 1, sizeof(int), stream->error)) &&
         foam_labels_fill(stream, list->count, list->values);
}
