/* Does each job after the first into a folder that holds the first one's results, and into a new
 * one, while writing fails. HOW is "full" or "forbidden".
 *
 * A full disk fails step number N, where a step makes a folder, or opens, links or renames a file.
 * For a file it also lets the kernel refuse writes past some size. */
#include <errno.h>
#include <linux/capability.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "allocator.h"
#include "base/constants.h"
#include "host.h"

enum { MAX_STEPS = 256, AT_ONCE = -1 };

static const char *const folders[] = {"out", "out/run-1", "out/run-2"};

static struct {
  size_t next, failing;
  long room;             /* bytes, or AT_ONCE */
  long sizes[MAX_STEPS]; /* of the file that each step opens */
  size_t open;
} steps = {.failing = SIZE_MAX};

static void
limit_files(rlim_t bytes)
{
  struct rlimit limit;
  if (getrlimit(RLIMIT_FSIZE, &limit) ||
      setrlimit(RLIMIT_FSIZE, &(struct rlimit){size_min(bytes, limit.rlim_max), limit.rlim_max}))
    abort();
}

static bool counts_steps;

static bool
step_fails(void)
{
  if (!counts_steps || steps.next++ != steps.failing)
    return false;
  if (steps.room != AT_ONCE)
    limit_files((rlim_t)steps.room);
  errno = ENOSPC;
  return steps.room == AT_ONCE;
}

FILE *real_fopen(const char *path, const char *mode) __asm__("__real_fopen");
FILE *our_fopen(const char *path, const char *mode) __asm__("__wrap_fopen");
int real_fclose(FILE *file) __asm__("__real_fclose");
int our_fclose(FILE *file) __asm__("__wrap_fclose");
int real_mkdir(const char *path, mode_t mode) __asm__("__real_mkdir");
int our_mkdir(const char *path, mode_t mode) __asm__("__wrap_mkdir");
int real_rename(const char *from, const char *to) __asm__("__real_rename");
int our_rename(const char *from, const char *to) __asm__("__wrap_rename");
int real_link(const char *from, const char *to) __asm__("__real_link");
int our_link(const char *from, const char *to) __asm__("__wrap_link");

FILE *
our_fopen(const char *path, const char *mode)
{
  if (counts_steps && *mode == 'w' && strcmp(path, "/dev/null") != 0) {
    steps.open = steps.next + 1;
    if (step_fails())
      return NULL;
  }
  return real_fopen(path, mode);
}

int
our_fclose(FILE *file)
{
  if (counts_steps && steps.open && steps.open <= MAX_STEPS && steps.failing == SIZE_MAX)
    steps.sizes[steps.open - 1] = ftell(file);
  if (counts_steps)
    steps.open = 0;
  return real_fclose(file);
}

int
our_mkdir(const char *path, mode_t mode)
{
  return step_fails() ? -1 : real_mkdir(path, mode);
}

int
our_rename(const char *from, const char *to)
{
  return step_fails() ? -1 : real_rename(from, to);
}

int
our_link(const char *from, const char *to)
{
  return step_fails() ? -1 : real_link(from, to);
}

struct contents {
  uint64_t prints[COUNT_OF(folders)];
};

static struct contents
look(void)
{
  struct contents contents;
  for (size_t i = 0; i < COUNT_OF(folders); i++)
    contents.prints[i] = folder_print(folders[i], false);
  return contents;
}

static bool
has_whole_table(void)
{
  return access("out/study.csv", F_OK) == 0 && access("out/report.html", F_OK) == 0;
}

/* Each folder is as it was or as it should be. A study's table may instead tell of a failed run. */
static const char *
judge(const struct job *job, const struct contents *wanted, bool may_succeed)
{
  const struct contents before = look();
  const long held = resources_held();
  steps.next = 0;
  counts_steps = true;
  const struct answer answer = job_run(job);
  counts_steps = false;
  limit_files(RLIM_INFINITY);
  if (resources_held() > held)
    return "a leak";
  const struct contents after = look();
  if (answer.finished)
    return may_succeed && memcmp(&after, wanted, sizeof after) == 0 ? NULL : "no error";
  if (answer.error.status != MOLRAD_ESYSTEM || !strstr(answer.error.message, " out"))
    return "the wrong error";
  const bool tells = strstr(answer.error.message, "runs failed") && has_whole_table();
  for (size_t i = tells; i < COUNT_OF(folders); i++)
    if (after.prints[i] != before.prints[i] && (i == 0 || after.prints[i] != wanted->prints[i]))
      return "the files are neither the earlier nor the new ones";
  return NULL;
}

static void
restore(const struct job *earlier)
{
  folder_remove("out");
  if (earlier)
    (void)job_expect(earlier);
}

static size_t
try_full(const struct job *earlier, const struct job *job)
{
  restore(earlier);
  memset(&steps, 0, sizeof steps);
  steps.failing = SIZE_MAX;
  counts_steps = true;
  const bool finished = job_run(job).finished;
  counts_steps = false;
  const struct contents wanted = look();
  const size_t count = steps.next;
  if (!finished || count > MAX_STEPS)
    abort();
  restore(earlier);
  const uint64_t start = folder_print("out", true);
  size_t trials = 0;
  size_t faults = 0;
  for (steps.failing = 0; steps.failing < count; steps.failing++) {
    const long size = steps.sizes[steps.failing];
    const long rooms[] = {AT_ONCE, 0, size / 2, size - 1};
    for (size_t i = 0; i < (size ? COUNT_OF(rooms) : 1); i++, trials++) {
      if (!earlier || folder_print("out", true) != start)
        restore(earlier);
      steps.room = rooms[i];
      const char *fault = judge(job, &wanted, !size);
      if (fault)
        printf("%s, step %zu, %ld bytes: %s\n", job->name, steps.failing, steps.room, fault);
      faults += fault != NULL;
    }
  }
  printf("%s: failed %zu writes\n", job->name, trials);
  return faults;
}

static size_t
try_forbidden(const struct job *earlier, const struct job *job)
{
  restore(earlier);
  (void)mkdir("out", 0777);
  for (size_t i = 0; i < COUNT_OF(folders); i++)
    (void)chmod(folders[i], 0555);
  const char *fault = judge(job, &(struct contents){0}, false);
  for (size_t i = 0; i < COUNT_OF(folders); i++)
    (void)chmod(folders[i], 0755);
  printf("%s: %s\n", job->name, fault ? fault : "refused");
  return fault != NULL;
}

/* Without its capabilities, root is bound by a folder's mode like any owner. */
static void
give_up_privileges(void)
{
  struct __user_cap_header_struct header = {_LINUX_CAPABILITY_VERSION_3, 0};
  struct __user_cap_data_struct none[_LINUX_CAPABILITY_U32S_3] = {{0}};
  if (syscall(SYS_capset, &header, none))
    abort();
}

size_t
try_disk(const char *how, struct job *jobs, size_t count)
{
  const bool full = strcmp(how, "full") == 0;
  (void)signal(SIGXFSZ, SIG_IGN);
  if (!full)
    give_up_privileges();
  size_t faults = 0;
  for (size_t i = 1; i < count; i++) {
    (void)job_expect(&jobs[i]); /* the libraries set themselves up */
    faults += (full ? try_full : try_forbidden)(&jobs[0], &jobs[i]);
    faults += (full ? try_full : try_forbidden)(NULL, &jobs[i]);
  }
  return faults;
}
