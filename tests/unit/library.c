/* The public interface, as a host program uses it. */
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "check.h"
#include "molrad.h"

/* Two gray plates with nothing between them exchange σ (T₁⁴ - T₂⁴) / (1/ε₁ + 1/ε₂ - 1). */
static const char plates[] = "geometry: {shape: slab, length: 1, points: 5}\n"
                             "medium: {temperature: 300}\n"
                             "walls:\n"
                             "  xmin: {temperature: 1000, emissivity: 0.5}\n"
                             "  xmax: {temperature: 0, emissivity: 0.25}\n";
#define PLATES_FLUX (5.670374419e4 / 5.0)

static molrad_case *
parsed(const char *text)
{
  molrad_case *problem = molrad_case_create();
  CU_ASSERT_EQUAL_FATAL(molrad_case_parse(problem, text, "plates", NULL), MOLRAD_OK);
  return problem;
}

/* NaN if the solve fails. */
static double
solved_number(const molrad_case *problem, const char *name)
{
  molrad_result *result = NULL;
  double value = NAN;
  if (molrad_solve(problem, &result, NULL) == MOLRAD_OK)
    (void)molrad_result_number(result, name, &value, NULL);
  molrad_result_destroy(result);
  return value;
}

static void
a_result_outlives_its_case(void)
{
  molrad_case *problem = parsed(plates);
  molrad_result *result = NULL;
  CU_ASSERT_EQUAL_FATAL(molrad_solve(problem, &result, NULL), MOLRAD_OK);
  molrad_case_destroy(problem);
  const double *values = NULL;
  size_t count = 0;
  CU_ASSERT_EQUAL_FATAL(molrad_result_field(result, "q_x", &values, &count, NULL), MOLRAD_OK);
  CU_ASSERT_EQUAL(count, 5);
  for (size_t i = 0; i < count; i++)
    CHECK_CLOSE(values[i], PLATES_FLUX, 1e-6);
  CU_ASSERT_EQUAL_FATAL(molrad_result_wall_field(result, "net_flux", &values, &count, NULL),
                        MOLRAD_OK);
  CHECK_CLOSE(values[1], PLATES_FLUX, 1e-6);
  CU_ASSERT_STRING_EQUAL(molrad_result_wall_of_face(result, 1), "xmax");
  CU_ASSERT_PTR_NULL(molrad_result_wall_of_face(result, 2));
  CU_ASSERT_PTR_NULL(molrad_result_warning(result, 0));

  molrad_error error;
  CU_ASSERT_EQUAL(molrad_result_field(result, "divq", &values, &count, &error), MOLRAD_EINPUT);
  CU_ASSERT_PTR_NOT_NULL(strstr(error.message, "did you mean 'div_q'"));
  molrad_result_destroy(result);
}

static void
a_failed_call_leaves_the_case_as_it_was(void)
{
  molrad_case *problem = parsed(plates);
  CU_ASSERT_EQUAL(molrad_case_parse(problem, "a: [", "broken", NULL), MOLRAD_EINPUT);
  CU_ASSERT_EQUAL(molrad_case_load(problem, "no such file", NULL), MOLRAD_EINPUT);
  CU_ASSERT_EQUAL(molrad_case_set(problem, "walls.xmin", "{", NULL), MOLRAD_EINPUT);
  CU_ASSERT_EQUAL(molrad_case_set(problem, NULL, "1", NULL), MOLRAD_EINPUT);
  CHECK_CLOSE(solved_number(problem, "walls.xmax.net_power"), PLATES_FLUX, 1e-6);
  molrad_case_destroy(problem);
}

static void
a_case_can_be_built_key_by_key(void)
{
  static const char *const keys[][2] = {{"walls.all.temperature", "0"},
                                        {"walls.xmin.temperature", "1000"},
                                        {"geometry.length", "1 cm"},
                                        {"medium.temperature", "1"},
                                        {"geometry.shape", "slab"}};
  molrad_case *problem = molrad_case_create();
  for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
    CU_ASSERT_EQUAL(molrad_case_set(problem, keys[i][0], keys[i][1], NULL), MOLRAD_OK);
  CHECK_CLOSE(solved_number(problem, "walls.xmax.net_power"), 5.670374419e4, 1e-12);
  molrad_case_destroy(problem);
}

