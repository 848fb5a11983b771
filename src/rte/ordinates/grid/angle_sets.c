#include "rte/ordinates/grid/angle_sets.h"

#include "base/size_limits.h"
#include "rte/quadrature/angular_redistribution.h"

/* More slots spread a cell's overhead further, but push the faces' intensities out of the cache. */
enum { MAX_SLOTS = 32 };

/* The ordinates that share a chain's slots: a level in each lane. Outside a cylinder, every
 * direction counts as a level of its own. */
struct chain {
  size_t first, level_count;
  size_t length; /* of its longest level */
};

static const struct level_direction padding = {{{0.5, 0.5, 0.5}, 0.0}, 1.0, 0.0};

static size_t
ordinates_in_level(const struct quadrature *quadrature, const struct angle_set_options *options,
                   size_t first)
{
  return options->cylindrical ? level_ordinate_count(quadrature, first) : 1;
}

static size_t
list_chains(const struct quadrature *quadrature, const struct angle_set_options *options,
            struct chain *chains)
{
  const size_t levels_per_chain = options->directions_in_lanes ? options->lanes : 1;
  size_t count = 0;
  for (size_t next = 0; next < quadrature->count; count++) {
    struct chain *chain = &chains[count];
    *chain = (struct chain){.first = next};
    for (; next < quadrature->count && chain->level_count < levels_per_chain;
         chain->level_count++) {
      const size_t level_length = ordinates_in_level(quadrature, options, next);
      chain->length = size_max(chain->length, level_length);
      next += level_length;
    }
  }
  return count;
}

static void
store_direction(const struct level_direction *direction, struct angle_set *angle_set, size_t slot,
                size_t lane, size_t lanes)
{
  const struct ordinate *ordinate = &direction->ordinate;
  double *values = angle_set->slots + slot * SLOT_STRIDE * lanes + lane;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    values[(SLOT_COSINE + axis) * lanes] = ordinate->cosine[axis];
    values[(SLOT_FLUX_WEIGHT + axis) * lanes] = ordinate->weight * ordinate->cosine[axis];
  }
  values[SLOT_WEIGHT * lanes] = ordinate->weight;
  values[SLOT_REDISTRIBUTION * lanes] = direction->redistribution;
  values[SLOT_DIAMOND_WEIGHT * lanes] = direction->diamond_weight;
  angle_set->weight[lane] += ordinate->weight;
}

/* The slot of a chain's direction number `step`, with the chains interleaved. Each chain has
 * `extra` directions more than its length. */
static size_t
slot_in_turn(const struct chain *chains, size_t count, size_t extra, size_t chain, size_t step)
{
  size_t slot = 0;
  for (size_t other = 0; other < count; other++)
    slot += size_min(chains[other].length + extra, step + (other < chain));
  return slot;
}

/* A level shorter than its chain is padded where it turns from inward to outward, with directions
 * that change nothing. */
static void
fill_lane(const struct angle_set_options *options, const struct chain *chains, size_t chain,
          size_t lane, const struct ordinate *level, size_t level_length,
          struct angle_set_pair *pair)
{
  struct level_direction directions[2 * MAX_ANGLE_DIVISIONS + 1] = {padding};
  const size_t extra = options->cylindrical;
  if (level_length && options->cylindrical)
    level_directions(level, level_length, directions);
  else if (level_length)
    directions[0] = directions[2] = (struct level_direction){.ordinate = *level};

  const size_t length = chains[chain].length;

  for (size_t step = 0; step < length + extra; step++) {
    const size_t image_step =
        size_max(step, extra) - extra; /* a starting direction takes the next one's image */
    const size_t up = slot_in_turn(chains, pair->chain_count, 0, chain, length - 1 - image_step);
    const size_t down = slot_in_turn(chains, pair->chain_count, extra, chain, step);

    store_direction(step < level_length + extra ? &directions[step] : &padding, &pair->along[1],
                    down, lane, options->lanes);
    if (step >= extra)
      store_direction(image_step < level_length ? &directions[2 * level_length - image_step]
                                                : &padding,
                      &pair->along[0], up, lane, options->lanes);
    pair->along[0].links[up] = (struct slot_link){chain, up, 0};
    pair->along[1].links[down] = (struct slot_link){chain, up, 0};
  }
}

