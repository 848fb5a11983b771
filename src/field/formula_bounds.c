/* The text is translated once into postfix order, with muparser's rules of precedence. */
#include "field/formula_bounds.h"

#include <ctype.h>
#include <string.h>

#include "base/constants.h"
#include "base/units.h"
#include "field/interval.h"

enum { MAX_STACK = 512 };

/* A few samples show all of a function whose argument changes by less than this, of a quotient
 * whose divisor changes by less than this factor, and of a power with a smaller exponent. */
#define GENTLE 4.5
#define SATURATED 14.0 /* beyond this, exp(-x) and tanh(x/2) are constant to six digits */

/* The flags of struct behaviour. */
enum { JUMPS = 1, HIDES = 2 };

/* In the order of the number of operands: none, one, two and three. */
enum operation {
  NUMBER,
  VARIABLE,
  NEGATE,
  ABS,
  SQRT,
  EXP,
  LOG,
  SIN,
  COS,
  TAN,
  TANH,
  ADD,
  SUBTRACT,
  MULTIPLY,
  DIVIDE,
  POWER,
  MIN,
  MAX,
  LESS,
  GREATER,
  EQUAL,
  UNEQUAL,
  AND,
  OR,
  IF,
  OPERATIONS
};

static const char *const function_names[OPERATIONS] = {
    [ABS] = "abs", [SQRT] = "sqrt", [EXP] = "exp", [LOG] = "log", [SIN] = "sin", [COS] = "cos",
    [TAN] = "tan", [TANH] = "tanh", [MIN] = "min", [MAX] = "max", [IF] = "if"};

/* Level 0 binds most loosely. A longer symbol comes before one that begins it. */
static const struct {
  const char *symbol;
  size_t level;
  enum operation operation;
} operators[] = {{"||", 0, OR},      {"&&", 1, AND},     {"<=", 2, LESS},    {"<", 2, LESS},
                 {">=", 2, GREATER}, {">", 2, GREATER},  {"==", 2, EQUAL},   {"!=", 2, UNEQUAL},
                 {"+", 3, ADD},      {"-", 3, SUBTRACT}, {"*", 4, MULTIPLY}, {"/", 4, DIVIDE}};

enum { FACTOR_LEVEL = 5 };

struct instruction {
  enum operation operation;
  size_t variable;
  double number;
};

struct formula_bounds {
  struct instruction *list;
  size_t count; /* 0 if the formula is beyond these rules, and may have any value */
};

struct translator {
  const char *next;
  const char *const *variables;
  struct formula_bounds *bounds;
  size_t capacity, depth;
  bool failed;
};

static size_t
operand_count(enum operation operation)
{
  return operation < NEGATE ? 0 : operation < ADD ? 1 : operation < IF ? 2 : 3;
}

static void
emit(struct translator *translator, struct instruction instruction)
{
  struct formula_bounds *bounds = translator->bounds;
  const size_t operands = operand_count(instruction.operation);
  translator->failed |= bounds->count == translator->capacity || translator->depth < operands ||
                        translator->depth == MAX_STACK;
  if (translator->failed)
    return;
  bounds->list[bounds->count++] = instruction;
  translator->depth = translator->depth + 1 - operands;
}

static bool
take(struct translator *translator, const char *symbol)
{
  while (isspace((unsigned char)*translator->next))
    translator->next++;
  const bool found = strncmp(translator->next, symbol, strlen(symbol)) == 0;
  translator->next += found ? strlen(symbol) : 0;
  return found;
}

static bool
is_named(const char *name, size_t length, const char *wanted)
{
  return wanted && strlen(wanted) == length && strncmp(name, wanted, length) == 0;
}

static void translate(struct translator *translator, size_t level);

/* From after the parenthesis. Without a name, it is a mere parenthesis. */
static void
translate_call(struct translator *translator, const char *name, size_t length)
{
  enum operation function = NUMBER;
  while (function < OPERATIONS && !is_named(name, length, function_names[function]))
    function++;
  const bool takes_any_count = function == MIN || function == MAX;
  translate(translator, 0);
  while (take(translator, ",")) {
    translate(translator, 0);
    if (takes_any_count)
      emit(translator, (struct instruction){.operation = function});
  }
  translator->failed |= !take(translator, ")") || (length && function == OPERATIONS);
  if (length && !takes_any_count)
    emit(translator, (struct instruction){.operation = function});
}

