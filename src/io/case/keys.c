#include "io/case/keys.h"

#include <stdio.h>
#include <string.h>

#include "base/size_limits.h"
#include "io/case/settings.h"

#define IN_CASE(member) offsetof(struct settings, member)
#define IN_WALL(member) offsetof(struct wall_settings, member)
#define IN_PARTICLES(member) offsetof(struct particle_settings, member)
#define IN_PROBE(member) offsetof(struct probe_settings, member)
#define IN_COMPARISON(member) offsetof(struct compare_settings, member)

#define ON_GRIDS (SHAPE_SLAB | SHAPE_CYLINDER | SHAPE_BOX)

/* The upper bounds keep every product in the kernels far from overflow. */
#define LENGTH_RANGE .limits.dimension = DIMENSION_LENGTH, .limits.min = 1e-9, .limits.max = 1e9
#define POSITION_RANGE                                                                             \
  .limits.dimension = DIMENSION_LENGTH, .limits.min = -HUGE_VAL, .limits.max = HUGE_VAL
#define TEMPERATURE_RANGE                                                                          \
  .limits.dimension = DIMENSION_TEMPERATURE, .limits.min = 0, .limits.max = 1e6
#define FRACTION_RANGE .limits.dimension = DIMENSION_FRACTION, .limits.min = 0, .limits.max = 1

