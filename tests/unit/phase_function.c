/* The phase function that the solver's harmonics and scattering moments give between discrete
 * directions. */
#include <string.h>

#include "check.h"
#include "rte/scattering.h"

struct phase_function {
  struct quadrature quadrature;
  struct harmonics harmonics;
  size_t axes;
  double scattering_moments[MAX_HARMONIC_DEGREE + 1];
};

struct direction {
  double cosine[MAX_AXES], weight;
};

/* The index runs over the ordinates of every octant. */
static struct direction
direction_at(const struct phase_function *phase, size_t index)
{
  const struct ordinate *ordinate = &phase->quadrature.ordinates[index >> phase->axes];
  struct direction direction = {.weight = ordinate->weight};
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    direction.cosine[axis] =
        ordinate->cosine[axis] * (axis < phase->axes && index >> axis & 1 ? -1.0 : 1.0);
  return direction;
}

static double
scattered_share(const struct phase_function *phase, const struct direction *from,
                const struct direction *to)
{
  const struct harmonics *harmonics = &phase->harmonics;
  double sum = 0.0;
  for (size_t i = 0; i < harmonics->count; i++)
    sum += phase->scattering_moments[harmonics->degree[i]] *
           harmonic_at(harmonics, i, from->cosine) * harmonic_at(harmonics, i, to->cosine);
  return sum * to->weight / (4.0 * M_PI);
}

/* With a coefficient of 1/m. What the series leaves out goes straight on. */
static void
check_conservation(struct phase_function *phase, double asymmetry)
{
  struct state state = {{[QUANTITY_SCATTERING] = 1.0, [QUANTITY_ASYMMETRY] = asymmetry}};
  const struct medium medium = {.states = &state, .uniform = true, .min = state, .max = state};
  const struct scattering_plan plan = {
      .degree = scattering_degree(&medium, (struct material_spectra){0}, phase->axes),
      .cell_count = 1,
      .corner_stride = 1,
      .vertices = (uint32_t[]){0},
      .volumes = (double[]){1.0}};
  harmonics_create(&phase->quadrature, phase->axes, plan.degree, &phase->harmonics);
  scattering_fill_moments(&plan, &medium, &(struct particle_scattering){0}, 1,
                          phase->scattering_moments);
  const double straight_on = 1.0 - phase->scattering_moments[0];
  const size_t count = phase->quadrature.count << phase->axes;
  for (size_t i = 0; i < count; i += 1 + count / 10) {
    const struct direction from = direction_at(phase, i);
    double energy = straight_on;
    double flux[MAX_AXES] = {0};
    for (size_t j = 0; j < count; j++) {
      const struct direction to = direction_at(phase, j);
      const double share = scattered_share(phase, &from, &to);
      energy += share;
      for (size_t axis = 0; axis < MAX_AXES; axis++)
        flux[axis] += share * to.cosine[axis];
    }
    CHECK_WITHIN(energy, 1.0, 1e-9);
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      if (axis < phase->axes)
        CHECK_WITHIN(flux[axis] + straight_on * from.cosine[axis], asymmetry * from.cosine[axis],
                     1e-9);
  }
}

static void
check_quadrature(const char *name)
{
  static const struct {
    size_t axes;
    bool meshed, cylindrical;
  } spaces[] = {{1, false, false}, {2, false, false}, {2, false, true},
                {3, false, false}, {2, true, false},  {3, true, false}};
  static const double asymmetries[] = {-0.99, 0.0, 0.15, 0.7, 0.999};
  struct arena arena = {0};
  for (size_t i = 0; i < COUNT_OF(spaces); i++) {
    struct phase_function phase = {.axes = spaces[i].axes};
    molrad_error error = {0};
    CU_ASSERT_FATAL(quadrature_create(&arena, name, &phase.quadrature, &error));
    if ((phase.axes == 1 || spaces[i].cylindrical) && !quadrature_has_levels(&phase.quadrature))
      continue;
    if (spaces[i].meshed)
      quadrature_fold(&phase.quadrature, phase.axes);
    else
      quadrature_fit_to_grid(&phase.quadrature, phase.axes, spaces[i].cylindrical);
    for (size_t j = 0; j < COUNT_OF(asymmetries); j++)
      check_conservation(&phase, asymmetries[j]);
  }
  arena_release(&arena);
}

static void
it_conserves_energy_and_asymmetry(void)
{
  static const char *const products[] = {"2x1", "2x3",  "3x2",   "4x8", "6x6",
                                         "8x4", "16x1", "CA4x4", "EW8"};
  for (size_t i = 0; strcmp(quadrature_name(NULL, i), "PxA") != 0; i++) /* the patterns come last */
    check_quadrature(quadrature_name(NULL, i));
  for (size_t i = 0; i < COUNT_OF(products); i++)
    check_quadrature(products[i]);
}

CU_TestInfo phase_function_tests[] = {
    {"it conserves energy and the asymmetry factor on every quadrature",
     it_conserves_energy_and_asymmetry},
    CU_TEST_INFO_NULL};
