#include "io/case/examples.h"

#include "io/openfoam/location.h"
#include "mesh/shape.h"

/* In the order of shape_name. */
static const struct {
  const char *geometry, *temperature, *walls, *probes;
} examples[] = {
    {.geometry = "  shape: slab                  # walls xmin at x = 0 and xmax at x = length\n"
                 "  length: 1 m\n"
                 "  # points: 101                # grid points, both walls included\n",
     .temperature = "800 + 700*sin(pi*x)",
     .walls = "  xmax:                        # overrides all\n"
              "    temperature: 400 degC\n",
     .probes = "  centre: {at: [0.5]}\n"
               "  left: {wall: xmin, at: [0]}\n"},
    {.geometry = "  shape: cylinder              # walls side, bottom (z = 0) and top\n"
                 "  radius: 300 mm\n"
                 "  length: 1.2 m\n"
                 "  # points: [25, 81]           # grid points along r and z, both ends included\n",
     .temperature = "800 + 1000*(1 - (r/0.3)^2)*(z/1.2)",
     .walls = "  exit:                        # a patch, cut out of top\n"
              "    part_of: top\n"
              "    where: r < 0.1\n"
              "    type: open                 # black at its temperature\n"
              "    temperature: 300 K\n",
     .probes = "  centre: {at: [0, 0.6]}\n"
               "  liner: {wall: side, at: [0.3, 0.6]}\n"},
    {.geometry = "  shape: box                   # walls xmin, xmax, ymin, ymax, zmin and zmax\n"
                 "  size: [2 m, 2 m, 4 m]        # with two lengths, infinite in z\n"
                 "  # points: [21, 21, 41]       # grid points along x, y and z\n",
     .temperature = "900 + 800*exp(-((x - 1)^2 + (y - 1)^2 + (z - 1.5)^2))",
     .walls = "  flue:                        # a patch, cut out of zmax\n"
              "    part_of: zmax\n"
              "    where: abs(x - 1) < 0.4 && abs(y - 1) < 0.4\n"
              "    type: open                 # black at its temperature\n"
              "    temperature: 300 K\n",
     .probes = "  flame: {at: [1, 1, 1.5]}\n"
               "  floor: {wall: zmin, at: [1, 1, 0]}\n"},
    {.geometry =
         "  shape: mesh                  # walls: its named groups, and boundary for the rest\n"
         "  file: furnace.msh            # your own Gmsh or VTU file\n"
         "  unit: m                      # of the file's coordinates\n"
         "  # gas: [chamber, flue]       # the volume groups with gas, if there are several\n"
         "  # axis: x                    # turns a plane mesh about this axis, giving r and z\n",
     .temperature = "1400 K          # or a formula, or {file: solution.vtu}",
     .walls = "  # outlet:                    # a group of the mesh\n"
              "  #   type: open               # black at its temperature\n"
              "  #   temperature: 300 K\n",
     .probes = "  # flame: {at: [0, 0, 1]}\n"
               "  # floor: {wall: boundary, at: [0, 0, 0]}\n"},
};

bool
example_write(const char *shape, struct text *text, molrad_error *error)
{
  size_t index = 0;
  if (!find_name(shape_name, NULL, shape, &index)) {
    if (foam_is_case(shape))
      return example_write_openfoam(shape, text, error);
    error_set(error, MOLRAD_EINPUT, "unknown shape '%.80s'", shape);
    suggest_name(shape_name, NULL, shape, error);
    return false;
  }
  text_append(text,
              "# Solve this with `molrad run FILE`; `molrad keys` describes every key.\n"
              "# A bare number is SI. Formulas take the coordinates in metres.\n"
              "geometry:\n%s"
              "medium:\n"
              "  temperature: %s\n"
              "  H2O: 10 %%                    # mole fractions; the rest is transparent\n"
              "  CO2: 5 %%\n"
              "walls:\n"
              "  all:\n"
              "    temperature: 500 K\n"
              "    emissivity: 0.8\n%s"
              "probes:                        # points to report on\n%s",
              examples[index].geometry, examples[index].temperature, examples[index].walls,
              examples[index].probes);
  return true;
}
