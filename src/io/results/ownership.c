#include "io/results/ownership.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <inttypes.h>
#include <lzma.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text_file.h"
#include "io/results/without_manifest.h"

#define MANIFEST_TITLE "# The files that molrad wrote here, and may replace, with their CRC-64.\n"
#define RUN_PREFIX "run "

enum { MAX_MANIFEST_BYTES = 4096, BLOCK_BYTES = 16384, CHECKSUM_DIGITS = 16 };

const char *const result_file_names[RESULT_FILES] = {[FIELD_CSV] = "field.csv",
                                                     [CELLS_CSV] = "cells.csv",
                                                     [WALLS_CSV] = "walls.csv",
                                                     [SPECTRUM_CSV] = "spectrum.csv",
                                                     [CAMERAS_CSV] = "cameras.csv",
                                                     [HISTORY_CSV] = "history.csv",
                                                     [FIELD_VTU] = "field.vtu",
                                                     [WALLS_VTU] = "walls.vtu",
                                                     [STUDY_CSV] = "study.csv",
                                                     [REPORT_HTML] = "report.html",
                                                     [SUMMARY_JSON] = "summary.json",
                                                     [FOAM_MARKER] = "results.foam",
                                                     [FOAM_CONTROL] = "controlDict",
                                                     [FOAM_SCHEMES] = "fvSchemes",
                                                     [FOAM_SOLUTION] = "fvSolution",
                                                     [FOAM_POINTS] = "points",
                                                     [FOAM_FACES] = "faces",
                                                     [FOAM_OWNER] = "owner",
                                                     [FOAM_NEIGHBOUR] = "neighbour",
                                                     [FOAM_BOUNDARY] = "boundary",
                                                     [FOAM_DIV_Q] = "divq",
                                                     [FOAM_EMISSION] = "emission",
                                                     [FOAM_G] = "G",
                                                     [FOAM_Q] = "qRad",
                                                     [FOAM_QR] = "qr",
                                                     [FOAM_QIN] = "qin"};

bool
file_failure(const char *action, const char *path, int code, molrad_error *error)
{
  error_set(error, MOLRAD_ESYSTEM, "cannot %s %s", action, path);
  error_append_reason(error, code);
  return false;
}

/* The time tells a file from a later one that was given its inode. */
static bool
is_input(const struct inputs *inputs, const struct stat *file)
{
  for (size_t i = 0; i < inputs->count; i++) {
    const struct stat *input = &inputs->files[i];
    if (input->st_dev == file->st_dev && input->st_ino == file->st_ino &&
        input->st_mtim.tv_sec == file->st_mtim.tv_sec &&
        input->st_mtim.tv_nsec == file->st_mtim.tv_nsec)
      return true;
  }
  return false;
}

bool
inputs_add(struct arena *arena, struct inputs *inputs, const char *path, molrad_error *error)
{
  struct stat status;
  if (stat(path, &status) != 0 || is_input(inputs, &status))
    return true;
  if (!(inputs->files = arena_grow(arena, inputs->files, inputs->count, sizeof status, error)))
    return false;
  inputs->files[inputs->count++] = status;
  return true;
}

bool
listing_add(struct arena *arena, struct file_listing *listing, const char *folder, const char *name,
            molrad_error *error)
{
  const char *path = arena_format(arena, error, "%s/%s", folder, name);
  if (!path || !(listing->paths = (const char **)arena_grow(arena, (void *)listing->paths,
                                                            listing->count, sizeof path, error)))
    return false;
  listing->paths[listing->count++] = path;
  return true;
}

bool
folder_list(struct arena *arena, const char *folder, const char *pattern,
            struct file_listing *listing, molrad_error *error)
{
  *listing = (struct file_listing){0};
  DIR *directory = opendir(folder);
  if (!directory)
    return errno == ENOENT || errno == ENOTDIR || errno == EACCES ||
           file_failure("read", folder, errno, error);
  bool done = true;
  for (const struct dirent *entry = NULL; done && (entry = readdir(directory));)
    done = fnmatch(pattern, entry->d_name, 0) != 0 ||
           listing_add(arena, listing, folder, entry->d_name, error);
  (void)closedir(directory);
  return done;
}

bool
file_checksum(const char *path, uint64_t *checksum, molrad_error *error)
{
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0)
    return file_failure("read", path, errno, error);
  uint8_t block[BLOCK_BYTES];
  ssize_t size = 0;
  for (*checksum = 0; (size = read(file, block, sizeof block)) > 0;)
    *checksum = lzma_crc64(block, (size_t)size, *checksum);
  const int code = errno;
  (void)close(file);
  return size == 0 || file_failure("read", path, code, error);
}

void
manifest_write(FILE *file, const void *manifest)
{
  const struct manifest *self = manifest;
  (void)fputs(MANIFEST_TITLE, file);
  if (*self->run)
    (void)fprintf(file, RUN_PREFIX "%s\n", self->run);
  for (size_t i = 0; i < RESULT_FILES; i++)
    if (self->lists[i])
      (void)fprintf(file, "%016" PRIx64 " %s\n", self->checksums[i], result_file_names[i]);
}

