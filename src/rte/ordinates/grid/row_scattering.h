/* Scattering in the kernels of a grid. For files that are compiled once per vector width. */
#ifndef MOLRAD_RTE_ORDINATES_GRID_ROW_SCATTERING_H
#define MOLRAD_RTE_ORDINATES_GRID_ROW_SCATTERING_H

#include "rte/ordinates/grid/modes.h"
#include "rte/ordinates/grid/row.h"

/* What a cell scatters into every direction. */
struct cell_scattering {
  lanes extinction, modes[MAX_CORNERS], harmonics[MAX_HARMONICS];
};

/* `axes` are those along which the cell's intensity is linear. */
KERNEL void
load_scattering(const struct row *row, size_t cell, struct cell_scattering *scattering, size_t axes)
{
  const struct scattering_plan *plan = row->scattering;
  const size_t first = cell * plan->moment_count;
  scattering->extinction =
      load_gases(row->scattering_moments, cell * (plan->degree + 1), row->one_gas);
  UNROLLED
  for (size_t corner = 0; corner < two_to(axes); corner++)
    scattering->modes[corner] =
        load_gases(row->scattered, first + (corner ^ row->down) % two_to(axes), row->one_gas);
  corners_to_modes(scattering->modes, axes);
  for (size_t i = 1; i < plan->harmonics.count; i++)
    scattering->harmonics[i] =
        row->harmonic_signs[i] *
        load_gases(row->scattered, first + two_to(axes) - 1 + i, row->one_gas);
}

/* What the higher harmonics add to the mean of a slot's source. */
KERNEL lanes
scattered_into(const struct row *row, const struct cell_scattering *scattering, size_t slot)
{
  const size_t count = row->scattering->harmonics.count;
  lanes sum = lanes_fill(0.0);
  for (size_t i = 1; i < count; i++)
    sum += row->harmonics[slot * count + i] * scattering->harmonics[i];
  return sum;
}

KERNEL void
add_moment(const struct row *row, size_t index, lanes sum)
{
  sum *= 0.25 * M_1_PI;
  if (row->one_gas)
    row->moments[index] += lanes_sum(sum);
  else
    ((lanes *)row->moments)[index] += sum;
}

/* From the modes of every slot in a cell. */
KERNEL void
gather_moments(const struct row *row, size_t cell, const lanes *modes, size_t axes)
{
  const size_t count = row->scattering->harmonics.count;
  const size_t first = cell * row->scattering->moment_count;
  lanes means[MAX_CORNERS] = {0};
  for (size_t slot = 0; slot < row->slot_count; slot++) {
    UNROLLED
    for (size_t mode = 0; mode < two_to(axes); mode++)
      means[mode] += row->slots[slot].weight * modes[slot * two_to(axes) + mode];
  }
  modes_to_corners(means, axes);
  UNROLLED
  for (size_t corner = 0; corner < two_to(axes); corner++)
    add_moment(row, first + (corner ^ row->down) % two_to(axes), means[corner]);
  for (size_t i = 1; i < count; i++) {
    lanes sum = lanes_fill(0.0);
    for (size_t slot = 0; slot < row->slot_count; slot++)
      sum +=
          row->slots[slot].weight * row->harmonics[slot * count + i] * modes[slot * two_to(axes)];
    add_moment(row, first + two_to(axes) - 1 + i, row->harmonic_signs[i] * sum);
  }
}

#endif
