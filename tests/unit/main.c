/* Prints a line for each test, starting with "ok" or "FAIL", for tests/run.py to count. */
#include <stdio.h>

#include "check.h"

void
check_near(double actual, double expected, double tolerance, const char *file, unsigned line)
{
  char message[128];
  (void)snprintf(message, sizeof message, "got %.9g, expected %.9g within %.2g", actual, expected,
                 tolerance);
  (void)CU_assertImplementation(fabs(actual - expected) <= tolerance, line, message, file, "",
                                CU_FALSE);
}

static void
report(CU_Test *test, CU_Suite *suite, CU_FailureRecord *failure)
{
  (void)printf("%s %s: %s\n", failure ? "FAIL" : "ok", suite->pName, test->pName);
  for (; failure; failure = failure->pNext)
    (void)printf("  %s:%u: %s\n", failure->strFileName, failure->uiLineNumber,
                 failure->strCondition);
}

int
main(void)
{
  CU_SuiteInfo suites[] = {{.pName = "gas", .pTests = gas_tests},
                           {.pName = "grouped-k", .pTests = grouped_k_tests},
                           {.pName = "rcslw", .pTests = rcslw_tests},
                           {.pName = "narrow-band fit", .pTests = snb_fit_tests},
                           {.pName = "snbck", .pTests = snbck_tests},
                           {.pName = "Mie", .pTests = mie_tests},
                           {.pName = "quadrature", .pTests = quadrature_tests},
                           {.pName = "phase function", .pTests = phase_function_tests},
                           {.pName = "formula bounds", .pTests = formula_bound_tests},
                           {.pName = "mesh rays", .pTests = mesh_ray_tests},
                           {.pName = "solved rays", .pTests = solved_ray_tests},
                           {.pName = "control volumes", .pTests = control_volume_tests},
                           {.pName = "adjoint", .pTests = adjoint_tests},
                           {.pName = "memory", .pTests = memory_tests},
                           {.pName = "library", .pTests = library_tests},
                           CU_SUITE_INFO_NULL};
  if (CU_initialize_registry() != CUE_SUCCESS || CU_register_suites(suites) != CUE_SUCCESS)
    return 1;
  CU_set_test_complete_handler(report);
  const int failed = CU_run_all_tests() != CUE_SUCCESS || CU_get_number_of_failures() > 0;
  CU_cleanup_registry();
  return failed;
}
