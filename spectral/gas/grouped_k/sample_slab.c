/* Neighbouring points are merged by Ward's (1963) rule, so layers are thin where the state changes,
 * and transparent gas gets none. */
#include "spectral/gas/grouped_k/sample_slab.h"

#include "spectral/gas/grouped_k/state_measures.h"

/* The line is first cut into at least this many pieces, so that uniform gas gets layers too. */
enum { MIN_PIECES = 4 * SLAB_LAYERS };

#define SLAB_DISTANCE 4.0 /* the distance in feature space that the whole line adds */

/* Sums over a part of the line. The column is a rough optical depth: κ times the length. */
struct piece {
  struct features centre;
  double weight;
  double column, absorption, power, pressure; /* the last three are weighted by the column */
  double variance;                            /* by the column */
  double own_columns[CONDENSED_PHASES],
      own_powers[CONDENSED_PHASES]; /* at their own temperatures */
  double amounts[ABSORBER_COUNT];   /* the column of each absorber */
  double merge_cost;                /* with the next */
  size_t next;
};

static struct piece
piece_of(const struct state *state, double length, double weight, double place)
{
  const struct absorptions absorptions = state_absorptions(state);
  const double column = absorptions.total * length;
  struct piece piece = {state_features(state),
                        weight,
                        column,
                        column * absorptions.total,
                        column * emissive_power(state->of[QUANTITY_TEMPERATURE]),
                        .pressure = column * state->of[QUANTITY_PRESSURE]};
  piece.centre.of[STATE_FEATURES] = SLAB_DISTANCE * place;
  for (size_t a = 0; a < ABSORBER_COUNT; a++)
    piece.amounts[a] = absorptions.of[a] * length;
  piece.variance = column * pow(state->of[QUANTITY_TEMPERATURE_RMS], 2.0);
  for (size_t phase = 0; phase < CONDENSED_PHASES; phase++)
    if (phase_has_own_temperature(state, phase)) {
      piece.own_columns[phase] = rough_absorption_of(state, phase_amount(phase)) * length;
      piece.own_powers[phase] =
          piece.own_columns[phase] * emissive_power(state->of[phase_temperature(phase)]);
    }
  return piece;
}

/* Weighs the points half by their column and half by their exchange. Returns the pieces' count. */
static size_t
cut_line(const struct sight_line *line, double wall_power, struct piece *pieces)
{
  double column = 0.0;
  double exchange = 0.0;
  for (size_t i = 0; i < line->count; i++) {
    const double part = state_absorptions(&line->states[i]).total * line->lengths[i];
    column += part;
    exchange += part * driving_power(&line->states[i], wall_power);
  }
  size_t count = 0;
  double place = 0.0;
  for (size_t i = 0; i < line->count; i++) {
    const struct state *state = &line->states[i];
    const double part = state_absorptions(state).total * line->lengths[i];
    const double weight =
        0.5 * (part / column + part * driving_power(state, wall_power) / exchange);
    const size_t parts = weight > 1e-9 ? (size_t)ceil(weight * MIN_PIECES) : 0;
    for (size_t k = 0; k < parts; k++) {
      const double share = weight / (double)parts;
      pieces[count++] =
          piece_of(state, line->lengths[i] / (double)parts, share, place + 0.5 * share);
      place += share;
    }
  }
  return count;
}

static void
set_merge_cost(struct piece *pieces, size_t index, size_t end)
{
  struct piece *a = &pieces[index];
  const struct piece *b = &pieces[a->next];
  a->merge_cost = a->next == end ? HUGE_VAL
                                 : a->weight * b->weight / (a->weight + b->weight) *
                                       features_square_distance(&a->centre, &b->centre);
}

static void
merge(struct piece *a, const struct piece *b)
{
  a->weight += b->weight;
  for (size_t k = 0; k < FEATURE_COUNT; k++)
    a->centre.of[k] += b->weight / a->weight * (b->centre.of[k] - a->centre.of[k]);
  a->column += b->column;
  a->absorption += b->absorption;
  a->power += b->power;
  a->pressure += b->pressure;
  a->variance += b->variance;
  add_into(a->own_columns, b->own_columns, CONDENSED_PHASES);
  add_into(a->own_powers, b->own_powers, CONDENSED_PHASES);
  add_into(a->amounts, b->amounts, ABSORBER_COUNT);
  a->next = b->next;
}

static void
merge_into_layers(struct piece *pieces, size_t count)
{
  for (size_t i = 0; i < count; i++) {
    pieces[i].next = i + 1;
    set_merge_cost(pieces, i, count);
  }
  for (size_t left = count; left > SLAB_LAYERS; left--) {
    size_t cheapest = 0;
    size_t before = 0;
    for (size_t last = 0, i = pieces[0].next; i < count; last = i, i = pieces[i].next)
      if (pieces[i].merge_cost < (1.0 - TIE) * pieces[cheapest].merge_cost) {
        cheapest = i;
        before = last;
      }
    merge(&pieces[cheapest], &pieces[pieces[cheapest].next]);
    set_merge_cost(pieces, before, count);
    set_merge_cost(pieces, cheapest, count);
  }
}

/* The layer keeps the piece's amounts and its emission, and leaves out its transparent parts. */
static double
describe_layer(const struct piece *piece, struct state *state)
{
  const double length = piece->column / piece->absorption * piece->column;
  *state = (struct state){
      {[QUANTITY_TEMPERATURE] = sqrt(sqrt(piece->power / piece->column / STEFAN_BOLTZMANN)),
       [QUANTITY_PRESSURE] = piece->pressure / piece->column}};
  for (size_t a = 0; a < ABSORBER_COUNT; a++)
    state->of[absorber_quantity(a)] = 1.0;
  const struct absorptions per_unit = state_absorptions(state);
  state->of[QUANTITY_TEMPERATURE_RMS] = sqrt(piece->variance / piece->column);
  for (size_t phase = 0; phase < CONDENSED_PHASES; phase++)
    if (piece->own_columns[phase] > 0.0)
      state->of[phase_temperature(phase)] =
          sqrt(sqrt(piece->own_powers[phase] / piece->own_columns[phase] / STEFAN_BOLTZMANN));
  for (size_t a = 0; a < ABSORBER_COUNT; a++)
    state->of[absorber_quantity(a)] = piece->amounts[a] / (per_unit.of[a] * length);
  return length;
}

bool
sample_slab_fill(struct arena *scratch, const struct sight_line *line, double scale,
                 double wall_power, struct sample_slab *slab, molrad_error *error)
{
  struct piece *pieces = arena_alloc(scratch, line->count + MIN_PIECES + 1, sizeof *pieces, error);
  if (!pieces)
    return false;
  merge_into_layers(pieces, cut_line(line, wall_power, pieces));
  for (size_t layer = 0, i = 0; layer < SLAB_LAYERS; layer++, i = pieces[i].next)
    slab->thickness[layer] = scale * describe_layer(&pieces[i], &slab->layers[layer]);
  return true;
}
