/* The words, numbers and lists that an OpenFOAM dictionary is made of. */
#ifndef MOLRAD_IO_OPENFOAM_TOKEN_H
#define MOLRAD_IO_OPENFOAM_TOKEN_H

#include "io/openfoam/stream.h"

enum foam_token_kind {
  FOAM_END,
  FOAM_SIGN, /* a bracket or a semicolon */
  FOAM_WORD, /* also a $macro or a #directive */
  FOAM_STRING,
  FOAM_NUMBER,
  FOAM_LIST,  /* such as List<scalar> 2(0 1) */
  FOAM_UNREAD /* code and the like; its text names it */
};

struct foam_token {
  enum foam_token_kind kind;
  const char *text;
  double number;
  struct foam_scalars list; /* without values unless they are scalars */
};

bool foam_token_read(struct arena *arena, struct foam_stream *stream, struct foam_token *token);

static inline bool
foam_is_sign(const struct foam_token *token, char sign)
{
  return token->kind == FOAM_SIGN && *token->text == sign;
}

#endif
