#include "rte/rays/aim.h"

#include <gsl/gsl_interp.h>

#include "rte/rays/sobol.h"

#define THINNEST 0.01 /* of a box's largest width, so that a flat one has a volume */
#define HIDDEN 0.03   /* what is left of the flux of a source behind a wall */
#define UNLIKELY 5e-4 /* a box with a smaller chance is left out */

/* Aiming pays if the mean square of the intensity over the lobe is above this times its squared
 * mean. */
#define CONCENTRATED 8.0

enum { TRIALS = 32, MIN_TRIALS = 4, NO_AXIS = 3 };

/* Integrals over the distances s at which a ray is within a box. */
struct chord {
  double entry, length;
  double moment; /* ∫ s² ds; or with an endless axis, ∫ s ds */
};

static void
add_span(const struct aim *aim, double from, double to, struct chord *chord)
{
  if (!(from < to))
    return;
  chord->entry = real_min(chord->entry, from);
  chord->length += to - from;
  chord->moment +=
      (to - from) * (aim->endless == NO_AXIS ? (to * to + to * from + from * from) * (1.0 / 3.0)
                                             : 0.5 * (to + from));
}

/* A ray, made ready for many boxes. */
struct sight {
  struct vector origin, inverse_direction;
  double closest, least_square, inverse_across; /* as in struct block_walk */
};

static struct sight
sight_of(const struct aim *aim, size_t image, const struct ray *world)
{
  const struct ray ray =
      image ? ray_before_image(&aim->scene->mirrors.images[image], world) : *world;
  const double *d = ray.direction.of;
  struct sight sight = {.origin = ray.origin};
  for (size_t k = 0; k < 3; k++)
    sight.inverse_direction.of[k] = d[k] != 0.0 ? 1.0 / d[k] : 1e100;
  if (aim->scene->axisymmetric) {
    sight.inverse_across = 1.0 / real_max(d[0] * d[0] + d[1] * d[1], 1e-100);
    sight.closest = -(ray.origin.of[0] * d[0] + ray.origin.of[1] * d[1]) * sight.inverse_across;
    const struct vector nearest = ray_point(&ray, sight.closest);
    sight.least_square = nearest.of[0] * nearest.of[0] + nearest.of[1] * nearest.of[1];
  }
  return sight;
}

static struct chord
chord_of(const struct aim *aim, const struct sight *sight, const struct box *box)
{
  const struct scene *scene = aim->scene;
  struct chord chord = {HUGE_VAL, 0.0, 0.0};
  double from = 0.0;
  double to = HUGE_VAL;
  for (size_t axis = scene->axisymmetric; axis < scene->axes; axis++) {
    const size_t k = scene_cartesian_axis(scene, axis);
    const double a = (box->low[axis] - sight->origin.of[k]) * sight->inverse_direction.of[k];
    const double b = (box->high[axis] - sight->origin.of[k]) * sight->inverse_direction.of[k];
    from = k == aim->endless ? from : real_max(from, real_min(a, b));
    to = k == aim->endless ? to : real_min(to, real_max(a, b));
  }
  if (!scene->axisymmetric) {
    add_span(aim, from, to, &chord);
    return chord;
  }
  const double outer_gap = box->high[0] * box->high[0] - sight->least_square;
  if (outer_gap <= 0.0 || from >= to)
    return chord;
  const double outer = sqrt(outer_gap * sight->inverse_across);
  const double inner =
      sqrt(real_max(box->low[0] * box->low[0] - sight->least_square, 0.0) * sight->inverse_across);
  add_span(aim, real_max(from, sight->closest - outer), real_min(to, sight->closest - inner),
           &chord);
  add_span(aim, real_max(from, sight->closest + inner), real_min(to, sight->closest + outer),
           &chord);
  return chord;
}

/* The density is this times moment / volume. Along an endless axis, the cosine is uniform. */
static double
density_factor(const struct aim *aim, const struct vector *direction)
{
  return aim->endless == NO_AXIS
             ? 1.0
             : 0.5 * (1.0 - direction->of[aim->endless] * direction->of[aim->endless]);
}

double
aim_density(const struct aim *aim, const struct ray *ray)
{
  double sum = 0.0;
  struct sight sight;
  for (const struct aim_box *b = aim->boxes; b < aim->boxes + aim->count; b++) {
    if (b == aim->boxes || b->image != b[-1].image)
      sight = sight_of(aim, b->image, ray);
    const double moment = chord_of(aim, &sight, &b->box).moment;
    sum += moment > 0.0 ? b->chance * moment / b->volume : 0.0;
  }
  return sum * density_factor(aim, &ray->direction);
}

