/* The input's first byte picks a case, and the rest is its mesh, Gmsh or VTK. After each SEPARATOR
 * comes another file, for the first to list. */
#include <string.h>

#include "harness.h"

#define SEPARATOR "\n--\n"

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
  static const char *const names[] = {"input", "a", "b", "c"};
  if (!size)
    return 0;
  const uint8_t *start = data + 1;
  const uint8_t *end = data + size;
  const size_t length = strlen(SEPARATOR);
  for (size_t i = 0; i < COUNT_OF(names); i++) {
    const uint8_t *stop = start;
    while (stop < end && ((size_t)(end - stop) < length || memcmp(stop, SEPARATOR, length) != 0))
      stop++;
    write_file(names[i], start, (size_t)(stop - start));
    start = stop < end ? stop + length : end;
  }
  try_case(cases[data[0] % COUNT_OF(cases)]);
  return 0;
}
