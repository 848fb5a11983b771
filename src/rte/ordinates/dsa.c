/* Let s be the scattering moments by degree, r the moments of the residual, and β = κ + s₀ - s₁. In
 * the P1 approximation, the error's mean f obeys the equation of rte/dsa.c with the further source
 * -∇·(s₁ r₁/(√3 β)), and its first moment is (s₁ r₁ - ∇f/√3)/β.
 *
 * P1 in continuous elements cannot represent the higher harmonics, nor the jumps of the mean
 * between cells. Each cell corrects those by a balance of its own, with leakage through its
 * surface. */
#include "rte/ordinates/dsa.h"

#include <string.h>

#include "base/vector_algebra.h"
#include "rte/ordinates/mesh/mesh_plan.h"

/* Leakage coefficients. Times a cell's surface over its volume, they give a rate in 1/m. */
#define HARMONIC_LEAK 0.25 /* once in a mean chord */
#define JUMP_LEAK 0.45     /* faster, as the neighbours send in the opposite error */
#define CURRENT_LEAK 0.05  /* slower, as ∇f takes back all but the eddies of a rough current */

struct ordinates_dsa {
  const struct transport *transport;
  const struct cell_gradients *shapes;
  struct dsa_solver diffusion;
  double *absorption; /* of each cell and gas */
  double *weights;    /* at each vertex: Σ volume × scattering, or with slopes × jump_removal */
  double *shared_means; /* Σ volume × scattering × residual over its corners, over that */

  /* With cell data: means at the vertices, where the diffusion equation has its unknowns. */
  struct medium at_vertices;
  double *vertex_absorption;

  double *residual; /* while it is applied */
  size_t gas;
};

/* One gas in one cell. */
struct dsa_cell {
  size_t corner_count, axes;
  const uint32_t *vertices;
  const double *volumes, *gradients, *scattering_moments;
  const double *offsets; /* NULL unless it has slopes */
  double volume, surface_per_volume, absorption;
  double *moments; /* of the residual, `stride` apart */
  size_t stride;
};

/* 1/m: the scattering moment of this degree. */
static inline double
moment_of(const struct dsa_cell *cell, size_t degree)
{
  return cell->scattering_moments[degree * cell->stride];
}

struct ordinates_dsa *
ordinates_dsa_create(struct arena *arena, const struct dsa_geometry *geometry,
                     const struct cell_gradients *shapes, const struct transport *transport,
                     molrad_error *error)
{
  const struct transport_plan *plan = transport->plan;
  const struct scattering_plan *scattering = plan->scattering;
  const size_t vertices = plan->space->geometry->vertex_count;
  struct ordinates_dsa *dsa = arena_alloc(arena, 1, sizeof *dsa, error);
  if (!dsa)
    return NULL;
  *dsa = (struct ordinates_dsa){transport, shapes,
                                .diffusion = {geometry, plan->space, plan->width,
                                              .is_first_order = plan->scheme->order == 1}};
  if (!dsa_solver_create(arena, &dsa->diffusion, error) ||
      !(dsa->absorption =
            arena_reserve(arena, scattering->cell_count, plan->width * sizeof(double), error)) ||
      !(dsa->weights = arena_reserve(arena, vertices, sizeof(double), error)) ||
      !(dsa->shared_means = arena_reserve(arena, vertices, sizeof(double), error)))
    return NULL;
  if (plan->space->in_cells &&
      (!(dsa->at_vertices.states = arena_reserve(arena, vertices, sizeof(struct state), error)) ||
       !(dsa->vertex_absorption =
             arena_reserve(arena, vertices, plan->width * sizeof(double), error))))
    return NULL;
  return dsa;
}

