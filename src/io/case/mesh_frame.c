#include "io/case/mesh_frame.h"

#include "mesh/mesh_arrays.h"

/* Of the mesh's size: what single precision in a file can explain. */
#define FILE_ROUNDING 2e-7

/* m. As for the lengths of the other shapes. */
#define MIN_SIZE 1e-9
#define MAX_SIZE 1e9

/* m. The largest boilers and tunnels are narrower than this in one direction, and than that in two,
 * while few meshes in millimetres are. */
#define MAX_LIKELY_DEPTH 40.0
#define MAX_LIKELY_WIDTH 300.0

static const char *const axis_names[] = {"x", "y", "z", NULL};

void
mesh_frame_bound_plane(const struct mesh_file *file, double *low, double *high)
{
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    low[axis] = HUGE_VAL;
    high[axis] = -HUGE_VAL;
  }
  for (const struct file_element *e = file->elements; e < file->elements + file->element_count; e++)
    for (size_t i = 0; elements[e->type].dimensions == 2 && i < elements[e->type].corner_count; i++)
      for (size_t axis = 0; axis < MAX_AXES; axis++) {
        low[axis] = real_min(low[axis], file->points[file->corners[e->first + i]][axis]);
        high[axis] = real_max(high[axis], file->points[file->corners[e->first + i]][axis]);
      }
}

/* The axis along which a file's triangles and quadrilaterals have no extent, else MAX_AXES. */
static size_t
find_flat_axis(const struct mesh_file *file)
{
  double low[MAX_AXES], high[MAX_AXES];
  mesh_frame_bound_plane(file, low, high);
  const double size = real_max(high[0] - low[0], real_max(high[1] - low[1], high[2] - low[2]));
  for (size_t axis = MAX_AXES; axis--;)
    if (high[axis] - low[axis] <= FILE_ROUNDING * real_max(size, fabs(high[axis])))
      return axis;
  return MAX_AXES;
}

static bool
find_frame(const struct geometry_settings *geometry, const struct mesh_file *file,
           struct mesh_frame *frame, molrad_error *error)
{
  const struct unit *unit = unit_find(geometry->unit.text);
  if (!unit || unit->dimension != DIMENSION_LENGTH) {
    setting_error(&geometry->unit, error, "%s", "");
    unit_explain(geometry->unit.text, DIMENSION_LENGTH, error);
    return false;
  }
  *frame = (struct mesh_frame){{0, 1, 2}, .scale = {unit->factor, unit->factor, unit->factor}};
  if (file->dimensions == MAX_AXES)
    return !geometry->axis.given ||
           fail_at(&geometry->axis, error,
                   "only a plane mesh can be turned about an axis, and %s has solid cells",
                   file->path);
  const size_t flat = file->dimensions == 2 ? find_flat_axis(file) : MAX_AXES;
  if (flat == MAX_AXES)
    return fail_at(
        &geometry->file, error,
        file->dimensions == 2
            ? "%s has no solid cells, and its faces do not lie in a plane of constant x, "
              "y or z; mesh the volume, and in Gmsh put it in a Physical Volume"
            : "%s has no cells; mesh the gas, and in Gmsh put it in a physical group",
        file->path);
  *frame = (struct mesh_frame){{flat == 0, flat == 2 ? 1 : 2, flat},
                               .scale = {unit->factor, unit->factor}};
  size_t axis = 0;
  if (!geometry->axis.given)
    return true;
  if (!setting_choose(&geometry->axis, names_in_array, axis_names, &axis, error))
    return false;
  if (axis == flat)
    return fail_at(&geometry->axis, error, "the mesh lies in the plane of %s and %s; choose one",
                   axis_names[frame->file_axes[0]], axis_names[frame->file_axes[1]]);
  frame->file_axes[0] = MAX_AXES - flat - axis;
  frame->file_axes[1] = axis;
  return true;
}

/* Gives the case its mesh, read or filled in memory, and the shape that follows from it. */
static bool
adopt(struct settings *settings, const struct mesh_file *file, molrad_error *error)
{
  struct mesh_frame frame;
  if (!find_frame(&settings->geometry, file, &frame, error))
    return false;
  settings->mesh_file = file;
  settings->shape = shape_of_mesh(file->dimensions == MAX_AXES ? MAX_AXES : frame.file_axes[2],
                                  settings->geometry.axis.given);
  return true;
}

