/* Solves the equations of one linear cell and direction, (s + Nx + Ny + Nz) I = b, where each N is
 * a 2×2 matrix without trace that acts on the modes of one axis.
 *
 * The N commute and each squares to a number, -δ. So they are removed one by one, as an imaginary
 * unit is from a denominator: by multiplying with the conjugate. That takes one division, and far
 * fewer operations than eliminating among eight unknowns. */
#ifndef MOLRAD_TRANSPORT_LINEAR_CELL_H
#define MOLRAD_TRANSPORT_LINEAR_CELL_H

#include "domain/space.h"
#include "transport/modes.h"

/* Rows (diagonal, upper) and (lower, -diagonal). */
struct traceless {
  lanes diagonal, upper, lower;
};

struct matrix {
  lanes at[2][2];
};

KERNEL lanes
traceless_determinant(const struct traceless *n)
{
  return -n->diagonal * n->diagonal - n->upper * n->lower;
}

/* a + b N */
KERNEL struct matrix
matrix_of(lanes a, lanes b, const struct traceless *n)
{
  return (struct matrix){
      {{a + b * n->diagonal, b * n->upper}, {b * n->lower, a - b * n->diagonal}}};
}

/* result = (s + sign Nx + Ny + Nz) values */
KERNEL void
cell_multiply(lanes s, const struct traceless *n, bool conjugate_x, const lanes *values,
              lanes *result, size_t axes)
{
  UNROLLED
  for (size_t mode = 0; mode < two_to(axes); mode++) {
    lanes diagonal = s;
    UNROLLED
    for (size_t axis = axes; axis--;) {
      const bool negated = bit_of(mode, axis) != (conjugate_x && axis == 0);
      diagonal = negated ? diagonal - n[axis].diagonal : diagonal + n[axis].diagonal;
    }
    lanes sum = diagonal * values[mode];
    UNROLLED
    for (size_t axis = 0; axis < axes; axis++) {
      const lanes term =
          (bit_of(mode, axis) ? n[axis].lower : n[axis].upper) * values[mode ^ two_to(axis)];
      sum = conjugate_x && axis == 0 ? sum - term : sum + term;
    }
    result[mode] = sum;
  }
}

/* Divides by p + 2s Ny. */
KERNEL void
divide_in_plane(lanes s, lanes p, const struct traceless *n, const lanes *values, lanes *result)
{
  const lanes q = s + s;
  const lanes scale = 1.0 / (p * p + q * q * traceless_determinant(&n[1]));
  const struct matrix inverse = matrix_of(p * scale, -q * scale, &n[1]);
  UNROLLED
  for (size_t mode = 0; mode < 4; mode++)
    result[mode] = inverse.at[mode / 2][0] * values[mode % 2] +
                   inverse.at[mode / 2][1] * values[mode % 2 + 2];
}

/* Divides by P + Q Ny, where P = p + 2s Nz and Q = 2s + 2 Nz. */
KERNEL void
divide_in_box(lanes s, lanes p, const struct traceless *n, const lanes *values, lanes *result)
{
  const lanes dy = traceless_determinant(&n[1]);
  const lanes dz = traceless_determinant(&n[2]);
  const lanes q = s + s;
  /* P² + δy Q² = a + b Nz, whose inverse is u - v Nz. */
  const lanes a = p * p + q * q * (dy - dz) - 4.0 * dy * dz;
  const lanes b = (q + q) * (p + dy + dy);
  const lanes scale = 1.0 / (a * a + b * b * dz);
  const lanes u = a * scale;
  const lanes v = b * scale;
  const struct matrix e = matrix_of(p * u + q * v * dz, q * u - p * v, &n[2]);
  const struct matrix f = matrix_of(q * u + (v + v) * dz, u + u - q * v, &n[2]);
  UNROLLED
  for (size_t row = 0; row < 4; row++) { /* of e - f Ny, over the modes of y and z */
    const size_t y = row % 2;
    const size_t z = row / 2;
    lanes same[2];
    lanes other[2];
    UNROLLED
    for (size_t k = 0; k < 2; k++) {
      same[k] = y ? e.at[z][k] + f.at[z][k] * n[1].diagonal : e.at[z][k] - f.at[z][k] * n[1].diagonal;
      other[k] = f.at[z][k] * (y ? n[1].lower : n[1].upper);
    }
    UNROLLED
    for (size_t x = 0; x < 2; x++)
      result[x + 2 * row] = same[0] * values[x + 2 * y] + same[1] * values[x + 2 * y + 4] -
                            other[0] * values[x + 2 - 2 * y] - other[1] * values[x + 6 - 2 * y];
  }
}

KERNEL void
cell_solve(lanes s, const struct traceless *n, const lanes *known, lanes *result, size_t axes)
{
  lanes values[MOST_CORNERS];
  cell_multiply(s, n, true, known, values, axes);
  lanes p = s * s + traceless_determinant(&n[0]);
  UNROLLED
  for (size_t axis = 1; axis < axes; axis++)
    p -= traceless_determinant(&n[axis]);
  if (axes == 3) {
    divide_in_box(s, p, n, values, result);
  } else if (axes == 2) {
    divide_in_plane(s, p, n, values, result);
  } else {
    const lanes scale = 1.0 / p;
    result[0] = values[0] * scale;
    result[1] = values[1] * scale;
  }
}

#endif
