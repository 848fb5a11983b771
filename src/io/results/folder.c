#include "io/results/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "io/results/stale_files.h"

enum { MAX_ATTEMPTS = 1000, LOCK_PAUSE_NS = 10000000 };

struct draft {
  const char *path;
  const char *temporary; /* NULL unless that file was made */
  const char *backup;    /* a name for the earlier file, until all are replaced */
  bool has_backup, placed;
};

/* Of the file that this thread is writing. A stream's own error flag cannot be set. */
static _Thread_local bool lacks_memory;

void *
writer_calloc(size_t count, size_t size)
{
  void *items = calloc(count, size);
  lacks_memory |= !items;
  return items;
}

void
write_string(FILE *file, const void *text)
{
  (void)fputs(text, file);
}

static bool
check_name(const char *folder, molrad_error *error)
{
  return *folder || fail(error, MOLRAD_EINPUT, "the name of the output folder is empty");
}

static bool
check_replaceable(const char *folder, const char *name, enum ownership ownership, bool is_input,
                  molrad_error *error)
{
  if (ownership == FILE_IS_FOLDER)
    return fail(error, MOLRAD_ESYSTEM, "cannot write %s/%s: it is a folder", folder, name);
  const char *objection = is_input                    ? "is an input of the case"
                          : ownership == FILE_EDITED  ? "was changed after molrad wrote it"
                          : ownership == FILE_FOREIGN ? "is not known as a file that molrad wrote"
                                                      : NULL;
  return !objection || fail(error, MOLRAD_EINPUT,
                            "%s/%s %s, and the results would replace it; write them to another "
                            "folder, or move that file",
                            folder, name, objection);
}

static bool
check_files(const char *folder, const bool writes[RESULT_FILES], const struct inputs *inputs,
            struct inventory *inventory, molrad_error *error)
{
  struct stat status;
  if (stat(folder, &status) == 0 ? !S_ISDIR(status.st_mode) : errno == ENOTDIR)
    return file_failure("create the folder", folder, ENOTDIR, error);
  if (!check_name(folder, error) || !inventory_take(folder, inputs, inventory, error))
    return false;
  for (size_t i = 0; i < RESULT_FILES; i++)
    if (writes[i] && !check_replaceable(folder, result_file_names[i], inventory->files[i],
                                        inventory->is_input[i], error))
      return false;
  return check_replaceable(folder, MANIFEST_NAME, inventory->manifest, false, error);
}

static bool
make_folders(struct arena *arena, const char *folder, molrad_error *error)
{
  char *path = arena_format(arena, error, "%s/", folder);
  if (!path)
    return false;
  for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = '\0';
    struct stat status;
    const int code = mkdir(path, 0777) == 0 || errno == EEXIST ? ENOTDIR : errno;
    if (stat(path, &status) != 0 || !S_ISDIR(status.st_mode))
      return file_failure("create the folder", path, code, error);
    *slash = '/';
  }
  return true;
}

bool
folder_create(const char *folder, molrad_error *error)
{
  struct arena arena = {0};
  const bool done = check_name(folder, error) && make_folders(&arena, folder, error);
  arena_release(&arena);
  return done;
}

/* Unlike mkstemp, this leaves the permissions to the user's umask. */
static FILE *
open_temporary(struct arena *arena, struct draft *draft, molrad_error *error)
{
  for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const char *name =
        arena_format(arena, error, "%s.%ld-%d.part", draft->path, (long)getpid(), attempt);
    if (!name || !(draft->backup = arena_format(arena, error, "%s.old", name)))
      return NULL;
    FILE *file = fopen(name, "wbx");
    if (file) {
      draft->temporary = name;
      return file;
    }
    if (errno != EEXIST)
      break;
  }
  (void)file_failure("write", draft->path, errno, error);
  return NULL;
}

static bool
write_draft(struct arena *arena, const char *folder, const char *name,
            const struct output_file *output, struct draft *draft, molrad_error *error)
{
  if (!(draft->path = arena_format(arena, error, "%s/%s", folder, name)))
    return false;
  if (!output->write)
    return (draft->backup = arena_format(arena, error, "%s.%ld-0.part.old", draft->path,
                                         (long)getpid())) != NULL;
  FILE *file = open_temporary(arena, draft, error);
  if (!file)
    return false;
  lacks_memory = false;
  output->write(file, output->content);
  const bool written = !ferror(file) && !lacks_memory;
  const int code = lacks_memory ? ENOMEM : errno;
  if (fclose(file) != 0)
    return file_failure("write", draft->path, errno, error);
  return written || file_failure("write", draft->path, code, error);
}

