/* Turns a pack's absorption and blackbody intensity, at the vertices or in the cells, into what the
 * sweeps on a mesh read. Here a lane is always a gas. */
#include <stdatomic.h>

#include "rte/ordinates/mesh/ghost_cells.h"
#include "rte/ordinates/mesh/source_fits.h"
#include "rte/ordinates/mesh/source_jumps.h"

struct packing {
  struct transport *transport;
  const struct sweep_cells *cells;
  atomic_bool reduces_jumps;
};

/* In thin gas, a vertex loses its own emission rather than that of the fit. These parts of div q
 * sum to 0 in each cell. */
KERNEL void
tally_misfit(const struct gas_vector *gases, size_t cell, lanes absorption, const lanes *values,
             double *at_vertices, size_t axes)
{
  const struct sweep_cells *cells = gases->cells;
  const lanes weight = misfit_weight(cells, cell, absorption) * absorption;
  for (size_t i = cells->first_corner[cell]; i < cells->first_corner[cell + 1]; i++)
    at_vertices[cells->corners[i]] +=
        cells->shares[i] *
        lanes_sum(weight * misfit_at(gases, cell, i, values + PACK_SOURCE, axes));
}

KERNEL void
store_cell(const struct gas_vector *gases, size_t cell, lanes *values, size_t axes)
{
  const struct transport *transport = gases->transport;
  const size_t count = PACK_SOURCE + 1 + axes;
  if (axes < 3 || !transport->plan->is_single) {
    memcpy((lanes *)transport->pack + cell * count, values, count * sizeof *values);
    return;
  }
  const double unit = transport->plan->mesh->single->unit;
  values[PACK_SOURCE] -= lanes_load(transport->min_blackbody.of + gases->first);
  UNROLLED
  for (size_t i = 0; i < count; i++)
    lanes_store_floats((float *)transport->pack + (cell * count + i) * gases->width + gases->first,
                       (i == PACK_SOURCE ? 1.0 : unit) * values[i]);
}

/* 1/m */
KERNEL lanes
packed_extinction(const struct gas_vector *gases, size_t cell)
{
  const struct transport *transport = gases->transport;
  const size_t index =
      (cell * pack_stride(gases->cells) + PACK_EXTINCTION) * gases->width + gases->first;
  return transport->plan->is_single
             ? transport->plan->mesh->rate * lanes_load_floats((float *)transport->pack + index)
             : lanes_load(transport->pack + index);
}

KERNEL void
pack_cell(const struct gas_vector *gases, size_t cell, double *at_vertices, size_t axes)
{
  const struct transport *transport = gases->transport;
  const struct transport_plan *plan = transport->plan;
  const struct sweep_cells *cells = &plan->mesh->cells;
  lanes values[PACK_SOURCE + MAX_UNKNOWNS] = {0};
  lanes absorption = lanes_fill(0.0);
  lanes source = lanes_fill(0.0);
  if (plan->space->in_cells) {
    absorption = value_at(gases, gases->transport->absorption, cells->mesh_cells[cell]);
    source = value_at(gases, gases->transport->source, cells->mesh_cells[cell]);
  } else {
    if (!gases->first) {
      prefetch_next_corners(cells, cell, transport->absorption, gases->width);
      prefetch_next_corners(cells, cell, transport->source, gases->width);
      prefetch_next_corners(cells, cell, *plan->space->geometry->mesh->cells.vertices, MAX_AXES);
      prefetch_next_corners(cells, cell, at_vertices, 1);
    }
    for (size_t i = cells->first_corner[cell]; i < cells->first_corner[cell + 1]; i++) {
      absorption +=
          cells->shares[i] * value_at(gases, gases->transport->absorption, cells->corners[i]);
      source += cells->shares[i] * value_at(gases, gases->transport->source, cells->corners[i]);
    }
  }
  values[PACK_SOURCE] = source;
  values[PACK_EXTINCTION] = absorption;
  if (plan->scattering)
    values[PACK_EXTINCTION] +=
        value_at(gases, transport->scattering_moments, cell * (plan->scattering_degree + 1));
  if (axes)
    values[PACK_SLOPE_EXTINCTION] =
        values[PACK_EXTINCTION] * lumping_of(cells, cell, values[PACK_EXTINCTION]);
  if (axes && plan->space->in_cells) {
    fit_to_neighbours(gases, cell, absorption, values + PACK_SOURCE, axes);
  } else if (axes) {
    fit_to_corners(gases, cell, values + PACK_SOURCE, axes);
    if (cells->first_corner[cell + 1] - cells->first_corner[cell] > axes + 1)
      tally_misfit(gases, cell, absorption, values, at_vertices, axes);
  }
  store_cell(gases, cell, values, axes);
}

