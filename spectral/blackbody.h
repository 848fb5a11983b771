/* The spectrum of a blackbody. */
#ifndef MOLRAD_SPECTRAL_BLACKBODY_H
#define MOLRAD_SPECTRAL_BLACKBODY_H

#include "problem/material_spectrum.h"

/* The fraction of its emissive power above a wavenumber in 1/cm, at a temperature in K. */
double blackbody_fraction_above(double wavenumber, double temperature);

/* W/m²: its emissive power between two wavenumbers, of which the higher may be infinite. */
double blackbody_power_between(double low, double high, double temperature);

/* K: the temperature at which that is `power`. */
double brightness_temperature(double low, double high, double power);

/* Completes a spectrum with its planck_means. */
void material_find_planck_means(struct material_spectrum *spectrum);

#endif
