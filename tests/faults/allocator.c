#include "allocator.h"

#include <errno.h>
#include <fcntl.h>
#include <malloc.h>
#include <stdatomic.h>
#include <sys/mman.h>

#ifdef __has_feature
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define SANITIZED
#endif
#endif
#if defined __SANITIZE_ADDRESS__ || defined __SANITIZE_THREAD__
#define SANITIZED
#endif

enum { MAX_FILES = 64 };

static allocation_judge *judge;
static atomic_long blocks;
static atomic_size_t bytes;

void
allocator_ask(allocation_judge *refuse)
{
  judge = refuse;
}

void
allocator_relent(void)
{
  judge = NULL;
}

static bool
is_refused(size_t size, const void *caller)
{
  allocation_judge *const refuse = judge;
  if (!refuse)
    return false;
  const int code = errno;
  judge = NULL;
  const bool refused = refuse(size, caller);
  judge = refuse;
  errno = refused ? ENOMEM : code;
  return refused;
}

bool
allocation_is_refused(void)
{
  return is_refused(0, NULL);
}

size_t
bytes_held(void)
{
  return bytes;
}

long
resources_held(void)
{
  long count = blocks;
  for (int file = 0; file < MAX_FILES; file++)
    count += fcntl(file, F_GETFD) != -1;
  return count;
}

void *real_mmap(void *, size_t, int, int, int, off_t) __asm__("__real_mmap");
void *our_mmap(void *, size_t, int, int, int, off_t) __asm__("__wrap_mmap");
int real_munmap(void *, size_t) __asm__("__real_munmap");
int our_munmap(void *, size_t) __asm__("__wrap_munmap");

void *
our_mmap(void *start, size_t size, int protection, int flags, int file, off_t offset)
{
  void *mapping = allocation_is_refused() ? MAP_FAILED
                                          : real_mmap(start, size, protection, flags, file, offset);
  blocks += mapping != MAP_FAILED ? (long)size : 0;
  return mapping;
}

int
our_munmap(void *start, size_t size)
{
  blocks -= (long)size;
  return real_munmap(start, size);
}

#if defined SANITIZED || !defined __GLIBC__
const bool allocator_is_ours = false;
#else
const bool allocator_is_ours = true;

#define REPLACES(name) __asm__(name) __attribute__((visibility("default")))

#define REFUSED(size) is_refused(size, __builtin_return_address(0))

void *libc_malloc(size_t size) __asm__("__libc_malloc");
void *libc_calloc(size_t count, size_t size) __asm__("__libc_calloc");
void *libc_realloc(void *block, size_t size) __asm__("__libc_realloc");
void *libc_memalign(size_t alignment, size_t size) __asm__("__libc_memalign");
void libc_free(void *block) __asm__("__libc_free");

void *our_malloc(size_t size) REPLACES("malloc");
void *our_calloc(size_t count, size_t size) REPLACES("calloc");
void *our_realloc(void *block, size_t size) REPLACES("realloc");
void *our_memalign(size_t alignment, size_t size) REPLACES("memalign");
void *our_aligned_alloc(size_t alignment, size_t size) REPLACES("aligned_alloc");
int our_posix_memalign(void **block, size_t alignment, size_t size) REPLACES("posix_memalign");
void our_free(void *block) REPLACES("free");

static void *
counted(void *block)
{
  blocks += block != NULL;
  bytes += malloc_usable_size(block);
  return block;
}

static void *
discounted(void *block)
{
  blocks -= block != NULL;
  bytes -= malloc_usable_size(block);
  return block;
}

void *
our_malloc(size_t size)
{
  return REFUSED(size) ? NULL : counted(libc_malloc(size));
}

void *
our_calloc(size_t count, size_t size)
{
  return REFUSED(count * size) ? NULL : counted(libc_calloc(count, size));
}

void *
our_realloc(void *block, size_t size)
{
  return size && REFUSED(size) ? NULL : counted(libc_realloc(discounted(block), size));
}

void *
our_memalign(size_t alignment, size_t size)
{
  return REFUSED(size) ? NULL : counted(libc_memalign(alignment, size));
}

void *
our_aligned_alloc(size_t alignment, size_t size)
{
  return our_memalign(alignment, size);
}

int
our_posix_memalign(void **block, size_t alignment, size_t size)
{
  return (*block = our_memalign(alignment, size)) ? 0 : ENOMEM;
}

void
our_free(void *block)
{
  libc_free(discounted(block));
}
#endif
