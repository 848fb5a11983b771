/* The words, numbers and lists of a Tecplot file. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "io/tables/tecplot.h"

/* What stands in brackets is one word. A list, which starts with one, may go on over lines. */
static const char *
end_of_word(const char *at)
{
  const bool is_list = *at == '(' || *at == '[';
  size_t depth = 0;
  for (; *at && (depth ? is_list || *at != '\n' : !strchr(" \t\n,=\"", *at)); at++)
    if (*at == '(' || *at == '[')
      depth++;
    else if (depth && (*at == ')' || *at == ']'))
      depth--;
  return at;
}

void
tecplot_advance(struct tecplot_scanner *scanner)
{
  if (scanner->repeats) {
    scanner->repeats--;
    return;
  }
  const char *at = scanner->next;
  while (*at && strchr(" \t,\n#", *at)) {
    scanner->line += *at == '\n';
    at += *at == '#' ? strcspn(at, "\n") : 1;
  }
  struct tecplot_token *token = &scanner->token;
  *token = (struct tecplot_token){.line = scanner->line, .is_quoted = *at == '"', .is_end = !*at};
  if (token->is_quoted) {
    const char *end = ++at;
    while (*end && *end != '\n' && (*end != '"' || end[-1] == '\\'))
      end++;
    token->text = (struct span){at, end};
    scanner->next = end + (*end == '"');
    return;
  }
  scanner->next = *at == '=' ? at + 1 : end_of_word(at);
  token->text = (struct span){at, scanner->next};
  for (const char *inside = at; inside < scanner->next; inside++)
    scanner->line += *inside == '\n';
  const size_t digits = strspn(at, "0123456789");
  if (digits && digits < 10 && at[digits] == '*') {
    scanner->repeats = size_max(strtoul(at, NULL, 10), 1) - 1;
    token->text.start += digits + 1;
  }
}

bool
tecplot_at_word(const struct tecplot_scanner *scanner, const char *word)
{
  return !scanner->token.is_quoted && span_is(scanner->token.text, word);
}

bool
tecplot_at_number(const struct tecplot_scanner *scanner)
{
  double value = 0.0;
  return !scanner->token.is_quoted && number_scan(scanner->token.text.start, &value);
}

bool
tecplot_at_record(const struct tecplot_scanner *scanner)
{
  static const char records[] =
      "ZONE TEXT GEOMETRY TITLE VARIABLES VARAUXDATA FILETYPE DATASETAUXDATA CUSTOMLABELS";
  const struct tecplot_token *token = &scanner->token;
  return token->is_end || (isalpha((unsigned char)*token->text.start) && !token->is_quoted &&
                           is_span_listed(records, token->text));
}
