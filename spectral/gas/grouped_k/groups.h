/* Elements gathered into gray gases.
 *
 * A group's Planck weight a(T) is the sum of its elements' blackbody fractions. Its κ is their
 * mean, weighted by the local blackbody emission plus a typical irradiation. Hot, thin gas between
 * cold walls thus keeps its Planck mean, and cold air gets the incident mean for the flame's
 * spectrum. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_GROUPS_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_GROUPS_H

#include <stddef.h>
#include <stdint.h>

struct groups {
  size_t count; /* from thin to thick; some may be empty */
  uint32_t *of_element;
  double *irradiation;            /* W/m² in each band: typical of the gas, and positive */
  double *material_means;         /* for each group, of each material spectrum; NULL without any */
  const double *material_weights; /* of each element, in those means */
};

#endif