static void
average_at_vertices(struct ordinates_dsa *dsa, const struct medium *medium)
{
  const struct transport_plan *plan = dsa->transport->plan;
  const struct scattering_plan *scattering = plan->scattering;
  const struct geometry *geometry = plan->space->geometry;
  const size_t stride = scattering->corner_stride;
  const size_t width = plan->width;
  memset(dsa->at_vertices.states, 0, geometry->vertex_count * sizeof(struct state));
  memset(dsa->vertex_absorption, 0, geometry->vertex_count * width * sizeof(double));
  for (size_t cell = 0, point = SIZE_MAX; cell < scattering->cell_count; cell++) {
    if (scattering->volumes[cell * stride] == 0.0)
      continue;
    point = scattering_next_point(scattering, cell, point);
    const double *absorption = dsa->transport->absorption + point * width;
    memcpy(dsa->absorption + cell * width, absorption, width * sizeof *absorption);
    for (size_t i = cell * stride; i < (cell + 1) * stride; i++) {
      const size_t vertex = scattering->vertices[i];
      const double share = scattering->volumes[i] / geometry->volume[vertex];
      for (size_t q = 0; q < QUANTITY_COUNT; q++)
        dsa->at_vertices.states[vertex].of[q] += share * medium_state(medium, point)->of[q];
      for (size_t gas = 0; gas < width; gas++)
        dsa->vertex_absorption[vertex * width + gas] += share * absorption[gas];
    }
  }
}

void
ordinates_dsa_prepare(struct ordinates_dsa *dsa, const struct transport *transport,
                      const struct medium *medium)
{
  dsa->transport = transport;
  const struct scattering_plan *scattering = transport->plan->scattering;
  const size_t width = transport->plan->width;
  const size_t stride = scattering->corner_stride;
  const bool in_cells = transport->plan->space->in_cells;
  if (in_cells)
    average_at_vertices(dsa, medium);
  memcpy(dsa->diffusion.particles, transport->particles, sizeof transport->particles);
  dsa_solver_prepare(&dsa->diffusion, in_cells ? &dsa->at_vertices : medium,
                     in_cells ? dsa->vertex_absorption : transport->absorption);
  for (size_t gas = 0; !in_cells && gas < width; gas++)
    for (size_t cell = 0; dsa->diffusion.active[gas] && cell < scattering->cell_count; cell++) {
      double volume = 0.0;
      double sum = 0.0;
      for (size_t i = cell * stride; i < (cell + 1) * stride; i++) {
        volume += scattering->volumes[i];
        sum +=
            scattering->volumes[i] * transport->absorption[scattering->vertices[i] * width + gas];
      }
      dsa->absorption[cell * width + gas] = volume > 0.0 ? sum / volume : 0.0;
    }
}

static inline struct dsa_cell
cell_at(const struct ordinates_dsa *dsa, size_t index)
{
  const struct transport_plan *plan = dsa->transport->plan;
  const struct scattering_plan *scattering = plan->scattering;
  const size_t stride = scattering->corner_stride;
  const size_t axes = plan->space->geometry->shape->axes;
  struct dsa_cell cell = {.corner_count = stride,
                          .axes = axes,
                          .vertices = scattering->vertices + index * stride,
                          .volumes = scattering->volumes + index * stride,
                          .gradients = dsa->shapes->gradients + index * stride * axes,
                          .scattering_moments = dsa->transport->scattering_moments + dsa->gas +
                                                index * (scattering->degree + 1) * plan->width,
                          .surface_per_volume = dsa->shapes->surface_per_volume[index],
                          .absorption = dsa->absorption[index * plan->width + dsa->gas],
                          .moments = dsa->residual + dsa->gas + scattering->offset +
                                     index * scattering->moment_count * plan->width,
                          .stride = plan->width};
  cell.offsets = scattering->offsets ? scattering->offsets + index * stride * axes : NULL;
  while (cell.corner_count > 1 && cell.volumes[cell.corner_count - 1] == 0.0)
    cell.corner_count--;
  for (size_t corner = 0; corner < cell.corner_count; corner++)
    cell.volume += cell.volumes[corner];
  return cell;
}

/* The residual of the mean intensity at a corner. */
static inline double
at_corner(const struct transport_plan *plan, const struct dsa_cell *cell, size_t corner)
{
  if (!cell->offsets)
    return cell->moments[plan->unknowns_per_cell > 1 ? corner * cell->stride : 0];
  double sum = cell->moments[0];
  for (size_t axis = 0; axis < cell->axes; axis++)
    sum += cell->offsets[corner * cell->axes + axis] * cell->moments[(1 + axis) * cell->stride];
  return sum;
}

