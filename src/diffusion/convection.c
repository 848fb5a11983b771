/* In the limited scheme, a face gets the upwind vertex's temperature, extrapolated by a
 * least-squares gradient under the limiter of van Albada, van Leer and Roberts (1982). */
#include "diffusion/convection.h"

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
  const size_t column = convection->network->pattern.columns[entry];
  for (size_t axis = 0; axis < MOST_AXES; axis++)
    offset[axis] = convection->positions[column][axis] - convection->positions[row][axis];
}

/* Each neighbour counts by the inverse square of its distance. */
static void
weigh_neighbours(const struct convection *convection, size_t row)
{
  const struct pattern *pattern = &convection->network->pattern;
  double moments[MOST_AXES][MOST_AXES] = {0};
  for (size_t axis = convection->axes; axis < MOST_AXES; axis++)
    moments[axis][axis] = 1.0;
  for (size_t entry = pattern->first[row]; entry < pattern->first[row + 1]; entry++) {
    double *offset = convection->gradient_weights[entry];
    find_offset(convection, row, entry, offset);
    for (size_t i = 0; entry != pattern->diagonal[row] && i < (size_t)MOST_AXES * MOST_AXES; i++)
      moments[i / MOST_AXES][i % MOST_AXES] +=
          offset[i / MOST_AXES] * offset[i % MOST_AXES] / inner_product(offset, offset);
  }
  double adjugate[MOST_AXES][MOST_AXES];
  for (size_t i = 0; i < MOST_AXES; i++)
    for (size_t j = 0; j < MOST_AXES; j++) {
      const double *next = moments[(i + 1) % MOST_AXES];
      const double *last = moments[(i + 2) % MOST_AXES];
      adjugate[i][j] = next[(j + 1) % MOST_AXES] * last[(j + 2) % MOST_AXES] -
                       next[(j + 2) % MOST_AXES] * last[(j + 1) % MOST_AXES];
    }
  for (size_t entry = pattern->first[row]; entry < pattern->first[row + 1]; entry++) {
    double offset[MOST_AXES];
    find_offset(convection, row, entry, offset);
    const double scale = inner_product(moments[0], adjugate[0]) * inner_product(offset, offset);
    for (size_t axis = 0; axis < MOST_AXES; axis++)
      convection->gradient_weights[entry][axis] =
          scale > 0.0 ? inner_product(adjugate[axis], offset) / scale : 0.0;
  }
}

static bool
prepare_gradients(struct arena *arena, const struct space *space, struct convection *convection,
                  molrad_error *error)
{
  const struct pattern *pattern = &convection->network->pattern;
  convection->positions = arena_alloc(arena, pattern->rows, sizeof *convection->positions, error);
  convection->gradient_weights =
      arena_alloc(arena, pattern_size(pattern), sizeof *convection->gradient_weights, error);
  if (!convection->positions || !convection->gradient_weights)
    return false;
  for (size_t row = 0; row < pattern->rows; row++)
    space_vertex_position(space, row, convection->positions[row]);
  for (size_t row = 0; row < pattern->rows; row++)
    weigh_neighbours(convection, row);
  return true;
}

/* Only these are extrapolated. Gas at rest, as on a wall without slip, is fed by no flow that would
 * restrain its gradient, and its temperature would run away. */
static bool
find_own_flows(struct arena *arena, const struct moving_gas *gas, struct convection *convection,
               molrad_error *error)
{
  const struct network *network = convection->network;
  const struct pattern *pattern = &network->pattern;
  if (!(convection->own_flows = arena_alloc(arena, pattern_size(pattern), sizeof(double), error)))
    return false;
  for (size_t row = 0; row < pattern->rows; row++)
    for (size_t entry = pattern->first[row]; entry < pattern->first[row + 1]; entry++)
      convection->own_flows[entry] = greater(
          lesser(inner_product(gas->carried[row], network->areas[entry]), convection->flows[entry]),
          0.0);
  return true;
}

struct assembly {
  struct convection *convection;
  const struct moving_gas *gas;
};

static void
add_transfer(void *context, const struct triangle *triangle)
{
  const struct assembly *assembly = context;
  struct corner_gas gas;
  for (size_t i = 0; i < 3; i++) {
    gas.conductivity[i] = assembly->gas->conductivity[triangle->vertices[i]];
    for (size_t axis = 0; axis < 2; axis++)
      gas.carried[i][axis] = assembly->gas->carried[triangle->vertices[i]][axis];
  }
  assembly->convection->peclet =
      greater(assembly->convection->peclet, triangle_peclet(triangle, &gas));
  assembly->convection->transfers[assembly->convection->transfer_count++] =
      assembly->convection->scheme == CONVECTION_FLO ? transfer_by_flo(triangle, &gas)
                                                     : transfer_by_spcu(triangle, &gas);
}

