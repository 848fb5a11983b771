/* The sections of a Gmsh file, as its reference manual has them (Geuzaine and Remacle). Each
 * function reads what lies between a section's marks. */
#ifndef MOLRAD_IO_MESHES_GMSH_H
#define MOLRAD_IO_MESHES_GMSH_H

#include "io/meshes/gmsh_stream.h"
#include "io/meshes/tag_index.h"

/* A point, curve, surface or volume of the geometry. */
struct gmsh_entity {
  int64_t key;       /* of its dimension and tag */
  bool is_interface; /* it only joins partitions */
  size_t group_count;
  const uint32_t *groups;
};

struct gmsh {
  struct gmsh_stream stream;
  const char *counted; /* how far line ends have been counted, for the notes */
  size_t line_ends;
  bool has_blocks; /* version 4.1 */

  struct gmsh_entity *entities;
  size_t entity_count;
  struct tag_index entity_index, nodes, elements;
  const int64_t *node_tags;
  bool has_elements, has_element_index, has_dropped_elements;

  struct gmsh_view *views; /* one for each array of the file */
};

bool gmsh_read_names(struct gmsh *gmsh);
bool gmsh_read_entities(struct gmsh *gmsh);
bool gmsh_read_partitioned_entities(struct gmsh *gmsh);

bool gmsh_index_entities(struct gmsh *gmsh);

/* One without groups if the file does not list it. */
struct gmsh_entity gmsh_entity(const struct gmsh *gmsh, int64_t dimensions, int64_t tag);

bool gmsh_read_nodes(struct gmsh *gmsh);
bool gmsh_read_elements(struct gmsh *gmsh);

/* Fills `elements`, unless that is done. */
bool gmsh_index_elements(struct gmsh *gmsh);

/* Reads a further $Nodes and the $Elements after it, which must repeat the mesh or a part of it. */
bool gmsh_read_mesh_again(struct gmsh *gmsh);

bool gmsh_read_node_data(struct gmsh *gmsh);
bool gmsh_read_element_data(struct gmsh *gmsh);
bool gmsh_read_element_node_data(struct gmsh *gmsh);

/* After the last section. */
bool gmsh_finish_views(struct gmsh *gmsh);

/* Copies an element's values to its entry in each of its groups. */
bool gmsh_share_values(struct gmsh *gmsh);

#endif
