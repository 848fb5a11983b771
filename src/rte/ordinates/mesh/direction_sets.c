#include "rte/ordinates/mesh/direction_sets.h"

#include "base/vector_algebra.h"

#define SAME_AZIMUTH 1e-6 /* rad */

enum { MAX_OCTANT_PAIRS = 4 };

static void
add_direction(const struct directions *directions, size_t index, struct direction_set *set)
{
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    set->cosines[axis][set->count] = directions->list[index].cosine[axis];
  set->weights[set->count] = directions->list[index].weight;
  set->directions[set->count++] = index;
}

void
direction_sets_add_pair(const struct directions *directions, const size_t *members, size_t count,
                        struct direction_sets *sets)
{
  for (size_t mirror = 0; mirror < 2; mirror++) {
    struct direction_set *set = &sets->list[sets->count];
    *set = (struct direction_set){.mirrors_last = mirror, .chain = sets->count++};
    for (size_t i = 0; i < count; i++)
      add_direction(directions, mirror ? directions->list[members[i]].opposite : members[i], set);
  }
}

/* A level is cut where it turns outward. */
static void
list_levels(const struct directions *directions, struct direction_sets *sets)
{
  struct direction_set *set = NULL;
  for (size_t i = 0; i < directions->count; i++) {
    const struct direction *direction = &directions->list[i];
    if (!set || set->count == SET_CAPACITY || set->chain != direction->chain ||
        (set->cosines[0][0] < 0.0) != (direction->cosine[0] < 0.0))
      set = &sets->list[sets->count++];
    set->chain = direction->chain;
    add_direction(directions, i, set);
  }
  sets->chain_count = directions->chain_count;
}

static size_t
widest_axis(const struct directions *directions, const size_t *members, size_t count)
{
  size_t widest = 0;
  double most = 0.0;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    double low = 1.0;
    double high = -1.0;
    for (size_t i = 0; i < count; i++) {
      low = real_min(low, directions->list[members[i]].cosine[axis]);
      high = real_max(high, directions->list[members[i]].cosine[axis]);
    }
    if (high - low > most + 1e-9) {
      most = high - low;
      widest = axis;
    }
  }
  return widest;
}

/* Halves the members along their widest axis until they fit a set, and adds each with its mirror
 * image. */
static void
divide(const struct directions *directions, size_t *members, size_t count,
       struct direction_sets *sets)
{
  const size_t parts = divide_up(count, SET_CAPACITY);
  if (parts == 1)
    direction_sets_add_pair(directions, members, count, sets);
  if (parts <= 1)
    return;
  const size_t axis = widest_axis(directions, members, count);
  for (size_t i = 1; i < count; i++) {
    const size_t member = members[i];
    const double cosine = directions->list[member].cosine[axis];
    size_t place = i;
    for (; place && directions->list[members[place - 1]].cosine[axis] > cosine; place--)
      members[place] = members[place - 1];
    members[place] = member;
  }
  const size_t lower = count * (parts / 2) / parts;
  divide(directions, members, lower, sets);
  divide(directions, members + lower, count - lower, sets);
}

static bool
is_in_octant(const struct direction *direction, size_t octant)
{
  bool is_in = true;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    is_in &= (bit_of(octant, axis) ? -1.0 : 1.0) * direction->cosine[axis] >= 0.0;
  return is_in;
}

/* Of two opposite directions, one lies in an octant that goes up the last axis. If it lies between
 * such octants, it joins the emptier. `members` has room for all directions in each. */
static void
list_octants(const struct directions *directions, size_t axes, size_t *members,
             struct direction_sets *sets)
{
  size_t counts[MAX_OCTANT_PAIRS] = {0};
  for (size_t i = 0; i < directions->count; i++) {
    const size_t both[2] = {i, directions->list[i].opposite};
    size_t best = MAX_OCTANT_PAIRS;
    size_t chosen = i;
    for (size_t choice = 0; i < both[1] && choice < two_to(axes); choice++)
      if (is_in_octant(&directions->list[both[choice % 2]], choice / 2) &&
          (best == MAX_OCTANT_PAIRS || counts[choice / 2] < counts[best])) {
        best = choice / 2;
        chosen = both[choice % 2];
      }
    if (best < MAX_OCTANT_PAIRS)
      members[best * directions->count + counts[best]++] = chosen;
  }
  for (size_t octant = 0; octant < MAX_OCTANT_PAIRS; octant++)
    divide(directions, members + octant * directions->count, counts[octant], sets);
  sets->chain_count = sets->count;
}

