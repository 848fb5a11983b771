#include <getopt.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/cli.h"

struct request {
  const char *path, *folder;
  char **assignments; /* KEY=VALUE */
  size_t assignment_count;
  bool json, help;
};

static molrad_status
read_request(int count, char **arguments, struct request *request)
{
  static const struct option options[] = {{"output", required_argument, NULL, 'o'},
                                          {"set", required_argument, NULL, 's'},
                                          {"json", no_argument, NULL, 'j'},
                                          {"help", no_argument, NULL, 'h'},
                                          {0}};
  for (int option = 0; (option = getopt_long(count, arguments, ":o:h", options, NULL)) != -1;) {
    if (option == '?' || option == ':')
      return report_bad_option(option, arguments);
    if (option == 's')
      request->assignments[request->assignment_count++] = optarg;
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
apply_assignment(molrad_case *problem, char *assignment, molrad_error *error)
{
  char *end = strchr(assignment, '=');
  if (!end) {
    (void)snprintf(error->message, sizeof error->message, "--set %s: expected KEY=VALUE",
                   assignment);
    return error->status = MOLRAD_EINPUT;
  }
  const char *value = end + 1;
  while (end > assignment && end[-1] == ' ')
    end--;
  *end = '\0';
  return molrad_case_set(problem, assignment, value, error);
}

static molrad_status
load_case(const struct request *request, molrad_case *problem)
{
  molrad_error error;
  if (molrad_case_load(problem, request->path, &error))
    return report_error(&error);
  for (size_t i = 0; i < request->assignment_count; i++)
    if (apply_assignment(problem, request->assignments[i], &error))
      return report_error(&error);
  return MOLRAD_OK;
}

/* A solve that did not converge still shows and writes what it reached. */
static molrad_status
solve(const struct request *request, const molrad_case *problem)
{
  molrad_error error;
  molrad_result *result = NULL;
  molrad_status status = molrad_solve(problem, &result, &error);
  for (size_t i = 0; molrad_result_warning(result, i); i++)
    (void)fprintf(stderr, "molrad: warning: %s\n", molrad_result_warning(result, i));
  if (result)
    (void)fputs(request->json ? molrad_result_json(result) : molrad_result_text(result), stdout);
  (void)fflush(stdout);
  if (status)
    (void)report_error(&error);
  if (result && request->folder) {
    if (molrad_result_write(result, request->folder, &error))
      status = report_error(&error);
    else if (!request->json)
      (void)printf("\nThe results are in %s\n", request->folder);
  }
  molrad_result_destroy(result);
  return status;
}

molrad_status
command_run(int count, char **arguments)
{
  struct request request = {.assignments = calloc((size_t)count, sizeof *request.assignments)};
  molrad_case *problem = molrad_case_create();
  molrad_status status = request.assignments && problem ? read_request(count, arguments, &request)
                                                        : report_no_memory();
  if (!status && request.help)
    status = print_help();
  else if (!status && !(status = load_case(&request, problem)))
    status = solve(&request, problem);
  molrad_case_destroy(problem);
  free(request.assignments);
  return status;
}
