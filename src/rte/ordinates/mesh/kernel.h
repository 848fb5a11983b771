/* What the schemes on a mesh share. For files that are compiled once per vector width.
 *
 * A visit solves one cell for some directions of an angle set. With several gases, a vector holds
 * the gases of one direction. With one gas, it holds several directions. Either way such a vector
 * is called a slot, and the same code serves both. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_KERNEL_H
#define MOLRAD_RTE_ORDINATES_MESH_KERNEL_H

#include "rte/ordinates/mesh/mesh_gaps.h"
#include "rte/ordinates/mesh/small_system.h"

/* The vectors that hold one number for each direction of a set. */
enum { SET_VECTORS = SET_CAPACITY / LANES };

/* What is constant in one copy of the kernel. */
struct variant {
  size_t axes, unknowns;
  bool one_gas; /* the lanes hold directions */
};

struct set_sweep;

/* Makes the visits from `first` to `end`. */
typedef void range_kernel(const struct set_sweep *restrict sweep, size_t first, size_t end);

/* The sweep of one angle set. */
struct set_sweep {
  struct sweep_cells cells;
  struct sweep_order order;
  struct direction_set set;
  lanes emission; /* the factor on `sources` */
  const struct transport *transport;
  const struct transport_plan *plan;
  const struct pass *pass;
  struct transport_thread *thread;

  const double *pack;
  const double *sources; /* of each cell, with their slopes; NULL if there are none */
  size_t source_stride;
  const float *jump_shares; /* NULL if all are 1 */
  lanes *intensities;       /* by place, slot and unknown */
  double *edges;            /* about an axis: those at the angular edges, by cell */
  size_t harmonic_count;    /* 0 without scattering */
  lanes harmonics[MAX_HARMONICS][SET_VECTORS];
  size_t tally_stride; /* 0 unless the pass tallies */
  bool prefetches;
  bool stores_all; /* the pass has arrays of all intensities */
  bool is_trial;   /* it iterates on cycles, and leaves no results */
  range_kernel *kernel;
  const void *context; /* for a kernel other than the scheme's */
};

KERNEL size_t
slot_count(struct variant variant)
{
  return variant.one_gas ? SET_VECTORS : SET_CAPACITY;
}

/* A bit for each of a set's vectors that holds any of these directions. */
KERNEL unsigned
vectors_of(unsigned mask)
{
  return LANES == 8 ? 1U : LANES == 4 ? ((mask & 15U) != 0) + 2U * (mask > 15U) : mask;
}

/* The same for slots. The mask is not empty. */
KERNEL unsigned
slots_of(unsigned mask, struct variant variant)
{
  return variant.one_gas ? vectors_of(mask) : mask;
}

/* In each lane of one of a set's vectors, `then` if the mask has its direction. */
KERNEL lanes
select_directions(unsigned mask, size_t vector, lanes then, lanes otherwise)
{
  return lanes_if_bit(mask >> (vector * LANES), then, otherwise);
}

/* A slot's part of an array over the set's directions. */
KERNEL lanes
of_directions(const void *values, size_t slot, struct variant variant)
{
  return variant.one_gas ? ((const lanes *)values)[slot]
                         : lanes_fill(((const double *)values)[slot]);
}

/* From an array with a value for each gas at each index. */
KERNEL lanes
of_gases(const double *values, size_t index, struct variant variant)
{
  return variant.one_gas ? lanes_fill(values[index]) : ((const lanes *)values)[index];
}

/* Adds the directions of a slot to such an array. */
KERNEL void
add_to_gases(double *values, size_t index, lanes slot, struct variant variant)
{
  if (variant.one_gas)
    values[index] += lanes_sum(slot);
  else
    ((lanes *)values)[index] += slot;
}

/* These two exchange one direction of a slot with such an array. */
KERNEL void
read_direction(const double *values, size_t index, size_t member, lanes *slot,
               struct variant variant)
{
  const lanes value = of_gases(values, index, variant);
  *slot = variant.one_gas ? lanes_if_bit(1U << (member % LANES), value, *slot) : value;
}

KERNEL void
write_direction(double *values, size_t index, size_t member, const lanes *slot,
                struct variant variant)
{
  if (variant.one_gas)
    values[index] = ((const double *)slot)[member % LANES];
  else
    ((lanes *)values)[index] = *slot;
}

/* The directions of the mask that are in a slot. */
KERNEL unsigned
members_of(unsigned mask, size_t slot, struct variant variant)
{
  return variant.one_gas ? mask & (((1U << LANES) - 1) << (slot * LANES)) : 1U << slot;
}

KERNEL lanes
from_pack(const struct set_sweep *sweep, size_t cell, size_t which, struct variant variant)
{
  return of_gases(sweep->pack, cell * (PACK_SOURCE + variant.unknowns) + which, variant);
}

KERNEL lanes *
intensities_of(const struct set_sweep *sweep, size_t cell, struct variant variant)
{
  const size_t place = LANES == 1 || variant.one_gas ? cell : sweep->order.places[cell];
  return sweep->intensities + place * slot_count(variant) * variant.unknowns;
}

