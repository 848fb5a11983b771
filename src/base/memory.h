/* How much more memory this process may take, in bytes. What it holds already is taken off. */
#ifndef MOLRAD_BASE_MEMORY_H
#define MOLRAD_BASE_MEMORY_H

#include "base/error.h"

#include <stddef.h>

/* Address space under `ulimit -v` and `ulimit -d`, which also count pages that are never touched;
 * HUGE_VAL without a limit. Beyond it an allocation fails. */
double addresses_available(void);

/* Physical memory, or the control group's limit if that is less, shared equally among `processes`
 * like this one. Beyond it the process is killed. */
double pages_available(size_t processes);

/* The lesser of the two, for a process on its own. */
double memory_available(void);

/* The lowest limit on the memory of a control group or its ancestors, of version 1 or 2; else
 * HUGE_VAL. `listing` is a file like /proc/self/cgroup, and `mount` a folder like /sys/fs/cgroup.
 */
double control_group_memory(const char *listing, const char *mount);

/* The addresses that glibc sets aside for each further thread that allocates. */
#define THREAD_HEAP (64.0 * 1024 * 1024)

/* The addresses that OpenMP takes for each thread after the first. */
double thread_stack_bytes(void);

/* For a library that crashes when one of its small allocations fails: checks that malloc can serve
 * those and `extra` bytes more. Only another thread can take that memory in the meantime. */
bool memory_check_headroom(size_t extra, molrad_error *error);

/* Holds the same memory until it is freed. NULL if it is not there. */
void *memory_hold_headroom(size_t extra);

#endif
