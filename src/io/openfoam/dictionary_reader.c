/* Parses a dictionary, and expands its macros and directives as it goes. */
#include <stdlib.h>
#include <string.h>

#include "base/number_scan.h"
#include "base/text.h"
#include "io/openfoam/dictionary.h"

/* Far above real use. They stop a file that includes itself, or whose macros multiply. */
enum { MAX_DEPTH = 64, MAX_INCLUDES = 1000, MAX_COPIES = 2000000, MAX_PATTERN_BYTES = 4000 };

struct parser {
  struct arena *arena;
  const struct foam_context *context; /* NULL in a header */
  struct foam_stream *stream;
  molrad_error *error;
  size_t depth, includes, copies;
  size_t conditions; /* the #if blocks that are open */
  bool keeps_old;    /* after #default: the next entry yields to an earlier one */
};

static bool read_entries(struct parser *parser, struct foam_dictionary *dictionary, char closing);

static bool
is_one_of(const char *word, const char *const *words)
{
  size_t index = 0;
  return find_name(names_in_array, words, word, &index);
}
#define IS_ONE_OF(word, ...) is_one_of(word, (const char *const[]){__VA_ARGS__, NULL})

static bool
next_token(const struct parser *parser, struct foam_token *token)
{
  return foam_token_read(parser->arena, parser->stream, token);
}

static bool
descend(struct parser *parser)
{
  return ++parser->depth <= MAX_DEPTH ||
         foam_stream_fail(parser->stream, "dictionaries or includes are nested more than %d deep",
                          MAX_DEPTH);
}

static bool
count_copies(struct parser *parser, size_t count)
{
  return (parser->copies += count) <= MAX_COPIES ||
         foam_stream_fail(parser->stream, "the macros expand to more than %d words", MAX_COPIES);
}

static bool
warn_of_skipping(const struct parser *parser, const char *what, const char *name)
{
  const struct place place = foam_stream_place(parser->stream);
  return !parser->context ||
         add_warning(parser->context->warnings, parser->error, "%s:%zu: %s%.200s is left out",
                     place.file, place.line, what, name);
}

static void
release_pattern(void *pattern)
{
  regfree(pattern);
}

/* Nested counts and back-references can take any time, and no case needs them. */
static bool
is_tame(const char *pattern)
{
  const char *brace = strchr(pattern, '{');
  bool tame = strlen(pattern) <= MAX_PATTERN_BYTES &&
              (!brace || (!strchr(brace + 1, '{') && strcspn(brace, "}") <= strlen("{10,20")));
  for (const char *at = pattern; tame && *at; at++)
    tame = !(at[0] == '\\' && is_decimal_digit(at[1])) &&
           !(strchr("*+?", at[0]) && at[1] && strchr("*+", at[1]));
  return tame;
}

static bool
compile_pattern(const struct parser *parser, const char *key, const regex_t **compiled)
{
  const bool ignores_case = strncmp(key, "(?i)", strlen("(?i)")) == 0;
  struct text text = {0};
  text_append(&text, "^(");
  for (const char *at = key + (ignores_case ? strlen("(?i)") : 0); *at; at++)
    if (at[0] == '\\' && at[1] == 'd' && at++)
      text_append(&text, "[0-9]");
    else
      text_append(&text, "%c", *at);
  text_append(&text, ")$");
  char *whole = text_finish(&text, parser->error);
  regex_t *pattern = whole ? arena_alloc(parser->arena, 1, sizeof *pattern, parser->error) : NULL;
  const int flags = REG_EXTENDED | REG_NOSUB | (ignores_case ? REG_ICASE : 0);
  const int status = !pattern ? REG_ESPACE : is_tame(key) ? regcomp(pattern, whole, flags) : -1;
  free(whole);
  *compiled = pattern;
  if (status == REG_ESPACE)
    return fail_out_of_memory(parser->error);
  return status ? foam_stream_fail(parser->stream,
                                   "molrad cannot read the regular expression \"%.80s\"", key)
                : arena_adopt(parser->arena, pattern, release_pattern, parser->error);
}

/* A second entry of a key replaces the first, but two dictionaries are merged. `form` has the
 * entry's key, place, pattern and tokens. */
