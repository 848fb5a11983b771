#include "rte/rays/sources.h"

#include <stdlib.h>

#include "rte/rays/source_clusters.h"
#include "rte/rays/wall_sources.h"

/* Clusters times images are kept to about MAX_IN_ALL. */
enum { MIN_CLUSTERS = 3, MAX_CLUSTERS = 24, MAX_IN_ALL = 96, HALO_CLUSTERS = 4, HALOS = 4 };

#define BOUND_SHARE 0.1 /* of a block's emission, that is taken from its bounds */
#define HALO_GROWTH 3.0 /* in width, from one halo to the next */
#define HALO_SHARE 0.2  /* of the source's power */

double
box_volume(const struct shape *shape, const struct box *box)
{
  double volume = shape->axisymmetric ? M_PI * (box->low[0] + box->high[0]) : 1.0;
  for (size_t axis = 0; axis < size_min(shape->axes, MAX_AXES); axis++)
    volume *= box->high[axis] - box->low[axis];
  return volume;
}

double
box_area(const struct shape *shape, const struct box *box)
{
  const double a = box->high[0] - box->low[0];
  const double b = box->high[1] - box->low[1];
  const double c = box->high[2] - box->low[2];
  if (shape->axes == 2)
    return (a + b) * (shape->axisymmetric ? M_PI * (box->low[0] + box->high[0]) : 1.0);
  return shape->axes == 1 ? 1.0 : a * b + b * c + c * a;
}

/* Bounds overstate the emission of a steep flame's blocks, so it is mostly taken at a few points. A
 * formula may have any value outside a mesh's gas. Adds each point's state times its emission. */
static double
mean_emission(const struct scene *scene, const struct block *block, struct state *sums)
{
  static const double places[][MAX_AXES] = {
      {0.125, 0.375, 0.625}, {0.375, 0.875, 0.125}, {0.625, 0.125, 0.375}, {0.875, 0.625, 0.875}};
  const struct geometry *geometry = scene->space->geometry;
  const struct block_request request = {geometry, scene->bounds, scene->problem.medium,
                                        .ambient = emissive_power(scene->ambient)};
  const struct box *box = &block->box;
  const size_t count = COUNT_OF(places);
  double mean = 0.0;
  for (size_t i = 0; i <= count; i++) {
    struct block sample = *block;
    double share = BOUND_SHARE;
    if (i < count) {
      struct box point;
      for (size_t axis = 0; axis < MAX_AXES; axis++)
        point.low[axis] = point.high[axis] =
            box->low[axis] + places[i][axis] * (box->high[axis] - box->low[axis]);
      sample = block_of_box(&request, &point);
      const bool is_gas =
          !geometry->mesh || scene->uniform || mesh_holds(geometry->search, point.low);
      share = is_gas ? (1.0 - BOUND_SHARE) / (double)count : 0.0;
    }
    const double emission = share * 0.5 * (sample.emission.low + sample.emission.high);
    mean += emission;
    for (size_t q = 0; q < QUANTITY_COUNT; q++)
      sums->of[q] += emission * 0.5 * (sample.range.low.of[q] + sample.range.high.of[q]);
  }
  return mean;
}

