#include "io/meshes/mesh_file.h"

#include <stdio.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/number_scan.h"
#include "base/text_file.h"
#include "io/meshes/mesh_reading.h"

enum { HEAD_BYTES = 2048 };

#define BY_GMSH "convert it with `gmsh FILE -save -format msh41 -o NEW.msh`"
#define BY_MESHIO "convert it with `meshio convert FILE NEW.vtu`"
#define BY_PARAVIEW "open it in ParaView, apply Merge Blocks, and save it as .vtu"
#define BY_MESHING "mesh its volume with Gmsh, as in `gmsh -3 FILE -o NEW.msh`"

/* The first match is taken. Formats with a remedy are recognised but not read. */
static const struct mesh_format {
  const char *start, *mark, *extension; /* all that are given must fit */
  bool (*read)(struct mesh_reading *);
  const char *name, *remedy;
} formats[] = {
    {"$", "$MeshFormat", NULL, gmsh_read, NULL, NULL},
    {NULL, "$MeshFormat", ".msh", gmsh_read, NULL, NULL},
    {"$Comments", NULL, ".msh", gmsh_read, NULL, NULL},
    {"$NOD", NULL, NULL, NULL, "version 1 of Gmsh's format", BY_GMSH},
    {"<", "PUnstructuredGrid", NULL, NULL, "a list of the pieces of a VTU mesh", BY_PARAVIEW},
    {"<", "UnstructuredGrid", NULL, vtu_read, NULL, NULL},
    {"<", "<VTKFile", NULL, NULL, "a VTK file, but not of an unstructured grid", BY_PARAVIEW},
    {"<", NULL, ".vtu", vtu_read, NULL, NULL},
    {"# vtk DataFile", NULL, NULL, NULL, "a legacy VTK file", BY_MESHIO},
    {"(", NULL, ".msh", NULL, "a Fluent mesh", BY_PARAVIEW},
    {"(", NULL, ".cas", NULL, "a Fluent case", BY_PARAVIEW},
    {NULL, NULL, ".cgns", NULL, "a CGNS file", BY_GMSH},
    {NULL, NULL, ".med", NULL, "a MED file", BY_GMSH},
    {NULL, NULL, ".unv", NULL, "an I-DEAS universal file", BY_GMSH},
    {NULL, NULL, ".bdf", NULL, "a Nastran file", BY_GMSH},
    {NULL, NULL, ".nas", NULL, "a Nastran file", BY_GMSH},
    {NULL, NULL, ".mesh", NULL, "a Medit file", BY_GMSH},
    {NULL, NULL, ".inp", NULL, "an Abaqus file", BY_MESHIO},
    {NULL, NULL, ".su2", NULL, "an SU2 file", BY_MESHIO},
    {NULL, NULL, ".xdmf", NULL, "an XDMF file", BY_MESHIO},
    {NULL, NULL, ".exo", NULL, "an Exodus file", BY_PARAVIEW},
    {NULL, NULL, ".case", NULL, "an EnSight case", BY_PARAVIEW},
    {NULL, NULL, ".foam", NULL, "an OpenFOAM case", "convert it with `foamToVTK`"},
    {"\x89HDF", NULL, NULL, NULL, "an HDF5 file", BY_PARAVIEW},
    {NULL, NULL, ".geo", NULL, "a Gmsh script, not yet a mesh", BY_MESHING},
    {"ISO-10303-21", NULL, NULL, NULL, "a STEP geometry, not yet a mesh", BY_MESHING},
    {NULL, NULL, ".stl", NULL, "an STL surface", "fill it with cells in a mesher such as Gmsh"},
    {"\x1F\x8B", NULL, NULL, NULL, "compressed with gzip", "unpack it with `gunzip`"},
};

