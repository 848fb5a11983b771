#include "io/meshes/gmsh_stream.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

static size_t
bytes_left(const struct gmsh_stream *stream)
{
  return (size_t)(stream->reading->end - stream->at);
}

bool
gmsh_fail(struct gmsh_stream *stream, const char *format, ...)
{
  if (stream->failed)
    return false;
  const struct mesh_reading *reading = stream->reading;
  char cause[400];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  if (!bytes_left(stream)) /* a truncated number can look like any other fault */
    (void)snprintf(cause, sizeof cause, "the file is truncated: it ends within $%s",
                   stream->section);
  size_t line = 1;
  for (const char *next = reading->start; next < stream->at; next++)
    line += *next == '\n';
  mesh_error_at(reading, stream->binary_file ? 0 : line, "%s", cause);
  stream->failed = true;
  stream->at = reading->end;
  return false;
}

void
gmsh_expected(struct gmsh_stream *stream, const char *what)
{
  const char *word = skip_white(stream->at);
  const int length = word_length(word, 30);
  const bool truncated = stream->binary || word + length == stream->reading->end;
  stream->at = truncated ? stream->reading->end : word;
  if (stream->binary_file)
    gmsh_fail(stream, "$%s is damaged: expected %s", stream->section, what);
  else
    gmsh_fail(stream, "expected %s in $%s, but found '%.*s'%s", what, stream->section, length, word,
              *word == '$' ? ": it holds less than it declares" : "");
}

double
gmsh_real(struct gmsh_stream *stream)
{
  double number = 0.0;
  const char *end = NULL;
  if (!stream->binary) {
    end = scan_real(skip_white(stream->at), &number);
  } else if (sizeof number <= bytes_left(stream)) {
    number = load_real(stream->at, sizeof number, stream->swapped);
    end = stream->at + sizeof number;
  }
  if (end)
    stream->at = end;
  else
    gmsh_expected(stream, "a number");
  return end ? number : 0.0;
}

size_t
gmsh_count(struct gmsh_stream *stream, int64_t stated, size_t numbers, const char *items)
{
  const size_t min_bytes = numbers * (stream->binary ? sizeof(int32_t) : 2);
  if (stated >= 0 && (uint64_t)stated <= bytes_left(stream) / min_bytes)
    return (size_t)stated;
  gmsh_fail(stream,
            "$%s declares %" PRId64 " %s, which the remaining %zu bytes cannot hold: the file is "
            "truncated or the count is wrong",
            stream->section, stated, items, bytes_left(stream));
  return 0;
}

void
gmsh_name(struct gmsh_stream *stream, char name[LONGEST_GMSH_NAME + 1])
{
  const char *start = skip_white(stream->at);
  const char *end = stream->at = start + strcspn(start, "\r\n");
  while (end > start && is_white(end[-1]))
    end--;
  if (end - start >= 2 && *start == '"' && end[-1] == '"') {
    start++;
    end--;
  }
  (void)snprintf(name, LONGEST_GMSH_NAME + 1, "%.*s",
                 (int)size_min((size_t)(end - start), LONGEST_GMSH_NAME), start);
}

void
gmsh_begin_numbers(struct gmsh_stream *stream)
{
  if (!stream->binary_file)
    return;
  stream->at += strspn(stream->at, " \t\r");
  if (*stream->at == '\n')
    stream->at++;
  else
    gmsh_expected(stream, "the end of a line");
  stream->binary = true;
}

bool
gmsh_begin_section(struct gmsh_stream *stream)
{
  /* Gmsh ignores what stands between sections. */
  const char *mark = memchr(stream->at, '$', bytes_left(stream));
  if (!mark)
    return false;
  const int length = word_length(mark + 1, sizeof stream->section - 1);
  (void)snprintf(stream->section, sizeof stream->section, "%.*s", length, mark + 1);
  stream->at = mark + 1 + length;
  return true;
}

static bool
is_end_mark(const struct gmsh_stream *stream, const char *text)
{
  return strncmp(text, "$End", 4) == 0 &&
         strncmp(text + 4, stream->section, strlen(stream->section)) == 0;
}

bool
gmsh_end_section(struct gmsh_stream *stream)
{
  stream->binary = false;
  const char *mark = skip_white(stream->at);
  if (is_end_mark(stream, mark))
    stream->at = mark + 4 + strlen(stream->section);
  else
    gmsh_expected(stream, "the end mark after all that is declared");
  return !stream->failed;
}

void
gmsh_skip_section(struct gmsh_stream *stream)
{
  while (bytes_left(stream) && !is_end_mark(stream, stream->at)) {
    const char *mark = memchr(stream->at + 1, '$', bytes_left(stream) - 1);
    stream->at = mark ? mark : stream->reading->end;
  }
}
