/* The memory of an energy balance, known before it is set up. */
#ifndef MOLRAD_ENERGY_ENERGY_BYTES_H
#define MOLRAD_ENERGY_ENERGY_BYTES_H

#include "rte/enclosure.h"

/* Bytes, without those of the radiation's method; 0 if every temperature is given. */
double energy_bytes(const struct enclosure *enclosure);

#endif
