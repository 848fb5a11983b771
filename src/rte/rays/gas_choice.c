#include "rte/rays/gas_choice.h"

#include <gsl/gsl_interp.h>

/* In case their importance misleads, these shares go to all gray gases alike, and stay where they
 * were before a trial. */
#define EVEN_SHARE 0.05
#define KEPT_SHARE 0.2

/* Of what the gas between hides: the source may be nearer, or the gas clearer. */
#define UNHIDDEN 0.15

/* The rough strength of each kind of source in the enclosure's mean intensity. */
struct source_shares {
  double walls, flame;
};

static double
ratio_of(double power, double area, double excess)
{
  return excess != 0.0 ? real_min(power / (area * fabs(excess)), 1.0) : 0.0;
}

static struct source_shares
shares_of(const struct scene *scene)
{
  const struct sources *sources = scene->sources;
  const double area = 4.0 * scene->space->geometry->total_volume / scene->narrowest;
  const double ambient = emissive_power(scene->ambient);
  const double emissivity =
      absorbed_share(rough_absorption(&sources->emitter) * sources->emitter_length);
  return (struct source_shares){
      ratio_of(sources->power[SOURCE_WALL], area,
               emissive_power(sources->wall_temperature) - ambient),
      ratio_of(sources->power[SOURCE_GAS], area,
               emissivity * (emissive_power(radiating_temperature(&sources->emitter)) - ambient))};
}

/* About what a gray gas brings from the gas nearby, from the flame, and from the walls. */
static double
importance(const struct scene *scene, const struct gas_outlook *outlook,
           const struct source_shares *shares, size_t gas)
{
  const struct sources *sources = scene->sources;
  const struct state *local = &outlook->local;
  const double temperatures[] = {radiating_temperature(local), outlook->reference, scene->ambient,
                                 sources->wall_temperature};
  struct gray_point at[COUNT_OF(temperatures)];
  for (size_t i = 0; i < COUNT_OF(temperatures); i++) {
    size_t same = 0;
    while (temperatures[same] != temperatures[i])
      same++;
    at[i] = same < i ? at[same] : gray_point_at(scene->gas, gas, local, temperatures[i]);
  }
  const struct gray_point flame =
      scene->uniform ? at[0] : gray_point_of_gas(scene->gas, gas, &sources->emitter);
  const double ambient = at[2].intensity;
  const double hidden = absorbed_share(at[0].absorption * outlook->distance);
  const double near = hidden * fabs(at[0].intensity - at[1].intensity);
  const double of_flame = shares->flame * fabs(flame.intensity - ambient) *
                          absorbed_share(flame.absorption * sources->emitter_length);
  const double of_walls =
      fabs(ambient - at[1].intensity) + shares->walls * fabs(at[3].intensity - ambient);
  if (outlook->is_div_q)
    return (of_flame + of_walls) * at[0].absorption /
           (1.0 + 0.2 * sources->emitter_length * at[0].absorption);
  return near + (of_flame + of_walls) * (1.0 - (1.0 - UNHIDDEN) * hidden);
}

bool
gas_choice_reserve(struct arena *arena, const struct scene *scene, struct gas_choice *choice,
                   molrad_error *error)
{
  *choice = (struct gas_choice){
      .cumulative = arena_alloc(arena, scene->gas->prepared.total + 1, sizeof(double), error)};
  return choice->cumulative != NULL;
}

bool
gas_choice_create(struct arena *arena, const struct scene *scene, const struct gas_outlook *outlook,
                  struct gas_choice *choice, molrad_error *error)
{
  if (!choice->cumulative && !gas_choice_reserve(arena, scene, choice, error))
    return false;
  const size_t count = choice->count = scene->gas->prepared.total;
  double *cumulative = choice->cumulative;
  const struct source_shares shares = shares_of(scene);
  size_t members = 0;
  for (size_t gas = 0; gas < count; gas++) {
    const bool is_member = band_holds_gas(outlook->band, scene->gas, gas);
    members += is_member;
    cumulative[gas + 1] =
        cumulative[gas] + (is_member ? importance(scene, outlook, &shares, gas) : 0.0);
  }
  const double total = cumulative[count];
  for (size_t gas = 1, passed = 0; gas <= count; gas++) {
    passed += band_holds_gas(outlook->band, scene->gas, gas - 1);
    const double even = (double)passed / (double)members;
    cumulative[gas] =
        isnormal(total) ? EVEN_SHARE * even + (1.0 - EVEN_SHARE) * cumulative[gas] / total : even;
  }
  return true;
}

size_t
gas_choice_draw(const struct gas_choice *choice, double draw, double *probability)
{
  const size_t gas = gsl_interp_bsearch(choice->cumulative, draw, 0, choice->count);
  *probability = choice->cumulative[gas + 1] - choice->cumulative[gas];
  return gas;
}

size_t
gas_choice_bin(const struct gas_choice *choice, size_t gas)
{
  const double middle = 0.5 * (choice->cumulative[gas] + choice->cumulative[gas + 1]);
  return size_min((size_t)(middle * GAS_BINS), GAS_BINS - 1);
}

/* The variance is least if each bin's probability is scaled by its samples' root mean square. */
void
gas_choice_adapt(struct gas_choice *choice, const double squares[GAS_BINS])
{
  double *cumulative = choice->cumulative;
  double before[GAS_BINS] = {0};
  for (size_t gas = 0; gas < choice->count; gas++)
    before[gas_choice_bin(choice, gas)] += cumulative[gas + 1] - cumulative[gas];
  double total = 0.0;
  for (size_t bin = 0; bin < GAS_BINS; bin++)
    total += sqrt(squares[bin] * before[bin]);
  if (!isnormal(total))
    return;
  double sum = 0.0;
  for (size_t gas = 0; gas < choice->count; gas++) {
    const size_t bin = gas_choice_bin(choice, gas);
    const double factor =
        before[bin] > 0.0
            ? KEPT_SHARE + (1.0 - KEPT_SHARE) * sqrt(squares[bin] / before[bin]) / total
            : 0.0;
    const double probability = factor * (cumulative[gas + 1] - cumulative[gas]);
    cumulative[gas] = sum;
    sum += probability;
  }
  cumulative[choice->count] = sum;
  for (size_t gas = 1; gas <= choice->count; gas++)
    cumulative[gas] /= sum;
}
