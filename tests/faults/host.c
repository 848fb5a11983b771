/* Usage: fault-host memory|disk|locale|threads HOW VERB:CASE..., in a folder that it may fill. */
#include "host.h"

#include <dirent.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/fingerprint.h"

enum { MAX_JOBS = 100, LONGEST_PATH = 1024 };

bool clock_runs;

double stopped_clock(void) __asm__("__wrap_wall_clock");

double
stopped_clock(void)
{
  static atomic_int seconds;
  return clock_runs ? atomic_fetch_add(&seconds, 1) : 0.0;
}

static uint64_t
file_print(const char *name, const char *path)
{
  uint64_t print = fingerprint_add(0, name, strlen(name));
  FILE *file = fopen(path, "rb");
  if (!file)
    abort();
  char bytes[4096];
  for (size_t size = 0; (size = fread(bytes, 1, sizeof bytes, file));)
    print = fingerprint_add(print, bytes, size);
  (void)fclose(file);
  return print;
}

static const struct dirent *
next_entry(DIR *directory, const char *folder, char path[LONGEST_PATH])
{
  for (const struct dirent *entry = NULL; directory && (entry = readdir(directory));)
    if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0) {
      (void)snprintf(path, LONGEST_PATH, "%s/%s", folder, entry->d_name);
      return entry;
    }
  if (directory)
    (void)closedir(directory);
  return NULL;
}

uint64_t
folder_print(const char *folder, bool deep)
{
  uint64_t print = 0;
  char path[LONGEST_PATH];
  DIR *directory = opendir(folder);
  for (const struct dirent *entry = NULL; (entry = next_entry(directory, folder, path));) {
    DIR *inner = opendir(path);
    if (inner)
      (void)closedir(inner);
    print += !inner ? file_print(entry->d_name, path) : deep ? folder_print(path, true) : 0;
  }
  return print;
}

void
folder_remove(const char *folder)
{
  char path[LONGEST_PATH];
  for (DIR *directory = opendir(folder); next_entry(directory, folder, path);)
    folder_remove(path);
  (void)remove(folder);
}

int
main(int count, char **arguments)
{
  static const struct {
    const char *name;
    size_t (*run)(const char *how, struct job *jobs, size_t count);
  } trials[] = {
      {"memory", try_memory}, {"disk", try_disk}, {"locale", try_locale}, {"threads", try_threads}};
  static struct job jobs[MAX_JOBS];
  size_t job_count = 0;
  (void)setvbuf(stdout, NULL, _IONBF, 0);
  for (int i = 3; i < count; i++)
    if (job_count == MAX_JOBS || !job_parse(arguments[i], &jobs[job_count++]))
      return 2;
  for (size_t i = 0; job_count && i < COUNT_OF(trials); i++)
    if (strcmp(arguments[1], trials[i].name) == 0)
      return trials[i].run(arguments[2], jobs, job_count) > 0;
  return 2;
}
