/* Probes where a temperature is a result, and not a setting. */
#ifndef MOLRAD_PROBLEM_SOLVED_PROBES_H
#define MOLRAD_PROBLEM_SOLVED_PROBES_H

#include "problem/medium.h"

/* Brings such probes' temperatures, and the flux conducted at wall probes, up to date. */
bool probes_follow_solution(const struct space *space, const struct medium *medium,
                            struct probe *probes, size_t count, molrad_error *error);

#endif
