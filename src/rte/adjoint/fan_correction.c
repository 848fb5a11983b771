#include "rte/adjoint/fan_correction.h"

#include <string.h>

#include "rte/adjoint/view_factors.h"

#define NO_ELEMENT SIZE_MAX

enum { WANTED_CROSSINGS = 3, MARKED_CROSSINGS = 8 };

struct sector_tally {
  double estimate; /* the rays' own, of its factor */
  double squares;  /* of its terms */
  float weight;    /* summed over the crossings */
  uint32_t crossings;
};

struct correction {
  struct fan_tracer *tracer;
  const struct geometry *geometry;
  struct view_factors view;
  size_t image;
  size_t sectors;               /* the most of an element */
  struct sector_tally *tallies; /* so many for each */
  size_t target;                /* the element that the latest ray was aimed at */
  double segments_left;
  bool *is_met;      /* of each corner, from this image */
  double *estimates; /* the rays' own, of view.of_corners */
  double *kept;      /* what they leave at each corner where they are not corrected */
};

/* A ray's segment in a cell, or its end on a face. */
struct crossing {
  const struct fan_ray *ray;
  size_t index; /* among its weights */
  size_t element, sector;
  double length; /* 1 at a face */
  bool is_corrected;
};

typedef void crossing_action(struct correction *job, const struct crossing *crossing);

/* The crossings on the ray's legs that come from the image. */
static inline void
visit_crossings(struct correction *job, const struct fan_ray *ray, crossing_action *visit)
{
  const bool is_listed = job->image != UNLISTED_IMAGE;
  const struct probe_image *image = &job->tracer->images[is_listed ? job->image : 0];
  const struct ray line = {image->origin, image_turn(image, &ray->direction)};
  double travelled = 0.0;
  size_t i = 0;
  for (const struct fan_leg *leg = ray->legs; i < ray->count; leg++)
    for (; i < leg->end + (leg->end == ray->count && ray->meets_wall); i++) {
      const bool is_face = i == ray->count;
      const double length = is_face ? 0.0 : (double)ray->points[i].length;
      travelled += length;
      if (leg->image != job->image || !(is_face || length > 0.0))
        continue;
      struct crossing crossing = {
          ray, i, is_face ? job->geometry->cell_count + ray->wall_face : ray->points[i].cell,
          .length = is_face ? 1.0 : length};
      if (is_listed && job->sectors > 1) {
        const struct vector middle = ray_point(&line, travelled - 0.5 * length);
        crossing.sector = view_sector_at(&job->view, crossing.element, &middle);
      }
      crossing.is_corrected =
          is_listed && job->view.elements[crossing.element].factors[crossing.sector] > 0.0F;
      visit(job, &crossing);
    }
}

enum { CROSSING_CORNERS = 8 };

/* How the first flight shares a crossing among corners; returns their number. Cells that hold the
 * gas's values need none. */
static inline size_t
list_corners(const struct correction *job, const struct crossing *crossing,
             size_t corners[CROSSING_CORNERS], double shares[CROSSING_CORNERS])
{
  const struct fan_ray *ray = crossing->ray;
  if (crossing->index == ray->count) {
    track_point_weights(&ray->points[ray->count - 1], 4, shares);
    for (size_t k = 0; k < 4; k++)
      corners[k] = job->geometry->vertex_count + ray->nodes[k];
    return 4;
  }
  const size_t ends = job->tracer->scene.space->in_cells ? 0 : crossing->index ? 2 : 1;
  for (size_t end = 0; end < ends; end++) {
    const struct track_point *point = &ray->points[crossing->index - end];
    track_point_weights(point, 4, shares + 4 * end);
    for (size_t k = 0; k < 4; k++) {
      corners[4 * end + k] = fan_vertex(job->tracer->fan, point, k);
      shares[4 * end + k] *= 0.5;
    }
  }
  return 4 * ends;
}

/* An aimed ray counts as much as the mean of the others, and only where it is needed. Else the many
 * that go to one small source would outweigh those in the cells on their way. */
