#include "field/formula.h"

#include <ctype.h>
#include <errno.h>
#include <muParserDLL.h>
#include <stdio.h>
#include <string.h>

#include "base/constants.h"
#include "base/memory.h"
#include "base/size_limits.h"
#include "base/text.h"
#include "base/units.h"

enum { LONGEST_NAME = 40 };

/* muparser ends the process if an allocation fails, so this much memory is checked for first. */
enum { PARSER_BYTES_PER_CHARACTER = 512 };

/* From muparser's EErrorCodes, which only its C++ header declares. */
enum { UNEXPECTED_END = 2, TOO_MANY_ARGUMENTS = 14, TOO_FEW_ARGUMENTS = 15 };

struct formula {
  const char *text;
  const char *const *variables;
  muParserHandle_t parser;
  double values[MAX_VARIABLES];
  size_t variable_count;
  bool uses_variables;
};

static const char *const functions[] = {"if",  "min", "max", "abs", "sqrt", "exp",
                                        "log", "sin", "cos", "tan", "tanh", NULL};

/* One pair of parentheses, or the whole formula. An operand ends at &&, || or a comma. */
struct nesting_level {
  bool is_call, takes_any_count;
  bool comma_between_digits, comma_before_space;
  bool has_comparison, has_number; /* of the present operand; a number may be other than 0 or 1 */
  bool has_logic;                  /* of the present argument */
};

/* muparser reads 1,5 as 5, = as an assignment and 1<r<2 as always true, and its error texts are
 * shared between threads. So the text is screened here first. */
struct screen {
  const char *names[MAX_VARIABLES + 1 + COUNT_OF(functions)];
  size_t variable_count;
  size_t depth;
  struct nesting_level level[MAX_PARENTHESES + 1];
  const char *function; /* if the last word named one */
  bool uses_variables;
};

/* muparser 2.3.3 cuts constant operands of && and || to whole numbers, so that 0.5 is false. This
 * follows each operand that is not already 0 or 1. */
static const char IS_TRUE[] = "!=0";

static bool
screen_name(struct screen *screen, const char **cursor, molrad_error *error)
{
  size_t length = 0;
  while (isalnum((unsigned char)(*cursor)[length]) || (*cursor)[length] == '_')
    length++;
  char name[LONGEST_NAME + 1];
  (void)snprintf(name, sizeof name, "%.*s", (int)length, *cursor);
  *cursor += length;
  size_t index = 0;
  if (find_name(names_in_array, screen->names, name, &index)) {
    screen->uses_variables |= index < screen->variable_count;
    screen->function = index > screen->variable_count ? screen->names[index] : NULL;
    return true;
  }
  if (unit_find(name) && strcmp(name, "h") != 0 &&
      strcmp(name, "s") != 0) { /* rather meant as variables */
    return fail_append(error, "a formula cannot hold the unit '%s'; write its numbers in SI", name);
  }
  error_append(error, "unknown name '%s'", name);
  suggest_name(names_in_array, screen->names, strcmp(name, "ln") ? name : "log", error);
  return false;
}

static bool
screen_comparison(struct screen *screen, const char **cursor, molrad_error *error)
{
  const bool two_characters = (*cursor)[1] == '=';
  if (!two_characters && (**cursor == '=' || **cursor == '!'))
    return fail_append(error, "compare with ==, !=, <= or >=; a formula has no lone = or !");
  if (screen->level[screen->depth].has_comparison)
    return fail_append(error, "comparisons cannot be chained; write a < x && x < b");
  screen->level[screen->depth].has_comparison = true;
  *cursor += 1 + two_characters;
  return true;
}

static bool
open_level(struct screen *screen, molrad_error *error)
{
  if (screen->depth == MAX_PARENTHESES)
    return fail_append(error, "parentheses are nested too deeply; the limit is %d levels",
                       MAX_PARENTHESES);
  const char *function = screen->function;
  screen->level[++screen->depth] = (struct nesting_level){
      .is_call = function != NULL,
      .takes_any_count = function && (!strcmp(function, "min") || !strcmp(function, "max"))};
  return true;
}

