#include "io/case/mesh_keys.h"

#include "io/meshes/mesh_file.h"
#include "mesh/mesh_arrays.h"

static const char *const axis_names[] = {"x", "y", "z", NULL};

static void
bound_plane(const struct mesh_file *file, double *low, double *high)
{
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    low[axis] = HUGE_VAL;
    high[axis] = -HUGE_VAL;
  }
  for (const struct file_element *e = file->elements; e < file->elements + file->element_count; e++)
    for (size_t i = 0; elements[e->type].dimensions == 2 && i < e->corner_count; i++)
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
  bound_plane(file, low, high);
  const double size = real_max(high[0] - low[0], real_max(high[1] - low[1], high[2] - low[2]));
  for (size_t axis = MAX_AXES; axis--;)
    if (high[axis] - low[axis] <= COORDINATE_ROUNDING * real_max(size, fabs(high[axis])))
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
           setting_fail(&geometry->axis, error,
                        "only a plane mesh can be turned about an axis, and %s has solid cells",
                        file->path);
  const size_t flat = file->dimensions == 2 ? find_flat_axis(file) : MAX_AXES;
  if (flat == MAX_AXES)
    return setting_fail(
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
    return setting_fail(&geometry->axis, error,
                        "the mesh lies in the plane of %s and %s; choose one",
                        axis_names[frame->file_axes[0]], axis_names[frame->file_axes[1]]);
  frame->file_axes[0] = MAX_AXES - flat - axis;
  frame->file_axes[1] = axis;
  return true;
}

/* Gives the case its mesh, read or filled in memory, and the shape that follows from it. */
static bool
adopt(struct settings *settings, const struct mesh_file *file, molrad_error *error)
{
  if (!find_frame(&settings->geometry, file, &settings->frame, error))
    return false;
  settings->mesh_file = file;
  settings->shape =
      shape_of_mesh(file->dimensions == MAX_AXES ? MAX_AXES : settings->frame.file_axes[2],
                    settings->geometry.axis.given);
  return true;
}

bool
mesh_keys_open(struct arena *arena, struct settings *settings, struct warnings *warnings,
               molrad_error *error)
{
  const struct setting *path = &settings->geometry.file;
  if (path->mesh)
    return (mesh_arrays_check(path->mesh, error) || setting_blame(path, error)) &&
           adopt(settings, path->mesh, error);
  if (!setting_require(path, error))
    return false;
  const struct settings *like = settings->like;
  const struct mesh_file *file = NULL;
  if (like && like->mesh_file && same_text(path->text, like->geometry.file.text)) {
    file = like->mesh_file;
    settings->mesh_warnings = like->mesh_warnings;
  } else {
    struct mesh_file *own = arena_alloc(arena, 1, sizeof *own, error);
    if (!(file = own))
      return false;
    if (!mesh_file_read(arena, path->text, own, &settings->mesh_warnings, error))
      return setting_blame(path, error);
  }
  return (!warnings || add_warnings(warnings, &settings->mesh_warnings, error)) &&
         adopt(settings, file, error);
}

double
mesh_keys_slenderness(const struct settings *settings)
{
  double low[MAX_AXES], high[MAX_AXES];
  bound_plane(settings->mesh_file, low, high);
  ranks_reduce(settings->ranks, COMBINE_MIN, low, MAX_AXES);
  ranks_reduce(settings->ranks, COMBINE_MAX, high, MAX_AXES);
  const size_t *axes = settings->frame.file_axes;
  return (high[axes[1]] - low[axes[1]]) / (high[axes[0]] - low[axes[0]]);
}

/* A patch_condition. A file is read only once there is a mesh, so its patch holds nowhere yet. */
static bool
patch_holds(const void *context, size_t wall, const double *point, bool *holds, molrad_error *error)
{
  const struct setting *where = &((const struct settings *)context)->walls[wall].where;
  const struct field field = setting_field(where);
  double value = 0.0;
  const bool is_valid = where->file || field_at(&field, point, &value, error);
  *holds = value != 0.0;
  return is_valid;
}

static bool
is_same_wall(const struct wall_settings *entry, const struct wall_settings *other,
             const struct named_wall *wall)
{
  return same_text(entry->self.text, other->self.text) &&
         same_text(entry->type.text, other->type.text) &&
         same_text(entry->partner.text, other->partner.text) &&
         same_text(entry->part_of.text, other->part_of.text) &&
         entry->where.given == other->where.given &&
         (!wall->takes_faces || same_text(entry->where.text, other->where.text));
}

static bool
is_same_mesh(const struct settings *settings, const struct settings *other,
             const struct named_wall *walls)
{
  const struct geometry_settings *own = &settings->geometry;
  bool is_same =
      settings->mesh_file == other->mesh_file && own->unit.given == other->geometry.unit.given &&
      same_text(own->unit.text, other->geometry.unit.text) &&
      same_text(own->axis.text, other->geometry.axis.text) &&
      own->gas.count == other->geometry.gas.count && settings->wall_count == other->wall_count;
  for (size_t i = 0; is_same && i < own->gas.count; i++)
    is_same = same_text(own->gas.words[i], other->geometry.gas.words[i]);
  for (size_t i = 0; is_same && i < settings->wall_count; i++)
    is_same = is_same_wall(&settings->walls[i], &other->walls[i], &walls[i]);
  return is_same;
}

static const struct geometry *
build(struct arena *arena, const struct settings *settings, struct named_wall *walls,
      struct warnings *warnings, molrad_error *error)
{
  const struct geometry_settings *geometry = &settings->geometry;
  const struct mesh_request request = {settings->mesh_file,
                                       settings->shape,
                                       settings->frame,
                                       geometry->gas.words,
                                       geometry->gas.count,
                                       walls,
                                       settings->wall_count,
                                       geometry->unit.given || geometry->file.mesh,
                                       geometry->file.origin,
                                       geometry->gas.origin,
                                       geometry->axis.origin,
                                       patch_holds,
                                       settings,
                                       settings->ranks,
                                       settings->numbers_by_position};
  const struct mesh *mesh = mesh_build(arena, &request, warnings, error);
  return mesh ? geometry_of_mesh(arena, settings->shape, mesh, error) : NULL;
}

const struct geometry *
mesh_keys_build(struct arena *arena, const struct settings *settings, struct named_wall *walls,
                struct warnings *warnings, molrad_error *error)
{
  const struct settings *like = settings->like;
  struct built_mesh *built = settings->built_mesh;
  if (like && like->built_mesh->geometry && is_same_mesh(settings, like, walls)) {
    *built = *like->built_mesh;
    for (size_t i = 0; i < settings->wall_count; i++) {
      const struct origin origin = walls[i].origin;
      walls[i] = built->walls[i];
      walls[i].origin = origin;
    }
  } else {
    built->warnings = (struct warnings){.arena = arena};
    built->geometry = build(arena, settings, walls, &built->warnings, error);
    built->walls = walls;
  }
  return built->geometry && add_warnings(warnings, &built->warnings, error) ? built->geometry
                                                                            : NULL;
}
