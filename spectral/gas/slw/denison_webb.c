#include "spectral/gas/slw/denison_webb.h"

#define FIT_TEMPERATURE 2500.0 /* K */

/* Coefficient [l][m][n] multiplies χ^l h^m g^n, where h and g are the source's and the gas's
 * temperature over FIT_TEMPERATURE. */
static const double water[4][4][4] = {{{1.6103, -4.0931, 5.1435, -2.0857},
                                       {-0.81812, 15.5525, -21.819, 9.8775},
                                       {2.6001, -21.204, 31.0828, -14.279},
                                       {-1.3171, 9.6524, -14.474, 6.6747}},
                                      {{0.440187, -0.63348, 0.871627, -0.38798},
                                       {-0.82164, 5.0239, -5.9818, 2.6355},
                                       {1.5149, -7.8032, 9.8642, -4.1931},
                                       {-0.81023, 3.727, -4.874, 1.9868}},
                                      {{0.106647, -0.43116, 0.689598, -0.29831},
                                       {-0.38573, 1.8865, -2.9712, 1.2834},
                                       {0.578351, -2.6218, 4.2698, -1.7929},
                                       {-0.28014, 1.1785, -1.9568, 0.787249}},
                                      {{8.25027e-03, -3.28556e-02, 6.81563e-02, -3.04815e-02},
                                       {-3.10578e-02, 0.123369, -0.26154, 0.117452},
                                       {4.39319e-02, -0.15792, 0.350948, -0.15308},
                                       {-2.03699e-02, 6.61142e-02, -0.15283, 6.34035e-02}}};

static const double carbon_dioxide[4][4][4] = {
    {{2.45702, -5.45334, 6.53751, -2.52344},
     {-4.0232, 15.67297, -24.3247, 11.33757},
     {7.54549, -23.8023, 39.51896, -19.1137},
     {-3.63104, 11.9078, -20.3606, 9.97877}},
    {{7.65678e-02, 2.36184, -3.95061, 2.17482},
     {0.2901819, -12.0041, 22.44342, -13.0467},
     {-0.64282, 21.5003, -40.8667, 23.66762},
     {0.3942158, -11.5818, 22.05176, -12.6536}},
    {{-3.30582e-02, 0.4367742, -0.725331, 0.4138566},
     {0.3672993, -3.52466, 6.74885, -3.96295},
     {-0.69811, 6.60703, -12.9667, 7.58713},
     {0.3831158, -3.65683, 7.19415, -4.16496}},
    {{-1.87927e-03, 1.92123e-02, -3.25863e-02, 1.98493e-02},
     {2.85033e-02, -0.223537, 0.4402715, -0.26267},
     {-5.49594e-02, 0.4370937, -0.881494, 0.521958},
     {3.04198e-02, -0.247793, 0.4990777, -0.291566}}};

/* Self-broadening shifts water's χ by Σ [l][m][n] Y^(l+1) χ^m h^n, at the mole fraction Y. */
static const double water_shift[4][4][3] = {{{4.72, -8.5482, 5.2394},
                                             {-0.84969, 0.312478, -0.13804},
                                             {-3.47243e-02, 4.02461e-02, -5.80104e-02},
                                             {5.79830e-04, 3.94125e-03, -5.29017e-03}},
                                            {{-8.9615, 16.9547, -10.76},
                                             {1.5861, -2.0166, 1.46},
                                             {4.34730e-02, -0.67133, 0.633231},
                                             {2.87067e-03, -7.06830e-02, 6.23710e-02}},
                                            {{9.1461, -17.327, 11.1864},
                                             {-1.3975, 1.9965, -1.6935},
                                             {8.46419e-02, 0.599994, -0.70054},
                                             {7.14719e-03, 6.62086e-02, -6.87294e-02}},
                                            {{-3.5504, 6.624, -4.3058},
                                             {0.485392, -0.7071, 0.689109},
                                             {-6.77456e-02, -0.18179, 0.269308},
                                             {-5.92726e-03, -2.04694e-02, 2.56411e-02}}};

struct distribution_fit
denison_webb_fit(enum quantity species, double source_temperature)
{
  const double h = source_temperature / FIT_TEMPERATURE;
  const double(*table)[4][4] = species == QUANTITY_H2O ? water : carbon_dioxide;
  struct distribution_fit fit = {0};
  for (size_t l = 0; l < 4; l++)
    for (size_t k = 0; k < 4; k++) {
      fit.by_temperature[l][k] =
          ((table[l][3][k] * h + table[l][2][k]) * h + table[l][1][k]) * h + table[l][0][k];
      if (species == QUANTITY_H2O)
        fit.by_fraction[k][l] = polynomial(water_shift[l][k], 3, h);
    }
  return fit;
}

struct distribution
denison_webb_distribution(const struct distribution_fit *fit, double temperature, double fraction)
{
  struct distribution distribution;
  for (size_t i = 0; i < 4; i++) {
    distribution.shifted[i] = (i == 1) - fraction * polynomial(fit->by_fraction[i], 4, fraction);
    distribution.argument[i] = polynomial(fit->by_temperature[i], 4, temperature / FIT_TEMPERATURE);
  }
  return distribution;
}