/* A number, a variable, a call or a parenthesis. */
static void
translate_operand(struct translator *translator)
{
  (void)take(translator, "");
  const char *name = translator->next;
  double number = M_PI;
  if ((isdigit((unsigned char)*name) || *name == '.') && number_scan(name, &number)) {
    translator->next = number_scan(name, &number);
    emit(translator, (struct instruction){NUMBER, .number = number});
    return;
  }
  while (isalnum((unsigned char)*translator->next) || *translator->next == '_')
    translator->next++;
  const size_t length = (size_t)(translator->next - name);
  size_t variable = 0;
  while (translator->variables[variable] &&
         !is_named(name, length, translator->variables[variable]))
    variable++;
  if (translator->variables[variable])
    emit(translator, (struct instruction){VARIABLE, .variable = variable});
  else if (is_named(name, length, "pi"))
    emit(translator, (struct instruction){NUMBER, .number = M_PI});
  else if (take(translator, "("))
    translate_call(translator, name, length);
  else
    translator->failed = true;
}

/* With its signs and powers. A sign before a power binds more loosely. */
static void
translate_factor(struct translator *translator)
{
  bool is_negated = false;
  for (bool minus = false; (minus = take(translator, "-")) || take(translator, "+");)
    is_negated ^= minus;
  translate_operand(translator);
  if (!translator->failed && take(translator, "^")) {
    translate_factor(translator);
    emit(translator, (struct instruction){.operation = POWER});
  }
  if (is_negated)
    emit(translator, (struct instruction){.operation = NEGATE});
}

static void
translate(struct translator *translator, size_t level)
{
  if (level == FACTOR_LEVEL) {
    translate_factor(translator);
    return;
  }
  translate(translator, level + 1);
  for (size_t i = 0; i < COUNT_OF(operators);) {
    if (operators[i].level != level || !take(translator, operators[i].symbol)) {
      i++;
      continue;
    }
    translate(translator, level + 1);
    emit(translator, (struct instruction){.operation = operators[i].operation});
    i = 0;
  }
}

const struct formula_bounds *
formula_bounds_create(struct arena *arena, const char *text, const char *const *variables,
                      molrad_error *error)
{
  struct formula_bounds *bounds = arena_alloc(arena, 1, sizeof *bounds, error);
  struct translator translator = {text, variables, bounds, .capacity = strlen(text) + 1};
  if (!bounds ||
      !(bounds->list = arena_alloc(arena, translator.capacity, sizeof *bounds->list, error)))
    return NULL;
  translate(&translator, 0);
  if (translator.failed || *translator.next || translator.depth != 1)
    bounds->count = 0;
  return bounds;
}

static struct interval_value
apply_to_one(enum operation operation, struct interval_value a)
{
  switch (operation) {
  case NEGATE:
    return interval_negative(a);
  case ABS:
    return interval_magnitude(a);
  case SQRT:
    return interval_rising(sqrt, interval_not_negative(a));
  case EXP:
    return interval_rising(exp, a);
  case LOG:
    return interval_rising(log, interval_not_negative(a));
  case SIN:
    return interval_wave(sin, M_PI_2, a);
  case COS:
    return interval_wave(cos, 0.0, a);
  case TAN:
    return a.high - a.low < 3.0 && tan(a.low) <= tan(a.high) ? interval_rising(tan, a) : ANY_VALUE;
  default:
    return interval_rising(tanh, a);
  }
}

static struct interval_value
apply_to_two(enum operation operation, struct interval_value a, struct interval_value b)
{
  switch (operation) {
  case ADD:
    return interval_sum(a, b);
  case SUBTRACT:
    return interval_sum(a, interval_negative(b));
  case MULTIPLY:
    return interval_product(a, b);
  case DIVIDE:
    return interval_product(a, interval_reciprocal(b));
  case POWER:
    return interval_power(a, b);
  case MIN:
    return interval_min(a, b);
  case MAX:
    return interval_negative(interval_min(interval_negative(a), interval_negative(b)));
  case LESS:
    return interval_less(a, b);
  case GREATER:
    return interval_less(b, a);
  case EQUAL:
    return interval_truth(false, interval_may_be_less(a, b) && interval_may_be_less(b, a));
  case UNEQUAL:
    return interval_truth(!interval_may_be_less(a, b) || !interval_may_be_less(b, a), true);
  case AND:
    return interval_truth(interval_holds(a) && interval_holds(b),
                          interval_may_hold(a) && interval_may_hold(b));
  default:
    return interval_truth(interval_holds(a) || interval_holds(b),
                          interval_may_hold(a) || interval_may_hold(b));
  }
}