static struct foam_entry *
put_entry(const struct parser *parser, struct foam_dictionary *dictionary,
          const struct foam_entry *form, bool is_dictionary)
{
  static struct foam_token conditional = {FOAM_UNREAD, .text = "an entry between #if and #endif"};
  struct foam_entry *entry = foam_entry_add(parser->arena, dictionary, form->key, parser->error);
  if (!entry)
    return NULL;
  if (form->pattern && !entry->pattern) {
    entry->pattern = form->pattern;
    entry->earlier_pattern = dictionary->last_pattern;
    dictionary->last_pattern = entry;
  }
  entry->dictionary = is_dictionary && !entry->is_removed ? entry->dictionary : NULL;
  entry->is_removed = false;
  entry->place = form->place;
  entry->tokens = is_dictionary ? NULL : parser->conditions ? &conditional : form->tokens;
  entry->count = is_dictionary ? 0 : parser->conditions ? 1 : form->count;
  if (!is_dictionary || entry->dictionary)
    return entry;
  const struct foam_dictionary empty = {{form->place, form->key}, .parent = dictionary};
  entry->dictionary = arena_copy(parser->arena, &empty, sizeof empty, parser->error);
  return entry->dictionary ? entry : NULL;
}

static bool
copy_entries(struct parser *parser, const struct foam_dictionary *from, struct foam_dictionary *to)
{
  if (!descend(parser))
    return false;
  for (const struct foam_entry *entry = from->first; entry; entry = entry->next) {
    if (entry->is_removed)
      continue;
    const struct foam_entry form = *entry;
    const struct foam_entry *copy =
        count_copies(parser, 4) ? put_entry(parser, to, &form, form.dictionary != NULL) : NULL;
    if (!copy || (form.dictionary && !copy_entries(parser, form.dictionary, copy->dictionary)))
      return false;
  }
  parser->depth--;
  return true;
}

/* Where a scoped name starts: at the top after : / or !, and above for each ../ or further dot. */
static const struct foam_dictionary *
find_scope(const struct foam_dictionary *scope, char **name)
{
  if (**name && strchr(":/!", **name))
    for (++*name; scope->parent;)
      scope = scope->parent;
  for (; scope && strncmp(*name, "../", strlen("../")) == 0; *name += strlen("../"))
    scope = scope->parent;
  if (**name == '.')
    for (*name += 1 + ((*name)[1] == '/'); scope && **name == '.'; ++*name)
      scope = scope->parent;
  return scope;
}

static bool
encloses(const struct foam_dictionary *outer, const struct foam_dictionary *scope)
{
  while (scope && scope != outer)
    scope = scope->parent;
  return scope != NULL;
}

/* A regular expression is the last resort, unless it is the key of a dictionary still open. */
static const struct foam_entry *
find_upwards(const struct foam_dictionary *scope, const char *name)
{
  const struct foam_entry *entry = NULL;
  for (const struct foam_dictionary *outer = scope; outer && !entry; outer = outer->parent)
    entry = foam_find_exactly(outer, name);
  for (const struct foam_dictionary *outer = scope; outer && !entry; outer = outer->parent)
    entry = foam_find(outer, name);
  return entry && entry->pattern && encloses(entry->dictionary, scope) ? NULL : entry;
}

/* For $name, ${name}, and scoped names with dots or slashes. Leaves NULL if there is none. */
static bool
find_macro(const struct parser *parser, const struct foam_dictionary *dictionary, const char *macro,
           const struct foam_entry **entry)
{
  const size_t braces = macro[1] == '{';
  char *name = arena_copy_text(parser->arena, macro + 1 + braces, strlen(macro + 1) - 2 * braces,
                               parser->error);
  if (!name)
    return false;
  const struct foam_dictionary *scope = find_scope(dictionary, &name);
  *entry = foam_find_exactly(scope, name);
  if (*entry)
    return true;
  char *rest = NULL;
  const char *part = strtok_r(name, "./", &rest);
  *entry = part ? find_upwards(scope, part) : NULL;
  while (*entry && (part = strtok_r(NULL, "./", &rest)))
    *entry = foam_find((*entry)->dictionary, part);
  return true;
}

static bool
append(const struct parser *parser, struct foam_entry *form, const struct foam_token *token)
{
  form->tokens = arena_grow(parser->arena, form->tokens, form->count, sizeof *token, parser->error);
  if (form->tokens)
    form->tokens[form->count++] = *token;
  return form->tokens != NULL;
}

