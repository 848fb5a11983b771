/* The discrete operator L = Ω·∇ + β of streaming and extinction, for one pack of gray gases. A pass
 * goes once through all cells and directions.
 *
 * Directions depend on each other only through the lagged unknowns. Given those, one upwind sweep
 * inverts L. */
#ifndef MOLRAD_RTE_ORDINATES_TRANSPORT_H
#define MOLRAD_RTE_ORDINATES_TRANSPORT_H

#include "linalg/vectors.h"
#include "rte/ordinates/plan.h"

/* What is summed over gases and directions at each vertex, times its volume. */
enum { TALLY_DIV_Q, TALLY_INCIDENT, TALLY_FLUX, TALLY_COUNT = TALLY_FLUX + MAX_AXES };

enum pass_kind {
  PASS_SWEEP,   /* finds what reaches the boundary, and keeps no intensities */
  PASS_TALLY,   /* the same, and adds to the tallies */
  PASS_SOLVE,   /* out = (shift + L)⁻¹ (gain × in + sources); either may be NULL */
  PASS_APPLY,   /* out = sources - L in, which is the derivative in pseudo-time */
  PASS_REFLECT, /* only finds the lagged unknowns that the intensities `in` imply */
};

struct pass {
  enum pass_kind kind;
  const double *emission; /* a factor for each gas on what gas and walls emit; NULL for 0 */
  const double *lagged;   /* NULL for 0 */
  double *next_lagged;    /* F(lagged); NULL if not wanted */
  const double *in;
  double *out;
  double shift, gain;
  const struct narrow_gap *gap; /* NULL unless it sweeps along this one */
  const double *gap_residual;   /* the lagged vector that is then its source */
};

/* The work space of one of the threads that share a pass. */
struct transport_thread {
  double *faces[MAX_AXES]; /* intensities entering the next cell, row and plane */
  double *edges;           /* in a cylinder: the intensities at the angular edges */
  double *intensities;     /* the intensities of one cell; on a mesh, of one angle set */
  double *incident;        /* W/m², for each wall point and gas */
  double *tallies;         /* TALLY_COUNT for each vertex; a cell's are at its first vertex */
  double *moments;         /* of the intensity, for scattering */
  double *records;         /* of an adjoint: what it keeps of the forward sweep */
  bool cycle_failed;       /* the iteration on a cycle of a mesh's cells did not converge */
};

struct transport {
  const struct transport_plan *plan;

  /* The pack, with plan->width values for each point. */
  double *absorption;        /* 1/m, at the vertices until commit_pack */
  double *source;            /* the gas's share of the blackbody intensity, likewise */
  double *wall_emission;     /* the intensity that a wall point emits */
  double *wall_reflectivity; /* that makes the isotropic part of what leaves it */
  double *wall_absorptance;  /* the share that it absorbs, or lets out to the surroundings */
  double *wall_specular, *wall_passing; /* mirrored, and through a baffle; with directional walls */
  struct particle_scattering particles[MAX_LANES];
  struct per_system min_blackbody; /* the least blackbody intensity of gas and walls */

  double *pack; /* on a mesh, the absorption and source as the kernel reads them */
  double *scattering_moments, *scattered; /* see scattering.h */
  double *symmetry_values;                /* what has reached symmetry planes that need no lag */
  double *arrived;                        /* see mesh/directional_walls.h */
  double *remote_values;                  /* in a subdomain: see mesh/remote_links.h */
  double *gap_sources;                    /* on a grid, a row's for each thread */
  struct transport_thread *threads;
  const struct adjoint_pack *adjoint; /* NULL unless the plan is an adjoint's */
  bool used;
  bool reduces_jumps; /* on a mesh: some face holds back part of the source's jump */
};

/* A lagged intensity at a symmetry plane. */
struct symmetry_entry {
  size_t index;              /* in the lagged unknowns, for the first gas */
  size_t point, point_count; /* the wall points that it lies on */
  double flux_weight;        /* with which it counts in their incident flux */
};

typedef void symmetry_visitor(void *context, const struct symmetry_entry *entry);

/* What grids and meshes do differently. */
struct transport_type {
  bool (*create_plan)(struct arena *arena, const struct quadrature *quadrature,
                      struct transport_plan *plan, molrad_error *error);

  /* Moves a newly loaded absorption and source to where the scheme needs them. */
  void (*commit_pack)(struct transport *transport);

  /* Runs one thread's directions. */
  void (*run_share)(const struct transport *transport, const struct pass *pass, size_t thread);

  void (*visit_symmetry_planes)(const struct transport_plan *plan, symmetry_visitor *visit,
                                void *context);

  /* Stores the first thread's tallies in the fields, still multiplied by each vertex's volume. */
  void (*sum_at_vertices)(const struct transport *transport, double *const fields[TALLY_COUNT]);

  /* Follows scattering_find_sources in each pass. May be NULL. */
  void (*complete_sources)(const struct transport *transport, const struct pass *pass);

  /* Precedes a pass along a gap. May be NULL. */
  void (*find_gap_sources)(const struct transport *transport, const struct pass *pass);
};

extern const struct transport_type grid_transport, mesh_transport;

bool transport_create(struct arena *arena, const struct transport_plan *plan,
                      struct transport *transport, molrad_error *error);

/* Takes in what holds for every pack, of the walls, and clears the tallies. */
void transport_begin(struct transport *transport);

/* Once the job is cancelled, this returns at once, and its results mean nothing. */
void transport_pass(struct transport *transport, const struct pass *pass);

#endif
