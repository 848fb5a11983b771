/* The command gas: a uniform path's emissivity by every gas model. */
#include <getopt.h>
#include <stdio.h>

#include "cli/cli.h"

/* The first KEY_FLAGS options each stand for a key. */
enum { KEY_FLAGS = 8, REQUIRED_FLAGS = 2 };

static const struct key_flag flags[KEY_FLAGS + 1] = {{"temperature", "medium.temperature"},
                                                     {"path", "geometry.length"},
                                                     {"H2O", "medium.H2O"},
                                                     {"CO2", "medium.CO2"},
                                                     {"CO", "medium.CO"},
                                                     {"CH4", "medium.CH4"},
                                                     {"soot", "medium.soot"},
                                                     {"pressure", "medium.pressure"}};

static molrad_status
read_flags(int count, char **arguments, molrad_case *state, molrad_format *format)
{
  struct option options[KEY_FLAGS + 3] = {[KEY_FLAGS] = {"set", required_argument, NULL, 's'},
                                          {"json", no_argument, NULL, 'j'}};
  for (int i = 0; i < KEY_FLAGS; i++)
    options[i] = (struct option){flags[i].flag, required_argument, NULL, i};
  unsigned given = 0;
  for (int option = 0; (option = getopt_long(count, arguments, ":", options, NULL)) != -1;) {
    molrad_error error;
    if (option == '?' || option == ':')
      return report_bad_option(option, arguments);
    if (option == 'j')
      *format = MOLRAD_JSON;
    else if (option == 's' ? apply_assignment(state, optarg, false, &error)
                           : molrad_case_set(state, flags[option].key, optarg, &error))
      return report_by_flag(&error, flags);
    given |= option < KEY_FLAGS ? 1U << (unsigned)option : 0;
  }
  if (optind < count)
    return report_usage("gas takes only options, not '%s'", arguments[optind]);
  for (unsigned i = 0; i < REQUIRED_FLAGS; i++)
    if (!(given >> i & 1U))
      return report_usage("gas needs --%s", options[i].name);
  return MOLRAD_OK;
}

molrad_status
command_gas(int count, char **arguments)
{
  molrad_case *state = molrad_case_create();
  molrad_format format = MOLRAD_TEXT;
  molrad_status status = state ? read_flags(count, arguments, state, &format) : report_no_memory();
  char *text = NULL;
  molrad_error error;
  if (!status && molrad_describe_gas(state, format, &text, &error))
    status = report_by_flag(&error, flags);
  if (text)
    (void)fputs(text, stdout);
  molrad_text_destroy(text);
  molrad_case_destroy(state);
  return status;
}