static bool
close_level(struct screen *screen, molrad_error *error)
{
  if (!screen->depth)
    return fail_append(error, "a ) has no ( before it");
  const struct nesting_level *inner = &screen->level[screen->depth--];
  screen->level[screen->depth].has_number |=
      inner->has_number && !inner->has_comparison && !inner->has_logic;
  return !(inner->takes_any_count && inner->comma_between_digits && inner->comma_before_space) ||
         fail_append(error, "a comma in min or max may lie inside a number; write decimals with a "
                            "point, and a space after each comma");
}

static bool
screen_symbol(struct screen *screen, const char **cursor, molrad_error *error)
{
  struct nesting_level *level = &screen->level[screen->depth];
  const char *at = (*cursor)++;
  level->has_number |= strchr("+-*/^", *at) != NULL;
  switch (*at) {
  case '(':
    return open_level(screen, error);
  case ')':
    return close_level(screen, error);
  case ',':
    level->comma_before_space |= is_white(at[1]);
    level->has_comparison = level->has_number = level->has_logic = false;
    return level->is_call ||
           fail_append(error,
                       "a comma only separates a function's arguments; write decimals with a "
                       "point, and thousands without a separator");
  case '&':
  case '|':
    level->has_comparison = level->has_number = false;
    level->has_logic = true;
    return *(*cursor)++ == *at || fail_append(error, "write && for and, || for or");
  case '*':
    return at[1] != '*' || fail_append(error, "write ^ for a power");
  case '+':
  case '-':
  case '/':
  case '^':
    return true;
  default:
    return fail_append(error, "a formula cannot hold '%.*s'",
                       (int)size_max(1, utf8_character_bytes(at, strlen(at))), at);
  }
}

/* Whether an operand of && or || that may be other than 0 or 1 ends before this character. */
static bool
ends_number_in_logic(const struct nesting_level *level, char next)
{
  const bool in_logic = next == '&' || next == '|' || (level->has_logic && strchr(",)", next));
  return in_logic && level->has_number && !level->has_comparison;
}

/* muparser calls pow for the square of anything but a variable, which took most of the time of a
 * Gaussian. This postfix operator stands for ^2. */
static const char SQUARED[] = "#";

static double
square(double value)
{
  return value * value;
}

/* Whether ^2 comes next, after a parenthesis, and is the whole exponent. */
static bool
is_square_of_parenthesis(const char *text, const char *cursor)
{
  return cursor > text && strncmp(cursor - 1, ")^2", 3) == 0 &&
         strchr("+-*/),<>", cursor[2 + strspn(cursor + 2, " ")]);
}

/* Copies the text to `plain` in the form that muparser needs: without spaces after a function's
 * name, and with E for a Fortran exponent. `exact` is the same with IS_TRUE and SQUARED. */
static bool
screen_text(struct screen *screen, const char *text, char *plain, char *exact, molrad_error *error)
{
  for (const char *cursor = text;;) {
    struct nesting_level *level = &screen->level[screen->depth];
    if (ends_number_in_logic(level, *cursor))
      exact = stpcpy(exact, IS_TRUE);
    if (!*cursor)
      return screen->depth == 0 || fail_append(error, "a ( is never closed");
    const char *start = cursor;
    if (isspace((unsigned char)*cursor)) {
      cursor++;
      if (!screen->function)
        *plain++ = *exact++ = ' ';
      continue;
    }
    if (is_square_of_parenthesis(text, cursor)) {
      plain = stpcpy(plain, "^2");
      exact = stpcpy(exact, SQUARED);
      level->has_number = true;
      cursor += 2;
      continue;
    }
    double number = 0.0;
    const bool is_name = isalpha((unsigned char)*cursor) || *cursor == '_';
    const char *number_end = strchr("+-", *cursor) ? NULL : number_scan(cursor, &number);
    level->has_number |= is_name || number_end;
    if (number_end) {
      cursor = number_end;
      level->comma_between_digits |= start + strspn(start, "0123456789") == cursor &&
                                     *cursor == ',' && is_decimal_digit(cursor[1]);
    } else if (!(is_name                   ? screen_name(screen, &cursor, error)
                 : strchr("<>=!", *cursor) ? screen_comparison(screen, &cursor, error)
                                           : screen_symbol(screen, &cursor, error))) {
      return false;
    }
    if (!is_name)
      screen->function = NULL;
    for (; start < cursor; start++)
      *plain++ = *exact++ = (char)(number_end && isalpha((unsigned char)*start) ? 'E' : *start);
  }
}