static bool
append_macro(struct parser *parser, const struct foam_dictionary *dictionary, const char *macro,
             struct foam_entry *form)
{
  const struct foam_entry *entry = NULL;
  if (!find_macro(parser, dictionary, macro, &entry))
    return false;
  if (!entry || (entry->dictionary && form->count)) {
    const char *text =
        arena_format(parser->arena, parser->error,
                     macro[1] && strpbrk(macro + 2, "{$") ? "the expression %.60s"
                                                          : "%.60s, which is not defined",
                     macro);
    return text && append(parser, form, &(struct foam_token){FOAM_UNREAD, .text = text});
  }
  form->dictionary = entry->dictionary;
  bool done = count_copies(parser, entry->count);
  for (size_t i = 0; done && i < entry->count; i++)
    done = append(parser, form, &entry->tokens[i]);
  return done;
}

/* Passes a directive's argument: one token, or all between two brackets. */
static bool
skip_argument(const struct parser *parser)
{
  struct foam_token token;
  for (long depth = 0; next_token(parser, &token);) {
    depth += foam_is_sign(&token, '{') || foam_is_sign(&token, '(');
    depth -= foam_is_sign(&token, '}') || foam_is_sign(&token, ')');
    if (depth <= 0 || token.kind == FOAM_END)
      return true;
  }
  return false;
}

/* Up to the semicolon. A value that is a dictionary's macro is left in `form->dictionary`. */
static bool
read_value(struct parser *parser, const struct foam_dictionary *dictionary, struct foam_entry *form)
{
  struct foam_token token;
  for (long depth = 0; next_token(parser, &token);) {
    if (!depth && foam_is_sign(&token, ';'))
      return true;
    depth += foam_is_sign(&token, '{') || foam_is_sign(&token, '(');
    depth -= foam_is_sign(&token, '}') || foam_is_sign(&token, ')');
    if (token.kind == FOAM_END || depth < 0)
      return foam_entry_fail(form, parser->error, "the entry does not end with ';'%s",
                             depth < 0 ? "" : "; is the file truncated?");
    const bool is_word = token.kind == FOAM_WORD;
    token.kind = is_word && *token.text == '#' ? FOAM_UNREAD : token.kind;
    if (is_word && *token.text == '$' ? !append_macro(parser, dictionary, token.text, form)
                                      : !append(parser, form, &token))
      return false;
  }
  return false;
}

static bool
read_entry(struct parser *parser, struct foam_dictionary *dictionary, const struct foam_token *key)
{
  struct foam_entry form = {key->text, .place = foam_stream_place(parser->stream)};
  struct foam_dictionary ignored = {.parent = dictionary};
  struct foam_dictionary *target =
      parser->keeps_old && foam_find_exactly(dictionary, key->text) ? &ignored : dictionary;
  parser->keeps_old = false;
  if (key->kind == FOAM_STRING && strpbrk(key->text, ".*+?|([\\") &&
      !compile_pattern(parser, key->text, &form.pattern))
    return false;
  const bool has_braces = foam_stream_takes(parser->stream, '{');
  if (!has_braces && !read_value(parser, dictionary, &form))
    return false;
  const struct foam_entry *entry = put_entry(parser, target, &form, has_braces || form.dictionary);
  if (!entry)
    return false;
  if (has_braces)
    return read_entries(parser, entry->dictionary, '}');
  return !form.dictionary || copy_entries(parser, form.dictionary, entry->dictionary);
}

/* A macro where a key is expected: a dictionary to merge, or the name of one that follows. */
static bool
read_macro(struct parser *parser, struct foam_dictionary *dictionary, const struct foam_token *key)
{
  const struct foam_entry *entry = NULL;
  if (!find_macro(parser, dictionary, key->text, &entry))
    return false;
  if (entry && entry->dictionary)
    return copy_entries(parser, entry->dictionary, dictionary);
  if (entry && entry->count == 1 && foam_is_name(entry->tokens))
    return read_entry(parser, dictionary, entry->tokens);
  return warn_of_skipping(parser, "the unknown macro ", key->text) &&
         (foam_stream_peek(parser->stream) != '{' || skip_argument(parser));
}

static void
append_variable(const struct foam_dictionary *dictionary, const char **name, struct text *path)
{
  enum { MAX_NAME = 127 };
  char variable[MAX_NAME + 1] = "";
  const size_t braces = (*name)[1] == '{';
  const char *start = *name + 1 + braces;
  const size_t length = strcspn(start, braces ? "}" : "/.-");
  memcpy(variable, start, length < MAX_NAME ? length : MAX_NAME);
  *name = start + length + (braces && start[length]);
  const struct foam_entry *entry = find_upwards(dictionary, variable);
  const char *value = strcmp(variable, "FOAM_CASE") == 0 ? "<case>"
                      : entry && entry->count == 1       ? entry->tokens->text
                                                         : getenv(variable);
  text_append(path, "%s", value ? value : "");
}

