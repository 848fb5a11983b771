/* What the computer offers: vector instructions, threads and a clock. */
#ifndef MOLRAD_BASE_MACHINE_H
#define MOLRAD_BASE_MACHINE_H

#include <stdbool.h>
#include <stddef.h>

#include "config.h"

/* In order of width. */
enum simd { SIMD_NONE, SIMD_AVX2, SIMD_AVX512, SIMD_COUNT };

enum { MAX_LANES = 8 };

/* For a name that a kernel file defines as WIDE(name): its copies, and an array's initialiser that
 * lists their addresses by enum simd. */
#define EVERY_WIDTH(name) name##_none, name##_avx2, name##_avx512
#ifdef HAVE_X86_VECTORS
#define BY_WIDTH(name) &name##_none, &name##_avx2, &name##_avx512
#else
#define BY_WIDTH(name) &name##_none
#endif

/* Doubles in a vector. */
size_t simd_lanes(enum simd simd);

/* The widest set that both this processor and this build have. */
enum simd simd_widest(void);

/* OpenMP's default number of threads, and its limit; both are 1 in a build without it. */
size_t threads_by_default(void);
size_t threads_allowed(void);

/* Calls work(context, part) for every part below `count`, each on a thread of its own if OpenMP
 * grants that many and their stacks fit. */
void in_parallel(size_t count, void (*work)(void *context, size_t part), void *context);

/* Seconds since some fixed moment. */
double wall_clock(void);

/* Ends with NULL; after auto, by enum simd. */
extern const char *const simd_choices[];

#endif
