#include "base/text_file.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/constants.h"
#include "base/size_limits.h"
#include "base/text.h"

void
error_append_reason(molrad_error *error, int code)
{
  char reason[128] = "unknown error";
  (void)strerror_r(code, reason, sizeof reason);
  error_append(error, ": %s", reason);
}

static char *
cannot_read(const char *path, molrad_error *error)
{
  const int code = errno;
  error_set(error, code == ENOMEM ? MOLRAD_ESYSTEM : MOLRAD_EINPUT, "cannot read %s", path);
  error_append_reason(error, code);
  return NULL;
}

/* A pipe does not tell its size, so the buffer grows until a read falls short. */
static char *
read_stream(struct arena *arena, FILE *file, const char *path, size_t max_bytes, size_t *size,
            molrad_error *error)
{
  struct stat status;
  const bool regular = fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode);
  const size_t stated = regular ? (size_t)status.st_size : 0;
  const bool piped = !regular && max_bytes > MAX_PIPED_BYTES;
  max_bytes = piped ? MAX_PIPED_BYTES : max_bytes;
  const char *earlier = "";
  *size = 0;
  for (size_t capacity = stated + 4096; size_max(*size, stated) <= max_bytes; capacity *= 4) {
    capacity = capacity < max_bytes ? capacity : max_bytes + 1;
    char *bytes = arena_alloc(arena, capacity + 1, 1, error);
    if (!bytes)
      return NULL;
    memcpy(bytes, earlier, *size);
    *size += fread(bytes + *size, 1, capacity - *size, file);
    if (ferror(file))
      return cannot_read(path, error);
    if (*size < capacity)
      return bytes;
    earlier = bytes;
  }
  error_set(error, MOLRAD_EINPUT, "%s: the file is larger than the limit of %zu MiB%s", path,
            max_bytes >> 20U, piped ? " for a pipe or a device" : "");
  return NULL;
}

char *
file_read(struct arena *arena, const char *path, size_t max_bytes, size_t *size,
          molrad_error *error)
{
  FILE *file = fopen(path, "rb");
  if (!file)
    return cannot_read(path, error);
  char *bytes = read_stream(arena, file, path, max_bytes, size, error);
  (void)fclose(file);
  return bytes;
}

/* NULL for UTF-8. Without a byte-order mark, UTF-16 shows in the zero byte of an ASCII character. A
 * statistical detector such as uchardet finds too little text in a table: it takes the µ of µm or
 * the ² of W/m² for a letter of another code page. */
static const char *
detect_encoding(const char *bytes, size_t size)
{
  if (size >= 2 && (memcmp(bytes, "\xFF\xFE", 2) == 0 || (bytes[0] && !bytes[1])))
    return "UTF-16LE";
  if (size >= 2 && (memcmp(bytes, "\xFE\xFF", 2) == 0 || (!bytes[0] && bytes[1])))
    return "UTF-16BE";
  for (size_t i = 0; i < size;) {
    const size_t step =
        (unsigned char)bytes[i] < 0x80 ? 1 : utf8_character_bytes(bytes + i, size - i);
    if (!step)
      return "WINDOWS-1252";
    i += step;
  }
  return NULL;
}

/* Writes at most three bytes for each one read. */
static bool
convert_to_utf8(const char *encoding, char *bytes, size_t *size, char *converted)
{
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1)
    return false;
  char *end = converted;
  size_t capacity = 3 * *size;
  const bool whole = iconv(converter, &bytes, size, &end, &capacity) != (size_t)-1;
  (void)iconv_close(converter);
  *size = (size_t)(end - converted);
  return whole;
}

static void
unify_line_ends(char *text)
{
  char *end = strchr(text, '\r');
  if (!end)
    return;
  for (const char *next = end; *next; next++) {
    if (*next != '\r')
      *end++ = *next;
    else if (next[1] != '\n')
      *end++ = '\n';
  }
  *end = '\0';
}

char *
text_decode(struct arena *arena, const char *path, char *text, size_t size, molrad_error *error)
{
  const char *encoding = detect_encoding(text, size);
  bool readable = true;
  if (encoding) {
    char *converted = arena_alloc(arena, size + 1, 3, error);
    if (!converted)
      return NULL;
    errno = 0;
    readable = convert_to_utf8(encoding, text, &size, converted);
    if (!readable && errno == ENOMEM)
      return cannot_read(path, error);
    text = converted;
  }
  if (!readable || strlen(text) != size) {
    error_set(error, MOLRAD_EINPUT, "%s: this is not text in UTF-8, UTF-16 or Windows-1252", path);
    return NULL;
  }
  if (size && text[size - 1] == '\x1A') /* the end mark of DOS programs */
    text[size - 1] = '\0';
  unify_line_ends(text);
  return strncmp(text, "\xEF\xBB\xBF", 3) == 0 ? text + 3 : text;
}

char *
text_file_read(struct arena *arena, const char *path, size_t max_bytes, molrad_error *error)
{
  size_t size = 0;
  char *bytes = file_read(arena, path, max_bytes, &size, error);
  return bytes ? text_decode(arena, path, bytes, size, error) : NULL;
}
