#include "base/arena.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "base/constants.h"
#include "base/memory.h"
#include "base/text.h"

#ifndef __has_feature         /* by which clang tells of its sanitizers */
#define __has_feature(name) 0 /* NOLINT(bugprone-reserved-identifier,cert-dcl*) */
#endif
#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer)
#include <sanitizer/asan_interface.h>
#define GUARD_BYTES 64
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(start, size) ((void)0)
#define GUARD_BYTES 0
#endif

#ifdef FAULT_HOST /* of tests/faults */
bool allocation_is_refused(void);
#else
#define allocation_is_refused() false
#endif

#define VECTOR_ALIGNMENT ((size_t)64)
#define SMALL_BLOCK ((size_t)1 << 16) /* a whole number of pages */
#define LARGE_ARRAY ((size_t)1 << 17)
#define HUGE_PAGE ((size_t)1 << 21)
#define FIRST_MAPPING (4 * HUGE_PAGE)

struct arena_block {
  struct arena_block *next;
  void *object;
  void (*release)(void *);
  size_t mapped_bytes; /* not 0 if `object` is a mapping */
};

static size_t
padding(const char *start, size_t alignment)
{
  return (alignment - (uintptr_t)start % alignment) % alignment;
}

/* Faulting in small pages takes longer than a sweep over them, so large blocks ask for huge ones.
 */
static char *
map_huge(struct arena_block *block, size_t size)
{
  char *start =
      mmap(NULL, size + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED)
    return NULL;
  const size_t skipped = padding(start, HUGE_PAGE);
  if (skipped)
    (void)munmap(start, skipped);
  start += skipped;
  (void)munmap(start + size, HUGE_PAGE - skipped);
  block->object = start;
  block->mapped_bytes = size;
#ifdef MADV_HUGEPAGE
  (void)madvise(start, size, MADV_HUGEPAGE);
#endif
  return start;
}

void
arena_trim(struct arena *arena)
{
  struct arena_block *block = arena->large.free_bytes < LARGE_ARRAY ? NULL : arena->blocks;
  while (block && !block->mapped_bytes)
    block = block->next;
  if (!block)
    return;
  char *end = arena->large.start + padding(arena->large.start, SMALL_BLOCK);
  const size_t kept = (size_t)(end - (char *)block->object);
  ASAN_UNPOISON_MEMORY_REGION(end, block->mapped_bytes - kept);
  if (munmap(end, block->mapped_bytes - kept) == 0)
    block->mapped_bytes = kept;
  arena->large.free_bytes = 0;
}

/* Blocks grow with the total, which keeps them few. The system grants more memory than it has and
 * then kills the process that uses it, so this returns 0 for a block that cannot fit. */
static size_t
block_bytes(const struct arena_pool *pool, size_t needed, size_t step)
{
  const size_t size = round_up(needed + pool->total_bytes / 4, step);
  const double left = size > FIRST_MAPPING ? memory_available() - (double)needed : HUGE_VAL;
  if (left < 0.0)
    return 0;
  return (double)(size - needed) < 0.1 * left ? size : round_up(needed, SMALL_BLOCK);
}

static bool
add_block(struct arena *arena, struct arena_pool *pool, size_t needed)
{
  const bool small = pool == &arena->small;
  if (!small)
    arena_trim(arena);
  const size_t size =
      block_bytes(pool, needed + VECTOR_ALIGNMENT, small ? SMALL_BLOCK : FIRST_MAPPING);
  struct arena_block *block = size ? calloc(1, sizeof *block) : NULL;
  if (!block)
    return false;
  char *start = NULL;
  if (small) {
    block->object = start = calloc(1, size);
    block->release = free;
  } else {
    start = map_huge(block, size);
  }
  if (!start) { /* so that an empty arena stays empty, and needs no release */
    free(block);
    return false;
  }
  block->next = arena->blocks;
  arena->blocks = block;
  ASAN_POISON_MEMORY_REGION(start, size);
  *pool = (struct arena_pool){start, size, pool->total_bytes + size};
  return true;
}

