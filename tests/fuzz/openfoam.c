/* The input's first byte picks a file of a small OpenFOAM case, and the rest takes its place. */
#include <string.h>

#include "base/text_file.h"
#include "harness.h"

/* seeds.py writes these, and reads their names here. */
static const char *const files[] = {
    "whole/constant/polyMesh/points",
    "whole/constant/polyMesh/faces",
    "whole/constant/polyMesh/owner",
    "whole/constant/polyMesh/neighbour",
    "whole/constant/polyMesh/boundary",
    "whole/constant/radiationProperties",
    "whole/constant/boundaryRadiationProperties",
    "whole/constant/thermophysicalProperties",
    "whole/0/T",
    "whole/0/p",
    "whole/0/H2O",
    "whole/0/IDefault",
    "split/processor1/constant/polyMesh/points",
    "split/processor1/constant/polyMesh/faces",
    "split/processor1/constant/polyMesh/owner",
    "split/processor1/constant/polyMesh/boundary",
    "split/processor0/constant/polyMesh/boundary",
    "split/processor1/constant/polyMesh/cellProcAddressing",
    "collated/processors2/0/T",
};

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  if (!size)
    return 0;
  struct arena arena = {0};
  molrad_error error = {0};
  size_t length = 0;
  const char *path = files[data[0] % COUNT_OF(files)];
  const char *sound = arena_format(&arena, &error, "sound/%s", path);
  const char *original = sound ? file_read(&arena, sound, SIZE_MAX / 2, &length, &error) : NULL;
  const char *text =
      arena_format(&arena, &error, "geometry: {file: %.*s}\ngas: {model: planck-mean}",
                   (int)strcspn(path, "/"), path);
  insist(original && text, "the case is there");
  write_file(path, data + 1, size - 1);
  try_case(text);
  write_file(path, original, length);
  arena_release(&arena);
  return 0;
}
