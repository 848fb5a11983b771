/* Long arrays in which element e belongs to gas e % width, with a coefficient for each gas. */
#ifndef MOLRAD_LINALG_VECTORS_H
#define MOLRAD_LINALG_VECTORS_H

#include "base/arena.h"
#include "base/machine.h"

/* Arrays are padded with zeros to a multiple of VECTOR_BLOCK. */
enum { VECTOR_BLOCK = 4 * MAX_LANES, MAX_TERMS = 48 };

struct vector_form {
  enum simd simd;
  size_t count, width, threads; /* the width is a power of 2, up to MAX_LANES */
};

struct by_gas {
  double of[MAX_LANES];
};

struct by_gas by_gas_fill(double value);

double *vectors_alloc(struct arena *arena, const struct vector_form *form, molrad_error *error);

/* sum = Σ factors[i] × terms[i]; the sum may be one of the terms. */
void vectors_combine(const struct vector_form *form, size_t count, const struct by_gas *factors,
                     const double *const *terms, double *sum);

/* products[i] = x · others[i] */
void vectors_dot(const struct vector_form *form, size_t count, const double *x,
                 const double *const *others, struct by_gas *products);

void vectors_scale(const struct vector_form *form, struct by_gas factor, const double *x,
                   double *result);

/* difference = x - y */
void vectors_subtract(const struct vector_form *form, const double *x, const double *y,
                      double *difference);

/* Euclidean. */
struct by_gas vectors_norm(const struct vector_form *form, const double *x);

/* The same for elements `first` to `end`, with MAX_LANES values that repeat; compiled once per
 * width. */
struct vector_kernels {
  void (*combine)(size_t first, size_t end, size_t count, const struct by_gas *factors,
                  const double *const *terms, double *sum);
  void (*add_dots)(size_t first, size_t end, size_t count, const double *x,
                   const double *const *others, struct by_gas *products);
};

extern const struct vector_kernels EVERY_WIDTH(vector_kernels);

#endif
