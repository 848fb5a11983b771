#include "output/folder.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text_file.h"

enum { MOST_ATTEMPTS = 1000 };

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
cannot(const char *action, const char *path, int code, molrad_error *error)
{
  error_set(error, MOLRAD_ESYSTEM, "cannot %s %s", action, path);
  error_append_reason(error, code);
  return false;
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
      return cannot("create the folder", path, code, error);
    *slash = '/';
  }
  return true;
}

/* Unlike mkstemp, this leaves the permissions to the user's umask. */
static FILE *
open_temporary(struct arena *arena, struct draft *draft, molrad_error *error)
{
  for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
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
  (void)cannot("write", draft->path, errno, error);
  return NULL;
}

static bool
write_draft(struct arena *arena, const char *folder, const struct output_file *output,
            struct draft *draft, molrad_error *error)
{
  struct stat status;
  if (!(draft->path = arena_format(arena, error, "%s/%s", folder, output->name)))
    return false;
  if (!output->write)
    return (draft->backup =
                arena_format(arena, error, "%s.%ld.old", draft->path, (long)getpid())) != NULL;
  if (stat(draft->path, &status) == 0 && S_ISDIR(status.st_mode))
    return cannot("write", draft->path, EISDIR, error);
  FILE *file = open_temporary(arena, draft, error);
  if (!file)
    return false;
  lacks_memory = false;
  output->write(file, output->content);
  const bool written = !ferror(file) && !lacks_memory;
  const int code = lacks_memory ? ENOMEM : errno;
  if (fclose(file) != 0)
    return cannot("write", draft->path, errno, error);
  return written || cannot("write", draft->path, code, error);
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
      return cannot("replace", draft->path, errno, error);
  }
  draft->placed = draft->temporary && rename(draft->temporary, draft->path) == 0;
  return draft->placed || !draft->temporary || cannot("write", draft->path, errno, error);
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

bool
folder_write(const char *folder, const struct output_file *files, size_t count,
             struct progress *progress, molrad_error *error)
{
  if (!*folder)
    return fail(error, MOLRAD_EINPUT, "the name of the output folder is empty");
  struct arena arena = {0};
  struct draft *drafts = arena_alloc(&arena, count, sizeof *drafts, error);
  bool done = drafts && make_folders(&arena, folder, error);
  for (size_t i = 0; done && i < count; i++)
    done = write_draft(&arena, folder, &files[i], &drafts[i], error) &&
           progress_check(progress, error);
  for (size_t i = 0; done && i < count; i++)
    done = place(&drafts[i], error);
  for (size_t i = 0; drafts && i < count; i++) {
    if (!done)
      take_back(&drafts[i]);
    if (drafts[i].has_backup)
      (void)unlink(drafts[i].backup);
  }
  arena_release(&arena);
  return done;
}