/* The same for adjoint_level_directions. A closing direction's image is the one between them. */
static void
fill_adjoint_lane(const struct angle_set_options *options, const struct chain *chains, size_t chain,
                  size_t lane, const struct ordinate *level, size_t level_length,
                  struct angle_set_pair *pair)
{
  struct level_direction directions[2 * MAX_ANGLE_DIVISIONS + 2];
  if (level_length)
    adjoint_level_directions(level, level_length, directions);
  const size_t count = pair->chain_count;
  const size_t length = chains[chain].length;
  for (size_t step = 0; step < length; step++) {
    const size_t down = slot_in_turn(chains, count, 0, chain, step);
    store_direction(step < level_length ? &directions[step] : &padding, &pair->along[1], down, lane,
                    options->lanes);
    pair->along[1].links[down] = (struct slot_link){
        chain, slot_in_turn(chains, count, 2, chain, step ? length - 1 - step : length),
        slot_in_turn(chains, count, 0, chain, length - 1 - step)};
  }
  for (size_t step = 0; step < length + 2; step++) {
    const size_t up = slot_in_turn(chains, count, 2, chain, step);
    const bool is_closing = step + 1 == length || step == length + 1;
    store_direction(level_length && step + level_length >= length
                        ? &directions[step + 2 * level_length - length]
                        : &padding,
                    &pair->along[0], up, lane, options->lanes);
    pair->along[0].links[up] = (struct slot_link){
        chain, is_closing ? slot_in_turn(chains, count, 2, chain, length) : up,
        slot_in_turn(chains, count, 1, chain, is_closing ? 0 : size_max(length - step, 1))};
  }
}

static bool
create_pair(struct arena *arena, const struct quadrature *quadrature,
            const struct angle_set_options *options, const struct chain *chains,
            struct angle_set_pair *pair, molrad_error *error)
{
  for (size_t down = 0; down < 2; down++) {
    struct angle_set *angle_set = &pair->along[down];
    const size_t extra = options->has_closing ? 2 * (1 - down) : down && options->cylindrical;
    for (size_t chain = 0; chain < pair->chain_count; chain++)
      angle_set->slot_count += chains[chain].length + extra;
    pair->slot_count = size_max(pair->slot_count, angle_set->slot_count);
    angle_set->slots = arena_alloc(arena, angle_set->slot_count * SLOT_STRIDE,
                                   options->lanes * sizeof(double), error);
    angle_set->links = arena_alloc(arena, angle_set->slot_count, sizeof *angle_set->links, error);
    if (!angle_set->slots || !angle_set->links)
      return false;
  }
  for (size_t chain = 0; chain < pair->chain_count; chain++)
    for (size_t lane = 0, first = chains[chain].first; lane < options->lanes; lane++) {
      const bool filled = !options->directions_in_lanes || lane < chains[chain].level_count;
      const size_t level_length = filled ? ordinates_in_level(quadrature, options, first) : 0;
      (options->has_closing ? fill_adjoint_lane : fill_lane)(
          options, chains, chain, lane, &quadrature->ordinates[first], level_length, pair);
      first += options->directions_in_lanes ? level_length : 0;
    }
  return true;
}

bool
angle_sets_create(struct arena *arena, const struct quadrature *quadrature,
                  const struct angle_set_options *options, struct angle_sets *angle_sets,
                  molrad_error *error)
{
  struct chain *chains = arena_alloc(arena, quadrature->count, sizeof *chains, error);
  angle_sets->pairs = arena_alloc(arena, quadrature->count, sizeof *angle_sets->pairs, error);
  if (!chains || !angle_sets->pairs)
    return false;
  const size_t chain_count = list_chains(quadrature, options, chains);
  size_t slot_count = 0;
  for (size_t chain = 0; chain < chain_count; chain++)
    slot_count += chains[chain].length;
  const size_t most = options->max_slots ? size_min(options->max_slots, MAX_SLOTS) : MAX_SLOTS;
  angle_sets->count =
      size_min(round_up(divide_up(slot_count, most), options->min_count), chain_count);
  for (size_t i = 0; i < angle_sets->count; i++) {
    const size_t first = chain_count * i / angle_sets->count;
    angle_sets->pairs[i].chain_count = chain_count * (i + 1) / angle_sets->count - first;
    if (!create_pair(arena, quadrature, options, &chains[first], &angle_sets->pairs[i], error))
      return false;
  }
  return true;
}
