/* Which files in a results folder molrad wrote, and so may replace or delete. A manifest in the
 * folder has the checksum of each, which holds wherever the folder is moved or copied. */
#ifndef MOLRAD_IO_RESULTS_OWNERSHIP_H
#define MOLRAD_IO_RESULTS_OWNERSHIP_H

#include <stdint.h>
#include <stdio.h>
#include <sys/stat.h>

#include "base/arena.h"

#define MANIFEST_NAME ".molrad-files"
#define OPENFOAM_FOLDER "openfoam"

enum result_file {
  FIELD_CSV,
  CELLS_CSV,
  WALLS_CSV,
  SPECTRUM_CSV,
  CAMERAS_CSV,
  HISTORY_CSV,
  FIELD_VTU,
  WALLS_VTU,
  STUDY_CSV,
  REPORT_HTML,
  SUMMARY_JSON,

  /* In the folders within OPENFOAM_FOLDER. */
  FOAM_MARKER,
  FOAM_CONTROL,
  FOAM_SCHEMES,
  FOAM_SOLUTION,
  FOAM_POINTS,
  FOAM_FACES,
  FOAM_OWNER,
  FOAM_NEIGHBOUR,
  FOAM_BOUNDARY,
  FOAM_DIV_Q,
  FOAM_EMISSION,
  FOAM_G,
  FOAM_Q,
  FOAM_QR,
  FOAM_QIN,
  RESULT_FILES
};

extern const char *const result_file_names[RESULT_FILES];

/* The files that a job reads. They are known by their inodes, as a file has many paths. */
struct inputs {
  struct stat *files;
  size_t count;
};

/* A path that leads to no file is left out. */
bool inputs_add(struct arena *arena, struct inputs *inputs, const char *path, molrad_error *error);

enum ownership { FILE_ABSENT, FILE_OURS, FILE_EDITED, FILE_FOREIGN, FILE_IS_FOLDER };

enum { MAX_RUN_NAME = 31 };

struct manifest {
  char run[MAX_RUN_NAME + 1]; /* the folder's name, if a study made it for a run; else empty */
  bool lists[RESULT_FILES];
  uint64_t checksums[RESULT_FILES];
};

/* What stands under each result's name. */
struct inventory {
  enum ownership manifest, files[RESULT_FILES];
  bool is_input[RESULT_FILES];
  struct manifest ours; /* of the files that are FILE_OURS */
};

/* A folder that does not exist is empty. */
bool inventory_take(const char *folder, const struct inputs *inputs, struct inventory *inventory,
                    molrad_error *error);

static inline bool
may_delete(const struct inventory *inventory, size_t file)
{
  return inventory->files[file] == FILE_OURS && !inventory->is_input[file];
}

bool file_checksum(const char *path, uint64_t *checksum, molrad_error *error);

/* A `write` for a struct manifest. */
void manifest_write(FILE *file, const void *manifest);

struct file_listing {
  const char **paths;
  size_t count;
};

bool listing_add(struct arena *arena, struct file_listing *listing, const char *folder,
                 const char *name, molrad_error *error);

/* The folder's entries whose names match a shell pattern. */
bool folder_list(struct arena *arena, const char *folder, const char *pattern,
                 struct file_listing *listing, molrad_error *error);

/* Fails with "cannot ACTION PATH", and the reason for an errno. */
bool file_failure(const char *action, const char *path, int code, molrad_error *error);

#endif