static void
count_crossing(struct correction *job, const struct crossing *crossing)
{
  if (!crossing->is_corrected)
    return;
  struct sector_tally *tally = &job->tallies[crossing->element * job->sectors + crossing->sector];
  float *weight = &crossing->ray->weights[crossing->index];
  if (crossing->ray->weight == 0.0) {
    if (tally->crossings >= WANTED_CROSSINGS && crossing->element != job->target)
      return;
    *weight = tally->crossings ? tally->weight / (float)tally->crossings : 1.0F;
  }
  const double term = (double)*weight * crossing->length;
  tally->estimate += term;
  tally->squares += term * term;
  tally->weight += *weight;
  if (tally->crossings++ >= MARKED_CROSSINGS)
    return;
  size_t corners[CROSSING_CORNERS];
  double shares[CROSSING_CORNERS];
  for (size_t k = list_corners(job, crossing, corners, shares); k--;)
    job->is_met[corners[k]] |= shares[k] > 0.0;
}

static bool
aim_ray(struct correction *job, size_t sector, const double *coordinates, size_t choice)
{
  const struct vector point =
      view_sector_point(&job->view, job->target, sector, coordinates, choice);
  struct vector direction;
  (void)image_aim(job->view.image, &point, &direction);
  if (!fan_tracer_add(job->tracer, direction, 0.0))
    return false;
  const struct fan_ray *ray = &job->tracer->fan->rays[job->tracer->fan->count - 1];
  job->segments_left -= ray->count;
  visit_crossings(job, ray, count_crossing);
  return true;
}

/* One more ray for each sector of the target that has no more than `round`. */
static bool
aim_at_sectors(struct correction *job, size_t round)
{
  struct viewed_element element;
  for (size_t sector = 0; sector < job->sectors; sector++) {
    if (job->view.elements[job->target].factors[sector] == 0.0F ||
        job->tallies[job->target * job->sectors + sector].crossings > round)
      continue;
    view_describe(&job->view, job->target, &element);
    if (!aim_ray(job, sector, element.points[(job->target + sector + 3 * round) % element.count],
                 round))
      return false;
  }
  return true;
}

/* One for each of its corners that no ray has given a share. */
static bool
aim_at_corners(struct correction *job)
{
  const float *factors = job->view.elements[job->target].factors;
  size_t sector = 0;
  while (sector < job->sectors && factors[sector] == 0.0F)
    sector++;
  if (sector == job->sectors ||
      (job->tracer->scene.space->in_cells && job->target < job->geometry->cell_count))
    return true;
  struct viewed_element element;
  view_describe(&job->view, job->target, &element);
  for (size_t i = 0; i < element.count; i++)
    if (!job->is_met[element.corners[i]] && !aim_ray(job, sector, element.points[i], 0))
      return false;
  return true;
}

static bool
aim_rays(struct correction *job, struct progress *progress)
{
  for (size_t round = 0; round <= WANTED_CROSSINGS; round++) {
    if (!progress_check(progress, job->tracer->error))
      return false;
    for (job->target = 0; job->target < job->view.element_count; job->target++)
      if (round == WANTED_CROSSINGS
              ? !aim_at_corners(job)
              : (!round || job->segments_left > 0.0) && !aim_at_sectors(job, round))
        return false;
  }
  return true;
}

/* A segment belongs to the sector of its middle, so one may have none though a ray was aimed at it.
 * The element's others then share its factor. */
static void
share_unmet_sectors(struct correction *job, size_t element)
{
  float *factors = job->view.elements[element].factors;
  float all = 0.0F;
  float met = 0.0F;
  for (size_t sector = 0; sector < job->sectors; sector++) {
    all += factors[sector];
    met += job->tallies[element * job->sectors + sector].crossings ? factors[sector] : 0.0F;
  }
  for (size_t sector = 0; met > 0.0F && sector < job->sectors; sector++)
    factors[sector] *= all / met;
}

/* What a term is multiplied by, so that all of them add up to 1. A plain ratio gives short chords
 * too much say where rays are few, which overrates opaque cells. This is that of Beale (1962). */
static double
share_in_ratio(const struct sector_tally *tally, double term)
{
  const double sum = tally->estimate;
  const double count = (double)tally->crossings;
  const double base = real_max(1.0 - 2.0 / count, 0.0) * sum;
  return (base + term) / (base * sum + tally->squares);
}

