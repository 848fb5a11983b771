#include "io/openfoam/token.h"

#include "base/constants.h"
#include "base/number_scan.h"

static const char signs[] = "(\0)\0[\0]\0{\0}\0;";

static bool
ends_word(const char *at)
{
  return !*at || foam_space_length(at) || strchr("\";{}[]", *at) ||
         (at[0] == '/' && (at[1] == '/' || at[1] == '*'));
}

/* A word may hold brackets that match, as div(phi,T) and CH2(S) do. */
static size_t
measure_word(const char *text)
{
  const char *at = text;
  if (strncmp(text, "List<", strlen("List<")) == 0)
    return strcspn(text, "> \t\r\n(") + strspn(text + strcspn(text, "> \t\r\n("), ">");
  for (size_t depth = 0; !ends_word(at) && (depth || *at != ')'); at++) {
    depth += *at == '(';
    depth -= *at == ')';
  }
  return (size_t)(at - text);
}

/* These return 0 if the text ends too soon. */

static size_t
measure_braced_macro(const char *text)
{
  size_t depth = 0;
  for (const char *at = text + 1; *at; at++) {
    depth += *at == '{';
    if (*at == '}' && !--depth)
      return (size_t)(at + 1 - text);
  }
  return 0;
}

static size_t
measure_string(const char *text)
{
  for (const char *at = text + 1; *at; at += 1 + (at[0] == '\\' && at[1]))
    if (*at == '"')
      return (size_t)(at + 1 - text);
  return 0;
}

static size_t
measure_code(const char *text)
{
  for (const char *at = text + 2; *at; at++)
    if (at[0] == '#' && at[1] == '}')
      return (size_t)(at + 2 - text);
  return 0;
}

/* Other lists are text even in a binary file, and are read as tokens. */
static bool
read_list(struct arena *arena, struct foam_stream *stream, struct foam_token *token)
{
  static const struct {
    const char *name;
    size_t components;
  } lists[] = {{"List<scalar>", 1}, {"List<vector>", 3},   {"List<symmTensor>", 6},
               {"List<tensor>", 9}, {"List<vector2D>", 2}, {"List<complex>", 2}};
  for (size_t i = 0; i < COUNT_OF(lists); i++)
    if (strcmp(token->text, lists[i].name) == 0) {
      token->kind = FOAM_LIST;
      token->list.components = lists[i].components;
      return foam_scalars_read(arena, stream, &token->list);
    }
  const bool of_labels = strcmp(token->text, "List<label>") == 0;
  if (!stream->format.is_binary || (!of_labels && strcmp(token->text, "List<bool>") != 0))
    return true;
  struct foam_labels labels;
  char *data = NULL;
  token->kind = FOAM_LIST;
  return of_labels ? foam_labels_read(arena, stream, &labels)
                   : foam_list_count(stream, &labels.count) &&
                         foam_list_bytes(stream, labels.count, 1, &data);
}

bool
foam_token_read(struct arena *arena, struct foam_stream *stream, struct foam_token *token)
{
  const char next = foam_stream_peek(stream);
  const char *at = stream->at;
  *token = (struct foam_token){FOAM_END, .text = ""};
  if (!next)
    return at == stream->end ||
           foam_stream_fail(stream, "there are binary data here, where text is expected");
  const char *sign = memchr(signs, next, sizeof signs);
  if (sign) {
    *token = (struct foam_token){FOAM_SIGN, .text = sign};
    stream->at++;
    return true;
  }
  const char *end = number_scan(at, &token->number);
  size_t length = 0;
  if (end && (ends_word(end) || *end == '(' || *end == ')')) {
    token->kind = FOAM_NUMBER;
    length = (size_t)(end - at);
  } else if (next == '"') {
    token->kind = FOAM_STRING;
    length = measure_string(at);
  } else if (next == '#' && at[1] == '{') {
    token->kind = FOAM_UNREAD;
    length = measure_code(at);
  } else {
    token->kind = FOAM_WORD;
    length = next == '$' && at[1] == '{' ? measure_braced_macro(at) : measure_word(at);
  }
  if (!length)
    return foam_stream_fail(stream, "'%.*s' is never closed", word_length(at, 30), at);
  stream->at += length;
  const size_t quotes = token->kind == FOAM_STRING;
  token->text = token->kind == FOAM_UNREAD
                    ? "code"
                    : arena_copy_text(arena, at + quotes, length - 2 * quotes, stream->error);
  return token->text && (token->kind != FOAM_WORD || read_list(arena, stream, token));
}
