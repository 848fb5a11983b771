/* Particles and droplets. A state holds each kind's amount as its Planck mean of κ + σ (1 - g) at
 * AMOUNT_TEMPERATURE, in 1/m, so that rough measures of a state need no spectra. */
#ifndef MOLRAD_PROBLEM_PARTICLES_H
#define MOLRAD_PROBLEM_PARTICLES_H

#include "problem/material_spectrum.h"
#include "problem/state.h"

#define AMOUNT_TEMPERATURE 1500.0 /* K */

/* Of an amount: what rough measures take as absorption. The rest is scattering. */
#define ROUGH_ABSORBED_SHARE 0.5

/* The material spectra of one kind, for a unit of its amount: κ, σ and σ (1 - g). */
enum { PARTICLE_ABSORPTION, PARTICLE_SCATTERING, PARTICLE_DEFLECTION, PARTICLE_SPECTRA };

struct particle_kind {
  const char *name;
  bool is_by_mass;             /* the user's amount is in kg/m³, else a volume fraction */
  double full_amount;          /* the state's, at a volume fraction of 1 */
  double known_from, known_to; /* 1/cm: the range of its refractive index */
};

/* The walls' spectra come first in the list. */
static inline size_t
wall_spectrum_count(struct material_spectra materials)
{
  return materials.count - PARTICLE_SPECTRA * materials.particle_kinds;
}

/* The place in the list of one of a kind's spectra. */
static inline size_t
particle_spectrum(struct material_spectra materials, size_t kind, size_t which)
{
  return wall_spectrum_count(materials) + PARTICLE_SPECTRA * kind + which;
}

/* 1/m: one coefficient of all kinds in a state, from a gray gas's means of the materials. */
static inline double
particle_coefficient(struct material_spectra materials, const double *means, size_t which,
                     const struct state *state)
{
  double sum = 0.0;
  for (size_t kind = 0; kind < materials.particle_kinds; kind++)
    sum += state->of[particle_amount(kind)] * means[particle_spectrum(materials, kind, which)];
  return sum;
}

/* How each kind scatters one gray gas. */
struct particle_scattering {
  double coefficient[MAX_PARTICLE_KINDS]; /* σ over the amount; 0 past the last kind */
  double asymmetry[MAX_PARTICLE_KINDS];
};

static inline struct particle_scattering
particle_scattering_of(struct material_spectra materials, const double *means)
{
  struct particle_scattering scattering = {0};
  for (size_t kind = 0; kind < materials.particle_kinds; kind++) {
    const double *own = means + particle_spectrum(materials, kind, 0);
    scattering.coefficient[kind] = own[PARTICLE_SCATTERING];
    if (own[PARTICLE_SCATTERING] > 0.0)
      scattering.asymmetry[kind] =
          clamp(1.0 - own[PARTICLE_DEFLECTION] / own[PARTICLE_SCATTERING], -0.99, 0.9999);
  }
  return scattering;
}

/* 1/m: σ, with medium.scattering. */
static inline double
scattering_in(const struct state *state, const struct particle_scattering *particles)
{
  double sum = state->of[QUANTITY_SCATTERING];
  for (size_t kind = 0; kind < MAX_PARTICLE_KINDS; kind++)
    sum += state->of[particle_amount(kind)] * particles->coefficient[kind];
  return sum;
}

/* 1/m: σ (1 - g), likewise. */
static inline double
deflection_in(const struct state *state, const struct particle_scattering *particles)
{
  double sum = state->of[QUANTITY_SCATTERING] * (1.0 - state->of[QUANTITY_ASYMMETRY]);
  for (size_t kind = 0; kind < MAX_PARTICLE_KINDS; kind++)
    sum += state->of[particle_amount(kind)] * particles->coefficient[kind] *
           (1.0 - particles->asymmetry[kind]);
  return sum;
}

/* 1/m: the amounts of all kinds. */
static inline double
particle_total(const struct state *state)
{
  double sum = 0.0;
  for (size_t kind = 0; kind < MAX_PARTICLE_KINDS; kind++)
    sum += state->of[particle_amount(kind)];
  return sum;
}

/* 1/m, for no gray gas in particular. */
static inline double
rough_scattering(const struct state *state)
{
  return state->of[QUANTITY_SCATTERING] + (1.0 - ROUGH_ABSORBED_SHARE) * particle_total(state);
}

#endif