/* The directions in which a cell takes the intensity from beyond this side of a face. */
KERNEL unsigned
inflows_of(const struct set_sweep *sweep, size_t side)
{
  return sweep->order.inflows[side ^ (size_t)sweep->set.mirrors_last];
}

/* -Ω·v for one vector of the set's directions, where v points out of a face's first cell. It is 0
 * for the directions that are not in the mask. */
KERNEL lanes
inward_part(const struct set_sweep *sweep, size_t side, unsigned mask, size_t vector,
            const double *v, size_t axes)
{
  static const double signs[2] = {-1.0, 1.0};
  lanes sum = ((const lanes *)sweep->set.cosines[0])[vector] * v[0];
  UNROLLED
  for (size_t k = 1; k < axes; k++)
    sum += ((const lanes *)sweep->set.cosines[k])[vector] * v[k];
  return select_directions(mask, vector, signs[side % 2] * sum, lanes_fill(0.0));
}

KERNEL lanes
inward_flow(const struct set_sweep *sweep, size_t side, unsigned mask, size_t vector, size_t axes)
{
  return inward_part(sweep, side, mask, vector, sweep->cells.areas[side / 2], axes);
}

/* W/(m³ sr): the anisotropic part of what a cell scatters into a slot. */
KERNEL lanes
scattered_into(const struct set_sweep *sweep, size_t cell, size_t slot, struct variant variant)
{
  lanes sum = lanes_fill(0.0);
  for (size_t i = 1; i < sweep->harmonic_count; i++)
    sum +=
        of_directions(sweep->harmonics[i], slot, variant) *
        of_gases(sweep->sources, cell * sweep->source_stride + variant.unknowns - 1 + i, variant);
  return sum;
}

/* In a pass along a gap, adds its source to a slot's balances, in W/sr and its moments. */
KERNEL void
add_gap_source(const struct set_sweep *sweep, size_t cell, unsigned mask, size_t slot,
               lanes *balances, struct variant variant)
{
  const struct mesh_gap *gap = sweep->pass->gap->mesh;
  FOR_EACH_BIT (member, members_of(mask, slot, variant))
    for (size_t side = 0; side < 2; side++) {
      const size_t column = gap->families[sweep->set.directions[member]] * gap->column_count +
                            gap->columns[cell][side];
      UNROLLED
      for (size_t k = 0; k < variant.unknowns; k++) {
        lanes value = lanes_fill(0.0);
        read_direction(sweep->transport->gap_sources, column * variant.unknowns + k, member, &value,
                       variant);
        balances[k] += sweep->cells.measures[cell].volume * value;
      }
    }
}

/* About an axis, a slot is one direction. */
KERNEL const struct direction *
direction_of(const struct set_sweep *sweep, size_t slot)
{
  return &sweep->plan->mesh->directions.list[sweep->set.directions[slot]];
}

/* Exchanges a slot of one of a cell's unknowns with the arrays of all intensities, where it is
 * unknown `index` of the first direction. `steady` is the solution of the cell's equations, towards
 * which the intensity relaxes in pseudo-time. Returns the intensity that the cell then has. */
KERNEL lanes
exchange_with_pass(const struct set_sweep *sweep, size_t index, double scale, unsigned members,
                   lanes steady, struct variant variant)
{
  const struct pass *pass = sweep->pass;
  const double rate = sweep->plan->mesh->rate;
  const size_t stride = sweep->cells.count * variant.unknowns;
  lanes given = lanes_fill(0.0);
  FOR_EACH_BIT (member, pass->in ? members : 0)
    read_direction(pass->in, sweep->set.directions[member] * stride + index, member, &given,
                   variant);
  if (pass->kind == PASS_REFLECT)
    return given * (1.0 / scale);
  const lanes out = pass->kind == PASS_APPLY ? rate * (scale * steady - given)
                                             : (rate * scale * steady + pass->gain * given) *
                                                   (1.0 / (rate + pass->shift));
  FOR_EACH_BIT (member, pass->out && !sweep->is_trial ? members : 0)
    write_direction(pass->out, sweep->set.directions[member] * stride + index, member, &out,
                    variant);
  return (pass->kind == PASS_APPLY ? given : out) * (1.0 / scale);
}

/* Keeps a slot's solution, which it may change, for the cells downwind. */
KERNEL void
keep_slot(const struct set_sweep *sweep, size_t cell, unsigned mask, size_t slot, lanes *values,
          lanes *kept, struct variant variant)
{
  if (sweep->stores_all) {
    UNROLLED
    for (size_t k = 0; k < variant.unknowns; k++)
      values[k] = exchange_with_pass(sweep, cell * variant.unknowns + k,
                                     k ? slope_length(&sweep->cells, cell) : 1.0,
                                     members_of(mask, slot, variant), values[k], variant);
  }
  kept += slot * variant.unknowns;
  UNROLLED
  for (size_t k = 0; k < variant.unknowns; k++)
    kept[k] = variant.one_gas ? select_directions(mask, slot, values[k], kept[k]) : values[k];
}

#endif
