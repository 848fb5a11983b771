/* Branch and bound. A region is cut into DIVISIONS boxes along each axis, of which only those are
 * kept where the formula may jump. The lines through their centres are bisected to find the steps.
 * Boxes that touch are then joined, and a group much smaller than the region is searched in turn.
 */
#include "field/steps.h"

#include <string.h>

enum { DIVISIONS = 8, MAX_ZOOMS = 6, TRIM_HALVINGS = 16 };

/* Of a box's width. A step is first placed to ROUGHLY. It is a plane if it stays there for
 * FLAT_SPAN to all sides. */
#define ROUGHLY 2.5e-4
#define FLAT_SPAN (1.0 / 64.0)

struct step_search {
  const struct formula_bounds *formula;
  struct box domain;
  size_t allowance;
  struct steps *steps;
};

struct groups {
  struct curved_step list[MAX_CURVED_STEPS];
  size_t count;
};

static double
width_of(const struct box *box, size_t axis)
{
  return box->high[axis] - box->low[axis];
}

static bool
may_jump(struct step_search *search, const struct box *box)
{
  if (!search->allowance)
    return false;
  search->allowance--;
  return formula_behaviour(search->formula, box->low, box->high).may_jump;
}

bool
steps_divide(const struct steps *steps, const struct box *box, struct box parts[2], size_t *count)
{
  for (const struct step_point *plane = steps->planes; plane < steps->planes + steps->plane_count;
       plane++) {
    const size_t axis = plane->axis;
    const double level = plane->point[axis];
    const double margin = steps->margins[axis];
    if (box->low[axis] > level + 0.5 * margin || box->high[axis] < level - 0.5 * margin)
      continue;
    parts[0] = parts[1] = *box;
    *count = 0;
    if (box->low[axis] < level - margin)
      parts[(*count)++].high[axis] = level - margin;
    if (box->high[axis] > level + margin)
      parts[(*count)++].low[axis] = level + margin;
    return true;
  }
  return false;
}

/* Narrows a line along the axis to its first step. */
static bool
bisect(struct step_search *search, size_t axis, double precision, struct box *line)
{
  if (!may_jump(search, line))
    return false;
  const double middle = 0.5 * (line->low[axis] + line->high[axis]);
  if (width_of(line, axis) <= precision || middle == line->low[axis] || middle == line->high[axis])
    return true;
  for (size_t upper = 0; upper < 2; upper++) {
    struct box half = *line;
    (upper ? half.low : half.high)[axis] = middle;
    if (bisect(search, axis, precision, &half)) {
      *line = half;
      return true;
    }
  }
  return false;
}

/* Whether nothing jumps in a thin plate on either side of the line's step. */
static bool
is_flat(struct step_search *search, const struct box *box, const struct box *line, size_t axis,
        double gap)
{
  struct box plate = *line;
  for (size_t other = 0; other < MAX_AXES; other++) {
    plate.low[other] -= FLAT_SPAN * width_of(box, other);
    plate.high[other] += FLAT_SPAN * width_of(box, other);
  }
  plate.low[axis] = plate.high[axis] = line->low[axis] - gap;
  struct box across = plate;
  const bool is_clear = !may_jump(search, &plate);
  across.low[axis] = across.high[axis] = line->high[axis] + gap;
  return is_clear && !may_jump(search, &across);
}

/* The round number that was typed, if the bisection has found one. */
static double
rounded(double coordinate, double length)
{
  const double scale = pow(10.0, 9.0 - floor(log10(length)));
  const double nearest = round(coordinate * scale) / scale;
  return fabs(nearest - coordinate) < 1e-12 * length ? nearest : coordinate;
}

/* Notes in `found` the steps on the lines through the box's centre, but returns true as soon as one
 * is a new plane. */
static bool
find_crossings(struct step_search *search, const struct box *box, struct curved_step *found)
{
  struct steps *steps = search->steps;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    struct box line = *box;
    for (size_t other = 0; other < MAX_AXES; other++)
      if (other != axis)
        line.low[other] = line.high[other] = 0.5 * (box->low[other] + box->high[other]);
    const double rough = ROUGHLY * width_of(box, axis);
    if (!(rough > 0.0) || !bisect(search, axis, rough, &line))
      continue;
    const double length = width_of(&search->domain, axis);
    const bool is_plane = steps->plane_count < MAX_STEP_PLANES &&
                          is_flat(search, box, &line, axis, rough) &&
                          bisect(search, axis, 1e-14 * length, &line) &&
                          is_flat(search, box, &line, axis, 0.5 * steps->margins[axis]);
    found->crossing.axis = axis;
    memcpy(found->crossing.point, line.low, sizeof line.low);
    if (is_plane) {
      found->crossing.point[axis] = rounded(line.low[axis], length);
      steps->planes[steps->plane_count++] = found->crossing;
      return true;
    }
    found->crosses[axis] = true;
  }
  return false;
}

