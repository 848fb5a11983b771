/* The spectrum of a blackbody. */
#ifndef MOLRAD_SPECTRAL_BLACKBODY_H
#define MOLRAD_SPECTRAL_BLACKBODY_H

/* The fraction of its emissive power above a wavenumber in 1/cm, at a temperature in K. */
double blackbody_fraction_above(double wavenumber, double temperature);

#endif