/* 20 % H2O and 10 % CO2 by Bordbar's coefficients, from an independent calculation. */
static void
a_gas_gives_its_gray_gases(void)
{
  molrad_case *state = parsed("{geometry: {length: 1}, gas: {model: wsgg}, medium: {temperature: "
                              "1000, H2O: 0.2, CO2: 0.1}}");
  molrad_gas *gas = NULL;
  CU_ASSERT_EQUAL_FATAL(molrad_gas_create(state, &gas, NULL), MOLRAD_OK);
  molrad_case_destroy(state);
  const double *absorption = NULL;
  const double *weights = NULL;
  CU_ASSERT_EQUAL_FATAL(molrad_gas_gray_gases(gas, &absorption, &weights), 5);
  double transmitted = 0.0;
  double mean = 0.0;
  for (size_t j = 0; j < 5; j++) {
    transmitted += weights[j] * exp(-absorption[j]);
    mean += weights[j] * absorption[j];
  }
  CHECK_WITHIN(1.0 - transmitted, 0.3478, 5e-5);
  CHECK_WITHIN(molrad_gas_emissivity(gas), 0.3478, 5e-5);
  CHECK_CLOSE(molrad_gas_planck_mean(gas), mean, 1e-12);
  CU_ASSERT_PTR_NULL(molrad_gas_warning(gas, 0));
  molrad_gas_destroy(gas);
}

struct watcher {
  double latest;
  bool cancels, fell;
};

static int
watch(void *context, double fraction)
{
  struct watcher *watcher = context;
  watcher->fell |= fraction < watcher->latest;
  watcher->latest = fraction;
  return watcher->cancels;
}

static void
progress_rises_to_one_and_can_cancel(void)
{
  molrad_case *problem = parsed(plates);
  molrad_result *result = NULL;
  struct watcher watcher = {.cancels = true};
  molrad_case_set_progress(problem, watch, &watcher);
  CU_ASSERT_EQUAL(molrad_solve(problem, &result, NULL), MOLRAD_ECANCELLED);
  CU_ASSERT_PTR_NULL(result);
  watcher.cancels = false;
  CU_ASSERT_EQUAL_FATAL(molrad_solve(problem, &result, NULL), MOLRAD_OK);
  CU_ASSERT(watcher.latest == 1.0 && !watcher.fell);

  char folder[] = "molrad-test-XXXXXX";
  CU_ASSERT_PTR_NOT_NULL_FATAL(mkdtemp(folder));
  watcher.cancels = true;
  molrad_result_set_progress(result, watch, &watcher);
  CU_ASSERT_EQUAL(molrad_result_write(result, folder, NULL), MOLRAD_ECANCELLED);
  CU_ASSERT_EQUAL(rmdir(folder), 0); /* so it is empty */
  molrad_result_destroy(result);
  molrad_case_destroy(problem);
}

struct solving {
  const molrad_case *problem;
  double worst;
};

static void *
solve_repeatedly(void *argument)
{
  struct solving *solving = argument;
  for (int i = 0; i < 20; i++) {
    const double error =
        solved_number(solving->problem, "walls.xmax.net_power") / PLATES_FLUX - 1.0;
    solving->worst = fabs(error) <= solving->worst ? solving->worst
                     : isnan(error)                ? 1.0
                                                   : fabs(error);
  }
  return NULL;
}

static void
two_threads_solve_at_once(void)
{
  molrad_case *problem = parsed(plates);
  CU_ASSERT_EQUAL(molrad_case_set(problem, "medium.temperature", "300 + 100*x", NULL), MOLRAD_OK);
  struct solving solving[2] = {{problem, 0.0}, {problem, 0.0}};
  pthread_t thread = 0;
  CU_ASSERT_EQUAL_FATAL(pthread_create(&thread, NULL, solve_repeatedly, &solving[0]), 0);
  (void)solve_repeatedly(&solving[1]);
  CU_ASSERT_EQUAL(pthread_join(thread, NULL), 0);
  CU_ASSERT(solving[0].worst < 1e-6 && solving[1].worst < 1e-6);
  molrad_case_destroy(problem);
}

CU_TestInfo library_tests[] = {
    {"a result outlives its case", a_result_outlives_its_case},
    {"a failed call leaves the case as it was", a_failed_call_leaves_the_case_as_it_was},
    {"a case can be built key by key", a_case_can_be_built_key_by_key},
    {"a gas gives its gray gases", a_gas_gives_its_gray_gases},
    {"progress rises to one and can cancel", progress_rises_to_one_and_can_cancel},
    {"two threads solve at once", two_threads_solve_at_once},
    CU_TEST_INFO_NULL,
};