/* Expands variables, <case>, <constant> and <system>. Other names are relative to `folder`. */
static const char *
resolve_path(const struct parser *parser, const struct foam_dictionary *dictionary,
             const char *folder, const char *name)
{
  struct text text = {0};
  text_append(&text, "%s", "");
  while (*name)
    if (*name == '$')
      append_variable(dictionary, &name, &text);
    else
      text_append(&text, "%c", *name++);
  char *path = text_finish(&text, parser->error);
  if (!arena_adopt(parser->arena, path, free, parser->error))
    return NULL;
  const char *tag_end = *path == '<' ? strchr(path, '>') : NULL;
  if (tag_end)
    return arena_format(parser->arena, parser->error, "%s/%.*s%s", parser->context->folder,
                        strncmp(path, "<case>", strlen("<case>")) ? (int)(tag_end - path - 1) : 0,
                        path + 1, tag_end + 1);
  return *path == '/' ? path : arena_format(parser->arena, parser->error, "%s/%s", folder, path);
}

static const char *
include_folder(const struct parser *parser, bool is_etc)
{
  const char *own = parser->stream->path;
  const char *project = getenv("WM_PROJECT_DIR");
  if (is_etc)
    return arena_format(parser->arena, parser->error, "%s/etc", project ? project : "");
  return strchr(own, '/')
             ? arena_copy_text(parser->arena, own, (size_t)(strrchr(own, '/') - own), parser->error)
             : ".";
}

/* setConstraintTypes is not needed, as such patches take their types from the mesh. */
static bool
read_include(struct parser *parser, struct foam_dictionary *dictionary, const char *directive)
{
  struct foam_token name;
  if (!next_token(parser, &name))
    return false;
  if (!parser->context || strstr(name.text, "setConstraintTypes"))
    return true;
  const char *folder = include_folder(parser, strstr(directive, "Etc") != NULL);
  const char *path = folder ? resolve_path(parser, dictionary, folder, name.text) : NULL;
  if (!path || !foam_file_find(parser->arena, path, &path, parser->error))
    return false;
  if (!path)
    return !IS_ONE_OF(directive, "#include", "#includeEtc") ||
           warn_of_skipping(parser, "the missing file ", name.text);
  if (++parser->includes > MAX_INCLUDES)
    return foam_stream_fail(parser->stream, "more than %d files are included", MAX_INCLUDES);
  struct foam_stream *outer = parser->stream;
  struct foam_stream inner;
  parser->stream = &inner;
  const bool read = foam_stream_open(parser->arena, path, &inner, parser->error) &&
                    foam_header_read(parser->arena, &inner) &&
                    read_entries(parser, dictionary, '\0');
  parser->stream = outer;
  return read;
}

static bool
read_removal(const struct parser *parser, struct foam_dictionary *dictionary)
{
  const bool is_list = foam_stream_takes(parser->stream, '(');
  struct foam_token name;
  do {
    const regex_t *pattern = NULL;
    if (!next_token(parser, &name) ||
        (name.kind == FOAM_STRING && !compile_pattern(parser, name.text, &pattern)))
      return false;
    for (struct foam_entry *entry = dictionary->first; entry; entry = entry->next)
      entry->is_removed |= strcmp(entry->key, name.text) == 0 ||
                           (pattern && regexec(pattern, entry->key, 0, NULL, 0) == 0);
  } while (is_list && foam_is_name(&name));
  return true;
}

static bool
read_directive(struct parser *parser, struct foam_dictionary *dictionary, const char *directive)
{
  if (IS_ONE_OF(directive, "#include", "#includeEtc", "#includeIfPresent", "#sinclude",
                "#sincludeEtc"))
    return read_include(parser, dictionary, directive);
  if (IS_ONE_OF(directive, "#remove"))
    return read_removal(parser, dictionary);
  parser->keeps_old = IS_ONE_OF(directive, "#default");
  parser->conditions += IS_ONE_OF(directive, "#if", "#ifeq");
  parser->conditions -= parser->conditions && IS_ONE_OF(directive, "#endif");
  if (IS_ONE_OF(directive, "#default", "#overwrite", "#merge", "#warn", "#error", "#else",
                "#endif"))
    return true;
  if (IS_ONE_OF(directive, "#inputMode", "#message"))
    return skip_argument(parser);
  if (!IS_ONE_OF(directive, "#if", "#ifeq", "#elif", "#includeFunc") &&
      !warn_of_skipping(parser, "the directive ", directive))
    return false;
  if (IS_ONE_OF(directive, "#codeStream", "#codeDict"))
    return skip_argument(parser);
  parser->stream->at += strcspn(parser->stream->at, "\r\n");
  return true;
}

