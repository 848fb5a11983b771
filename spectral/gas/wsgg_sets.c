#include "spectral/gas/wsgg_sets.h"

#define BORDBAR_MIN_RATIO 0.01
#define BORDBAR_MAX_RATIO 4.0

struct wsgg_set {
  double unit_temperature;       /* K */
  double absorption[WSGG_GASES]; /* 1/(m atm) */
  double weight[WSGG_GASES][5];  /* quartics in the temperature over its unit */
};

/* Smith, Shen and Friedman (1982) */
static const struct wsgg_set smith_carbon_dioxide = {1.0,
                                                     {0.3966, 15.64, 394.3},
                                                     {{0.04334, 0.000262, -1.56e-07, 2.565e-11},
                                                      {-0.04814, 0.0002822, -1.794e-07, 3.274e-11},
                                                      {0.05492, 1.087e-05, -3.5e-08, 9.123e-12}}};

static const struct wsgg_set smith_one_to_one = {1.0,
                                                 {0.4303, 7.055, 178.1},
                                                 {{0.515, -0.0002303, 9.779e-08, -1.494e-11},
                                                  {0.07749, 0.0003399, -2.297e-07, 3.77e-11},
                                                  {0.1907, -0.0001824, 5.608e-08, -5.122e-12}}};

static const struct wsgg_set smith_two_to_one = {1.0,
                                                 {0.4201, 6.516, 131.9},
                                                 {{0.6508, -0.0005551, 3.029e-07, -5.353e-11},
                                                  {-0.02504, 0.0006112, -3.882e-07, 6.528e-11},
                                                  {0.2718, -0.0003118, 1.221e-07, -1.612e-11}}};

static const struct wsgg_set smith_dilute_water = {1.0,
                                                   {0.4098, 6.325, 120.5},
                                                   {{0.5977, -0.0005119, 3.042e-07, -5.564e-11},
                                                    {0.05677, 0.0003333, -1.967e-07, 2.718e-11},
                                                    {0.18, -0.0002334, 1.008e-07, -1.454e-11}}};

static const struct wsgg_set smith_pure_water = {1.0,
                                                 {0.4496, 7.113, 119.7},
                                                 {{0.6324, -0.0008358, 6.135e-07, -1.303e-10},
                                                  {-0.02016, 0.0007145, -5.212e-07, 9.868e-11},
                                                  {0.35, -0.000504, 2.425e-07, -3.888e-11}}};

/* Dorigon et al. (2013) */
static const struct wsgg_set dorigon_one_to_one = {
    1.0,
    {0.1873, 1.723, 12.48, 144.9},
    {{0.07197, 0.0008724, -9.69e-07, 4.651e-10, -7.917e-14},
     {0.1107, 0.0003397, -2.467e-07, 4.647e-11, -1.039e-15},
     {0.2091, -6.423e-05, -3.2e-08, 1.718e-11, -2.105e-15},
     {0.07092, 6.586e-05, -1.278e-07, 5.577e-11, -7.709e-15}}};

static const struct wsgg_set dorigon_two_to_one = {
    1.0,
    {0.1921, 1.719, 11.37, 111},
    {{0.05617, 0.0007844, -8.563e-07, 4.246e-10, -7.44e-14},
     {0.1426, 0.0001795, -1.077e-08, -6.971e-11, 1.774e-14},
     {0.1362, 0.0002574, -3.711e-07, 1.575e-10, -2.267e-14},
     {0.1222, -2.327e-05, -7.492e-08, 4.275e-11, -6.608e-15}}};

/* Cassol et al. (2014) */
static const struct wsgg_set cassol_water = {
    1.0,
    {0.171, 1.551, 5.562, 49.159},
    {{0.06617, 0.0005548, -4.841e-07, 2.227e-10, -4.017e-14},
     {0.11045, 5.76e-06, 2.4e-07, -1.701e-10, 3.096e-14},
     {-0.04915, 0.0007063, -7.012e-07, 2.607e-10, -3.494e-14},
     {0.23675, -0.0001891, -9.07e-09, 4.082e-11, -8.778e-15}}};

