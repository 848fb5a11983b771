/* A block is halved while the uncertainty of what it holds is a large share of what its
 * neighbourhood holds. So each flame is resolved at its own size, however small or weak. Bounds
 * that are too high shrink as their blocks do, so the tree is refined in passes. */
#include "rte/rays/blocks.h"

#define FAINT 0.25    /* of the enclosure's mean intensity: a source below this is left coarse */
#define CLEAR 0.25    /* an optical thickness below which a neighbourhood is left coarse */
#define FINEST 1e-6   /* of the enclosure's extent along an axis */
#define MIN_GAIN 1e-3 /* where no axis gains, the widest is divided */
#define SLICE_OFFSET 0.47 /* off the middle, where the faces of cells tend to lie */

enum { MAX_NODES = 8191, SLICES = 3 };

/* By the number of axes: the levels from a block up to its neighbourhood, and the share. */
static const size_t neighbourhood_levels[MAX_AXES + 1] = {0, 4, 7, 9};
static const double tolerances[MAX_AXES + 1] = {0.0, 1.0 / 8.0, 1.0 / 24.0, 1.0 / 48.0};

enum density { EMISSION, ABSORPTION, SCATTERING, DENSITIES };

/* Integrals over a block's coordinates. */
struct content {
  double amount[DENSITIES], uncertainty[DENSITIES];
};

struct block_builder {
  const struct block_request *request;
  struct blocks *blocks;
  struct content *contents;
  size_t axes;
  double mean_intensity;        /* W/m², of the gas's emission */
  size_t path[MAX_BLOCK_DEPTH]; /* the nodes from the root down to the present one */
};

static double
width_of(const struct box *box, size_t axis)
{
  return box->high[axis] - box->low[axis];
}

static double
volume_of(const struct box *box, size_t axes)
{
  double volume = 1.0;
  for (size_t axis = 0; axis < axes; axis++)
    volume *= width_of(box, axis);
  return volume;
}

/* Its largest cross-section. */
static double
area_of(const struct box *box, size_t axes)
{
  double narrowest = HUGE_VAL;
  for (size_t axis = 0; axis < axes; axis++)
    narrowest = real_min(narrowest, width_of(box, axis));
  return volume_of(box, axes) / narrowest;
}

static struct content
content_of(const struct block_builder *builder, const struct block *block)
{
  const struct state_range *range = &block->range;
  const struct value_range densities[DENSITIES] = {
      block->emission,
      block->absorption,
      {rough_scattering(&range->low), rough_scattering(&range->high)}};
  const double volume = volume_of(&block->box, builder->axes);
  struct content content;
  for (size_t i = 0; i < DENSITIES; i++) {
    content.amount[i] = 0.5 * (densities[i].high + densities[i].low) * volume;
    content.uncertainty[i] = (densities[i].high - densities[i].low) * volume;
  }
  return content;
}

/* Sums the amounts upwards. An opaque block emits only from its surface. */
static void
sum_contents(struct block_builder *builder)
{
  const struct blocks *blocks = builder->blocks;
  double emitted = 0.0;
  for (size_t node = blocks->count; node--;) {
    double *amount = builder->contents[node].amount;
    const size_t first = blocks->nodes[node].first;
    for (size_t i = 0; first && i < DENSITIES; i++)
      amount[i] = builder->contents[first].amount[i] + builder->contents[first + 1].amount[i];
    if (!first)
      emitted += amount[EMISSION] /
                 (1.0 + amount[ABSORPTION] / area_of(&blocks->list[node].box, builder->axes));
  }
  builder->mean_intensity = emitted / area_of(&blocks->list[0].box, builder->axes);
}

/* A block's uncertainty over what is allowed. */
static double
excess_of(const struct content *content, const double *allowed)
{
  double sum = 0.0;
  for (size_t i = 0; i < DENSITIES; i++)
    sum += allowed[i] > 0.0 ? content->uncertainty[i] / allowed[i] : 0.0;
  return sum;
}

