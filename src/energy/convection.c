/* In the limited scheme, a face gets the upwind vertex's temperature, extrapolated by a
 * least-squares gradient under the limiter of van Albada, van Leer and Roberts (1982). */
#include "energy/convection.h"

#include "base/vector_algebra.h"

#define UNLIMITED_BELOW 1e-3 /* of the temperature: so small a rise needs no limiter */

const char *const convection_names[] = {"limited", "flo", "spcu", NULL};
const char *const convection_help[] = {
    "second order, with a limiter",
    "in a plane, flow-oriented: second order where cells resolve conduction",
    "in a plane, skew upwind: first order, and never overshoots", NULL};

static void
find_offset(const struct convection *convection, size_t row, size_t entry, double *offset)
{
  const size_t column = convection->stiffness->sparsity.columns[entry];
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    offset[axis] = convection->positions[column][axis] - convection->positions[row][axis];
}

/* Each neighbour counts by the inverse square of its distance. */
static void
weigh_neighbours(const struct convection *convection, size_t row)
{
  const struct sparsity *sparsity = &convection->stiffness->sparsity;
  double moments[MAX_AXES][MAX_AXES] = {0};
  for (size_t axis = convection->axes; axis < MAX_AXES; axis++)
    moments[axis][axis] = 1.0;
  for (size_t entry = sparsity->first[row]; entry < sparsity->first[row + 1]; entry++) {
    double *offset = convection->gradient_weights[entry];
    find_offset(convection, row, entry, offset);
    for (size_t i = 0; entry != sparsity->diagonal[row] && i < (size_t)MAX_AXES * MAX_AXES; i++)
      moments[i / MAX_AXES][i % MAX_AXES] +=
          offset[i / MAX_AXES] * offset[i % MAX_AXES] / inner_product(offset, offset);
  }
  double adjugate[MAX_AXES][MAX_AXES];
  for (size_t i = 0; i < MAX_AXES; i++)
    for (size_t j = 0; j < MAX_AXES; j++) {
      const double *next = moments[(i + 1) % MAX_AXES];
      const double *last = moments[(i + 2) % MAX_AXES];
      adjugate[i][j] = next[(j + 1) % MAX_AXES] * last[(j + 2) % MAX_AXES] -
                       next[(j + 2) % MAX_AXES] * last[(j + 1) % MAX_AXES];
    }
  for (size_t entry = sparsity->first[row]; entry < sparsity->first[row + 1]; entry++) {
    double offset[MAX_AXES];
    find_offset(convection, row, entry, offset);
    const double scale = inner_product(moments[0], adjugate[0]) * inner_product(offset, offset);
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      convection->gradient_weights[entry][axis] =
          scale > 0.0 ? inner_product(adjugate[axis], offset) / scale : 0.0;
  }
}

static bool
prepare_gradients(struct arena *arena, const struct space *space, struct convection *convection,
                  molrad_error *error)
{
  const struct sparsity *sparsity = &convection->stiffness->sparsity;
  convection->positions = arena_alloc(arena, sparsity->rows, sizeof *convection->positions, error);
  convection->gradient_weights = arena_alloc(arena, sparsity_entry_count(sparsity),
                                             sizeof *convection->gradient_weights, error);
  if (!convection->positions || !convection->gradient_weights)
    return false;
  for (size_t row = 0; row < sparsity->rows; row++)
    geometry_vertex(space->geometry, row, convection->positions[row]);
  for (size_t row = 0; row < sparsity->rows; row++)
    weigh_neighbours(convection, row);
  return true;
}

/* Only the flow at the upwind vertex's own velocity is extrapolated. In gas at rest, as on a
 * no-slip wall, no inflow restrains the gradient, and the temperature would diverge. */
static bool
find_own_flows(struct arena *arena, const struct moving_gas *gas, struct convection *convection,
               molrad_error *error)
{
  const struct stiffness *stiffness = convection->stiffness;
  const struct sparsity *sparsity = &stiffness->sparsity;
  if (!(convection->own_flows =
            arena_alloc(arena, sparsity_entry_count(sparsity), sizeof(double), error)))
    return false;
  for (size_t row = 0; row < sparsity->rows; row++)
    for (size_t entry = sparsity->first[row]; entry < sparsity->first[row + 1]; entry++)
      convection->own_flows[entry] =
          real_max(real_min(inner_product(gas->carried[row], stiffness->areas[entry]),
                            convection->flows[entry]),
                   0.0);
  return true;
}

struct convection_assembly {
  struct convection *convection;
  const struct moving_gas *gas;
};

static void
add_transfer(void *context, const struct triangle *triangle)
{
  const struct convection_assembly *assembly = context;
  struct corner_gas gas;
  for (size_t i = 0; i < 3; i++) {
    gas.conductivity[i] = assembly->gas->conductivity[triangle->vertices[i]];
    for (size_t axis = 0; axis < 2; axis++)
      gas.carried[i][axis] = assembly->gas->carried[triangle->vertices[i]][axis];
  }
  assembly->convection->peclet =
      real_max(assembly->convection->peclet, triangle_peclet(triangle, &gas));
  assembly->convection->transfers[assembly->convection->transfer_count++] =
      assembly->convection->scheme == CONVECTION_FLO ? transfer_by_flow_oriented(triangle, &gas)
                                                     : transfer_by_skew_upwind(triangle, &gas);
}