static const struct wsgg_set cassol_carbon_dioxide = {
    1.0,
    {0.138, 1.895, 13.301, 340.811},
    {{0.0999, 0.0006441, -8.694e-07, 4.127e-10, -6.774e-14},
     {0.00942, 0.0001036, -2.277e-08, -2.134e-11, 6.497e-15},
     {0.14511, -0.0003073, 3.765e-07, -1.841e-10, 3.016e-14},
     {-0.02915, 0.0002523, -2.61e-07, 9.965e-11, -1.326e-14}}};

/* Bordbar, Fraga and Hostikka (2020) */
static const struct wsgg_set bordbar_water = {
    1200.0,
    {0.07703541, 0.8242941, 6.854761, 65.93653},
    {{0.7129509, -1.378353, 1.555028, -0.6636291, 0.09773674},
     {0.1589917, 0.05635578, 0.2666874, -0.2040335, 0.03742408},
     {-0.1196373, 1.349665, -1.544797, 0.6397595, -0.0915365},
     {0.307825, -0.6003555, 0.4441261, -0.1468813, 0.01824702}}};

static const struct wsgg_set bordbar_carbon_dioxide = {
    1200.0,
    {0.03388079, 0.4544269, 4.680226, 103.8439},
    {{0.8425766, -1.442229, 1.286974, -0.5202712, 0.07581559},
     {-0.03023864, 0.5264245, -0.6209696, 0.2704755, -0.0409069},
     {0.1070243, -0.1989596, 0.3101602, -0.173723, 0.0308118},
     {0.03108972, 0.1981489, -0.2543676, 0.1061331, -0.01498231}}};

/* Bordbar, Węcel and Hyppänen (2014): each coefficient of a set is a quartic in the ratio of H2O to
 * CO2. */
static const double bordbar_absorption[WSGG_GASES][5] = {
    {0.03404288, 0.06523048, -0.04636852, 0.01386835, -0.001444993},
    {0.3509457, 0.7465138, -0.529309, 0.1594423, -0.01663261},
    {4.57074, 2.168067, -1.498901, 0.4917165, -0.0542999},
    {109.8169, -50.92359, 23.43236, -5.163892, 0.4393889}};

static const double bordbar_weights[WSGG_GASES][5][5] = {
    {{0.7412956, -0.5244441, 0.582286, -0.2096994, 0.02420312},
     {-0.9412652, 0.2799577, -0.7672319, 0.3204027, -0.03910174},
     {0.8531866, 0.08230754, 0.528943, -0.2468463, 0.03109396},
     {-0.3342806, 0.1474987, -0.4160689, 0.1697627, -0.0204066},
     {0.04314362, -0.06886217, 0.1109773, -0.04208608, 0.004918817}},
    {{0.1552073, -0.4862117, 0.3668088, -0.1055508, 0.01058568},
     {0.6755648, 1.409271, -1.383449, 0.457521, -0.0501976},
     {-1.125394, -0.5913199, 0.9085441, -0.3334201, 0.03842361},
     {0.6040543, -0.05533854, -0.1733014, 0.07916083, -0.009893357},
     {-0.1105453, 0.04646634, -0.001612982, -0.003539835, 0.0006121277}},
    {{0.2550242, 0.3805403, -0.4249709, 0.1429446, -0.01574075},
     {-0.6065428, 0.3494024, 0.1853509, -0.1013694, 0.01302441},
     {0.8123855, -1.102009, 0.4046178, -0.08118223, 0.006298101},
     {-0.453229, 0.6784475, -0.3432603, 0.08830883, -0.008415221},
     {0.08693093, -0.1306996, 0.07414464, -0.02029294, 0.002010969}},
    {{-0.03451994, 0.2656726, -0.1225365, 0.03001508, -0.002820525},
     {0.4112046, -0.572835, 0.292449, -0.07980766, 0.007996603},
     {-0.5055995, 0.4579559, -0.2616436, 0.07648413, -0.007908356},
     {0.2317509, -0.1656759, 0.1052608, -0.03219347, 0.003386965},
     {-0.03754908, 0.02295193, -0.01600472, 0.005046318, -0.0005364326}}};