struct block
block_of_box(const struct block_request *request, const struct box *box)
{
  const struct state_range range = medium_range(request->bounds, request->fields, box);
  const struct value_range absorption = {rough_absorption(&range.low),
                                         rough_absorption(&range.high)};
  double coldest = real_min(range.low.of[QUANTITY_TEMPERATURE], radiating_temperature(&range.low));
  double hottest =
      real_max(range.high.of[QUANTITY_TEMPERATURE], radiating_temperature(&range.high));
  for (size_t phase = 0; phase < CONDENSED_PHASES; phase++)
    if (phase_has_own_temperature(&range.high, phase)) {
      const double least = range.low.of[phase_temperature(phase)];
      coldest = least > 0.0 ? real_min(coldest, least) : coldest;
      hottest = real_max(hottest, range.high.of[phase_temperature(phase)]);
    }
  const double low = emissive_power(coldest) - request->ambient;
  const double high = emissive_power(hottest) - request->ambient;
  const struct value_range emission = {
      absorption.low * real_max(real_max(low, -high), 0.0) +
          0.25 * real_max(range.low.of[QUANTITY_EXTRA_EMISSION], 0.0),
      absorption.high * real_max(-low, high) +
          0.25 * real_max(range.high.of[QUANTITY_EXTRA_EMISSION], 0.0)};
  return (struct block){*box, range, emission, absorption};
}

static bool
may_divide(const struct block_builder *builder, const struct box *box, size_t axis)
{
  return axis != builder->request->whole_axis &&
         width_of(box, axis) > FINEST * width_of(&builder->blocks->list[0].box, axis);
}

/* The share of a block's excess that is due to one coordinate: what slices across it do not have.
 * Halves would not show a flame in the middle. */
static double
gain_along(const struct block_builder *builder, size_t node, size_t axis, const double *allowed)
{
  const struct box *box = &builder->blocks->list[node].box;
  double excess = 0.0;
  for (size_t i = 0; i < SLICES; i++) {
    struct box slice = *box;
    slice.low[axis] = slice.high[axis] =
        box->low[axis] + width_of(box, axis) * ((double)i + SLICE_OFFSET) / SLICES;
    struct block block = block_of_box(builder->request, &slice);
    block.box = *box;
    const struct content content = content_of(builder, &block);
    excess += excess_of(&content, allowed) / SLICES;
  }
  return real_max(1.0 - excess / excess_of(&builder->contents[node], allowed), 0.0);
}

/* Of axes that gain about as much, the widest. MAX_AXES if none may be divided. */
static size_t
choose_axis(const struct block_builder *builder, size_t node, const double *allowed)
{
  const struct box *box = &builder->blocks->list[node].box;
  size_t best = MAX_AXES;
  double best_merit = 0.0;
  for (size_t axis = 0; axis < builder->axes; axis++) {
    if (!may_divide(builder, box, axis))
      continue;
    const double merit =
        (gain_along(builder, node, axis, allowed) + MIN_GAIN) * sqrt(width_of(box, axis));
    best = merit > best_merit ? axis : best;
    best_merit = real_max(merit, best_merit);
  }
  return best;
}

static void
divide(struct block_builder *builder, size_t node, const double *allowed)
{
  struct blocks *blocks = builder->blocks;
  const size_t axis = choose_axis(builder, node, allowed);
  if (axis == MAX_AXES)
    return;
  struct box halves[2] = {blocks->list[node].box, blocks->list[node].box};
  const double middle = 0.5 * (halves[0].low[axis] + halves[0].high[axis]);
  halves[0].high[axis] = halves[1].low[axis] = middle;
  blocks->nodes[node] = (struct block_node){middle, (uint32_t)axis, (uint32_t)blocks->count};
  for (size_t i = 0; i < 2; i++, blocks->count++) {
    blocks->list[blocks->count] = block_of_box(builder->request, &halves[i]);
    builder->contents[blocks->count] = content_of(builder, &blocks->list[blocks->count]);
  }
}

static void
refine(struct block_builder *builder, size_t node, size_t depth)
{
  const struct blocks *blocks = builder->blocks;
  const size_t first = blocks->nodes[node].first;
  builder->path[depth] = node;
  for (size_t half = 0; first && half < 2; half++)
    refine(builder, first + half, depth + 1);
  if (first || depth + 1 == MAX_BLOCK_DEPTH || blocks->count == MAX_NODES)
    return;
  const size_t around = builder->path[depth - size_min(depth, neighbourhood_levels[builder->axes])];
  const double area = area_of(&blocks->list[around].box, builder->axes);
  double allowed[DENSITIES];
  for (size_t i = 0; i < DENSITIES; i++)
    allowed[i] = tolerances[builder->axes] *
                 (builder->contents[around].amount[i] +
                  area * (i == EMISSION ? FAINT * builder->mean_intensity : CLEAR));
  if (excess_of(&builder->contents[node], allowed) > 1.0)
    divide(builder, node, allowed);
}

