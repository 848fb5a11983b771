/* The stages of mesh_build, in their order, and what they share. */
#ifndef MOLRAD_MESH_MESH_STAGES_H
#define MOLRAD_MESH_MESH_STAGES_H

#include "base/text.h"
#include "mesh/cell_outline.h"
#include "mesh/mesh_build.h"
#include "mesh/vertex_sets.h"

#define NO_VERTEX UINT32_MAX

enum element_role { ROLE_NONE, ROLE_GAS, ROLE_LOAD, ROLE_SURFACE };

struct mesh_builder {
  struct arena *arena, *work; /* for the mesh, and for what only building needs */
  const struct mesh_request *request;
  const struct mesh_file *file;
  struct mesh *mesh;
  uint8_t *roles;            /* of each element of the file */
  size_t *group_counts;      /* in elements */
  uint32_t *vertex_of_point; /* NO_VERTEX outside the gas */
  bool *inverted;            /* for each cell: it was inverted relative to the rest */
  const uint32_t **shells;   /* of each cell that is a polyhedron */
  struct arena *face_arena;  /* of the mesh's faces, which are made anew if cells change */
  bool *is_cut; /* for each face of each cell: it is on a baffle. NULL without baffles. */
  struct shared_face *shared_faces; /* in the order of the file's */
  struct warnings *warnings;
  molrad_error *error;
};

/* Sets the roles and the groups' sizes. */
bool mesh_choose_gas(struct mesh_builder *builder);

/* Sets the mesh's frame, vertices and bounds from its file_points. */
bool mesh_place_vertices(struct arena *arena, const struct mesh_request *request, struct mesh *mesh,
                         molrad_error *error);

/* Collapses cells that repeat a vertex, and reorients those that are inverted. */
bool mesh_repair_cells(struct mesh_builder *builder);

/* Joins the cells, unless some overlap. */
bool mesh_link_cells(const struct mesh_builder *builder);

/* Gives a cell these faces. It must be the last whose corners were listed. */
bool mesh_reshape_cell(const struct mesh_builder *builder, size_t cell,
                       struct cell_outline *outline);

/* Makes a cell whose face meets several smaller ones a polygon or a polyhedron that has those. */
bool mesh_join_hanging_nodes(struct mesh_builder *builder);

/* Lists the boundary faces and the sides, and marks the faces of baffles. */
bool mesh_find_sides(struct mesh_builder *builder);

/* Collective. Gives the mesh a side without faces for each name that bounds the gas on any rank. */
bool mesh_agree_on_sides(const struct mesh_builder *builder, const char *const *names,
                         const bool *bounds, size_t count);

/* Fills the mesh's boundary faces with these, side by side. The sides must have their counts. */
void mesh_sort_boundary_faces(struct mesh *mesh, const struct boundary_face *faces);

/* Where cells touch but are not joined, there is a wall that the user may not know of. */
bool mesh_warn_of_seams(const struct mesh_builder *builder);

/* Makes a side of each patch that takes whole faces. */
bool mesh_divide_sides(const struct mesh_builder *builder);

/* Duplicates a baffle's vertices for its second face, and numbers them after all others. */
bool mesh_split_baffles(const struct mesh_builder *builder);

/* Collective. Makes the mesh a subdomain, if it is one. */
bool mesh_join_ranks(const struct mesh_builder *builder);

#endif
