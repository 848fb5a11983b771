/* Vectors of several independent linear systems, interleaved: element e belongs to system e %
 * width. Each scalar, such as a factor or a norm, has one value for each system. */
#ifndef MOLRAD_LINALG_VECTORS_H
#define MOLRAD_LINALG_VECTORS_H

#include "base/arena.h"
#include "base/ranks.h"

/* Arrays are padded with zeros to a multiple of VECTOR_BLOCK. */
enum { VECTOR_BLOCK = 4 * MAX_LANES, MAX_TERMS = 48 };

struct vector_form {
  enum simd simd;
  size_t count, width, threads; /* the width is a power of 2, up to MAX_LANES */
  struct ranks *ranks;          /* that each hold a part of every vector, or NULL */
};

struct per_system {
  double of[MAX_LANES];
};

struct per_system per_system_fill(double value);

double *vectors_alloc(struct arena *arena, const struct vector_form *form, molrad_error *error);

/* sum = Σ factors[i] × terms[i]; the sum may be one of the terms. */
void vectors_combine(const struct vector_form *form, size_t count, const struct per_system *factors,
                     const double *const *terms, double *sum);

/* products[i] = x · others[i] */
void vectors_dot(const struct vector_form *form, size_t count, const double *x,
                 const double *const *others, struct per_system *products);

void vectors_scale(const struct vector_form *form, struct per_system factor, const double *x,
                   double *result);

/* difference = x - y */
void vectors_subtract(const struct vector_form *form, const double *x, const double *y,
                      double *difference);

/* Euclidean. */
struct per_system vectors_norm(const struct vector_form *form, const double *x);

/* The kernels for elements `first` to `end`, compiled once per vector width. Their factors and
 * products have one value for each of MAX_LANES lanes. */
struct vector_kernels {
  void (*combine)(size_t first, size_t end, size_t count, const struct per_system *factors,
                  const double *const *terms, double *sum);
  void (*add_dots)(size_t first, size_t end, size_t count, const double *x,
                   const double *const *others, struct per_system *products);
};

extern const struct vector_kernels EVERY_WIDTH(vector_kernels);

#endif