/* 1/m: the removal coefficient of a harmonic of this degree. */
static double
removal(const struct dsa_cell *cell, size_t degree)
{
  return cell->absorption + moment_of(cell, 0) - moment_of(cell, degree);
}

/* 1/m: β, with the lower bound of the diffusion equation. */
static double
transport_extinction(const struct ordinates_dsa *dsa, const struct dsa_cell *cell)
{
  return real_max(removal(cell, 1), dsa->diffusion.min_extinction);
}

/* s₁/β. The source of f and the first moment must use the same value, since in thin cells their
 * responses to a rough residual nearly cancel. */
static double
current_gain(const struct ordinates_dsa *dsa, const struct dsa_cell *cell)
{
  return moment_of(cell, 1) /
         (transport_extinction(dsa, cell) + CURRENT_LEAK * cell->surface_per_volume);
}

/* The harmonics after the mean start with √3 times the cosine along each axis. */
static bool
has_current(const struct transport_plan *plan, const struct dsa_cell *cell)
{
  return plan->scattering->harmonics.count > cell->axes && cell->surface_per_volume > 0.0;
}

static void
take_from_symmetry(void *context, const struct symmetry_entry *entry)
{
  struct ordinates_dsa *dsa = context;
  for (size_t i = 0; i < entry->point_count; i++)
    dsa->diffusion.at_walls[entry->point + i] +=
        M_1_PI * entry->flux_weight * dsa->residual[entry->index + dsa->gas];
}

static void
give_to_symmetry(void *context, const struct symmetry_entry *entry)
{
  struct ordinates_dsa *dsa = context;
  for (size_t i = 0; i < entry->point_count; i++)
    dsa->residual[entry->index + dsa->gas] +=
        dsa->diffusion.at_walls[entry->point + i] / (double)entry->point_count;
}

static void
restrict_current(struct ordinates_dsa *dsa, const struct dsa_cell *cell)
{
  const double *current = cell->moments + dsa->transport->plan->unknowns_per_cell * cell->stride;
  const double factor = cell->volume * current_gain(dsa, cell) / sqrt(3.0);
  for (size_t corner = 0; corner < cell->corner_count; corner++) {
    double sum = 0.0;
    for (size_t axis = 0; axis < cell->axes; axis++)
      sum += current[axis * cell->stride] * cell->gradients[corner * cell->axes + axis];
    dsa->diffusion.rhs[cell->vertices[corner]] += factor * sum;
  }
}

/* 1/m: the rate at which a cell with slopes loses a jump. An inner face passes only a share of it,
 * and a wall all. */
static double
jump_removal(const struct ordinates_dsa *dsa, const struct dsa_cell *cell, size_t index)
{
  const struct transport_plan *plan = dsa->transport->plan;
  const struct sweep_cells *cells = &plan->mesh->cells;
  const float *shares = pack_jump_shares(dsa->transport) + dsa->gas;
  double passing = 0.0;
  for (size_t i = cells->first_face[index]; i < cells->first_face[index + 1]; i++) {
    const size_t face = cells->faces[i] / 2;
    const double area = sqrt(inner_product(cells->areas[face], cells->areas[face]));
    passing += face < cells->inner_face_count ? area * shares[face * plan->width] : area;
  }
  return cell->absorption + JUMP_LEAK * passing / cell->volume;
}

/* Cells that meet at a vertex may lose their jumps at very different rates, as a tetrahedron and a
 * thick hexahedron do. Weighing them by those keeps the correction symmetric. */
static void
add_weights(struct ordinates_dsa *dsa, const struct dsa_cell *cell, size_t index)
{
  const double rate = cell->offsets ? jump_removal(dsa, cell, index) : moment_of(cell, 0);
  for (size_t corner = 0; corner < cell->corner_count; corner++)
    dsa->weights[cell->vertices[corner]] += cell->volumes[corner] * rate;
}

