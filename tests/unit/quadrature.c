#include "check.h"
#include "rte/quadrature/angular_redistribution.h"

static const struct {
  const char *name;
  size_t directions;
  int degree;         /* up to which polynomials are exact */
  double half_moment; /* Σ w μ over a half sphere, over π, along z */
} sets[] = {{"S2", 8, 3, 1.1547}, {"S4", 24, 3, 1},         {"S6", 48, 3, 1},
            {"S8", 80, 5, 1},     {"S12", 168, 11, 1.0097}, {"LC11", 96, 11, 0.9966},
            {"2x1", 16, 3, 1},    {"2x3", 48, 3, 1},        {"4x4", 128, 3, 1},
            {"8x8", 512, 3, 1},   {"128x128", 131072, 3, 1}};

/* Over the whole sphere, of Π |cosine|^power. */
static double
moment(const struct quadrature *quadrature, size_t octants, const int power[3])
{
  double sum = 0.0;
  for (const struct ordinate *o = quadrature->ordinates;
       o < quadrature->ordinates + quadrature->count; o++)
    sum += o->weight * pow(o->cosine[0], power[0]) * pow(o->cosine[1], power[1]) *
           pow(o->cosine[2], power[2]);
  return (double)octants * sum;
}

static double
exact_moment(const int power[3])
{
  return 2.0 * tgamma(0.5 * (power[0] + 1)) * tgamma(0.5 * (power[1] + 1)) *
         tgamma(0.5 * (power[2] + 1)) / tgamma(0.5 * (power[0] + power[1] + power[2] + 3));
}

static struct quadrature
created(struct arena *arena, const char *name)
{
  struct quadrature quadrature = {0};
  molrad_error error = {0};
  CU_ASSERT_FATAL(quadrature_create(arena, name, &quadrature, &error));
  return quadrature;
}

static void
moments_are_exact(void)
{
  struct arena arena = {0};
  for (size_t i = 0; i < COUNT_OF(sets); i++) {
    const struct quadrature quadrature = created(&arena, sets[i].name);
    CU_ASSERT_EQUAL(quadrature_direction_count(&quadrature, 3), sets[i].directions);
    CHECK_CLOSE(moment(&quadrature, 4, (int[]){0, 0, 1}), M_PI * sets[i].half_moment, 1e-4);
    for (int x = 0; x <= sets[i].degree; x += 2) /* odd powers vanish by symmetry */
      for (int y = 0; x + y <= sets[i].degree; y += 2)
        for (int z = 0; x + y + z <= sets[i].degree; z += 2)
          CHECK_CLOSE(moment(&quadrature, 8, (int[]){x, y, z}), exact_moment((int[]){x, y, z}),
                      1e-5);
  }
  arena_release(&arena);
}

/* The largest relative error among the even moments up to the fourth degree. */
static double
worst_low_moment(struct arena *arena, const char *name)
{
  const struct quadrature quadrature = created(arena, name);
  double worst = 0.0;
  for (int x = 0; x <= 4; x += 2)
    for (int y = 0; x + y <= 4; y += 2)
      for (int z = 0; x + y + z <= 4; z += 2)
        worst = fmax(
            worst,
            fabs(moment(&quadrature, 8, (int[]){x, y, z}) / exact_moment((int[]){x, y, z}) - 1.0));
  return worst;
}

/* Gauss's rule is exact along z, and two equal steps or more are exact in the azimuth. */
static void
reduced_gauss_sets_are_exact(void)
{
  struct arena arena = {0};
  static const char *const names[] = {"RG4", "RG7", "RG16", "RG64"};
  for (size_t i = 0; i < COUNT_OF(names); i++)
    CHECK_WITHIN(worst_low_moment(&arena, names[i]), 0.0, 1e-11);
  arena_release(&arena);
}