void *
arena_alloc(struct arena *arena, size_t count, size_t size, molrad_error *error)
{
  size_t bytes = 0;
  if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 4 ||
      allocation_is_refused()) {
    error_out_of_memory(error);
    return NULL;
  }
  const size_t alignment = bytes >= VECTOR_ALIGNMENT / 2 ? VECTOR_ALIGNMENT : sizeof(max_align_t);
  const size_t needed = bytes + GUARD_BYTES;
  struct arena_pool *pool = bytes < LARGE_ARRAY ? &arena->small : &arena->large;
  if (needed + alignment > pool->free_bytes && !add_block(arena, pool, needed)) {
    error_out_of_memory(error);
    return NULL;
  }
  const size_t skipped = padding(pool->start, alignment);
  char *start = pool->start + skipped;
  pool->start = start + needed;
  pool->free_bytes -= skipped + needed;
  arena->handed_out += (double)bytes;
  ASAN_UNPOISON_MEMORY_REGION(start, bytes);
  return start;
}

void *
arena_reserve(struct arena *arena, size_t count, size_t size, molrad_error *error)
{
  if (!arena->is_dry_run)
    return arena_alloc(arena, count, size, error);
  arena->handed_out += (double)count * (double)size;
  return arena_alloc(arena, 0, size, error);
}

void *
arena_grow(struct arena *arena, void *items, size_t count, size_t size, molrad_error *error)
{
  const bool full = (count & (count - 1)) == 0; /* capacities are powers of two */
  if (!full)
    return items;
  void *larger = arena_alloc(arena, count ? 2 * count : 1, size, error);
  if (larger && count)
    memcpy(larger, items, count * size);
  return larger;
}

void *
arena_copy(struct arena *arena, const void *object, size_t size, molrad_error *error)
{
  void *copy = arena_alloc(arena, 1, size, error);
  return copy ? memcpy(copy, object, size) : NULL;
}

char *
arena_copy_text(struct arena *arena, const char *text, size_t length, molrad_error *error)
{
  char *copy = arena_alloc(arena, length + 1, 1, error);
  if (copy)
    memcpy(copy, text, length);
  return copy;
}

char *
arena_printable(struct arena *arena, const char *text, molrad_error *error)
{
  char *copy = arena_copy_text(arena, text, strlen(text), error);
  if (copy)
    make_printable(copy);
  return copy;
}

char *
arena_format(struct arena *arena, molrad_error *error, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  const size_t size = (size_t)vsnprintf((char[1]){0}, 1, format, arguments) + 1;
  va_end(arguments);
  char *text = arena_alloc(arena, size, 1, error);
  if (text) {
    va_start(arguments, format);
    (void)vsnprintf(text, size, format, arguments);
    va_end(arguments);
  }
  return text;
}

bool
arena_adopt(struct arena *arena, void *object, void (*release)(void *), molrad_error *error)
{
  struct arena_block *block = object ? malloc(sizeof *block) : NULL;
  if (!block) {
    if (object)
      release(object);
    error_out_of_memory(error);
    return false;
  }
  *block = (struct arena_block){.next = arena->blocks, .object = object, .release = release};
  arena->blocks = block;
  return true;
}

void
arena_release(struct arena *arena)
{
  struct arena_block *block = arena->blocks;
  *arena = (struct arena){.is_dry_run = arena->is_dry_run};
  while (block) {
    struct arena_block *next = block->next;
    if (block->mapped_bytes) {
      ASAN_UNPOISON_MEMORY_REGION(block->object, block->mapped_bytes);
      (void)munmap(block->object, block->mapped_bytes);
    } else if (block->object) {
      block->release(block->object);
    }
    free(block);
    block = next;
  }
}

static void
release_nested(void *arena)
{
  arena_release(arena);
}

struct arena *
arena_nest(struct arena *parent, molrad_error *error)
{
  struct arena *nested = arena_alloc(parent, 1, sizeof *nested, error);
  if (!nested || !arena_adopt(parent, nested, release_nested, error))
    return NULL;
  nested->is_dry_run = parent->is_dry_run;
  return nested;
}

double
arena_bytes(const struct arena *arena)
{
  double bytes = arena->handed_out;
  for (const struct arena_block *block = arena->blocks; block; block = block->next)
    if (block->release == release_nested)
      bytes += arena_bytes(block->object);
  return bytes;
}
