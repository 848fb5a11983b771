/* Does the jobs in the C locale, and then in the environment's, which has a decimal comma. HOW sets
 * that: "setlocale", "uselocale", or the path of a library that does so when it is loaded. */
#include <dlfcn.h>
#include <locale.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host.h"

static locale_t comma;
static atomic_size_t reports, reports_with_point;

static bool
writes_comma(void)
{
  char text[8];
  (void)snprintf(text, sizeof text, "%.1f", 0.5);
  return strcmp(text, "0,5") == 0;
}

/* A careless callback, which leaves its locale behind. */
static int
report(void *context, double fraction)
{
  (void)context;
  (void)fraction;
  reports++;
  reports_with_point += !writes_comma();
  (void)uselocale(comma);
  return 0;
}

static bool
set_locale(const char *how)
{
  /* glibc's newlocale would leak its copy of LOCPATH. */
  if (!setlocale(LC_ALL, "") || !(comma = duplocale(LC_GLOBAL_LOCALE)) || !setlocale(LC_ALL, "C"))
    return false;
  if (strcmp(how, "setlocale") == 0)
    return setlocale(LC_ALL, "");
  return strcmp(how, "uselocale") == 0 ? uselocale(comma) != (locale_t)0
                                       : dlopen(how, RTLD_NOW) != NULL;
}

static const char *
judge(struct job *job, uint64_t expected)
{
  const locale_t before = uselocale((locale_t)0);
  job->progress = report;
  if (job_expect(job).print != expected)
    return "the result differs";
  clock_runs = true; /* so that every thread reports */
  (void)job_expect(job);
  clock_runs = false;
  if (atomic_exchange(&reports_with_point, 0))
    return "the callback ran in another locale";
  return uselocale((locale_t)0) == before && writes_comma() ? NULL : "the locale has changed";
}

size_t
try_locale(const char *how, struct job *jobs, size_t count)
{
  uint64_t *expected = calloc(count, sizeof *expected);
  if (!expected)
    abort();
  for (size_t i = 0; i < count; i++)
    expected[i] = job_expect(&jobs[i]).print;
  const bool is_set = set_locale(how) && writes_comma();
  size_t faults = !is_set;
  for (size_t i = 0; is_set && i < count; i++) {
    const char *fault = judge(&jobs[i], expected[i]);
    printf("%s: %s\n", jobs[i].name, fault ? fault : "the same");
    faults += fault != NULL;
  }
  if (!reports)
    printf(is_set ? "the callback was never called\n" : "there is no locale with a comma\n");
  free(expected);
  return faults + !reports;
}
