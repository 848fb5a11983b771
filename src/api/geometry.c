/* A case's grid or mesh, from the host's arrays. */

#include "api/call.h"
#include "base/size_limits.h"

molrad_status
molrad_case_set_index_base(molrad_case *problem, int base, molrad_error *error)
{
  struct call call;
  const bool done =
      call_begin(&call, problem) &&
      (base == 0 || base == 1 ||
       fail(&call.error, MOLRAD_EINPUT, "the index base is %d; expected 0 or 1", base));
  if (done)
    problem->index_base = (size_t)base;
  return call_end(&call, done, error);
}

struct axis_points {
  const double *values;
  size_t count;
};

static bool
check_points(struct axis_points points, const char *name, size_t base, molrad_error *error)
{
  if (!points.values || points.count < 2 || points.count > MAX_POINTS_PER_AXIS)
    return fail(error, MOLRAD_EINPUT, "the grid has %zu points along %s; expected 2 to %zu",
                points.values ? points.count : 0, name, (size_t)MAX_POINTS_PER_AXIS);
  if (points.values[0] != 0.0)
    return fail(error, MOLRAD_EINPUT,
                "the grid starts at %s = %g m; expected 0, so shift it, or give it as a mesh", name,
                points.values[0]);
  for (size_t i = 1; i < points.count; i++)
    if (!isfinite(points.values[i]) || points.values[i] <= points.values[i - 1])
      return fail(error, MOLRAD_EINPUT,
                  "point %zu along %s is at %g m, after %g m; the points must rise", i + base, name,
                  points.values[i], points.values[i - 1]);
  return true;
}

static bool
put_numbers(struct arena *arena, struct node *geometry, const char *key, const double *values,
            size_t count, molrad_error *error)
{
  const struct node list = {NODE_NUMBERS, geometry->place, .number_count = count,
                            .numbers = arena_copy(arena, values, count * sizeof *values, error)};
  return list.numbers && tree_set_node(arena, geometry, key, &list, error);
}

static bool
put_lengths(struct arena *arena, struct node *geometry, const struct shape *shape,
            const double *lengths, molrad_error *error)
{
  if (shape->kind == SHAPE_BOX)
    return put_numbers(arena, geometry, "size", lengths, shape->axes, error);
  return (shape->kind == SHAPE_SLAB || put_numbers(arena, geometry, "radius", lengths, 1, error)) &&
         put_numbers(arena, geometry, "length", &lengths[shape->axes - 1], 1, error);
}

static bool
start_geometry(molrad_case *problem, const char *shape, struct node *geometry, molrad_error *error)
{
  *geometry = (struct node){NODE_MAPPING, .place = {problem->root.place.file, 0}};
  return tree_set_node(&problem->arena, geometry, "shape",
                       &(struct node){NODE_SCALAR, geometry->place, .text = shape}, error);
}

static bool
set_grid(molrad_case *problem, const char *name, const struct axis_points points[MAX_AXES],
         molrad_error *error)
{
  const size_t axes = points[2].count ? 3 : points[1].count ? 2 : 1;
  size_t index = 0;
  const struct shape *shape =
      find_name(shape_name, NULL, name, &index) ? shape_get(index, axes) : NULL;
  if (!shape || shape->kind == SHAPE_MESH)
    return fail(error, MOLRAD_EINPUT, "a grid's shape is slab, cylinder or box, not '%.80s'", name);
  if (shape->axes != axes) {
    error_set(error, MOLRAD_EINPUT,
              "there are points along %zu coordinate%s; expected those of a %s", axes,
              axes > 1 ? "s" : "", shape->name);
    shape_append_coordinates(shape, error);
    return false;
  }
  struct arena *arena = &problem->arena;
  struct node geometry;
  double lengths[MAX_AXES] = {0};
  for (size_t axis = 0; axis < axes; axis++) {
    if (!check_points(points[axis], shape->coordinates[axis], problem->index_base, error))
      return false;
    lengths[axis] = points[axis].values[points[axis].count - 1];
  }
  if (!start_geometry(problem, shape->name, &geometry, error) ||
      !put_lengths(arena, &geometry, shape, lengths, error))
    return false;
  for (size_t axis = 0; axis < axes; axis++) {
    const char *key = arena_format(arena, error, "grid.%s", shape->coordinates[axis]);
    if (!key || !put_numbers(arena, &geometry, key, points[axis].values, points[axis].count, error))
      return false;
  }
  return tree_set_node(arena, &problem->root, "geometry", &geometry, error);
}

molrad_status
molrad_case_set_grid(molrad_case *problem, const char *shape, const double *first,
                     size_t first_count, const double *second, size_t second_count,
                     const double *third, size_t third_count, molrad_error *error)
{
  struct call call;
  const struct axis_points points[] = {
      {first, first_count}, {second, second_count}, {third, third_count}};
  const bool done =
      call_begin(&call, problem && shape) && set_grid(problem, shape, points, &call.error);
  return call_end(&call, done, error);
}

