#include "problem/cell_medium.h"

#include <string.h>

#define CLEAR_WEIGHT 1e-12 /* of the largest: that of a cell without any absorber */

struct cell_medium {
  struct arena *arena;
  const struct host_order *order;
  size_t count, vertex_count;
  double *values[QUANTITY_COUNT];
  bool is_set[QUANTITY_COUNT];

  double *widths;          /* m: each cell's largest extent along a coordinate */
  double *weights, *norms; /* how strongly each cell absorbs, and the mean of that at each vertex */
  double *per_weight[2];   /* the Planck mean over the weight, at the vertices and in the cells */
  double *in_cells[2], *at_vertices;
};

static double
cell_width(const struct host_order *order, size_t cell)
{
  struct {
    double low, high;
  } bounds[MAX_AXES];
  double width = 0.0;
  for (size_t i = 0; i < order->stride; i++) {
    double position[MAX_AXES];
    geometry_vertex(order->space->geometry, cell_shares(order, cell)[i].vertex, position);
    for (size_t axis = 0; axis < MAX_AXES; axis++) {
      bounds[axis].low = i ? real_min(bounds[axis].low, position[axis]) : position[axis];
      bounds[axis].high = i ? real_max(bounds[axis].high, position[axis]) : position[axis];
      width = real_max(width, bounds[axis].high - bounds[axis].low);
    }
  }
  return width;
}

struct cell_medium *
cell_medium_create(struct arena *arena, const struct host_order *order, molrad_error *error)
{
  struct cell_medium *cells = arena_alloc(arena, 1, sizeof *cells, error);
  if (!cells)
    return NULL;
  *cells = (struct cell_medium){arena, order, order->space->geometry->cell_count,
                                .vertex_count = order->space->geometry->vertex_count};
  double **const of_cells[] = {&cells->widths, &cells->weights, &cells->per_weight[1],
                               &cells->in_cells[0], &cells->in_cells[1]};
  double **const of_vertices[] = {&cells->norms, &cells->per_weight[0], &cells->at_vertices};
  for (size_t i = 0; i < COUNT_OF(of_cells); i++)
    if (!(*of_cells[i] = arena_alloc(arena, cells->count, sizeof(double), error)))
      return NULL;
  for (size_t i = 0; i < COUNT_OF(of_vertices); i++)
    if (!(*of_vertices[i] = arena_alloc(arena, cells->vertex_count, sizeof(double), error)))
      return NULL;
  for (size_t cell = 0; cell < cells->count; cell++)
    cells->widths[cell] = cell_width(order, cell);
  return cells;
}

bool
cell_medium_set(struct cell_medium *cells, enum quantity quantity, const double *values,
                molrad_error *error)
{
  double **own = &cells->values[quantity];
  if (values && !*own && !(*own = arena_alloc(cells->arena, cells->count, sizeof **own, error)))
    return false;
  if (values)
    memcpy(*own, values, cells->count * sizeof *values);
  cells->is_set[quantity] = values != NULL;
  return true;
}

static void
average_quantity(struct cell_medium *cells, const struct medium *medium, enum quantity quantity,
                 double *means)
{
  for (size_t vertex = 0; vertex < cells->vertex_count; vertex++)
    cells->at_vertices[vertex] = medium->states[vertex].of[quantity];
  host_average(cells->order, MOLRAD_CELLS, cells->at_vertices, means);
}

/* In the schemes, a cell absorbs with the mean of its corners. The rough absorption only weighs
 * neighbouring cells against each other, and cancels where one absorber varies alone. */
static void
weigh_cells(struct cell_medium *cells, const struct medium *medium)
{
  double largest = 0.0;
  for (size_t vertex = 0; vertex < cells->vertex_count; vertex++) {
    cells->at_vertices[vertex] = rough_absorption(&medium->states[vertex]);
    largest = real_max(largest, cells->at_vertices[vertex]);
  }
  host_average(cells->order, MOLRAD_CELLS, cells->at_vertices, cells->weights);
  for (size_t cell = 0; cell < cells->count; cell++)
    cells->weights[cell] =
        largest > 0.0 ? real_max(cells->weights[cell] / largest, CLEAR_WEIGHT) : 1.0;
  cells_to_vertices(cells->order, cells->weights, cells->norms);
}

/* Leaves the weighted means in at_vertices, and spoils the values. */
static void
spread_by_weight(struct cell_medium *cells, double *values)
{
  for (size_t cell = 0; cell < cells->count; cell++)
    values[cell] *= cells->weights[cell];
  cells_to_vertices(cells->order, values, cells->at_vertices);
  for (size_t vertex = 0; vertex < cells->vertex_count; vertex++)
    cells->at_vertices[vertex] /= cells->norms[vertex];
}

/* Stores at_vertices. Rounding must not take a mean past the cells' values, so that a uniform field
 * stays uniform. */
static void
store(const struct cell_medium *cells, enum quantity quantity, struct medium *medium)
{
  double min = HUGE_VAL;
  double max = -HUGE_VAL;
  for (size_t cell = 0; cell < cells->count; cell++) {
    min = real_min(min, cells->values[quantity][cell]);
    max = real_max(max, cells->values[quantity][cell]);
  }
  for (size_t vertex = 0; vertex < cells->vertex_count; vertex++)
    medium->states[vertex].of[quantity] = clamp(cells->at_vertices[vertex], min, max);
}

static void
find_emissive_powers(const struct cell_medium *cells, double *powers)
{
  for (size_t cell = 0; cell < cells->count; cell++)
    powers[cell] = emissive_power(cells->values[QUANTITY_TEMPERATURE][cell]);
}