bool
convection_create(struct arena *arena, const struct space *space, const struct network *network,
                  enum convection_scheme scheme, const struct moving_gas *gas,
                  struct convection *convection, molrad_error *error)
{
  const struct pattern *pattern = &network->pattern;
  *convection = (struct convection){
      network, space->shape->axes, scheme,
      .flows = arena_alloc(arena, pattern_size(pattern), sizeof *convection->flows, error)};
  if (!convection->flows)
    return false;
  for (size_t row = 0; row < pattern->rows; row++)
    for (size_t entry = pattern->first[row]; entry < pattern->first[row + 1]; entry++)
      convection->flows[entry] =
          0.5 * (inner_product(gas->carried[row], network->areas[entry]) +
                 inner_product(gas->carried[pattern->columns[entry]], network->areas[entry]));
  if (scheme == CONVECTION_LIMITED)
    return prepare_gradients(arena, space, convection, error) &&
           find_own_flows(arena, gas, convection, error);
  if (!(convection->transfers =
            arena_alloc(arena, triangle_count(space), sizeof *convection->transfers, error)))
    return false;
  convection->in_box = !space->mesh;
  triangles_visit(space, add_transfer, &(struct assembly){convection, gas});
  return true;
}

void
convection_mark_inlet(struct convection *convection, size_t vertex)
{
  const struct pattern *pattern = &convection->network->pattern;
  for (size_t entry = pattern->first[vertex];
       convection->own_flows && entry < pattern->first[vertex + 1]; entry++)
    convection->own_flows[entry] = 0.0;
}

/* A step along a box's diagonal is one along each side, and the cell's opposite triangle adds the
 * other. */
static void
add_panels(const struct convection *convection, const struct triangle_transfer *transfer,
           double *matrix)
{
  const struct pattern *pattern = &convection->network->pattern;
  for (size_t i = 0; i < 3; i++)
    for (size_t j = 0; j < 3; j++) {
      const bool is_diagonal = convection->in_box && i + j == 3;
      const double inflow = i == j ? 0.0 : (is_diagonal ? 2.0 : 1.0) * -transfer->matrix[i][j];
      const size_t row = transfer->vertices[i];
      matrix[pattern_find(pattern, row, transfer->vertices[is_diagonal ? 0 : j])] -= inflow;
      matrix[pattern->diagonal[row]] += inflow;
    }
}

void
convection_add_upwind(const struct convection *convection, double *matrix)
{
  const struct pattern *pattern = &convection->network->pattern;
  if (convection->scheme == CONVECTION_SPCU) {
    for (size_t t = 0; t < convection->transfer_count; t++)
      add_panels(convection, &convection->transfers[t], matrix);
    return;
  }
  for (size_t row = 0; row < pattern->rows; row++)
    for (size_t entry = pattern->first[row]; entry < pattern->first[row + 1]; entry++) {
      const double inflow = greater(-convection->flows[entry], 0.0);
      matrix[entry] -= inflow;
      matrix[pattern->diagonal[row]] += inflow;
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
  const struct pattern *pattern = &convection->network->pattern;
  for (size_t row = 0; row < pattern->rows; row++) {
    double gradient[MOST_AXES] = {0};
    for (size_t entry = pattern->first[row]; entry < pattern->first[row + 1]; entry++)
      for (size_t axis = 0; axis < MOST_AXES; axis++)
        gradient[axis] += convection->gradient_weights[entry][axis] *
                          (temperatures[pattern->columns[entry]] - temperatures[row]);
    for (size_t entry = pattern->first[row]; entry < pattern->first[row + 1]; entry++) {
      if (!(convection->flows[entry] > 0.0))
        continue;
      double offset[MOST_AXES];
      find_offset(convection, row, entry, offset);
      const double ahead = temperatures[pattern->columns[entry]] - temperatures[row];
      const double extrapolated =
          0.5 * convection->own_flows[entry] *
          limited_rise(2.0 * inner_product(gradient, offset) - ahead, ahead, temperatures[row]);
      losses[row] += extrapolated;
      losses[pattern->columns[entry]] += convection->flows[entry] * ahead - extrapolated;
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