/* A stretch makes the integrands rational, so the moments are right only as the set grows. */
static void
stretched_sets_converge_and_crowd_their_axis(void)
{
  struct arena arena = {0};
  static const char *const names[][2] = {
      {"RG16@3:1:1", "RG48@3:1:1"}, {"RG16@1:1:3", "RG48@1:1:3"}, {"RG16@2:3:1", "RG48@2:3:1"}};
  for (size_t i = 0; i < COUNT_OF(names); i++) {
    CHECK_WITHIN(worst_low_moment(&arena, names[i][0]), 0.0, 1e-3);
    CHECK_WITHIN(worst_low_moment(&arena, names[i][1]), 0.0, 1e-8);
  }
  /* Half of an even set has μ > 1/2, which the factor 3 moves to μ² > 3/4. */
  const struct quadrature stretched = created(&arena, "RG48@3:1:1");
  size_t near_x = 0;
  for (size_t i = 0; i < stretched.count; i++)
    near_x += stretched.ordinates[i].cosine[0] > sqrt(0.75);
  CHECK_WITHIN((double)near_x / (double)stretched.count, 0.5, 0.02);
  arena_release(&arena);
}

static void
every_wall_receives_pi(void)
{
  struct arena arena = {0};
  for (size_t i = 0; i < COUNT_OF(sets); i++)
    for (size_t kind = 0; kind <= MAX_AXES; kind++) {
      const size_t axes = kind ? kind : 2;
      struct quadrature quadrature = created(&arena, sets[i].name);
      quadrature_fit_to_grid(&quadrature, axes, kind == 0);
      CHECK_CLOSE(moment(&quadrature, two_to(axes), (int[]){0, 0, 0}), 4.0 * M_PI, 1e-13);
      for (size_t axis = 0; axis < axes; axis++)
        CHECK_CLOSE(moment(&quadrature, two_to(axes) / 2, (int[]){axis == 0, axis == 1, axis == 2}),
                    M_PI, 1e-13);
    }
  arena_release(&arena);
}

static void
s2_has_cosine_one_half_in_a_slab(void)
{
  struct arena arena = {0};
  struct quadrature quadrature = created(&arena, "S2");
  quadrature_fit_to_grid(&quadrature, 1, false);
  CHECK_CLOSE(quadrature.ordinates[0].cosine[0], 0.5, 1e-14);
  arena_release(&arena);
}

/* For any intensities, Σ w (redistribution (I - I₋) - μ I) over a level vanishes. */
static void
redistribution_conserves_energy(void)
{
  struct arena arena = {0};
  for (size_t i = 0; i + 1 < COUNT_OF(sets); i++) {
    struct quadrature quadrature = created(&arena, sets[i].name);
    if (!quadrature_has_levels(&quadrature))
      continue;
    quadrature_fit_to_grid(&quadrature, 2, true);
    for (size_t first = 0, size = 0; first < quadrature.count; first += size) {
      struct level_direction directions[17];
      size = level_ordinate_count(&quadrature, first);
      level_directions(&quadrature.ordinates[first], size, directions);
      double edge = 0.0;
      double sum = 0.0;
      for (size_t m = 0; m <= 2 * size; m++) {
        const struct level_direction *d = &directions[m];
        const double intensity = 1.0 + sin((double)(m * m));
        const double mu = m <= size ? -d->ordinate.cosine[0] : d->ordinate.cosine[0];
        sum += d->ordinate.weight * (d->redistribution * (intensity - edge) - mu * intensity);
        edge += d->diamond_weight * (intensity - edge);
      }
      CHECK_WITHIN(sum, 0.0, 1e-13);
    }
  }
  arena_release(&arena);
}

CU_TestInfo quadrature_tests[] = {
    {"moments are exact", moments_are_exact},
    {"reduced Gauss sets are exact", reduced_gauss_sets_are_exact},
    {"stretched sets converge and crowd their axis", stretched_sets_converge_and_crowd_their_axis},
    {"every wall receives π", every_wall_receives_pi},
    {"S2 has the cosine 0.5 in a slab", s2_has_cosine_one_half_in_a_slab},
    {"redistribution conserves energy", redistribution_conserves_energy},
    CU_TEST_INFO_NULL,
};