bool
convection_create(struct arena *arena, const struct space *space, const struct stiffness *stiffness,
                  enum convection_scheme scheme, const struct moving_gas *gas,
                  struct convection *convection, molrad_error *error)
{
  const struct sparsity *sparsity = &stiffness->sparsity;
  *convection = (struct convection){stiffness, space->geometry->shape->axes, scheme,
                                    .flows = arena_alloc(arena, sparsity_entry_count(sparsity),
                                                         sizeof *convection->flows, error)};
  if (!convection->flows)
    return false;
  for (size_t row = 0; row < sparsity->rows; row++)
    for (size_t entry = sparsity->first[row]; entry < sparsity->first[row + 1]; entry++)
      convection->flows[entry] =
          0.5 * (inner_product(gas->carried[row], stiffness->areas[entry]) +
                 inner_product(gas->carried[sparsity->columns[entry]], stiffness->areas[entry]));
  if (scheme == CONVECTION_LIMITED)
    return prepare_gradients(arena, space, convection, error) &&
           find_own_flows(arena, gas, convection, error);
  if (!(convection->transfers = arena_alloc(arena, triangle_count(space->geometry),
                                            sizeof *convection->transfers, error)))
    return false;
  convection->in_box = !space->geometry->mesh;
  triangles_visit(space->geometry, add_transfer, &(struct convection_assembly){convection, gas});
  return true;
}

void
convection_mark_inlet(struct convection *convection, size_t vertex)
{
  const struct sparsity *sparsity = &convection->stiffness->sparsity;
  for (size_t entry = sparsity->first[vertex];
       convection->own_flows && entry < sparsity->first[vertex + 1]; entry++)
    convection->own_flows[entry] = 0.0;
}

/* A grid's stencil has no diagonal neighbour. That coefficient is split between the two sides, of
 * which the cell's opposite triangle adds the other. */
static void
add_panels(const struct convection *convection, const struct triangle_transfer *transfer,
           double *matrix)
{
  const struct sparsity *sparsity = &convection->stiffness->sparsity;
  for (size_t i = 0; i < 3; i++)
    for (size_t j = 0; j < 3; j++) {
      const bool is_diagonal = convection->in_box && i + j == 3;
      const double inflow = i == j ? 0.0 : (is_diagonal ? 2.0 : 1.0) * -transfer->matrix[i][j];
      const size_t row = transfer->vertices[i];
      matrix[sparsity_find(sparsity, row, transfer->vertices[is_diagonal ? 0 : j])] -= inflow;
      matrix[sparsity->diagonal[row]] += inflow;
    }
}

void
convection_add_upwind(const struct convection *convection, double *matrix)
{
  const struct sparsity *sparsity = &convection->stiffness->sparsity;
  if (convection->scheme == CONVECTION_SPCU) {
    for (size_t t = 0; t < convection->transfer_count; t++)
      add_panels(convection, &convection->transfers[t], matrix);
    return;
  }
  for (size_t row = 0; row < sparsity->rows; row++)
    for (size_t entry = sparsity->first[row]; entry < sparsity->first[row + 1]; entry++) {
      const double inflow = real_max(-convection->flows[entry], 0.0);
      matrix[entry] -= inflow;
      matrix[sparsity->diagonal[row]] += inflow;
    }
}

static double
limited_rise(double behind, double ahead, double temperature)
{
  const double slack = UNLIMITED_BELOW * UNLIMITED_BELOW * temperature * temperature + 1e-100;
  return ((behind * behind + slack) * ahead + (ahead * ahead + slack) * behind) /
         (behind * behind + ahead * ahead + 2.0 * slack);
}

static void
add_limited_losses(const struct convection *convection, const double *temperatures, double *losses)
{
  const struct sparsity *sparsity = &convection->stiffness->sparsity;
  for (size_t row = 0; row < sparsity->rows; row++) {
    double gradient[MAX_AXES] = {0};
    for (size_t entry = sparsity->first[row]; entry < sparsity->first[row + 1]; entry++)
      for (size_t axis = 0; axis < MAX_AXES; axis++)
        gradient[axis] += convection->gradient_weights[entry][axis] *
                          (temperatures[sparsity->columns[entry]] - temperatures[row]);
    for (size_t entry = sparsity->first[row]; entry < sparsity->first[row + 1]; entry++) {
      if (!(convection->flows[entry] > 0.0))
        continue;
      double offset[MAX_AXES];
      find_offset(convection, row, entry, offset);
      const double ahead = temperatures[sparsity->columns[entry]] - temperatures[row];
      const double extrapolated =
          0.5 * convection->own_flows[entry] *
          limited_rise(2.0 * inner_product(gradient, offset) - ahead, ahead, temperatures[row]);
      losses[row] += extrapolated;
      losses[sparsity->columns[entry]] += convection->flows[entry] * ahead - extrapolated;
    }
  }
}

void
convection_add_losses(const struct convection *convection, const double *temperatures,
                      double *losses)
{
  if (!convection->transfers) {
    add_limited_losses(convection, temperatures, losses);
    return;
  }
  for (size_t t = 0; t < convection->transfer_count; t++) {
    const uint32_t *vertices = convection->transfers[t].vertices;
    for (size_t i = 0; i < 3; i++)
      for (size_t j = 0; j < 3; j++)
        losses[vertices[i]] += convection->transfers[t].matrix[i][j] *
                               (temperatures[vertices[j]] - temperatures[vertices[i]]);
  }
}
