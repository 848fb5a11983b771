#include "rte/quadrature/harmonics.h"

#define DEPENDENT 1e-4 /* of a term's norm: what is left of one that the earlier ones span */

double
harmonic_at(const struct harmonics *harmonics, size_t index, const double *cosine)
{
  double sum = 0.0;
  for (size_t i = 0; i <= index; i++) {
    double term = harmonics->coefficients[index][i];
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      for (size_t power = harmonics->powers[i][axis]; power--;)
        term *= cosine[axis];
    sum += term;
  }
  return sum;
}

/* The mean over the sphere, for two of the same parity. */
static double
mean_product(const struct quadrature *quadrature, const struct harmonics *harmonics, size_t a,
             size_t b)
{
  double sum = 0.0;
  double weight = 0.0;
  for (const struct ordinate *o = quadrature->ordinates;
       o < quadrature->ordinates + quadrature->count; o++) {
    sum += o->weight * harmonic_at(harmonics, a, o->cosine) * harmonic_at(harmonics, b, o->cosine);
    weight += o->weight;
  }
  return sum / weight;
}

/* By Gram-Schmidt. */
static void
add_term(const struct quadrature *quadrature, const size_t *powers, struct harmonics *harmonics)
{
  const size_t next = harmonics->count;
  double *coefficients = harmonics->coefficients[next];
  harmonics->degree[next] = harmonics->parity[next] = 0;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    harmonics->degree[next] += harmonics->powers[next][axis] = powers[axis];
    harmonics->parity[next] |= powers[axis] % 2 << axis;
  }
  for (size_t i = 0; i <= next; i++)
    coefficients[i] = i == next;
  const double whole = sqrt(mean_product(quadrature, harmonics, next, next));
  for (size_t earlier = 0; earlier < next; earlier++) {
    if (harmonics->parity[earlier] != harmonics->parity[next])
      continue;
    const double overlap = mean_product(quadrature, harmonics, next, earlier);
    for (size_t i = 0; i <= earlier; i++)
      coefficients[i] -= overlap * harmonics->coefficients[earlier][i];
  }
  const double left = sqrt(mean_product(quadrature, harmonics, next, next));
  if (!(left > DEPENDENT * whole))
    return;
  for (size_t i = 0; i <= next; i++)
    coefficients[i] /= left;
  harmonics->count++;
}

/* On the sphere z² is 1 - x² - y², so no term needs it. */
void
harmonics_create(const struct quadrature *quadrature, size_t axes, size_t degree,
                 struct harmonics *harmonics)
{
  *harmonics = (struct harmonics){0};
  for (size_t total = 0; total <= degree; total++)
    for (size_t z = 0; z <= size_min(total, axes == 3); z++)
      for (size_t y = 0; y <= (axes > 1 ? total - z : 0); y++)
        add_term(quadrature, (const size_t[]){total - y - z, y, z}, harmonics);
}
