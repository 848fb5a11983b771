/* The points that the user wants reported. */
#ifndef MOLRAD_PROBLEM_PROBES_H
#define MOLRAD_PROBLEM_PROBES_H

#include "mesh/geometry.h"
#include "problem/walls.h"

/* What the latest solve found at a probe, if it was on a subdivided mesh. */
struct fine_reading {
  bool has_incident, has_div_q;
  double incident; /* W/m²: a wall's incident flux, or the gas's incident radiation */
  double div_q;    /* W/m³ */
};

struct probe {
  const char *name;
  double position[MAX_AXES];
  const struct wall *wall; /* NULL in the gas */
  struct stencil stencil;  /* over the wall's nodes, or else the gas's points */
  double temperature;      /* of the wall or the gas; the gas's on a symmetry plane */
  double emissivity, conducted_flux;
  double spectral_flux;                /* see struct wall_corner */
  double normal[MAX_AXES], half_angle; /* of a radiometer: a unit vector, and rad; else 0 */
  double band[2]; /* 1/cm, rising: what a radiometer senses; both 0 for everything */
  bool has_spectrum;
  struct fine_reading fine;
  size_t number; /* in the case; a subdomain has only the probes that are nearest to it */
};

/* A wall probe's σT⁴; 0 on a symmetry plane. */
static inline double
probe_emitted_reference(const struct probe *probe)
{
  return probe->wall->type == WALL_SYMMETRY ? 0.0 : emissive_power(probe->temperature);
}

/* The user's own values, to be compared with the results at the same points. */
struct observation {
  const char *name;
  const char *quantity; /* a column of the results */
  enum dimension dimension;
  const struct wall *wall; /* NULL in the gas */
  size_t count;
  struct probe *points;
  double *values;
};

#endif
