/* Takes the vertices from the file's coordinates and unit to the case's. */
#include "mesh/mesh_stages.h"

/* m. As for the lengths of the other shapes. */
#define MIN_LENGTH 1e-9
#define MAX_LENGTH 1e9

/* m. The largest boilers and tunnels are narrower than this in one direction, and than that in two,
 * while few meshes in millimetres are. */
#define MAX_LIKELY_DEPTH 40.0
#define MAX_LIKELY_WIDTH 300.0

static void
place_vertices(const struct mesh_request *request, struct mesh *mesh, double (*vertices)[MAX_AXES])
{
  for (size_t axis = 0; axis < mesh->cells.dimensions; axis++) {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    for (size_t i = 0; i < mesh->cells.vertex_count; i++) {
      const double *point = request->file->points[mesh->file_points[i]];
      vertices[i][axis] = mesh->frame.scale[axis] * point[mesh->frame.file_axes[axis]] + 0.0;
      low = real_min(low, vertices[i][axis]);
      high = real_max(high, vertices[i][axis]);
    }
    mesh->low[axis] = low;
    mesh->high[axis] = high;
  }
  ranks_reduce(request->ranks, COMBINE_MIN, mesh->low, MAX_AXES);
  ranks_reduce(request->ranks, COMBINE_MAX, mesh->high, MAX_AXES);
}

/* Mirrors a section that lies below the axis, and puts on the axis what rounding left beside it. */
static bool
snap_to_axis(const struct mesh_request *request, struct mesh *mesh, double (*vertices)[MAX_AXES],
             molrad_error *error)
{
  const double rounding = COORDINATE_ROUNDING * (mesh->high[0] - mesh->low[0]);
  if (mesh->low[0] < -rounding && mesh->high[0] > rounding)
    return fail_at(&request->axis_origin, error,
                   "the mesh crosses the axis, as %c runs from %g to %g m; a section must lie on "
                   "one side of it",
                   "xyz"[mesh->frame.file_axes[0]], mesh -> low[0], mesh -> high[0]);
  if (mesh->low[0] < -rounding) {
    mesh->frame.scale[0] = -mesh->frame.scale[0];
    place_vertices(request, mesh, vertices);
  }
  for (size_t i = 0; i < mesh->cells.vertex_count; i++)
    vertices[i][0] = vertices[i][0] > rounding ? vertices[i][0] : 0.0;
  mesh->low[0] = mesh->low[0] > rounding ? mesh->low[0] : 0.0;
  return true;
}

/* Mesh files have no unit, and CAD programs work in millimetres. */
static bool
check_unit(const struct mesh_request *request, const struct mesh *mesh, molrad_error *error)
{
  if (request->is_unit_known)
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
         fail_at(&request->file_origin, error,
                 "the mesh would be %g m across; is it in millimetres? Set geometry.unit to mm, or "
                 "to m if it is that large",
                 mesh_length(mesh));
}

bool
mesh_place_vertices(struct arena *arena, const struct mesh_request *request, struct mesh *mesh,
                    molrad_error *error)
{
  double(*vertices)[MAX_AXES] =
      arena_alloc(arena, mesh->cells.vertex_count, sizeof *vertices, error);
  if (!vertices)
    return false;
  mesh->frame = request->frame;
  if (mesh->cells.dimensions < MAX_AXES)
    mesh->frame.level = request->file->points[mesh->file_points[0]][mesh->frame.file_axes[2]];
  mesh->cells.vertices = (const double(*)[MAX_AXES])vertices;
  place_vertices(request, mesh, vertices);
  if (!(mesh_length(mesh) >= MIN_LENGTH && mesh_length(mesh) <= MAX_LENGTH))
    return fail_at(&request->file_origin, error, "the mesh is %g m across; expected %g to %g m",
                   mesh_length(mesh), MIN_LENGTH, MAX_LENGTH);
  return (!mesh->cells.axisymmetric || snap_to_axis(request, mesh, vertices, error)) &&
         check_unit(request, mesh, error);
}
