/* The commands that solve a case: run, check, sensitivity and study. */
#include <getopt.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/cli.h"

enum command { COMMAND_RUN, COMMAND_CHECK, COMMAND_SENSITIVITY, COMMAND_STUDY };

enum {
  FLAG_ACCURACY,
  FLAG_MODEL,
  FLAG_RAYS,
  FLAG_TIME,
  FLAG_REGION,
  FLAG_MAP,
  FLAG_SAMPLES,
  KEY_FLAGS
};
static const struct key_flag flags[KEY_FLAGS + 1] = {
    {"accuracy", "solver.accuracy"},   {"reference-model", "check.model"},
    {"rays", "check.method"},          {"time", "openfoam.time"},
    {"region", "openfoam.region"},     {"map", "sensitivity.map"},
    {"samples", "uncertainty.samples"}};

struct command_line {
  const char *path, *folder;
  struct {
    char *text; /* KEY=VALUE */
    bool vary;
  } * assignments;
  size_t assignment_count;
  const char *flag_values[KEY_FLAGS];
  enum command command;
  bool json, help;
};

static molrad_status
read_request(int count, char **arguments, struct command_line *request)
{
  static const struct option options[] = {{"output", required_argument, NULL, 'o'},
                                          {"set", required_argument, NULL, 's'},
                                          {"vary", required_argument, NULL, 'v'},
                                          {"accuracy", required_argument, NULL, FLAG_ACCURACY},
                                          {"reference-model", required_argument, NULL, FLAG_MODEL},
                                          {"rays", no_argument, NULL, FLAG_RAYS},
                                          {"time", required_argument, NULL, FLAG_TIME},
                                          {"region", required_argument, NULL, FLAG_REGION},
                                          {"map", required_argument, NULL, FLAG_MAP},
                                          {"samples", required_argument, NULL, FLAG_SAMPLES},
                                          {"json", no_argument, NULL, 'j'},
                                          {"help", no_argument, NULL, 'h'},
                                          {0}};
  for (int option = 0; (option = getopt_long(count, arguments, ":o:h", options, NULL)) != -1;) {
    if (option == '?' || option == ':')
      return report_bad_option(option, arguments);
    if ((option == FLAG_MODEL || option == FLAG_RAYS) && request->command != COMMAND_CHECK)
      return report_usage("--%s belongs to molrad check", flags[option].flag);
    if (option == FLAG_MAP && request->command != COMMAND_SENSITIVITY)
      return report_usage("--map belongs to molrad sensitivity");
    if (option < KEY_FLAGS)
      request->flag_values[option] = option == FLAG_RAYS ? "rays" : optarg;
    if (option == 'v' && request->command != COMMAND_STUDY)
      return report_usage("--vary belongs to molrad study");
    if (option == 's' || option == 'v') {
      request->assignments[request->assignment_count].text = optarg;
      request->assignments[request->assignment_count++].vary = option == 'v';
    }
    if (option == 'o')
      request->folder = optarg;
    request->json |= option == 'j';
    request->help |= option == 'h';
  }
  request->path = arguments[optind];
  if (request->help || optind + 1 == count)
    return MOLRAD_OK;
  if (optind == count)
    return report_usage("%s needs a case file", arguments[0]);
  return report_usage("%s takes one case file, but '%s' follows it", arguments[0],
                      arguments[optind + 1]);
}

molrad_status
apply_assignment(molrad_case *problem, char *assignment, bool vary, molrad_error *error)
{
  char *end = strchr(assignment, '=');
  if (!end) {
    (void)snprintf(error->message, sizeof error->message, "%s %s: expected KEY=VALUE",
                   vary ? "--vary" : "--set", assignment);
    return error->status = MOLRAD_EINPUT;
  }
  const char *value = end + 1;
  while (end > assignment && end[-1] == ' ')
    end--;
  *end = '\0';
  return (vary ? molrad_case_vary : molrad_case_set)(problem, assignment, value, error);
}

static molrad_status
load_case(const struct command_line *request, molrad_case *problem)
{
  molrad_error error;
  if (molrad_case_load(problem, request->path, &error))
    return report_error(&error);
  for (size_t i = 0; i < request->assignment_count; i++)
    if (apply_assignment(problem, request->assignments[i].text, request->assignments[i].vary,
                         &error))
      return report_error(&error);
  for (size_t i = 0; i < KEY_FLAGS; i++)
    if (request->flag_values[i] &&
        molrad_case_set(problem, flags[i].key, request->flag_values[i], &error))
      return report_by_flag(&error, flags);
  /* A study checks its folders itself. */
  if (request->folder && request->command != COMMAND_STUDY && launch_is_root() &&
      molrad_case_check_folder(problem, request->folder, &error))
    return report_error(&error);
  return MOLRAD_OK;
}