static bool
point_geometry_at_mesh(molrad_case *problem, molrad_error *error)
{
  static const char *const kept[] = {"unit", "axis"};
  const struct node *old = tree_child(&problem->root, "geometry");
  struct node geometry;
  bool done = start_geometry(problem, "mesh", &geometry, error);
  for (size_t i = 0; done && old && i < COUNT_OF(kept); i++)
    done = !tree_child(old, kept[i]) ||
           tree_set_node(&problem->arena, &geometry, kept[i], tree_child(old, kept[i]), error);
  const struct node file = {NODE_SCALAR, geometry.place, .text = "(arrays)",
                            .mesh = &problem->mesh.file};
  return done && tree_set_node(&problem->arena, &geometry, "file", &file, error) &&
         tree_set_node(&problem->arena, &problem->root, "geometry", &geometry, error);
}

molrad_status
molrad_case_set_vertices(molrad_case *problem, const double *coordinates, size_t dimensions,
                         size_t count, molrad_error *error)
{
  struct call call;
  struct mesh_arrays mesh = {0};
  const bool done =
      call_begin(&call, problem && coordinates) &&
      mesh_arrays_start(&mesh, coordinates, dimensions, count, problem->index_base, &call.error) &&
      point_geometry_at_mesh(problem, &call.error);
  mesh_arrays_release(done ? &problem->mesh : &mesh);
  if (done)
    problem->mesh = mesh;
  return call_end(&call, done, error);
}

static bool
has_vertices(const molrad_case *problem, molrad_error *error)
{
  return case_mesh(problem) ||
         fail(error, MOLRAD_EINPUT,
              "the case has no mesh from arrays; set its vertices first, and after loading it");
}

static bool
add_block(molrad_case *problem, struct element_block block, molrad_error *error)
{
  block.base = problem->index_base;
  return has_vertices(problem, error) && mesh_arrays_add(&problem->mesh, &block, error);
}

molrad_status
molrad_case_add_cells(molrad_case *problem, const int *corners, size_t corners_each, size_t count,
                      molrad_error *error)
{
  struct call call;
  const bool done =
      call_begin(&call, problem && (corners || !count)) &&
      add_block(problem, (struct element_block){NULL, corners, corners_each, .count = count},
                &call.error);
  return call_end(&call, done, error);
}

molrad_status
molrad_case_add_faces(molrad_case *problem, const char *wall, const int *corners,
                      size_t corners_each, size_t count, molrad_error *error)
{
  struct call call;
  const bool done =
      call_begin(&call, problem && wall && (corners || !count)) &&
      add_block(problem, (struct element_block){wall, corners, corners_each, .count = count},
                &call.error);
  return call_end(&call, done, error);
}

molrad_status
molrad_case_set_faces(molrad_case *problem, const int *corner_counts, const int *corners,
                      const int *owner, size_t count, const int *neighbour, size_t neighbour_count,
                      molrad_error *error)
{
  struct call call;
  const bool done =
      call_begin(&call, problem && ((corner_counts && corners && owner) || !count) &&
                            (neighbour || !neighbour_count)) &&
      has_vertices(problem, &call.error) &&
      mesh_arrays_set_faces(&problem->mesh,
                            &(struct face_arrays){corner_counts, corners, owner, neighbour, count,
                                                  neighbour_count, problem->index_base},
                            &call.error);
  return call_end(&call, done, error);
}

static bool
name_faces(molrad_case *problem, struct face_selection selection, molrad_error *error)
{
  selection.base = problem->index_base;
  return has_vertices(problem, error) && mesh_arrays_name_faces(&problem->mesh, &selection, error);
}

molrad_status
molrad_case_name_faces(molrad_case *problem, const char *wall, const int *faces, size_t count,
                       molrad_error *error)
{
  struct call call;
  const bool done =
      call_begin(&call, problem && wall && (faces || !count)) &&
      name_faces(problem, (struct face_selection){wall, faces, .count = count}, &call.error);
  return call_end(&call, done, error);
}

molrad_status
molrad_case_name_face_range(molrad_case *problem, const char *wall, int first, size_t count,
                            molrad_error *error)
{
  struct call call;
  const bool done =
      call_begin(&call, problem && wall) &&
      name_faces(problem, (struct face_selection){wall, NULL, first, .count = count}, &call.error);
  return call_end(&call, done, error);
}

static bool
share_faces(molrad_case *problem, struct face_selection selection, int rank, molrad_error *error)
{
  selection.base = problem->index_base;
  return has_vertices(problem, error) &&
         mesh_arrays_share_faces(&problem->mesh, &selection, rank, error);
}

molrad_status
molrad_case_share_faces(molrad_case *problem, int rank, const int *faces, size_t count,
                        molrad_error *error)
{
  struct call call;
  const bool done =
      call_begin(&call, problem && (faces || !count)) &&
      share_faces(problem, (struct face_selection){NULL, faces, .count = count}, rank, &call.error);
  return call_end(&call, done, error);
}

molrad_status
molrad_case_share_face_range(molrad_case *problem, int rank, int first, size_t count,
                             molrad_error *error)
{
  struct call call;
  const bool done = call_begin(&call, problem) &&
                    share_faces(problem, (struct face_selection){NULL, NULL, first, .count = count},
                                rank, &call.error);
  return call_end(&call, done, error);
}
