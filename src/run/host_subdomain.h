/* What a coupled solver needs besides, if its host has divided the mesh among ranks. All of these
 * are collective, and do nothing for a whole mesh. */
#ifndef MOLRAD_RUN_HOST_SUBDOMAIN_H
#define MOLRAD_RUN_HOST_SUBDOMAIN_H

#include "run/run.h"

/* These two refuse what does not work on subdomains: before the run is set up, and after. */
bool host_subdomain_check_keys(const struct settings *settings, molrad_error *error);
bool host_subdomain_check_walls(const struct space *space, molrad_error *error);

/* Gives every rank the warnings of all. Of those that differ only in their numbers, the first
 * stays. */
bool host_subdomain_merge_warnings(struct ranks *ranks, struct warnings *warnings,
                                   molrad_error *error);

#endif
