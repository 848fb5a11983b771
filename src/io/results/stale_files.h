/* What earlier jobs left in a results folder. It is listed before the new files are placed, so that
 * a failure to read it changes nothing, and is removed after. */
#ifndef MOLRAD_IO_RESULTS_STALE_FILES_H
#define MOLRAD_IO_RESULTS_STALE_FILES_H

#include "io/results/ownership.h"
#include "io/results/study_results.h"

/* Adds the drafts of writes that were killed. */
bool list_dead_drafts(struct arena *arena, const char *folder, struct file_listing *stale,
                      molrad_error *error);

/* Adds the runs of earlier studies, but not those for which `study` has results; it may be NULL.
 * Runs without a manifest count only if `unlisted_too`, as the user may have made them one by one.
 */
bool list_stale_runs(struct arena *arena, const char *folder, const struct study_results *study,
                     bool unlisted_too, const struct inputs *inputs, struct file_listing *stale,
                     molrad_error *error);

/* Adds the OpenFOAM results of other times than this one, or with NULL all of them. */
bool list_stale_openfoam(struct arena *arena, const char *folder, const char *time,
                         const struct inputs *inputs, struct file_listing *stale,
                         molrad_error *error);

/* A folder that is not empty by then stays. */
bool remove_stale(const struct file_listing *stale, molrad_error *error);

#endif
