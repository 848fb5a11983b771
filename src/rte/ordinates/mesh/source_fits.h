/* The linear source in a cell of a mesh, fitted to its corners or to its neighbours. A lane is a
 * gas. For files that are compiled once per vector width. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_SOURCE_FITS_H
#define MOLRAD_RTE_ORDINATES_MESH_SOURCE_FITS_H

#include "base/vector_algebra.h"
#include "rte/ordinates/mesh/mesh_plan.h"
#include "rte/ordinates/mesh/small_system.h"

/* In the fit of a slope to the cells around, these weights draw it to 0: across a wall, and towards
 * a neighbour that absorbs far more or less. They matter only if nothing else decides. */
#define WALL_WEIGHT 0.002
#define UNLIKE_WEIGHT 0.05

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

/* The factor on the slopes' mass matrix. As on a grid, the share τ²/(τ² + 9) of it is lumped. */
KERNEL lanes
lumping_of(const struct sweep_cells *cells, size_t cell, lanes extinction)
{
  const lanes thickness = extinction * cells->measures[cell].height;
  const double lumping = cells->cell_moments[cell].lumping;
  return lumping - 9.0 * (lumping - 1.0) / (thickness * thickness + 9.0);
}

/* The normal equations of a fit by least squares. */
struct slope_fit {
  lanes matrix[MAX_UNKNOWNS][MAX_UNKNOWNS];
  lanes slopes[MAX_AXES]; /* their right-hand side, until they are solved */
};

KERNEL void
start_corner_fit(const struct gas_vector *gases, size_t cell, lanes mean, struct slope_fit *fit,
                 size_t axes)
{
  const struct sweep_cells *cells = gases->cells;
  *fit = (struct slope_fit){0};
  for (size_t i = cells->first_corner[cell]; i < cells->first_corner[cell + 1]; i++) {
    double offset[MAX_AXES];
    corner_offset(gases->transport->plan, cell, i, offset, axes);
    const lanes rise = value_at(gases, gases->transport->source, cells->corners[i]) - mean;
    UNROLLED
    for (size_t k = 0; k < axes; k++) {
      fit->slopes[k] += cells->shares[i] * offset[k] * rise;
      UNROLLED
      for (size_t l = 0; l <= k; l++)
        fit->matrix[l][k] = fit->matrix[k][l] +=
            lanes_fill(cells->shares[i] * offset[k] * offset[l]);
    }
  }
}

/* That is exact in a simplex. */
KERNEL void
fit_to_corners(const struct gas_vector *gases, size_t cell, lanes *source, size_t axes)
{
  struct slope_fit fit;
  start_corner_fit(gases, cell, source[0], &fit, axes);
  solve_small_system(fit.matrix, fit.slopes, axes);
  memcpy(source + 1, fit.slopes, axes * sizeof *fit.slopes);
}

/* A corner's own source less that of the fit. */
KERNEL lanes
misfit_at(const struct gas_vector *gases, size_t cell, size_t corner, const lanes *source,
          size_t axes)
{
  double offset[MAX_AXES];
  corner_offset(gases->transport->plan, cell, corner, offset, axes);
  lanes misfit =
      value_at(gases, gases->transport->source, gases->cells->corners[corner]) - source[0];
  UNROLLED
  for (size_t k = 0; k < axes; k++)
    misfit -= offset[k] * source[1 + k];
  return misfit;
}

/* m³ sr: with which κ times the misfit counts in the corners' div q. It fades in thick gas. */
KERNEL lanes
misfit_weight(const struct sweep_cells *cells, size_t cell, lanes absorption)
{
  const lanes thickness = absorption * cells->measures[cell].height;
  const lanes damping = 1.0 + thickness * thickness;
  return 4.0 * M_PI * cells->measures[cell].volume / (damping * damping);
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

/* What lies beyond one of a cell's faces, in the fit to its neighbours. The temperature of one that
 * hardly absorbs says nothing about this cell's emission, so they count by how alike their
 * absorption is. */
struct neighbour_term {
  double step[MAX_AXES], size;
  bool has_gas;      /* else the rest is 0, but for the weight */
  lanes both, part;  /* the sum of the two κ, and the neighbour's share of it */
  lanes alike, rise; /* the second is that of the source */
  lanes weight;
};

KERNEL void
find_neighbour_term(const struct gas_vector *gases, size_t place, lanes absorption, lanes mean,
                    struct neighbour_term *term)
{
  const struct sweep_cells *cells = gases->cells;
  const size_t face = cells->faces[place] / 2;
  step_across(gases->transport->plan->mesh, cells->faces[place], term->step);
  term->size = sqrt(inner_product(cells->areas[face], cells->areas[face]) /
                    (inner_product(term->step, term->step) + 1e-300));
  const bool is_inner = face < cells->inner_face_count;
  const struct symmetry_plane *plane = is_inner ? NULL : first_link_of(cells, face)->plane;
  term->has_gas = is_inner || (plane && plane->source != plane);
  if (!term->has_gas) {
    term->both = term->part = term->alike = term->rise = lanes_fill(0.0);
    term->weight = lanes_fill(plane ? term->size : WALL_WEIGHT * term->size);
    return;
  }
  const lanes beyond = mean_beyond(gases, place, gases->transport->absorption) + 1e-100;
  term->both = beyond + absorption + 1e-100;
  term->part = beyond / term->both;
  term->alike = 4.0 * term->part * (1.0 - term->part);
  term->rise = mean_beyond(gases, place, gases->transport->source) - mean;
  term->weight =
      term->size * (term->alike + UNLIKE_WEIGHT * (1.0 - term->alike) * (1.0 - term->alike));
}

KERNEL void
start_neighbour_fit(const struct gas_vector *gases, size_t cell, lanes absorption, lanes mean,
                    struct slope_fit *fit, size_t axes)
{
  const struct sweep_cells *cells = gases->cells;
  *fit = (struct slope_fit){0};
  for (size_t i = cells->first_face[cell]; i < cells->first_face[cell + 1]; i++) {
    struct neighbour_term term;
    find_neighbour_term(gases, i, absorption, mean, &term);
    const lanes rise = term.size * term.alike * term.rise;
    UNROLLED
    for (size_t k = 0; k < axes; k++) {
      fit->slopes[k] += term.step[k] * rise;
      UNROLLED
      for (size_t l = 0; l <= k; l++)
        fit->matrix[l][k] = fit->matrix[k][l] += term.step[k] * term.step[l] * term.weight;
    }
  }
}

KERNEL void
fit_to_neighbours(const struct gas_vector *gases, size_t cell, lanes absorption, lanes *source,
                  size_t axes)
{
  struct slope_fit fit;
  start_neighbour_fit(gases, cell, absorption, source[0], &fit, axes);
  solve_small_system(fit.matrix, fit.slopes, axes);
  limit_slopes(gases->transport->plan->mesh, cell, fit.slopes, source, axes);
}

#endif
