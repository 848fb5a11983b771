/* The input's first byte picks a file of ALBDF or EM2C tables. If the second is 0, the rest is that
 * file. Whole tables are too long to mutate, so otherwise the rest overwrites a synthetic one, from
 * that many 256ths of its length on. */
#include <string.h>

#include "base/text_file.h"
#include "harness.h"

#define CASE(species, model)                                                                       \
  "geometry: {shape: slab, length: 1, points: 3}\nwalls: {all: {temperature: 300}}\n"              \
  "medium: {temperature: 400, " species ": 0.1}\n"                                                 \
  "gas: {model: " model ", gray_gases: 2, data: tables}"

static const struct {
  const char *name, *text;
} files[] = {
    {"co2_p1_0.txt", CASE("CO2", "rcslw")}, {"co_p1_0.bin", CASE("CO", "rcslw")},
    {"snbco.dat", CASE("CO", "snbck")},     {"snbco2.dat", CASE("CO2", "snbck")},
    {"SNBCO", CASE("CO", "snbck")},
};

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  if (size < 2)
    return 0;
  struct arena arena = {0};
  molrad_error error = {0};
  const size_t chosen = data[0] % COUNT_OF(files);
  const char *path = arena_format(&arena, &error, "tables/%s", files[chosen].name);
  if (data[1]) {
    size_t length = 0;
    char *table = file_read(&arena, files[chosen].name, SIZE_MAX / 2, &length, &error);
    insist(table != NULL, "the synthetic tables are there");
    const size_t start = length * data[1] / 256;
    memcpy(table + start, data + 2, size_min(size - 2, length - start));
    write_file(path, table, length);
  } else {
    write_file(path, data + 2, size - 2);
  }
  try_case(files[chosen].text);
  insist(remove(path) == 0, "the input can be removed");
  arena_release(&arena);
  return 0;
}
