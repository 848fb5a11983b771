/* Turns a pack's absorption and blackbody intensity, at the vertices or in the cells, into what the
 * sweeps on a mesh read. Here a lane is always a gas. */
#include <stdatomic.h>

#include "base/vector_algebra.h"
#include "rte/ordinates/mesh/ghost_cells.h"
#include "rte/ordinates/mesh/small_system.h"
#include "rte/ordinates/mesh/source_jumps.h"

/* In the fit of a slope to the cells around, these weights draw it to 0: across a wall, and towards
 * a neighbour that absorbs far more or less. They matter only if nothing else decides. */
#define WALL_WEIGHT 0.002
#define UNLIKE_WEIGHT 0.05

struct packing {
  struct transport *transport;
  const struct sweep_cells *cells;
  atomic_bool reduces_jumps;
};

/* One vector of a pack's gases. A pack in single precision may have two. */
struct gas_vector {
  const struct transport *transport;
  const struct sweep_cells *cells;
  size_t first, width; /* of its gases, and of the pack */
};

KERNEL lanes
value_at(const struct gas_vector *gases, const double *field, size_t point)
{
  return lanes_load(field + point * gases->width + gases->first);
}

KERNEL void
corner_offset(const struct transport_plan *plan, size_t cell, size_t corner, double *offset,
              size_t axes)
{
  const struct sweep_cells *cells = &plan->mesh->cells;
  const double *vertex = plan->space->geometry->mesh->cells.vertices[cells->corners[corner]];
  UNROLLED
  for (size_t k = 0; k < axes; k++)
    offset[k] = vertex[k] - cells->centres[cell][k];
}

/* By least squares to the corners, which is exact in a simplex. */
KERNEL void
fit_to_corners(const struct gas_vector *gases, size_t cell, lanes *source, size_t axes)
{
  const struct sweep_cells *cells = gases->cells;
  lanes matrix[MAX_UNKNOWNS][MAX_UNKNOWNS] = {0};
  lanes slopes[MAX_AXES] = {0};
  for (size_t i = cells->first_corner[cell]; i < cells->first_corner[cell + 1]; i++) {
    double offset[MAX_AXES];
    corner_offset(gases->transport->plan, cell, i, offset, axes);
    const lanes rise = value_at(gases, gases->transport->source, cells->corners[i]) - source[0];
    UNROLLED
    for (size_t k = 0; k < axes; k++) {
      slopes[k] += cells->shares[i] * offset[k] * rise;
      UNROLLED
      for (size_t l = 0; l <= k; l++)
        matrix[l][k] = matrix[k][l] += lanes_fill(cells->shares[i] * offset[k] * offset[l]);
    }
  }
  solve_small_system(matrix, slopes, axes);
  memcpy(source + 1, slopes, axes * sizeof *slopes);
}

/* In thin gas, a vertex loses its own emission rather than that of the fit. These parts of div q
 * sum to 0 in each cell. */
KERNEL void
tally_misfit(const struct gas_vector *gases, size_t cell, lanes absorption, const lanes *values,
             double *at_vertices, size_t axes)
{
  const struct sweep_cells *cells = gases->cells;
  const lanes thickness = absorption * cells->measures[cell].height;
  const lanes damping = 1.0 + thickness * thickness;
  const lanes weight = 4.0 * M_PI * cells->measures[cell].volume * absorption / (damping * damping);
  for (size_t i = cells->first_corner[cell]; i < cells->first_corner[cell + 1]; i++) {
    double offset[MAX_AXES];
    corner_offset(gases->transport->plan, cell, i, offset, axes);
    lanes misfit =
        value_at(gases, gases->transport->source, cells->corners[i]) - values[PACK_SOURCE];
    UNROLLED
    for (size_t k = 0; k < axes; k++)
      misfit -= offset[k] * values[PACK_SOURCE + 1 + k];
    at_vertices[cells->corners[i]] += cells->shares[i] * lanes_sum(weight * misfit);
  }
}

/* m: from the centre of a side's cell to the face's centroid. */
KERNEL double
offset_of(const struct mesh_plan *mesh, size_t side, size_t axis)
{
  return mesh->single ? mesh->single->unit * mesh->single->faces[side / 2].offsets[side % 2][axis]
                      : mesh->cells.face_moments[side / 2].offsets[side % 2][axis];
}

/* From a cell's centre to that beyond a face. Beyond a wall, that is its mirror image. */
KERNEL void
step_across(const struct mesh_plan *mesh, size_t side, double step[MAX_AXES])
{
  const double *area = mesh->cells.areas[side / 2];
  const double own[] = {offset_of(mesh, side, 0), offset_of(mesh, side, 1),
                        offset_of(mesh, side, 2)};
  const bool is_inner = side / 2 < mesh->cells.inner_face_count;
  const double mirror =
      is_inner ? 0.0 : 2.0 * inner_product(own, area) / (inner_product(area, area) + 1e-300);
  UNROLLED
  for (size_t k = 0; k < MAX_AXES; k++)
    step[k] = is_inner ? own[k] - offset_of(mesh, side ^ 1U, k) : mirror * area[k];
}

