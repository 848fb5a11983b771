/* The spectrum at the wall probes, for a gas model that resolves it, and at radiometers. */
#ifndef MOLRAD_POST_SPECTRUM_H
#define MOLRAD_POST_SPECTRUM_H

#include "post/result_table.h"
#include "rte/radiation.h"
#include "rte/rays/sensor_spectrum.h"

/* A row for each wall probe and band; none unless the radiation has probe_spectra. */
bool spectrum_tabulate(struct arena *arena, const struct enclosure *enclosure,
                       const struct radiation *radiation, struct result_table *table,
                       molrad_error *error);

/* Adds a radiometer's rows. Its sensor is cold and black. The name must live in the arena. */
bool spectrum_append(struct arena *arena, const char *name, const struct band_flux *bands,
                     size_t count, struct result_table *table, molrad_error *error);

#endif
