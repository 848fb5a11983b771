/* The runs of a study, from which its outputs are written. */
#ifndef MOLRAD_IO_RESULTS_STUDY_RESULTS_H
#define MOLRAD_IO_RESULTS_STUDY_RESULTS_H

#include "io/results/json.h"
#include "post/results.h"

struct study_run {
  const char **values;           /* of each varied key, as text */
  const char *folder;            /* such as "run-03", beside study.csv */
  const struct results *results; /* NULL if the run failed before it had any */
  const json_t *summary;         /* likewise */
  const char *failure; /* NULL if it succeeded; not converging is a failure with results */
};

struct study_results {
  const char *title;
  const char **keys;
  size_t *value_counts; /* of each key */
  size_t key_count;
  struct study_run *runs; /* the last key varies fastest */
  size_t run_count;
};

/* The one of its values that a study shows. An energy balance fixes div q, and is run for the
 * temperature and the total flux. */
static inline const char *
probe_leading_quantity(const struct results *results, const struct probe_reading *probe)
{
  if (!results->energy.mode || probe->is_radiometer)
    return probe_values_of(probe).names[0];
  return probe->on_wall ? "total_flux" : "temperature";
}

#endif
