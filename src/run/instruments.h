/* Reads a solved case's radiometers, cameras and lines of probes. */
#ifndef MOLRAD_RUN_INSTRUMENTS_H
#define MOLRAD_RUN_INSTRUMENTS_H

#include "run/run.h"

/* The arena is that of the results. */
bool instruments_read(struct arena *arena, const struct run *run, struct observer observer,
                      struct results *results, molrad_error *error);

#endif