static double
choose(double condition, double when_true, double when_false)
{
  return isnan(condition) ? condition : condition != 0.0 ? when_true : when_false;
}

static bool
parse(struct formula *formula, const char *plain, const char *const *variables, molrad_error *error)
{
  muParserHandle_t parser = formula->parser;
  if (!memory_check_headroom(PARSER_BYTES_PER_CHARACTER * strlen(plain), error))
    return false;
  errno = 0;
  for (size_t i = 0; i < formula->variable_count; i++)
    mupDefineVar(parser, variables[i], &formula->values[i]);
  mupDefineConst(parser, "pi", M_PI);
  mupDefinePostfixOprt(parser, SQUARED, square, true);
  mupDefineFun1(parser, "log", log, true);
  mupDefineFun3(parser, "if", choose, true);
  mupSetExpr(parser, plain);
  (void)mupEval(parser); /* muparser parses on the first evaluation */
  if (!mupError(parser))
    return true;
  if (errno == ENOMEM) /* which muparser reports as any other error */
    return fail_out_of_memory(error);
  const int code = mupGetErrorCode(parser);
  const int position = mupGetErrorPos(parser);
  if (code == TOO_MANY_ARGUMENTS || code == TOO_FEW_ARGUMENTS)
    error_append(error, "a function has too %s arguments",
                 code == TOO_FEW_ARGUMENTS ? "few" : "many");
  else if (code == UNEXPECTED_END || position < 0 || (size_t)position >= strlen(plain))
    error_append(error, "the formula is incomplete");
  else
    error_append(error, "an operator or a value is missing at '%.20s'", plain + position);
  return false;
}

struct formula *
formula_compile(struct arena *arena, const char *text, const char *const *variables,
                molrad_error *error)
{
  if (strlen(text) > MAX_FORMULA_BYTES) {
    error_append(error, "a formula has at most %d characters", MAX_FORMULA_BYTES);
    return NULL;
  }
  struct screen screen = {0};
  for (; variables[screen.variable_count]; screen.variable_count++)
    screen.names[screen.variable_count] = variables[screen.variable_count];
  screen.names[screen.variable_count] = "pi";
  memcpy(&screen.names[screen.variable_count + 1], functions, sizeof functions);

  char *plain = arena_alloc(arena, strlen(text) + 1, 1, error);
  char *exact = arena_alloc(arena, strlen(text) + 1, sizeof IS_TRUE, error);
  struct formula *formula = arena_alloc(arena, 1, sizeof *formula, error);
  if (!plain || !exact || !formula || !screen_text(&screen, text, plain, exact, error) ||
      !memory_check_headroom(0, error))
    return NULL;
  formula->text = text;
  formula->variables = variables;
  formula->variable_count = screen.variable_count;
  formula->uses_variables = screen.uses_variables;
  formula->parser = mupCreate(muBASETYPE_FLOAT);
  /* The plain text goes first, so that an error quotes what was typed. */
  return arena_adopt(arena, formula->parser, mupRelease, error) &&
                 parse(formula, plain, variables, error) &&
                 (strcmp(plain, exact) == 0 || parse(formula, exact, variables, error))
             ? formula
             : NULL;
}

double
formula_evaluate(struct formula *formula, const double *values)
{
  for (size_t i = 0; i < formula->variable_count; i++)
    formula->values[i] = values[i];
  return mupEval(formula->parser);
}

struct formula *
formula_copy(struct arena *arena, const struct formula *formula, molrad_error *error)
{
  return formula_compile(arena, formula->text, formula->variables, error);
}

bool
formula_is_constant(const struct formula *formula)
{
  return !formula->uses_variables;
}

bool
formula_knows(const char *name)
{
  return strcmp(name, "pi") == 0 || find_name(names_in_array, functions, name, &(size_t){0});
}