double
aim_balance(const struct aim *aim, const struct lobe *lobe, const struct ray *ray, bool is_paired)
{
  if (!aim->count)
    return 1.0;
  const double density = lobe_density(lobe, &ray->direction);
  if (!(density > 0.0))
    return 0.0;
  const struct ray opposite = ray_opposite(ray);
  const double aimed = aim_density(aim, ray);
  return density / (density + (is_paired ? 0.5 * (aimed + aim_density(aim, &opposite)) : aimed));
}

static struct vector
draw_towards(const struct aim *aim, const struct aim_box *target, const struct vector *origin,
             const double *draws)
{
  const struct box *box = &target->box;
  struct vector point;
  for (size_t k = 0; k < 3; k++)
    point.of[k] = box->low[k] + draws[k] * (box->high[k] - box->low[k]);
  if (aim->scene->axisymmetric) {
    const double radius =
        sqrt(box->low[0] * box->low[0] * (1.0 - draws[0]) + box->high[0] * box->high[0] * draws[0]);
    const double angle = 2.0 * M_PI * draws[1];
    point = (struct vector){{radius * cos(angle), radius * sin(angle),
                             box->low[1] + draws[2] * (box->high[1] - box->low[1])}};
  }
  if (target->image)
    point = image_of_point(&aim->scene->mirrors.images[target->image], &point);
  struct vector direction = ray_point(&(struct ray){point, *origin}, -1.0);
  const double along = aim->endless == NO_AXIS ? 0.0 : 2.0 * draws[aim->endless] - 1.0;
  if (aim->endless != NO_AXIS)
    direction.of[aim->endless] = 0.0;
  const double scale =
      sqrt((1.0 - along * along) / real_max(inner_product(direction.of, direction.of), 1e-200));
  for (size_t k = 0; k < 3; k++)
    direction.of[k] = k == aim->endless ? along : scale * direction.of[k];
  return direction;
}

struct vector
aim_draw(const struct aim *aim, const struct vector *origin, const double *draws)
{
  const size_t i = gsl_interp_bsearch(aim->cumulative, draws[0], 0, aim->count);
  const double rest = real_min((draws[0] - aim->cumulative[i]) / aim->boxes[i].chance, 1.0);
  return draw_towards(aim, &aim->boxes[i], origin, (const double[]){rest, draws[1], draws[2]});
}

static struct aim_box
box_around(const struct aim *aim, const struct source *source, size_t image)
{
  const struct scene *scene = aim->scene;
  struct aim_box target = {source->box, .image = image, .kind = source->kind};
  struct box *box = &target.box;
  double widest = 0.0;
  for (size_t axis = 0; axis < scene->axes; axis++)
    widest = real_max(widest, box->high[axis] - box->low[axis]);
  for (size_t axis = 0; axis < scene->axes; axis++) {
    const double lack = real_max(THINNEST * widest - (box->high[axis] - box->low[axis]), 0.0);
    box->low[axis] -= 0.5 * lack;
    box->high[axis] += 0.5 * lack;
  }
  if (scene->axisymmetric)
    box->low[0] = real_max(box->low[0], 0.0);
  const struct shape *shape = scene->space->geometry->shape;
  target.radiance = source->kind == SOURCE_WALL
                        ? source->power * M_1_PI / box_area(shape, &source->box)
                        : source->power * 0.25 * M_1_PI / box_volume(shape, box);
  const size_t thin = scene->mirrors.thin_axis;
  target.volume =
      box_volume(shape, box) / (thin < MAX_AXES ? box->high[thin] - box->low[thin] : 1.0);
  return target;
}

/* A source as one lobe sees it. */
struct view {
  double intensity; /* its part of the mean over the lobe */
  double squares;   /* its part of the mean square */
  double distance;
};

static double
intensity_along(const struct aim_box *box, double chord)
{
  return chord > 0.0 ? box->radiance * (box->kind == SOURCE_GAS ? chord : 1.0) : 0.0;
}

/* Only a mesh casts shadows, and mirrors are not followed. */
static bool
is_hidden(const struct scene *scene, const struct ray *ray, double distance)
{
  if (!scene->boundary || scene->mirrors.image_count > 1)
    return false;
  return scene_hit(scene, ray, 0.9 * distance).distance < 0.9 * distance;
}

/* Adds a ray to the view of one of an image's boxes, with that weight. */
static void
add_trial(const struct aim *aim, const struct aim_box *boxes, size_t count, size_t own,
          const struct ray *ray, double weight, bool is_inside, struct view *view)
{
  const struct sight sight = sight_of(aim, boxes->image, ray);
  const struct chord chord = chord_of(aim, &sight, &boxes[own].box);
  const double density = chord.moment / boxes[own].volume * density_factor(aim, &ray->direction);
  if (!(density > 0.0))
    return;
  double total = 0.0;
  for (const struct aim_box *b = boxes; b < boxes + count; b++)
    total += intensity_along(b, chord_of(aim, &sight, &b->box).length);
  const double seen = is_inside && is_hidden(aim->scene, ray, chord.entry) ? HIDDEN : 1.0;
  const double intensity =
      real_min(weight / density, 1.0) * seen * intensity_along(&boxes[own], chord.length);
  view->intensity += intensity;
  view->squares += intensity * seen * total;
  view->distance = real_min(view->distance, chord.entry + 0.5 * chord.length);
}

