/* The keys that reproduce a refined run, for its summary and its report. */
#ifndef MOLRAD_IO_CASE_RESOLUTION_KEYS_H
#define MOLRAD_IO_CASE_RESOLUTION_KEYS_H

#include "io/case/case_reader.h"
#include "post/results.h"

/* Sets the results' accuracy.settings. If the case asked for an accuracy, which overrides its own
 * keys, they go into the case_text too. */
bool resolution_keys_record(struct arena *arena, const struct parsed_case *parsed,
                            const struct job *job, struct results *results, molrad_error *error);

#endif
