/* Reads a solved case's radiometers, cameras and lines of probes. */
#ifndef MOLRAD_RUN_INSTRUMENTS_H
#define MOLRAD_RUN_INSTRUMENTS_H

#include "run/targets.h"

/* The arena is that of the results. */
bool instruments_read(struct arena *arena, const struct run *run, struct observer observer,
                      struct results *results, molrad_error *error);

/* Its gas has narrow bands that end where the sensors' do. `progress` must outlive it. */
bool instruments_create_tracer(struct arena *arena, const struct run *run,
                               struct progress *progress, struct tracer *tracer,
                               molrad_error *error);

/* Fills in a reading from an estimate of the flux. */
void radiometer_store(const struct probe *probe, const struct estimate *estimate,
                      struct probe_reading *reading);

#endif
