/* The discrete transport operator L = Ω·∇ + β for one pack of gray gases.
 *
 * Directions meet only through the coupling: the intensities that leave walls and lagged mirrors,
 * and the moments that are scattered. Given those, one upwind sweep inverts L. */
#ifndef MOLRAD_RTE_ORDINATES_TRANSPORT_H
#define MOLRAD_RTE_ORDINATES_TRANSPORT_H

#include "rte/ordinates/plan.h"

/* What is summed over gases and directions at each vertex, times its volume. */
enum { TALLY_DIV_Q, TALLY_INCIDENT, TALLY_FLUX, TALLY_SIZE = TALLY_FLUX + MAX_AXES };

enum pass_kind {
  PASS_SWEEP,   /* finds what reaches the boundary, and keeps no intensities */
  PASS_TALLY,   /* the same, and adds to the tallies */
  PASS_SOLVE,   /* out = (shift + L)⁻¹ (gain × in + sources); either may be NULL */
  PASS_APPLY,   /* out = sources - L in, which is the derivative in pseudo-time */
  PASS_REFLECT, /* only finds the coupling that the intensities `in` imply */
};

struct pass {
  enum pass_kind kind;
  const double *emission; /* a factor for each gas on what gas and walls emit; NULL for 0 */
  const double *coupling; /* NULL for 0 */
  double *new_coupling;   /* emitted and reflected; NULL if not wanted */
  const double *in;
  double *out;
  double shift, gain;
};

/* What one of the threads that share a pass works in. */
struct transport_thread {
  double *faces[MAX_AXES];   /* intensities entering the next site, row and plane */
  double *edges;             /* in a cylinder, from a level's inward half to its outward half */
  double *site;              /* the intensities of one site; on a mesh, of one direction */
  double *incident;          /* W/m², for each wall point and gas */
  double *tallies;           /* TALLY_SIZE for each vertex; a cell's are at its first vertex */
  double *moments;           /* of scattering */
  double *scattered, *means; /* with it, on a mesh: see struct flight */
  bool stuck;                /* a cycle of a mesh's cells did not converge */
};

struct transport {
  const struct transport_plan *plan;

  /* The pack, with plan->width values for each point. */
  double *absorption;        /* 1/m, at the vertices until transport_commit_pack */
  double *source;            /* the gas's share of the blackbody intensity, likewise */
  double *wall_emission;     /* the intensity that a wall point emits */
  double *wall_reflectivity; /* one value for each wall point */

  double *pack;                  /* on a mesh, the absorption and source as the kernel reads them */
  double *strengths, *scattered; /* see scattering.h */
  double *mirrors;
  struct transport_thread *threads;
  bool used;
};

/* One gas's intensity that a lagged mirror holds. */
struct mirror_entry {
  size_t index;              /* in the coupling, for the first gas */
  size_t point, point_count; /* the wall points that it lies on */
  double flux_weight;        /* with which it counts in their incident flux */
};

typedef void mirror_visitor(void *context, const struct mirror_entry *entry);

/* What grids and meshes do differently. */
struct transport_type {
  bool (*create_plan)(struct arena *arena, const struct quadrature *quadrature,
                      struct transport_plan *plan, molrad_error *error);
  void (*commit_pack)(struct transport *transport);

  /* Runs one thread's directions. */
  void (*run_share)(const struct transport *transport, const struct pass *pass, size_t thread);

  void (*visit_mirrors)(const struct transport_plan *plan, mirror_visitor *visit, void *context);

  /* From the first thread's tallies; the fields are still times each vertex's volume. */
  void (*sum_at_vertices)(const struct transport *transport, double *const fields[TALLY_SIZE]);
};

extern const struct transport_type grid_transport, mesh_transport;

/* About how many bytes transport_create takes. */
double transport_size(const struct transport_plan *plan);

bool transport_create(struct arena *arena, const struct transport_plan *plan,
                      struct transport *transport, molrad_error *error);

/* Takes in the walls' emissivities and the gas's scattering, which hold for every pack, and clears
 * the tallies. */
void transport_begin(struct transport *transport, const struct medium *medium);

/* Moves the absorption and source to where the scheme needs them. */
void transport_commit_pack(struct transport *transport);

/* Once the job is cancelled, this returns at once, and its results mean nothing. */
void transport_pass(struct transport *transport, const struct pass *pass);

/* The flux on each wall point and gas in the latest pass that gave a new coupling. */
const double *transport_incident(const struct transport *transport);

/* For black walls, which reflect only for their tilt: they keep what the latest pass left
 * unreflected, so that energy is conserved without iterating. */
void transport_absorb_residual(struct transport *transport, const double *residual);

bool transport_is_stuck(const struct transport *transport);

/* Adds what all threads of `part` have tallied to `total`, which may be the same transport. */
void transport_gather_tallies(struct transport *total, const struct transport *part);

/* Turns the gathered tallies into means over each vertex's volume, and uses them up. Fields for
 * axes past the last are not touched. */
void transport_finish_tallies(struct transport *transport, double *const fields[TALLY_SIZE]);

#endif
