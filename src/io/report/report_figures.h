/* The sections of a run's report that hold figures. Each writes nothing if it has nothing to show.
 */
#ifndef MOLRAD_IO_REPORT_REPORT_FIGURES_H
#define MOLRAD_IO_REPORT_REPORT_FIGURES_H

#include <stdio.h>

#include "post/results.h"

void report_maps(FILE *file, const struct results *results);
void report_wall_fluxes(FILE *file, const struct results *results);
void report_profiles(FILE *file, const struct results *results);
void report_spectra(FILE *file, const struct results *results);
void report_comparisons(FILE *file, const struct results *results);

#endif