static struct view
view_of(const struct aim *aim, size_t index, size_t per_image, const struct lobe *lobe,
        size_t trials, bool is_inside)
{
  const struct vector *origin = &lobe->axis.origin;
  const size_t own = index % per_image;
  struct view view = {0.0, 0.0, HUGE_VAL};
  for (uint32_t i = 0; i < trials; i++) {
    double draws[3] = {((double)i + 0.5) / (double)trials};
    sobol_pair((struct sobol_point){{trials}, i}, index, draws + 1);
    const struct ray ray = {*origin, draw_towards(aim, &aim->boxes[index], origin, draws)};
    const double weight = lobe_density(lobe, &ray.direction) / (double)trials;
    if (weight > 0.0)
      add_trial(aim, &aim->boxes[index - own], per_image, own, &ray, weight, is_inside, &view);
  }
  return view;
}

/* Adds one lobe's wishes to the chances. Returns the ratio that CONCENTRATED is a limit of. */
static double
weigh_boxes(struct aim *aim, const struct view *views, size_t lobe_count)
{
  double mean = 0.0;
  for (size_t i = 0; i < aim->count; i++)
    mean += views[i].intensity;
  double squares = 0.0;
  for (size_t i = 0; mean > 0.0 && i < aim->count; i++) {
    if (!(views[i].intensity > 0.0))
      continue;
    /* What is no brighter than the mean, the lobe's own paths find. */
    const double part = views[i].intensity / mean;
    const double contrast = views[i].squares / views[i].intensity / mean;
    const double chance = part * contrast / (contrast + 2.0);
    squares += part * contrast;
    aim->boxes[i].chance += chance;
    aim->distance += chance * views[i].distance;
  }
  aim->intensity += mean / (double)lobe_count;
  return squares;
}

static void
keep_likely_boxes(struct aim *aim)
{
  double total = 0.0;
  for (size_t i = 0; i < aim->count; i++)
    total += aim->boxes[i].chance;
  aim->distance /= total;
  size_t kept = 0;
  for (size_t i = 0; i < aim->count; i++)
    if (aim->boxes[i].chance > UNLIKELY * total) {
      aim->cumulative[kept + 1] = aim->cumulative[kept] + aim->boxes[i].chance;
      aim->boxes[kept++] = aim->boxes[i];
    }
  aim->count = kept;
  for (size_t i = 0; i < kept; i++) {
    aim->boxes[i].chance /= aim->cumulative[kept];
    aim->cumulative[i] /= aim->cumulative[kept];
  }
  aim->cumulative[kept] = 1.0;
}

bool
aim_create(struct arena *arena, const struct scene *scene, const struct lobe *lobes,
           size_t lobe_count, const struct source *extra, struct aim *aim, molrad_error *error)
{
  const struct source_list *clusters = &scene->sources->clusters;
  const size_t thin = scene->mirrors.thin_axis;
  const bool is_plane = shape_is_plane(scene->space->geometry->shape);
  const size_t per_image = clusters->count + (extra != NULL);
  *aim = (struct aim){scene, .endless = is_plane          ? 2
                                        : thin < MAX_AXES ? scene_cartesian_axis(scene, thin)
                                                          : NO_AXIS};
  if (!per_image || scene->axes == 1 || (is_plane && thin < MAX_AXES))
    return true;
  aim->count = per_image * scene->mirrors.image_count;
  struct view *views = arena_alloc(arena, aim->count, sizeof *views, error);
  if (!views || !(aim->boxes = arena_alloc(arena, aim->count, sizeof *aim->boxes, error)) ||
      !(aim->cumulative = arena_alloc(arena, aim->count + 1, sizeof *aim->cumulative, error)))
    return false;
  const size_t trials = size_max(TRIALS / lobe_count, MIN_TRIALS);
  double concentration = 0.0;
  size_t seeing = 0;
  for (size_t i = 0; i < aim->count; i++)
    aim->boxes[i] = box_around(
        aim, extra && i % per_image == clusters->count ? extra : &clusters->items[i % per_image],
        i / per_image);
  for (size_t lobe = 0; lobe < lobe_count; lobe++) {
    for (size_t i = 0; i < aim->count; i++)
      views[i] = view_of(aim, i, per_image, &lobes[lobe], trials, !extra);
    const double ratio = weigh_boxes(aim, views, lobe_count);
    concentration += ratio;
    seeing += ratio > 0.0;
  }
  if (concentration > CONCENTRATED * (double)seeing)
    keep_likely_boxes(aim);
  else
    aim->count = 0;
  return true;
}