static struct wsgg_gases
evaluate_set(const struct wsgg_set *set, double temperature)
{
  struct wsgg_gases gases;
  for (size_t i = 0; i < WSGG_GASES; i++) {
    gases.absorption[i] = set->absorption[i];
    gases.weight[i] = polynomial(set->weight[i], 5, temperature / set->unit_temperature);
  }
  return gases;
}

/* Linear between `low` at `from` and `high` at `to`, and constant beyond. */
static struct wsgg_gases
blend(struct wsgg_gases low, struct wsgg_gases high, double from, double to, double at)
{
  const double share = clamp((at - from) / (to - from), 0.0, 1.0);
  for (size_t i = 0; i < WSGG_GASES; i++) {
    low.absorption[i] += share * (high.absorption[i] - low.absorption[i]);
    low.weight[i] += share * (high.weight[i] - low.weight[i]);
  }
  return low;
}

struct wsgg_gases
wsgg_bordbar(const struct wsgg_state *state)
{
  const double min = BORDBAR_MIN_RATIO / (1.0 + BORDBAR_MIN_RATIO);
  const double max = BORDBAR_MAX_RATIO / (1.0 + BORDBAR_MAX_RATIO);
  const double share = clamp(state->water_share, min, max);
  const double ratio = share / (1.0 - share);
  struct wsgg_set set = {.unit_temperature = bordbar_water.unit_temperature};
  for (size_t i = 0; i < WSGG_GASES; i++) {
    set.absorption[i] = polynomial(bordbar_absorption[i], 5, ratio);
    for (size_t power = 0; power < 5; power++)
      set.weight[i][power] = polynomial(bordbar_weights[i][power], 5, ratio);
  }
  const struct wsgg_gases mixture = evaluate_set(&set, state->temperature);
  if (state->water_share == share)
    return mixture;
  const bool wet = state->water_share > share;
  return blend(mixture,
               evaluate_set(wet ? &bordbar_water : &bordbar_carbon_dioxide, state->temperature),
               share, wet, state->water_share);
}

struct wsgg_gases
wsgg_smith(const struct wsgg_state *state)
{
  const double t = state->temperature;
  const double share = state->water_share;
  if (share <= 0.5)
    return blend(evaluate_set(&smith_carbon_dioxide, t), evaluate_set(&smith_one_to_one, t), 0.0,
                 0.5, share);
  if (share <= 2.0 / 3.0)
    return blend(evaluate_set(&smith_one_to_one, t), evaluate_set(&smith_two_to_one, t), 0.5,
                 2.0 / 3.0, share);
  const struct wsgg_gases water =
      blend(evaluate_set(&smith_dilute_water, t), evaluate_set(&smith_pure_water, t), 0.0, 1.0,
            state->water_fraction);
  return blend(evaluate_set(&smith_two_to_one, t), water, 2.0 / 3.0, 1.0, share);
}

struct wsgg_gases
wsgg_dorigon(const struct wsgg_state *state)
{
  return blend(evaluate_set(&dorigon_one_to_one, state->temperature),
               evaluate_set(&dorigon_two_to_one, state->temperature), 0.5, 2.0 / 3.0,
               state->water_share);
}

struct wsgg_gases
wsgg_cassol_water(const struct wsgg_state *state)
{
  return evaluate_set(&cassol_water, state->temperature);
}

struct wsgg_gases
wsgg_cassol_carbon_dioxide(const struct wsgg_state *state)
{
  return evaluate_set(&cassol_carbon_dioxide, state->temperature);
}
