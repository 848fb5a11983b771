/* Evaluates a pack of gray gases over the medium and the walls, as the transport needs it. */
#ifndef MOLRAD_SOLVE_PACK_H
#define MOLRAD_SOLVE_PACK_H

#include "solve/iteration.h"
#include "spectral/gas.h"

struct pack_loader {
  /* Fills the iteration's transport and floor, and adds what the pack emits, in W/m³, to
   * `emission` at every vertex. */
  void (*load)(const struct gas_pack *pack, const struct medium *medium,
               struct iteration *iteration, double *emission);
};

extern const struct pack_loader EVERY_WIDTH(pack_loader);

#endif
