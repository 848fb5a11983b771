/* Lets rank 0 run a whole case as if it were alone, while all ranks share its sweeps. It partitions
 * the mesh, and gives each rank a part of the enclosure. The others wait for its orders. */
#ifndef MOLRAD_RTE_WORKERS_WORKERS_H
#define MOLRAD_RTE_WORKERS_WORKERS_H

#include "rte/gas_loop.h"

/* The caller sets the first two, and releases the arena. */
struct workers {
  struct ranks *ranks;
  const struct gas_data_readers *readers;

  struct arena arena; /* on rank 0, of the partition; on the others, of their part */
  const uint32_t *ranks_of_cells;
  size_t cell_count;

  struct part *part;
  struct arena *part_arena, *loop_arena;
  struct gas_loop *loop;
  struct radiation radiation;
};

/* Whether workers can share such a solve. */
bool workers_suit(const struct workers *workers, const struct solver_options *options,
                  const struct enclosure *enclosure);

/* These two stand in for gas_loop_create and gas_loop_solve on rank 0. A set-up replaces the one
 * before. */
bool workers_set_up(struct arena *arena, struct workers *workers,
                    const struct solver_options *options, const struct enclosure *enclosure,
                    bool repeated, struct warnings *warnings, molrad_error *error);
bool workers_solve(struct workers *workers, const struct solver_options *options,
                   const struct enclosure *enclosure, struct radiation *radiation,
                   molrad_error *error);

/* On rank 0, ends workers_serve on the others. */
void workers_dismiss(struct workers *workers);

/* False if the run has failed. */
bool workers_serve(struct workers *workers, struct observer observer, molrad_error *error);

#endif
