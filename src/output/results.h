/* The results as tables and totals, from which every output is written. */
#ifndef MOLRAD_OUTPUT_RESULTS_H
#define MOLRAD_OUTPUT_RESULTS_H

#include "output/table.h"
#include "solve/radiation.h"

struct wall_totals {
  const char *name;
  size_t side; /* that it lies on; see case/shape.h */
  bool is_mirror;
  double area, net_power, peak_incident_flux;
};

struct probe_reading {
  const char *name;
  bool on_wall;
  size_t side; /* if on a wall */
  double position[MOST_AXES];
  double temperature;
  double div_q, incident_radiation; /* in the gas */
  double incident_flux, net_flux;   /* on a wall */
};

/* The user's own values beside the results at the same points. */
struct comparison {
  const char *name;
  const char *quantity; /* a column of the field, or of the wall faces */
  enum dimension dimension;
  bool on_wall;
  size_t side; /* if on a wall */
  size_t count;
  double *position[MOST_AXES]; /* for each of the shape's axes */
  double *given, *computed;
  double mean_difference, largest_difference; /* of |computed - given| */
  double peak;                                /* of |given| */
};

/* It holds no pointer into the case. */
struct results {
  const char *title;     /* the case's, or else its file's name */
  const char *case_text; /* as solved: YAML, with what --set changed */
  const struct shape *shape;
  struct table field, wall_faces, spectrum;
  size_t *face_walls; /* for each row of wall_faces, its index in `walls` */
  size_t
      *face_vertices; /* and the 2^(axes - 1) rows of `field` at its corners, first axis fastest */
  struct comparison *comparisons;
  size_t comparison_count;
  const struct file_use *files; /* which column became what */
  size_t file_count;
  struct wall_totals *walls;
  size_t wall_count;
  struct probe_reading *probes;
  size_t probe_count;
  double gas_loss, energy_imbalance;

  struct solve_record record;
  const char *gas_model;
  size_t total_gases, points[MOST_AXES], cells;
  double seconds;
  struct warnings warnings;
};

/* Takes over the radiation's arrays, which must live in the arena. */
bool results_create(struct arena *arena, const struct enclosure *enclosure,
                    struct radiation *radiation, struct results *results, molrad_error *error);

#endif
