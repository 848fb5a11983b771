/* Stands in for malloc and its kin in the whole process, and for mmap and the arenas in molrad. */
#ifndef MOLRAD_TESTS_ALLOCATOR_H
#define MOLRAD_TESTS_ALLOCATOR_H

#include <stdbool.h>
#include <stddef.h>

/* False under a sanitizer, which has its own malloc, and without the GNU C library. */
extern const bool allocator_is_ours;

/* `caller` is a return address, or NULL for an arena. */
typedef bool allocation_judge(size_t size, const void *caller);

/* Until allocator_relent, `refuse` is asked before each allocation. It may allocate. */
void allocator_ask(allocation_judge *refuse);
void allocator_relent(void);

/* Blocks, mapped bytes and open files. */
long resources_held(void);

/* By malloc and its kin. */
size_t bytes_held(void);

/* Called by this program's copy of src/base/arena.c. */
bool allocation_is_refused(void);

#endif
