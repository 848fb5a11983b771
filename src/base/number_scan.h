/* Fast reading of numbers: from text, whatever the locale, or from binary data. */
#ifndef MOLRAD_BASE_NUMBER_SCAN_H
#define MOLRAD_BASE_NUMBER_SCAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define HOST_IS_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

static inline bool
is_white(char character)
{
  return character == ' ' || (character >= '\t' && character <= '\r');
}

static inline bool
is_decimal_digit(char character)
{
  return character >= '0' && character <= '9';
}

static inline const char *
skip_white(const char *text)
{
  while (is_white(*text))
    text++;
  return text;
}

/* The length of the first word, up to `max`, for printf's %.*s. */
static inline int
word_length(const char *text, int max)
{
  int length = 0;
  while (length < max && text[length] && !is_white(text[length]))
    length++;
  return length;
}

/* Reads a decimal number, whose exponent may be Fortran's D, from the start of the text, and rounds
 * it correctly. Returns where it ends, or NULL if there is none. */
const char *number_scan(const char *text, double *number);

/* These two return where the number ends, or NULL unless white space or a zero byte ends it. */

static inline const char *
scan_integer(const char *text, int64_t *number)
{
  const bool negative = *text == '-';
  const char *digits = text + negative;
  uint64_t value = 0;
  for (text = digits; is_decimal_digit(*text); text++)
    value = 10 * value + (uint64_t)(*text - '0');
  if (text == digits || text - digits > 18 || (*text && !is_white(*text)))
    return NULL;
  *number = negative ? -(int64_t)value : (int64_t)value;
  return text;
}

/* As number_scan, but it also knows nan and inf. */
const char *scan_real(const char *text, double *number);

/* An unsigned integer of 1, 2, 4 or 8 bytes. */
static inline uint64_t
load_bits(const char *data, size_t bytes, bool swapped)
{
  if (bytes == 8) {
    uint64_t bits = 0;
    memcpy(&bits, data, sizeof bits);
    return swapped ? __builtin_bswap64(bits) : bits;
  }
  if (bytes == 4) {
    uint32_t bits = 0;
    memcpy(&bits, data, sizeof bits);
    return swapped ? __builtin_bswap32(bits) : bits;
  }
  if (bytes == 2) {
    uint16_t bits = 0;
    memcpy(&bits, data, sizeof bits);
    return swapped ? __builtin_bswap16(bits) : bits;
  }
  return (unsigned char)*data;
}

static inline int64_t
load_signed(const char *data, size_t bytes, bool swapped)
{
  const uint64_t sign = (uint64_t)1 << (8 * bytes - 1);
  return (int64_t)((load_bits(data, bytes, swapped) ^ sign) - sign);
}

/* A float or a double. */
static inline double
load_real(const char *data, size_t bytes, bool swapped)
{
  const uint64_t bits = load_bits(data, bytes, swapped);
  if (bytes == sizeof(float)) {
    float single = 0.0F;
    memcpy(&single, &(uint32_t){(uint32_t)bits}, sizeof single);
    return (double)single;
  }
  double number = 0.0;
  memcpy(&number, &bits, sizeof number);
  return number;
}

#endif
