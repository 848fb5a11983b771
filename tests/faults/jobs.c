/* What hosts do with the library. A call that promises to leave its handle usable when it fails is
 * made again, with the memory back. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "allocator.h"
#include "base/constants.h"
#include "base/fingerprint.h"
#include "host.h"

enum { MAX_VALUES = 1000 };

struct verb {
  const char *name;
  bool (*run)(const struct job *job, const molrad_case *problem, struct answer *answer);
  bool (*prepare)(molrad_case *problem, struct answer *answer); /* or NULL */
};

/* `call` fills `error`. */
#define ONCE(call) succeeded(call, &error, answer)
#define PERSIST(call) (ONCE(call) || (allocator_relent(), ONCE(call)))

static bool
succeeded(molrad_status status, const molrad_error *error, struct answer *answer)
{
  if (status != MOLRAD_OK)
    answer->error = *error;
  return status == MOLRAD_OK;
}

static void
note_text(const char *text, struct answer *answer)
{
  answer->print = fingerprint_add(answer->print, text, strlen(text));
}

static bool
note_result(const molrad_result *result, struct answer *answer)
{
  molrad_error error;
  const double *values = NULL;
  size_t count = 0;
  if (!PERSIST(molrad_result_field(result, "div_q", &values, &count, &error)))
    return false;
  for (size_t i = 0; molrad_result_warning(result, i); i++)
    answer->stopped_early |= strstr(molrad_result_warning(result, i), "memory") != NULL;
  note_text(molrad_result_text(result), answer);
  note_text(molrad_result_json(result), answer);
  answer->print = fingerprint_add(answer->print, values, count * sizeof *values);
  return true;
}

static bool
finish(molrad_result *result, bool solved, struct answer *answer)
{
  const bool done = solved && note_result(result, answer);
  molrad_result_destroy(result);
  return done;
}

static bool
solve(const struct job *job, const molrad_case *problem, struct answer *answer)
{
  (void)job;
  molrad_error error;
  molrad_result *result = NULL;
  const bool solved = ONCE(molrad_solve(problem, &result, &error));
  return finish(result, solved, answer);
}

static bool
check(const struct job *job, const molrad_case *problem, struct answer *answer)
{
  molrad_error error;
  molrad_result *result = NULL;
  const bool solved = ONCE(molrad_check(problem, &result, &error)) &&
                      ONCE(molrad_result_write(result, job->folder, &error));
  return finish(result, solved, answer);
}

static bool
differentiate(const struct job *job, const molrad_case *problem, struct answer *answer)
{
  molrad_error error;
  molrad_result *result = NULL;
  const bool solved = ONCE(molrad_sensitivity(problem, &result, &error)) &&
                      ONCE(molrad_result_write(result, job->folder, &error));
  return finish(result, solved, answer);
}

static bool
refine(const struct job *job, const molrad_case *problem, struct answer *answer)
{
  (void)job;
  molrad_error error;
  molrad_result *result = NULL;
  const bool solved = ONCE(molrad_solve_to_accuracy(problem, 0.25, &result, &error));
  return finish(result, solved, answer);
}

static bool
solve_and_write(const struct job *job, const molrad_case *problem, struct answer *answer)
{
  molrad_error error;
  molrad_result *result = NULL;
  bool done = ONCE(molrad_solve(problem, &result, &error));
  molrad_result_set_progress(result, job->progress, NULL);
  done = done && ONCE(molrad_result_write(result, job->folder, &error));
  return finish(result, done, answer);
}

static bool
vary(molrad_case *problem, struct answer *answer)
{
  molrad_error error;
  return PERSIST(molrad_case_vary(problem, "medium.absorption", "0.5, 1.5", &error)) &&
         PERSIST(molrad_case_vary(problem, "walls.all", "{temperature: 450.5}", &error));
}

static bool
study(const struct job *job, const molrad_case *problem, struct answer *answer)
{
  molrad_error error;
  molrad_study *runs = NULL;
  const bool done = ONCE(molrad_study_run(problem, job->folder, &runs, &error));
  if (done) {
    note_text(molrad_study_text(runs), answer);
    note_text(molrad_study_json(runs), answer);
  }
  molrad_study_destroy(runs);
  return done;
}

static bool
set_grid(molrad_case *problem, struct answer *answer)
{
  static const double x[] = {0.0, 0.25, 0.5};
  static const double y[] = {0.0, 0.3, 0.7, 1.0};
  molrad_error error;
  return PERSIST(molrad_case_set_grid(problem, "box", x, 3, y, 4, NULL, 0, &error)) &&
         PERSIST(molrad_case_set(problem, "walls.ymax", "{temperature: 650.5}", &error));
}

static bool
set_mesh(molrad_case *problem, struct answer *answer)
{
  static const double vertices[] = {0, 0, 0.5, 0, 1, 0, 0, 1, 0.5, 1, 1, 1};
  static const int square[] = {0, 1, 4, 3};
  static const int triangles[] = {1, 2, 5, 1, 5, 4};
  static const int floor[] = {0, 1, 1, 2};
  molrad_error error;
  return PERSIST(molrad_case_set_vertices(problem, vertices, 2, 6, &error)) &&
         PERSIST(molrad_case_add_cells(problem, square, 4, 1, &error)) &&
         PERSIST(molrad_case_add_cells(problem, triangles, 3, 2, &error)) &&
         PERSIST(molrad_case_add_faces(problem, "floor", floor, 2, 2, &error));
}

