/* Two threads do the same jobs at the same time, and then in opposite orders. HOW is "own" if each
 * loads its cases, or "shared" if they use the same handles. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host.h"

struct worker {
  const struct job *jobs;
  size_t count;
  const char *folder;
  bool turns_back;
  pthread_barrier_t *start;
  uint64_t *prints; /* the sum of both rounds, for each job */
};

static void *
work(void *argument)
{
  const struct worker *worker = argument;
  for (size_t step = 0; step < 2 * worker->count; step++) {
    const size_t i = step < worker->count ? step
                     : worker->turns_back ? 2 * worker->count - 1 - step
                                          : step - worker->count;
    struct job job = worker->jobs[i];
    job.folder = worker->folder;
    (void)pthread_barrier_wait(worker->start);
    worker->prints[i] += job_expect(&job).print;
  }
  return NULL;
}

size_t
try_threads(const char *how, struct job *jobs, size_t count)
{
  pthread_barrier_t start;
  pthread_t thread = 0;
  uint64_t *prints = calloc(2 * count, sizeof *prints);
  for (size_t i = 0; strcmp(how, "shared") == 0 && i < count; i++)
    jobs[i].shared = job_load(&jobs[i]);
  struct worker first = {jobs, count, "first", false, &start, prints};
  struct worker second = {jobs, count, "second", true, &start, prints + count};
  if (!prints || pthread_barrier_init(&start, NULL, 2) ||
      pthread_create(&thread, NULL, work, &second))
    abort();
  (void)work(&first);
  (void)pthread_join(thread, NULL);
  (void)pthread_barrier_destroy(&start);

  size_t faults = 0;
  for (size_t i = 0; i < count; i++) { /* last, so that the threads meet whatever is set up once */
    const uint64_t alone = job_expect(&jobs[i]).print;
    const bool same = first.prints[i] == 2 * alone && second.prints[i] == 2 * alone;
    printf("%s: %s\n", jobs[i].name, same ? "the same" : "differs in two threads");
    faults += !same;
    molrad_case_destroy((molrad_case *)jobs[i].shared);
  }
  free(prints);
  return faults;
}