/* A block emits 4 κ σT⁴ V if it is thin, and σT⁴ from its surface if it is opaque. */
static bool
add_gas(struct arena *arena, const struct scene *scene, struct source_list *pieces,
        struct sources *sources, molrad_error *error)
{
  const struct geometry *geometry = scene->space->geometry;
  const struct blocks *blocks = scene->blocks;
  struct state sums = {0};
  double squares = 0.0;
  for (size_t node = 0; node < blocks->count; node++) {
    const struct block *block = &blocks->list[node];
    if (blocks->nodes[node].first || block->emission.high == 0.0)
      continue;
    const double volume = box_volume(geometry->shape, &block->box);
    const double thickness = (block->absorption.low + block->absorption.high) * volume /
                             box_area(geometry->shape, &block->box);
    const double emitting = 4.0 * volume / (1.0 + thickness);
    struct state own = {0};
    const double power = emitting * mean_emission(scene, block, &own);
    if (!source_list_add(arena, pieces, (struct source){SOURCE_GAS, block->box, power}, error))
      return false;
    sources->power[SOURCE_GAS] += power;
    squares += power * power / volume;
    for (size_t q = 0; q < QUANTITY_COUNT; q++)
      sums.of[q] += emitting * own.of[q];
  }
  sources->emitter = scene->medium->mean;
  sources->emitter_length = scene->narrowest;
  if (!isnormal(squares))
    return true;
  /* The emission is taken to fill the volume (∫j)²/∫j², in the enclosure's own shape. */
  const double power = sources->power[SOURCE_GAS];
  const double share = real_min(power / squares * power / geometry->total_volume, 1.0);
  sources->emitter_length *= pow(share, 1.0 / (double)(scene->axes + scene->axisymmetric));
  for (size_t q = 0; q < QUANTITY_COUNT; q++)
    sources->emitter.of[q] = sums.of[q] / power;
  return true;
}

/* What a small source lights up by reflection or scattering is a small source too. */
static bool
add_halos(struct arena *arena, const struct scene *scene, const struct source *source,
          struct source_list *clusters, molrad_error *error)
{
  const struct geometry *geometry = scene->space->geometry;
  double widths[MAX_AXES] = {0};
  for (size_t axis = 0; axis < scene->axes; axis++)
    widths[axis] = source->box.high[axis] - source->box.low[axis];
  qsort(widths, MAX_AXES, sizeof *widths, compare_numbers);
  /* The middle width is a jet's or a strip's. */
  double reach = 0.5 * HALO_GROWTH * (widths[1] > 0.0 ? widths[1] : widths[2]);
  for (size_t i = 0; i < HALOS && 2.0 * reach < scene->length; i++) {
    struct source halo = {SOURCE_GAS, source->box, HALO_SHARE * source->power};
    for (size_t axis = 0; axis < scene->axes; axis++) {
      halo.box.low[axis] = real_max(halo.box.low[axis] - reach, geometry->low[axis]);
      halo.box.high[axis] = real_min(halo.box.high[axis] + reach, geometry->high[axis]);
    }
    if (!source_list_add(arena, clusters, halo, error))
      return false;
    reach *= HALO_GROWTH;
  }
  return true;
}

static bool
gather(struct arena *arena, struct arena *work, const struct scene *scene,
       const struct source_list *pieces, struct source_list *clusters, molrad_error *error)
{
  const struct geometry *geometry = scene->space->geometry;
  const size_t count =
      size_min(size_max(MAX_IN_ALL / scene->mirrors.image_count, MIN_CLUSTERS), MAX_CLUSTERS);
  struct source_list coarse = {0};
  if (!cluster_sources(arena, geometry, pieces, count, clusters, error) ||
      (scene->redirects && !cluster_sources(work, geometry, pieces,
                                            size_min(HALO_CLUSTERS, count / 2), &coarse, error)))
    return false;
  for (size_t i = 0; i < coarse.count; i++)
    if (!add_halos(arena, scene, &coarse.items[i], clusters, error))
      return false;
  return true;
}

const struct sources *
sources_find(struct arena *arena, struct scene *scene, molrad_error *error)
{
  struct sources *sources = arena_alloc(arena, 1, sizeof *sources, error);
  struct arena work = {0};
  struct source_list pieces = {0};
  bool found =
      sources && wall_sources_add(&work, scene, &pieces, &sources->wall_temperature, error);
  for (size_t i = 0; found && i < pieces.count; i++)
    sources->power[SOURCE_WALL] += pieces.items[i].power;
  found = found && add_gas(&work, scene, &pieces, sources, error) &&
          (scene->axes == 1 || gather(arena, &work, scene, &pieces, &sources->clusters, error));
  arena_release(&work);
  return found ? sources : NULL;
}