/* A second link keeps the earlier file without a moment in which its name is missing. */
static bool
place(struct draft *draft, molrad_error *error)
{
  struct stat status;
  if (lstat(draft->path, &status) == 0 && !S_ISDIR(status.st_mode)) {
    draft->has_backup = (draft->temporary && link(draft->path, draft->backup) == 0) ||
                        rename(draft->path, draft->backup) == 0;
    if (!draft->has_backup && errno != ENOENT)
      return file_failure("replace", draft->path, errno, error);
  }
  draft->placed = draft->temporary && rename(draft->temporary, draft->path) == 0;
  return draft->placed || !draft->temporary || file_failure("write", draft->path, errno, error);
}

static void
take_back(struct draft *draft)
{
  if (draft->temporary && !draft->placed)
    (void)unlink(draft->temporary);
  if (draft->has_backup) /* renaming one link to another leaves both */
    draft->has_backup = rename(draft->backup, draft->path) == 0;
  else if (draft->placed)
    (void)unlink(draft->path);
}

/* Two writers at once would leave the files of one with the manifest of the other. Closing the
 * descriptor unlocks. Where there are no locks, or one is held for long, the write goes on. */
static int
lock_folder(const char *folder)
{
  const int lock = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  for (int attempt = 0; lock >= 0 && attempt < MAX_ATTEMPTS &&
                        flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
       attempt++)
    (void)nanosleep(&(struct timespec){.tv_nsec = LOCK_PAUSE_NS}, NULL);
  return lock;
}

bool
folder_check(const char *folder, const bool writes[RESULT_FILES], const struct inputs *inputs,
             struct inventory *inventory, molrad_error *error)
{
  const int lock = lock_folder(folder);
  const bool done = check_files(folder, writes, inputs, inventory, error);
  if (lock >= 0)
    (void)close(lock);
  return done;
}

/* A study's run in a folder that is no study's is a copy that the user keeps there. */
static bool
list_stale(struct arena *arena, const char *folder, const struct output *output,
           const struct inventory *earlier, struct file_listing *stale, molrad_error *error)
{
  const bool was_study = earlier->ours.lists[STUDY_CSV] || earlier->files[STUDY_CSV] == FILE_EDITED;
  return list_dead_drafts(arena, folder, stale, error) &&
         (!(was_study || output->study) ||
          list_stale_runs(arena, folder, output->study,
                          was_study && earlier->manifest == FILE_ABSENT, output->inputs, stale,
                          error));
}

/* The manifest is drafted before any file is placed, and is placed last. So after a kill, each file
 * is in the earlier manifest or in that draft. */
static bool
place_all(struct arena *arena, const char *folder, const struct output *output,
          struct draft drafts[RESULT_FILES + 1], struct file_listing *stale, molrad_error *error)
{
  struct inventory earlier;
  struct manifest manifest = {0};
  (void)snprintf(manifest.run, sizeof manifest.run, "%s", output->run ? output->run : "");
  for (size_t i = 0; i < RESULT_FILES; i++)
    if ((manifest.lists[i] = drafts[i].temporary != NULL) &&
        !file_checksum(drafts[i].temporary, &manifest.checksums[i], error))
      return false;
  if (!check_files(folder, manifest.lists, output->inputs, &earlier, error) ||
      !list_stale(arena, folder, output, &earlier, stale, error))
    return false;
  for (size_t i = 0; i < RESULT_FILES; i++)
    if (earlier.ours.lists[i] && earlier.is_input[i]) {
      manifest.lists[i] = true;
      manifest.checksums[i] = earlier.ours.checksums[i];
    }
  if (!write_draft(arena, folder, MANIFEST_NAME, &(struct output_file){manifest_write, &manifest},
                   &drafts[RESULT_FILES], error))
    return false;
  for (size_t i = 0; i <= RESULT_FILES; i++)
    if ((drafts[i].temporary || may_delete(&earlier, i)) && !place(&drafts[i], error))
      return false;
  return true;
}

bool
folder_write(const char *folder, const struct output *output, struct progress *progress,
             molrad_error *error)
{
  struct arena arena = {0};
  struct draft drafts[RESULT_FILES + 1] = {0}; /* the last is the manifest */
  struct file_listing stale = {0};
  bool done = folder_create(folder, error);
  for (size_t i = 0; done && i < RESULT_FILES; i++)
    done =
        write_draft(&arena, folder, result_file_names[i], &output->files[i], &drafts[i], error) &&
        progress_check(progress, error);
  const int lock = done ? lock_folder(folder) : -1;
  done = done && place_all(&arena, folder, output, drafts, &stale, error);
  for (size_t i = 0; i <= RESULT_FILES; i++) {
    if (!done)
      take_back(&drafts[i]);
    if (drafts[i].has_backup)
      (void)unlink(drafts[i].backup);
  }
  done = done && remove_stale(&stale, error);
  if (lock >= 0)
    (void)close(lock);
  arena_release(&arena);
  return done;
}