static bool
read_keyed(struct parser *parser, struct foam_dictionary *dictionary, const struct foam_token *key)
{
  if (foam_is_sign(key, ';'))
    return true;
  if (key->kind == FOAM_SIGN || key->kind == FOAM_LIST || key->kind == FOAM_UNREAD)
    return foam_stream_fail(parser->stream, "expected a keyword, but found '%s'", key->text);
  if (key->kind == FOAM_WORD && *key->text == '#')
    return read_directive(parser, dictionary, key->text);
  return (key->kind == FOAM_WORD && *key->text == '$' ? read_macro : read_entry)(parser, dictionary,
                                                                                 key);
}

static bool
read_entries(struct parser *parser, struct foam_dictionary *dictionary, char closing)
{
  struct foam_token key;
  if (!descend(parser))
    return false;
  while (!closing || !foam_stream_takes(parser->stream, closing)) {
    if (!next_token(parser, &key))
      return false;
    if (key.kind == FOAM_END && closing)
      return foam_stream_expect(parser->stream, closing);
    if (key.kind == FOAM_END)
      break;
    if (!read_keyed(parser, dictionary, &key))
      return false;
  }
  parser->depth--;
  return true;
}

static struct foam_dictionary *
parse(struct parser *parser, char closing)
{
  const struct foam_dictionary empty = {.origin = {{parser->stream->path, 0}, ""}};
  struct foam_dictionary *dictionary =
      arena_copy(parser->arena, &empty, sizeof empty, parser->error);
  return dictionary && read_entries(parser, dictionary, closing) ? dictionary : NULL;
}

/* From such as "LSB;label=32;scalar=64". */
static bool
read_width(struct foam_stream *stream, const char *arch, const char *name, size_t *bytes)
{
  const char *found = strstr(arch, name);
  const unsigned long bits = found ? strtoul(found + strlen(name), NULL, 10) : 0;
  *bytes = found ? bits / 8 : *bytes;
  return !found || bits == 32 || bits == 64 || !stream->format.is_binary ||
         foam_stream_fail(stream, "arch has %s%lu; only 32 and 64 bits are read", name, bits);
}

bool
foam_header_read(struct arena *arena, struct foam_stream *stream)
{
  (void)foam_stream_peek(stream);
  if (strncmp(stream->at, "FoamFile", strlen("FoamFile")) != 0)
    return true;
  stream->at += strlen("FoamFile");
  const struct foam_dictionary *header =
      foam_stream_expect(stream, '{')
          ? parse(&(struct parser){arena, NULL, stream, .error = stream->error}, '}')
          : NULL;
  if (!header)
    return false;
  struct foam_format *format = &stream->format;
  const char *arch = foam_word(header, "arch");
  format->class_name = foam_word(header, "class");
  format->is_binary = strcmp(foam_word(header, "format"), "binary") == 0;
  if (*arch)
    format->is_swapped = (strstr(arch, "MSB") != NULL) != HOST_IS_BIG_ENDIAN;
  return read_width(stream, arch, "label=", &format->label_bytes) &&
         read_width(stream, arch, "scalar=", &format->scalar_bytes);
}

const struct foam_dictionary *
foam_dictionary_read(struct arena *arena, const struct foam_context *context,
                     struct foam_stream *stream, char closing)
{
  return parse(&(struct parser){arena, context, stream, .error = context->error}, closing);
}

bool
foam_dictionary_load(struct arena *arena, const struct foam_context *context, const char *path,
                     const struct foam_dictionary **dictionary)
{
  struct foam_stream stream;
  *dictionary = NULL;
  return foam_file_find(arena, path, &path, context->error) &&
         (!path || (foam_stream_open(arena, path, &stream, context->error) &&
                    (stream.at != stream.end || foam_stream_fail(&stream, "the file is empty")) &&
                    foam_header_read(arena, &stream) &&
                    (*dictionary = foam_dictionary_read(arena, context, &stream, '\0'))));
}

const char *
foam_path_resolve(struct arena *arena, const struct foam_context *context,
                  const struct foam_dictionary *dictionary, const char *name)
{
  return resolve_path(&(struct parser){arena, context, .error = context->error}, dictionary,
                      context->folder, name);
}
