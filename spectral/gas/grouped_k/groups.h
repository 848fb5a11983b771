/* Elements gathered into gray gases.
 *
 * A group's weight is the sum of its elements' shares of a blackbody's power. Its absorption
 * coefficient is their mean, weighted by what the gas emits in each plus what it receives there.
 * Thin gas between cold walls receives nothing, so it keeps its Planck mean. Cold air takes the
 * flame's spectrum, which is what it has to absorb. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_GROUPS_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_GROUPS_H

#include <stddef.h>
#include <stdint.h>

struct groups {
  size_t count; /* from thin to thick; some may be empty */
  uint32_t *of_element;
  double *irradiation; /* W/m² in each band: what the gas typically receives; positive */
};

#endif