bool
mesh_frame_open(struct arena *arena, struct settings *settings, struct warnings *warnings,
                molrad_error *error)
{
  const struct setting *path = &settings->geometry.file;
  if (path->mesh)
    return (mesh_arrays_check(path->mesh, error) || setting_blame(path, error)) &&
           adopt(settings, path->mesh, error);
  struct mesh_file *file = arena_alloc(arena, 1, sizeof *file, error);
  if (!file || !setting_require(path, error))
    return false;
  if (!mesh_file_read(arena, path->text, file, warnings, error))
    return setting_blame(path, error);
  return adopt(settings, file, error);
}

static void
place_vertices(const struct mesh_file *file, struct mesh *mesh, double (*vertices)[MAX_AXES])
{
  for (size_t axis = 0; axis < mesh->cells.dimensions; axis++) {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    for (size_t i = 0; i < mesh->cells.vertex_count; i++) {
      const double *point = file->points[mesh->file_points[i]];
      vertices[i][axis] = mesh->frame.scale[axis] * point[mesh->frame.file_axes[axis]] + 0.0;
      low = real_min(low, vertices[i][axis]);
      high = real_max(high, vertices[i][axis]);
    }
    mesh->low[axis] = low;
    mesh->high[axis] = high;
  }
}

/* Mirrors a section that lies below the axis, and puts on the axis what rounding left beside it. */
static bool
settle_radii(const struct settings *settings, struct mesh *mesh, double (*vertices)[MAX_AXES],
             molrad_error *error)
{
  const double rounding = FILE_ROUNDING * (mesh->high[0] - mesh->low[0]);
  if (mesh->low[0] < -rounding && mesh->high[0] > rounding)
    return fail_at(&settings->geometry.axis, error,
                   "the mesh crosses the axis, as %s runs from %g to %g m; a section must lie on "
                   "one side of it",
                   axis_names[mesh->frame.file_axes[0]], mesh->low[0], mesh->high[0]);
  if (mesh->low[0] < -rounding) {
    mesh->frame.scale[0] = -mesh->frame.scale[0];
    place_vertices(settings->mesh_file, mesh, vertices);
  }
  for (size_t i = 0; i < mesh->cells.vertex_count; i++)
    vertices[i][0] = vertices[i][0] > rounding ? vertices[i][0] : 0.0;
  mesh->low[0] = mesh->low[0] > rounding ? mesh->low[0] : 0.0;
  return true;
}

/* Mesh files have no unit, and CAD programs work in millimetres. */
static bool
check_unit(const struct geometry_settings *geometry, const struct mesh *mesh, molrad_error *error)
{
  if (geometry->unit.given || geometry->file.mesh)
    return true;
  size_t deep = 0;
  size_t wide = 0;
  for (size_t axis = 0; axis < mesh->cells.dimensions; axis++) {
    const double extent = mesh->cells.axisymmetric && axis == 0
                              ? 2.0 * mesh->high[0]
                              : mesh->high[axis] - mesh->low[axis];
    deep += extent >= MAX_LIKELY_DEPTH;
    wide += extent >= MAX_LIKELY_WIDTH;
  }
  return (deep < mesh->cells.dimensions && wide < 2) ||
         fail_at(&geometry->file, error,
                 "the mesh would be %g m across; is it in millimetres? Set geometry.unit to mm, or "
                 "to m if it is that large",
                 mesh_size(mesh));
}

bool
mesh_frame_place(struct arena *arena, const struct settings *settings, struct mesh *mesh,
                 molrad_error *error)
{
  double(*vertices)[MAX_AXES] =
      arena_alloc(arena, mesh->cells.vertex_count, sizeof *vertices, error);
  if (!vertices || !find_frame(&settings->geometry, settings->mesh_file, &mesh->frame, error))
    return false;
  if (mesh->cells.dimensions < MAX_AXES)
    mesh->frame.level = settings->mesh_file->points[mesh->file_points[0]][mesh->frame.file_axes[2]];
  mesh->cells.vertices = (const double(*)[MAX_AXES])vertices;
  place_vertices(settings->mesh_file, mesh, vertices);
  if (!(mesh_size(mesh) >= MIN_SIZE && mesh_size(mesh) <= MAX_SIZE))
    return fail_at(&settings->geometry.file, error, "the mesh is %g m across; expected %g to %g m",
                   mesh_size(mesh), MIN_SIZE, MAX_SIZE);
  return (!mesh->cells.axisymmetric || settle_radii(settings, mesh, vertices, error)) &&
         check_unit(&settings->geometry, mesh, error);
}
