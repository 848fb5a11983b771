/* Boxes are halved, the largest first, until five samples along each axis follow the field. A peak
 * between the samples shows in a formula's bounds, or in a table's own points. */
#include "field/curvature.h"

#include <string.h>

#include "field/formula.h"
#include "field/point_set.h"

enum { MAX_BOXES = 6000, SAMPLES = 5 };

/* Of the range of u. */
#define MAX_BEND 0.1    /* a second difference of the samples */
#define MAX_UNSEEN 0.05 /* how far the field may go beyond what they suggest */

/* Of the domain's length. */
#define NARROWEST (1.5 / PROFILE_BINS)
#define NARROWEST_ON_STEP (1.0 / 12.0)

struct sampled_box {
  struct box box;
  size_t first, end;                   /* of the table's points that lie in it */
  double bends[MAX_AXES][SAMPLES - 2]; /* second differences of u; 0 once it is divided */
};

struct curvature_search {
  const struct curvature_job *job;
  struct sampled_box *boxes;
  size_t count;
  uint32_t *points; /* of a table, ordered by box */
  struct value_range seen;
};

static double
monitored(const struct curvature_job *job, double value)
{
  const double allowed = clamp(value, job->field->limits->min, job->field->limits->max);
  return job->monitor.is_temperature    ? (allowed * allowed) * (allowed * allowed)
         : job->monitor.thickness > 0.0 ? log1p(job->monitor.thickness * allowed)
                                        : allowed;
}

static void
widen(struct value_range *range, double value)
{
  *range = (struct value_range){real_min(value, range->low), real_max(value, range->high)};
}

static double
scale_of(const struct curvature_search *search)
{
  const struct value_range *seen = &search->seen;
  return real_max(seen->high - seen->low,
                  search->job->monitor.min_scale * real_max(seen->high, -seen->low));
}

/* NaN where the field has no valid value, which is for its user to report. */
static double
sample(struct curvature_search *search, const double *point)
{
  const struct field_source *source = &search->job->field->source;
  const double value = source->at(source->context, point);
  if (!isfinite(value))
    return NAN;
  const double u = monitored(search->job, value);
  widen(&search->seen, u);
  return u;
}

/* Fills in the bends, and returns the range that a sum of functions of one coordinate each would
 * have. */
static struct value_range
sample_box(struct curvature_search *search, struct sampled_box *node)
{
  const struct box *box = &node->box;
  double point[MAX_VARIABLES] = {0}; /* a wall's heat flux is taken at 0 K */
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    point[axis] = 0.5 * (box->low[axis] + box->high[axis]);
  const double centre = sample(search, point);
  struct value_range suggested = {centre, centre};
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    const double middle = point[axis];
    const double width = box->high[axis] - box->low[axis];
    struct value_range change = {0.0, 0.0};
    double u[SAMPLES];
    for (size_t i = 0; i < SAMPLES; i++) {
      point[axis] = box->low[axis] + width * (double)i / (SAMPLES - 1);
      u[i] = width > 0.0 && i != SAMPLES / 2 ? sample(search, point) : centre;
      widen(&change, u[i] - centre);
    }
    point[axis] = middle;
    for (size_t i = 0; i < SAMPLES - 2; i++)
      node->bends[axis][i] = real_max(fabs(u[i] - 2.0 * u[i + 1] + u[i + 2]), 0.0);
    suggested = (struct value_range){suggested.low + change.low, suggested.high + change.high};
  }
  return suggested;
}

static double
table_coordinate(const struct point_set *set, size_t point, size_t axis)
{
  double coordinate = set->origin[axis];
  for (size_t d = 0; d < set->dimensions; d++)
    coordinate += set->basis[d][axis] * set->points[point][d];
  return coordinate;
}

static bool
table_spans(const struct point_set *set, size_t axis)
{
  return set->basis[0][axis] != 0.0 || set->basis[1][axis] != 0.0 || set->basis[2][axis] != 0.0;
}

/* Of u. */
static struct behaviour
bound_box(const struct curvature_search *search, const struct box *box, size_t first, size_t end)
{
  const struct curvature_job *job = search->job;
  struct behaviour bounds = {0};
  if (job->formula) {
    bounds = formula_behaviour(job->formula, box->low, box->high);
  } else if (first < end) {
    struct value_range range = {HUGE_VAL, -HUGE_VAL};
    for (size_t i = first; i < end; i++)
      widen(&range, job->field->source.at_points[search->points[i]]);
    bounds = (struct behaviour){range.low, range.high, .may_hide = true};
  }
  bounds.low = monitored(job, bounds.low);
  bounds.high = monitored(job, bounds.high);
  return bounds;
}

static bool
is_wider(const struct curvature_search *search, const struct box *box, size_t axis, double share)
{
  const struct box *domain = &search->job->domain;
  return box->high[axis] - box->low[axis] > share * (domain->high[axis] - domain->low[axis]);
}

/* The longest axis along which the unseen part of the field may vary, or MAX_AXES. */
static size_t
axis_of_unseen(const struct curvature_search *search, const struct box *box,
               const struct behaviour *whole)
{
  const struct curvature_job *job = search->job;
  size_t best = MAX_AXES;
  double most = 0.0;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    if (!is_wider(search, box, axis, whole->may_jump ? NARROWEST_ON_STEP : NARROWEST))
      continue;
    double weight = job->formula || table_spans(job->field->source.points, axis);
    if (job->formula && !whole->may_jump) {
      struct box section = *box;
      section.low[axis] = section.high[axis] = 0.5 * (box->low[axis] + box->high[axis]);
      const struct behaviour part = bound_box(search, &section, 0, 0);
      weight = real_max(1.0 - (part.high - part.low) / (whole->high - whole->low), 0.01);
    }
    if (weight * (box->high[axis] - box->low[axis]) > most) {
      most = weight * (box->high[axis] - box->low[axis]);
      best = axis;
    }
  }
  return best;
}

