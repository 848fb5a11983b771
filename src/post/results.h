/* The results as tables and totals, from which every output is written. */
#ifndef MOLRAD_POST_RESULTS_H
#define MOLRAD_POST_RESULTS_H

#include "base/text.h"
#include "energy/energy.h"
#include "post/history.h"
#include "post/responses.h"
#include "post/result_table.h"

/* The solver's value beside that of rays. */
struct checked_value {
  double solver, value, standard_error;
  double deviation; /* (solver - value) / value */
};

struct wall_totals {
  const char *name;
  size_t side; /* that it lies on; see struct wall */
  bool is_surface, is_thermal;
  const struct wall_totals *partner; /* of a periodic side, else NULL */
  double rotation;                   /* degrees, that takes it there */
  double area, net_power, peak_incident_flux;
  double total_power; /* with conduction */
  bool is_window;
  /* What passes out to the surroundings, less what comes in. Through a baffle, it is the sum of the
   * magnitudes at its points, of which each face has half. */
  double transmitted_power;
  double escaping_power; /* the same without baffles */
  bool checked;
  struct checked_value check; /* of the net power */
};

struct probe_reading {
  const char *name;
  bool on_wall;
  size_t side; /* if on a wall */
  double position[MAX_AXES];
  double temperature;
  double div_q, incident_radiation; /* in the gas */
  double incident_flux, net_flux;   /* on a wall; the first also at a radiometer */
  double emissivity;                /* on a wall */
  double total_flux;                /* on a wall, with conduction */
  bool is_radiometer;
  bool is_traced;                          /* Monte Carlo gave a value in the solver's place */
  double standard_error;                   /* of a radiometer's flux */
  double radiance, brightness_temperature; /* W/(m² sr), its mean over the cone; K */

  bool checked, averaged;                     /* the check of div q is over the cells around */
  struct checked_value check, incident_check; /* of div q or the net flux; of the incident flux */
};

enum probe_kind { PROBE_IN_GAS, PROBE_ON_WALL, PROBE_RADIOMETER, PROBE_KINDS };

/* The two numbers that a kind of probe reports beside its temperature, and their names. */
struct probe_values {
  const char *names[2];
  double of[2];
};

enum probe_kind probe_kind_of(const struct probe_reading *probe);
struct probe_values probe_values_of(const struct probe_reading *probe);

/* The user's own values beside the results at the same points. */
struct comparison {
  const char *name;
  const char *quantity; /* a column of the field, or of the wall faces */
  enum dimension dimension;
  bool on_wall;
  size_t side; /* if on a wall */
  size_t count;
  double *position[MAX_AXES]; /* for each of the shape's axes */
  double *given, *computed;
  double mean_difference, largest_difference; /* of |computed - given| */
  double peak;                                /* of |given| */
};

struct line_reading {
  struct probe_line line;
  double *distances,
      *fluxes; /* of each point: m from the first, and the incident flux or radiation */

  /* From here on the flux stays below the threshold. NaN if it never does, or there is none. */
  double safe_distance, safe_position[MAX_AXES];
};

struct camera_image {
  const char *name;
  size_t pixels[2], first_row; /* in the table of all images, row after row from the top */
  double band[2];              /* as a probe has it */
  double view_angle;           /* degrees, across */
  double mean_radiance, peak_radiance, peak_temperature;
  double standard_error; /* the largest of any pixel's radiance */
};

enum error_source { ERROR_OF_GRID, ERROR_OF_DIRECTIONS, ERROR_OF_GASES, ERROR_SOURCES };

/* Keys with their YAML values. */
struct assignments {
  struct named_text list[MAX_AXES + 7];
  size_t count;
};

enum result_kind { AT_PROBES, OF_POWERS, ON_FACES, RESULT_KINDS };

#define USUAL_ACCURACY 0.03 /* unless the case asks for another */

/* Relative errors. One that was not estimated is NaN. */
struct accuracy {
  double requested; /* 0 if none was */
  double estimated, of_results[RESULT_KINDS];
  double budget[ERROR_SOURCES], monte_carlo;
  bool mesh_limits;      /* it causes most of an error that is too large */
  bool omits_cells;      /* the estimate leaves out their error */
  bool has_traced_walls; /* Monte Carlo gave their fluxes */
  bool was_interrupted;  /* the search for the accuracy that was requested */
  struct assignments settings;
};

/* It points into nothing of the case but the geometry, which lives as long. */
struct results {
  const char *title;     /* the case's, or else its file's name */
  const char *case_text; /* as solved: YAML, with what --set changed */
  const struct shape *shape;
  const struct geometry *geometry;
  struct result_table field, wall_faces, spectrum, pixels;
  struct result_table
      in_cells; /* empty without cell data; with them, `field` has its means at the vertices */
  /* For each row of wall_faces: its index in `walls`, and the boundary face that it is all or part
   * of. The rows are in the order of their boundary faces. */
  size_t *face_walls, *boundary_faces;
  struct comparison *comparisons;
  size_t comparison_count;
  const struct file_use *files; /* which column became what */
  size_t file_count;
  const struct foam_result_mesh *openfoam; /* NULL unless the enclosure is an OpenFOAM case */
  struct wall_totals *walls;
  size_t wall_count;
  struct probe_reading *probes;
  size_t probe_count;
  struct line_reading *lines;
  struct camera_image *images;
  size_t line_count, image_count;
  struct state min, max; /* of the gas that was solved; particles in the user's units */
  const char *particle_labels[2 * MAX_PARTICLE_KINDS]; /* as a host calls those quantities */
  bool is_by_mass[MAX_PARTICLE_KINDS];
  double gas_loss, energy_imbalance;
  struct energy_record energy;
  struct history history;
  const double *incident_at_nodes;        /* the flux at each of the space's wall nodes */
  const char *check_method, *check_model; /* NULL without a check */
  size_t check_paths;
  double check_seconds;
  struct accuracy accuracy;
  struct sensitivities sensitivities;
  const struct sensitivity_map *map; /* NULL without one */
  const double *cuts_through;        /* a point that figures show in place of the middle, or NULL */

  struct solve_record record;
  const char *swept_quadrature; /* if the record's has only corrected it; see run/rerun_line.h */
  const char *gas_model;
  size_t total_gases, cells;
  size_t groupings;      /* how often the groups were chosen; 0 if the model has none */
  double grouping_error; /* relative, as estimated */
  double seconds;
  struct warnings warnings;
};

/* The gas's results where they were solved for. */
static inline const struct result_table *
results_gas_table(const struct results *results)
{
  return results->in_cells.row_count ? &results->in_cells : &results->field;
}

enum { COLUMN_AREA, COLUMN_TEMPERATURE, COLUMN_INCIDENT, COLUMN_NET, COLUMN_TOTAL, WALL_COLUMNS };

/* Their names; ends with NULL. */
extern const char *const wall_columns[];

/* A face's area, and its means. */
void wall_face_values(const struct enclosure *enclosure, const struct radiation *radiation,
                      const struct wall_face *face, double values[WALL_COLUMNS]);

/* Takes over the radiation's arrays, which must live in the arena. */
bool results_create(struct arena *arena, const struct enclosure *enclosure,
                    const struct radiation *radiation, struct results *results,
                    molrad_error *error);

/* Cells × directions × gray gases. */
static inline double
results_solve_size(const struct results *results)
{
  return (double)results->record.cells * (double)results->record.directions *
         (double)results->total_gases;
}

#endif