static void
point_to_report(const struct command_line *request)
{
  if (request->folder && !request->json)
    (void)printf("\nThe report is %s/report.html, with the other files beside it.\n",
                 request->folder);
}

/* A solve that did not converge still shows and writes what it reached. */
static molrad_status
solve(const struct command_line *request, const molrad_case *problem, const struct bar *bar)
{
  molrad_error error;
  molrad_result *result = NULL;
  molrad_status status =
      (request->command == COMMAND_CHECK         ? molrad_check
       : request->command == COMMAND_SENSITIVITY ? molrad_sensitivity
                                                 : molrad_solve)(problem, &result, &error);
  bar_clear(bar);
  for (size_t i = 0; molrad_result_warning(result, i); i++)
    (void)fprintf(stderr, "molrad: warning: %s\n", molrad_result_warning(result, i));
  if (result)
    (void)fputs(request->json ? molrad_result_json(result) : molrad_result_text(result), stdout);
  (void)fflush(stdout);
  if (status)
    (void)report_by_flag(&error, flags);
  if (status != MOLRAD_ECONVERGENCE || !is_interrupted()) /* else its best results are wanted */
    molrad_result_set_progress(result, stop_if_interrupted, NULL);
  if (result && request->folder && launch_is_root() &&
      molrad_result_write(result, request->folder, &error))
    status = report_error(&error);
  else if (result)
    point_to_report(request);
  molrad_result_destroy(result);
  return status;
}

static bool
has_warning(const molrad_result *result, const char *warning)
{
  for (size_t i = 0; molrad_result_warning(result, i); i++)
    if (strcmp(molrad_result_warning(result, i), warning) == 0)
      return true;
  return false;
}

/* Prints each warning once, with the first run that has it. */
static void
print_study_warnings(const molrad_study *study)
{
  for (size_t run = 0; run < molrad_study_run_count(study); run++) {
    const char *warning = NULL;
    for (size_t i = 0; (warning = molrad_result_warning(molrad_study_result(study, run), i)); i++) {
      size_t first = 0;
      while (!has_warning(molrad_study_result(study, first), warning))
        first++;
      if (first == run)
        (void)fprintf(stderr, "molrad: warning, first in run %zu: %s\n", run + 1, warning);
    }
  }
}

static bool
has_any_result(const molrad_study *study)
{
  for (size_t run = 0; run < molrad_study_run_count(study); run++)
    if (molrad_study_result(study, run))
      return true;
  return false;
}

static molrad_status
run_study(const struct command_line *request, const molrad_case *problem, const struct bar *bar)
{
  molrad_error error;
  molrad_study *study = NULL;
  const molrad_status status = molrad_study_run(problem, request->folder, &study, &error);
  bar_clear(bar);
  print_study_warnings(study);
  if (study) {
    (void)fputs(request->json ? molrad_study_json(study) : molrad_study_text(study), stdout);
    if (has_any_result(study))
      point_to_report(request);
  }
  (void)fflush(stdout);
  molrad_study_destroy(study);
  return status ? report_error(&error) : MOLRAD_OK;
}

molrad_status
command_solve(int count, char **arguments)
{
  const enum command command = strcmp(arguments[0], "study") == 0         ? COMMAND_STUDY
                               : strcmp(arguments[0], "check") == 0       ? COMMAND_CHECK
                               : strcmp(arguments[0], "sensitivity") == 0 ? COMMAND_SENSITIVITY
                                                                          : COMMAND_RUN;
  struct command_line request = {.assignments = calloc((size_t)count, sizeof *request.assignments),
                                 .command = command};
  molrad_case *problem = molrad_case_create();
  molrad_status status = request.assignments && problem ? read_request(count, arguments, &request)
                                                        : report_no_memory();
  if (!status && request.help) {
    status = print_help();
  } else if (!(status = launch_share(problem, status ? status : load_case(&request, problem)))) {
    struct bar bar;
    bar_start(&bar);
    molrad_case_set_progress(problem, bar_update, &bar);
    molrad_case_use_workers(problem, 1);
    molrad_case_set_log(problem, bar_log, &bar);
    status = (command == COMMAND_STUDY ? run_study : solve)(&request, problem, &bar);
  }
  molrad_case_destroy(problem);
  free(request.assignments);
  return status;
}