/* MAX_AXES if the box needs no halving. */
static size_t
axis_to_halve(struct curvature_search *search, struct sampled_box *node,
              const struct behaviour *bounds)
{
  const struct value_range suggested = sample_box(search, node);
  if (bounds->may_jump) {
    memset(node->bends, 0, sizeof node->bends);
    return axis_of_unseen(search, &node->box, bounds);
  }
  const double scale = scale_of(search);
  size_t best = MAX_AXES;
  double most = MAX_BEND * scale;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    for (size_t i = 0; i < SAMPLES - 2 && is_wider(search, &node->box, axis, NARROWEST); i++)
      if (node->bends[axis][i] > most)
        most = node->bends[best = axis][i];
  const double unseen = real_max(bounds->high - suggested.high, suggested.low - bounds->low);
  return best == MAX_AXES && bounds->may_hide && unseen > MAX_UNSEEN * scale
             ? axis_of_unseen(search, &node->box, bounds)
             : best;
}

/* Puts the box's points below the level first, and returns where the others start. */
static size_t
partition_points(const struct curvature_search *search, const struct sampled_box *node, size_t axis,
                 double level)
{
  size_t middle = node->first;
  for (size_t i = node->first; i < node->end; i++) {
    const uint32_t point = search->points[i];
    if (table_coordinate(search->job->field->source.points, point, axis) < level) {
      search->points[i] = search->points[middle];
      search->points[middle++] = point;
    }
  }
  return middle;
}

static void
examine(struct curvature_search *search, struct sampled_box *node)
{
  const struct behaviour bounds = bound_box(search, &node->box, node->first, node->end);
  const bool has_room = search->count + 2 <= MAX_BOXES;
  struct box parts[2] = {node->box, node->box};
  size_t count = 2;
  size_t middle = 0;
  if (!bounds.may_jump || !steps_divide(search->job->steps, &node->box, parts, &count)) {
    const size_t axis = axis_to_halve(search, node, &bounds);
    if (axis == MAX_AXES || !has_room)
      return;
    parts[0].high[axis] = parts[1].low[axis] = 0.5 * (node->box.low[axis] + node->box.high[axis]);
    middle = partition_points(search, node, axis, parts[1].low[axis]);
    memset(node->bends, 0, sizeof node->bends);
  }
  for (size_t i = 0; has_room && i < count; i++)
    search->boxes[search->count++] =
        (struct sampled_box){parts[i], i ? middle : node->first, .end = i ? node->end : middle};
}

/* The first box, with the points of a table that lie in it. */
static struct sampled_box
whole_domain(const struct curvature_search *search)
{
  const struct curvature_job *job = search->job;
  const struct point_set *set = job->field->source.points;
  struct sampled_box root = {.box = job->domain};
  for (size_t point = 0; set && !job->field->source.is_fitted && point < set->count; point++) {
    bool is_inside = true;
    for (size_t axis = 0; axis < MAX_AXES; axis++) {
      const double coordinate = table_coordinate(set, point, axis);
      is_inside &= !table_spans(set, axis) ||
                   (coordinate >= root.box.low[axis] && coordinate <= root.box.high[axis]);
    }
    search->points[root.end] = (uint32_t)point;
    root.end += is_inside;
  }
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    const double margin = STEP_MARGIN * (job->domain.high[axis] - job->domain.low[axis]);
    root.box.low[axis] += margin;
    root.box.high[axis] -= margin;
  }
  return root;
}

static void
raise_profiles(const struct sampled_box *node, double scale, struct axis_profile *profiles,
               double *sharpest)
{
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    const double low = node->box.low[axis];
    const double spacing = (node->box.high[axis] - low) / (SAMPLES - 1);
    /* The outer differences also stand for the box's ends. */
    static const double edges[SAMPLES - 1] = {0.0, 1.5, 2.5, 4.0};
    for (size_t i = 0; i < SAMPLES - 2; i++) {
      if (!(node->bends[axis][i] > 1e-4 * scale))
        continue;
      const double wavenumber = sqrt(node->bends[axis][i] / scale) / spacing;
      profile_raise(&profiles[axis], low + edges[i] * spacing, low + edges[i + 1] * spacing,
                    wavenumber);
      *sharpest = real_max(*sharpest, wavenumber);
    }
  }
}

bool
curvature_find(const struct curvature_job *job, struct axis_profile profiles[MAX_AXES],
               double *sharpest, molrad_error *error)
{
  const struct point_set *set = job->field->source.points;
  struct arena work = {0};
  struct curvature_search search = {
      job, arena_alloc(&work, MAX_BOXES, sizeof *search.boxes, error), 1,
      arena_alloc(&work, set ? set->count : 1, sizeof *search.points, error),
      .seen = {HUGE_VAL, -HUGE_VAL}};
  const bool is_ready = search.boxes && search.points;
  if (is_ready)
    search.boxes[0] = whole_domain(&search);
  for (size_t i = 0; is_ready && i < search.count; i++)
    examine(&search, &search.boxes[i]);
  for (size_t i = 0; is_ready && i < search.count; i++)
    raise_profiles(&search.boxes[i], scale_of(&search), profiles, sharpest);
  arena_release(&work);
  return is_ready;
}