static void
restrict_residual(struct ordinates_dsa *dsa)
{
  const struct transport_plan *plan = dsa->transport->plan;
  const struct space *space = plan->space;
  memset(dsa->weights, 0, space->geometry->vertex_count * sizeof(double));
  memset(dsa->diffusion.rhs, 0, space->geometry->vertex_count * sizeof(double));
  memset(dsa->shared_means, 0, space->geometry->vertex_count * sizeof(double));
  for (size_t index = 0; index < plan->scattering->cell_count; index++) {
    const struct dsa_cell cell = cell_at(dsa, index);
    add_weights(dsa, &cell, index);
    for (size_t corner = 0; corner < cell.corner_count; corner++)
      dsa->shared_means[cell.vertices[corner]] +=
          moment_of(&cell, 0) * cell.volumes[corner] * at_corner(plan, &cell, corner);
    if (has_current(plan, &cell))
      restrict_current(dsa, &cell);
  }
  add_into(dsa->diffusion.rhs, dsa->shared_means, space->geometry->vertex_count);
  mesh_sum_at_shared_vertices(space->geometry->mesh, dsa->weights);
  mesh_sum_at_shared_vertices(space->geometry->mesh, dsa->shared_means);
  for (size_t vertex = 0; vertex < space->geometry->vertex_count; vertex++)
    if (dsa->weights[vertex] > 0.0)
      dsa->shared_means[vertex] /= dsa->weights[vertex];
  for (size_t point = 0; point < space->wall_point_count; point++)
    dsa->diffusion.at_walls[point] = dsa->residual[point * plan->width + dsa->gas];
  plan->type->visit_symmetry_planes(plan, take_from_symmetry, dsa);
}

static void
correct_cell_mean(const struct ordinates_dsa *dsa, const struct dsa_cell *cell)
{
  double sum = 0.0;
  for (size_t corner = 0; corner < cell->corner_count; corner++)
    sum += cell->volumes[corner] * dsa->diffusion.error[cell->vertices[corner]];
  cell->moments[0] += sum / cell->volume;
}

static void
correct_corner_means(const struct ordinates_dsa *dsa, const struct dsa_cell *cell)
{
  const double gain =
      moment_of(cell, 0) / (cell->absorption + JUMP_LEAK * cell->surface_per_volume);
  for (size_t corner = 0; corner < cell->corner_count; corner++) {
    const size_t vertex = cell->vertices[corner];
    double *mean = &cell->moments[corner * cell->stride];
    *mean += dsa->diffusion.error[vertex] + gain * (*mean - dsa->shared_means[vertex]);
  }
}

/* The share of a jump that a cell with slopes passes on. Except between simplices with data at the
 * vertices, it is small in thick cells. */
static double
passed_share(const struct transport_plan *plan, const struct dsa_cell *cell, size_t index)
{
  const double thickness =
      0.75 * (cell->absorption + moment_of(cell, 0)) * plan->mesh->cells.measures[index].height;
  const bool is_continuous = !plan->space->in_cells && cell->corner_count == cell->axes + 1;
  return is_continuous ? 1.0 : 1.0 / sqrt(1.0 + thickness * thickness);
}

/* As correct_corner_means, fitted by a mean and slopes. */
static void
correct_mean_and_slopes(const struct ordinates_dsa *dsa, const struct dsa_cell *cell, size_t index)
{
  const struct transport_plan *plan = dsa->transport->plan;
  const struct sweep_cells *cells = &plan->mesh->cells;
  const double gain = moment_of(cell, 0) / jump_removal(dsa, cell, index);
  double sums[1 + MAX_AXES] = {0};
  for (size_t corner = 0; corner < cell->corner_count; corner++) {
    const size_t vertex = cell->vertices[corner];
    const double error = dsa->diffusion.error[vertex] + gain * at_corner(plan, cell, corner) -
                         dsa->shared_means[vertex];
    sums[0] += cell->volumes[corner] / cell->volume * error;
    for (size_t axis = 0; axis < cell->axes; axis++)
      sums[1 + axis] +=
          slope_length(cells, index) * cell->gradients[corner * cell->axes + axis] * error;
  }
  for (size_t k = 0; k <= cell->axes; k++)
    cell->moments[k * cell->stride] += sums[k];
}

