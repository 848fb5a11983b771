/* A gas model's gray gases at one state. */
#ifndef MOLRAD_TESTS_GAS_FIXTURE_H
#define MOLRAD_TESTS_GAS_FIXTURE_H

#include "spectral/gray_gases.h"

enum { MAX_TEST_GASES = 4096 };

struct spectrum {
  size_t count;
  double weight[MAX_TEST_GASES], absorption[MAX_TEST_GASES];
};

/* At 1 atm. */
struct state state_of(double temperature, double water, double carbon_dioxide);

/* Left at 0, the reference's extremes are its mean, and its soot constant is 7. */
struct gas prepared_gas(struct arena *arena, const char *model, struct gas_reference reference);

void spectrum_at(const struct gas *gas, struct gas_sample sample, enum simd simd,
                 struct spectrum *spectrum);

/* Σ weight × (1 - exp(-absorption × length)) */
double spectrum_absorptivity(const struct spectrum *spectrum, double length);

/* A folder of public tables; NULL, with a note, where it is absent. */
const char *tables_folder(struct arena *arena, const char *name);

#endif
