/* Interval bounds against the values that muparser gives. */
#include "field/formula_bounds.h"

#include "check.h"
#include "field/formula.h"
#include "rte/rays/random.h"

static const char *const variables[] = {"x", "y", NULL};

static const char *const formulas[] = {
    "300 + 1700*exp(-(x/0.3)^2-((y-1)/0.5)^4)",
    "if(max(abs(x-0.5), abs(y), 0.1) < 0.7, 1000, min(x, -y))",
    "-x^2 + 2^-y*3 - x^3/(1.5 + sin(4*y)) + 2^y^2",
    "-(x+1)^2 - sin(y)^2*2^(x)^2 + (y)^2^0.5/(x-3)^2 - (x)^2.0",
    "sqrt(x)*log(y) + x^(1/7) + y^-2",
    "tan(x) + tanh (y)*cos(pi*x) - 1/x",
    "if(sqrt(x) < 1 && y >= 0 || x == y, 1, if(x != y, 2e0, .3))",
    "(x > y || 0.5) + (x && y - 3) + abs(x)^y + (x <= -y)"};

static void
check_box(struct formula *formula, const struct formula_bounds *bounds, double width,
          struct random *random, size_t *tight)
{
  struct value_range ranges[2];
  for (size_t axis = 0; axis < 2; axis++) {
    ranges[axis].low = 4.0 * random_fraction(random) - 2.0;
    ranges[axis].high = ranges[axis].low + width;
  }
  const struct value_range range = formula_range(bounds, ranges);
  for (size_t i = 0; i < 20; i++) {
    const double x = ranges[0].low + width * random_fraction(random);
    const double y = ranges[1].low + width * random_fraction(random);
    const double value = formula_evaluate(formula, (const double[]){x, y});
    const double rounding = 1e-12 * fabs(value);
    CU_ASSERT(isnan(value) || (value >= range.low - rounding && value <= range.high + rounding));
    /* Where a root has no value, a comparison with it stays open. */
    *tight += x < 0.0 || isnan(value) || range.high - range.low < 1e-3 * (1.0 + fabs(value));
  }
}

static void
bounds_hold_every_value_and_close_in(void)
{
  struct arena arena = {0};
  struct random random = {1};
  molrad_error error = {0};
  for (size_t i = 0; i < COUNT_OF(formulas); i++) {
    struct formula *formula = formula_compile(&arena, formulas[i], variables, &error);
    const struct formula_bounds *bounds =
        formula_bounds_create(&arena, formulas[i], variables, &error);
    CU_ASSERT_FATAL(formula && bounds);
    size_t tight = 0;
    for (size_t box = 0; box < 300; box++)
      check_box(formula, bounds, 3.0 * random_fraction(&random), &random, &tight);
    tight = 0;
    for (size_t box = 0; box < 100; box++)
      check_box(formula, bounds, 1e-9, &random, &tight);
    CU_ASSERT_EQUAL(tight, 2000);
  }
  arena_release(&arena);
}

CU_TestInfo formula_bound_tests[] = {
    {"bounds hold every value and close in", bounds_hold_every_value_and_close_in},
    CU_TEST_INFO_NULL};
