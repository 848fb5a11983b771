/* The commands of `molrad`. Each takes the arguments from its own name on, and returns the exit
 * status. */
#ifndef MOLRAD_CLI_CLI_H
#define MOLRAD_CLI_CLI_H

#include <stdbool.h>

#include "molrad.h"

molrad_status command_solve(int count, char **arguments); /* run, check and study */
molrad_status command_gas(int count, char **arguments);

/* Splits KEY=VALUE in place, and gives it to molrad_case_set or molrad_case_vary. */
molrad_status apply_assignment(molrad_case *problem, char *assignment, bool vary,
                               molrad_error *error);

/* Under mpirun or srun, starts MPI and silences all ranks but rank 0. */
void launch_begin(void);
bool launch_is_root(void);

/* Collective. Gives the case its communicator if all ranks have read it; else returns a failure. */
molrad_status launch_share(molrad_case *problem, molrad_status status);

/* Returns the status for all ranks to exit with. */
molrad_status launch_end(molrad_status status);

struct bar {
  double start;
  bool on_terminal, drawn;
};

/* From here on, Ctrl-C makes the two callbacks cancel. */
void bar_start(struct bar *bar);
int bar_update(void *context, double fraction);
void bar_log(void *context, const char *line);
bool is_interrupted(void);
int stop_if_interrupted(void *context, double fraction);
void bar_clear(const struct bar *bar);
void reraise_signal(void);

/* These print to standard error, and return the status to exit with. */
molrad_status report_error(const molrad_error *error);
molrad_status report_no_memory(void);
molrad_status report_usage(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* A flag that stands for a key. */
struct key_flag {
  const char *flag, *key;
};

/* Names the flag where the library's message names its key. The list ends with NULL. */
molrad_status report_by_flag(const molrad_error *error, const struct key_flag *flags);

/* For what getopt_long returned instead of an option: '?' or ':'. */
molrad_status report_bad_option(int returned, char **arguments);

molrad_status print_help(void);

#endif
