/* The walls' powers and the probes' values across a study: as tables, and against what is varied.
 */
#ifndef MOLRAD_IO_REPORT_STUDY_TRENDS_H
#define MOLRAD_IO_REPORT_STUDY_TRENDS_H

#include "io/report/markup.h"
#include "io/results/study_results.h"

/* Of the runs that succeeded with the shape of `model`, which names the walls and probes. */
void study_trends_write(FILE *file, const struct study_results *study, const struct results *model);

/* Such as "H2O = 0.1, scheme = step", without the key at `left_out`. */
struct label study_run_label(const struct study_results *study, const struct study_run *run,
                             size_t left_out);

#endif
