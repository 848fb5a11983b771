/* The arguments of a scheme's kernel on a grid, and what those kernels share. For files that are
 * compiled once per vector width. */
#ifndef MOLRAD_RTE_ORDINATES_GRID_ROW_H
#define MOLRAD_RTE_ORDINATES_GRID_ROW_H

#include "base/lanes.h"
#include "rte/ordinates/transport.h"

struct slot {
  lanes cosine[MAX_AXES], weight, flux_weight[MAX_AXES], redistribution, diamond_weight;
};

/* The tallies of a cell or a mode, summed over the lanes: the first four, and the flux along z. */
struct tally {
  quad first;
  double last;
};

enum grid_kind { GEOMETRY_SLAB, GEOMETRY_PLANE, GEOMETRY_CYLINDER, GEOMETRY_BOX };

/* A row of cells along axis 0, in the order of flow. Arrays of vectors run over the cells, then the
 * slots, then a slot's values. */
struct row {
  enum grid_kind geometry;
  enum pass_kind kind;
  const struct slot *slots;
  const struct slot_link *links;
  size_t slot_count, chain_count;
  lanes weight; /* of all slots */
  bool inward;  /* in a cylinder: each chain begins with a starting direction */

  size_t count;
  const struct spacing *spacing[MAX_AXES]; /* of the first cell */
  size_t cell, corner;                     /* its index, and that of its upstream vertex */
  ptrdiff_t step[MAX_AXES];                /* from a vertex to the next one downstream */

  lanes *faces[MAX_AXES]; /* in: what enters; out: what leaves. Along axis 0, of one cell. */
  lanes *edges;           /* in a cylinder; always in order of rising radius */

  const lanes *in;
  lanes *out;
  lanes *kept; /* work space for one cell's intensities */
  double *tallies;
  struct tally signs; /* of the flow along each axis */

  bool one_gas;
  const double *absorption, *source;
  const double *cell_source, *reabsorbed; /* NULL without cell data; see cell_data.h */
  lanes emission;
  double shift, gain;

  const struct scattering_plan *scattering; /* NULL without */
  const double *scattering_moments, *scattered;
  double *moments; /* NULL if not wanted */
  const lanes *harmonics;
  double harmonic_signs[MAX_HARMONICS];
  size_t down; /* bit a is set if the flow goes down along axis a */
};

KERNEL size_t
geometry_axes(enum grid_kind geometry)
{
  return geometry == GEOMETRY_SLAB ? 1 : geometry == GEOMETRY_BOX ? 3 : 2;
}

KERNEL lanes
load_gases(const double *values, size_t index, bool one_gas)
{
  return one_gas ? lanes_fill(values[index]) : lanes_load(values + index * LANES);
}

KERNEL size_t
moved(size_t index, ptrdiff_t step)
{
  return index + (size_t)step;
}

/* A cylinder's cell has `count` values for each chain: the intensity at the edge between the latest
 * direction and the next. */
KERNEL lanes *
row_edges(const struct row *row, size_t cell, size_t count)
{
  return row->edges + (row->inward ? row->count - 1 - cell : cell) * row->chain_count * count;
}

/* Sums over a cell's slots: of w I, and of w μ I along each axis. */
struct moments {
  lanes incident, flux[MAX_AXES];
};

KERNEL void
moments_add(struct moments *moments, const struct slot *slot, lanes intensity, size_t axes)
{
  moments->incident += slot->weight * intensity;
  UNROLLED
  for (size_t axis = 0; axis < axes; axis++)
    moments->flux[axis] += slot->flux_weight[axis] * intensity;
}

KERNEL void
tally_of(const struct row *row, const struct moments *moments, lanes absorption, lanes source,
         struct tally *tally, size_t axes)
{
  const lanes sums[4] = {absorption * (row->weight * source - moments->incident), moments->incident,
                         moments->flux[0], moments->flux[1]};
  lanes_sum_each(sums, &tally->first);
  tally->last = axes == 3 ? lanes_sum(moments->flux[2]) : 0.0;
}

KERNEL void
tally_add(const struct row *row, const struct tally *tally, double volume, size_t index,
          size_t axes)
{
  double *tallies = row->tallies + index * TALLY_COUNT;
  quad sums;
  memcpy(&sums, tallies, sizeof sums);
  sums += tally->first * (volume * row->signs.first);
  memcpy(tallies, &sums, sizeof sums);
  if (axes == 3)
    tallies[TALLY_FLUX + 2] += tally->last * (volume * row->signs.last);
}

/* Calls `kernel` with the row's geometry and kind as constants, so that each variant is compiled
 * on its own. With scattering, one variant serves every kind. */
typedef void kernel_variant(const struct row *row, enum grid_kind geometry, enum pass_kind kind,
                            bool scatters);

KERNEL void
specialise_kind(const struct row *row, kernel_variant *kernel, enum grid_kind geometry)
{
  if (row->scattering)
    kernel(row, geometry, row->kind, true);
  else if (row->kind == PASS_SWEEP)
    kernel(row, geometry, PASS_SWEEP, false);
  else if (row->kind == PASS_TALLY)
    kernel(row, geometry, PASS_TALLY, false);
  else if (row->kind == PASS_SOLVE)
    kernel(row, geometry, PASS_SOLVE, false);
  else
    kernel(row, geometry, PASS_APPLY, false);
}

KERNEL void
specialise(const struct row *row, kernel_variant *kernel)
{
  if (row->geometry == GEOMETRY_SLAB)
    specialise_kind(row, kernel, GEOMETRY_SLAB);
  else if (row->geometry == GEOMETRY_PLANE)
    specialise_kind(row, kernel, GEOMETRY_PLANE);
  else if (row->geometry == GEOMETRY_CYLINDER)
    specialise_kind(row, kernel, GEOMETRY_CYLINDER);
  else
    specialise_kind(row, kernel, GEOMETRY_BOX);
}

#endif
