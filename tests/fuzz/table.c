/* The input's first byte picks a case, and the rest is the table that it reads and interpolates:
 * of a field, a wall's spectrum, or a refractive index. */
#include "harness.h"

#define SLAB "geometry: {shape: slab, length: 1, points: 5}\n"
#define CYLINDER "geometry: {shape: cylinder, radius: 0.05, length: 0.4, points: 4}\n"
#define BOX "geometry: {shape: box, size: [1, 1, 1], points: 3}\n"
#define GAS "gas: {model: wsgg}\n"
#define WALLS GAS "walls: {all: {temperature: 300}}\n"
#define MEDIUM GAS "medium: {temperature: 1000}\n"

static const char *const cases[] = {
    SLAB WALLS "medium: {file: input}",
    CYLINDER WALLS "medium: {file: input}",
    BOX WALLS "medium: {file: {path: input, fractions: mass}}",
    CYLINDER WALLS "medium: {temperature: {file: {path: input, fit: 3}}}",
    SLAB WALLS "medium: {temperature: {file: {path: input, columns: {x: 1, temperature: 2}}}}",
    CYLINDER MEDIUM "walls: {all: {temperature: {file: input}}}",
    BOX MEDIUM "walls: {all: {temperature: 300}, xmin: {temperature: {file: input}}}",
    SLAB WALLS "medium: {temperature: 900}\ncompare: {a: {file: input, quantity: temperature}}",
    SLAB
    "medium: {temperature: 900}\nwalls: {all: {temperature: 300, emissivity: {spectrum: input}}}",
    SLAB "medium: {temperature: 900}\nwalls: {all: {temperature: 300}, xmin: {temperature: 300, "
         "emissivity: {spectrum: input}, transmissivity: {spectrum: input}}}",
    /* Small particles keep Mie's series short. */
    SLAB "walls: {all: {temperature: 300}}\nmedium: {temperature: 900, particles: {ash: "
         "{refractive_index: input, diameter: 0.1 um, mass_loading: 1 g/m3, density: 2000}}}",
};

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  if (size) {
    write_file("input", data + 1, size - 1);
    try_case(cases[data[0] % COUNT_OF(cases)]);
  }
  return 0;
}
