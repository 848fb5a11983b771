/* OpenFOAM's polyMesh: faces with an owner and a neighbour, and patches. */
#ifndef MOLRAD_IO_OPENFOAM_POLY_MESH_H
#define MOLRAD_IO_OPENFOAM_POLY_MESH_H

#include "base/constants.h"
#include "io/openfoam/location.h"

#define FOAM_NO_PATCH SIZE_MAX

/* The faces of a patch that one processor has. */
struct foam_piece {
  size_t part;
  const char *name; /* there; that of a processorCyclic is not its patch's */
  size_t count;
  uint32_t *faces; /* where each is in the whole patch; NULL if they are the whole patch */
  struct foam_piece *next;
};

struct foam_patch {
  const char *name, *type;
  const struct foam_dictionary *entries;
  size_t first, count; /* among the boundary's faces */
  size_t partner;      /* of a cyclic patch, else FOAM_NO_PATCH */
  struct foam_piece *pieces;
};

struct foam_mesh {
  double (*points)[MAX_AXES];
  size_t point_count, cell_count, face_count, inner_count;
  int *first_corner; /* of each face, and past the last */
  int *corners, *owner, *neighbour;
  struct foam_patch *patches;
  size_t patch_count;
  const struct foam_dictionary *boundary; /* whose entries rank as the patches do */
  bool is_binary;

  /* Of a joined mesh: where each part's cells start among all, and where each has gone. */
  size_t *first_cell;
  int *cell_places;
};

/* A checked mesh for each part. `lasting` gets their patches. */
struct foam_mesh *foam_parts_read(struct arena *arena, struct arena *lasting,
                                  const struct foam_context *context,
                                  const struct foam_location *location);

/* Joins the parts, in the order of the undecomposed mesh if the case still tells it. */
bool foam_parts_join(struct arena *arena, const struct foam_context *context,
                     const struct foam_location *location, const struct foam_mesh *parts,
                     struct foam_mesh *whole);

/* FOAM_NO_PATCH if there is none. */
size_t foam_patch_named(const struct foam_mesh *mesh, const char *name);

static inline size_t
foam_face_size(const struct foam_mesh *mesh, size_t face)
{
  return (size_t)(mesh->first_corner[face + 1] - mesh->first_corner[face]);
}

static inline size_t
foam_boundary_count(const struct foam_mesh *mesh)
{
  return mesh->face_count - mesh->inner_count;
}

#endif