void
cell_medium_impose(struct cell_medium *cells, bool is_start, struct medium *medium)
{
  for (enum quantity q = QUANTITY_PRESSURE; q < QUANTITY_COUNT; q++)
    if (cells->is_set[q]) {
      cells_to_vertices(cells->order, cells->values[q], cells->at_vertices);
      store(cells, q, medium);
    }
  weigh_cells(cells, medium);
  if (!cells->is_set[QUANTITY_TEMPERATURE])
    return;
  find_emissive_powers(cells, cells->in_cells[0]);
  spread_by_weight(cells, cells->in_cells[0]);
  for (size_t vertex = 0; vertex < cells->vertex_count; vertex++)
    cells->at_vertices[vertex] = sqrt(sqrt(cells->at_vertices[vertex] / STEFAN_BOLTZMANN));
  store(cells, QUANTITY_TEMPERATURE, medium);
  cells->is_set[QUANTITY_TEMPERATURE] = !is_start;
}

/* The cells around a vertex share its power as they absorb. */
static void
share_by_weight(struct cell_medium *cells, const double *of_vertices, double *of_cells)
{
  for (size_t vertex = 0; vertex < cells->vertex_count; vertex++)
    cells->at_vertices[vertex] = of_vertices[vertex] / cells->norms[vertex];
  host_average(cells->order, MOLRAD_CELLS, cells->at_vertices, of_cells);
  for (size_t cell = 0; cell < cells->count; cell++)
    of_cells[cell] *= cells->weights[cell];
}

/* Leaves of the values only what is lost on the way to the vertices and back. Weighted by the
 * Planck mean, that has no integral. */
static void
keep_detail(struct cell_medium *cells, double *values)
{
  double *smooth = cells->in_cells[1];
  memcpy(smooth, values, cells->count * sizeof *smooth);
  spread_by_weight(cells, smooth);
  for (size_t vertex = 0; vertex < cells->vertex_count; vertex++)
    cells->at_vertices[vertex] *= cells->per_weight[0][vertex];
  host_average(cells->order, MOLRAD_CELLS, cells->at_vertices, smooth);
  for (size_t cell = 0; cell < cells->count; cell++)
    values[cell] = cells->per_weight[1][cell] > 0.0
                       ? values[cell] - smooth[cell] / cells->per_weight[1][cell]
                       : 0.0;
}

/* Also the vertices' slopes. A vertex radiates with the absorption of the cells around it. */
static void
find_planck_means(struct cell_medium *cells, const struct medium *medium, const double *emission,
                  double *slopes)
{
  double *means = cells->per_weight[0];
  for (size_t vertex = 0; vertex < cells->vertex_count; vertex++) {
    const double blackbody = 4.0 * emissive_power(medium->states[vertex].of[QUANTITY_TEMPERATURE]);
    means[vertex] = blackbody > 0.0 ? emission[vertex] / blackbody : 0.0;
  }
  if (cells->order->space->placement != AT_VERTICES) {
    host_average(cells->order, MOLRAD_CELLS, means, cells->per_weight[1]);
    cells_to_vertices(cells->order, cells->per_weight[1], means);
  }
  for (size_t vertex = 0; vertex < cells->vertex_count; vertex++) {
    slopes[vertex] =
        4.0 * means[vertex] * emissive_slope(medium->states[vertex].of[QUANTITY_TEMPERATURE]);
    means[vertex] /= cells->norms[vertex];
  }
  host_average(cells->order, MOLRAD_CELLS, means, cells->per_weight[1]);
}

/* 1/m */
static double
planck_mean(const struct cell_medium *cells, size_t cell)
{
  return cells->weights[cell] * cells->per_weight[1][cell];
}

/* The vertices see neither a chequerboard, nor which of their cells is the hot one. In thin gas
 * this gives each cell back its own emission. In thick gas, where that would be a false diffusion,
 * it only turns the wide stencil of the diffusion limit into the compact one. */
static void
restore_detail(struct cell_medium *cells, const struct medium *medium, double *div_q)
{
  double *excess = cells->in_cells[0]; /* of σT⁴ over a quarter of the incident radiation */
  double *scattering = cells->in_cells[1];
  find_emissive_powers(cells, excess);
  keep_detail(cells, excess);
  average_quantity(cells, medium, QUANTITY_SCATTERING, scattering);
  for (size_t cell = 0; cell < cells->count; cell++) {
    const double absorption = planck_mean(cells, cell);
    const double width = cells->widths[cell];
    const double escaping =
        1.0 / (1.0 + 0.75 * absorption * (absorption + scattering[cell]) * width * width);
    excess[cell] =
        absorption > 0.0 ? escaping * (excess[cell] + div_q[cell] / (4.0 * absorption)) : 0.0;
  }
  keep_detail(cells, excess);
  for (size_t cell = 0; cell < cells->count; cell++)
    div_q[cell] += 4.0 * planck_mean(cells, cell) * excess[cell];
}

void
cell_medium_collect(struct cell_medium *cells, const struct medium *medium, const double *emission,
                    const double *div_q, const struct cell_results *results)
{
  find_planck_means(cells, medium, emission, results->vertex_slope);
  share_by_weight(cells, div_q, results->div_q);
  if (cells->is_set[QUANTITY_TEMPERATURE]) {
    memcpy(results->temperature, cells->values[QUANTITY_TEMPERATURE],
           cells->count * sizeof(double));
    restore_detail(cells, medium, results->div_q);
  } else {
    average_quantity(cells, medium, QUANTITY_TEMPERATURE, results->temperature);
  }
  for (size_t cell = 0; cell < cells->count; cell++) {
    results->emission[cell] =
        4.0 * planck_mean(cells, cell) * emissive_power(results->temperature[cell]);
    results->slope[cell] =
        4.0 * planck_mean(cells, cell) * emissive_slope(results->temperature[cell]);
  }
}
