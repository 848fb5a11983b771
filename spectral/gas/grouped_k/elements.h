/* The spectrum as elements. An element is a narrow band with one point of the k-distribution of H2O
 * and one of the carbon gases. The two overlap at random, so their absorption coefficients add. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_ELEMENTS_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_ELEMENTS_H

#include "spectral/gas/grouped_k/typical_states.h"
#include "spectral/gas/narrow_band/malkmus.h"
#include "spectral/gas/narrow_band/narrow_bands.h"

/* The gases that share a k-distribution. What has no lines is added to the second. */
enum family { FAMILY_WATER, FAMILY_CARBON, FAMILY_COUNT };

/* A term is the absorption coefficient of one family at one point of one band. Where its lines are
 * too weak or too dense for the points to differ in effect, a family has one term: the mean. */
struct band_terms {
  uint32_t first[FAMILY_COUNT], count[FAMILY_COUNT];
};

struct spectral_element {
  uint32_t band, terms[FAMILY_COUNT];
  double portion; /* its quadrature weight Δg within the band */
};

struct elements {
  const struct narrow_bands *bands;
  struct malkmus_rule rules[FAMILY_COUNT];
  struct band_terms *of_band;
  size_t term_count;
  struct spectral_element *list; /* by band, unless it was sorted */
  size_t count;
};

static inline enum family
family_of(size_t species)
{
  return species == SNB_H2O ? FAMILY_WATER : FAMILY_CARBON;
}

/* If `states` is NULL, every absorbing band gets all its k-distribution points. */
bool elements_create(struct arena *arena, const struct narrow_bands *bands,
                     const struct typical_states *states, struct elements *spectrum,
                     molrad_error *error);

/* Sorts by κ in one state, so that Monte Carlo's even draws of a gray gas are stratified in κ. */
bool elements_sort(struct arena *scratch, const struct state *state, struct elements *spectrum,
                   molrad_error *error);

/* False if these states need a k-distribution where a band has only its mean κ, or more points. */
bool elements_resolve(const struct elements *spectrum, const struct typical_states *states);

/* Adds one species to its family's terms, in 1/m. */
void elements_add_species(const struct elements *spectrum, size_t species,
                          const struct snb_mixture *mixture, double *terms);

/* Fills all terms, in 1/m. */
void elements_absorption(const struct elements *spectrum, const struct state *state, double *terms);

static inline double
sum_of_terms(const struct spectral_element *element, const double *terms)
{
  return terms[element->terms[FAMILY_WATER]] + terms[element->terms[FAMILY_CARBON]];
}

/* κ in 1/m, of the lines alone. */
double element_absorption(const struct elements *spectrum, const struct spectral_element *element,
                          const struct snb_mixture *mixture);

#endif
