#include "base/machine.h"

#include <locale.h>
#include <time.h>
#ifdef _OPENMP
#include <omp.h>
#endif

#include "base/constants.h"
#include "base/memory.h"

const char *const simd_choices[] = {"auto", "none", "avx2", "avx512", NULL};

size_t
simd_lanes(enum simd simd)
{
  static const size_t lanes[SIMD_COUNT] = {1, 4, 8};
  return lanes[simd];
}

enum simd
simd_widest(void)
{
#ifdef HAVE_X86_VECTORS
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    return EMULATE_AVX512 || __builtin_cpu_supports("avx512f") ? SIMD_AVX512 : SIMD_AVX2;
#endif
  return SIMD_NONE;
}

size_t
threads_by_default(void)
{
#ifdef _OPENMP
  return (size_t)omp_get_max_threads();
#else
  return 1;
#endif
}

size_t
threads_allowed(void)
{
#ifdef _OPENMP
  return (size_t)omp_get_thread_limit();
#else
  return 1;
#endif
}

#ifdef _OPENMP
/* OpenMP ends the process if it cannot map a new thread's stack. It reuses a caller's latest team,
 * so only extra threads need address space; they may take half of what is left. */
static size_t
threads_that_fit(size_t wanted)
{
  static _Thread_local size_t latest = 1;
  if (wanted > latest)
    wanted = (size_t)real_min((double)wanted,
                              (double)latest + 0.5 * addresses_available() / thread_stack_bytes());
  if (wanted > 1)
    latest = wanted;
  return wanted;
}
#endif

void
in_parallel(size_t count, void (*work)(void *context, size_t part), void *context)
{
  if (count == 1) { /* even a team of one would cost a system call */
    work(context, 0);
    return;
  }
  const locale_t callers = uselocale((locale_t)0); /* a locale belongs to one thread */
#ifdef _OPENMP
#pragma omp parallel for num_threads(threads_that_fit(count))
#endif
  for (size_t part = 0; part < count; part++) {
    const locale_t own = uselocale(callers);
    work(context, part);
    (void)uselocale(own);
  }
}

double
wall_clock(void)
{
  struct timespec now = {0};
  (void)clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
