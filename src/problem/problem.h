/* What is to be solved, as typed data: a geometry, boundary conditions, fields and options. The
 * readers in src/io build one, and the numerics see nothing else of a case. */
#ifndef MOLRAD_PROBLEM_PROBLEM_H
#define MOLRAD_PROBLEM_PROBLEM_H

#include "base/text.h"
#include "base/warnings.h"
#include "problem/instruments.h"
#include "problem/particles.h"

struct gas_options {
  size_t model;         /* in spectral/models.c */
  bool is_default;      /* so the model gives way to `constant` where nothing absorbs */
  size_t gray_gases;    /* 0 leaves their number to the model */
  size_t variant;       /* among the model's sets of coefficients */
  double soot_constant; /* soot absorbs with this times its volume fraction over the wavelength */
  const char *data;     /* the folder of the user's tables, or NULL */
  struct origin data_origin;
  const struct gas_data_readers *readers; /* of those tables */
  struct material_spectra materials;      /* of which each gray gas needs its mean */
  const struct gas *like; /* of a similar case, whose groups are to be kept; or NULL */
  bool widens_like;       /* if its mixture is too different, new groups are to serve both */
};

enum energy_mode { ENERGY_STEADY, ENERGY_TRANSIENT };

/* All but the first need a plane. */
enum convection_scheme { CONVECTION_LIMITED, CONVECTION_FLO, CONVECTION_SPCU };

/* The gas's energy equation: ρc (∂T/∂t + u·∇T) = ∇·(k ∇T) - div q + source. */
struct energy_equation {
  bool is_solved; /* else the gas's temperature is given */
  struct origin origin;
  enum energy_mode mode;
  double duration; /* s */
  enum convection_scheme convection;
  struct field heat_source, conductivity, heat_capacity; /* W/m³, W/(m K), J/(m³ K) */
  struct field velocity[MAX_AXES];                       /* m/s */
  bool has_flow;
  const double *source_in_cells; /* its means, if the vertices miss them; else NULL */
};

struct problem {
  const struct geometry *geometry;
  struct origin geometry_origin; /* what sets its number of cells */
  struct walls walls;
  struct field medium[QUANTITY_COUNT];
  const struct state *cell_states; /* its means, if the vertices miss them; else NULL */
  struct particle_kind particles[MAX_PARTICLE_KINDS]; /* their count is in gas.materials */
  struct gas_options gas;
  struct energy_equation energy;
  struct probe *probes;
  size_t probe_count;
  const char **probe_names; /* of those on all ranks; it ends with NULL */
  struct probe_line *lines;
  struct camera *cameras;
  size_t line_count, camera_count;
  struct observation *observations;
  size_t observation_count;
};

static inline bool
problem_may_scatter(const struct problem *problem)
{
  bool scatters = field_is_present(&problem->medium[QUANTITY_SCATTERING]);
  for (size_t kind = 0; kind < MAX_PARTICLE_KINDS; kind++)
    scatters |= field_is_present(&problem->medium[particle_amount(kind)]);
  return scatters;
}

/* As a host calls it; NULL for particles that the problem does not have. */
static inline const char *
problem_quantity_name(const struct problem *problem, size_t quantity)
{
  if (quantity < QUANTITY_PARTICLES)
    return state_names[quantity];
  const char *key = problem->medium[quantity].origin.name;
  return key ? key + sizeof "medium" : NULL;
}

/* Whether any temperature, of the gas or of a wall, follows from an energy balance. */
bool problem_needs_balance(const struct problem *problem);

/* Whether any field of the gas comes from a file. */
bool problem_is_tabulated(const struct problem *problem);

/* Whether any is given in cells. */
bool problem_has_cell_data(const struct problem *problem);

/* Whether the gas's states belong to the cells. An energy balance has its unknowns at the vertices.
 */
static inline bool
problem_is_in_cells(const struct problem *problem)
{
  return (problem->cell_states || problem_has_cell_data(problem)) && !problem->energy.is_solved;
}

/* Of the fields as they are given, unchecked. */
struct state problem_state_at(const struct problem *problem, const double *point);

/* A copy whose medium and walls another thread can evaluate. */
bool problem_copy(struct arena *arena, const struct problem *problem, struct problem *copy,
                  molrad_error *error);

/* Completes a probe from its position: in the gas, or on the side that `wall` lies on. The stencil
 * of a probe in the gas is the enclosure's to set. */
bool problem_place_probe(const struct problem *problem, const struct wall *wall,
                         struct probe *probe, molrad_error *error);

/* Gives a copy of a problem its own probes and points of comparisons, placed on its geometry. */
bool problem_place_probes_anew(struct arena *arena, struct problem *problem, molrad_error *error);

#endif
