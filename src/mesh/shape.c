#include "mesh/shape.h"

#include <stdio.h>
#include <string.h>

static const struct shape shapes[] = {
    {"slab", SHAPE_SLAB, 1, {"x"}, {"xmin", "xmax"}, false},
    {"cylinder", SHAPE_CYLINDER, 2, {"r", "z"}, {NULL, "side", "bottom", "top"}, true},
    {"box", SHAPE_BOX, 3, {"x", "y", "z"}, {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"}, false},
    {"mesh", SHAPE_MESH, 3, .coordinates = {"x", "y", "z"}},
};

static const struct shape plane_box = {
    "box", SHAPE_BOX, 2, {"x", "y"}, {"xmin", "xmax", "ymin", "ymax"}, false};

const char *
shape_name(const void *table, size_t index)
{
  (void)table;
  return index < COUNT_OF(shapes) ? shapes[index].name : NULL;
}

const struct shape *
shape_get(size_t index, size_t size_count)
{
  return shapes[index].kind == SHAPE_BOX && size_count == 2 ? &plane_box : &shapes[index];
}

const struct shape *
shape_of_mesh(size_t flat_axis, bool axisymmetric)
{
  static const struct shape section = {"mesh", SHAPE_MESH, 2, {"r", "z"}, .axisymmetric = true};
  static const struct shape planes[MAX_AXES] = {{"mesh", SHAPE_MESH, 2, .coordinates = {"y", "z"}},
                                                {"mesh", SHAPE_MESH, 2, .coordinates = {"x", "z"}},
                                                {"mesh", SHAPE_MESH, 2, .coordinates = {"x", "y"}}};
  if (flat_axis == MAX_AXES)
    return &shapes[COUNT_OF(shapes) - 1];
  return axisymmetric ? &section : &planes[flat_axis];
}

const char *
shape_per_extent(const struct shape *shape)
{
  return shape->axes == 1 ? "/m²" : shape->axes == 2 && !shape->axisymmetric ? "/m" : "";
}

void
shape_append_coordinates(const struct shape *shape, molrad_error *error)
{
  for (size_t axis = 0; axis < shape->axes; axis++)
    error_append(error, "%s%s", axis ? ", " : " (", shape->coordinates[axis]);
  error_append(error, ")");
}

struct point_text
shape_describe_point(const struct shape *shape, const double *point)
{
  struct point_text description = {""};
  for (size_t axis = 0; axis < shape->axes; axis++) {
    const size_t used = strlen(description.text);
    (void)snprintf(description.text + used, sizeof description.text - used, "%s%s = %g m",
                   axis ? ", " : "", shape->coordinates[axis], point[axis]);
  }
  return description;
}
