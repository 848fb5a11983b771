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

static size_t
size_of_level(const struct quadrature *quadrature, const struct bundling *bundling, size_t first)
{
  return bundling->cylindrical ? level_size(quadrature, first) : 1;
}

static size_t
list_chains(const struct quadrature *quadrature, const struct bundling *bundling,
            struct chain *chains)
{
  const size_t levels_per_chain = bundling->directions_in_lanes ? bundling->lanes : 1;
  size_t count = 0;
  for (size_t next = 0; next < quadrature->count; count++) {
    struct chain *chain = &chains[count];
    *chain = (struct chain){.first = next};
    for (; next < quadrature->count && chain->level_count < levels_per_chain;
         chain->level_count++) {
      const size_t size = size_of_level(quadrature, bundling, next);
      chain->length = size_max(chain->length, size);
      next += size;
    }
  }
  return count;
}

static void
store_direction(const struct level_direction *direction, struct bundle *bundle, size_t slot,
                size_t lane, size_t lanes)
{
  const struct ordinate *ordinate = &direction->ordinate;
  double *values = bundle->slots + slot * SLOT_SIZE * lanes + lane;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    values[(SLOT_COSINE + axis) * lanes] = ordinate->cosine[axis];
    values[(SLOT_FLUX_WEIGHT + axis) * lanes] = ordinate->weight * ordinate->cosine[axis];
  }
  values[SLOT_WEIGHT * lanes] = ordinate->weight;
  values[SLOT_TURNING * lanes] = direction->turning;
  values[SLOT_REACH * lanes] = direction->reach;
  bundle->weight[lane] += ordinate->weight;
}

/* The slot of a chain's direction number `step`, when the chains take turns. Each has `extra`
 * directions more than its length. */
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
fill_lane(const struct bundling *bundling, const struct chain *chains, size_t chain, size_t lane,
          const struct ordinate *level, size_t size, struct bundle_pair *pair)
{
  static const struct level_direction padding = {{{0.5, 0.5, 0.5}, 0.0}, 1.0, 0.0};
  struct level_direction directions[2 * MAX_ANGLE_DIVISIONS + 1] = {padding};
  const size_t extra = bundling->cylindrical;
  if (size && bundling->cylindrical)
    level_directions(level, size, directions);
  else if (size)
    directions[0] = directions[2] = (struct level_direction){.ordinate = *level};

  const size_t length = chains[chain].length;

  for (size_t step = 0; step < length + extra; step++) {
    const size_t mirrored = size_max(step, extra) - extra; /* a start has its neighbour's image */
    const size_t up = slot_in_turn(chains, pair->chain_count, 0, chain, length - 1 - mirrored);
    const size_t down = slot_in_turn(chains, pair->chain_count, extra, chain, step);

    store_direction(step < size + extra ? &directions[step] : &padding, &pair->along[1], down, lane,
                    bundling->lanes);
    if (step >= extra)
      store_direction(mirrored < size ? &directions[2 * size - mirrored] : &padding,
                      &pair->along[0], up, lane, bundling->lanes);
    pair->along[0].links[up] = (struct slot_link){chain, up};
    pair->along[1].links[down] = (struct slot_link){chain, up};
  }
}

static bool
create_pair(struct arena *arena, const struct quadrature *quadrature,
            const struct bundling *bundling, const struct chain *chains, struct bundle_pair *pair,
            molrad_error *error)
{
  for (size_t down = 0; down < 2; down++) {
    struct bundle *bundle = &pair->along[down];
    for (size_t chain = 0; chain < pair->chain_count; chain++)
      bundle->slot_count += chains[chain].length + (down && bundling->cylindrical);
    bundle->slots =
        arena_alloc(arena, bundle->slot_count * SLOT_SIZE, bundling->lanes * sizeof(double), error);
    bundle->links = arena_alloc(arena, bundle->slot_count, sizeof *bundle->links, error);
    if (!bundle->slots || !bundle->links)
      return false;
  }
  for (size_t chain = 0; chain < pair->chain_count; chain++)
    for (size_t lane = 0, first = chains[chain].first; lane < bundling->lanes; lane++) {
      const bool filled = !bundling->directions_in_lanes || lane < chains[chain].level_count;
      const size_t size = filled ? size_of_level(quadrature, bundling, first) : 0;
      fill_lane(bundling, chains, chain, lane, &quadrature->ordinates[first], size, pair);
      first += bundling->directions_in_lanes ? size : 0;
    }
  return true;
}

bool
bundles_create(struct arena *arena, const struct quadrature *quadrature,
               const struct bundling *bundling, struct bundles *bundles, molrad_error *error)
{
  struct chain *chains = arena_alloc(arena, quadrature->count, sizeof *chains, error);
  bundles->pairs = arena_alloc(arena, quadrature->count, sizeof *bundles->pairs, error);
  if (!chains || !bundles->pairs)
    return false;
  const size_t chain_count = list_chains(quadrature, bundling, chains);
  size_t slot_count = 0;
  for (size_t chain = 0; chain < chain_count; chain++)
    slot_count += chains[chain].length;
  bundles->count =
      size_min(round_up(divide_up(slot_count, MAX_SLOTS), bundling->min_count), chain_count);
  for (size_t i = 0; i < bundles->count; i++) {
    const size_t first = chain_count * i / bundles->count;
    bundles->pairs[i].chain_count = chain_count * (i + 1) / bundles->count - first;
    if (!create_pair(arena, quadrature, bundling, &chains[first], &bundles->pairs[i], error))
      return false;
  }
  return true;
}
