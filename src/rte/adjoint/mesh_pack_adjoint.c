/* The transpose of how a mesh's cells get their κ and their source from the points of the gas:
 * mesh/mesh_pack.c, taken backwards. A lane is a gas. */
#include "rte/adjoint/mesh_adjoint.h"
#include "rte/ordinates/mesh/source_fits.h"

/* The result's derivatives by what one cell has. */
struct cell_derivatives {
  size_t cell;
  const lanes *source; /* its mean and slopes */
  lanes absorption, by_absorption, by_source[MAX_UNKNOWNS];
};

KERNEL void
add_at(double *field, size_t point, lanes value)
{
  ((lanes *)field)[point] += value;
}

/* A cell's equations have the term β M (S - I), where S includes what is scattered, and the mass
 * matrix M is lumped by β. */
KERNEL void
follow_equations(const struct transport *transport, struct cell_derivatives *own, size_t axes)
{
  const struct transport_plan *plan = transport->plan;
  const struct sweep_cells *cells = &plan->mesh->cells;
  const size_t cell = own->cell;
  const lanes *values = (const lanes *)transport->pack + cell * pack_stride(cells);
  const lanes *tallies =
      (const lanes *)transport->threads[0].tallies + cell * adjoint_tally_count(plan);
  const lanes *whole = (const lanes *)whole_source_of(transport->adjoint->forward, cell);
  const lanes extinction = values[PACK_EXTINCTION];
  own->source = values + PACK_SOURCE;
  own->absorption = extinction;
  if (plan->scattering)
    own->absorption -=
        ((const lanes *)transport->scattering_moments)[cell * (plan->scattering_degree + 1)];
  const lanes lumping = lumping_of(cells, cell, extinction);
  const lanes thickness = extinction * cells->measures[cell].height;
  const lanes by_lumping = lumping + 2.0 * (cells->cell_moments[cell].lumping - lumping) *
                                         thickness * thickness / (thickness * thickness + 9.0);
  own->by_absorption = tallies[BY_ABSORPTION] - by_lumping * tallies[SLOPE_PRODUCT];
  for (size_t k = 0; k <= axes; k++) {
    lanes moment = k ? lanes_fill(0.0) : cells->measures[cell].volume * tallies[ADJOINT_SUMS];
    for (size_t l = 0; k && l < axes; l++)
      moment +=
          cells->cell_moments[cell].mass[symmetric_entry(k - 1, l)] * tallies[ADJOINT_SUMS + 1 + l];
    const lanes by_emission = (k ? lumping * moment : moment) +
                              tallies[ADJOINT_SUMS + 1 + axes + k] / (extinction + 1e-100);
    own->by_source[k] = own->absorption * by_emission;
    own->by_absorption +=
        (k ? by_lumping * moment : moment) * whole[k] + by_emission * (own->source[k] - whole[k]);
  }
}

/* A detector of div q counts what the cell emits, and the misfits of its corners. */
KERNEL void
follow_detector(const struct gas_vector *gases, const struct adjoint_pack *pack,
                struct cell_derivatives *own, size_t axes)
{
  const struct transport_plan *plan = gases->transport->plan;
  const struct sweep_cells *cells = gases->cells;
  const size_t cell = own->cell;
  double weights[MAX_UNKNOWNS];
  if (!find_cell_weights(plan, cell, pack->on_div_q, weights))
    return;
  const lanes share = lanes_load(pack->share.of);
  for (size_t k = 0; k <= axes; k++) {
    own->by_source[k] += 4.0 * M_PI * weights[k] * share * own->absorption;
    own->by_absorption += 4.0 * M_PI * weights[k] * share * own->source[k];
  }
  if (plan->space->in_cells || cells->is_simplex[cell])
    return;
  const lanes thickness = own->absorption * cells->measures[cell].height;
  const lanes fading = 1.0 - 4.0 * thickness * thickness / (1.0 + thickness * thickness);
  for (size_t i = cells->first_corner[cell]; i < cells->first_corner[cell + 1]; i++) {
    const lanes weight = share * pack->on_div_q[cells->corners[i]] * cells->shares[i] *
                         misfit_weight(cells, cell, own->absorption);
    double offset[MAX_AXES];
    corner_offset(plan, cell, i, offset, axes);
    own->by_absorption += weight * fading * misfit_at(gases, cell, i, own->source, axes);
    add_at(pack->by_source, cells->corners[i], weight * own->absorption);
    for (size_t k = 0; k <= axes; k++)
      own->by_source[k] -= (k ? offset[k - 1] : 1.0) * weight * own->absorption;
  }
}

KERNEL void
follow_corners(const struct gas_vector *gases, const struct adjoint_pack *pack,
               struct cell_derivatives *own, size_t axes)
{
  const struct sweep_cells *cells = gases->cells;
  struct slope_fit fit;
  start_corner_fit(gases, own->cell, own->source[0], &fit, axes);
  solve_small_system(fit.matrix, own->by_source + 1, axes);
  for (size_t i = cells->first_corner[own->cell]; i < cells->first_corner[own->cell + 1]; i++) {
    double offset[MAX_AXES];
    corner_offset(gases->transport->plan, own->cell, i, offset, axes);
    lanes by_corner = own->by_source[0];
    for (size_t k = 0; k < axes; k++)
      by_corner += offset[k] * own->by_source[1 + k];
    add_at(pack->by_source, cells->corners[i], cells->shares[i] * by_corner);
    add_at(pack->by_absorption, cells->corners[i], cells->shares[i] * own->by_absorption);
  }
}

