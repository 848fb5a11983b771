/* Where walls and gas are much brighter or darker than the ambient, as a few boxes of the shape's
 * coordinates. They only steer paths, so they may be rough. */
#ifndef MOLRAD_RTE_RAYS_SOURCES_H
#define MOLRAD_RTE_RAYS_SOURCES_H

#include "rte/rays/scene.h"

enum source_kind { SOURCE_GAS, SOURCE_WALL, SOURCE_KINDS };

struct source {
  enum source_kind kind;
  struct box box;
  double power; /* W: what it emits more or less than it would at the ambient temperature */
};

struct source_list {
  struct source *items;
  size_t count;
};

struct sources {
  struct source_list clusters;

  /* To weigh the gray gases by: the power of each kind, and its typical state. */
  double power[SOURCE_KINDS];
  double wall_temperature;
  struct state emitter;
  double emitter_length; /* m: about the width of that gas */
};

const struct sources *sources_find(struct arena *arena, struct scene *scene, molrad_error *error);

static inline bool
source_list_add(struct arena *arena, struct source_list *list, struct source source,
                molrad_error *error)
{
  if (!(list->items = arena_grow(arena, list->items, list->count, sizeof source, error)))
    return false;
  list->items[list->count++] = source;
  return true;
}

/* m³, and half of its surface in m², which for a flat box is its area. About an axis the box is a
 * ring; in a plane these are per metre. */
double box_volume(const struct shape *shape, const struct box *box);
double box_area(const struct shape *shape, const struct box *box);

#endif
