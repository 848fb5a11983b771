/* Mie's series against Wiscombe's test cases, and against the limits of small and large spheres. */
#include "spectral/particles/mie.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/text.h"
#include "base/text_file.h"
#include "check.h"

static struct efficiencies
efficiencies_of(double n, double k, double size)
{
  struct arena arena = {0};
  struct mie_series series;
  struct efficiencies found = {0};
  if (mie_series_create(&arena, size, &series, &(molrad_error){0}))
    found = mie_efficiencies(&series, (struct refractive_index){n, k}, size);
  arena_release(&arena);
  return found;
}

static void
test_wiscombe(void)
{
  enum { CASE, N, K, SIZE, EXTINCTION, SCATTERING, ASYMMETRY, COLUMNS };
  struct arena arena = {0};
  molrad_error error = {0};
  const char *root = getenv("MOLRAD_TEST_DATA");
  const char *path = arena_format(&arena, &error, "%s/mie_wiscombe/miev0.csv", root ? root : "");
  char *text = root && path ? text_file_read(&arena, path, 1U << 20U, &error) : NULL;
  if (!text)
    (void)printf("skip Mie: no mie_wiscombe/ in MOLRAD_TEST_DATA\n");
  size_t rows = 0;
  for (char *at = text ? strchr(text, '\n') : NULL; at && at[1]; rows++) {
    double row[COLUMNS];
    for (size_t i = 0; i < COLUMNS; i++)
      row[i] = strtod(at + 1, &at); /* a blank is 0 */
    const struct efficiencies found = efficiencies_of(row[N], row[K], row[SIZE]);
    if (row[EXTINCTION] > 0.0)
      CHECK_WITHIN(found.absorption + found.scattering, row[EXTINCTION], 1e-5);
    CHECK_WITHIN(found.scattering, row[SCATTERING], 1e-5);
    CHECK_WITHIN(found.forward / found.scattering, row[ASYMMETRY], 1e-5);
  }
  CU_ASSERT(!text || rows == 15);
  arena_release(&arena);
}

/* Q_abs = 24 n k x/|m² + 2|², and Q_sca = 8/3 x⁴ |m² - 1|²/|m² + 2|². */
static void
test_rayleigh_limit(void)
{
  static const double indices[][2] = {{1.33, 1e-9}, {1.57, 0.56}, {0.5, 2.0}};
  static const double sizes[] = {1e-6, 1e-3, 2e-3, 3e-3, 5e-3};
  for (size_t i = 0; i < COUNT_OF(indices) * COUNT_OF(sizes); i++) {
    const double n = indices[i % COUNT_OF(indices)][0];
    const double k = indices[i % COUNT_OF(indices)][1];
    const double x = sizes[i / COUNT_OF(indices)];
    const double below = pow(n * n - k * k + 2.0, 2.0) + pow(2.0 * n * k, 2.0);
    const double above = pow(n * n - k * k - 1.0, 2.0) + pow(2.0 * n * k, 2.0);
    const struct efficiencies found = efficiencies_of(n, k, x);
    CHECK_CLOSE(found.absorption, 24.0 * n * k * x / below, 1e-4);
    CHECK_CLOSE(found.scattering, 8.0 / 3.0 * pow(x, 4.0) * above / below, 1e-4);
    CHECK_WITHIN(found.forward / found.scattering, 0.0, 1e-4);
  }
}

/* It removes twice its shadow, and absorbs what Fresnel's formulas let in: for n = 1.5, all but
 * 9.18 % of diffuse light. */
static void
test_large_opaque_sphere(void)
{
  const struct efficiencies found = efficiencies_of(1.5, 0.001, 5e4);
  CHECK_CLOSE(found.absorption + found.scattering, 2.0, 1e-3);
  CHECK_CLOSE(found.absorption, 1.0 - 0.0918, 2e-3);
}

CU_TestInfo mie_tests[] = {{"Wiscombe's cases", test_wiscombe},
                           {"Rayleigh's limit", test_rayleigh_limit},
                           {"a large, opaque sphere", test_large_opaque_sphere},
                           CU_TEST_INFO_NULL};
