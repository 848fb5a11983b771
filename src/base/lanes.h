/* The vector type of the kernels. The build compiles each kernel file once per width, with LANES
 * set to 1, 4 or 8; WIDE gives each copy of an external name its own suffix. No intrinsics are
 * used, so any processor can test any width (configure --enable-avx512-emulation). */
#ifndef MOLRAD_BASE_LANES_H
#define MOLRAD_BASE_LANES_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if LANES == 8
#define WIDE(name) name##_avx512
#elif LANES == 4
#define WIDE(name) name##_avx2
#elif LANES == 1
#define WIDE(name) name##_none
#else
#error "LANES must be 1, 4 or 8"
#endif

/* Kernels are specialised by constant arguments, which needs them inlined. */
#define KERNEL static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16")

#if LANES == 1
typedef double lanes;
typedef uint64_t lane_bits;
#else
typedef double lanes __attribute__((vector_size(LANES * sizeof(double))));
typedef uint64_t lane_bits __attribute__((vector_size(LANES * sizeof(double))));
typedef float lane_floats __attribute__((vector_size(LANES * sizeof(float))));
#endif

typedef double quad __attribute__((vector_size(4 * sizeof(double))));
typedef int64_t quad_order __attribute__((vector_size(4 * sizeof(double))));

/* Picks four of the eight values of two quads. */
#ifdef __clang__
#define SHUFFLE __builtin_shufflevector
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (quad_order){__VA_ARGS__})
#endif

KERNEL lanes
lanes_fill(double value)
{
  return value - (lanes){0};
}

/* From and to memory of any alignment. */
KERNEL lanes
lanes_load(const double *values)
{
  lanes v;
  memcpy(&v, values, sizeof v);
  return v;
}

KERNEL void
lanes_store(double *values, lanes v)
{
  memcpy(values, &v, sizeof v);
}

KERNEL lanes
lanes_load_floats(const float *values)
{
#if LANES == 1
  return *values;
#else
  lane_floats v;
  memcpy(&v, values, sizeof v);
  return __builtin_convertvector(v, lanes);
#endif
}

KERNEL void
lanes_store_floats(float *values, lanes v)
{
#if LANES == 1
  *values = (float)v;
#else
  const lane_floats rounded = __builtin_convertvector(v, lane_floats);
  memcpy(values, &rounded, sizeof rounded);
#endif
}

KERNEL lanes
lanes_sqrt(lanes v)
{
  double values[LANES];
  lanes_store(values, v);
  for (size_t i = 0; i < LANES; i++)
    values[i] = sqrt(values[i]);
  return lanes_load(values);
}

KERNEL lane_bits
lanes_to_bits(lanes v)
{
  lane_bits bits;
  memcpy(&bits, &v, sizeof bits);
  return bits;
}

KERNEL lanes
lanes_from_bits(lane_bits bits)
{
  lanes v;
  memcpy(&v, &bits, sizeof v);
  return v;
}

/* In each lane, a < b ? then : otherwise. */
KERNEL lanes
lanes_if_less(lanes a, lanes b, lanes then, lanes otherwise)
{
#if LANES == 1
  return a < b ? then : otherwise;
#else
  const lane_bits less = (lane_bits)(a < b);
  return lanes_from_bits((lanes_to_bits(then) & less) | (lanes_to_bits(otherwise) & ~less));
#endif
}

/* In lane i, `then` if bit i is set. */
KERNEL lanes
lanes_if_bit(unsigned bits, lanes then, lanes otherwise)
{
#if LANES == 1
  return bits & 1U ? then : otherwise;
#else
#if LANES == 8
  const lane_bits own = {1, 2, 4, 8, 16, 32, 64, 128};
#else
  const lane_bits own = {1, 2, 4, 8};
#endif
  const lane_bits is_set = (lane_bits)((own & bits) != 0);
  return lanes_from_bits((lanes_to_bits(then) & is_set) | (lanes_to_bits(otherwise) & ~is_set));
#endif
}

KERNEL lanes
lanes_min(lanes a, lanes b)
{
  return lanes_if_less(a, b, a, b);
}

KERNEL lanes
lanes_max(lanes a, lanes b)
{
  return lanes_if_less(b, a, a, b);
}

KERNEL lanes
lanes_abs(lanes v)
{
  return lanes_from_bits(lanes_to_bits(v) & (UINT64_MAX >> 1U));
}

KERNEL double
lanes_sum(lanes v)
{
#if LANES == 8
  return ((v[0] + v[4]) + (v[2] + v[6])) + ((v[1] + v[5]) + (v[3] + v[7]));
#elif LANES == 4
  return (v[0] + v[2]) + (v[1] + v[3]);
#else
  return v;
#endif
}

/* The sum of each of four vectors: a transposition, at a third of the cost of separate sums. */
KERNEL void
lanes_sum_each(const lanes v[4], quad *sums)
{
#if LANES == 1
  *sums = (quad){v[0], v[1], v[2], v[3]};
#else
  quad f[4];
  UNROLLED
  for (size_t i = 0; i < 4; i++) {
    f[i] = (quad){v[i][0], v[i][1], v[i][2], v[i][3]};
#if LANES == 8
    f[i] += (quad){v[i][4], v[i][5], v[i][6], v[i][7]};
#endif
  }
  const quad low = SHUFFLE(f[0], f[1], 0, 4, 2, 6) + SHUFFLE(f[0], f[1], 1, 5, 3, 7);
  const quad high = SHUFFLE(f[2], f[3], 0, 4, 2, 6) + SHUFFLE(f[2], f[3], 1, 5, 3, 7);
  *sums = SHUFFLE(low, high, 0, 1, 4, 5) + SHUFFLE(low, high, 2, 3, 6, 7);
#endif
}

/* c[0] + c[1] x + ... */
KERNEL lanes
lanes_polynomial(const double *c, size_t count, lanes x)
{
  lanes sum = lanes_fill(c[count - 1]);
  UNROLLED
  for (size_t i = 2; i <= count; i++)
    sum = sum * x + c[count - i];
  return sum;
}

/* Within 1e-14 of exp(x); x is held within ±700. */
KERNEL lanes
lanes_exp(lanes x)
{
  static const double taylor[] = {1.0,         1.0,          1.0 / 2,       1.0 / 6,
                                  1.0 / 24,    1.0 / 120,    1.0 / 720,     1.0 / 5040,
                                  1.0 / 40320, 1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800};
  const double rounder = 0x1.8p52; /* adding it leaves the nearest integer in the low bits */
  x = lanes_min(lanes_max(x, lanes_fill(-700.0)), lanes_fill(700.0));
  const lanes shifted = x * M_LOG2E + rounder;
  const lanes rest = x - (shifted - rounder) * M_LN2;
  return lanes_from_bits(lanes_to_bits(lanes_polynomial(taylor, 12, rest)) +
                         (lanes_to_bits(shifted) << 52U));
}

#endif
