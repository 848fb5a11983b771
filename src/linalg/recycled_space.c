#include "linalg/recycled_space.h"

#include <math.h>

/* The least share of an image that must be orthogonal to the others. Normalising that part
 * magnifies its error. */
#define MIN_FRESH 1e-3 /* for a fresh image, whose error is rounding */
#define MIN_KEPT 0.1   /* for a kept one, since A may have changed */

bool
recycled_space_create(struct arena *arena, const struct vector_form *form, size_t capacity,
                      struct recycled_space *space, molrad_error *error)
{
  *space = (struct recycled_space){.capacity = capacity};
  for (size_t i = 0; i < capacity; i++)
    if (!(space->images[i] = vectors_alloc(arena, form, error)) ||
        !(space->differences[i] = vectors_alloc(arena, form, error)))
      return false;
  return true;
}

/* sum = Σ factors[i] × basis[i] + factors[count] × last */
static void
combine(const struct vector_form *form, size_t count, const struct per_system *factors,
        double *const *basis, const double *last, double *sum)
{
  const double *terms[MAX_RECYCLED_VECTORS + 1];
  for (size_t i = 0; i < count; i++)
    terms[i] = basis[i];
  terms[count] = last;
  vectors_combine(form, count + 1, factors, terms, sum);
}

/* Orthonormalises the image by Gram-Schmidt, in each system where at least the share `min` of it is
 * new. */
static void
append(struct recycled_space *space, const struct vector_form *form, const double *difference,
       const double *image, double min)
{
  const size_t count = space->count;
  struct per_system factors[MAX_RECYCLED_VECTORS + 1];
  vectors_dot(form, count, image, (const double *const *)space->images, factors);
  const struct per_system norm = vectors_norm(form, image);
  factors[count] = per_system_fill(0.0);
  bool is_new = false;
  for (size_t system = 0; system < form->width; system++) {
    const double whole = norm.of[system] * norm.of[system];
    double left = whole;
    for (size_t i = 0; i < count; i++)
      left -= factors[i].of[system] * factors[i].of[system];
    const double scale = left > min * min * whole ? 1.0 / sqrt(left) : 0.0;
    for (size_t i = 0; i < count; i++)
      factors[i].of[system] *= -scale;
    factors[count].of[system] = scale;
    is_new |= scale > 0.0;
  }
  if (!is_new)
    return;
  combine(form, count, factors, space->images, image, space->images[count]);
  combine(form, count, factors, space->differences, difference, space->differences[count]);
  space->count++;
}

void
recycled_space_add(struct recycled_space *space, const struct vector_form *form, const double *step,
                   const double *image)
{
  if (space->count == space->capacity)
    return;
  double *difference = space->differences[space->count];
  vectors_subtract(form, step, image, difference);
  append(space, form, difference, image, MIN_FRESH);
}

void
recycled_space_merge(struct recycled_space *kept, struct recycled_space *fresh,
                     const struct vector_form *form)
{
  if (!fresh->count)
    return;
  for (size_t i = 0; i < kept->count && fresh->count < fresh->capacity; i++)
    append(fresh, form, kept->differences[i], kept->images[i], MIN_KEPT);
  const struct recycled_space merged = *fresh;
  *fresh = *kept;
  fresh->count = 0;
  *kept = merged;
}

void
recycled_space_invert(const struct recycled_space *space, const struct vector_form *form,
                      const double *image, double *step)
{
  struct per_system factors[MAX_RECYCLED_VECTORS + 1];
  vectors_dot(form, space->count, image, (const double *const *)space->images, factors);
  factors[space->count] = per_system_fill(1.0);
  combine(form, space->count, factors, space->differences, image, step);
}
