/* The loop over gray gases, for every method. Packs of gases are shared among the ranks and their
 * workers. Each pack is loaded, converged by the outer iteration, and tallied. */
#ifndef MOLRAD_RTE_GAS_LOOP_H
#define MOLRAD_RTE_GAS_LOOP_H

#include "rte/memory_need.h"
#include "rte/transport_operator.h"

struct gas_loop;

/* Sets up the method of the options. With `repeated`, each solve starts from the last. */
struct gas_loop *gas_loop_create(struct arena *arena, const struct solver_options *options,
                                 const struct enclosure *enclosure, bool repeated,
                                 struct warnings *warnings, molrad_error *error);

/* False if it must be created anew, because the number of gray gases has changed or the medium
 * scatters in a way that it did not. */
bool gas_loop_still_suits(const struct gas_loop *loop);

/* For this rank's gray gases. */
bool gas_loop_solve(struct gas_loop *loop, struct radiation *radiation, molrad_error *error);

/* What a method is given, but for the options and `repeated`. */
struct transport_operator operator_of_enclosure(const struct enclosure *enclosure);

/* The rest is for a method that is setting up its operator. */
size_t packs_per_rank(const struct transport_operator *op, size_t width);

/* Adds the memory and the threads of all workers to `need`, by a dry run of creating one. */
bool gas_loop_count_memory(const struct transport_operator *op, struct memory_need *need,
                           molrad_error *error);

/* Fails if the need cannot be met, and else sets `spare_bytes`. */
bool gas_loop_check_memory(struct transport_operator *op, struct memory_need need,
                           molrad_error *error);

#endif