const struct key case_keys[] = {
    {"title", KEY_WORD, IN_CASE(title), .help = "The heading of the summary and the report."},
    {"parameters.NAME", KEY_NUMBER, IN_CASE(parameters), .limits.min = -HUGE_VAL,
     .limits.max = HUGE_VAL,
     .help = "A named number, with or without a unit, for use in any formula or in place of any "
             "number. It may have an uncertainty, as in 1100 ± 5 %. --set and --vary take its name "
             "alone."},

    {"geometry.shape", KEY_WORD, IN_CASE(geometry.shape), .help = "The enclosure. Required."},
    {"geometry.length", KEY_NUMBER, IN_CASE(geometry.length), LENGTH_RANGE,
     .shapes = SHAPE_SLAB | SHAPE_CYLINDER,
     .help = "The distance between a slab's walls, or a cylinder's length."},
    {"geometry.radius", KEY_NUMBER, IN_CASE(geometry.radius), LENGTH_RANGE,
     .shapes = SHAPE_CYLINDER, .help = "A cylinder's radius."},
    {"geometry.size", KEY_NUMBERS, IN_CASE(geometry.size), LENGTH_RANGE, .shapes = SHAPE_BOX,
     .help = "A box's lengths along x, y and z. With two, it is infinite in z."},
    {"geometry.points", KEY_COUNTS, IN_CASE(geometry.points), .limits.min = 2,
     .limits.max = MAX_POINTS_PER_AXIS, .shapes = ON_GRIDS,
     .help = "Grid points along each coordinate, both ends included, or one count for all. By "
             "default the grid is chosen from the fields."},
    {"geometry.grading", KEY_NUMBERS, IN_CASE(geometry.grading), .limits.min = 1, .limits.max = 1e6,
     .shapes = ON_GRIDS,
     .help = "How many times wider the cells far from the walls are than those at them, for each "
             "coordinate or one for all. By default 1 if points is given, else suited to the "
             "shape."},
    {"geometry.grid_scale", KEY_NUMBER, IN_CASE(geometry.grid_scale), .limits.min = 0.1,
     .limits.max = 1e4, .fallback = "1", .shapes = ON_GRIDS,
     .help =
         "How many times the usual number of cells the automatic grid has along each coordinate."},
    {"geometry.grid.x", KEY_NUMBERS, IN_CASE(geometry.grid_x), POSITION_RANGE,
     .shapes = SHAPE_SLAB | SHAPE_BOX,
     .help = "Your own grid points along x, rising from 0 to the enclosure's end."},
    {"geometry.grid.y", KEY_NUMBERS, IN_CASE(geometry.grid_y), POSITION_RANGE, .shapes = SHAPE_BOX,
     .help = "The same along y."},
    {"geometry.grid.z", KEY_NUMBERS, IN_CASE(geometry.grid_z), POSITION_RANGE,
     .shapes = SHAPE_CYLINDER | SHAPE_BOX, .help = "The same along z."},
    {"geometry.grid.r", KEY_NUMBERS, IN_CASE(geometry.grid_r), POSITION_RANGE,
     .shapes = SHAPE_CYLINDER, .help = "The same along r."},
    {"geometry.file", KEY_PATH, IN_CASE(geometry.file), .shapes = SHAPE_MESH,
     .help =
         "Your mesh: a Gmsh (.msh) or VTK (.vtu) file. Or an OpenFOAM case, which then supplies "
         "all that the other keys leave out."},
    {"geometry.unit", KEY_WORD, IN_CASE(geometry.unit), .shapes = SHAPE_MESH, .fallback = "m",
     .help = "The unit of the mesh's coordinates, such as mm. Formulas and probes stay in metres."},
    {"geometry.gas", KEY_WORDS, IN_CASE(geometry.gas), .shapes = SHAPE_MESH,
     .help = "The mesh's volume groups that hold gas. Required if there are several; the faces of "
             "the others become walls."},
    {"geometry.axis", KEY_WORD, IN_CASE(geometry.axis), .shapes = SHAPE_MESH,
     .help = "Makes a plane mesh an axisymmetric section: the file's coordinate, x, y or z, that "
             "runs along the axis. The case's coordinates are then r and z."},

    {"openfoam.time", KEY_WORD, IN_CASE(openfoam.time),
     .help = "The time at which an OpenFOAM case is read. By default the latest."},
    {"openfoam.region", KEY_WORD, IN_CASE(openfoam.region),
     .help = "The region of an OpenFOAM case that holds the gas. By default the only fluid, or the "
             "only one with radiation."},

    {"medium.file", KEY_FILE, IN_CASE(medium_file),
     .help = "One table for the temperature, pressure, absorbers and scattering; keys given "
             "beside it win. "
             "Any quantity of the gas or a wall can also be {file: ...}. A file is a path, or a "
             "mapping with path and any of columns, units, fractions, scale, offset, ignore, "
             "where, average, uncertainty, random_uncertainty and fit."},
    {"medium.temperature", KEY_FIELD, IN_CASE(medium[QUANTITY_TEMPERATURE]), TEMPERATURE_RANGE,
     .help = "The gas's temperature. Required, unless medium.file has it. With energy.solve it is "
             "the start, which a steady solve does not need."},
    {"medium.pressure", KEY_FIELD, IN_CASE(medium[QUANTITY_PRESSURE]),
     .limits.dimension = DIMENSION_PRESSURE, .limits.min_excluded = true, .limits.max = 1e10,
     .fallback = "1 atm", .help = "The absolute total pressure."},
    {"medium.H2O", KEY_FIELD, IN_CASE(medium[QUANTITY_H2O]), FRACTION_RANGE, .fallback = "0",
     .help = "The mole fraction of water vapour."},
    {"medium.CO2", KEY_FIELD, IN_CASE(medium[QUANTITY_CO2]), FRACTION_RANGE, .fallback = "0",
     .help = "The mole fraction of carbon dioxide."},
    {"medium.CO", KEY_FIELD, IN_CASE(medium[QUANTITY_CO]), FRACTION_RANGE, .fallback = "0",
     .help = "The mole fraction of carbon monoxide."},
    {"medium.CH4", KEY_FIELD, IN_CASE(medium[QUANTITY_CH4]), FRACTION_RANGE, .fallback = "0",
     .help = "The mole fraction of methane."},
    {"medium.soot", KEY_FIELD, IN_CASE(medium[QUANTITY_SOOT]),
     .limits.dimension = DIMENSION_FRACTION, .limits.max = 1e-3, .fallback = "0",
     .help = "The volume fraction of soot, such as 0.5 ppm."},
    {"medium.absorption", KEY_FIELD, IN_CASE(medium[QUANTITY_ABSORPTION]),
     .limits.dimension = DIMENSION_PER_LENGTH, .limits.max = 1e12, .fallback = "0",
     .help = "A gray absorption coefficient, added to the gas's own."},
    {"medium.scattering", KEY_FIELD, IN_CASE(medium[QUANTITY_SCATTERING]),
     .limits.dimension = DIMENSION_PER_LENGTH, .limits.max = 1e9, .fallback = "0",
     .help = "A gray scattering coefficient, such as that of ash or droplets."},
    {"medium.asymmetry", KEY_FIELD, IN_CASE(medium[QUANTITY_ASYMMETRY]), .limits.min = -0.99,
     .limits.max = 0.999, .fallback = "0",
     .help = "The mean cosine g of the Henyey-Greenstein phase function; 0 is isotropic."},
    {"medium.temperature_rms", KEY_FIELD, IN_CASE(medium[QUANTITY_TEMPERATURE_RMS]),
     TEMPERATURE_RANGE, .limits.is_difference = true, .fallback = "0",
     .help = "The r.m.s. of the temperature's turbulent fluctuations, over which emission and "
             "absorption are then averaged."},
    {"medium.soot_temperature", KEY_FIELD, IN_CASE(medium[QUANTITY_SOOT_TEMPERATURE]),
     TEMPERATURE_RANGE, .limits.zero_is_unset = true, .fallback = "0",
     .help = "The temperature at which soot radiates. Where it is 0, soot has the gas's."},
    {"medium.particles.NAME.refractive_index", KEY_WORDS, IN_PARTICLES(refractive_index),
     .holds_numbers = true,
     .help = "Of particles or droplets: [n, k], or the path of a YAML file as refractiveindex.info "
             "has them. Required."},
    {"medium.particles.NAME.diameter", KEY_NUMBER, IN_PARTICLES(diameter),
     .limits.dimension = DIMENSION_LENGTH, .limits.min = 1e-9, .limits.max = 0.02,
     .help = "Such as 10 um. Required. Of a log-normal distribution, it is the median by mass; of "
             "Rosin and Rammler's, 63.2 % of the mass is finer."},
    {"medium.particles.NAME.distribution", KEY_WORD, IN_PARTICLES(distribution),
     .fallback = "equal", .help = "The distribution of the diameters."},
    {"medium.particles.NAME.spread", KEY_NUMBER, IN_PARTICLES(spread), .limits.max = 100,
     .help = "With a distribution: the geometric standard deviation of a log-normal one, or Rosin "
             "and Rammler's exponent."},
    {"medium.particles.NAME.volume_fraction", KEY_FIELD, IN_PARTICLES(volume_fraction),
     .limits.dimension = DIMENSION_FRACTION, .limits.max = 0.1,
     .help = "The share of the volume that the particles fill, such as 2 ppm."},
    {"medium.particles.NAME.mass_loading", KEY_FIELD, IN_PARTICLES(mass_loading),
     .limits.dimension = DIMENSION_DENSITY, .limits.max = 1e3,
     .help = "In place of volume_fraction: their mass in a volume of the gas as it is, hot."},
    {"medium.particles.NAME.density", KEY_NUMBER, IN_PARTICLES(density),
     .limits.dimension = DIMENSION_DENSITY, .limits.min = 50, .limits.max = 3e4,
     .help = "With mass_loading: the density of a particle."},
    {"medium.particles.NAME.temperature", KEY_FIELD, IN_PARTICLES(temperature), TEMPERATURE_RANGE,
     .limits.zero_is_unset = true, .fallback = "0",
     .help = "Their own temperature. Where it is 0, they have the gas's."},

    {"gas.model", KEY_WORD, IN_CASE(gas.model),
     .help =
         "The spectral model. By default grouped-k if there is a species or soot, else constant."},
    {"gas.gray_gases", KEY_COUNT, IN_CASE(gas.gray_gases), .limits.min = 1,
     .limits.max = MAX_GRAY_GASES,
     .help =
         "The number of gray gases: all of them in grouped-k, and else the absorbing ones, for "
         "each species in slw and each band in snbck. By default grouped-k takes as many as the "
         "case needs, and the others a number of their own."},
    {"gas.data", KEY_PATH, IN_CASE(gas.data),
     .help = "A folder with your own tables: EM2C's for grouped-k and snbck, or those of the "
             "distribution function for rcslw, which is then the default model."},
    {"gas.coefficients", KEY_WORD, IN_CASE(gas.coefficients),
     .help = "The published set for wsgg: bordbar, the default, smith, dorigon or cassol."},
    {"gas.soot_constant", KEY_NUMBER, IN_CASE(gas.soot_constant), .limits.min_excluded = true,
     .limits.max = 100, .fallback = "7",
     .help = "Soot absorbs with this constant times its volume fraction over the wavelength."},
    {"gas.soot_density", KEY_NUMBER, IN_CASE(gas.soot_density),
     .limits.dimension = DIMENSION_DENSITY, .limits.min = 100, .limits.max = 1e4,
     .fallback = "1800",
     .help = "The density of soot particles, for a file that gives soot by mass."},

    {"walls.NAME.temperature", KEY_FIELD, IN_WALL(temperature), TEMPERATURE_RANGE,
     .help = "The wall's temperature. Required, unless a heat flux or a coolant settles it. NAME "
             "is a wall of the shape, a patch, or all; what "
             "a wall leaves out comes from the wall it is part of, then from all."},
    {"walls.NAME.emissivity", KEY_FIELD, IN_WALL(emissivity), FRACTION_RANGE, .fallback = "1",
     .takes_temperature = true, .takes_spectrum = true,
     .help = "The wall's emissivity. A formula may use the wall's temperature T, and {spectrum: "
             "FILE} reads a table over wavelength or wavenumber. Left out on a window, it is 1 "
             "less the transmissivity."},
    {"walls.NAME.specular", KEY_NUMBER, IN_WALL(specular), FRACTION_RANGE, .fallback = "0",
     .help = "The share of the wall's reflection that is mirrored. The rest is diffuse."},
    {"walls.NAME.transmissivity", KEY_NUMBER, IN_WALL(transmissivity), FRACTION_RANGE,
     .fallback = "0", .takes_spectrum = true,
     .help = "Makes the wall a window: the share of the radiation that passes to the surroundings, "
             "or through a baffle. {spectrum: FILE} reads a table over wavelength or wavenumber."},
    {"walls.NAME.surroundings_temperature", KEY_NUMBER, IN_WALL(surroundings_temperature),
     TEMPERATURE_RANGE, .fallback = "300",
     .help = "That of the black surroundings behind a window."},
    {"walls.NAME.heat_flux", KEY_FIELD, IN_WALL(heat_flux), .limits.dimension = DIMENSION_FLUX,
     .limits.min = -1e15, .limits.max = 1e15, .takes_temperature = true,
     .help = "In place of a temperature: the total flux from the gas into the wall. 0 is "
             "adiabatic. A formula may use the wall's temperature T."},
    {"walls.NAME.coolant_temperature", KEY_FIELD, IN_WALL(coolant_temperature), TEMPERATURE_RANGE,
     .help = "In place of a temperature: that of a coolant behind the wall."},
    {"walls.NAME.heat_transfer_coefficient", KEY_FIELD, IN_WALL(heat_transfer_coefficient),
     .limits.dimension = DIMENSION_HEAT_TRANSFER, .limits.max = 1e12,
     .help = "From the wall's hot face to its coolant."},
    {"walls.NAME.convection_coefficient", KEY_FIELD, IN_WALL(convection_coefficient),
     .limits.dimension = DIMENSION_HEAT_TRANSFER, .limits.max = 1e12,
     .help = "From the gas beside the wall to its hot face, in an energy balance. It takes the "
             "place of conduction into the wall."},
    {"walls.NAME.prescribed_flux", KEY_WORD, IN_WALL(prescribed_flux), .fallback = "total",
     .help = "What heat_flux and the coolant settle: the total flux, or only the conducted one, "
             "and so the gas's gradient."},
    {"walls.NAME.type", KEY_WORD, IN_WALL(type), .fallback = "wall",
     .help = "An opening is black at its temperature; a symmetry plane is a perfect mirror; what "
             "leaves a periodic side enters its partner."},
    {"walls.NAME.partner", KEY_WORD, IN_WALL(partner),
     .help = "The wall or patch that a periodic side is joined to, by a rotation or a translation. "
             "One of the two may leave it out."},
    {"walls.NAME.part_of", KEY_WORD, IN_WALL(part_of),
     .help = "Makes NAME a patch of this wall, whose totals then exclude it."},
    {"walls.NAME.where", KEY_FIELD, IN_WALL(where), .limits.min = -HUGE_VAL, .limits.max = HUGE_VAL,
     .help = "The condition that holds on the patch, such as r < 0.025."},

    {"energy.solve", KEY_WORD, IN_CASE(energy.solve),
     .help = "Makes the gas's temperature a result of its energy balance, in the steady state or "
             "in time."},
    {"energy.heat_source", KEY_FIELD, IN_CASE(energy.heat_source),
     .limits.dimension = DIMENSION_POWER_DENSITY, .limits.min = -1e18, .limits.max = 1e18,
     .fallback = "0", .help = "The heat released in the gas."},
    {"energy.conductivity", KEY_FIELD, IN_CASE(energy.conductivity),
     .limits.dimension = DIMENSION_CONDUCTIVITY, .limits.max = 1e12, .fallback = "0",
     .help = "The gas's thermal conductivity, which may include a turbulent part."},
    {"energy.volumetric_heat_capacity", KEY_FIELD, IN_CASE(energy.volumetric_heat_capacity),
     .limits.dimension = DIMENSION_HEAT_CAPACITY, .limits.min_excluded = true, .limits.max = 1e12,
     .help = "Density times specific heat. Required with a velocity, and in a transient."},
    {"energy.velocity", KEY_VECTOR, IN_CASE(energy.velocity),
     .limits.dimension = DIMENSION_VELOCITY, .limits.min = -1e6, .limits.max = 1e6,
     .help = "The flow: a component for each coordinate. Gas enters and leaves through walls of "
             "type open."},
    {"energy.duration", KEY_NUMBER, IN_CASE(energy.duration), .limits.dimension = DIMENSION_TIME,
     .limits.min = 1e-12, .limits.max = 1e12, .help = "The time at which a transient ends."},

    {"solver.method", KEY_WORD, IN_CASE(solver.method),
     .help = "By default mol for a slab or cylinder while it needs under 1 GB, else sweep."},
    {"solver.stepping", KEY_WORD, IN_CASE(solver.stepping), .fallback = "accelerated",
     .help = "How mol marches to the steady state."},
    {"solver.scheme", KEY_WORD, IN_CASE(solver.scheme), .fallback = "linear",
     .help =
         "The discretisation in space. For cvfem, the default is diffusion; dtm has only linear."},
    {"solver.convection", KEY_WORD, IN_CASE(solver.convection),
     .help = "How an energy balance's flow carries heat. By default spcu for cvfem, else limited."},
    {"solver.quadrature", KEY_WORD, IN_CASE(solver.quadrature),
     .help = "The directions: a named set, or PxA such as 4x4, polar by azimuthal directions in an "
             "octant; EWn has equal weights, RGn even spacing, and CAPxA equal control angles. "
             "Left out, it is "
             "refined for the case. For dtm, PxA divides the hemisphere of each wall face."},
    {"solver.correction", KEY_WORD, IN_CASE(solver.correction), .fallback = "global",
     .help = "How dtm scales the rays that leave the walls, so that they conserve energy: by one "
             "factor, by one for each face, or not at all."},
    {"solver.path_memory", KEY_COUNT, IN_CASE(solver.path_memory), .limits.max = 1e9,
     .help = "Megabytes in which dtm keeps its rays' paths; the rest are traced at each use. By "
             "default a quarter of the memory."},
    {"solver.tolerance", KEY_NUMBER, IN_CASE(solver.tolerance),
     .limits.dimension = DIMENSION_FRACTION, .limits.min_excluded = true, .limits.max = 0.5,
     .fallback = "1e-6",
     .help = "The relative residual at which the solve stops. Unless it is given, a large case in "
             "two or three dimensions with known temperatures and no scattering stops at 0.01, if "
             "the method is sweep or not given."},
    {"solver.accuracy", KEY_NUMBER, IN_CASE(solver.accuracy),
     .limits.dimension = DIMENSION_FRACTION, .limits.min = 1e-5, .limits.max = 0.5,
     .help = "Refines the grid, the directions and the gray gases until every probe and every "
             "wall's net power is this accurate."},
    {"solver.subdivisions", KEY_COUNT, IN_CASE(solver.subdivisions), .limits.max = 4,
     .help = "How often the size of a mesh's cells is halved for the solve. The results are "
             "reported on the mesh as it was given."},
    {"solver.estimate", KEY_WORD, IN_CASE(solver.estimate), .fallback = "true",
     .help =
         "With false, the case is solved once, and its error is neither estimated nor reduced."},
    {"solver.decompose", KEY_WORD, IN_CASE(solver.decompose), .fallback = "auto",
     .help = "Whether MPI ranks partition the mesh: auto, true or false. With auto they do from "
             "50,000 cells on, and else share the gray gases."},
    {"solver.threads", KEY_COUNT, IN_CASE(solver.threads), .limits.min = 1,
     .limits.max = MAX_THREADS,
     .help = "By default OMP_NUM_THREADS, or else one for each processor."},
    {"solver.simd", KEY_WORD, IN_CASE(solver.simd), .fallback = "auto",
     .help = "The vector instructions to use."},

    {"check.method", KEY_WORD, IN_CASE(check.method), .fallback = "monte-carlo",
     .help = "How molrad check finds its reference. Rays need black walls."},
    {"check.model", KEY_WORD, IN_CASE(check.model),
     .help = "Another gas model for the reference, to show the spectral error too."},
    {"check.data", KEY_PATH, IN_CASE(check.data), .help = "A folder with that model's tables."},
    {"check.standard_error", KEY_NUMBER, IN_CASE(check.standard_error),
     .limits.dimension = DIMENSION_FRACTION, .limits.min_excluded = true, .limits.max = 1,
     .fallback = "0.2 %",
     .help = "The relative standard error at which Monte Carlo stops, for checks and radiometers."},
    {"check.paths", KEY_COUNT, IN_CASE(check.paths), .limits.min = 16384, .limits.max = 1e12,
     .fallback = "2e6", .help = "The most paths that Monte Carlo spends on one value."},
    {"check.walls", KEY_WORD, IN_CASE(check.walls), .fallback = "false",
     .help = "With true, Monte Carlo also checks each wall's net power."},
    {"check.seed", KEY_COUNT, IN_CASE(check.seed), .limits.max = 1e15, .fallback = "1",
     .help = "Picks Monte Carlo's random numbers."},

    {"sensitivity.map", KEY_WORD, IN_CASE(sensitivity.map),
     .help =
         "The result whose origin molrad sensitivity maps, such as probes.liner.net_flux, "
         "walls.side.net_power or gas_loss; or none. By default it is the first wall probe's net "
         "flux, else the first probe's value, else the largest net power into a wall."},

    {"uncertainty.intervals", KEY_WORD, IN_CASE(uncertainty.intervals), .fallback = "true",
     .help = "With false, uncertain inputs give no intervals, which saves two solves for each."},
    {"uncertainty.samples", KEY_COUNT, IN_CASE(uncertainty.samples), .limits.min = 100,
     .limits.max = 1e6,
     .help = "Finds the intervals from this many random draws of the uncertain inputs too, and "
             "warns where the derivatives give others."},
    {"uncertainty.seed", KEY_COUNT, IN_CASE(uncertainty.seed), .limits.max = 1e15, .fallback = "1",
     .help = "Picks the random numbers of those draws."},

    {"probes.NAME.at", KEY_NUMBERS, IN_PROBE(at), POSITION_RANGE,
     .help = "The coordinates of a point to report on."},
    {"probes.NAME.wall", KEY_WORD, IN_PROBE(wall),
     .help = "The wall that the point lies on, to report its fluxes instead of the gas's."},
    {"probes.NAME.normal", KEY_NUMBERS, IN_PROBE(normal), .limits.min = -HUGE_VAL,
     .limits.max = HUGE_VAL,
     .help = "Makes the probe a radiometer that looks this way: a component for each coordinate."},
    {"probes.NAME.view_angle", KEY_NUMBER, IN_PROBE(view_angle),
     .limits.dimension = DIMENSION_ANGLE, .limits.min_excluded = true, .limits.max = HUGE_VAL,
     .fallback = "180 deg",
     .help = "The full angle of the cone that a radiometer sees, up to 180 deg."},
    {"probes.NAME.look_at", KEY_NUMBERS, IN_PROBE(look_at), POSITION_RANGE,
     .help = "In place of normal: the point that a radiometer faces."},
    {"probes.NAME.band", KEY_WORDS, IN_PROBE(band), .holds_numbers = true,
     .help = "The two ends of what a radiometer senses, with their unit: [4.2 um, 4.5 um], or "
             "[2200 1/cm, 2400 1/cm]."},
    {"probes.NAME.spectrum", KEY_WORD, IN_PROBE(spectrum), .fallback = "false",
     .help = "With true, a radiometer also reports its spectrum."},
    {"probes.NAME.to", KEY_NUMBERS, IN_PROBE(to), POSITION_RANGE,
     .help = "Makes the entry a line of probes, from at to this point."},
    {"probes.NAME.points", KEY_COUNT, IN_PROBE(points), .limits.min = 2, .limits.max = 10000,
     .fallback = "21", .help = "The number of probes on a line."},
    {"probes.NAME.threshold", KEY_NUMBER, IN_PROBE(threshold), .limits.dimension = DIMENSION_FLUX,
     .limits.min_excluded = true, .limits.max = 1e15,
     .help = "A line reports from where on the incident flux stays below this."},

    {"cameras.NAME.at", KEY_NUMBERS, IN_PROBE(at), POSITION_RANGE,
     .help = "The position of a camera, in the gas or outside an opening."},
    {"cameras.NAME.look_at", KEY_NUMBERS, IN_PROBE(look_at), POSITION_RANGE,
     .help = "The point in the middle of the image. By default the middle of the enclosure."},
    {"cameras.NAME.normal", KEY_NUMBERS, IN_PROBE(normal), .limits.min = -HUGE_VAL,
     .limits.max = HUGE_VAL, .help = "In place of look_at: the direction of the view."},
    {"cameras.NAME.up", KEY_NUMBERS, IN_PROBE(up), .limits.min = -HUGE_VAL, .limits.max = HUGE_VAL,
     .help = "The direction that is up in the image. By default z, or else y."},
    {"cameras.NAME.view_angle", KEY_NUMBER, IN_PROBE(view_angle),
     .limits.dimension = DIMENSION_ANGLE, .limits.min_excluded = true, .limits.max = HUGE_VAL,
     .help = "The full angle across the image. By default it holds the enclosure, up to 90 deg."},
    {"cameras.NAME.pixels", KEY_COUNTS, IN_PROBE(pixels), .limits.min = 1, .limits.max = 1024,
     .fallback = "64", .help = "The pixels across and down, or one number for both."},
    {"cameras.NAME.band", KEY_WORDS, IN_PROBE(band), .holds_numbers = true,
     .help = "The two ends of what the camera senses, as for a radiometer."},

    {"compare.NAME.quantity", KEY_WORD, IN_COMPARISON(quantity),
     .help = "What your values are: div_q, incident_radiation, q_x and so on; on a wall, net_flux, "
             "incident_flux or total_flux."},
    {"compare.NAME.file", KEY_FILE, IN_COMPARISON(file),
     .help = "A table of your measured or reference values."},
    {"compare.NAME.value", KEY_WORD, IN_COMPARISON(value),
     .help = "A single value, such as 13.6 kW/m2, in place of a file."},
    {"compare.NAME.wall", KEY_WORD, IN_COMPARISON(wall),
     .help = "The wall that the values lie on."},
    {"compare.NAME.at", KEY_NUMBERS, IN_COMPARISON(at), POSITION_RANGE,
     .help = "A point that supplies the coordinates which the values lack."},
};

const size_t key_count = COUNT_OF(case_keys);

const struct key *
key_named(const char *name)
{
  for (size_t i = 0; i < key_count; i++)
    if (strcmp(case_keys[i].name, name) == 0)
      return &case_keys[i];
  return NULL;
}

const char *
key_type_name(enum key_type type)
{
  static const char *const names[] = {
      [KEY_WORD] = "text",
      [KEY_WORDS] = "a list of names",
      [KEY_PATH] = "a path",
      [KEY_NUMBER] = "a number",
      [KEY_COUNT] = "a whole number",
      [KEY_NUMBERS] = "a list of numbers",
      [KEY_COUNTS] = "a list of whole numbers",
      [KEY_FIELD] = "a number, a formula or a file",
      [KEY_VECTOR] = "a list of numbers or formulas, or a file",
      [KEY_FILE] = "a file",
  };
  return names[type];
}
