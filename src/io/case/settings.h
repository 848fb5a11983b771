/* A whole case, with every key checked on its own. Nothing changes it after parsing. */
#ifndef MOLRAD_IO_CASE_SETTINGS_H
#define MOLRAD_IO_CASE_SETTINGS_H

#include "io/case/setting.h"
#include "mesh/mesh.h"
#include "problem/state.h"

/* In these four, `self` has the entry's place and dotted name, and its own name as text. */
struct wall_settings {
  struct setting self;
  struct setting temperature, emissivity, type, partner, part_of, where;
  struct setting heat_flux, coolant_temperature, heat_transfer_coefficient, prescribed_flux;
  struct setting specular, transmissivity, surroundings_temperature, convection_coefficient;
};

/* Or a camera's. */
struct probe_settings {
  struct setting self;
  struct setting at, wall, normal, look_at, view_angle, band, spectrum;
  struct setting to, points, threshold, pixels, up;
};

struct particle_settings {
  struct setting self;
  struct setting refractive_index, diameter, distribution, spread;
  struct setting volume_fraction, mass_loading, density, temperature;
};

struct compare_settings {
  struct setting self;
  struct setting quantity, file, value, wall, at;
};

struct geometry_settings {
  struct setting shape, length, radius, size, points, grading, grid_scale, grid_x, grid_y, grid_z,
      grid_r;
  struct setting file, unit, gas, axis;
};

struct openfoam_settings {
  struct setting time, region;
};

struct gas_settings {
  struct setting model, gray_gases, data, coefficients, soot_constant, soot_density;
};

struct energy_settings {
  struct setting solve, heat_source, conductivity, volumetric_heat_capacity, velocity, duration;
};

struct solver_settings {
  struct setting method, stepping, scheme, convection, quadrature, tolerance, accuracy, threads,
      simd;
  struct setting correction, path_memory, subdivisions, estimate, decompose;
};

struct check_settings {
  struct setting method, model, data, standard_error, paths, seed, walls;
};

struct sensitivity_settings {
  struct setting map;
};

struct uncertainty_settings {
  struct setting intervals, samples, seed;
};

/* What building a mesh has given, for similar cases. */
struct built_mesh {
  const struct geometry *geometry; /* NULL until then */
  const struct named_wall *walls;
  struct warnings warnings;
};

/* How a case is read again, as one of several that are alike. Zeroed, it is read as it stands. */
struct likeness {
  const struct settings *like; /* which lends its mesh, and must outlive these; or NULL */
  const struct draw *draw;     /* or NULL */
};

struct settings {
  const struct settings *like;
  struct setting title;
  struct parameters *parameters;
  const struct shape *shape;
  struct geometry_settings geometry;
  const struct mesh_file *mesh_file; /* of geometry.file, else NULL */
  struct warnings mesh_warnings;     /* from reading it */
  struct built_mesh *built_mesh;     /* which the first problem of the case fills in */
  struct mesh_frame frame;           /* how its coordinates become the case's */
  struct ranks *ranks;               /* among which a host has divided that mesh, else NULL */
  bool numbers_by_position;          /* see struct mesh_request */
  struct openfoam_settings openfoam;
  const struct openfoam_input *openfoam_input; /* if that is the enclosure, else NULL */
  struct setting medium[CASE_QUANTITIES], medium_file;
  struct particle_settings *particles;
  size_t particle_count;
  struct gas_settings gas;
  struct energy_settings energy;
  struct solver_settings solver;
  struct check_settings check;
  struct sensitivity_settings sensitivity;
  struct uncertainty_settings uncertainty;
  struct place walls_place;
  struct wall_settings *walls;
  size_t wall_count;
  struct probe_settings *probes, *cameras;
  size_t probe_count, camera_count;
  struct compare_settings *comparisons;
  size_t comparison_count;
};

/* The settings point into the tree, which must outlive them. A mesh's file is read too, as the
 * names of the coordinates follow from it. */
bool settings_read(struct arena *arena, const struct node *root, struct likeness likeness,
                   struct settings *settings, struct warnings *warnings, molrad_error *error);

#endif
