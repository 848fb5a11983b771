#include "base/number_scan.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

enum { DIGITS_IN_64_BITS = 19, MAX_DIGITS = 800, LARGEST_EXPONENT = 99999 };

static const char *
add_digits(const char *text, uint64_t *digits, size_t *significant)
{
  if (!*significant)
    while (*text == '0')
      text++;
  for (; is_decimal_digit(*text); text++, ++*significant)
    *digits = 10 * *digits + (uint64_t)(*text - '0');
  return text;
}

/* One operation on exact operands rounds correctly (Clinger 1990). Done in extended precision, its
 * second rounding errs only from exactly halfway between two doubles. */
static bool
scale_exactly(uint64_t digits, long exponent, double *number)
{
  static const long double tens[] = {1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,  1e7L,
                                     1e8L,  1e9L,  1e10L, 1e11L, 1e12L, 1e13L, 1e14L, 1e15L,
                                     1e16L, 1e17L, 1e18L, 1e19L, 1e20L, 1e21L, 1e22L};
  if (labs(exponent) >= (long)(sizeof tens / sizeof *tens))
    return false;
  const long double ten = tens[labs(exponent)];
  if (digits >> (unsigned)DBL_MANT_DIG == 0) {
    *number = exponent < 0 ? (double)digits / (double)ten : (double)digits * (double)ten;
    return true;
  }
  const long double wide = exponent < 0 ? (long double)digits / ten : (long double)digits * ten;
  *number = (double)wide;
  const long double mirrored = wide + (wide - *number);
  return LDBL_MANT_DIG >= 64 && (wide == *number || (double)mirrored != mirrored);
}

/* Without a decimal point, strtod reads the same in every locale. */
static double
scale_slowly(const char *start, const char *end, long exponent)
{
  char plain[MAX_DIGITS + 32];
  size_t length = 0;
  for (; start < end; start++)
    if (*start != '.' && (length || *start != '0'))
      plain[length++] = *start;
  (void)snprintf(plain + length, sizeof plain - length, "e%ld", exponent);
  return strtod(plain, NULL);
}

/* A letter without digits after it starts no exponent, as with the d of 5deg. */
static const char *
scan_exponent(const char *letter, long *exponent)
{
  const bool negative = letter[1] == '-';
  const char *text = letter + 1 + (negative || letter[1] == '+');
  if (!is_decimal_digit(*text))
    return letter;
  long value = 0;
  for (; is_decimal_digit(*text); text++)
    value = value < LARGEST_EXPONENT ? 10 * value + (*text - '0') : value;
  *exponent += negative ? -value : value;
  return text;
}

const char *
number_scan(const char *text, double *number)
{
  const bool negative = *text == '-';
  const char *start = text + (negative || *text == '+');
  uint64_t digits = 0;
  size_t significant = 0;
  long exponent = 0;
  const char *end = add_digits(start, &digits, &significant);
  if (*end == '.') {
    const char *fraction = end + 1;
    end = add_digits(fraction, &digits, &significant);
    exponent = fraction - end;
  }
  if (end == start + (*start == '.') || end - start > MAX_DIGITS)
    return NULL;
  const bool scaled = *end == 'e' || *end == 'E' || *end == 'd' || *end == 'D';
  const char *after = scaled ? scan_exponent(end, &exponent) : end;
  double value = 0.0;
  if (significant && (significant > DIGITS_IN_64_BITS || !scale_exactly(digits, exponent, &value)))
    value = scale_slowly(start, end, exponent);
  *number = negative ? -value : value;
  return after;
}

static const char *
scan_non_finite(const char *text, double *number)
{
  const char *name = text + (*text == '-' || *text == '+');
  const bool unknown = strncasecmp(name, "nan", 3) == 0;
  *number = unknown ? NAN : *text == '-' ? -INFINITY : INFINITY;
  return unknown || strncasecmp(name, "inf", 3) == 0 ? name + 3 : NULL;
}

const char *
scan_real(const char *text, double *number)
{
  const char *end = number_scan(text, number);
  if (!end)
    end = scan_non_finite(text, number);
  return end && (!*end || is_white(*end)) ? end : NULL;
}
