/* The material spectra in a grouping. They are features of the elements, and a group has one mean
 * of each, so that it obeys Kirchhoff's law at all temperatures. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_GROUP_MATERIALS_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_GROUP_MATERIALS_H

#include "spectral/gas/grouped_k/elements.h"
#include "spectral/gas/grouped_k/groups.h"
#include "spectral/gas/grouped_k/survey.h"

/* Adds to the features, from the last down to `first`. */
void material_features_fill(const struct elements *spectrum, size_t first, struct features *points);

/* Sets the groups' material_means. `sums` is work space, for each group. */
void group_materials_average(const struct elements *spectrum, struct groups *groups, double *sums);

/* The largest relative error of a material's Planck mean, at the temperatures of the survey. Unlike
 * the sample slabs, it tells what a window absorbs from what it passes, and needs no gas. */
double group_materials_error(const struct elements *spectrum, const struct gas_survey *survey,
                             const struct groups *groups);

/* For each element, its band's means; NULL on failure. */
const double *element_material_means(struct arena *arena, const struct elements *spectrum,
                                     molrad_error *error);

#endif
