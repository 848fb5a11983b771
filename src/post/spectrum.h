/* The spectrum at the wall probes, for a gas model that resolves it. */
#ifndef MOLRAD_POST_SPECTRUM_H
#define MOLRAD_POST_SPECTRUM_H

#include "post/result_table.h"
#include "rte/radiation.h"

/* A row for each wall probe and band; none unless the radiation has probe_spectra. */
bool spectrum_tabulate(struct arena *arena, const struct enclosure *enclosure,
                       const struct radiation *radiation, struct result_table *table,
                       molrad_error *error);

#endif
