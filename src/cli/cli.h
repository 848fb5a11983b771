/* The commands of `molrad`. Each takes the arguments from its own name on, and returns the exit
 * status. */
#ifndef MOLRAD_CLI_CLI_H
#define MOLRAD_CLI_CLI_H

#include "molrad.h"

molrad_status command_run(int count, char **arguments);
molrad_status command_gas(int count, char **arguments);

/* Sets a key from KEY=VALUE, which it cuts in two. */
molrad_status apply_assignment(molrad_case *problem, char *assignment, molrad_error *error);

/* These print to standard error, and return the status to exit with. */
molrad_status report_error(const molrad_error *error);
molrad_status report_no_memory(void);
molrad_status report_usage(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* For what getopt_long returned instead of an option: '?' or ':'. */
molrad_status report_bad_option(int returned, char **arguments);

molrad_status print_help(void);

#endif
