#include "base/memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/arena.h"
#include "base/constants.h"
#include "check.h"

/* A folder if `text` is NULL. */
struct entry {
  const char *name, *text;
};

/* In a made-up tree, whose file `listing` names the process's groups. */
static double
limit_in(const struct entry *entries, size_t count)
{
  char root[] = "/tmp/molrad-groups-XXXXXX";
  char path[256];
  CU_ASSERT_PTR_NOT_NULL_FATAL(mkdtemp(root));
  for (const struct entry *entry = entries; entry < entries + count; entry++) {
    (void)snprintf(path, sizeof path, "%s/%s", root, entry->name);
    FILE *file = entry->text ? fopen(path, "w") : NULL;
    CU_ASSERT(file ? fputs(entry->text, file) >= 0 && fclose(file) == 0 : mkdir(path, 0700) == 0);
  }
  (void)snprintf(path, sizeof path, "%s/listing", root);
  const double limit = control_group_memory(path, root);
  while (count--) {
    (void)snprintf(path, sizeof path, "%s/%s", root, entries[count].name);
    CU_ASSERT(remove(path) == 0);
  }
  CU_ASSERT(remove(root) == 0);
  return limit;
}

static void
the_lowest_group_limit_holds(void)
{
  static const struct entry job[] = {{"listing", "0::/job/step\n"},
                                     {"job", NULL},
                                     {"job/memory.max", "4000000000\n"},
                                     {"job/step", NULL},
                                     {"job/step/memory.max", "max\n"}};
  static const struct entry container[] = {{"listing", "5:cpu:/a\n4:memory:/hidden/b\n0::/\n"},
                                           {"memory", NULL},
                                           {"memory/memory.limit_in_bytes", "536870912\n"}};
  static const struct entry unlimited[] = {{"listing", "0::/\n"}, {"memory.max", "max\n"}};
  CHECK_WITHIN(limit_in(job, COUNT_OF(job)), 4e9, 0.0);
  CHECK_WITHIN(limit_in(container, COUNT_OF(container)), 536870912.0, 0.0);
  CU_ASSERT(isinf(limit_in(unlimited, COUNT_OF(unlimited))));
  CU_ASSERT(isinf(limit_in(unlimited, 0)));
}

static void
what_is_held_is_not_available(void)
{
  struct arena arena = {0};
  molrad_error error;
  const size_t size = 50000000;
  const double before = pages_available(1);
  char *bytes = arena_alloc(&arena, size, 1, &error);
  CU_ASSERT_PTR_NOT_NULL_FATAL(bytes);
  if (bytes)
    memset(bytes, 1, size);
  CHECK_CLOSE(before - pages_available(1), (double)size, 0.3);
  CU_ASSERT_PTR_NULL(arena_alloc(&arena, (size_t)pages_available(1) + size / 2, 1, &error));
  CU_ASSERT(error_is_out_of_memory(&error));
  arena_release(&arena);
}

static void
an_arena_counts_those_nested_in_it(void)
{
  struct arena arena = {0};
  molrad_error error;
  struct arena *nested = arena_nest(&arena, &error);
  const double empty = arena_bytes(&arena);
  CU_ASSERT_FATAL(nested && arena_alloc(&arena, 3, 8, &error) &&
                  arena_reserve(nested, 100000, 8, &error));
  CHECK_WITHIN(arena_bytes(&arena) - empty, 800024.0, 0.0);
  arena_release(nested);
  CHECK_WITHIN(arena_bytes(&arena) - empty, 24.0, 0.0);
  arena_release(&arena);
}

static void
a_dry_run_counts_more_than_would_fit(void)
{
  struct arena arena = {.is_dry_run = true};
  molrad_error error;
  CU_ASSERT_PTR_NOT_NULL(arena_reserve(&arena, 1000000000, 1000000, &error));
  CHECK_WITHIN(arena_bytes(&arena), 1e15, 0.0);
  arena_release(&arena);
}

CU_TestInfo memory_tests[] = {
    {"the lowest limit of the control groups holds", the_lowest_group_limit_holds},
    {"what is held is not available", what_is_held_is_not_available},
    {"an arena counts those nested in it", an_arena_counts_those_nested_in_it},
    {"a dry run counts more than would fit", a_dry_run_counts_more_than_would_fit},
    CU_TEST_INFO_NULL,
};