static bool
exchange(molrad_solver *solver, molrad_location place, double kelvin, struct answer *answer)
{
  const char *name = place == MOLRAD_FACES ? "net_flux" : "div_q";
  const size_t count = size_min(molrad_solver_count(solver, place), MAX_VALUES);
  molrad_error error;
  double values[MAX_VALUES] = {0};
  if (!PERSIST(molrad_solver_get(solver, place, "x", values, count, &error)))
    return false;
  for (size_t i = 0; i < count; i++)
    values[i] = kelvin + 100.0 * values[i];
  if (!PERSIST(molrad_solver_set(solver, place, "temperature", values, count, &error)) ||
      !PERSIST(molrad_solver_solve(solver, &error)) ||
      !PERSIST(molrad_solver_get(solver, place, name, values, count, &error)))
    return false;
  for (size_t i = 0; i < count; i++)
    answer->total += fabs(values[i]);
  return note_result(molrad_solver_result(solver), answer);
}

static bool
couple(const struct job *job, const molrad_case *problem, struct answer *answer)
{
  (void)job;
  molrad_error error;
  molrad_solver *solver = NULL;
  const bool done = ONCE(molrad_solver_create(problem, &solver, &error)) &&
                    exchange(solver, MOLRAD_CELLS, 1200.0, answer) &&
                    exchange(solver, MOLRAD_FACES, 500.0, answer) &&
                    exchange(solver, MOLRAD_VERTICES, 1400.0, answer);
  molrad_solver_destroy(solver);
  return done;
}

static bool
describe(const struct job *job, const molrad_case *problem, struct answer *answer)
{
  (void)job;
  molrad_error error;
  molrad_gas *gas = NULL;
  char *texts[4] = {0};
  const bool done = ONCE(molrad_gas_create(problem, &gas, &error)) &&
                    ONCE(molrad_describe_gas(problem, MOLRAD_TEXT, &texts[0], &error)) &&
                    ONCE(molrad_describe_gas(problem, MOLRAD_JSON, &texts[1], &error)) &&
                    ONCE(molrad_describe_keys(&texts[2], &error)) &&
                    ONCE(molrad_example_case("box", &texts[3], &error));
  for (size_t i = 0; i < COUNT_OF(texts); i++) {
    note_text(texts[i] ? texts[i] : "", answer);
    molrad_text_destroy(texts[i]);
  }
  answer->total = done ? molrad_gas_emissivity(gas) : 0.0;
  molrad_gas_destroy(gas);
  return done;
}

/* The answer to bad input is its message. */
static bool
refuse(const struct job *job, const molrad_case *problem, struct answer *answer)
{
  if (solve(job, problem, answer) || answer->error.status != MOLRAD_EINPUT)
    return false;
  note_text(answer->error.message, answer);
  answer->error.status = MOLRAD_OK;
  return true;
}

bool
job_parse(const char *argument, struct job *job)
{
  static const struct verb verbs[] = {{"solve:", solve, NULL},
                                      {"write:", solve_and_write, NULL},
                                      {"check:", check, NULL},
                                      {"refine:", refine, NULL},
                                      {"sensitivity:", differentiate, NULL},
                                      {"study:", study, vary},
                                      {"couple:", couple, NULL},
                                      {"couple-grid:", couple, set_grid},
                                      {"couple-mesh:", couple, set_mesh},
                                      {"describe:", describe, NULL},
                                      {"refuse:", refuse, NULL}};
  for (size_t i = 0; i < COUNT_OF(verbs); i++)
    if (strncmp(argument, verbs[i].name, strlen(verbs[i].name)) == 0) {
      *job = (struct job){argument, argument + strlen(verbs[i].name), &verbs[i], .folder = "out"};
      return true;
    }
  return false;
}

static molrad_case *
load(const struct job *job, struct answer *answer)
{
  molrad_error error;
  molrad_case *problem = molrad_case_create();
  if (!problem) {
    answer->error = (molrad_error){MOLRAD_ESYSTEM, "out of memory"};
    return NULL;
  }
  molrad_case_set_progress(problem, job->progress, NULL);
  if (PERSIST(molrad_case_load(problem, job->path, &error)) &&
      (!job->verb->prepare || job->verb->prepare(problem, answer)))
    return problem;
  molrad_case_destroy(problem);
  return NULL;
}

molrad_case *
job_load(const struct job *job)
{
  return load(job, &(struct answer){0});
}

struct answer
job_run(const struct job *job)
{
  struct answer answer = {0};
  molrad_case *own = job->shared ? NULL : load(job, &answer);
  answer.finished = (own || job->shared) && job->verb->run(job, own ? own : job->shared, &answer);
  molrad_case_destroy(own);
  return answer;
}

struct answer
job_expect(const struct job *job)
{
  folder_remove(job->folder);
  struct answer answer = job_run(job);
  if (!answer.finished || answer.error.status) {
    printf("%s fails: %s\n", job->name, answer.error.message);
    exit(2);
  }
  answer.print += folder_print(job->folder, true);
  return answer;
}
