#include "solve/vectors.h"

#include "base/constants.h"

enum { LEAST_PER_THREAD = 1 << 14 };

static const struct vector_kernels *const kernels[SIMD_COUNT] = {BY_WIDTH(vector_kernels)};

struct by_gas
by_gas_fill(double value)
{
  struct by_gas filled;
  for (size_t gas = 0; gas < MOST_LANES; gas++)
    filled.of[gas] = value;
  return filled;
}

double *
vectors_alloc(struct arena *arena, const struct vector_form *form, molrad_error *error)
{
  return arena_alloc(arena, round_up(form->count, VECTOR_BLOCK), sizeof(double), error);
}

static size_t
count_parts(const struct vector_form *form)
{
  return more(1, fewer(form->threads, form->count / LEAST_PER_THREAD));
}

static size_t
part_start(const struct vector_form *form, size_t part, size_t parts)
{
  return divide_up(form->count, VECTOR_BLOCK) * part / parts * VECTOR_BLOCK;
}

void
vectors_combine(const struct vector_form *form, size_t count, const struct by_gas *factors,
                const double *const *terms, double *sum)
{
  struct by_gas by_lane[MOST_TERMS];
  for (size_t i = 0; i < count; i++)
    by_lane[i] = form->width == 1 ? by_gas_fill(factors[i].of[0]) : factors[i];
  const size_t parts = count_parts(form);
#pragma omp parallel for if (parts > 1) num_threads(parts)
  for (size_t part = 0; part < parts; part++)
    kernels[form->simd]->combine(part_start(form, part, parts), part_start(form, part + 1, parts),
                                 count, by_lane, terms, sum);
}

void
vectors_dot(const struct vector_form *form, size_t count, const double *x,
            const double *const *others, struct by_gas *products)
{
  for (size_t i = 0; i < count; i++)
    products[i] = by_gas_fill(0.0);
  const size_t parts = count_parts(form);
#pragma omp parallel for ordered if (parts > 1) num_threads(parts)
  for (size_t part = 0; part < parts; part++) {
    struct by_gas by_lane[MOST_TERMS];
    for (size_t i = 0; i < count; i++)
      by_lane[i] = by_gas_fill(0.0);
    kernels[form->simd]->add_dots(part_start(form, part, parts), part_start(form, part + 1, parts),
                                  count, x, others, by_lane);
#pragma omp ordered
    for (size_t i = 0; i < count; i++)
      for (size_t lane = 0; lane < MOST_LANES; lane++)
        products[i].of[form->width == 1 ? 0 : lane] += by_lane[i].of[lane];
  }
}

void
vectors_scale(const struct vector_form *form, struct by_gas factor, const double *x, double *result)
{
  vectors_combine(form, 1, &factor, &x, result);
}

void
vectors_subtract(const struct vector_form *form, const double *x, const double *y,
                 double *difference)
{
  const struct by_gas signs[2] = {by_gas_fill(1.0), by_gas_fill(-1.0)};
  vectors_combine(form, 2, signs, (const double *const[2]){x, y}, difference);
}

struct by_gas
vectors_norm(const struct vector_form *form, const double *x)
{
  struct by_gas norm;
  vectors_dot(form, 1, x, &x, &norm);
  for (size_t gas = 0; gas < form->width; gas++)
    norm.of[gas] = sqrt(norm.of[gas]);
  return norm;
}
