/* A user's mesh as a file or a host gives it, before it is checked and joined. */
#ifndef MOLRAD_MESH_RAW_MESH_H
#define MOLRAD_MESH_RAW_MESH_H

#include "base/arena.h"
#include "base/constants.h"
#include "mesh/element.h"

/* Of the mesh's size: what single precision in a file can explain. */
#define COORDINATE_ROUNDING 2e-7

#define NO_GROUP UINT32_MAX

/* A named set of elements of one dimension. One with only a number is called by that number. */
struct element_group {
  const char *name;
  size_t dimensions;
};

/* Point elements are left out, and those of higher order have only their corners. An element in
 * several groups is listed once for each. */
struct file_element {
  uint8_t type; /* an enum element_type */
  uint16_t corner_count;
  uint32_t group; /* in `groups`, or NO_GROUP */
  size_t label;   /* its number in the file, for messages */
  size_t first;   /* of its corners, in `corners`; a polyhedron's shell follows them */
};

/* Values at every point or in every element; NaN where the file has none. */
struct mesh_data {
  const char *name;
  bool in_elements;
  size_t components;
  double *values;  /* the components run fastest */
  bool at_corners; /* each element has values of its own for MAX_ELEMENT_CORNERS corners */
};

/* The number of values for each point or element. */
static inline size_t
mesh_data_width(const struct mesh_data *data)
{
  return data->components * (data->at_corners ? MAX_ELEMENT_CORNERS : 1);
}

/* A line of free text, as in Gmsh's $Comments. */
struct mesh_note {
  const char *text;
  size_t line;
};

/* A boundary face that a host shares with another rank. */
struct shared_element {
  uint32_t element, rank;
};

struct mesh_file {
  const char *path;
  bool from_arrays;
  bool has_meant_seams; /* points may lie on others, as on the two sides of a baffle */
  bool lists_walls;     /* as blocks, which are meant to cover the boundary */
  size_t dimensions;    /* the highest of its elements */
  size_t point_count, element_count, group_count, data_count;
  double (*points)[MAX_AXES]; /* finite, in the file's unit and order */
  struct file_element *elements;
  uint32_t *corners; /* indices into `points`, in the order of mesh/element.h */
  /* From a host that gave faces, owners and neighbours, or blocks with a baffle; else NULL. The
   * cells are then followed by boundary faces, and this has the cell that each of those bounds. */
  const uint32_t *face_owners;
  bool is_part; /* other ranks may have the rest of the mesh */
  struct shared_element *shared;
  size_t shared_count;
  struct element_group *groups;
  struct mesh_data *data;
  const char **other_arrays; /* the names of those that are not numbers at points or in elements */
  size_t other_array_count;
  struct mesh_note *notes; /* with the title of each section that was passed over */
  size_t note_count;
};

static inline const uint32_t *
file_element_shell(const struct mesh_file *file, const struct file_element *element)
{
  return file->corners + element->first + element->corner_count;
}

static inline struct face_walk
file_element_faces(const struct mesh_file *file, const struct file_element *element)
{
  return face_walk_start(element->type, file->corners + element->first, element->corner_count,
                         file_element_shell(file, element));
}

#endif
