/* Solves the equations of one linear cell and direction, (s + Nx + Ny + Nz) I = b, where each N is
 * a 2×2 matrix without trace that acts on the modes of one axis.
 *
 * The N commute and each squares to a number, -δ. So they are removed one by one, as an imaginary
 * unit is from a denominator: by multiplying with the conjugate. That takes one division, and far
 * fewer operations than eliminating among eight unknowns. */
#ifndef MOLRAD_RTE_ORDINATES_GRID_LINEAR_CELL_H
#define MOLRAD_RTE_ORDINATES_GRID_LINEAR_CELL_H

#include "problem/space.h"
#include "rte/ordinates/grid/modes.h"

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

struct cell_operator {
  lanes s;
  struct traceless n[MAX_AXES];
};

/* The inverse of (s + Ny + Nz)² + δx, over the modes of y and z. */
struct cell_inverse {
  lanes at[MAX_FACE_CORNERS][MAX_FACE_CORNERS];
};

/* result = (s ± Nx + Ny + Nz) values */
KERNEL void
cell_multiply(const struct cell_operator *cell, bool conjugate_x, const lanes *values,
              lanes *result, size_t axes)
{
  const struct traceless *n = cell->n;
  UNROLLED
  for (size_t mode = 0; mode < two_to(axes); mode++) {
    lanes diagonal = cell->s;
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

/* Of p + q Ny. */
KERNEL void
invert_in_plane(lanes p, lanes q, const struct traceless *n, struct cell_inverse *inverse)
{
  const lanes scale = 1.0 / (p * p + q * q * traceless_determinant(&n[1]));
  const struct matrix matrix = matrix_of(p * scale, -q * scale, &n[1]);
  UNROLLED
  for (size_t i = 0; i < 4; i++)
    inverse->at[i / 2][i % 2] = matrix.at[i / 2][i % 2];
}

/* Of P + Q Ny, where P = p + q Nz and Q = q + 2 Nz. */
KERNEL void
invert_in_box(lanes p, lanes q, const struct traceless *n, struct cell_inverse *inverse)
{
  const lanes dy = traceless_determinant(&n[1]);
  const lanes dz = traceless_determinant(&n[2]);
  /* P² + δy Q² = a + b Nz, whose inverse is u - v Nz. The result is then e + f Ny. */
  const lanes a = p * p + q * q * (dy - dz) - 4.0 * dy * dz;
  const lanes b = (q + q) * (p + dy + dy);
  const lanes scale = 1.0 / (a * a + b * b * dz);
  const lanes u = a * scale;
  const lanes v = b * scale;
  const struct matrix e = matrix_of(p * u + q * v * dz, q * u - p * v, &n[2]);
  const struct matrix f = matrix_of(-q * u - (v + v) * dz, q * v - u - u, &n[2]);
  UNROLLED
  for (size_t z = 0; z < 4; z++) {
    const struct matrix block = matrix_of(e.at[z / 2][z % 2], f.at[z / 2][z % 2], &n[1]);
    UNROLLED
    for (size_t y = 0; y < 4; y++)
      inverse->at[z / 2 * 2 + y / 2][z % 2 * 2 + y % 2] = block.at[y / 2][y % 2];
  }
}

KERNEL void
cell_invert(const struct cell_operator *cell, struct cell_inverse *inverse, size_t axes)
{
  lanes p = cell->s * cell->s + traceless_determinant(&cell->n[0]);
  UNROLLED
  for (size_t axis = 1; axis < axes; axis++)
    p -= traceless_determinant(&cell->n[axis]);
  if (axes == 3)
    invert_in_box(p, cell->s + cell->s, cell->n, inverse);
  else if (axes == 2)
    invert_in_plane(p, cell->s + cell->s, cell->n, inverse);
  else
    inverse->at[0][0] = 1.0 / p;
}

KERNEL void
cell_solve(const struct cell_operator *cell, const struct cell_inverse *inverse, const lanes *rhs,
           lanes *result, size_t axes)
{
  lanes values[MAX_CORNERS];
  cell_multiply(cell, true, rhs, values, axes);
  UNROLLED
  for (size_t mode = 0; mode < two_to(axes); mode++) {
    result[mode] = inverse->at[mode / 2][0] * values[mode % 2];
    UNROLLED
    for (size_t other = 1; other < two_to(axes) / 2; other++)
      result[mode] += inverse->at[mode / 2][other] * values[2 * other + mode % 2];
  }
}

#endif
