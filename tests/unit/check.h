/* What the unit tests share. */
#ifndef MOLRAD_TESTS_CHECK_H
#define MOLRAD_TESTS_CHECK_H

#include <CUnit/CUnit.h>

/* Each list ends with CU_TEST_INFO_NULL. */
extern CU_TestInfo adjoint_tests[], control_volume_tests[], gas_tests[], grouped_k_tests[],
    library_tests[], memory_tests[], mesh_ray_tests[], mie_tests[], phase_function_tests[],
    quadrature_tests[], rcslw_tests[], snb_fit_tests[], snbck_tests[], solved_ray_tests[],
    formula_bound_tests[];

void check_near(double actual, double expected, double tolerance, const char *file, unsigned line);

#define CHECK_WITHIN(actual, expected, absolute)                                                   \
  check_near(actual, expected, absolute, __FILE__, __LINE__)
#define CHECK_CLOSE(actual, expected, relative)                                                    \
  CHECK_WITHIN(actual, expected, (relative)*fabs((double)(expected)))

#endif