/* molrad writes no links, and nothing that it cannot read. */
static enum ownership
classify(const char *path, struct stat *status)
{
  if (lstat(path, status) != 0)
    return FILE_ABSENT;
  if (S_ISDIR(status->st_mode))
    return FILE_IS_FOLDER;
  return S_ISREG(status->st_mode) && access(path, R_OK) == 0 ? FILE_OURS : FILE_FOREIGN;
}

static bool
manifest_read(const char *path, struct manifest *manifest, enum ownership *ownership,
              molrad_error *error)
{
  struct stat status;
  *manifest = (struct manifest){0};
  if ((*ownership = classify(path, &status)) != FILE_OURS)
    return true;
  char text[MAX_MANIFEST_BYTES] = "";
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  const ssize_t size = file < 0 ? -1 : read(file, text, sizeof text - 1);
  const int code = errno;
  if (file >= 0)
    (void)close(file);
  if (size < 0) { /* another writer may have just renamed its draft */
    *ownership = FILE_ABSENT;
    return code == ENOENT || file_failure("read", path, code, error);
  }
  if (strncmp(text, MANIFEST_TITLE, strlen(MANIFEST_TITLE)) != 0) {
    *ownership = size ? FILE_FOREIGN : FILE_ABSENT; /* a power cut can leave it empty */
    return true;
  }
  char *rest = NULL;
  for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
    if (strncmp(line, RUN_PREFIX, strlen(RUN_PREFIX)) == 0)
      (void)snprintf(manifest->run, sizeof manifest->run, "%s", line + strlen(RUN_PREFIX));
    char *end = NULL;
    const uint64_t checksum = strtoull(line, &end, 16);
    for (size_t i = 0; end == line + CHECKSUM_DIGITS && *end && i < RESULT_FILES; i++)
      if (strcmp(end + 1, result_file_names[i]) == 0) {
        manifest->lists[i] = true;
        manifest->checksums[i] = checksum;
      }
  }
  return true;
}

/* `plain` says which files have a checksum in the inventory. */
static void
apply_manifest(const struct manifest *manifest, const bool plain[RESULT_FILES],
               struct inventory *inventory)
{
  if (*manifest->run)
    memcpy(inventory->ours.run, manifest->run, sizeof manifest->run);
  for (size_t i = 0; i < RESULT_FILES; i++)
    if (plain[i] && manifest->lists[i] && inventory->files[i] != FILE_OURS)
      inventory->files[i] =
          manifest->checksums[i] == inventory->ours.checksums[i] ? FILE_OURS : FILE_EDITED;
}

/* A write that was killed has left its manifest as a draft, which covers the files it had placed.
 */
static bool
read_manifests(struct arena *arena, const char *folder, const bool plain[RESULT_FILES],
               struct inventory *inventory, molrad_error *error)
{
  struct manifest manifest;
  struct file_listing drafts;
  const char *path = arena_format(arena, error, "%s/" MANIFEST_NAME, folder);
  if (!path || !manifest_read(path, &manifest, &inventory->manifest, error) ||
      !folder_list(arena, folder, MANIFEST_NAME ".*.part", &drafts, error) ||
      (inventory->manifest == FILE_ABSENT &&
       !recognise_unlisted(folder, plain, inventory->files, error)))
    return false;
  apply_manifest(&manifest, plain, inventory);
  for (size_t i = 0; i < drafts.count; i++) {
    enum ownership ownership = FILE_ABSENT;
    if (!manifest_read(drafts.paths[i], &manifest, &ownership, error))
      return false;
    apply_manifest(&manifest, plain, inventory);
  }
  return true;
}

bool
inventory_take(const char *folder, const struct inputs *inputs, struct inventory *inventory,
               molrad_error *error)
{
  *inventory = (struct inventory){0};
  struct arena arena = {0};
  bool plain[RESULT_FILES] = {0};
  bool done = true;
  for (size_t i = 0; done && i < RESULT_FILES; i++) {
    struct stat status;
    const char *path = arena_format(&arena, error, "%s/%s", folder, result_file_names[i]);
    const enum ownership kind = path ? classify(path, &status) : FILE_ABSENT;
    plain[i] = kind == FILE_OURS;
    inventory->files[i] = plain[i] ? FILE_FOREIGN : kind;
    inventory->is_input[i] = plain[i] && is_input(inputs, &status);
    done = path && (!plain[i] || file_checksum(path, &inventory->ours.checksums[i], error));
  }
  done = done && read_manifests(&arena, folder, plain, inventory, error);
  for (size_t i = 0; i < RESULT_FILES; i++)
    inventory->ours.lists[i] = inventory->files[i] == FILE_OURS;
  arena_release(&arena);
  return done;
}
