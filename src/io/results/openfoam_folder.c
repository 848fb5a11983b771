#include "io/results/openfoam_folder.h"

#include <string.h>

#include "field/cell_points.h"
#include "io/openfoam/case.h"
#include "io/openfoam/case_writer.h"
#include "io/results/stale_files.h"

#define FLUX "[1 0 -3 0 0 0 0]"
#define POWER_DENSITY "[1 -1 -3 0 0 0 0]"

enum { FIELDS = RESULT_FILES - FOAM_DIV_Q };

/* In the order of writing: the file that ParaView opens comes last. NULL is the time's name. */
static const struct subfolder {
  const char *path;
  enum result_file first, end;
} subfolders[] = {{"system", FOAM_CONTROL, FOAM_POINTS},
                  {"constant/polyMesh", FOAM_POINTS, FOAM_DIV_Q},
                  {NULL, FOAM_DIV_Q, RESULT_FILES},
                  {"", FOAM_MARKER, FOAM_CONTROL}};

static const char *
subfolder_path(struct arena *arena, const char *folder, const char *name, molrad_error *error)
{
  return arena_format(arena, error, "%s/" OPENFOAM_FOLDER "%s%s", folder, *name ? "/" : "", name);
}

bool
openfoam_folder_check(const char *folder, const char *time, const struct inputs *inputs,
                      molrad_error *error)
{
  struct arena arena = {0};
  bool done = true;
  for (size_t i = 0; done && i < COUNT_OF(subfolders); i++) {
    const char *name = subfolders[i].path ? subfolders[i].path : time;
    const char *path = name ? subfolder_path(&arena, folder, name, error) : NULL;
    bool writes[RESULT_FILES] = {0};
    struct inventory inventory;
    for (size_t file = subfolders[i].first; file < subfolders[i].end; file++)
      writes[file] = true;
    done = !name || (path && folder_check(path, writes, inputs, &inventory, error));
  }
  arena_release(&arena);
  return done;
}

/* Results at the vertices are averaged by volume. */
static bool
find_cell_values(struct arena *arena, const struct results *results,
                 struct foam_result_field *fields, molrad_error *error)
{
  static const char *const columns[][MAX_AXES] = {
      {"div_q"}, {"emission"}, {"incident_radiation"}, {"q_x", "q_y", "q_z"}};
  const struct cell_points *cells = NULL;
  if (!results->in_cells.row_count &&
      !(cells = cell_points_create(arena, results->geometry, error)))
    return false;
  for (size_t i = 0; i < COUNT_OF(columns); i++)
    for (size_t k = 0; k < fields[i].components; k++) {
      const double *values = result_table_values(results_gas_table(results), columns[i][k]);
      double *means = cells ? arena_alloc(arena, results->cells, sizeof *means, error) : NULL;
      if (cells && !means)
        return false;
      if (cells)
        average_to_cells(cells, values, means);
      fields[i].in_cells[k] = cells ? means : values;
    }
  return true;
}

/* A face of the case may be several wall faces. */
static const double *
find_face_values(struct arena *arena, const struct results *results, const char *column,
                 molrad_error *error)
{
  const struct foam_result_mesh *target = results->openfoam;
  const size_t count = foam_boundary_count(&target->shared->mesh);
  const double *values = result_table_values(&results->wall_faces, column);
  const double *areas = result_table_values(&results->wall_faces, wall_columns[COLUMN_AREA]);
  double *means = arena_alloc(arena, 2 * count, sizeof *means, error);
  for (size_t row = 0; means && row < results->wall_faces.row_count; row++) {
    const size_t face = target->face_numbers[results->boundary_faces[row]];
    if (face < count && areas[row] > 0.0) {
      means[count + face] += areas[row];
      means[face] += areas[row] / means[count + face] * (values[row] - means[face]);
    }
  }
  return means;
}

/* A folder's manifest has its name, so that the user's renamed copy is never taken as stale. */
static const char *
own_name(const char *path)
{
  return strrchr(path, '/') + 1;
}

static bool
write_case(struct arena *arena, const char *folder, const struct results *results,
           const struct inputs *inputs, struct progress *progress, molrad_error *error)
{
  const struct foam_shared_mesh *shared = results->openfoam->shared;
  const struct foam_mesh *mesh = &shared->mesh;
  struct foam_result_field fields[FIELDS] = {
      {.dimensions = POWER_DENSITY, .components = 1},
      {.dimensions = POWER_DENSITY, .components = 1},
      {.dimensions = FLUX, .components = 1},
      {.dimensions = FLUX, .components = MAX_AXES},
      {.dimensions = FLUX, 1, .on_faces = find_face_values(arena, results, "net_flux", error)},
      {.dimensions = FLUX,
       1,
       .on_faces = find_face_values(arena, results, "incident_flux", error)}};
  struct output_file files[RESULT_FILES] = {[FOAM_MARKER] = {write_string, ""},
                                            [FOAM_POINTS] = {foam_write_points, mesh},
                                            [FOAM_FACES] = {foam_write_faces, mesh},
                                            [FOAM_OWNER] = {foam_write_owner, mesh},
                                            [FOAM_NEIGHBOUR] = {foam_write_neighbour, mesh},
                                            [FOAM_BOUNDARY] = {foam_write_boundary, mesh}};
  for (size_t file = FOAM_CONTROL; file < FOAM_POINTS; file++)
    files[file] = (struct output_file){foam_write_system_file, result_file_names[file]};
  for (size_t i = 0; i < FIELDS; i++) {
    fields[i].mesh = mesh;
    fields[i].name = result_file_names[FOAM_DIV_Q + i];
    files[FOAM_DIV_Q + i] = (struct output_file){foam_write_field, &fields[i]};
  }
  bool done = fields[FOAM_QR - FOAM_DIV_Q].on_faces && fields[FOAM_QIN - FOAM_DIV_Q].on_faces &&
              find_cell_values(arena, results, fields, error);
  for (size_t i = 0; done && i < COUNT_OF(subfolders); i++) {
    const struct subfolder *own = &subfolders[i];
    const char *path = subfolder_path(arena, folder, own->path ? own->path : shared->time, error);
    struct output output = {.inputs = inputs, .run = path ? own_name(path) : NULL};
    memcpy(output.files + own->first, files + own->first, (own->end - own->first) * sizeof *files);
    done = path && folder_write(path, &output, progress, error);
  }
  return done;
}

bool
folder_write_with_openfoam(const char *folder, const struct output *output,
                           const struct results *results, struct progress *progress,
                           molrad_error *error)
{
  const char *time = results->openfoam ? results->openfoam->shared->time : NULL;
  struct arena arena = {0};
  struct file_listing stale = {0};
  const bool done =
      (!time || openfoam_folder_check(folder, time, output->inputs, error)) &&
      list_stale_openfoam(&arena, folder, time, output->inputs, &stale, error) &&
      folder_write(folder, output, progress, error) &&
      (!time || write_case(&arena, folder, results, output->inputs, progress, error)) &&
      remove_stale(&stale, error);
  arena_release(&arena);
  return done;
}
