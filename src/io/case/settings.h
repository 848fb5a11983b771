/* A whole case, with every key checked on its own. Checks that relate keys to each other belong to
 * the stage that uses them. */
#ifndef MOLRAD_IO_CASE_SETTINGS_H
#define MOLRAD_IO_CASE_SETTINGS_H

#include "io/case/setting.h"

enum quantity {
  QUANTITY_TEMPERATURE,
  QUANTITY_PRESSURE,
  QUANTITY_H2O,
  QUANTITY_CO2,
  QUANTITY_CO,
  QUANTITY_CH4,
  QUANTITY_SOOT,
  QUANTITY_ABSORPTION,
  QUANTITY_SCATTERING,
  QUANTITY_ASYMMETRY,
  QUANTITY_COUNT
};

enum { FIRST_SPECIES = QUANTITY_H2O, SPECIES_COUNT = 4 };

/* In these three, `self` has the entry's place and dotted name, and its own name as text. */
struct wall_settings {
  struct setting self;
  struct setting temperature, emissivity, type, part_of, where;
  struct setting heat_flux, coolant_temperature, heat_transfer_coefficient, prescribed_flux;
};

struct probe_settings {
  struct setting self;
  struct setting at, wall, normal, view_angle;
};

struct compare_settings {
  struct setting self;
  struct setting quantity, file, value, wall, at;
};

struct geometry_settings {
  struct setting shape, length, radius, size, points, grading, grid_x, grid_y, grid_z, grid_r;
  struct setting file, unit, gas, axis;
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
  struct setting correction, path_memory;
};

struct check_settings {
  struct setting method, model, data, standard_error, paths, seed, walls;
};

struct settings {
  struct setting title;
  const struct shape *shape;
  struct geometry_settings geometry;
  const struct mesh_file *mesh_file; /* of geometry.file, else NULL */
  const struct mesh *mesh;           /* its gas, once the enclosure is built */
  struct setting medium[QUANTITY_COUNT], medium_file;
  struct gas_settings gas;
  struct energy_settings energy;
  struct solver_settings solver;
  struct check_settings check;
  struct place walls_place;
  struct wall_settings *walls;
  size_t wall_count;
  struct probe_settings *probes;
  size_t probe_count;
  struct compare_settings *comparisons;
  size_t comparison_count;
};

/* A mesh's coordinates are known only from its file. `open` reads that as soon as the geometry's
 * keys are read, and sets `shape` and `mesh_file`. */
struct mesh_opener {
  bool (*open)(struct arena *arena, struct settings *settings, struct warnings *warnings,
               molrad_error *error);
  struct warnings *warnings;
};

/* The settings point into the tree, which must outlive them. Only a mesh needs the opener. */
bool settings_read(struct arena *arena, const struct node *root, const struct mesh_opener *opener,
                   struct settings *settings, molrad_error *error);

/* Gives a copy of a setting a source of its own, for another thread. */
bool setting_copy_source(struct arena *arena, struct setting *setting, molrad_error *error);

/* A copy whose medium and walls another thread can evaluate. */
bool settings_copy_fields(struct arena *arena, const struct settings *settings,
                          struct settings *copy, molrad_error *error);

bool medium_is_tabulated(const struct settings *settings);

/* Fails unless the user gave the setting. */
bool setting_require(const struct setting *setting, molrad_error *error);

#endif