static void
correct_harmonics(const struct ordinates_dsa *dsa, const struct dsa_cell *cell)
{
  const struct transport_plan *plan = dsa->transport->plan;
  const struct harmonics *harmonics = &plan->scattering->harmonics;
  const double extinction = transport_extinction(dsa, cell);
  double gains[MAX_HARMONIC_DEGREE + 1] = {[1] = current_gain(dsa, cell)};
  for (size_t degree = 2; degree <= plan->scattering->degree; degree++)
    gains[degree] = moment_of(cell, degree) /
                    (removal(cell, degree) + HARMONIC_LEAK * cell->surface_per_volume);
  double *moments = cell->moments + plan->unknowns_per_cell * cell->stride;
  for (size_t i = 1; i < harmonics->count; i++)
    moments[(i - 1) * cell->stride] *= 1.0 + gains[harmonics->degree[i]];
  for (size_t axis = 0; axis < cell->axes; axis++) {
    double gradient = 0.0;
    for (size_t corner = 0; corner < cell->corner_count; corner++)
      gradient += cell->gradients[corner * cell->axes + axis] *
                  dsa->diffusion.error[cell->vertices[corner]];
    moments[axis * cell->stride] -= gradient / (sqrt(3.0) * extinction);
  }
}

/* What leaves a thick cell through a coupled patch is the cell's own source, so it takes all of
 * that cell's error. Else the next sweep would see a jump there, which its correction would
 * magnify. */
static void
follow_thick_cells(struct ordinates_dsa *dsa)
{
  const struct transport_plan *plan = dsa->transport->plan;
  const struct sweep_cells *cells = &plan->mesh->cells;
  for (const struct wall_link *link = cells->wall_links;
       link < cells->wall_links + cells->wall_link_count; link++) {
    if (!link->plane)
      continue;
    const struct dsa_cell cell = cell_at(dsa, link->cell);
    double error = cell.moments[0];
    for (size_t axis = 0; axis < cell.axes; axis++)
      error += link->offset[axis] / slope_length(cells, link->cell) *
               cell.moments[(1 + axis) * cell.stride];
    const double albedo = moment_of(&cell, 0) / (cell.absorption + moment_of(&cell, 0) + 1e-300);
    double *at_wall = &dsa->diffusion.at_walls[link->point];
    *at_wall += (1.0 - passed_share(plan, &cell, link->cell)) * (albedo * error - *at_wall);
  }
}

static void
add_error(struct ordinates_dsa *dsa)
{
  const struct transport_plan *plan = dsa->transport->plan;
  for (size_t index = 0; index < plan->scattering->cell_count; index++) {
    const struct dsa_cell cell = cell_at(dsa, index);
    if (cell.offsets)
      correct_mean_and_slopes(dsa, &cell, index);
    else if (cell.volume > 0.0)
      (plan->unknowns_per_cell > 1 ? correct_corner_means : correct_cell_mean)(dsa, &cell);
    if (has_current(plan, &cell))
      correct_harmonics(dsa, &cell);
  }
  if (plan->scattering->offsets && plan->has_lagged_symmetry)
    follow_thick_cells(dsa);
  plan->type->visit_symmetry_planes(plan, give_to_symmetry, dsa);
  for (size_t point = 0; point < plan->space->wall_point_count; point++) {
    const double reflected =
        real_max(dsa->transport->wall_reflectivity[point * plan->width + dsa->gas], 0.0);
    double *own = &dsa->residual[point * plan->width + dsa->gas];
    *own += reflected_error(reflected, dsa->diffusion.at_walls[point], *own);
  }
}

void
ordinates_dsa_apply(struct ordinates_dsa *dsa, const struct transport *transport, double *residual)
{
  dsa->transport = transport;
  dsa->residual = residual;
  for (dsa->gas = 0; dsa->gas < dsa->transport->plan->width; dsa->gas++)
    if (dsa->diffusion.active[dsa->gas]) {
      restrict_residual(dsa);
      dsa_solver_solve(&dsa->diffusion, dsa->gas);
      add_error(dsa);
    }
}
