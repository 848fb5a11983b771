/* Aligned memory that is released all at once, so that a half-built object needs no clean-up of
 * its own. An arena belongs to one thread at a time. */
#ifndef MOLRAD_BASE_ARENA_H
#define MOLRAD_BASE_ARENA_H

#include <stddef.h>

#include "base/error.h"

/* The unused end of the latest block of one kind, and the bytes of all blocks of that kind. */
struct arena_pool {
  char *start;
  size_t free_bytes, total_bytes;
};

/* Zero-initialised, it is empty. */
struct arena {
  struct arena_block *blocks;
  struct arena_pool small, large; /* apart, so that small objects touch no huge page */
  double handed_out;              /* bytes */
  bool is_dry_run;                /* arena_reserve only counts */
};

/* Zeroed memory for `count` items; an array that can hold a vector is aligned for one. Pages that
 * are never touched cost no memory. */
void *arena_alloc(struct arena *arena, size_t count, size_t size, molrad_error *error);

/* The same, for an array that the constructor which asks for it does not touch. In a dry run the
 * array is counted but not allocated, and the result is only good for a test against NULL. So
 * constructing an object in a dry run measures it, even if it would not fit in memory. */
void *arena_reserve(struct arena *arena, size_t count, size_t size, molrad_error *error);

/* The bytes that the arena and those nested in it have handed out since their last release. */
double arena_bytes(const struct arena *arena);

/* Extends by one item an array that has only ever been sized by this function, and returns the
 * array, which may have moved. */
void *arena_grow(struct arena *arena, void *items, size_t count, size_t size, molrad_error *error);

void *arena_copy(struct arena *arena, const void *object, size_t size, molrad_error *error);
char *arena_copy_text(struct arena *arena, const char *text, size_t length, molrad_error *error);

/* A copy without control characters or broken UTF-8. */
char *arena_printable(struct arena *arena, const char *text, molrad_error *error);

char *arena_format(struct arena *arena, molrad_error *error, const char *format, ...)
    PRINTF_LIKE(3);

/* Calls `release(object)` when the arena is released, or at once if this fails. A NULL object
 * counts as a failed allocation. */
bool arena_adopt(struct arena *arena, void *object, void (*release)(void *), molrad_error *error);

/* An empty arena that can be released early, and else is with its parent. */
struct arena *arena_nest(struct arena *parent, molrad_error *error);

/* Gives back the unused end of its latest mapping, which would still count under `ulimit -v`. */
void arena_trim(struct arena *arena);

void arena_release(struct arena *arena);

#endif
