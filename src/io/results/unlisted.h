/* Results without a manifest: those of 0.1.0, and copies that left the hidden file behind. */
#ifndef MOLRAD_IO_RESULTS_UNLISTED_H
#define MOLRAD_IO_RESULTS_UNLISTED_H

#include "io/results/ownership.h"

/* Of the `plain` files, marks those that have the form that molrad gives them, if a summary or a
 * report is among them. */
bool recognise_unlisted(const char *folder, const bool plain[RESULT_FILES],
                        enum ownership files[RESULT_FILES], molrad_error *error);

#endif
