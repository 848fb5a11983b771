/* Linear systems of up to four unknowns, one in each lane. For files that are compiled once per
 * vector width. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_SMALL_SYSTEM_H
#define MOLRAD_RTE_ORDINATES_MESH_SMALL_SYSTEM_H

#include "base/lanes.h"

enum { MAX_UNKNOWNS = 4 };

/* Gaussian elimination without pivoting, which suits a matrix whose symmetric part is positive
 * definite. The right-hand side becomes the solution. */
KERNEL void
solve_small_system(lanes matrix[MAX_UNKNOWNS][MAX_UNKNOWNS], lanes *values, size_t count)
{
  UNROLLED
  for (size_t pivot = 0; pivot < count; pivot++) {
    matrix[pivot][pivot] = 1.0 / matrix[pivot][pivot];
    UNROLLED
    for (size_t i = pivot + 1; i < count; i++) {
      const lanes factor = matrix[i][pivot] * matrix[pivot][pivot];
      UNROLLED
      for (size_t j = pivot + 1; j < count; j++)
        matrix[i][j] -= factor * matrix[pivot][j];
      values[i] -= factor * values[pivot];
    }
  }
  UNROLLED
  for (size_t done = 0; done < count; done++) {
    const size_t i = count - 1 - done;
    UNROLLED
    for (size_t j = 0; j < done; j++)
      values[i] -= matrix[i][count - 1 - j] * values[count - 1 - j];
    values[i] *= matrix[i][i];
  }
}

#endif
