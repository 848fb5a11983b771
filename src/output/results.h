/* The results as tables and totals, from which every output is written. */
#ifndef MOLRAD_OUTPUT_RESULTS_H
#define MOLRAD_OUTPUT_RESULTS_H

#include "output/table.h"
#include "solve/radiation.h"

struct wall_totals {
  const char *name;
  double area, net_power, peak_incident_flux;
};

struct probe_reading {
  const char *name;
  bool on_wall;
  double temperature;
  double div_q, incident_radiation; /* in the gas */
  double incident_flux, net_flux;   /* on a wall */
};

/* It holds no pointer into the case. */
struct results {
  const struct shape *shape;
  struct table field, wall_faces, spectrum;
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
