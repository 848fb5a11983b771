/* The entry point, and the commands init and keys. */
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "cli/cli.h"

static molrad_status
print_text(molrad_status status, char *text, const molrad_error *error)
{
  if (status)
    return report_error(error);
  (void)fputs(text, stdout);
  molrad_text_destroy(text);
  return MOLRAD_OK;
}

static molrad_status
command_init(int count, char **arguments)
{
  if (count != 2)
    return report_usage("init takes one shape or OpenFOAM case, as in molrad init cylinder");
  char *text = NULL;
  molrad_error error;
  const molrad_status status = molrad_example_case(arguments[1], &text, &error);
  return print_text(status, text, &error);
}

static molrad_status
command_keys(int count, char **arguments)
{
  if (count != 1)
    return report_usage("%s takes no arguments", arguments[0]);
  char *text = NULL;
  molrad_error error;
  const molrad_status status = molrad_describe_keys(&text, &error);
  return print_text(status, text, &error);
}

static bool
asks_for_help(const char *argument)
{
  return !strcmp(argument, "--help") || !strcmp(argument, "-h") || !strcmp(argument, "help");
}

static molrad_status
dispatch(int count, char **arguments)
{
  static const struct {
    const char *name;
    molrad_status (*run)(int count, char **arguments);
  } commands[] = {{"run", command_solve},   {"check", command_solve},
                  {"study", command_solve}, {"sensitivity", command_solve},
                  {"gas", command_gas},     {"init", command_init},
                  {"keys", command_keys}};
  if (count < 1)
    return report_usage("a command is missing");
  if (asks_for_help(arguments[0]) ||
      (count == 2 && *arguments[1] == '-' && asks_for_help(arguments[1])))
    return print_help();
  if (strcmp(arguments[0], "--version") == 0) {
    (void)printf("molrad %s\n", molrad_version());
    return MOLRAD_OK;
  }
  for (size_t i = 0; i < sizeof commands / sizeof *commands; i++)
    if (strcmp(commands[i].name, arguments[0]) == 0)
      return commands[i].run(count, arguments);
  if (strchr(arguments[0], '.'))
    return report_usage("unknown command '%s'; did you mean molrad run %s?", arguments[0],
                        arguments[0]);
  return report_usage("unknown command '%s'", arguments[0]);
}

int
main(int count, char **arguments)
{
  (void)signal(SIGXFSZ, SIG_IGN); /* past `ulimit -f`, a write then fails as on a full disk */
  launch_begin();
  molrad_status status = dispatch(count - 1, arguments + 1);
  if (fflush(stdout) != 0 || ferror(stdout))
    status = report_error(&(molrad_error){MOLRAD_ESYSTEM, "cannot write to standard output"});
  status = launch_end(status);
  reraise_signal();
  return (int)status;
}
