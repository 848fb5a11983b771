#include "io/results/stale_files.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define DIGITS "0123456789"

/* A draft is called NAME.PROCESS-ATTEMPT.part, and the file that it replaces has .old after that.
 */
static bool
is_dead_draft(const char *entry, const char *name)
{
  if (strncmp(entry, name, strlen(name)) != 0 || entry[strlen(name)] != '.')
    return false;
  char *end = NULL;
  const long process = strtol(entry + strlen(name) + 1, &end, 10);
  if (process <= 0 || process > INT_MAX || *end != '-' || !strspn(end + 1, DIGITS))
    return false;
  end += 1 + strspn(end + 1, DIGITS);
  return (strcmp(end, ".part") == 0 || strcmp(end, ".part.old") == 0) &&
         kill((pid_t)process, 0) != 0 && errno == ESRCH;
}

bool
list_dead_drafts(struct arena *arena, const char *folder, struct file_listing *stale,
                 molrad_error *error)
{
  struct file_listing drafts;
  bool done = folder_list(arena, folder, "*.part*", &drafts, error);
  for (size_t i = 0; done && i < drafts.count; i++) {
    const char *entry = drafts.paths[i] + strlen(folder) + 1;
    for (size_t file = 0; done && file <= RESULT_FILES; file++)
      done = !is_dead_draft(entry, file < RESULT_FILES ? result_file_names[file] : MANIFEST_NAME) ||
             listing_add(arena, stale, folder, entry, error);
  }
  return done;
}

/* The manifest stays while it has something to say of a file. */
static bool
list_run(struct arena *arena, const char *path, const struct inventory *inventory,
         struct file_listing *stale, molrad_error *error)
{
  bool needs_manifest = false;
  for (size_t i = 0; i < RESULT_FILES; i++) {
    if (!may_delete(inventory, i))
      needs_manifest |= inventory->files[i] != FILE_ABSENT;
    else if (!listing_add(arena, stale, path, result_file_names[i], error))
      return false;
  }
  return list_dead_drafts(arena, path, stale, error) &&
         (needs_manifest || inventory->manifest != FILE_OURS ||
          listing_add(arena, stale, path, MANIFEST_NAME, error));
}

/* A link is the user's, and so is what it leads to. */
static bool
may_be_stale(const char *path, const char *name, const struct study_results *study)
{
  const char *number = name + strlen("run-");
  const size_t index = strtoul(number, NULL, 10) - 1;
  struct stat status;
  return !number[strspn(number, DIGITS)] && lstat(path, &status) == 0 && S_ISDIR(status.st_mode) &&
         !(study && index < study->run_count && study->runs[index].results &&
           strcmp(study->runs[index].folder, name) == 0);
}

/* Adds the folder if molrad made it under that name. */
static bool
list_own_folder(struct arena *arena, const char *parent, const char *name,
                const struct inputs *inputs, struct file_listing *stale, molrad_error *error)
{
  const char *path = arena_format(arena, error, "%s/%s", parent, name);
  struct stat status;
  struct inventory inventory;
  if (!path || lstat(path, &status) != 0 || !S_ISDIR(status.st_mode))
    return path != NULL;
  return inventory_take(path, inputs, &inventory, error) &&
         (strcmp(inventory.ours.run, strrchr(path, '/') + 1) != 0 ||
          (list_run(arena, path, &inventory, stale, error) &&
           listing_add(arena, stale, parent, name, error)));
}

bool
list_stale_openfoam(struct arena *arena, const char *folder, const char *time,
                    const struct inputs *inputs, struct file_listing *stale, molrad_error *error)
{
  const char *path = arena_format(arena, error, "%s/" OPENFOAM_FOLDER, folder);
  struct stat status;
  struct file_listing times;
  if (!path || lstat(path, &status) != 0 || !S_ISDIR(status.st_mode))
    return path != NULL;
  bool done = folder_list(arena, path, "[-0-9]*", &times, error);
  for (size_t i = 0; done && i < times.count; i++) {
    const char *name = times.paths[i] + strlen(path) + 1;
    done = (time && strcmp(name, time) == 0) ||
           list_own_folder(arena, path, name, inputs, stale, error);
  }
  const size_t before = stale->count;
  return done &&
         (time || (list_own_folder(arena, path, "constant/polyMesh", inputs, stale, error) &&
                   (stale->count == before || listing_add(arena, stale, path, "constant", error)) &&
                   list_own_folder(arena, path, "system", inputs, stale, error) &&
                   list_own_folder(arena, folder, OPENFOAM_FOLDER, inputs, stale, error)));
}

bool
list_stale_runs(struct arena *arena, const char *folder, const struct study_results *study,
                bool unlisted_too, const struct inputs *inputs, struct file_listing *stale,
                molrad_error *error)
{
  struct file_listing runs;
  bool done = folder_list(arena, folder, "run-[0-9]*", &runs, error);
  for (size_t i = 0; done && i < runs.count; i++) {
    const char *name = runs.paths[i] + strlen(folder) + 1;
    struct inventory inventory;
    if (!may_be_stale(runs.paths[i], name, study))
      continue;
    done = inventory_take(runs.paths[i], inputs, &inventory, error);
    if (done && (strcmp(inventory.ours.run, name) == 0 ||
                 (unlisted_too && inventory.manifest == FILE_ABSENT &&
                  (inventory.ours.lists[SUMMARY_JSON] || inventory.ours.lists[REPORT_HTML]))))
      done = list_stale_openfoam(arena, runs.paths[i], NULL, inputs, stale, error) &&
             list_run(arena, runs.paths[i], &inventory, stale, error) &&
             listing_add(arena, stale, folder, name, error);
  }
  return done;
}

bool
remove_stale(const struct file_listing *stale, molrad_error *error)
{
  for (size_t i = 0; i < stale->count; i++)
    if (remove(stale->paths[i]) != 0 && errno != ENOENT && errno != ENOTEMPTY && errno != EEXIST)
      return file_failure("remove", stale->paths[i], errno, error);
  return true;
}
