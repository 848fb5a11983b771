/* How far one angle set has come in a subdomain, while its schedule is found. The cells go in the
 * order that the subdomain would have alone, but each waits for its upwind neighbours. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_PIPELINE_WAVEFRONT_H
#define MOLRAD_RTE_ORDINATES_MESH_PIPELINE_WAVEFRONT_H

#include "rte/ordinates/mesh/sweep_order.h"

/* Cells, each at most once. */
struct cell_queue {
  uint32_t *cells;
  bool *holds;
  size_t count;
};

struct wavefront {
  const struct sweep_cells *cells;
  const bool *is_near_ghost; /* of each cell */
  size_t visit_cost;         /* besides one for each direction */

  const struct direction_set *set;
  struct sweep_order *alone; /* the order without the other ranks */
  direction_mask *waits;     /* of each side: its inflows that are not lagged */
  direction_mask *done;      /* of each cell; of a ghost, what has been received */
  direction_mask *leaving;   /* of each shared face: what is yet to be sent */
  uint64_t *groups;          /* of each cell: the masks of its visits in that order */
  uint32_t *turns, *by_turn; /* the place of each cell's first visit in it, and the reverse */
  uint64_t *is_due;          /* a bit for each turn: its cell is to be looked at */
  size_t first_due;          /* no earlier word has a bit set */
  struct cell_queue partial; /* ready in some directions, but not for a whole visit */
  struct cell_queue blocked; /* found waiting since cycles were last cut */
  size_t cells_left;

  uint32_t *visited;
  direction_mask *masks;
  size_t visit_count;
};

/* The first three members must be set. */
bool wavefront_create(struct arena *arena, struct wavefront *front, molrad_error *error);

void wavefront_start(struct wavefront *front, const struct direction_set *set,
                     struct sweep_order *alone);

/* The directions in which a cell still waits for a neighbour. */
unsigned wavefront_blocked(const struct wavefront *front, size_t cell);

/* Has the cell looked at again. */
void wavefront_wake(struct wavefront *front, size_t cell);

/* These two add the visits to the ghosts, with a mask for each shared face. */
void wavefront_receive(struct wavefront *front, const direction_mask *arrived, size_t stride);
bool wavefront_send(struct wavefront *front, direction_mask *sent, size_t stride);

/* These two make visits up to about a cost, and return what they have cost. The second splits those
 * that are ready in part: near the ghosts, or everywhere. */
size_t wavefront_advance(struct wavefront *front, size_t budget);
size_t wavefront_split_visits(struct wavefront *front, bool everywhere, size_t budget);

/* Whether it can go on without hearing from another rank. */
bool wavefront_can_move(struct wavefront *front);

#endif
