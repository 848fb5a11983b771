/* The exponential wide bands of Edwards (1976), reordered as by Denison and Fiveland (1997). */
#ifndef MOLRAD_SPECTRAL_GAS_WIDE_BANDS_H
#define MOLRAD_SPECTRAL_GAS_WIDE_BANDS_H

#include "problem/medium.h"

enum { WIDE_BAND_COUNT = 11 };

struct wide_band {
  enum quantity species;
  double position;   /* 1/cm */
  bool below_head;   /* it extends down from its position, not to both sides */
  double strength;   /* α, in cm⁻¹ per g/m² */
  double overlap;    /* β, of its lines */
  double width;      /* ω, in 1/cm */
  double molar_mass; /* g/mol */
};

/* At the state's temperature and mole fractions, and 1 atm. */
void wide_bands_at(const struct state *state, struct wide_band bands[WIDE_BAND_COUNT]);

/* ξ: the width, in units of ω, over which a band exceeds the absorption k, in units of α/ω. */
double wide_band_extent(double k, double overlap);

#endif