/* Turns the derivatives by the limited slopes into those by the fitted ones. */
KERNEL void
follow_limiter(const struct gas_vector *gases, const lanes *slopes, struct cell_derivatives *own,
               size_t axes)
{
  const struct mesh_plan *mesh = gases->transport->plan->mesh;
  const lanes mean = own->source[0] + 1e-300;
  lanes fall = mean;
  lanes lowest[MAX_AXES] = {0}; /* the offset of the face that limits them */
  for (size_t i = mesh->cells.first_face[own->cell]; i < mesh->cells.first_face[own->cell + 1];
       i++) {
    lanes rise = lanes_fill(0.0);
    for (size_t k = 0; k < axes; k++)
      rise += offset_of(mesh, mesh->cells.faces[i], k) * slopes[k];
    for (size_t k = 0; k < axes; k++)
      lowest[k] = lanes_if_less(fall, -rise, lanes_fill(offset_of(mesh, mesh->cells.faces[i], k)),
                                lowest[k]);
    fall = lanes_max(fall, -rise);
  }
  lanes by_scale = lanes_fill(0.0);
  for (size_t k = 0; k < axes; k++)
    by_scale += own->by_source[1 + k] * slopes[k];
  const lanes flattening = lanes_if_less(mean, fall, by_scale / fall, lanes_fill(0.0));
  own->by_source[0] += flattening;
  for (size_t k = 0; k < axes; k++)
    own->by_source[1 + k] = mean / fall * (own->by_source[1 + k] + flattening * lowest[k]);
}

/* The transpose of mean_beyond. */
KERNEL void
add_beyond(const struct sweep_cells *cells, size_t place, lanes value, double *field)
{
  if (cells->neighbours[place] < cells->count) {
    add_at(field, cells->mesh_cells[cells->neighbours[place]], value);
    return;
  }
  const size_t face = cells->faces[place] / 2;
  double covered = 1e-300;
  for (size_t adds = 0; adds < 2; adds++)
    for (const struct wall_link *link = first_link_of(cells, face);
         link < first_link_of(cells, face + 1); link++) {
      const struct symmetry_plane *plane = link->plane;
      for (size_t i = plane->first_donor[link->place]; i < plane->first_donor[link->place + 1];
           i++) {
        const double weight = link->share * plane->donors[i].weight;
        if (adds)
          add_at(field, cells->mesh_cells[donor_link(plane, i)->cell], weight / covered * value);
        else
          covered += weight;
      }
    }
}

KERNEL void
follow_neighbours(const struct gas_vector *gases, const struct adjoint_pack *pack,
                  struct cell_derivatives *own, size_t axes)
{
  const struct sweep_cells *cells = gases->cells;
  const size_t point = cells->mesh_cells[own->cell];
  const lanes absorption = value_at(gases, gases->transport->absorption, point);
  struct slope_fit fit;
  start_neighbour_fit(gases, own->cell, absorption, own->source[0], &fit, axes);
  struct slope_fit transposed = fit;
  solve_small_system(fit.matrix, fit.slopes, axes);
  follow_limiter(gases, fit.slopes, own, axes);
  solve_small_system(transposed.matrix, own->by_source + 1, axes);
  for (size_t i = cells->first_face[own->cell]; i < cells->first_face[own->cell + 1]; i++) {
    struct neighbour_term term;
    find_neighbour_term(gases, i, absorption, own->source[0], &term);
    if (!term.has_gas)
      continue;
    lanes by_term = lanes_fill(0.0);
    lanes fitted = lanes_fill(0.0);
    for (size_t k = 0; k < axes; k++) {
      by_term += term.size * term.step[k] * own->by_source[1 + k];
      fitted += term.step[k] * fit.slopes[k];
    }
    const lanes by_alike =
        by_term * (term.rise - fitted * (1.0 - 2.0 * UNLIKE_WEIGHT * (1.0 - term.alike)));
    const lanes by_part = by_alike * (4.0 - 8.0 * term.part) / term.both;
    add_beyond(cells, i, by_term * term.alike, pack->by_source);
    add_beyond(cells, i, by_part * (1.0 - term.part), pack->by_absorption);
    own->by_source[0] -= by_term * term.alike;
    own->by_absorption -= by_part * term.part;
  }
  add_at(pack->by_source, point, own->by_source[0]);
  add_at(pack->by_absorption, point, own->by_absorption);
}

KERNEL void
follow_cells(const struct transport *transport, size_t axes)
{
  const struct adjoint_pack *pack = transport->adjoint;
  const struct gas_vector gases = {pack->forward, &pack->forward->plan->mesh->cells, 0, LANES};
  for (size_t cell = 0; cell < gases.cells->count; cell++) {
    struct cell_derivatives own = {.cell = cell};
    follow_equations(transport, &own, axes);
    if (pack->on_div_q)
      follow_detector(&gases, pack, &own, axes);
    if (transport->plan->space->in_cells)
      follow_neighbours(&gases, pack, &own, axes);
    else
      follow_corners(&gases, pack, &own, axes);
  }
}

static void
differentiate(const struct transport *transport)
{
  if (transport->plan->mesh->cells.slope_count == 3)
    follow_cells(transport, 3);
  else
    follow_cells(transport, 2);
}

const struct mesh_pack_transposer WIDE(mesh_pack_transposer) = {differentiate};
