/* The Planck-mean absorption coefficient of H2O, CO2, CO and CH4. */
#ifndef MOLRAD_PROBLEM_SPECIES_PLANCK_MEAN_H
#define MOLRAD_PROBLEM_SPECIES_PLANCK_MEAN_H

#include "problem/state.h"

/* K. Outside, the nearest temperature holds. */
#define PLANCK_FIT_MIN 300.0
#define PLANCK_FIT_MAX 2500.0

/* 1/m */
double species_planck_mean(const struct state *state);

#endif
