/* Whatever has no rule here, such as a sine, can take any value. A comparison is never taken to be
 * surely true, as a side that is not a number would make it false. */
#include "field/formula_bounds.h"

#include <ctype.h>
#include <string.h>

#include "base/constants.h"
#include "base/units.h"

#define ANY_VALUE ((struct value_range){-HUGE_VAL, HUGE_VAL})
#define ROUNDING 1e-13 /* relative: the formula's own evaluation may reorder its terms */

struct bounder {
  const char *next;
  const char *const *variables;
  const struct value_range *ranges;
};

static struct value_range bound_condition(struct bounder *bounder);

static bool
take(struct bounder *bounder, const char *symbol)
{
  while (isspace((unsigned char)*bounder->next))
    bounder->next++;
  const bool found = strncmp(bounder->next, symbol, strlen(symbol)) == 0;
  bounder->next += found ? strlen(symbol) : 0;
  return found;
}

/* Rounded outwards, by a share of `magnitude`. */
static struct value_range
between(double a, double b, double magnitude)
{
  const double margin = isfinite(magnitude) ? ROUNDING * magnitude : 0.0;
  return isnan(a) || isnan(b)
             ? ANY_VALUE
             : (struct value_range){real_min(a, b) - margin, real_max(a, b) + margin};
}

static struct value_range
magnitude_of(struct value_range range)
{
  return (struct value_range){real_max(real_max(range.low, -range.high), 0.0),
                              real_max(-range.low, range.high)};
}

static struct value_range
product_of(struct value_range a, struct value_range b)
{
  const struct value_range first = between(a.low * b.low, a.low * b.high, 0.0);
  const struct value_range second = between(a.high * b.low, a.high * b.high, 0.0);
  return (struct value_range){real_min(first.low, second.low), real_max(first.high, second.high)};
}

static struct value_range
truth(bool may_hold)
{
  return (struct value_range){0.0, may_hold};
}

static bool
is_named(const char *name, size_t length, const char *wanted)
{
  return strlen(wanted) == length && strncmp(name, wanted, length) == 0;
}

/* A number, a variable, a call or a parenthesis. */
static struct value_range
bound_operand(struct bounder *bounder)
{
  (void)take(bounder, "");
  const char *name = bounder->next;
  double number = 0.0;
  if ((isdigit((unsigned char)*name) || *name == '.') && number_scan(name, &number)) {
    bounder->next = number_scan(name, &number);
    return (struct value_range){number, number};
  }
  while (isalnum((unsigned char)*bounder->next) || *bounder->next == '_')
    bounder->next++;
  const size_t length = (size_t)(bounder->next - name);
  for (size_t i = 0; bounder->variables[i]; i++)
    if (is_named(name, length, bounder->variables[i]))
      return bounder->ranges[i];
  if (!take(bounder, "("))
    return is_named(name, length, "pi") ? between(M_PI, M_PI, M_PI) : ANY_VALUE;
  const struct value_range argument = bound_condition(bounder);
  while (take(bounder, ","))
    (void)bound_condition(bounder);
  (void)take(bounder, ")");
  if (is_named(name, length, "sqrt"))
    return between(sqrt(real_max(argument.low, 0.0)), sqrt(argument.high), 0.0);
  return is_named(name, length, "abs") ? magnitude_of(argument) : length ? ANY_VALUE : argument;
}

/* With its signs and powers. A sign before a power binds more loosely. */
static struct value_range
bound_factor(struct bounder *bounder)
{
  bool is_negated = false;
  for (bool minus = false; (minus = take(bounder, "-")) || take(bounder, "+");)
    is_negated ^= minus;
  struct value_range range = bound_operand(bounder);
  if (take(bounder, "^")) {
    (void)take(bounder, "");
    const bool is_square = bounder->next[0] == '2' && !isalnum((unsigned char)bounder->next[1]) &&
                           bounder->next[1] != '.';
    size_t powers = 0;
    do {
      while (take(bounder, "-") || take(bounder, "+"))
        continue;
      (void)bound_operand(bounder);
      powers++;
    } while (take(bounder, "^"));
    range =
        is_square && powers == 1 ? product_of(magnitude_of(range), magnitude_of(range)) : ANY_VALUE;
  }
  return is_negated ? (struct value_range){-range.high, -range.low} : range;
}

static struct value_range
bound_term(struct bounder *bounder)
{
  struct value_range range = bound_factor(bounder);
  for (bool divides = false; (divides = take(bounder, "/")) || take(bounder, "*");) {
    struct value_range factor = bound_factor(bounder);
    if (divides)
      factor = magnitude_of(factor).low > 0.0 ? between(1.0 / factor.low, 1.0 / factor.high, 0.0)
                                              : ANY_VALUE;
    range = product_of(range, factor);
  }
  return range;
}

static struct value_range
bound_sum(struct bounder *bounder)
{
  struct value_range range = bound_term(bounder);
  for (bool minus = false; (minus = take(bounder, "-")) || take(bounder, "+");) {
    const struct value_range term = bound_term(bounder);
    const double magnitude = magnitude_of(range).low + magnitude_of(term).low;
    range = minus ? between(range.low - term.high, range.high - term.low, magnitude)
                  : between(range.low + term.low, range.high + term.high, magnitude);
  }
  return range;
}

static bool
may_be_less(struct value_range a, struct value_range b)
{
  return !(a.low - ROUNDING * fabs(a.low) > b.high + ROUNDING * fabs(b.high));
}

static struct value_range
bound_comparison(struct bounder *bounder)
{
  const struct value_range left = bound_sum(bounder);
  if (take(bounder, "<=") || take(bounder, "<"))
    return truth(may_be_less(left, bound_sum(bounder)));
  if (take(bounder, ">=") || take(bounder, ">"))
    return truth(may_be_less(bound_sum(bounder), left));
  if (!take(bounder, "==") && !take(bounder, "!="))
    return left;
  (void)bound_sum(bounder);
  return truth(true);
}

static bool
is_zero(struct value_range range)
{
  return range.low == 0.0 && range.high == 0.0;
}

static struct value_range
bound_conjunction(struct bounder *bounder)
{
  struct value_range range = bound_comparison(bounder);
  while (take(bounder, "&&"))
    range = truth(!is_zero(bound_comparison(bounder)) && !is_zero(range));
  return range;
}

static struct value_range
bound_condition(struct bounder *bounder)
{
  struct value_range range = bound_conjunction(bounder);
  while (take(bounder, "||"))
    range = truth(!is_zero(bound_conjunction(bounder)) || !is_zero(range));
  return range;
}

bool
formula_may_hold(const char *text, const char *const *variables, const struct value_range *ranges)
{
  struct bounder bounder = {text, variables, ranges};
  const struct value_range range = bound_condition(&bounder);
  return !is_zero(range) || *bounder.next != '\0';
}
