/* Times one plain sweep of each kernel with 32 gases, and the processor's arithmetic peak at the
 * same width. Prints a line for each: shape, scheme, simd, ns per cell, direction and gas, and the
 * peak in operations per ns. */
#include <stdio.h>

#include "solve/options.h"
#include "solve/pack.h"
#include "solve/radiation.h"

enum { GASES = 32, REPEATS = 5, CHAINS = 12, PEAK_STEPS = 2000000 };

/* Independent chains of multiply-adds; returns their operations per ns. */
#define DEFINE_PEAK(name, attributes, type)                                                        \
  attributes static double name(void)                                                              \
  {                                                                                                \
    volatile double seed = 0.5;                                                                    \
    const type half = seed - (type){0};                                                            \
    type x[CHAINS];                                                                                \
    _Pragma("GCC unroll 12") for (size_t i = 0; i < CHAINS; i++) x[i] = seed - (type){0};          \
    const double start = wall_clock();                                                             \
    for (size_t step = 0; step < PEAK_STEPS; step++) {                                             \
      _Pragma("GCC unroll 12") for (size_t i = 0; i < CHAINS; i++)                                 \
      {                                                                                            \
        x[i] = x[i] * half + half;                                                                 \
        KEEP(x[i]);                                                                                \
      }                                                                                            \
    }                                                                                              \
    return 0.25e-9 * (double)(sizeof x * PEAK_STEPS) / (wall_clock() - start);                     \
  }

#ifdef HAVE_X86_VECTORS
#define KEEP(value) __asm__ volatile("" : "+x"(value))
typedef double four __attribute__((vector_size(32)));
typedef double eight __attribute__((vector_size(64)));
DEFINE_PEAK(peak_avx2, __attribute__((target("avx2,fma"))), four)
DEFINE_PEAK(peak_avx512, __attribute__((target("avx512f"))), eight)
#else
#define KEEP(value) __asm__ volatile("" : "+w"(value))
#endif
DEFINE_PEAK(peak_none, , double)

static double
peak(enum simd simd)
{
#ifdef HAVE_X86_VECTORS
  if (simd != SIMD_NONE)
    return simd == SIMD_AVX2 || EMULATE_AVX512 ? peak_avx2() : peak_avx512();
#endif
  (void)simd;
  return peak_none();
}

static bool
time_sweeps(struct arena *arena, const struct solver_options *options,
            const struct enclosure *enclosure, enum simd simd, molrad_error *error)
{
  static const struct pack_loader *const loaders[SIMD_COUNT] = {BY_WIDTH(pack_loader)};
  const struct space *space = &enclosure->space;
  struct transport_plan plan = {
      .space = space, .scheme = options->scheme, .simd = simd, .threads = 1};
  struct iteration iteration = {0};
  double *emission = arena_alloc(arena, space->vertex_count, sizeof *emission, error);
  if (!emission || !transport_plan_create(arena, &options->quadrature, &plan, error) ||
      !iteration_create(arena, &plan, &iteration, error))
    return false;
  double seconds = 0.0;
  double best_peak = 0.0;
  for (size_t first = 0; first < GASES; first += plan.width) {
    loaders[simd]->load(&(struct gas_pack){&enclosure->gas, first, simd}, &enclosure->medium,
                        &iteration, emission);
    iteration_start(&iteration);
    double best = HUGE_VAL;
    for (size_t repeat = 0; repeat < REPEATS; repeat++) {
      const double start = wall_clock();
      iteration_sweep(&iteration, PASS_SWEEP, NULL);
      best = lesser(best, wall_clock() - start);
    }
    seconds += best;
    best_peak = greater(best_peak, peak(simd));
  }
  const size_t directions = options->quadrature.count * two_to(space->grid->axes);
  return printf(
             "%s %s %s %g %g\n", space->shape->name, options->scheme->name, simd_choices[simd + 1],
             1e9 * seconds / (double)(space->grid->cell_count * directions * GASES), best_peak) > 0;
}

static bool
time_case(struct arena *arena, const char *geometry, const char *scheme, molrad_error *error)
{
  struct node root;
  struct settings settings;
  struct solver_options options;
  struct enclosure enclosure;
  struct warnings warnings = {.arena = arena};
  const char *text =
      arena_format(arena, error,
                   "{geometry: %s, medium: {temperature: 900 + 200*z, H2O: 0.1},"
                   " gas: {model: slw, gray_gases: %d}, walls: {all: {temperature: 400}},"
                   " solver: {scheme: %s, quadrature: S8}}",
                   geometry, GASES - 1, scheme);
  bool done =
      text && tree_parse(arena, text, "benchmark", &root, error) &&
      settings_read(arena, &root, &settings, error) &&
      solver_options_read(arena, &settings, &options, &warnings, error) &&
      enclosure_create(arena, &settings, options.scheme->placement, &enclosure, &warnings, error);
  for (enum simd simd = SIMD_NONE; done && simd <= simd_widest(); simd++)
    done = time_sweeps(arena, &options, &enclosure, simd, error);
  return done;
}

int
main(void)
{
  static const char *const geometries[] = {
      "{shape: box, size: [1, 1, 1], points: 21}",
      "{shape: cylinder, radius: 1, length: 3, points: [49, 81]}"};
  molrad_error error = {0};
  bool done = true;
  for (size_t i = 0; done && i < 2 * COUNT_OF(geometries); i++) {
    struct arena arena = {0};
    done = time_case(&arena, geometries[i / 2], i % 2 ? "linear" : "step", &error);
    arena_release(&arena);
  }
  if (!done)
    (void)fprintf(stderr, "%s\n", error.message);
  return !done;
}