/* Whether the operation itself may make a narrow peak of smooth operands. */
static bool
may_hide(enum operation operation, const struct interval_value *operands)
{
  const struct interval_value a = operands[0];
  const bool is_wide = a.high - a.low > GENTLE;
  const struct interval_value size = interval_magnitude(operands[operation == DIVIDE]);
  switch (operation) {
  case EXP:
    return is_wide && a.high > -SATURATED;
  case TANH:
    return is_wide && size.low < 0.5 * SATURATED;
  case SIN:
  case COS:
  case TAN:
    return is_wide;
  case DIVIDE:
    return size.high > GENTLE * size.low;
  case POWER:
    return operands[1].high - operands[1].low > 1e-9 || operands[1].high > GENTLE ||
           (operands[1].low < 0.0 && size.high > 2.0 * size.low);
  case MIN:
  case MAX:
    return a.high > operands[1].low && operands[1].high > a.low;
  default:
    return false;
  }
}

/* Of an operation's result, from those of its operands. One that is not chosen does not count. */
static unsigned
flags_of(enum operation operation, const struct interval_value *operands, const unsigned *flags,
         struct interval_value result)
{
  if (result.low == result.high || operation < NEGATE)
    return 0;
  if (operation == IF && interval_holds(operands[0]) == interval_may_hold(operands[0]))
    return flags[interval_holds(operands[0]) ? 1 : 2];
  if (operation >= LESS)
    return JUMPS;
  if (may_hide(operation, operands))
    return HIDES | flags[0] | flags[operand_count(operation) - 1];
  if (operation == MIN || operation == MAX)
    return flags[(operands[0].high <= operands[1].low) != (operation == MIN)];
  return flags[0] | flags[operand_count(operation) - 1];
}

/* `flags`, if not NULL, is a second stack. */
static struct interval_value
evaluate(const struct formula_bounds *bounds, const struct value_range *ranges, unsigned *flags)
{
  struct interval_value stack[MAX_STACK];
  stack[0] = ANY_VALUE;
  size_t depth = 0;
  for (const struct instruction *i = bounds->list; i < bounds->list + bounds->count; i++) {
    const size_t operands = operand_count(i->operation);
    if (depth < operands)
      return ANY_VALUE;
    depth -= operands;
    struct interval_value *top = &stack[depth++];
    struct interval_value result;
    if (i->operation == NUMBER)
      result = (struct interval_value){i->number, i->number, false};
    else if (i->operation == VARIABLE)
      result = (struct interval_value){ranges[i->variable].low, ranges[i->variable].high, false};
    else if (operands == 1)
      result = apply_to_one(i->operation, top[0]);
    else if (operands == 2)
      result = apply_to_two(i->operation, top[0], top[1]);
    else
      result = interval_choice(top[0], top[1], top[2]);
    if (flags)
      flags[depth - 1] = flags_of(i->operation, top, &flags[depth - 1], result);
    *top = result;
  }
  return stack[0];
}

struct value_range
formula_range(const struct formula_bounds *bounds, const struct value_range *ranges)
{
  const struct interval_value value = evaluate(bounds, ranges, NULL);
  return (struct value_range){value.low, value.high};
}

bool
formula_may_hold(const struct formula_bounds *bounds, const struct value_range *ranges)
{
  return interval_may_hold(evaluate(bounds, ranges, NULL));
}

struct behaviour
formula_behaviour(const struct formula_bounds *bounds, const double *low, const double *high)
{
  const struct value_range ranges[MAX_AXES + 1] = {
      {low[0], high[0]}, {low[1], high[1]}, {low[2], high[2]}};
  unsigned flags[MAX_STACK];
  flags[0] = 0;
  const struct interval_value value = evaluate(bounds, ranges, flags);
  return (struct behaviour){value.low, value.high, (flags[0] & JUMPS) != 0,
                            (flags[0] & HIDES) != 0};
}