static void
pack_cells(void *context, size_t part)
{
  const struct packing *packing = context;
  const struct transport *transport = packing->transport;
  const struct transport_plan *plan = transport->plan;
  const size_t count = packing->cells->own_count;
  double *at_vertices = transport->threads[part].tallies + plan->counts.tallies -
                        (plan->space->in_cells ? 0 : plan->space->point_count);
  const size_t end = count * (part + 1) / plan->threads;
  for (size_t cell = count * part / plan->threads; cell < end; cell++)
    for (struct gas_vector gases = {transport, packing->cells, 0, plan->width};
         gases.first < plan->width; gases.first += LANES)
      if (packing->cells->slope_count == 3)
        pack_cell(&gases, cell, at_vertices, 3);
      else if (packing->cells->slope_count == 2)
        pack_cell(&gases, cell, at_vertices, 2);
      else
        pack_cell(&gases, cell, at_vertices, 0);
}

/* The thinner of the two cells decides, over the distance between their centres along the normal.
 */
static void
pack_faces(void *context, size_t part)
{
  struct packing *packing = context;
  const struct transport_plan *plan = packing->transport->plan;
  const struct sweep_cells *cells = packing->cells;
  float *shares = pack_jump_shares(packing->transport);
  lanes least = lanes_fill(1.0);
  const size_t end = cells->own_count * (part + 1) / plan->threads;
  for (size_t cell = cells->own_count * part / plan->threads; cell < end; cell++)
    for (size_t i = cells->first_face[cell]; i < cells->first_face[cell + 1]; i++) {
      const size_t other = cells->neighbours[i];
      const size_t face = cells->faces[i] / 2;
      if (other < cell || other == cells->count)
        continue;
      double along = 0.0;
      if (!is_continuous(plan, cell) || !is_continuous(plan, other)) {
        const double *area = cells->areas[face];
        double step[MAX_AXES];
        step_across(plan->mesh, cells->faces[i], step);
        along = inner_product(step, area) / sqrt(inner_product(area, area) + 1e-300);
      }
      for (struct gas_vector gases = {packing->transport, cells, 0, plan->width};
           gases.first < plan->width; gases.first += LANES) {
        const lanes share = along == 0.0
                                ? lanes_fill(1.0)
                                : jump_share(along * lanes_min(packed_extinction(&gases, cell),
                                                               packed_extinction(&gases, other)));
        least = lanes_min(least, share);
        lanes_store_floats(shares + face * plan->width + gases.first, share);
      }
    }
  if (lanes_sum(least) < LANES)
    atomic_store(&packing->reduces_jumps, true);
}

static void
commit_pack(struct transport *transport)
{
  const struct transport_plan *plan = transport->plan;
  const struct sweep_cells *cells = &plan->mesh->cells;
  struct packing packing = {.transport = transport, .cells = cells};
  if (plan->space->in_cells && cells->slope_count) {
    ghost_cells_fetch_in_mesh_order(cells, transport->absorption, plan->width * sizeof(double));
    ghost_cells_fetch_in_mesh_order(cells, transport->source, plan->width * sizeof(double));
  }
  in_parallel(plan->threads, pack_cells, &packing);
  ghost_cells_fetch(cells, transport->pack,
                    pack_stride(cells) * plan->width *
                        (plan->is_single ? sizeof(float) : sizeof(double)));
  if (cells->slope_count)
    in_parallel(plan->threads, pack_faces, &packing);
  transport->reduces_jumps =
      ranks_any(space_ranks(plan->space), atomic_load(&packing.reduces_jumps));
}

/* Turns the isotropic part of what is scattered into the whole source, (κ I_b + σ Ī)/β. */
static void
add_emission(const struct transport *transport, const struct pass *pass)
{
  const struct transport_plan *plan = transport->plan;
  const struct sweep_cells *cells = &plan->mesh->cells;
  const lanes factor = pass->emission ? lanes_load(pass->emission) : lanes_fill(0.0);
  for (size_t cell = 0; cell < cells->own_count; cell++) {
    const lanes *values = (const lanes *)transport->pack + cell * pack_stride(cells);
    lanes *source = (lanes *)transport->scattered + cell * plan->scattering->moment_count;
    const lanes emitting =
        factor *
        (values[PACK_EXTINCTION] -
         ((const lanes *)transport->scattering_moments)[cell * (plan->scattering_degree + 1)]);
    const lanes free_path = 1.0 / (values[PACK_EXTINCTION] + 1e-300);
    for (size_t k = 0; k <= cells->slope_count; k++)
      source[k] =
          (emitting * values[PACK_SOURCE + k] + source[k] / (k ? slope_length(cells, cell) : 1.0)) *
          free_path;
  }
}

const struct mesh_packer WIDE(mesh_packer) = {commit_pack, add_emission};
