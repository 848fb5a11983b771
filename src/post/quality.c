#include "post/quality.h"

#define WORRYING_MISMATCH 0.05 /* between the gas's loss and the walls' gain, of the exchange */
#define NOISE 1e-10            /* an energy imbalance that rounding explains */

/* Half of all that the gas's points and the walls' faces gain or lose. */
static double
exchanged_power(const struct results *results)
{
  const struct result_table *tables[] = {results_gas_table(results), &results->wall_faces};
  static const char *const columns[][2] = {{"volume", "div_q"}, {"area", "net_flux"}};
  double sum = 0.0;
  for (size_t t = 0; t < 2; t++) {
    const double *size = result_table_values(tables[t], columns[t][0]);
    const double *density = result_table_values(tables[t], columns[t][1]);
    for (size_t row = 0; row < tables[t]->row_count; row++)
      sum += size[row] * fabs(density[row]);
  }
  return 0.5 * ranks_reduced(geometry_ranks(results->geometry), COMBINE_SUM, sum);
}

/* In thick gas the energy imbalance hides this, as it is measured against all that is emitted. */
bool
warn_of_mismatch(const struct solver_options *options, struct results *results, molrad_error *error)
{
  double absorbed = 0.0;
  for (size_t wall = 0; wall < results->wall_count; wall++)
    absorbed += results->walls[wall].net_power + results->walls[wall].escaping_power;
  if (!(fabs(results->gas_loss - absorbed) > WORRYING_MISMATCH * exchanged_power(results)) ||
      results->energy_imbalance < NOISE || !results->record.converged)
    return true;
  return add_warning(&results->warnings, error,
                     "the gas loses %.3g W, but the walls gain %.3g W; %s", results->gas_loss,
                     absorbed,
                     options->leak ? options->leak
                     : options->placement == AT_VERTICES
                         ? "the upwind schemes lose energy in thick cells, and linear does not"
                         : "lower solver.tolerance, unless next to nothing absorbs");
}