static void
scale_crossing(struct correction *job, const struct crossing *crossing)
{
  float *weight = &crossing->ray->weights[crossing->index];
  if (*weight == 0.0F)
    return;
  if (crossing->is_corrected)
    *weight =
        (float)((double)*weight *
                (double)job->view.elements[crossing->element].factors[crossing->sector] *
                share_in_ratio(&job->tallies[crossing->element * job->sectors + crossing->sector],
                               (double)*weight * crossing->length));
  double *sums = crossing->is_corrected ? job->estimates : job->kept;
  size_t corners[CROSSING_CORNERS];
  double shares[CROSSING_CORNERS];
  for (size_t k = list_corners(job, crossing, corners, shares); k--;)
    sums[corners[k]] += (double)*weight * crossing->length * shares[k];
}

static void
scale_rays(struct correction *job)
{
  for (size_t i = 0; i < job->tracer->fan->count; i++)
    visit_crossings(job, &job->tracer->fan->rays[i], scale_crossing);
}

static bool
correct_image(struct correction *job, struct progress *progress)
{
  view_factors_find(&job->view, &job->tracer->images[job->image]);
  memset(job->tallies, 0, job->view.element_count * job->sectors * sizeof *job->tallies);
  memset(job->is_met, 0, job->view.corner_count * sizeof *job->is_met);
  job->target = NO_ELEMENT;
  for (size_t i = 0; i < job->tracer->fan->count; i++)
    visit_crossings(job, &job->tracer->fan->rays[i], count_crossing);
  if (!aim_rays(job, progress))
    return false;
  for (size_t element = 0; element < job->view.element_count; element++)
    share_unmet_sectors(job, element);
  scale_rays(job);
  return true;
}

/* The view factors of all walls add up to the fan's weight. Corrected faces beside others that are
 * not would miss that by chance. */
static void
close_view_factors(const struct correction *job, double *factors)
{
  const struct fan *fan = job->tracer->fan;
  double sent = 0.0;
  double received = 0.0;
  for (size_t i = 0; i < fan->count; i++)
    sent += fan->rays[i].meets_wall ? fan->rays[i].weight : 0.0;
  for (size_t i = job->geometry->vertex_count; i < job->view.corner_count; i++)
    received += factors[i] * (job->kept[i] + job->estimates[i]);
  for (size_t i = job->geometry->vertex_count; i < job->view.corner_count; i++)
    factors[i] *= sent / received;
}

/* How the rays share an element among its corners is chance too, and gets the same cure. A slab's
 * cells are endless, and all rays cross them. */
static bool
correct(struct correction *job, double *factors, struct progress *progress)
{
  const struct fan_tracer *tracer = job->tracer;
  for (job->image = 0; tracer->scene.axes > 1 && job->image < tracer->image_count; job->image++)
    if (!correct_image(job, progress))
      return false;
  job->image = UNLISTED_IMAGE;
  scale_rays(job);
  for (size_t i = 0; i < job->view.corner_count; i++) {
    const double found = job->kept[i] + job->estimates[i];
    factors[i] = found > 0.0 ? (job->kept[i] + job->view.of_corners[i]) / found : 1.0;
  }
  if (tracer->scene.axes > 1)
    close_view_factors(job, factors);
  tracer->fan->vertex_factors = factors;
  tracer->fan->node_factors = factors + job->geometry->vertex_count;
  return true;
}

bool
fan_correct(struct fan_tracer *tracer, double segments, struct progress *progress)
{
  molrad_error *error = tracer->error;
  struct correction job = {tracer, tracer->scene.space->geometry,
                           .sectors = tracer->scene.axes == 2 ? MAX_SECTORS : 1,
                           .segments_left = segments};
  struct arena work = {0};
  double *factors = NULL;
  const bool done =
      view_factors_create(&work, tracer, &job.view, error) &&
      (job.tallies =
           arena_alloc(&work, job.view.element_count * job.sectors, sizeof *job.tallies, error)) &&
      (job.is_met = arena_alloc(&work, job.view.corner_count, sizeof *job.is_met, error)) &&
      (job.estimates = arena_alloc(&work, job.view.corner_count, sizeof(double), error)) &&
      (job.kept = arena_alloc(&work, job.view.corner_count, sizeof(double), error)) &&
      (factors = arena_alloc(tracer->arena, job.view.corner_count, sizeof *factors, error)) &&
      correct(&job, factors, progress);
  arena_release(&work);
  return done;
}
