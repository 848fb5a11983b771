#include "io/meshes/mesh_format.h"

#include <stdio.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/number_scan.h"
#include "base/text_file.h"

enum { HEAD_BYTES = 2048 };

#define BY_GMSH "convert it with `gmsh FILE -save -format msh41 -o NEW.msh`"
#define BY_MESHIO "convert it with `meshio convert FILE NEW.vtu`"
#define BY_PARAVIEW "open it in ParaView, apply Merge Blocks, and save it as .vtu"
#define BY_MESHING "mesh its volume with Gmsh, as in `gmsh -3 FILE -o NEW.msh`"

/* The first match is taken. Formats with a remedy are recognised but not read. */
static const struct mesh_format formats[] = {
    {"$", "$MeshFormat", NULL, .read = gmsh_read},
    {NULL, "$MeshFormat", ".msh", .read = gmsh_read},
    {"$Comments", NULL, ".msh", .read = gmsh_read},
    {"$NOD", NULL, NULL, .name = "version 1 of Gmsh's format", BY_GMSH},
    {"<", "<PUnstructuredGrid", NULL, .read_list = vtk_list_read},
    {"<", "<PPolyData", NULL, .read_list = vtk_list_read},
    {"<", "<vtkMultiBlockDataSet", NULL, .read_list = vtk_list_read},
    {"<", "<vtkPartitionedDataSet", NULL, .read_list = vtk_list_read},
    {"<", "<Collection", NULL, .read_list = vtk_list_read},
    {"{", "file-series-version", NULL, .read_list = vtk_series_read},
    {"{", NULL, ".series", .read_list = vtk_series_read},
    {"<", "UnstructuredGrid", NULL, .read = vtu_read},
    {"<", "PolyData", NULL, .read = vtu_read},
    {"<", NULL, ".vtm", .read_list = vtk_list_read},
    {"<", NULL, ".pvd", .read_list = vtk_list_read},
    {"<", "<VTKFile", NULL, .name = "a VTK file, but not of an unstructured grid", BY_PARAVIEW},
    {"<", NULL, ".vtu", .read = vtu_read},
    {"<", NULL, ".vtp", .read = vtu_read},
    {"<", NULL, ".pvtu", .read_list = vtk_list_read},
    {"# vtk DataFile", NULL, NULL, .name = "a legacy VTK file", BY_MESHIO},
    {"(", NULL, ".msh", .name = "a Fluent mesh", BY_PARAVIEW},
    {"(", NULL, ".cas", .name = "a Fluent case", BY_PARAVIEW},
    {NULL, NULL, ".cgns", .name = "a CGNS file", BY_GMSH},
    {NULL, NULL, ".med", .name = "a MED file", BY_GMSH},
    {NULL, NULL, ".unv", .name = "an I-DEAS universal file", BY_GMSH},
    {NULL, NULL, ".bdf", .name = "a Nastran file", BY_GMSH},
    {NULL, NULL, ".nas", .name = "a Nastran file", BY_GMSH},
    {NULL, NULL, ".mesh", .name = "a Medit file", BY_GMSH},
    {NULL, NULL, ".inp", .name = "an Abaqus file", BY_MESHIO},
    {NULL, NULL, ".su2", .name = "an SU2 file", BY_MESHIO},
    {NULL, NULL, ".xdmf", .name = "an XDMF file", BY_MESHIO},
    {NULL, NULL, ".exo", .name = "an Exodus file", BY_PARAVIEW},
    {NULL, NULL, ".case", .name = "an EnSight case", BY_PARAVIEW},
    {"\x89HDF", NULL, NULL, .name = "an HDF5 file", BY_PARAVIEW},
    {NULL, NULL, ".geo", .name = "a Gmsh script, not yet a mesh", BY_MESHING},
    {"ISO-10303-21", NULL, NULL, .name = "a STEP geometry, not yet a mesh", BY_MESHING},
    {NULL, NULL, ".stl", .name = "an STL surface", "fill it with cells in a mesher such as Gmsh"},
    {"\x1F\x8B", NULL, NULL, .name = "compressed with gzip", "unpack it with `gunzip`"},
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

const struct mesh_format *
mesh_format_of(const char *path)
{
  struct stat status;
  /* A pipe can be read only once. */
  FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
  if (!file)
    return NULL;
  char head[HEAD_BYTES] = {0};
  const size_t size = fread(head, 1, sizeof head - 1, file);
  (void)fclose(file);
  return size ? find_format(path, head, size) : NULL;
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

const struct mesh_format *
mesh_format_load(struct mesh_reading *reading)
{
  const char *path = reading->file->path;
  char *bytes = file_read(reading->scratch, path, (size_t)MAX_MESH_GIBIBYTES << 30U,
                          &reading->bytes, reading->error);
  if (!bytes)
    return NULL;
  const struct mesh_format *format = find_format(path, bytes, reading->bytes);
  if (format && !format->remedy)
    return take_content(reading, bytes, reading->bytes) ? format : NULL;
  if (format)
    mesh_error_at(reading, 0,
                  "this is %s, and only Gmsh 2.2, 4.1 and VTK's XML files of unstructured meshes "
                  "are read; %s",
                  format->name, format->remedy);
  else
    mesh_error_at(reading, 0, "%s",
                  reading->bytes
                      ? "this is neither a Gmsh mesh (.msh) nor a VTU file, or it is truncated"
                      : "the file is empty");
  return NULL;
}