bool
direction_sets_create(struct arena *arena, const struct directions *directions, size_t axes,
                      bool axisymmetric, struct direction_sets *sets, molrad_error *error)
{
  const size_t most = directions->count / SET_CAPACITY +
                      2 * (axisymmetric ? directions->chain_count : MAX_OCTANT_PAIRS);
  size_t *members =
      arena_alloc(arena, directions->count, MAX_OCTANT_PAIRS * sizeof *members, error);
  *sets = (struct direction_sets){.list = arena_alloc(arena, most, sizeof *sets->list, error)};
  if (!members || !sets->list)
    return false;
  if (axisymmetric)
    list_levels(directions, sets);
  else
    list_octants(directions, axes, members, sets);
  return true;
}

/* rad, from 0 for the outward direction to ±π. */
static double
azimuth_of(const struct direction *direction, const double *axis, const double *outward)
{
  double tangent[MAX_AXES];
  cross_product(axis, outward, tangent);
  return atan2(direction_dot(direction, tangent), direction_dot(direction, outward));
}

/* Adds the set of this direction and the later ones like it, and its mirror image. In a solid, they
 * are the chains that go up and down the axis. Until it has its turn, a direction's place is 1. */
static void
add_azimuth(const struct directions *directions, size_t first, const double *axis,
            const double *outward, struct direction_sets *sets)
{
  const struct direction *list = directions->list;
  const double azimuth = azimuth_of(&list[first], axis, outward);
  const double along = direction_dot(&list[first], axis);
  struct direction_set *pair = &sets->list[sets->count];
  sets->count += 2;
  pair[0].chain = along < 0.0;
  pair[1].chain = along > 0.0;
  pair[1].mirrors_last = true;
  sets->chain_count = along == 0.0 ? 1 : 2;
  for (size_t i = first; i < directions->count && pair->count < SET_CAPACITY; i++)
    if (!sets->turns[i].place && direction_dot(&list[i], axis) * along >= 0.0 &&
        fabs(remainder(azimuth_of(&list[i], axis, outward) - azimuth, 2.0 * M_PI)) < SAME_AZIMUTH) {
      add_direction(directions, i, &pair[0]);
      add_direction(directions, list[i].opposite, &pair[1]);
      sets->turns[i].place = sets->turns[list[i].opposite].place = 1;
    }
}

bool
direction_sets_create_for_sector(struct arena *arena, const struct directions *directions,
                                 const double *axis, const double *outward,
                                 struct direction_sets *sets, molrad_error *error)
{
  const size_t count = directions->count;
  double *angles = arena_alloc(arena, count, sizeof *angles, error);
  *sets = (struct direction_sets){.list = arena_alloc(arena, count, sizeof *sets->list, error),
                                  .sequence = arena_alloc(arena, count, sizeof(size_t), error),
                                  .turns = arena_alloc(arena, count, sizeof *sets->turns, error)};
  if (!angles || !sets->list || !sets->sequence || !sets->turns)
    return false;
  for (size_t i = 0; i < count; i++)
    if (!sets->turns[i].place)
      add_azimuth(directions, i, axis, outward, sets);
  for (size_t i = 0; i < sets->count; i++) {
    angles[i] = fabs(azimuth_of(&directions->list[sets->list[i].directions[0]], axis, outward));
    size_t place = i;
    for (; place && angles[sets->sequence[place - 1]] < angles[i]; place--)
      sets->sequence[place] = sets->sequence[place - 1];
    sets->sequence[place] = i;
  }
  for (size_t place = 0; place < sets->count; place++) {
    const struct direction_set *set = &sets->list[sets->sequence[place]];
    for (size_t i = 0; i < set->count; i++)
      sets->turns[set->directions[i]] = (struct sweep_turn){set->chain, place};
  }
  return true;
}

void
direction_sets_arrange_for_ranks(struct direction_sets *sets)
{
  double sum[MAX_AXES] = {0};
  for (size_t i = 0; sets->sequence && i < sets->count; i++)
    sets->list[i].mirrors_last = false;
  for (size_t i = 0; direction_sets_are_paired(sets) && i < sets->count; i += 2) {
    struct direction_set *pair = &sets->list[i];
    double mean[MAX_AXES] = {0};
    for (size_t k = 0; k < (size_t)MAX_AXES * SET_CAPACITY; k++)
      mean[k % MAX_AXES] += pair->cosines[k % MAX_AXES][k / MAX_AXES];
    const bool swaps = inner_product(mean, sum) > 0.0;
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      sum[axis] += swaps ? -mean[axis] : mean[axis];
    const struct direction_set both[] = {pair[swaps], pair[!swaps]};
    for (size_t k = 0; k < 2; k++) {
      pair[k] = both[k];
      pair[k].mirrors_last = k;
    }
  }
}
