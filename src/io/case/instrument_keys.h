/* The keys of radiometers and cameras. */
#ifndef MOLRAD_IO_CASE_INSTRUMENT_KEYS_H
#define MOLRAD_IO_CASE_INSTRUMENT_KEYS_H

#include "io/case/settings.h"
#include "problem/problem.h"

bool probe_is_radiometer(const struct probe_settings *own);

/* The probe must have its position. */
bool radiometer_keys_read(const struct problem *problem, const struct probe_settings *own,
                          struct probe *probe, struct warnings *warnings, molrad_error *error);

bool camera_keys_read(struct arena *arena, const struct settings *settings, struct problem *problem,
                      struct warnings *warnings, molrad_error *error);

#endif
