#include "linalg/recycled_space.h"

#include <math.h>

/* Of an image, that must be new. Scaling that part up also magnifies its error. */
#define MIN_FRESH 1e-3 /* which is rounding */
#define MIN_KEPT 0.1   /* or the change in the operator since */

bool
secants_create(struct arena *arena, const struct vector_form *form, size_t room,
               struct secants *secants, molrad_error *error)
{
  *secants = (struct secants){.room = room};
  for (size_t i = 0; i < room; i++)
    if (!(secants->images[i] = vectors_alloc(arena, form, error)) ||
        !(secants->surpluses[i] = vectors_alloc(arena, form, error)))
      return false;
  return true;
}

/* sum = Σ factors[i] × basis[i] + factors[count] × last */
static void
combine(const struct vector_form *form, size_t count, const struct by_gas *factors,
        double *const *basis, const double *last, double *sum)
{
  const double *terms[MAX_SECANTS + 1];
  for (size_t i = 0; i < count; i++)
    terms[i] = basis[i];
  terms[count] = last;
  vectors_combine(form, count + 1, factors, terms, sum);
}

/* By Gram-Schmidt, in each gas where at least `min` of the image is new. */
static void
append(struct secants *secants, const struct vector_form *form, const double *surplus,
       const double *image, double min)
{
  const size_t count = secants->count;
  struct by_gas factors[MAX_SECANTS + 1];
  vectors_dot(form, count, image, (const double *const *)secants->images, factors);
  const struct by_gas norm = vectors_norm(form, image);
  factors[count] = by_gas_fill(0.0);
  bool is_new = false;
  for (size_t gas = 0; gas < form->width; gas++) {
    const double whole = norm.of[gas] * norm.of[gas];
    double left = whole;
    for (size_t i = 0; i < count; i++)
      left -= factors[i].of[gas] * factors[i].of[gas];
    const double scale = left > min * min * whole ? 1.0 / sqrt(left) : 0.0;
    for (size_t i = 0; i < count; i++)
      factors[i].of[gas] *= -scale;
    factors[count].of[gas] = scale;
    is_new |= scale > 0.0;
  }
  if (!is_new)
    return;
  combine(form, count, factors, secants->images, image, secants->images[count]);
  combine(form, count, factors, secants->surpluses, surplus, secants->surpluses[count]);
  secants->count++;
}

void
secants_add(struct secants *secants, const struct vector_form *form, const double *step,
            const double *image)
{
  if (secants->count == secants->room)
    return;
  double *surplus = secants->surpluses[secants->count];
  vectors_subtract(form, step, image, surplus);
  append(secants, form, surplus, image, MIN_FRESH);
}

void
secants_merge(struct secants *kept, struct secants *fresh, const struct vector_form *form)
{
  if (!fresh->count)
    return;
  for (size_t i = 0; i < kept->count && fresh->count < fresh->room; i++)
    append(fresh, form, kept->surpluses[i], kept->images[i], MIN_KEPT);
  const struct secants merged = *fresh;
  *fresh = *kept;
  fresh->count = 0;
  *kept = merged;
}

void
secants_invert(const struct secants *secants, const struct vector_form *form, const double *image,
               double *step)
{
  struct by_gas factors[MAX_SECANTS + 1];
  vectors_dot(form, secants->count, image, (const double *const *)secants->images, factors);
  factors[secants->count] = by_gas_fill(1.0);
  combine(form, secants->count, factors, secants->surpluses, image, step);
}