/* Flattens the source where it would be negative on a face, as in cold gas beside a flame. */
KERNEL void
limit_slopes(const struct mesh_plan *mesh, size_t cell, const lanes *slopes, lanes *source,
             size_t axes)
{
  const struct sweep_cells *cells = &mesh->cells;
  lanes fall = source[0] + 1e-300;
  for (size_t i = cells->first_face[cell]; i < cells->first_face[cell + 1]; i++) {
    lanes rise = lanes_fill(0.0);
    UNROLLED
    for (size_t k = 0; k < axes; k++)
      rise += offset_of(mesh, cells->faces[i], k) * slopes[k];
    fall = lanes_max(fall, -rise);
  }
  const lanes scale = (source[0] + 1e-300) / fall;
  UNROLLED
  for (size_t k = 0; k < axes; k++)
    source[1 + k] = scale * slopes[k];
}

/* The mean of a field of the mesh's cells beyond a face, which is inside or on a periodic side. */
KERNEL lanes
mean_beyond(const struct gas_vector *gases, size_t place, const double *field)
{
  const struct sweep_cells *cells = gases->cells;
  if (cells->neighbours[place] < cells->count)
    return value_at(gases, field, cells->mesh_cells[cells->neighbours[place]]);
  const uint32_t *range =
      &cells->first_wall_link[cells->faces[place] / 2 - cells->inner_face_count];
  lanes sum = lanes_fill(0.0);
  double covered = 1e-300;
  for (const struct wall_link *link = cells->wall_links + range[0];
       link < cells->wall_links + range[1]; link++) {
    const struct symmetry_plane *plane = link->plane;
    for (size_t i = plane->first_donor[link->place]; i < plane->first_donor[link->place + 1]; i++) {
      const double weight = link->share * plane->donors[i].weight;
      sum += weight * value_at(gases, field, cells->mesh_cells[donor_link(plane, i)->cell]);
      covered += weight;
    }
  }
  return lanes_max(sum / covered, lanes_fill(0.0));
}

/* By least squares to the neighbours. The temperature of one that hardly absorbs says nothing about
 * this cell's emission, so they count by how alike their absorption is. */
KERNEL void
fit_to_neighbours(const struct gas_vector *gases, size_t cell, lanes absorption, lanes *source,
                  size_t axes)
{
  const struct sweep_cells *cells = gases->cells;
  lanes matrix[MAX_UNKNOWNS][MAX_UNKNOWNS] = {0};
  lanes slopes[MAX_AXES] = {0};
  for (size_t i = cells->first_face[cell]; i < cells->first_face[cell + 1]; i++) {
    const size_t face = cells->faces[i] / 2;
    double step[MAX_AXES];
    step_across(gases->transport->plan->mesh, cells->faces[i], step);
    const double size = sqrt(inner_product(cells->areas[face], cells->areas[face]) /
                             (inner_product(step, step) + 1e-300));
    lanes weight;
    lanes rise = lanes_fill(0.0);
    const bool is_inner = face < cells->inner_face_count;
    const struct symmetry_plane *plane =
        is_inner ? NULL
                 : cells->wall_links[cells->first_wall_link[face - cells->inner_face_count]].plane;
    if (is_inner || (plane && plane->source != plane)) {
      const lanes beyond = mean_beyond(gases, i, gases->transport->absorption) + 1e-100;
      const lanes part = beyond / (beyond + absorption + 1e-100);
      const lanes alike = 4.0 * part * (1.0 - part);
      rise = size * alike * (mean_beyond(gases, i, gases->transport->source) - source[0]);
      weight = size * (alike + UNLIKE_WEIGHT * (1.0 - alike) * (1.0 - alike));
    } else {
      weight = lanes_fill(plane ? size : WALL_WEIGHT * size);
    }
    UNROLLED
    for (size_t k = 0; k < axes; k++) {
      slopes[k] += step[k] * rise;
      UNROLLED
      for (size_t l = 0; l <= k; l++)
        matrix[l][k] = matrix[k][l] += step[k] * step[l] * weight;
    }
  }
  solve_small_system(matrix, slopes, axes);
  limit_slopes(gases->transport->plan->mesh, cell, slopes, source, axes);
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

/* As on a grid, the share τ²/(τ² + 9) of the mass matrix is lumped. */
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
  if (axes) {
    const lanes thickness = values[PACK_EXTINCTION] * cells->measures[cell].height;
    const double lumping = cells->cell_moments[cell].lumping;
    values[PACK_SLOPE_EXTINCTION] =
        values[PACK_EXTINCTION] * (lumping - 9.0 * (lumping - 1.0) / (thickness * thickness + 9.0));
  }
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
