#include "rte/ordinates/mesh/single/single_tallies.h"

#include "base/vector_algebra.h"

/* Where the floats of a cell's tallies are. */
enum { AT_INCIDENT, AT_FLUX, AT_DIV_Q = AT_FLUX + MAX_AXES, AT_INCIDENT_SLOPES = SINGLE_LANES + 1 };

/* Beside 1 for each neighbour: it draws a slope to 0 along a direction in which the cell has no
 * neighbour. */
#define UNDECIDED_WEIGHT 1e-3

void
single_tallies_add(const struct transport_plan *plan, double *sums, const double *tallies)
{
  const size_t first_double = single_tally_count(plan) - 1;
  for (size_t i = 0; i < 2 * first_double; i++)
    ((float *)sums)[i] += ((const float *)tallies)[i];
  add_into(sums + first_double, tallies + first_double, plan->counts.tallies - first_double);
}

/* Tallying the flux's slopes would take a quarter of the sweep, so they are fitted to the
 * neighbours' means by least squares. */
static void
fit_flux_slopes(const struct transport_plan *plan, const float *tallies, size_t cell,
                double slopes[MAX_AXES][1 + MAX_AXES])
{
  const struct sweep_cells *cells = &plan->mesh->cells;
  const size_t stride = single_tally_stride(plan);
  double matrix[MAX_AXES][MAX_AXES] = {0};
  double rises[MAX_AXES][MAX_AXES] = {0};
  for (size_t i = cells->first_face[cell];
       i < cells->first_face[cell + 1] && cells->neighbours[i] < cells->count; i++) {
    const size_t other = cells->neighbours[i];
    double step[MAX_AXES];
#pragma GCC unroll 3
    for (size_t k = 0; k < MAX_AXES; k++)
      step[k] = cells->centres[other][k] - cells->centres[cell][k];
    const double weight = 1.0 / (inner_product(step, step) + 1e-300);
#pragma GCC unroll 9
    for (size_t entry = 0; entry < (size_t)MAX_AXES * MAX_AXES; entry++) {
      const size_t k = entry / MAX_AXES;
      const double along = weight * step[entry % MAX_AXES];
      matrix[k][entry % MAX_AXES] += along * step[k];
      rises[k][entry % MAX_AXES] +=
          along * (tallies[other * stride + AT_FLUX + k] - tallies[cell * stride + AT_FLUX + k]);
    }
  }
  double inverse[MAX_AXES][MAX_AXES];
  for (size_t k = 0; k < MAX_AXES; k++)
    matrix[k][k] += UNDECIDED_WEIGHT;
  for (size_t k = 0; k < MAX_AXES; k++)
    cross_product(matrix[(k + 1) % MAX_AXES], matrix[(k + 2) % MAX_AXES], inverse[k]);
  const double scale = 1.0 / inner_product(matrix[0], inverse[0]);
  for (size_t k = 0; k < MAX_AXES; k++)
    for (size_t l = 0; l < MAX_AXES; l++)
      slopes[k][1 + l] = scale * inner_product(inverse[l], rises[k]);
}

void
single_tallies_of_cell(const struct transport_plan *plan, const double *tallies, size_t cell,
                       double *values)
{
  const float *own = (const float *)tallies + cell * single_tally_stride(plan);
  const double per_unit = 1.0 / plan->mesh->single->unit;
  const size_t stride = tally_stride(plan);
  values[TALLY_DIV_Q * stride] = per_unit * own[AT_DIV_Q];
  values[TALLY_INCIDENT * stride] =
      own[AT_INCIDENT] + 4.0 * M_PI * tallies[single_tally_count(plan) - 1];
  for (size_t k = 0; k < MAX_AXES; k++)
    values[(TALLY_FLUX + k) * stride] = own[AT_FLUX + k];
  if (plan->space->in_cells)
    return;
  for (size_t k = 0; k < MAX_AXES; k++) {
    values[TALLY_DIV_Q * stride + 1 + k] = per_unit * per_unit * own[AT_DIV_Q + 1 + k];
    values[TALLY_INCIDENT * stride + 1 + k] = per_unit * own[AT_INCIDENT_SLOPES + k];
  }
  fit_flux_slopes(plan, (const float *)tallies, cell,
                  (double(*)[1 + MAX_AXES])(values + TALLY_FLUX * stride));
}
