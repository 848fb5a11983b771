/* A k-d tree of blocks in the shape's coordinates, each with bounds of the gas's state. Blocks are
 * small where emission, absorption or scattering changes. It is read-only, so threads can share it.
 */
#ifndef MOLRAD_RTE_RAYS_BLOCKS_H
#define MOLRAD_RTE_RAYS_BLOCKS_H

#include "rte/rays/medium_bounds.h"
#include "rte/rays/ray.h"

enum { MAX_BLOCK_DEPTH = 60 };

struct block {
  struct box box;
  struct state_range range;
  struct value_range emission;   /* W/m³: of the rough absorption times |σT⁴ - ambient| */
  struct value_range absorption; /* 1/m: of the rough absorption */
};

/* Its halves are the nodes from `first`, which is 0 for a leaf. */
struct block_node {
  double middle;
  uint32_t axis, first;
};

struct blocks {
  const struct shape *shape;
  struct block_node *nodes; /* the root first */
  struct block *list;       /* one for each node */
  size_t count;
};

struct block_request {
  const struct geometry *geometry;
  const struct medium_bounds *bounds;
  const struct field *fields;
  double ambient;    /* W/m²: emission counts by its difference from this σT⁴ */
  size_t whole_axis; /* along which blocks are never divided, or MAX_AXES */
};

struct block block_of_box(const struct block_request *request, const struct box *box);

const struct blocks *blocks_create(struct arena *arena, const struct block_request *request,
                                   molrad_error *error);

/* The leaves along a ray, in order. Those at the rim extend without end. */
struct block_walk {
  const struct blocks *blocks;
  const struct ray *ray;
  const struct block *block;
  double entry, exit; /* distances along the ray */

  double across, closest, least_square; /* r² is least_square + across (distance - closest)² */
  size_t pending;
  struct {
    uint32_t node;
    double exit;
  } stack[MAX_BLOCK_DEPTH + 2];
};

/* Enters the first block. The ray must outlive the walk. */
void block_walk_start(struct block_walk *walk, const struct blocks *blocks, const struct ray *ray);

/* The present block's exit must be finite. */
void block_walk_next(struct block_walk *walk);

#endif
