#include "base/memory.h"

#include <ctype.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/constants.h"

#define USUAL_STACK (8.0 * 1024 * 1024) /* at most, where `ulimit -s` is unlimited */

/* The numbers that a file starts with; those that it lacks stay as they are. */
static void
read_numbers(const char *path, double *numbers, size_t count)
{
  char line[256];
  FILE *file = fopen(path, "r");
  if (!file)
    return;
  char *next = fgets(line, sizeof line, file);
  for (size_t i = 0; next && i < count && isdigit((unsigned char)*next); i++) {
    numbers[i] = (double)strtoull(next, &next, 10);
    next += *next == ' ';
  }
  (void)fclose(file);
}

struct holdings {
  double addresses, data, own_pages;
};

/* All 0 on a system that does not tell. */
static struct holdings
find_holdings(void)
{
  enum { SIZE, RESIDENT, SHARED, DATA = 5, COLUMNS };
  double pages[COLUMNS] = {0};
  read_numbers("/proc/self/statm", pages, COLUMNS);
  const double page = (double)sysconf(_SC_PAGESIZE);
  return (struct holdings){page * pages[SIZE], page * pages[DATA],
                           page * (pages[RESIDENT] - pages[SHARED])};
}

static double
resource_limit(int resource)
{
  struct rlimit limit;
  return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY
             ? (double)limit.rlim_cur
             : HUGE_VAL;
}

double
addresses_available(void)
{
  const double addresses = resource_limit(RLIMIT_AS);
  const double data = resource_limit(RLIMIT_DATA);
  if (isinf(addresses) && isinf(data))
    return HUGE_VAL;
  const struct holdings held = find_holdings();
  return real_max(real_min(addresses - held.addresses, data - held.data), 0.0);
}

/* The lowest limit of `group` and its ancestors; it overwrites `group`. A container sees its own
 * group at the root, whatever the path. */
static double
lowest_limit(const char *mount, const char *tree, char *group, const char *name)
{
  double lowest = HUGE_VAL;
  for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
    *end = '\0';
    char path[PATH_MAX];
    double limit = HUGE_VAL;
    if (snprintf(path, sizeof path, "%s%s%s/%s", mount, tree, group, name) < (int)sizeof path)
      read_numbers(path, &limit, 1);
    lowest = real_min(lowest, limit);
  }
  return lowest;
}

double
control_group_memory(const char *listing, const char *mount)
{
  static const char version_1[] = ":memory:";
  static const char version_2[] = "0::";
  double lowest = HUGE_VAL;
  FILE *file = fopen(listing, "r");
  if (!file)
    return lowest;
  for (char line[PATH_MAX]; fgets(line, sizeof line, file);) {
    char *mark = strstr(line, version_1);
    if (mark)
      lowest = real_min(lowest, lowest_limit(mount, "/memory", mark + strlen(version_1),
                                             "memory.limit_in_bytes"));
    else if (strncmp(line, version_2, strlen(version_2)) == 0)
      lowest = real_min(lowest, lowest_limit(mount, "", line + strlen(version_2), "memory.max"));
  }
  (void)fclose(file);
  return lowest;
}

double
pages_available(size_t processes)
{
  const long pages = sysconf(_SC_PHYS_PAGES);
  const double installed = pages > 0 ? (double)pages * (double)sysconf(_SC_PAGESIZE) : HUGE_VAL;
  const double limit =
      real_min(installed, control_group_memory("/proc/self/cgroup", "/sys/fs/cgroup"));
  return real_max(limit / (double)processes - find_holdings().own_pages, 0.0);
}

double
memory_available(void)
{
  return real_min(addresses_available(), pages_available(1));
}

/* OMP_STACKSIZE is a count with B, K, M or G, by default K (OpenMP 5.2, section 21.2.2). */
double
thread_stack_bytes(void)
{
  static const char units[] = "BKMG";
  const char *text = getenv("OMP_STACKSIZE");
  char *end = NULL;
  const double count = text ? (double)strtoull(text, &end, 10) : 0.0;
  if (end && count > 0.0) {
    end += strspn(end, " \t");
    const char *unit = strchr(units, *end ? toupper((unsigned char)*end) : 'K');
    if (unit)
      return count * pow(1024.0, (double)(unit - units));
  }
  const double limit = resource_limit(RLIMIT_STACK);
  return isinf(limit) ? USUAL_STACK : limit;
}

void *
memory_hold_headroom(size_t extra)
{
  const size_t reserve_bytes = 96U
                               << 10U; /* glibc would map a much larger block apart from its heap */
  void *volatile reserve = malloc(reserve_bytes + extra); /* or the compiler may drop the call */
  return reserve;
}

bool
memory_check_headroom(size_t extra, molrad_error *error)
{
  void *reserve = memory_hold_headroom(extra);
  if (!reserve)
    return fail_out_of_memory(error);
  free(reserve);
  return true;
}