const struct blocks *
blocks_create(struct arena *arena, const struct block_request *request, molrad_error *error)
{
  const struct shape *shape = request->geometry->shape;
  struct blocks *blocks = arena_alloc(arena, 1, sizeof *blocks, error);
  struct block_builder builder = {request, blocks, .axes = size_min(shape->axes, MAX_AXES)};
  if (!blocks || !(blocks->nodes = arena_alloc(arena, MAX_NODES, sizeof *blocks->nodes, error)) ||
      !(blocks->list = arena_alloc(arena, MAX_NODES, sizeof *blocks->list, error)) ||
      !(builder.contents = arena_alloc(arena, MAX_NODES, sizeof *builder.contents, error)))
    return NULL;
  blocks->shape = shape;
  const struct box whole = geometry_box(request->geometry);
  blocks->list[0] = block_of_box(request, &whole);
  builder.contents[blocks->count++] = content_of(&builder, blocks->list);
  for (size_t before = 0; before < blocks->count;) {
    before = blocks->count;
    sum_contents(&builder);
    refine(&builder, 0, 0);
  }
  return blocks;
}

/* The distance at which the ray passes a node's middle, and the half that it is in before. */
static double
find_crossing(const struct block_walk *walk, const struct block_node *node, uint32_t *before)
{
  const bool axisymmetric = walk->blocks->shape->axisymmetric;
  if (axisymmetric && node->axis == 0) {
    const double gap = node->middle * node->middle - walk->least_square;
    const bool passes = gap > 0.0 && walk->across > 0.0;
    const bool inwards = walk->entry < walk->closest;
    *before = passes ? inwards : gap <= 0.0;
    return passes ? walk->closest + (inwards ? -1.0 : 1.0) * sqrt(gap / walk->across) : HUGE_VAL;
  }
  const size_t k = axisymmetric ? 2 : node->axis;
  const double gap = node->middle - walk->ray->origin.of[k];
  const double speed = walk->ray->direction.of[k];
  *before = speed != 0.0 ? speed < 0.0 : gap <= 0.0;
  return speed != 0.0 ? gap / speed : HUGE_VAL;
}

static void
push(struct block_walk *walk, uint32_t node, double exit)
{
  walk->stack[walk->pending].node = node;
  walk->stack[walk->pending++].exit = exit;
}

void
block_walk_next(struct block_walk *walk)
{
  const struct block_node *nodes = walk->blocks->nodes;
  uint32_t node = walk->stack[--walk->pending].node;
  walk->entry = walk->exit;
  walk->exit = walk->stack[walk->pending].exit;
  while (nodes[node].first) {
    uint32_t before = 0;
    const double crossing = find_crossing(walk, &nodes[node], &before);
    const uint32_t later = nodes[node].first + 1 - before;
    node = crossing <= walk->entry ? later : nodes[node].first + before;
    if (crossing > walk->entry && crossing < walk->exit) {
      push(walk, later, walk->exit);
      walk->exit = crossing;
    }
  }
  walk->block = &walk->blocks->list[node];
}

/* About an axis, the ray is walked in two parts, along each of which r is monotonic. */
void
block_walk_start(struct block_walk *walk, const struct blocks *blocks, const struct ray *ray)
{
  const double *p = ray->origin.of;
  const double *d = ray->direction.of;
  walk->blocks = blocks;
  walk->ray = ray;
  walk->exit = walk->closest = 0.0;
  walk->pending = 0;
  push(walk, 0, HUGE_VAL);
  if (blocks->shape->axisymmetric) {
    walk->across = d[0] * d[0] + d[1] * d[1];
    walk->closest = walk->across > 0.0 ? -(p[0] * d[0] + p[1] * d[1]) / walk->across : 0.0;
    const struct vector nearest = ray_point(ray, walk->closest);
    walk->least_square = nearest.of[0] * nearest.of[0] + nearest.of[1] * nearest.of[1];
    if (walk->closest > 0.0)
      push(walk, 0, walk->closest);
  }
  block_walk_next(walk);
}
