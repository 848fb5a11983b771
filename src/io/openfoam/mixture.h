/* The species of an OpenFOAM case, turned from mass into mole fractions. */
#ifndef MOLRAD_IO_OPENFOAM_MIXTURE_H
#define MOLRAD_IO_OPENFOAM_MIXTURE_H

#include "io/openfoam/case.h"
#include "problem/state.h"

struct foam_mixture {
  const struct foam_dictionary *thermo; /* thermophysicalProperties, or NULL */
  const struct foam_dictionary *data;   /* its foamChemistryThermoFile, or NULL */
  const char **names;
  size_t count;
  bool is_listed; /* by the thermo package, and not only by the files that there are */

  /* If these coefficients are set, foam_mixture_read adds Σ Y a(T)/W to each cell's sum. */
  const struct foam_dictionary *gray_mean;
  double *gray_sums;

  /* In each cell, after foam_mixture_read. */
  double *fractions[SPECIES_COUNT]; /* by mole; NULL for a species that the mixture lacks */
  double *moles;                    /* in a gram */
};

/* Finds the species' names. */
bool foam_mixture_list(struct arena *arena, const struct foam_case *foam,
                       struct foam_mixture *mixture);

/* `species` counts from FIRST_SPECIES. */
bool foam_mixture_has(const struct foam_mixture *mixture, size_t species);

/* The fractions last as long as the case. */
bool foam_mixture_read(struct arena *arena, struct foam_case *foam, struct foam_mixture *mixture);

#endif
