/* The schedule by which the ranks sweep a divided mesh together (Pautz 2002; Plimpton et al. 2005).
 * It solves the same equations as a sweep of the whole mesh, so nothing is lagged between the
 * ranks.
 *
 * A sweep goes in stages. In each, a rank takes in what its neighbours have sent, makes a limited
 * number of the visits that are then ready, and sends on what leaves it. Several angle sets are
 * under way at once, so that a rank has work while one of them waits. The schedule is found once,
 * by going through the stages without solving. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_PIPELINE_SCHEDULE_H
#define MOLRAD_RTE_ORDINATES_MESH_PIPELINE_SCHEDULE_H

#include "rte/ordinates/mesh/sweep_order.h"
#include "rte/radiation.h"

#define NO_SET UINT32_MAX

enum { MAX_OPEN_SETS = 8 };

/* A visit to a ghost passes its intensities between the ranks. */
enum step { STEP_RECEIVE, STEP_SOLVE, STEP_SEND, STEP_COUNT };

/* What one open set does in a stage. */
struct sweep_leg {
  uint32_t set;                    /* the same on all ranks; may be NO_SET */
  uint32_t starts[STEP_COUNT + 1]; /* of each step's visits, and past the last */
};

struct schedule {
  const struct subdomain *subdomain;
  struct sweep_leg (*stages)[MAX_OPEN_SETS];
  size_t stage_count, open_count;
  bool reverses; /* it is for every other set, and is then run backwards for their mirror images */
  struct sweep_order *orders; /* of each set, with the visits to ghosts */
  bool *has_cuts;             /* of each set: on any rank */
  size_t place_count;         /* that an open set needs */
  uint32_t *peers;            /* of each shared face: its rank's place among subdomain->partners */
  size_t max_passed; /* directions times faces, that this rank sends or receives in a stage */
  struct pipeline_record record;
};

/* With `passes_whole_sets`, a message has all directions of a set, whichever of them are due. */
struct schedule_request {
  const struct sweep_cells *cells;
  const struct direction_sets *sets;
  struct ordering_options ordering;
  bool passes_whole_sets;
};

/* How many sets are under way at once. */
size_t schedule_open_count(const struct direction_sets *sets);

/* Collective. */
bool schedule_create(struct arena *arena, const struct subdomain *subdomain,
                     const struct schedule_request *request, struct schedule *schedule,
                     molrad_error *error);

#endif
