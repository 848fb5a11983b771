/* The input's first byte picks a case, and the rest is its mesh, Gmsh or VTU. */
#include "harness.h"

#define REST "gas: {model: constant}\nwalls: {all: {temperature: 300}}\n"
#define MESH(keys) REST "geometry: {shape: mesh, file: input" keys "}\n"

static const char *const cases[] = {
    MESH("") "medium: {temperature: 1000}",
    MESH(", axis: y") "medium: {temperature: 1000}",
    MESH(", gas: gas") "medium: {temperature: 1000}",
    MESH("") "medium: {file: input}",
    REST "geometry: {shape: box, size: [1, 1, 1], points: 3}\nmedium: {file: input}",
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