static bool
is_crossed(const struct curved_step *step)
{
  return step->crosses[0] || step->crosses[1] || step->crosses[2];
}

static bool
touch(const struct steps *steps, const struct box *a, const struct box *b)
{
  bool touches = true;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    touches &= real_max(a->low[axis], b->low[axis]) <=
               real_min(a->high[axis], b->high[axis]) + 3.0 * steps->margins[axis];
  return touches;
}

/* Adds a step to a list, joined with all that it touches. If the list is full, it joins the last.
 */
static void
join(const struct steps *steps, struct curved_step step, struct curved_step *list, size_t *count)
{
  for (size_t i = *count; i--;) {
    if (*count < MAX_CURVED_STEPS && !touch(steps, &step.box, &list[i].box))
      continue;
    box_include(&step.box, list[i].box.low);
    box_include(&step.box, list[i].box.high);
    step.crossing = is_crossed(&list[i]) ? list[i].crossing : step.crossing;
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      step.crosses[axis] |= list[i].crosses[axis];
    list[i] = list[--*count];
    i = *count;
  }
  list[(*count)++] = step;
}

static void
collect(struct step_search *search, const struct box *region, const struct box *box,
        struct groups *groups)
{
  if (!may_jump(search, box))
    return;
  struct box parts[2] = {*box, *box};
  size_t count = 2;
  if (!steps_divide(search->steps, box, parts, &count)) {
    size_t widest = MAX_AXES;
    double most = 1.01 / DIVISIONS;
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      if (width_of(box, axis) > most * width_of(region, axis))
        most = width_of(box, widest = axis) / width_of(region, axis);
    if (widest == MAX_AXES) {
      struct curved_step found = {.box = *box};
      if (find_crossings(search, box, &found))
        collect(search, region, box, groups);
      else
        join(search->steps, found, groups->list, &groups->count);
      return;
    }
    parts[0].high[widest] = parts[1].low[widest] = 0.5 * (box->low[widest] + box->high[widest]);
  }
  for (size_t i = 0; i < count; i++)
    collect(search, region, &parts[i], groups);
}

/* Cuts off each side of the box as far as nothing jumps there. */
static void
trim(struct step_search *search, struct box *box)
{
  for (size_t side = 0; side < 2 * (size_t)MAX_AXES; side++) {
    const size_t axis = side / 2;
    double *end = &(side % 2 ? box->high : box->low)[axis];
    double inner = (side % 2 ? box->low : box->high)[axis];
    for (size_t i = 0; i < TRIM_HALVINGS && inner != *end; i++) {
      struct box rim = *box;
      const double middle = (side % 2 ? rim.low : rim.high)[axis] = 0.5 * (inner + *end);
      *(may_jump(search, &rim) ? &inner : end) = middle;
    }
  }
}

static void
search_region(struct step_search *search, const struct box *region, size_t zooms)
{
  struct steps *steps = search->steps;
  struct groups groups = {0};
  /* Until a plane is known, its edges look like curved steps. */
  for (size_t known = SIZE_MAX; known != steps->plane_count;) {
    known = steps->plane_count;
    groups.count = 0;
    collect(search, region, region, &groups);
  }
  for (struct curved_step *group = groups.list; group < groups.list + groups.count; group++) {
    trim(search, &group->box);
    bool is_small = false;
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      is_small |= width_of(&group->box, axis) < 0.5 * width_of(region, axis);
    if (is_small && zooms < MAX_ZOOMS && search->allowance)
      search_region(search, &group->box, zooms + 1);
    else if (is_crossed(group))
      join(steps, *group, steps->curved, &steps->curved_count);
  }
}

void
steps_find(const struct formula_bounds *formula, const struct box *domain, size_t *allowance,
           struct steps *steps)
{
  struct step_search search = {formula, *domain, *allowance, steps};
  struct box region = *domain;
  steps->plane_count = steps->curved_count = 0;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    steps->margins[axis] = STEP_MARGIN * width_of(domain, axis);
    region.low[axis] += steps->margins[axis];
    region.high[axis] -= steps->margins[axis];
  }
  if (may_jump(&search, &region)) {
    trim(&search, &region);
    search_region(&search, &region, 0);
  }
  *allowance = search.allowance;
}
