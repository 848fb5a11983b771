/* The walls' powers and the probes' values across a study: as tables, and against what is varied.
 */
#ifndef MOLRAD_IO_REPORT_STUDY_TRENDS_H
#define MOLRAD_IO_REPORT_STUDY_TRENDS_H

#include "io/report/study_axis.h"

/* Of the runs that succeeded with the shape of `model`, which names the walls and probes. */
void study_trends_write(FILE *file, const struct study_axis *axis, const struct results *model);

#endif
