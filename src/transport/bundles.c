#include "transport/bundles.h"

#include "angles/level.h"
#include "base/size_limits.h"

/* More slots spread a cell's overhead further, but push the faces' intensities out of the cache. */
enum { MOST_SLOTS = 24 };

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
    for (; next < quadrature->count && chain->level_count < levels_per_chain; chain->level_count++) {
      const size_t size = size_of_level(quadrature, bundling, next);
      chain->length = more(chain->length, size);
      next += size;
    }
  }
  return count;
}

static void
store_direction(const struct level_direction *direction, size_t lanes, double *slot)
{
  for (size_t axis = 0; axis < MOST_AXES; axis++)
    slot[(SLOT_COSINE + axis) * lanes] = direction->ordinate.cosine[axis];
  slot[SLOT_WEIGHT * lanes] = direction->ordinate.weight;
  slot[SLOT_TURNING * lanes] = direction->turning;
  slot[SLOT_REACH * lanes] = direction->reach;
}

/* Fills one lane of a chain's slots, going `up` and `down`. A level shorter than the chain is padded
 * where it turns from inward to outward, with directions that change nothing. */
static void
fill_lane(const struct ordinate *ordinates, size_t size, size_t length,
          const struct bundling *bundling, double *up, double *down)
{
  static const struct level_direction padding = {{{0.5, 0.5, 0.5}, 0.0}, 1.0, 0.0};
  const size_t lanes = bundling->lanes;
  if (!bundling->cylindrical) {
    store_direction(size ? &(struct level_direction){.ordinate = *ordinates} : &padding, lanes, up);
    return;
  }
  struct level_direction directions[2 * MOST_ANGLE_DIVISIONS + 1] = {padding};
  if (size)
    level_directions(ordinates, size, directions);
  for (size_t i = 0; i <= length; i++)
    store_direction(i <= size ? &directions[i] : &padding, lanes, down + i * SLOT_SIZE * lanes);
  for (size_t i = 0; i < length; i++)
    store_direction(i + size < length ? &padding : &directions[i + 2 * size + 1 - length], lanes,
                    up + i * SLOT_SIZE * lanes);
}

static bool
create_pair(struct arena *arena, const struct quadrature *quadrature,
            const struct bundling *bundling, const struct chain *chains, size_t count,
            struct bundle_pair *pair, molrad_error *error)
{
  const size_t length = chains[0].length;
  const size_t down_length = length + bundling->cylindrical;
  const size_t slot_size = SLOT_SIZE * bundling->lanes;
  double *up = arena_alloc(arena, count * length * slot_size, sizeof *up, error);
  double *down = bundling->cylindrical
                     ? arena_alloc(arena, count * down_length * slot_size, sizeof *down, error)
                     : up;
  if (!up || !down)
    return false;
  for (size_t c = 0; c < count; c++) {
    size_t first = chains[c].first;
    for (size_t lane = 0; lane < bundling->lanes; lane++) {
      const bool filled = !bundling->directions_in_lanes || lane < chains[c].level_count;
      const size_t size = filled ? size_of_level(quadrature, bundling, first) : 0;
      fill_lane(&quadrature->ordinates[first], size, length, bundling,
                up + c * length * slot_size + lane, down + c * down_length * slot_size + lane);
      first += bundling->directions_in_lanes ? size : 0;
    }
  }
  *pair = bundling->cylindrical ? (struct bundle_pair){{{up, count * length, length},
                                                        {down, count * down_length, down_length}},
                                                       count}
                                : (struct bundle_pair){{{up, count, count}, {up, count, count}}, 1};
  return true;
}

bool
bundles_create(struct arena *arena, const struct quadrature *quadrature,
               const struct bundling *bundling, struct bundles *bundles, molrad_error *error)
{
  struct chain *chains = arena_alloc(arena, quadrature->count, sizeof *chains, error);
  *bundles = (struct bundles){arena_alloc(arena, quadrature->count, sizeof *bundles->pairs, error), 0};
  if (!chains || !bundles->pairs)
    return false;
  const size_t chain_count = list_chains(quadrature, bundling, chains);
  const size_t wanted = divide_up(divide_up(chain_count * chains[0].length, MOST_SLOTS),
                                  bundling->least_count) *
                        bundling->least_count;
  const size_t most_chains = divide_up(chain_count, wanted);
  for (size_t first = 0, count = 0; first < chain_count; first += count) {
    for (count = 1; count < most_chains && first + count < chain_count; count++)
      if (chains[first + count].length != chains[first].length)
        break;
    if (!create_pair(arena, quadrature, bundling, &chains[first], count,
                     &bundles->pairs[bundles->count++], error))
      return false;
  }
  return true;
}
