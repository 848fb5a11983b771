/* Results without a manifest: those of 0.1.0, and copies that left the hidden file behind. */
#ifndef MOLRAD_IO_RESULTS_WITHOUT_MANIFEST_H
#define MOLRAD_IO_RESULTS_WITHOUT_MANIFEST_H

#include "io/results/ownership.h"

/* `plain` marks the result files that exist as regular files. If a summary or a report is among
 * them, those that have the form that molrad writes are taken for its own. */
bool recognise_unlisted(const char *folder, const bool plain[RESULT_FILES],
                        enum ownership files[RESULT_FILES], molrad_error *error);

#endif
