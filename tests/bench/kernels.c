/* Without arguments, times one plain sweep of each kernel with 32 gases, and the processor's
 * arithmetic peak at the same width. It prints a line for each: shape, scheme, simd, ns per cell,
 * direction and gas, and the peak in operations per ns.
 *
 * Given gas models, it prints for each the ns per state and gas of its properties and of the sweep
 * that uses them. Given "prepare" and cases as text, it prints for each the ms that its gas takes
 * to prepare, and the number of gray gases.
 *
 * Given "mesh" and cases as text, it prints for each the ns and the peak of a sweep in single
 * precision, a cell's mean number of inflows, 1 if faces are warped, and the gases in a pack. */
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "io/case/case_reader.h"
#include "rte/methods.h"
#include "rte/ordinates/mesh/mesh_plan.h"
#include "rte/ordinates/operator.h"
#include "rte/outer_iteration.h"

enum { GASES = 32, REPEATS = 5, MAX_TIMED_PACKS = 32, CHAINS = 12, PEAK_STEPS = 2000000 };

static double
processor_seconds(void)
{
  struct timespec now;
  (void)clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Independent chains of multiply-adds; returns their operations per ns. */
#define DEFINE_PEAK(name, attributes, type)                                                        \
  attributes static double name(void)                                                              \
  {                                                                                                \
    volatile double seed = 0.5;                                                                    \
    const type half = seed - (type){0};                                                            \
    type x[CHAINS];                                                                                \
    _Pragma("GCC unroll 12") for (size_t i = 0; i < CHAINS; i++) x[i] = seed - (type){0};          \
    const double start = processor_seconds();                                                      \
    for (size_t step = 0; step < PEAK_STEPS; step++) {                                             \
      _Pragma("GCC unroll 12") for (size_t i = 0; i < CHAINS; i++)                                 \
      {                                                                                            \
        x[i] = x[i] * half + half;                                                                 \
        KEEP(x[i]);                                                                                \
      }                                                                                            \
    }                                                                                              \
    return 0.25e-9 * (double)(sizeof x * PEAK_STEPS) / (processor_seconds() - start);              \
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

/* A case, set up for one thread at one width. */
struct bench {
  struct arena arena;
  struct node root;
  struct parsed_case parsed;
  struct job job;
  struct enclosure enclosure;
  struct transport_operator op;
  struct outer_iteration iteration;
  double *emission;
};

static bool
set_up(struct bench *bench, const char *text, enum simd simd, molrad_error *error)
{
  struct arena *arena = &bench->arena;
  struct warnings warnings = {.arena = arena};
  if (!tree_parse(arena, text, "benchmark", &bench->root, error) ||
      !case_parse(arena, &bench->root, &bench->parsed, error) ||
      !case_read_job(arena, &bench->parsed, &(struct resolution){0}, &bench->job, &warnings,
                     error) ||
      !enclosure_create(arena, &bench->job.problem, NULL, bench->job.options.placement, NULL,
                        &bench->enclosure, error))
    return false;
  bench->job.options.simd = simd;
  bench->job.options.threads = 1;
  bench->op = (struct transport_operator){&bench->job.options, &bench->enclosure,
                                          .gas_count = bench->enclosure.gas.prepared.total};
  bench->emission =
      arena_alloc(arena, bench->enclosure.space.geometry->vertex_count, sizeof(double), error);
  if (!bench->emission || !bench->job.options.method->set_up(arena, &bench->op, &warnings, error) ||
      !iteration_create(arena, &bench->op, &bench->iteration, error))
    return false;
  bench->op.operations->begin(bench->iteration.worker);
  return true;
}

/* These return seconds. */
static double
time_load(struct bench *bench, size_t first)
{
  const struct vector_form *form = &bench->op.lagged;
  const struct gas_pack pack = {&bench->enclosure.gas, first,
                                form->width == 1 ? SIMD_NONE : form->simd};
  const double start = processor_seconds();
  bench->op.operations->load(bench->iteration.worker, &pack, bench->emission);
  return processor_seconds() - start;
}

static double
time_sweep(struct bench *bench, enum sweep_kind kind)
{
  bench->op.operations->guess(bench->iteration.worker, bench->iteration.lagged);
  const double start = processor_seconds();
  iteration_sweep(&bench->iteration, kind);
  return processor_seconds() - start;
}

static bool
time_kernel(const char *geometry, const char *scheme, enum simd simd, molrad_error *error)
{
  char text[512];
  (void)snprintf(text, sizeof text,
                 "{geometry: %s, medium: {temperature: 900 + 200*z, H2O: 0.1},"
                 " gas: {model: slw, gray_gases: %d}, walls: {all: {temperature: 400}},"
                 " solver: {scheme: %s, quadrature: S8}}",
                 geometry, GASES - 1, scheme);
  struct bench bench = {0};
  const bool ready = set_up(&bench, text, simd, error);
  double seconds = 0.0;
  double best_peak = 0.0;
  for (size_t first = 0; ready && first < GASES; first += bench.op.lagged.width) {
    (void)time_load(&bench, first);
    double best = HUGE_VAL;
    for (size_t repeat = 0; repeat < REPEATS; repeat++)
      best = real_min(best, time_sweep(&bench, SWEEP_FULL));
    seconds += best;
    best_peak = real_max(best_peak, peak(simd));
  }
  const struct grid *grid = bench.job.problem.geometry->grid;
  const size_t unknowns =
      grid->cell_count * bench.job.options.quadrature.count * two_to(grid->axes) * GASES;
  if (ready)
    (void)printf("%s %s %s %g %g\n", bench.parsed.settings.shape->name, scheme,
                 simd_choices[simd + 1], 1e9 * seconds / (double)unknowns, best_peak);
  arena_release(&bench.arena);
  return ready;
}

static bool
time_mesh_kernel(const char *text, molrad_error *error)
{
  struct bench bench = {0};
  const bool ready = set_up(&bench, text, simd_widest(), error) &&
                     (bench.op.record.is_single ||
                      fail(error, MOLRAD_EINPUT, "the case is not solved in single precision"));
  if (ready) {
    const struct sweep_cells *cells = &((const struct ordinates *)bench.op.plan)->plan.mesh->cells;
    const size_t width = bench.op.lagged.width;
    double seconds = 0.0;
    double best_peak = 0.0;
    for (size_t first = 0; first < bench.op.gas_count; first += width) {
      (void)time_load(&bench, first);
      double best = HUGE_VAL;
      for (size_t repeat = 0; repeat < (width == 1 ? REPEATS : 1); repeat++) {
        best = real_min(best, time_sweep(&bench, SWEEP_FINAL));
        best_peak = real_max(best_peak, 2.0 * peak(SIMD_AVX2)); /* a vector has twice the floats */
      }
      seconds += best;
    }
    const size_t unknowns =
        cells->count * bench.op.record.directions * round_up(bench.op.gas_count, width);
    (void)printf("%g %g %g %d %zu\n", 1e9 * seconds / (double)unknowns, best_peak,
                 0.5 * cells->first_face[cells->count] / (double)cells->count, cells->warps != NULL,
                 width);
  }
  arena_release(&bench.arena);
  return ready;
}

/* Of a model with many packs, an even spread of them is timed. */
static bool
time_properties(const char *model, molrad_error *error)
{
  char text[512];
  (void)snprintf(text, sizeof text,
                 "{geometry: {shape: box, size: [1, 1, 1], points: 100}, gas: {model: %s},"
                 " medium: {temperature: 600 + 900*x*y + 500*z + 70*x, H2O: 0.05 + 0.2*x*z,"
                 " CO2: 0.02 + 0.1*y + 0.01*x, CO: 0.02*x}, walls: {all: {temperature: 400}},"
                 " solver: {scheme: step, quadrature: S8}}",
                 model);
  struct bench bench = {0};
  const bool ready = set_up(&bench, text, simd_widest(), error);
  if (ready) {
    const size_t packs = divide_up(bench.enclosure.gas.prepared.total, bench.op.lagged.width);
    double loading = 0.0;
    double sweeping = 0.0;
    size_t values = 0;
    (void)time_load(&bench, 0); /* so that the memory has been touched */
    (void)time_sweep(&bench, SWEEP_FINAL);
    for (size_t pack = 0; pack < packs; pack += divide_up(packs, MAX_TIMED_PACKS)) {
      loading += time_load(&bench, pack * bench.op.lagged.width);
      sweeping += time_sweep(&bench, SWEEP_FINAL);
      values += bench.enclosure.space.geometry->vertex_count * bench.op.lagged.width;
    }
    (void)printf("%s %g %g\n", model, 1e9 * loading / (double)values,
                 1e9 * sweeping / (double)values);
  }
  arena_release(&bench.arena);
  return ready;
}

static bool
time_preparation(const char *text, molrad_error *error)
{
  struct bench bench = {0};
  bool ready = set_up(&bench, text, simd_widest(), error);
  double best = HUGE_VAL;
  for (size_t repeat = 0; ready && repeat < REPEATS; repeat++) {
    const double start = processor_seconds();
    ready = enclosure_restart(&bench.enclosure, error);
    best = real_min(best, processor_seconds() - start);
  }
  if (ready)
    (void)printf("%g %zu\n", 1e3 * best, bench.enclosure.gas.prepared.total);
  arena_release(&bench.arena);
  return ready;
}

int
main(int count, char **arguments)
{
  static const char *const geometries[] = {
      "{shape: box, size: [1, 1, 1], points: 21}",
      "{shape: cylinder, radius: 1, length: 3, points: [49, 81]}"};
  molrad_error error = {0};
  bool done = true;
  const bool prepares = count > 1 && strcmp(arguments[1], "prepare") == 0;
  const bool on_mesh = count > 1 && strcmp(arguments[1], "mesh") == 0;
  for (int i = 1 + prepares + on_mesh; done && i < count; i++)
    done = (prepares  ? time_preparation
            : on_mesh ? time_mesh_kernel
                      : time_properties)(arguments[i], &error);
  for (size_t i = 0; count == 1 && i < 2 * COUNT_OF(geometries); i++)
    for (enum simd simd = SIMD_NONE; done && simd <= simd_widest(); simd++)
      done = time_kernel(geometries[i / 2], i % 2 ? "linear" : "step", simd, &error);
  if (!done)
    (void)fprintf(stderr, "%s\n", error.message);
  return !done;
}