static size_t
byte_order_mark_bytes(const char *bytes)
{
  if (strncmp(bytes, "\xFF\xFE", 2) == 0 || strncmp(bytes, "\xFE\xFF", 2) == 0)
    return 2;
  return strncmp(bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
}

/* A tag that is cut short does not show what the file is. */
static bool
has_mark(const char *head, const char *mark)
{
  const char *found = strstr(head, mark);
  return found && (*mark != '<' || strchr(found, '>'));
}

/* Without its zero bytes, the head reads the same in UTF-16. */
static const struct mesh_format *
find_format(const char *path, const char *bytes, size_t size)
{
  char head[HEAD_BYTES] = {0};
  for (size_t i = byte_order_mark_bytes(bytes), length = 0; i < size_min(size, HEAD_BYTES - 1); i++)
    if (bytes[i] && (length || !is_white(bytes[i])))
      head[length++] = bytes[i];
  const char *extension = strrchr(path, '.');
  for (size_t i = 0; i < COUNT_OF(formats); i++) {
    const struct mesh_format *format = &formats[i];
    if ((!format->start || strncmp(head, format->start, strlen(format->start)) == 0) &&
        (!format->mark || has_mark(head, format->mark)) &&
        (!format->extension || (extension && strcasecmp(extension, format->extension) == 0)))
      return format;
  }
  return NULL;
}

bool
is_mesh_file(const char *path)
{
  struct stat status;
  /* A pipe can be read only once. */
  FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
  if (!file)
    return false;
  char head[HEAD_BYTES] = {0};
  const size_t size = fread(head, 1, sizeof head - 1, file);
  (void)fclose(file);
  return size && find_format(path, head, size);
}

struct mesh_bounds
mesh_file_bounds(const struct mesh_file *file, const uint32_t *points, size_t count)
{
  struct mesh_bounds bounds = {0};
  for (size_t i = 0; i < count; i++)
    for (size_t axis = 0; axis < MAX_AXES; axis++) {
      const double position = file->points[points ? points[i] : i][axis];
      bounds.low[axis] = i ? real_min(bounds.low[axis], position) : position;
      bounds.high[axis] = i ? real_max(bounds.high[axis], position) : position;
    }
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    bounds.size = real_max(bounds.size, bounds.high[axis] - bounds.low[axis]);
  return bounds;
}

/* Drops groups without elements, and joins those of one name and dimension. */
static bool
tidy_groups(const struct mesh_reading *reading)
{
  struct mesh_file *file = reading->file;
  uint32_t *places =
      arena_alloc(reading->scratch, file->group_count + 1, sizeof *places, reading->error);
  if (!places)
    return false;
  for (size_t i = 0; i < file->element_count; i++)
    if (file->elements[i].group != NO_GROUP)
      places[file->elements[i].group] = 1;
  size_t kept = 0;
  for (size_t i = 0; i < file->group_count; i++) {
    if (!places[i])
      continue;
    const struct element_group group = file->groups[i];
    uint32_t place = 0;
    while (place < kept && (file->groups[place].dimensions != group.dimensions ||
                            strcmp(file->groups[place].name, group.name) != 0))
      place++;
    places[i] = place;
    if (place == kept)
      file->groups[kept++] = group;
  }
  file->group_count = kept;
  for (size_t i = 0; i < file->element_count; i++)
    if (file->elements[i].group != NO_GROUP)
      file->elements[i].group = places[file->elements[i].group];
  return true;
}

/* Binary meshes always hold a zero byte, but not among their first two as UTF-16 does. */
static bool
take_content(struct mesh_reading *reading, char *bytes, size_t size)
{
  const size_t length = strlen(bytes);
  const size_t mark = byte_order_mark_bytes(bytes);
  const bool binary = length < size && length >= 2 && mark != 2;
  reading->start =
      binary ? bytes + mark
             : text_decode(reading->scratch, reading->file->path, bytes, size, reading->error);
  if (reading->start)
    reading->end = binary ? bytes + size : reading->start + strlen(reading->start);
  return reading->start != NULL;
}

static bool
read_mesh(struct mesh_reading *reading)
{
  struct mesh_file *file = reading->file;
  size_t size = 0;
  char *bytes = file_read(reading->scratch, file->path, (size_t)MAX_MESH_GIBIBYTES << 30U, &size,
                          reading->error);
  if (!bytes)
    return false;
  const struct mesh_format *format = find_format(file->path, bytes, size);
  if (!format)
    return mesh_fail(reading, "%s",
                     size ? "this is neither a Gmsh mesh (.msh) nor a VTU file, or it is truncated"
                          : "the file is empty");
  if (!format->read)
    return mesh_fail(reading, "this is %s, and only Gmsh 2.2, 4.1 and VTU are read; %s",
                     format->name, format->remedy);
  if (!take_content(reading, bytes, size) || !format->read(reading))
    return false;
  if (!file->element_count)
    return mesh_fail(reading, "the mesh has no cells");
  for (size_t i = 0; i < file->element_count; i++)
    file->dimensions = size_max(file->dimensions, elements[file->elements[i].type].dimensions);
  return tidy_groups(reading) &&
         (!reading->higher_order_count ||
          add_warning(reading->warnings, reading->error,
                      "%s: elements of second or higher order (%zu) are read by their corners",
                      file->path, reading->higher_order_count));
}

bool
mesh_file_read(struct arena *arena, const char *path, struct mesh_file *file,
               struct warnings *warnings, molrad_error *error)
{
  struct arena scratch = {0};
  *file = (struct mesh_file){.path = path};
  const bool read = read_mesh(&(struct mesh_reading){
      .arena = arena, .scratch = &scratch, .file = file, .warnings = warnings, .error = error});
  arena_release(&scratch);
  return read;
}
